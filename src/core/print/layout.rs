//! The state and the building blocks for laying out terms, patterns, coercions and declarations.

use std::borrow::Cow;

use pretty::{Arena, DocAllocator, DocBuilder};

use super::explicit::as_variable;
use super::types::{ATOM, BREAK, ENTER, LEAVE, LOOSEST, Level};
use super::{Named, Printer, Role};
use crate::core::{CoercionId, Global, HoleForm, HoleId, Local, Node, PatternId, TermId, Terms, Ty, Types};
use crate::source::{Name, deep};

const WIDTH: usize = 100;
/// Past this depth nothing more is indented or grouped, which keeps the output and the time linear.
const INDENTED_DEPTH: u32 = 48;
/// The same for the brackets of a type.
const GROUPED_BRACKETS: u32 = 6;
/// A type this short, with its marks, stays on one line.
const UNBROKEN_LENGTH: usize = 32;
/// The nodes that one line shows of a term, a pattern or a coercion. The rest is `...`.
const SHOWN_ON_A_LINE: usize = 24;

pub(super) type Doc<'d> = DocBuilder<'d, Arena<'d>>;

pub(super) struct Layout<'d, 'p, 's> {
    pub docs: &'d Arena<'d>,
    pub printer: &'p mut Printer<'s>,
    pub terms: &'p Terms,
    depth: u32,
    /// The nodes that may still be shown.
    pub budget: usize,
}

impl<'s> Printer<'s> {
    /// The start of a term, on one line.
    pub fn term(&mut self, terms: &Terms, term: TermId) -> String {
        self.lay_out(terms, |layout| layout.term(term, LOOSEST, true))
    }

    pub fn pattern(&mut self, terms: &Terms, pattern: PatternId) -> String {
        self.lay_out(terms, |layout| layout.pattern(pattern, LOOSEST))
    }

    pub fn coercion(&mut self, terms: &Terms, coercion: CoercionId) -> String {
        self.lay_out(terms, |layout| layout.coercion(coercion, LOOSEST))
    }

    /// The printed core is whole and broken into lines. Anything else is one short line.
    pub(super) fn lay_out(
        &mut self,
        terms: &Terms,
        build: impl for<'d> FnOnce(&mut Layout<'d, '_, 's>) -> Doc<'d>,
    ) -> String {
        let (docs, is_whole) = (Arena::new(), self.is_explicit());
        let budget = if is_whole { usize::MAX } else { SHOWN_ON_A_LINE };
        let mut layout = Layout { docs: &docs, printer: self, terms, depth: 0, budget };
        let doc = layout.scoped(build).group();
        doc.pretty(if is_whole { WIDTH } else { usize::MAX / 2 }).to_string()
    }
}

impl<'d> Layout<'d, '_, '_> {
    pub fn text(&self, text: impl Into<Cow<'d, str>>) -> Doc<'d> {
        self.docs.text(text)
    }

    pub fn name(&self, name: Name) -> Doc<'d> {
        self.text(self.printer.store.text(name).to_string())
    }

