//! Text whose later lines start in the column where its first did.
//!
//! That column is known only when the text is written out, so it is a rope with empty marks in it:
//! one at each end, and one at the start of each later line.

use unicode_width::UnicodeWidthStr;

use crate::limits::budget;
use crate::value::{List, Origin, Outcome, Val};

/// Past this column a tab counts as a space, so that an endless line takes no memory.
const MOST_BEFORE_TAB: usize = 1024;

/// Marks the lines of text. Text of one line comes back as it is.
pub fn aligned<'a>(text: &Val<'a>) -> Outcome<Val<'a>> {
    let mark = |origin| Val::Str(origin, "");
    let mut parts = List::collect([mark(Origin::AlignStart)])?;
    let (mut inner, mut at_line_start, mut has_lines) = (0_usize, false, false);
    budget::spend_on_text(text.size())?;
    for piece in text.pieces() {
        let (origin, lines) = piece.as_str().unwrap_or((Origin::Data, ""));
        // Text that is aligned already finds its own column.
        inner += usize::from(origin == Origin::AlignStart);
        let mut start = 0;
        loop {
            budget::spend(8)?;
            let end = lines[start..].find('\n').map_or(lines.len(), |at| start + at + 1);
            let (line, part) = (&lines[start..end], piece.slice_text(start..end));
            let opens_inner = inner == 1 && origin == Origin::AlignStart;
            let has_text = !part.prints_nothing() && !matches!(line, "\n" | "\r\n");
            if at_line_start && (opens_inner || (inner == 0 && has_text)) {
                has_lines = true;
                parts.push(mark(Origin::AlignLine))?;
            }
            if opens_inner || !part.prints_nothing() {
                at_line_start = line.ends_with('\n');
            }
            parts.push(part)?;
            start = end;
            if start == lines.len() {
                break;
            }
        }
        inner = inner.saturating_sub(usize::from(origin == Origin::AlignEnd));
    }
    if !has_lines {
        return Ok(text.clone());
    }
    parts.push(mark(Origin::AlignEnd))?;
    Val::from_pieces(parts.into_vec())
}

/// The same text, aligned as if it started a line, and with no marks.
pub fn settled<'a>(text: &Val<'a>) -> Outcome<Val<'a>> {
    if !text.pieces().any(|piece| is_mark(&piece)) {
        return Ok(text.clone());
    }
    let (mut parts, mut column, mut starts) =
        (List::default(), Column::default(), Starts::default());
    for mut piece in text.pieces() {
        budget::spend(8 + piece.size() / 4)?;
        if let Some((mark, _)) = piece.as_str().filter(|_| is_mark(&piece)) {
            piece = Val::copied_text(Origin::Indent, starts.follow(mark, || column.clone())?)?;
        }
        if piece.as_str().is_some() || piece.is_scalar() {
            column.advance(&piece.to_text()?);
        }
        if !piece.prints_nothing() {
            parts.push(piece)?;
        }
    }
    Val::from_pieces(parts.into_vec())
}

pub fn is_mark(piece: &Val<'_>) -> bool {
    piece.as_str().is_some_and(|(origin, _)| origin.is_alignment())
}

/// How far a line has got, as the blanks that reach there.
#[derive(Clone, Debug, Default)]
pub struct Column {
    /// Up to the last tab, whose width only the reader knows.
    tabbed: String,
    spaces: usize,
}

impl Column {
    pub fn advance(&mut self, mut text: &str) {
        if let Some(at) = memchr::memrchr(b'\n', text.as_bytes()) {
            (*self, text) = (Column::default(), &text[at + 1..]);
        }
        let width = |text: &str| if text.is_ascii() { text.len() } else { text.width() };
        while self.len() < MOST_BEFORE_TAB
            && let Some((before, after)) = text.split_once('\t')
        {
            self.spaces += width(before);
            if self.len() < MOST_BEFORE_TAB {
                self.tabbed.extend(std::iter::repeat_n(' ', std::mem::take(&mut self.spaces)));
                self.tabbed.push('\t');
            }
            text = after;
        }
        self.spaces += width(text);
    }

    #[must_use]
    pub fn after(mut self, text: &str) -> Column {
        self.advance(text);
        self
    }

    fn len(&self) -> usize {
        self.tabbed.len() + self.spaces
    }
}

/// The blanks before each aligned text that is open.
#[derive(Default)]
pub struct Starts(Vec<(String, budget::Held)>);

impl Starts {
    /// What to write for a mark that is met in column `here`.
    pub fn follow(&mut self, mark: Origin, here: impl FnOnce() -> Column) -> Outcome<&str> {
        match mark {
            Origin::AlignStart => {
                let here = here();
                let held = budget::Held::take(here.len())?;
                budget::spend_on_text(here.len())?;
                self.0.push((here.tabbed + &" ".repeat(here.spaces), held));
            }
            Origin::AlignLine => {
                let blanks = self.0.last().map_or("", |(blanks, _)| blanks);
                budget::spend_on_text(blanks.len())?;
                // The indentation of a form around the text may be there already.
                return Ok(blanks.get(here().len()..).unwrap_or_default());
            }
            _ => _ = self.0.pop(),
        }
        Ok("")
    }
}
