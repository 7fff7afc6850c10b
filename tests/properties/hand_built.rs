//! The rules that only Haskell's terms need. Each is given a core that is built by hand, and a faulty one.

use std::collections::BTreeSet;

use super::damage::global;
use super::support::Source;
use crate::core::print::{Printer, Style};
use crate::core::*;
use crate::kernel::{Rule, rules_used};
use crate::source::{Name, Span};

/// No `.lac` program reaches these.
pub const RULES: &[Rule] =
    &[Rule::TTry, Rule::TDerived, Rule::PSynonym, Rule::PBoth, Rule::PView, Rule::PLazy];

const DECLARATIONS: &str = "
    data Age = Age Int
    data Wrap (f : Ty -> Ty) a = Wrap (f a)
    data Twice a = Twice (a, a)
    data Ghost a = Ghost
    data Index a where | IsInt : Index Int
    data Odd a b = Odd a (Even b a)
    data Even a b = Even (Odd b a)
    data Some = forall a. Some a
    family F a
    data Stuck a = Stuck (F a)
    type Any = forall a. a -> Age
    type AnyInt = forall b. b -> Int
    val split : forall a. forall b. (b ~ a) => b -> List a
    def it = 0";

struct Core(Program);

impl Core {
    fn new() -> Core {
        let report = Source::from(DECLARATIONS.to_owned()).error_free("the declarations").unwrap();
        let mut core = Core(report.module.program.clone());
        let store = &mut core.0.store;
        store.is_first_order = true;
        let label = store.names.intern("years");
        for name in ["Age", "Wrap", "Twice"] {
            core.details(core.constructor(name)).is_newtype = true;
        }
        core.details(core.constructor("Age")).labels = vec![label];
        core.details(global(&core.0, "split")).pattern =
            Some(PatternSynonym { outer: 1, fields: 1, builds: true });
        let group = core.0.declarations.clone();
        infer_roles(&mut Plain::new(&mut core.0.store), &group);
        core
    }

    fn details(&mut self, global: Global) -> &mut Details {
        self.0.store.globals[global].details_mut()
    }

    fn constructor(&self, data: &str) -> Global {
        self.0.store.globals[global(&self.0, data)].definition.members()[0]
    }

    /// The first name applied to the others.
    fn ty(&mut self, names: &str) -> Ty {
        let globals: Vec<_> = names.split(' ').map(|name| global(&self.0, name)).collect();
        let types: Vec<_> = globals.into_iter().map(|global| self.0.store.con(global)).collect();
        self.0.store.apply_all(types[0], &types[1..])
    }

    /// A class at the kind of its first argument.
    fn class(&mut self, class: Global, arguments: &[Ty]) -> Ty {
        let store = &mut self.0.store;
        let (kind, head) = (Plain::new(store).kind_of(arguments[0]), store.con(class));
        let head = store.intern(Node::Instantiate(head, kind));
        store.apply_all(head, arguments)
    }

    fn term(&mut self, term: Term) -> TermId {
        self.0.terms.terms.add(term)
    }

    fn pattern(&mut self, pattern: Pattern) -> PatternId {
        self.0.terms.patterns.add(pattern)
    }

    fn local(&mut self, ty: Ty) -> Local {
        self.0.terms.locals.add(LocalInfo { name: Name::ANONYMOUS, span: Span::default(), ty })
    }

    fn zero(&mut self) -> TermId {
        let digits = self.0.store.names.intern("0");
        self.term(Term::Literal(Literal::Int(digits)))
    }

    /// What the kernel makes of `def it = let _ = term in 0`.
    fn verdict(&mut self, term: TermId) -> Result<BTreeSet<Rule>, Rule> {
        let (ignored, zero) = (self.pattern(Pattern::Wildcard), self.zero());
        let (body, it) = (self.term(Term::Let(ignored, term, zero)), global(&self.0, "it"));
        self.0.store.globals[it].definition = Definition::Term(body);
        rules_used(&mut self.0).map_err(|rejection| rejection.rule)
    }

    /// The verdict on `fun (x : ty) -> #try x of | pattern -> 0 end`.
    fn matching(&mut self, ty: Ty, pattern: Pattern) -> Result<BTreeSet<Rule>, Rule> {
        let (local, arm) = (self.local(ty), Arm { pattern: self.pattern(pattern), body: self.zero() });
        let (subject, arms) = (self.term(Term::Local(local)), Slice::add(&mut self.0.terms.arms, &[arm]));
        let (parameter, body) =
            (self.pattern(Pattern::Bind(local)), self.term(Term::Try(subject, arms, Ty::INT)));
        let function = self.term(Term::Fun(parameter, ty, body));
        self.verdict(function)
    }

