//! Where the fields of structs are named. A plain record's labels are declared nowhere.

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use super::names::{Entity, Occurrence};
use super::tree;
use crate::core::{Definition, Global, Plain, Reduce};
use crate::driver::{Module, Workspace};
use crate::elab::{Subject, Target};
use crate::source::Span;
use crate::syntax::ast::{Argument, DeclarationForm, ExprForm, Ident, PatternForm, Syntax};

pub(super) fn all<'m>(workspace: &Workspace, module: &'m Module) -> Vec<Occurrence<'m>> {
    let store = module.store();
    let is_struct = |global: Global| matches!(store.globals[global].definition, Definition::Struct { .. });
    if !store.globals.iter().any(|(global, _)| is_struct(global)) {
        return Vec::new();
    }
    let mut scratch = store.clone();
    let mut reducer = Plain::new(&mut scratch);
    // For a struct's name, its constructor, and each term of its type.
    let (mut named, mut typed) = (FxHashMap::default(), FxHashMap::default());
    for fact in &module.facts {
        match (fact.subject, fact.target()) {
            (_, Some(Target::Global(global))) => {
                _ = named.insert(fact.span, store.owner(global).unwrap_or(global))
            }
            (Subject::Term, _) => _ = typed.insert(fact.span, fact.found),
            _ => {}
        }
    }
    let mut found = Vec::new();
    let mut add = |owner: Option<Global>, labels: &mut dyn Iterator<Item = Ident>, binds: bool| {
        let owner = owner.filter(|&owner| is_struct(owner));
        let Some((owner, home)) = owner.and_then(|owner| Some((owner, module.home_of(owner)?))) else {
            return;
        };
        let owner = store.text(store.globals[owner].name);
        found.extend(labels.filter(|label| label.span.start < label.span.end).map(
            |Ident { span, .. }| Occurrence {
                span,
                entity: Entity::Field { home, owner, name: module.slice(span) },
                binds,
            },
        ));
    };
    let (bump, named) = (Bump::new(), |span: Span| named.get(&span).copied());
    for node in tree::walk(tree::parse(workspace, module, &bump), |_| true) {
        match node {
            Syntax::Declaration(declaration) => {
                if let DeclarationForm::Struct(declared) = declaration.form {
                    let mut labels = declared.fields.iter().map(|field| field.label);
                    add(named(declared.header.name.span), &mut labels, true);
                }
            }
            Syntax::Expr(expr) => match expr.form {
                ExprForm::Project(&(subject, label)) => {
                    let owner = typed.get(&subject.span).and_then(|&ty| reducer.applied(ty));
                    add(owner.map(|(owner, _)| owner), &mut std::iter::once(label), false);
                }
                ExprForm::Apply((head, [.., Argument::Term(argument)])) => {
                    if let ExprForm::Record(fields) = argument.form {
                        add(named(head.span), &mut fields.iter().map(|field| field.0), false);
                    }
                }
                _ => {}
            },
            Syntax::Pattern(pattern) => {
                if let PatternForm::Constructor(matched) = pattern.form
                    && let [argument] = matched.fields
                    && let PatternForm::Record(fields) = argument.form
                {
                    add(named(matched.span), &mut fields.iter().map(|field| field.0), false);
                }
            }
            _ => {}
        }
    }
    found
}
