//! Dependency groups: the strongly connected components of what mentions what.

use petgraph::algo::TarjanScc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::core::Namespace;
use crate::elab::Elaborator;
use crate::elab::imported::Resolution;
use crate::elab::types::{Mentions, Position};
use crate::syntax::ast::{self, ConstructorForm, DeclarationForm};

pub(in crate::elab) type Group = smallvec::SmallVec<[usize; 2]>;

/// The components, each after those that it depends on and otherwise in source order.
pub(in crate::elab) fn components(nodes: usize, edges: &[(usize, usize)]) -> Vec<Group> {
    /// Room for one level of the search, which recurses.
    const FRAME: usize = 1024;
    let mut graph = DiGraph::<(), ()>::with_capacity(nodes, edges.len());
    for _ in 0..nodes {
        graph.add_node(());
    }
    // A node's edges are followed last first.
    graph.extend_with_edges(edges.iter().rev().map(|&(from, to)| (from as u32, to as u32)));
    let (mut groups, stack) = (Vec::new(), (nodes + 64) * FRAME);
    stacker::maybe_grow(stack, stack, || {
        TarjanScc::new().run(&graph, |component: &[NodeIndex]| {
            let mut group: Group = component.iter().map(|node| node.index()).collect();
            group.sort_unstable();
            groups.push(group);
        });
    });
    groups
}

/// A type declaration is two nodes. Others can use it once its header is known, if that is written in
/// full, and can promote its constructors once its body is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    Header,
    Body,
}

impl Part {
    fn of(self, declaration: usize) -> usize {
        2 * declaration + self as usize
    }

    pub fn at(node: usize) -> (usize, Part) {
        (node / 2, if node.is_multiple_of(2) { Part::Header } else { Part::Body })
    }
}

impl<'a> Elaborator<'a> {
    pub(super) fn type_groups(&mut self) -> Vec<Group> {
        let (count, mut edges, mut mentions) = (self.declared.types.len(), Vec::new(), Mentions::default());
        for index in 0..count {
            edges.push((Part::Body.of(index), Part::Header.of(index)));
            let declaration = &self.declared.types[index];
            edges.extend(declaration.class.map(|class| (Part::Body.of(class), Part::Header.of(index))));
            // Without polymorphism a header is no reason to split a group: a use may decide a kind.
            let stands_alone =
                self.has_full_header(index) && (self.options.poly_kinds || declaration.signature.is_some());
            if !stands_alone || matches!(declaration.form, DeclarationForm::Alias(_)) {
                edges.push((Part::Header.of(index), Part::Body.of(index)));
            }
            for part in [Part::Header, Part::Body] {
                self.dependencies(index, part, &mut mentions, |other, needed| {
                    edges.push((part.of(index), needed.of(other)))
                });
            }
        }
        components(2 * count, &edges)
    }

    /// Calls `depend` on the part of each declaration that this part mentions.
    pub(super) fn dependencies(
        &mut self,
        index: usize,
        part: Part,
        mentions: &mut Mentions,
        mut depend: impl FnMut(usize, Part),
    ) {
        let super::TypeDeclaration { form, header, signature, class, .. } = self.declared.types[index];
        class.into_iter().for_each(|class| depend(class, Part::Header));
        mentions.found.clear();
        mentions.has_kinds = false;
        if part == Part::Header {
            signature.inspect(|signature| mentions.kind(signature));
        }
        // A family's parameters do not scope over its equations.
        let is_family = matches!(form, DeclarationForm::Family(_));
        mentions.under(header.parameters, |mentions| {
            header.result.into_iter().for_each(|kind| mentions.kind(kind));
            if part == Part::Body && !is_family {
                mention_body(form, mentions);
            }
        });
        if part == Part::Body && is_family {
            mention_body(form, mentions);
        }
        self.declared.types[index].writes_kinds |= mentions.has_kinds;
        for mention in &mentions.found {
            let is_kind = mention.position == Position::Kind && self.built_in_kind(mention.path).is_some();
            // Only the module's own names matter here, so no import is loaded to look for the others.
            let is_own = [Namespace::Type, Namespace::Term]
                .iter()
                .any(|&namespace| self.scopes.own(namespace, mention.path.name).is_some());
            // A kind names no constructor, so the `S` of `S(t)` is not the successor.
            let wants_type = mention.position == Position::Kind && !self.options.unknown_past_calculus;
            if is_own
                && !is_kind
                && let Resolution::Found(global) = self.resolve_type_name(ast::Path {
                    ticked: mention.path.ticked && !wants_type,
                    ..mention.path
                })
                && let Some(other) = self.declared.owner(global)
            {
                match self.declared.types[other].global == global {
                    true => depend(other, Part::Header),
                    false if wants_type => {}
                    false => depend(other, Part::Body),
                }
            }
        }
    }
}

fn mention_body(form: DeclarationForm<'_>, mentions: &mut Mentions) {
    match form {
        DeclarationForm::Alias(alias) => mentions.ty(&alias.body),
        DeclarationForm::Data(data) => {
            for constructor in data.constructors {
                match constructor.form {
                    ConstructorForm::Plain { existentials, context, fields } => {
                        mentions.under(existentials, |mentions| {
                            context.into_iter().chain(fields).for_each(|ty| mentions.ty(ty))
                        });
                    }
                    ConstructorForm::Signature(ty) => mentions.ty(ty),
                }
            }
        }
        DeclarationForm::Struct(written) => written.fields.iter().for_each(|field| mentions.ty(&field.ty)),
        DeclarationForm::Class(class) => {
            class
                .context
                .into_iter()
                .chain(class.methods.iter().map(|method| &method.ty))
                .chain(class.defaults.iter().filter_map(|default| default.signature))
                .for_each(|ty| mentions.ty(ty));
        }
        DeclarationForm::Family(family) => {
            for equation in family.equations.into_iter().flatten() {
                mentions.under(equation.binders.unwrap_or_default(), |mentions| {
                    mentions.ty(&equation.left);
                    mentions.ty(&equation.right);
                });
            }
        }
        _ => {}
    }
}
