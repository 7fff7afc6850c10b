//! The actions that write Haskell. Each new line is lined up with its neighbours, as layout asks.

mod arms;
mod header;
mod members;
mod minimal;

use super::Menu;
use super::signature::TITLE;
use crate::diagnostic::Code;
use crate::ide::hints::missing_signature;
use crate::ide::tokens::Tokens;
use crate::ide::{Edit, Notice};
use crate::syntax::ast::{Declaration, DeclarationForm, Syntax};

impl Menu<'_> {
    pub(super) fn add_for_haskell(&mut self) {
        self.extend_header();
        self.fill_hole();
        self.complete_matches();
        self.complete_instance();
        self.complete_record();
        self.split_clause();
        self.sign_equations();
    }

    fn sign_equations(&mut self) -> Option<()> {
        let offset = self.range.start;
        let (start, equations) = self.nodes.iter().rev().find_map(|node| match *node {
            Syntax::Declaration(&Declaration { span, form: DeclarationForm::Equations(equations) }) => {
                let mut signs = self.tokens.from(span.start).iter();
                let end = signs.find(|token| matches!(token.text, "=" | "|"))?.span.start;
                (span.start..=end).contains(&offset).then_some((span.start, equations))
            }
            _ => None,
        })?;
        let signature = missing_signature(self.module, equations)?;
        let (_, ty) = signature.split_once(" :: ")?;
        let is_open = |text: &str| text.starts_with(['_', '?']) || ["...", "KHole"].contains(&text);
        if Tokens::new(ty, self.module.language, false).all.iter().any(|token| is_open(token.text)) {
            return None;
        }
        self.insert(TITLE, start, signature + &self.separator(start), None);
        Some(())
    }

    /// What parts the item that starts at `offset` from another of its block.
    fn separator(&self, offset: u32) -> String {
        let is_explicit = self.tokens.before(offset).is_some_and(|token| matches!(token.text, "{" | ";"));
        if is_explicit { "; ".to_owned() } else { self.line_up_with(offset) }
    }

    /// A line break, and blanks up to the column of `offset`. The track of literate Haskell stays.
    fn line_up_with(&self, offset: u32) -> String {
        let text = self.module.text();
        let before = &text.as_str()[text.line(text.line_of(offset)).start..offset as usize];
        let blank = |(column, it)| if it == '\t' || (column, it) == (0, '>') { it } else { ' ' };
        let line_break = self.new_line(offset);
        line_break.trim_end_matches(|it| it != '\n').chars().chain(before.char_indices().map(blank)).collect()
    }

    /// The end of the last token up to `offset`, or of its line if only comments follow it there.
    fn after_comments(&self, offset: u32) -> u32 {
        let (text, end) = (self.module.text(), self.tokens.before(offset).map_or(offset, |it| it.span.end));
        let line_end = text.line(text.line_of(end)).end as u32;
        let is_last = self.tokens.from(end).first().is_none_or(|next| next.span.start > line_end);
        let is_in_comment =
            self.tokens.comments.iter().any(|it| it.start < line_end && line_end + 1 < it.end);
        if is_last && !is_in_comment { line_end } else { end }
    }

    fn insert(&mut self, title: &str, offset: u32, text: String, mends: Option<Notice>) {
        self.offer_qualified(title, Edit::new(offset as usize..offset as usize, text), mends);
    }

    /// Offers `edit`, with a qualifier on each of its names that is in scope only under one.
    fn offer_qualified(&mut self, title: &str, mut edit: Edit, mends: Option<Notice>) {
        if self.offer(title.into(), vec![edit.clone()], mends.clone()) {
            return;
        }
        let (trial, start) = (self.trial(std::slice::from_ref(&edit)), edit.range.start);
        let mut qualified = Vec::new();
        for unbound in trial.diagnostics.iter().filter(|it| it.code == Code::UnboundName) {
            let (range, name) = (unbound.span.range(), trial.slice(unbound.span));
            if let Some(meant) = &unbound.replacement
                && meant.strip_suffix(name).is_some_and(|it| it.ends_with('.'))
                && start <= range.start
                && range.end <= start + edit.text.len()
            {
                qualified.push(Edit::new(range.start - start..range.end - start, meant));
            }
        }
        qualified.sort_by_key(|edit| edit.range.start);
        qualified.dedup_by_key(|edit| edit.range.start);
        if !qualified.is_empty() {
            edit.text = Edit::apply_all(&qualified, &edit.text);
            self.offer(title.into(), vec![edit], mends);
        }
    }
}
