//! The queries' answers in the protocol's types.

use lsp_types::{
    CompletionItem, CompletionItemKind, Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity,
    DocumentSymbol, Hover, HoverContents, InlayHint, InlayHintKind, InsertTextFormat, Location,
    MarkupContent, MarkupKind, NumberOrString, Position, Range, SemanticToken, SemanticTokenType,
    SemanticTokens, SymbolInformation, SymbolKind, TextEdit, Uri,
};

use super::capabilities::Client;
use super::positions::Positions;
use crate::ide::{self, Level, Paragraph, Role};

pub(super) const TOKEN_TYPES: [SemanticTokenType; 17] = [
    SemanticTokenType::NAMESPACE,
    SemanticTokenType::TYPE,
    SemanticTokenType::ENUM,
    SemanticTokenType::STRUCT,
    SemanticTokenType::INTERFACE,
    SemanticTokenType::TYPE_PARAMETER,
    SemanticTokenType::ENUM_MEMBER,
    SemanticTokenType::METHOD,
    SemanticTokenType::FUNCTION,
    SemanticTokenType::VARIABLE,
    SemanticTokenType::PROPERTY,
    SemanticTokenType::MACRO,
    SemanticTokenType::KEYWORD,
    SemanticTokenType::OPERATOR,
    SemanticTokenType::NUMBER,
    SemanticTokenType::STRING,
    SemanticTokenType::COMMENT,
];

/// The nearest thing to a role in each of the protocol's three lists.
fn kinds(role: Role) -> (SemanticTokenType, SymbolKind, CompletionItemKind) {
    use {CompletionItemKind as C, SemanticTokenType as T, SymbolKind as S};
    match role {
        Role::Module => (T::NAMESPACE, S::MODULE, C::MODULE),
        Role::Type => (T::TYPE, S::CLASS, C::CLASS),
        Role::Data => (T::ENUM, S::ENUM, C::ENUM),
        Role::Struct => (T::STRUCT, S::STRUCT, C::STRUCT),
        Role::Class => (T::INTERFACE, S::INTERFACE, C::INTERFACE),
        Role::Instance => (T::FUNCTION, S::OBJECT, C::VALUE),
        Role::TypeVariable => (T::TYPE_PARAMETER, S::TYPE_PARAMETER, C::TYPE_PARAMETER),
        Role::Constructor => (T::ENUM_MEMBER, S::CONSTRUCTOR, C::CONSTRUCTOR),
        Role::Method => (T::METHOD, S::METHOD, C::METHOD),
        Role::Definition => (T::FUNCTION, S::FUNCTION, C::FUNCTION),
        Role::Variable => (T::VARIABLE, S::VARIABLE, C::VARIABLE),
        Role::Field => (T::PROPERTY, S::FIELD, C::FIELD),
        Role::Hole => (T::MACRO, S::NULL, C::TEXT),
        Role::Keyword => (T::KEYWORD, S::KEY, C::KEYWORD),
        Role::Operator => (T::OPERATOR, S::OPERATOR, C::OPERATOR),
        Role::Number => (T::NUMBER, S::NUMBER, C::VALUE),
        Role::Text => (T::STRING, S::STRING, C::VALUE),
        Role::Comment => (T::COMMENT, S::STRING, C::TEXT),
    }
}

/// The nearest role whose kinds every client knows.
fn plainer(role: Role) -> Role {
    match role {
        Role::Struct => Role::Type,
        Role::Instance | Role::Operator => Role::Definition,
        _ => Role::Variable,
    }
}

/// Translates the answers about one document for one client.
pub(super) struct Translator {
    pub client: Client,
    pub uri: Uri,
    pub positions: Positions,
    /// The name of its language, for a Markdown fence.
    pub language: &'static str,
}

impl Translator {
    fn symbol_kind(&self, role: Role) -> SymbolKind {
        kinds(if self.client.symbol_kinds.has(kinds(role).1) { role } else { plainer(role) }).1
    }

