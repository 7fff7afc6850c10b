//! Adding the alternatives and equations that a match lacks, and making several of one.

use crate::core::{Constructors, Definition, Global, Origin, Plain, Reduce, Ty};
use crate::diagnostic::Code;
use crate::elab::{Subject, Target};
use crate::ide::actions::Menu;
use crate::ide::reading::prefix_form;
use crate::ide::{Edit, names, notices, tree};
use crate::source::Span;
use crate::syntax::ast::{Declaration, DeclarationForm, Expr, ExprForm, PatternForm, Syntax};

/// Coverage is reported only to a module that asks.
const WARNINGS: &str = "{-# OPTIONS_GHC -Wincomplete-patterns -Wincomplete-uni-patterns #-}";

/// A `case`, a `\case` or the equations of a function.
struct Match {
    span: Span,
    /// Where a warning about its coverage may start. A lone equation has one for each parameter.
    heads: Vec<u32>,
    /// Where its last alternative starts.
    last: Option<u32>,
    /// The name of the function, and how many parameters it has.
    function: Option<(Span, usize)>,
}

impl Match {
    fn of(node: Syntax<'_>) -> Option<Match> {
        let (span, heads, last, function) = match node {
            Syntax::Declaration(&Declaration { span, form: DeclarationForm::Equations(equations) })
                if equations.is_function =>
            {
                let name = equations.name.span;
                match equations.body.form {
                    ExprForm::Clauses(clauses @ &&[.., last]) => (
                        span,
                        vec![span.start],
                        Some(last.span.start),
                        Some((name, clauses[0].patterns.len())),
                    ),
                    ExprForm::Fun((parameters, _)) => {
                        let heads: Vec<_> =
                            tree::term_parameters(parameters).map(|it| it.span.start).collect();
                        let function = Some((name, heads.len()));
                        (span, heads, Some(span.start), function)
                    }
                    _ => return None,
                }
            }
            Syntax::Expr(&Expr { span, form: ExprForm::Case((_, arms)) }) => {
                (span, vec![span.start], arms.last().map(|arm| arm.pattern.span.start), None)
            }
            Syntax::Expr(&Expr { span, form: ExprForm::Clauses(&[first, .., last] | &[first @ last]) })
                if span.start < first.span.start && !last.is_fallback =>
            {
                (span, vec![span.start], Some(last.span.start), None)
            }
            _ => return None,
        };
        Some(Match { span, heads, last, function })
    }
}

/// `pattern`, in parentheses if it has a space outside any.
fn as_argument(pattern: &str) -> String {
    let mut depth = 0;
    let is_loose = pattern.starts_with('-')
        || pattern.chars().any(|it| {
            depth += i32::from(it == '(') - i32::from(it == ')');
            it == ' ' && depth == 0
        });
    if is_loose { format!("({pattern})") } else { pattern.to_owned() }
}

