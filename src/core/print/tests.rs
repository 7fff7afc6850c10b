//! What no source text reaches easily: clashing names and huge shared types.

use super::*;
use crate::source::Names;

fn variable(store: &mut Store, name: &str, kind: Kind) -> (Var, Ty) {
    let name = store.names.intern(name);
    let var = store.fresh_var(name, kind);
    (var, store.var(var))
}

#[test]
fn a_binder_gives_way_to_a_free_variable_of_its_name() {
    let mut store = Store::new(Names::default());
    let [(_, free), (var, bound), (_, other)] = [(); 3].map(|()| variable(&mut store, "a", Ty::STAR));
    let body = store.arrow(bound, free);
    let ty = store.bind_each(Quantifier::Forall, &[var], body);
    let mut printer = Printer::new(&store, Style::default());
    assert_eq!(printer.ty(ty), "forall a1. a1 -> a");
    assert_eq!([printer.ty(other), printer.ty(free)], ["a1", "a"]);
}

#[test]
fn a_kind_binder_shows_its_sort_only_in_a_type() {
    let mut store = Store::new(Names::default());
    let (k, kind) = variable(&mut store, "k", Ty::SORT);
    let (a, _) = variable(&mut store, "a", kind);
    let list = store.apply(Ty::LIST, kind);
    let body = store.arrow(list, Ty::STAR);
    let kind = store.bind_each(Quantifier::Forall, &[k], body);
    let ty = store.bind_each(Quantifier::Forall, &[k, a], Ty::INT);
    let mut printer = Printer::new(&store, Style::default());
    assert_eq!(printer.ty(kind), "forall k. List k -> Ty");
    assert_eq!(printer.ty(ty), "forall (k : Kind) (a : k). Int");
    assert_eq!(Printer::new(&store, Style { haskell: true }).ty(kind), "forall k. [k] -> Type");
}

#[test]
fn a_huge_shared_type_is_elided_with_its_brackets_closed() {
    let mut store = Store::new(Names::default());
    let ty = (0..100).fold(Ty::INT, |ty, _| store.tuple(&[ty, ty]));
    let text = Printer::new(&store, Style::default()).ty(ty);
    assert!(text.len() < 4000 && text.matches("...").count() == 1);
    assert_eq!(text.matches('(').count(), text.matches(')').count());
}
