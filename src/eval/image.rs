//! A compiled program: the code of all the modules that a run reaches, with one set of layouts.

use rustc_hash::FxHashMap;

use super::Source;
use super::casts::Casts;
use super::code::{Function, Op, Register, Site, SiteId};
use super::layout::{Form, Layouts};
use super::value::{Head, Value};
use crate::core::{
    Constructors, Context, Definition, FUEL, Global, Memo, Namespace, Origin, Reduce, Store, Tuple,
};

/// A declaration, by its module's position and its handle there.
pub(super) type Declaration = (usize, Global);

pub(super) struct Image<'p> {
    pub modules: Vec<Module<'p>>,
    positions: FxHashMap<&'p str, usize>,
    pub layouts: Layouts,
    /// The first layout of each data type, and that of its singletons.
    families: FxHashMap<(Declaration, bool), Head>,
    nothing: Option<Head>,
    pub code: Vec<Op>,
    /// The site of each instruction.
    pub origins: Vec<SiteId>,
    pub operands: Vec<Register>,
    pub sites: Vec<Site>,
    pub functions: Vec<Function>,
    /// In the order of the code.
    pub extents: Vec<Extent>,
    pub statics: Vec<Value>,
    pub casts: Casts,
    /// The most registers that any function has.
    pub widest: usize,
}

/// The code of one function.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub start: usize,
    /// The definition that it is a part of.
    pub owner: Declaration,
    pub registers: usize,
}

pub(super) struct Module<'p> {
    pub source: Source<'p>,
    declared: FxHashMap<(Namespace, &'p str), Global>,
    types: Option<Box<Types>>,
}

/// A copy of a module's store, in which types can be reduced.
pub(super) struct Types {
    store: Store,
    memo: Memo,
}

impl Context for Types {
    fn store(&self) -> &Store {
        &self.store
    }

    fn store_mut(&mut self) -> &mut Store {
        &mut self.store
    }

    fn memo(&mut self) -> &mut Memo {
        &mut self.memo
    }
}

