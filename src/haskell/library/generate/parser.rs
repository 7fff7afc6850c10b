//! Reads types as GHC prints them with `-dppr-debug`: every kind argument shown, every name tagged with its namespace.

use crate::syntax::{Binder, Key, Space, Type, Visibility, is_word};

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Name(Key),
    Word(String),
    Literal(String),
    Mark(String),
}

fn is_symbol(c: char) -> bool {
    "!#$%&*+./<=>?@\\^|-~:".contains(c) || !c.is_ascii() && !c.is_alphanumeric()
}

fn token(text: &str, home: &str) -> (Token, usize) {
    let run = |belongs: fn(char) -> bool| text.find(|c| !belongs(c)).unwrap_or(text.len());
    let tagged = |end: usize| {
        let tag = ["{tc}", "{d}", "{v}"].into_iter().find(|tag| text[end..].starts_with(tag))?;
        // An underscore before a type says that a field is lazy.
        let written = &text[usize::from(tag == "{tc}" && text.starts_with('_'))..end + tag.len()];
        Some((Token::Name(Key::read(written, home)), end + tag.len()))
    };
    let plain = |make: fn(String) -> Token, end: usize| (make(text[..end].to_owned()), end);
    match text.chars().next().unwrap() {
        '"' => {
            let mut escaped = true;
            let end = text.find(|c| {
                let closes = c == '"' && !escaped;
                escaped = c == '\\' && !escaped;
                closes
            });
            plain(Token::Literal, end.unwrap() + 1)
        }
        '0'..='9' => plain(Token::Literal, run(|c| c.is_ascii_digit())),
        first if first.is_alphabetic() || first == '_' => {
            let is_capital = text.trim_start_matches('_').starts_with(char::is_uppercase);
            let end = if is_capital { run(|c| !" {".contains(c)) } else { run(is_word) };
            tagged(end).unwrap_or_else(|| plain(Token::Word, run(is_word)))
        }
        '@' if text.starts_with("@{") => plain(Token::Mark, 1),
        first if is_symbol(first) => {
            tagged(run(is_symbol)).unwrap_or_else(|| plain(Token::Mark, run(is_symbol)))
        }
        _ => plain(Token::Mark, 1),
    }
}

/// Panics on what it cannot read, since the table must not silently lose a declaration.
pub struct Parser<'t> {
    text: &'t str,
    /// Last first.
    tokens: Vec<Token>,
}

