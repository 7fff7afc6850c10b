//! Equations, destructurings and pattern synonyms at the top of a module.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::core::{
    Constructors, Definition, Global, GlobalInfo, Pattern, PatternSynonym, Term, TermId, Ty, Vars,
};
use crate::elab::terms::Member;
use crate::elab::{Elaborator, Target};
use crate::source::{Name, Span};
use crate::syntax::ast::{self, Declaration, DeclarationForm, Ident, Syntax};

/// A binding, with the names that it defines.
pub(super) struct Value<'a> {
    declaration: Declaration<'a>,
    names: SmallVec<[(Ident, Global); 1]>,
    /// What holds the tuple of a destructuring's variables.
    whole: Option<Global>,
}

/// What a body must know of its signature, which stands apart from it.
#[derive(Clone, Copy)]
pub(super) struct Signed {
    pub span: Span,
    pub has_scoped_variables: bool,
}

impl<'a> Elaborator<'a> {
    /// Declares the names of a binding. Its constructors' labels must be known, for `K {..} = e`.
    pub(super) fn collect_value(&mut self, declaration: Declaration<'a>) {
        let written = match declaration.form {
            DeclarationForm::PatternSynonym(synonym) => SmallVec::from_slice(&[synonym.name]),
            _ => self.names_bound_by(&declaration),
        };
        let declare = |name| (name, self.new_global(name, declaration.span, Definition::Assumed));
        let names: SmallVec<[_; 1]> = written.into_iter().map(declare).collect();
        let mut whole = None;
        match declaration.form {
            DeclarationForm::Destructure(_) => {
                whole = Some(self.made_up_global("pattern", declaration.span, declaration.span))
            }
            DeclarationForm::PatternSynonym(synonym) => {
                let (global, fields) = (names[0].1, synonym.parameters.len() as u32);
                let details = self.store.globals[global].details_mut();
                details.pattern =
                    Some(PatternSynonym { outer: 0, fields, builds: synonym.builder.is_some() });
                if synonym.is_record {
                    self.collect_selectors(global, &[(global, synonym.parameters)]);
                }
            }
            _ => {}
        }
        self.declared.values.push(Value { declaration, names, whole });
    }

