//! Casts at run time. Data is checked at once, and a function each time that it is called.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Machine, Step};
use crate::eval::Fault;
use crate::eval::casts::Plan;
use crate::eval::code::{CastId, SiteId};
use crate::eval::layout::Form;
use crate::eval::value::Value;
use crate::source::deep;

/// What the objects that were cast since the last collection came to. So a part that is shared is cast once, and
/// a recursion that casts each tail of a list takes no longer than one cast of the whole.
pub(super) type Checked = FxHashMap<(Value, CastId, SiteId), Value>;

/// What an entry of [`Checked`] takes, with the table's slack.
const ENTRY_BYTES: usize = 64;

/// What is left to do once the top of a value is checked.
enum Top {
    Done(Value),
    /// To cast each field, by these casts.
    Fields(SmallVec<[CastId; 6]>),
}

impl Machine<'_, '_> {
    /// A part that does not fit is replaced by the failed cast, and the rest is kept.
    pub(super) fn cast(&mut self, value: Value, cast: CastId, site: SiteId) -> Step<Value> {
        if self.checked.len() * ENTRY_BYTES > self.limits.memory {
            self.checked.clear();
        }
        self.cast_parts(value, cast, site)
    }

    fn cast_parts(&mut self, mut value: Value, mut cast: CastId, site: SiteId) -> Step<Value> {
        // The last field of each object is cast in this loop, so that a long list needs no recursion.
        let (mut objects, mut fields) = (Vec::new(), Vec::new());
        let mut result = loop {
            let casts = match self.cast_top(value, cast, site)? {
                Top::Done(result) => break result,
                Top::Fields(casts) => casts,
            };
            objects.push((value, cast, fields.len()));
            let last = casts.len() - 1;
            for (position, &cast) in casts[..last].iter().enumerate() {
                let field = self.heap.field(value, position);
                fields.push(deep(|| self.cast_parts(field, cast, site))?);
            }
            (value, cast) = (self.heap.field(value, last), casts[last]);
        };
        for (object, cast, first) in objects.into_iter().rev() {
            fields.push(result);
            let is_unchanged = fields[first..] == *self.heap.fields(&self.image.layouts, object);
            result = if is_unchanged { object } else { self.heap.add(object.head(), &fields[first..]) };
            fields.truncate(first);
            self.checked.extend([object, result].map(|value| ((value, cast, site), result)));
        }
        Ok(result)
    }

    fn cast_top(&mut self, value: Value, cast: CastId, site: SiteId) -> Step<Top> {
        if self.image.is_harmless(cast) || self.image.layouts.is_stuck(value) || value.is_thunk() {
            return Ok(Top::Done(value));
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
                    return Ok(Top::Done(value));
                }
                let fields = [value, number(argument), number(result), number(site)];
                return Ok(Top::Done(self.heap.add(self.entries.cast_function, &fields)));
            }
            (Plan::Function { .. }, _) if self.image.layouts.shape(value).is_open_ended => Some(&[][..]),
            (Plan::Pack(inside), Form::Pack(_)) => Some(std::slice::from_ref(inside)),
            (Plan::Objects(layouts), _) => layouts.get(&value.head()).map(Vec::as_slice),
            _ => None,
        };
        Ok(match casts {
            None => Top::Done(self.stuck(site, Some(Fault::Cast), &[value, number(cast)])),
            Some([]) => Top::Done(value),
            Some(casts) => self
                .checked
                .get(&(value, cast, site))
                .map_or_else(|| Top::Fields(casts.into()), |&known| Top::Done(known)),
        })
    }
}