impl<'t> Parser<'t> {
    pub fn new(text: &'t str, home: &str) -> Parser<'t> {
        let (mut tokens, mut rest) = (Vec::new(), text.trim_start());
        while !rest.is_empty() {
            let (token, length) = token(rest, home);
            tokens.push(token);
            rest = rest[length..].trim_start();
        }
        tokens.reverse();
        Parser { text, tokens }
    }

    pub fn peek(&self, ahead: usize) -> Option<&Token> {
        self.tokens.iter().rev().nth(ahead)
    }

    pub fn is_at(&self, ahead: usize, text: &str) -> bool {
        matches!(self.peek(ahead), Some(Token::Mark(own) | Token::Word(own)) if own == text)
    }

    pub fn eat(&mut self, text: &str) -> bool {
        self.is_at(0, text) && self.tokens.pop().is_some()
    }

    fn fail(&self, wanted: &str) -> ! {
        panic!("expected {wanted} at {:?} in\n{}", self.peek(0), self.text)
    }

    pub fn expect(&mut self, text: &str) {
        if !self.eat(text) {
            self.fail(text)
        }
    }

    pub fn word(&mut self) -> Option<String> {
        let Some(Token::Word(word)) = self.peek(0).cloned() else { return None };
        (word != "where").then(|| self.tokens.pop()).map(|_| word)
    }

    /// A name, in parentheses if it is an operator.
    pub fn name(&mut self) -> Key {
        let is_operator = self.eat("(");
        let Some(Token::Name(key)) = self.tokens.pop() else { self.fail("a name") };
        if is_operator {
            self.expect(")");
        }
        key
    }

    /// Whether `mark` comes before any of `ends`, outside all brackets.
    pub fn comes(&self, mark: &str, ends: &[&str]) -> bool {
        let mut depth = 0;
        for token in self.tokens.iter().rev() {
            let Token::Mark(own) = token else { continue };
            match own.as_str() {
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" => depth -= 1,
                own if depth == 0 && (own == mark || ends.contains(&own)) => return own == mark,
                _ => {}
            }
        }
        false
    }

    /// The variables of a `forall`, if one is next.
    pub fn binders(&mut self) -> Vec<Binder> {
        let mut binders = Vec::new();
        if !self.eat("forall") {
            return binders;
        }
        while !self.eat(".") {
            if self.eat("->") {
                binders.iter_mut().for_each(|it: &mut Binder| it.visibility = Visibility::Required);
                break;
            }
            let (is_inferred, is_bracketed) = (self.eat("{"), self.eat("("));
            let name = self.word().unwrap_or_else(|| self.fail("a variable"));
            let kind = if self.eat("::") { self.ty() } else { Type::star() };
            if is_inferred || is_bracketed {
                self.expect(if is_inferred { "}" } else { ")" });
            }
            let visibility = if is_inferred { Visibility::Inferred } else { Visibility::Specified };
            binders.push(Binder { name, kind, visibility });
        }
        binders
    }

    /// The constraints before `=>`, if one comes before any of `ends`.
    pub fn context(&mut self, ends: &[&str]) -> Vec<Type> {
        if !self.comes("=>", ends) {
            return Vec::new();
        }
        let context = constraints(self.operation());
        self.expect("=>");
        context
    }

    pub fn ty(&mut self) -> Type {
        if self.is_at(0, "forall") {
            let binders = self.binders();
            return Type::forall(binders, self.ty());
        }
        let left = self.operation();
        if self.eat("->") {
            Type::Arrow(left.into(), self.ty().into())
        } else if self.eat("=>") {
            Type::constrained(constraints(left), self.ty())
        } else {
            left
        }
    }

    pub fn operation(&mut self) -> Type {
        if self.eat("?") {
            let name = self.word();
            self.expect("::");
            self.ty();
            let call_stack = Type::named("GHC.Stack.Types", "HasCallStack");
            return if name.as_deref() == Some("callStack") { call_stack } else { Type::Unknown };
        }
        let left = self.application();
        if !self.is_at_operator() {
            return left;
        }
        self.eat("'");
        Type::Name(self.name()).apply([left, self.application()])
    }

    pub fn is_at_operator(&self) -> bool {
        let next = self.peek(usize::from(self.is_at(0, "'")));
        matches!(next, Some(Token::Name(key)) if key.name.starts_with(is_symbol))
    }

    fn application(&mut self) -> Type {
        let head = self.atom().unwrap_or_else(|| self.fail("a type"));
        self.arguments(head)
    }

    pub fn arguments(&mut self, mut function: Type) -> Type {
        loop {
            function = if self.eat("@") {
                let is_inferred = self.eat("{");
                let kind = if is_inferred { self.ty() } else { self.atom().unwrap() };
                if is_inferred {
                    self.expect("}");
                }
                Type::Instantiate(function.into(), kind.into())
            } else if let Some(argument) = self.atom() {
                function.apply([argument])
            } else {
                return function;
            };
        }
    }

    /// Passes over the mark that says whether a field is strict.
    pub fn skip_strictness(&mut self) {
        if !(self.eat("!") || self.eat("_"))
            && let Some(Token::Word(word)) = self.tokens.last_mut()
            && word.starts_with('_')
        {
            word.remove(0);
        }
    }

    pub fn atom(&mut self) -> Option<Type> {
        if self.is_at_operator() {
            return None;
        }
        let is_promoted = self.eat("'");
        match self.peek(0)?.clone() {
            Token::Name(_) => Some(Type::Name(self.name())),
            Token::Literal(text) => self.tokens.pop().map(|_| Type::Literal(text)),
            Token::Word(_) => self.word().map(|word| match word.as_str() {
                "Type" | "Constraint" => Type::named("GHC.Types", &word),
                _ => Type::Var(word),
            }),
            _ if self.eat("[") => {
                let item = self.ty();
                self.expect("]");
                Some(Type::named("GHC.Types", "[]").apply([item]))
            }
            _ if self.eat("(") => Some(self.parenthesized(is_promoted)),
            _ => None,
        }
    }

    fn parenthesized(&mut self, is_promoted: bool) -> Type {
        if self.is_at_operator() || self.is_at(0, "->") {
            self.eat("'");
            let operator =
                if self.eat("->") { Type::named("GHC.Prim", "->") } else { Type::Name(self.name()) };
            self.expect(")");
            return operator;
        }
        let is_unboxed = self.eat("#") || self.eat("##");
        let mut is_constraint = self.eat("%") || self.eat("%%");
        let mut items = Vec::new();
        while !self.eat(")") {
            if [",", "|", "#", "%"].into_iter().any(|mark| self.eat(mark)) {
                continue;
            }
            items.push(self.ty());
            if self.eat("::") {
                self.ty();
            }
        }
        if items.is_empty() && self.is_at(0, "::") && self.is_at(1, "Constraint") {
            is_constraint = true;
        }
        let tuple = |module, space| Type::Name(Key::tuple(module, space, items.len()));
        match items.len() {
            _ if is_unboxed => Type::Unknown,
            1 => items.remove(0),
            _ if is_constraint => tuple("GHC.Classes", Space::Type).apply(items),
            _ => tuple("GHC.Tuple", if is_promoted { Space::Term } else { Space::Type }).apply(items),
        }
    }
}

/// GHC prints a curried context as a plain tuple.
fn constraints(context: Type) -> Vec<Type> {
    match context.spine() {
        (Type::Name(key), items) if key.module == "GHC.Tuple" => {
            items.into_iter().map(|(item, _)| item.clone()).collect()
        }
        _ => vec![context],
    }
}
