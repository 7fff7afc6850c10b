//! Adding arms to a `case`, and making one. The patterns are those that the coverage check finds missing.

use rustc_hash::FxHashSet;

use super::{FAULTS, Menu};
use crate::core::{Binding, HoleForm, HoleSort, Local};
use crate::diagnostic::Code;
use crate::driver::Language;
use crate::elab::{Subject, Target};
use crate::ide::tokens::Tokens;
use crate::ide::tree;
use crate::ide::{Edit, notices};
use crate::source::{Name, Span};
use crate::syntax::ast::{Arm, DeclarationForm, Expr, ExprForm, Syntax};

/// How many of the variables nearest a hole are tried.
const VARIABLES: usize = 4;

impl<'a> Menu<'a> {
    pub(super) fn add_missing_arms(&mut self) {
        let (module, range) = (self.module, self.range);
        let warnings = module.diagnostics.iter().filter(|diagnostic| diagnostic.code == Code::MissingCase);
        let cases: Vec<_> = self
            .cases()
            .filter(|(case, _)| case.span.touches(range.start) || range.encloses(case.span))
            .collect();
        let incomplete = warnings
            .filter_map(|it| Some((it, *cases.iter().find(|(case, _)| case.span.start == it.span.start)?)));
        for (warning, (case, arms)) in incomplete.rev().take(FAULTS) {
            let Some(end) = self.tokens.before(case.span.end).filter(|token| token.text == "end") else {
                continue;
            };
            let last = self.tokens.before(end.span.start).map_or(end.span.start, |token| token.span.end);
            let line = |offset| module.text().line_of(offset);
            let bar =
                arms.last().map(|arm| arm.pattern.span.start).filter(|&it| line(it) > line(case.span.start));
            // On lines of their own the new arms go after any comment that ends the last one.
            let (at, separator) = match (bar, line(end.span.start) > line(last)) {
                (None, false) => (last as usize, " ".to_owned()),
                (Some(bar), false) => (last as usize, self.new_line(bar)),
                (Some(bar), true) => (module.text().line(line(end.span.start) - 1).end, self.new_line(bar)),
                (None, true) => {
                    (module.text().line(line(end.span.start) - 1).end, self.new_line(end.span.start))
                }
            };
            let text: String =
                warning.missing.iter().map(|pattern| format!("{separator}| {pattern} -> ?")).collect();
            let title =
                if warning.missing.len() == 1 { "Add the missing arm" } else { "Add the missing arms" };
            self.offer(title.into(), vec![Edit::new(at..at, text)], Some(notices::of_diagnostic(warning)));
        }
    }

