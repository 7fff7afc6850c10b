//! Declarations that have a kind, and that Haskell refuses all the same. One with a part unknown is let through.

use crate::core::{Constructors, Definition, Global, GlobalInfo, Namespace, Origin, Reduce, Ty};
use crate::elab::types::Mentions;
use crate::elab::{Elaborator, Problem, ValueProblem};
use crate::source::Span;
use crate::syntax::ast::{Defaulting, Header, Ident, Liberty};

impl Elaborator<'_> {
    #[cold]
    pub(in crate::elab) fn refuse_form(&mut self, span: Span, message: &'static str, help: &'static str) {
        if self.options.terms.checks_form {
            self.report(span, Problem::Value(ValueProblem::Invalid { message, help }));
        }
    }

    #[inline]
    pub(in crate::elab) fn withholds(&self, liberty: Liberty) -> bool {
        self.options.terms.withheld.contains(liberty)
    }

    /// Reports a form that the module has not asked for, and says whether it has.
    pub(in crate::elab) fn require(&mut self, liberty: Liberty, span: Span, what: &'static str) -> bool {
        if self.withholds(liberty) {
            self.report(span, Problem::Value(ValueProblem::Withheld(liberty, what)));
        }
        !self.withholds(liberty)
    }

    /// Whether it is a data type of this module with no part of a constructor unknown.
    pub(in crate::elab) fn is_fully_seen(&self, data: Global) -> bool {
        let constructors = self.store.globals[data].definition.members();
        !constructors.is_empty() && constructors.iter().all(|&it| self.is_whole_and_own(it))
    }

    /// A constructor in a type needs `DataKinds`, but for those that describe how values are represented.
    pub(in crate::elab) fn check_promotion(&mut self, named: Global, span: Span) {
        const OF_KINDS: [&str; 5] = ["RuntimeRep", "Levity", "Multiplicity", "VecCount", "VecElem"];
        let data = self.store.owner(named).map(|data| self.store.globals[data].name);
        if data.is_some_and(|data| !OF_KINDS.contains(&self.store.text(data))) {
            self.require(Liberty::DataKinds, span, "a constructor in a type");
        }
    }

    /// Reports what describes a name that is not declared beside it. A splice or a syntax error may hide the name.
    pub(in crate::elab) fn report_lone(&mut self, noun: &'static str, name: Ident) {
        if self.options.terms.checks_form
            && !self.imports.may_declare_unseen()
            && self.reports.cut_offs.is_empty()
        {
            self.report(name.span, Problem::Value(ValueProblem::LacksBinding(noun, name.name)));
        }
    }

    /// The names in a dependency are parameters, or variables in their kinds.
    pub(in crate::elab) fn check_parameters_exist<'i>(
        &mut self,
        header: &Header<'_>,
        names: impl IntoIterator<Item = &'i Ident>,
    ) {
        let binders = || header.parameters.iter().flat_map(|parameter| parameter.binders);
        let mut mentions = Mentions::default();
        binders().flat_map(|binder| binder.kind).chain(header.result).for_each(|kind| mentions.kind(kind));
        let known = binders().map(|it| it.name.name).chain(mentions.found.iter().map(|it| it.path.name));
        let known: Vec<_> = known.chain(header.invisible.iter().map(|it| it.name)).collect();
        for &Ident { name, span } in names.into_iter().filter(|it| !known.contains(&it.name)) {
            self.report(
                span,
                Problem::Unbound { noun: "type", namespace: Namespace::Type, qualifier: None, name },
            );
        }
    }

    /// A type in `default (…)` is a number, unless other classes have defaults too.
    pub(in crate::elab) fn check_default_type(&mut self, ty: Ty, span: Span) {
        let rules = self.options.terms;
        if let Some(class) = self.standard(Namespace::Type, "Num")
            && rules.defaulting == Defaulting::Numbers
            && !rules.defaults_strings
        {
            let class = self.store.con(class);
            let constraint = self.store.apply(class, ty);
            if let Err(unmet) = self.solver().dictionary(constraint, false) {
                self.report_unmet(span, constraint, unmet);
            }
        }
    }

    pub(in crate::elab) fn is_whole_and_own(&self, global: Global) -> bool {
        let GlobalInfo { classifier, origin, .. } = self.store.globals[global];
        origin == Origin::Local && !self.store.has_holes(classifier)
    }

    pub(in crate::elab) fn check_main(&mut self, ty: Ty, span: Span) {
        let result = self.former_of(ty);
        if let Some(io) = self.standard(Namespace::Type, "IO")
            && !self.store.has_holes(ty)
            && result.is_some_and(|head| head != io)
        {
            self.refuse_form(span, "`main` is no action", "its type is `IO ()`, or `IO` of some other type");
        }
    }

    /// The data type that a signature ends in, under its context.
    fn former_of(&mut self, ty: Ty) -> Option<Global> {
        let shape = self.shape_of(ty);
        let head = self.applied(shape.result).map(|applied| applied.0);
        let is_data = |&head: &Global| matches!(self.store.globals[head].definition, Definition::Data { .. });
        if shape.fields.is_empty() { head.filter(is_data) } else { Some(Global::ARROW) }
    }
}
