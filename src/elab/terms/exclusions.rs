//! An arm after `%0` knows that the number is not 0.
//!
//! The kernel looks at one arm at a time, so the later arm tests the number again: `_` becomes
//! `#other %0 #{c} _`, which binds `c : (n == 0) ~ False`. The test always passes.

use super::patterns::Whole;
use crate::core::{Context, Global, Node, Pattern, PatternId, Reduce, Ty};
use crate::elab::Elaborator;
use crate::elab::report::Problem;
use crate::solve::Vagueness;
use crate::source::{Span, deep};
use crate::syntax::ast::{self, Constructor, ConstructorPattern, Exclusion, Expr, ExprForm, PatternForm};

type Written<'a> = ast::Pattern<'a>;

/// A number that an arm tests, and the way to it.
struct Test {
    value: i64,
    path: Vec<Step>,
}

/// Into one part of a tuple or a vector, or one field of a constructor.
#[derive(Clone, Copy)]
struct Step {
    constructor: Option<Constructor>,
    position: usize,
}

/// Adds the tests of a pattern to `tests`. It is `false` if the pattern may fail for another reason too.
fn only_tests(pattern: &Written<'_>, path: &mut Vec<Step>, tests: &mut Vec<Test>) -> bool {
    deep(|| match pattern.form {
        PatternForm::Wildcard | PatternForm::Bind(_) => true,
        PatternForm::SingletonInt(value, _) if tests.is_empty() => {
            tests.push(Test { value, path: path.clone() });
            true
        }
        PatternForm::Ascribe(inner, _) | PatternForm::Cast(inner, _) | PatternForm::Coerce(inner, _) => {
            only_tests(inner, path, tests)
        }
        PatternForm::OtherInt(exclusion) => exclusion.is_implied && only_tests(&exclusion.inner, path, tests),
        PatternForm::Tuple(items) | PatternForm::Vector(items) => parts_only_test(None, items, path, tests),
        // A later arm learns of the test only under the same constructor, where that cannot be what failed.
        PatternForm::Constructor(&ConstructorPattern { constructor, singleton: false, fields, .. }) => {
            tests.is_empty() && parts_only_test(Some(constructor), fields, path, tests) && !tests.is_empty()
        }
        _ => false,
    })
}