    fn cases(&self) -> impl Iterator<Item = (&'a Expr<'a>, &'a [Arm<'a>])> {
        self.nodes.iter().filter_map(|node| match *node {
            Syntax::Expr(case @ &Expr { form: ExprForm::Case((_, arms)), .. }) => Some((case, *arms)),
            _ => None,
        })
    }

    /// On a hole, splits a variable in scope there. Where a variable is bound, splits it around its body.
    pub(super) fn split_variables(&mut self) {
        let (module, offset) = (self.module, self.range.start);
        if let Some((Some(hole), span)) = module.hole_at(offset) {
            let (info, scopes) = (module.store().holes[hole], &module.program.terms.scopes);
            let is_term = module.node(span).is_some_and(|fact| fact.subject == Subject::Term);
            let scope =
                info.scope.filter(|_| is_term && (info.sort, info.form) == (HoleSort::Term, HoleForm::Empty));
            let mut seen = FxHashSet::from_iter([Name::ANONYMOUS]);
            let variables = std::iter::successors(scope, |&scope| scopes[scope].outer).filter_map(|scope| {
                let Binding::Term(local) = scopes[scope].binding else { return None };
                seen.insert(scopes[scope].name).then_some(local)
            });
            for local in variables.take(VARIABLES) {
                self.split(local, span, true);
            }
        }
        let bound = module.facts.iter().find_map(|fact| match fact.subject {
            Subject::Binder { target: Target::Local(local), .. } if fact.span.touches(offset) => {
                Some((local, fact.span))
            }
            _ => None,
        });
        if let Some((local, body)) = bound.and_then(|(local, binder)| Some((local, self.body_of(binder)?))) {
            self.split(local, body.span, module.slice(body.span) == "?");
        }
    }

    /// The term that the variable bound at `binder` scopes over.
    fn body_of(&self, binder: Span) -> Option<&'a Expr<'a>> {
        let binds =
            |parameters| tree::term_parameters(parameters).any(|pattern| pattern.span.encloses(binder));
        self.nodes.iter().rev().find_map(|node| match *node {
            Syntax::Declaration(declaration) => match declaration.form {
                DeclarationForm::Def(def) => binds(def.parameters).then_some(&def.body),
                _ => None,
            },
            Syntax::Expr(expr) => match expr.form {
                ExprForm::Fun((parameters, body)) => binds(parameters).then_some(body),
                ExprForm::Let((pattern, _, body)) => pattern.span.encloses(binder).then_some(body),

                _ => None,
            },
            Syntax::Arm(arm) => arm.pattern.span.encloses(binder).then_some(&arm.body),
            _ => None,
        })
    }

    /// Puts a `case` in the place of `body`. Unless that is a hole, it is kept as the first arm's.
    fn split(&mut self, local: Local, body: Span, is_hole: bool) {
        let module = self.module;
        let name = module.store().text(module.program.terms.locals[local].name);
        let probe = self.trial(&[Edit::new(body.range(), format!("(case {name} of end)"))]);
        let warning = probe
            .diagnostics
            .iter()
            .find(|it| it.code == Code::MissingCase && it.span.start == body.start + 1);
        let Some(patterns) = warning.map(|warning| &warning.missing).filter(|patterns| patterns[..] != ["_"])
        else {
            return;
        };
        let starts_line = self
            .tokens
            .before(body.start)
            .is_some_and(|token| module.text().line_of(token.span.end) < module.text().line_of(body.start));
        let new_line = self.new_line(body.start) + if starts_line { "" } else { "  " };
        let mut text = format!("case {name} of");
        for (position, pattern) in patterns.iter().enumerate() {
            let fresh = self.fresh_names(name, body);
            let blanks =
                Tokens::new(pattern, Language::Lac, false).all.into_iter().filter(|token| token.text == "_");
            let named: Vec<_> =
                blanks.zip(fresh).map(|(blank, name)| Edit::new(blank.span.range(), name)).collect();
            let arm = if position == 0 && !is_hole { module.slice(body) } else { "?" };
            text += &format!("{new_line}| {} -> {arm}", Edit::apply_all(&named, pattern));
        }
        text += &format!("{new_line}end");
        let text = if self.tokens.stands_alone(body) { text } else { format!("({text})") };
        self.offer(format!("Split `{name}` into its cases"), vec![Edit::new(body.range(), text)], None);
    }

    /// `stem`, `stem1`, `stem2` and so on, but for those that the declaration around `place` has in it.
    pub(super) fn fresh_names(&self, stem: &str, place: Span) -> impl Iterator<Item = String> + use<'a> {
        let around =
            self.nodes.iter().map(|node| node.span()).find(|span| span.encloses(place)).unwrap_or(place);
        let tokens = self.tokens.from(around.start).iter().take_while(|token| token.span.end <= around.end);
        let taken: FxHashSet<&'a str> = tokens.map(|token| token.text).collect();
        let stem = stem.trim_end_matches(|last: char| last.is_ascii_digit()).to_owned();
        let numbered =
            (0..).map(move |number| if number == 0 { stem.clone() } else { format!("{stem}{number}") });
        numbered.filter(move |name| !taken.contains(name.as_str()))
    }
}