    fn completion_kind(&self, role: Role) -> CompletionItemKind {
        kinds(if self.client.completion_kinds.has(kinds(role).2) { role } else { plainer(role) }).2
    }

    pub fn location(&self, range: &std::ops::Range<usize>) -> Location {
        Location::new(self.uri.clone(), self.positions.range(range))
    }

    pub fn diagnostic(&self, notice: ide::Notice) -> Diagnostic {
        let related = notice.related.into_iter().map(|ide::Related { range, message, .. }| {
            DiagnosticRelatedInformation { location: self.location(&range), message }
        });
        let related: Vec<_> = related.collect();
        Diagnostic {
            range: self.positions.range(&notice.range),
            severity: Some(match notice.level {
                Level::Error => DiagnosticSeverity::ERROR,
                Level::Warning => DiagnosticSeverity::WARNING,
                Level::Hole => DiagnosticSeverity::INFORMATION,
            }),
            code: Some(NumberOrString::String(notice.code.into())),
            source: Some("lacuna".into()),
            message: match notice.help {
                Some(help) => format!("{}\nhelp: {help}", notice.message),
                None => notice.message,
            },
            related_information: (self.client.related_information && !related.is_empty()).then_some(related),
            ..Default::default()
        }
    }

    pub fn hover(&self, hover: ide::Hover) -> Hover {
        let paragraphs = hover.paragraphs.into_iter().map(|paragraph| match paragraph {
            Paragraph::Code(code) if self.client.markdown => {
                let longest = code.split(|character| character != '`').map(str::len).max().unwrap_or(0);
                let fence = "`".repeat(longest.max(2) + 1);
                format!("{fence}{}\n{code}\n{fence}", self.language)
            }
            Paragraph::Prose(prose) if self.client.markdown => {
                prose.lines().map(escape_line).collect::<Vec<_>>().join("\n")
            }
            Paragraph::Code(text) | Paragraph::Prose(text) => text,
        });
        let kind = if self.client.markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
        let value = paragraphs.collect::<Vec<_>>().join("\n\n");
        Hover {
            contents: HoverContents::Markup(MarkupContent { kind, value }),
            range: Some(self.positions.range(&hover.range)),
        }
    }

    /// `rank` is its place from the best.
    pub fn completion(&self, rank: usize, completion: ide::Completion) -> CompletionItem {
        let typed = &self.positions.text()[completion.range.clone()];
        let (hole, is_applied) =
            (if self.language == "lac" { "?" } else { "_" }, completion.text != completion.name);
        let snippet = self.client.snippets && is_applied;
        let text = if snippet { tab_stops(&completion.text, hole) } else { completion.text.clone() };
        let (source, import) = completion.import.unzip();
        CompletionItem {
            // A client filters by the replaced text, and no name begins as a hole does.
            filter_text: Some(if typed.starts_with(hole) && !completion.name.starts_with(typed) {
                format!("{typed}{}", completion.name)
            } else {
                completion.name
            }),
            label: completion.text,
            kind: Some(self.completion_kind(completion.role)),
            detail: completion.classifier.or(source.map(|module| format!("from {module}"))),
            additional_text_edits: import.map(|edit| self.edits(vec![edit])),
            sort_text: Some(format!("{rank:06}")),
            insert_text_format: snippet.then_some(InsertTextFormat::SNIPPET),
            text_edit: Some(TextEdit::new(self.positions.range(&completion.range), text).into()),
            ..Default::default()
        }
    }

    pub fn edits(&self, edits: Vec<ide::Edit>) -> Vec<TextEdit> {
        edits.into_iter().map(|edit| TextEdit::new(self.positions.range(&edit.range), edit.text)).collect()
    }

