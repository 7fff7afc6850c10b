//! Casts at run time. Data is checked at once, and a function each time that it is called.

use smallvec::SmallVec;

use super::{Machine, Step};
use crate::eval::Fault;
use crate::eval::casts::Plan;
use crate::eval::code::{CastId, SiteId};
use crate::eval::layout::Form;
use crate::eval::value::Value;
use crate::source::deep;

impl Machine<'_, '_> {
    /// A part that does not fit is replaced by the failed cast, and the rest is kept.
    pub(super) fn cast(&mut self, value: Value, cast: CastId, site: SiteId) -> Step<Value> {
        // The last field of each object is cast in this loop, so that a long list needs no recursion.
        let (mut whole, mut place, mut next) = (value, None, Some((value, cast)));
        while let Some((value, cast)) = next {
            let result;
            (result, next) = self.cast_all_but_last(value, cast, site)?;
            match place {
                Some((object, last)) => self.heap.set_field(object, last, result),
                None => whole = result,
            }
            place = Some((result, (self.image.layouts.shape(result).size as usize).saturating_sub(1)));
        }
        Ok(whole)
    }

    /// The result, and the field at its end if that has yet to be cast.
    fn cast_all_but_last(
        &mut self,
        value: Value,
        cast: CastId,
        site: SiteId,
    ) -> Step<(Value, Option<(Value, CastId)>)> {
        if self.image.is_harmless(cast) || self.image.layouts.is_stuck(value) || value.is_thunk() {
            return Ok((value, None));
        }
        self.spend(1)?;
        let number = |number: u32| Value::int(number.into());
        let (plan, _) = self.image.plan(cast);
        let casts = match (&*plan, self.image.layouts.form(value)) {
            (Plan::Keep, _)
            | (Plan::Int, Form::Int)
            | (Plan::Float, Form::Float)
            | (Plan::Text, Form::Text)
            | (Plan::Symbol, Form::Symbol(_))
            | (Plan::Singleton(None), Form::Singleton(_) | Form::SingletonInt) => Some(&[][..]),
            (&Plan::Singleton(Some(index)), Form::SingletonInt) => {
                let integer = self.heap.integer(self.heap.field(value, 0));
                integer.is_some_and(|integer| *integer == index.into()).then_some(&[][..])
            }
            (&Plan::Function { argument, result }, Form::Closure(_) | Form::Partial) => {
                if self.image.is_harmless(argument) && self.image.is_harmless(result) {
                    return Ok((value, None));
                }
                let fields = [value, number(argument), number(result), number(site)];
                return Ok((self.heap.add(self.entries.cast_function, &fields), None));
            }
            (Plan::Function { .. }, _) if self.image.layouts.shape(value).is_open_ended => Some(&[][..]),
            (Plan::Pack(inside), Form::Pack(_)) => Some(std::slice::from_ref(inside)),
            (Plan::Objects(layouts), _) => layouts.get(&value.head()).map(Vec::as_slice),
            _ => None,
        };
        let Some(casts) = casts else {
            return Ok((self.stuck(site, Some(Fault::Cast), &[value, number(cast)]), None));
        };
        let Some((&last, earlier)) = casts.split_last() else { return Ok((value, None)) };
        let mut fields = SmallVec::<[Value; 6]>::from_slice(self.heap.fields(&self.image.layouts, value));
        for (field, &cast) in fields.iter_mut().zip(earlier) {
            *field = deep(|| self.cast(*field, cast, site))?;
        }
        Ok((self.heap.add(value.head(), &fields), Some((fields[earlier.len()], last))))
    }
}
