//! What `ghc --show-iface` says of a module: its exports and its declarations.

use std::collections::{BTreeMap, BTreeSet};

use crate::declaration::{Class, Declaration, Equation, Header};
use crate::parser::{Parser, Token};
use crate::syntax::{Binder, Key, Space, Type, Visibility};

#[derive(Clone, Debug, PartialEq)]
pub struct Export {
    pub key: Key,
    pub parent: Option<Key>,
}

#[derive(Default)]
pub struct Interface {
    pub exports: Vec<Export>,
    /// The modules with orphans that it leads to, and itself.
    pub orphans: Vec<String>,
    pub declarations: BTreeMap<Key, Declaration>,
    pub fixities: BTreeMap<Key, (char, u32)>,
    /// The instances and open equations, each with whether it is an orphan.
    pub instances: Vec<(Key, bool)>,
    /// The names of default methods and of the builders of pattern synonyms.
    pub helpers: BTreeSet<Key>,
}

struct Reader<'r> {
    home: &'r str,
    read: Interface,
    kinds: BTreeMap<Key, Type>,
    roles: BTreeMap<Key, Vec<char>>,
    /// The types of dictionaries, and axioms, unread until an instance names them.
    unread: BTreeMap<Key, &'r str>,
}

/// `text` has one declaration to a line, with its members indented under it.
pub fn read(home: &str, text: &str) -> Interface {
    let text = without_unpacking(&text.replace("{(w) ", "{"));
    let (kinds, roles, unread) = Default::default();
    let mut reader = Reader { home, read: Interface::default(), kinds, roles, unread };
    let mut lines = text.lines().take_while(|line| !line.starts_with("module header:")).peekable();
    let mut has_begun = false;
    while let Some(line) = lines.next() {
        let indented = std::iter::from_fn(|| lines.next_if(|line| line.starts_with("  ")));
        let block: Vec<&str> = indented.collect();
        match line.split_once(' ').unwrap_or((line, "")) {
            ("interface", rest) if rest.contains("[orphan module]") => reader.read.orphans.push(home.into()),
            ("exports:", _) => block.iter().for_each(|line| reader.export(line.trim())),
            ("orphans:", names) => reader.read.orphans.extend(names.split_whitespace().map(str::to_owned)),
            ("fixities", list) => list.split(", ").for_each(|fixity| reader.fixity(fixity)),
            ("instance", rest) => reader.instance(rest),
            ("family", rest) if has_begun => reader.family_instance(rest),
            (hash, "") if hash.len() == 32 => {
                has_begun = true;
                reader.block(&block);
            }
            _ => {}
        }
    }
    reader.read
}

/// A field that is unpacked shows a pragma, and after a lone `!` a coercion too.
fn without_unpacking(text: &str) -> String {
    let mut pieces = text.split("{-# UNPACK #-}");
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let mut depth = 0;
        let closes = |c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            c == ')' && depth == 0
        };
        let coercion = plain.ends_with("! ").then(|| piece.find(closes)).flatten();
        plain += &piece[coercion.map_or(0, |end| end + 1)..];
    }
    plain
}