impl Menu<'_> {
    pub(super) fn complete_matches(&mut self) -> Option<()> {
        let matches: Vec<_> = self.nodes.iter().rev().filter_map(|&node| Match::of(node)).collect();
        let (module, top) =
            (self.module, self.tokens.all.first().filter(|_| !matches.is_empty())?.span.start);
        let pragma = WARNINGS.to_owned() + &self.line_up_with(top);
        let shift = pragma.len() as u32;
        let probe = self.trial(&[Edit::new(top as usize..top as usize, pragma)]);
        for Match { span, heads, last, function } in matches {
            let (mut added, mut mends) = (Vec::new(), None);
            for (position, &head) in heads.iter().enumerate() {
                let mut warnings = probe.diagnostics.iter().filter(|it| it.code == Code::MissingCase);
                let Some(warning) = warnings.find(|it| it.span.start == head + shift) else { continue };
                let mut shown = module.diagnostics.iter().filter(|it| it.code == Code::MissingCase);
                mends = mends.or(shown.find(|it| it.span.start == head).map(notices::of_diagnostic));
                for pattern in &warning.missing {
                    let Some((name, arity)) = function else {
                        added.push(format!("{pattern} -> _"));
                        continue;
                    };
                    let mut parameters = vec!["_".to_owned(); heads.len()];
                    parameters[position] =
                        if arity == heads.len() { as_argument(pattern) } else { pattern.clone() };
                    let name = prefix_form(module.slice(names::bare(module, name)?));
                    added.push(format!("{name} {} = _", parameters.join(" ")));
                }
            }
            let Some(closer) = self.tokens.before(span.end).filter(|_| !added.is_empty()) else { continue };
            let separator = match last {
                Some(last) => self.separator(self.with_brackets(last)),
                None if closer.text == "}" => "; ".to_owned(),
                None => self.line_up_with(span.start) + "  ",
            };
            let at = match (separator == "; ", function) {
                (true, None) if closer.text == "}" => self.tokens.before(closer.span.start)?.span.end,
                (true, _) => closer.span.end,
                (false, _) => self.after_comments(span.end),
            };
            let noun = if function.is_some() { "equation" } else { "arm" };
            let title = format!("Add the missing {noun}{}", if added.len() == 1 { "" } else { "s" });
            self.insert(&title, at, added.iter().map(|it| separator.clone() + it).collect(), mends);
        }
        Some(())
    }

    /// Where the parentheses start that the pattern at `offset` is first in.
    fn with_brackets(&self, mut offset: u32) -> u32 {
        while let Some(open) = self.tokens.before(offset).filter(|token| token.text == "(") {
            offset = open.span.start;
        }
        offset
    }

    /// On a variable in a pattern, repeats its equation or alternative for each constructor of its type.
    pub(super) fn split_clause(&mut self) -> Option<()> {
        let (module, offset) = (self.module, self.range.start);
        let (local, binder) = module.facts.iter().find_map(|fact| match fact.subject {
            Subject::Binder { target: Target::Local(local), .. } if fact.span.touches(offset) => {
                Some((local, fact.span))
            }
            _ => None,
        })?;
        let is_variable = |node: &Syntax<'_>| matches!(node, Syntax::Pattern(it) if it.span == binder && matches!(it.form, PatternForm::Bind(_)));
        let outside = &self.nodes[..self.nodes.iter().position(is_variable)?];
        let mut outside =
            outside.iter().rev().filter(|it| !matches!(it, Syntax::Pattern(_)) && it.span().encloses(binder));
        let clause = match (*outside.next()?, outside.next()) {
            (Syntax::Clause(clause), _) => clause.span,
            (arm @ Syntax::Arm(_), _) => arm.span(),
            (Syntax::Expr(function), Some(Syntax::Declaration(it)))
                if function.span.start == it.span.start =>
            {
                function.span
            }
            _ => return None,
        };
        let clause = self.balanced(clause);
        let (name, before) = (module.slice(binder), module.slice(Span { end: binder.start, ..clause }));
        let is_used = module.facts.iter().any(|fact| fact.subject == Subject::Use(Target::Local(local)));
        let after = module.slice(Span { start: binder.end, ..clause });
        let copy = |pattern: &String| match is_used {
            true => format!("{before}{name}@{}{after}", as_argument(pattern)),
            false => format!("{before}{}{after}", as_argument(pattern)),
        };
        let patterns = self.patterns_of(module.program.terms.locals[local].ty, name, binder)?;
        let text = patterns.iter().map(copy).collect::<Vec<_>>().join(&self.separator(clause.start));
        self.offer_qualified(
            &format!("Split `{name}` into its cases"),
            Edit::new(clause.range(), text),
            None,
        );
        Some(())
    }

    /// `span` with the parentheses at its ends, which the tree leaves out.
    fn balanced(&self, span: Span) -> Span {
        let (start, mut end, mut depth) = (self.with_brackets(span.start), span.end, 0);
        for token in self.tokens.from(start) {
            if token.span.end > span.end && (depth == 0 || token.text != ")") {
                break;
            }
            depth += i32::from(token.text == "(") - i32::from(token.text == ")");
            end = token.span.end;
        }
        Span { start, end }
    }

    /// Each constructor of `ty`, with new variables for its fields.
    fn patterns_of(&self, ty: Ty, stem: &str, place: Span) -> Option<Vec<String>> {
        let (store, mut scratch) = (self.module.store(), self.module.store().clone());
        let mut reducer = Plain::new(&mut scratch);
        let data = &store.globals[reducer.applied(ty)?.0];
        let fresh = |count| self.fresh_names(stem, place).take(count).collect::<Vec<_>>();
        if let Origin::Tuple(_, width) = data.origin {
            return Some(vec![format!("({})", fresh(width as usize).join(", "))]);
        }
        let pattern = |&constructor: &Global| {
            let fields = fresh(reducer.shape(constructor).fields.len());
            match constructor {
                Global::NIL => "[]".to_owned(),
                Global::CONS => fields.join(" : "),
                _ => {
                    let name = prefix_form(store.text(store.globals[constructor].name));
                    fields.iter().fold(name, |text, field| text + " " + field)
                }
            }
        };
        let constructors = data.definition.members();
        (matches!(data.definition, Definition::Data { .. }) && !constructors.is_empty())
            .then(|| constructors.iter().map(pattern).collect())
    }
}
