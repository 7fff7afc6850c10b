//! Applications, and the notations that some of them have: operators, tuples, lists and singletons.

use super::types::{APPLICATION, ATOM, Level};
use super::{Named, Printer, Role};
use crate::core::{Argument, Arguments, Associativity, Fixity, Global, Node, Origin, Tuple, Ty, TyVec};

impl Printer<'_> {
    /// The head and all the arguments, seen through what is not shown.
    fn spine(&self, ty: Ty) -> (Ty, Arguments) {
        let (mut head, mut arguments) = (self.visible(ty), Arguments::new());
        loop {
            let (function, argument) = match self.store.node(head) {
                Node::Apply(function, argument) => (function, Argument::Type(argument)),
                Node::Instantiate(function, kind) => (function, Argument::Kind(kind)),
                _ => break,
            };
            arguments.push(argument);
            head = self.visible(function);
        }
        arguments.reverse();
        (head, arguments)
    }

    pub(super) fn write_application(&mut self, ty: Ty, role: Role, level: Level) {
        let (head, mut arguments) = self.spine(ty);
        let node = self.store.node(head);
        let singleton_of = self.singleton_of(node, &arguments);
        if !self.is_explicit() || singleton_of.is_some() || self.is_plain_equality(node, &arguments) {
            arguments.retain(|argument| matches!(argument, Argument::Type(_)));
        }
        let operands: Option<TyVec> = arguments
            .iter()
            .map(|&argument| matches!(argument, Argument::Type(_)).then_some(argument.value()))
            .collect();
        if operands.is_some_and(|operands| self.write_notation(node, &operands, role, level)) {
            return;
        }
        // Only the first link of a chain needs its kind, and the others must not nest.
        let tail = match (node, &*arguments) {
            (Node::Promoted(Global::CONS), &[_, _, tail]) => self.as_cons(tail.value()),
            _ => None,
        };
        arguments.truncate(arguments.len() - usize::from(tail.is_some()));
        self.parenthesize(level > APPLICATION && !arguments.is_empty(), |p| {
            match (singleton_of, node) {
                (Some(data), _) => {
                    p.write("%");
                    p.write_type_name(data);
                }
                (_, Node::Con(global)) => p.write_type_name(global),
                (_, Node::Promoted(constructor)) => p.write_promoted(constructor),
                _ => p.write_type(head, role, ATOM),
            }
            for argument in arguments {
                let (separator, role) = match argument {
                    Argument::Type(_) => (" ", role),
                    Argument::Kind(_) => (" @", Role::Kind),
                };
                p.write(separator);
                p.write_type(argument.value(), role, ATOM);
            }
            if let Some((first, rest)) = tail {
                p.write(" ");
                p.write_promoted_list(first, rest, ATOM);
            }
        });
    }

    /// The `Nat` of `%Nat`.
    fn singleton_of(&self, head: Node, arguments: &[Argument]) -> Option<Global> {
        let (Node::Con(Global::SINGLETON), Some(&Argument::Kind(kind))) = (head, arguments.first()) else {
            return None;
        };
        let (data, parameters) = self.spine(kind);
        let Node::Con(data) = self.store.node(data) else { return None };
        let info = &self.store.globals[data];
        let has_name = !self.store.text(info.name).starts_with('(');
        (has_name && (parameters.is_empty() || !self.is_explicit())).then_some(data)
    }

    /// Whether it is an equality whose sides tell its kind.
    fn is_plain_equality(&self, head: Node, arguments: &[Argument]) -> bool {
        matches!(head, Node::Con(Global::EQUAL | Global::EQUAL_CONSTRAINT))
            && arguments.len() == 3
            && !matches!(self.store.node(arguments[0].value()), Node::Bind(..))
            && !arguments[1..].iter().any(|side| self.would_read_as_type(side.value()))
            && (arguments[0].value() == Ty::STAR
                || !arguments.iter().any(|argument| self.store.has_holes(argument.value())))
    }

    /// Writes an application in a notation of its own, if it has one.
    fn write_notation(&mut self, head: Node, operands: &[Ty], role: Role, level: Level) -> bool {
        let (Node::Con(global) | Node::Promoted(global)) = head else { return false };
        match (self.store.globals[global].origin, operands) {
            (Origin::Tuple(tuple, width), _) if width as usize == operands.len() => {
                self.write_items(if tuple == Tuple::Constructor { "'(" } else { "(" }, ")", operands, role);
            }
            (_, [_]) if global == Global::LIST && self.style.haskell => {
                self.write_items("[", "]", operands, role)
            }
            (_, &[first, rest]) if global == Global::CONS => self.write_promoted_list(first, rest, level),
            (_, &[left, right]) => {
                let Some(Fixity { precedence, associativity }) = self.fixity(global) else { return false };
                let own = precedence + 2;
                self.parenthesize(level > own, |p| {
                    p.write_type(left, role, own + Level::from(associativity != Associativity::Left));
                    p.write(if p.needs_tick(head) { " '" } else { " " });
                    p.write(p.store.text(p.store.globals[global].name).trim_matches(['(', ')']));
                    p.write(" ");
                    p.write_type(right, role, own + Level::from(associativity != Associativity::Right));
                });
            }
            _ => return false,
        }
        true
    }

    /// `None` unless it is an operator.
    fn fixity(&self, global: Global) -> Option<Fixity> {
        let info = &self.store.globals[global];
        let (precedence, associativity) = match global {
            Global::ARROW => (-2, Associativity::Right),
            Global::EQUAL | Global::EQUAL_CONSTRAINT if self.style.haskell => (4, Associativity::None),
            Global::EQUAL | Global::EQUAL_CONSTRAINT => (2, Associativity::None),
            Global::LESS | Global::LESS_EQUAL | Global::INT_EQUAL => (3, Associativity::None),
            Global::SUM | Global::ADD | Global::SUBTRACT => (4, Associativity::Left),
            _ if !self.is_operator(global) => return None,
            _ if info.fixity.is_some() => return info.fixity,
            _ => (9, Associativity::Left),
        };
        Some(Fixity { precedence, associativity })
    }

    /// Whether it is one of Haskell's, whose name is made of symbols.
    pub(super) fn is_operator(&self, global: Global) -> bool {
        let info = &self.store.globals[global];
        self.style.haskell
            && matches!(info.origin, Origin::Local | Origin::Imported(_))
            && !self.store.text(info.name).starts_with(|first: char| first == '_' || first.is_alphabetic())
    }

    fn as_cons(&self, ty: Ty) -> Option<(Ty, Ty)> {
        let (head, arguments) = self.spine(ty);
        match (self.store.node(head), &*arguments) {
            (Node::Promoted(Global::CONS), &[.., Argument::Type(first), Argument::Type(rest)]) => {
                Some((first, rest))
            }
            _ => None,
        }
    }

    fn write_promoted_list(&mut self, first: Ty, mut rest: Ty, level: Level) {
        const CONS: Level = 5 + 2;
        let mut items = TyVec::from_slice(&[first]);
        while let Some((item, tail)) = self.as_cons(rest)
            && items.len() <= self.budget as usize
        {
            items.push(item);
            rest = tail;
        }
        if self.store.node(self.spine(rest).0) == Node::Promoted(Global::NIL) {
            return self.write_items("'[", "]", &items, Role::Type);
        }
        self.parenthesize(level > CONS, |p| {
            for item in items {
                p.write_type(item, Role::Type, CONS + 1);
                p.write(if p.style.haskell { " : " } else { " :: " });
            }
            p.write_type(rest, Role::Type, CONS);
        });
    }

    fn write_type_name(&mut self, global: Global) {
        let info = &self.store.globals[global];
        if global == Global::LIST && self.style.haskell {
            return self.write("[]");
        }
        if self.store.text(info.name).starts_with('(') {
            return self.write(self.store.text(info.name));
        }
        let spelling = self.spelling(Named::Global(global));
        self.parenthesize(self.is_operator(global), |p| p.write(&spelling));
    }

    fn write_promoted(&mut self, constructor: Global) {
        match constructor {
            Global::NIL => self.write("'[]"),
            Global::CONS => self.write(if self.style.haskell { "'(:)" } else { "'(::)" }),
            _ => {
                if self.needs_tick(Node::Promoted(constructor)) {
                    self.write("'");
                }
                let name = self.term_name(constructor);
                self.parenthesize(self.is_operator(constructor), |p| p.write(&name));
            }
        }
    }

    fn needs_tick(&self, head: Node) -> bool {
        let Node::Promoted(constructor) = head else { return false };
        let info = &self.store.globals[constructor];
        self.is_explicit() || matches!(info.origin, Origin::Tuple(..)) || self.store.has_type_named(info.name)
    }
}
