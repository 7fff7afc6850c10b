//! The kernel can say no: a good core is damaged in one place, and the rule that it breaks is named.

use super::support::Source;
use crate::core::*;
use crate::kernel::{Rule, verify};

/// Checks `text`, damages its core, and expects the kernel to reject it by `rule`.
#[track_caller]
fn rejects(rule: Rule, text: &str, damage: impl FnOnce(&mut Program)) {
    let report = Source::from(format!("import Library\n{text}")).error_free("the good program").unwrap();
    let mut program = report.module.program.clone();
    assert_eq!(verify(&mut program), Ok(()));
    damage(&mut program);
    assert_eq!(verify(&mut program).map_err(|rejection| rejection.rule), Err(rule), "{text}");
}

fn terms(change: impl Fn(&Terms, Term) -> Option<Term>) -> impl FnOnce(&mut Program) {
    move |Program { terms, .. }| {
        for id in terms.terms.since(0) {
            terms.terms[id] = change(terms, terms.terms[id]).unwrap_or(terms.terms[id]);
        }
    }
}

fn coercions(change: impl Fn(&Terms, Coercion) -> Option<Coercion>) -> impl FnOnce(&mut Program) {
    move |Program { terms, .. }| {
        for id in terms.coercions.since(0) {
            terms.coercions[id] = change(terms, terms.coercions[id]).unwrap_or(terms.coercions[id]);
        }
    }
}

/// Changes each entry of Δ.
fn holes(change: impl Fn(&mut HoleInfo)) -> impl FnOnce(&mut Program) {
    move |program| program.store.holes.since(0).for_each(|hole| change(&mut program.store.holes[hole]))
}

pub fn global(program: &Program, name: &str) -> Global {
    let store = &program.store;
    store.globals.iter().find(|(_, info)| store.text(info.name) == name).expect("a declared name").0
}

/// Gives one declaration the classifier of another.
fn classify(name: &str, like: &str) -> impl FnOnce(&mut Program) {
    move |program| {
        let (target, model) = (global(program, name), global(program, like));
        program.store.globals[target].classifier = program.store.globals[model].classifier;
    }
}

/// Gives the alias `T` another body.
fn alias(body: impl FnOnce(&mut Store, Global) -> Ty) -> impl FnOnce(&mut Program) {
    move |program| {
        let own = global(program, "T");
        program.store.globals[own].definition = Definition::Alias(body(&mut program.store, own));
    }
}

#[test]
fn delta() {
    rejects(Rule::KcForget, "type T = List ?", |program| {
        let operator = program.store.arrow(Ty::STAR, Ty::STAR);
        holes(|hole| hole.classifier = operator)(program);
    });
    rejects(Rule::DDef, "def x : Int = ?", holes(|hole| hole.classifier = Ty::BOOL));
    rejects(Rule::THole, "def x : Int = ?", holes(|hole| hole.sort = HoleSort::Type));
    rejects(Rule::THole, "def x : Int = (| 1 |)", holes(|hole| hole.form = HoleForm::Empty));
    rejects(
        Rule::THole,
        "def x : forall a. a -> a = fun x -> ?",
        holes(|hole| hole.parameters = Types::EMPTY),
    );
    rejects(Rule::THole, "def x : Int = ?", |program| program.store.holes = Arena::default());
    rejects(Rule::KsEHole, "type T = List ?", |program| program.store.holes = Arena::default());
    rejects(Rule::DDelta, "type T = List ?", alias(|_, _| Ty::INT));
}

