//! Terms in the printed core.
//!
//! A form whose node carries its type is ascribed only where reading it back would have to infer that
//! type: a place is *checked* if what surrounds it tells the type.

use pretty::DocAllocator;

use super::Role;
use super::layout::{Doc, Layout};
use super::types::{APPLICATION, ATOM, LOOSEST, Level, OPERAND};
use crate::core::{
    Arm, Associativity, Coercion, Collection, Definition, Derivation, Global, Labels, Literal, Local, Node,
    Operator, Pattern, PatternId, Slice, Term, TermId, Ty, Var,
};

/// An operator's sign, its level, and how it groups.
fn operator(operator: Operator) -> (&'static str, Level, Associativity) {
    use Associativity::{Left, None, Right};
    match operator {
        Operator::Or => ("||", 2, Right),
        Operator::And => ("&&", 3, Right),
        Operator::Equal => ("==", 4, None),
        Operator::Less => ("<", 4, None),
        Operator::LessEqual => ("<=", 4, None),
        Operator::Greater => (">", 4, None),
        Operator::GreaterEqual => (">=", 4, None),
        Operator::Append => ("++", 5, Right),
        Operator::Add => ("+", 6, Left),
        Operator::Subtract => ("-", 6, Left),
        Operator::Multiply => ("*", 7, Left),
        Operator::Divide => ("/", 7, Left),
    }
}

