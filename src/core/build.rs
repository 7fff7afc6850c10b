//! Making the common kinds and types, and taking applications apart.

use super::{Argument, Arguments, Definition, Global, Kind, Node, Quantifier, Store, Tuple, Ty, Types, Var};

impl Store {
    #[inline]
    pub fn con(&mut self, global: Global) -> Ty {
        self.table.find(Node::Con(global)).unwrap_or_else(|| self.intern(Node::Con(global)))
    }

    pub fn arrow(&mut self, parameter: Ty, result: Ty) -> Ty {
        self.intern_pair(Node::Arrow, parameter, result)
    }

    pub fn arrows(&mut self, parameters: &[Ty], result: Ty) -> Ty {
        parameters.iter().rfold(result, |result, &parameter| self.arrow(parameter, result))
    }

    /// `#(a)` is `a`.
    #[inline]
    pub fn vector(&mut self, items: &[Ty]) -> Ty {
        match *items {
            [only] => only,
            _ => {
                let items = self.list(items);
                self.intern(Node::Vector(items))
            }
        }
    }

    pub fn bind(&mut self, quantifier: Quantifier, binders: Types, body: Ty) -> Ty {
        self.intern_known(Node::Bind(quantifier, binders, body))
    }

    /// Binds each variable in turn.
    pub fn bind_each(&mut self, quantifier: Quantifier, vars: &[Var], body: Ty) -> Ty {
        vars.iter().rfold(body, |body, &var| {
            let binder = self.var_list(&[var]);
            self.bind(quantifier, binder, body)
        })
    }

    /// A saturated `(->)` is an arrow.
    pub fn apply(&mut self, function: Ty, argument: Ty) -> Ty {
        match self.node(function) {
            Node::Apply(Ty::ARROW, parameter) => self.arrow(parameter, argument),
            _ => self.intern_pair(Node::Apply, function, argument),
        }
    }

    /// An application or an arrow, whose node is `old`, with these parts.
    #[inline(always)]
    pub(super) fn with_parts(&mut self, ty: Ty, old: Node, (left, right): (Ty, Ty)) -> Ty {
        let new = match old {
            Node::Apply(a, b) | Node::Arrow(a, b) if (a, b) == (left, right) => return ty,
            Node::Apply(..) => self.apply(left, right),
            _ => self.arrow(left, right),
        };
        self.refold(ty, new)
    }

    pub fn apply_all(&mut self, head: Ty, arguments: &[Ty]) -> Ty {
        arguments.iter().fold(head, |function, &argument| self.apply(function, argument))
    }

    pub fn apply_spine(&mut self, head: Ty, arguments: &[Argument]) -> Ty {
        arguments.iter().fold(head, |function, argument| match *argument {
            Argument::Type(ty) => self.apply(function, ty),
            Argument::Kind(kind) => self.intern(Node::Instantiate(function, kind)),
        })
    }

    /// The head and arguments of an application as it is written.
    pub fn spine(&self, mut ty: Ty) -> (Ty, Arguments) {
        let mut arguments = Arguments::new();
        loop {
            let (function, argument) = match self.node(ty) {
                Node::Apply(function, argument) => (function, Argument::Type(argument)),
                Node::Instantiate(function, kind) => (function, Argument::Kind(kind)),
                _ => break,
            };
            arguments.push(argument);
            ty = function;
        }
        arguments.reverse();
        (ty, arguments)
    }

    /// The node at the head of an application as it is written.
    #[inline]
    pub fn head(&self, ty: Ty) -> Node {
        self.node(self.table.entries[ty].head)
    }

    /// Whether it is `global`, or that applied, as it is written.
    #[inline]
    pub fn has_head(&self, ty: Ty, global: Global) -> bool {
        matches!(self.head(ty), Node::Con(head) if head == global)
    }

    /// How many arguments a kind takes, and what it gives after them all.
    pub fn arity_and_result(&self, kind: Kind) -> (usize, Kind) {
        let (mut arity, mut rest) = (0, self.base(kind));
        loop {
            (arity, rest) = match self.node(rest) {
                Node::Arrow(_, result) => (arity + 1, result),
                Node::Bind(_, _, body) => (arity, body),
                _ => return (arity, rest),
            };
        }
    }

    /// How many type arguments an alias or a family takes before it reduces.
    pub fn synonym_arity(&self, global: Global) -> usize {
        let parameter = |&(_, body): &(Types, Ty)| {
            if let Node::Bind(Quantifier::Lambda, binders, body) = self.node(body) {
                Some((binders, body))
            } else {
                None
            }
        };
        match self.globals[global].definition {
            Definition::Family { arity, .. } => arity as usize,
            Definition::Alias(body) => std::iter::successors(parameter(&(Types::EMPTY, body)), parameter)
                .filter(|&(binders, _)| !self.binds_kind(binders))
                .count(),
            _ => 0,
        }
    }

    /// `left ~ right`, both of `kind`.
    pub fn equality(&mut self, kind: Kind, left: Ty, right: Ty) -> Ty {
        let head = self.con(Global::EQUAL);
        self.apply_spine(head, &[Argument::Kind(kind), Argument::Type(left), Argument::Type(right)])
    }

    /// `(left == right) ~ False`
    pub fn differs(&mut self, left: Ty, right: Ty) -> Ty {
        let test = self.con(Global::INT_EQUAL);
        let test = self.apply_all(test, &[left, right]);
        self.equality(Ty::BOOL, test, Ty::FALSE)
    }

    /// Whether a family has just the type arguments that its equations take.
    pub fn is_saturated(&self, family: Global, arguments: &[Argument]) -> bool {
        let has = arguments.iter().filter(|argument| matches!(argument, Argument::Type(_))).count();
        matches!(self.globals[family].definition, Definition::Family { arity, .. } if arity as usize == has)
    }

    /// The singleton type of `index`, which has `kind`.
    pub fn singleton(&mut self, kind: Kind, index: Ty) -> Ty {
        let head = self.con(Global::SINGLETON);
        self.apply_spine(head, &[Argument::Kind(kind), Argument::Type(index)])
    }

    pub fn tuple(&mut self, items: &[Ty]) -> Ty {
        let head = self.tuple_global(Tuple::Type, items.len());
        let head = self.con(head);
        self.apply_all(head, items)
    }

    /// The first variable that does not exist yet, and so is later than all that do.
    #[inline]
    pub fn next_var(&self) -> Var {
        Var::at(self.vars.len())
    }
}
