//! The generator's own idea of a type, and the many ways to write one.

use super::typed::Generator;

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Var(String),
    /// A named type with all its arguments, or `+`, or `,` for a tuple.
    Con(String, Vec<Type>),
    /// Takes a vector, unless it has one parameter.
    Fun(Vec<Type>, Box<Type>),
    Record(Vec<Type>),
    Variant(Vec<Type>),
    /// `forall a. a -> body`, or with the flag `forall a. Eq a => a -> body`.
    Forall(String, bool, Box<Type>),
    /// `exists a. (a, a -> body)`, where the body does not mention `a`.
    Exists(Box<Type>),
    /// A type of kind `Nat`.
    Natural(usize),
}

pub const LABELS: [&str; 3] = ["u", "v", "w"];

pub fn con<const N: usize>(name: &str, arguments: [Type; N]) -> Type {
    Type::Con(name.into(), arguments.into())
}

pub fn fun(parameter: Type, result: Type) -> Type {
    Type::Fun(vec![parameter], Box::new(result))
}

impl Type {
    fn parts(&self) -> Vec<&Type> {
        match self {
            Type::Var(_) | Type::Natural(_) => Vec::new(),
            Type::Con(_, parts) | Type::Record(parts) | Type::Variant(parts) => parts.iter().collect(),
            Type::Fun(parameters, result) => parameters.iter().chain([&**result]).collect(),
            Type::Forall(_, _, body) | Type::Exists(body) => vec![body],
        }
    }

    /// Whether a type argument can be inferred to be it.
    pub fn is_simple(&self) -> bool {
        !matches!(self, Type::Forall(..)) && self.parts().into_iter().all(Type::is_simple)
    }

    /// A package takes its type from its place, so such a parameter needs an annotation.
    pub fn has_package(&self) -> bool {
        matches!(self, Type::Exists(_)) || self.parts().into_iter().any(Type::has_package)
    }

    /// Every binder has a name of its own, so nothing is captured.
    pub fn substitute(&self, var: &str, value: &Type) -> Type {
        let each = |parts: &[Type]| parts.iter().map(|part| part.substitute(var, value)).collect();
        let inner = |body: &Type| Box::new(body.substitute(var, value));
        match self {
            Type::Var(name) if name == var => value.clone(),
            Type::Con(name, parts) => Type::Con(name.clone(), each(parts)),
            Type::Fun(parameters, result) => Type::Fun(each(parameters), inner(result)),
            Type::Record(parts) => Type::Record(each(parts)),
            Type::Variant(parts) => Type::Variant(each(parts)),
            Type::Forall(name, has_eq, body) if name != var => {
                Type::Forall(name.clone(), *has_eq, inner(body))
            }
            Type::Exists(body) => Type::Exists(inner(body)),
            _ => self.clone(),
        }
    }
}

