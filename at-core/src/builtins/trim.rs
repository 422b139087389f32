//! Taking something off the ends of text.

use super::arguments::{self, data, printable};
use crate::limits::budget;
use crate::value::{List, Outcome, Val, align};

/// What is taken off, and where.
#[derive(Clone, Copy)]
struct Trim<'c> {
    start: bool,
    end: bool,
    /// With none, blanks and line breaks.
    chars: Option<&'c str>,
}

pub fn trim<'a>(text: &Val<'a>, chars: &Val<'a>) -> Outcome<Val<'a>> {
    trimmed("trim", text, chars, true, true)
}

pub fn trim_start<'a>(text: &Val<'a>, chars: &Val<'a>) -> Outcome<Val<'a>> {
    trimmed("trim_start", text, chars, true, false)
}

pub fn trim_end<'a>(text: &Val<'a>, chars: &Val<'a>) -> Outcome<Val<'a>> {
    trimmed("trim_end", text, chars, false, true)
}

fn trimmed<'a>(
    builtin: &str,
    value: &Val<'a>,
    chars: &Val<'a>,
    start: bool,
    end: bool,
) -> Outcome<Val<'a>> {
    let listed = arguments::text(builtin, chars)?;
    let trim = Trim { start, end, chars: (!matches!(chars, Val::None)).then_some(&listed) };
    if !printable(builtin, value)?.is_text() {
        return trim.piece(&value.to_data()?);
    }
    if !matches!(value, Val::Rope(_)) {
        return trim.piece(value);
    }
    let is_kept = |piece: &Val<'_>| !piece.prints_nothing() || align::is_mark(piece);
    let (mut pieces, mut at_start) = (List::default(), start);
    for piece in value.pieces() {
        budget::spend(6)?;
        let piece = Trim { start: at_start, end: false, ..trim }.piece(&piece)?;
        at_start &= piece.prints_nothing();
        pieces.push(piece)?;
    }
    let mut pieces = pieces.into_vec();
    for last in pieces.iter_mut().rev().filter(|_| end) {
        *last = Trim { start: false, ..trim }.piece(last)?;
        if !last.prints_nothing() {
            break;
        }
    }
    pieces.retain(is_kept);
    Val::from_pieces(pieces)
}

impl Trim<'_> {
    fn piece<'a>(self, piece: &Val<'a>) -> Outcome<Val<'a>> {
        let Some((_, text)) = piece.as_str() else {
            let may_lose_digits =
                self.chars.is_some() && (self.start || self.end) && piece.is_scalar();
            return if may_lose_digits { self.piece(&piece.to_data()?) } else { Ok(piece.clone()) };
        };
        budget::spend(text.len().saturating_mul(self.chars.map_or(0, str::len) / 32))?;
        let goes = |next: char| self.chars.map_or(next.is_whitespace(), |all| all.contains(next));
        let to = if self.end { text.trim_end_matches(goes).len() } else { text.len() };
        let from = if self.start { to - text[..to].trim_start_matches(goes).len() } else { 0 };
        budget::spend_on_text(text.len() - (to - from))?;
        Ok(piece.slice_text(from..to))
    }
}

pub fn remove_prefix<'a>(text: &Val<'a>, prefix: &Val<'a>) -> Outcome<Val<'a>> {
    let (whole, prefix) = (data("remove_prefix", text)?, arguments::text("remove_prefix", prefix)?);
    budget::spend(prefix.len() / 32)?;
    let text = whole.to_text()?;
    Ok(whole.slice_text(if text.starts_with(&*prefix) { prefix.len() } else { 0 }..text.len()))
}

pub fn remove_suffix<'a>(text: &Val<'a>, suffix: &Val<'a>) -> Outcome<Val<'a>> {
    let (whole, suffix) = (data("remove_suffix", text)?, arguments::text("remove_suffix", suffix)?);
    budget::spend(suffix.len() / 32)?;
    let text = whole.to_text()?;
    Ok(whole.slice_text(0..text.strip_suffix(&*suffix).unwrap_or(&text).len()))
}
