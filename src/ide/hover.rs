//! What stands at a position: what it is, what was expected of it, and what its author said of it.

use std::sync::Arc;

use bumpalo::Bump;

use super::Paragraph::{Code, Prose};
use super::comments::doc_comment;
use super::names::Occurrence;
use super::reading::{excerpt, prefix_form};
use super::tokens::Tokens;
use super::{Hover, Paragraph, kind_holes, mentions, names, tree, values};
use crate::core::print::Printer;
use crate::core::{Definition, HoleForm, HoleId, HoleSort, Node, Plain, Reduce, Ty};
use crate::diagnostic::count;
use crate::driver::report::SHOWN_FITS;
use crate::driver::{Module, Workspace};
use crate::elab::{Fact, Gradual, Subject, Target};
use crate::source::{Name, Span};
use crate::syntax::ast::{DeclarationForm, Expr, ExprForm, Syntax};
use crate::syntax::is_word;

pub(super) fn at(workspace: &Workspace, module: &Arc<Module>, offset: u32) -> Option<Hover> {
    let mut here: Vec<_> = module
        .facts
        .iter()
        .filter(|fact| fact.span.touches(offset) && fact.span.start < fact.span.end)
        .collect();
    if module.style().haskell {
        keep_written(workspace, module, offset, &mut here);
    }
    let innermost = here.into_iter().min_by_key(|fact| (fact.span.distance(offset), fact.target().is_none()));
    let is_nearer =
        |span: &Span| innermost.is_none_or(|fact| span.distance(offset) <= fact.span.distance(offset));
    let (span, mut paragraphs) = match (module.hole_at(offset).filter(|(_, span)| is_nearer(span)), innermost)
    {
        (Some((Some(hole), span)), _) => (span, of_hole(workspace, module, hole, span)),
        (Some((None, span)), _) => (span, of_kind_hole(module, span)),
        (None, Some(fact)) if module.slice(fact.span) == ".." => (fact.span, of_dots(module, fact.span)),
        (None, Some(fact)) => (fact.span, of_fact(module, fact)),
        (None, None) => (Span::default(), Vec::new()),
    };
    let unknown = module.unknowns.iter().find(|unknown| unknown.span == span);
    paragraphs.extend(unknown.map(|unknown| Prose(format!("Unknown: {}", unknown.reason))));
    let named = names::at(workspace, module, offset)
        .filter(|named| paragraphs.is_empty() || span.encloses(named.span));
    if let (true, Some(named)) = (paragraphs.is_empty(), named) {
        paragraphs.extend(declared(workspace, module, named.entity));
    }
    paragraphs.extend(named.and_then(|named| documentation(workspace, module, named.entity)).map(Prose));
    let range = if span.start < span.end { span } else { named?.span }.range();
    (!paragraphs.is_empty()).then_some(Hover { range, paragraphs })
}

/// Drops the facts about the calls that Haskell's syntax stands for.
fn keep_written(workspace: &Workspace, module: &Module, offset: u32, facts: &mut Vec<&Fact>) {
    let (bump, tokens) = (Bump::new(), Tokens::of(module));
    let is_library = |node: &Syntax<'_>| {
        matches!(node, Syntax::Expr(Expr { form: ExprForm::Qualified(Name::STANDARD, _), .. }))
    };
    let nodes = tree::walk(tree::parse(workspace, module, &bump), |span| span.touches(offset));
    let written: Vec<_> = nodes.filter(|node| !is_library(node)).map(Syntax::span).collect();
    // These join the parts of an equation or a statement, which is no expression.
    let joins = |text: &str| ["=", "|", "<-", "->", "where", "::"].contains(&text);
    let is_on_term = tokens.all.iter().any(|token| token.span.touches(offset) && !joins(token.text));
    let is_on_name = mentions::at(workspace, module, offset).is_some();
    facts.retain(|&fact| match fact.subject {
        Subject::Use(_) | Subject::Binder { .. } => is_on_term && Occurrence::of(module, fact).is_some(),
        Subject::Term | Subject::Pattern => {
            let is_last = module.node(fact.span).is_some_and(|last| std::ptr::eq(last, fact));
            is_on_term && !is_on_name && is_last && written.contains(&fact.span)
        }
        _ => true,
    });
}