#[test]
fn kinds_and_types() {
    let text = "type T = Int";
    rejects(Rule::KcForget, text, alias(|_, _| Ty::LIST));
    rejects(Rule::KApp, text, alias(|store, _| store.apply(Ty::INT, Ty::INT)));
    rejects(Rule::KKinst, text, alias(|store, _| store.intern(Node::Instantiate(Ty::LIST, Ty::STAR))));
    rejects(Rule::KCon, text, alias(|_, _| Ty::STAR));
    rejects(Rule::KVar, text, alias(|store, _| store.intern(Node::Meta(Meta(0)))));
    rejects(Rule::KQual, text, alias(|store, _| store.intern(Node::Constrained(Ty::INT, Ty::INT))));
    rejects(Rule::KFun, text, alias(|store, _| store.arrow(Ty::LIST, Ty::INT)));
    rejects(Rule::KvLift, text, alias(|store, _| store.intern(Node::Cast(Ty::UNKNOWN, Ty::LIST))));
    rejects(Rule::DAlias, text, alias(|store, own| store.con(own)));
    let singleton = |store: &mut Store| store.intern(Node::Single(Ty::BOOL, Ty::STAR));
    rejects(
        Rule::KcSing,
        text,
        alias(|store, _| {
            let kind = singleton(store);
            store.intern(Node::Cast(Ty::INT, kind))
        }),
    );
    rejects(
        Rule::KfSing,
        text,
        alias(|store, _| {
            let parameter = singleton(store);
            let kind = store.arrow(parameter, Ty::STAR);
            store.intern(Node::Cast(Ty::LIST, kind))
        }),
    );
}

/// The body has been found well kinded under its binder, and that must not carry over.
#[test]
fn a_variable_outside_its_binder() {
    rejects(
        Rule::KVar,
        "type T = forall a. List a -> a",
        alias(|store, own| {
            let Definition::Alias(whole) = store.globals[own].definition else { unreachable!() };
            let Node::Bind(_, _, body) = store.node(whole) else { unreachable!() };
            store.arrow(whole, body)
        }),
    );
}

#[test]
fn dropped_evidence() {
    let uncast =
        |all: &Terms, term| if let Term::Cast(inner, _) = term { Some(all.terms[inner]) } else { None };
    rejects(Rule::TOperator, "def f (x : ?) : Int = x + 1", terms(uncast));
    let uncoerce =
        |all: &Terms, term| if let Term::Coerce(inner, _) = term { Some(all.terms[inner]) } else { None };
    rejects(Rule::TOperator, "def f : forall a. a ~ Int => a -> Int = fun x -> x + 1", terms(uncoerce));
    let uninstantiate =
        |all: &Terms, term| if let Term::TypeApply(f, _) = term { Some(all.terms[f]) } else { None };
    rejects(Rule::TApp, "def x = id 1", terms(uninstantiate));
    let no_dictionary =
        |all: &Terms, term| if let Term::EvidenceApply(f, _) = term { Some(all.terms[f]) } else { None };
    rejects(Rule::TApp, "def x = eq 1 2", terms(no_dictionary));
}

#[test]
fn swapped_and_wrong_arguments() {
    let swap = |all: &Terms, term| match term {
        Term::Apply(inner, last) if let Term::Apply(_, first) = all.terms[inner] => {
            Some(Term::Apply(first, last))
        }
        _ => None,
    };
    rejects(Rule::TApp, "val f : Int -> Bool -> Int\ndef x = f 1 True", terms(swap));
    rejects(Rule::TApp, "val f : #(Int, Bool) -> Int\ndef x = f #(1, True)", |program| {
        program.terms.term_lists.reverse()
    });
    let at = |ty| {
        terms(
            move |_, term| if let Term::TypeApply(f, _) = term { Some(Term::TypeApply(f, ty)) } else { None },
        )
    };
    rejects(Rule::TApp, "def x = id 1", at(Ty::BOOL));
    rejects(Rule::KcForget, "def x = id 1", at(Ty::LIST));
    rejects(Rule::KcSing, "val f : forall (a : S(Int)). Text\ndef x = f @Int", at(Ty::BOOL));
    let cast_to_bool =
        |_: &Terms, term| if let Term::Ascribe(e, _) = term { Some(Term::Cast(e, Ty::BOOL)) } else { None };
    rejects(Rule::TGradual, "def x = (1 : Int)", terms(cast_to_bool));
    let witness = |_: &Terms, term| {
        if let Term::Pack(_, e, ty) = term { Some(Term::Pack(Ty::BOOL, e, ty)) } else { None }
    };
    rejects(Rule::TPack, "def x : exists a. a = pack @Int 1", terms(witness));
}

