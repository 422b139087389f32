use std::fmt;
use std::ops::Range;

/// How much of a long line is kept on each side of a place, in bytes.
const MARGIN: usize = 120;

/// A place in a file. It displays as `FILE:LINE:COLUMN`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    file: String,
    line: usize,
    column: usize,
    source_line: String,
    marked: Range<usize>,
}

impl Location {
    /// A place at the bytes `marked` of `source_line`, which is line `line` (from 1) of `file`.
    pub fn new(file: &str, line: usize, source_line: &str, marked: Range<usize>) -> Location {
        let boundary = |offset| source_line.floor_char_boundary(offset);
        let start = boundary(marked.start);
        let end = boundary(marked.end.clamp(start, start + MARGIN));
        let kept = boundary(start.saturating_sub(MARGIN))..boundary(end + MARGIN);
        Location {
            file: file.to_owned(),
            line,
            column: source_line[..start].chars().count() + 1,
            marked: start - kept.start..end - kept.start,
            source_line: source_line[kept].to_owned(),
        }
    }

    /// For compiled templates, which keep a location as literals.
    #[doc(hidden)]
    pub fn with_column(mut self, column: usize) -> Location {
        self.column = column;
        self
    }

    /// The name of the file.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column in characters, from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// The text of the line; of a very long one, the part around the place.
    pub fn source_line(&self) -> &str {
        &self.source_line
    }

    /// The bytes of [`Location::source_line`] that are at fault.
    pub fn marked(&self) -> Range<usize> {
        self.marked.clone()
    }
}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}:{}", self.file, self.line, self.column)
    }
}
