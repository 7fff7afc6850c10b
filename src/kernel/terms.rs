//! Term typing `Δ; Γ; Φ ⊢ e : τ`. Every term has one type, up to equivalence.

use super::scope::{Mark, Use};
use super::trace::Judgement;
use super::{Checked, Kernel, Rule};
use crate::core::{
    Arm, Collection, Constructors, Context, Global, Kind, Lift, Local, Namespace, Node, PatternId,
    Quantifier, Reduce, Slice, Substitute, Substitution, Term, TermId, Ty, TyVec,
};

impl Kernel<'_> {
    pub(super) fn term(&mut self, term: TermId) -> Checked<Ty> {
        self.derive(|kernel| kernel.term_rule(term), |ty| Judgement::Term(term, ty))
    }

    #[inline]
    pub(super) fn check(&mut self, rule: Rule, term: TermId, expected: Ty) -> Checked {
        let found = self.term(term)?;
        self.require_equivalent(rule, found, expected)
    }

    fn term_rule(&mut self, term: TermId) -> Checked<(Rule, Ty)> {
        let lists = &self.terms.term_lists;
        Ok(match self.terms.terms[term] {
            Term::Literal(literal) => (Rule::TLiteral, literal.ty()),
            Term::Local(local) => (Rule::TVar, self.local(Rule::TVar, local, Use::Term)?),
            Term::Global(global) => {
                let known = self.is_known_in(Namespace::Term, global);
                self.require(known, Rule::TCon, "a name is of no declared term", &[])?;
                (Rule::TCon, self.store.globals[global].classifier)
            }
            Term::SingletonInt(index) => {
                self.integer_literal(Rule::TSingleton, index)?;
                (Rule::TSingleton, self.store.singleton(Ty::INT, index))
            }
            Term::Value(singleton) => {
                let ty = self.term(singleton)?;
                let kind = self.arguments_of(Rule::TValue, ty, Global::SINGLETON, 2)?[0].value();
                let plain = self.unlift(kind);
                (Rule::TValue, self.part(Rule::TValue, plain, "{} has no plain value", ty)?)
            }
            Term::Binary(operator, left, right) => {
                let (operand, result) = operator.signature();
                self.check(Rule::TOperator, left, operand)?;
                self.check(Rule::TOperator, right, operand)?;
                (Rule::TOperator, result)
            }

            Term::Fun(pattern, parameter, body) => {
                self.passed_type(parameter)?;
                let result = self.matching(Rule::TAbs, pattern, parameter, |kernel| kernel.term(body))?;
                let kind = self.computed_kind(result);
                self.passed_kind(Rule::TAbs, result, kind)?;
                (Rule::TAbs, self.store.arrow(parameter, result))
            }
            Term::Apply(function, argument) => {
                let ty = self.term(function)?;
                let Node::Arrow(parameter, result) = self.head_form(ty) else {
                    return self.reject(Rule::TApp, "{} is not a function type", &[ty]);
                };
                self.check(Rule::TApp, argument, parameter)?;
                (Rule::TApp, result)
            }
            Term::TypeFun(binders, body) => {
                let mark = self.scope.mark();
                self.bind_vars(Rule::TTabs, binders)?;
                let body = self.abstracted(Rule::TTabs, body, mark)?;
                (Rule::TTabs, self.store.bind(Quantifier::Forall, binders, body))
            }
            Term::TypeApply(..) => {
                let mut substitution = Substitution::default();
                let ty = self.type_application(term, &mut substitution)?;
                (Rule::TTapp, self.substitute(ty, &mut substitution))
            }
            Term::EvidenceFun(local, body) => {
                let mark = self.scope.mark();
                let constraint = self.bind_evidence(Rule::TEabs, local)?;
                let body = self.abstracted(Rule::TEabs, body, mark)?;
                (Rule::TEabs, self.intern(Node::Constrained(constraint, body)))
            }
            Term::EvidenceApply(function, evidence) => {
                let ty = self.term(function)?;
                let Node::Constrained(constraint, body) = self.head_form(ty) else {
                    return self.reject(Rule::TEapp, "{} takes no evidence", &[ty]);
                };
                self.check_evidence(Rule::TEapp, evidence, constraint)?;
                (Rule::TEapp, body)
            }

            Term::Let(..) | Term::TypeLet(..) => {
                let mut aliases = Substitution::default();
                let (rule, ty) = self.chain_rule(term, &mut aliases)?;
                (rule, self.substitute(ty, &mut aliases))
            }
            Term::If(condition, yes, no) => {
                self.check(Rule::TIf, condition, Ty::BOOL)?;
                let ty = self.term(yes)?;
                self.check(Rule::TIf, no, ty)?;
                (Rule::TIf, ty)
            }
            Term::LetRec(bindings, body) => {
                (Rule::TLetRec, self.recursive(bindings.of(&self.terms.bindings), body)?)
            }
            Term::Case(scrutinee, arms, result) => self.arms(Rule::TCase, scrutinee, arms, result)?,
            Term::Try(scrutinee, arms, result) => self.arms(Rule::TTry, scrutinee, arms, result)?,

            Term::Vector(items) => {
                let types = self.values(Rule::TVector, items.of(lists))?;
                (Rule::TVector, self.store.vector(&types))
            }
            Term::Tuple(items) => {
                let types = self.values(Rule::TTuple, items.of(lists))?;
                (Rule::TTuple, self.store.tuple(&types))
            }
            Term::Record(labels, items) => {
                let types = self.values(Rule::TRecord, items.of(lists))?;
                self.distinct_labels(Rule::TRecord, labels, types.len())?;
                let types = self.store.list(&types);
                (Rule::TRecord, self.intern(Node::Record(labels, types)))
            }
            Term::Project(record, label) => {
                let ty = self.term(record)?;
                (Rule::TProject, self.field(Rule::TProject, ty, label)?)
            }
            Term::Variant(label, payload, ty) => {
                self.analyze(ty, Ty::STAR)?;
                let expected = self.alternative(Rule::TVariant, ty, label)?;
                self.check(Rule::TVariant, payload, expected)?;
                (Rule::TVariant, ty)
            }
            Term::Collection(collection, items, ty) => {
                (self.collection(collection, items.of(lists), ty)?, ty)
            }
            Term::Pack(witness, inside, ty) => {
                self.analyze(ty, Ty::STAR)?;
                let (binders, body) = self.quantified(Rule::TPack, Quantifier::Exists, ty)?;
                let expected = self.instance(binders, body, witness)?;
                self.check(Rule::TPack, inside, expected)?;
                (Rule::TPack, ty)
            }

            Term::Ascribe(inside, ty) => {
                self.term_type(Rule::TAscribe, ty)?;
                self.check(Rule::TAscribe, inside, ty)?;
                (Rule::TAscribe, ty)
            }
            Term::Cast(inside, ty) => {
                self.term_type(Rule::TGradual, ty)?;
                let found = self.term(inside)?;
                self.require_consistent(Rule::TGradual, found, ty)?;
                (Rule::TGradual, ty)
            }
            Term::Coerce(inside, coercion) => {
                let found = self.term(inside)?;
                let (left, right) = self.coercion(coercion)?;
                self.require_equivalent(Rule::TCast, found, left)?;
                (Rule::TCast, right)
            }
            Term::Coercion(coercion) => {
                let (left, right) = self.coercion(coercion)?;
                let kind = self.kind_of(left);
                (Rule::TCoercion, self.store.equality(kind, left, right))
            }

            Term::Dictionary(constraint, superclasses, methods) => {
                self.dictionary(constraint, superclasses.of(lists), methods)?;
                (Rule::TDictionary, constraint)
            }
            Term::Superclass(position, dictionary) => {
                let ty = self.term(dictionary)?;
                let superclass =
                    self.refueled().superclasses(ty).and_then(|all| all.get(position as usize).copied());
                (Rule::TSuper, self.part(Rule::TSuper, superclass, "{} has no such superclass", ty)?)
            }
            Term::Derived(constraint, derivation, premises) => {
                self.derived_evidence(constraint, derivation, premises.of(lists))?;
                (Rule::TDerived, constraint)
            }
            Term::Hole(hole, arguments, inside) => (Rule::THole, self.term_hole(hole, arguments, inside)?),
        })
    }

    /// T_LET and DEDefine. The aliases of a whole chain are gathered, to be substituted out at once.
    fn chain_rule(&mut self, term: TermId, aliases: &mut Substitution) -> Checked<(Rule, Ty)> {
        let rest = |kernel: &mut Self, body, aliases: &mut Substitution| {
            kernel.derive(|kernel| kernel.chain_rule(body, aliases), |ty| Judgement::Term(body, ty))
        };
        match self.terms.terms[term] {
            Term::Let(pattern, bound, body) => {
                let ty = self.term(bound)?;
                Ok((
                    Rule::TLet,
                    self.matching(Rule::TLet, pattern, ty, |kernel| rest(kernel, body, aliases))?,
                ))
            }
            Term::TypeLet(var, body) => {
                let (mark, kind) = (self.scope.mark(), self.store.vars[var].kind);
                let Node::Single(value, base) = self.node(kind) else {
                    return self.reject(
                        Rule::TDefine,
                        "an alias has kind {}, which is no singleton",
                        &[kind],
                    );
                };
                self.bind_var(Rule::TDefine, var)?;
                let value = self.cast(value, base);
                let value = self.substitute(value, aliases);
                aliases.insert(var, value);
                let ty = rest(self, body, aliases)?;
                self.scope.leave(mark);
                Ok((Rule::TDefine, ty))
            }
            _ => self.term_rule(term),
        }
    }

    /// T_LETREC
    fn recursive(&mut self, bindings: &[(Local, TermId)], body: TermId) -> Checked<Ty> {
        let (rule, mark) = (Rule::TLetRec, self.scope.mark());
        for &(local, _) in bindings {
            let ty = self.bind_value(rule, local)?;
            self.require(self.scope.local(local) == Use::Term, rule, "{} would prove itself", &[ty])?;
        }
        for &(local, value) in bindings {
            self.check(rule, value, self.terms.locals[local].ty)?;
        }
        let ty = self.term(body)?;
        self.scope.leave(mark);
        Ok(ty)
    }

    /// T_CASE and T_TRY
    fn arms(&mut self, rule: Rule, scrutinee: TermId, arms: Slice<Arm>, result: Ty) -> Checked<(Rule, Ty)> {
        let ty = self.term(scrutinee)?;
        self.term_type(rule, result)?;
        for &Arm { pattern, body } in arms.of(&self.terms.arms) {
            let mark = self.scope.mark();
            self.pattern(pattern, ty)?;
            self.check(rule, body, result)?;
            self.scope.leave(mark);
        }
        Ok((rule, result))
    }

    /// The type of `body` under a pattern, none of whose type variables may escape in it.
    #[inline]
    fn matching(
        &mut self,
        rule: Rule,
        pattern: PatternId,
        value: Ty,
        body: impl FnOnce(&mut Self) -> Checked<Ty>,
    ) -> Checked<Ty> {
        let mark = self.scope.mark();
        self.pattern(pattern, value)?;
        let ty = body(self)?;
        let escapes = self.scope.has_vars_since(mark)
            && self.free_vars(&[ty]).into_iter().any(|var| self.scope.is_bound_since(mark, var));
        self.require(!escapes, rule, "a variable of the pattern escapes in {}", &[ty])?;
        self.scope.leave(mark);
        Ok(ty)
    }

    /// The type of the body of a type or evidence abstraction, which cannot be a vector.
    fn abstracted(&mut self, rule: Rule, body: TermId, mark: Mark) -> Checked<Ty> {
        let ty = self.term(body)?;
        self.scope.leave(mark);
        let is_vector = !matches!(self.node(ty), Node::Bind(..) | Node::Constrained(..)) && {
            let kind = self.computed_kind(ty);
            matches!(self.node(kind), Node::Vector(_))
        };
        self.require(!is_vector, rule, "the vector {} stands under a quantifier", &[ty])?;
        Ok(ty)
    }

    /// T_TAPP, for a whole run of arguments. The type that it gives is still to be substituted in.
    fn type_application(&mut self, term: TermId, substitution: &mut Substitution) -> Checked<Ty> {
        let Term::TypeApply(function, argument) = self.terms.terms[term] else { return self.term(term) };
        // A derivation shows the type at each step.
        let mut ty = match self.trace {
            Some(_) => self.term(function)?,
            None => crate::source::deep(|| self.type_application(function, substitution))?,
        };
        if !matches!(self.node(ty), Node::Bind(..)) {
            ty = self.substitute(ty, &mut std::mem::take(substitution));
        }
        let (binders, body) = self.quantified(Rule::TTapp, Quantifier::Forall, ty)?;
        self.supply_binder(binders, argument, substitution)?;
        Ok(body)
    }

    /// t-lst, t-set and t-map
    fn collection(&mut self, collection: Collection, items: &[TermId], ty: Ty) -> Checked<Rule> {
        let (rule, width) = match collection {
            Collection::List => (Rule::TList, 1),
            Collection::Set => (Rule::TSet, 1),
            Collection::Map => (Rule::TMap, 2),
        };
        self.analyze(ty, Ty::STAR)?;
        let expected = self.arguments_of(rule, ty, collection.data_type(), width)?;
        self.require(items.len().is_multiple_of(width), rule, "a key has no value", &[])?;
        for (&item, expected) in items.iter().zip(expected.iter().cycle()) {
            self.check(rule, item, expected.value())?;
        }
        Ok(rule)
    }

    /// The types of terms that are stored or passed side by side, so none is a vector or a dictionary.
    fn values(&mut self, rule: Rule, items: &[TermId]) -> Checked<TyVec> {
        let mut types = TyVec::with_capacity(items.len());
        for &item in items {
            let ty = self.term(item)?;
            let is_value = matches!(self.computed_kind(ty), Ty::STAR | Ty::KHOLE);
            self.require(is_value, rule, "an item has type {}, which is no value's", &[ty])?;
            types.push(ty);
        }
        Ok(types)
    }

    /// The kind of a type that the rules made of well-kinded parts.
    #[inline]
    fn computed_kind(&mut self, ty: Ty) -> Kind {
        match self.kinded_types.get(ty).map_or_else(|| self.refueled().kind_of(ty), |(kind, _)| kind) {
            // The unknown type is one type, whatever kind it has been cast to.
            Ty::CONSTRAINT if self.head_form(ty) == Node::Unknown => Ty::KHOLE,
            kind => kind,
        }
    }
}