#[test]
fn scopes() {
    let unbind =
        |all: &Terms, term| if let Term::Let(_, _, body) = term { Some(all.terms[body]) } else { None };
    rejects(Rule::TVar, "def x = let y = 1 in y", terms(unbind));
    rejects(Rule::TLet, "def f (p : exists a. a) : Int = let pack @a x = p in let y = x in 1", |program| {
        let (x, _) =
            program.terms.locals.iter().find(|(_, local)| program.store.text(local.name) == "x").unwrap();
        terms(|_, term| match term {
            Term::Literal(_) | Term::Ascribe(..) => Some(Term::Local(x)),
            _ => None,
        })(program);
    });
    let bare = |all: &Terms, term| match term {
        Term::Coercion(g) if let Coercion::Local(local) = all.coercions[g] => Some(Term::Local(local)),
        _ => None,
    };
    rejects(Rule::TVar, "def f (c : Int ~ Bool) = co c", terms(bare));
}

#[test]
fn patterns() {
    let change = |change: fn(Pattern) -> Pattern| {
        move |Program { terms, .. }: &mut Program| {
            terms.patterns.since(0).for_each(|id| terms.patterns[id] = change(terms.patterns[id]));
        }
    };
    let text = "def f (v : Vec Int (S Z)) : Int = case v of | Cons _ _ -> 0 end";
    rejects(
        Rule::PCon,
        text,
        change(|mut pattern| {
            if let Pattern::Constructor { evidence, .. } = &mut pattern {
                *evidence = Slice::EMPTY;
            }
            pattern
        }),
    );
    rejects(
        Rule::PCon,
        text,
        change(|mut pattern| {
            if let Pattern::Constructor { constructor, .. } = &mut pattern {
                *constructor = Global::CONS;
            }
            pattern
        }),
    );
    // The pattern would claim to know the hidden type.
    rejects(
        Rule::KcSing,
        "def f (p : exists a. a) : Int = let pack @s _ = p in 1",
        |Program { store, .. }| {
            let (var, _) = store.vars.iter().filter(|(_, var)| store.text(var.name) == "s").last().unwrap();
            store.vars[var].kind = store.intern(Node::Single(Ty::INT, Ty::STAR));
        },
    );
}

#[test]
fn wrong_coercions() {
    let unsym = |all: &Terms, g| if let Coercion::Sym(inner) = g { Some(all.coercions[inner]) } else { None };
    rejects(Rule::TCast, "def f (c : Int ~ Bool) (x : Bool) = x |> sym c", coercions(unsym));
    let flip = |_: &Terms, g| if let Coercion::Trans(a, b) = g { Some(Coercion::Trans(b, a)) } else { None };
    rejects(Rule::CTrans, "def f (p : Int ~ Bool) (q : Bool ~ Text) = co (p ; q)", coercions(flip));
    let nth = |_: &Terms, g| if let Coercion::Sym(inner) = g { Some(Coercion::Nth(0, inner)) } else { None };
    for sides in ["Elem Int ~ Elem Bool", "Proxy Int ~ Proxy List", "List Int ~ Set Int"] {
        rejects(Rule::CNth, &format!("def f (c : {sides}) = co (sym c)"), coercions(nth));
    }
    let list = |_: &Terms, g| matches!(g, Coercion::Refl(Ty::INT)).then_some(Coercion::Refl(Ty::LIST));
    rejects(Rule::CApp, "def f = co ((refl List) (refl Int))", coercions(list));
    rejects(Rule::KcForget, "def f = co (ElemList (refl Int))", coercions(list));
    let no_premises = |_: &Terms, g| match g {
        Coercion::Arithmetic(_, left, right) => Some(Coercion::Arithmetic(Slice::EMPTY, left, right)),
        _ => None,
    };
    let text = "def f : forall (n : Int). (1 <= n) => %Int n -> Int = fun n -> natural n";
    rejects(Rule::CArith, text, coercions(no_premises));
}

