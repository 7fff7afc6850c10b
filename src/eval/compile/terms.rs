//! Each form of a term, and the simple ones in full.

use num_bigint::BigInt;

use super::{Compiler, Goal};
use crate::core::{HoleId, Literal, Local, Operator, Part, Term, TermId, Ty};
use crate::eval::code::{Comparison, Location, Op, Register, Residue};
use crate::eval::layout::Form;
use crate::eval::parts::{erased, premises, unescaped};
use crate::eval::primitive::Primitive;
use crate::eval::show;
use crate::eval::value::{Head, Value};
use crate::source::{Name, deep};

/// The most variables whose values a hole keeps, and how far out they are looked for.
const KEPT_VARIABLES: usize = 32;
const SEARCHED_VARIABLES: usize = 8 * KEPT_VARIABLES;

impl Compiler<'_, '_> {
    pub(super) fn term(&mut self, term: TermId, goal: Goal) {
        deep(|| self.scoped(|this| this.form(erased(this.terms(), term), goal)));
    }

    fn form(&mut self, term: TermId, goal: Goal) {
        let terms = self.terms();
        match terms.terms[term] {
            Term::Literal(literal) => {
                let value = self.literal(literal);
                self.load(value, goal);
            }
            Term::Local(local) => self.variable(local, goal),
            Term::Global(_) | Term::Apply(..) | Term::EvidenceApply(..) => self.application(term, goal),
            Term::SingletonInt(index) => {
                let value = self.singleton_index(index);
                let value = self.heap.add(Head::SINGLETON_INT, &[value]);
                self.load(value, goal);
            }
            Term::Value(singleton) => {
                let (site, operand) =
                    (self.site(term, Residue::Name("#value".into())), self.operand(singleton));
                self.primitive(Primitive::Plain, &[operand], site, goal);
            }
            Term::Binary(Operator::And | Operator::Or, ..) | Term::If(..) => self.conditional(term, goal),
            Term::Binary(operator, left, right) => self.operation(term, operator, [left, right], goal),
            Term::Fun(..) | Term::EvidenceFun(..) => self.closure(term, goal),
            Term::Let(pattern, bound, body) => {
                let subject = self.operand(bound);
                self.arms(term, subject, &[(pattern, body)], goal);
            }
            Term::LetRec(bindings, body) => {
                self.recursion(term, bindings.of(&terms.bindings));
                self.term(body, goal);
            }
            Term::Case(subject, arms, _) => {
                let subject = self.operand(subject);
                let arms: Vec<_> = arms.of(&terms.arms).iter().map(|arm| (arm.pattern, arm.body)).collect();
                self.arms(term, subject, &arms, goal);
            }
            Term::Vector(items) => self.product(Form::Vector, items.of(&terms.term_lists), goal),
            Term::Tuple(items) => self.product(Form::Tuple, items.of(&terms.term_lists), goal),
            Term::Record(labels, items) => self.record(labels, items.of(&terms.term_lists), goal),
            Term::Project(record, label) => self.project(term, record, label, goal),
            Term::Variant(label, payload, _) => {
                let label = self.label(label);
                self.product(Form::Variant(label), &[payload], goal);
            }
            Term::Collection(collection, items, _) => {
                self.collection(term, collection, items.of(&terms.term_lists), goal);
            }
            Term::Pack(witness, inside, _) => {
                self.product(Form::Pack(show::witness(&self.program.store, witness).into()), &[inside], goal);
            }
            Term::Cast(inside, _) => self.cast(term, inside, goal),
            Term::Coerce(inside, coercion) => {
                let premises = premises(terms, coercion);
                self.once_proved(term, &premises, goal, |this| match premises.is_gradual {
                    true => this.cast(term, inside, goal),
                    false => this.term(inside, goal),
                });
            }
            Term::Coercion(coercion) => {
                self.once_proved(term, &premises(terms, coercion), goal, |this| {
                    this.constant(Value::PROOF, goal)
                });
            }
            Term::Dictionary(_, superclasses, methods) => {
                self.dictionary(superclasses.of(&terms.term_lists), methods, goal);
            }
            Term::Superclass(position, dictionary) => {
                let (label, from) = (self.superclass_label(position as usize), self.evidence(dictionary));
                let site = self.site(term, Residue::Method(label));
                self.select(from, label, site, goal);
            }
            Term::Hole(hole, _, inside) => self.hole(term, hole, inside, goal),
            _ => unreachable!("types are erased, and only Haskell has the other forms"),
        }
    }

    /// The register of a variable that can be used where it is.
    pub(super) fn resident(&mut self, term: TermId) -> Option<Register> {
        let Term::Local(local) = self.terms().terms[erased(self.terms(), term)] else { return None };
        match self.frame().locations.get(&local).copied() {
            Some(Location::Register(register)) if !self.body.lazy.contains(&local) => Some(register),
            _ => None,
        }
    }

    /// A register with the term's value, which nothing may write to.
    pub(super) fn operand(&mut self, term: TermId) -> Register {
        self.resident(term).unwrap_or_else(|| {
            let register = self.fresh();
            self.term(term, Goal::Into(register));
            register
        })
    }

