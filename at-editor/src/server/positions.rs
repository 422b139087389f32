//! Between bytes and paths, and the protocol's lines, UTF-16 columns and URIs.

use std::ops::Range;
use std::path::{Path, PathBuf};

use gen_lsp_types as lsp;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use crate::analysis::Place;

const ENCODED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b':');

/// A text whose lines end in `\n`. The editor's may end otherwise, and has the same positions.
pub(super) struct Lines<'t> {
    text: &'t str,
    starts: Vec<usize>,
}

impl<'t> Lines<'t> {
    pub fn of(text: &'t str) -> Lines<'t> {
        Lines {
            text,
            starts: std::iter::once(0)
                .chain(text.match_indices('\n').map(|(at, _)| at + 1))
                .collect(),
        }
    }

    pub fn position(&self, at: usize) -> lsp::Position {
        let at = self.text.floor_char_boundary(at);
        let line = self.starts.partition_point(|start| *start <= at) - 1;
        lsp::Position {
            line: line as u32,
            character: self.text[self.starts[line]..at].encode_utf16().count() as u32,
        }
    }

    pub fn range(&self, bytes: &Range<usize>) -> lsp::Range {
        lsp::Range { start: self.position(bytes.start), end: self.position(bytes.end) }
    }

    /// A position past the end of its line or of the text is at that end.
    pub fn offset(&self, position: lsp::Position) -> usize {
        let Some(&start) = self.starts.get(position.line as usize) else { return self.text.len() };
        let mut units = 0;
        let before = self.text[start..].chars().take_while(|character| {
            units += character.len_utf16();
            *character != '\n' && units <= position.character as usize
        });
        start + before.map(char::len_utf8).sum::<usize>()
    }
}

pub(super) fn location(place: &Place) -> lsp::Location {
    lsp::Location {
        uri: uri(place.path()),
        range: Lines::of(place.source.text()).range(&place.bytes),
    }
}

pub(super) fn uri(path: &Path) -> lsp::Uri {
    let path = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    format!(
        "file://{}{}",
        if path.starts_with('/') { "" } else { "/" },
        utf8_percent_encode(&path, ENCODED)
    )
    .into()
}

/// `None` for a document that is no file.
pub(super) fn path(uri: &lsp::Uri) -> Option<PathBuf> {
    let rest = uri.as_ref().strip_prefix("file://")?;
    let path =
        percent_decode_str(rest.strip_prefix("localhost").unwrap_or(rest)).decode_utf8().ok()?;
    // `/C:/a` is `C:/a`.
    Some(path.strip_prefix('/').filter(|_| cfg!(windows)).unwrap_or(&path).into())
}
