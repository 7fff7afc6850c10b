//! The entities of GHC's libraries that the calculus has built in.

use super::Entity;
use crate::core::{Global, Identity, Namespace, Tuple};

const TYPES: [(&str, &str, Global); 20] = [
    ("GHC.Prim", "->", Global::ARROW),
    ("GHC.Prim", "~#", Global::EQUAL),
    ("GHC.Types", "~", Global::EQUAL_CONSTRAINT),
    ("GHC.Types", "Type", Global::STAR),
    ("GHC.Types", "Constraint", Global::CONSTRAINT),
    ("GHC.Num.Natural", "Natural", Global::NATURAL),
    // Since GHC 9.2 it is a synonym.
    ("GHC.Types", "Nat", Global::NATURAL),
    ("GHC.Types", "Symbol", Global::SYMBOL),
    ("GHC.Types", "Char", Global::CHAR),
    ("GHC.Types", "Bool", Global::BOOL),
    ("GHC.Types", "[]", Global::LIST),
    ("GHC.Num.Integer", "Integer", Global::INTEGER),
    ("GHC.Real", "Ratio", Global::RATIO),
    ("GHC.Types", "Coercible", Global::COERCIBLE),
    ("Data.Typeable.Internal", "Typeable", Global::TYPEABLE),
    ("GHC.TypeNats", "KnownNat", Global::KNOWN_NAT),
    ("GHC.TypeLits", "KnownSymbol", Global::KNOWN_SYMBOL),
    ("GHC.TypeLits", "KnownChar", Global::KNOWN_CHAR),
    ("GHC.Records", "HasField", Global::HAS_FIELD),
    ("GHC.Stack.Types", "HasCallStack", Global::HAS_CALL_STACK),
];

const TERMS: [(&str, &str, Global); 5] = [
    ("GHC.Types", "True", Global::TRUE),
    ("GHC.Types", "False", Global::FALSE),
    ("GHC.Types", "[]", Global::NIL),
    ("GHC.Types", ":", Global::CONS),
    ("GHC.Records", "getField", Global::GET_FIELD),
];

const TUPLES: [(&str, Namespace, Tuple); 3] = [
    ("GHC.Tuple", Namespace::Type, Tuple::Type),
    ("GHC.Tuple", Namespace::Term, Tuple::Constructor),
    ("GHC.Classes", Namespace::Type, Tuple::Constraint),
];

fn named() -> impl Iterator<Item = (&'static str, Namespace, &'static str, Global)> {
    let within = |namespace| move |&(module, name, global): &(_, _, _)| (module, namespace, name, global);
    TYPES.iter().map(within(Namespace::Type)).chain(TERMS.iter().map(within(Namespace::Term)))
}

impl Entity {
    pub fn identity(self) -> Identity<'static> {
        let (home, namespace, name) = (self.home(), self.namespace(), self.name());
        let built_in = || {
            if let Some((.., global)) = named().find(|it| (it.2, it.0, it.1) == (name, home, namespace)) {
                return Some(Identity::BuiltIn(global));
            }
            let (.., tuple) = TUPLES.into_iter().find(|it| (it.0, it.1) == (home, namespace))?;
            Some(Identity::Tuple(tuple, if name == "()" { 0 } else { name.len() as u32 - 1 }))
        };
        match self.parts().1 {
            b'B' => built_in().expect("the table marks only what is built in"),
            b'E' => Identity::Declared { home, namespace: Namespace::Axiom, name },
            _ => Identity::Declared { home, namespace, name },
        }
    }

    /// The entity that a store's declaration was made from, if it was.
    pub fn of(identity: Identity<'_>) -> Option<Entity> {
        match identity {
            Identity::Local => None,
            Identity::Declared { home, namespace, name } => Entity::find(home, namespace, name),
            Identity::BuiltIn(global) => {
                let (module, namespace, name, _) = named().find(|it| it.3 == global)?;
                Entity::find(module, namespace, name)
            }
            Identity::Tuple(tuple, width) => {
                let (module, namespace, _) = TUPLES.into_iter().find(|it| it.2 == tuple)?;
                Entity::find(
                    module,
                    namespace,
                    &format!("({})", ",".repeat(width.saturating_sub(1) as usize)),
                )
            }
        }
    }
}
