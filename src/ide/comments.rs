//! Doc comments: the comment lines just above a declaration, or Haddock's `-- ^` after it.

use crate::source::{Span, Text};

/// The comment of the declaration whose text is `extent`, without its markers.
pub(super) fn doc_comment(text: &Text, extent: Span) -> Option<String> {
    let lines = above(text, extent).filter(|lines| !lines.is_empty()).or_else(|| after(text, extent))?;
    let lines: Vec<_> = lines.iter().map(|line| line.trim()).collect();
    let comment = lines.join("\n").trim_start_matches(['|', '^']).trim().to_owned();
    (!comment.is_empty()).then_some(comment)
}

/// A line without its indent, or the bird track of literate Haskell.
fn code(text: &Text, line: u32) -> &str {
    let line = &text.as_str()[text.line(line)];
    line.strip_prefix('>').unwrap_or(line).trim()
}

fn above(text: &Text, extent: Span) -> Option<Vec<&str>> {
    let first = text.line_of(extent.start);
    // A member that shares a line with its owner does not share its comment.
    let before = text.as_str().get(text.line(first).start..extent.start as usize)?;
    if before.chars().any(char::is_alphanumeric) {
        return None;
    }
    let mut earlier =
        (0..first).rev().map(|line| code(text, line)).skip_while(|line| line.starts_with("{-#"));
    let last = earlier.next()?;
    let mut lines = Vec::new();
    if let Some(last) = last.strip_suffix("-}") {
        for line in std::iter::once(last).chain(earlier) {
            let opening = line.strip_prefix("{-");
            lines.push(opening.unwrap_or(line));
            if line.contains("{-") {
                opening?;
                break;
            }
        }
    } else {
        lines.extend(std::iter::once(last).chain(earlier).map_while(comment));
    }
    lines.reverse();
    // `-- ^` speaks of what stands before it.
    let own = lines.iter().rposition(|line| line.trim_start().starts_with('|'));
    let is_anothers = own.is_none() && lines.first()?.trim_start().starts_with('^');
    (!is_anothers).then(|| lines.split_off(own.unwrap_or(0)))
}

fn after(text: &Text, extent: Span) -> Option<Vec<&str>> {
    let last = text.line_of(extent.end);
    let rest = text.as_str().get(extent.end as usize..text.line(last).end)?.trim_matches([' ', '\t', ',']);
    let later = (last + 1..text.line_count()).map(|line| code(text, line));
    let lines = Some(rest).filter(|rest| !rest.is_empty()).into_iter().chain(later).map_while(comment);
    let lines: Vec<_> = lines.take_while(|line| !line.trim_start().starts_with('|')).collect();
    lines.first()?.trim_start().starts_with('^').then_some(lines)
}

fn comment(line: &str) -> Option<&str> {
    Some(line.strip_prefix("--")?.trim_start_matches('-'))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The comment of the first `X` in `text`.
    fn of(text: &str) -> Option<String> {
        let at = text.find('X').unwrap();
        doc_comment(&Text::new(text.into()), Span::new(at, at + 1))
    }

    #[test]
    fn finds_the_comment_that_belongs_to_the_declaration() {
        assert_eq!(of("-- far\n\n-- one\r\n--   two\nX").unwrap(), "one\ntwo");
        assert_eq!(of("{- one\n   two -}\nX").unwrap(), "one\ntwo");
        assert_eq!(of("-- note\n-- | one\n{-# INLINE x #-}\nX").unwrap(), "one");
        assert_eq!(of("  = A\n  -- ^ of A\n  | X -- ^ one\n  -- two\n  -- | of B").unwrap(), "one\ntwo");
        assert_eq!(of("> -- | one\n> X").unwrap(), "one");
        for text in ["-- far\n\nX", "-- of T\ndata T = X", "a {- aside -}\nX", "X -- aside"] {
            assert_eq!(of(text), None, "{text}");
        }
    }
}