fn parts_only_test(
    constructor: Option<Constructor>,
    parts: &[Written<'_>],
    path: &mut Vec<Step>,
    tests: &mut Vec<Test>,
) -> bool {
    parts.iter().enumerate().all(|(position, part)| {
        path.push(Step { constructor, position });
        let holds = only_tests(part, path, tests);
        path.pop();
        holds
    })
}

impl<'a> Elaborator<'a> {
    /// The arms, each told which numbers those before it have failed to match.
    pub(super) fn with_exclusions<'s>(
        &self,
        scrutinee: &Expr<'a>,
        arms: &'s [ast::Arm<'a>],
    ) -> &'s [ast::Arm<'a>]
    where
        'a: 's,
    {
        let (mut failed, mut told) = (Vec::<Test>::new(), Vec::new());
        for (position, arm) in arms.iter().enumerate() {
            let mut pattern = arm.pattern;
            if !failed.is_empty() {
                match (pattern.form, scrutinee.form) {
                    (PatternForm::Wildcard, ExprForm::Tuple(items)) => {
                        pattern.form =
                            PatternForm::Tuple(self.bump.alloc_slice_fill_copy(items.len(), pattern));
                    }
                    // The hole might have been such a tuple.
                    (PatternForm::Wildcard, ExprForm::Hole(_)) => {
                        pattern = self.excluding(pattern, failed[0].value, &[])
                    }
                    _ => {}
                }
                if !matches!(pattern.form, PatternForm::SingletonInt(..)) {
                    pattern = failed
                        .iter()
                        .rfold(pattern, |pattern, test| self.excluding(pattern, test.value, &test.path));
                }
                told.extend_from_slice(&arms[told.len()..position]);
                told.push(ast::Arm { pattern, ..*arm });
            }
            let mut tests = Vec::new();
            if only_tests(&pattern, &mut Vec::new(), &mut tests) {
                failed.append(&mut tests);
            }
        }
        if told.is_empty() { arms } else { self.bump.alloc_slice_copy(&told) }
    }

    fn excluding(&self, pattern: Written<'a>, value: i64, path: &[Step]) -> Written<'a> {
        let bump = self.bump;
        let inside = |inner: &Written<'a>, path| deep(|| self.excluding(*inner, value, path));
        let item = |items: &[Written<'a>], position: usize| {
            let items = bump.alloc_slice_copy(items);
            items.get_mut(position).into_iter().for_each(|item| *item = inside(item, &path[1..]));
            &*items
        };
        let form = match (pattern.form, path.first()) {
            (PatternForm::Tuple(items), Some(&Step { constructor: None, position })) => {
                PatternForm::Tuple(item(items, position))
            }
            (PatternForm::Vector(items), Some(&Step { constructor: None, position })) => {
                PatternForm::Vector(item(items, position))
            }
            (PatternForm::Constructor(&own), Some(step))
                if step.constructor == Some(own.constructor) && !own.singleton =>
            {
                PatternForm::Constructor(
                    bump.alloc(ConstructorPattern { fields: item(own.fields, step.position), ..own }),
                )
            }
            (PatternForm::Ascribe(inner, ty), Some(_)) => {
                PatternForm::Ascribe(bump.alloc(inside(inner, path)), ty)
            }
            (PatternForm::Cast(inner, ty), Some(_)) => PatternForm::Cast(bump.alloc(inside(inner, path)), ty),
            (PatternForm::Coerce(inner, coercion), Some(_)) => {
                PatternForm::Coerce(bump.alloc(inside(inner, path)), coercion)
            }
            (PatternForm::SingletonInt(..) | PatternForm::Hole(_), _) | (_, Some(_)) => return pattern,
            (PatternForm::OtherInt(&own), None) if own.value == value => {
                PatternForm::OtherInt(bump.alloc(Exclusion { is_implied: true, ..own }))
            }
            (PatternForm::OtherInt(&own), None) if own.is_written => {
                PatternForm::OtherInt(bump.alloc(Exclusion { inner: inside(&own.inner, path), ..own }))
            }
            (_, None) => PatternForm::OtherInt(bump.alloc(Exclusion {
                value,
                name: None,
                is_written: false,
                is_implied: true,
                inner: pattern,
            })),
        };
        Written { form, ..pattern }
    }

    /// P_OTHER
    pub(super) fn other_int_pattern(
        &mut self,
        exclusion: &Exclusion<'a>,
        ty: Ty,
        span: Span,
        whole: Whole,
    ) -> PatternId {
        let Exclusion { value, name, is_written, is_implied, ref inner } = *exclusion;
        let index = match self.applied(ty) {
            Some((Global::SINGLETON, parts))
                if parts.len() == 2 && self.resolve(parts[0].value()) == Ty::INT && is_implied =>
            {
                parts[1].value()
            }
            _ if is_written => {
                if !is_implied || !self.store.has_holes(ty) {
                    self.report(span, Problem::NotExcluded(value));
                }
                return self.broken_pattern(ty, span, |this| {
                    let evidence = name.map(|name| this.variable_pattern(name, Ty::UNKNOWN, whole));
                    evidence.into_iter().chain([this.subpattern(inner, Ty::UNKNOWN, whole)]).collect()
                });
            }
            _ => {
                // A hole might have been the number that the arm needs to know of.
                if self.is_unknown(ty) || self.touched_head(ty).is_some() {
                    self.assume_vaguely(Vagueness::Anything);
                }
                return self.subpattern(inner, ty, whole);
            }
        };
        let literal = self.intern(Node::Int(value));
        let given = self.store.differs(index, literal);
        let evidence = self.assume(name, given);
        let inner = self.subpattern(inner, ty, whole);
        self.add_pattern(Pattern::OtherInt(literal, evidence, inner))
    }
}
