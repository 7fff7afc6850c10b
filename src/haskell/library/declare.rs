//! Turns a line of `kinds.txt` into core. GHC has spelled everything out, so nothing is inferred.

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use super::{KINDS, find};
use crate::core::*;
use crate::haskell::syntax::{self as haskell, Extensions};
use crate::source::{Name, Names};
use crate::syntax::ast::{Type, TypeArgument, TypeForm};

/// GHC's types and constructors that are built into the calculus.
pub(super) fn built_in(module: &str, name: &str) -> Option<Global> {
    Some(match (module, name) {
        ("GHC.Types", "Type") => Global::STAR,
        ("GHC.Types", "Constraint") => Global::CONSTRAINT,
        ("GHC.Types", "Nat") | ("GHC.Num.Natural", "Natural") => Global::NATURAL,
        ("GHC.Types", "Symbol") => Global::SYMBOL,
        ("GHC.Types", "Char") => Global::CHAR,
        ("GHC.Types", "Bool") => Global::BOOL,
        ("GHC.Types", "'True") => Global::TRUE,
        ("GHC.Types", "'False") => Global::FALSE,
        _ => return None,
    })
}

/// A program that holds one entity and those that its kind mentions. `None` if it is past the calculus.
pub(super) fn program(module: &str, name: &str) -> Option<(Program, Global)> {
    let mut declarer = Declarer { store: Store::new(Names::default()), declared: FxHashMap::default() };
    let global = declarer.global(module, name)?;
    Some((Program::of(declarer.store), global))
}

struct Declarer {
    store: Store,
    declared: FxHashMap<&'static str, Option<Global>>,
}

/// The variables in scope, and whether a kind or a type is being read.
struct Reading {
    vars: Vec<(Name, Var, bool)>,
    is_kind: bool,
}

impl Declarer {
    fn global(&mut self, module: &str, name: &str) -> Option<Global> {
        if let Some(global) = built_in(module, name) {
            return Some(global);
        }
        let (key, line) = find(KINDS, &format!("{module}.{name}"))?;
        if let Some(&known) = self.declared.get(key) {
            return known;
        }
        self.declared.insert(key, None);
        let (sort, line) = line.split_once(' ')?;
        let (fixity, text) = line.split_once(' ')?;
        let (classifier, definition) = self.meaning(sort, text.trim_end())?;
        let associativity = match fixity.as_bytes()[0] {
            b'l' => Associativity::Left,
            b'r' => Associativity::Right,
            _ => Associativity::None,
        };
        let fixity = fixity[1..].parse().ok().map(|precedence| Fixity { precedence, associativity });
        let origin = Origin::Imported(self.store.names.intern(module));
        let global = self.store.declare_given(name.trim_start_matches('\''), origin, classifier, definition);
        self.store.globals[global].fixity = fixity;
        self.declared.insert(key, Some(global));
        Some(global)
    }

    fn meaning(&mut self, sort: &str, text: &str) -> Option<(Ty, Definition)> {
        // A synonym that cannot stand in a kind is as opaque as a family.
        let opaque = Definition::Family { arity: 0, equations: None };
        if sort == "synonym" {
            return Some((Ty::STAR, self.read(text, false).map_or(opaque, Definition::Alias)));
        }
        let classifier = self.read(text, sort != "constructor")?;
        let definition = match sort {
            "data" => Definition::Data { constructors: Vec::new() },
            "class" => {
                let labels = self.store.labels(&[]);
                let signatures = self.store.intern(Node::Record(labels, Types::EMPTY));
                Definition::Class {
                    parameters: Types::EMPTY,
                    superclasses: Types::EMPTY,
                    signatures,
                    methods: Vec::new(),
                }
            }
            "constructor" => {
                let mut result = classifier;
                while let Node::Bind(_, _, rest) | Node::Arrow(_, rest) = self.store.node(result) {
                    result = rest;
                }
                let Node::Con(data) = self.store.head(result) else { return None };
                Definition::Constructor { data }
            }
            _ => opaque,
        };
        Some((classifier, definition))
    }

