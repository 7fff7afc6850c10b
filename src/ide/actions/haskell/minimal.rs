//! The methods that an instance must define although they have defaults, as the class's `MINIMAL` pragma says.

use std::sync::Arc;

use crate::core::Global;
use crate::driver::{Module, Workspace};
use crate::ide::names;
use crate::ide::tokens::{Token, Tokens};
use crate::source::deep;
use crate::syntax::TokenClass;

/// The table of libraries has no pragmas. Of several ways to define an instance, the usual one stands first.
const TABLED: [(&str, &str); 39] = [
    ("Applicative", "pure, ((<*>) | liftA2)"),
    ("Apply", "(<.>) | liftF2"),
    ("Arrow", "arr, (first | (***))"),
    ("ArrowChoice", "left | (+++)"),
    ("Bifoldable", "bifoldMap | bifoldr"),
    ("Bifunctor", "bimap | first, second"),
    ("Bind", "(>>-) | join"),
    ("Bits", "(shift | shiftL, shiftR), (rotate | rotateL, rotateR)"),
    ("Choice", "left' | right'"),
    ("Comonad", "duplicate | extend"),
    ("Distributive", "distribute | collect"),
    ("Eq", "(==) | (/=)"),
    ("Extend", "duplicated | extended"),
    ("Filterable", "mapMaybe | catMaybes"),
    ("Foldable", "foldMap | foldr"),
    ("Fractional", "recip | (/)"),
    ("Ix", "index | unsafeIndex"),
    ("Monad", "(>>=)"),
    ("MonadReader", "(ask | reader), local"),
    ("MonadState", "state | get, put"),
    ("MonadWriter", "(tell | writer), listen, pass"),
    ("MonadZip", "mzipWith | mzip"),
    ("Monoid", "mempty"),
    ("Num", "negate | (-)"),
    ("Ord", "compare | (<=)"),
    ("Profunctor", "dimap | lmap, rmap"),
    ("RandomGen", "split, (genWord64 | genWord32 | next, genRange)"),
    ("Read", "readsPrec | readPrec"),
    ("Read1", "liftReadsPrec | liftReadPrec"),
    ("Read2", "liftReadsPrec2 | liftReadPrec2"),
    ("Semialign", "alignWith | align"),
    ("Semigroup", "(<>)"),
    ("Show", "show | showsPrec"),
    ("Storable", "(peek | peekElemOff | peekByteOff), (poke | pokeElemOff | pokeByteOff)"),
    ("Strong", "first' | second'"),
    ("Traversable", "traverse | sequenceA"),
    ("Traversable1", "traverse1 | sequence1"),
    ("Traversing", "wander | traverse'"),
    ("Zip", "zipWith | zip"),
];

/// The fewest methods that an instance needs beside those that are `given`.
pub(super) fn lacking(
    workspace: &Workspace,
    module: &Arc<Module>,
    class: Global,
    given: &[&str],
) -> Vec<String> {
    let (store, entity) = (module.store(), names::entity_of(module, class));
    let formula = match names::binding(workspace, module, entity) {
        Some((home, name)) => pragma(home, name.end),
        None => TABLED.iter().find(|(name, _)| *name == entity.name()).map(|(_, formula)| *formula),
    };
    let tokens = Tokens::new(formula.unwrap_or_default(), module.language, false);
    let methods =
        store.globals[class].definition.members().iter().map(|&it| store.text(store.globals[it].name));
    let wanted = Formula { rest: &tokens.all, given }.any();
    methods.filter(|method| wanted.contains(method)).map(str::to_owned).collect()
}

/// What the pragma says in the class whose name ends at `offset`.
fn pragma(module: &Module, offset: u32) -> Option<&str> {
    let (text, tokens) = (module.text(), Tokens::of(module));
    let column = |offset: u32| offset as usize - text.line(text.line_of(offset)).start;
    let keyword = tokens.all.iter().rfind(|token| token.text == "class" && token.span.end <= offset)?;
    let mut later = tokens.line_starts.iter().copied().filter(|&start| start > offset);
    let is_code = |start: u32| !text.as_str()[start as usize..].starts_with('#');
    let end = later
        .find(|&start| column(start) <= column(keyword.span.start) && is_code(start))
        .unwrap_or(u32::MAX);
    tokens.comments.iter().filter(|it| offset <= it.start && it.start < end).find_map(|&comment| {
        let (keyword, formula) =
            module.slice(comment).strip_prefix("{-#")?.trim_start().split_at_checked(7)?;
        formula.strip_suffix("#-}").filter(|_| keyword.eq_ignore_ascii_case("MINIMAL"))
    })
}

/// Each part is read as the methods that it still needs.
struct Formula<'f, 't> {
    rest: &'f [Token<'t>],
    given: &'f [&'f str],
}

impl<'t> Formula<'_, 't> {
    fn eat(&mut self, mark: &str) -> bool {
        self.rest.first().is_some_and(|token| token.text == mark) && self.rest.split_off_first().is_some()
    }

    fn any(&mut self) -> Vec<&'t str> {
        let mut best = self.all();
        while self.eat("|") {
            best = std::cmp::min_by_key(best, self.all(), Vec::len);
        }
        best
    }

    fn all(&mut self) -> Vec<&'t str> {
        let mut needed = self.atom();
        while self.eat(",") {
            needed.extend(self.atom());
        }
        needed
    }

    fn atom(&mut self) -> Vec<&'t str> {
        match self.rest.split_off_first() {
            Some(token) if token.class == TokenClass::Punctuation => (deep(|| self.any()), self.eat(")")).0,
            Some(token) if !self.given.contains(&token.text) => vec![token.text],
            _ => Vec::new(),
        }
    }
}
