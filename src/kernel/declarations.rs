//! Well-formed declarations, and the order in which a program's are checked.

use super::trace::Judgement;
use super::{Checked, Kernel, Rule};
use crate::core::{
    Constructors, Context, Definition, Families, Flaw, Global, GlobalInfo, Kind, Lift, Node, Origin,
    Quantifier, Reduce, TermId, Ty, Types, circular_superclass, endless_families, roles_to_raise,
};
use crate::source::Name;

impl Kernel<'_> {
    /// Declarations refer to each other in any order, and each may assume the classifiers of all.
    pub(super) fn program(&mut self, declarations: &[Global]) -> Checked {
        self.acyclic(declarations)?;
        self.declarations(declarations)?;
        if !self.store.may_diverge {
            self.current = endless_families(self, declarations).first().copied();
            self.require(
                self.current.is_none(),
                Rule::DFamily,
                "it may never end, yet arithmetic takes it that all do",
                &[],
            )?;
        }
        for global in self.store.globals.since(0) {
            let info = &self.store.globals[global];
            if info.origin == Origin::Local
                && matches!(info.definition, Definition::SingletonConstructor { .. })
            {
                self.declaration(global)?;
            }
        }
        self.current = None;
        self.delta()
    }

    pub(super) fn declaration(&mut self, global: Global) -> Checked {
        self.current = Some(global);
        self.require(!self.is_interrupted(), Rule::DDef, "its check was interrupted", &[])?;
        self.derive(|kernel| Ok((kernel.declaration_rule(global)?, ())), |()| Judgement::Declaration(global))
    }

    #[inline]
    pub(super) fn list_members(&mut self, owner: Global) {
        let members = self.store.globals[owner].definition.members();
        members.iter().for_each(|&member| self.listed.set(member, Some(owner)));
    }

    fn declaration_rule(&mut self, global: Global) -> Checked<Rule> {
        self.list_members(global);
        let GlobalInfo { classifier, ref definition, .. } = self.store.globals[global];
        Ok(match *definition {
            Definition::Alias(body) => {
                self.plain_kind(classifier)?;
                self.analyze(body, classifier)?;
                Rule::DAlias
            }
            Definition::Data { .. } => self.former(Rule::DData, global, Ty::STAR)?,
            Definition::Family { .. } => self.plain_kind(classifier).map(|()| Rule::DFamily)?,
            Definition::Struct { parameters, fields, constructor } => {
                self.former(Rule::DStruct, global, Ty::STAR)?;
                let mark = self.scope.mark();
                let head = self.header(Rule::DStruct, global, parameters, Ty::STAR)?;
                self.members(Rule::DStruct, fields)?;
                self.scope.leave(mark);
                let body = self.store.arrow(fields, head);
                self.derived(Rule::DStruct, constructor, parameters, body)?;
                Rule::DStruct
            }
            Definition::Class { parameters, superclasses, signatures, ref methods } => {
                let methods = methods.clone();
                self.class(global, parameters, superclasses, signatures, &methods)?
            }

            Definition::Constructor { data } => self.constructor(global, data)?,
            Definition::SingletonConstructor { plain } => {
                let promoted = self.intern(Node::Promoted(plain));
                self.synthesize(promoted)?;
                let derived = self.refueled().singleton_constructor_type(plain).ok();
                let derived = self.part(Rule::DSingleton, derived, "{} has no singleton", promoted)?;
                self.require_equivalent(Rule::DSingleton, classifier, derived)?;
                Rule::DSingleton
            }
            Definition::Method { class } => {
                self.require(
                    self.listed.get(global) == Some(class),
                    Rule::DMethod,
                    "its class does not list it",
                    &[],
                )?;
                self.analyze(classifier, Ty::STAR).map(|()| Rule::DMethod)?
            }
            Definition::Assumed | Definition::Signed => self.declared_type(global).map(|()| Rule::DVal)?,
            Definition::Term(term) => {
                self.declared_type(global)?;
                self.check(Rule::DDef, term, classifier)?;
                Rule::DDef
            }
            Definition::Instance(dictionary) => {
                if self.synthesize(classifier)? != Ty::CONSTRAINT {
                    let shape = self.refueled().shape_of(classifier);
                    let is_unknown = shape.fields.is_empty() && self.is_wild(shape.result);
                    self.require(is_unknown, Rule::DInstance, "{} is not a constraint", &[classifier])?;
                }
                dictionary.map(|term| self.instance_dictionary(global, term)).transpose()?;
                Rule::DInstance
            }

            Definition::Axiom => self.stated_equality(Rule::DAxiom, classifier).map(|()| Rule::DAxiom)?,
            Definition::Equation { family } => {
                let rule = Rule::DEquation;
                self.stated_equality(rule, classifier)?;
                let is_open = matches!(
                    self.store.globals[family].definition,
                    Definition::Family { equations: None, .. }
                );
                let is_own =
                    if is_open { self.store.is_first_order } else { self.listed.get(global) == Some(family) };
                self.require(is_own, rule, "its family does not list it", &[])?;
                match self.refueled().flaw(family, global) {
                    None => rule,
                    Some(Flaw::Head(left)) => return self.reject(rule, "{} is not of its family", &[left]),
                    Some(Flaw::Arity(_)) => {
                        return self.reject(rule, "it has another number of arguments than its family", &[]);
                    }
                    Some(Flaw::Pattern(ty) | Flaw::OutOfFuel(ty)) => {
                        return self.reject(rule, "{} is no pattern", &[ty]);
                    }
                    Some(Flaw::Undetermined(var)) => {
                        let var = self.store.var(var);
                        return self.reject(rule, "its patterns do not decide {}", &[var]);
                    }
                }
            }
        })
    }

    /// The type of a definition. No text can name that of a query, so it may be a vector.
    fn declared_type(&mut self, global: Global) -> Checked {
        match self.store.globals[global] {
            GlobalInfo { name: Name::QUERY, classifier, .. } => self.passed_type(classifier),
            GlobalInfo { classifier, .. } => self.analyze(classifier, Ty::STAR),
        }
    }

    /// The body of D_INSTANCE.
    pub(super) fn instance_dictionary(&mut self, instance: Global, dictionary: TermId) -> Checked {
        let (rule, terms) = (Rule::DInstance, self.terms);
        self.check(rule, dictionary, self.store.globals[instance].classifier)?;
        match circular_superclass(self.refueled(), terms, instance, dictionary) {
            Some(source) => {
                self.reject(rule, "it takes an equality from {}, which may lead back to it", &[source])
            }
            None => Ok(()),
        }
    }

    /// The kind of a data type or class must end in `result`.
    fn former(&mut self, rule: Rule, global: Global, result: Kind) -> Checked<Rule> {
        let kind = self.store.globals[global].classifier;
        self.plain_kind(kind)?;
        let (_, end) = self.store.arity_and_result(kind);
        self.require(end == result || end == Ty::KHOLE, rule, "{} does not end in {}", &[kind, result])?;
        if result == Ty::STAR {
            let roles_hold = roles_to_raise(self.refueled(), global).is_empty();
            self.require(roles_hold, rule, "a role is more lenient than its constructors allow", &[])?;
        }
        Ok(rule)
    }

    /// Binds the parameters of a struct or class, and gives it applied to them.
    fn header(&mut self, rule: Rule, global: Global, parameters: Types, result: Kind) -> Checked<Ty> {
        let vars = self.store.bound_vars(parameters);
        vars.iter().try_for_each(|&var| self.bind_var(rule, var))?;
        let head = self.store.con(global);
        let head = self.store.apply_to_vars(head, &vars);
        self.analyze(head, result).map(|()| head)
    }

    /// The types in the record of a struct's fields or a class's methods.
    fn members(&mut self, rule: Rule, record: Ty) -> Checked<Types> {
        self.analyze(record, Ty::STAR)?;
        match self.node(record) {
            Node::Record(_, types) => Ok(types),
            _ => self.reject(rule, "{} is not a record", &[record]),
        }
    }

    /// A member must have the type `forall parameters. body`.
    fn derived(&mut self, rule: Rule, member: Global, parameters: Types, body: Ty) -> Checked {
        let expected = self.store.bind_each(Quantifier::Forall, &self.store.bound_vars(parameters), body);
        self.require_equivalent(rule, self.store.globals[member].classifier, expected)
    }

    /// D_CLASS
    fn class(
        &mut self,
        class: Global,
        parameters: Types,
        superclasses: Types,
        signatures: Ty,
        methods: &[Global],
    ) -> Checked<Rule> {
        let rule = self.former(Rule::DClass, class, Ty::CONSTRAINT)?;
        let mark = self.scope.mark();
        let head = self.header(rule, class, parameters, Ty::CONSTRAINT)?;
        self.store.copy(superclasses).into_iter().try_for_each(|ty| self.evidence_type(rule, ty))?;
        let signatures = self.members(rule, signatures)?;
        self.scope.leave(mark);
        self.require_count(rule, "methods", methods.len(), self.store.items(signatures).len())?;
        for (&method, signature) in methods.iter().zip(self.store.copy(signatures)) {
            let body = self.intern(Node::Constrained(head, signature));
            self.derived(rule, method, parameters, body)?;
        }
        Ok(rule)
    }

    /// D_CON
    fn constructor(&mut self, constructor: Global, data: Global) -> Checked<Rule> {
        let (rule, ty) = (Rule::DConstructor, self.store.globals[constructor].classifier);
        let owner = &self.store.globals[data];
        let of_family =
            self.store.is_first_order && (owner.definition.is_family() || owner.details().is_open);
        let is_alone = of_family || owner.definition.members().len() == 1;
        self.require(
            of_family || self.listed.get(constructor) == Some(data),
            rule,
            "its data type does not list it",
            &[],
        )?;
        self.analyze(ty, Ty::STAR)?;
        let shape = self.refueled().shape_of(ty);
        let builds_data = self.is_wild(shape.result) || self.store.has_head(shape.result, data);
        self.require(builds_data, rule, "its result {} is not its data type", &[shape.result])?;
        if self.store.globals[constructor].details().is_newtype && !self.is_wild(shape.result) {
            let only_wraps = is_alone && shape.fields.len() == 1 && shape.context.is_empty();
            self.require(only_wraps, rule, "a newtype has more than one field to it", &[])?;
        }
        for field in shape.fields {
            let is_vector = matches!(self.head_form(field), Node::Vector(_));
            self.require(!is_vector, rule, "the vector {} cannot be stored", &[field])?;
        }
        Ok(rule)
    }

    /// `forall a. s ~ t`, where a hole may stand for the equality.
    fn stated_equality(&mut self, rule: Rule, ty: Ty) -> Checked {
        self.analyze(ty, Ty::STAR)?;
        let shape = self.refueled().shape_of(ty);
        self.require(shape.context.len() + shape.fields.len() == 0, rule, "{} has premises", &[ty])?;
        if self.is_wild(shape.result) {
            return Ok(());
        }
        self.sides(rule, shape.result).map(drop)
    }
}
