//! Constructor patterns, and the singleton constructors that mirror plain ones.

use super::Typed;
use super::patterns::Whole;
use crate::core::{
    Argument, Constructors, Context, Definition, Global, GlobalInfo, Lift, Local, Namespace, Node, Opened,
    Origin, Pattern, PatternId, Reduce, Shape, Slice, Term, Ty, TyVec,
};
use crate::elab::imported::Resolution;
use crate::elab::report::Problem;
use crate::elab::{Elaborator, Unknown};
use crate::solve::{Proof, Vagueness};
use crate::source::{Name, Span};
use crate::syntax::ast::{self, ConstructorPattern, Ident};

impl<'a> Elaborator<'a> {
    /// A constructor or a pattern synonym.
    pub(super) fn resolve_constructor(&mut self, written: ast::Constructor) -> Resolution {
        let resolution = match written {
            ast::Constructor::BuiltIn(global) => return Resolution::Found(global),
            ast::Constructor::Named(name) => self.resolve_global(Namespace::Term, None, name),
            ast::Constructor::Qualified(qualifier, name) => {
                self.resolve_global(Namespace::Term, Some(qualifier), name)
            }
        };
        match resolution {
            Resolution::Found(global)
                if self.store.owner(global).is_none()
                    && self.store.globals[global].details().pattern.is_none() =>
            {
                match self.options.terms.trusts_the_unknown {
                    true => {
                        Resolution::Unknown("a pattern synonym whose definition cannot be seen".to_owned())
                    }
                    false => Resolution::Missing,
                }
            }
            resolution => resolution,
        }
    }

    /// The constructor that is meant, or else the name that does not lead to one.
    pub(super) fn constructor(
        &mut self,
        written: ast::Constructor,
        singleton: bool,
        span: Span,
    ) -> Result<Global, Name> {
        let (qualifier, name) = match written {
            ast::Constructor::BuiltIn(global) => (None, self.store.globals[global].name),
            ast::Constructor::Named(name) => (None, name),
            ast::Constructor::Qualified(qualifier, name) => (Some(qualifier), name),
        };
        let plain = match self.resolve_constructor(written) {
            Resolution::Found(global) => global,
            Resolution::Unknown(reason) if self.options.terms.trusts_the_unknown => {
                self.reports.unknowns.push(Unknown { span, reason });
                return Err(name);
            }
            resolution => {
                self.report_unresolved(
                    span,
                    resolution,
                    Problem::Unbound { noun: "constructor", namespace: Namespace::Term, qualifier, name },
                );
                return Err(name);
            }
        };
        if !matches!(written, ast::Constructor::BuiltIn(_)) {
            self.note_use(span, plain);
        }
        if !singleton {
            return Ok(plain);
        }
        if let Some(&known) = self.declared.lasting.singletons.get(&plain) {
            return Ok(known);
        }
        let info = self.store.globals[plain].clone();
        let classifier = self.singleton_constructor_type(plain).map_err(|refusal| {
            self.report(span, Problem::NotPromotable(Some(plain), refusal));
            info.name
        })?;
        let name = self.store.names.intern(&format!("%{}", self.store.text(info.name)));
        let definition = Definition::SingletonConstructor { plain };
        let global = self.store.globals.add(GlobalInfo {
            name,
            origin: Origin::Local,
            classifier,
            definition,
            ..info
        });
        self.declared.lasting.singletons.insert(plain, global);
        Ok(global)
    }

    pub(super) fn singleton_term(&mut self, written: ast::Constructor, span: Span) -> Typed {
        match self.constructor(written, true, span) {
            Ok(global) => (self.add(Term::Global(global)), self.store.globals[global].classifier),
            Err(name) => self.unbound_term(span, name, Ty::UNKNOWN),
        }
    }

    /// T_CASE: binds the constructor's existentials, its equalities and context, and its fields.
    pub(super) fn constructor_pattern(
        &mut self,
        written: &ConstructorPattern<'a>,
        ty: Ty,
        span: Span,
        whole: Whole,
    ) -> PatternId {
        let Ok(constructor) = self.constructor(written.constructor, written.singleton, written.span) else {
            return self.broken_constructor_pattern(written, ty, span, whole);
        };
        self.pattern_for(constructor, written, ty, span, whole)
    }

