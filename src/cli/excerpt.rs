//! The few lines of source that one message shows.
//!
//! The renderer sees only these, so a message costs the same in a file of any size, under a label of any
//! height and on a line of any length.

use std::ops::Range;

use codespan_reporting::files::{Error, Files};

use super::harmless;
use crate::driver::report::Place;
use crate::source::{Text, Unit};

/// The lines shown after the first of a label, and before its last.
pub(super) const CONTEXT_LINES: u32 = 1;
/// A line with more bytes than this is cut down to what is near its labels.
const LONG_LINE: usize = 200;
const NEAR: usize = 48;

/// The lines of each file that some places lie in.
pub(super) struct Excerpts<'r>(Vec<Excerpt<'r>>);

struct Excerpt<'r> {
    name: &'r str,
    text: &'r Text,
    shown: String,
    /// The number of each line in the file, and its bytes in `shown`.
    lines: Vec<(u32, Range<usize>)>,
    /// Each end of a label, in the file and in `shown`.
    marks: Vec<(usize, usize)>,
}

impl<'r> Excerpts<'r> {
    /// Also gives each place as a file and a range of the excerpts.
    pub fn of(places: &[Place<'r>]) -> (Excerpts<'r>, Vec<(usize, Range<usize>)>) {
        let mut excerpts = Vec::<Excerpt>::new();
        let locate = |place: &Place<'r>| {
            let file = excerpts.iter().position(|excerpt| excerpt.name == place.name).unwrap_or_else(|| {
                let ranges = places.iter().filter(|other| other.name == place.name).map(visible_range);
                excerpts.push(Excerpt::new(place, ranges));
                excerpts.len() - 1
            });
            let (range, marks) = (visible_range(place), &excerpts[file].marks);
            let shown = |offset| marks[marks.partition_point(|&(mark, _)| mark < offset)].1;
            (file, shown(range.start)..shown(range.end))
        };
        let located = places.iter().map(locate).collect();
        (Excerpts(excerpts), located)
    }
}

/// The span, with each end between two characters of a line, not in its line break.
fn visible_range(&Place { text, span, .. }: &Place<'_>) -> Range<usize> {
    let clamp = |offset: u32| {
        text.as_str().floor_char_boundary((offset as usize).min(text.line(text.line_of(offset)).end))
    };
    let start = clamp(span.start);
    start..clamp(span.end).max(start)
}

impl<'r> Excerpt<'r> {
    fn new(&Place { name, text, .. }: &Place<'r>, ranges: impl Iterator<Item = Range<usize>>) -> Excerpt<'r> {
        let (mut marks, mut numbers) = (Vec::new(), Vec::new());
        for range in ranges {
            let [first, last] = [range.start, range.end].map(|offset| text.line_of(offset as u32));
            numbers.extend(first..=last.min(first + CONTEXT_LINES));
            numbers.extend(first.max(last.saturating_sub(CONTEXT_LINES))..=last);
            marks.extend([(range.start, 0), (range.end, 0)]);
        }
        numbers.sort_unstable();
        numbers.dedup();
        marks.sort_unstable();
        marks.dedup();
        let mut excerpt = Excerpt { name, text, shown: String::with_capacity(128), lines: Vec::new(), marks };
        for number in numbers {
            // The renderer fills a gap of one line, and draws dots for any longer one.
            let next = excerpt.lines.last().map_or(number, |(last, _)| last + 1);
            (next..number.min(next + 2)).chain([number]).for_each(|number| excerpt.add_line(number));
        }
        excerpt
    }

    fn add_line(&mut self, number: u32) {
        let (line, start) = (self.text.line(number), self.shown.len());
        let is_long = line.len() > LONG_LINE;
        let mut done = line.start;
        for index in 0..self.marks.len() {
            let mark = self.marks[index].0;
            if (line.start..=line.end).contains(&mark) {
                self.add_stretch(
                    done..mark,
                    is_long.then_some([if done == line.start { 0 } else { NEAR }, NEAR]),
                );
                (self.marks[index].1, done) = (self.shown.len(), mark);
            }
        }
        self.add_stretch(done..line.end, is_long.then_some([NEAR, 0]));
        self.shown.push('\n');
        self.lines.push((number, start..self.shown.len()));
    }

    /// Adds all of `range`, or just so many bytes at its start and its end.
    fn add_stretch(&mut self, range: Range<usize>, kept: Option<[usize; 2]>) {
        let stretch = &self.text.as_str()[range];
        match kept {
            Some([head, tail]) if stretch.len() > head + tail + NEAR / 4 => {
                self.shown += &harmless::line(&stretch[..stretch.floor_char_boundary(head)]);
                self.shown += "...";
                self.shown += &harmless::line(&stretch[stretch.floor_char_boundary(stretch.len() - tail)..]);
            }
            _ => self.shown += &harmless::line(stretch),
        }
    }
}

impl<'a> Files<'a> for Excerpts<'_> {
    type FileId = usize;
    type Name = std::borrow::Cow<'a, str>;
    type Source = &'a str;

    fn name(&'a self, file: usize) -> Result<Self::Name, Error> {
        Ok(harmless::line(self.0[file].name))
    }

    fn source(&'a self, file: usize) -> Result<&'a str, Error> {
        Ok(&self.0[file].shown)
    }

    fn line_index(&'a self, file: usize, offset: usize) -> Result<usize, Error> {
        Ok(self.0[file].lines.partition_point(|(_, range)| range.end <= offset))
    }

    fn line_number(&'a self, file: usize, line: usize) -> Result<usize, Error> {
        Ok(self.0[file].lines[line].0 as usize + 1)
    }

    fn column_number(&'a self, file: usize, _: usize, offset: usize) -> Result<usize, Error> {
        let Excerpt { text, marks, .. } = &self.0[file];
        let (mark, _) = marks[marks.partition_point(|&(_, shown)| shown < offset)];
        Ok(text.position(mark as u32, Unit::Char).column as usize + 1)
    }

    fn line_range(&'a self, file: usize, line: usize) -> Result<Range<usize>, Error> {
        Ok(self.0[file].lines[line].1.clone())
    }
}
