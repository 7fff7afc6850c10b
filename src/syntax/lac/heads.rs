//! Reading a module for its interface, and each body only when it is wanted.
//!
//! A body is *detached* if the text after its signature could be anything at all, up to the next declaration,
//! and the rest of the module would still read the same. Its tree and its syntax errors are then left for
//! [`reread`], and an edit inside it needs nothing else parsed again.

use bumpalo::Bump;

use super::glance::{Glance, glances};
use super::lexer::Lexeme;
use super::parser::Parser;
use super::skim::{Skimmed, skim};
use super::token::Token;
use crate::diagnostic::Diagnostic;
use crate::source::{Names, Span};
use crate::syntax::ast::{
    Declaration, DeclarationForm, Def, Expr, ExprForm, Hole, Module, Type, TypeForm, Unread,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Detached {
    /// From the end of the signature or the instance's head to the next declaration.
    pub body: Span,
    /// Where the signature starts, if it is all that stands between the name and `=`.
    pub signature: Option<u32>,
}

impl Detached {
    /// Whether a syntax error at this offset is left for [`reread`].
    fn answers_for(self, at: u32, text: &str) -> bool {
        self.body.start < at && (at < self.body.end || self.body.end as usize == text.len())
    }
}

/// How to read a declaration again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Placing {
    Detached(Detached),
    /// It reads as it did if the parser starts this many bytes before it.
    Follows(u32),
}

impl Placing {
    pub fn detached(self) -> Option<Detached> {
        if let Placing::Detached(detached) = self { Some(detached) } else { None }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Signatures {
    Read,
    /// Those that a glance finds are left for [`read_signature`].
    Unread,
}

/// A module that lacks its detached bodies, and the placing of each of its declarations.
pub(crate) fn parse_heads<'a>(
    text: &str,
    signatures: Signatures,
    bump: &'a Bump,
    names: &mut Names,
    diagnostics: &mut Vec<Diagnostic>,
) -> (Module<'a>, Vec<Placing>) {
    let (mut module, mut placings) = (Module::default(), Vec::new());
    let mut parser = Parser::new(text, 0, bump, names, diagnostics);
    let mut glances = glances(if signatures == Signatures::Unread { text } else { "" }).peekable();
    while let Some(first) = parser.next_start() {
        while glances.next_if(|glance| glance.extent.start < first).is_some() {}
        let detached = match glances.next_if(|glance| glance.extent.start == first) {
            Some(glance) if parser.carried.len() == 1 => Some(parser.pass_over_all(glance, &mut module)),
            _ => parser.next_head(&mut module),
        };
        let follows = |declaration: &Declaration<'_>| Placing::Follows(declaration.span.start - first);
        let new = module.declarations[placings.len()..].iter();
        placings.extend(new.map(|it| detached.map_or_else(|| follows(it), Placing::Detached)));
    }
    diagnostics.retain(|diagnostic| {
        let at = diagnostic.span.start;
        let before = &placings[..module.declarations.partition_point(|it| it.span.start < at)];
        !before.last().and_then(|placing| placing.detached()).is_some_and(|it| it.answers_for(at, text))
    });
    (module, placings)
}

/// The signature of an [`Unread`] definition. `None` if it is bad syntax, and then the module may not read as
/// it seemed to.
pub(crate) fn read_signature<'a>(
    text: &str,
    signature: Span,
    bump: &'a Bump,
    names: &mut Names,
) -> Option<Type<'a>> {
    let (text, mut errors) = (&text[..signature.end as usize], Vec::new());
    let mut parser = Parser::new(text, signature.start as usize, bump, names, &mut errors);
    parser.load_declaration();
    let ty = parser.ty();
    (ty.span == signature && errors.is_empty()).then_some(ty)
}

/// The extent of the declaration at `start`, if its body is detached.
pub(crate) fn detach(text: &str, start: u32) -> Option<(Span, Detached)> {
    let (bump, mut module) = (Bump::new(), Module::default());
    let detached = Parser::new(text, start as usize, &bump, &mut Names::default(), &mut Vec::new())
        .next_head(&mut module)?;
    Some((module.declarations.last()?.span, detached))
}

