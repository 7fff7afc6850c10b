//! Variables, functions, thunks and local recursion.

use super::{Compiler, Goal};
use crate::core::{Local, Pattern, Program, Term, TermId};
use crate::eval::code::{FIRST_ARGUMENT, FunctionId, Location, Op, Origin, Register};
use crate::eval::parts::{abstractions, bare, erased};
use crate::eval::value::{Head, Value};

impl Compiler<'_, '_> {
    pub(super) fn bind_evidence(&mut self, local: Local, register: Register) {
        self.frame().locations.insert(local, Location::Register(register));
    }

    pub(super) fn bind(&mut self, local: Local, register: Register) {
        self.bind_evidence(local, register);
        self.body.scope.push(local);
    }

    /// A register with what the variable holds, be that a thunk. A variable from outside is captured.
    pub(super) fn fetch(&mut self, local: Local, spare: Option<Register>) -> Register {
        let is_proven = self.body.proven.contains(&local);
        let frame = self.frame();
        let location = (!is_proven).then(|| {
            *frame.locations.entry(local).or_insert_with(|| {
                frame.captured.push(local);
                Location::Captured(frame.captured.len() as u32 - 1 + u32::from(frame.is_thunk))
            })
        });
        if let Some(Location::Register(register)) = location {
            return register;
        }
        let to = spare.unwrap_or_else(|| self.fresh());
        self.emit(match location {
            Some(Location::Captured(position)) => Op::Captured { to, position },
            _ => Op::Constant { to, value: Value::PROOF },
        });
        to
    }

    /// Declares the function that `term` is, or else a thunk for it.
    pub(super) fn declare_closure(&mut self, origin: Origin, term: TermId, program: &Program) -> FunctionId {
        let parameters = abstractions(&program.terms, term);
        let id = self.declare_function(origin, parameters.len());
        let is_evidence =
            |&position: &usize| matches!(program.terms.terms[parameters[position]], Term::EvidenceFun(..));
        self.image.functions[id as usize].evidence = (0..parameters.len()).filter(is_evidence).collect();
        id
    }

    /// Compiles what [`Compiler::declare_closure`] declared.
    pub(super) fn closure_code(&mut self, id: FunctionId, term: TermId) -> Head {
        let (terms, parameters) = (self.terms(), abstractions(self.terms(), term));
        let Some((&last, earlier)) = parameters.split_last() else {
            return self.thunk_code(id, |this, goal| this.term(term, goal));
        };
        self.begin(id, parameters.len());
        self.scoped(|this| {
            let mut registers = (FIRST_ARGUMENT..Register::MAX).cycle();
            for (&parameter, register) in earlier.iter().zip(&mut registers) {
                match terms.terms[parameter] {
                    Term::EvidenceFun(local, _) => this.bind_evidence(local, register),
                    Term::Fun(pattern, ..) if let Pattern::Bind(local) = bare(terms, pattern) => {
                        this.bind(local, register)
                    }
                    _ => {}
                }
            }
            let register = registers.next().unwrap_or_default();
            match terms.terms[last] {
                Term::Fun(pattern, _, body) => this.arms(last, register, &[(pattern, body)], Goal::Return),
                Term::EvidenceFun(local, body) => {
                    this.bind_evidence(local, register);
                    this.term(body, Goal::Return);
                }
                _ => unreachable!("a parameter is of a value or of evidence"),
            }
        });
        self.end()
    }

    pub(super) fn thunk_code(&mut self, id: FunctionId, body: impl FnOnce(&mut Self, Goal)) -> Head {
        self.begin(id, 0);
        let from = self.fresh();
        body(self, Goal::Into(from));
        self.emit(Op::Settle { from });
        self.end()
    }

    /// Makes the closure of a function that has been compiled.
    fn close(&mut self, id: FunctionId, goal: Goal) {
        let function = &self.image.functions[id as usize];
        let (head, captured, mut fields) = (function.head, function.captured.clone(), Vec::new());
        if Value::bare(head).is_thunk() {
            fields.push(self.fresh());
            self.constant(Value::bare(Head::WAITING), Goal::Into(fields[0]));
        }
        fields.extend(captured.into_iter().map(|local| self.fetch(local, None)));
        self.build(head, &fields, goal);
    }

    /// A function's closure, or a thunk for any other term.
    pub(super) fn closure(&mut self, term: TermId, goal: Goal) {
        let id = self.declare_closure(Origin::Term(term), term, self.program);
        self.closure_code(id, term);
        self.close(id, goal);
    }

    /// A register with the term's value, or with a thunk that gives it.
    pub(super) fn delayed(&mut self, term: TermId) -> Register {
        if let Term::Local(local) = self.terms().terms[erased(self.terms(), term)] {
            return self.fetch(local, None);
        }
        let to = self.fresh();
        self.scoped(|this| this.closure(term, Goal::Into(to)));
        to
    }

    /// A dictionary is passed without being run, so that it may be a part of itself.
    pub(super) fn unforced(&mut self, term: TermId, spare: Option<Register>) -> Option<Register> {
        let Term::Local(local) = self.terms().terms[erased(self.terms(), term)] else { return None };
        Some(self.fetch(local, spare))
    }

    pub(super) fn evidence(&mut self, term: TermId) -> Register {
        self.unforced(term, None).unwrap_or_else(|| self.operand(term))
    }

    /// Each closure is made with whatever the registers of the later ones hold, and is then given them.
    pub(super) fn recursion(&mut self, group: TermId, bindings: &[(Local, TermId)]) {
        let registers: Vec<Register> = bindings.iter().map(|_| self.fresh()).collect();
        for (&(local, term), &register) in bindings.iter().zip(&registers) {
            self.bind(local, register);
            if abstractions(self.terms(), term).is_empty() {
                self.body.lazy.insert(local);
            }
        }
        let mut patches = Vec::new();
        for (&(local, term), &object) in bindings.iter().zip(&registers) {
            let id = self.declare_closure(Origin::Recursive { group, local }, term, self.program);
            let first = usize::from(Value::bare(self.closure_code(id, term)).is_thunk());
            self.scoped(|this| this.close(id, Goal::Into(object)));
            for (position, local) in
                self.image.functions[id as usize].captured.clone().into_iter().enumerate()
            {
                if let Some(&Location::Register(from)) = self.frame().locations.get(&local)
                    && from >= object
                {
                    patches.push(Op::Patch { object, position: (first + position) as u32, from });
                }
            }
        }
        patches.into_iter().for_each(|patch| _ = self.emit(patch));
    }
}