/// For a name that stands where no fact is, as in an export list.
fn declared(workspace: &Workspace, module: &Arc<Module>, entity: names::Entity<'_>) -> Option<Paragraph> {
    let (home, name) = names::binding(workspace, module, entity).filter(|_| module.style().haskell)?;
    let global = home.program.declarations.iter().find(|&&it| home.store().globals[it].span == name)?;
    Some(Code(signature(home, &mut home.printer(), entity.name(), Target::Global(*global))))
}

fn documentation(workspace: &Workspace, module: &Arc<Module>, entity: names::Entity<'_>) -> Option<String> {
    entity.home()?;
    let (home, name) = names::binding(workspace, module, entity)?;
    let mut declared = home.program.declarations.iter().map(|&global| &home.store().globals[global]);
    let info = declared.find(|info| info.span == name);
    let mut extent = info.map_or(name, |info| info.extent.to(name));
    if !home.style().haskell {
        return doc_comment(home.text(), extent);
    }
    // A field's comment follows its type, and a function's goes with its signature.
    if info.is_some_and(|info| info.details().selects.is_some()) {
        let rest =
            &home.text().as_str()[name.end as usize..home.text().line(home.text().line_of(name.end)).end];
        let field = rest.split("--").next().filter(|field| field.matches("::").count() == 1);
        extent.end += field.unwrap_or_default().len() as u32;
    }
    let bump = Bump::new();
    let signature = tree::parse(workspace, home, &bump).iter().find(|it| {
        matches!(it.form, DeclarationForm::Signature(field)
            if names::bare(home, field.label.span).is_some_and(|label| home.slice(label) == entity.name()))
    });
    let signature = signature.and_then(|it| doc_comment(home.text(), it.span));
    signature.or_else(|| doc_comment(home.text(), extent))
}

fn of_hole(workspace: &Workspace, module: &Arc<Module>, hole: HoleId, span: Span) -> Vec<Paragraph> {
    let (info, shown, colon) =
        (module.store().holes[hole], module.report().hole_as_written(hole), module.style().colon());
    let mut paragraphs = vec![Code(format!("{} {colon} {}", module.hole_name(&shown.name), shown.expected))];
    paragraphs.extend(unfolding(module, &mut module.printer(), info.classifier));
    if info.sort == HoleSort::Type {
        paragraphs.extend(kind_holes::advice(module, Gradual::Hole(hole), &shown.name));
    }
    if !shown.scope.is_empty() {
        let lines =
            shown.scope.iter().map(|variable| format!("{} {colon} {}", variable.name, variable.classifier));
        let lines: Vec<_> = shown.scope_elided.then(|| "...".to_owned()).into_iter().chain(lines).collect();
        let is_later = info.span.end <= span.start && info.span != span;
        let title = if is_later { "In scope where it is first written:" } else { "In scope:" };
        paragraphs.extend([Prose(title.into()), Code(lines.join("\n"))]);
    }
    if info.sort == HoleSort::Term && !module.style().haskell {
        paragraphs.extend(values::at_hole(workspace, module, span));
    }
    if info.form == HoleForm::Empty {
        let fits = module.advise(|advisor| advisor.fits(hole, SHOWN_FITS));
        let fits: Vec<_> = fits.iter().map(|fit| format!("`{}`", fit.text)).collect();
        paragraphs.extend((!fits.is_empty()).then(|| Prose(format!("Fits: {}", fits.join(", ")))));
    }
    paragraphs
}

/// The variables that a record's `..` binds or takes.
fn of_dots(module: &Module, dots: Span) -> Vec<Paragraph> {
    let line = |fact: &Fact| {
        let name = Occurrence::of(module, fact)?.entity.name();
        Some(signature(module, &mut module.printer(), name, fact.target()?))
    };
    let lines: Vec<_> = module.facts.iter().filter(|fact| fact.span == dots).filter_map(line).collect();
    vec![Code(lines.join("\n"))]
}

fn of_kind_hole(module: &Module, span: Span) -> Vec<Paragraph> {
    let mut paragraphs = vec![Code("KHole".into()), Prose("A kind that is not known yet.".into())];
    if let Some((binder, target)) = kind_holes::owner(module, span) {
        paragraphs.extend(kind_holes::advice(module, target.into(), module.slice(binder)));
    }
    paragraphs
}

