//! GHC's families on type-level literals, which have no equations.
//!
//! The calculus has no rule for them, so the evidence is a cast through the unknown type.

use std::cmp::Ordering;

use super::Solver;
use crate::core::{Coercion, CoercionId, Context, Global, Node, Origin, Reduce, Ty};

impl Solver<'_> {
    /// The value of such a family at two literals, unless that is undefined or past 128 bits.
    pub(super) fn by_literals(&mut self, application: Ty) -> Option<(Ty, CoercionId)> {
        let (family, _) = self.applied(application).filter(|_| self.store.is_first_order)?;
        let Origin::Imported(home) = self.store.globals[family].origin else { return None };
        self.store.text(home).starts_with("GHC.Type").then_some(())?;
        let [left, right] = self.type_arguments(application)[..] else { return None };
        let (Node::Literal(left, kind), Node::Literal(right, _)) = (self.view(left), self.view(right)) else {
            return None;
        };
        let [operation, left, right] =
            [self.store.globals[family].name, left, right].map(|it| self.store.text(it).to_owned());
        // An escape would have to be decoded first.
        (!left.contains('\\') && !right.contains('\\')).then_some(())?;
        let numbers = left.parse::<u128>().ok().zip(right.parse::<u128>().ok());
        let value = match (operation.as_str(), numbers) {
            ("AppendSymbol", _) => self.literal(&(left + &right), kind),
            ("CmpSymbol", _) => self.ordering(application, left.cmp(&right))?,
            ("CmpNat", Some((m, n))) => self.ordering(application, m.cmp(&n))?,
            ("<=?", Some((m, n))) => [Ty::FALSE, Ty::TRUE][usize::from(m <= n)],
            (operation, Some((m, n))) => {
                self.literal(&computed(operation, m, n)?.to_string(), Global::NATURAL)
            }
            _ => return None,
        };
        let unknown = self.add_coercion(Coercion::Refl(Ty::UNKNOWN));
        Some((value, self.add_coercion(Coercion::Cast(unknown, application, value))))
    }

    fn literal(&mut self, text: &str, kind: Global) -> Ty {
        let text = self.store.names.intern(text);
        self.intern(Node::Literal(text, kind))
    }

    /// `LT`, `EQ` or `GT`, from the data type that is the kind of `comparison`.
    fn ordering(&mut self, comparison: Ty, order: Ordering) -> Option<Ty> {
        let kind = self.kind_of(comparison);
        let (data, _) = self.applied(kind)?;
        let constructor = *self.store.globals[data].definition.members().get((order as i8 + 1) as usize)?;
        Some(self.intern(Node::Promoted(constructor)))
    }
}

fn computed(operation: &str, m: u128, n: u128) -> Option<u128> {
    match operation {
        "+" => m.checked_add(n),
        "-" => m.checked_sub(n),
        "*" => m.checked_mul(n),
        "^" => m.checked_pow(n.try_into().ok()?),
        "Div" => m.checked_div(n),
        "Mod" => m.checked_rem(n),
        _ => None,
    }
}
