//! Writing down what was inferred: a definition's type, a declaration's kinds, or one variable's.

use super::Menu;
use crate::core::{Node, Ty};
use crate::elab::{Fact, Subject, Target};
use crate::ide::hints::result_of;
use crate::ide::reading::excerpt;
use crate::ide::tree;
use crate::ide::{Edit, names};
use crate::source::Span;
use crate::syntax::ast::{DeclarationForm, Def, Header, PatternForm, Syntax};

pub(super) const TITLE: &str = "Write the inferred signature";

impl Menu<'_> {
    pub(super) fn write_signatures(&mut self) {
        let (module, offset) = (self.module, self.range.start);
        for node in self.nodes.clone() {
            let Syntax::Declaration(declaration) = node else { continue };
            let header = match declaration.form {
                DeclarationForm::Def(def) => {
                    if (declaration.span.start..def.body.span.start).contains(&offset) {
                        self.sign_definition(def);
                    }
                    continue;
                }
                DeclarationForm::Alias(alias) => &alias.header,
                DeclarationForm::Data(data) => &data.header,
                DeclarationForm::Struct(declared) => &declared.header,
                DeclarationForm::Class(class) => &class.header,
                DeclarationForm::Family(family) => &family.header,
                _ => continue,
            };
            if (declaration.span.start..=end_of(header)).contains(&offset) {
                self.sign_type(header, matches!(declaration.form, DeclarationForm::Alias(_)));
            }
        }
        if let Some(fact) = module.facts.iter().find(|fact| fact.span.touches(offset) && self.is_bare(fact)) {
            let title = format!("Write `{}`", excerpt(&self.annotated(fact.span, fact.found)));
            let follows_let = self.tokens.before(fact.span.start).is_some_and(|token| token.text == "let");
            let edit = match follows_let {
                true => Edit::new(fact.span.range(), self.annotated(fact.span, fact.found)),
                false => self.annotate(fact.span, fact.found),
            };
            self.offer(title, vec![edit], None);
        }
    }

    /// Whether it binds a variable with no annotation, and one could be written.
    fn is_bare(&self, fact: &Fact) -> bool {
        matches!(
            fact.subject,
            Subject::Binder { target: Target::Var(_) | Target::Local(_), annotated: false }
        ) && self.is_writable(fact.found)
            && !(self.module.style().haskell && matches!(fact.target(), Some(Target::Local(_))))
            && names::bare(self.module, fact.span).is_some()
    }

    fn is_writable(&self, ty: Ty) -> bool {
        ![Ty::SORT, Ty::KHOLE, Ty::UNKNOWN].contains(&ty)
            && !matches!(self.module.store().node(ty), Node::Single(..))
    }

    fn written(&self, ty: Ty) -> String {
        self.module.printer().ty(ty)
    }

    fn annotated(&self, span: Span, ty: Ty) -> String {
        format!("{} {} {}", self.module.slice(span), self.module.style().colon(), self.written(ty))
    }

    fn annotate(&self, span: Span, ty: Ty) -> Edit {
        Edit::new(span.range(), format!("({})", self.annotated(span, ty)))
    }

    fn binder(&self, span: Span) -> Option<&Fact> {
        self.module
            .facts
            .iter()
            .find(|fact| fact.span == span && matches!(fact.subject, Subject::Binder { .. }))
    }

    fn declared(&self, name: Span) -> Option<Ty> {
        Some(self.module.classifier(self.binder(name)?.target()?))
    }

    /// `: result` before the `=` that ends a header.
    fn result(&self, header_end: u32, result: Ty) -> Option<Edit> {
        let end = self.tokens.before(self.tokens.next_spelled(header_end, "=")?.start)?.span.end as usize;
        Some(Edit::new(end..end, format!(" {} {}", self.module.style().colon(), self.written(result))))
    }

    fn sign_type(&mut self, header: &Header<'_>, is_alias: bool) {
        let singles =
            header.parameters.iter().filter_map(|it| if let [only] = it.binders { Some(only) } else { None });
        let bare =
            singles.filter_map(|binder| self.binder(binder.name.span)).filter(|fact| self.is_bare(fact));
        let mut edits: Vec<_> = bare.map(|fact| self.annotate(fact.span, fact.found)).collect();
        if is_alias && header.result.is_none() && !self.module.style().haskell {
            let result = self
                .declared(header.name.span)
                .and_then(|it| result_of(self.module, it, header.parameters.len()));
            edits.extend(
                result.filter(|&it| self.is_writable(it)).and_then(|it| self.result(end_of(header), it)),
            );
        }
        if !edits.is_empty() {
            self.offer(TITLE.into(), edits, None);
        }
    }

    fn sign_definition(&mut self, def: &Def<'_>) -> Option<()> {
        let (module, ty) = (self.module, self.declared(def.name.span)?);
        let parameters: Vec<_> = tree::term_parameters(def.parameters).collect();
        let mut bare = parameters.clone();
        bare.retain(|pattern| !matches!(pattern.form, PatternForm::Ascribe(..) | PatternForm::Vector(_)));
        if def.result.is_some() && bare.is_empty() || !self.is_writable(ty) {
            return None;
        }
        // The `=` is the last before the body, which brackets alone may stand in front of.
        let equals =
            self.tokens.all.iter().rfind(|token| token.span.end <= def.body.span.start && token.text != "(");
        let equals = equals.filter(|token| token.text == "=")?.span;
        let is_generalized = matches!(module.store().node(ty), Node::Bind(..) | Node::Constrained(..));
        if !is_generalized || def.parameters.is_empty() || parameters.len() < def.parameters.len() {
            let of = |span| module.node(span).map(|fact| self.annotate(span, fact.found));
            let mut edits: Vec<_> = bare.iter().filter_map(|pattern| of(pattern.span)).collect();
            if def.result.is_none() {
                edits.extend(self.result(equals.start, result_of(module, ty, parameters.len())?));
            }
            if self.offer(TITLE.into(), edits, None) || def.parameters.is_empty() {
                return Some(());
            }
        }
        // Type variables are bound by hand, so the parameters move into a `fun` under the whole type.
        let before_result = def.result.map_or(equals.start, |result| result.span.start);
        let last =
            self.tokens.all.iter().rfind(|token| token.span.end <= before_result && token.text != "(")?;
        let end = if def.result.is_some() { last.span.start } else { equals.start };
        let parameters = module.slice(Span { start: def.name.span.end, end }).trim();
        let text = format!(" : {} = fun {parameters} ->", self.written(ty));
        self.offer(
            TITLE.into(),
            vec![Edit::new(def.name.span.end as usize..equals.end as usize, text)],
            None,
        );
        Some(())
    }
}

fn end_of(header: &Header<'_>) -> u32 {
    header.parameters.last().map_or(header.name.span, |parameter| parameter.span).end
}
