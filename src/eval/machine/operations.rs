//! Operators and primitives, on values of any size.

use num_bigint::{BigInt, Sign};
use num_traits::{FromPrimitive, ToPrimitive, Zero};

use super::{Machine, Step};
use crate::core::Operator;
use crate::eval::code::{Comparison, Residue, SiteId};
use crate::eval::layout::Form;
use crate::eval::primitive::Primitive;
use crate::eval::value::{Head, Value};
use crate::eval::{Fault, Stop};
use crate::source::deep;

/// How many bytes of text or of an integer can be gone through in one step.
pub(super) const BYTES_PER_STEP: u64 = 64;

/// Why an operation has no value.
pub(super) enum Refusal {
    /// An operand is stuck, or has the wrong shape.
    Operand,
    /// It waits for what is stuck further in.
    Waits,
    Fault(Fault),
    Stop(Stop),
}

impl From<Stop> for Refusal {
    fn from(stop: Stop) -> Refusal {
        Refusal::Stop(stop)
    }
}

pub(super) type Attempt<T = Value> = Result<T, Refusal>;

impl Machine<'_, '_> {
    fn or_stuck(&mut self, attempt: Attempt, site: SiteId, operands: &[Value]) -> Step<Value> {
        match attempt {
            Ok(value) => Ok(value),
            Err(Refusal::Operand) => Ok(self.blocked(site, operands, operands)),
            Err(Refusal::Waits) => Ok(self.stuck(site, None, operands)),
            Err(Refusal::Fault(fault)) => Ok(self.stuck(site, Some(fault), operands)),
            Err(Refusal::Stop(stop)) => Err(stop),
        }
    }

