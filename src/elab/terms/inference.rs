//! A group of bindings that may mention each other, at the top of a module or in a `let`.
//!
//! Those without a signature are inferred in dependency order. Within one dependency group a name is used at
//! one type, and all are generalized together.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Mention, Typed};
use crate::core::{
    Arm, Constructors, Local, Namespace, Pattern, Quantifier, Slice, Substitute, Term, TermId, Ty, TyVec,
};
use crate::elab::declarations::components;
use crate::elab::report::Why;
use crate::elab::{Elaborator, Subject, Target};
use crate::source::Name;
use crate::syntax::ast::{self, Declaration, DeclarationForm, Expr, ExprForm, Ident, Syntax};

/// Equations, a destructuring or a pattern synonym whose type is to be inferred.
pub(in crate::elab) struct Member<'a> {
    pub declaration: Declaration<'a>,
    /// What it defines, and whether each has a signature.
    pub names: SmallVec<[(Ident, Target, bool); 1]>,
    /// What holds the tuple of a destructuring's variables.
    pub whole: Option<Target>,
    pub mentions: Vec<Mention>,
}

/// One dependency group.
pub(in crate::elab) struct Members<'m, 'a> {
    pub members: SmallVec<[&'m Member<'a>; 1]>,
    pub is_recursive: bool,
}

