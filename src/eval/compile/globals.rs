//! What a declared name stands for when it is run.

use std::rc::Rc;

use super::{Compiler, Goal};
use crate::core::{Definition, Global, Node, Program, Term, TermId};
use crate::eval::code::{FIRST_ARGUMENT, FunctionId, Op, Origin, Register, Residue};
use crate::eval::image::{Constructor, Declaration};
use crate::eval::layout::Label;
use crate::eval::parts::{erased, spine};
use crate::eval::primitive::Primitive;
use crate::eval::value::{Head, Value};
use crate::source::{Span, deep};

#[derive(Clone, Copy)]
pub(super) enum Meaning {
    /// With its arity.
    Function(FunctionId, usize),
    /// A definition that is no function. It is run once, when it is first needed.
    Static(u32),
    Constructor(Constructor),
    Method(Label),
    Primitive(Primitive),
    Assumed,
}

impl Meaning {
    /// How many arguments it takes at once. It is zero for what is not known to be a function.
    pub fn arity(self) -> usize {
        match self {
            Meaning::Function(_, arity) => arity,
            Meaning::Constructor(constructor) => constructor.size,
            Meaning::Method(_) => 1,
            Meaning::Primitive(primitive) => primitive.arity(),
            Meaning::Static(_) | Meaning::Assumed => 0,
        }
    }
}

impl Compiler<'_, '_> {
    pub(super) fn meaning(&mut self, global: Global) -> Meaning {
        let home = self.image.home((self.owner.0, global));
        if let Some(&known) = self.meanings.get(&home) {
            return known;
        }
        let meaning = self.first_mention(home);
        self.meanings.insert(home, meaning);
        meaning
    }

    fn first_mention(&mut self, home: Declaration) -> Meaning {
        let source = self.image.modules[home.0].source;
        let store = &source.program.store;
        let name = store.text(store.globals[home.1].name);
        match store.globals[home.1].definition {
            Definition::Term(term) | Definition::Instance(Some(term)) => {
                let id = self.declare_closure(
                    Origin::Named(self.image.spelling(home).into()),
                    term,
                    source.program,
                );
                self.waiting.push((home, id, term));
                let head = self.image.functions[id as usize].head;
                match self.image.layouts.shapes[head.index()].arity {
                    0 => Meaning::Static(self.add_thunk(head)),
                    arity => Meaning::Function(id, arity as usize),
                }
            }
            Definition::Method { class }
                if let Definition::Class { signatures, ref methods, .. } =
                    store.globals[class].definition
                    && let Node::Record(labels, _) = store.node(signatures)
                    && let Some(position) = methods.iter().position(|&method| method == home.1) =>
            {
                Meaning::Method(self.image.layouts.label(store.text(store.label_names(labels)[position])))
            }
            Definition::Assumed => {
                let named = Primitive::named(name).filter(|_| source.is_prelude);
                Primitive::built_in(home.1).or(named).map_or(Meaning::Assumed, Meaning::Primitive)
            }
            _ => self.image.constructor(home).map_or(Meaning::Assumed, Meaning::Constructor),
        }
    }

    fn add_thunk(&mut self, head: Head) -> u32 {
        let thunk = self.heap.add(head, &[Value::bare(Head::WAITING)]);
        self.add_static(thunk)
    }

    fn spelling(&self, global: Global) -> Rc<str> {
        self.image.spelling((self.owner.0, global)).into()
    }

    /// The name as a value by itself.
    pub(super) fn global(&mut self, global: Global, span: Span, goal: Goal) {
        match self.meaning(global) {
            Meaning::Function(id, _) => {
                self.constant(Value::bare(self.image.functions[id as usize].head), goal)
            }
            Meaning::Static(index) => self.produce(goal, 0, |to| Op::Static { to, index }),
            Meaning::Assumed => {
                let site = self.site_at(span, Residue::Name(self.spelling(global)));
                self.produce(goal, site, |to| Op::Suspend { to, count: 0, operands: 0 });
            }
            meaning if meaning.arity() == 0 => self.saturated(global, &[], span, goal),
            // Each mention has a function of its own, so that a failure in it has a place.
            meaning => {
                let id = self.declare_function(Origin::Named(self.spelling(global)), meaning.arity());
                self.image.functions[id as usize].evidence = match meaning {
                    Meaning::Constructor(constructor) => (0..constructor.evidence).collect(),
                    Meaning::Method(_) => vec![0],
                    _ => Vec::new(),
                };
                self.begin(id, meaning.arity());
                let arguments: Vec<Register> =
                    (FIRST_ARGUMENT..Register::MAX).take(meaning.arity()).collect();
                self.saturated(global, &arguments, span, Goal::Return);
                let head = self.end();
                self.constant(Value::bare(head), goal);
            }
        }
    }

    /// A constructor, a method or a primitive, with just the arguments that it takes.
    pub(super) fn saturated(&mut self, global: Global, arguments: &[Register], span: Span, goal: Goal) {
        match self.meaning(global) {
            Meaning::Constructor(constructor) => self.build(constructor.head, arguments, goal),
            Meaning::Method(label) => {
                let site = self.site_at(span, Residue::Method(label));
                self.select(arguments[0], label, site, goal);
            }
            Meaning::Primitive(primitive) => {
                let site = self.site_at(span, Residue::Name(self.spelling(global)));
                self.primitive(primitive, arguments, site, goal);
            }
            _ => unreachable!("the others are called or loaded"),
        }
    }

    /// The static for a dictionary such as that of `Show (List Int)`, which is then made only once.
    pub(super) fn closed_dictionary(&mut self, term: TermId) -> Option<u32> {
        if let Some(&known) = self.body.dictionaries.get(&term) {
            return known;
        }
        let Program { store, terms, .. } = self.program;
        let is_instance = |term| match terms.terms[erased(terms, term)] {
            Term::Global(global) => matches!(store.globals[global].definition, Definition::Instance(_)),
            _ => false,
        };
        let (head, arguments) = spine(terms, term);
        if arguments.is_empty() || !is_instance(head) {
            return None;
        }
        let is_closed = arguments.iter().all(|part| {
            is_instance(part.term) || deep(|| self.closed_dictionary(erased(terms, part.term))).is_some()
        });
        let index = is_closed.then(|| {
            let id = self.declare_function(Origin::Term(term), 0);
            let head = self.thunk_code(id, |this, goal| this.applied(term, head, &arguments, goal));
            self.add_thunk(head)
        });
        self.body.dictionaries.insert(term, index);
        index
    }
}
