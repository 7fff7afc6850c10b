//! Programs that are well typed by construction: the declarations, and what is in scope.

use super::Dice;
use super::model::{Type, con, fun};

/// How bound variables are spelled. The program is otherwise the same.
#[derive(Clone, Copy, PartialEq)]
pub enum Naming {
    /// No two alike.
    Distinct,
    /// By depth, so that names clash wherever they may.
    Reused,
}

#[derive(Clone)]
pub(super) struct TypeVar {
    pub name: String,
    pub has_eq: bool,
}

#[derive(Clone)]
pub(super) struct Variable {
    pub text: String,
    pub ty: Type,
    /// Its name under [`Naming::Reused`], if it is local and not hidden.
    pub slot: Option<usize>,
}

/// A data type with one parameter, `p`. The first constructor is not recursive.
#[derive(Clone)]
pub(super) struct Data {
    pub name: String,
    pub constructors: Vec<(String, Vec<Type>)>,
}

pub struct Generator<'d> {
    pub(super) dice: &'d mut Dice,
    naming: Naming,
    names_used: usize,
    pub(super) type_vars: Vec<TypeVar>,
    pub(super) variables: Vec<Variable>,
    /// The type variables that a match around has equated with something.
    pub(super) refined: Vec<String>,
    pub(super) data: Vec<Data>,
    pub(super) may_use_families: bool,
}

/// Each declaration is one line.
pub fn program(dice: &mut Dice, naming: Naming) -> String {
    let (type_vars, variables, refined, data) = Default::default();
    let may_use_families = dice.one_in(2);
    let mut generator =
        Generator { dice, naming, names_used: 0, type_vars, variables, refined, data, may_use_families };
    let mut lines: Vec<String> =
        (0..=generator.dice.below(4)).flat_map(|_| generator.declarations()).collect();
    dice.shuffle(&mut lines);
    let option = if dice.one_in(4) { "option poly_kinds\n" } else { "" };
    format!("import Library\n{option}{}\n", lines.join("\n"))
}

