//! Whether an instance can be derived, and which constraints the code that GHC would write for it needs.

use super::Deriving;
use crate::core::{
    Argument, BuiltInClasses, Constructors, Context, Definition, FUEL, Global, GlobalInfo, Node, Origin,
    Quantifier, Reduce, Substitute, Substitution, Ty, TyVec, Var,
};
use crate::elab::Elaborator;
use crate::elab::report::{Problem, ValueProblem};
use crate::source::{Name, Span, deep};
use crate::syntax::ast::{self, Liberty, Strategy};

/// The classes whose instances ask the same class of each field.
const BY_FIELDS: [&str; 8] = ["Eq", "Ord", "Show", "Read", "Ix", "Bounded", "Data", "Lift"];
/// Those that ask it of what is applied to the last parameter.
const BY_FUNCTORS: [&str; 3] = ["Functor", "Foldable", "Traversable"];
const BY_NOTHING: [&str; 3] = ["Enum", "Generic", "Generic1"];

/// Why an instance cannot be derived.
type Refusal = &'static str;

impl<'a> Elaborator<'a> {
    pub(super) fn needs_of(&mut self, deriving: &Deriving<'a>) -> Option<TyVec> {
        self.memo().refuel(FUEL);
        let GlobalInfo { classifier, span, .. } = self.store.globals[deriving.instance];
        let shape = self.shape_of(classifier);
        let (head, (class, _)) = (shape.result, self.applied(shape.result)?);
        // Every type is `Typeable`, so deriving that does nothing.
        (class != Global::TYPEABLE).then_some(())?;
        let (partial, subject) = self.split(head).map(|(partial, subject)| (partial, subject.value()))?;
        let data = self.applied(subject).map(|(data, _)| data);
        let members = || data.map(|data| self.store.globals[data].definition.members().to_vec());
        let constructors = deriving.constructors.clone().or_else(members).unwrap_or_default();
        // The constructors of a data instance that is declared elsewhere are not known here.
        let is_seen = deriving.constructors.is_some()
            || data.is_some_and(|it| {
                self.store.globals[it].origin == Origin::Local && !self.store.globals[it].details().is_open
            });
        let mut needs = self.superclasses(head)?;
        let wrapped = if let [only] = constructors[..] { self.unwrapped(only, subject) } else { None };
        let stock = self.stock_name(class);
        let wraps_unknown = matches!(constructors[..], [only] if self.store.globals[only].details().is_newtype && !self.is_whole_and_own(only));
        let rules = self.options.terms;
        let strategy = match (deriving.strategy, stock) {
            (Some(strategy), _) => strategy,
            (None, Some("Enum" | "Functor" | "Foldable"))
                if wrapped.is_some() && rules.derives_by_newtype =>
            {
                Strategy::Newtype
            }
            (None, Some("Functor" | "Foldable")) if rules.derives_by_newtype && wraps_unknown => return None,
            (None, Some(_)) => Strategy::Stock,
            (None, None) if rules.derives_any_class => Strategy::AnyClass,
            (None, None) if rules.derives_by_newtype => Strategy::Newtype,
            (None, None) => Strategy::Stock,
        };
        let more = match (strategy, stock, wrapped) {
            (Strategy::Newtype, ..) if deriving.has_via => {
                let via = match deriving.standalone_via {
                    Some(written) => self.via_type(written, &shape.vars, subject),
                    None => shape.context.first().and_then(|&via| Some(self.split(via)?.1.value())),
                };
                self.derive_equations(class, subject, via.unwrap_or(Ty::UNKNOWN), span);
                Ok(via.map(|via| self.needs_by_coercion(partial, subject, via)).unwrap_or_default())
            }
            (Strategy::AnyClass, ..) => {
                self.require(Liberty::DeriveAnyClass, span, "an instance of defaults").then_some(())?;
                self.add_default_equations(deriving.instance);
                Ok(self.needs_of_defaults(class, head))
            }
            _ if self.store.has_holes(subject) && data.is_none() => return None,
            _ if data.is_none() => Err("an instance is derived only for a data type or a newtype"),
            (Strategy::Newtype, _, Some(wrapped)) => {
                self.derive_equations(class, subject, wrapped, span);
                Ok(self.needs_by_coercion(partial, subject, wrapped))
            }
            (Strategy::Newtype, _, None) => match constructors[..] {
                [only] if self.store.globals[only].details().is_newtype => {
                    (self.is_whole_and_own(only)
                        && !self.store.has_holes(subject)
                        && !deriving.is_standalone)
                        .then_some(())?;
                    Err("the field must end in the newtype's last parameter, and mention it nowhere else")
                }
                [] => return None,
                _ => Err(
                    "only a newtype takes a class from its field; `DeriveAnyClass` gives an instance of defaults",
                ),
            },
            (Strategy::Stock, None, _) => {
                Err("switch on `GeneralizedNewtypeDeriving` for a newtype, or else `DeriveAnyClass`")
            }
            (Strategy::Stock, Some(name), _) => {
                liberty_for(name)
                    .is_none_or(|it| self.require(it, span, "deriving this class"))
                    .then_some(())?;
                let is_exotic = deriving.constructors.is_none()
                    && !deriving.is_standalone
                    && constructors.iter().any(|&it| self.hides_or_refines(it));
                let has_fields = constructors.iter().any(|&it| !self.shape(it).fields.is_empty());
                match (name, constructors.len()) {
                    ("Enum" | "Bounded" | "Ix", 0) if is_seen => Err("it takes a type with constructors"),
                    ("Enum", _) if has_fields => Err("an enumeration has only constructors without fields"),
                    ("Bounded" | "Ix", 2..) if has_fields => {
                        Err("it takes an enumeration, or a type with one constructor")
                    }
                    _ if is_exotic && (BY_FIELDS.contains(&name) && name != "Lift" || name == "Generic") => {
                        Err(
                            "a constructor hides a type, or has a context or a result of its own; write `deriving instance`",
                        )
                    }
                    _ => self.stock_needs(name, partial, subject, &constructors),
                }
            }
        };
        let more =
            more.map_err(|why| self.report(span, Problem::Value(ValueProblem::NotDerivable { class, why })));
        needs.extend(more.ok()?);
        Some(needs)
    }

