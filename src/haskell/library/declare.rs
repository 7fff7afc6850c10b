//! Turns an entity's line into core, in the importer's own store. All is spelled out, so nothing is inferred.
//!
//! A line is a letter for its form, its kind or type, and then what [`Declarer::define`] reads for that form.
//! A type is in prefix notation, as [`Declarer::ty`] reads it, and a list ends in `;`.

use super::table::{ENTITY, Entity, number};
use crate::core::{
    Adoptions, Associativity, Definition, Dependency, Details, Fixity, Global, Identity, Namespace, Node,
    Origin, Overlap, PatternSynonym, Quantifier, Role, Store, Ty, Var,
};
use crate::source::{Name, deep};

/// Declares the entity with this number and all that it mentions, unless that has been done.
pub(super) fn declare(done: &mut Adoptions, store: &mut Store, entity: u32) -> Global {
    let mut declarer = Declarer { done, store, unfinished: Vec::new() };
    let global = declarer.global(Entity(entity));
    while let Some((global, form, mut line)) = declarer.unfinished.pop() {
        declarer.define(global, form, &mut line);
    }
    global
}

struct Declarer<'d> {
    done: &'d mut Adoptions,
    store: &'d mut Store,
    /// Those that still lack their definition, which may lead back to them, with their form.
    unfinished: Vec<(Global, u8, Line)>,
}

/// What is left of a line, and the variables in scope there, outermost first.
struct Line {
    rest: &'static str,
    scope: Vec<Var>,
}

impl Line {
    fn take(&mut self, length: usize) -> &'static str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    fn letter(&mut self) -> u8 {
        self.take(1).as_bytes()[0]
    }

    fn number(&mut self) -> u32 {
        number(self.take(2)) as u32
    }

    /// The text before the next of `ends`.
    fn word(&mut self, ends: &[char]) -> &'static str {
        self.take(self.rest.find(ends).unwrap_or(self.rest.len()))
    }

    fn list<T>(&mut self, mut item: impl FnMut(&mut Line) -> T) -> Vec<T> {
        let items = std::iter::from_fn(|| (!self.rest.starts_with(';')).then(|| item(self))).collect();
        self.take(1);
        items
    }
}