impl Generator<'_> {
    pub(super) fn fresh(&mut self, prefix: &str) -> String {
        self.names_used += 1;
        format!("{prefix}{}", self.names_used)
    }

    pub(super) fn spell(&self, type_var: &str) -> String {
        match self.type_vars.iter().rposition(|var| var.name == type_var) {
            Some(depth) if self.naming == Naming::Reused => format!("a{depth}"),
            _ => type_var.into(),
        }
    }

    pub(super) fn with_type_var<R>(
        &mut self,
        name: &str,
        has_eq: bool,
        inside: impl FnOnce(&mut Self) -> R,
    ) -> R {
        self.scoped(|generator| {
            generator.type_vars.push(TypeVar { name: name.into(), has_eq });
            inside(generator)
        })
    }

    pub(super) fn scoped<R>(&mut self, inside: impl FnOnce(&mut Self) -> R) -> R {
        let outer = (self.type_vars.clone(), self.variables.clone());
        let result = inside(self);
        (self.type_vars, self.variables) = outer;
        result
    }

    /// Brings a term variable into scope. It may hide one of the first `hideable`.
    pub(super) fn bind(&mut self, ty: &Type, hideable: usize) -> String {
        let mut slot = self.variables.len();
        if hideable > 0
            && self.dice.one_in(5)
            && let hidden = &mut self.variables[self.dice.below(hideable)]
            && let Some(taken) = hidden.slot.take()
        {
            // No term is ever asked for at this type.
            (slot, hidden.ty) = (taken, con("hidden", []));
        }
        let distinct = self.fresh("x");
        let text = if self.naming == Naming::Reused { format!("x{slot}") } else { distinct };
        self.variables.push(Variable { text: text.clone(), ty: ty.clone(), slot: Some(slot) });
        text
    }

    fn declare(&mut self, name: &str, ty: Type) {
        self.variables.push(Variable { text: name.into(), ty, slot: None });
    }

    fn declarations(&mut self) -> Vec<String> {
        let (ty, name, depth) = (self.ty(2), self.fresh("d"), 1 + self.dice.below(4));
        let (written, upper) = (self.write(&ty), self.fresh("T"));
        let lines = match self.dice.below(17) {
            0 | 1 => return self.data_type(upper),
            2 => return self.class(&upper, &name),
            3 => vec![format!("val {name} : {written}")],
            4 => vec![
                format!("type {upper} = {written}"),
                format!("def {name} : {upper} = {}", self.check(&ty, depth)),
            ],
            5 => vec![
                format!("struct {upper} {{ field : {written} }}"),
                format!("def {name} : {written} = ({upper} {{field = {}}}).field", self.check(&ty, depth)),
            ],
            6 => vec![
                format!("family {upper} (n : Nat) : Ty"),
                format!("axiom Is{upper} : {upper} Z ~ {written}"),
                format!("val {name}' : {upper} Z"),
                format!("def {name} : {written} = {name}' |> Is{upper}"),
            ],
            7 if ty.is_simple() && !self.may_use_families => vec![
                format!(
                    "family {upper} (n : Nat) : Ty where | {upper} Z = {written} | {upper} (S m) = {upper} m"
                ),
                format!("def {name} : {upper} (S Z) = {}", self.synthesize(&ty, depth)),
            ],
            8 if ty.is_simple() => vec![format!("def {name} = {}", self.synthesize(&ty, depth))],
            9 => {
                let parameter = self.ty(1);
                let (annotation, whole) = (self.write(&parameter), fun(parameter.clone(), ty.clone()));
                self.declare(&name, whole);
                return self.scoped(|generator| {
                    let x = generator.bind(&parameter, 0);
                    vec![format!(
                        "def {name} ({x} : {annotation}) : {written} = {}",
                        generator.check(&ty, depth)
                    )]
                });
            }
            10 | 11 => {
                let var = self.fresh("t");
                let body = self.with_type_var(&var, false, |generator| generator.ty(2));
                let ty = Type::Forall(var, self.dice.one_in(3), Box::new(body));
                self.declare(&name, ty.clone());
                return vec![format!("def {name} : {} = {}", self.write(&ty), self.check(&ty, depth))];
            }
            12 if ty.is_simple() && !self.may_use_families => vec![
                format!("family {upper} (i : Int) : Ty where | {upper} 0 = Symbol | {upper} i = {written}"),
                format!(
                    "def {name} : {upper} (Size (S Z) %+ {}) = {}",
                    self.dice.below(3),
                    self.synthesize(&ty, depth)
                ),
            ],
            13 if ty.is_simple() && !self.may_use_families => vec![
                format!("def {name}' : forall c. (Slot 1 c ~ List {written}) => c -> {written} = fun x -> x"),
                format!("def {name} : {written} = {name}' @{written} {}", self.check(&ty, depth)),
            ],
            14 if ty.is_simple() && !self.may_use_families => vec![
                format!(
                    "def {name}' : forall c. (Elem c ~ {written}) => Proxy c -> Elem c -> {written} = fun _ x -> x"
                ),
                format!("def {name} : {written} = {}", self.check(&ty, depth)),
            ],
            _ => vec![format!("def {name} : {written} = {}", self.check(&ty, depth))],
        };
        self.declare(&name, ty);
        lines
    }

    fn data_type(&mut self, name: String) -> Vec<String> {
        let (own, is_gadt_style) = (con(&name, [Type::Var("p".into())]), self.dice.one_in(3));
        let mut constructors = Vec::new();
        let line = self.with_type_var("p", false, |generator| {
            let (p, mut written) = (generator.spell("p"), String::new());
            for position in 0..=generator.dice.below(3) {
                let mut fields: Vec<Type> = (0..generator.dice.below(3)).map(|_| generator.ty(1)).collect();
                fields.push(if position == 0 { Type::Var("p".into()) } else { own.clone() });
                let (constructor, texts) = (generator.fresh("K"), generator.write_all(&fields));
                written += &match is_gadt_style {
                    true => format!(" | {constructor} : forall {p}. {} -> {name} {p}", texts.join(" -> ")),
                    false => format!(" | {constructor} {}", texts.join(" ")),
                };
                constructors.push((constructor, fields));
            }
            match is_gadt_style {
                true => format!("data {name} : Ty -> Ty where{written}"),
                false => format!("data {name} {p} ={}", &written[2..]),
            }
        });
        self.data.push(Data { name, constructors });
        vec![line]
    }

    /// A class, and an instance at `Int` that the method is then used at.
    fn class(&mut self, class: &str, method: &str) -> Vec<String> {
        let has_eq = self.dice.one_in(2);
        let (ty, declaration) = self.with_type_var("p", false, |generator| {
            let (ty, p) = (fun(Type::Var("p".into()), generator.ty(1)), generator.spell("p"));
            let context = if has_eq { format!("Eq {p} => ") } else { String::new() };
            let declaration = format!("class {context}{class} {p} {{ {method} : {} }}", generator.write(&ty));
            (ty.substitute("p", &con("Int", [])), declaration)
        });
        let instance = format!("instance {class} Int {{ {method} = {} }}", self.check(&ty, 2));
        self.declare(&format!("({method} @Int)"), ty);
        vec![declaration, instance]
    }
}
