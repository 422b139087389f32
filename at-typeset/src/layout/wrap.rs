//! Breaks a block into lines, greedily.

use at_template::Diagnostic;
use unicode_segmentation::UnicodeSegmentation;

use super::{Line, Setter, Span};
use crate::document::{Alignment, Block, GUTTER, Piece, columns};
use crate::style::Style;

const STEPS_PER_BYTE: usize = 4;
/// What a span costs beside its text, with the allocator's share.
const BYTES_PER_SPAN: usize = 96;

/// A part of a word that is all in one piece.
struct Fragment<'d> {
    text: &'d str,
    columns: usize,
    piece: &'d Piece,
}

/// The line that is being filled.
struct Row<'d> {
    /// The piece it starts in, whose format it has.
    piece: &'d Piece,
    number: Option<usize>,
    gutter: String,
    indent: usize,
    spans: Vec<Span>,
    columns_left: usize,
}

struct Wrapper<'s, 'b, 'd> {
    setter: &'s mut Setter<'b>,
    first_indent: i64,
    /// `None` until the block's first word.
    row: Option<Row<'d>>,
    /// The next word, and the blanks before it.
    gap: Vec<(usize, Style)>,
    word: Vec<Fragment<'d>>,
}

impl Setter<'_> {
    pub(super) fn block(&mut self, block: &Block) -> Result<(), Diagnostic> {
        let first_indent = block.first_indent;
        let mut wrapper =
            Wrapper { setter: self, first_indent, row: None, gap: Vec::new(), word: Vec::new() };
        for piece in &block.pieces {
            wrapper.piece(piece).map_err(|error| piece.place.locate(error))?;
        }
        wrapper.place_word()?;
        wrapper.row.map_or(Ok(()), |row| self.close(row))
    }

    fn open<'d>(&mut self, piece: &'d Piece, first_indent: Option<i64>) -> Row<'d> {
        let format = &piece.format;
        let (mut number, mut gutter) = (None, String::new());
        if let Some(numbering) = format.numbering {
            let count = self.numbers.entry(numbering).or_default();
            let is_numbered = first_indent.is_some() || !format.numbers_blocks;
            *count += usize::from(is_numbered);
            (number, gutter) = (Some(*count), format!("{count:>digits$} ", digits = GUTTER - 1));
            if !is_numbered {
                gutter = " ".repeat(gutter.len());
            }
        }
        let indent = match format.alignment {
            Alignment::Center => 0,
            Alignment::Left | Alignment::Right => format.indent(first_indent.unwrap_or(0)),
        };
        let columns_left = self
            .width
            .saturating_sub(indent)
            .saturating_sub(gutter.len() + columns(&format.prefix));
        Row { piece, number, gutter, indent, spans: Vec::new(), columns_left }
    }

    fn close(&mut self, row: Row<'_>) -> Result<(), Diagnostic> {
        let format = &row.piece.format;
        let padding = match format.alignment {
            Alignment::Left => row.indent,
            Alignment::Center => row.columns_left / 2,
            Alignment::Right => row.columns_left,
        };
        let bytes = row.spans.iter().map(|span| span.text.len() + BYTES_PER_SPAN).sum::<usize>();
        let margin_bytes = padding.saturating_add(format.prefix.len() + BYTES_PER_SPAN);
        self.budget
            .hold(bytes.saturating_add(margin_bytes))
            .map_err(|error| row.piece.place.locate(error))?;
        let margin = Span {
            text: row.gutter + &" ".repeat(padding) + &format.prefix,
            style: Style::default(),
        };
        self.push(Line::Text(std::iter::once(margin).chain(row.spans).collect()));
        Ok(())
    }

    fn write(&mut self, row: &mut Row<'_>, text: &str, columns: usize, piece: &Piece) {
        if let Some(anchor) = piece.anchor {
            let (page, lines_before) = self.position;
            self.anchors.entry(anchor).or_insert((page, row.number.unwrap_or(lines_before + 1)));
        }
        row.push(text, columns, piece.style);
    }
}

