//! Where tracked output goes: into the open capture, or to the page by its place.
//!
//! This is the definition of what printing means. Direct output is what lowering could work out
//! of it beforehand.

use std::io;
use std::ops::Range;

use crate::escape::{Escaper, Escaping, Place, Provisional};
use crate::limits::budget::{self, Held};
use crate::output::Buffer;
use crate::source::with_crlf;
use crate::value::align::{self, Column, Starts};
use crate::value::{Origin, Outcome, Val, grow};

/// A host's own escaper: appends the escaped form of the text.
pub type CustomEscaper = dyn Fn(&str, &mut String) + Send + Sync;

/// Text this long is checked against the memory limit before it is escaped.
const LARGE: usize = 1024;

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

    /// Prints a value to the page, tracked, whether or not a capture is open.
    pub fn write(&mut self, value: &Val<'_>) -> Outcome<()> {
        let Val::Rope(rope) = value else { return self.write_piece(value) };
        budget::spend_on_text(rope.size())?;
        if self.is_one_value(value) {
            return self.write_piece(value);
        }
        let mut starts = Starts::default();
        value.pieces().try_for_each(|piece| {
            budget::check_memory(self.buffer.len())?;
            match piece.as_str() {
                Some((mark, _)) if mark.is_alignment() => self.write_alignment(mark, &mut starts),
                _ => self.write_piece(&piece),
            }
        })
    }

    /// `++` makes a rope of `Html`, JSON or the like and other data, which is still one value.
    fn is_one_value(&self, rope: &Val<'_>) -> bool {
        let mut mixed = false;
        let all_data = rope.pieces().all(|piece| {
            let origin = piece.as_str().map(|(origin, _)| origin);
            mixed |= origin != Some(Origin::Data);
            match origin {
                Some(Origin::Data | Origin::Encoded) => true,
                Some(other) => self.escaping.is_html() && !other.is_trusted(),
                None => false,
            }
        });
        all_data && mixed && !self.aligns(rope)
    }

    /// Whether this is aligned text, in a place where its line breaks are written as they are.
    fn aligns(&self, rope: &Val<'_>) -> bool {
        use Escaper::{Quoted, Text, TextInComment, TextInScript, XmlText};
        matches!(
            self.place.for_data(),
            Ok((Text | Quoted | TextInScript | TextInComment | XmlText, _))
        ) && rope.pieces().any(|piece| align::is_mark(&piece))
    }

    #[cold]
    fn write_alignment(&mut self, mark: Origin, starts: &mut Starts) -> Outcome<()> {
        let blanks = starts.follow(mark, || {
            self.tracking.get_or_insert_default().flushed_column.clone().after(self.buffer.as_str())
        })?;
        if !blanks.is_empty() && !self.place.keeps_whitespace() {
            self.indent_direct(blanks);
        }
        Ok(())
    }

    fn write_piece(&mut self, piece: &Val<'_>) -> Outcome<()> {
        let text = piece.as_str();
        if let Some((_, text)) = text
            && text.len() >= LARGE
        {
            budget::spend_on_text(text.len())?;
            budget::check_memory(self.buffer.len() + text.len())?;
        }
        match (text, self.custom) {
            (Some((Origin::Template, text)), _) => self.write_text(text)?,
            (Some((Origin::Joined, text)), _) => self.follow_lines(text)?,
            (Some((Origin::Separator, text)), _) if self.place.takes_separators() => {
                self.trim_before(text);
                self.follow(text)?;
            }
            (Some((Origin::Attribute, start)), _) => self.write_attribute(start)?,
            (Some((Origin::Indent, _)), _) if self.place.keeps_whitespace() => {}
            (Some((Origin::Indent, indent)), _) => self.indent_direct(indent),
            (Some((Origin::Raw, text)), _) => {
                self.buffer.push_str(text);
                self.place = self.place.after_raw();
            }
            (_, Some(custom)) => {
                let mut escaped = String::new();
                custom(&piece.to_text()?, &mut escaped);
                self.buffer.push_str(&escaped);
            }
            _ => {
                self.place = self.tracking.get_or_insert_default().provisional.write(
                    self.place,
                    piece,
                    &mut self.buffer,
                    self.flushed,
                )?;
            }
        }
        Ok(())
    }

    #[inline]
    fn write_text(&mut self, text: &str) -> Outcome<()> {
        self.trim_before(text);
        self.follow_lines(text)
    }

    #[inline]
    fn trim_before(&mut self, text: &str) {
        if text.starts_with('\n') {
            self.trim_page();
        }
    }

    #[inline]
    fn follow_lines(&mut self, text: &str) -> Outcome<()> {
        if self.crlf { self.follow(&with_crlf(text)) } else { self.follow(text) }
    }

    #[inline]
    fn follow(&mut self, text: &str) -> Outcome<()> {
        self.buffer.push_str(text);
        self.place = self.place.after_text(text);
        if self.place.asks_for_revision() {
            self.place = self.tracking.get_or_insert_default().provisional.revise(
                self.place,
                &mut self.buffer,
                self.flushed,
            )?;
        }
        self.place.check()
    }

    fn write_attribute(&mut self, start: &str) -> Outcome<()> {
        self.place.check_attributes()?;
        self.follow(start)?;
        let lacks_value = self.escaping.has_xml_syntax() && !start.ends_with('"');
        self.follow(if lacks_value { "=\"\"" } else { "" })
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

    /// Writes all but the last few bytes out, unless its end may still be taken back.
    pub fn flush_settled(&mut self, out: &mut dyn io::Write) -> io::Result<()> {
        if self.unsealed > 0 || self.capture_start.is_some() || self.sealed_at == self.printed() {
            return Ok(());
        }
        let len = self.passed(self.unsent(self.settled()).end);
        out.write_all(&self.buffer.as_str().as_bytes()[self.sent.min(len)..len])?;
        self.forget(len, self.sent.max(len));
        Ok(())
    }

    /// How much of the page stays as it is, but for tentative prefixes.
    pub fn settled(&self) -> usize {
        self.tracking
            .as_ref()
            .map_or(self.page_len(), |tracking| tracking.provisional.settled(self.page_len()))
            .min(self.position().indented_from)
    }

    /// Writes out what is not sent yet of the page's first `settled` bytes.
    pub fn flush_up_to(&mut self, settled: usize, out: &mut dyn io::Write) -> io::Result<()> {
        out.write_all(self.buffer.as_str()[self.unsent(settled)].as_bytes())?;
        self.forget_up_to(settled);
        Ok(())
    }

    /// The same as a string.
    pub fn take_up_to(&mut self, settled: usize) -> String {
        let part = self.buffer.as_str()[self.unsent(settled)].to_owned();
        self.forget_up_to(settled);
        part
    }

    /// Writes the whole buffer out.
    pub fn flush(&mut self, out: &mut dyn io::Write) -> io::Result<()> {
        self.flush_up_to(self.page_len(), out)
    }

    pub fn into_rest(mut self) -> String {
        self.buffer.remove_start(self.sent.min(self.buffer.len()));
        self.buffer.into_string()
    }

    fn unsent(&self, settled: usize) -> Range<usize> {
        let start = self.sent.min(self.buffer.len());
        start..settled.saturating_sub(self.flushed).max(start)
    }

    fn forget_up_to(&mut self, settled: usize) {
        let end = self.unsent(settled).end;
        self.forget(self.passed(end), end);
    }

    /// How much of the buffer no escaper looks at, if it ends at `end` or later.
    fn passed(&self, end: usize) -> usize {
        self.buffer.as_str().floor_char_boundary(end.saturating_sub(Buffer::LOOKBACK))
    }

    /// Drops the first `len` bytes of the buffer, of which the first `sent` have been sent.
    fn forget(&mut self, len: usize, sent: usize) {
        self.tracking.get_or_insert_default().flushed_column.advance(&self.buffer.as_str()[..len]);
        (self.flushed, self.sent) = (self.flushed + len, sent - len);
        self.buffer.remove_start(len);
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
