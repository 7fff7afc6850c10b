//! Each form of kind and type, with the fewest parentheses.

use super::{Named, Printer, Role};
use crate::core::{
    Global, HoleForm, HoleId, HoleInfo, Kind, Labels, Node, Quantifier, Ty, TyVec, Types, Var,
};
use crate::source::{Name, deep};

/// How tightly a form binds. An operator of precedence `p` has level `p + 2`.
pub(super) type Level = i8;
pub(super) const LOOSEST: Level = 0;
pub(super) const OPERAND: Level = 1;
/// A side of `~`.
pub(super) const SIDE: Level = 5;
pub(super) const APPLICATION: Level = 12;
pub(super) const ATOM: Level = 13;

/// Marks for the layout of the printed core. No name or literal holds a newline.
pub(super) const BREAK: &str = "\n ";
pub(super) const ENTER: &str = "\n(";
pub(super) const LEAVE: &str = "\n)";

impl Printer<'_> {
    pub(super) fn write(&mut self, text: &str) {
        if !self.elided {
            self.out.push_str(text);
        }
    }

    /// Writes `text` and a space, where the printed core may break its line.
    fn write_break(&mut self, text: &str) {
        self.write(text);
        self.write(if self.is_explicit() { BREAK } else { " " });
    }

    /// A bracket that was opened is closed, whatever is elided inside it.
    pub(super) fn bracket(&mut self, open: &str, close: &str, inside: impl FnOnce(&mut Self)) {
        if !self.elided {
            let [enter, leave] = if self.is_explicit() { [ENTER, LEAVE] } else { ["", ""] };
            self.out.extend([open, enter]);
            inside(self);
            self.out.extend([leave, close]);
        }
    }

    pub(super) fn parenthesize(&mut self, needed: bool, inside: impl FnOnce(&mut Self)) {
        if needed { self.bracket("(", ")", inside) } else { inside(self) }
    }

    pub(super) fn commas<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut each: impl FnMut(&mut Self, T),
    ) {
        for (index, item) in items.into_iter().enumerate() {
            if self.elided {
                break;
            }
            if index > 0 {
                self.write_break(",");
            }
            each(self, item);
        }
    }

    pub(super) fn write_items(&mut self, open: &str, close: &str, items: &[Ty], role: Role) {
        self.bracket(open, close, |p| p.commas(items, |p, &item| p.write_inferred(item, role)));
    }

    /// Writes `ty` in a place that may expect no kind of it.
    fn write_inferred(&mut self, ty: Ty, role: Role) {
        if self.would_read_as_type(ty) {
            self.write_ascribed("(", ty, Ty::CONSTRAINT);
        } else {
            self.write_type(ty, role, LOOSEST);
        }
    }

    /// Pays for one node, or elides it and all that follows.
    fn afford(&mut self) -> bool {
        if self.budget == 0 {
            self.write("...");
            self.elided = true;
        }
        self.budget = self.budget.saturating_sub(1);
        !self.elided
    }

    /// Looks through what is not shown.
    pub(super) fn visible(&self, mut ty: Ty) -> Ty {
        loop {
            match self.store.node(ty) {
                Node::Pending(inner) => ty = inner,
                // A vector of kinds cannot be written by itself, and its place restores the cast.
                Node::Cast(inner, kind)
                    if !self.is_explicit() || matches!(self.store.node(kind), Node::Vector(_)) =>
                {
                    ty = inner
                }
                _ => return ty,
            }
        }
    }

    /// Writes `ty` where only forms of `level` or tighter may stand bare.
    pub(super) fn write_type(&mut self, ty: Ty, role: Role, level: Level) {
        if self.afford() {
            deep(|| self.write_node(self.visible(ty), role, level));
        }
    }

    fn write_node(&mut self, ty: Ty, role: Role, level: Level) {
        let store = self.store;
        if let Some((name, arguments)) = store.as_synonym(ty).filter(|_| !self.is_explicit()) {
            return self.write_synonym(store.text(name), &arguments, level);
        }
        // A type that nothing decides has no name that the user could write.
        if self.style.haskell && !self.is_explicit() && store.has_head(ty, Global::ANY) {
            return self.write("_");
        }
        match store.node(ty) {
            Node::Sort => self.write("Kind"),
            Node::Star if self.style.haskell => self.write("Type"),
            Node::Star if !self.is_explicit() && store.has_type_named(Name::TY) => self.write("*"),
            Node::Star => self.write("Ty"),
            Node::Constraint => self.write("Constraint"),
            Node::KHole => self.write("KHole"),
            Node::Unknown => self.write(if self.is_explicit() { "??" } else { "?" }),
            Node::Meta(_) => self.write("_"),
            // The kind of a cast would be read as the singleton's own.
            Node::Single(inner, Ty::STAR) if !matches!(store.node(self.visible(inner)), Node::Cast(..)) => {
                self.parenthesize(level == ATOM, |p| p.write_items("S(", ")", &[inner], Role::Type));
            }
            Node::Single(inner, kind) => {
                self.parenthesize(level == ATOM, |p| p.write_ascribed("S(", inner, kind))
            }
            Node::Cast(inner, kind) if self.would_narrow_hole(inner, kind) => self.bracket("(", ")", |p| {
                p.write_ascribed("(", inner, Ty::KHOLE);
                p.write(p.has_kind());
                p.write_type(kind, Role::Kind, LOOSEST);
            }),
            Node::Cast(inner, kind) => self.write_ascribed("(", inner, kind),
            Node::Var(var) => {
                let spelling = self.spelling(Named::Var(var));
                self.write(&spelling);
            }
            Node::Con(_) | Node::Promoted(_) | Node::Apply(..) | Node::Instantiate(..) | Node::Pending(_) => {
                self.write_application(ty, role, level);
            }
            Node::Arrow(parameter, result) => self.parenthesize(level > LOOSEST, |p| {
                p.write_type(parameter, role, OPERAND);
                p.write_break(" ->");
                p.write_type(result, role, LOOSEST);
            }),
            Node::Constrained(..) => self.parenthesize(level > LOOSEST, |p| p.write_constrained(ty)),
            Node::Bind(quantifier, ..) => {
                self.parenthesize(level > LOOSEST, |p| p.write_quantified(quantifier, ty, role));
            }
            Node::Vector(items) => self.write_items("#(", ")", store.items(items), role),
            Node::Record(labels, types) => self.write_row("{", "}", labels, types),
            Node::Variant(labels, types) => self.write_row("<", ">", labels, types),
            Node::Int(value) => {
                self.parenthesize(value < 0 && level > LOOSEST, |p| p.write(&value.to_string()))
            }
            Node::Literal(text, data) => {
                let quote = match data {
                    Global::NATURAL => "",
                    Global::CHAR => "'",
                    _ => "\"",
                };
                self.bracket(quote, quote, |p| p.write(store.text(text)));
            }
            Node::Hole(hole, arguments, inside) if self.is_explicit() => {
                self.write_explicit_hole(hole, arguments, inside, role)
            }
            Node::Hole(hole, _, inside) => self.write_hole(hole, inside, level),
        }
    }

    fn write_synonym(&mut self, name: &str, arguments: &[Kind], level: Level) {
        let is_operator = !name.starts_with(char::is_alphabetic);
        if let (&[left, right], true) = (arguments, is_operator) {
            return self.parenthesize(level > LOOSEST, |p| {
                p.write_type(left, Role::Kind, APPLICATION);
                p.write(&format!(" {name} "));
                p.write_type(right, Role::Kind, APPLICATION);
            });
        }
        self.parenthesize(level == ATOM && !arguments.is_empty(), |p| {
            p.parenthesize(is_operator, |p| p.write(name));
            for &argument in arguments {
                p.write(" ");
                p.write_type(argument, Role::Kind, ATOM);
            }
        });
    }

    fn write_ascribed(&mut self, open: &str, ty: Ty, kind: Kind) {
        self.bracket(open, ")", |p| {
            let start = p.out.len();
            p.write_type(ty, Role::Type, LOOSEST);
            // `< n :` would open a variant.
            if p.out[start..].rsplit(' ').nth(1) == Some("<") {
                p.out.insert(start, '(');
                p.out.push(')');
            }
            p.write(p.has_kind());
            p.write_type(kind, Role::Kind, LOOSEST);
        });
    }

    fn has_kind(&self) -> &'static str {
        if self.style.haskell { " :: " } else { " : " }
    }

    fn write_constrained(&mut self, mut ty: Ty) {
        let mut context = TyVec::new();
        while let Node::Constrained(constraint, body) = self.store.node(ty)
            && context.len() <= self.budget as usize
        {
            context.push(constraint);
            ty = self.visible(body);
        }
        match *context {
            [only] => self.write_constraint(only, OPERAND),
            _ => self.bracket("(", ")", |p| p.commas(context, |p, item| p.write_constraint(item, LOOSEST))),
        }
        self.write_break(" =>");
        self.write_type(ty, Role::Type, LOOSEST);
    }

    fn write_constraint(&mut self, constraint: Ty, level: Level) {
        if self.would_be_split(constraint) {
            self.write_ascribed("(", constraint, Ty::CONSTRAINT);
        } else if self.is_hole_for_equality(constraint) {
            self.write_ascribed("(", constraint, Ty::STAR);
        } else {
            self.write_type(constraint, Role::Type, level);
        }
    }

    fn write_quantified(&mut self, quantifier: Quantifier, mut ty: Ty, role: Role) {
        let (keyword, separator) = quantifier.spelling();
        let depth = self.spellings.depth();
        self.write(keyword);
        while let Node::Bind(inner, vars, body) = self.store.node(ty)
            && inner == quantifier
            && !self.elided
        {
            self.write_break("");
            self.write_parameter(vars, role);
            ty = self.visible(body);
        }
        self.write_break(separator);
        if quantifier == Quantifier::Lambda {
            self.write_inferred(ty, role);
        } else {
            self.write_type(ty, role, LOOSEST);
        }
        self.spellings.leave(depth);
    }

    /// Writes `a`, `(a : k)` or `#(a, b : k)`, and brings the variables into scope.
    pub(super) fn write_parameter(&mut self, vars: Types, role: Role) {
        match self.store.items(vars) {
            &[only] => self.write_single_binder(self.store.as_var(only), role),
            items => self.bracket("#(", ")", |p| {
                p.commas(items, |p, &item| p.write_binder(p.store.as_var(item), role));
            }),
        }
    }

    pub(super) fn write_single_binder(&mut self, var: Var, role: Role) {
        self.parenthesize(self.shows_kind(var, role), |p| p.write_binder(var, role));
    }

    fn shows_kind(&self, var: Var, role: Role) -> bool {
        match self.store.vars[var].kind {
            Ty::SORT => role == Role::Type && !self.style.haskell,
            Ty::STAR => self.is_explicit(),
            _ => true,
        }
    }

    fn write_binder(&mut self, var: Var, role: Role) {
        if !self.afford() {
            return;
        }
        let spelling = self.bind_var(var);
        self.write(&spelling);
        if self.shows_kind(var, role) {
            self.write(self.has_kind());
            self.write_type(self.store.vars[var].kind, Role::Kind, LOOSEST);
        }
    }

    fn write_row(&mut self, open: &str, close: &str, labels: Labels, types: Types) {
        let store = self.store;
        self.bracket(open, close, |p| {
            p.commas(store.label_names(labels).iter().zip(store.items(types)), |p, (&label, &ty)| {
                p.write(store.text(label));
                p.write(p.has_kind());
                p.write_type(ty, Role::Type, LOOSEST);
            });
        });
    }

    fn write_hole(&mut self, hole: HoleId, inside: Option<Ty>, level: Level) {
        let store = self.store;
        let info @ HoleInfo { name, form, .. } = store.holes[hole];
        let is_hidden = self.source.is_some_and(|source| !info.is_bracketed_in(source));
        match (inside, form) {
            (Some(inside), _) if is_hidden => self.write_type(inside, Role::Type, level),
            (None, HoleForm::Unbound(name)) if is_hidden => self.write(store.text(name)),
            (Some(inside), _) => self.write_items("(| ", " |)", &[inside], Role::Type),
            (None, HoleForm::Unbound(name)) => self.bracket("(| ", " |)", |p| p.write(store.text(name))),
            (None, _) => self.write(name.map_or("?", |name| store.text(name))),
        }
    }
}

impl Quantifier {
    /// What stands before the binders, and after them.
    pub(super) fn spelling(self) -> (&'static str, &'static str) {
        match self {
            Quantifier::Forall => ("forall", "."),
            Quantifier::Exists => ("exists", "."),
            Quantifier::Lambda => ("fun", " ->"),
        }
    }
}