impl<'d> Layout<'d, '_, '_> {
    pub(super) fn term(&mut self, term: TermId, level: Level, is_checked: bool) -> Doc<'d> {
        self.node(level, |this| {
            let (doc, own) = this.form(term, is_checked);
            match this.carried_type(term) {
                Some(ty) if !is_checked && this.printer.is_explicit() => {
                    (this.annotate(doc, ":", ty).parens(), ATOM)
                }
                _ => (doc, own),
            }
        })
    }

    /// What is cast or coerced. A hole there may stand for evidence, which cannot be ascribed.
    fn converted(&mut self, term: TermId, level: Level) -> Doc<'d> {
        let mut inside = term;
        while let Term::TypeFun(_, body) | Term::EvidenceFun(_, body) = self.terms.terms[inside] {
            inside = body;
        }
        self.term(term, level, matches!(self.terms.terms[inside], Term::Hole(..)))
    }

    fn carried_type(&self, term: TermId) -> Option<Ty> {
        let store = self.printer.store;
        let ty = match self.terms.terms[term] {
            Term::Case(.., ty)
            | Term::Try(.., ty)
            | Term::Variant(.., ty)
            | Term::Collection(.., ty)
            | Term::Pack(.., ty) => ty,
            Term::Hole(hole, arguments, _) if store.holes[hole].parameters == arguments => {
                store.holes[hole].classifier
            }
            _ => return None,
        };
        (!matches!(store.node(ty), Node::Unknown | Node::Vector(_))).then_some(ty)
    }

    fn form(&mut self, term: TermId, is_checked: bool) -> (Doc<'d>, Level) {
        let terms = self.terms;
        let atom = match terms.terms[term] {
            Term::Literal(literal) => self.literal(literal),
            Term::Local(local) => self.variable(local),
            Term::Global(global) => self.global(global),
            Term::SingletonInt(value) => self.text("%") + self.show(value, Role::Type, ATOM),
            Term::Value(inner) => return (self.text("#value ") + self.term(inner, ATOM, false), APPLICATION),
            Term::Superclass(index, inner) => {
                return (self.text(format!("#super {index} ")) + self.term(inner, ATOM, false), APPLICATION);
            }
            Term::Binary(sign, ..) => return self.operators(term, sign),
            Term::Fun(..) | Term::TypeFun(..) | Term::EvidenceFun(..) => {
                return (self.scoped(|this| this.function(term, is_checked)), LOOSEST);
            }
            Term::Apply(..) | Term::TypeApply(..) | Term::EvidenceApply(..) => {
                return (self.application(term), APPLICATION);
            }
            Term::Let(..) | Term::LetRec(..) | Term::TypeLet(..) => {
                return (self.scoped(|this| this.lets(term, is_checked)), LOOSEST);
            }
            Term::If(..) => return (self.conditional(term, is_checked), LOOSEST),
            Term::Case(scrutinee, arms, _) => {
                return (self.case("case ", scrutinee, arms.of(&terms.arms)), LOOSEST);
            }
            Term::Try(scrutinee, arms, _) => {
                return (self.case("#try ", scrutinee, arms.of(&terms.arms)), LOOSEST);
            }
            Term::Derived(constraint, derivation, premises) => {
                return (self.derived(constraint, derivation, premises.of(&terms.term_lists)), APPLICATION);
            }
            Term::Vector(items) => self.items("#(", items, ")", is_checked),
            Term::Tuple(items) => self.items("(", items, ")", is_checked),
            Term::Record(labels, items) => self.record(labels, items, is_checked),
            Term::Project(record, label) => self.term(record, ATOM, false) + "." + self.name(label),
            Term::Variant(label, payload, _) => {
                let payload = self.term(payload, ATOM, true);
                return (self.fill(self.text("`") + self.name(label), [payload]), APPLICATION);
            }
            Term::Collection(Collection::List, items, _) => self.items("[", items, "]", true),
            Term::Collection(Collection::Set, items, _) => self.items("#set[", items, "]", true),
            Term::Collection(Collection::Map, items, _) => {
                let entries = self.each(items.of(&terms.term_lists).chunks(2), |this, entry| {
                    this.term(entry[0], LOOSEST, true) + " := " + this.term(entry[1], LOOSEST, true)
                });
                self.list("#map[", entries, "]")
            }
            Term::Pack(witness, packed, _) => {
                let parts = [self.type_argument(witness), self.term(packed, ATOM, true)];
                return (self.fill(self.text("pack"), parts), LOOSEST);
            }
            Term::Ascribe(inner, ty) => {
                let inner = self.term(inner, LOOSEST, true);
                self.annotate(inner, ":", ty).parens()
            }
            Term::Cast(inner, ty) => {
                let inner = self.converted(inner, LOOSEST);
                self.annotate(inner, ":>", ty).parens()
            }
            Term::Coerce(inner, coercion) => {
                // A function is checked against the coercion's left side.
                let inner = match (terms.terms[inner], terms.coercions[coercion]) {
                    (Term::Fun(..), form) if !matches!(form, Coercion::Hole(..)) => {
                        self.term(inner, OPERAND + 1, true)
                    }
                    _ => self.converted(inner, OPERAND + 1),
                };
                let coercion = self.whole_coercion(coercion, LOOSEST);
                return (self.fill(inner, [self.text("|> ") + coercion]), LOOSEST);
            }
            Term::Coercion(coercion) => {
                return (self.text("co ") + self.whole_coercion(coercion, ATOM), LOOSEST);
            }
            Term::Dictionary(constraint, superclasses, methods) => {
                return (
                    self.dictionary(constraint, superclasses.of(&terms.term_lists), methods),
                    APPLICATION,
                );
            }
            Term::Hole(hole, arguments, inside) => {
                let inside =
                    inside.map(|inside| self.term(inside, LOOSEST, false)).or(self.unbound_name(hole));
                self.hole(hole, arguments, inside.into_iter().collect())
            }
        };
        (atom, ATOM)
    }

    pub(super) fn literal(&self, literal: Literal) -> Doc<'d> {
        match literal {
            Literal::Integer(text)
            | Literal::Rational(text)
            | Literal::Char(text)
            | Literal::String(text) => self.name(text),
            Literal::Int(text) | Literal::Float(text) if self.printer.store.text(text).starts_with('-') => {
                self.name(text).parens()
            }
            Literal::Int(text) | Literal::Float(text) => self.name(text),
            Literal::Text(text) => self.name(text).double_quotes(),
            Literal::Symbol(text) => self.text("'") + self.name(text),
        }
    }

    pub(super) fn global(&self, global: Global) -> Doc<'d> {
        match self.printer.store.globals[global].definition {
            Definition::SingletonConstructor { plain: Global::NIL } => self.text("%[]"),
            Definition::SingletonConstructor { plain } => self.text("%") + self.global(plain),
            _ if self.printer.is_operator(global) => {
                self.text(format!("({})", self.printer.term_name(global)))
            }
            _ => self.text(self.printer.term_name(global).to_string()),
        }
    }

    pub(super) fn evidence(&mut self, term: TermId) -> Doc<'d> {
        self.text("#{") + self.term(term, LOOSEST, true) + "}"
    }

    fn items(
        &mut self,
        open: &'static str,
        items: Slice<TermId>,
        close: &'static str,
        is_checked: bool,
    ) -> Doc<'d> {
        let items =
            self.each(items.of(&self.terms.term_lists), |this, &item| this.term(item, LOOSEST, is_checked));
        self.list(open, items, close)
    }

    fn record(&mut self, labels: Labels, items: Slice<TermId>, is_checked: bool) -> Doc<'d> {
        let fields = self.printer.store.label_names(labels).iter().zip(items.of(&self.terms.term_lists));
        let fields =
            self.each(fields, |this, (&label, &item)| this.defined(this.name(label), item, is_checked));
        self.list("{", fields, "}")
    }

    /// The methods go by their spellings, which may not be their labels.
    fn dictionary(&mut self, constraint: Ty, superclasses: &[TermId], record: TermId) -> Doc<'d> {
        let (store, terms) = (self.printer.store, self.terms);
        let mut parts = vec![self.show(constraint, Role::Type, ATOM)];
        parts.extend(self.each(superclasses, |this, &term| this.evidence(term)));
        let methods = match (store.head(constraint), terms.terms[record]) {
            (Node::Con(class), Term::Record(_, bodies))
                if let Definition::Class { methods, .. } = &store.globals[class].definition =>
            {
                let methods = methods.iter().zip(bodies.of(&terms.term_lists));
                let methods = self
                    .each(methods, |this, (&method, &body)| this.defined(this.global(method), body, true));
                self.list("{", methods, "}")
            }
            _ => self.term(record, ATOM, true),
        };
        self.fill(self.text("#dict"), parts) + " " + methods
    }

    fn derived(&mut self, constraint: Ty, derivation: Derivation, premises: &[TermId]) -> Doc<'d> {
        let rule = match derivation {
            Derivation::Refl => self.text("refl"),
            Derivation::Sym => self.text("sym"),
            Derivation::Trans(middle) => self.text("through ") + self.type_argument(middle),
            Derivation::UnwrapLeft(constructor) => self.text("unwrap ") + self.global(constructor),
            Derivation::UnwrapRight(constructor) => self.text("wrap ") + self.global(constructor),
            Derivation::Lift => self.text("lift"),
            Derivation::UnderForall => self.text("forall"),
            Derivation::Constructor => self.text("constructor"),
            Derivation::Literal => self.text("literal"),
            Derivation::Application => self.text("application"),
            Derivation::Arrow => self.text("arrow"),
            Derivation::CallStack => self.text("stack"),
            Derivation::Field(constructor) => self.text("field ") + self.global(constructor),
        };
        let mut parts = vec![self.show(constraint, Role::Type, ATOM), rule];
        parts.extend(self.each(premises, |this, &premise| this.evidence(premise)));
        self.fill(self.text("#derive"), parts)
    }

    /// `head = term`
    pub(super) fn defined(&mut self, head: Doc<'d>, term: TermId, is_checked: bool) -> Doc<'d> {
        let body = self.term(term, LOOSEST, is_checked);
        self.hang(head + " =", body)
    }

    /// A run of operators of one level.
    fn operators(&mut self, term: TermId, first: Operator) -> (Doc<'d>, Level) {
        let (_, level, associativity) = operator(first);
        let (mut rest, mut steps) = (term, Vec::new());
        while let Term::Binary(next, left, right) = self.terms.terms[rest]
            && operator(next).1 == level
            && (steps.is_empty() || associativity != Associativity::None)
        {
            let (inner, operand) =
                if associativity == Associativity::Right { (right, left) } else { (left, right) };
            steps.push((operator(next).0, operand));
            rest = inner;
        }
        let (mut signs, mut operands): (Vec<_>, Vec<_>) = steps.into_iter().unzip();
        operands.push(rest);
        if associativity != Associativity::Right {
            signs.reverse();
            operands.reverse();
        }
        let mut operands =
            self.each(operands, |this, operand| this.term(operand, level + 1, true)).into_iter();
        let head = operands.next().unwrap_or(self.docs.nil());
        let tail = signs.into_iter().zip(operands).map(|(sign, operand)| self.text(sign) + " " + operand);
        (self.fill(head, tail), level)
    }

    fn function(&mut self, mut term: TermId, is_checked: bool) -> Doc<'d> {
        let mut parameters = Vec::new();
        while self.budget > 0 {
            let (parameter, body) = match self.terms.terms[term] {
                Term::Fun(pattern, ty, body) => (self.typed_parameter(pattern, ty), body),
                Term::TypeFun(vars, body) => (self.text("@") + self.parameter(vars), body),
                Term::EvidenceFun(local, body) => {
                    let name = self.variable(local);
                    (self.text("#{") + self.annotate(name, ":", self.terms.locals[local].ty) + "}", body)
                }
                _ => break,
            };
            parameters.push(parameter);
            term = body;
        }
        let signature = self.fill(self.text("fun"), parameters) + " ->";
        let body = self.term(term, LOOSEST, is_checked);
        self.hang(signature, body)
    }

    /// The item and the rest, if it is `(::) @t item rest`.
    fn as_cons(&self, term: TermId) -> Option<(TermId, TermId)> {
        let terms = &self.terms.terms;
        let Term::Apply(function, rest) = terms[term] else { return None };
        let Term::Apply(function, item) = terms[function] else { return None };
        let Term::TypeApply(head, _) = terms[function] else { return None };
        matches!(terms[head], Term::Global(Global::CONS)).then_some((item, rest))
    }

    /// Only the first link of a chain of `::` needs its type, and the others must not nest.
    fn later_links(&mut self, mut rest: TermId) -> Doc<'d> {
        let mut parts = Vec::new();
        while let Some((item, tail)) = self.as_cons(rest)
            && self.budget > 0
        {
            parts.push(self.term(item, APPLICATION, true) + " ::");
            rest = tail;
        }
        parts.push(self.term(rest, APPLICATION, true));
        let first = parts.remove(0);
        self.fill(first, parts).parens()
    }

    fn application(&mut self, mut head: TermId) -> Doc<'d> {
        let chain = self.as_cons(head).map(|(_, rest)| rest).filter(|&rest| self.as_cons(rest).is_some());
        let mut spine = Vec::new();
        while let node @ (Term::Apply(function, _)
        | Term::TypeApply(function, _)
        | Term::EvidenceApply(function, _)) = self.terms.terms[head]
        {
            spine.push(node);
            head = function;
        }
        let head = self.term(head, ATOM, false);
        let arguments = self.each(spine.into_iter().rev(), |this, node| match node {
            Term::TypeApply(_, ty) => this.type_argument(ty),
            Term::EvidenceApply(_, evidence) => this.evidence(evidence),
            Term::Apply(_, argument) if Some(argument) == chain => this.later_links(argument),
            Term::Apply(_, argument) => this.term(argument, ATOM, true),
            _ => unreachable!("a spine holds only applications"),
        });
        self.fill(head, arguments)
    }

    fn lets(&mut self, mut term: TermId, is_checked: bool) -> Doc<'d> {
        let mut lines = Vec::new();
        while self.budget > 0 {
            let (binding, body) = match self.terms.terms[term] {
                Term::Let(pattern, value, body) => (self.binding(pattern, value), body),
                Term::LetRec(bindings, body) => (self.recursive(bindings.of(&self.terms.bindings)), body),
                Term::TypeLet(var, body) => (self.local_alias(var), body),
                _ => break,
            };
            lines.push(binding + " in" + self.new_line());
            term = body;
        }
        self.docs.concat(lines) + self.term(term, LOOSEST, is_checked)
    }

    fn binding(&mut self, pattern: PatternId, value: TermId) -> Doc<'d> {
        let (pattern, ty) = match self.terms.patterns[pattern] {
            Pattern::Ascribe(inner, ty) => (inner, Some(ty)),
            Pattern::Bind(local) => (pattern, Some(self.terms.locals[local].ty)),
            _ => (pattern, None),
        };
        // The value and the type stand outside the scope of the pattern.
        let (value, ty) = (self.term(value, LOOSEST, ty.is_some()), ty.map(|ty| self.ty(ty)));
        let head = self.text("let ") + self.pattern(pattern, LOOSEST) + ty.map(|ty| self.text(" : ") + ty);
        self.hang(head + " =", value)
    }

    fn recursive(&mut self, bindings: &[(Local, TermId)]) -> Doc<'d> {
        let names: Vec<_> = bindings.iter().map(|&(local, _)| self.variable(local)).collect();
        let bindings = self.each(names.into_iter().zip(bindings), |this, (name, &(local, value))| {
            let head = this.annotate(name, ":", this.terms.locals[local].ty);
            this.defined(head, value, true)
        });
        self.text("let rec ") + self.docs.intersperse(bindings, self.new_line() + "and ")
    }

    fn local_alias(&mut self, var: Var) -> Doc<'d> {
        let kind = self.printer.store.vars[var].kind;
        let (value, kind) = match self.printer.store.node(kind) {
            Node::Single(value, kind) => (value, kind),
            _ => (Ty::UNKNOWN, kind),
        };
        let (kind, value) = (self.show(kind, Role::Kind, LOOSEST), self.ty(value));
        let name = self.printer.bind_var(var);
        self.budget -= 1;
        self.hang(self.text(format!("type {name} : ")) + kind + " =", value)
    }

    fn conditional(&mut self, mut term: TermId, is_checked: bool) -> Doc<'d> {
        let mut branches = Vec::new();
        while let Term::If(condition, consequent, alternative) = self.terms.terms[term]
            && self.budget > 0
        {
            let keyword = self.text(if branches.is_empty() { "if " } else { "else if " });
            let head = keyword + self.term(condition, LOOSEST, true) + " then";
            let consequent = self.term(consequent, LOOSEST, is_checked);
            branches.push(self.hang(head, consequent) + self.line());
            term = alternative;
        }
        let last = self.term(term, LOOSEST, is_checked);
        self.group(self.docs.concat(branches) + self.hang(self.text("else"), last))
    }

    fn case(&mut self, keyword: &'static str, scrutinee: TermId, arms: &[Arm]) -> Doc<'d> {
        let head = self.text(keyword) + self.term(scrutinee, LOOSEST, false) + " of";
        let arms = self.each(arms, |this, arm| {
            this.scoped(|this| {
                let head = this.text("| ") + this.pattern(arm.pattern, LOOSEST) + " ->";
                let body = this.term(arm.body, LOOSEST, true);
                this.hang(head, body)
            })
        });
        arms.into_iter().fold(head, |doc, arm| doc + self.new_line() + arm) + self.new_line() + "end"
    }
}
