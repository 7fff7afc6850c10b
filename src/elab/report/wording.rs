//! The message for each problem.

use crate::core::print::{Printer, SHOWN_NODES};
use crate::core::{
    Argument, Constructors, Context, Definition, FUEL, Global, GlobalInfo, HoleForm, Kind, Meta, Namespace,
    Node, Origin, Reduce, Refusal, Store, Substitute, Ty,
};
use crate::diagnostic::{Code, Diagnostic, Reach, count};
use crate::elab::Elaborator;
use crate::elab::report::Problem;
use crate::solve::{Clash, Row, SEARCH_DEPTH, SEARCH_SIZE, Unmet};
use crate::source::{Name, Span, deep};
use crate::syntax::ast::MEMBER_OF;

#[derive(Clone, Copy)]
pub(super) enum Shown {
    Kind(Kind),
    Type(Ty),
}

impl Elaborator<'_> {
    /// Prints the parts of one message together, so that different variables read differently.
    pub(super) fn show<const N: usize>(&mut self, parts: [Shown; N]) -> [String; N] {
        let mut unsolved = Vec::new();
        let parts = parts.map(|part| match part {
            Shown::Kind(kind) => Shown::Kind(self.as_written(kind)),
            Shown::Type(ty) => {
                let ty = self.as_written(ty);
                Shown::Type(if self.options.style.haskell {
                    self.numbered(ty, &mut unsolved, &mut { SHOWN_NODES })
                } else {
                    ty
                })
            }
        });
        let mut vars = self.free_vars(&parts.map(|(Shown::Kind(ty) | Shown::Type(ty))| ty));
        vars.retain(|&var| {
            self.scopes
                .local_type(self.store.vars[var].name)
                .is_some_and(|ty| self.node(ty) == Node::Var(var))
        });
        let own_types = self.own_types_in(&parts.map(|(Shown::Kind(ty) | Shown::Type(ty))| ty));
        let undecided =
            if self.options.style.haskell { format!("t{}", unsolved.len()) } else { "_".to_owned() };
        let mut printer = Printer::new(&self.store, self.options.style);
        // What the user can name here keeps that name.
        own_types.into_iter().for_each(|ty| _ = printer.ty(ty));
        vars.into_iter().for_each(|var| _ = printer.var(var));
        parts.map(|part| match part {
            Shown::Kind(kind) => printer.kind(kind),
            Shown::Type(ty) => printer.ty(ty).replace("#Any", &undecided),
        })
    }

    /// A type without the marks around its parts, and with its kind variables under their own names.
    fn as_written(&mut self, ty: Ty) -> Ty {
        let ty = self.resolved(ty);
        self.unmarked(ty, &mut { SHOWN_NODES })
    }

    fn unmarked(&mut self, ty: Ty, budget: &mut u32) -> Ty {
        let Some(left) = budget.checked_sub(1) else { return ty };
        *budget = left;
        match self.node(ty) {
            Node::Meta(meta) => self.solver().written_var(meta).map_or(ty, |var| self.store.var(var)),
            Node::Hole(_, _, Some(inside)) => self.unmarked(inside, budget),
            Node::Hole(hole, ..) if let HoleForm::Unbound(name) = self.store.holes[hole].form => {
                let var = *self
                    .reports
                    .stand_ins
                    .entry(name)
                    .or_insert_with(|| self.store.fresh_var(name, Ty::KHOLE));
                self.store.var(var)
            }
            Node::Pending(inner) if matches!(self.node(inner), Node::Hole(..)) => {
                self.unmarked(inner, budget)
            }
            Node::Hole(..) => ty,
            _ => deep(|| self.map_children(ty, |this, child| this.unmarked(child, budget))),
        }
    }

    /// In Haskell `_` is a hole, so the unsolved variables of a message are `t0`, `t1` and so on, as GHC has them.
    fn numbered(&mut self, ty: Ty, named: &mut Vec<(Meta, Ty)>, budget: &mut u32) -> Ty {
        let Some(left) = budget.checked_sub(1).filter(|_| self.store.has_metas(ty)) else { return ty };
        *budget = left;
        match self.node(ty) {
            Node::Meta(meta) if let Some(&(_, var)) = named.iter().find(|it| it.0 == meta) => var,
            Node::Meta(meta) if self.meta_kind(meta) != Ty::SORT => {
                let name = self.store.names.intern(&format!("t{}", named.len()));
                let var = self.store.fresh_var(name, Ty::KHOLE);
                named.push((meta, self.store.var(var)));
                self.store.var(var)
            }
            Node::Hole(..) => ty,
            _ => deep(|| self.map_children(ty, |this, child| this.numbered(child, named, budget))),
        }
    }

    /// The module's own types among the outermost nodes of `types`.
    fn own_types_in(&self, types: &[Ty]) -> Vec<Ty> {
        const SEARCHED: usize = 200;
        let mut nodes = types.to_vec();
        for position in 0..SEARCHED {
            nodes.extend(nodes.get(position).map(|&ty| self.store.children(ty)).unwrap_or_default());
        }
        nodes.retain(|&ty| matches!(self.node(ty), Node::Con(global) if self.store.globals[global].origin == Origin::Local));
        nodes
    }

    pub(super) fn types<const N: usize>(&mut self, types: [Ty; N]) -> [String; N] {
        self.show(types.map(Shown::Type))
    }

    pub(super) fn name_of(&self, global: Global) -> &str {
        self.store.text(self.store.globals[global].name)
    }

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

    fn pointing_at(&self, diagnostic: Diagnostic, global: Global, message: &str) -> Diagnostic {
        match self.store.globals[global] {
            GlobalInfo { origin: Origin::Local, span, .. } => diagnostic.related(span, message),
            _ => diagnostic,
        }
    }

    fn describe_unbound(
        &mut self,
        span: Span,
        noun: &str,
        namespace: Namespace,
        qualifier: Option<Name>,
        name: Name,
    ) -> Diagnostic {
        if let Some((_, class)) =
            qualifier.and_then(|qualifier| self.store.text(qualifier).split_once(MEMBER_OF))
        {
            let message = format!("the class `{class}` has no associated type `{}`", self.store.text(name));
            return Diagnostic::new(Code::UnboundName, span, message);
        }
        let prefix =
            qualifier.map_or_else(String::new, |qualifier| format!("{}.", self.store.text(qualifier)));
        let diagnostic = Diagnostic::new(
            Code::UnboundName,
            span,
            format!("no {noun} `{prefix}{}` is in scope", self.store.text(name)),
        );
        if namespace == Namespace::Type && qualifier.is_none() && self.store.text(name) == "." {
            // The variables before it are unbound for the same reason.
            let error = Diagnostic::new(Code::Syntax, span, "the variables before this `.` have no `forall`");
            return Diagnostic { reach: Reach::Around { before: 16, after: 0 }, ..error };
        }
        let is_bare = span.range().len() == self.store.text(name).len();
        if let Some(native) = self.native_name(namespace, name).filter(|_| is_bare) {
            return suggest(Diagnostic { reach: Reach::Repeats, ..diagnostic }, Some(native));
        } else if noun == "constructor" && self.is_lower_case(name) && !self.options.style.haskell {
            return super::Habit::TickedVariable.describe(span);
        }
        if let Some(mended) = self.by_imports(&diagnostic, namespace, qualifier, name) {
            return mended;
        }
        let kinds: &[&str] =
            if noun == "kind" && !self.options.style.haskell { &["Ty", "Constraint"] } else { &[] };
        if let Some(help) = self.other_namespace(namespace, name).filter(|_| noun != "kind") {
            return diagnostic.help(help);
        }
        let near = self
            .near_name(namespace, name, kinds)
            .or_else(|| self.near_variable(name).filter(|_| noun == "type"));
        match near.filter(|_| qualifier.is_none()) {
            None if noun == "type" && self.is_lower_case(name) && !self.options.implicit_quantification => {
                diagnostic.help(format!(
                    "type variables are bound by hand: with `forall {0}.`, or as a parameter in `data T {0}`",
                    self.store.text(name)
                ))
            }
            // The span may hold a sigil as well as the name.
            Some(near) if !is_bare => diagnostic.help(format!("did you mean `{near}`?")),
            near => suggest(diagnostic, near),
        }
    }

    fn describe_missing_label(&mut self, span: Span, row: Row, label: Name, subject: Ty) -> Diagnostic {
        let exposed = self.expose(subject);
        let labels = match (row, self.node(exposed)) {
            (Row::Variant, Node::Variant(labels, _)) => Some(labels),
            (Row::Variant, _) => None,
            (Row::Record, _) => self.fields_of(exposed).map(|(labels, ..)| labels),
        };
        let ([subject], name) = (self.types([subject]), self.store.text(label).to_owned());
        let Some(labels) = labels else {
            let noun = if row == Row::Record { "record" } else { "variant" };

            if let Some(data) =
                self.wrapper_of_record(exposed).filter(|_| row == Row::Record && !self.options.style.haskell)
            {
                let message = format!(
                    "`{}` is declared with `data`, so `.` cannot take its fields",
                    self.name_of(data)
                );
                let error = Diagnostic::new(Code::TypeMismatch, span, message)
                    .help(format!("declare it as `struct {} {{ … }}`", self.name_of(data)));
                return Diagnostic {
                    reach: Reach::Repeats,
                    ..self.pointing_at(error, data, "it is declared here")
                };
            }
            let message = format!("`{subject}` is not a {noun}, so it has no label `{name}`");
            let is_function = matches!(self.node(exposed), Node::Arrow(..)) && row == Row::Record;
            if !is_function || self.options.style.haskell {
                return Diagnostic::new(Code::TypeMismatch, span, message);
            }
            let error =
                Diagnostic::new(Code::TypeMismatch, span, "`.` takes a field, and a function has none");
            let help = format!("functions are composed with `compose f {name}`");
            return Diagnostic {
                reach: Reach::Repeats,
                ..error.label(format!("is taken from `{subject}`")).help(help)
            };
        };
        let diagnostic =
            Diagnostic::new(Code::NoSuchLabel, span, format!("`{subject}` has no label `{name}`"));
        suggest(diagnostic, self.near_label(labels, label))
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

    fn describe_unmet(&mut self, span: Span, constraint: Ty, unmet: Unmet) -> Diagnostic {
        let cause = match unmet {
            Unmet::Missing(cause) | Unmet::Ambiguous(cause) | Unmet::Overlap(cause, ..) => cause,
            Unmet::Limit => constraint,
        };
        let [whole, part] = self.types([constraint, cause]);
        let needed = if whole == part { String::new() } else { format!(", which `{whole}` needs") };
        match unmet {
            Unmet::Missing(_) if self.is_equality(cause) => {
                let bound =
                    self.as_equality(cause).and_then(|(_, left, right)| self.bound_as_written(left, right));
                let part = bound.unwrap_or(part);
                Diagnostic::new(Code::TypeMismatch, span, format!("cannot prove `{part}`{needed}"))
            }
            Unmet::Missing(_) => {
                let help = match self.free_vars(&[cause]).is_empty() {
                    true => format!("declare `instance {part}`"),
                    false => format!("add `{part} =>` to the signature"),
                };
                Diagnostic::new(Code::NoInstance, span, format!("no instance for `{part}`{needed}"))
                    .help(help)
            }
            Unmet::Ambiguous(_) => Diagnostic::new(
                Code::Ambiguous,
                span,
                format!("nothing decides the type in `{part}`{needed}"),
            )
            .help("give it with `@`, or add an annotation"),
            Unmet::Overlap(_, first, second) => {
                let diagnostic =
                    Diagnostic::new(Code::Overlap, span, format!("two instances match `{part}`{needed}"));
                [first, second].into_iter().fold(diagnostic, |diagnostic, instance| {
                    self.pointing_at(diagnostic, instance, "this one")
                })
            }
            Unmet::Limit => {
                let limit =
                    format!("{SEARCH_DEPTH} levels, {SEARCH_SIZE} instances or {FUEL} reduction steps");
                Diagnostic::new(
                    Code::Limit,
                    span,
                    format!("the search for `{whole}` passes the limit of {limit}"),
                )
            }
        }
    }
}

pub(super) fn suggest(diagnostic: Diagnostic, near: Option<String>) -> Diagnostic {
    match near {
        Some(near) => Diagnostic {
            help: Some(format!("did you mean `{near}`?")),
            replacement: Some(near),
            ..diagnostic
        },
        None => diagnostic,
    }
}