    /// Declares the signatures, and gives back the bindings whose types are to be inferred.
    pub(super) fn declare_values(&mut self, declarations: &[Declaration<'a>]) -> Vec<Member<'a>> {
        let (mut signatures, mut members) = (self.signatures_among(declarations), Vec::new());
        for Value { declaration, names, whole } in std::mem::take(&mut self.declared.values) {
            let declare = |(name, global): (Ident, Global)| {
                let is_signed = self.declare_value(global, name, declaration.form, &mut signatures);
                (name, Target::Global(global), is_signed)
            };
            let names: SmallVec<[_; 1]> = names.into_iter().map(declare).collect();
            match names[..] {
                [(_, Target::Global(global), true)] if whole.is_none() => {
                    self.store.globals[global].definition = Definition::Signed;
                    self.declared.others.push((global, declaration.form));
                }
                _ => members.push(self.member(declaration, names, whole.map(Target::Global))),
            }
        }
        // A signature is often written first, and its type is worth checking before there is a binding.
        let mut lonely: Vec<_> = signatures.values().copied().collect();
        lonely.sort_by_key(|signature| signature.label.span);
        for ast::Field { label, ty } in lonely {
            let global = self.made_up_global("signature", label.span, ty.span);
            self.declare_signature(global, |this| this.signature(ty, Ty::STAR));
            self.declared.made.push(global);
        }
        // A splice may define them.
        if !self.imports.may_declare_unseen() {
            self.report_lonely_signatures(signatures);
        }
        members
    }

    /// Says whether it has a signature.
    fn declare_value(
        &mut self,
        global: Global,
        name: Ident,
        form: DeclarationForm<'a>,
        signatures: &mut FxHashMap<Name, &'a ast::Field<'a>>,
    ) -> bool {
        let signature = signatures.remove(&name.name);
        let synonym = if let DeclarationForm::PatternSynonym(synonym) = form { Some(synonym) } else { None };
        let written =
            signature.map(|signature| &signature.ty).or(synonym.and_then(|synonym| synonym.signature));
        if let Some(written) = written {
            self.declare_signature(global, |this| this.signature(written, Ty::STAR));
            let has_scoped_variables =
                !self.scoped_by(written, self.store.globals[global].classifier).is_empty();
            self.declared.lasting.sign(global, Signed { span: written.span, has_scoped_variables });
        } else {
            self.declared.inferred.insert(global);
        }
        if let Some((synonym, written)) = synonym.zip(written) {
            let (ty, outer) = self.arranged_signature(
                self.store.globals[global].classifier,
                written,
                synonym.parameters.len(),
            );
            let info = &mut self.store.globals[global];
            info.classifier = ty;
            info.details_mut().pattern.iter_mut().for_each(|pattern| pattern.outer = outer);
        }
        let repeats = if let DeclarationForm::Equations(equations) = form { equations.repeats } else { &[] };
        self.declared
            .mentions
            .extend(signature.map(|it| it.label.span).iter().chain(repeats).map(|&span| (span, global)));
        written.is_some()
    }

    /// Infers the bindings in dependency order. Gives the bodies that had to be checked with them.
    ///
    /// With `limit = 10` and `take limit xs` in some other body, it is that use which makes `limit` an `Int`.
    /// So from the first binding that keeps an unsolved variable, all is one group with the bodies that mention it.
    pub(super) fn infer_values(
        &mut self,
        members: &[Member<'a>],
        bodies: &[(Global, Declaration<'a>)],
    ) -> FxHashSet<Global> {
        let mut defined = Vec::new();
        for group in Self::in_dependency_order(members, true) {
            let defines =
                group.members.iter().flat_map(|it| it.names.iter().map(|name| name.1).chain(it.whole));
            let global = |target| if let Target::Global(global) = target { Some(global) } else { None };
            let (globals, is_held) = (defines.filter_map(global).collect::<Vec<_>>(), self.session.is_held);
            let mut infer = |this: &mut Self| {
                let mut all = std::mem::take(&mut defined);
                this.begin_term_group();
                this.signature_vars.clear();
                let first = all.len();
                this.scoped(|this| this.infer_members(&group, true, &mut all));
                for &(target, _) in &all[first..] {
                    this.count_outer_binders(target);
                    this.session.is_held |= this.has_unsolved(this.type_of_target(target));
                }
                if this.session.is_held {
                    this.end_group();
                } else {
                    this.finish_values(&mut all);
                    // In a larger group, one binding may have a constraint that only another needs.
                    if let ([only], true) = (&globals[..], this.is_group_whole()) {
                        let GlobalInfo { classifier, span, .. } = this.store.globals[*only];
                        this.check_unambiguous(classifier, span);
                    }
                }
                defined = all;
            };
            // Groups that share open variables stand or fall together.
            if is_held { infer(self) } else { self.contain(&globals, infer) }
        }
        if !self.session.is_held {
            return FxHashSet::default();
        }
        self.declared.lasting.infers_from_bodies = true;
        let name_if_open = |&(target, _): &(Target, TermId)| match target {
            Target::Global(global) if self.has_unsolved(self.store.globals[global].classifier) => {
                Some(self.store.globals[global].name)
            }
            _ => None,
        };
        let (open, mut held): (FxHashSet<Name>, _) =
            (defined.iter().filter_map(name_if_open).collect(), FxHashSet::default());
        for (global, declaration) in bodies {
            if self
                .free_names(Syntax::Declaration(declaration))
                .iter()
                .any(|mention| open.contains(&mention.0))
            {
                self.one_body(*global, declaration);
                held.insert(*global);
            }
        }
        self.session.is_held = false;
        self.finish_values(&mut defined);
        self.store.define_bodies(&std::mem::take(&mut self.declared.defined));
        held
    }

    /// All that an inferred pattern synonym was generalized over is required.
    fn count_outer_binders(&mut self, target: Target) {
        if let Target::Global(global) = target
            && self.store.globals[global].details().pattern.is_some()
        {
            let shape = self.shape_of(self.store.globals[global].classifier);
            let patterns = self.store.globals[global].details_mut().pattern.iter_mut();
            patterns.for_each(|pattern| pattern.outer = (shape.vars.len() + shape.context.len()) as u32);
        }
    }

    fn finish_values(&mut self, defined: &mut Vec<(Target, TermId)>) {
        self.end_group();

        for (target, term) in defined.drain(..) {
            if let Target::Global(global) = target {
                let classifier = self.zonk(self.store.globals[global].classifier);
                let info = &mut self.store.globals[global];
                (info.classifier, info.definition) = (classifier, Definition::Term(term));
            }
        }
    }

    /// Checks the body of equations or of a pattern synonym against its signature.
    pub(super) fn check_value(&mut self, global: Global, form: DeclarationForm<'a>) {
        let Some(&Signed { span, has_scoped_variables }) = self.declared.lasting.signed.get(&global) else {
            return;
        };
        let GlobalInfo { name, classifier: ty, .. } = self.store.globals[global];

        if self.options.terms.has_main && self.store.text(name) == "main" {
            self.check_main(ty, span);
        }
        let scoped = if has_scoped_variables { self.leading_vars(ty) } else { Vars::new() };
        self.begin_term_group();
        let term = match form {
            DeclarationForm::Equations(equations) => {
                self.check_signature(ty, span);
                self.check_signed(&equations.body, ty, scoped, span)
            }
            DeclarationForm::PatternSynonym(synonym) => {
                let (ignored, matcher) =
                    (self.add_pattern(Pattern::Wildcard), self.synonym_matcher(global, synonym, &scoped));
                let builder = match &synonym.builder {
                    Some(builder) => self.check_signed(builder, ty, scoped, span),
                    None => {
                        let unknown = self.unknown_term();
                        self.add(Term::Cast(unknown, ty))
                    }
                };
                self.add(Term::Let(ignored, matcher, builder))
            }
            _ => return,
        };
        self.end_group();
        self.define(global, term);
    }

    /// `default (Int, Float)`
    pub(super) fn declare_default_types(&mut self, written: &[ast::Type<'a>]) {
        let declare = |written: &ast::Type<'a>| {
            let global = self.made_up_global("default", written.span, written.span);
            self.begin_group();
            let (ty, kind) = match self.options.terms.defaulting {
                ast::Defaulting::Extended => self.infer_type(written),
                _ => (self.value_type(written), Ty::STAR),
            };
            self.end_group();
            let (ty, kind) = (self.zonk(ty), self.zonk(kind));
            self.check_default_type(ty, written.span);
            let info = &mut self.store.globals[global];
            (info.classifier, info.definition) = (kind, Definition::Alias(ty));
            self.declared.made.push(global);
            ty
        };
        self.declared.lasting.default_types = Some(written.iter().map(declare).collect());
    }
}
