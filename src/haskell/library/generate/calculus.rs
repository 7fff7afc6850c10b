//! GHC's types in the calculus. Kinds are checked as the kernel will, and only the part that does not fit
//! becomes unknown.
//!
//! GHC has one sort of variable, and the calculus has two. A variable that is used as a kind and never as a
//! type becomes a kind variable. One that is used as both stays a type, and is KHole as a kind.

use std::collections::BTreeMap;

use crate::declaration::{Declaration, Header};
use crate::explicit::{Core, Var};
use crate::syntax::{Binder, Key, Space, Type, Visibility};

/// What a name of GHC's stands for as a kind and as a type.
struct Meaning {
    name: String,
    as_kind: Core,
    /// With its kind.
    as_type: (Core, Core),
}

const UNKNOWN: (Core, Core) = (Core::Unknown, Core::KHole);

pub struct Translator<'d> {
    declarations: &'d BTreeMap<Key, Declaration>,
    scope: Vec<Meaning>,
    next_var: u32,
}

impl<'d> Translator<'d> {
    pub fn new(declarations: &'d BTreeMap<Key, Declaration>) -> Translator<'d> {
        Translator { declarations, scope: Vec::new(), next_var: 0 }
    }

    pub fn scoped<R>(&mut self, inside: impl FnOnce(&mut Self) -> R) -> R {
        let depth = self.scope.len();
        let result = inside(self);
        self.scope.truncate(depth);
        result
    }

    fn meaning(&self, name: &str) -> Option<&Meaning> {
        self.scope.iter().rfind(|meaning| meaning.name == name)
    }

    fn define(&mut self, name: &str, as_kind: Core) {
        self.scope.push(Meaning { name: name.to_owned(), as_kind, as_type: UNKNOWN });
    }

    fn bind(&mut self, binder: &Binder, is_kind: bool) -> Var {
        let kind = if is_kind { Core::Sort } else { self.kind(&binder.kind) };
        self.next_var += 1;
        let (id, name) = (self.next_var, binder.name.clone());
        self.scope.push(match is_kind {
            true => Meaning { name: name.clone(), as_kind: Core::Var(id), as_type: UNKNOWN },
            false => {
                Meaning { name: name.clone(), as_kind: Core::KHole, as_type: (Core::Var(id), kind.clone()) }
            }
        });
        Var { id, name, kind, is_inferred: binder.visibility == Visibility::Inferred }
    }

    /// The parameters of a type. Of the invisible ones only kinds are kept, so levity is erased.
    pub fn parameters(&mut self, header: &Header) -> Vec<Var> {
        let bind = |binder: &Binder| match binder.visibility {
            Visibility::Required => Some(self.bind(binder, false)),
            _ if binder.kind == Type::star() => Some(self.bind(binder, true)),
            _ => {
                self.define(&binder.name, Core::KHole);
                None
            }
        };
        header.binders.iter().filter_map(bind).collect()
    }

    /// Binds variables that scope over `scope`, and leaves out those that nothing needs once that is translated.
    pub fn quantify(
        &mut self,
        binders: &[Binder],
        scope: &[&Type],
        body: impl FnOnce(&mut Self) -> Core,
    ) -> Core {
        self.scoped(|this| {
            let bind = |(at, binder): (usize, &Binder)| {
                let mut uses = Uses { name: &binder.name, as_kind: false, as_type: false };
                binders[at + 1..].iter().for_each(|later| uses.note(&later.kind, true));
                scope.iter().for_each(|ty| uses.note(ty, false));
                this.bind(binder, binder.kind == Type::star() && uses.as_kind && !uses.as_type)
            };
            let vars: Vec<Var> = binders.iter().enumerate().map(bind).collect();
            vars.into_iter().rfold(body(this), |body, var| {
                // One that `@` can see stays, so that the later ones keep their places.
                let is_needed = !var.is_inferred || body.contains(&Core::Var(var.id));
                if is_needed { Core::Forall(var.into(), body.into()) } else { body }
            })
        })
    }

    pub fn kind(&mut self, written: &Type) -> Core {
        match written.spine() {
            (Type::Var(name), arguments) if arguments.is_empty() => {
                self.meaning(name).map_or(Core::KHole, |meaning| meaning.as_kind.clone())
            }
            (Type::Arrow(parameter, result), _) => {
                Core::Arrow(self.kind(parameter).into(), self.kind(result).into())
            }
            (Type::Forall(binder, body), _) => self.scoped(|this| {
                if binder.visibility != Visibility::Required && binder.kind == Type::star() {
                    return Core::Forall(this.bind(binder, true).into(), this.kind(body).into());
                }
                let parameter = this.kind(&binder.kind);
                this.define(&binder.name, Core::KHole);
                match binder.visibility {
                    Visibility::Required => Core::Arrow(parameter.into(), this.kind(body).into()),
                    _ => this.kind(body),
                }
            }),
            (Type::Name(key), arguments) => {
                let arguments = arguments.into_iter().map(|(argument, _)| self.kind(argument)).collect();
                self.lifted(key, arguments).unwrap_or(Core::KHole)
            }
            _ => Core::KHole,
        }
    }

    /// KV_LIFT, through synonyms.
    fn lifted(&mut self, key: &Key, arguments: Vec<Core>) -> Option<Core> {
        if key.is("GHC.Types", "Type") || key.is("GHC.Prim", "TYPE") {
            return Some(Core::Star);
        } else if key.is("GHC.Types", "Constraint") {
            return Some(Core::Constraint);
        }
        match self.declarations.get(key)? {
            Declaration::Synonym(header, body) if header.binders.len() == arguments.len() => {
                self.scoped(|this| {
                    header
                        .binders
                        .iter()
                        .zip(arguments)
                        .for_each(|(binder, kind)| this.define(&binder.name, kind));
                    Some(this.kind(body))
                })
            }
            Declaration::Data { header, is_open: false, .. } if !key.is("GHC.Prim", "->") => {
                let plain =
                    arguments.iter().fold(Core::Star, |kind, _| Core::Arrow(Core::Star.into(), kind.into()));
                let key = if key.is("GHC.Types", "Nat") {
                    &Key::new("GHC.Num.Natural", Space::Type, "Natural")
                } else {
                    key
                };
                (self.kind(&header.kind) == plain)
                    .then(|| arguments.into_iter().fold(Core::Name(key.clone()), Core::apply))
            }
            _ => None,
        }
    }

    /// The type, or the unknown type if it has another kind.
    pub fn check(&mut self, written: &Type, expected: &Core) -> Core {
        // GHC prints the empty constraint as it does the unit type.
        if *expected == Core::Constraint && *written == Type::named("GHC.Tuple", "()") {
            return Core::named("GHC.Classes", "()");
        }
        let (ty, kind) = self.infer(written);
        if kind.is_consistent(expected) { ty } else { Core::Unknown }
    }

    /// What stands before `=>`, or as a superclass.
    pub fn evidence(&mut self, written: &Type) -> Core {
        match self.sides(written) {
            Some((kind, left, right)) => Core::equality(kind, left, right),
            None => self.check(written, &Core::Constraint),
        }
    }

    /// The kind and the sides of `a ~ b` or `a ~~ b`.
    fn sides(&mut self, written: &Type) -> Option<(Core, Core, Core)> {
        let (Type::Name(key), arguments) = written.spine() else { return None };
        (key.is("GHC.Types", "~") || key.is("GHC.Types", "~~")).then_some(())?;
        let visible: Vec<_> = arguments.into_iter().filter(|(_, is_visible)| *is_visible).collect();
        let [(left, _), (right, _)] = visible[..] else { return None };
        let ((left, kind), (right, other)) = (self.infer(left), self.infer(right));
        Some((if kind == other { kind } else { Core::KHole }, left, right))
    }

    pub fn infer(&mut self, written: &Type) -> (Core, Core) {
        if let Some((kind, left, right)) = self.sides(written) {
            let equal = Core::Instantiate(Core::named("GHC.Types", "~").into(), kind.into());
            return (equal.apply(left).apply(right), Core::Constraint);
        }
        let quantified = |kind| if kind == Core::Constraint { kind } else { Core::Star };
        match written {
            Type::Literal(text) if text.starts_with('"') => {
                (Core::Literal(text.clone()), Core::named("GHC.Types", "Symbol"))
            }
            Type::Literal(text) => (Core::Literal(text.clone()), Core::named("GHC.Num.Natural", "Natural")),
            Type::Arrow(parameter, result) => {
                let (parameter, result) =
                    (self.check(parameter, &Core::Star), self.check(result, &Core::Star));
                (Core::Arrow(parameter.into(), result.into()), Core::Star)
            }
            Type::Constrained(constraint, body) => {
                let (constraint, (body, kind)) = (self.evidence(constraint), self.infer(body));
                match constraint {
                    // Such as `Typeable k` of a kind variable. It would be met silently.
                    _ if constraint.spine().0 == &Core::Unknown || is_typeable_unknown(&constraint) => {
                        (body, kind)
                    }
                    _ => (Core::Constrained(constraint.into(), body.into()), quantified(kind)),
                }
            }
            Type::Forall(binder, body) => {
                let mut kind = Core::KHole;
                let ty = self.quantify(std::slice::from_ref(binder), &[body], |this| {
                    let ty;
                    (ty, kind) = this.infer(body);
                    ty
                });
                (ty, quantified(kind))
            }
            Type::Unknown => UNKNOWN,
            _ => self.application(written).unwrap_or(UNKNOWN),
        }
    }

    fn application(&mut self, written: &Type) -> Option<(Core, Core)> {
        let (head, mut arguments) = written.spine();
        // Whether each invisible argument is a kind, last first.
        let mut are_kinds = Vec::new();
        let (mut ty, mut kind) = match head {
            Type::Var(name) => self.meaning(name)?.as_type.clone(),
            Type::Name(key) if key.is("GHC.Prim", "TYPE") => {
                return (arguments.len() == 1).then(|| (Core::named("GHC.Types", "Type"), Core::Star));
            }
            Type::Name(key) if key.is("GHC.Prim", "FUN") || key.is("GHC.Prim", "->") => {
                arguments.retain(|(_, is_visible)| *is_visible);
                let operands = arguments.get(usize::from(key.name == "FUN")..)?;
                if let [(parameter, _), (result, _)] = *operands {
                    return Some(self.infer(&Type::arrows(vec![parameter.clone()], result.clone())));
                }
                arguments = operands.to_vec();
                (Core::named("GHC.Prim", "->"), self.kind(&Type::arrows(vec![Type::star(); 2], Type::star())))
            }
            Type::Name(key) => {
                let classifier = self.classifier(key)?;
                are_kinds = invisible_parameters(classifier);
                (Core::Name(key.clone()), self.kind(classifier))
            }
            _ => return None,
        };
        for (argument, is_visible) in arguments {
            if !is_visible {
                if are_kinds.pop().unwrap_or(true) {
                    let argument = self.kind(argument);
                    (ty, kind) = instantiate(ty, kind, argument);
                }
                continue;
            }
            (ty, kind) = self.instantiate_unwritten(ty, kind, written);
            (ty, kind) = match kind {
                Core::Arrow(parameter, result) => (ty.apply(self.check(argument, &parameter)), *result),
                Core::KHole => (ty.apply(self.infer(argument).0), kind),
                _ => return None,
            };
        }
        Some(if ty.spine().0 == &Core::Unknown { UNKNOWN } else { (ty, kind) })
    }

    /// GHC leaves out the kind arguments of a promoted tuple, each of which is the kind of an item.
    fn instantiate_unwritten(&mut self, mut ty: Core, mut kind: Core, application: &Type) -> (Core, Core) {
        let mut items = application.spine().1.into_iter().filter(|(_, is_visible)| *is_visible);
        while let Core::Forall(..) = kind {
            let is_tuple = matches!(ty.spine().0, Core::Name(key) if key.module == "GHC.Tuple");
            let argument =
                items.next().filter(|_| is_tuple).map_or(Core::KHole, |(item, _)| self.infer(item).1);
            (ty, kind) = instantiate(ty, kind, argument);
        }
        (ty, kind)
    }

    /// The kind of a type, or the type of a constructor that promotes.
    fn classifier(&mut self, key: &Key) -> Option<&'d Type> {
        match self.declarations.get(key)? {
            Declaration::Synonym(header, _)
            | Declaration::Data { header, .. }
            | Declaration::Family { header, .. } => Some(&header.kind),
            Declaration::Class(class) => Some(&class.header.kind),
            Declaration::Constructor { ty, .. } => {
                (!self.kind(ty).contains(&Core::KHole) && promotes(ty)).then_some(ty)
            }
            _ => None,
        }
    }
}

