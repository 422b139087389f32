//! Writing tracked output to the page, by the place that it has reached.

use super::Sink;
use crate::escape::Escaper;
use crate::limits::budget;
use crate::source::with_crlf;
use crate::value::align::{self, Starts};
use crate::value::{Origin, Outcome, Val};

/// Text this long is checked against the memory limit before it is escaped.
const LARGE: usize = 1024;

impl Sink<'_> {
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
    pub(super) fn write_text(&mut self, text: &str) -> Outcome<()> {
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
}
