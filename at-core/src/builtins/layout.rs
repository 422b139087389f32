//! Fitting text to a length or a width.

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::arguments::{self, Builder, count, data, needs, printable, scanned};
use crate::limits::budget;
use crate::value::{List, Origin, Outcome, Val, align};

/// The steps for finding graphemes in one byte of text.
pub(super) const GRAPHEME_STEPS: usize = 4;

pub fn truncate<'a>(text: &Val<'a>, n: &Val<'a>, end: &Val<'a>) -> Outcome<Val<'a>> {
    let (whole, n) = (data("truncate", text)?, count("truncate", n)?);
    let (text, end) = (whole.to_text()?, arguments::text("truncate", end)?);
    let cut = match text.as_bytes().get(..=n) {
        None => text.len(),
        Some(start) => {
            budget::spend_on_text(n)?;
            if start.is_ascii() && !start.contains(&b'\r') {
                n
            } else {
                end_of_graphemes(&text, n)?
            }
        }
    };
    if cut == text.len() || end.is_empty() {
        return Ok(whole.slice_text(0..cut));
    }
    let mut out = Builder::with_capacity(cut + end.len())?;
    out.push(&text[..cut])?;
    out.push(&end)?;
    out.finish()
}

fn end_of_graphemes(text: &str, n: usize) -> Outcome<usize> {
    text.graphemes(true).take(n).try_fold(0, |end, grapheme| {
        budget::spend(grapheme.len() * GRAPHEME_STEPS).map(|()| end + grapheme.len())
    })
}

pub fn pad_start<'a>(text: &Val<'a>, n: &Val<'a>, fill: &Val<'a>) -> Outcome<Val<'a>> {
    let (text, mut out) = (scanned("pad_start", text, 1)?, Builder::default());
    push_padding(&mut out, "pad_start", &text, n, fill)?;
    out.push(&text)?;
    out.finish()
}

pub fn pad_end<'a>(text: &Val<'a>, n: &Val<'a>, fill: &Val<'a>) -> Outcome<Val<'a>> {
    let (text, mut out) = (scanned("pad_end", text, 1)?, Builder::default());
    out.push(&text)?;
    push_padding(&mut out, "pad_end", &text, n, fill)?;
    out.finish()
}

/// Exactly the columns that `text` lacks. Spaces make up for what a wide fill cannot reach.
fn push_padding(
    out: &mut Builder,
    builtin: &str,
    text: &str,
    n: &Val<'_>,
    fill: &Val<'_>,
) -> Outcome<()> {
    let columns = count(builtin, n)?.saturating_sub(text.width());
    let pattern = scanned(builtin, fill, GRAPHEME_STEPS)?;
    let Some(times) = columns.checked_div(pattern.width()) else {
        return Err(needs(builtin, "a `fill` that takes up a column", fill));
    };
    out.repeat(&pattern, times)?;
    let mut left = columns % pattern.width();
    for grapheme in pattern.graphemes(true) {
        if left == 0 || grapheme.width() > left {
            break;
        }
        out.push(grapheme)?;
        left -= grapheme.width();
    }
    out.repeat(" ", left)
}

pub fn indent<'a>(text: &Val<'a>, n: &Val<'a>) -> Outcome<Val<'a>> {
    let n = count("indent", n)?;
    if !printable("indent", text)?.is_text() {
        return text.to_data();
    }
    // Empty data stays data, which a script prints as `""`.
    if text.prints_nothing() {
        return Ok(text.clone());
    }
    let text = align::settled(text)?;
    let mut pieces = List::default();
    // The origin of the line break that the last piece ended in.
    let mut open_line: Option<Origin> = None;
    // Indentation at the start of that line, which does not keep it from being empty.
    let mut waiting = List::default();
    for piece in text.pieces() {
        budget::spend(8)?;
        if piece.prints_nothing() {
            continue;
        }
        let (origin, lines) = piece.as_str().unwrap_or((Origin::Data, ""));
        if origin == Origin::Indent && open_line.is_some() {
            waiting.push(piece)?;
            continue;
        }
        if let Some(origin) = open_line.filter(|_| !starts_with_line_break(lines)) {
            let mut spaces = Builder::default();
            spaces.repeat(" ", n)?;
            pieces.push(spaces.finish()?.with_origin(origin)?)?;
        }
        std::mem::take(&mut waiting)
            .into_vec()
            .into_iter()
            .try_for_each(|held| pieces.push(held))?;
        open_line = lines.ends_with('\n').then_some(origin);
        budget::spend_on_text(lines.len())?;
        let has_lines = lines.contains('\n');
        pieces.push(if has_lines {
            indent_lines(lines, n)?.with_origin(origin)?
        } else {
            piece
        })?;
    }
    waiting.into_vec().into_iter().try_for_each(|held| pieces.push(held))?;
    Val::from_pieces(pieces.into_vec())
}

fn indent_lines<'a>(text: &str, n: usize) -> Outcome<Val<'a>> {
    let mut out = Builder::with_capacity(text.len())?;
    for line in text.split_inclusive('\n') {
        budget::spend(6)?;
        if !out.is_empty() && !starts_with_line_break(line) {
            out.repeat(" ", n)?;
        }
        out.push(line)?;
    }
    out.finish()
}

fn starts_with_line_break(text: &str) -> bool {
    text.starts_with('\n') || text.starts_with("\r\n")
}

pub fn aligned<'a>(text: &Val<'a>) -> Outcome<Val<'a>> {
    if printable("aligned", text)?.is_text() { align::aligned(text) } else { text.to_data() }
}
