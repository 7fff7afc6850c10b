//! Users' text on its way to a terminal, where a control character could do more than show.

use std::borrow::Cow;

/// Whether it can move the cursor, end a line or turn the direction of text.
pub(super) fn is_control(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// The character, or a picture of it that is one column wide.
pub(super) fn picture(character: char) -> char {
    match character {
        '\t' => character,
        '\0'..' ' => char::from_u32('␀' as u32 + character as u32).unwrap_or(char::REPLACEMENT_CHARACTER),
        '\x7F' => '␡',
        _ if is_control(character) => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

/// Text that stays on its line.
pub(super) fn line(text: &str) -> Cow<'_, str> {
    if text.contains(is_control) { text.chars().map(picture).collect() } else { text.into() }
}

/// Text whose line breaks are meant.
pub(super) fn lines(text: &str) -> Cow<'_, str> {
    let show = |character| if character == '\n' { character } else { picture(character) };
    if text.chars().all(|character| show(character) == character) {
        text.into()
    } else {
        text.chars().map(show).collect()
    }
}
