//! The kinds and types that were inferred, to show in the line.

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use super::reading::{excerpt, prefix_form};
use super::tokens::Tokens;
use super::{Hint, names, tree};
use crate::core::{Node, Quantifier, Ty};
use crate::driver::{Module, Workspace};
use crate::elab::{Subject, Target};
use crate::source::Span;
use crate::syntax::ast::{Declaration, DeclarationForm, Equations, Syntax};

/// The kind `Ty` goes without saying, and so does a kind or type of which nothing is known.
pub(super) fn within(workspace: &Workspace, module: &Module, range: Span) -> Vec<Hint> {
    let bump = Bump::new();
    let declarations = tree::parse(workspace, module, &bump);
    let ends: FxHashMap<_, _> = declarations.iter().filter_map(|it| header_without_result(it)).collect();
    let tokens = Tokens::of(module);
    let mut inferred = Vec::new();
    for fact in &module.facts {
        let Subject::Binder { target, annotated } = fact.subject else { continue };
        let classifier = module.store().base(module.classifier(target));
        match (target, ends.get(&fact.span)) {
            _ if names::bare(module, fact.span).is_none() => {}
            (Target::Global(_), Some(&(last, parameters))) => {
                let equals = tokens.next_spelled(last.end, "=");
                let end = equals.and_then(|equals| tokens.before(equals.start));
                let sign = if parameters == 0 { module.style().colon() } else { "->" };
                let result = end.zip(result_of(module, classifier, parameters));
                inferred.extend(result.map(|(end, result)| (end.span.end, sign, result)));
            }
            (Target::Local(_), _) if module.style().haskell => {}
            (Target::Var(_) | Target::Local(_), _) if !annotated => {
                inferred.push((fact.span.end, module.style().colon(), classifier))
            }
            _ => {}
        }
    }
    inferred.retain(|&(offset, _, ty)| {
        range.touches(offset) && ![Ty::STAR, Ty::SORT, Ty::KHOLE, Ty::UNKNOWN].contains(&ty)
    });
    inferred.sort_by_key(|&(offset, sign, _)| (offset, sign == "->"));
    inferred.dedup_by_key(|&mut (offset, sign, _)| (offset, sign));
    let hint = |(offset, sign, ty): (u32, &str, Ty)| Hint {
        offset: offset as usize,
        text: format!("{sign} {}", excerpt(&module.printer().ty(ty))),
    };
    let mut hints: Vec<_> = inferred.into_iter().map(hint).collect();
    // A Haskell signature has a line of its own, so it is shown after the first line of its equations.
    for node in tree::walk(declarations, |span| module.style().haskell && span.meets(range)) {
        if let Syntax::Declaration(Declaration { span, form: DeclarationForm::Equations(equations) }) = node
            && let Some(signature) = missing_signature(module, equations)
            && let Some(last) =
                tokens.before(span.end.min(module.text().line(module.text().line_of(span.start)).end as u32))
            && range.touches(last.span.end)
        {
            hints.push(Hint { offset: last.span.end as usize, text: signature });
        }
    }
    hints.sort_by_key(|hint| hint.offset);
    hints
}

/// `name :: type` for Haskell equations that have no signature, unless nothing is known of the type.
pub(super) fn missing_signature(module: &Module, equations: &Equations<'_>) -> Option<String> {
    let mut ty = module.facts.iter().find_map(|fact| match fact.subject {
        Subject::Binder { target, annotated: false } if fact.span == equations.name.span => {
            Some(module.classifier(target))
        }
        _ => None,
    })?;
    while let Node::Bind(Quantifier::Forall, _, body) = module.store().node(ty) {
        ty = body;
    }
    let name = prefix_form(module.slice(names::bare(module, equations.name.span)?));
    (ty != Ty::UNKNOWN).then(|| format!("{name} :: {}", module.printer().ty(ty)))
}

/// The name of a definition or alias with no result written, the last part of its header, and how many
/// arguments that header takes.
fn header_without_result(declaration: &Declaration<'_>) -> Option<(Span, (Span, usize))> {
    let (name, parameters): (_, Vec<_>) = match declaration.form {
        DeclarationForm::Def(def) if def.result.is_none() => {
            (def.name.span, tree::term_parameters(def.parameters).map(|pattern| pattern.span).collect())
        }
        DeclarationForm::Alias(alias) if alias.header.result.is_none() => {
            (alias.header.name.span, alias.header.parameters.iter().map(|parameter| parameter.span).collect())
        }
        _ => return None,
    };
    Some((name, (*parameters.last().unwrap_or(&name), parameters.len())))
}

/// What is left of a kind or type after so many arguments.
pub(super) fn result_of(module: &Module, mut ty: Ty, mut arguments: usize) -> Option<Ty> {
    while arguments > 0 {
        ty = match module.store().node(ty) {
            Node::Bind(_, _, body) | Node::Constrained(_, body) => body,
            Node::Arrow(_, result) => {
                arguments -= 1;
                result
            }
            _ => return None,
        };
    }
    Some(ty)
}