    /// The premises, once the kernel has accepted the derivation under them, and refused it under too few.
    fn derive(&mut self, constraint: Ty, derivation: Derivation) -> Option<String> {
        let Some(premises) = Plain::new(&mut self.0.store).premises(constraint, derivation) else {
            let derived = self.term(Term::Derived(constraint, derivation, Slice::EMPTY));
            assert_eq!(self.verdict(derived), Err(Rule::TDerived));
            return None;
        };
        let locals: Vec<_> = premises.iter().map(|&premise| self.local(premise)).collect();
        let mut evidence = Vec::new();
        for (&local, &premise) in locals.iter().zip(&premises) {
            let term = match self.0.store.head(premise) {
                Node::Con(Global::EQUAL) => {
                    Term::Coercion(self.0.terms.coercions.add(Coercion::Local(local)))
                }
                _ => Term::Local(local),
            };
            evidence.push(self.term(term));
        }
        for count in 0..=evidence.len() {
            let given = Slice::add(&mut self.0.terms.term_lists, &evidence[..count]);
            let derived = self.term(Term::Derived(constraint, derivation, given));
            let whole = locals.iter().fold(derived, |body, &local| self.term(Term::EvidenceFun(local, body)));
            let expected = if count == evidence.len() { Ok(true) } else { Err(Rule::TDerived) };
            assert_eq!(self.verdict(whole).map(|rules| rules.contains(&Rule::TDerived)), expected);
        }
        let mut printer = Printer::new(&self.0.store, Style::default());
        Some(premises.iter().map(|&premise| printer.ty(premise)).collect::<Vec<_>>().join(", "))
    }
}

#[test]
fn coercible() {
    let mut core = Core::new();
    let [age, wrap, twice, ghost] = ["Age", "Wrap", "Twice", "Ghost"].map(|name| core.constructor(name));
    for (left, right, derivation, premises) in [
        ("Age", "Int", Derivation::Refl, Some("Age ~ Int")),
        ("Age", "Int", Derivation::Sym, Some("Coercible Int Age")),
        ("Age", "Int", Derivation::Trans(Ty::BOOL), Some("Coercible Age Bool, Coercible Bool Int")),
        ("Age", "Text", Derivation::UnwrapLeft(age), Some("Coercible Int Text")),
        ("Text", "Age", Derivation::UnwrapRight(age), Some("Coercible Text Int")),
        ("Text", "Age", Derivation::UnwrapLeft(age), None),
        ("Ghost Int", "Int", Derivation::UnwrapLeft(ghost), None),
        ("Wrap List", "Set", Derivation::UnwrapLeft(wrap), Some("Coercible List Set")),
        ("Twice", "List", Derivation::UnwrapLeft(twice), None),
        ("List Age", "List Int", Derivation::Lift, Some("Coercible Age Int")),
        ("Set Age", "Set Int", Derivation::Lift, Some("Age ~ Int")),
        ("Ghost Age", "Ghost Text", Derivation::Lift, Some("")),
        ("Index Age", "Index Int", Derivation::Lift, Some("Age ~ Int")),
        ("Stuck Age", "Stuck Int", Derivation::Lift, Some("Age ~ Int")),
        ("Even Age Age", "Even Text Int", Derivation::Lift, Some("Coercible Age Int")),
        ("Wrap List Age", "Wrap Set Int", Derivation::Lift, Some("Coercible List Set, Age ~ Int")),
        ("Wrap List Age", "List Int", Derivation::Lift, Some("Coercible (Wrap List) List, Age ~ Int")),
        ("F Age", "F Int", Derivation::Lift, None),
        ("Age", "Int", Derivation::Lift, None),
        ("Any", "AnyInt", Derivation::UnderForall, Some("forall a. Coercible (a -> Age) (a -> Int)")),
        ("Age", "Int", Derivation::CallStack, None),
    ] {
        let sides = [core.ty(left), core.ty(right)];
        let constraint = core.class(Global::COERCIBLE, &sides);
        assert_eq!(
            core.derive(constraint, derivation).as_deref(),
            premises,
            "{left}, {right}, {derivation:?}"
        );
    }
}

#[test]
fn the_other_built_in_classes() {
    let mut core = Core::new();
    let (age, text) = (core.constructor("Age"), core.0.store.names.intern("\"years\""));
    let (label, arrow) =
        (core.0.store.intern(Node::Literal(text, Global::SYMBOL)), core.0.store.arrow(Ty::INT, Ty::BOOL));
    for (ty, derivation, premises) in [
        (core.ty("List"), Derivation::Constructor, Some("")),
        (core.ty("List Int"), Derivation::Constructor, None),
        (core.ty("List Int"), Derivation::Application, Some("Typeable List, Typeable Int")),
        (core.ty("F Int"), Derivation::Application, None),
        (arrow, Derivation::Arrow, Some("Typeable Int, Typeable Bool")),
        (label, Derivation::Literal, Some("")),
        (Ty::INT, Derivation::Literal, None),
    ] {
        let constraint = core.class(Global::TYPEABLE, &[ty]);
        assert_eq!(core.derive(constraint, derivation).as_deref(), premises, "{derivation:?}");
    }
    for (record, premises) in [(core.ty("Age"), Some("Int ~ Text")), (Ty::BOOL, None)] {
        let constraint = core.class(Global::HAS_FIELD, &[label, record, Ty::TEXT]);
        assert_eq!(core.derive(constraint, Derivation::Field(age)).as_deref(), premises);
    }
    let (known, stack) = (core.ty("KnownSymbol"), core.ty("HasCallStack"));
    let known = core.0.store.apply(known, label);
    assert_eq!(core.derive(known, Derivation::Literal).as_deref(), Some(""));
    assert_eq!(core.derive(stack, Derivation::CallStack).as_deref(), Some(""));

    let (forged, labels) = (core.class(Global::COERCIBLE, &[Ty::INT, Ty::TEXT]), core.0.store.labels(&[]));
    let methods = core.term(Term::Record(labels, Slice::EMPTY));
    let dictionary = core.term(Term::Dictionary(forged, Slice::EMPTY, methods));
    assert_eq!(core.verdict(dictionary), Err(Rule::TDictionary));
}