impl<'p> Module<'p> {
    fn new(source: Source<'p>) -> Module<'p> {
        let store = &source.program.store;
        let entry = |&global: &Global| {
            let info = &store.globals[global];
            ((info.definition.namespace(), store.text(info.name)), global)
        };
        Module { source, declared: source.program.declarations.iter().map(entry).collect(), types: None }
    }

    /// Ready for one reduction or comparison.
    pub fn types(&mut self) -> &mut Types {
        let copy = || Box::new(Types { store: self.source.program.store.clone(), memo: Memo::default() });
        let types = self.types.get_or_insert_with(copy);
        types.memo.refuel(FUEL);
        types
    }

    /// The store that has every type that this run made.
    pub fn store(&self) -> &Store {
        self.types.as_ref().map_or(&self.source.program.store, |types| &types.store)
    }

    pub fn term_named(&self, name: &str) -> Option<Global> {
        self.declared.get(&(Namespace::Term, name)).copied()
    }
}

/// How the values of one constructor are laid out.
#[derive(Clone, Copy)]
pub(super) struct Constructor {
    pub head: Head,
    /// The first constructor of its data type, and how many there are.
    pub first: Head,
    pub count: usize,
    pub size: usize,
    /// How many of its fields are evidence.
    pub evidence: usize,
}

impl<'p> Image<'p> {
    pub fn new(sources: &[Source<'p>]) -> Image<'p> {
        let built_in = [(((0, Global::BOOL), false), Head::FALSE), (((0, Global::LIST), false), Head::NIL)];
        Image {
            modules: sources.iter().copied().map(Module::new).collect(),
            positions: sources.iter().enumerate().map(|(position, source)| (source.key, position)).collect(),
            layouts: Layouts::new(),
            families: built_in.into_iter().collect(),
            nothing: None,
            code: Vec::new(),
            origins: Vec::new(),
            operands: Vec::new(),
            sites: Vec::new(),
            functions: Vec::new(),
            extents: Vec::new(),
            statics: Vec::new(),
            casts: Casts::default(),
            widest: 0,
        }
    }

    pub fn store(&self, module: usize) -> &Store {
        self.modules[module].store()
    }

    /// The declaration that an imported one is a copy of. Built-in ones are taken from the first module.
    pub fn home(&self, (module, global): Declaration) -> Declaration {
        let store = self.store(module);
        let info = &store.globals[global];
        let original = |key| {
            let module = *self.positions.get(store.text(key))?;
            let name = (info.definition.namespace(), store.text(info.name));
            Some((module, *self.modules[module].declared.get(&name)?))
        };
        match info.origin {
            Origin::BuiltIn => (0, global),
            Origin::Imported(key) => original(key).unwrap_or((module, global)),
            Origin::Local | Origin::Tuple(..) => (module, global),
        }
    }

    pub fn name(&self, (module, global): Declaration) -> &str {
        self.store(module).text(self.store(module).globals[global].name)
    }

    /// A term's name as the first module must write it: with its module, where it is hidden or not imported.
    pub fn spelling(&self, (module, global): Declaration) -> String {
        if let Definition::SingletonConstructor { plain } = self.store(module).globals[global].definition {
            return format!("%{}", self.spelling((module, plain)));
        }
        let home = self.home((module, global));
        let (name, source) = (self.name(home), self.modules[home.0].source);
        let hides = |(position, other): (usize, &Module<'_>)| {
            position != home.0
                && (position == 0 || other.source.is_imported)
                && other.term_named(name).is_some()
        };
        let is_seen =
            (source.is_imported || source.is_prelude) && !self.modules.iter().enumerate().any(hides);
        let is_declared = self.store(home.0).globals[home.1].origin == Origin::Local;
        match home.1 {
            Global::NIL => "[]".to_owned(),
            _ if home.0 == 0 || is_seen || !is_declared => name.to_owned(),
            _ => format!("{name}#\"{}\"", source.name),
        }
    }

    /// `None` unless it is a constructor, plain or singleton.
    pub fn constructor(&mut self, (module, global): Declaration) -> Option<Constructor> {
        match self.store(module).globals[global].definition {
            Definition::SingletonConstructor { plain } => self.member((module, plain), true),
            _ => self.member((module, global), false),
        }
    }

    /// A plain constructor, or the singleton constructor that mirrors it.
    pub fn member(&mut self, constructor: Declaration, is_singleton: bool) -> Option<Constructor> {
        let (module, global) = self.home(constructor);
        let store = self.store(module);
        if let Origin::Tuple(Tuple::Constructor, width) = store.globals[global].origin {
            let size = width as usize;
            let mut head = self.layouts.shared(Form::Tuple, size);
            if is_singleton {
                head = self.layouts.shared(Form::Singleton(head), size);
            }
            return Some(Constructor { head, first: head, count: 1, size, evidence: 0 });
        }
        let Definition::Constructor { data } = store.globals[global].definition else { return None };
        let members = store.globals[data].definition.members();
        let (tag, count) = (members.iter().position(|&member| member == global)?, members.len());
        let first = self.family((module, data), is_singleton);
        let (head, form) = (first.plus(tag), self.layouts.form(Value::bare(first.plus(tag))));
        let evidence = if let Form::Constructor { evidence, .. } = *form { evidence } else { 0 };
        Some(Constructor {
            head,
            first,
            count,
            size: self.layouts.shapes[head.index()].size as usize,
            evidence,
        })
    }

    fn family(&mut self, data: Declaration, is_singleton: bool) -> Head {
        if let Some(&first) = self.families.get(&(data, is_singleton)) {
            return first;
        }
        let (module, plain) = (data.0, is_singleton.then(|| self.family(data, false)));
        let definition = self.store(module).globals[data.1].definition.clone();
        let first = self.layouts.add_family(definition.members().len());
        for (tag, &member) in definition.members().iter().enumerate() {
            let shape = self.modules[module].types().shape(member);
            let evidence = shape.context.len();
            let form = match plain {
                Some(plain) => Form::Singleton(plain.plus(tag)),
                None => Form::Constructor { name: self.spelling((module, member)).into(), evidence },
            };
            self.layouts.define(first.plus(tag), form, evidence + shape.fields.len());
            self.layouts.shapes[first.plus(tag).index()].is_open_ended =
                self.modules[module].types().is_wild(shape.result);
        }
        self.layouts.shapes[first.index()].is_struct = matches!(definition, Definition::Struct { .. });
        self.families.insert((data, is_singleton), first);
        first
    }

    /// `%True` or `%False`.
    pub fn singleton_truth(&mut self, holds: bool) -> Value {
        Value::bare(self.family((0, Global::BOOL), true).plus(usize::from(holds)))
    }

    /// The layout of the prelude's `Nothing`, which that of `Just` follows.
    pub fn nothing(&mut self) -> Head {
        if self.nothing.is_none() {
            let prelude = self.modules.iter().position(|module| module.source.is_prelude);
            let nothing =
                prelude.and_then(|module| Some((module, self.modules[module].term_named("Nothing")?)));
            self.nothing = nothing.and_then(|nothing| self.constructor(nothing)).map(|found| found.head);
        }
        self.nothing.expect("a primitive is the prelude's, which declares it")
    }

    /// The function that an instruction belongs to.
    pub fn extent(&self, pc: usize) -> Extent {
        self.extents[self.extents.partition_point(|extent| extent.start <= pc) - 1]
    }
}