impl<'r> Reader<'r> {
    fn parser<'t>(&self, text: &'t str) -> Parser<'t> {
        Parser::new(text, self.home)
    }

    fn declare(&mut self, key: Key, declaration: Declaration) {
        self.read.declarations.insert(key, declaration);
    }

    /// `T{tc}{K{d} label}`, with `|` before the members if `T` itself is not exported.
    fn export(&mut self, line: &str) {
        let (owner, members) = line.split_at(line.find('}').unwrap() + 1);
        let key = Key::read(owner, self.home);
        let listed = members.trim_start_matches('|').strip_prefix('{').and_then(|it| it.strip_suffix('}'));
        for member in listed.unwrap_or_default().split_whitespace() {
            self.read.exports.push(Export { key: Key::read(member, &key.module), parent: Some(key.clone()) });
        }
        if !members.starts_with('|') {
            self.read.exports.push(Export { key, parent: None });
        }
    }

    fn fixity(&mut self, text: &str) {
        self.read.fixities.extend(fixity(text).map(|(name, fixity)| (Key::read(name, self.home), fixity)));
    }

    /// The made-up name at the end of an instance's line, and what it was declared as.
    fn named_by(&self, line: &str) -> (Key, Option<&'r str>) {
        let key = Key::read(line.rsplit_once(" = ").unwrap().1, self.home);
        let text = self.unread.get(&key).copied();
        (Key { name: format!("#{}", key.name), space: Space::Term, ..key }, text)
    }

    fn instance(&mut self, line: &str) {
        let flags = [("[overlappable]", 1), ("[overlapping]", 2), ("[overlap ok]", 3), ("[incoherent]", 7)];
        let overlap = flags.into_iter().find(|(flag, _)| line.contains(flag)).map_or(0, |(_, bits)| bits);
        let (key, text) = self.named_by(line);
        let ty = self.parser(text.unwrap_or_else(|| panic!("no type for {line}"))).ty();
        self.read.instances.push((key.clone(), line.contains("[orphan]")));
        self.declare(key, Declaration::Instance(ty, overlap));
    }

    /// The axiom of a data instance leads to a made-up type, and is left out.
    fn family_instance(&mut self, line: &str) {
        if let (key, Some(text)) = self.named_by(line)
            && !text.contains(&format!("= {}.R:", self.home))
        {
            self.read.instances.push((key.clone(), line.contains("[orphan]")));
            self.equation(key, text);
        }
    }

    fn equation(&mut self, key: Key, text: &str) -> Key {
        // The operator of an axiom's head has no parentheses, though it stands first.
        let mut parser = self.parser(text);
        let binders = parser.binders();
        let head = parser.is_at_operator().then(|| Type::Name(parser.name()));
        let left = match head {
            Some(head) => parser.arguments(head),
            None => parser.ty(),
        };
        parser.expect("=");
        self.declare(key.clone(), Declaration::Equation(Equation { binders, left, right: parser.ty() }));
        key
    }

    /// The lines of one declaration.
    fn block(&mut self, lines: &[&'r str]) {
        let mut lines = lines.iter().copied().peekable();
        while let Some(line) = lines.next() {
            let members: Vec<&str> =
                std::iter::from_fn(|| lines.next_if(|it| it.starts_with("   "))).collect();
            let owner = lines.next_if(|line| line.starts_with("  RecSel "));
            self.declaration(line.trim(), &members, owner.and_then(|line| line.rsplit(' ').next()));
        }
    }

    /// Gives the name of a family, which may be a class's.
    fn declaration(&mut self, line: &'r str, members: &[&'r str], selects: Option<&str>) -> Option<Key> {
        let (first, rest) = line.split_once(' ')?;
        let (second, after) = rest.split_once(' ').unwrap_or((rest, ""));
        match (first, second) {
            ("type", "role") => {
                let (name, roles) = after.split_once(' ')?;
                let roles = roles.split(' ').filter_map(|role| role.chars().next()).collect();
                self.roles.insert(Key::read(name, self.home), roles);
            }
            ("type" | "data", "family") => return Some(self.family(first == "data", after, members)),
            ("type", _) if after.starts_with(":: ") => {
                self.kinds.insert(Key::read(second, self.home), self.parser(&after[3..]).ty());
            }
            ("type", _) => {
                let mut parser = self.parser(rest);
                let (key, header) = self.header(&mut parser);
                parser.expect("=");
                self.declare(key, Declaration::Synonym(header, parser.ty()));
            }
            ("data" | "newtype", "instance") => self.data_instance(first == "newtype", after, members),
            ("data" | "newtype", _) => self.data(first == "newtype", rest, members),
            // Tuples of constraints are syntax.
            ("class", _) if rest.contains("%){tc}") => {}
            ("class", _) => self.class(rest, members),
            ("pattern", _) => self.pattern(rest),
            ("axiom", _) => _ = self.unread.insert(Key::read(second, self.home), after.strip_prefix(":: ")?),
            (_, "::") => self.value(Key::read(first, self.home), after, selects),
            _ => {}
        }
        None
    }

    fn value(&mut self, key: Key, ty: &'r str, selects: Option<&str>) {
        let is_made_up = key.name.starts_with('$') && key.name[1..].starts_with(char::is_alphabetic);
        if is_made_up {
            self.read.helpers.insert(key.clone());
            self.unread.insert(key, ty);
        } else if let Some(owner) = selects {
            self.declare(key, Declaration::Selector(self.parser(ty).ty(), Key::read(owner, self.home)));
        } else {
            self.declare(key, Declaration::Value(self.parser(ty).ty()));
        }
    }

    /// `T @{k} a`, whose parameters take their kinds from the line before.
    fn header(&self, parser: &mut Parser<'_>) -> (Key, Header) {
        let key = parser.name();
        let kind = self.kinds.get(&key).unwrap_or_else(|| panic!("no kind for {key:?}")).clone();
        let (mut binders, mut rest) = (Vec::new(), &kind);
        loop {
            let is_bracketed = parser.eat("@") && parser.eat("{");
            let Some(name) = parser.word() else { break };
            if is_bracketed {
                parser.expect("}");
            }
            let (kind, visibility, after) = match rest {
                Type::Forall(binder, body) => (&binder.kind, binder.visibility, &**body),
                Type::Arrow(kind, result) => (&**kind, Visibility::Required, &**result),
                _ => (&Type::Unknown, Visibility::Required, rest),
            };
            rest = after;
            binders.push(Binder { name, kind: kind.clone(), visibility });
        }
        (key, Header { kind, binders })
    }

    fn family(&mut self, is_data: bool, text: &str, members: &[&str]) -> Key {
        let text = text.strip_suffix(" open").unwrap_or(text);
        let mut parser = self.parser(text);
        let (key, header) = self.header(&mut parser);
        if is_data {
            let (roles, constructors) = Default::default();
            self.declare(key.clone(), Declaration::Data { header, is_open: true, roles, constructors });
            return key;
        }
        let decided = text.split_once(" | ").and_then(|(_, rest)| rest.split_once(" -> "));
        let injective = decided.iter().flat_map(|(_, names)| names.split(' ')).map(str::to_owned).collect();
        let equations = members.iter().filter(|line| line.contains(" = ")).enumerate();
        let name = |index| Key::new(&key.module, Space::Term, &format!("#{}#{index}", key.name));
        let equations = equations.map(|(index, line)| self.equation(name(index), line)).collect();
        self.declare(key.clone(), Declaration::Family { header, injective, equations, default: None });
        key
    }

    fn data(&mut self, is_newtype: bool, text: &str, members: &[&str]) {
        let mut parser = self.parser(text);
        parser.context(&["="]);
        let (key, header) = self.header(&mut parser);
        let binders = &header.binders;
        let constructors = self.constructors(is_newtype, parser, (binders, &header.applied(&key)), members);
        let roles = self.roles.remove(&key).unwrap_or_else(|| vec!['r'; binders.len()]);
        let visible = binders.iter().zip(roles).filter(|(it, _)| it.visibility == Visibility::Required);
        let roles = visible.map(|(_, role)| role).collect();
        self.declare(key, Declaration::Data { header, is_open: false, roles, constructors });
    }

    fn data_instance(&mut self, is_newtype: bool, text: &str, members: &[&str]) {
        let mut parser = self.parser(text);
        let (binders, result) = (parser.binders(), parser.ty());
        self.constructors(is_newtype, parser, (&binders, &result), members);
    }

    /// Those after `=`, or else the signatures on the lines below.
    fn constructors(
        &mut self,
        is_newtype: bool,
        mut parser: Parser<'_>,
        (universals, result): (&[Binder], &Type),
        signatures: &[&str],
    ) -> Vec<Key> {
        let mut found = Vec::new();
        while parser.eat("=") || parser.eat("|") {
            let (existentials, context) = (parser.binders(), parser.context(&["|"]));
            let is_name =
                |ahead| matches!(parser.peek(ahead), Some(Token::Name(it)) if it.space == Space::Term);
            let left =
                (!is_name(0) && !is_name(usize::from(parser.is_at(0, "(")))).then(|| field(&mut parser));
            let key = parser.name();
            let (labels, mut fields) = record(&mut parser);
            fields.extend(left.flatten().into_iter().chain(std::iter::from_fn(|| field(&mut parser))));
            let ty =
                Type::forall(existentials, Type::constrained(context, Type::arrows(fields, result.clone())));
            found.push((key, Type::forall(universals.to_vec(), ty), labels));
        }
        for line in signatures.iter().filter(|line| line.contains(" :: ")) {
            let mut parser = self.parser(line);
            let key = parser.name();
            parser.expect("::");
            let (binders, context) = (parser.binders(), parser.context(&["->"]));
            let (labels, mut fields) = record(&mut parser);
            parser.eat("->");
            while parser.comes("->", &[]) {
                parser.skip_strictness();
                fields.push(parser.operation());
                parser.expect("->");
            }
            let ty = Type::constrained(context, Type::arrows(fields, parser.ty()));
            found.push((key, Type::forall(binders, ty), labels));
        }
        let keys = found.iter().map(|(key, ..)| key.clone()).collect();
        for (key, ty, labels) in found {
            self.declare(key, Declaration::Constructor { ty, is_newtype, labels });
        }
        keys
    }

    fn class(&mut self, text: &str, members: &[&'r str]) {
        let mut parser = self.parser(text);
        let superclasses = parser.context(&["|"]);
        let (key, header) = self.header(&mut parser);
        let mut dependencies = Vec::new();
        while parser.eat("|") || parser.eat(",") {
            let from = std::iter::from_fn(|| parser.word()).collect();
            parser.expect("->");
            dependencies.push([from, std::iter::from_fn(|| parser.word()).collect()]);
        }
        let (methods, defaults, associated) = Default::default();
        let mut class = Class { header, superclasses, methods, defaults, dependencies, associated };
        for line in members.iter().map(|line| line.trim()) {
            match line.split_once(' ').unwrap_or_default() {
                ("type" | "data", _) => class.associated.extend(self.declaration(line, &[], None)),
                ("Default:", right) => self.default_equation(class.associated.last().unwrap(), right),
                ("{-#" | "", _) => {}
                _ => {
                    let mut parser = self.parser(line);
                    let (is_default, method) = (parser.eat("default"), parser.name());
                    parser.expect("::");
                    if is_default {
                        class.defaults.insert(method, parser.ty());
                    } else {
                        self.declare(method.clone(), Declaration::Method(key.clone()));
                        class.methods.push((method, parser.ty()));
                    }
                }
            }
        }
        self.declare(key, Declaration::Class(class));
    }

    fn default_equation(&mut self, family: &Key, right: &str) {
        let right = self.parser(right).ty();
        let key = Key::new(&family.module, Space::Term, &format!("#{}#default", family.name));
        let Some(Declaration::Family { header, default, .. }) = self.read.declarations.get_mut(family) else {
            return;
        };
        *default = Some(key.clone());
        let equation = Equation { binders: header.binders.clone(), left: header.applied(family), right };
        self.declare(key, Declaration::Equation(equation));
    }

    fn pattern(&mut self, text: &str) {
        let mut parser = self.parser(text);
        let key = parser.name();
        parser.expect("::");
        let outer = (parser.binders(), parser.context(&["->"]));
        self.declare(key, Declaration::Pattern { outer, inner: parser.ty() });
    }
}

fn field(parser: &mut Parser<'_>) -> Option<Type> {
    parser.skip_strictness();
    parser.atom()
}

/// The labels and types in braces, if there are any.
fn record(parser: &mut Parser<'_>) -> (Vec<String>, Vec<Type>) {
    let (mut labels, mut fields) = (Vec::new(), Vec::new());
    if parser.eat("{") {
        while !parser.eat("}") {
            labels.push(parser.name().name);
            parser.expect("::");
            parser.skip_strictness();
            fields.push(parser.ty());
            parser.eat(",");
        }
    }
    (labels, fields)
}

/// Reads `infixl 6 +`.
pub fn fixity(text: &str) -> Option<(&str, (char, u32))> {
    // The note after a wired-in name has a space in it.
    let [keyword, precedence, name] = text.splitn(3, ' ').collect::<Vec<_>>()[..] else { return None };
    Some((name, (keyword.chars().nth("infix".len()).unwrap_or('n'), precedence.parse().ok()?)))
}