impl Row<'_> {
    fn push(&mut self, text: &str, columns: usize, style: Style) {
        self.columns_left -= columns;
        match self.spans.last_mut() {
            Some(last) if last.style == style => last.text.push_str(text),
            _ => self.spans.push(Span { text: text.to_owned(), style }),
        }
    }

    /// As much of the gap as `most` columns hold.
    fn push_gap(&mut self, gap: &[(usize, Style)], mut most: usize) {
        for &(spaces, style) in gap {
            let spaces = spaces.min(most);
            if spaces > 0 {
                self.push(&" ".repeat(spaces), spaces, style);
            }
            most -= spaces;
        }
    }
}

impl<'d> Wrapper<'_, '_, 'd> {
    fn piece(&mut self, piece: &'d Piece) -> Result<(), Diagnostic> {
        self.setter.budget.spend(piece.text.len() * STEPS_PER_BYTE)?;
        self.blanks(piece.gap)?;
        let mut rest = piece.text.as_str();
        while !rest.is_empty() {
            let after_blanks = rest.trim_start_matches(' ');
            self.blanks((rest.len() - after_blanks.len(), piece.style))?;
            let text;
            (text, rest) =
                after_blanks.split_at(after_blanks.find(' ').unwrap_or(after_blanks.len()));
            if !text.is_empty() {
                self.word.push(Fragment { text, columns: columns(text), piece });
            }
        }
        Ok(())
    }

    fn blanks(&mut self, gap: (usize, Style)) -> Result<(), Diagnostic> {
        if gap.0 > 0 {
            self.place_word()?;
            self.gap.push(gap);
        }
        Ok(())
    }

    fn place_word(&mut self) -> Result<(), Diagnostic> {
        let Some(first) = self.word.first() else { return Ok(()) };
        let columns: usize = self.word.iter().map(|fragment| fragment.columns).sum();
        let gap = self.gap.iter().fold(0_usize, |sum, (spaces, _)| sum.saturating_add(*spaces));
        let mut row = match self.row.take() {
            Some(mut row) if gap.saturating_add(columns) <= row.columns_left => {
                row.push_gap(&self.gap, gap);
                row
            }
            Some(full) => {
                self.setter.close(full)?;
                self.setter.open(first.piece, None)
            }
            None => {
                // Blanks at the start of a block give way to its first word.
                let mut row = self.setter.open(first.piece, Some(self.first_indent));
                row.push_gap(
                    &self.gap,
                    row.columns_left.checked_sub(columns).unwrap_or(row.columns_left / 2),
                );
                row
            }
        };
        if columns <= row.columns_left {
            for Fragment { text, columns, piece } in &self.word {
                self.setter.write(&mut row, text, *columns, piece);
            }
        } else {
            row = self.cut_word(row)?;
        }
        self.row = Some(row);
        self.gap.clear();
        self.word.clear();
        Ok(())
    }

    /// Spreads a word that no line holds over several, and returns the last.
    fn cut_word(&mut self, mut row: Row<'d>) -> Result<Row<'d>, Diagnostic> {
        for (position, Fragment { text, piece, .. }) in self.word.iter().enumerate() {
            let marks = self.word[position + 1..]
                .iter()
                .take_while(|next| next.piece.is_mark && !piece.is_mark);
            let mark_columns: usize = marks.map(|mark| mark.columns).sum();
            for (at, grapheme) in text.grapheme_indices(true) {
                let own = columns(grapheme);
                // A footnote mark takes the last letter along.
                let needed =
                    if at + grapheme.len() == text.len() { own + mark_columns } else { own };
                if needed > row.columns_left && !row.spans.is_empty() {
                    self.setter.close(row)?;
                    row = self.setter.open(piece, None);
                }
                if own > row.columns_left {
                    return Err(piece.place.no_room(self.setter.width));
                }
                self.setter.write(&mut row, grapheme, own, piece);
            }
        }
        Ok(row)
    }
}
