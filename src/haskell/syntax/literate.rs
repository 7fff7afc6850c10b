//! Literate Haskell (Report §10.4): the prose is blanked out, so that every offset stays as it is.

pub(super) fn code_of(text: &str) -> String {
    let (mut code, mut in_block) = (String::with_capacity(text.len()), false);
    for line in text.split_inclusive('\n') {
        in_block &= !line.starts_with("\\end{code}");
        // Lines for the C preprocessor pass through, as they do in GHC.
        if in_block || super::preprocess::directive(line).is_some() {
            code.push_str(line);
        } else if let Some(rest) = line.strip_prefix('>') {
            code.push(' ');
            code.push_str(rest);
        } else {
            in_block = line.trim_start().starts_with("\\begin{code}");
            code.extend(line.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
        }
    }
    code
}
