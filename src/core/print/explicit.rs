//! What it takes for the printed core to read back: no name hidden, no hole changed, no type too large.

use std::borrow::Cow;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::type_names::is_haskell_only;
use super::types::LOOSEST;
use super::{Named, Printer, Role, Style};
use crate::core::{
    Definition, Global, GlobalInfo, HoleForm, HoleId, HoleInfo, Kind, Namespace, Node, Origin, Quantifier,
    Store, Ty, TyVec, Types, Var,
};
use crate::source::deep;

/// A kind or type with more nodes than this, its sharing undone, is unknown in the printed core.
const LARGEST_TYPE: u32 = 200_000;

/// The module to name with a declaration, if its name alone would not lead to it.
pub(crate) type Modules<'m> = &'m dyn Fn(Global) -> Option<String>;

#[derive(Default)]
pub(super) struct Explicit {
    sizes: FxHashMap<Ty, u32>,
    /// How each variable was spelled where it was first bound. A hole that is read back knows it by that name.
    pub first_spellings: FxHashMap<Var, Rc<str>>,
}

impl<'s> Printer<'s> {
    /// Imported names are spelled first, since a declaration here can be renamed and they cannot.
    pub(super) fn for_core(store: &'s Store, style: Style, modules: Modules<'_>) -> Printer<'s> {
        let mut printer = Printer { explicit: Some(Explicit::default()), ..Printer::new(store, style) };
        if style.haskell {
            return printer;
        }
        // In a kind these are built in, whatever is declared.
        for word in ["Ty", "Type", "Constraint", "KHole", "Kind"] {
            printer.spellings.reserve(word);
        }
        let is_struct = |info: &GlobalInfo| matches!(info.definition, Definition::Struct { .. });
        let mut globals: Vec<_> =
            store.globals.iter().filter(|&(global, _)| !is_haskell_only(global)).collect();
        globals.sort_by_key(|(_, info)| (info.origin == Origin::Local, !is_struct(info)));
        for (global, info) in globals {
            printer.claim_global(global, info, modules(global));
        }
        let axioms = store.globals.iter().filter(|(_, info)| info.definition.namespace() == Namespace::Axiom);
        for word in axioms.map(|(_, info)| store.text(info.name)).chain(["refl", "sym", "nth"]) {
            printer.term_spellings.reserve(word);
        }
        printer.spellings.reserve("S");
        printer
    }

    fn claim_global(&mut self, global: Global, info: &GlobalInfo, module: Option<String>) {
        let qualified = module.map(|module| format!("{}#\"{module}\"", self.store.text(info.name)));
        let (named, name) =
            (Named::Global(global), qualified.as_deref().unwrap_or(self.store.text(info.name)));
        match info.definition {
            _ if name.starts_with(['(', '#', '%']) => {}
            // One spelling serves a struct and its constructor.
            Definition::Struct { constructor, .. } => {
                let mut spelling = self.spellings.claim(named, name);
                while self.term_spellings.is_taken(&spelling) {
                    self.spellings.forget(named);
                    spelling = self.spellings.claim(named, name);
                }
                self.term_spellings.claim(Named::Global(constructor), &spelling);
            }
            Definition::Constructor { .. } if !name.starts_with(char::is_uppercase) => {
                self.term_spellings.claim(named, &format!("K{name}"));
            }
            Definition::Constructor { .. } => drop(self.term_spellings.claim(named, name)),
            ref definition => match definition.namespace() {
                Namespace::Type => drop(self.spellings.claim(named, name)),
                Namespace::Term => drop(self.term_spellings.claim(named, &as_variable(name))),
                Namespace::Axiom => drop(qualified.map(|name| self.term_spellings.claim(named, &name))),
            },
        }
    }

    pub(super) fn is_explicit(&self) -> bool {
        self.explicit.is_some()
    }

    /// Only the core of a `.lac` module is a program again.
    fn must_read_back(&self) -> bool {
        self.is_explicit() && !self.style.haskell
    }

    /// A bare tuple before `=>` reads back as several constraints, each with evidence of its own.
    pub(super) fn would_be_split(&self, constraint: Ty) -> bool {
        let is_tuple = |global| matches!(self.store.globals[global].origin, Origin::Tuple(..));
        self.must_read_back() && matches!(self.store.head(constraint), Node::Con(global) if is_tuple(global))
    }

    /// A hole of kind `Ty` before `=>` would read back as a constraint.
    pub(super) fn is_hole_for_equality(&self, constraint: Ty) -> bool {
        let Node::Hole(hole, ..) = self.store.node(self.visible(constraint)) else { return false };
        self.must_read_back() && self.store.holes[hole].classifier == Ty::STAR
    }

    /// Where nothing says which kind is expected, a `forall` or `=>` reads back as a type.
    pub(super) fn would_read_as_type(&self, ty: Ty) -> bool {
        self.must_read_back()
            && matches!(self.store.node(ty), Node::Constrained(..) | Node::Bind(Quantifier::Forall, ..))
            && self.ends_in_constraint(ty)
    }

    /// Whether `Constraint` is what a type gives once it has all its arguments.
    fn ends_in_constraint(&self, mut ty: Ty) -> bool {
        let store = self.store;
        let mut kind_arguments = TyVec::new();
        let mut kind = loop {
            ty = match store.node(ty) {
                Node::Constrained(_, body) | Node::Bind(Quantifier::Forall | Quantifier::Lambda, _, body) => {
                    body
                }
                Node::Apply(function, _) | Node::Pending(function) => function,
                Node::Instantiate(function, kind) => {
                    kind_arguments.push(kind);
                    function
                }
                Node::Var(var) => break store.vars[var].kind,
                Node::Con(global) => break store.globals[global].classifier,
                Node::Hole(hole, ..) => break store.holes[hole].classifier,
                Node::Cast(_, kind) => break kind,
                _ => return false,
            };
        };
        let mut supplied: Vec<(Ty, Kind)> = Vec::new();
        loop {
            kind = match store.node(kind) {
                Node::Single(_, result) | Node::Arrow(_, result) => result,
                Node::Bind(_, binders, body) => {
                    supplied.extend(kind_arguments.pop().map(|argument| (store.items(binders)[0], argument)));
                    body
                }
                _ => match supplied.iter().position(|&(var, _)| var == kind) {
                    Some(position) => supplied.swap_remove(position).1,
                    None => return kind == Ty::CONSTRAINT,
                },
            };
        }
    }

    /// A hole of kind KHole reads back at the kind of the first cast around it. That may not suit its other
    /// places, if the user has named it or the kind has a variable; and a singleton would give it a value.
    pub(super) fn would_narrow_hole(&self, inner: Ty, kind: Kind) -> bool {
        let Node::Hole(hole, ..) = self.store.node(inner) else { return false };
        let HoleInfo { name, classifier, .. } = self.store.holes[hole];
        let is_named = name.is_some_and(|name| self.store.text(name).contains(char::is_alphabetic));
        classifier == Ty::KHOLE
            && !self.style.haskell
            && (is_named || self.store.may_mention(kind, Var::FIRST) || self.store.base(kind) != kind)
    }

    pub(super) fn is_too_large(&mut self, ty: Ty) -> bool {
        self.explicit.as_mut().is_some_and(|explicit| explicit.size(self.store, ty) > LARGEST_TYPE)
    }

    pub(super) fn write_explicit_hole(
        &mut self,
        hole: HoleId,
        arguments: Types,
        inside: Option<Ty>,
        role: Role,
    ) {
        let info = self.store.holes[hole];
        // Its name means something else in this module.
        if info.imported.is_some() {
            return self.write(if role == Role::Kind { "?" } else { "??" });
        }
        self.write_hole_name(hole, arguments);
        match (inside, info.form) {
            (Some(inside), _) => self.write_items("(| ", " |)", &[inside], Role::Type),
            (None, HoleForm::Unbound(name)) => self.bracket("(| ", " |)", |p| p.write(p.store.text(name))),
            (None, _) => {}
        }
    }

    fn parameter_name(&self, var: Var) -> Rc<str> {
        let first = self.explicit.as_ref().and_then(|explicit| explicit.first_spellings.get(&var));
        first.cloned().unwrap_or_else(|| self.var_name(var).into())
    }

    /// `?h`, with `#[a := t]` for the parameters that do not stand for a variable of their own name.
    pub(super) fn write_hole_name(&mut self, hole: HoleId, arguments: Types) {
        let store = self.store;
        let HoleInfo { name, parameters, classifier, .. } = store.holes[hole];
        self.write(name.map_or("?", |name| store.text(name)));

        let pairs = store.items(parameters).iter().zip(store.items(arguments));
        let changed: Vec<(Var, Ty)> = pairs
            .map(|(&parameter, &argument)| (store.as_var(parameter), argument))
            .filter(|&(var, argument)| match store.node(argument) {
                // A binder that hides its namesake is spelled anew, which matters where it is the hole's kind.
                Node::Var(other)
                    if store.is_kind_var(var) && store.may_mention_between(classifier, var, var) =>
                {
                    self.spelling(Named::Var(other)) != self.parameter_name(var)
                }
                Node::Var(other) => self.var_name(other) != self.var_name(var),

                _ => true,
            })
            .collect();
        if !changed.is_empty() {
            self.bracket("#[", "]", |p| {
                p.commas(changed, |p, (var, argument)| {
                    p.write(&p.parameter_name(var));
                    p.write(" := ");
                    p.write_type(
                        argument,
                        if store.is_kind_var(var) { Role::Kind } else { Role::Type },
                        LOOSEST,
                    );
                });
            });
        }
    }
}

/// A term that was given a capital, which is an error, gets a `_` before it.
pub(super) fn as_variable(name: &str) -> Cow<'_, str> {
    if name.starts_with(char::is_uppercase) { format!("_{name}").into() } else { name.into() }
}

impl Explicit {
    fn size(&mut self, store: &Store, ty: Ty) -> u32 {
        if let Some(&size) = self.sizes.get(&ty) {
            return size;
        }
        let mut size = 1_u32;
        store.visit_children(ty, |child| size = size.saturating_add(deep(|| self.size(store, child))));
        self.sizes.insert(ty, size);
        size
    }
}
