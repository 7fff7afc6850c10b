//! What follows from a value's having a form: the types of its parts, and equalities.

use super::example::Form;
use super::is_plain;
use crate::core::{
    Argument, Constructors, Context, Global, Lift, Node, Origin, Reduce, Substitute, Substitution, Tuple, Ty,
    TyVec,
};

/// A part whose type cannot be seen has the unknown type. The first equality of an indexed constructor
/// is between `ty` and its result.
pub(super) fn open(cx: &mut impl Context, form: &Form, ty: Ty) -> Option<(TyVec, Vec<(Ty, Ty)>)> {
    let fields = match (form, cx.node(ty)) {
        (Form::Any | Form::Literal(_), _) => TyVec::new(),
        (&Form::Constructor(constructor), _) => {
            if is_plain(cx, constructor)
                && let Some(opened) = cx.open_constructor(constructor, ty)
            {
                return Some((opened.fields, Vec::new()));
            }
            return Some(instantiate(cx, cx.store().globals[constructor].classifier, ty));
        }
        (&Form::Singleton(plain), _) => {
            let constructor = cx.singleton_constructor_type(plain).ok()?;
            return Some(instantiate(cx, constructor, ty));
        }
        (&Form::SingletonInt(value), _) => {
            let literal = cx.intern(Node::Int(value));
            return Some((TyVec::new(), vec![(ty, cx.store_mut().singleton(Ty::INT, literal))]));
        }
        (&Form::Variant(label), Node::Variant(labels, types)) => {
            TyVec::from_elem(cx.store().field(labels, types, label).unwrap_or(Ty::UNKNOWN), 1)
        }
        (Form::Pack, Node::Bind(_, binders, body)) => {
            let mut fresh = Substitution::default();
            cx.rename_all(binders, &mut fresh);
            TyVec::from_elem(cx.substitute(body, &mut fresh), 1)
        }
        (Form::Variant(_) | Form::Pack, _) => TyVec::from_elem(Ty::UNKNOWN, 1),
        (Form::Record(labels), _) => {
            labels.iter().map(|&label| cx.projection(ty, label).unwrap_or(Ty::UNKNOWN)).collect()
        }
        (&Form::Vector(width), Node::Vector(items)) if cx.store().items(items).len() == width => {
            cx.store().copy(items)
        }
        (&(Form::Vector(width) | Form::Tuple(width)), _) => match cx.applied(ty) {
            Some((head, items))
                if cx.store().globals[head].origin == Origin::Tuple(Tuple::Type, width as u32) =>
            {
                items.iter().map(|item| item.value()).collect()
            }
            _ => TyVec::from_elem(Ty::UNKNOWN, width),
        },
    };
    Some((fields, Vec::new()))
}

fn instantiate(cx: &mut impl Context, constructor: Ty, ty: Ty) -> (TyVec, Vec<(Ty, Ty)>) {
    let (shape, mut fresh) = (cx.shape_of(constructor), Substitution::default());
    // No equality says what a kind is, so the constructor takes those of `ty`.
    for pair in cx.store().spine(shape.result).1.into_iter().zip(cx.store().spine(ty).1) {
        if let (Argument::Kind(own), Argument::Kind(kind)) = pair
            && let Node::Var(var) = cx.node(own)
        {
            fresh.insert(var, kind);
        }
    }
    for &var in &shape.vars {
        if fresh.get(var).is_none() {
            cx.rename(var, &mut fresh);
        }
    }
    let mut equations = vec![(ty, cx.substitute(shape.result, &mut fresh))];
    for &constraint in &shape.context {
        let constraint = cx.substitute(constraint, &mut fresh);
        equations.extend(equality_in(cx, constraint));
    }
    (shape.fields.iter().map(|&field| cx.substitute(field, &mut fresh)).collect(), equations)
}

/// The sides of a constraint that is an equality, in either spelling.
pub(super) fn equality_in(cx: &mut impl Context, constraint: Ty) -> Option<(Ty, Ty)> {
    match cx.applied(constraint)? {
        (Global::EQUAL | Global::EQUAL_CONSTRAINT, parts) if parts.len() == 3 => {
            Some((parts[1].value(), parts[2].value()))
        }
        _ => None,
    }
}