    pub(super) fn pattern_for(
        &mut self,
        constructor: Global,
        written: &ConstructorPattern<'a>,
        ty: Ty,
        span: Span,
        whole: Whole,
    ) -> PatternId {
        if let Some(synonym) = self.store.globals[constructor].details().pattern {
            return self.synonym_pattern(constructor, synonym, written, ty, span, whole);
        }
        let (shape, name) = (self.shape(constructor), self.store.globals[constructor].name);
        let (takes, has) = (shape.fields.len(), written.fields.len());
        if has < takes || has > takes && !self.is_wild(shape.result) {
            self.report(span, Problem::Count { name, noun: "field", takes, has });
            return self.broken_constructor_pattern(written, ty, span, whole);
        }
        let instance = self.matched_instance(constructor, ty);
        if self.options.unknown_past_calculus && instance.is_none() && self.may_refine_a_kind(&shape) {
            self.note_unknown(written.span, "a constructor that fixes a kind");
            let pattern = self.broken_constructor_pattern(written, ty, span, whole);
            // The calculus has no equality of kinds, so it cannot judge what lies in the scope of one.
            self.place.parked = true;
            return pattern;
        }
        let exposed = self.expose(instance.unwrap_or(ty));
        let (scrutinee, opened) = match self.open_constructor(constructor, exposed) {
            Some(opened) if instance.is_some() => (exposed, Some(opened)),
            Some(opened) => (self.folded(exposed, Some(exposed), Some(ty)), Some(opened)),
            None => {
                let is_wild = self.is_wild(exposed);
                (self.matched_data_type(constructor, is_wild), None)
            }
        };
        self.adapted(ty, scrutinee, span, |this| {
            let Some(opened) = opened.or_else(|| this.open_constructor(constructor, scrutinee)) else {
                return this.broken_constructor_pattern(written, scrutinee, span, whole);
            };
            let written = &this.without_universal_binders(constructor, &opened, scrutinee, written);
            let counts = [
                ("type variable", opened.existentials.len(), written.types.len()),
                ("piece of evidence", opened.evidence.len(), written.evidence.len()),
            ];
            match counts.into_iter().find(|(_, takes, has)| has > takes) {
                None => return this.opened_pattern(constructor, opened, written, whole),
                // A hole in its type may hide what the pattern names.
                Some(_) if this.store.has_holes(this.store.globals[constructor].classifier) => {}
                Some((noun, takes, has)) => {
                    this.report(span, Problem::Count { name, noun, takes, has });
                }
            }
            this.broken_constructor_pattern(written, scrutinee, span, whole)
        })
    }

    /// The instance of a data family that its constructor matches, unless the match is to refine `ty`.
    fn matched_instance(&mut self, constructor: Global, ty: Ty) -> Option<Ty> {
        self.store.owner(constructor).filter(|&data| self.store.globals[data].details().is_open)?;
        let instance = self.fresh_instance(self.store.globals[constructor].classifier);
        let is_plain = self.store.globals[constructor].details().is_plain;
        (is_plain || self.probe(|this| this.unify(ty, instance) == Ok(Proof::Same))).then(|| {
            _ = self.unify(ty, instance);
            instance
        })
    }

    /// A kind variable that seems hidden may stand in a part of the result that is unknown.
    fn may_refine_a_kind(&mut self, shape: &Shape) -> bool {
        self.fixes_a_kind(shape.result)
            || self.store.has_holes(shape.result) && {
                let shown = self.store.spine(shape.result).1;
                let is_hidden = |this: &mut Self, var| !shown.contains(&Argument::Kind(this.store.var(var)));
                shape.vars.iter().any(|&var| self.store.is_kind_var(var) && is_hidden(self, var))
            }
    }

