//! The syntax that `.cabal` files, `cabal.project` and cabal's own settings share: fields and sections, nested
//! by indentation or by braces.

/// How deep sections may nest.
const DEPTH: usize = 64;

/// `name: value`, or `name value` with a body.
#[derive(Clone)]
pub(super) struct Entry {
    /// In lower case.
    pub name: String,
    pub value: String,
    /// Only a section has one.
    pub body: Option<Vec<Entry>>,
    pub line: usize,
}

/// The first thing that was wrong with a description. Reading goes on after it.
#[derive(Default)]
pub(super) struct Fault(pub Option<(usize, String)>);

impl Fault {
    pub fn note(&mut self, line: usize, message: impl Into<String>) {
        self.0.get_or_insert_with(|| (line, message.into()));
    }
}

impl Entry {
    pub fn field(name: &str, value: impl Into<String>, line: usize) -> Entry {
        Entry { name: name.to_owned(), value: value.into(), body: None, line }
    }

    pub fn section(name: &str, value: impl Into<String>, body: Vec<Entry>, line: usize) -> Entry {
        Entry { body: Some(body), ..Entry::field(name, value, line) }
    }

    pub fn body(&self) -> &[Entry] {
        self.body.as_deref().unwrap_or_default()
    }

    /// The value as one name, which may be in quotes.
    pub fn word(&self) -> &str {
        self.value.trim().trim_matches('"')
    }
}

/// The value of the last field of this name.
pub(super) fn last<'e>(entries: &'e [Entry], name: &str) -> Option<&'e str> {
    entries.iter().rfind(|entry| entry.name == name && entry.body.is_none()).map(Entry::word)
}

pub(super) fn parse(text: &str, fault: &mut Fault) -> Vec<Entry> {
    Reader { rest: text, line: 1, indentation: 0, starts_line: true, braces: 0, fault }.entries(0, 0)
}

struct Reader<'t, 'f> {
    rest: &'t str,
    line: usize,
    /// That of the current line.
    indentation: usize,
    starts_line: bool,
    braces: usize,
    fault: &'f mut Fault,
}

