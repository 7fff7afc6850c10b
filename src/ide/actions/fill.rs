//! Filling a hole: with a name that fits, with the form that its type asks for, or with its own inside.

use rustc_hash::FxHashSet;

use super::Menu;
use crate::core::{
    Constructors, Definition, HoleForm, HoleId, HoleSort, Node, Origin, Plain, Quantifier, Reduce, Store,
    Tuple, Ty,
};
use crate::elab::{KindAdvice, Subject};
use crate::ide::reading::excerpt;
use crate::ide::tokens::Tokens;
use crate::ide::{Edit, kind_holes, notices};
use crate::source::Span;

/// How many fits are offered, and how many are tried to find them.
const OFFERED: usize = 5;
const TRIED: usize = 10;

/// How much of its surroundings a filling would take for its own, without brackets.
#[derive(Clone, Copy, PartialEq)]
enum Reach {
    Nothing,
    Arguments,
    Everything,
}

fn has_unknown(store: &Store, ty: Ty) -> bool {
    let (mut pending, mut seen) = (vec![ty], FxHashSet::default());
    while let Some(part) = pending.pop().filter(|&part| part != Ty::UNKNOWN) {
        pending.extend(store.children(part).into_iter().filter(|&it| store.has_holes(it) && seen.insert(it)));
    }
    ty == Ty::UNKNOWN || seen.contains(&Ty::UNKNOWN)
}

impl Menu<'_> {
    pub(super) fn fill_hole(&mut self) {
        let module = self.module;
        let Some((hole, span)) = module.hole_at(self.range.start) else { return };
        let Some(hole) = hole else { return self.fill_kind(span) };
        if module.store().holes[hole].form != HoleForm::Empty {
            return self.unwrap(hole, span);
        }
        let is_pattern = module.node(span).is_some_and(|fact| fact.subject == Subject::Pattern);
        let is_haskell = module.style().haskell;
        // Anything fits what we cannot see, and GHC can see it.
        if is_haskell && has_unknown(module.store(), module.store().holes[hole].classifier) {
            return;
        }
        let mut fits =
            module.advise(|advisor| advisor.fits(hole, if is_haskell { 4 * TRIED } else { TRIED }));
        // GHC calls `length _` ambiguous, even with its holes deferred.
        fits.retain(|fit| !(is_haskell && fit.is_open));
        fits.retain(|fit| !is_pattern || fit.name.starts_with(char::is_uppercase));
        let enough = self.actions.len() + OFFERED;
        for fit in fits.into_iter().take(TRIED) {
            if self.actions.len() < enough {
                let reach = if fit.holes == 0 { Reach::Nothing } else { Reach::Arguments };
                self.fill(hole, span, &fit.text, reach);
            }
        }
        if let Some((form, reach)) = self.introduction(hole, span).filter(|_| !is_pattern) {
            self.fill(hole, span, &form, reach);
        }
    }

    /// One name written twice is one hole, so each occurrence is filled.
    fn fill(&mut self, hole: HoleId, span: Span, text: &str, reach: Reach) {
        let (module, tokens) = (self.module, &self.tokens);
        // Each occurrence in a Haskell term is a hole of its own.
        let is_shared = !module.style().haskell || module.store().holes[hole].sort == HoleSort::Type;
        let is_named = is_shared
            && module.store().holes[hole]
                .name
                .is_some_and(|name| module.store().text(name) == module.slice(span));
        let whole = module.viewed.as_ref().filter(|_| is_named).map(|whole| Tokens::of(whole));
        let tokens = whole.as_ref().unwrap_or(tokens);
        let others = tokens
            .all
            .iter()
            .filter(|token| is_named && token.text == module.slice(span) && token.span != span);
        let edit = |span: Span| match reach {
            Reach::Arguments if tokens.is_argument(span) => Edit::new(span.range(), format!("({text})")),
            Reach::Everything if !tokens.stands_alone(span) => Edit::new(span.range(), format!("({text})")),
            _ => Edit::new(span.range(), text),
        };
        let edits = others.map(|token| token.span).chain([span]).map(edit).collect();
        let mends = notices::of_hole(module, Some(hole), module.store().holes[hole].span);
        self.offer(format!("Fill the hole with `{}`", excerpt(text)), edits, Some(mends));
    }

    /// The function, tuple, record or struct that a term hole's type asks for.
    fn introduction(&self, hole: HoleId, span: Span) -> Option<(String, Reach)> {
        let info = Some(self.module.store().holes[hole]).filter(|info| info.sort == HoleSort::Term)?;
        let mut store = self.module.store().clone();
        let mut reducer = Plain::new(&mut store);
        let (mut ty, mut fresh, mut parameters) = (info.classifier, self.fresh_names("x", span), Vec::new());
        while let Node::Bind(Quantifier::Forall, _, body) | Node::Constrained(_, body) =
            self.module.store().node(ty)
            && self.module.style().haskell
        {
            ty = body;
        }
        while let Node::Arrow(_, result) = reducer.view(ty)
            && parameters.len() < TRIED
        {
            parameters.extend(fresh.next());
            ty = result;
        }
        let (lambda, blank) = if self.module.style().haskell { ("\\", "_") } else { ("fun ", "?") };
        if !parameters.is_empty() {
            return Some((format!("{lambda}{} -> {blank}", parameters.join(" ")), Reach::Everything));
        }
        let (head, fields) = (reducer.applied(ty), reducer.fields_of(ty));
        let record = fields.map(|(labels, ..)| {
            let fields: Vec<_> =
                store.label_names(labels).iter().map(|&it| format!("{} = ?", store.text(it))).collect();
            format!("{{{}}}", fields.join(", "))
        });
        let Some((head, _)) = head else { return Some((record?, Reach::Nothing)) };
        match (store.globals[head].origin, &store.globals[head].definition) {
            (Origin::Tuple(Tuple::Type, width), _) => {
                Some((format!("({})", vec![blank; width as usize].join(", ")), Reach::Nothing))
            }
            (_, Definition::Struct { .. }) => {
                Some((format!("{} {}", store.text(store.globals[head].name), record?), Reach::Arguments))
            }
            _ => None,
        }
    }

    fn unwrap(&mut self, hole: HoleId, span: Span) {
        let text = self.module.slice(span);
        let inside = text.split_once("(|").or(text.split_once('⦇')).map_or("", |(_, inside)| inside);
        let inside = inside.strip_suffix("|)").or(inside.strip_suffix('⦈')).unwrap_or_default().trim();
        if !inside.is_empty() {
            let is_atom = !inside.contains(char::is_whitespace);
            self.fill(hole, span, inside, if is_atom { Reach::Nothing } else { Reach::Everything });
        }
    }

    /// Writes the kind that the uses suggest in place of the whole kind that the hole is in.
    fn fill_kind(&mut self, span: Span) {
        let module = self.module;
        if let Some((binder, target)) = kind_holes::owner(module, span)
            && let Some(written) = kind_holes::written_kind(module, binder)
            && let Some(KindAdvice::Suggested(kind)) = kind_holes::suggestion(module, target.into())
        {
            let title = format!("Write the kind `{}`, which the uses suggest", excerpt(&kind));
            self.offer(
                title,
                vec![Edit::new(written.range(), kind)],
                Some(notices::of_hole(module, None, span)),
            );
        }
    }
}
