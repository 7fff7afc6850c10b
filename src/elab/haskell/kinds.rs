//! Where GHC's kinds, which are types, go beyond ours: dependency, and what is written with `@`.

use rustc_hash::FxHashSet;

use crate::core::{Context, Global, Kind, Node, Quantifier, Reduce, Refusal, Ty};
use crate::elab::Elaborator;
use crate::elab::report::Problem;
use crate::elab::types::Mentions;
use crate::source::{Name, Span};
use crate::syntax::ast;

impl<'a> Elaborator<'a> {
    /// Even a kind that is past the calculus must have all its arguments. Reports one that has not.
    pub(in crate::elab) fn has_wrong_arity_as_kind(
        &mut self,
        global: Global,
        written: &[ast::TypeArgument<'a>],
        span: Span,
    ) -> bool {
        if !self.declared.is_finished(global) || self.store.owner(global).is_some() {
            return false;
        }
        let (arity, result) = self.store.arity_and_result(self.store.globals[global].classifier);
        let given = written.iter().filter(|argument| matches!(argument, ast::TypeArgument::Type(_))).count();
        let is_wrong = given < arity || given > arity && result == Ty::STAR;
        if is_wrong {
            self.report(span, Problem::NotPromotable(None, Refusal::Unsaturated(global, arity)));
        }
        is_wrong
    }

    /// Whether a type that is used as a kind may have arguments that are no kinds, as `Vec 'Z` has.
    pub(in crate::elab) fn may_take_other_than_kinds(&mut self, global: Global) -> bool {
        let mut kind = self.store.globals[global].classifier;
        loop {
            match self.node(kind) {
                Node::Bind(_, _, rest) | Node::Arrow(Ty::STAR, rest) => kind = rest,
                Node::Arrow(..) => return self.store.owner(global).is_none(),
                _ => return false,
            }
        }
    }

    /// `data T k (a :: k)` has the kind `forall k -> k -> Type`, which is no arrow. So `k` is given KHole.
    pub(in crate::elab) fn without_dependent_parameters(
        &self,
        form: ast::DeclarationForm<'a>,
    ) -> ast::DeclarationForm<'a> {
        use ast::DeclarationForm::*;
        let bump = self.bump;
        let changed = match form {
            _ if !self.options.unknown_past_calculus => None,
            Alias(alias) => {
                let result =
                    if let ast::TypeForm::Ascribe([_, kind]) = alias.body.form { Some(kind) } else { None };
                self.independent(&alias.header, result)
                    .map(|header| Alias(bump.alloc(ast::Alias { header, ..*alias })))
            }
            Data(data) => self
                .independent(&data.header, data.header.result)
                .map(|header| Data(bump.alloc(ast::Data { header, ..*data }))),
            Class(class) => self
                .independent(&class.header, None)
                .map(|header| Class(bump.alloc(ast::Class { header, ..*class }))),
            Family(family) => self
                .independent(&family.header, family.header.result)
                .map(|header| Family(bump.alloc(ast::Family { header, ..*family }))),
            _ => None,
        };
        changed.unwrap_or(form)
    }

