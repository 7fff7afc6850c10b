//! The likely mend for the slips that newcomers make, most of them habits from other languages.

use super::habits::native_name;
use super::shown::Shown;
use crate::core::{
    Constructors, Context, Definition, Global, GlobalInfo, Kind, Namespace, Node, Operator, Quantifier,
    Reduce, Ty,
};
use crate::diagnostic::count;
use crate::elab::Elaborator;
use crate::elab::imported::Resolution;
use crate::elab::report::{Reason, Why};
use crate::source::{Name, Span};

impl Elaborator<'_> {
    /// For a term of type `found` at `span`.
    pub(super) fn mend_for_term(&mut self, span: Span, found: Ty, expected: Ty) -> Option<String> {
        let (has, wants) = (self.whnf(found), self.whnf(expected));
        if self.reports.last_function == Some(span) && !matches!(self.node(wants), Node::Arrow(..)) {
            return Some("this function has more parameters than its type has arrows".to_owned());
        }
        if let Some(missing) = self.missing_arguments(found, expected) {
            let hole = if self.options.style.haskell { "_" } else { "?" };
            return Some(format!("give it {}, or a hole `{hole}` for now", count(missing, "more argument")));
        }
        if let Some(Reason { why: Why::Operand(operator), .. }) = self.reason
            && wants == operator.signature().0
        {
            return Some(match (self.other_operator(operator, has), operator, has) {
                (Some(name), ..) => format!("the prelude has `{name}` for that"),
                (_, Operator::Add, Ty::TEXT) => "text is joined with `++`".to_owned(),
                (_, Operator::Equal, _) => {
                    "`==` compares only `Int`: match with `case`, or pass a function that compares".to_owned()
                }
                _ => return None,
            });
        }
        if self.lacks_signature() {
            return Some(
                "arms may differ in type only where a signature gives the type of the whole: write one"
                    .to_owned(),
            );
        }
        if let Some(mend) = self.kinds_apart(has, wants) {
            return Some(mend);
        }
        match (self.node(has), self.node(wants), self.store.head(wants)) {
            (_, Node::Bind(Quantifier::Exists, ..), _) => {
                Some("say which type is hidden, with `pack @t …`".to_owned())
            }
            (Node::Record(..), _, Node::Con(owner)) => {
                let GlobalInfo { name, ref definition, .. } = self.store.globals[owner];
                let is_struct = matches!(definition, Definition::Struct { .. });
                is_struct
                    .then(|| format!("a struct is built with its name: `{} {{ … }}`", self.store.text(name)))
            }
            _ => None,
        }
    }

    /// Whether an arm that gives an equality must agree with the first, as no type is written for the whole.
    pub(super) fn lacks_signature(&mut self) -> bool {
        matches!(self.reason, Some(Reason { why: Why::FirstBranch, .. }))
            && !self.solver().given_equalities().is_empty()
    }

    /// For two applications that could be equal but for the kinds of their heads.
    fn kinds_apart(&mut self, found: Ty, expected: Ty) -> Option<String> {
        let (Node::Apply(has, _), Node::Apply(wants, _)) = (self.node(found), self.node(expected)) else {
            return None;
        };
        self.as_unsolved(wants).or(self.as_unsolved(has))?;
        let (own, wanted) = (self.kind_of(has), self.kind_of(wants));
        self.probe(|this| this.unify_plainly(own, wanted).is_err()).then(|| {
            let [has, own, wanted] = self.show([Shown::Type(has), Shown::Kind(own), Shown::Kind(wanted)]);
            format!("`{has}` has kind `{own}`, and a type of kind `{wanted}` is needed")
        })
    }

    /// The data type of `ty`, if its one constructor holds just a record, as Haskell's records are written.
    pub(super) fn wrapper_of_record(&mut self, ty: Ty) -> Option<Global> {
        let (data, _) = self.applied(ty)?;
        let &[constructor] = self.store.globals[data].definition.members() else { return None };
        matches!(self.store.globals[data].definition, Definition::Data { .. }).then_some(())?;
        let [field] = self.open_constructor(constructor, ty)?.fields[..] else { return None };
        matches!(self.view(field), Node::Record(..)).then_some(data)
    }

    /// For such a type where a function is wanted, as in `p { age = 1 }`.
    pub(super) fn mend_for_update(&mut self, ty: Ty) -> Option<String> {
        let data = self.wrapper_of_record(ty).filter(|_| !self.options.style.haskell)?;
        let name = self.store.text(self.store.globals[data].name);
        Some(format!("to update it, declare it as `struct {name} {{ … }}`, and write `{{r | x = 1}}`"))
    }

    /// What does the work of an operator for an operand of another type.
    fn other_operator(&self, operator: Operator, operand: Ty) -> Option<&'static str> {
        Some(match (operator, operand) {
            (Operator::Add, Ty::FLOAT) => "floatAdd",
            (Operator::Subtract, Ty::FLOAT) => "floatSubtract",
            (Operator::Multiply, Ty::FLOAT) => "floatMultiply",
            (Operator::Divide, Ty::FLOAT) => "floatDivide",
            (
                Operator::Less | Operator::Greater | Operator::LessEqual | Operator::GreaterEqual,
                Ty::FLOAT,
            ) => "floatLess",
            (Operator::Equal, Ty::TEXT) => "textEqual",
            (Operator::Equal, Ty::SYMBOL) => "symbolEqual",
            (Operator::Append, Ty::INT) => "showInt",
            (Operator::Append, Ty::FLOAT) => "showFloat",
            (Operator::Append, _) if self.store.has_head(operand, Global::LIST) => "append",
            _ => return None,
        })
    }

    /// For a type of kind `found` that no further arguments would mend.
    pub(super) fn mend_for_type(&mut self, ty: Ty, found: Kind, expected: Kind) -> Option<String> {
        if (self.resolve(found), self.resolve(expected)) == (Ty::CONSTRAINT, Ty::STAR) {
            return Some("a constraint stands before `=>`".to_owned());
        }
        let Node::Apply(function, _) = self.node(ty) else { return None };
        let kind = self.kind_of(function);
        self.probe(|this| this.unify_plainly(kind, expected).is_ok())
            .then(|| "leave off its last argument".to_owned())
    }

    pub(super) fn native_name(&self, namespace: Namespace, name: Name) -> Option<String> {
        let native = native_name(namespace, self.store.text(name)).filter(|_| !self.options.style.haskell);
        native.map(str::to_owned)
    }

    /// For a name that is in scope, but as a type where a term is wanted or the other way round.
    pub(super) fn other_namespace(&mut self, namespace: Namespace, name: Name) -> Option<String> {
        let (other, is_local, phrase) = match namespace {
            Namespace::Term => {
                (Namespace::Type, self.scopes.local_type(name).is_some(), "a type, not a term")
            }
            _ if self.options.style.haskell => return None,
            _ => (Namespace::Term, self.scopes.local_term(name).is_some(), "a term, not a type"),
        };
        // In a type, a short name is likelier a variable that lacks its `forall`.
        let is_long = namespace == Namespace::Term || self.store.text(name).chars().count() > 2;
        let is_there = is_local || matches!(self.resolve_global(other, None, name), Resolution::Found(_));
        (is_there && is_long && namespace != Namespace::Axiom)
            .then(|| format!("`{}` is {phrase}", self.store.text(name)))
    }
}
