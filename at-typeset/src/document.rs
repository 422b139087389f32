//! A document with its instructions carried out, and its lines not yet broken.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use at_template::{Diagnostic, ErrorKind, Source};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use crate::style::Style;

/// The columns of a line number below 1000, with its blank.
pub const GUTTER: usize = 4;

#[derive(Default)]
pub struct Document {
    pub pages: Vec<Page>,
    pub meta: Vec<MetaEntry>,
    /// The anchor of each label.
    pub labels: HashMap<String, usize>,
}

pub struct MetaEntry {
    pub key: String,
    pub value: String,
    pub place: Place,
}

#[derive(Default)]
pub struct Page {
    pub elements: Vec<Element>,
    pub footnotes: Vec<Footnote>,
}

pub enum Element {
    Block(Block),
    Rule(Style),
    BlankLines(usize),
}

/// Text that is wrapped as one.
#[derive(Default)]
pub struct Block {
    pub pieces: Vec<Piece>,
    /// Columns added to the indent of its first line.
    pub first_indent: i64,
}

/// Text without control characters, in one style.
pub struct Piece {
    /// The blanks before it, and their style. With none it continues the word before.
    pub gap: (usize, Style),
    pub text: String,
    pub style: Style,
    /// Holds for the lines that start in this piece.
    pub format: Rc<Format>,
    /// It is the mark of a footnote.
    pub is_mark: bool,
    /// The labels with this anchor cite the line where it starts.
    pub anchor: Option<usize>,
    pub place: Place,
}

pub struct Footnote {
    pub mark: String,
    pub note: Note,
    pub place: Place,
}

pub enum Note {
    Text(String),
    /// The page and line of this label.
    Citation(String),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Alignment {
    #[default]
    Left,
    Center,
    Right,
}

/// What shapes a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Format {
    pub alignment: Alignment,
    pub levels: i64,
    pub level_width: i64,
    pub spaces: i64,
    pub prefix: Rc<str>,
    /// Which `@bnum` of the document counts these lines.
    pub numbering: Option<usize>,
    pub numbers_blocks: bool,
}

impl Default for Format {
    fn default() -> Format {
        Format {
            alignment: Alignment::Left,
            levels: 0,
            level_width: 1,
            spaces: 0,
            prefix: Rc::default(),
            numbering: None,
            numbers_blocks: false,
        }
    }
}

impl Format {
    /// The indent in columns, with some more. It is never less than none.
    pub fn indent(&self, more: i64) -> usize {
        let columns = self
            .levels
            .saturating_mul(self.level_width)
            .saturating_add(self.spaces)
            .saturating_add(more);
        usize::try_from(columns.max(0)).unwrap_or(usize::MAX)
    }
}

/// Where something was written. Its line and column are worked out only for an error.
#[derive(Clone)]
pub struct Place {
    pub source: Source,
    pub bytes: Range<usize>,
}

impl Place {
    pub fn locate(&self, error: Diagnostic) -> Diagnostic {
        error.at(self.source.locate(self.bytes.clone()))
    }

    pub fn no_room(&self, width: usize) -> Diagnostic {
        let message = format!("no room is left for text in a line of {width} columns");
        self.locate(Diagnostic::new(ErrorKind::Value, message))
            .hint("use a smaller indent, a shorter prefix or a larger width")
    }
}

/// The width of text on a terminal.
pub fn columns(text: &str) -> usize {
    if text.is_ascii() {
        text.len()
    } else {
        text.graphemes(true).map(UnicodeWidthStr::width).sum()
    }
}

/// Text that cannot steer a terminal. Tabs become blanks: one, or with `tab_stops` up to the next
/// eighth column.
pub fn harmless(text: &str, tab_stops: bool) -> String {
    let (mut clean, mut since_stop) = (String::with_capacity(text.len()), 0);
    for character in text.chars() {
        match character {
            '\t' if tab_stops => {
                clean.extend(std::iter::repeat_n(' ', 8 - columns(&clean[since_stop..]) % 8));
                since_stop = clean.len();
            }
            '\t' | '\n' | '\r' | '\u{2028}' | '\u{2029}' => clean.push(' '),
            _ if character.is_control() => clean.push(char::REPLACEMENT_CHARACTER),
            _ => clean.push(character),
        }
    }
    clean
}
