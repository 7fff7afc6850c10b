//! Local bindings that may mention each other: Haskell's `let` and `where`, and `let rec`.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Members, Typed};
use crate::core::{Coercion, CoercionId, Local, LocalInfo, Reduce, Slice, Substitute, Term, TermId, Ty};
use crate::elab::report::{Problem, ValueProblem};
use crate::elab::{Elaborator, Subject, Target};
use crate::source::{Name, Span};
use crate::syntax::ast::{self, Declaration, DeclarationForm, Expr, Ident, LocalGeneralization};

impl<'a> Elaborator<'a> {
    #[inline(never)]
    pub(super) fn local_bindings(
        &mut self,
        declarations: &[Declaration<'a>],
        body: &Expr<'a>,
        expected: Option<Ty>,
    ) -> Typed {
        let (mark, mut signatures) = (self.enter_scope(), self.signatures_among(declarations));
        let (first, mut members, mut signed) = (self.terms.locals.next(), Vec::new(), Vec::new());
        // The printed core names the dictionaries that one piece of evidence shares.
        let is_evidence = expected.is_some_and(|expected| self.kind_of(expected) == Ty::CONSTRAINT);
        for &declaration in declarations {
            let mut names = SmallVec::new();
            for name in self.names_bound_by(&declaration) {
                let signature = signatures.remove(&name.name);
                let ty = match signature {
                    Some(signature) if is_evidence => self.constraint(&signature.ty),
                    Some(signature) => self.local_signature(&signature.ty),
                    None => Ty::UNKNOWN,
                };
                let ty = self.refuse_equality(ty, name.span).unwrap_or(ty);
                let local = self.bind_once(
                    name,
                    ty,
                    signature.is_some(),
                    first,
                    matches!(declaration.form, DeclarationForm::Equations(_)),
                );
                if let Some(signature) = signature {
                    self.note(signature.label.span, Subject::Use(Target::Local(local)), ty, None);
                    if self.free_vars(&[ty]).is_empty() {
                        self.session.closed.insert(local);
                    }
                }
                match (declaration.form, signature) {
                    (DeclarationForm::Equations(equations), Some(signature)) => {
                        signed.push((local, equations, signature))
                    }
                    _ => names.push((name, Target::Local(local), signature.is_some())),
                }
                if let DeclarationForm::Equations(equations) = declaration.form {
                    equations
                        .repeats
                        .iter()
                        .for_each(|&span| self.note(span, Subject::Use(Target::Local(local)), ty, None));
                }
            }
            let whole = matches!(declaration.form, DeclarationForm::Destructure(_)).then(|| {
                Target::Local(self.bind_local(
                    Ident { name: Name::ANONYMOUS, span: declaration.span },
                    Ty::UNKNOWN,
                    true,
                ))
            });
            if whole.is_some() || !names.is_empty() {
                members.push(self.member(declaration, names, whole));
            }
        }
        self.report_lonely_signatures(signatures);
        self.note_local_fixities(declarations, first);
        let (mut defined, start) = (Vec::new(), (self.terms.terms.next(), self.terms.coercions.next()));
        for group in Self::in_dependency_order(&members, false) {
            self.infer_locally(&group, &mut defined);
        }
        self.renew_bindings(mark);
        for (local, equations, signature) in signed {
            let ty = self.terms.locals[local].ty;
            let term =
                self.check_signed(&equations.body, ty, self.scoped_by(&signature.ty, ty), signature.ty.span);
            defined.push((Target::Local(local), term));
        }
        let (body, ty) = self.check_or_infer(body, expected);
        let place = self.place;
        self.leave_scope(mark);
        let local = |&(target, term): &(Target, TermId)| {
            if let Target::Local(local) = target { Some((local, term)) } else { None }
        };
        let mut bindings: Vec<(Local, TermId)> = defined.iter().filter_map(local).collect();
        bindings.sort_by_key(|binding| binding.0);
        if bindings.is_empty() {
            return (body, ty);
        }
        let is_open = !self.options.equality_is_constraint
            && bindings.iter().any(|binding| self.store.has_metas(self.terms.locals[binding.0].ty));
        let bindings = Slice::add(&mut self.terms.bindings, &bindings);
        let whole = self.add(Term::LetRec(bindings, body));
        self.session.open_recursions.extend(is_open.then_some((whole, place, start)));
        (whole, ty)
    }

    /// What follows a `let rec` may have made an equality of a type that its binding left open.
    #[inline(never)]
    pub(in crate::elab) fn refuse_late_equalities(&mut self) {
        for (whole, place, start) in std::mem::take(&mut self.session.open_recursions) {
            let Term::LetRec(bindings, body) = self.terms.terms[whole] else { continue };
            let mut bindings = bindings.of(&self.terms.bindings).to_vec();
            for (local, value) in &mut bindings {
                *value = self.revisit(place, |this| this.without_inferred_equality(*local, *value, start));
            }
            self.terms.terms[whole] = Term::LetRec(Slice::add(&mut self.terms.bindings, &bindings), body);
        }
    }

    /// By name. A second for one name is reported.
    pub(in crate::elab) fn signatures_among(
        &mut self,
        declarations: &[Declaration<'a>],
    ) -> FxHashMap<Name, &'a ast::Field<'a>> {
        let mut signatures = FxHashMap::<Name, &'a ast::Field<'a>>::default();
        for declaration in declarations {
            if let DeclarationForm::Signature(signature @ &ast::Field { label, .. }) = declaration.form {
                let first = signatures.entry(label.name).or_insert(signature).label.span;
                if first != label.span {
                    self.report(
                        label.span,
                        Problem::Duplicate { noun: "signature of", name: label.name, first },
                    );
                }
            }
        }
        signatures
    }

    pub(in crate::elab) fn report_lonely_signatures(
        &mut self,
        signatures: FxHashMap<Name, &'a ast::Field<'a>>,
    ) {
        for &ast::Field { label, .. } in
            signatures.into_values().filter(|it| it.label.name != Name::ANONYMOUS)
        {
            self.report(label.span, Problem::Value(ValueProblem::LacksBinding("signature", label.name)));
        }
    }

    /// The locals from `first` on are of the same group. A destructuring's pattern has its own note for an editor.
    fn bind_once(&mut self, mut name: Ident, ty: Ty, annotated: bool, first: Local, is_noted: bool) -> Local {
        if let Some(earlier) = self.scopes.local_term(name.name).filter(|&local| local >= first) {
            let first = self.terms.locals[earlier].span;
            self.report(name.span, Problem::Duplicate { noun: "variable", name: name.name, first });
            name.name = Name::ANONYMOUS;
        }
        let facts = self.facts.as_ref().map_or(0, Vec::len);
        let local = self.bind_local(name, ty, annotated);
        self.facts.iter_mut().filter(|_| !is_noted).for_each(|all| all.truncate(facts));
        local
    }

    fn note_local_fixities(&mut self, declarations: &[Declaration<'a>], first: Local) {
        for declaration in declarations {
            let DeclarationForm::Fixity(name, fixity) = declaration.form else { continue };
            match self.scopes.local_term(name.name).filter(|&local| local >= first) {
                Some(local) => _ = self.session.fixities.insert(local, fixity),
                None => self.report_lone("fixity", name),
            }
        }
    }

    fn infer_locally(&mut self, group: &Members<'_, 'a>, defined: &mut Vec<(Target, TermId)>) {
        let own = |name| group.members.iter().any(|member| member.names.iter().any(|own| own.0.name == name));
        let is_open = |&(name, is_qualified): &super::Mention| {
            !is_qualified
                && !own(name)
                && self.scopes.local_term(name).is_some_and(|local| !self.session.closed.contains(&local))
        };
        let generalizes = match self.options.terms.local_generalization {
            LocalGeneralization::Never => false,
            LocalGeneralization::Closed => {
                !group.members.iter().flat_map(|member| &member.mentions).any(is_open)
            }
            LocalGeneralization::Always => true,
        };
        let (first, start) = (defined.len(), (self.terms.terms.next(), self.terms.coercions.next()));
        self.infer_members(group, generalizes, defined);
        for (target, term) in &mut defined[first..] {
            let target = *target;
            if let Target::Local(local) = target {
                *term = self.without_inferred_equality(local, *term, start);
            }
            let ty = self.type_of_target(target);
            if let Target::Local(local) = target
                && generalizes
            {
                self.session.closed.insert(local);
            }
            self.note_inferred(target, ty);
        }
    }

    /// A recursive binding of an equality could prove itself. Gives the mark that stands for such a type.
    fn refuse_equality(&mut self, ty: Ty, span: Span) -> Option<Ty> {
        self.is_equality(ty).then(|| {
            self.report(span, Problem::Value(ValueProblem::RecursiveCoercion));
            self.mark_type(span, ty, Ty::STAR)
        })
    }

    /// The same for a type that was inferred. The uses from `start` on have relied on it, so they are cast.
    fn without_inferred_equality(
        &mut self,
        local: Local,
        value: TermId,
        start: (TermId, CoercionId),
    ) -> TermId {
        let LocalInfo { ty, span, .. } = self.terms.locals[local];
        let Some(marked) = self.refuse_equality(ty, span) else { return value };
        self.terms.locals[local].ty = marked;
        for used in self.terms.terms.since(usize::from(start.0)) {
            if matches!(self.terms.terms[used], Term::Local(other) if other == local) {
                let inside = self.add(Term::Local(local));
                self.terms.terms[used] = Term::Cast(inside, ty);
            }
        }
        for used in self.terms.coercions.since(usize::from(start.1)) {
            if matches!(self.terms.coercions[used], Coercion::Local(other) if other == local) {
                let inside = self.add(Term::Local(local));
                self.terms.coercions[used] = Coercion::Evidence(self.add(Term::Cast(inside, ty)));
            }
        }
        self.mark_term(span, value, ty, marked)
    }

    /// A name is bound before its type is known, so what was noted of it then is brought up to date.
    fn note_inferred(&mut self, inferred: Target, ty: Ty) {
        let first = self.first_fact_of_group();
        for fact in self
            .facts
            .iter_mut()
            .flat_map(|facts| &mut facts[first..])
            .filter(|fact| fact.found == Ty::UNKNOWN)
        {
            if matches!(fact.subject, Subject::Binder { target, .. } | Subject::Use(target) if target == inferred)
            {
                fact.found = ty;
            }
        }
    }
}
