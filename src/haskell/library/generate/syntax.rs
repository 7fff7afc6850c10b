//! GHC's names and types.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Space {
    Type,
    Term,
}

/// A declaration, by the module that defines it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key {
    pub module: String,
    pub space: Space,
    pub name: String,
}

impl Key {
    pub fn new(module: &str, space: Space, name: &str) -> Key {
        // GHC has a synonym for the arrow, which is one thing to us.
        let module = if name == "->" { "GHC.Prim" } else { module };
        Key { module: module.to_owned(), space, name: name.to_owned() }
    }

    /// Reads `Module.name{tag}`. A name with no module is of `home`.
    pub fn read(written: &str, home: &str) -> Key {
        let (whole, tag) = written.rsplit_once('{').unwrap_or((written, ""));
        let mut name = if tag.ends_with(')') { &whole[1..] } else { whole };
        let start = name;
        while let Some((part, rest)) = name.split_once('.')
            && part.starts_with(char::is_uppercase)
            && part.chars().all(is_word)
        {
            name = rest;
        }
        let module = start[..start.len() - name.len()].strip_suffix('.').unwrap_or(home);
        Key::new(module, if tag.starts_with("tc") { Space::Type } else { Space::Term }, name)
    }

    pub fn is(&self, module: &str, name: &str) -> bool {
        self.module == module && self.name == name
    }

    pub fn tuple(module: &str, space: Space, width: usize) -> Key {
        Key::new(module, space, &format!("({})", ",".repeat(width.saturating_sub(1))))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Var(String),
    /// A type constructor, or a promoted data constructor.
    Name(Key),
    Literal(String),
    Apply(Box<Type>, Box<Type>),
    /// `f @k`
    Instantiate(Box<Type>, Box<Type>),
    Arrow(Box<Type>, Box<Type>),
    Constrained(Box<Type>, Box<Type>),
    Forall(Box<Binder>, Box<Type>),
    Unknown,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Binder {
    pub name: String,
    pub kind: Type,
    pub visibility: Visibility,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Visibility {
    Inferred,
    Specified,
    Required,
}

impl Type {
    pub fn named(module: &str, name: &str) -> Type {
        Type::Name(Key::new(module, Space::Type, name))
    }

    pub fn star() -> Type {
        Type::named("GHC.Types", "Type")
    }

    pub fn apply(self, arguments: impl IntoIterator<Item = Type>) -> Type {
        arguments.into_iter().fold(self, |function, argument| Type::Apply(function.into(), argument.into()))
    }

    pub fn forall(binders: Vec<Binder>, body: Type) -> Type {
        binders.into_iter().rfold(body, |body, binder| Type::Forall(binder.into(), body.into()))
    }

    pub fn constrained(context: Vec<Type>, body: Type) -> Type {
        context.into_iter().rfold(body, |body, it| Type::Constrained(it.into(), body.into()))
    }

    pub fn arrows(parameters: Vec<Type>, result: Type) -> Type {
        parameters.into_iter().rfold(result, |result, it| Type::Arrow(it.into(), result.into()))
    }

    /// The head, and each argument with whether it is visible.
    pub fn spine(&self) -> (&Type, Vec<(&Type, bool)>) {
        let (Type::Apply(function, argument) | Type::Instantiate(function, argument)) = self else {
            return (self, Vec::new());
        };
        let (head, mut arguments) = function.spine();
        arguments.push((argument, matches!(self, Type::Apply(..))));
        (head, arguments)
    }

    /// The name at the head of what follows its quantifiers, context and parameters.
    pub fn result_head(&self) -> Option<&Key> {
        match self.spine().0 {
            Type::Forall(_, rest) | Type::Constrained(_, rest) | Type::Arrow(_, rest) => rest.result_head(),
            Type::Name(key) => Some(key),
            _ => None,
        }
    }
}

pub fn is_word(c: char) -> bool {
    c.is_alphanumeric() || "_'#".contains(c)
}
