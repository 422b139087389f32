//! Building text from parts that keep their origins, for `join` and `replace`.

use std::ops::Range;

use super::arguments::Builder;
use crate::escape::{Escaping, Place, PlaceKind};
use crate::limits::budget;
use crate::value::{List, Origin, Outcome, Val};

/// Whether a piece is written in some place otherwise than data would be. JSON that is cut or
/// joined is no longer a value.
fn is_marked(piece: &Val<'_>) -> bool {
    piece.as_str().is_some_and(|(origin, text)| {
        !text.is_empty() && !matches!(origin, Origin::Data | Origin::Json | Origin::Separator)
    })
}

/// Whether any piece is.
#[inline]
pub(super) fn has_marked_piece(text: &Val<'_>) -> Outcome<bool> {
    match text {
        Val::Rope(rope) => {
            budget::spend_on_text(rope.size())?;
            Ok(text.pieces().any(|piece| is_marked(&piece)))
        }
        _ => Ok(is_marked(text)),
    }
}

/// Text that is one piece of data for as long as it can be.
#[derive(Default)]
pub(super) struct Joiner {
    pieces: List<'static>,
    /// What has come since the last of those.
    pub data: Builder,
}

impl Joiner {
    /// Takes anything that has a text.
    #[inline]
    pub fn push(&mut self, part: &Val<'_>) -> Outcome<()> {
        if has_marked_piece(part)? {
            part.pieces().try_for_each(|piece| self.push_piece(&piece))
        } else {
            self.data.push(&part.to_text()?)
        }
    }

    /// Data beside template text stays apart, since in a script each is a value of its own.
    fn push_piece(&mut self, piece: &Val<'_>) -> Outcome<()> {
        budget::spend(8)?;
        self.end_data()?;
        self.pieces.push(match piece.as_str() {
            Some((origin, _)) if origin.is_alignment() => return Ok(()),
            Some((Origin::Template | Origin::Indent, text)) => {
                Val::copied_text(Origin::Joined, text)?
            }
            _ => piece.to_static()?,
        })
    }

    fn end_data(&mut self) -> Outcome<()> {
        if self.data.is_empty() {
            return Ok(());
        }
        self.pieces.push(std::mem::take(&mut self.data).finish()?)
    }

    pub fn finish<'a>(mut self) -> Outcome<Val<'a>> {
        if self.pieces.as_slice().is_empty() {
            return self.data.finish();
        }
        self.end_data()?;
        Val::from_pieces(self.pieces.into_vec())
    }
}

/// `text` with `to` in the place of each range of its bytes. `None` if that would cut finished HTML
/// outside its element text, where nothing would know how to escape what is put there.
pub(super) fn replaced<'a>(
    text: &Val<'_>,
    matches: impl Iterator<Item = Range<usize>>,
    to: &Val<'_>,
) -> Outcome<Option<Val<'a>>> {
    let (mut out, mut matches) = (Joiner::default(), matches.peekable());
    // The offsets of this piece, and of the end of the last match.
    let (mut start, mut done) = (0, 0);
    for piece in text.pieces() {
        let own = piece.to_text()?;
        let end = start + own.len();
        let whole = if piece.is_text() { piece.clone() } else { piece.to_data()? };
        let is_html = matches!(piece.as_str(), Some((Origin::Html | Origin::Raw, _)));
        let (mut place, mut scanned) = (Place::start(Escaping::Html), 0);
        let mut can_cut = |at: usize| {
            if is_html {
                (place, scanned) = (place.after_text(&own[scanned..at]), at);
            }
            place.kind() == PlaceKind::Text
        };
        loop {
            budget::spend(4)?;
            let found = matches.next_if(|found| found.start < end);
            let kept = done.clamp(start, end) - start
                ..found.as_ref().map_or(end, |found| found.start) - start;
            if kept.len() == own.len() {
                out.push_piece(&piece)?;
            } else if !kept.is_empty() {
                if !can_cut(kept.start) || (kept.end < own.len() && !can_cut(kept.end)) {
                    return Ok(None);
                }
                out.push(&whole.slice_text(kept))?;
            }
            let Some(found) = found else { break };
            out.push(to)?;
            done = found.end;
        }
        start = end;
    }
    // An empty `from` is found at the very end too.
    matches.try_for_each(|_| out.push(to))?;
    let out = out.finish()?;
    Ok(Some(if has_marked_piece(&out)? { out } else { out.to_data()? }))
}
