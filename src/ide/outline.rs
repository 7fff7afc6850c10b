//! Symbols, and hints for what was inferred.

use bumpalo::Bump;
use rustc_hash::{FxHashMap, FxHashSet};

use super::reading::excerpt;
use super::tokens::Tokens;
use super::{Hint, Role, Symbol, names, tree};
use crate::core::{Definition, Global, Node, Ty};
use crate::driver::{Module, Workspace};
use crate::elab::{Subject, Target};
use crate::source::Span;
use crate::syntax::ast::{Declaration, DeclarationForm, Field};

pub(super) fn symbols(workspace: &Workspace, module: &Module) -> Vec<Symbol> {
    let (store, bump) = (module.store(), Bump::new());
    let (mut fields, mut instances) = (FxHashMap::default(), Vec::new());
    for declaration in tree::parse(workspace, module, &bump) {
        match declaration.form {
            DeclarationForm::Struct(declared) => {
                _ = fields.insert(declared.header.name.span, declared.fields)
            }
            DeclarationForm::Instance(instance) => {
                instances.extend(symbol(
                    module,
                    Role::Instance,
                    instance.head.span,
                    declaration.span,
                    String::new(),
                ));
            }
            _ => {}
        }
    }
    let of_global = |global: Global| {
        let info = &store.globals[global];
        let role = Role::of(store, Target::Global(global));
        let is_shown = !matches!(info.definition, Definition::Equation { .. } | Definition::Instance(_));
        is_shown
            .then(|| symbol(module, role, info.span, info.extent, module.printer().ty(info.classifier)))?
    };
    let of_field = |Field { label, ty }: &Field<'_>| {
        symbol(module, Role::Field, label.span, ty.span, excerpt(module.slice(ty.span)))
    };
    let members = |global: Global| store.globals[global].definition.members().iter().copied();
    let owned: FxHashSet<_> = module.program.declarations.iter().copied().flat_map(members).collect();
    let owners = module.program.declarations.iter().filter(|global| !owned.contains(global));
    let mut symbols = instances;
    for (&owner, mut symbol) in owners.filter_map(|owner| Some((owner, of_global(*owner)?))) {
        symbol.members = match fields.get(&store.globals[owner].span) {
            Some(fields) => fields.iter().filter_map(of_field).collect(),
            None => members(owner).filter_map(of_global).collect(),
        };
        symbols.push(symbol);
    }
    symbols.sort_by_key(|symbol| symbol.range.start);
    symbols
}

/// `None` for a declaration that has no name yet.
fn symbol(module: &Module, role: Role, name: Span, extent: Span, classifier: String) -> Option<Symbol> {
    let (range, extent) = (name.range(), extent.to(name).range());
    let name = excerpt(module.slice(name));
    (!name.is_empty()).then_some(Symbol { name, role, classifier, range, extent, members: Vec::new() })
}

/// The kind `Ty` goes without saying, and so does a kind or type of which nothing is known.
pub(super) fn hints(workspace: &Workspace, module: &Module, range: Span) -> Vec<Hint> {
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
    inferred.into_iter().map(hint).collect()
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
