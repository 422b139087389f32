//! Where tracked output goes: into the open capture, or to the page by its place.
//!
//! This is the definition of what printing means. Direct output is what lowering could work out
//! of it beforehand.

mod page;
mod send;

use std::ops::Range;

use crate::escape::{Escaping, Place, Provisional};
use crate::limits::budget::Held;
use crate::output::Buffer;
use crate::value::align::Column;
use crate::value::{Origin, Outcome, Val, grow};

/// A host's own escaper: appends the escaped form of the text.
pub type CustomEscaper = dyn Fn(&str, &mut String) + Send + Sync;

pub struct Sink<'a> {
    /// Direct output goes here.
    pub buffer: Buffer,
    place: Place,
    escaping: Escaping,
    custom: Option<&'a CustomEscaper>,
    crlf: bool,
    flushed: usize,
    /// How many of the buffer's first bytes have been sent, and are only kept to look back at.
    sent: usize,
    /// What [`Sink::printed`] counts beside the page: pieces captured, and indentation trimmed.
    off_page: usize,
    /// The last indentation on the page, counted from the page's start.
    indentation: Range<usize>,
    /// Tentative prefixes that are being printed, and where the last one ended.
    unsealed: u32,
    sealed_at: usize,
    /// Where the innermost open capture starts among the parts.
    capture_start: Option<usize>,
    tracking: Option<Box<Tracking<'a>>>,
}

/// What direct output never needs. Making and dropping it would take a fifth of a small page's time.
#[derive(Default)]
struct Tracking<'a> {
    provisional: Provisional,
    /// Where the buffer starts in its line.
    flushed_column: Column,
    /// The pieces of all open captures.
    parts: Vec<Val<'a>>,
    held: Held,
}

/// A point in the output to come back to.
#[derive(Clone, Copy, Debug)]
pub struct Position {
    page: usize,
    /// Where the indentation that the page ended in starts, or else `page`.
    indented_from: usize,
    parts: usize,
    off_page: usize,
    place: Place,
    capture_start: Option<usize>,
}

impl Position {
    pub fn printed(&self) -> usize {
        self.page + self.off_page
    }

    /// How much of the page stays if all since here is taken back.
    pub fn settled(&self) -> usize {
        self.indented_from
    }
}