#[test]
fn roles_and_newtypes_are_checked() {
    let mut core = Core::new();
    let (zero, stuck) = (core.zero(), global(&core.0, "Stuck"));
    core.details(stuck).roles = vec![Role::Representational];
    assert_eq!(core.verdict(zero), Err(Rule::DData));
    infer_roles(&mut Plain::new(&mut core.0.store), &[stuck]);
    assert_eq!(core.details(stuck).roles, [Role::Nominal]);
    assert!(core.verdict(zero).is_ok());
    core.details(core.constructor("Odd")).is_newtype = true;
    assert_eq!(core.verdict(zero), Err(Rule::DConstructor));
}

#[test]
fn recursion_and_patterns() {
    let (mut core, mut used) = (Core::new(), BTreeSet::from([Rule::TDerived]));
    let absurd = core.0.store.equality(Ty::STAR, Ty::INT, Ty::TEXT);
    let mut looping = |ty| {
        let local = core.local(ty);
        let itself = core.term(Term::Local(local));
        let bindings = Slice::add(&mut core.0.terms.bindings, &[(local, itself)]);
        let term = core.term(Term::LetRec(bindings, itself));
        core.verdict(term)
    };
    used.extend(looping(Ty::INT).unwrap());
    assert_eq!(looping(absurd), Err(Rule::TLetRec));

    let (any, flag, proof) = (core.pattern(Pattern::Wildcard), core.local(Ty::BOOL), core.local(absurd));
    let (flag, proof) = (core.pattern(Pattern::Bind(flag)), core.pattern(Pattern::Bind(proof)));
    used.extend(core.matching(Ty::BOOL, Pattern::Both(any, flag)).unwrap());
    assert_eq!(core.matching(Ty::INT, Pattern::Both(any, flag)), Err(Rule::PVar));
    let view = core.term(Term::Global(core.constructor("Age")));
    used.extend(core.matching(Ty::INT, Pattern::View(view, any)).unwrap());
    assert_eq!(core.matching(Ty::BOOL, Pattern::View(view, any)), Err(Rule::PView));
    used.extend(core.matching(Ty::BOOL, Pattern::Lazy(flag)).unwrap());
    let items = Slice::add(&mut core.0.terms.pattern_lists, &[proof, any]);
    let (pair, ty) = (core.pattern(Pattern::Tuple(items)), core.0.store.tuple(&[absurd, Ty::INT]));
    assert_eq!(core.matching(ty, Pattern::Lazy(pair)), Err(Rule::PLazy));

    let hidden = core.0.store.fresh_var(Name::ANONYMOUS, Ty::STAR);
    let (existentials, hidden) = (core.0.store.var_list(&[hidden]), core.0.store.var(hidden));
    let (constructor, fields) =
        (core.constructor("Some"), Slice::add(&mut core.0.terms.pattern_lists, &[any]));
    let opening =
        core.pattern(Pattern::Constructor { constructor, existentials, evidence: Slice::EMPTY, fields });
    let (some, list) = (core.ty("Some"), core.ty("List Int"));
    assert_eq!(core.matching(some, Pattern::Lazy(opening)), Err(Rule::PLazy));

    let given = core.0.store.equality(Ty::STAR, hidden, Ty::INT);
    let (given, bare) = (core.local(given), core.term(Term::Global(global(&core.0, "split"))));
    let (evidence, head) =
        (Slice::add(&mut core.0.terms.local_lists, &[given]), core.term(Term::TypeApply(bare, Ty::INT)));
    let synonym = |head| Pattern::Synonym { head, existentials, evidence, fields };
    used.extend(core.matching(list, synonym(head)).unwrap());
    for (ty, head) in [(some, head), (list, bare), (list, view)] {
        assert_eq!(core.matching(ty, synonym(head)), Err(Rule::PSynonym));
    }
    assert!(RULES.iter().all(|rule| used.contains(rule)));
}