impl<'a> Elaborator<'a> {
    pub(in crate::elab) fn member(
        &mut self,
        declaration: Declaration<'a>,
        names: SmallVec<[(Ident, Target, bool); 1]>,
        whole: Option<Target>,
    ) -> Member<'a> {
        let mentions = self.free_names(Syntax::Declaration(&declaration));
        Member { declaration, names, whole, mentions }
    }

    /// A qualified name can only mean one of them at the top of a module.
    pub(in crate::elab) fn in_dependency_order<'m>(
        members: &'m [Member<'a>],
        is_top: bool,
    ) -> Vec<Members<'m, 'a>> {
        let unsigned = |(position, member): (usize, &'m Member<'a>)| {
            member.names.iter().filter(|name| !name.2).map(move |name| (name.0.name, position))
        };
        // A name that is defined twice may mean either.
        let mut positions = FxHashMap::<Name, SmallVec<[usize; 1]>>::default();
        members
            .iter()
            .enumerate()
            .flat_map(unsigned)
            .for_each(|(name, position)| positions.entry(name).or_default().push(position));
        let mut edges = Vec::new();
        for (position, member) in members.iter().enumerate() {
            let mentioned = member.mentions.iter().filter(|&&(_, is_qualified)| is_top || !is_qualified);
            edges.extend(
                mentioned.filter_map(|(name, _)| positions.get(name)).flatten().map(|&to| (position, to)),
            );
        }
        let mut mentions_itself = vec![false; members.len()];
        edges.iter().for_each(|&(from, to)| mentions_itself[from] |= from == to);
        let group = |group: &[usize]| Members {
            members: group.iter().map(|&position| &members[position]).collect(),
            is_recursive: group.len() > 1 || mentions_itself[group[0]],
        };
        match edges.iter().all(|&(from, to)| to <= from) {
            true => (0..members.len()).map(|position| group(&[position])).collect(),
            false => components(members.len(), &edges).iter().map(|it| group(it)).collect(),
        }
    }

    pub(in crate::elab) fn type_of_target(&self, target: Target) -> Ty {
        match target {
            Target::Global(global) => self.store.globals[global].classifier,
            Target::Local(local) => self.terms.locals[local].ty,
            Target::Var(var) => self.store.vars[var].kind,
        }
    }

    fn set_type(&mut self, target: Target, ty: Ty, is_finished: bool) {
        match target {
            Target::Global(global) => {
                self.store.globals[global].classifier = ty;
                self.declared.set_finished(global, is_finished);
            }
            Target::Local(local) => {
                self.terms.locals[local].ty = ty;
                self.session.unfinished.retain(|&other| other != local);
                self.session.unfinished.extend((!is_finished).then_some(local));
            }
            Target::Var(_) => {}
        }
    }

    /// Gives each target its type, and adds its term to `defined`.
    pub(in crate::elab) fn infer_members(
        &mut self,
        group: &Members<'_, 'a>,
        generalizes: bool,
        defined: &mut Vec<(Target, TermId)>,
    ) {
        let inference = generalizes.then(|| self.begin_inference());
        let unsigned = group.members.iter().flat_map(|member| &member.names).filter(|name| !name.2);
        let unsigned: SmallVec<[Target; 2]> = unsigned.map(|name| name.1).collect();
        for member in group.members.iter().filter(|_| group.is_recursive) {
            for &(_, target, _) in member.names.iter().filter(|name| !name.2) {
                let ty = match member.declaration.form {
                    DeclarationForm::Equations(equations) => self.skeleton(&equations.body),
                    _ => self.fresh_type(Ty::STAR),
                };
                self.set_type(target, ty, false);
            }
        }
        let mut bodies: SmallVec<[Typed; 1]> =
            group.members.iter().map(|member| self.member_body(member, group.is_recursive)).collect();
        if let Some(inference) = inference {
            let is_function = |member: &&Member<'a>| match member.declaration.form {
                DeclarationForm::Equations(equations) => equations.is_function,
                form => matches!(form, DeclarationForm::PatternSynonym(_)),
            };
            let is_restricted =
                self.options.terms.monomorphism_restriction && !group.members.iter().all(is_function);
            self.generalize_bindings(inference, &unsigned, &mut bodies, is_restricted);
        } else {
            self.session.recursive_uses.retain(|used| !unsigned.contains(&used.0));
        }
        for (member, (term, ty)) in group.members.iter().zip(bodies) {
            let target = member.whole.unwrap_or_else(|| member.names[0].1);
            self.set_type(target, ty, true);
            defined.push((target, term));
            if member.whole.is_some() {
                (0..member.names.len())
                    .for_each(|position| defined.push(self.selection(member, position, group.is_recursive)));
            }
        }
    }

    fn member_body(&mut self, member: &Member<'a>, is_recursive: bool) -> Typed {
        match member.declaration.form {
            DeclarationForm::Equations(equations) => {
                let ty = if is_recursive {
                    self.type_of_target(member.names[0].1)
                } else {
                    self.fresh_type(Ty::STAR)
                };
                self.expect_main(member.names[0], ty);
                (self.check(&equations.body, ty), ty)
            }
            DeclarationForm::Destructure((pattern, value)) => {
                self.destructuring(member, pattern, value, is_recursive)
            }
            DeclarationForm::PatternSynonym(synonym) => self.inferred_synonym(synonym),
            _ => (self.unknown_term(), Ty::UNKNOWN),
        }
    }

    fn expect_main(&mut self, (name, target, _): (Ident, Target, bool), ty: Ty) {
        if self.options.terms.has_main
            && matches!(target, Target::Global(_))
            && self.store.text(name.name) == "main"
            && let Some(io) = self.standard(Namespace::Type, "IO")
        {
            let action = self.fresh_application(io, false);
            _ = self.unify(ty, action);
        }
    }

    /// An arrow for each parameter, so that a recursive call that does not fit is itself the error.
    pub(in crate::elab) fn skeleton(&mut self, body: &Expr<'a>) -> Ty {
        let count = match body.form {
            ExprForm::Fun(&(parameters, _)) => {
                parameters.iter().take_while(|it| matches!(it, ast::FunParameter::Term(_))).count()
            }
            ExprForm::Clauses(clauses) => clauses[0].patterns.len(),
            _ => 0,
        };
        let result = if count == 0 { self.fresh_type(Ty::STAR) } else { self.fresh_result() };
        let parameters: TyVec = (0..count).map(|_| self.fresh_result()).collect();
        self.store.arrows(&parameters, result)
    }

    /// `case value of pattern -> (x, y)`
    fn destructuring(
        &mut self,
        member: &Member<'a>,
        pattern: &ast::Pattern<'a>,
        value: &Expr<'a>,
        is_recursive: bool,
    ) -> Typed {
        // In `x :: T = e`, the matches of `e` may need the type.
        let (pattern, (subject, ty)) = match pattern.form {
            ast::PatternForm::Ascribe(inner, written) => {
                let ty = self.scoped(|this| this.pattern_signature(written));
                (inner, (self.because(Why::Annotation, written.span, |this| this.check(value, ty)), ty))
            }
            _ => (pattern, self.infer_instantiated(value)),
        };
        let (mark, level) = (self.enter_scope(), self.store.next_var());
        let core = self.because(Why::Scrutinee, value.span, |this| this.binding_pattern(pattern, ty));
        let part = |&(name, target, is_signed): &(Ident, Target, bool)| {
            let Some(local) = self.scopes.local_term(name.name) else {
                return (self.unknown_term(), Ty::UNKNOWN);
            };
            self.retarget_fact(local, target);
            let (term, found, known) =
                (self.add(Term::Local(local)), self.terms.locals[local].ty, self.type_of_target(target));
            let outside = match (is_signed || is_recursive) && !self.is_polymorphic(known) {
                true => known,
                false if !self.has_refined(mark) => found,
                false if self.is_unknown(found) => Ty::UNKNOWN,
                false
                    if !self.is_polymorphic(found)
                        || self.free_vars(&[found]).iter().any(|&var| var >= level) =>
                {
                    self.fresh_result_outside(level)
                }
                false => found,
            };
            (self.subsume(term, found, outside, name.span), outside)
        };
        let (terms, types): (Vec<TermId>, TyVec) = member.names.iter().map(part).unzip();
        let binds_unseen = self.place.binds_unseen;
        self.leave_scope(mark);
        self.place.binds_unseen = binds_unseen;
        let (terms, whole) = (self.term_list(&terms), self.store.tuple(&types));
        let arm = Arm { pattern: core, body: self.add(Term::Tuple(terms)) };
        let arms = Slice::add(&mut self.terms.arms, &[arm]);
        (self.add(Term::Case(subject, arms, whole)), whole)
    }

    /// To an editor, the variable of a destructuring's pattern is the name that it defines.
    fn retarget_fact(&mut self, local: Local, defined: Target) {
        for fact in self.facts.iter_mut().flatten().rev() {
            if let Subject::Binder { target, .. } = &mut fact.subject
                && *target == Target::Local(local)
            {
                return *target = defined;
            }
        }
    }

    /// One variable of a destructuring, taken from the tuple of them all.
    fn selection(&mut self, member: &Member<'a>, position: usize, is_recursive: bool) -> (Target, TermId) {
        let ((name, target, is_signed), whole) =
            (member.names[position], member.whole.unwrap_or(member.names[position].1));
        let (scheme, tuple) = (
            self.type_of_target(whole),
            self.add(match whole {
                Target::Global(global) => Term::Global(global),
                Target::Local(local) => Term::Local(local),
                Target::Var(_) => Term::Tuple(Slice::EMPTY),
            }),
        );
        let select = |this: &mut Self, _| {
            let (tuple, ty) = this.instantiate_fully(tuple, scheme, name.span);
            let types = this.tuple_items(ty).unwrap_or_default();
            let local = this.bind_local(Ident { name: Name::ANONYMOUS, ..name }, types[position], true);
            let mut parts = vec![this.add_pattern(Pattern::Wildcard); types.len()];
            parts[position] = this.add_pattern(Pattern::Bind(local));
            let parts = this.pattern_list(&parts);
            let (pattern, body) = (this.add_pattern(Pattern::Tuple(parts)), this.add(Term::Local(local)));
            (this.add(Term::Let(pattern, tuple, body)), types[position])
        };
        let shape = self.shape_of(scheme);
        let own = self.tuple_items(shape.result).map_or(Ty::UNKNOWN, |items| items[position]);
        if !is_signed {
            // The uses inside the group pass all its quantifiers.
            let (used, mut vars) = (self.free_vars(&[own]), shape.vars);
            vars.retain(|var| is_recursive || !shape.context.is_empty() || used.contains(var));
            let constrained = self.constrain(&shape.context, own);
            let ty = self.store.bind_each(Quantifier::Forall, &vars, constrained);
            self.set_type(target, ty, true);
        }
        (target, self.check_by(self.type_of_target(target), name.span, select))
    }
}
