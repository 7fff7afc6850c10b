//! What a cast between two types does to a value, worked out one level at a time as values ask for it.
//!
//! Types are erased, so a type variable or a stuck family is as little known as a hole. A value that gets
//! past one with the wrong shape is stopped where it is used.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::CastId;
use super::image::{Image, Types};
use super::layout::Form;
use super::value::Head;
use crate::core::{
    Constructors, Context, Definition, Global, Labels, Node, Origin, Quantifier, Reduce, Relate, Ty, TyVec,
};

/// How many pairs of types are looked at to show that a cast can never fail.
const SEARCHED_CASTS: usize = 64;

#[derive(Default)]
pub(super) struct Casts {
    all: Vec<Cast>,
    numbers: FxHashMap<(usize, Ty, Ty), CastId>,
}

struct Cast {
    module: usize,
    from: Ty,
    to: Ty,
    /// With whether a value of the first type can fail it at the top.
    plan: Option<(Rc<Plan>, bool)>,
    is_harmless: Option<bool>,
}

pub(super) enum Plan {
    Keep,
    Int,
    Float,
    Text,
    Symbol,
    /// With its integer, if that is known.
    Singleton(Option<i64>),
    Function {
        argument: CastId,
        result: CastId,
    },
    Pack(CastId),
    /// The layouts that the type has, each with the casts of its fields.
    Objects(FxHashMap<Head, Vec<CastId>>),
}

impl Casts {
    pub fn between(&mut self, module: usize, from: Ty, to: Ty) -> CastId {
        *self.numbers.entry((module, from, to)).or_insert_with(|| {
            self.all.push(Cast { module, from, to, plan: None, is_harmless: None });
            self.all.len() as CastId - 1
        })
    }

    /// The type that it casts to, and the module whose store has that.
    pub fn target(&self, cast: CastId) -> (usize, Ty) {
        (self.all[cast as usize].module, self.all[cast as usize].to)
    }
}

impl Image<'_> {
    /// Whether no part of any value can fail it, as in a cast from `List Int` to `?`.
    pub fn is_harmless(&mut self, cast: CastId) -> bool {
        if let Some(known) = self.casts.all[cast as usize].is_harmless {
            return known;
        }
        let (mut pending, mut seen, mut is_harmless) = (vec![cast], FxHashSet::default(), true);
        while is_harmless && let Some(next) = pending.pop() {
            if seen.insert(next) {
                let (plan, can_fail) = self.plan(next);
                is_harmless = !can_fail && seen.len() <= SEARCHED_CASTS;
                match &*plan {
                    &Plan::Function { argument, result } => pending.extend([argument, result]),
                    &Plan::Pack(inside) => pending.push(inside),
                    Plan::Objects(layouts) => pending.extend(layouts.values().flatten()),
                    _ => {}
                }
            }
        }
        *self.casts.all[cast as usize].is_harmless.insert(is_harmless)
    }

    pub fn plan(&mut self, cast: CastId) -> (Rc<Plan>, bool) {
        let Cast { module, from, to, ref plan, .. } = self.casts.all[cast as usize];
        if let Some(known) = plan {
            return known.clone();
        }
        let types = self.modules[module].types();
        let (plan, can_fail) = match (known_form(types, from), known_form(types, to)) {
            (None, None) => (Plan::Keep, false),
            (Some(from), Some(to)) if types.equivalent(from, to) => (Plan::Keep, false),
            (Some(from), Some(to)) if have_one_former(types, from, to) => {
                let plan = self.plan_for(cast, to, [Some(from), Some(to)]);
                let can_fail = matches!(plan, Plan::Singleton(Some(_)));
                (plan, can_fail)
            }
            (_, Some(to)) => (self.plan_for(cast, to, [None, Some(to)]), true),
            (Some(from), None) => (self.plan_for(cast, from, [Some(from), None]), false),
        };
        self.casts.all[cast as usize].plan.insert((Rc::new(plan), can_fail)).clone()
    }

    /// Each of the `sides` that is known has the same former as `model`.
    fn plan_for(&mut self, cast: CastId, model: Ty, sides: [Option<Ty>; 2]) -> Plan {
        let module = self.casts.all[cast as usize].module;
        let keep = self.casts.between(module, Ty::UNKNOWN, Ty::UNKNOWN);
        let parts = |image: &mut Self, of: &dyn Fn(&mut Types, Ty) -> Option<TyVec>| -> Vec<CastId> {
            let [from, to] = sides.map(|side| of(image.modules[module].types(), side?).map(Vec::from_iter));
            let at = |side: &Option<Vec<Ty>>, position| {
                side.iter().flat_map(|types| types.get(position)).copied().next().unwrap_or(Ty::UNKNOWN)
            };
            let count = from.iter().chain(&to).map(Vec::len).max().unwrap_or(0);
            (0..count).map(|it| image.casts.between(module, at(&from, it), at(&to, it))).collect()
        };
        let arguments =
            |types: &mut Types, ty| Some(types.applied(ty)?.1.iter().map(|it| it.value()).collect());
        let only = |head, fields| Plan::Objects([(head, fields)].into_iter().collect());
        let types = self.modules[module].types();
        match (types.node(model), types.applied(model)) {
            (Node::Arrow(..) | Node::Constrained(..), _) => {
                let parts = parts(self, &|types, ty| Some(types.store().children(ty)));
                let Cast { from, to, .. } = self.casts.all[parts[0] as usize];
                Plan::Function { argument: self.casts.between(module, to, from), result: parts[1] }
            }
            (Node::Bind(..), _) => Plan::Pack(
                parts(self, &|types, ty| Some(types.store().children(ty).pop().into_iter().collect()))[0],
            ),
            (Node::Vector(_), _) => {
                let fields = parts(self, &|types, ty| Some(types.store().children(ty)));
                only(self.layouts.shared(Form::Vector, fields.len()), fields)
            }
            (node @ (Node::Record(labels, _) | Node::Variant(labels, _)), _) => {
                let fields = parts(self, &|types, ty| row(types, ty, labels));
                let names = self.store(module).label_names(labels).to_vec();
                let store = self.modules[module].store();
                let labels: Vec<_> = names.iter().map(|&name| self.layouts.label(store.text(name))).collect();
                if let Node::Record(..) = node {
                    let (head, order) = self.layouts.record(&labels);
                    return only(head, order.into_iter().map(|position| fields[position]).collect());
                }
                let variant = |(label, field)| (self.layouts.shared(Form::Variant(label), 1), vec![field]);
                Plan::Objects(labels.into_iter().zip(fields).map(variant).collect())
            }
            (_, Some((Global::INT, _))) => Plan::Int,
            (_, Some((Global::FLOAT, _))) => Plan::Float,
            (_, Some((Global::TEXT, _))) => Plan::Text,
            (_, Some((Global::SYMBOL, _))) => Plan::Symbol,
            (_, Some((Global::EQUAL, _))) => only(Head::PROOF, Vec::new()),
            (_, Some((Global::SINGLETON, arguments))) => {
                match arguments.last().map(|it| types.view(it.value())) {
                    Some(Node::Int(index)) => Plan::Singleton(Some(index)),
                    _ => Plan::Singleton(None),
                }
            }
            (_, Some((data @ (Global::SET | Global::MAP), _))) => {
                let heads = if data == Global::SET {
                    [Head::EMPTY_SET, Head::SET]
                } else {
                    [Head::EMPTY_MAP, Head::MAP]
                };
                let fields = [vec![keep, cast, cast], parts(self, &arguments)].concat();
                Plan::Objects(heads.into_iter().zip([Vec::new(), fields]).collect())
            }
            (_, Some((data, _))) if matches!(types.store().globals[data].origin, Origin::Tuple(..)) => {
                let fields = parts(self, &arguments);
                only(self.layouts.shared(Form::Tuple, fields.len()), fields)
            }
            (_, Some((data, _))) => {
                let mut layouts = FxHashMap::default();
                for member in types.store().globals[data].definition.members().to_vec() {
                    let types = self.modules[module].types();
                    if sides[1].is_none_or(|to| can_build(types, member, to))
                        && let Some(constructor) = self.constructor((module, member))
                    {
                        let mut fields = vec![keep; constructor.evidence];
                        fields.extend(parts(self, &|types, ty| {
                            Some(types.open_constructor(member, ty)?.fields)
                        }));
                        fields.resize(constructor.size, keep);
                        layouts.insert(constructor.head, fields);
                    }
                }
                Plan::Objects(layouts)
            }
            _ => Plan::Keep,
        }
    }
}