    /// The type after `via` in a standalone deriving, unless it has a variable that the head lacks or a part unknown.
    fn via_type(&mut self, written: &ast::Type<'a>, vars: &[Var], subject: Ty) -> Option<Ty> {
        self.begin_group();
        let (holes, kind) = (self.store.holes.len(), self.kind_of(subject));
        let ((via, own), _) = self.with_implicit_kinds(&[], |this| {
            vars.iter().for_each(|&var| this.bind_var(var));
            let own = this.bind_free_vars(&[written]);
            (this.check_type(written, kind), own)
        });
        let is_decided = own.is_empty() && !self.has_unsolved(via) && self.knowledge.generalized().is_empty();
        self.end_group();
        let via = self.zonk(via);
        self.disown_holes(holes);
        (is_decided && !self.store.has_holes(via)).then_some(via)
    }

    /// The class at the representation, and a coercion of each method from there.
    fn needs_by_coercion(&mut self, class: Ty, subject: Ty, representation: Ty) -> TyVec {
        let [ours, theirs] = [subject, representation].map(|argument| self.store.apply(class, argument));
        let [wanted, found] = [ours, theirs]
            .map(|it| self.methods(it).map(|record| self.store.children(record)).unwrap_or_default());
        let mut needs = TyVec::from_slice(&[theirs]);
        for (wanted, found) in wanted.into_iter().zip(found) {
            needs.extend(self.coercion_of_method(found, wanted));
        }
        needs
    }

    /// `forall b. context => Coercible s t`, from two types that have the same quantifiers.
    fn coercion_of_method(&mut self, found: Ty, wanted: Ty) -> Option<Ty> {
        let (found, wanted, mut renaming) =
            (self.shape_of(found), self.shape_of(wanted), Substitution::default());
        for (&from, &to) in found.vars.iter().zip(&wanted.vars) {
            renaming.insert(from, self.store.var(to));
        }
        let [from, to] = [&found, &wanted].map(|it| self.store.arrows(&it.fields, it.result));
        // The rules do not go under the contexts that a method of higher rank has inside.
        self.measure(&[to], false)
            .filter(|it| !it.has_quantifier && it.families.is_empty() && !self.store.has_holes(to))?;
        let (class, from) = (self.store.con(Global::COERCIBLE), self.substitute(from, &mut renaming));
        let body = self
            .store
            .apply_spine(class, &[Argument::Kind(Ty::STAR), Argument::Type(from), Argument::Type(to)]);
        let body = self.constrain(&wanted.context, body);
        Some(self.store.bind_each(Quantifier::Forall, &wanted.vars, body))
    }

    /// What the `default` signatures of a class ask of its parameters, apart from what only a family can tell.
    fn needs_of_defaults(&mut self, class: Global, head: Ty) -> TyVec {
        let mut needs = TyVec::new();
        for method in self.store.globals[class].definition.members().to_vec() {
            let Some(default) = self.store.globals[method].details().default.filter(|&it| it != method)
            else {
                continue;
            };
            let (shape, arguments) =
                (self.shape(default), self.applied(head).map(|it| it.1).unwrap_or_default());
            let parameters = &shape.vars[..arguments.len().min(shape.vars.len())];
            let mut substitution: Substitution =
                parameters.iter().copied().zip(arguments.iter().map(|it| it.value())).collect();
            for &constraint in shape.context.iter().skip(1) {
                let is_plain = self.measure(&[constraint], false).is_some_and(|it| it.families.is_empty());
                if is_plain && self.free_vars(&[constraint]).iter().all(|var| parameters.contains(var)) {
                    needs.push(self.substitute(constraint, &mut substitution));
                }
            }
        }
        needs
    }

