//! The line of each entity, as `library/declare.rs` reads it.

use std::collections::BTreeMap;

use crate::calculus::Translator;
use crate::declaration::{Class, Declaration, Equation, Header};
use crate::digits;
use crate::explicit::{Core, Var};
use crate::library::Library;
use crate::syntax::{Binder, Key, Space, Type, Visibility};

/// Text, with the entities that it refers to still unnumbered.
#[derive(Default)]
pub struct Line {
    pub text: String,
    /// Each with where it goes in `text`.
    pub references: Vec<(usize, Key)>,
    /// Of an instance or equation: its class or family, and the head of its first argument.
    pub instance: Option<(Key, Option<Key>)>,
    scope: Vec<u32>,
}

impl Line {
    fn number(&mut self, number: usize) {
        self.text += &digits(number, 2);
    }

    fn reference(&mut self, key: &Key) {
        self.references.push((self.text.len(), key.clone()));
    }

    fn list<T>(&mut self, items: impl IntoIterator<Item = T>, mut write: impl FnMut(&mut Line, T)) {
        items.into_iter().for_each(|item| write(self, item));
        self.text.push(';');
    }

    fn binder(&mut self, var: &Var) {
        self.text += &format!("{}{}", var.name, if var.is_inferred { '}' } else { ':' });
        self.ty(&var.kind);
        self.scope.push(var.id);
    }

    fn ty(&mut self, ty: &Core) {
        self.text.push(match ty {
            Core::Sort => '^',
            Core::Star => '*',
            Core::Constraint => '!',
            Core::KHole => '_',
            Core::Unknown => '?',
            Core::Name(_) => '#',
            Core::Literal(_) => '"',
            Core::Apply(..) => '.',
            Core::Instantiate(..) => '@',
            Core::Arrow(..) => '>',
            Core::Constrained(..) => '=',
            Core::Forall(..) => 'A',
            Core::Lambda(..) => 'L',
            Core::Var(id) => {
                let level = self.scope.iter().rposition(|own| own == id).expect("a variable is in scope");
                if let Some(letter) = ('a'..='z').nth(level) {
                    return self.text.push(letter);
                }
                self.text.push('V');
                return self.number(level);
            }
        });
        match ty {
            Core::Name(key) => self.reference(key),
            Core::Literal(text) => {
                self.number(text.len());
                self.text += text;
            }
            Core::Forall(var, body) | Core::Lambda(var, body) => {
                self.binder(var);
                self.ty(body);
                self.scope.pop();
            }
            _ => ty.parts().into_iter().for_each(|part| self.ty(part)),
        }
    }

    fn start(&mut self, form: char, classifier: &Core) {
        self.text.push(form);
        self.ty(classifier);
    }

    fn positions(&mut self, header: &Header, names: &[String]) {
        let visible = header.binders.iter().filter(|binder| binder.visibility == Visibility::Required);
        self.list(visible.enumerate().filter(|(_, it)| names.contains(&it.name)), |line, (at, _)| {
            line.number(at)
        });
    }
}

pub struct Writer<'l> {
    library: &'l Library,
    translator: Translator<'l>,
    /// The lines of `default` signatures, which are written with their class.
    defaults: BTreeMap<Key, Line>,
}