    pub fn line(&self) -> Doc<'d> {
        self.docs.line()
    }

    /// A line break that the printed core always takes.
    pub fn new_line(&self) -> Doc<'d> {
        if self.printer.is_explicit() { self.docs.hardline() } else { self.line() }
    }

    pub fn group(&self, doc: Doc<'d>) -> Doc<'d> {
        if self.depth < INDENTED_DEPTH { doc.group() } else { doc }
    }

    pub fn indent(&self, doc: Doc<'d>) -> Doc<'d> {
        if self.depth < INDENTED_DEPTH { doc.nest(2) } else { doc }
    }

    /// `head body`, or the body indented below.
    pub fn hang(&self, head: Doc<'d>, body: Doc<'d>) -> Doc<'d> {
        head + self.group(self.indent(self.line() + body))
    }

    /// As many items to a line as fit.
    pub fn fill(&self, head: Doc<'d>, items: impl IntoIterator<Item = Doc<'d>>) -> Doc<'d> {
        let items = items.into_iter().map(|item| self.group(self.line() + item));
        head + self.indent(self.docs.concat(items))
    }

    /// Items between brackets, on one line or one to a line.
    pub fn list(&self, open: &'static str, items: Vec<Doc<'d>>, close: &'static str) -> Doc<'d> {
        let items = self.docs.intersperse(items, self.text(",") + self.line());
        self.group(self.text(open) + self.indent(self.docs.line_() + items) + self.docs.line_() + close)
    }

    /// Lays out as many items as there is a budget for.
    pub fn each<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut lay_out: impl FnMut(&mut Self, T) -> Doc<'d>,
    ) -> Vec<Doc<'d>> {
        let mut docs = Vec::new();
        for item in items {
            if self.budget == 0 {
                docs.push(self.text("..."));
                break;
            }
            docs.push(lay_out(self, item));
        }
        docs
    }

    /// Lays out one node, which binds as tightly as `lay_out` says, where `level` is needed.
    pub fn node(&mut self, level: Level, lay_out: impl FnOnce(&mut Self) -> (Doc<'d>, Level)) -> Doc<'d> {
        let Some(budget) = self.budget.checked_sub(1) else { return self.text("...") };
        self.budget = budget;
        self.depth += 1;
        let (doc, own) = deep(|| lay_out(self));
        self.depth -= 1;
        if own < level { doc.parens() } else { doc }
    }

    /// Ends the scope of whatever `inside` binds.
    pub fn scoped<R>(&mut self, inside: impl FnOnce(&mut Self) -> R) -> R {
        let depths = (self.printer.spellings.depth(), self.printer.term_spellings.depth());
        let result = inside(self);
        self.printer.spellings.leave(depths.0);
        self.printer.term_spellings.leave(depths.1);
        result
    }

    /// Takes marked text from the type printer. A line breaks outside brackets before it does inside.
    pub fn breakable(&self, text: String) -> Doc<'d> {
        if text.len() <= UNBROKEN_LENGTH {
            return self.text(text.replace(BREAK, " ").replace(ENTER, "").replace(LEAVE, ""));
        }
        self.bracket_inside(&mut text.as_str(), 0)
    }

    /// Takes text up to the end of the bracket that it is in.
    fn bracket_inside(&self, rest: &mut &str, depth: u32) -> Doc<'d> {
        let (mut parts, mut part, mut ungrouped) = (Vec::new(), self.docs.nil(), 0);
        loop {
            let (text, marked) = rest.split_at(rest.find('\n').unwrap_or(rest.len()));
            let mark;
            (mark, *rest) = marked.split_at(BREAK.len().min(marked.len()));
            part += text.to_string();
            match mark {
                BREAK => parts.push(std::mem::replace(&mut part, self.docs.nil())),
                ENTER if depth < GROUPED_BRACKETS => part += self.bracket_inside(rest, depth + 1),
                ENTER => ungrouped += 1,
                LEAVE if ungrouped > 0 => ungrouped -= 1,
                _ => break,
            }
        }
        parts.push(part);
        let first = parts.remove(0);
        self.fill(first, parts)
    }

    pub fn show(&mut self, ty: Ty, role: Role, level: Level) -> Doc<'d> {
        let text = self.printer.show(ty, role, level);
        self.breakable(text)
    }

    pub fn ty(&mut self, ty: Ty) -> Doc<'d> {
        self.show(ty, Role::Type, LOOSEST)
    }

    /// `@t`, for a kind or a type.
    pub fn type_argument(&mut self, ty: Ty) -> Doc<'d> {
        self.text("@") + self.show(ty, self.printer.role_of(ty), ATOM)
    }

    /// Binds type variables until the scope ends.
    pub fn parameter(&mut self, vars: Types) -> Doc<'d> {
        let text = self.printer.capture(|printer| printer.write_parameter(vars, Role::Type));
        self.breakable(text)
    }

    /// `inner : t`, with another sign if it is a cast.
    pub fn annotate(&mut self, inner: Doc<'d>, sign: &'static str, ty: Ty) -> Doc<'d> {
        let ty = self.ty(ty);
        self.fill(inner, [self.text(sign) + " " + ty])
    }

    /// A variable, which is bound until the scope ends if it is new. Anonymous evidence gets a name.
    pub fn variable(&mut self, local: Local) -> Doc<'d> {
        let (store, info) = (self.printer.store, self.terms.locals[local]);
        let unused =
            |names: [&'static str; 3]| names.into_iter().find(|name| store.names.find(name).is_none());
        let name = match (info.name, store.head(info.ty)) {
            (Name::ANONYMOUS, Node::Con(Global::EQUAL)) => unused(["c", "g", "proof"]).unwrap_or("c"),
            (Name::ANONYMOUS, _) => unused(["d", "dict", "given"]).unwrap_or("d"),
            (name, _) => store.text(name),
        };
        let spelling = self.printer.term_spellings.bind(Named::Local(local), &as_variable(name));
        self.text(spelling.to_string())
    }

    /// `?h`, or `?h(| inside |)`.
    pub fn hole(&mut self, hole: HoleId, arguments: Types, inside: Vec<Doc<'d>>) -> Doc<'d> {
        let name = self.printer.capture(|printer| printer.write_hole_name(hole, arguments));
        if inside.is_empty() {
            return self.breakable(name);
        }
        let inside = self.docs.intersperse(inside, self.text(",") + self.line());
        self.breakable(name)
            + self.group(self.text("(|") + self.indent(self.line() + inside) + self.line() + "|)")
    }

    /// The name inside a hole that stands for an unbound one.
    pub fn unbound_name(&self, hole: HoleId) -> Option<Doc<'d>> {
        match self.printer.store.holes[hole].form {
            HoleForm::Unbound(name) if name != Name::ANONYMOUS => Some(self.name(name)),
            _ => None,
        }
    }
}