    /// Where `@` counts all the variables that a constructor's type writes, those of its result only get names.
    fn without_universal_binders(
        &mut self,
        constructor: Global,
        opened: &Opened,
        scrutinee: Ty,
        written: &ConstructorPattern<'a>,
    ) -> ConstructorPattern<'a> {
        if written.types.is_empty() || !self.options.terms.skips_inferred_binders {
            return *written;
        }
        let (shape, actuals) =
            (self.shape(constructor), self.applied(scrutinee).map(|applied| applied.1).unwrap_or_default());
        let (formals, mut names, mut hidden) =
            (self.store.spine(shape.result).1, written.types.iter(), Vec::new());
        for &var in &shape.vars {
            let binder = if self.store.vars[var].is_inferred { None } else { names.next().copied() };
            match formals.iter().zip(&actuals).find(|(formal, _)| self.view(formal.value()) == Node::Var(var))
            {
                Some((_, actual)) => {
                    binder.into_iter().for_each(|binder| self.name_type(binder.name.name, actual.value()))
                }
                None => hidden.push(binder.unwrap_or(ast::Binder {
                    name: Ident { name: Name::ANONYMOUS, span: written.span },
                    kind: None,
                })),
            }
        }
        hidden.truncate(opened.existentials.len());
        hidden.extend(names);
        ConstructorPattern { types: self.bump.alloc_slice_copy(&hidden), ..*written }
    }

    /// The constructor's data type at fresh or unknown arguments.
    fn matched_data_type(&mut self, constructor: Global, unknown: bool) -> Ty {
        let Definition::Constructor { data } = self.store.globals[constructor].definition else {
            let result = self.fresh_instance(self.store.globals[constructor].classifier);
            let kind = self.applied(result).map_or(Ty::KHOLE, |(_, arguments)| arguments[0].value());
            let index = if unknown { Ty::UNKNOWN } else { self.fresh_type(kind) };
            return self.store.singleton(kind, index);
        };
        self.fresh_application(data, unknown)
    }

    fn opened_pattern(
        &mut self,
        constructor: Global,
        opened: Opened,
        written: &ConstructorPattern<'a>,
        whole: Whole,
    ) -> PatternId {
        opened.existentials.iter().for_each(|&var| self.store.vars[var].span = written.span);
        self.bind_existentials(&opened.existentials, written.types);
        if opened.open_ended {
            self.assume_vaguely(Vagueness::Anything);
        }
        let names = written.evidence.iter().copied().map(Some).chain(std::iter::repeat(None));
        let evidence: smallvec::SmallVec<[Local; 2]> =
            opened.evidence.iter().zip(names).map(|(&ty, name)| self.assume(name, ty)).collect();
        let types = opened.fields.into_iter().chain(std::iter::repeat(Ty::UNKNOWN));
        let fields: smallvec::SmallVec<[PatternId; 4]> =
            written.fields.iter().zip(types).map(|(field, ty)| self.subpattern(field, ty, whole)).collect();
        let (existentials, fields) = (self.store.var_list(&opened.existentials), self.pattern_list(&fields));
        let evidence = Slice::add(&mut self.terms.local_lists, &evidence);
        self.add_pattern(Pattern::Constructor { constructor, existentials, evidence, fields })
    }

    pub(super) fn broken_constructor_pattern(
        &mut self,
        written: &ConstructorPattern<'a>,
        ty: Ty,
        span: Span,
        whole: Whole,
    ) -> PatternId {
        self.broken_pattern(ty, span, |this| {
            written.types.iter().for_each(|binder| this.name_type(binder.name.name, Ty::UNKNOWN));
            let mut inside: Vec<_> = written
                .evidence
                .iter()
                .map(|&name| this.variable_pattern(name, Ty::UNKNOWN, whole))
                .collect();
            inside.extend(written.fields.iter().map(|field| this.subpattern(field, Ty::UNKNOWN, whole)));
            inside
        })
    }

    /// `%3` against `%Int n` gives `n ~ 3`.
    pub(super) fn singleton_int_pattern(
        &mut self,
        value: i64,
        name: Option<Ident>,
        ty: Ty,
        span: Span,
    ) -> PatternId {
        let known = self.expected_parts(Some(ty), 1, |this, exposed| match this.applied(exposed)? {
            (Global::SINGLETON, arguments) if this.resolve(arguments[0].value()) == Ty::INT => {
                Some(TyVec::from_slice(&[arguments.get(1)?.value()]))
            }
            _ => None,
        });
        let index = known.map_or_else(|| self.fresh_type(Ty::INT), |known| known[0]);
        let (singleton, literal) = (self.store.singleton(Ty::INT, index), self.intern(Node::Int(value)));
        self.adapted(ty, singleton, span, |this| {
            let equality = this.store.equality(Ty::INT, index, literal);
            let evidence = this.assume(name, equality);
            this.add_pattern(Pattern::SingletonInt(literal, evidence))
        })
    }
}