/// Makes each use of one equation a use of another.
fn use_instead(from: &str, to: &str) -> impl FnOnce(&mut Program) {
    move |program| {
        let (from, to) = (global(program, from), global(program, to));
        coercions(move |_, g| match g {
            Coercion::Axiom(axiom, kinds, arguments) if axiom == from => {
                Some(Coercion::Axiom(to, kinds, arguments))
            }
            _ => None,
        })(program);
    }
}

#[test]
fn equations_out_of_order() {
    let family = "family Is (a : Ty) (b : Ty) : Bool where | Is a a = True | Is a b = False\n\
                  axiom Later : forall a b. Is a b ~ False\n";
    for (left, right) in [
        ("Int", "Int"),
        ("a", "Int"),
        ("a", "(List a)"),
        ("(Elem Int)", "Int"),
        ("(f Int)", "Text"),
        ("{x : Int, y : a}", "{y : Text, x : Int}"),
        ("(forall b. b)", "(forall c. c)"),
    ] {
        let text = format!("{family}def c @a @(f : Ty -> Ty) = co (Later (refl {left}) (refl {right}))");
        rejects(Rule::CAx, &text, use_instead("Later", "Is#1"));
    }
    let endless = "type D (f : Ty -> Ty) a = f (f a)\ntype Q (f : Ty -> Ty) = D (D (D (D f)))\n\
                   type W = Q (Q (Q (Q (Q (fun a -> a)))))\n";
    let text = format!("{family}{endless}def c = co (Later (refl (List (W Int))) (refl (List Int)))");
    rejects(Rule::CAx, &text, use_instead("Later", "Is#1"));
}

#[test]
fn equations_that_are_no_definitions() {
    for axiom in [
        "forall a. F Int ~ a",
        "forall a. F (Elem a) ~ a",
        "forall (f : Ty -> Ty) a. F (f a) ~ a",
        "forall a. F (forall b. a) ~ a",
        "F ~ List",
    ] {
        let text = format!("family F (a : Ty) : Ty where | F a = a\naxiom A : {axiom}");
        rejects(Rule::DEquation, &text, classify("F#0", "A"));
    }
    let text = "family F (a : Ty) : Ty where | F a = Int\naxiom A : F Int ~ Int\naxiom B : Elem Int ~ Int";
    for (axiom, family) in [("A", "F"), ("B", "Elem")] {
        rejects(Rule::DEquation, text, |program| {
            let (axiom, family) = (global(program, axiom), global(program, family));
            program.store.globals[axiom].definition = Definition::Equation { family };
        });
    }
}

#[test]
fn families_that_may_never_end() {
    for family in [
        "family N : Int where | N = N %+ 1",
        "family N (n : Nat) : Nat where | N (S n) = S (N (S n))",
        "family N (n : Nat) : Nat where | N n = S (M (S n))\nfamily M (n : Nat) : Nat where | M (S n) = N n",
        "family N (m : Nat) (n : Nat) : Nat where | N (S m) n = S (N n (S m))\n| N m (S n) = N (S (S m)) n",
        "family N (a : Ty) : Ty where | N a = List (Apply N a)",
        "family N (a : Ty) : Ty where | N a = forall b. N b",
        "family N (f : k -> k) : k where | N f = f (N f)",
        "data U = MkU (U -> Int)\nfamily N (u : U) : U -> Int where | N (MkU f) = f",
        "data P : Ty -> forall k. k -> Ty\nfamily N (u : Ty) : Ty -> Int where | N (P Int f) = f",
        "family N (a : Ty) : k where | N (Proxy a) = a",
        "family N (a : j) : k where | N a = a",
        "family N (a : k) : k where | N '(a, b) = '(b, a)",
    ] {
        rejects(Rule::DFamily, family, |program| program.store.may_diverge = false);
    }
    for claim in ["n %- n ~ 0", "(n < n %+ 1) ~ True", "n %+ m %- m ~ n"] {
        let text = format!("def c @(m : Int) @(n : Int) = co (#arith [] ({claim}))");
        rejects(Rule::CArith, &text, |program| program.store.may_diverge = true);
    }
}

