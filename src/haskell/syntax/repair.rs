//! Slips of one token: a word that is doubled, a keyword that is left out, a sign from another language.
//!
//! What the parser makes of `Shape = Dot | Line` is of no use, and every mention of `Shape` would be an error too. So
//! a top-level item with a syntax error is tried with a few edits, as Burke and Fisher (1987) do. One that leaves it with
//! no error is reported, and the module is parsed again with it. Text that is only unfinished is left to its holes.

use bumpalo::Bump;

use super::Extensions;
use super::lexer::Pairing;
use super::parser::Parser;
use super::token::{Sign, Spacing, Tag, Tags, Token, tags};
use crate::diagnostic::{Code, Diagnostic, Reach};
use crate::source::{Name, Names, Span};

/// These bound the work on a text that is all errors.
const MOST_ITEMS: usize = 16;
const MOST_EDITS: usize = 48;
const LONGEST_ITEM: usize = 2000;
/// The tokens that are parsed again for one item, so that a long one gets fewer edits.
const MOST_TOKENS: usize = 4000;

/// What is written for a token, and that token.
const HABITS: [(&str, &str, Tag); 10] = [
    (":=", "=", Tag::Equals),
    (":", "::", Tag::DoubleColon),
    ("::", ":", Tag::Colon),
    ("=>", "->", Tag::Arrow),
    ("->", "=>", Tag::FatArrow),
    ("=", "==", Tag::Operator),
    ("with", "of", Tag::Of),
    ("match", "case", Tag::Case),
    ("fun", "\\", Tag::Backslash),
    ("type", "data", Tag::Data),
];