impl<'a> Sink<'a> {
    #[inline]
    pub fn new(buffer: Buffer, escaping: Escaping) -> Sink<'a> {
        Sink {
            buffer,
            place: Place::start(escaping),
            escaping,
            custom: None,
            crlf: false,
            flushed: 0,
            sent: 0,
            off_page: 0,
            indentation: 0..0,
            unsealed: 0,
            sealed_at: 0,
            capture_start: None,
            tracking: None,
        }
    }

    /// Sets the function for [`Escaping::Custom`].
    pub fn set_custom_escaper(&mut self, escaper: &'a CustomEscaper) {
        self.custom = Some(escaper);
    }

    /// Ends the lines of tracked template text in CRLF.
    #[inline]
    pub fn set_crlf(&mut self, crlf: bool) {
        self.crlf = crlf;
    }

    #[inline]
    pub fn set_place(&mut self, place: Place) {
        self.place = place;
    }

    /// Prints template text, tracked.
    #[inline]
    pub fn text(&mut self, text: &'a str) -> Outcome<()> {
        if self.capture_start.is_some() {
            return self.capture(Val::Str(Origin::Template, text));
        }
        self.write_text(text)
    }

    /// Prints a value, tracked.
    #[inline]
    pub fn print(&mut self, value: Val<'a>) -> Outcome<()> {
        if self.capture_start.is_some() { self.capture(value) } else { self.write(&value) }
    }

    /// Whether tracked output is being collected.
    #[inline]
    pub fn is_capturing(&self) -> bool {
        self.capture_start.is_some()
    }

    #[inline]
    fn capture(&mut self, part: Val<'a>) -> Outcome<()> {
        match part.as_str() {
            Some((Origin::Template, "")) => return Ok(()),
            Some((Origin::Template, text)) if text.starts_with('\n') => self.trim_indent(),
            Some(_) => {}
            // Only a script in a page can take a list or a map, so elsewhere fail where it is printed.
            None if !self.escaping.is_html() && !part.is_text() => _ = part.to_text()?,
            None => {}
        }
        self.off_page += usize::from(!part.prints_nothing());
        let Tracking { parts, held, .. } = &mut **self.tracking.get_or_insert_default();
        grow(parts, 1, held)?;
        parts.push(part);
        Ok(())
    }

    /// Starts collecting tracked output, until [`Sink::end_capture`] is given the result.
    #[inline]
    pub fn begin_capture(&mut self) -> Position {
        let position = self.position();
        self.capture_start = Some(self.part_count());
        position
    }

    #[inline]
    pub fn end_capture(&mut self, begun: Position) -> Outcome<Val<'a>> {
        self.capture_start = begun.capture_start;
        self.off_page = begun.off_page;
        let Some(Tracking { parts, .. }) = self.tracking.as_deref_mut() else {
            return Ok(Val::EMPTY);
        };
        match &parts[begun.parts..] {
            [] => Ok(Val::EMPTY),
            [only] if only.is_text() => Ok(parts.pop().unwrap_or_default()),
            _ => Val::from_pieces(parts.drain(begun.parts..).collect()),
        }
    }

    /// Prints indentation, tracked.
    pub fn indent(&mut self, indent: &'a str) -> Outcome<()> {
        self.print(Val::Str(Origin::Indent, indent))
    }

    /// Prints indentation straight to the page.
    #[inline]
    pub fn indent_direct(&mut self, indent: &str) {
        if self.indentation.end != self.page_len() {
            self.indentation.start = self.page_len();
        }
        self.buffer.push_str(indent);
        self.indentation.end = self.page_len();
    }

    /// Takes back indentation that nothing has followed.
    #[inline]
    pub fn trim_indent(&mut self) {
        let Some(start) = self.capture_start else { return self.trim_page() };
        for part in self.tracking.iter_mut().flat_map(|tracking| &mut tracking.parts[start..]).rev()
        {
            if matches!(part.as_str(), Some((Origin::Indent, _))) {
                *part = Val::EMPTY;
            } else if !part.prints_nothing() || matches!(part, Val::Str(Origin::Template, _)) {
                break;
            }
        }
    }

    #[inline]
    fn trim_page(&mut self) {
        if self.indentation.end == self.page_len() && !self.indentation.is_empty() {
            self.off_page += self.indentation.len();
            self.buffer.truncate(self.indentation.start.saturating_sub(self.flushed));
            self.indentation = 0..0;
        }
    }

    /// A count that grows whenever something is printed, to the page or the open capture.
    #[inline]
    pub fn printed(&self) -> usize {
        self.page_len() + self.off_page
    }

    /// Starts a prefix that may be taken back: `begin_tentative`, the prefix, `seal`, the body,
    /// `end_tentative`.
    #[inline]
    pub fn begin_tentative(&mut self) -> Position {
        self.unsealed += 1;
        self.position()
    }

    #[inline]
    pub fn seal(&mut self) -> usize {
        self.unsealed -= 1;
        self.sealed_at = self.printed();
        self.sealed_at
    }

    /// Takes the prefix back if nothing was printed since it was sealed.
    #[inline]
    pub fn end_tentative(&mut self, begun: Position, sealed: usize) {
        if self.printed() == sealed {
            self.rewind(begun);
            self.sealed_at = self.printed();
        }
    }

    /// Forgets all output since `position`, and the captures begun since.
    #[inline]
    pub fn rewind(&mut self, position: Position) {
        let mut page = position.page;
        if position.capture_start.is_none() {
            // A line break since then has taken the indentation back and written over it.
            if self.off_page != position.off_page {
                page = position.indented_from;
            }
            self.buffer.truncate(page.saturating_sub(self.flushed));
            self.place = position.place;
            self.indentation =
                if position.indented_from < page { position.indented_from..page } else { 0..0 };
        }
        if let Some(tracking) = &mut self.tracking {
            tracking.parts.truncate(position.parts);
        }
        self.capture_start = position.capture_start;
        self.off_page = position.off_page + (position.page - page);
    }

    /// How much of the page stays as it is, but for tentative prefixes.
    pub fn settled(&self) -> usize {
        self.tracking
            .as_ref()
            .map_or(self.page_len(), |tracking| tracking.provisional.settled(self.page_len()))
            .min(self.position().indented_from)
    }

    #[inline]
    fn position(&self) -> Position {
        let Sink { off_page, place, capture_start, .. } = *self;
        let page = self.page_len();
        let indented_from =
            if self.indentation.end == page { self.indentation.start } else { page };
        Position { page, indented_from, parts: self.part_count(), off_page, place, capture_start }
    }

    #[inline]
    fn part_count(&self) -> usize {
        self.tracking.as_ref().map_or(0, |tracking| tracking.parts.len())
    }

    #[inline]
    fn page_len(&self) -> usize {
        self.flushed + self.buffer.len()
    }
}