#[test]
fn an_equality_from_itself() {
    let text = "class (a ~ b) => Alike a b {}\nclass (a ~ b) => Twin a b {}\n\
                instance forall a b. Twin a b => Alike a b {}\n\
                instance Twin Int Int {}";
    rejects(Rule::DInstance, text, |program| {
        let (back, Program { store, .. }) = (global(program, "twinIntIntInstance"), program);
        let alike = store.globals.iter().find(|(_, info)| store.text(info.name) == "Alike").unwrap().0;
        let premise = store.con(alike);
        let premise = store.apply_all(premise, &[Ty::INT, Ty::INT]);
        store.globals[back].classifier =
            store.intern(Node::Constrained(premise, store.globals[back].classifier));
        store.globals[back].definition = Definition::Instance(None);
    });
}

#[test]
fn a_number_that_was_not_ruled_out() {
    let text = "def f : forall n. %Int n -> Int = fun n -> case n of | %0 -> 0 | _ -> 1 end";
    rejects(Rule::POther, text, |Program { store, terms, .. }| {
        for id in terms.patterns.since(0) {
            if let Pattern::OtherInt(literal, ..) = &mut terms.patterns[id] {
                *literal = store.intern(Node::Int(1));
            }
        }
    });
}

/// What was proved under a binder must not carry over.
#[test]
fn shared_evidence_outside_its_scope() {
    let text = "def f (c : Int ~ Text) = co (sym c)\ndef g = co (refl Int)";
    rejects(Rule::CVar, text, |program| {
        let (shared, _) =
            program.terms.coercions.iter().find(|(_, g)| matches!(g, Coercion::Sym(_))).unwrap();
        terms(|_, term| matches!(term, Term::Coercion(_)).then_some(Term::Coercion(shared)))(program);
    });
}

#[test]
fn forged_members_and_literals() {
    rejects(Rule::DConstructor, "data T = K\nval truth : Bool", |program| {
        let constructor = global(program, "K");
        classify("K", "truth")(program);
        program.store.globals[constructor].definition = Definition::Constructor { data: Global::BOOL };
    });
    let name = crate::source::Name::ANONYMOUS;
    rejects(Rule::KCon, "type T : Int = 1", alias(|store, _| store.intern(Node::Literal(name, Global::INT))));
    rejects(Rule::KfVector, "family F a\ntype T = Int", |program| {
        let (family, pair) = (global(program, "F"), program.store.vector(&[Ty::STAR, Ty::STAR]));
        program.store.globals[family].classifier = program.store.arrow(Ty::STAR, pair);
    });
}

#[test]
fn declarations() {
    let other = "val other : Int -> Int\n";
    rejects(Rule::DDef, &format!("{other}def x = 1"), classify("x", "other"));
    rejects(Rule::DConstructor, &format!("{other}data T = K Int"), classify("K", "other"));
    rejects(Rule::DClass, &format!("{other}class C a {{ m : a }}"), classify("m", "other"));
    rejects(Rule::DAxiom, &format!("{other}axiom A : Int ~ Bool"), classify("A", "other"));
    rejects(Rule::DEquation, "axiom A : Int ~ Bool\nfamily F a where | F a = a", classify("F#0", "A"));
    rejects(Rule::DData, "class C {}\ndata T", classify("T", "C"));
    rejects(Rule::TCon, "val x : Int\ndef y = x", |program| {
        program.declarations.remove(0);
    });
}
