//! A module's header, with its exports, and its imports.

use std::cell::Cell;

use super::declarations::Place;
use super::layout::Block;
use super::parser::{Parser, Part};
use super::terms::Group;
use super::token::{Tag, Token};
use super::{Extension, Parsed, Route, Unseen};
use crate::core::Namespace;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Name, Span};
use crate::syntax::ast::{Export, Ident, Import, Item, Liberties, Module};

impl<'a> Parser<'a, '_> {
    pub fn module(mut self) -> Parsed<'a> {
        let mut module = Module { options: self.extensions.options(), ..Module::default() };
        let name = if self.eat(Tag::Module) { self.module_header(&mut module) } else { None };
        if self.terms {
            module.options.terms =
                self.extensions.term_rules(name.is_none_or(|name| self.names.text(name) == "Main"));
            if self.may_have_extensions || self.unseen == Some(Unseen::Preprocessor) {
                module.options.terms.withheld = Liberties::default();
            }
        }
        let (mut routes, mut group) = (Vec::new(), Group::default());
        self.block(Block::Module, |parser| {
            if !parser.underscored.is_empty() {
                parser.underscored = Default::default();
            }
            parser.part = if parser.tag() == Tag::Import { Part::Import } else { Part::Head };
            if parser.eat(Tag::Import) {
                if parser.terms && !group.is_empty() {
                    let message = "an import must stand before all declarations";
                    parser.object(Diagnostic::new(Code::Syntax, parser.since(parser.at - 1), message));
                }
                let import = parser.import();
                module.imports.extend(import.map(|(import, _)| import));
                routes.extend(import.map(|(_, route)| route));
            } else {
                parser.declaration(Place::Top, &mut group);
            }
        });
        self.finish();
        self.broken = false;
        module.declarations = self.close_group(&mut group).into_vec();
        self.sign_synonyms(&mut group, &mut module.declarations);
        module.cut_offs = std::mem::take(&mut self.cut_offs);
        module.cut_offs.sort_unstable();
        let prelude = Ident { name: self.names.intern("Prelude"), span: Span::default() };
        let is_explicit = module.imports.iter().any(|import| import.module.name == prelude.name);
        if self.extensions.has(Extension::ImplicitPrelude) && !is_explicit {
            module.imports.push(Import {
                module: prelude,
                qualified: false,
                alias: None,
                hiding: false,
                items: None,
            });
            routes.push(Route::Plain);
        }
        Parsed { module, name, routes, extensions: self.extensions, unseen: self.unseen }
    }

    fn module_header(&mut self, module: &mut Module<'a>) -> Option<Name> {
        // However broken, the header ends before the first line that starts an import or a declaration.
        let ends_header = |token: &Token| {
            use Tag::*;
            token.tag == Where
                || token.starts_line && matches!(token.tag, Import | Class | Instance | Newtype)
        };
        let end = self.layout.end;
        self.layout.end = self.tokens.iter().position(ends_header).unwrap_or(end);
        let name = self.module_name().map(|ident| ident.name);
        if self.tag() == Tag::OpenParen {
            let exports = self.entities(Self::export);
            module.exports = (!self.broken).then_some(exports);
        }
        self.layout.end = end;
        if !self.expect(Tag::Where, "`where`") {
            while self.tag() != Tag::End && self.tokens[self.at].column != 1 && !self.eat(Tag::Where) {
                self.at += 1;
            }
        }
        self.broken = false;
        name
    }

    fn module_name(&mut self) -> Option<Ident> {
        if self.tag() != Tag::Constructor {
            self.missing("the name of a module");
            return None;
        }
        let Token { qualifier, mut name, span, .. } = self.take();
        if let Some(qualifier) = qualifier {
            let whole = format!("{}.{}", self.names.text(qualifier), self.names.text(name));
            name = self.names.intern(&whole);
        }
        Some(Ident { name, span })
    }

    fn import(&mut self) -> Option<(Import<'a>, Route)> {
        let boot = self.eat(Tag::Pragma);
        self.eat_word("safe");
        self.eat_level();
        let mut qualified = self.eat_word("qualified");
        let package = (self.tag() == Tag::String).then(|| self.take_unquoted());
        if package.is_some() {
            self.require(Extension::PackageImports, self.since(self.at - 1), "a package in an import");
        }
        let module = self.module_name()?;
        self.eat_level();
        if self.eat_word("qualified") {
            qualified = true;
            self.require(
                Extension::ImportQualifiedPost,
                self.since(self.at - 1),
                "`qualified` after the name",
            );
        }
        let alias = if self.eat_word("as") { self.module_name().map(|ident| ident.name) } else { None };
        let hiding = self.eat_word("hiding");
        let items = (hiding || self.tag() == Tag::OpenParen).then(|| self.entities(Self::entity));
        // A broken list may have meant anything, so it restricts nothing.
        let items = items.filter(|_| !self.broken);
        let route = match package.filter(|&package| self.names.text(package) != "this") {
            _ if boot => Route::Boot,
            None => Route::Plain,
            Some(package) => Route::Package(package),
        };
        Some((Import { module, qualified, alias, hiding, items }, route))
    }

    fn eat_level(&mut self) {
        if matches!(self.word(), "splice" | "quote") {
            self.at += 1;
        }
    }

    /// A list in parentheses, where commas may be doubled or trail.
    fn entities<T: Copy>(&mut self, read: impl Fn(&mut Self) -> Option<T>) -> &'a [T] {
        let mut entities = Vec::new();
        self.expect(Tag::OpenParen, "`(`");
        while !self.broken && !self.eat(Tag::CloseParen) {
            if !self.eat(Tag::Comma) {
                entities.extend(read(self));
                if !matches!(self.tag(), Tag::Comma | Tag::CloseParen) {
                    self.missing("`,` or `)`");
                }
            }
        }
        self.slice(&entities)
    }

    fn export(&mut self) -> Option<Export<'a>> {
        if self.eat(Tag::Module) {
            self.module_name().map(Export::Module)
        } else {
            self.entity().map(Export::Item)
        }
    }

    fn entity(&mut self) -> Option<Item<'a>> {
        // `default C` exports the defaults of a class, and no name.
        if self.eat(Tag::Default) {
            self.entity_name();
            return None;
        }
        let mut item = self.entity_name()?;
        if self.tag() == Tag::OpenParen {
            let all_members = Cell::new(false);
            item.members = self.entities(|parser| match parser.eat(Tag::DotDot) {
                true => (all_members.set(true), None).1,
                false => parser.entity_name().map(|member| member.name),
            });
            item.all_members = all_members.get();
            item.namespace = item.namespace.filter(|&namespace| namespace == Namespace::Type);
        }
        Some(item)
    }

    fn entity_name(&mut self) -> Option<Item<'a>> {
        let is_pattern =
            self.word() == "pattern" && matches!(self.ahead(1), Tag::Constructor | Tag::OpenParen);
        let marked = match self.tag() {
            Tag::Type => Some(Namespace::Type),
            tag => (is_pattern || tag == Tag::Data).then_some(Namespace::Term),
        };
        if marked.is_some() {
            self.at += 1;
        }
        let parenthesized = self.eat(Tag::OpenParen);
        let token = match (self.tag(), parenthesized) {
            (Tag::Operator | Tag::Colon | Tag::Arrow | Tag::FatArrow | Tag::Forall, true)
            | (Tag::Variable | Tag::Constructor | Tag::Forall, false) => self.take(),
            // With unboxed tuples, `(#)` lexes as their opening.
            (Tag::OpenUnboxed, false) => {
                self.skip_tree();
                return None;
            }
            _ => {
                self.missing("a name");
                return None;
            }
        };
        if parenthesized {
            self.expect(Tag::CloseParen, "`)`");
        }
        let text = self.names.text(token.name);
        // The type `~` is in scope whatever is imported.
        if text == "~" && marked == Some(Namespace::Type) {
            return None;
        }
        let is_capital = token.tag == Tag::Constructor || text.starts_with(':');
        Some(Item {
            namespace: marked.or((!is_capital).then_some(Namespace::Term)),
            qualifier: token.qualifier,
            name: Ident { name: token.name, span: token.span },
            all_members: false,
            members: &[],
        })
    }
}
