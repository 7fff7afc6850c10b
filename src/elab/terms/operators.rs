//! Groups a chain of operators in a term or a pattern by their fixities (Report §10.6).

use smallvec::SmallVec;

use crate::core::{Associativity, Fixity, Global};
use crate::elab::Elaborator;
use crate::elab::report::{Problem, ValueProblem};
use crate::source::{Name, Span};
use crate::syntax::ast::{
    self, Chain, Constructor, ConstructorPattern, Expr, ExprForm, Operand, Pattern, PatternForm, Side,
};

const MINUS: Fixity = Fixity { precedence: 6, associativity: Associativity::Left };
const CONS: Fixity = Fixity { precedence: 5, associativity: Associativity::Right };

/// An operator that still waits for its right operand.
enum Waiting<T, O> {
    Binary(T, O),
    Minus,
}

/// One step of a chain: an operator with its place and fixity, and its right operand.
pub(in crate::elab) type Link<T, O> = (O, Span, Fixity, Operand<T>);

impl<'a> Elaborator<'a> {
    /// `None` if two of the operators do not associate, which is reported.
    pub(in crate::elab) fn group_chain<T: Copy, O: Copy>(
        &mut self,
        first: Operand<T>,
        links: &[Link<T, O>],
        apply: impl Fn(&mut Self, T, O, T) -> T,
        negate: impl Fn(&mut Self, Span, T) -> T,
    ) -> Option<T> {
        let finish = |this: &mut Self, (waiting, span, _): (Waiting<T, O>, Span, Fixity), right| match waiting
        {
            Waiting::Binary(left, operator) => apply(this, left, operator, right),
            Waiting::Minus => negate(this, span, right),
        };
        let mut waiting = SmallVec::<[(Waiting<T, O>, Span, Fixity); 4]>::new();
        waiting.extend(first.minus.map(|span| (Waiting::Minus, span, MINUS)));
        let mut operand = first.value;
        for &(operator, span, fixity, next) in links {
            while let Some(&(_, earlier, before)) = waiting.last() {
                let associates = |side| before.associativity == side && fixity.associativity == side;
                let is_tie = before.precedence == fixity.precedence;
                if before.precedence < fixity.precedence || is_tie && associates(Associativity::Right) {
                    break;
                } else if is_tie && !associates(Associativity::Left) {
                    self.report(span, Problem::OperatorsDoNotAssociate { earlier });
                    return None;
                }
                operand = finish(self, waiting.pop()?, operand);
            }
            waiting.push((
                Waiting::Binary(std::mem::replace(&mut operand, next.value), operator),
                span,
                fixity,
            ));
            if let Some(minus) = next.minus {
                if fixity.precedence >= MINUS.precedence {
                    self.report(minus, Problem::OperatorsDoNotAssociate { earlier: span });
                    return None;
                }
                waiting.push((Waiting::Minus, minus, MINUS));
            }
        }
        Some(waiting.into_iter().rfold(operand, |right, waiting| finish(self, waiting, right)))
    }

    pub(in crate::elab) fn fixity_of_global(&self, global: Global) -> Fixity {
        self.store.globals[global].fixity.unwrap_or(if global == Global::CONS {
            CONS
        } else {
            Fixity::DEFAULT
        })
    }

