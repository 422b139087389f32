//! Data that the text after it may show to have been written wrongly.
//!
//! Such data is written as if no such text will come, which is nearly always so. Lowering leaves a
//! stretch where it does come to the sink, which remembers the data and revises it.

use std::ops::Range;

use super::Escaper;
use super::element::Fact;
use super::place::Place;
use super::url::Url;
use super::write::url::{is_delay, needs_delay};
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::output::Buffer;
use crate::value::{Outcome, Val};

numbered! {
    /// What the data before has turned out to be.
    pub(super) enum Revision {
        None,
        /// A part of a domain.
        Host,
        /// A user and password, with the template's `:` between them.
        User,
        /// The delay of a refresh.
        Delay,
    }
}

/// No more template text than this stands between data and the text that revises it.
const LONGEST_HOST: usize = 256;

impl Place {
    /// Whether later text may still ask for a revision of the data before.
    #[inline]
    pub fn has_provisional_data(self) -> bool {
        self.host_has_data() || self.fact == Fact::Delay
    }

    /// Whether the escaper for data here depends on what earlier data was.
    pub fn depends_on_data(self) -> bool {
        matches!(self.url, Url::DomainData | Url::DomainDataEnding)
    }

    #[inline]
    pub fn asks_for_revision(self) -> bool {
        self.revision != Revision::None
    }

    /// The place once that revision is made.
    #[must_use]
    #[inline]
    pub fn revised(self) -> Place {
        Place { revision: Revision::None, ..self }
    }
}

/// What the sink remembers of provisional data. Offsets count from the start of the page, of which
/// the first `flushed` bytes have left the buffer.
#[derive(Default)]
pub struct Provisional {
    /// From the first data in a host to the last.
    host: Range<usize>,
    /// Where a `/` was put before data that followed a domain.
    added_slash: Option<usize>,
    delay_is_no_number: bool,
}

impl Provisional {
    /// Writes data, and gives the place after it.
    #[inline]
    pub fn write(
        &mut self,
        place: Place,
        data: &Val<'_>,
        out: &mut Buffer,
        flushed: usize,
    ) -> Outcome<Place> {
        let (escaper, after) = place.for_data()?;
        if after.has_provisional_data() {
            self.write_provisional((place, escaper, after), data, out, flushed)
        } else {
            escaper.write(data, out).map(|()| after)
        }
    }

    fn write_provisional(
        &mut self,
        (before, mut escaper, mut after): (Place, Escaper, Place),
        data: &Val<'_>,
        out: &mut Buffer,
        flushed: usize,
    ) -> Outcome<Place> {
        if before.may_be_delay() {
            self.delay_is_no_number &= before.fact == Fact::Delay;
            self.delay_is_no_number |= !is_delay(&data.to_text()?);
        }
        if !after.host_has_data() {
            return escaper.write(data, out).map(|()| after);
        }
        let goes_on = before.host_has_data() && !after.asks_for_revision();
        after = self.revise(after, out, flushed)?;
        let start = out.len();
        if !goes_on {
            (self.host.start, self.added_slash) = (flushed + start, None);
        }
        let so_far = out.as_str().get(self.host.start.saturating_sub(flushed)..).unwrap_or("");
        if escaper == Escaper::AfterDomain && so_far.contains('/') {
            escaper = Escaper::UrlPath;
        }
        escaper.write(data, out)?;
        if out.as_str()[start..].starts_with('/') && !data.to_text()?.starts_with('/') {
            self.added_slash = Some(flushed + start);
        }
        self.host.end = flushed + out.len();
        Ok(after)
    }

    /// Makes the revision that a place asks for, if any.
    pub fn revise(&mut self, place: Place, out: &mut Buffer, flushed: usize) -> Outcome<Place> {
        let encoded: &[char] = match place.revision {
            Revision::Delay if self.delay_is_no_number => return Err(needs_delay()),
            Revision::None | Revision::Delay => return Ok(place.revised()),
            Revision::Host => &['/', ':', '@'],
            Revision::User => &['/'],
        };
        let host = std::mem::take(&mut self.host);
        let start = host.start.checked_sub(flushed).ok_or_else(too_late)?;
        let rest = out.as_str().get(start..).ok_or_else(too_late)?.to_owned();
        let (data, text) = rest.split_at_checked(host.len()).ok_or_else(too_late)?;
        out.truncate(start);
        for (at, character) in data.char_indices() {
            match character {
                _ if self.added_slash == Some(host.start + at) => {}
                _ if encoded.contains(&character) => {
                    out.push_str(&format!("%{:02X}", u32::from(character)));
                }
                _ => out.push(character),
            }
        }
        out.push_str(text);
        Ok(place.revised())
    }

    /// The offset of the first byte that may still be revised, in a page of this length.
    pub fn settled(&self, page_len: usize) -> usize {
        let is_near = !self.host.is_empty() && page_len <= self.host.end + LONGEST_HOST;
        if is_near { self.host.start } else { page_len }
    }
}

#[cold]
fn too_late() -> Diagnostic {
    Diagnostic::new(ErrorKind::Escaping, "the data in this URL's host cannot be kept inside it")
        .hint("write the rest of the domain right after the data")
}
