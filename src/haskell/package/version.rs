//! Versions of packages, and ranges of them.

use std::fmt;

use super::fields;
use crate::source::deep;

/// Ordered as Cabal orders them, so 1.2 comes just before 1.2.0.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::haskell) struct Version(pub Vec<u32>);

/// Intervals in order, each from a version up to but without another, if it has an end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Range(Vec<(Version, Option<Version>)>);

impl Version {
    pub fn parse(text: &str) -> Option<Version> {
        text.trim().split('.').map(|part| part.parse().ok()).collect::<Option<_>>().map(Version)
    }

    /// Newer than any that is asked for.
    pub fn newest() -> Version {
        Version(vec![u32::MAX])
    }

    fn next(&self) -> Version {
        Version([&self.0[..], &[0]].concat())
    }

    /// The first version that differs within the first `parts` numbers.
    fn bump(&self, parts: usize) -> Version {
        let part =
            |at| self.0.get(at).map_or(0, |&part: &u32| part).saturating_add(u32::from(at + 1 == parts));
        Version((0..parts).map(part).collect())
    }
}

impl fmt::Display for Version {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0.iter().map(u32::to_string).collect::<Vec<_>>().join("."))
    }
}

impl Default for Range {
    fn default() -> Range {
        Range(vec![(Version::default(), None)])
    }
}

/// From that version on.
impl From<Version> for Range {
    fn from(oldest: Version) -> Range {
        Range(vec![(oldest, None)])
    }
}

impl Range {
    pub fn only(version: &Version) -> Range {
        Range(vec![(version.clone(), Some(version.next()))])
    }

    /// The versions whose first two numbers are those of `version`. None of them takes anything from another.
    pub fn major(version: &Version) -> Range {
        Range(vec![(Version(version.0.iter().copied().take(2).collect()), Some(version.bump(2)))])
    }

    /// No text at all allows every version.
    pub fn parse(text: &str) -> Option<Range> {
        if text.trim().is_empty() {
            return Some(Range::default());
        }
        let mut reader = Reader { rest: text };
        reader.any().filter(|_| reader.rest.trim().is_empty())
    }

    pub fn contains(&self, version: &Version) -> bool {
        self.0.iter().any(|(from, to)| from <= version && to.as_ref().is_none_or(|to| version < to))
    }

    pub fn oldest(&self) -> Option<&Version> {
        self.0.first().map(|(from, _)| from)
    }

    /// A version as new as the range allows.
    pub fn newest(&self) -> Version {
        match self.0.last() {
            Some((from, Some(to))) if from.next() == *to => from.clone(),
            Some((_, Some(Version(to)))) => match to.iter().rposition(|&part| part > 0) {
                Some(last) => Version([&to[..last], &[to[last] - 1, u32::MAX]].concat()),
                None => Version::default(),
            },
            _ => Version::newest(),
        }
    }

    pub fn without_end(&self) -> Range {
        Range(self.oldest().map(|from| (from.clone(), None)).into_iter().collect())
    }

    pub fn without_start(&self) -> Range {
        Range(self.0.last().map(|(_, to)| (Version::default(), to.clone())).into_iter().collect())
    }

    pub fn and(&self, other: &Range) -> Range {
        let pairs = self.0.iter().flat_map(|a| other.0.iter().map(move |b| (a, b)));
        let common = pairs.map(|(a, b)| ((&a.0).max(&b.0), a.1.iter().chain(&b.1).min()));
        let common = common.filter(|(from, to)| to.is_none_or(|to| *from < to));
        Range(common.map(|(from, to)| (from.clone(), to.cloned())).collect())
    }

    fn union(mut intervals: Vec<(Version, Option<Version>)>) -> Range {
        intervals.sort();
        intervals.dedup_by(|(from, to), (_, end)| {
            let touches = end.as_ref().is_none_or(|end| *from <= *end);
            if touches {
                *end = end.take().zip(to.take()).map(|(end, to)| end.max(to));
            }
            touches
        });
        Range(intervals)
    }
}

struct Reader<'t> {
    rest: &'t str,
}

impl Reader<'_> {
    fn eat(&mut self, mark: &str) -> bool {
        self.rest.trim_start().strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn any(&mut self) -> Option<Range> {
        let mut intervals = self.all()?.0;
        while self.eat("||") {
            intervals.extend(self.all()?.0);
        }
        Some(Range::union(intervals))
    }

    fn all(&mut self) -> Option<Range> {
        let mut range = self.atom()?;
        while self.eat("&&") {
            range = range.and(&self.atom()?);
        }
        Some(range)
    }

    fn atom(&mut self) -> Option<Range> {
        if self.eat("(") {
            return deep(|| self.any()).filter(|_| self.eat(")"));
        } else if self.eat("-any") {
            return Some(Range::default());
        } else if self.eat("-none") {
            return Some(Range(Vec::new()));
        }
        let relation = ["^>=", ">=", "<=", "==", ">", "<"].into_iter().find(|mark| self.eat(mark))?;
        let is_set = self.eat("{");
        let mut intervals = vec![self.interval(relation)?];
        while is_set && self.eat(",") {
            intervals.push(self.interval(relation)?);
        }
        (!is_set || self.eat("}")).then(|| Range::union(intervals))
    }

    fn interval(&mut self, relation: &str) -> Option<(Version, Option<Version>)> {
        let text = self.rest.trim_start();
        let written;
        let end = text.find(|c: char| !c.is_ascii_digit() && c != '.' && c != '*');
        (written, self.rest) = text.split_at(end.unwrap_or(text.len()));
        // Old descriptions have tags, as in `1.2-beta`, which mean nothing.
        if self.rest.starts_with('-') {
            self.rest = fields::name(self.rest).1;
        }
        let prefix = written.strip_suffix(".*");
        let version = Version::parse(prefix.unwrap_or(written))?;
        Some(match relation {
            "<" => (Version::default(), Some(version)),
            "<=" => (Version::default(), Some(version.next())),
            ">" => (version.next(), None),
            ">=" => (version, None),
            "^>=" => (version.clone(), Some(version.bump(2))),
            _ if prefix.is_some() => (version.clone(), Some(version.bump(version.0.len()))),
            _ => (version.clone(), Some(version.next())),
        })
    }
}
