//! One declaration's derivation, as a tree for the terminal or for LaTeX.

use super::latex::typewriter;
use super::trace::{Judgement, Step};
use super::{Kernel, Rejection, Rule};
use crate::core::print::{Printer, Style};
use crate::core::{Context, Definition, Global, GlobalInfo, Node, Program, Store, Terms, Ty};

/// Deeper steps are drawn at this depth, with their own as a number.
const DRAWN_DEPTH: usize = 48;

/// The steps of a derivation, each after its premises.
#[derive(Clone, Debug)]
pub(crate) struct Derivation {
    steps: Vec<Inference>,
}

#[derive(Clone, Debug)]
struct Inference {
    /// `None` for a judgement that is derived elsewhere in the tree.
    rule: Option<Rule>,
    conclusion: Vec<Piece>,
    /// Positions, in order.
    premises: Vec<usize>,
}

#[derive(Clone, Debug)]
enum Piece {
    Code(String),
    /// As plain text and as LaTeX.
    Sign(&'static str, &'static str),
}

const KIND: Piece = Piece::Sign("kind", r"\;\mathsf{kind}");
const SYNTHESIZES: Piece = Piece::Sign("⇒", r"\Rightarrow");
const ANALYZES: Piece = Piece::Sign("⇐", r"\Leftarrow");
const SUBKIND: Piece = Piece::Sign("≲", r"\lesssim");
const HAS: Piece = Piece::Sign(":", r"\;:\;");
const MATCHES: Piece = Piece::Sign("▷", r"\rhd");
const EQUALS: Piece = Piece::Sign("~", r"\sim");

/// Derives the body of an alias or a definition, or the whole of any other declaration. With `analyze`
/// an alias's body is checked against its kind, and without it, it synthesizes one.
pub(crate) fn explain(
    program: &mut Program,
    global: Global,
    analyze: bool,
    style: Style,
) -> Result<Derivation, Rejection> {
    let Program { store, terms, declarations, .. } = program;
    let mut kernel = Kernel { trace: Some(Box::default()), ..Kernel::new(store, terms, declarations) };
    kernel.current = Some(global);
    let GlobalInfo { classifier, ref definition, .. } = kernel.store.globals[global];
    let outcome = match *definition {
        Definition::Alias(body) if analyze => match kernel.node(body) {
            Node::Cast(inner, kind) => kernel.analyze(inner, kind),
            _ => kernel.analyze(body, classifier),
        },
        Definition::Alias(body) => kernel.synthesize(body).map(drop),
        Definition::Term(term) => kernel.term(term).map(drop),
        _ => kernel.declaration(global),
    };
    kernel.run(|_| outcome)?;
    let steps = kernel.trace.unwrap_or_default().steps;
    let mut printer = Printer::new(store, style);
    let inference = |(position, step): (usize, &Step)| {
        let (mut premises, mut end) = (Vec::new(), position);
        while end > step.start {
            premises.push(end - 1);
            end = steps[end - 1].start;
        }
        premises.reverse();
        Inference {
            rule: step.rule,
            conclusion: conclusion(&mut printer, store, terms, step.judgement),
            premises,
        }
    };
    Ok(Derivation { steps: steps.iter().enumerate().map(inference).collect() })
}

fn conclusion(printer: &mut Printer<'_>, store: &Store, terms: &Terms, judgement: Judgement) -> Vec<Piece> {
    use Piece::Code;
    let principal = |printer: &mut Printer<'_>, ty, kind| match (store.node(ty), kind) {
        (Node::Hole(..) | Node::Unknown | Node::Vector(_), _) => printer.kind(kind),
        (_, Ty::STAR) => format!("S({})", printer.ty(ty)),
        _ => format!("S({} : {})", printer.ty(ty), printer.kind(kind)),
    };
    match judgement {
        Judgement::Valid(kind) => vec![Code(printer.kind(kind)), KIND],
        Judgement::Synthesizes(ty, kind) => {
            vec![Code(printer.ty(ty)), SYNTHESIZES, Code(principal(printer, ty, kind))]
        }
        Judgement::Analyzes(ty, kind) => vec![Code(printer.ty(ty)), ANALYZES, Code(printer.kind(kind))],
        Judgement::Subkind(ty, found, expected) => {
            vec![Code(principal(printer, ty, found)), SUBKIND, Code(printer.kind(expected))]
        }
        Judgement::Term(term, ty) => vec![Code(printer.term(terms, term)), HAS, Code(printer.ty(ty))],
        Judgement::Pattern(pattern, ty) => {
            vec![Code(printer.ty(ty)), MATCHES, Code(printer.pattern(terms, pattern))]
        }
        Judgement::Coercion(coercion, left, right) => {
            vec![
                Code(printer.coercion(terms, coercion)),
                HAS,
                Code(printer.ty(left)),
                EQUALS,
                Code(printer.ty(right)),
            ]
        }
        Judgement::Declaration(global) => {
            let info = &store.globals[global];
            vec![Code(store.text(info.name).into()), HAS, Code(printer.ty(info.classifier))]
        }
        Judgement::Delta => vec![Piece::Sign("Δ", r"\Delta")],
    }
}

impl Derivation {
    /// The conclusion first, with each step's premises drawn under it.
    pub fn text(&self) -> String {
        let mut out = String::new();
        // For each step on the way down, whether it is the last premise of the one above.
        let mut path: Vec<bool> = Vec::new();
        let mut pending = vec![(self.steps.len() - 1, 0, true)];
        while let Some((position, depth, is_last)) = pending.pop() {
            let Inference { rule, conclusion, premises } = &self.steps[position];
            path.truncate(depth);
            out.extend(path.iter().take(DRAWN_DEPTH).skip(1).map(|&done| if done { "   " } else { "│  " }));
            path.push(is_last);
            match depth {
                0 => {}
                1..=DRAWN_DEPTH => out += if is_last { "└─ " } else { "├─ " },
                _ => out += &format!("({depth}) "),
            }
            for piece in conclusion {
                out += match piece {
                    Piece::Code(text) => text,
                    Piece::Sign(text, _) => text,
                };
                out.push(' ');
            }
            out += &format!(" [{}]\n", rule.map_or("as above", Rule::name));
            pending.extend(
                premises.iter().rev().enumerate().map(|(nth, &premise)| (premise, depth + 1, nth == 0)),
            );
        }
        out
    }

    /// A `prooftree` of the package `ebproof`, whose rules take any number of premises.
    pub fn latex(&self) -> String {
        let mut out = String::from("% \\usepackage{amssymb, ebproof}\n\\begin{prooftree}\n");
        for Inference { rule, conclusion, premises } in &self.steps {
            let pieces = conclusion.iter().map(|piece| match piece {
                Piece::Code(text) => typewriter(text),
                Piece::Sign(_, latex) => (*latex).to_owned(),
            });
            let conclusion = pieces.collect::<Vec<_>>().join(" ");
            out += &match rule {
                Some(rule) => {
                    format!(
                        "  \\infer{{{}}}[\\textsc{{{}}}]{{{conclusion}}}\n",
                        premises.len(),
                        rule.name().replace('_', r"\_")
                    )
                }
                None => format!("  \\hypo{{{conclusion}}}\n"),
            };
        }
        out + "\\end{prooftree}\n"
    }
}