/// A definition with a signature, as [`parse_heads`] has it.
pub(crate) struct Head<'a> {
    pub def: &'a Def<'a>,
    pub extent: Span,
    pub placing: Placing,
    pub cut_off: Option<u32>,
}

/// `None` unless `stretch` holds just one such, and reaches to the next declaration.
pub(crate) fn read_head<'a>(
    text: &str,
    stretch: Span,
    bump: &'a Bump,
    names: &mut Names,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Head<'a>> {
    let mut module = Module::default();
    let mut parser = Parser::new(text, stretch.start as usize, bump, names, diagnostics);
    let detached = parser.next_head(&mut module);
    let next = match (&parser.carried[..], detached) {
        ([], Some(detached)) => detached.body.end,
        ([], None) => text.len() as u32,
        ([next], _) if text[..next.span.start as usize].ends_with('\n') => next.span.start,
        _ => return None,
    };
    let [Declaration { span: extent, form: DeclarationForm::Def(def) }] = module.declarations[..] else {
        return None;
    };
    diagnostics.retain(|diagnostic| !detached.is_some_and(|it| it.answers_for(diagnostic.span.start, text)));
    let is_alone = (extent.start, next) == (stretch.start, stretch.end) && module.imports.is_empty();
    let placing = detached.map_or(Placing::Follows(0), Placing::Detached);
    (is_alone && def.signature().is_some()).then(|| Head {
        def,
        extent,
        placing,
        cut_off: module.cut_offs.pop(),
    })
}

/// The declaration at `start` in full, and where it is cut off if it is. `text` may end after the next one.
/// Only a detached body has syntax errors that are yet to be reported.
pub(crate) fn reread<'a>(
    text: &str,
    start: u32,
    placing: Placing,
    bump: &'a Bump,
    names: &mut Names,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<(Declaration<'a>, Option<u32>)> {
    let (mut module, mut reported) = (Module::default(), Vec::new());
    let (text, first, diagnostics) = match placing {
        Placing::Detached(Detached { body, .. }) => (&text[..body.end as usize], start, diagnostics),
        Placing::Follows(lead) => (text, start - lead, &mut reported),
    };
    let signature = placing.detached().and_then(|it| Some(Span { start: it.signature?, end: it.body.start }));
    if let Some(signature) = signature {
        let mut errors = Vec::new();
        let mut parser = Parser::new(text, signature.end as usize, bump, names, &mut errors);
        parser.load_declaration();
        let declaration = parser.body_alone(start, signature);
        parser.declarations(&mut module);
        // How an error is mended depends on the whole declaration.
        if errors.is_empty() {
            return Some((declaration, None));
        }
        module = Module::default();
    }
    let mut parser = Parser::new(text, first as usize, bump, names, diagnostics);
    parser.load_declaration();
    parser.rest_of_load(&mut module);
    Some((module.declarations.into_iter().find(|it| it.span.start == start)?, module.cut_offs.pop()))
}