#[derive(Clone, Copy)]
enum Edit {
    Remove,
    Replace(&'static str, Tag),
    /// A keyword at the start of the line, in this column.
    Start(&'static str, Tag, u32),
    Insert(&'static str, Tag),
}

pub(super) struct Repairer<'r> {
    pub text: &'r str,
    pub extensions: Extensions,
    pub may_have_extensions: bool,
    pub names: &'r mut Names,
}

impl Repairer<'_> {
    /// The tokens as they were meant, and an error for each edit. `None` if no edit helps.
    pub fn repair(
        &mut self,
        tokens: &[Token],
        errors: &[Diagnostic],
    ) -> Option<(Vec<Token>, Vec<Diagnostic>)> {
        let starts_item = |token: &Token| token.starts_line && token.column == 1;
        let (mut mended, mut reported, mut copied, mut tried) = (Vec::new(), Vec::new(), 0, 0);
        for error in errors.iter().filter(|error| error.code == Code::Syntax).take(MOST_ITEMS) {
            let before = tokens.partition_point(|token| token.span.start <= error.span.start);
            let Some(at) = before.checked_sub(1).filter(|&at| at >= tried) else { continue };
            let start = tokens[..=at].iter().rposition(starts_item).unwrap_or(0);
            tried = tokens[at + 1..].iter().position(starts_item).map_or(tokens.len(), |next| at + 1 + next);
            let item = &tokens[start..tried];
            // `f : T 'a` reads as a splice, which only lacks its extension.
            let is_signature = item.get(1).is_some_and(|token| token.tag == Tag::Colon);
            if item.len() > LONGEST_ITEM || !is_signature && self.is_sound(item.to_vec(), true) {
                continue;
            }
            let previous = tokens[..start].iter().rfind(|token| starts_item(token)).map(|token| token.tag);
            let edits = self.edits(item, at - start, previous);
            let mut edits = edits.into_iter().take(MOST_EDITS.min(MOST_TOKENS / item.len()));
            if let Some((at, edit)) = edits.find(|&(at, edit)| {
                let edited = self.edited(item, at, edit);
                self.is_sound(edited, self.may_have_extensions)
            }) {
                mended.extend_from_slice(&tokens[copied..start]);
                mended.extend(self.edited(item, at, edit));
                reported.push(self.error(item, at, edit));
                copied = tried;
            }
        }
        (!reported.is_empty()).then(|| {
            mended.extend_from_slice(&tokens[copied..]);
            Pairing::redo(&mut mended);
            (mended, reported)
        })
    }

    /// No edit is tried for an extension that is off, and none may need one.
    fn is_sound(&mut self, mut item: Vec<Token>, may_have_extensions: bool) -> bool {
        Pairing::redo(&mut item);
        let (bump, mut errors) = (Bump::new(), Vec::new());
        let mut parser = Parser::new(self.text, &item, self.extensions, &bump, self.names, &mut errors);
        (parser.terms, parser.may_have_extensions) = (true, may_have_extensions);
        parser.module();
        errors.is_empty()
    }

    fn spelling(&self, token: &Token) -> &str {
        self.text.get(token.span.range()).unwrap_or_default()
    }

    /// The likeliest first. The error is at `fault`, and `previous` starts the item before.
    fn edits(&self, item: &[Token], fault: usize, previous: Option<Tag>) -> Vec<(usize, Edit)> {
        let first = item[..=fault].iter().rposition(|token| token.starts_line).unwrap_or(0);
        let end = item[fault + 1..]
            .iter()
            .position(|it| it.starts_line)
            .map_or(item.len(), |next| fault + 1 + next);
        let is_doubled = |&at: &usize| self.spelling(&item[at]) == self.spelling(&item[at - 1]);
        let is_name = |&at: &usize| matches!(item[at].tag, Tag::Variable | Tag::Constructor);
        // `((` and `))` are common, so a doubled bracket or name says less than a habit does.
        let (weak, strong): (Vec<_>, Vec<_>) = (first + 1..end)
            .filter(is_doubled)
            .partition(|at| is_name(at) || Tags::OPENERS.and(Tags::CLOSERS).has(item[*at].tag));
        let mut edits: Vec<_> = strong.into_iter().map(|at| (at, Edit::Remove)).collect();
        let lines = (0..=first).rev().filter(|&at| item[at].starts_line || at == 0);
        for at in lines.clone() {
            edits.extend(self.keywords(item, at, previous).into_iter().map(|edit| (at, edit)));
        }
        for (written, meant, tag) in HABITS {
            let places = match tag {
                Tag::Data if item.iter().any(|it| tags!(Bar | OpenBrace | Deriving | Where).has(it.tag)) => {
                    0..1
                }
                Tag::Data => continue,
                Tag::Operator if item[first..=fault].iter().any(|token| token.tag == Tag::If) => fault..end,
                Tag::Operator => continue,
                Tag::FatArrow if !tags!(Class | Instance | Deriving).has(item[0].tag) => continue,

                Tag::Equals | Tag::Of => 0..item.len(),
                _ => first..end,
            };
            let places = places.rev().filter(|&at| self.spelling(&item[at]) == written);
            // In a type `':` is the only `:` that is at all likely.
            let places = places.filter(|&at| tag != Tag::Colon || at > 0 && item[at - 1].tag == Tag::Tick);
            edits.extend(places.map(|at| (at, Edit::Replace(meant, tag))));
        }
        edits.extend(weak.into_iter().map(|at| (at, Edit::Remove)));
        if tags!(Class | Instance | Data | Newtype | Type).has(item[0].tag) {
            let head = item.iter().position(|token| token.tag == Tag::Where).unwrap_or(item.len());
            let places = lines.chain(
                (first + 1..end)
                    .filter(|&at| item[at].tag == Tag::Variable || item[at].tag == Tag::OpenBrace),
            );
            let mut places: Vec<_> = places.filter(|&at| 0 < at && at < head).collect();
            places.sort_unstable();
            edits.extend(places.into_iter().map(|at| (at, Edit::Insert("where", Tag::Where))));
        }
        // Before the block of a `case`, and before statements.
        let last_case = item[..first].iter().rposition(|token| tags!(Case | Of).has(token.tag));
        if let Some(case) = last_case.filter(|&at| item[at].tag == Tag::Case) {
            edits.extend(
                (case + 2..=first)
                    .filter(|&at| item[at].starts_line)
                    .map(|at| (at, Edit::Insert("of", Tag::Of))),
            );
        }
        if item[fault].tag == Tag::LeftArrow {
            let starts_block = |&at: &usize| {
                item[at].starts_line && tags!(Equals | Arrow | Operator | Then | Else).has(item[at - 1].tag)
            };
            edits.extend((1..=first).rev().filter(starts_block).map(|at| (at, Edit::Insert("do", Tag::Do))));
        }
        // After the name of a signature, or of a type whose kind follows.
        let name = first + usize::from(first == 0 && tags!(Data | Newtype | Type).has(item[0].tag));
        let is_signature = (first == 0 || tags!(Class | Data).has(item[0].tag))
            && !item[first..end].iter().any(|it| it.tag == Tag::Equals);
        if is_signature && name + 1 < end && item[name..end].iter().any(|token| token.tag == Tag::Arrow) {
            edits.push((name + 1, Edit::Insert("::", Tag::DoubleColon)));
        }
        edits
    }

    /// The keywords that the line at `at` may lack, if it stands about where a declaration or a member would.
    fn keywords(&self, item: &[Token], at: usize, previous: Option<Tag>) -> Vec<Edit> {
        let (first, word) = (item[at], self.spelling(&item[at]));
        let is_member = at > 0 && first.column > 2 && tags!(Class | Instance).has(item[0].tag);
        let is_family = word == "family" || first.tag == Tag::Instance || first.tag == Tag::Data;
        let starts_header = is_family || tags!(Constructor | OpenParen).has(first.tag) || word == "qualified";
        let column = match item[1..].iter().filter(|token| token.starts_line).map(|token| token.column).min()
        {
            Some(member) if is_member && first.column <= member + 1 && starts_header => member,
            _ if first.column <= 2 && first.tag == Tag::Number => {
                return vec![Edit::Start("infixr", Tag::InfixRight, 1)];
            }
            _ if first.column <= 2 && starts_header => 1,
            _ => return Vec::new(),
        };
        let has = |wanted: Tags| item[at..].iter().any(|token| wanted.has(token.tag));
        let body = item[at..].iter().skip_while(|token| token.tag != Tag::Equals).nth(1);
        let looks_like_data = has(tags!(Bar | Deriving)) || body.is_some_and(|it| self.spelling(it) == word);
        let above = if at > 0 { Some(item[0].tag) } else { previous };
        let may_import =
            above.is_none_or(|tag| tags!(Module | Import).has(tag)) && !has(tags!(Equals | DoubleColon));
        let declares = is_member || has(tags!(Equals | DoubleColon | Where | FatArrow));
        let keywords = [
            ("module", Tag::Module, above.is_none() && has(tags!(Where))),
            ("import", Tag::Import, may_import),
            ("data", Tag::Data, declares && looks_like_data),
            ("type", Tag::Type, declares),
            ("data", Tag::Data, declares && !looks_like_data),
            ("instance", Tag::Instance, declares),
            ("class", Tag::Class, declares),
        ];
        keywords.into_iter().filter(|it| it.2).map(|(word, tag, _)| Edit::Start(word, tag, column)).collect()
    }

    fn edited(&mut self, item: &[Token], at: usize, edit: Edit) -> Vec<Token> {
        let (mut tokens, old) = (item.to_vec(), item[at]);
        let new = |tag, span| Token {
            tag,
            span,
            sign: Sign::Plain,
            spacing: Spacing::Loose,
            name: Name::ANONYMOUS,
            qualifier: None,
            ..old
        };
        let before = |span: Span| Span { end: span.start, ..span };
        let text = self.text;
        let measured = |token: &mut Token| {
            token.column = if token.starts_line { token.column } else { column_of(text, token) }
        };
        match edit {
            Edit::Remove => {
                tokens.remove(at);
            }
            Edit::Replace(meant, tag) => {
                let name = if tag == Tag::Operator { self.names.intern(meant) } else { Name::ANONYMOUS };
                tokens[at] = Token { name, ..new(tag, old.span) };
                tokens.get_mut(at + 1).into_iter().for_each(measured);
            }
            Edit::Start(_, tag, column) => {
                tokens[at].starts_line = false;
                tokens.insert(at, Token { column, starts_line: true, ..new(tag, before(old.span)) });
            }
            Edit::Insert(_, tag) => {
                measured(&mut tokens[at]);
                let end = item[at - 1].span.end;
                tokens.insert(at, Token { starts_line: false, ..new(tag, Span { start: end, end }) });
            }
        }
        tokens
    }

    fn error(&self, item: &[Token], at: usize, edit: Edit) -> Diagnostic {
        let (span, found) = (item[at].span, self.spelling(&item[at]));
        let error = |span, message, replacement| Diagnostic {
            replacement: Some(replacement),
            ..Diagnostic::new(Code::Syntax, span, message)
        };
        match edit {
            Edit::Remove => Diagnostic {
                // A type may be missing between two arrows instead, or the partner of a bracket.
                reach: if Tags::CLOSERS.and(tags!(Arrow)).has(item[at].tag) {
                    Reach::Uses
                } else {
                    Reach::line(self.text, span)
                },
                ..error(span, format!("unexpected `{found}`"), String::new()).help("leave it out")
            },
            Edit::Replace(meant, _) => {
                error(span, format!("expected `{meant}`, found `{found}`"), meant.to_owned())
            }
            // More than one keyword may fit.
            Edit::Start(keyword, ..) => Diagnostic {
                reach: Reach::Declaration,
                ..error(span, format!("expected `{keyword}` before `{found}`"), format!("{keyword} {found}"))
            },
            Edit::Insert(word, _) => {
                let end = item[at - 1].span.end;
                error(Span { start: end, end }, format!("expected `{word}`"), format!(" {word}"))
            }
        }
    }
}

/// The lexer measures only the tokens that it sees to start a block.
fn column_of(text: &str, token: &Token) -> u32 {
    let before = text.get(..token.span.start as usize).unwrap_or_default();
    before.chars().rev().take_while(|&character| character != '\n').count() as u32 + 1
}