    fn read(&mut self, text: &str, is_kind: bool) -> Option<Ty> {
        let (bump, mut extensions) = (Bump::new(), Extensions::default());
        extensions.set("MagicHash");
        let written = haskell::parse_type(text, 0, extensions, &bump, &mut self.store.names, &mut Vec::new());
        let mut reading = Reading { vars: Vec::new(), is_kind };
        let TypeForm::Bind(_, (parameters, body)) = written.form else {
            return self.ty(&written, &mut reading);
        };
        // A variable with a kind of its own is left unbound, and so unknown.
        for binder in
            parameters.iter().flat_map(|parameter| parameter.binders).filter(|binder| binder.kind.is_none())
        {
            let var = self.store.fresh_var(binder.name.name, if is_kind { Ty::SORT } else { Ty::STAR });
            reading.vars.push((binder.name.name, var, false));
        }
        let body = self.ty(body, &mut reading)?;
        let used: Vars = reading.vars.iter().filter(|(.., used)| *used).map(|&(_, var, _)| var).collect();
        Some(self.store.bind_each(Quantifier::Forall, &used, body))
    }

    /// What is past the calculus is KHole as a part of a kind, and spoils the whole of a type.
    fn ty(&mut self, written: &Type<'_>, reading: &mut Reading) -> Option<Ty> {
        self.form(written, reading).or(reading.is_kind.then_some(Ty::KHOLE))
    }

    fn form(&mut self, written: &Type<'_>, reading: &mut Reading) -> Option<Ty> {
        let (head, arguments): (Global, Vec<&Type<'_>>) = match &written.form {
            TypeForm::Arrow([parameter, result]) => {
                let (parameter, result) = (self.ty(parameter, reading)?, self.ty(result, reading)?);
                return Some(self.store.arrow(parameter, result));
            }
            TypeForm::Name(path)
                if path.qualifier.is_none() && self.store.text(path.name).starts_with(char::is_lowercase) =>
            {
                let (_, var, used) = reading.vars.iter_mut().find(|(name, ..)| *name == path.name)?;
                *used = true;
                return Some(self.store.var(*var));
            }
            TypeForm::List { items: [item], ticked: false } => (Global::LIST, vec![item]),
            TypeForm::Tuple { items, ticked: false } => {
                (self.store.tuple_global(Tuple::Type, items.len()), items.iter().collect())
            }
            TypeForm::Apply((head, arguments)) => {
                (self.named(head)?, arguments.iter().map(TypeArgument::value).collect())
            }
            _ => (self.named(written)?, Vec::new()),
        };
        let info = &self.store.globals[head];
        let (definition, classifier) = (info.definition.clone(), info.classifier);
        // KV_LIFT
        let promotes = classifier == self.store.arrows(&vec![Ty::STAR; arguments.len()], Ty::STAR);
        match (head, definition) {
            (Global::STAR, _) if reading.is_kind => Some(Ty::STAR),
            (Global::CONSTRAINT, _) if reading.is_kind => Some(Ty::CONSTRAINT),
            (_, Definition::Alias(body)) if promotes => Some(body),
            (_, Definition::Data { .. }) if promotes => {
                let arguments: Option<TyVec> = arguments.into_iter().map(|ty| self.ty(ty, reading)).collect();
                let head = self.store.con(head);
                Some(self.store.apply_all(head, &arguments?))
            }
            _ => None,
        }
    }

    /// GHC prints the names that are wired into it without their module.
    fn named(&mut self, written: &Type<'_>) -> Option<Global> {
        let TypeForm::Name(path) = written.form else { return None };
        let module = path.qualifier.map_or("GHC.Types", |qualifier| self.store.text(qualifier)).to_owned();
        let name = self.store.text(path.name).to_owned();
        self.global(&module, &name).filter(|_| !path.ticked)
    }
}
