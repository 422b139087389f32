//! Source text, and the spans that point into it.

mod decode;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub(crate) use decode::with_crlf;

use crate::diagnostic::{Diagnostic, Error, ErrorKind, Location};

/// The decoded text of a file, with its name. Cheap to clone.
///
/// It has no byte-order mark, and every line ends in `\n`.
#[derive(Clone, Debug)]
pub struct Source(Arc<Contents>);

#[derive(Debug)]
struct Contents {
    name: String,
    text: String,
    had_crlf: Option<bool>,
    /// Where each file starts, if several were joined.
    parts: Vec<(usize, String)>,
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    /// Takes text, dropping a byte-order mark and reading CRLF and CR as LF.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        let text = text.into();
        let had_crlf = text.find('\n').map(|end| text[..end].ends_with('\r'));
        Source::from_parts(name.into(), decode::normalize(text), had_crlf, Vec::new())
    }

    /// Takes text in which a carriage return is a character like any other.
    #[doc(hidden)]
    pub fn verbatim(name: impl Into<String>, text: impl Into<String>) -> Source {
        Source::from_parts(name.into(), text.into(), None, Vec::new())
    }

    /// Decodes UTF-8, or UTF-16 that has its byte-order mark, then works like [`Source::new`].
    ///
    /// # Errors
    /// For any other encoding, with the line of the first bad byte.
    pub fn decode(name: impl Into<String>, bytes: Vec<u8>) -> Result<Source, Error> {
        let name = name.into();
        let text = decode::decode(&name, bytes)?;
        Ok(Source::new(name, text))
    }

    /// Joins files to be read as one, under the given name. Errors still name the file they are in.
    pub fn concat(name: impl Into<String>, files: &[Source]) -> Source {
        let mut text = String::new();
        let mut parts = Vec::new();
        for file in files {
            parts.push((text.len(), file.name().to_owned()));
            text.push_str(file.text());
        }
        Source::from_parts(name.into(), text, files.iter().find_map(Source::had_crlf), parts)
    }

    fn from_parts(
        name: String,
        text: String,
        had_crlf: Option<bool>,
        parts: Vec<(usize, String)>,
    ) -> Source {
        Source(Arc::new(Contents { name, text, had_crlf, parts, line_starts: OnceLock::new() }))
    }

    /// The name that errors show.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// Whether its first line ended in CRLF, if it has a line end.
    #[doc(hidden)]
    pub fn had_crlf(&self) -> Option<bool> {
        self.0.had_crlf
    }

    /// The file, line and column of a range of bytes in [`Source::text`].
    pub fn locate(&self, bytes: Range<usize>) -> Location {
        let Contents { name, text, parts, line_starts, .. } = &*self.0;
        let start = text.floor_char_boundary(bytes.start);
        let (file_start, file) = match parts.iter().rfind(|(offset, _)| *offset <= start) {
            Some((offset, file)) => (*offset, file),
            None => (0, name),
        };
        let line_starts = line_starts.get_or_init(|| {
            let after_breaks = memchr::memchr_iter(b'\n', text.as_bytes()).map(|at| at + 1);
            std::iter::once(0).chain(after_breaks).collect()
        });
        let line_of = |offset| line_starts.partition_point(|&line| line <= offset) - 1;
        let line = line_of(start);
        let line_start = line_starts[line].max(file_start);
        let line_end = line_starts.get(line + 1).map_or(text.len(), |next| next - 1);
        let end = text.floor_char_boundary(bytes.end.clamp(start, line_end));
        let number = line - line_of(file_start) + 1;
        Location::new(
            file,
            number,
            &text[line_start..line_end],
            start - line_start..end - line_start,
        )
    }

    /// An error at a range of bytes in [`Source::text`].
    pub fn error(&self, bytes: Range<usize>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(ErrorKind::Syntax, message).at(self.locate(bytes))
    }
}

/// A range of bytes in the [`Sources`] of one program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// From the start of this span to the end of another.
    pub fn to(self, other: Span) -> Span {
        Span { start: self.start, end: other.end }
    }

    /// Whether an offset is in this span or at its end.
    pub fn touches(self, at: u32) -> bool {
        self.start <= at && at <= self.end
    }
}

/// The sources of one program, laid end to end so that a [`Span`] needs no file number.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<(u32, Source)>,
}

impl Sources {
    /// Adds a source and returns the offset of its first byte.
    pub fn add(&mut self, source: Source) -> Result<u32, Diagnostic> {
        // One spare offset, so that the end of a file is not the start of the next.
        let base =
            self.files.last().map_or(0, |(base, last)| *base as usize + last.text().len() + 1);
        if base + source.text().len() >= i32::MAX as usize {
            let message =
                format!("{} is over the memory limit of 2 GiB for sources", source.name());
            return Err(Diagnostic::new(ErrorKind::Limit, message));
        }
        self.files.push((base as u32, source));
        Ok(base as u32)
    }

    pub fn locate(&self, span: Span) -> Location {
        let (source, bytes) = self.find(span);
        source.locate(bytes)
    }

    /// The text that a span covers.
    pub fn text(&self, span: Span) -> &str {
        let (source, bytes) = self.find(span);
        source.text().get(bytes).unwrap_or_default()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Source> {
        self.files.iter().map(|(_, source)| source)
    }

    fn find(&self, span: Span) -> (&Source, Range<usize>) {
        let index = self.files.partition_point(|(base, _)| *base <= span.start) - 1;
        let (base, source) = &self.files[index];
        (source, (span.start - base) as usize..span.end.saturating_sub(*base) as usize)
    }
}