impl<'t> Reader<'t, '_> {
    fn take(&mut self, belongs: impl Fn(char) -> bool) -> &'t str {
        let taken;
        (taken, self.rest) = self.rest.split_at(self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len()));
        self.starts_line &= taken.chars().all(char::is_whitespace);
        taken
    }

    fn eat(&mut self, mark: char) -> bool {
        let found = self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some();
        self.starts_line &= !found;
        found
    }

    fn blanks(&mut self) -> usize {
        self.take(|c| c.is_whitespace() && c != '\n').chars().count()
    }

    /// Skips white space and comments.
    fn skip(&mut self) {
        loop {
            let blanks = self.blanks();
            if self.starts_line {
                self.indentation += blanks;
            }
            if self.rest.starts_with("--") {
                self.take(|c| c != '\n');
            }
            if !self.eat('\n') {
                return;
            }
            (self.line, self.indentation, self.starts_line) = (self.line + 1, 0, true);
        }
    }

    /// Reads up to a closing brace, or a line that is indented less than `least`.
    fn entries(&mut self, least: usize, depth: usize) -> Vec<Entry> {
        let mut entries = Vec::new();
        loop {
            self.skip();
            let closes = self.braces > 0 && self.rest.starts_with('}');
            if self.rest.is_empty() || closes || self.starts_line && self.indentation < least {
                return entries;
            }
            let (line, inner, is_inline) = (self.line, self.indentation + 1, !self.starts_line);
            let name = self.take(|c| c.is_alphanumeric() || "-_.'".contains(c)).to_lowercase();
            self.blanks();
            if name.is_empty() || depth > DEPTH {
                self.fault.note(
                    line,
                    if name.is_empty() {
                        "expected a field or a section"
                    } else {
                        "sections nest too deeply"
                    },
                );
                self.take(|c| c != '\n');
            } else if self.eat(':') {
                entries.push(Entry { name, value: self.value(inner, is_inline), body: None, line });
            } else {
                let value = self.heading().trim().to_owned();
                entries.push(Entry { name, value, body: Some(self.body(inner, depth)), line });
            }
        }
    }

    /// What follows the name of a section. Braces in parentheses are those of a set of versions.
    fn heading(&mut self) -> &'t str {
        let mut parentheses = 0;
        let ends = |&(at, c): &(usize, char)| {
            parentheses += i32::from(c == '(') - i32::from(c == ')');
            let is_comment =
                self.rest[at..].starts_with("--") && !self.rest[..at].ends_with(char::is_alphanumeric);
            c == '\n' || is_comment || parentheses <= 0 && "{}".contains(c)
        };
        let end = self.rest.char_indices().find(ends).map_or(self.rest.len(), |(at, _)| at);
        let heading;
        (heading, self.rest) = self.rest.split_at(end);
        heading
    }

    fn body(&mut self, least: usize, depth: usize) -> Vec<Entry> {
        self.skip();
        let line = self.line;
        if !self.eat('{') {
            return self.entries(least, depth + 1);
        }
        self.braces += 1;
        let body = self.entries(0, depth + 1);
        self.braces -= 1;
        self.close(line);
        body
    }

    fn close(&mut self, opened: usize) {
        if !self.eat('}') {
            self.fault.note(opened, "this `{` is never closed");
        }
    }

    /// Its lines are joined by line breaks.
    fn value(&mut self, least: usize, is_inline: bool) -> String {
        let mut lines = Vec::new();
        self.skip();
        let line = self.line;
        let is_glob = || {
            self.rest
                .split_once(char::is_whitespace)
                .map_or(self.rest, |it| it.0)
                .split('}')
                .nth(1)
                .is_some_and(|it| !it.is_empty())
        };
        if self.rest.starts_with('{') && !is_glob() && self.eat('{') {
            self.skip();
            while !self.rest.is_empty() && !self.rest.starts_with('}') {
                lines.push(self.take(|c| c != '\n' && c != '}').trim_end());
                self.skip();
            }
            self.close(line);
        } else if is_inline {
            lines.push(self.take(|c| c != '\n' && c != '}').trim_end());
        } else {
            while !self.rest.is_empty() && (!self.starts_line || self.indentation >= least) {
                lines.push(self.take(|c| c != '\n').trim_end());
                self.skip();
            }
        }
        let lines = lines.into_iter().map(|line| line.split_once(" -- ").map_or(line, |(code, _)| code));
        lines.collect::<Vec<_>>().join("\n")
    }
}

/// Names or paths, parted by white space or commas.
pub(super) fn words(value: &str) -> Vec<String> {
    tokens(value, |c| c.is_whitespace() || c == ',')
}

/// A program's options, which may have commas in them.
pub(super) fn options(value: &str) -> Vec<String> {
    tokens(value, char::is_whitespace)
}

/// A token that starts with a quote is a Haskell string. Braces, as in a glob, keep their commas.
fn tokens(value: &str, parts: impl Fn(char) -> bool) -> Vec<String> {
    let (mut tokens, mut characters) = (Vec::new(), value.chars());
    while let Some(first) = characters.find(|&c| !parts(c)) {
        let mut token = String::new();
        if first == '"' {
            while let Some(c) = characters.next().filter(|&c| c != '"') {
                token.extend(if c == '\\' { characters.next() } else { Some(c) });
            }
        } else {
            let mut braces = 0;
            token.extend(std::iter::once(first).chain(&mut characters).take_while(|&c| {
                braces += i32::from(c == '{') - i32::from(c == '}');
                !parts(c) || braces > 0 && c == ','
            }));
        }
        tokens.push(token);
    }
    tokens
}

/// The items between commas that no bracket encloses.
pub(super) fn items(value: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    let parts = move |c| {
        depth += i32::from("({".contains(c)) - i32::from(")}".contains(c));
        c == ',' && depth <= 0
    };
    value.split(parts).map(str::trim).filter(|item| !item.is_empty())
}

/// The name of a package, a library or a flag at the start of `text`, and the rest.
pub(super) fn name(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '-' && c != '_').unwrap_or(text.len()))
}