    /// As [`Compiler::operand`], but in `spare` if it has to be computed.
    pub(super) fn operand_in(&mut self, term: TermId, spare: Register) -> Register {
        self.resident(term).unwrap_or_else(|| {
            self.term(term, Goal::Into(spare));
            spare
        })
    }

    fn variable(&mut self, local: Local, goal: Goal) {
        let from = self.fetch(local, if let Goal::Into(spare) = goal { Some(spare) } else { None });
        match self.body.lazy.contains(&local) {
            true => self.produce(goal, 0, |to| Op::Force { to, from }),
            false => self.deliver(from, goal),
        }
    }

    pub(super) fn literal(&mut self, literal: Literal) -> Value {
        match literal {
            Literal::Int(digits) => {
                self.heap.add_integer(self.text(digits).parse::<BigInt>().unwrap_or_default())
            }
            Literal::Float(digits) => self.heap.add_float(self.text(digits).parse().unwrap_or_default()),
            Literal::Text(text) => self.heap.add_text(unescaped(self.text(text))),
            Literal::Symbol(name) => {
                let form = Form::Symbol(self.text(name).into());
                Value::bare(self.image.layouts.shared(form, 0))
            }
            _ => unreachable!("only Haskell has the other literals"),
        }
    }

    /// What lies in the heap may move, so the code has only its number.
    fn load(&mut self, value: Value, goal: Goal) {
        if self.image.layouts.shape(value).size == 0 {
            return self.constant(value, goal);
        }
        let index = self.add_static(value);
        self.produce(goal, 0, |to| Op::Static { to, index });
    }

    pub(super) fn small_literal(&self, term: TermId) -> Option<Value> {
        let Term::Literal(Literal::Int(digits)) = self.terms().terms[term] else { return None };
        Value::small(self.text(digits).parse().ok()?)
    }

    fn operation(&mut self, term: TermId, operator: Operator, [left, right]: [TermId; 2], goal: Goal) {
        let (site, to) = (self.site(term, Residue::Operator(operator)), self.target(goal));
        let left = self.operand_in(left, to);
        let op = match (operator, self.small_literal(right)) {
            (Operator::Add, Some(right)) => Op::AddSmall { to, left, right },
            (Operator::Subtract, Some(right)) => Op::SubtractSmall { to, left, right },
            _ => {
                let right = if left == to { self.operand(right) } else { self.operand_in(right, to) };
                match (operator, Comparison::of(operator)) {
                    (_, Some(comparison)) => Op::Compare { comparison, to, left, right },
                    (Operator::Add, _) => Op::Add { to, left, right },
                    (Operator::Subtract, _) => Op::Subtract { to, left, right },
                    (Operator::Multiply, _) => Op::Multiply { to, left, right },
                    (Operator::Divide, _) => Op::Divide { to, left, right },
                    _ => Op::Append { to, left, right },
                }
            }
        };
        self.emit_at(site, op);
        self.deliver(to, goal);
    }

    fn project(&mut self, term: TermId, mut record: TermId, label: Name, goal: Goal) {
        let mut cast = None;
        if let Term::Cast(inside, _) = self.terms().terms[record]
            && self.is_unknown(|typing| typing.terms.get(&inside))
        {
            record = inside;
            cast = self.cast_between(|typing| Some((&Ty::UNKNOWN, typing.terms.get(&term)?)));
        }
        let (label, from, to) = (self.label(label), self.operand(record), self.target(goal));
        let site = self.site(term, Residue::Field(label));
        self.select(from, label, site, Goal::Into(to));
        if let Some(cast) = cast {
            let site = self.site(term, Residue::Cast);
            self.emit(Op::Cast { to, from: to, cast, site });
        }
        self.deliver(to, goal);
    }

    fn cast(&mut self, whole: TermId, inside: TermId, goal: Goal) {
        let cast = self.cast_between(|typing| typing.terms.get(&inside).zip(typing.terms.get(&whole)));
        let Some(cast) = cast else { return self.term(inside, goal) };
        let (site, to) = (self.site(whole, Residue::Cast), self.target(goal));
        let from = self.operand_in(inside, to);
        self.emit(Op::Cast { to, from, cast, site });
        self.deliver(to, goal);
    }

    fn hole(&mut self, term: TermId, hole: HoleId, inside: Option<TermId>, goal: Goal) {
        let (locals, mut scope) = (&self.terms().locals, Vec::<Local>::new());
        for &local in self.body.scope.iter().rev().take(SEARCHED_VARIABLES) {
            if scope.len() < KEPT_VARIABLES
                && scope.iter().all(|&inner| locals[inner].name != locals[local].name)
            {
                scope.push(local);
            }
        }
        scope.retain(|&local| locals[local].name != Name::ANONYMOUS);
        scope.reverse();
        let mut fields: Vec<Register> = scope.iter().map(|&local| self.fetch(local, None)).collect();
        fields.extend(inside.map(|inside| self.operand(inside)));
        let site = self.hole_site(hole, Part::Term(term), scope);
        let (count, operands) = (fields.len() as u16, self.pool(&fields));
        self.produce(goal, site, |to| Op::Suspend { to, count, operands });
    }
}
