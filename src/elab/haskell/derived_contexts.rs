//! What a derived instance needs, and the context that is inferred from that (Report chapter 11).
//!
//! `data Rose a = Rose a [Rose a] deriving Eq` needs `Eq a` and `Eq [Rose a]`. With its own context still
//! empty, those come down to `Eq a`. With that as its context they still do, so it is the answer.

use crate::elab::*;
use crate::syntax::ast::Strategy;

/// Contexts only grow, and one that has not settled after so many rounds is reported as unmet.
const ROUNDS: usize = 20;

/// The classes whose instances ask the same class of each field.
const BY_FIELDS: [&str; 8] = ["Eq", "Ord", "Show", "Read", "Ix", "Bounded", "Data", "Lift"];
/// Those that ask it of what is applied to the last parameter.
const BY_FUNCTORS: [&str; 3] = ["Functor", "Foldable", "Traversable"];
const BY_NOTHING: [&str; 4] = ["Enum", "Generic", "Generic1", "Typeable"];

pub(in crate::elab) struct Deriving {
    pub instance: Global,
    pub strategy: Option<Strategy>,
    /// Those of the data instance that it is for. Otherwise its data type lists them.
    pub constructors: Option<Vec<Global>>,
    /// It has a `via` type. In a clause, its context so far is what it needs of that.
    pub has_via: bool,
    /// Its context is written.
    pub is_standalone: bool,
}