impl<'a> Parser<'a, '_> {
    /// Where the next load of tokens starts.
    fn next_start(&mut self) -> Option<u32> {
        if self.carried.is_empty() {
            let first = self.lex()?;
            self.carried.push(first);
        }
        Some(self.carried[0].span.start)
    }

    /// Parses one load of tokens, and says if it is one declaration with a detached body.
    fn next_head(&mut self, module: &mut Module<'a>) -> Option<Detached> {
        self.next_start()?;
        self.pass_over_body(module).or_else(|| self.whole_load(module))
    }

    /// Takes a definition whose keyword alone has been lexed.
    fn pass_over_all(&mut self, glance: Glance, module: &mut Module<'a>) -> Detached {
        let Glance { extent, signature, next } = glance;
        let (name, position) = (self.ident_at(glance.name()), module.declarations.len() as u32);
        let form = DeclarationForm::Unread(self.alloc(Unread { name, signature, position }));
        module.declarations.push(Declaration { span: extent, form });
        self.carried.clear();
        self.lexer.skip_to(next as usize);
        (self.previous, self.in_gap) = (Span { start: extent.end, ..extent }, false);
        Detached { body: Span { start: signature.end, end: next }, signature: Some(signature.start) }
    }

    fn whole_load(&mut self, module: &mut Module<'a>) -> Option<Detached> {
        let (count, errors, first) = (module.declarations.len(), self.diagnostics.len(), self.carried[0]);
        self.load_declaration();
        self.rest_of_load(module);
        let [only] = module.declarations[count..] else { return None };
        let head = match (first.token, only.form) {
            (Token::Def, DeclarationForm::Def(def)) => def.signature().map(|result| result.span),
            (Token::Instance, DeclarationForm::Instance(instance)) => Some(instance.head.span),
            _ => None,
        };
        let end = self.carried.first().map_or(self.text.len() as u32, |next| next.span.start);
        let is_alone = only.span.start == first.span.start
            && (self.carried.is_empty() || self.text[..end as usize].ends_with('\n'));
        let is_whole = |head: &Span| self.diagnostics[errors..].iter().all(|it| it.span.start > head.end);
        let body = head.filter(|head| is_alone && is_whole(head)).map(|head| Span { start: head.end, end });
        body.map(|body| Detached { body, signature: None })
    }

    /// Reads a definition as far as its `=`, if a glance shows where the next declaration is. Else takes nothing.
    fn pass_over_body(&mut self, module: &mut Module<'a>) -> Option<Detached> {
        let [Lexeme { token: Token::Def, span: first }] = self.carried[..] else { return None };
        let (mut is_signed, before) = (false, (self.previous, self.in_gap));
        let equals = loop {
            let lexeme = self.lex()?;
            self.carried.push(lexeme);
            match lexeme.token {
                // A syntax error in the body would have the declaration cut at this line.
                _ if self.is_in_first_column(lexeme.span) => return None,
                Token::Equals => break lexeme.span,
                Token::Colon => is_signed = true,
                Token::Type | Token::GreaterEqual => return None,
                token if token.always_starts_declaration() => return None,
                _ => {}
            }
        };
        let Skimmed { last, next } = skim(self.text, equals.end as usize).filter(|_| is_signed)?;
        let errors = self.diagnostics.len();
        let is_sound = self.diagnostics.last().is_none_or(|error| error.span.start <= first.start);
        self.lexemes.clear();
        self.too_deep = false;
        self.lexemes.append(&mut self.carried);
        self.start_over();
        let rest = Span::new(equals.end as usize, last);
        let def = self.head(rest).filter(|_| is_sound && self.diagnostics.len() == errors);
        let Some((def, result)) = def.and_then(|def| Some((def, def.signature()?.span))) else {
            self.lexemes.pop();
            self.carried.append(&mut self.lexemes);
            self.diagnostics.truncate(errors);
            ((self.previous, self.in_gap), self.is_cut_off) = (before, false);
            return None;
        };
        let form = DeclarationForm::Def(self.alloc(def));
        module.declarations.push(Declaration { span: first.to(rest), form });
        let is_plain = def.parameters.is_empty() && self.previous.end == result.end;
        self.lexer.skip_to(next);
        self.previous = Span::new(last, last);
        let body = Span::new(result.end as usize, next);
        Some(Detached { body, signature: is_plain.then_some(result.start) })
    }

    /// A definition whose tokens end with its `=`. A hole at `body` stands for the rest.
    fn head(&mut self, body: Span) -> Option<Def<'a>> {
        (!self.in_gap).then(|| self.advance())?;
        let (name, parameters) = (self.term_name("a name"), self.fun_parameters());
        let result = self.eat(Token::Colon).then(|| self.part(Self::ty)).map(|ty| self.alloc(ty));
        let body = Expr { span: body, form: ExprForm::Hole(&Hole::EMPTY) };
        self.at(Token::Equals).then_some(Def { name, parameters, result, body })
    }

    /// The definition at `start`, from its `=` on. A hole stands for the signature, which is elaborated already.
    fn body_alone(&mut self, start: u32, signature: Span) -> Declaration<'a> {
        let (first, body) = (Span { start, end: start }, self.def_body());
        let result = Some(self.alloc(Type { span: signature, form: TypeForm::Hole(&Hole::EMPTY) }));
        let def = Def { name: Self::anonymous(first), parameters: &[], result, body };
        Declaration { span: self.since(first), form: DeclarationForm::Def(self.alloc(def)) }
    }
}