fn of_fact(module: &Module, fact: &Fact) -> Vec<Paragraph> {
    let (mut printer, text, colon) =
        (module.printer(), excerpt(module.slice(fact.span)), module.style().colon());
    let (store, node) = (module.store(), module.node(fact.span));
    let mut paragraphs = Vec::new();
    let own = match (fact.target(), fact.subject) {
        (Some(target), _) => {
            let classifier = module.classifier(target);
            paragraphs.push(Code(signature(module, &mut printer, &text, target)));
            paragraphs.extend(kind_holes::advice(module, target.into(), &text));
            store.base(classifier)
        }
        (None, Subject::Kind(kind)) => {
            let arity = count(module.store().arity_and_result(kind).0, "argument");
            return vec![Code(printer.kind(kind)), Prose(format!("A kind. Its types take {arity}."))];
        }
        (None, _) => {
            let found = store.base(fact.found);
            paragraphs.push(Code(format!("{text} {colon} {}", printer.ty(found))));
            found
        }
    };
    // The fields that a record pattern leaves out have the span of its constructor.
    let is_constructor = module.style().haskell && matches!(fact.target(), Some(Target::Global(_)));
    let node = node.filter(|node| !is_constructor || node.subject != Subject::Pattern);
    let Some(node) = node.filter(|node| !matches!(node.subject, Subject::Kind(_))) else {
        paragraphs.extend(unfolding(module, &mut printer, own));
        return paragraphs;
    };
    let found = store.base(node.found);
    let here = printer.ty(found);
    if here != printer.ty(own) {
        paragraphs.push(Prose(format!("Here: `{here}`")));
    }
    paragraphs.extend(node.expected.map(|expected| Prose(format!("Expected: `{}`", printer.ty(expected)))));
    paragraphs.extend(match node.subject {
        Subject::Type(_) if fact.target().is_some() => None,
        Subject::Type(core) => unfolding(module, &mut printer, core),
        _ => unfolding(module, &mut printer, found),
    });
    paragraphs
}

/// `name : classifier`, and for an alias what it stands for.
fn signature(module: &Module, printer: &mut Printer<'_>, name: &str, target: Target) -> String {
    let (store, classifier) = (module.store(), module.classifier(target));
    let (keyword, body) = match (target, store.node(classifier)) {
        (Target::Global(global), _) => match store.globals[global].definition {
            Definition::Alias(body) => ("type ", Some(body)),
            Definition::Data { .. } => ("data ", None),
            Definition::Struct { .. } => ("struct ", None),
            Definition::Class { .. } => ("class ", None),
            Definition::Family { .. } if module.style().haskell => ("type family ", None),
            Definition::Family { .. } => ("family ", None),
            Definition::Axiom => ("axiom ", None),
            _ => ("", None),
        },
        (_, Node::Single(body, _)) => ("type ", Some(body)),
        _ => ("", None),
    };
    let is_operator =
        module.style().haskell && !name.starts_with(['(', '[', '\'']) && !name.contains(is_word);
    let name = if is_operator { prefix_form(name) } else { name.trim_matches('`').to_owned() };
    let body = body.map(|body| format!(" = {}", printer.ty(body))).unwrap_or_default();
    format!("{keyword}{name} {} {}{body}", module.style().colon(), printer.ty(store.base(classifier)))
}

/// What `ty` stands for, if there is an alias at its head.
fn unfolding(module: &Module, printer: &mut Printer<'_>, ty: Ty) -> Option<Paragraph> {
    let store = module.store();
    match store.head(ty) {
        Node::Con(global) if matches!(store.globals[global].definition, Definition::Alias(_)) => {}
        Node::Var(var) if store.base(store.vars[var].kind) != store.vars[var].kind => {}
        _ => return None,
    }
    let mut scratch = store.clone();
    let unfolded = Plain::new(&mut scratch).whnf(ty);
    let unfolded = Printer::new(&scratch, module.style()).ty(unfolded);
    Some(Prose(format!("`{}` stands for `{unfolded}`", printer.ty(ty))))
}
