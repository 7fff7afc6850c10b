//! The table against the kernel.

use super::{Entity, Place, declare, standard};
use crate::core::print::{Printer, Style};
use crate::core::{Adoptions, Global, Identity, Namespace, Origin, Program, Store};
use crate::kernel;
use crate::source::Names;

/// `LACUNA_WHOLE_TABLE=1` takes every entity, where the default is a sample and all that it mentions.
#[test]
fn the_kernel_accepts_the_table() {
    let step = if std::env::var_os("LACUNA_WHOLE_TABLE").is_some() { 1 } else { 41 };
    let (mut store, mut done) = (Store::new(Names::default()), Adoptions::default());
    (store.is_first_order, store.may_diverge) = (true, true);
    for entity in Entity::all().step_by(step).filter(|entity| entity.foreign().is_some()) {
        declare::declare(&mut done, &mut store, entity.0);
    }
    // The constructors of a built-in type are hidden from it.
    let is_checked = |&global: &_| {
        let is_tabled = |global: Global| matches!(store.globals[global].origin, Origin::Imported(_));
        is_tabled(global) && store.owner(global).is_none_or(is_tabled)
    };
    let mut declarations: Vec<_> = store.globals.since(0).filter(is_checked).collect();
    // As in a module, a class or a type comes before its members, though here a member may be asked for first.
    declarations.sort_by_key(|&global| store.globals[global].definition.members().is_empty());
    assert!(declarations.len() > 2000);
    let mut program = Program { declarations, ..Program::of(store) };
    let mut faults = Vec::new();
    while let Err(fault) = kernel::verify(&mut program) {
        let (store, before) = (&program.store, program.declarations.len());
        program
            .declarations
            .retain(|&it| fault.declaration.as_deref() != Some(store.text(store.globals[it].name)));
        faults.push(fault.to_string());
        if faults.len() == 40 || program.declarations.len() == before {
            break;
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn what_syntax_stands_for_has_its_everyday_type() {
    let (mut store, mut done) = (Store::new(Names::default()), Adoptions::default());
    let mut type_of = |name: &str| {
        let global = declare::declare(&mut done, &mut store, standard(Namespace::Term, name).unwrap().0);
        let ty =
            Printer::new(&store, Style { haskell: true }).ty(store.globals[global].classifier).to_string();
        format!("{name} :: {ty}\n")
    };
    let names =
        "$ seq coerce error >>= fail mfix negate fromInteger fromString toList fromLabel enumFromTo Just";
    expect_test::expect![[r#"
        $ :: forall a b. (a -> b) -> a -> b
        seq :: forall a b. a -> b -> b
        coerce :: forall a b. Coercible a b => a -> b
        error :: forall (r :: RuntimeRep) a. HasCallStack => [Char] -> a
        >>= :: forall (m :: Type -> Type). Monad m => forall a b. m a -> (a -> m b) -> m b
        fail :: forall (m :: Type -> Type). MonadFail m => forall a. String -> m a
        mfix :: forall (m :: Type -> Type). MonadFix m => forall a. (a -> m a) -> m a
        negate :: forall a. Num a => a -> a
        fromInteger :: forall a. Num a => Integer -> a
        fromString :: forall a. IsString a => String -> a
        toList :: forall l. IsList l => l -> [Item l]
        fromLabel :: forall (x :: Symbol) a. IsLabel x a => a
        enumFromTo :: forall a. Enum a => a -> a -> [a]
        Just :: forall a. a -> Maybe a
    "#]]
    .assert_eq(&names.split(' ').map(&mut type_of).collect::<String>());
}

#[test]
fn instances_are_found_by_their_head() {
    let [show, maybe] = ["Show", "Maybe"].map(|name| standard(Namespace::Type, name).unwrap());
    let (mut store, mut done) = (Store::new(Names::default()), Adoptions::default());
    let mut found = |head| -> Vec<String> {
        let instances =
            show.instances(Some(head)).map(|(it, _)| declare::declare(&mut done, &mut store, it.0));
        let instances: Vec<Global> = instances.collect();
        let mut printer = Printer::new(&store, Style { haskell: true });
        instances.into_iter().map(|it| printer.ty(store.globals[it].classifier).to_string()).collect()
    };
    expect_test::expect![[r#"
        [
            [
                "forall a. Show a => Show (Maybe a)",
            ],
            [
                "forall a. Show a => Show [a]",
            ],
        ]
    "#]]
    .assert_debug_eq(&[found(Some(maybe)), found(Entity::of(Identity::BuiltIn(Global::LIST)))]);
    let functions = show.instances(Some(Entity::of(Identity::BuiltIn(Global::ARROW))));
    assert!(matches!(functions.map(|(_, place)| place).collect::<Vec<_>>()[..], [Place::Orphan(_)]));
}