fn instantiate(ty: Core, kind: Core, argument: Core) -> (Core, Core) {
    match kind {
        Core::Forall(var, body) => {
            let kind = body.substitute(var.id, &argument);
            (Core::Instantiate(ty.into(), argument.into()), kind)
        }
        _ => (ty, kind),
    }
}

fn is_typeable_unknown(constraint: &Core) -> bool {
    matches!(constraint.spine(), (Core::Name(key), arguments) if key.name == "Typeable" && arguments == [&Core::Unknown])
}

/// L_ABS: each of its variables has kind `Type`.
fn promotes(ty: &Type) -> bool {
    if let Type::Forall(binder, body) = ty { binder.kind == Type::star() && promotes(body) } else { true }
}

/// Whether each is a kind, last first.
fn invisible_parameters(kind: &Type) -> Vec<bool> {
    match kind {
        Type::Arrow(_, rest) => invisible_parameters(rest),
        Type::Forall(binder, rest) => {
            let mut later = invisible_parameters(rest);
            later.extend((binder.visibility != Visibility::Required).then(|| binder.kind == Type::star()));
            later
        }
        _ => Vec::new(),
    }
}

/// How one variable is used.
struct Uses<'n> {
    name: &'n str,
    as_kind: bool,
    as_type: bool,
}

impl Uses<'_> {
    fn note(&mut self, ty: &Type, is_kind: bool) {
        let (first, second) = match ty {
            Type::Var(name) if name == self.name => {
                *(if is_kind { &mut self.as_kind } else { &mut self.as_type }) = true;
                return;
            }
            Type::Forall(binder, _) if binder.name == self.name => return self.note(&binder.kind, true),
            Type::Forall(binder, body) => ((&binder.kind, true), (body, is_kind)),
            Type::Instantiate(function, kind) => ((&**function, is_kind), (kind, true)),
            // Knowing a kind at run time is no reason to make a type of it.
            Type::Apply(function, argument) if matches!((function.spine().0, &**argument), (Type::Name(key), Type::Var(_)) if key.name == "Typeable") =>
            {
                return self.note(function, is_kind);
            }
            Type::Apply(a, b) | Type::Arrow(a, b) | Type::Constrained(a, b) => {
                ((&**a, is_kind), (b, is_kind))
            }
            _ => return,
        };
        self.note(first.0, first.1);
        self.note(second.0, second.1);
    }
}