impl Declarer<'_> {
    fn global(&mut self, entity: Entity) -> Global {
        self.done.tabled.get(&entity.0).copied().unwrap_or_else(|| {
            let global = self.by_identity(entity);
            self.done.tabled.insert(entity.0, global);
            global
        })
    }

    /// It may have come through a module that was imported.
    fn by_identity(&mut self, entity: Entity) -> Global {
        let (home, namespace, text) = match entity.identity() {
            Identity::Declared { home, namespace, name } => (self.store.names.intern(home), namespace, name),
            Identity::Tuple(tuple, width) => return self.store.tuple_global(tuple, width as usize),
            Identity::BuiltIn(global) => return global,
            Identity::Local => unreachable!("the table has no module of the user's"),
        };
        let name = self.store.names.intern(text);
        if let Some(global) = self.done.find(home, namespace, name) {
            return global;
        }
        let (fixity, form, rest) = entity.parts();
        let mut line = Line { rest, scope: Vec::new() };
        // The store must know an alias's body, or that it is a family, before any type mentions it.
        let classifier = if form == b'?' { Ty::UNKNOWN } else { deep(|| self.ty(&mut line)) };
        let definition = match form {
            b'S' => Definition::Alias(self.ty(&mut line)),
            b'F' => Definition::Family { arity: line.number(), equations: None },
            _ => Definition::Assumed,
        };
        let global = self.store.declare_given(text, Origin::Imported(home), classifier, definition);
        self.store.globals[global].fixity = read_fixity(fixity);
        self.done.record(home, namespace, name, global);
        self.unfinished.push((global, form, line));
        global
    }

    fn reference(&mut self, line: &mut Line) -> Global {
        self.global(Entity(number(line.take(ENTITY)) as u32))
    }

    fn references(&mut self, line: &mut Line) -> Vec<Global> {
        line.list(|line| self.reference(line))
    }

    fn define(&mut self, global: Global, form: u8, line: &mut Line) {
        let mut details = Details::default();
        let definition = match form {
            b'D' | b'O' => {
                details.is_open = form == b'O';
                details.roles = line.list(|line| match line.letter() {
                    b'p' => Role::Phantom,
                    b'r' => Role::Representational,
                    _ => Role::Nominal,
                });
                Some(Definition::Data { constructors: self.references(line) })
            }
            b'K' | b'N' => {
                let data = self.reference(line);
                details.is_newtype = form == b'N';
                details.labels =
                    line.list(|line| (self.store.names.intern(line.word(&[' '])), line.take(1)).0);
                Some(Definition::Constructor { data })
            }
            b'C' => Some(self.class(global, line, &mut details)),
            // Its class gives it its type and its default.
            b'M' => Some(Definition::Method { class: self.reference(line) }),
            b'F' => {
                let listed = self.references(line);
                if let Definition::Family { equations, .. } = &mut self.store.globals[global].definition {
                    *equations = (!listed.is_empty()).then_some(listed);
                }
                details.injective = line.list(Line::number);
                details.default = self.references(line).pop();
                None
            }
            b'E' => Some(Definition::Equation { family: self.reference(line) }),
            b'R' => {
                details.selects = Some((self.store.globals[global].name, self.reference(line)));
                None
            }
            b'P' => {
                let (outer, fields, builds) = (line.number(), line.number(), line.number() == 1);
                details.pattern = Some(PatternSynonym { outer, fields, builds });
                None
            }
            b'I' => {
                let bits = line.number();
                let [yields, overrides, is_incoherent] = [1, 2, 4].map(|bit| bits & bit != 0);
                details.overlap = Overlap { yields, overrides, is_incoherent };
                Some(Definition::Instance(None))
            }
            _ => None,
        };
        let info = &mut self.store.globals[global];
        if let Some(definition) = definition {
            info.definition = definition;
        }
        if details != Details::default() {
            *info.details_mut() = details;
        }
    }

    fn class(&mut self, class: Global, line: &mut Line, details: &mut Details) -> Definition {
        let vars = line.list(|line| self.binder(line));
        let superclasses = line.list(|line| self.ty(line));
        let head = self.store.con(class);
        let head = self.store.apply_to_vars(head, &vars);
        let members = line.list(|line| {
            let (method, signature) = (self.reference(line), self.ty(line));
            let ty = self.store.intern(Node::Constrained(head, signature));
            self.store.globals[method].classifier = self.store.bind_each(Quantifier::Forall, &vars, ty);
            if let Some(default) = self.references(line).pop() {
                self.store.globals[method].details_mut().default = Some(default);
            }
            (method, signature)
        });
        details.dependencies = line.list(|line| {
            line.take(1);
            Dependency { from: line.list(Line::number), to: line.list(Line::number) }
        });
        details.associated = self.references(line);
        let (methods, signatures): (Vec<Global>, Vec<Ty>) = members.into_iter().unzip();
        let labels: Vec<Name> = methods.iter().map(|&method| self.store.globals[method].name).collect();
        let record = Node::Record(self.store.labels(&labels), self.store.list(&signatures));
        Definition::Class {
            parameters: self.store.var_list(&vars),
            superclasses: self.store.list(&superclasses),
            signatures: self.store.intern(record),
            methods,
        }
    }

    /// A name, `}` if the variable is inferred and `:` if not, and a kind. It stays in scope.
    fn binder(&mut self, line: &mut Line) -> Var {
        let name = self.store.names.intern(line.word(&[':', '}']));
        let (is_inferred, kind) = (line.letter() == b'}', self.ty(line));
        let var = self.store.fresh_var(name, kind);
        self.store.vars[var].is_inferred = is_inferred;
        line.scope.push(var);
        var
    }

    fn ty(&mut self, line: &mut Line) -> Ty {
        let node = match line.letter() {
            b'^' => return Ty::SORT,
            b'*' => return Ty::STAR,
            b'!' => return Ty::CONSTRAINT,
            b'_' => return Ty::KHOLE,
            b'?' => return Ty::UNKNOWN,
            b'.' => {
                let (function, argument) = (self.ty(line), self.ty(line));
                return self.store.apply(function, argument);
            }
            b'@' => Node::Instantiate(self.ty(line), self.ty(line)),
            b'>' => Node::Arrow(self.ty(line), self.ty(line)),
            b'=' => Node::Constrained(self.ty(line), self.ty(line)),
            b'#' => {
                let entity = Entity(number(line.take(ENTITY)) as u32);
                let is_type = entity.namespace() == Namespace::Type;
                (if is_type { Node::Con } else { Node::Promoted })(self.global(entity))
            }
            b'"' => {
                let length = line.number() as usize;
                let text = line.take(length);
                let data = if text.starts_with('"') { Global::SYMBOL } else { Global::NATURAL };
                Node::Literal(self.store.names.intern(text), data)
            }
            letter @ (b'A' | b'L') => {
                let (var, body) = (self.binder(line), self.ty(line));
                line.scope.pop();
                let quantifier = if letter == b'A' { Quantifier::Forall } else { Quantifier::Lambda };
                return self.store.bind_each(quantifier, &[var], body);
            }
            b'V' => {
                let level = line.number();
                Node::Var(line.scope[level as usize])
            }
            letter => Node::Var(line.scope[usize::from(letter - b'a')]),
        };
        self.store.intern(node)
    }
}

fn read_fixity(text: &[u8]) -> Option<Fixity> {
    let associativity = match text[0] {
        b'l' => Associativity::Left,
        b'r' => Associativity::Right,
        b'n' => Associativity::None,
        _ => return None,
    };
    Some(Fixity { precedence: (text[1] - b'0') as i8, associativity })
}
