//! Gathers text into the blocks and pages of a document.

use std::rc::Rc;

use at_template::{Diagnostic, ErrorKind};

use crate::document::{Block, Document, Element, Footnote, Format, Note, Page, Piece, Place};
use crate::read::{Parity, shown};
use crate::style::Style;

/// From here on a mark is followed by its count, which keeps a page's marks linear in their number.
const MOST_REPEATS: usize = 30;

/// How the text of one source line is set.
pub struct Setting {
    pub style: Style,
    pub format: Rc<Format>,
    pub place: Place,
}

#[derive(Default)]
pub struct Writer {
    pub document: Document,
    page: Page,
    block: Block,
    /// Blanks that `@tab` has put before the next text.
    gap: usize,
    drops_space: bool,
    /// The next text starts a block, but a footnote mark still joins this one.
    is_closed: bool,
    /// The anchor of the labels that wait for text.
    anchor: Option<usize>,
}

impl Writer {
    pub fn end_block(&mut self) {
        (self.gap, self.is_closed) = (0, false);
        if !self.block.pieces.is_empty() {
            self.block.pieces.shrink_to_fit();
            self.page.elements.push(Element::Block(std::mem::take(&mut self.block)));
        }
    }

    /// Ends the block, and forgets what was meant for the next text.
    pub fn end_paragraph(&mut self) {
        self.end_block();
        (self.block.first_indent, self.drops_space) = (0, false);
    }

    pub fn close_line(&mut self) {
        self.is_closed = true;
    }

    pub fn start_line(&mut self) {
        if self.is_closed {
            self.end_block();
        }
    }

    pub fn first_indent(&mut self) -> &mut i64 {
        &mut self.block.first_indent
    }

    pub fn add(&mut self, element: Element) {
        self.end_block();
        self.page.elements.push(element);
    }

    pub fn break_page(&mut self, until: Option<Parity>) {
        self.end_block();
        self.document.pages.push(std::mem::take(&mut self.page));
        let is_even = self.document.pages.len() % 2 == 1;
        if until.is_some_and(|parity| (parity == Parity::Even) != is_even) {
            self.document.pages.push(Page::default());
        }
    }

    pub fn tab(&mut self, spaces: usize) {
        self.gap = self.gap.saturating_add(spaces);
    }

    pub fn drop_space(&mut self) {
        self.drops_space = true;
    }

    pub fn text(&mut self, text: String, setting: &Setting) {
        let before = self.block.pieces.last();
        let joining = usize::from(before.is_some() && !std::mem::take(&mut self.drops_space));
        let gap_style = before.map(|before| before.style.shared_with(setting.style));
        let gap = (std::mem::take(&mut self.gap) + joining, gap_style.unwrap_or_default());
        self.drops_space = false;
        self.push(gap, text, false, setting);
    }

    /// Adds a footnote, and returns the bytes of its mark.
    pub fn footnote(
        &mut self,
        note: Note,
        marks: &[String],
        place: Place,
        setting: &Setting,
    ) -> usize {
        let count = self.page.footnotes.len();
        let mark = match (&marks[count % marks.len()], count / marks.len() + 1) {
            (symbol, repeats @ ..=MOST_REPEATS) => symbol.repeat(repeats),
            (symbol, repeats) => format!("{symbol}{repeats}"),
        };
        if let Some(last) = self.block.pieces.last_mut() {
            last.text.truncate(last.text.trim_end_matches(' ').len());
        }
        let bytes = mark.len();
        self.push((0, Style::default()), mark.clone(), true, setting);
        self.page.footnotes.push(Footnote { mark, note, place });
        bytes
    }

    fn push(&mut self, gap: (usize, Style), text: String, is_mark: bool, setting: &Setting) {
        let (format, place) = (Rc::clone(&setting.format), setting.place.clone());
        let anchor = self.anchor.take();
        self.block.pieces.push(Piece {
            gap,
            text,
            style: setting.style,
            format,
            is_mark,
            anchor,
            place,
        });
    }

    /// Names the line of the next text.
    pub fn label(&mut self, name: &str) -> Result<(), Diagnostic> {
        let anchor = *self.anchor.get_or_insert(self.document.labels.len());
        match self.document.labels.insert(name.to_owned(), anchor) {
            None => Ok(()),
            Some(_) => Err(Diagnostic::new(
                ErrorKind::Value,
                format!("the label `{}` is used twice", shown(name)),
            )
            .hint("give each label a name of its own")),
        }
    }

    pub fn finish(mut self) -> Document {
        self.break_page(None);
        self.document
    }
}