impl Elaborator<'_> {
    /// Puts the instances in force, each with its context, and reports what they lack.
    pub(in crate::elab) fn derive_instances(&mut self, all: &[Deriving]) {
        let needs: Vec<TyVec> =
            all.iter().map(|deriving| self.needs_of(deriving).unwrap_or_default()).collect();
        let mut inferred: Vec<(Global, &TyVec)> = Vec::new();
        for (deriving, needs) in all.iter().zip(&needs).filter(|(deriving, _)| !deriving.is_standalone) {
            // A hole in a `via` type has its entry in Δ, and so must stay in the core.
            if deriving.has_via && self.store.has_holes(self.store.globals[deriving.instance].classifier) {
                self.put_in_force(deriving.instance);
                continue;
            }
            self.set_context(deriving.instance, &[]);
            self.put_in_force(deriving.instance);
            inferred.extend((!self.free_vars(needs).is_empty()).then_some((deriving.instance, needs)));
        }
        for _ in 0..ROUNDS {
            self.begin_group();
            if inferred.iter().filter(|&&(instance, needs)| self.infer_context(instance, needs)).count() == 0
            {
                break;
            }
        }
        all.iter().zip(&needs).for_each(|(deriving, needs)| self.check_needs(deriving.instance, needs));
    }

    /// Says whether the context has changed.
    fn infer_context(&mut self, instance: Global, needs: &[Ty]) -> bool {
        let mut context = self.solver().residue(needs);
        context.retain(|constraint| self.can_be_inferred(*constraint));
        let mut old = self.shape_of(self.store.globals[instance].classifier).context;
        old.retain(|constraint| !self.store.has_holes(*constraint));
        let is_same = old.len() == context.len() && context.iter().all(|constraint| old.contains(constraint));
        if !is_same {
            self.set_context(instance, &context);
        }
        !is_same
    }

    /// A context may ask something of a variable, but `Show (a -> b)` is an error here and not at each use.
    fn can_be_inferred(&mut self, constraint: Ty) -> bool {
        let arguments = self.applied(constraint).map(|applied| applied.1).unwrap_or_default();
        let is_open = |argument: &Argument| {
            let reduced = self.whnf(argument.value());
            matches!(argument, Argument::Type(_))
                && (matches!(self.store.head(reduced), Node::Var(_)) || self.is_family_application(reduced))
        };
        arguments.iter().any(is_open)
            && !self.store.has_holes(constraint)
            && !self.store.has_metas(constraint)
    }

    /// What has a hole stays, since a hole in the type after `via` stands nowhere else in the core.
    fn set_context(&mut self, instance: Global, context: &[Ty]) {
        let shape = self.shape_of(self.store.globals[instance].classifier);
        let with_holes = shape.context.iter().filter(|&&constraint| self.store.has_holes(constraint));
        let context: TyVec = with_holes.chain(context).copied().collect();
        let ty = self.constrain(&context, shape.result);
        self.store.globals[instance].classifier = self.store.bind_each(Quantifier::Forall, &shape.vars, ty);
    }

    fn check_needs(&mut self, instance: Global, needs: &[Ty]) {
        let GlobalInfo { classifier, span, .. } = self.store.globals[instance];
        self.begin_group();
        self.scoped(|this| {
            this.shape_of(classifier).context.into_iter().for_each(|given| _ = this.assume(None, given));
            let unmet = needs
                .iter()
                .find_map(|&need| this.solver().dictionary(need, false).err().map(|unmet| (need, unmet)));
            unmet.map(|(need, unmet)| this.report_unmet(span, need, unmet));
        });
        self.end_group();
    }

    fn needs_of(&mut self, deriving: &Deriving) -> Option<TyVec> {
        self.memo().refuel(FUEL);
        let GlobalInfo { classifier, span, .. } = self.store.globals[deriving.instance];
        let shape = self.shape_of(classifier);
        let (head, (class, _)) = (shape.result, self.applied(shape.result)?);
        let (partial, subject) = self.split(head).map(|(partial, subject)| (partial, subject.value()))?;
        let (data, _) = self.applied(subject)?;
        let constructors = deriving
            .constructors
            .clone()
            .unwrap_or_else(|| self.store.globals[data].definition.members().to_vec());
        let mut needs = self.superclasses(head)?;
        let wrapped = if let [only] = constructors[..] { self.unwrapped(only, subject) } else { None };
        let stock = self.stock_name(class);
        let rules = self.options.terms;
        let strategy = match (deriving.strategy, stock) {
            (Some(strategy), _) => strategy,
            (None, Some("Enum")) if wrapped.is_some() && rules.derives_by_newtype => Strategy::Newtype,
            (None, Some(_)) => Strategy::Stock,
            (None, None) if rules.derives_any_class => Strategy::AnyClass,
            (None, None) if rules.derives_by_newtype => Strategy::Newtype,
            (None, None) => Strategy::Stock,
        };
        let refuse = |this: &mut Self, why| {
            this.report(span, Problem::Value(ValueProblem::NotDerivable { class, why }));
            None
        };
        match (strategy, stock, wrapped) {
            (Strategy::Newtype, ..) if deriving.has_via => {
                let via = shape
                    .context
                    .first()
                    .filter(|_| !deriving.is_standalone)
                    .and_then(|&via| self.split(via));
                needs.extend(via.map(|_| shape.context[0]));
                self.derive_equations(class, subject, via.map_or(Ty::UNKNOWN, |(_, via)| via.value()), span);
            }
            (Strategy::Newtype, _, Some(wrapped)) => {
                needs.push(self.store.apply(partial, wrapped));
                self.derive_equations(class, subject, wrapped, span);
            }
            (Strategy::Newtype, _, None)
                if constructors.iter().any(|&it| !self.store.globals[it].details().is_newtype) =>
            {
                return refuse(
                    self,
                    "only a newtype takes a class from its field; `DeriveAnyClass` gives an instance of defaults",
                );
            }
            (Strategy::AnyClass, ..) => {
                self.add_default_equations(deriving.instance);
                return None;
            }
            (Strategy::Newtype, _, None) => return None,
            (Strategy::Stock, None, _) => {
                return refuse(
                    self,
                    "switch on `GeneralizedNewtypeDeriving` for a newtype, or else `DeriveAnyClass`",
                );
            }
            (Strategy::Stock, Some("Enum"), _)
                if constructors.iter().any(|&it| !self.shape(it).fields.is_empty()) =>
            {
                return refuse(self, "an enumeration has only constructors without fields");
            }
            (Strategy::Stock, Some("Bounded" | "Ix"), _)
                if constructors.len() > 1
                    && constructors.iter().any(|&it| !self.shape(it).fields.is_empty()) =>
            {
                return refuse(self, "it takes an enumeration, or a type with one constructor");
            }
            (Strategy::Stock, Some(name), _) => {
                needs.extend(self.stock_needs(name, partial, subject, &constructors))
            }
        }
        Some(needs)
    }

    fn stock_name(&self, class: Global) -> Option<&'static str> {
        let GlobalInfo { name, origin, .. } = self.store.globals[class];
        let mut names = BY_FIELDS.into_iter().chain(BY_FUNCTORS).chain(BY_NOTHING);
        names.find(|&stock| self.store.text(name) == stock && origin != Origin::Local)
    }

    /// `class` lacks only its last argument.
    fn stock_needs(&mut self, name: &str, class: Ty, mut subject: Ty, constructors: &[Global]) -> TyVec {
        let last = BY_FUNCTORS.contains(&name).then(|| self.store.fresh_var(Name::ANONYMOUS, Ty::STAR));
        subject = self.store.apply_to_vars(subject, last.as_slice());
        let mut needs = TyVec::new();
        for &constructor in constructors.iter().filter(|_| !BY_NOTHING.contains(&name)) {
            let opened = self
                .open_constructor(constructor, subject)
                .filter(|it| it.existentials.is_empty() && it.evidence.is_empty());
            for field in opened.into_iter().flat_map(|opened| opened.fields) {
                match last {
                    Some(last) => self.functors_in(field, last, &mut needs),
                    // A field of an unlifted type, whose name ends in `#`, is compared and shown by built-in rules.
                    None if self.applied(field).is_some_and(|(data, _)| {
                        self.store.text(self.store.globals[data].name).ends_with('#')
                    }) => {}
                    None => needs.push(field),
                }
            }
        }
        if name == "Data" {
            let arguments: TyVec = self.store.spine(subject).1.into_iter().map(Argument::value).collect();
            if arguments.iter().all(|&argument| self.kind_of(argument) == Ty::STAR) {
                needs.extend(arguments);
            }
        }
        // An ill-kinded field has been reported, and its parts may be of any kind.
        let kind = if last.is_some() { self.store.arrow(Ty::STAR, Ty::STAR) } else { Ty::STAR };
        needs.retain(|argument| self.kind_of(*argument) == kind);
        needs.into_iter().map(|argument| self.store.apply(class, argument)).collect()
    }

    /// Adds each `f` that is applied, in `ty`, to something that mentions `last`.
    fn functors_in(&mut self, ty: Ty, last: Var, found: &mut TyVec) {
        let reduced = self.whnf(ty);
        if !self.memo().burn() || self.is_wild(reduced) || !self.free_vars(&[reduced]).contains(&last) {
            return;
        }
        deep(|| match (self.node(reduced), self.tuple_items(reduced)) {
            (_, Some(items)) => items.into_iter().for_each(|item| self.functors_in(item, last, found)),
            (Node::Apply(function, argument), _) if !self.free_vars(&[function]).contains(&last) => {
                found.push(function);
                self.functors_in(argument, last, found);
            }
            (Node::Arrow(_, result), _) => self.functors_in(result, last, found),
            _ => {}
        });
    }

    /// `F (N a) = F rep`, for each associated family of one parameter.
    fn derive_equations(&mut self, class: Global, subject: Ty, representation: Ty, span: Span) {
        for family in self.store.globals[class].details().associated.clone() {
            if let Definition::Family { arity: 1, .. } = self.store.globals[family].definition {
                self.add_equation(family, span, |this| {
                    let head = this.store.con(family);
                    let (head, kind) = this.instantiate_kinds(head, this.store.globals[family].classifier);
                    let (Node::Arrow(parameter, result), found) = (this.node(kind), this.kind_of(subject))
                    else {
                        return None;
                    };
                    this.unify_plainly(found, parameter).ok()?;
                    let [left, right] =
                        [subject, representation].map(|argument| this.store.apply(head, argument));
                    Some(this.store.equality(result, left, right))
                });
            }
        }
    }
}
