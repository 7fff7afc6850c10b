//! Reads a `package.yaml`, for a package whose `.cabal` file has not been generated yet.
//!
//! Only the plain block and bracket lists of a few fields are read, and nothing under `when`.

use super::Component;

/// The library, and one component for all the other stanzas together.
pub(super) fn components(text: &str) -> Vec<Component> {
    let mut components = [true, false].map(|is_library| Component { is_library, ..Component::default() });
    components.iter_mut().for_each(|component| component.set("default-language", "Haskell2010"));
    // The keys around the current line, with their indentations.
    let mut keys: Vec<(usize, &str)> = Vec::new();
    for line in text.lines().map(|line| line.split(" #").next().unwrap_or(line)) {
        let content = line.trim_start_matches([' ', '-']);
        let indentation = line.len() - content.len();
        let value = match content.split_once(':') {
            _ if content.is_empty() || content.starts_with('#') => continue,
            Some((key, value)) => {
                keys.truncate(keys.partition_point(|&(outer, _)| outer < indentation));
                keys.push((indentation, key));
                value
            }
            None => line.trim_start().trim_start_matches("- "),
        };
        let (Some(&(_, stanza)), Some(&(_, key))) = (keys.first(), keys.last()) else { continue };
        let field = match key {
            _ if keys.len() > 3 || keys.iter().any(|&(_, key)| key == "when") => continue,
            "source-dirs" => "hs-source-dirs",
            "language" => "default-language",
            "dependencies" => "build-depends",
            other => other,
        };
        let concerned =
            |component: &&mut Component| keys.len() == 1 || component.is_library == (stanza == "library");
        components
            .iter_mut()
            .filter(concerned)
            .for_each(|component| component.set(field, &value.replace(['[', ']'], " ")));
    }
    components.into()
}
