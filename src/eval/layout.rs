//! What each [`Head`] stands for: how many fields an object has, and what they mean.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Fault;
use super::code::{FunctionId, SiteId};
use super::value::{Head, Value};

/// The text of a record's or a variant's label, by its number, which is the same in every module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Label(u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Form {
    /// Its first fields are the evidence for its context.
    Constructor {
        name: Rc<str>,
        evidence: usize,
    },
    /// `%K`, with the layout of `K`.
    Singleton(Head),
    /// `%3`, whose field is the integer.
    SingletonInt,
    Tuple,
    Vector,
    /// The labels of its fields, in the order of their text.
    Record(Rc<[Label]>),
    /// A record of superclasses and methods, any of which may be a thunk.
    Dictionary(Rc<[Label]>),
    Variant(Label),
    /// With its witness as text.
    Pack(Rc<str>),
    Symbol(Rc<str>),
    Float,
    Text,
    Int,
    /// The empty tree, or a node of one: its weight, its two subtrees, its key and, in a map, its value.
    Set,
    Map,
    Proof,
    /// Its fields are what it captured. A thunk has its state before them.
    Closure(FunctionId),
    /// A function, and fewer arguments than it takes.
    Partial,
    /// What cannot go on. The site says what its fields are.
    Stuck(SiteId, Option<Fault>),
    /// No program sees it.
    Marker,
}

/// What the machine's inner loop and the collector need of a layout.
#[derive(Clone, Copy, Default)]
pub(super) struct Shape {
    pub size: u32,
    /// Zero unless it is a function's.
    pub arity: u32,
    pub entry: u32,
    /// Whether its one field is the record that a projection looks in.
    pub is_struct: bool,
    /// Whether it is a constructor whose type ends in a hole, so that it may yet take more arguments.
    pub is_open_ended: bool,
}

impl Head {
    pub const FALSE: Head = Head::at(0);
    pub const TRUE: Head = Head::at(1);
    pub const NIL: Head = Head::at(2);
    pub const CONS: Head = Head::at(3);
    pub const TEXT: Head = Head::at(4);
    pub const BIG: Head = Head::at(5);
    pub const FLOAT: Head = Head::at(6);
    pub const SINGLETON_INT: Head = Head::at(7);
    pub const EMPTY_SET: Head = Head::at(8);
    pub const SET: Head = Head::at(9);
    pub const EMPTY_MAP: Head = Head::at(10);
    pub const MAP: Head = Head::at(11);
    pub const PROOF: Head = Head::at(12);
    /// In the first field of an object that the collector has copied.
    pub const MOVED: Head = Head::at(13);
    /// The two states of a thunk that has no value yet.
    pub const WAITING: Head = Head::at(14);
    pub const RUNNING: Head = Head::at(15);
}

/// Variants and symbols come in blocks of `1 << OPEN_FAMILY` layouts, as if each block were a data type.
pub(super) const OPEN_FAMILY: u8 = 7;

#[derive(Default)]
pub(super) struct Layouts {
    pub shapes: Vec<Shape>,
    forms: Vec<Form>,
    shared: FxHashMap<(Form, usize), Head>,
    /// The next free layout for a variant, and for a symbol.
    open: [usize; 2],
    /// By their size.
    partials: Vec<Head>,
    labels: Vec<Rc<str>>,
    label_numbers: FxHashMap<Rc<str>, Label>,
}

impl Layouts {
    pub fn new() -> Layouts {
        let constructor = |name: &str| Form::Constructor { name: name.into(), evidence: 0 };
        let mut layouts = Layouts::default();
        for (form, size) in [
            (constructor("False"), 0),
            (constructor("True"), 0),
            (constructor("[]"), 0),
            (constructor("(::)"), 2),
            (Form::Text, 1),
            (Form::Int, 1),
            (Form::Float, 2),
            (Form::SingletonInt, 1),
            (Form::Set, 0),
            (Form::Set, 4),
            (Form::Map, 0),
            (Form::Map, 5),
            (Form::Proof, 0),
            (Form::Marker, 0),
            (Form::Marker, 0),
            (Form::Marker, 0),
        ] {
            layouts.add(form, size);
        }
        layouts
    }

    pub fn add(&mut self, form: Form, size: usize) -> Head {
        self.forms.push(form);
        self.shapes.push(Shape { size: size as u32, ..Shape::default() });
        Head::at(self.forms.len() - 1)
    }

    /// Makes room for the constructors of one data type, aligned so that [`Value::is_near`] knows them.
    pub fn add_family(&mut self, count: usize) -> Head {
        let block = count.next_power_of_two();
        let first = self.forms.len().next_multiple_of(block);
        self.forms.resize(first + block, Form::Marker);
        self.shapes.resize(first + block, Shape::default());
        Head::at(first)
    }

    pub fn define(&mut self, head: Head, form: Form, size: usize) {
        self.forms[head.index()] = form;
        self.shapes[head.index()].size = size as u32;
    }

    /// The one layout of this form and size.
    pub fn shared(&mut self, form: Form, size: usize) -> Head {
        let key = (form, size);
        if let Some(&head) = self.shared.get(&key) {
            return head;
        }
        let head = match key.0 {
            Form::Variant(_) => self.next_open(0),
            Form::Symbol(_) => self.next_open(1),
            _ => self.add_family(1),
        };
        self.define(head, key.0.clone(), size);
        self.shared.insert(key, head);
        head
    }

    pub fn partial(&mut self, size: usize) -> Head {
        while self.partials.len() <= size {
            let head = self.add(Form::Partial, self.partials.len());
            self.partials.push(head);
        }
        self.partials[size]
    }

    fn next_open(&mut self, family: usize) -> Head {
        if self.open[family].is_multiple_of(1 << OPEN_FAMILY) {
            self.open[family] = self.add_family(1 << OPEN_FAMILY).index();
        }
        self.open[family] += 1;
        Head::at(self.open[family] - 1)
    }

    /// The layout of a record with these labels, and for each of its fields which of them it has.
    pub fn record(&mut self, written: &[Label]) -> (Head, Vec<usize>) {
        let mut order: Vec<usize> = (0..written.len()).collect();
        order.sort_by_key(|&position| self.text(written[position]));
        let sorted = order.iter().map(|&position| written[position]).collect();
        (self.shared(Form::Record(sorted), written.len()), order)
    }

    /// Which field of a record or a dictionary has the label.
    pub fn position(&self, value: Value, label: Label) -> Option<usize> {
        match self.form(value) {
            Form::Record(labels) => labels.binary_search_by_key(&self.text(label), |&it| self.text(it)).ok(),
            Form::Dictionary(labels) => labels.iter().position(|&it| it == label),
            _ => None,
        }
    }

    pub fn label(&mut self, text: &str) -> Label {
        if let Some(&label) = self.label_numbers.get(text) {
            return label;
        }
        let (label, text) = (Label(self.labels.len() as u32), Rc::<str>::from(text));
        self.labels.push(Rc::clone(&text));
        self.label_numbers.insert(text, label);
        label
    }

    pub fn text(&self, label: Label) -> &str {
        &self.labels[label.0 as usize]
    }

    pub fn form(&self, value: Value) -> &Form {
        if value.is_small() { &Form::Int } else { &self.forms[value.head().index()] }
    }

    pub fn shape(&self, value: Value) -> Shape {
        if value.is_small() { Shape::default() } else { self.shapes[value.head().index()] }
    }

    pub fn is_stuck(&self, value: Value) -> bool {
        matches!(self.form(value), Form::Stuck(..))
    }
}
