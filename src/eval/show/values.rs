//! Data and functions.

use super::{APPLICATION, ATOM, Environment, LINK, LOOSEST, Level, Writer};
use crate::core::{Local, Term, TermId};
use crate::eval::code::{Function, Origin};
use crate::eval::layout::Form;
use crate::eval::value::{Head, Value};

impl<'v> Writer<'v, '_> {
    pub(super) fn value(&mut self, value: Value, level: Level) {
        self.node(|this| this.value_form(value, level));
    }

    pub(super) fn values(&mut self, open: &str, close: &str, values: impl IntoIterator<Item = Value>) {
        self.listed(open, close, values, |this, value| this.value(value, LOOSEST));
    }

    pub(super) fn named(&mut self, name: &str, arguments: impl IntoIterator<Item = Value>, level: Level) {
        self.applied(level, |this, _| this.put(name), arguments, |this, value| this.value(value, ATOM));
    }

    fn value_form(&mut self, value: Value, level: Level) {
        let (layouts, heap, fields) = (&self.view.image.layouts, self.view.heap, self.view.fields(value));
        let each = fields.iter().copied();
        match layouts.form(value) {
            Form::Constructor { .. } if value.head() == Head::CONS => self.list(value, level),
            Form::Constructor { name, evidence } => self.named(name, each.skip(*evidence), level),
            &Form::Singleton(plain) => match layouts.form(Value::bare(plain)) {
                Form::Constructor { name, .. } => self.named(&format!("%{name}"), each, level),
                _ => self.values("%(", ")", each),
            },
            Form::SingletonInt => self.between("%", "", |this| this.value(fields[0], ATOM)),
            Form::Tuple => self.values("(", ")", each),
            Form::Vector => self.values("#(", ")", each),
            Form::Record(labels) => {
                self.listed("{", "}", labels.iter().zip(each), |this, (&label, field)| {
                    this.put(&format!("{} = ", layouts.text(label)));
                    this.value(field, LOOSEST);
                })
            }
            &Form::Variant(label) => {
                self.variant(layouts.text(label), level, |this| this.value(fields[0], ATOM))
            }
            Form::Pack(witness) => {
                self.within(LOOSEST, level, |this| this.named(&format!("pack @{witness}"), each, LOOSEST))
            }
            Form::Symbol(name) => self.put(&format!("'{name}")),
            Form::Float => self.float(heap.float(value).unwrap_or_default(), level),
            Form::Text => self.text(heap.text(value).unwrap_or_default()),
            Form::Int if value.is_small() => self.number(&value.as_int().to_string(), level),
            Form::Int => self.integer(&heap.integer(value).unwrap_or_default(), level),
            Form::Set => self.values("#set[", "]", heap.entries(value).map(|entry| entry[0])),
            Form::Map => self.bindings(heap.entries(value)),
            Form::Proof => self.within(LOOSEST, level, |this| this.put("co (refl _)")),
            Form::Closure(_)
                if value.is_thunk() && !matches!(fields[0].head(), Head::WAITING | Head::RUNNING) =>
            {
                self.value(fields[0], level);
            }
            &Form::Closure(id) => self.function(&self.view.image.functions[id as usize], value, level),
            Form::Partial => {
                let evidence = self.function_of(fields[0]).map_or(&[][..], |function| &function.evidence);
                let given = each.skip(1).enumerate().filter(|(position, _)| !evidence.contains(position));
                self.applied(
                    level,
                    |this, level| this.value(fields[0], level),
                    given,
                    |this, (_, it)| this.value(it, ATOM),
                );
            }
            &Form::Stuck(site, _) => self.stuck(&self.view.image.sites[site as usize], fields, level),
            Form::Dictionary(_) | Form::Marker => self.put("_"),
        }
    }

    /// Its payload reaches as far as an application does, so it cannot be the head of one.
    pub(super) fn variant(&mut self, label: &str, level: Level, payload: impl FnOnce(&mut Self)) {
        self.within(APPLICATION - 1, level, |this| {
            this.put(&format!("`{label} "));
            payload(this);
        });
    }

    pub(super) fn bindings<'e>(&mut self, entries: impl IntoIterator<Item = &'e [Value]>) {
        self.listed("#map[", "]", entries, |this, entry| {
            this.separated(" := ", entry, |this, &part| this.value(part, LOOSEST));
        });
    }

    /// A list whose end is stuck is written with `::`.
    fn list(&mut self, list: Value, level: Level) {
        let mut links = self.view.heap.items(list);
        let items: Vec<Value> = links.by_ref().take(self.room() / 2 + 1).collect();
        if links.rest == Value::NIL || links.rest.head() == Head::CONS {
            return self.values("[", "]", self.view.heap.items(list));
        }
        self.within(LINK, level, |this| {
            this.separated(" :: ", items.into_iter().chain([links.rest]), |this, it| {
                this.value(it, LINK + 1)
            });
        });
    }

    fn float(&mut self, float: f64, level: Level) {
        if float.is_finite() {
            return self.number(&format!("{float:?}"), level);
        }
        let dividend = if float.is_nan() {
            "0.0"
        } else if float > 0.0 {
            "1.0"
        } else {
            "(-1.0)"
        };
        self.within(APPLICATION, level, |this| this.put(&format!("floatDivide {dividend} 0.0")));
    }

    pub(super) fn text(&mut self, text: &str) {
        self.between("\"", "\"", |this| {
            for character in text.chars() {
                match character {
                    _ if this.room() == 0 => return this.cut(),
                    '"' | '\\' | '\n' | '\r' | '\t' | '\0' => this.out.extend(character.escape_debug()),
                    '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => {
                        this.out.extend(character.escape_unicode())
                    }
                    _ if character.is_control() => this.out.extend(character.escape_unicode()),
                    _ => this.out.push(character),
                }
            }
        });
    }

    fn function_of(&self, closure: Value) -> Option<&'v Function> {
        let Form::Closure(id) = *self.view.image.layouts.form(closure) else { return None };
        Some(&self.view.image.functions[id as usize])
    }

    fn captured(&self, closure: Value) -> impl Iterator<Item = (Local, Value)> + use<'v> {
        let locals = self.function_of(closure).map_or(&[][..], |function| &function.captured);
        locals
            .iter()
            .copied()
            .zip(self.view.fields(closure)[usize::from(closure.is_thunk())..].iter().copied())
    }

    fn function(&mut self, function: &Function, closure: Value, level: Level) {
        match function.origin {
            Origin::Named(ref name) => self.put(name),
            Origin::Cast => self.value(self.view.fields(closure)[0], level),
            Origin::Term(term) => {
                self.term(
                    &Environment { module: function.module, values: self.captured(closure).collect() },
                    term,
                    level,
                );
            }
            Origin::Recursive { group, local } => {
                self.recursive(function.module, group, (local, closure), level)
            }
        }
    }

    /// The part of a `let rec` that one of its closures can reach.
    fn recursive(&mut self, module: usize, group: TermId, own: (Local, Value), level: Level) {
        let terms = &self.view.image.modules[module].source.program.terms;
        let Term::LetRec(bindings, _) = terms.terms[group] else { unreachable!("a group is a `let rec`") };
        let mut bindings = bindings.of(&terms.bindings).to_vec();
        let (mut environment, mut pending) = (Environment { module, values: Default::default() }, vec![own]);
        while let Some((local, value)) = pending.pop() {
            if environment.values.insert(local, value).is_none()
                && bindings.iter().any(|binding| binding.0 == local)
            {
                pending.extend(self.captured(value));
            }
        }
        bindings.retain(|(local, _)| environment.values.remove(local).is_some());
        self.recursion(&environment, &bindings, level, |this| this.binder(&environment, own.0));
    }
}