/// The type under its `forall`s, if that tells the shape of its values.
pub(super) fn known_form(types: &mut Types, ty: Ty) -> Option<Ty> {
    let mut reduced = types.whnf(ty);
    while let Node::Bind(Quantifier::Forall, _, body) = types.node(reduced)
        && types.memo().burn()
    {
        reduced = types.whnf(body);
    }
    let store = types.store();
    let is_known = match store.head(reduced) {
        Node::Con(data) => {
            matches!(store.globals[data].definition, Definition::Data { .. } | Definition::Struct { .. })
        }
        Node::Arrow(..) | Node::Constrained(..) | Node::Bind(Quantifier::Exists, ..) => true,
        node => matches!(node, Node::Vector(_) | Node::Record(..) | Node::Variant(..)),
    };
    is_known.then_some(reduced)
}

fn have_one_former(types: &mut Types, left: Ty, right: Ty) -> bool {
    let store = types.store();
    match (store.head(left), store.head(right)) {
        (Node::Arrow(..), Node::Arrow(..)) | (Node::Constrained(..), Node::Constrained(..)) => true,
        (Node::Bind(..), Node::Bind(..)) => true,
        (Node::Vector(lefts), Node::Vector(rights)) => store.items(lefts).len() == store.items(rights).len(),
        (Node::Record(labels, _), Node::Record(..)) | (Node::Variant(labels, _), Node::Variant(..)) => {
            row(types, right, labels).is_some()
        }
        // The arguments of a type with indices say which constructors it has.
        (Node::Con(data), Node::Con(other)) if data == other => {
            let members = store.globals[data].definition.members().to_vec();
            members
                .into_iter()
                .all(|member| can_build(types, member, right) || !can_build(types, member, left))
        }
        _ => false,
    }
}

/// The types of a record or a variant, in the order of `labels`.
fn row(types: &mut Types, ty: Ty, labels: Labels) -> Option<TyVec> {
    match types.node(ty) {
        Node::Record(own, items) | Node::Variant(own, items) => types.store().align(labels, own, items),
        _ => None,
    }
}

/// Whether a constructor's indices may be those of `ty`, as those of `Nil` are not those of `Vec a (S n)`.
fn can_build(types: &mut Types, constructor: Global, ty: Ty) -> bool {
    let evidence = types.open_constructor(constructor, ty).map(|opened| opened.evidence).unwrap_or_default();
    evidence.into_iter().all(|given| {
        let Some((_, left, right)) = types.as_equality(given) else { return true };
        let [left, right] = [left, right].map(|side| {
            let reduced = types.whnf(side);
            let head = types.store().head(reduced);
            let is_rigid = matches!(head, Node::Con(_) | Node::Promoted(_) | Node::Int(_));
            (is_rigid && types.store().is_rigid(reduced)).then_some(head)
        });
        left.zip(right).is_none_or(|(left, right)| left == right)
    })
}
