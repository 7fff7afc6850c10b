//! The classes of characters, by their Unicode categories as GHC sorts them.

use unicode_general_category::{GeneralCategory, get_general_category};

#[derive(PartialEq, Eq)]
enum Class {
    Capital,
    Small,
    /// It may stand in a name, but not first.
    Following,
    Symbol,
    Other,
}

#[cold]
fn class_past_ascii(c: char) -> Class {
    use GeneralCategory::*;
    match get_general_category(c) {
        UppercaseLetter | TitlecaseLetter => Class::Capital,
        LowercaseLetter | OtherLetter => Class::Small,
        ModifierLetter | NonspacingMark | DecimalNumber | LetterNumber | OtherNumber => Class::Following,
        ConnectorPunctuation | DashPunctuation | OtherPunctuation => Class::Symbol,
        MathSymbol | CurrencySymbol | ModifierSymbol | OtherSymbol => Class::Symbol,
        _ => Class::Other,
    }
}

#[inline]
pub(super) fn is_symbol(c: char) -> bool {
    match c {
        '!' | '#' | '$' | '%' | '&' | '*' | '+' | '.' | '/' | '<' | '=' | '>' | '?' | '@' | '\\' | '^'
        | '|' | '-' | '~' | ':' => true,
        _ => !c.is_ascii() && class_past_ascii(c) == Class::Symbol,
    }
}

#[inline]
pub(super) fn is_capital(c: char) -> bool {
    c.is_ascii_uppercase() || !c.is_ascii() && class_past_ascii(c) == Class::Capital
}

/// Whether a name that starts with it is a variable's.
#[inline]
pub(crate) fn starts_variable(c: char) -> bool {
    c.is_ascii_lowercase() || c == '_' || !c.is_ascii() && class_past_ascii(c) == Class::Small
}

#[inline]
pub(super) fn starts_word(c: char) -> bool {
    starts_variable(c) || is_capital(c)
}

/// By byte, and false for all that is not ASCII.
pub(super) const CONTINUES_WORD: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0_u8);
    while byte.is_ascii() {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'');
        byte += 1;
    }
    table
};

#[inline]
pub(super) fn continues_word(c: char) -> bool {
    if c.is_ascii() {
        CONTINUES_WORD[c as usize]
    } else {
        matches!(class_past_ascii(c), Class::Capital | Class::Small | Class::Following)
    }
}