impl<'l> Writer<'l> {
    pub fn new(library: &'l Library) -> Writer<'l> {
        Writer { library, translator: Translator::new(&library.declarations), defaults: BTreeMap::new() }
    }

    pub fn line(&mut self, key: &Key) -> Line {
        let mut line = self.defaults.remove(key).unwrap_or_default();
        match self.library.declarations.get(key) {
            _ if !line.text.is_empty() => {}
            _ if is_built_in(key) => line.text.push('B'),
            None | Some(Declaration::Unknown) => line.text.push('?'),
            Some(declaration) => self.declaration(key, declaration, &mut line),
        }
        line
    }

    fn value(&mut self, ty: &Type) -> Core {
        self.translator.check(ty, &Core::Star)
    }

    fn is_known(&self, key: &Key) -> bool {
        !matches!(self.library.declarations.get(key), None | Some(Declaration::Unknown))
    }

    fn declaration(&mut self, key: &Key, declaration: &Declaration, line: &mut Line) {
        match declaration {
            Declaration::Synonym(header, body) => self.synonym(header, body, line),
            Declaration::Data { header, is_open, roles, constructors } => {
                line.start(if *is_open { 'O' } else { 'D' }, &self.translator.kind(&header.kind));
                line.list(roles, |line, role| line.text.push(*role));
                line.list(constructors.iter().filter(|key| self.is_known(key)), Line::reference);
            }
            Declaration::Class(class) => self.class(key, class, line),
            Declaration::Family { header, injective, equations, default } => {
                line.start('F', &self.translator.kind(&header.kind));
                line.number(header.binders.iter().filter(|it| it.visibility == Visibility::Required).count());
                line.list(equations, Line::reference);
                line.positions(header, injective);
                line.list(default, Line::reference);
            }
            Declaration::Equation(equation) => self.equation(equation, line),
            Declaration::Constructor { ty, .. } if !ty.result_head().is_some_and(|it| self.is_known(it)) => {
                line.text.push('?');
            }
            Declaration::Constructor { ty, is_newtype, labels } => {
                line.start(if *is_newtype { 'N' } else { 'K' }, &self.value(ty));
                line.reference(ty.result_head().unwrap());
                line.list(labels, |line, label| line.text += &format!("{label} "));
            }
            Declaration::Method(owner) | Declaration::Selector(_, owner) if !self.is_known(owner) => {
                line.text.push('?')
            }
            Declaration::Method(class) if is_built_in(class) => line.text.push('?'),
            Declaration::Method(class) => {
                line.start('M', &Core::Unknown);
                line.reference(class);
            }
            Declaration::Value(ty) => line.start('V', &self.value(ty)),
            Declaration::Selector(ty, owner) => {
                // A field whose type would escape has a selector of type `()`, which no program may use.
                let is_usable = *ty != Type::named("GHC.Tuple", "()");
                line.start('R', &if is_usable { self.value(ty) } else { Core::Unknown });
                line.reference(owner);
            }
            Declaration::Pattern { outer, inner } => self.pattern(key, outer, inner, line),
            Declaration::Instance(ty, overlap) => {
                let ty = self.translator.infer(ty).0;
                line.start('I', &ty);
                line.number(*overlap as usize);
                line.instance = self.index_key(ty.conclusion());
            }
            Declaration::Unknown => unreachable!(),
        }
    }

    fn synonym(&mut self, header: &Header, body: &Type, line: &mut Line) {
        let kind = self.translator.kind(&header.kind);
        let body = self.translator.scoped(|translator| {
            let vars = translator.parameters(header);
            // What the body must have is the kind of the synonym applied to its parameters.
            let result = vars.iter().fold(kind.clone(), |kind, var| match kind {
                Core::Forall(own, rest) => rest.substitute(own.id, &Core::Var(var.id)),
                Core::Arrow(_, rest) => *rest,
                _ => Core::KHole,
            });
            let body = translator.check(body, &result);
            vars.into_iter().rfold(body, |body, var| Core::Lambda(var.into(), body.into()))
        });
        line.start('S', &kind);
        line.ty(&body);
    }

    fn class(&mut self, key: &Key, class: &Class, line: &mut Line) {
        line.start('C', &self.translator.kind(&class.header.kind));
        let (library, defaults) = (self.library, &mut self.defaults);
        self.translator.scoped(|translator| {
            let vars = translator.parameters(&class.header);
            line.list(&vars, Line::binder);
            line.list(&class.superclasses, |line, superclass| line.ty(&translator.evidence(superclass)));
            line.list(&class.methods, |line, (method, signature)| {
                line.reference(method);
                let is_changed = matches!(library.declarations[method], Declaration::Unknown);
                line.ty(&if is_changed { Core::Unknown } else { translator.check(signature, &Core::Star) });
                let named = |prefix| Key { name: format!("{prefix}{}", method.name), ..method.clone() };
                let default = class.defaults.get(method).map(|signature| {
                    let ty = Type::constrained(vec![class.header.applied(key)], signature.clone());
                    let ty = Core::forall(vars.clone(), translator.check(&ty, &Core::Star));
                    defaults.entry(named("#default#")).or_default().start('V', &ty);
                    named("#default#")
                });
                let plain = library.helpers.contains(&named("$dm")).then(|| method.clone());
                line.list(&default.or(plain), Line::reference);
            });
        });
        line.list(&class.dependencies, |line, sides| {
            line.text.push('|');
            sides.iter().for_each(|side| line.positions(&class.header, side));
        });
        line.list(&class.associated, Line::reference);
    }

    fn equation(&mut self, Equation { binders, left, right }: &Equation, line: &mut Line) {
        let mut applied = Core::Unknown;
        let ty = self.translator.quantify(binders, &[left, right], |translator| {
            let kind;
            (applied, kind) = translator.infer(left);
            // A pattern that has lost a part may match too much.
            let right =
                if applied.contains(&Core::Unknown) { Core::Unknown } else { translator.check(right, &kind) };
            Core::equality(kind, applied.clone(), right)
        });
        line.start('E', &ty);
        line.reference(left.result_head().unwrap());
        line.instance = self.index_key(&applied);
    }

    fn pattern(
        &mut self,
        key: &Key,
        (binders, context): &(Vec<Binder>, Vec<Type>),
        inner: &Type,
        line: &mut Line,
    ) {
        let required = Type::constrained(context.clone(), inner.clone());
        let mut inner_length = 0;
        let ty = self.translator.quantify(binders, &[&required], |translator| {
            inner_length = prefix_length(&translator.check(inner, &Core::Star));
            translator.check(&required, &Core::Star)
        });
        line.start('P', &ty);
        line.number(prefix_length(&ty) - inner_length);
        let results = std::iter::successors(Some(ty.conclusion()), |ty| match ty {
            Core::Arrow(_, result) => Some(result),
            _ => None,
        });
        line.number(results.count() - 1);
        let builder = Key { name: format!("$b{}", key.name), ..key.clone() };
        line.number(usize::from(self.library.helpers.contains(&builder)));
    }

    /// `None` if a part is unknown, since it would then match what it should not.
    fn index_key(&self, applied: &Core) -> Option<(Key, Option<Key>)> {
        let (Core::Name(owner), arguments) = applied.spine() else { return None };
        let head = match arguments.first().map(|first| first.spine().0) {
            Some(Core::Arrow(..)) => Some(Key::new("GHC.Prim", Space::Type, "->")),
            Some(Core::Name(key)) => self.rigid_head(key),
            _ => None,
        };
        (!applied.contains(&Core::Unknown)).then(|| (self.rigid_head(owner).unwrap_or(owner.clone()), head))
    }

    /// Looks through synonyms.
    fn rigid_head(&self, key: &Key) -> Option<Key> {
        match self.library.declarations.get(key)? {
            _ if key.is("GHC.Types", "Type") => Some(key.clone()),
            Declaration::Synonym(_, body) => match body.spine().0 {
                Type::Name(key) if key.is("GHC.Prim", "FUN") => None,
                Type::Name(key) => self.rigid_head(key),
                _ => None,
            },
            Declaration::Family { .. } => None,
            _ if key.is("GHC.Types", "Nat") => Some(Key::new("GHC.Num.Natural", Space::Type, "Natural")),
            _ => Some(key.clone()),
        }
    }
}

/// How many binders and constraints a type starts with.
fn prefix_length(ty: &Core) -> usize {
    match ty {
        Core::Forall(_, rest) | Core::Constrained(_, rest) => 1 + prefix_length(rest),
        _ => 0,
    }
}

/// `library/built_in.rs` says which of the calculus's each is.
fn is_built_in(key: &Key) -> bool {
    let names = match key.module.as_str() {
        "GHC.Prim" => "-> ~#",
        "GHC.Types" => "Type Constraint Nat Symbol Char Bool True False [] : ~ Coercible",
        "GHC.Num.Natural" => "Natural",
        "GHC.Num.Integer" => "Integer",
        "GHC.Real" => "Ratio",
        "GHC.TypeNats" => "KnownNat",
        "GHC.TypeLits" => "KnownSymbol KnownChar",
        "GHC.Records" => "HasField getField",
        "GHC.Stack.Types" => "HasCallStack",
        "Data.Typeable.Internal" => "Typeable",
        _ => "",
    };
    key.name.starts_with('(') || names.split(' ').any(|name| name == key.name)
}