    /// `None` if no parameter is used as a kind.
    fn independent(
        &self,
        header: &ast::Header<'a>,
        result: Option<&ast::Type<'a>>,
    ) -> Option<ast::Header<'a>> {
        let binders = || header.parameters.iter().flat_map(|parameter| parameter.binders);
        let mut mentions = Mentions::default();
        binders().flat_map(|binder| binder.kind).chain(result).for_each(|kind| mentions.kind(kind));
        let used: FxHashSet<Name> = mentions.found.iter().map(|found| found.path.name).collect();
        binders().find(|binder| used.contains(&binder.name.name))?;
        let parameter = |parameter: &ast::Parameter<'a>| match *parameter.binders {
            [ast::Binder { name, .. }] if used.contains(&name.name) => {
                let form = ast::TypeForm::Opaque(&"a parameter that a kind depends on");
                let kind = Some(&*self.bump.alloc(ast::Type { span: name.span, form }));
                ast::Parameter { binders: self.bump.alloc([ast::Binder { name, kind }]), ..*parameter }
            }
            _ => *parameter,
        };
        Some(ast::Header {
            parameters: self.bump.alloc_slice_fill_iter(header.parameters.iter().map(parameter)),
            ..*header
        })
    }

    /// A type variable that stands as a kind is past the calculus, but it does have kind `Type`.
    pub(in crate::elab) fn settle_variable_used_as_kind(&mut self, written: &ast::Type<'a>) {
        if let ast::TypeForm::Name(path) = written.form
            && let Some(variable) = self.scopes.local_type(path.name)
        {
            let kind = self.kind_of(variable);
            if self.as_unsolved(kind).is_some() {
                _ = self.unify_plainly(kind, Ty::STAR);
            }
        }
    }

    /// The parameters that are not used as kinds. Those that are may then be bound implicitly, and so turn
    /// out to be the kind variables of a declaration that is still being inferred.
    pub(in crate::elab) fn without_kind_variables(
        &self,
        parameters: &'a [ast::Parameter<'a>],
        bodies: &[&ast::Type<'a>],
    ) -> &'a [ast::Parameter<'a>] {
        let used_as_kinds = self.used_as_kinds(parameters, bodies);
        if used_as_kinds.is_empty() {
            return parameters;
        }
        let is_kind = |binder: &ast::Binder<'a>| used_as_kinds.contains(&binder.name.name);
        let kept: Vec<_> =
            parameters.iter().filter(|parameter| !parameter.binders.iter().any(is_kind)).copied().collect();
        self.bump.alloc_slice_copy(&kept)
    }

    /// A constructor's signature, with [`Self::without_kind_variables`] done to its quantifier.
    pub(in crate::elab) fn with_implicit_kind_variables(&self, written: &ast::Type<'a>) -> ast::Type<'a> {
        let ast::TypeForm::Bind(Quantifier::Forall, (parameters, body)) = written.form else {
            return *written;
        };
        let form = ast::TypeForm::Bind(
            Quantifier::Forall,
            self.bump.alloc((self.without_kind_variables(parameters, &[body]), *body)),
        );
        ast::Type { form, ..*written }
    }

    /// GHC's `@` skips the kind variables that it inferred, and counts those that we cannot express. So
    /// it is certain which one is meant only if there is just one.
    pub(in crate::elab) fn may_take_kinds_in_another_order(&mut self, kind: Kind) -> bool {
        self.options.unknown_past_calculus
            && !matches!(self.view(kind), Node::Bind(_, _, body) if !self.store.has_holes(body) && !self.quantifies(body))
    }

    fn quantifies(&mut self, mut kind: Kind) -> bool {
        while let Node::Arrow(_, result) = self.view(kind) {
            kind = result;
        }
        matches!(self.view(kind), Node::Bind(..))
    }

    /// Leaves the function's kind arguments to inference, though the one at `span` might have decided any.
    pub(in crate::elab) fn unplaced_kind_argument(
        &mut self,
        function: Ty,
        kind: Kind,
        span: Span,
    ) -> (Ty, Kind) {
        let (function, kind) = self.instantiate_kinds(function, kind);
        self.note_unknown(span, "a kind argument, where GHC may order the kind variables otherwise");
        self.touch(function);
        self.touch(kind);
        (function, kind)
    }

    /// `data T @k a` names a kind variable of its signature. Which one is left to its uses.
    pub(in crate::elab) fn bind_invisible_parameters(&mut self, header: &ast::Header<'a>) {
        for &name in header.invisible {
            if self.scopes.local_type(name.name).is_none() {
                self.implicit_kind(name).inspect(|&kind| self.touch(kind));
            }
        }
    }
}