impl Generator<'_> {
    /// A type of kind `Ty` that has values.
    pub(super) fn ty(&mut self, depth: usize) -> Type {
        if depth == 0 || self.dice.one_in(4) {
            if self.dice.one_in(2)
                && let Some(var) = self.open_type_var()
            {
                return Type::Var(var);
            }
            let names = ["Int", "Int", "Int", "Bool", "Bool", "Text", "Float", "Symbol", ",", "Some"];
            return con(self.dice.pick::<&str>(&names), []);
        }
        let (choice, index, width) =
            (self.dice.below(18), Type::Natural(self.dice.below(3)), self.dice.below(3));
        let has_data = !self.data.is_empty();
        let mut part = || self.ty(depth - 1);
        match choice {
            0 => con("List", [part()]),
            1 => con(["Set", "Maybe", "Expr"][width], [part()]),
            2 => con(["Map", "+", "+"][width], [part(), part()]),
            3 => con(",", [part(), part()]),
            4 | 5 => fun(part(), part()),
            6 => Type::Fun((0..width).map(|_| part()).collect(), Box::new(part())),
            7 => Type::Record((0..=width).map(|_| part()).collect()),
            8 => Type::Variant((0..=width).map(|_| part()).collect()),
            9 => Type::Exists(Box::new(part())),
            10 => con("Vec", [part(), index]),
            11 => con("%Nat", [index]),
            12 => con(["Proxy", "Box List", "Proxy"][width], [part()]),
            13 | 14 => {
                let (name, has_eq) = (self.fresh("t"), width == 0);
                let body = self.with_type_var(&name, has_eq, |generator| generator.ty(depth - 1));
                Type::Forall(name, has_eq, Box::new(body))
            }
            _ if !has_data => con("List", [part()]),
            _ => {
                let name = self.dice.pick(&self.data).name.clone();
                con(&name, [self.ty(depth - 1)])
            }
        }
    }

    /// A type variable in scope of which nothing is known.
    pub(super) fn open_type_var(&mut self) -> Option<String> {
        let open: Vec<_> = self.type_vars.iter().filter(|var| !self.refined.contains(&var.name)).collect();
        (!open.is_empty()).then(|| self.dice.pick(&open).name.clone())
    }

    pub(super) fn simple_type(&mut self, depth: usize) -> Type {
        loop {
            let ty = self.ty(depth);
            if ty.is_simple() {
                return ty;
            }
        }
    }

    /// Writes a type, at times as something that only reduces to it.
    pub(super) fn write(&mut self, ty: &Type) -> String {
        let plain = self.write_head(ty);
        if let Type::Natural(_) = ty {
            return if self.may_use_families && self.dice.one_in(5) {
                format!("(Plus Z {plain})")
            } else {
                plain
            };
        }
        match self.dice.below(60) {
            0 => format!("(Id {plain})"),
            1 => format!("(First #({plain}, Int))"),
            2 => format!("((fun (w : Ty) -> w) {plain})"),
            3 => format!("({plain} : Ty)"),
            4 => format!("({plain} : S({plain}))"),
            5 => format!("(Apply (fun w -> {plain}) Text)"),
            6 if self.may_use_families && ty.is_simple() => format!("(Choose True {plain} Text)"),
            7 if self.may_use_families && ty.is_simple() => format!("(Choose (Equal Int Text) Text {plain})"),
            8 if self.may_use_families && ty.is_simple() => format!("(Slot (Size (S Z) %- 1) {plain})"),
            9 => format!("((fun (k : Kind) (w : k) -> w) @Ty {plain})"),
            _ => plain,
        }
    }

    fn write_head(&mut self, ty: &Type) -> String {
        match ty {
            Type::Var(name) => self.spell(name),
            Type::Natural(0) => "Z".into(),
            Type::Natural(n) => format!("(S {})", self.write(&Type::Natural(n - 1))),
            Type::Con(name, parts) => match (name.as_str(), &self.write_all(parts)[..]) {
                (",", parts) => format!("({})", parts.join(", ")),
                ("+", parts) => format!("({})", parts.join(" + ")),
                (_, []) => name.clone(),
                ("List", [item]) if self.dice.one_in(6) => format!("(Apply List {item})"),
                (_, parts) => format!("({name} {})", parts.join(" ")),
            },
            Type::Fun(parameters, result) => {
                format!("({} -> {})", vector(&self.write_all(parameters)), self.write(result))
            }
            Type::Record(parts) => format!("{{{}}}", self.write_row(parts)),
            Type::Variant(parts) => format!("(<{}>)", self.write_row(parts)),
            Type::Forall(name, has_eq, body) => self.with_type_var(name, *has_eq, |generator| {
                let var = generator.spell(name);
                let context = if *has_eq { format!("Eq {var} => ") } else { String::new() };
                format!("(forall {var}. {context}{var} -> {})", generator.write(body))
            }),
            Type::Exists(body) => format!("(exists s. (s, s -> {}))", self.write(body)),
        }
    }

    pub(super) fn write_all(&mut self, types: &[Type]) -> Vec<String> {
        types.iter().map(|ty| self.write(ty)).collect()
    }

    fn write_row(&mut self, parts: &[Type]) -> String {
        let fields = LABELS.iter().zip(self.write_all(parts));
        let mut fields: Vec<_> = fields.map(|(label, ty)| format!("{label} : {ty}")).collect();
        self.dice.shuffle(&mut fields);
        fields.join(", ")
    }
}

pub fn vector(items: &[String]) -> String {
    match items {
        [only] => only.clone(),
        _ => format!("#({})", items.join(", ")),
    }
}
