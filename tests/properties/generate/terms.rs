//! Terms, patterns and coercions of a given type.

use super::model::{LABELS, Type, con, fun, vector};
use super::typed::{Generator, TypeVar};

impl Generator<'_> {
    /// A term whose type can be read off it.
    pub(super) fn synthesize(&mut self, ty: &Type, depth: usize) -> String {
        match ty {
            _ if let Some(variable) = self.variable(ty).filter(|_| ty.is_simple()) => variable,
            Type::Con(name, parts) if name == "," && ty.is_simple() => {
                let items: Vec<_> = parts.iter().map(|part| self.synthesize(part, depth / 2)).collect();
                format!("({})", items.join(", "))
            }
            Type::Con(name, _) if ["Int", "Bool", "Text"].contains(&name.as_str()) => {
                self.introduce(ty, depth)
            }
            _ => format!("({} : {})", self.check(ty, depth), self.write(ty)),
        }
    }

    /// A term that has the type when it is checked against it.
    pub(super) fn check(&mut self, ty: &Type, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return self.variable(ty).unwrap_or_else(|| self.introduce(ty, 0));
        };
        self.scoped(|generator| generator.eliminate(ty, depth)).unwrap_or_else(|| self.introduce(ty, depth))
    }

    fn variable(&mut self, ty: &Type) -> Option<String> {
        let fitting: Vec<_> = self.variables.iter().filter(|variable| variable.ty == *ty).collect();
        (!fitting.is_empty()).then(|| self.dice.pick(&fitting).text.clone())
    }

    fn check_all(&mut self, types: &[Type], depth: usize) -> Vec<String> {
        types.iter().map(|ty| self.check(ty, depth)).collect()
    }

    /// The forms that may have any type.
    fn eliminate(&mut self, ty: &Type, depth: usize) -> Option<String> {
        let (other, outer) = (self.simple_type(2), self.variables.len());
        let (boolean, half) = (con("Bool", []), depth / 2);
        Some(match self.dice.below(34) {
            0 => {
                let (bound, pattern) = (self.synthesize(&other, half), self.pattern(&other, outer, 0));
                format!("(let {pattern} = {bound} in {})", self.check(ty, depth))
            }
            1 => {
                let other = self.ty(2);
                let (bound, written, x) =
                    (self.check(&other, half), self.write(&other), self.bind(&other, outer));
                format!("(let {x} : {written} = {bound} in {})", self.check(ty, depth))
            }
            2 => {
                let bound = [self.synthesize(&other, 0), self.synthesize(&boolean, half)];
                let names = [self.bind(&other, outer), self.bind(&boolean, 0)];
                format!("(let {} = {} in {})", vector(&names), vector(&bound), self.check(ty, depth))
            }
            3 => {
                let alias = self.fresh("alias");
                format!("(type {alias} = {} in ({} : {alias}))", self.write(ty), self.check(ty, depth))
            }
            4 => format!(
                "(if {} then {} else {})",
                self.check(&boolean, half),
                self.check(ty, depth),
                self.check(ty, 0)
            ),
            5..=7 => {
                let scrutinee = self.synthesize(&other, half);
                let arm =
                    self.scoped(|g| format!("{} -> {}", g.pattern(&other, outer, 2), g.check(ty, depth)));
                format!("(case {scrutinee} of | {arm} | _ -> {} end)", self.check(ty, 0))
            }
            8 => format!(
                "({} {})",
                self.synthesize(&fun(other.clone(), ty.clone()), depth),
                self.check(&other, half)
            ),
            9 if ty.is_simple() && !other.has_package() => {
                let (argument, x) = (self.synthesize(&other, half), self.bind(&other, outer));
                format!("((fun {x} -> {}) {argument})", self.synthesize(ty, depth))
            }
            10 => format!("{}.v", self.synthesize(&Type::Record(vec![other, ty.clone()]), depth)),
            11 if ty.is_simple() => {
                format!("(const {} {})", self.check(ty, depth), self.synthesize(&other, half))
            }
            12 => format!("(id @{} {})", self.write(ty), self.check(ty, depth)),
            13 => {
                let (package, var) =
                    (self.synthesize(&Type::Exists(Box::new(ty.clone())), depth), self.fresh("s"));
                format!("(let pack @{var} (hidden, reveal) = {package} in reveal hidden)")
            }
            14 => {
                let (package, var) = (self.synthesize(&con("Some", []), half), self.fresh("t"));
                self.type_vars.push(TypeVar { name: var.clone(), has_eq: true });
                let x = self.bind(&Type::Var(var.clone()), outer);
                format!(
                    "(case {package} of | Some @{} {x} _ -> {} end)",
                    self.spell(&var),
                    self.check(ty, depth)
                )
            }
            15 if !self.may_use_families => {
                format!("(({} : {}) |> {})", self.check(ty, depth), self.write(ty), self.reflexive(ty, depth))
            }
            16..=18 => self.open_type_var().map(|var| self.refine(&var, ty, depth))?,
            19..=22 => self.call(ty, depth)?,
            23 => self.variable(ty)?,
            24 if ty.is_simple() => {
                // The label is met before the argument tells the record's type.
                let record = self.synthesize(&Type::Record(vec![other, ty.clone()]), depth);
                format!("((fun row -> row.v) {record})")
            }
            25 => {
                let (written, (kind, argument)) =
                    (self.write(ty), *self.dice.pick(&[("Ty", "Int"), ("(Ty -> Ty)", "List"), ("Nat", "Z")]));
                let function = format!("(fun @(k : Kind) @(w : k) (_ : Proxy w) (kept : {written}) -> kept)");
                format!("({function} @{kind} @{argument} Proxy {})", self.check(ty, depth))
            }
            26 => {
                let (number, zero, other) = (self.dice.below(3), self.check(ty, 0), self.check(ty, depth));
                let proof = "let _ = natural (count %- %1) in";
                let body = format!("case count of | %0 -> {zero} | _ -> {proof} {other} end");
                format!(
                    "((fun @(i : Int) #{{bound : (0 <= i) ~ True}} (count : %Int i) -> ({body} : {})) @{number} %{number})",
                    self.write(ty)
                )
            }
            27 => {
                let (written, looping) = (self.write(ty), self.fresh("loop"));
                format!(
                    "(let rec {looping} : Int -> {written} = fun step -> if step < 1 then {} else {looping} (step - 1) in {looping} 2)",
                    self.check(ty, depth)
                )
            }
            _ => return None,
        })
    }

    /// Matches on a GADT, and in the arm uses a type variable and what it equals for one another.
    fn refine(&mut self, var: &str, ty: &Type, depth: usize) -> String {
        let (spelled, otherwise) = (self.spell(var), self.check(ty, 0));
        let (scrutinee, pattern, value) = match self.dice.below(3) {
            0 => (format!("Expr {spelled}"), "Lit _", con("Int", [])),
            1 => (format!("Expr {spelled}"), "IsZero (Lit _)", con("Bool", [])),
            _ => (format!("Same (List Text) {spelled}"), "Same", con("List", [con("Text", [])])),
        };
        self.variables.iter_mut().for_each(|variable| variable.ty = variable.ty.substitute(var, &value));
        self.refined.push(var.into());
        let body = self.check(&ty.substitute(var, &value), depth);
        self.refined.pop();
        format!("(case (error \"\" : {scrutinee}) of | {pattern} -> {body} | _ -> {otherwise} end)")
    }

    /// Applies something in scope, and goes on with the result.
    fn call(&mut self, ty: &Type, depth: usize) -> Option<String> {
        let mut callable = self.variables.clone();
        callable.retain(|variable| matches!(variable.ty, Type::Fun(..) | Type::Forall(..)));
        let function = callable.get(self.dice.below(callable.len() + 1))?;
        let (call, result) = match &function.ty {
            Type::Fun(parameters, result) => {
                (vector(&self.check_all(parameters, depth / 2)), (**result).clone())
            }
            Type::Forall(var, has_eq, body) => {
                let argument = if *has_eq { self.comparable(2) } else { self.simple_type(1) };
                let explicit =
                    if self.dice.one_in(3) { format!("@{} ", self.write(&argument)) } else { String::new() };
                (explicit + &self.synthesize(&argument, depth / 2), body.substitute(var, &argument))
            }
            _ => return None,
        };
        let annotation =
            if result.is_simple() { String::new() } else { format!(" : {}", self.write(&result)) };
        let x = self.bind(&result, self.variables.len());
        Some(format!("(let {x}{annotation} = {} {call} in {})", function.text, self.check(ty, depth)))
    }

    /// A type that has an instance of `Eq`.
    fn comparable(&mut self, depth: usize) -> Type {
        let given: Vec<_> =
            self.type_vars.iter().filter(|var| var.has_eq && !self.refined.contains(&var.name)).collect();
        match self.dice.below(5) {
            0 if depth > 0 => con("List", [self.comparable(depth - 1)]),
            1 if depth > 0 => con(",", [self.comparable(depth - 1), self.comparable(0)]),
            2 | 3 if !given.is_empty() => Type::Var(self.dice.pick(&given).name.clone()),
            _ => con("Int", []),
        }
    }

    /// The forms that build a value of the type.
    fn introduce(&mut self, ty: &Type, depth: usize) -> String {
        let outer = self.variables.len();
        match ty {
            Type::Var(_) | Type::Natural(_) => self.variable(ty).unwrap_or_else(|| "(error \"\")".into()),
            Type::Con(name, parts) => self.construct(name, parts, depth),
            Type::Fun(parameters, result) => self.scoped(|generator| {
                let mut patterns = Vec::new();
                for parameter in parameters {
                    let pattern =
                        generator.pattern(parameter, if patterns.is_empty() { outer } else { 0 }, 0);
                    let is_annotated = generator.dice.one_in(3);
                    patterns.push(if is_annotated {
                        format!("({pattern} : {})", generator.write(parameter))
                    } else {
                        pattern
                    });
                }
                format!("(fun {} -> {})", vector(&patterns), generator.check(result, depth))
            }),
            Type::Record(parts) => {
                let fields = LABELS.iter().zip(self.check_all(parts, depth / 2));
                let mut fields: Vec<_> = fields.map(|(label, term)| format!("{label} = {term}")).collect();
                self.dice.shuffle(&mut fields);
                format!("{{{}}}", fields.join(", "))
            }
            Type::Variant(parts) => {
                let position = self.dice.below(parts.len());
                format!("(`{} {})", LABELS[position], self.check(&parts[position], depth))
            }
            Type::Forall(var, has_eq, body) => {
                let name = self.fresh("t");
                let body = fun(Type::Var(name.clone()), body.substitute(var, &Type::Var(name.clone())));
                self.with_type_var(&name, *has_eq, |g| {
                    format!("(fun @{} -> {})", g.spell(&name), g.introduce(&body, depth))
                })
            }
            Type::Exists(body) => {
                let witness = self.ty(1);
                let contents = con(",", [witness.clone(), fun(witness.clone(), (**body).clone())]);
                format!("(pack @{} {})", self.write(&witness), self.check(&contents, depth))
            }
        }
    }

    fn construct(&mut self, name: &str, parts: &[Type], depth: usize) -> String {
        let (choice, less) = (if depth == 0 { 0 } else { self.dice.below(5) }, depth.saturating_sub(1));
        let whole = Type::Con(name.into(), parts.to_vec());
        let (int, first) = (con("Int", []), parts.first().unwrap_or(&whole));
        match (name, choice, parts) {
            ("Int", 1, _) => format!("({} * {})", self.check(&int, less), self.check(&int, less)),
            ("Int", 2, _) => format!("(natural (%{} %+ %1))", self.dice.below(9)),
            ("Int", 3, _) => format!("(#value (%2 %- %{}))", self.dice.below(9)),
            ("Int", ..) => self.dice.below(4).to_string(),
            ("Bool", 1, _) => format!("({} <= {})", self.check(&int, less), self.check(&int, less)),
            ("Bool", 2 | 3, _) => {
                let compared = self.comparable(2);
                format!("(eq {} {})", self.synthesize(&compared, less), self.check(&compared, less))
            }
            ("Bool", ..) => "True".into(),
            ("Text", 1, _) => "(name (Proxy : Proxy (List Int)))".into(),
            ("Text", 2, _) => format!("({} ++ \"!\")", self.check(&whole, less)),
            ("Text", ..) => "\"text\"".into(),
            ("Float", ..) => "1.5".into(),
            ("Symbol", ..) => "'symbol".into(),
            (",", ..) => format!("({})", self.check_all(parts, less).join(", ")),
            ("+", 0 | 1, _) => format!("(Inl {})", self.check(first, less)),
            ("+", _, [_, second]) => format!("(Inr {})", self.check(second, less)),
            ("List", 0, _) => "[]".into(),
            ("List", 1, _) => format!("({} :: {})", self.check(first, less), self.check(&whole, less)),
            ("List", 2, _) if first.is_simple() => {
                format!("(fmap {} [1])", self.check(&fun(int, first.clone()), less))
            }
            ("List", ..) => format!("[{}, {}]", self.check(first, less), self.check(first, 0)),
            ("Set", ..) => format!("#set[{}]", self.check(first, less)),
            ("Map", ..) => format!("#map[{}]", self.check_all(parts, less).join(" := ")),
            ("Maybe", 0, _) => "Nothing".into(),
            ("Maybe", ..) => format!("(Just {})", self.check(first, less)),
            ("Expr", ..) if *first == int => format!("(Lit {})", self.check(first, less)),
            ("Expr", ..) => format!("(Pure {})", self.check(first, less)),
            ("Proxy", ..) => "Proxy".into(),
            ("Box List", ..) => format!("(Box {{count = 1, item = [{}]}})", self.check(first, less)),
            ("Some", ..) => {
                let hidden = self.comparable(1);
                format!("(Some {} {})", self.synthesize(&hidden, less), self.check(&fun(hidden, int), less))
            }
            ("%Nat", _, [Type::Natural(n)]) => (0..*n).fold("%Z".into(), |text, _| format!("(%S {text})")),
            ("Vec", 1, [_, index]) if first.is_simple() => {
                format!(
                    "(replicate {} {})",
                    self.check(&con("%Nat", [index.clone()]), 0),
                    self.check(first, less)
                )
            }
            ("Vec", 2, [_, Type::Natural(n)]) if first.is_simple() => {
                let halves = [n / 2, n - n / 2].map(|n| con("Vec", [first.clone(), Type::Natural(n)]));
                format!("(join {} {})", self.synthesize(&halves[0], less), self.synthesize(&halves[1], 0))
            }
            ("Vec", _, [_, Type::Natural(n)]) => {
                (0..*n).fold("Nil".into(), |text, _| format!("(Cons {} {text})", self.check(first, less / 2)))
            }
            _ => {
                let (constructor, fields) = self.constructor(name, first, choice);
                format!("({constructor} {})", self.check_all(&fields, less).join(" "))
            }
        }
    }

    /// A constructor of a generated data type, with its fields at an argument.
    fn constructor(&self, name: &str, argument: &Type, choice: usize) -> (String, Vec<Type>) {
        let data = self.data.iter().find(|data| data.name == name).expect("a generated data type");
        let (constructor, fields) = &data.constructors[choice % data.constructors.len()];
        (constructor.clone(), fields.iter().map(|field| field.substitute("p", argument)).collect())
    }

    /// A pattern, which cannot fail if `depth` is zero. Its variables stay in scope.
    fn pattern(&mut self, ty: &Type, hideable: usize, depth: usize) -> String {
        let (choice, less) = (self.dice.below(6), depth.saturating_sub(1));
        let each = |generator: &mut Self, types: &[Type]| -> Vec<String> {
            types.iter().map(|ty| generator.pattern(ty, 0, less)).collect()
        };
        match ty {
            _ if choice == 0 => "_".into(),
            Type::Con(name, parts) if name == "," && choice > 2 => {
                format!("({})", each(self, parts).join(", "))
            }
            Type::Record(parts) if choice > 3 => format!("{{u = {}}}", each(self, &parts[..1])[0]),
            _ if depth == 0 => self.bind(ty, hideable),
            Type::Variant(parts) => format!("(`u {})", each(self, &parts[..1])[0]),
            Type::Con(name, parts) => match (name.as_str(), &parts[..]) {
                ("Int", _) => choice.to_string(),
                ("Bool", _) => "False".into(),
                ("Text", _) => "\"text\"".into(),
                ("List", [item]) => format!("({})", each(self, &[item.clone(), ty.clone()]).join(" :: ")),
                ("Maybe", _) => format!("(Just {})", each(self, parts)[0]),
                ("Expr", _) => format!("(Pure {})", each(self, parts)[0]),
                ("+", _) => format!("(Inr {})", each(self, &parts[1..])[0]),
                ("%Nat", [Type::Natural(0)]) => "%Z".into(),
                ("%Nat", [Type::Natural(n)]) => {
                    format!("(%S {})", each(self, &[con("%Nat", [Type::Natural(n - 1)])])[0])
                }
                ("Vec", [_, Type::Natural(0)]) => "Nil".into(),
                ("Vec", [item, Type::Natural(n)]) => {
                    let rest = con("Vec", [item.clone(), Type::Natural(n - 1)]);
                    format!("(Cons {})", each(self, &[item.clone(), rest]).join(" "))
                }
                (_, [argument]) if self.data.iter().any(|data| data.name == *name) => {
                    let (constructor, fields) = self.constructor(name, argument, choice);
                    format!("({constructor} {})", each(self, &fields).join(" "))
                }
                _ => self.bind(ty, hideable),
            },
            _ => self.bind(ty, hideable),
        }
    }

    /// A roundabout proof that a type equals itself.
    fn reflexive(&mut self, ty: &Type, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else { return format!("(refl {})", self.write(ty)) };
        let inner = self.reflexive(ty, depth);
        match self.dice.below(6) {
            0 => format!("(sym {inner})"),
            1 => format!("({inner} ; {})", self.reflexive(ty, 0)),
            2 => format!("(nth 1 ((refl (Map Int)) {inner}))"),
            3 => format!("((forall (w : Ty). {inner}) @Int)"),
            4 => format!("(sym (ElemList {inner}) ; ElemList {})", self.reflexive(ty, 0)),
            _ => format!("(nth 0 ((refl Proxy) @Ty {inner}))"),
        }
    }
}