    pub(super) fn asks_itself_of_fields(&self, class: Global) -> bool {
        self.stock_name(class).is_some_and(|name| BY_FIELDS.contains(&name))
    }

    fn stock_name(&self, class: Global) -> Option<&'static str> {
        let GlobalInfo { name, origin, .. } = self.store.globals[class];
        let mut names = BY_FIELDS.into_iter().chain(BY_FUNCTORS).chain(BY_NOTHING);
        names.find(|&stock| self.store.text(name) == stock && origin != Origin::Local)
    }

    /// `class` lacks only its last argument.
    fn stock_needs(
        &mut self,
        name: &str,
        class: Ty,
        mut subject: Ty,
        constructors: &[Global],
    ) -> Result<TyVec, Refusal> {
        let last = BY_FUNCTORS.contains(&name).then(|| self.store.fresh_var(Name::ANONYMOUS, Ty::STAR));
        let kind = if last.is_some() { self.store.arrow(Ty::STAR, Ty::STAR) } else { Ty::STAR };
        subject = self.store.apply_to_vars(subject, last.as_slice());
        let mut needs = TyVec::new();
        for &constructor in constructors.iter().filter(|_| !BY_NOTHING.contains(&name)) {
            let Some(opened) = self.open_constructor(constructor, subject) else { continue };
            let mut types = TyVec::new();
            for &field in &opened.fields {
                match last {
                    Some(last) => self.functors_in(field, (last, name == "Functor"), true, &mut types)?,
                    // A field of an unlifted type, whose name ends in `#`, is compared and shown by built-in rules.
                    None if self.applied(field).is_some_and(|(data, _)| {
                        self.store.text(self.store.globals[data].name).ends_with('#')
                    }) => {}
                    None => types.push(field),
                }
            }
            // An ill-kinded field has been reported, and its parts may be of any kind.
            types.retain(|ty| self.kind_of(*ty) == kind);
            let result = self.shape(constructor).result;
            let hides_kinds =
                self.fixes_a_kind(result) || self.store.has_holes(self.store.globals[constructor].classifier);
            let is_refined = !opened.existentials.is_empty() || !opened.evidence.is_empty();
            for ty in types.into_iter().filter(|_| !(is_refined && (hides_kinds || last.is_some()))) {
                let need = self.store.apply(class, ty);
                let need = self.constrain(&opened.evidence, need);
                needs.push(self.store.bind_each(Quantifier::Forall, &opened.existentials, need));
            }
        }
        let arguments: TyVec = self.store.spine(subject).1.into_iter().map(Argument::value).collect();
        if name == "Data" && arguments.iter().all(|&argument| self.kind_of(argument) == Ty::STAR) {
            needs.extend(arguments.into_iter().map(|argument| self.store.apply(class, argument)));
        }
        Ok(needs)
    }

    /// Adds each `f` that is applied, in `ty`, to something that mentions `last`. Only `Functor` can map over a function.
    fn functors_in(
        &mut self,
        ty: Ty,
        target: (Var, bool),
        is_covariant: bool,
        found: &mut TyVec,
    ) -> Result<(), Refusal> {
        let (reduced, (last, maps_functions)) = (self.whnf(ty), target);
        if !self.memo().burn() || self.is_wild(reduced) || !self.free_vars(&[reduced]).contains(&last) {
            return Ok(());
        }
        deep(|| match (self.node(reduced), self.tuple_items(reduced)) {
            (_, Some(items)) => {
                items.into_iter().try_for_each(|item| self.functors_in(item, target, is_covariant, found))
            }
            (Node::Var(_), _) if !is_covariant => {
                Err("its last parameter stands in the argument of a function")
            }
            (Node::Apply(function, _), _)
                if self.free_vars(&[function]).contains(&last) && !self.store.has_holes(function) =>
            {
                Err("its last parameter may stand only as the last argument of a type")
            }
            (Node::Apply(function, argument), _) => {
                found.push(function);
                self.functors_in(argument, target, is_covariant, found)
            }
            (Node::Arrow(..), _) if !maps_functions => Err("a function has no items to visit"),
            (Node::Arrow(parameter, result), _) => {
                self.functors_in(parameter, target, !is_covariant, found)?;
                self.functors_in(result, target, is_covariant, found)
            }
            _ => Ok(()),
        })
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

fn liberty_for(stock: &str) -> Option<Liberty> {
    Some(match stock {
        "Functor" => Liberty::DeriveFunctor,
        "Foldable" => Liberty::DeriveFoldable,
        "Traversable" => Liberty::DeriveTraversable,
        "Generic" | "Generic1" => Liberty::DeriveGeneric,
        "Data" => Liberty::DeriveDataTypeable,
        "Lift" => Liberty::DeriveLift,
        _ => return None,
    })
}
