//! Gives each thing in scope a spelling of its own: its name, with a number if that is taken.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Printer;
use crate::core::{CoercionId, Global, Local, Var};
use crate::source::Name;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Named {
    Var(Var),
    Local(Local),
    Global(Global),
    /// A shared part of a coercion.
    Coercion(CoercionId),
}

/// The spellings of one namespace.
#[derive(Default)]
pub(super) struct Spellings {
    given: FxHashMap<Named, Rc<str>>,
    /// Each spelling in use, with the last number that was put after it.
    taken: FxHashMap<Rc<str>, u32>,
    bindings: Vec<Undo>,
}

/// What to restore when a binding's scope ends.
struct Undo {
    named: Named,
    /// The name that it wanted, if that was taken, and that name's number before.
    wanted: Option<(Rc<str>, u32)>,
    /// Its spelling outside, if it is bound there too.
    outer: Option<Rc<str>>,
}

impl Spellings {
    pub fn get(&self, named: Named) -> Option<Rc<str>> {
        self.given.get(&named).cloned()
    }

    pub fn is_taken(&self, spelling: &str) -> bool {
        self.taken.contains_key(spelling)
    }

    /// Lets something be spelled anew. Its old spelling stays taken.
    pub fn forget(&mut self, named: Named) {
        self.given.remove(&named);
    }

    /// Keeps a spelling from being given from now on.
    pub fn reserve(&mut self, spelling: &str) {
        self.taken.entry(spelling.into()).or_insert(0);
    }

    /// Spells something for good.
    pub fn claim(&mut self, named: Named, name: &str) -> Rc<str> {
        let depth = self.depth();
        let spelling = self.bind(named, name);
        self.bindings.truncate(depth);
        spelling
    }

    /// Spells something until [`Spellings::leave`], unless it has a spelling already.
    pub fn bind(&mut self, named: Named, name: &str) -> Rc<str> {
        self.get(named).unwrap_or_else(|| self.bind_anew(named, name))
    }

    fn bind_anew(&mut self, named: Named, name: &str) -> Rc<str> {
        let wanted = self.taken.get_key_value(name).map(|(name, &number)| (Rc::clone(name), number));
        let spelling: Rc<str> = match &wanted {
            None => name.into(),
            Some((name, last)) => {
                let mut number = last + 1;
                while self.taken.contains_key(format!("{name}{number}").as_str()) {
                    number += 1;
                }
                self.taken.insert(Rc::clone(name), number);
                format!("{name}{number}").into()
            }
        };
        self.taken.insert(Rc::clone(&spelling), 0);
        let outer = self.given.insert(named, Rc::clone(&spelling));
        self.bindings.push(Undo { named, wanted, outer });
        spelling
    }

    pub fn depth(&self) -> usize {
        self.bindings.len()
    }

    /// Ends the scope of all that was bound since `depth`.
    pub fn leave(&mut self, depth: usize) {
        for Undo { named, wanted, outer } in self.bindings.drain(depth..).rev() {
            if let Some(spelling) = self.given.remove(&named) {
                self.taken.remove(&spelling);
            }
            self.taken.extend(wanted);
            self.given.extend(outer.map(|outer| (named, outer)));
        }
    }
}

impl<'s> Printer<'s> {
    /// The spelling of a type or a variable, which is free unless it has one already.
    pub(super) fn spelling(&mut self, named: Named) -> Rc<str> {
        if let Some(spelling) = self.spellings.get(named) {
            return spelling;
        }
        let name = match named {
            Named::Var(var) => self.var_name(var),
            Named::Global(global) => self.store.text(self.store.globals[global].name),
            Named::Local(_) | Named::Coercion(_) => unreachable!("terms have a namespace of their own"),
        };
        self.spellings.claim(named, name)
    }

    pub(super) fn bind_var(&mut self, var: Var) -> Rc<str> {
        let (named, name) = (Named::Var(var), self.var_name(var));
        // A definition's own type may stand in its body, and binds its variables again.
        let Some(explicit) = &mut self.explicit else { return self.spellings.bind(named, name) };
        let spelling = self.spellings.bind_anew(named, name);
        explicit.first_spellings.entry(var).or_insert_with(|| Rc::clone(&spelling));
        spelling
    }

    /// The spelling of a declared term, which differs from its name only in the printed core.
    pub(super) fn term_name(&self, global: Global) -> Rc<str> {
        let spelling = self.term_spellings.get(Named::Global(global));
        spelling.unwrap_or_else(|| self.store.text(self.store.globals[global].name).into())
    }

    pub(super) fn var_name(&self, var: Var) -> &'s str {
        match self.store.vars[var].name {
            Name::ANONYMOUS if self.store.is_kind_var(var) => "k",
            Name::ANONYMOUS => "t",
            name => self.store.text(name),
        }
    }
}
