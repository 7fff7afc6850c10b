//! A misspelled type variable. Haskell binds it like any other, so the error turns up far from it.

use memchr::memmem;

use crate::diagnostic::{Code, Diagnostic, Reach};
use crate::source::Span;
use crate::syntax::is_word;

/// Each costs a search of the text.
const MOST_ERRORS: usize = 32;

/// Moves an error to the variable that it names, if that is written just once in the file, beside one that is nearly
/// the same: `peek :: Stack aa -> Maybe a`.
pub(crate) fn blame_variables(text: &str, diagnostics: &mut [Diagnostic]) {
    let is_of_types = |it: &&mut Diagnostic| matches!(it.code, Code::TypeMismatch | Code::NoInstance);
    for error in diagnostics.iter_mut().filter(is_of_types).take(MOST_ERRORS) {
        let quoted = error.message.split('`').skip(1).step_by(2).flat_map(variables);
        let Some((place, meant)) = quoted.take(8).find_map(|name| slip(text, name)) else { continue };
        let name = &text[place.range()];
        let message = format!("`{name}` is a type variable of its own, and then: {}", error.message);
        let moved =
            Diagnostic::new(error.code, place, message).related(error.span, "this is where it does not fit");
        let moved = moved.help(format!("did you mean `{meant}`?"));
        *error = Diagnostic { replacement: Some(meant.to_owned()), reach: Reach::Uses, ..moved };
    }
}

fn variables(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character| !is_word(character)).filter(|word| word.starts_with(char::is_lowercase))
}

/// The one place of a variable, and its neighbour in that signature.
fn slip<'t>(text: &'t str, name: &str) -> Option<(Span, &'t str)> {
    let is_whole =
        |&at: &usize| !text[..at].ends_with(is_word) && !text[at + name.len()..].starts_with(is_word);
    let mut places = memmem::find_iter(text.as_bytes(), name).filter(is_whole);
    let (Some(at), None) = (places.next(), places.next()) else { return None };
    let line = text[text[..at].rfind('\n').map_or(0, |end| end + 1)..].lines().next()?;
    let (_, signature) = line.split_once("::")?;
    // `a` beside `as`, `a1` or `ma` is a usual pair. A doubled letter or two that are swapped are not.
    let is_near = |other: &&str| {
        let [mut own, mut its] = [name, other].map(|word| word.chars().collect::<Vec<_>>());
        let is_one_edit = strsim::osa_distance(name, other) == 1;
        [&mut own, &mut its].into_iter().for_each(|letters| (letters.sort_unstable(), letters.dedup()).1);
        is_one_edit && own == its && name.len() >= other.len()
    };
    Some((Span::new(at, at + name.len()), variables(signature).find(is_near)?))
}
