//! Code that has not run: the body of a function, or the branches of what is stuck.

use super::{APPLICATION, ATOM, Environment, LINK, LOOSEST, Level, Writer};
use crate::core::{
    Collection, Global, Labels, Literal, Local, Node, Pattern, PatternId, Program, Term, TermId, Ty,
};
use crate::eval::parts::unescaped;
use crate::source::Name;

/// The term under all that is inferred or has no effect on a value that fits.
fn shown(program: &Program, mut term: TermId) -> TermId {
    while let Term::TypeFun(_, inside)
    | Term::TypeApply(inside, _)
    | Term::EvidenceFun(_, inside)
    | Term::EvidenceApply(inside, _)
    | Term::TypeLet(_, inside)
    | Term::Ascribe(inside, _)
    | Term::Cast(inside, _)
    | Term::Coerce(inside, _) = program.terms.terms[term]
    {
        term = inside;
    }
    term
}

impl<'p> Writer<'_, 'p> {
    fn program(&self, environment: &Environment) -> &'p Program {
        self.view.image.modules[environment.module].source.program
    }

    fn global(&mut self, environment: &Environment, global: Global) {
        self.put(&self.view.image.spelling((environment.module, global)));
    }

    /// A value that is written under a binder mentions only declared names, which the binder must not hide.
    pub(super) fn binder(&mut self, environment: &Environment, local: Local) {
        let (program, modules) = (self.program(environment), &self.view.image.modules);
        let written = program.terms.locals[local].name;
        let mut name = match written {
            Name::ANONYMOUS => format!("x{}", usize::from(local)),
            _ => program.store.text(written).to_owned(),
        };
        let mut is_made_up = written == Name::ANONYMOUS;
        while modules.iter().any(|module| module.term_named(&name).is_some())
            || is_made_up && program.store.names.find(&name).is_some()
        {
            name.push('\'');
            is_made_up = true;
        }
        self.put(&name);
    }

    pub(super) fn term(&mut self, environment: &Environment, term: TermId, level: Level) {
        self.node(|this| this.term_form(environment, shown(this.program(environment), term), level));
    }

    fn term_form(&mut self, environment: &Environment, term: TermId, level: Level) {
        let program = self.program(environment);
        let (store, terms) = (&program.store, &program.terms);
        let at = |level| move |this: &mut Self, &term: &TermId| this.term(environment, term, level);
        match terms.terms[term] {
            Term::Literal(literal) => self.literal(program, literal, level),
            Term::Local(local) => match environment.values.get(&local) {
                Some(&value) => self.value(value, level),
                None => self.binder(environment, local),
            },
            Term::Global(global) => self.global(environment, global),
            Term::SingletonInt(index) => self.singleton(program, index),
            Term::Value(inside) => self.applied(level, |this, _| this.put("#value"), [&inside], at(ATOM)),
            Term::Binary(_, examined, _)
            | Term::If(examined, ..)
            | Term::Case(examined, ..)
            | Term::Let(_, examined, _) => {
                self.examining(environment, term, level, |this, level| {
                    this.term(environment, examined, level)
                });
            }
            Term::Fun(..) => self.within(LOOSEST, level, |this| {
                let mut body = term;
                this.put("fun");
                while let Term::Fun(pattern, _, inside) = terms.terms[body] {
                    this.put(" ");
                    this.pattern(environment, pattern, ATOM);
                    body = shown(program, inside);
                }
                this.put(" -> ");
                this.term(environment, body, LOOSEST);
            }),
            Term::Apply(..) => {
                let (mut head, mut arguments) = (term, Vec::new());
                while let Term::Apply(function, argument) = terms.terms[head] {
                    arguments.push(argument);
                    head = shown(program, function);
                }
                if let (Term::Global(Global::CONS), &[rest, first]) = (terms.terms[head], &arguments[..]) {
                    return self
                        .link(level, [first, rest], |this, part, level| this.term(environment, part, level));
                }
                self.applied(
                    level,
                    |this, level| this.term(environment, head, level),
                    arguments.iter().rev(),
                    at(ATOM),
                );
            }
            // One that binds only dictionaries was inferred.
            Term::LetRec(bindings, body) => match bindings.of(&terms.bindings) {
                all if all.iter().all(|&(local, _)| terms.locals[local].name == Name::ANONYMOUS) => {
                    self.term(environment, body, level)
                }
                all => self.recursion(environment, all, level, |this| this.term(environment, body, LOOSEST)),
            },
            Term::Vector(items) => self.listed("#(", ")", items.of(&terms.term_lists), at(LOOSEST)),
            Term::Tuple(items) => self.listed("(", ")", items.of(&terms.term_lists), at(LOOSEST)),
            Term::Record(labels, items) => {
                self.record(program, labels, items.of(&terms.term_lists), at(LOOSEST))
            }
            Term::Project(record, label) => {
                self.term(environment, record, ATOM);
                self.put(&format!(".{}", store.text(label)));
            }
            Term::Variant(label, payload, _) => {
                self.variant(store.text(label), level, |this| this.term(environment, payload, ATOM))
            }
            Term::Collection(Collection::List, items, _) => {
                self.listed("[", "]", items.of(&terms.term_lists), at(LOOSEST))
            }
            Term::Collection(Collection::Set, items, _) => {
                self.listed("#set[", "]", items.of(&terms.term_lists), at(LOOSEST))
            }
            Term::Collection(Collection::Map, items, _) => {
                self.listed("#map[", "]", items.of(&terms.term_lists).chunks(2), |this, entry| {
                    this.separated(" := ", entry, at(LOOSEST))
                });
            }
            Term::Pack(witness, inside, _) => self.within(LOOSEST, level, |this| {
                this.put(&format!("pack @{} ", super::witness(store, witness)));
                this.term(environment, inside, ATOM);
            }),
            Term::Coercion(_) => self.within(LOOSEST, level, |this| this.put("co (refl _)")),
            Term::Hole(hole, _, inside) => {
                let inside =
                    inside.map(|inside| move |this: &mut Self| this.term(environment, inside, LOOSEST));
                self.hole(environment.module, hole, inside);
            }
            _ => self.put("_"),
        }
    }

    /// A term that first looks at something, which `examined` writes. For a function that is its argument.
    pub(super) fn examining(
        &mut self,
        environment: &Environment,
        term: TermId,
        level: Level,
        examined: impl Fn(&mut Self, Level),
    ) {
        let terms = &self.program(environment).terms;
        let after = |this: &mut Self, word, term| {
            this.put(word);
            this.term(environment, term, LOOSEST);
        };
        match terms.terms[term] {
            Term::Binary(operator, _, right) => self.infix(operator, level, |this, side, level| match side {
                0 => examined(this, level),
                _ => this.term(environment, right, level),
            }),
            Term::If(_, yes, no) => self.within(LOOSEST, level, |this| {
                this.put("if ");
                examined(this, LOOSEST);
                after(this, " then ", yes);
                after(this, " else ", no);
            }),
            Term::Let(pattern, _, body) | Term::Fun(pattern, _, body) => {
                self.within(LOOSEST, level, |this| {
                    this.put("let ");
                    this.pattern(environment, pattern, LOOSEST);
                    this.put(" = ");
                    examined(this, LOOSEST);
                    after(this, " in ", body);
                })
            }
            Term::Case(_, arms, _) => self.within(LOOSEST, level, |this| {
                this.between("case ", " end", |this| {
                    examined(this, LOOSEST);
                    this.put(" of");
                    this.separated("", arms.of(&terms.arms), |this, arm| {
                        this.put(" | ");
                        this.pattern(environment, arm.pattern, LOOSEST);
                        after(this, " -> ", arm.body);
                    });
                });
            }),
            _ => unreachable!("no other term examines a value"),
        }
    }

    pub(super) fn recursion(
        &mut self,
        environment: &Environment,
        bindings: &[(Local, TermId)],
        level: Level,
        body: impl FnOnce(&mut Self),
    ) {
        self.within(LOOSEST, level, |this| {
            this.put("let rec ");
            this.separated(" and ", bindings, |this, &(local, bound)| {
                this.binder(environment, local);
                this.put(" = ");
                this.term(environment, bound, LOOSEST);
            });
            this.put(" in ");
            body(this);
        });
    }

    fn link<T>(&mut self, level: Level, [first, rest]: [T; 2], write: impl Fn(&mut Self, T, Level)) {
        self.within(LINK, level, |this| {
            write(this, first, LINK + 1);
            this.put(" :: ");
            write(this, rest, LINK);
        });
    }

    fn record<T>(
        &mut self,
        program: &Program,
        labels: Labels,
        items: impl IntoIterator<Item = T>,
        write: impl Fn(&mut Self, T),
    ) {
        self.listed("{", "}", program.store.label_names(labels).iter().zip(items), |this, (&label, item)| {
            this.put(&format!("{} = ", program.store.text(label)));
            write(this, item);
        });
    }

    fn literal(&mut self, program: &Program, literal: Literal, level: Level) {
        match literal {
            Literal::Int(digits) | Literal::Float(digits) => self.number(program.store.text(digits), level),
            Literal::Text(text) => self.text(&unescaped(program.store.text(text))),
            Literal::Symbol(name) => self.put(&format!("'{}", program.store.text(name))),
            _ => unreachable!("only Haskell has the other literals"),
        }
    }

    fn singleton(&mut self, program: &Program, index: Ty) {
        if let Node::Int(index) = program.store.node(index) {
            self.between("%", "", |this| this.number(&index.to_string(), ATOM));
        }
    }

    fn pattern(&mut self, environment: &Environment, pattern: PatternId, level: Level) {
        self.node(|this| this.pattern_form(environment, pattern, level));
    }

    fn pattern_form(&mut self, environment: &Environment, pattern: PatternId, level: Level) {
        let program = self.program(environment);
        let lists = &program.terms.pattern_lists;
        let at =
            |level| move |this: &mut Self, &pattern: &PatternId| this.pattern(environment, pattern, level);
        match program.terms.patterns[pattern] {
            Pattern::Bind(local) => self.binder(environment, local),
            Pattern::Literal(literal) => self.literal(program, literal, level),
            Pattern::Constructor { constructor, fields, .. } => match (constructor, fields.of(lists)) {
                (Global::CONS, &[first, rest]) => self
                    .link(level, [first, rest], |this, part, level| this.pattern(environment, part, level)),
                (_, fields) => {
                    self.applied(level, |this, _| this.global(environment, constructor), fields, at(ATOM))
                }
            },
            Pattern::SingletonInt(index, _) => {
                self.within(APPLICATION, level, |this| this.singleton(program, index))
            }
            Pattern::Vector(items) => self.listed("#(", ")", items.of(lists), at(LOOSEST)),
            Pattern::Tuple(items) => self.listed("(", ")", items.of(lists), at(LOOSEST)),
            Pattern::Record(labels, items) => self.record(program, labels, items.of(lists), at(LOOSEST)),
            Pattern::Variant(label, payload) => {
                self.within(LOOSEST, level, |this| {
                    this.variant(program.store.text(label), LOOSEST, |this| at(ATOM)(this, &payload))
                });
            }
            Pattern::Pack(_, inside) => self
                .within(LOOSEST, level, |this| this.between("pack @_ ", "", |this| at(ATOM)(this, &inside))),
            Pattern::OtherInt(_, _, inside)
            | Pattern::Ascribe(inside, _)
            | Pattern::Cast(inside, _)
            | Pattern::Coerce(inside, _) => at(level)(self, &inside),
            Pattern::Hole(hole, _, inside) => {
                let inside = Some(inside.of(lists)).filter(|inside| !inside.is_empty());
                self.hole(
                    environment.module,
                    hole,
                    inside.map(|inside| move |this: &mut Self| this.separated(", ", inside, at(LOOSEST))),
                );
            }
            _ => self.put("_"),
        }
    }
}
