//! The name that a misspelled one was meant to be.

/// The closest candidate that a slip of the hand could explain. A difference of case counts least.
pub(crate) fn nearest<'n>(name: &str, candidates: impl Iterator<Item = &'n str>) -> Option<String> {
    let length = name.chars().count();
    let allowed = if length < 3 { 0 } else { (length / 3).min(3) };
    let near = candidates
        .filter(|candidate| *candidate != name && candidate.len().abs_diff(name.len()) <= allowed * 2);
    let scored = near.filter(|_| length <= 64).filter_map(|candidate| {
        let distance =
            if candidate.eq_ignore_ascii_case(name) { 0 } else { strsim::osa_distance(name, candidate) };
        (distance <= allowed).then_some((distance, candidate))
    });
    scored.min().map(|(_, candidate)| candidate.to_owned())
}

/// Whether two names are one letter apart, where that is not the first, nor a mere change of number or case.
pub(crate) fn is_slip(name: &str, other: &str) -> bool {
    let extends = |long: &str, short| long.starts_with(short) || long.ends_with(short);
    other.len().abs_diff(name.len()) <= 1
        && other.bytes().next() == name.bytes().next()
        && !(extends(name, other) || extends(other, name) || other.eq_ignore_ascii_case(name))
        && strsim::osa_distance(name, other) == 1
}
