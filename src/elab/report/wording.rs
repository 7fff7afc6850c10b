//! The message for each problem.

use super::searches::suggest;
use super::shown::Shown;
use crate::core::{Argument, Constructors, Definition, FUEL, Global, GlobalInfo, Origin, Refusal, Store, Ty};
use crate::diagnostic::{Code, Diagnostic, Reach, count};
use crate::elab::Elaborator;
use crate::elab::report::Problem;
use crate::solve::Clash;
use crate::source::Span;

impl Elaborator<'_> {
    pub(in crate::elab) fn report_wide_nesting(&mut self, span: Span) {
        let limit = Store::WIDE_NESTING_LIMIT;
        let message =
            format!("quantifiers that each leave many variables free nest deeper than the limit of {limit}");
        let diagnostic =
            Diagnostic::new(Code::Limit, span, message).help("bind the variables in one `forall`");
        self.reports.diagnostics.extend((!self.place.parked).then_some(diagnostic));
    }

    pub(super) fn out_of_fuel(&mut self, span: Span, ty: Ty) -> Diagnostic {
        let [ty] = self.types([ty]);
        Diagnostic::new(
            Code::Limit,
            span,
            format!("comparing with `{ty}` takes more than the limit of {FUEL} reduction steps"),
        )
        .help("a type function or a family may never stop reducing")
    }

    pub(super) fn describe(&mut self, span: Span, problem: Problem) -> Diagnostic {
        use Problem::*;
        let new = |code, message: &str| Diagnostic::new(code, span, message);
        // A message about one type, which stands for its `{}`.
        let about = |this: &mut Self, code, message: &str, ty| {
            new(code, &message.replacen("{}", &this.types([ty])[0], 1))
        };
        let named = |this: &Self, code, message: &str, name| {
            new(code, &message.replacen("{}", this.store.text(name), 1))
        };
        match problem {
            Value(problem) => self.describe_value_problem(span, problem),
            Habit(habit) => habit.describe(span),
            Unbound { noun, namespace, qualifier, name } => self.describe_unbound(span, noun, namespace, qualifier, name),
            AmbiguousName { name, modules } if modules.len() == 1 => {
                let (name, only) = (self.store.text(name), &modules[0]);
                new(Code::Ambiguous, &format!("`{name}` is ambiguous: this module declares it, and imports it from {only}"))
                    .help(format!("hide the imported one, as in `import {only} hiding ({name})`"))
            }
            AmbiguousName { name, modules } => {
                let message = format!("`{}` is ambiguous: it is imported from {}", self.store.text(name), modules.join(" and "));
                let qualified = format!("{}#\"{}\"", self.store.text(name), modules[0]);
                let help = (!self.options.style.haskell).then(|| format!("say which, as in `{qualified}`"));
                Diagnostic { help, ..new(Code::Ambiguous, &message) }
            }
            BuiltInName(name) => named(self, Code::InvalidName, "`{}` is built in and cannot be bound again", name),
            Duplicate { noun: "name", name, first } if self.is_lower_case(name) && !self.options.style.haskell => {
                named(self, Code::Duplicate, "the name `{}` appears twice", name).related(first, "first here")
                    .help("one `def` holds both the type and the body, and `case` takes the place of clauses")
            }
            Duplicate { noun, name, first } => {
                new(Code::Duplicate, &format!("the {noun} `{}` appears twice", self.store.text(name))).related(first, "first here")
            }
            HoleReused { name, first } => {
                named(self, Code::Duplicate, "`{}` already names a hole of another sort", name).related(first, "first here")
            }

            KindMismatch { ty, found, expected, clash } => self.describe_kind_mismatch(span, ty, found, expected, clash),
            NotTheSingleton { ty, expected } => {
                let [ty, kind] = self.show([Shown::Type(ty), Shown::Kind(expected)]);
                let message = format!("expected the one type of kind `{kind}`, found `{ty}`");
                self.with_reason(new(Code::KindMismatch, &message), "kind")
            }
            NotApplicable { ty, kind, given } => {
                let (head, arguments) = self.store.spine(ty);
                let takes = arguments.iter().filter(|argument| matches!(argument, Argument::Type(_))).count();
                let [head, ty, kind] = self.show([Shown::Type(head), Shown::Type(ty), Shown::Kind(kind)]);
                let is_product = self.options.style.haskell && given > 1 && head.starts_with(char::is_numeric);
                let help = is_product.then(|| "`*` multiplies only under `NoStarIsType`, and is otherwise `Type`".to_owned());
                let error = new(Code::KindMismatch, &format!("`{head}` takes {}, has {}", count(takes, "argument"), takes + given));
                Diagnostic { help, ..error.label(format!("`{ty}` has kind `{kind}`, and cannot be applied")) }
            }
            TakesNoKind { ty, kind } => {
                let [ty, kind] = self.show([Shown::Type(ty), Shown::Kind(kind)]);
                new(Code::KindMismatch, &format!("`{ty}` takes no kind argument: its kind is `{kind}`"))
            }
            ForgottenForall { names, has_parameters } => {
                let all = names.iter().map(|&name| self.store.text(name)).collect::<Vec<_>>();
                let mend = match has_parameters {
                    true => format!("start the parameters with `@{}`", all.join(" @")),
                    false => format!("start the type with `forall {}.`", all.join(" ")),
                };
                named(self, Code::UnboundName, "no type `{}` is in scope", names[0])
                    .help(format!("type variables are bound by hand: {mend}"))
            }
            SumOfNumbers => {
                let error = new(Code::KindMismatch, "in a type `+` is the sum of two types; numbers are added with `%+`");
                Diagnostic { replacement: Some("%+".to_owned()), reach: Reach::Repeats, ..error }
            }
            Product => {
                let error = new(Code::KindMismatch, "`*` is the kind of types, and no operator");
                Diagnostic { reach: Reach::Repeats, ..error.help("a pair is written `(a, b)`, and numbers in types are not multiplied") }
            }
            NotAKind => new(Code::KindMismatch, "expected a kind, found a type")
                .help(if self.options.style.haskell { "a kind is itself a type of kind `Type`" } else {
                    "a kind is `Ty`, `Constraint`, an arrow, a `forall`, a singleton or a promoted data type"
                }),
            KindAsType(name) => named(self, Code::KindMismatch, "expected a type, found the kind `{}`", name),
            TypeVarAsKind(name) => named(self, Code::KindMismatch, "expected a kind, found the type variable `{}`", name)
                .help(format!("to make it a kind variable, bind it as `({} : Kind)`", self.store.text(name))),
            MisplacedSingleton => new(Code::MisplacedSingleton, "a singleton kind cannot stand here")
                .help("it stands only at the top of a `forall` or `exists` binder's kind, an alias's kind or an ascription"),
            MisplacedVector => new(Code::ArityMismatch, "expected one type, found a vector")
                .help("a vector is passed or returned, never named or stored; a tuple `(a, b)` can be"),
            BadResultKind { found, expected } => {
                let [found, expected] = self.show([found, expected].map(Shown::Kind));
                new(Code::KindMismatch, &format!("this declaration's kind must end in `{expected}`, not `{found}`"))
            }
            AgainstSignature { found, expected } => {
                let [found, expected] = self.show([found, expected].map(Shown::Kind));
                new(Code::KindMismatch, &format!("the kind signature has `{expected}` here, not `{found}`"))
            }
            OperatorsDoNotAssociate { earlier } => new(Code::Syntax, "two operators of one precedence do not associate")
                .related(earlier, "the other one")
                .help("add parentheses"),
            CyclicAlias(name) => named(self, Code::CyclicAlias, "the alias `{}` stands for a type that contains it", name)
                .help("a recursive type must be declared with `data`"),
            NotPromotable(constructor, refusal) => self.describe_refusal(span, constructor, refusal),
            PromotedTooEarly(global) => {
                let message = format!("`{}` cannot be promoted inside the recursive group that declares it", self.name_of(global));
                new(Code::NotPromotable, &message)
            }

            Mismatch { what, found, expected, clash } => self.describe_mismatch(span, what, found, expected, clash),
                        NotAFunction { ty, given } => {
                let error = about(self, Code::TypeMismatch, "expected a function, found `{}`", ty);
                Diagnostic { help: self.mend_for_update(ty), ..error.label(format!("is given {} too many", count(given, "argument"))) }
            }
            NotPolymorphic(ty) => about(self, Code::TypeMismatch, "expected a `forall` type to give `@` to, found `{}`", ty),
            NotConstrained(ty) => about(self, Code::TypeMismatch, "expected a `=>` type to give evidence to, found `{}`", ty),
            NotAnExistential(ty) => about(self, Code::TypeMismatch, "`pack` needs an `exists` type, and this is `{}`", ty),
            NotASingleton(ty) => about(self, Code::TypeMismatch, "expected the singleton of a known data type, found `{}`", ty),
            NeedsAnnotation(what) => new(Code::Ambiguous, &format!("the type of this {what} cannot be inferred")).help(format!("write it, as in `(e {} t)`", self.options.style.colon())),
            VectorAsValue(ty) => about(self, Code::ArityMismatch, "expected one value, found the vector `{}`", ty)
                .help("a vector cannot be named or stored; take it apart with `let #(x, y) = …`"),
            DictionaryAsValue(ty) => about(self, Code::TypeMismatch, "expected a value, found a dictionary for `{}`", ty)
                .help("a dictionary is only passed as evidence, with `#{…}`"),
            CoercionAsTerm(name) => {
                let mended = format!("(co {})", self.store.text(name));
                let diagnostic = named(self, Code::BadCoercion, "`{}` is a coercion, not a term", name).help(format!("write `{mended}`"));
                Diagnostic { replacement: Some(mended), ..diagnostic }
            }
            NoSuchLabel { clash: Clash::Limit, subject, .. } | OutOfFuel(subject) => self.out_of_fuel(span, subject),
            NoSuchLabel { row, label, subject, .. } => self.describe_missing_label(span, row, label, subject),
            NoSuchMethod { label, constraint } => {
                let message = format!("`{{}}` has no method `{}`", self.store.text(label));
                let methods = self.methods(constraint).and_then(|record| self.fields_of(record));
                let near = methods.and_then(|(labels, ..)| self.near_label(labels, label));
                suggest(about(self, Code::NoSuchLabel, &message, constraint), near)
            }
            Count { name, noun, takes, has } => {
                new(Code::ArityMismatch, &format!("`{}` takes {}, has {has}", self.store.text(name), count(takes, noun)))
            }
            Unmet { constraint, unmet } => self.describe_unmet(span, constraint, unmet),
            MissingCase(missing) => {
                let shown: Vec<_> = missing.iter().take(4).map(|example| format!("`{example}`")).collect();
                let more = if shown.len() < missing.len() { ", among others" } else { "" };
                let message = format!("nothing matches {}{more}", shown.join(" or "));
                Diagnostic { missing, ..new(Code::MissingCase, &message) }
            }
            UnreachableCase => new(Code::UnreachableCase, "this arm is never reached")
                .help("the arms above it, or the indices of the type, leave it nothing to match"),

            NotACoercion(ty) => about(self, Code::BadCoercion, "expected evidence of an equality, found `{}`", ty),
            CoercionsDoNotMeet(end, start) => {
                let [end, start] = self.types([end, start]);
                new(Code::BadCoercion, &format!("expected a coercion from `{end}`, found one from `{start}`"))
                    .help("`sym` turns a coercion round")
            }
            BadCoercion(phrase, left, right) => {
                let [left, right] = self.types([left, right]);
                new(Code::BadCoercion, &format!("a coercion for `{left} ~ {right}` {phrase}"))
            }

            EarlierEquation { application, earlier } => {
                let diagnostic = about(self, Code::BadCoercion, "an earlier equation may apply to `{}`", application)
                    .help("a closed family's equations are tried in order");
                self.pointing_at(diagnostic, earlier, "this one")
            }
            NotExcluded(value) => new(Code::BadCoercion, &format!("no earlier arm of a match on a `%Int` rules out `%{value}` here")),
            CircularSuperclass(source) => {
                about(self, Code::BadDeclaration, "the equality in this instance's superclasses comes from `{}`, which may need this instance", source)
                    .help("put the equality itself in the instance's context")
            }
            FalseAxiom { left, right, against } => {
                let [left, right] = self.types([left, right]);
                let verdict = if against.is_some() { "contradicts what is already said of its family" } else { "cannot hold" };
                let diagnostic = new(Code::FalseAxiom, &format!("the axiom `{left} ~ {right}` {verdict}"))
                    .help("with it, a value can be coerced to a type that it does not have");
                against.into_iter().fold(diagnostic, |diagnostic, other| self.pointing_at(diagnostic, other, "it is said here"))
            }

            NotItsDataType { result, data } => {
                let message = format!("a constructor of `{}` must build one, not `{{}}`", self.name_of(data));
                about(self, Code::TypeMismatch, &message, result)
            }
            KindIndexedConstructor(result) => {
                about(self, Code::KindMismatch, "the result `{}` fixes a kind argument of its data type", result)
                    .help("a constructor leaves the kind arguments of its result as distinct variables")
            }
            NotAClass(ty) => about(self, Code::BadDeclaration, "an instance is of a class, and `{}` is not one", ty),
            NotAnEquality(ty) => about(self, Code::BadDeclaration, "an axiom states `forall …. s ~ t`, not `{}`", ty),
            NotItsFamily(ty) => about(self, Code::BadDeclaration, "an equation starts with its family, not `{}`", ty),
            BadFamilyPattern(ty) => about(self, Code::BadDeclaration, "`{}` cannot be matched on", ty)
                .help("a family's patterns hold only constructors and unapplied variables"),
            UndeterminedVariable(var) => {
                let name = self.store.vars[var].name;
                named(self, Code::BadDeclaration, "the patterns do not decide `{}`, which the right side uses", name)
            }
            Overlap { head, other } => {
                let is_instance = matches!(self.store.globals[other].definition, Definition::Instance(_));
                let message = match is_instance {
                    true => "the instance for `{}` overlaps another",
                    false => "the equation for `{}` conflicts with another",
                };
                let diagnostic = about(self, Code::Overlap, message, head);
                self.pointing_at(diagnostic, other, "the other one")
            }
        }
    }

    pub(super) fn pointing_at(&self, diagnostic: Diagnostic, global: Global, message: &str) -> Diagnostic {
        match self.store.globals[global] {
            GlobalInfo { origin: Origin::Local, span, .. } => diagnostic.related(span, message),
            _ => diagnostic,
        }
    }

    fn describe_refusal(&mut self, span: Span, constructor: Option<Global>, refusal: Refusal) -> Diagnostic {
        let (why, rule) = match refusal {
            Refusal::NotData(data) => (format!("`{}` is not a data type", self.name_of(data)), "KV_LIFT"),
            Refusal::PolyKinded(data) => {
                (format!("`{}` has a polymorphic kind", self.name_of(data)), "KV_LIFT")
            }
            Refusal::HigherOrder(data) => {
                (format!("`{}` has a higher-kinded parameter", self.name_of(data)), "KV_LIFT")
            }
            Refusal::Indexed(data) => {
                (format!("`{}` has a parameter whose kind is not `Ty`", self.name_of(data)), "KV_LIFT")
            }
            Refusal::Unsaturated(data, arity) => (
                format!("as a kind `{}` takes exactly {}", self.name_of(data), count(arity, "argument")),
                "KV_LIFT",
            ),
            Refusal::Binder(var) => (
                format!("`{}` is not a variable of kind `Ty`", self.store.text(self.store.vars[var].name)),
                "L_ABS",
            ),
            Refusal::Form(ty) => (format!("no kind corresponds to `{}`", self.types([ty])[0]), "L_APP"),
        };
        let subject = constructor.map_or_else(
            || "this to a kind".to_owned(),
            |global| format!("`{}` to a type", self.name_of(global)),
        );
        Diagnostic::new(Code::NotPromotable, span, format!("cannot promote {subject}: {why}"))
            .help(format!("only a fully applied data type of kind `Ty -> … -> Ty` is promoted, with its plain constructors ({rule})"))
    }
}
