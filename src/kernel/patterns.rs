//! Pattern typing: a pattern is checked against the type of a value, and extends the scope.

use super::scope::Use;
use super::trace::Judgement;
use super::{Checked, Kernel, Rule};
use crate::core::{
    Argument, Constructors, Context, Definition, Global, Local, Node, Opened, Pattern, PatternId, Quantifier,
    Reduce, Slice, Store, Substitute, Substitution, Term, TermId, Tuple, Ty, TyVec, Types, Var,
};

impl Kernel<'_> {
    pub(super) fn pattern(&mut self, pattern: PatternId, value: Ty) -> Checked {
        let rule = |kernel: &mut Self| Ok((kernel.pattern_rule(pattern, value)?, ()));
        self.derive(rule, |()| Judgement::Pattern(pattern, value))
    }

    fn pattern_rule(&mut self, pattern: PatternId, value: Ty) -> Checked<Rule> {
        let lists = &self.terms.pattern_lists;
        Ok(match self.terms.patterns[pattern] {
            Pattern::Wildcard => Rule::PWildcard,
            Pattern::Bind(local) => {
                let ty = self.bind_value(Rule::PVar, local)?;
                self.require_equivalent(Rule::PVar, value, ty)?;
                Rule::PVar
            }
            Pattern::Literal(literal) => {
                self.require_equivalent(Rule::PLiteral, value, literal.ty())?;
                Rule::PLiteral
            }
            Pattern::Constructor { constructor, existentials, evidence, fields } => {
                let can_match = self.is_known(constructor) && self.can_be_matched(constructor);
                let opened = self.refueled().open_constructor(constructor, value).filter(|_| can_match);
                let opened = self.part(Rule::PCon, opened, "the pattern is no constructor of {}", value)?;
                self.contents(Rule::PCon, opened, existentials, evidence, fields.of(lists))?
            }
            Pattern::Synonym { head, existentials, evidence, fields } => {
                let opened = self.open_synonym(head, value)?;
                self.contents(Rule::PSynonym, opened, existentials, evidence, fields.of(lists))?
            }
            Pattern::SingletonInt(literal, evidence) => {
                let equals = |store: &mut Store, index, literal| store.equality(Ty::INT, index, literal);
                self.number_test(Rule::PSingleton, value, literal, evidence, equals)?
            }
            Pattern::OtherInt(literal, evidence, inside) => {
                self.number_test(Rule::POther, value, literal, evidence, Store::differs)?;
                self.patterns(Rule::POther, &[inside], &[value])?
            }
            Pattern::Vector(items) => {
                let Node::Vector(types) = self.head_form(value) else {
                    return self.reject(Rule::PVector, "{} is not a vector", &[value]);
                };
                self.patterns(Rule::PVector, items.of(lists), &self.store.copy(types))?
            }
            Pattern::Tuple(items) => {
                let items = items.of(lists);
                let tuple = self.store.tuple_global(Tuple::Type, items.len());
                let arguments = self.arguments_of(Rule::PTuple, value, tuple, items.len())?;
                self.patterns(Rule::PTuple, items, &arguments.iter().map(|a| a.value()).collect::<TyVec>())?
            }
            Pattern::Record(labels, items) => {
                let is_record = self.refueled().fields_of(value).is_some();
                self.require(is_record, Rule::PRecord, "{} is not a record", &[value])?;
                let labels = self.store.label_names(labels).to_vec();
                let types: Checked<TyVec> =
                    labels.into_iter().map(|label| self.field(Rule::PRecord, value, label)).collect();
                self.patterns(Rule::PRecord, items.of(lists), &types?)?
            }
            Pattern::Variant(label, payload) => {
                let ty = self.alternative(Rule::PVariant, value, label)?;
                self.pattern(payload, ty)?;
                Rule::PVariant
            }
            Pattern::Pack(binders, inside) => {
                let (hidden, body) = self.quantified(Rule::PPack, Quantifier::Exists, value)?;
                let mut names = self.name_hidden(Rule::PPack, &self.store.bound_vars(hidden), binders)?;
                let body = self.substitute(body, &mut names);
                self.pattern(inside, body)?;
                Rule::PPack
            }
            Pattern::Both(first, second) => self.patterns(Rule::PBoth, &[first, second], &[value, value])?,
            Pattern::View(function, inside) => {
                let ty = self.term(function)?;
                let Node::Arrow(parameter, result) = self.head_form(ty) else {
                    return self.reject(Rule::PView, "{} is not a function type", &[ty]);
                };
                self.require_equivalent(Rule::PView, value, parameter)?;
                self.patterns(Rule::PView, &[inside], &[result])?
            }
            Pattern::Lazy(inside) => {
                let (rule, mark) = (Rule::PLazy, self.scope.mark());
                self.pattern(inside, value)?;
                self.require(!self.scope.has_vars_since(mark), rule, "a lazy pattern binds a type", &[])?;
                for local in self.scope.locals_since(mark) {
                    let ty = self.terms.locals[local].ty;
                    let is_value = self.scope.local(local) == Use::Term && self.kind_of(ty) != Ty::CONSTRAINT;
                    self.require(is_value, rule, "a lazy pattern binds evidence of {}", &[ty])?;
                }
                rule
            }
            Pattern::Ascribe(inside, ty) => {
                self.term_type(Rule::PAscribe, ty)?;
                self.require_equivalent(Rule::PAscribe, value, ty)?;
                self.pattern(inside, ty)?;
                Rule::PAscribe
            }
            Pattern::Cast(inside, ty) => {
                self.term_type(Rule::PGradual, ty)?;
                self.require_consistent(Rule::PGradual, value, ty)?;
                self.pattern(inside, ty)?;
                Rule::PGradual
            }
            Pattern::Coerce(inside, coercion) => {
                let (left, right) = self.coercion(coercion)?;
                self.require_equivalent(Rule::PCast, value, left)?;
                self.pattern(inside, right)?;
                Rule::PCast
            }
            Pattern::Hole(hole, arguments, inside) => {
                self.pattern_hole(hole, arguments, inside.of(lists), value)?;
                Rule::PHole
            }
        })
    }

    fn patterns(&mut self, rule: Rule, patterns: &[PatternId], types: &[Ty]) -> Checked<Rule> {
        self.require_count(rule, "patterns", patterns.len(), types.len())?;
        patterns.iter().zip(types).try_for_each(|(&pattern, &ty)| self.pattern(pattern, ty))?;
        Ok(rule)
    }

    /// P_SING and P_OTHER: binds what the test shows of the index of a singleton.
    fn number_test(
        &mut self,
        rule: Rule,
        value: Ty,
        literal: Ty,
        evidence: Local,
        shown: fn(&mut Store, Ty, Ty) -> Ty,
    ) -> Checked<Rule> {
        self.integer_literal(rule, literal)?;
        let arguments = self.arguments_of(rule, value, Global::SINGLETON, 2)?;
        self.require_consistent(rule, arguments[0].value(), Ty::INT)?;
        let (given, bound) =
            (shown(self.store, arguments[1].value(), literal), self.bind_evidence(rule, evidence)?);
        self.require_equivalent(rule, given, bound).map(|()| rule)
    }

    /// P_SYNONYM: what the synonym at the head of a term binds.
    fn open_synonym(&mut self, head: TermId, value: Ty) -> Checked<Opened> {
        let (rule, ty) = (Rule::PSynonym, self.term(head)?);
        let (mut function, mut outer) = (head, 0);
        while let Term::TypeApply(inner, _) | Term::EvidenceApply(inner, _) = self.terms.terms[function] {
            (function, outer) = (inner, outer + 1);
        }
        let synonym = match self.terms.terms[function] {
            Term::Global(global) => self.store.globals[global].details().pattern,
            _ => None,
        };
        let synonym = self.part(rule, synonym, "a term of type {} is no pattern synonym", ty)?;
        self.require_count(rule, "outer arguments", outer, synonym.outer as usize)?;
        let (shape, count) = (self.refueled().shape_of(ty), synonym.fields as usize);
        self.require(count <= shape.fields.len(), rule, "{} has too few fields", &[ty])?;
        let (fields, rest) = shape.fields.split_at(count);
        let matched = self.store.arrows(rest, shape.result);
        let escapes = self.free_vars(&[matched]).iter().any(|var| shape.vars.contains(var));
        self.require(!escapes, rule, "a hidden type stands in {}", &[matched])?;
        self.require_equivalent(rule, value, matched)?;
        Ok(Opened {
            existentials: shape.vars,
            evidence: shape.context,
            fields: fields.into(),
            open_ended: false,
        })
    }

    /// Binds what a constructor or synonym holds. This is the paper's premise of T_CASE.
    #[inline(never)]
    fn contents(
        &mut self,
        rule: Rule,
        mut opened: Opened,
        existentials: Types,
        evidence: Slice<Local>,
        fields: &[PatternId],
    ) -> Checked<Rule> {
        let evidence = evidence.of(&self.terms.local_lists);
        let mut names = self.name_hidden(rule, &opened.existentials, existentials)?;
        self.require_count(rule, "evidence variables", evidence.len(), opened.evidence.len())?;
        for (&local, given) in evidence.iter().zip(opened.evidence) {
            let (given, bound) = (self.substitute(given, &mut names), self.bind_evidence(rule, local)?);
            self.require_equivalent(rule, given, bound)?;
        }
        for field in &mut opened.fields {
            *field = self.substitute(*field, &mut names);
        }
        if opened.open_ended && fields.len() > opened.fields.len() {
            opened.fields.resize(fields.len(), Ty::UNKNOWN);
        }
        self.patterns(rule, fields, &opened.fields)
    }

    /// There are no equalities between kinds, so a match must not be able to learn one.
    fn can_be_matched(&mut self, constructor: Global) -> bool {
        match self.store.globals[constructor].definition {
            Definition::SingletonConstructor { .. } => true,
            // The kinds of a data instance are patterns: its constructors open only a type that has them already.
            Definition::Constructor { data } if self.store.globals[data].details().is_open => true,
            Definition::Constructor { .. } => {
                let result = self.refueled().shape(constructor).result;
                let mut kinds = self.store.spine(result).1;
                kinds.retain(|argument| matches!(*argument, Argument::Kind(kind) if kind != Ty::KHOLE));
                kinds.sort_unstable_by_key(|kind| kind.value());
                self.is_wild(result)
                    || kinds.windows(2).all(|pair| pair[0] != pair[1])
                        && kinds.iter().all(|kind| matches!(self.node(kind.value()), Node::Var(_)))
            }
            _ => false,
        }
    }

    /// Binds a pattern's names for hidden types, whose kinds may claim no more than is known.
    fn name_hidden(&mut self, rule: Rule, hidden: &[Var], names: Types) -> Checked<Substitution> {
        let names = self.store.bound_vars(names);
        self.require_count(rule, "type variables", names.len(), hidden.len())?;
        let mut substitution = Substitution::default();
        for (&var, name) in hidden.iter().zip(names) {
            self.bind_var(rule, name)?;
            let witness = self.rename(var, &mut substitution);
            let (found, claimed) = (self.store.vars[witness].kind, self.store.vars[name].kind);
            let (witness, name) = (self.store.var(witness), self.store.var(name));
            match (found, claimed) {
                (Ty::SORT, _) | (_, Ty::SORT) => self.require_equivalent(rule, found, claimed)?,
                _ => self.subkind(witness, self.store.base(found), claimed)?,
            }
            substitution.insert(var, name);
        }
        Ok(substitution)
    }
}
