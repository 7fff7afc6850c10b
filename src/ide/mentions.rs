//! Where Haskell names a declaration and the elaborator leaves no fact: in import and export lists, fixities,
//! pragmas, and the equations and signatures of methods.

use bumpalo::Bump;

use super::names::{self, Entity, Occurrence};
use super::reading::home;
use super::tokens::Tokens;
use super::tree;
use crate::core::Namespace;
use crate::driver::{Module, Supply, Workspace};
use crate::source::Span;
use crate::syntax::ast::{DeclarationForm, Export, Header, InstanceBody, Item, Method, Type};
use crate::syntax::is_word;

/// The pragmas whose first name is one of the module's terms.
const PRAGMAS: [&str; 9] = [
    "INLINE",
    "NOINLINE",
    "INLINABLE",
    "INLINEABLE",
    "OPAQUE",
    "SPECIALISE",
    "SPECIALIZE",
    "DEPRECATED",
    "MINIMAL",
];

pub(super) fn of<'m>(workspace: &Workspace, module: &'m Module, entity: Entity<'_>) -> Vec<Occurrence<'m>> {
    if entity.home().is_some() { spelled(workspace, module, entity.name()) } else { Vec::new() }
}

pub(super) fn at<'m>(workspace: &Workspace, module: &'m Module, offset: u32) -> Option<Occurrence<'m>> {
    search(workspace, module, &|span| span.touches(offset)).into_iter().next()
}

pub(super) fn spelled<'m>(workspace: &Workspace, module: &'m Module, name: &str) -> Vec<Occurrence<'m>> {
    search(workspace, module, &|span| module.slice(span) == name)
}

/// Where a class's header and those of its families spell one of its variables, if `entity` is bound in one of
/// those places. To the elaborator each header has variables of its own.
pub(super) fn of_class_variable(workspace: &Workspace, module: &Module, entity: Entity<'_>) -> Vec<Span> {
    let (Entity::Bound(binder, name), true) = (entity, module.style().haskell) else { return Vec::new() };
    let bump = Bump::new();
    let places = tree::parse(workspace, module, &bump).iter().find_map(|declaration| {
        let DeclarationForm::Class(class) = declaration.form else { return None };
        let spelled = |header: &Header<'_>| {
            let binders = header.parameters.iter().flat_map(|parameter| parameter.binders);
            binders.map(|it| it.name.span).find(|&span| module.slice(span) == name)
        };
        let mut places = vec![spelled(&class.header)?];
        places.extend(class.associated.iter().filter_map(|member| match member.form {
            DeclarationForm::Family(family) => spelled(&family.header),
            _ => None,
        }));
        places.contains(&binder).then_some(())?;
        let determined = class.dependencies.iter().flat_map(|it| it.from.iter().chain(it.to));
        places.extend(determined.map(|it| it.span).filter(|&span| module.slice(span) == name));
        Some(places)
    });
    places.unwrap_or_default()
}

fn search<'m>(
    workspace: &Workspace,
    module: &'m Module,
    wanted: &dyn Fn(Span) -> bool,
) -> Vec<Occurrence<'m>> {
    let bump = Bump::new();
    let Some(tree) = module.style().haskell.then(|| workspace.tree(module, &bump)).flatten() else {
        return Vec::new();
    };
    let (tokens, mut found) = (Tokens::of(module), Vec::new());
    let mut add = |span: Span, meaning: &dyn Fn(&'m str) -> Option<Entity<'m>>| {
        let span = names::bare(module, span).filter(|&span| wanted(span));
        let entity = span.and_then(|span| meaning(module.slice(span)));
        found.extend(span.zip(entity).map(|(span, entity)| Occurrence { span, entity, binds: false }));
    };
    let own = |namespace: Namespace, name: &str| {
        let mut declared = module.program.declarations.iter().map(|&it| names::entity_of(module, it));
        declared.find(|&it| it == Entity::Global { home: home(&module.key), namespace, name })
    };
    let own_term = |name| own(Namespace::Term, name);

    let imported =
        tree.imports.iter().zip(&module.imports).filter_map(|(written, import)| match &import.supply {
            Supply::Module(supplier) => Some((written.items?, &**supplier)),
            _ => None,
        });
    let imported = imported.flat_map(|(items, supplier)| items.iter().map(move |item| (item, supplier)));
    let exported = tree.exports.unwrap_or_default().iter().filter_map(|export| match export {
        Export::Item(item) => Some((item, module)),
        Export::Module(_) => None,
    });
    for (Item { namespace, name, members, .. }, exporter) in imported.chain(exported) {
        let offered = |namespace, name| {
            Some(Entity::Global { home: home(exporter.declarer(namespace, name)?), namespace, name })
        };
        add(name.span, &|name| offered(namespace.unwrap_or(Namespace::Type), name));
        for member in *members {
            add(member.span, &|name| {
                offered(Namespace::Term, name).or_else(|| offered(Namespace::Type, name))
            });
        }
    }

    // The tree keeps only the type of these signatures.
    let label_of = |ty: &Type<'_>| {
        let before = tokens.all.iter().rev().skip_while(|token| token.span.end > ty.span.start);
        let mut before = before.skip_while(|token| token.text != "::").skip(1);
        before.find(|token| token.text != ")").map(|token| token.span)
    };
    let places = |Method { equations, signature }: &Method<'_>| {
        equations.repeats.iter().copied().chain(signature.and_then(label_of)).collect::<Vec<_>>()
    };
    for declaration in &tree.declarations {
        match declaration.form {
            DeclarationForm::Fixity(name, _) => {
                add(name.span, &|name| own_term(name).or_else(|| own(Namespace::Type, name)));
            }
            DeclarationForm::PatternSynonym(synonym) => {
                synonym.signature.and_then(label_of).into_iter().for_each(|label| add(label, &own_term));
            }
            DeclarationForm::Class(class) => {
                for method in class.defaults {
                    places(method)
                        .into_iter()
                        .chain([method.equations.name.span])
                        .for_each(|it| add(it, &own_term));
                }
            }
            DeclarationForm::Instance(instance) => {
                let InstanceBody::Members(_, methods) = instance.body else { continue };
                for method in methods {
                    let first = |_| {
                        let mut facts =
                            module.facts.iter().filter(|it| it.span == method.equations.name.span);
                        facts.find_map(|fact| Occurrence::of(module, fact)).map(|it| it.entity)
                    };
                    places(method).into_iter().for_each(|place| add(place, &first));
                }
            }
            _ => {}
        }
    }
    tokens.comments.iter().flat_map(|&it| in_pragma(module, it)).for_each(|word| add(word, &own_term));
    found
}

/// The words of a pragma such as `INLINE`, up to its type or its message.
fn in_pragma(module: &Module, comment: Span) -> Vec<Span> {
    let inside = module.slice(comment).strip_prefix("{-#").unwrap_or_default();
    let inside = inside.split("::").flat_map(|it| it.split('"')).next().unwrap_or_default();
    let mut start = comment.start as usize + "{-#".len();
    let mut words = Vec::new();
    for piece in inside.split_inclusive(|it| !is_word(it)) {
        let word = piece.trim_end_matches(|it| !is_word(it));
        words.extend((!word.is_empty()).then(|| Span::new(start, start + word.len())));
        start += piece.len();
    }
    let is_known = words.first().is_some_and(|&keyword| PRAGMAS.contains(&module.slice(keyword)));
    if is_known { words.split_off(1) } else { Vec::new() }
}