    /// `None` if the fixity of an operator is not known.
    fn links<T: Copy>(&mut self, chain: &Chain<'a, T>) -> Option<SmallVec<[Link<T, Expr<'a>>; 4]>> {
        let link = |&(operator, operand): &(Expr<'a>, Operand<T>)| {
            let fixity = match operator.form {
                ExprForm::Name(name) if let Some(local) = self.scopes.local_term(name) => {
                    self.session.fixities.get(&local).copied().unwrap_or(Fixity::DEFAULT)
                }
                _ => self.named_global(&operator).map(|global| self.fixity_of_global(global))?,
            };
            Some((operator, operator.span, fixity, operand))
        };
        let mut links: SmallVec<[Link<T, Expr<'a>>; 4]> =
            chain.rest.iter().map(link).collect::<Option<_>>()?;
        // GHC asks only the operand of a section to lean away from its operator, as in (`f` g . h).
        let (own, associativity) = match chain.open {
            Some(Side::Left) => (0, Associativity::Right),
            Some(Side::Right) => (links.len().checked_sub(1)?, Associativity::Left),
            None => return Some(links),
        };
        let leaning = Fixity { associativity, ..links.get(own)?.2 };
        if links.iter().any(|link| link.2 == leaning) {
            links[own].2 = leaning;
        }
        Some(links)
    }

    /// If it cannot be grouped, each part is an argument of something unknown, and so is checked by itself.
    pub(super) fn grouped_term(&mut self, chain: &Chain<'a, Expr<'a>>, span: Span) -> Expr<'a> {
        let apply = |this: &mut Self, left: Expr<'a>, operator, right: Expr<'a>| {
            this.applied_to(operator, &[left, right], left.span.to(right.span))
        };
        let negate = |this: &mut Self, minus: Span, operand: Expr<'a>| {
            let negate = this.standard_name("negate", minus);
            this.applied_to(negate, &[operand], minus.to(operand.span))
        };
        self.links(chain)
            .and_then(|links| self.group_chain(chain.first, &links, apply, negate))
            .and_then(|grouped| self.as_section(chain, grouped))
            .unwrap_or_else(|| {
                let rest = chain.rest.iter().flat_map(|&(operator, operand)| [operator, operand.value]);
                let parts: Vec<Expr<'a>> = std::iter::once(chain.first.value).chain(rest).collect();
                self.unknown_function_of(&parts, span)
            })
    }

    /// `None` if the operator of a section is not the outermost, which is reported.
    fn as_section(&mut self, chain: &Chain<'a, Expr<'a>>, grouped: Expr<'a>) -> Option<Expr<'a>> {
        let Some(side) = chain.open else { return Some(grouped) };
        let operator = if side == Side::Left { chain.rest.first() } else { chain.rest.last() }?.0;
        match grouped.form {
            ExprForm::Apply((outermost, [left, _])) if outermost.span == operator.span => Some(match side {
                Side::Left => grouped,
                Side::Right => {
                    let applied = self.bump.alloc((operator, std::slice::from_ref(left)));
                    Expr { form: ExprForm::Apply(applied), ..grouped }
                }
            }),
            _ => {
                self.report(operator.span, Problem::Value(ValueProblem::LooseSection));
                None
            }
        }
    }

    pub(super) fn unknown_function_of(&mut self, arguments: &[Expr<'a>], span: Span) -> Expr<'a> {
        let nothing = Expr { span, form: ExprForm::Tuple(self.bump.alloc(&[][..])) };
        let unknown = ast::Type { span, form: ast::TypeForm::Unknown };
        self.applied_to(
            Expr { span, form: ExprForm::Cast(self.bump.alloc((nothing, unknown))) },
            arguments,
            span,
        )
    }

    /// `Err` if it cannot be grouped, with each operand, and each operator as a pattern of its own.
    pub(super) fn grouped_pattern(
        &mut self,
        chain: &Chain<'a, Pattern<'a>>,
    ) -> Result<Pattern<'a>, Vec<Pattern<'a>>> {
        let apply = |this: &mut Self, left: Pattern<'a>, operator: Expr<'a>, right: Pattern<'a>| {
            let constructor = match operator.form {
                ExprForm::Qualified(qualifier, name) => Constructor::Qualified(qualifier, name),
                ExprForm::BuiltIn(global) => Constructor::BuiltIn(global),
                ExprForm::Name(name) => Constructor::Named(name),
                _ => Constructor::Named(Name::ANONYMOUS),
            };
            let fields = this.bump.alloc([left, right]);
            let written = ConstructorPattern {
                constructor,
                span: operator.span,
                singleton: false,
                types: &[],
                evidence: &[],
                fields,
            };
            Pattern {
                span: left.span.to(right.span),
                form: PatternForm::Constructor(this.bump.alloc(written)),
            }
        };
        let grouped =
            self.links(chain).and_then(|links| self.group_chain(chain.first, &links, apply, |_, _, it| it));
        grouped.ok_or_else(|| {
            let anything = |span| Pattern { span, form: PatternForm::Wildcard };
            let rest = chain.rest.iter().flat_map(|&(operator, operand)| {
                [apply(self, anything(operator.span), operator, anything(operator.span)), operand.value]
            });
            std::iter::once(chain.first.value).chain(rest).collect()
        })
    }
}