    #[expect(deprecated, reason = "the field has to be given")]
    pub fn nested_symbol(&self, symbol: ide::Symbol) -> DocumentSymbol {
        let members: Vec<_> = symbol.members.into_iter().map(|member| self.nested_symbol(member)).collect();
        DocumentSymbol {
            name: symbol.name,
            detail: symbol.classifier,
            kind: self.symbol_kind(symbol.role),
            tags: None,
            deprecated: None,
            range: self.positions.range(&symbol.extent),
            selection_range: self.positions.range(&symbol.range),
            children: (!members.is_empty()).then_some(members),
        }
    }

    #[expect(deprecated, reason = "the field has to be given")]
    pub fn flat_symbols(&self, symbols: &[ide::Symbol], owner: Option<&str>) -> Vec<SymbolInformation> {
        let flatten = |symbol: &ide::Symbol| {
            let own = SymbolInformation {
                name: symbol.name.clone(),
                kind: self.symbol_kind(symbol.role),
                tags: None,
                deprecated: None,
                location: self.location(&symbol.extent),
                container_name: owner.map(String::from),
            };
            std::iter::once(own).chain(self.flat_symbols(&symbol.members, Some(&symbol.name)))
        };
        symbols.iter().flat_map(flatten).collect()
    }

    pub fn hint(&self, hint: ide::Hint) -> InlayHint {
        InlayHint {
            position: self.positions.position(hint.offset),
            label: hint.text.into(),
            kind: Some(InlayHintKind::TYPE),
            text_edits: None,
            tooltip: None,
            padding_left: Some(true),
            padding_right: None,
            data: None,
        }
    }

    /// One token a line, since few clients take a token of several.
    pub fn tokens(&self, highlights: &[ide::Highlight]) -> SemanticTokens {
        let (mut data, mut last) = (Vec::with_capacity(highlights.len()), Position::default());
        for highlight in highlights {
            let kind = kinds(highlight.role).0;
            let token_type = TOKEN_TYPES.iter().take_while(|&listed| *listed != kind).count() as u32;
            for Range { start, end } in self.positions.by_line(&highlight.range) {
                data.push(SemanticToken {
                    delta_line: start.line - last.line,
                    delta_start: start.character - if start.line == last.line { last.character } else { 0 },
                    length: end.character - start.character,
                    token_type,
                    token_modifiers_bitset: highlight.binds.into(),
                });
                last = start;
            }
        }
        SemanticTokens { result_id: None, data }
    }
}

/// Keeps a line of prose from being read as Markdown, but for what stands between two backticks.
fn escape_line(line: &str) -> String {
    let parts: Vec<_> = line.trim_start().split('`').collect();
    // `1986. A year` would start a numbered list.
    let digits = parts[0].bytes().take_while(u8::is_ascii_digit).count();
    let mut escaped = String::new();
    for (index, part) in parts.iter().enumerate() {
        let is_code = |index: usize| index % 2 == 1 && index + 1 < parts.len() && !parts[index].is_empty();
        if is_code(index) {
            escaped.push_str(&format!("`{part}`"));
            continue;
        }
        if index > 0 && !is_code(index - 1) {
            escaped.push_str("\\`");
        }
        for (position, character) in part.char_indices() {
            let opens_block = match character {
                '#' | '-' | '+' | '=' => (index, position) == (0, 0),
                '.' | ')' => index == 0 && position > 0 && position == digits,
                _ => false,
            };
            if opens_block || "\\*_[]<>&~|".contains(character) {
                escaped.push('\\');
            }
            escaped.push(character);
        }
    }
    escaped
}

/// Makes each hole a stop of a snippet.
fn tab_stops(text: &str, hole: &str) -> String {
    let mut stops = 0;
    let translate = |word: &str| match word.strip_prefix(hole) {
        Some(closer @ ("" | ")")) => {
            stops += 1;
            format!("${{{stops}:{hole}}}{closer}")
        }
        _ => word.replace('\\', "\\\\").replace('$', "\\$").replace('}', "\\}"),
    };
    text.split(' ').map(translate).collect::<Vec<_>>().join(" ")
}
