//! Program text as LaTeX that needs no package, and no font but the standard ones.

/// The commands for `α` to `ω`. An omicron has none.
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi - pi rho \
                     varsigma sigma tau upsilon phi chi psi omega";
/// The capitals that do not look like a Latin letter.
const GREEK_CAPITALS: &str = "ΓΔΘΛΞΠΣΥΦΨΩ";

/// A character that the standard fonts lack is shown by its code point.
pub(super) fn typewriter(text: &str) -> String {
    let (mut out, mut previous) = (String::from(r"\texttt{"), None);
    for character in text.chars() {
        match character {
            // A plain space would be dropped after another, and doubled after a colon.
            ' ' | '#' | '%' | '&' => out.extend(['\\', character]),
            // Their usual commands borrow from other fonts.
            '$' | '\\' | '^' | '_' | '{' | '}' | '~' => {
                out += &format!(r"\symbol{{{}}}", u32::from(character))
            }
            '`' => out += r"\textasciigrave{}",
            // Two of these make a ligature.
            '-' | '<' | '>' | ',' | '\'' if previous == Some(character) => out.extend(['{', '}', character]),
            '!'..='~' => out.push(character),
            'À'..='ÿ' if !"ÐðÞþ".contains(character) => out.push(character),
            _ if let Some(command) = greek(character) => out += &format!(r"\ensuremath{{\{command}}}"),
            _ => {
                out += &format!(r"\ensuremath{{\langle}}U+{:04X}\ensuremath{{\rangle}}", u32::from(character))
            }
        }
        previous = Some(character);
    }
    out + "}"
}

fn greek(letter: char) -> Option<String> {
    let is_capital = GREEK_CAPITALS.contains(letter);
    let small = if is_capital { letter.to_lowercase().next()? } else { letter };
    let (_, name) = ('α'..='ω').zip(GREEK.split(' ')).find(|&(own, name)| own == small && name != "-")?;
    Some(if is_capital { name[..1].to_uppercase() + &name[1..] } else { name.to_owned() })
}