    pub(super) fn operate(&mut self, site: SiteId, left: Value, right: Value) -> Step<Value> {
        let Residue::Operator(operator) = self.image.sites[site as usize].residue else {
            unreachable!("the site of an operation has its operator")
        };
        let attempt = if operator == Operator::Append {
            self.append(left, right)
        } else {
            self.arithmetic(operator, left, right)
        };
        self.or_stuck(attempt, site, &[left, right])
    }

    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        site: SiteId,
        operands: &[Value],
    ) -> Step<Value> {
        let attempt = self.attempt(primitive, operands);
        self.or_stuck(attempt, site, operands)
    }

    fn text(&self, value: Value) -> Attempt<&str> {
        self.heap.text(value).ok_or(Refusal::Operand)
    }

    /// The bytes of a text, which are paid for.
    fn read(&mut self, text: Value) -> Attempt<usize> {
        let bytes = self.text(text)?.len();
        self.spend(bytes as u64 / BYTES_PER_STEP)?;
        Ok(bytes)
    }

    fn append(&mut self, left: Value, right: Value) -> Attempt {
        let bytes = self.read(left)? + self.read(right)?;
        self.afford(bytes)?;
        let joined = [self.text(left)?, self.text(right)?].concat();
        Ok(self.heap.add_text(joined))
    }

    /// How many steps it takes to go through an integer.
    pub(super) fn bulk(&self, integer: Value) -> Attempt<u64> {
        Ok(self.heap.integer(integer).ok_or(Refusal::Operand)?.bits() / 8 / BYTES_PER_STEP + 1)
    }

    fn integers(&self, left: Value, right: Value) -> Attempt<[std::borrow::Cow<'_, BigInt>; 2]> {
        self.heap.integer(left).zip(self.heap.integer(right)).map(Into::into).ok_or(Refusal::Operand)
    }

    fn arithmetic(&mut self, operator: Operator, left: Value, right: Value) -> Attempt {
        if operator == Operator::Divide {
            let (quotient, _) = self.divide(left, right)?;
            return Ok(self.heap.add_integer(quotient));
        }
        let sizes = (self.bulk(left)?, self.bulk(right)?);
        self.spend(if operator == Operator::Multiply { sizes.0 * sizes.1 } else { sizes.0.max(sizes.1) })?;
        let [left, right] = self.integers(left, right)?;
        let result = match (operator, Comparison::of(operator)) {
            (_, Some(comparison)) => return Ok(Value::truth(comparison.accepts(left.cmp(&right)))),
            (Operator::Add, _) => &*left + &*right,
            (Operator::Subtract, _) => &*left - &*right,
            _ => &*left * &*right,
        };
        Ok(self.heap.add_integer(result))
    }

    /// The quotient is rounded down, so the remainder has the sign of the divisor.
    fn divide(&mut self, left: Value, right: Value) -> Attempt<(BigInt, BigInt)> {
        self.spend(self.bulk(left)? * self.bulk(right)?)?;
        let [left, right] = self.integers(left, right)?;
        if right.is_zero() {
            return Err(Refusal::Fault(Fault::DivisionByZero));
        }
        let quotient = &*left / &*right;
        let remainder = &*left - &quotient * &*right;
        let is_rounded_up = remainder.sign() != Sign::NoSign && remainder.sign() != right.sign();
        Ok(if is_rounded_up { (quotient - 1, remainder + &*right) } else { (quotient, remainder) })
    }

    fn attempt(&mut self, primitive: Primitive, operands: &[Value]) -> Attempt {
        let (first, last) = (operands[0], operands[operands.len() - 1]);
        let float = |this: &Self, value| this.heap.float(value).ok_or(Refusal::Operand);
        let floats = |this: &mut Self, operation: fn(f64, f64) -> f64| {
            let result = operation(float(this, first)?, float(this, last)?);
            Ok(this.heap.add_float(result))
        };
        let symbol = |this: &Self, value| match this.image.layouts.form(value) {
            Form::Symbol(name) => Ok(name.to_string()),
            _ => Err(Refusal::Operand),
        };
        match primitive {
            Primitive::Error => Err(Refusal::Fault(Fault::Error)),
            Primitive::Mod => self.divide(first, last).map(|(_, remainder)| self.heap.add_integer(remainder)),
            Primitive::ToFloat => {
                let nearest = self.heap.integer(first).and_then(|integer| integer.to_f64());
                Ok(self.heap.add_float(nearest.ok_or(Refusal::Operand)?))
            }
            Primitive::Round => {
                let nearest = BigInt::from_f64(float(self, first)?.round_ties_even());
                Ok(self.heap.add_integer(nearest.ok_or(Refusal::Fault(Fault::NotFinite))?))
            }
            Primitive::FloatAdd => floats(self, |left, right| left + right),
            Primitive::FloatSubtract => floats(self, |left, right| left - right),
            Primitive::FloatMultiply => floats(self, |left, right| left * right),
            Primitive::FloatDivide => floats(self, |left, right| left / right),
            Primitive::FloatLess => Ok(Value::truth(float(self, first)? < float(self, last)?)),
            Primitive::ShowInt => {
                self.spend(self.bulk(first)?.pow(2))?;
                let digits = self.integers(first, first)?[0].to_string();
                Ok(self.heap.add_text(digits))
            }
            Primitive::ShowFloat => float(self, first).map(|float| self.heap.add_text(format!("{float:?}"))),
            Primitive::ShowSymbol => symbol(self, first).map(|name| self.heap.add_text(name)),
            Primitive::TextLength => {
                self.read(first)?;
                Ok(Value::int(self.text(first)?.chars().count() as i64))
            }
            Primitive::TextEqual => {
                self.read(first)?;
                Ok(Value::truth(self.text(first)? == self.text(last)?))
            }
            Primitive::SymbolEqual => Ok(Value::truth(symbol(self, first)? == symbol(self, last)?)),
            Primitive::Insert(tree) => self.insert_key(tree, operands),
            Primitive::Delete(tree) => self.delete_key(tree, first, last),
            Primitive::Lookup(tree) => self.look_up(tree, first, last),
            Primitive::ToList(tree) => self.listed(tree, first),
            Primitive::FromList(tree) => self.tree_of(tree, first),
            Primitive::Union => self.union(first, last),
            Primitive::Reverse => {
                let items: Vec<Value> = self.heap.items(first).collect();
                Ok(items.into_iter().fold(Value::NIL, |rest, item| self.heap.add(Head::CONS, &[item, rest])))
            }
            Primitive::Plain => self.plain(first),
            Primitive::Singleton(operator) => {
                let index =
                    |value: Value| (value.head() == Head::SINGLETON_INT).then(|| self.heap.field(value, 0));
                let (left, right) = index(first).zip(index(last)).ok_or(Refusal::Operand)?;
                let result = self.arithmetic(operator, left, right)?;
                Ok(match Comparison::of(operator) {
                    Some(_) => self.image.singleton_truth(result == Value::TRUE),
                    None => self.heap.add(Head::SINGLETON_INT, &[result]),
                })
            }
        }
    }

    /// The value that a singleton mirrors. It waits as a whole if any part is stuck.
    fn plain(&mut self, singleton: Value) -> Attempt {
        self.spend(1)?;
        match *self.image.layouts.form(singleton) {
            Form::SingletonInt => Ok(self.heap.field(singleton, 0)),
            Form::Singleton(head) => {
                let mut fields = self.heap.fields(&self.image.layouts, singleton).to_vec();
                for field in &mut fields {
                    *field = deep(|| self.plain(*field))?;
                }
                Ok(self.heap.add(head, &fields))
            }
            Form::Stuck(..) => Err(Refusal::Waits),
            _ => Err(Refusal::Fault(Fault::WrongShape)),
        }
    }
}
