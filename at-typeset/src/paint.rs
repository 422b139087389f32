//! Paints pages as lines of text, plain or with a terminal's escape sequences.

use std::fmt::Write;

use at_template::{Budget, Diagnostic};

use crate::layout::{Layout, Line};
use crate::style::{Color, Style};
use crate::{Meta, Mode};

const LINES_BETWEEN_PAGES: usize = 4;
/// The codes that select each effect.
const EFFECT_CODES: [u8; 4] = [1, 3, 4, 5];
/// The first colour code of the foreground and of the background.
const LAYER_CODES: [u8; 2] = [30, 40];

struct Painter<'b> {
    out: String,
    width: usize,
    mode: Mode,
    budget: &'b mut Budget,
}

pub fn paint(
    layout: &Layout,
    mode: Mode,
    meta: Meta,
    budget: &mut Budget,
) -> Result<String, Diagnostic> {
    let mut painter = Painter { out: String::new(), width: layout.width, mode, budget };
    if meta == Meta::AtStart {
        painter.rule("META", Style::default())?;
        painter.lines(&layout.meta)?;
        painter.rule("CONTENTS", Style::default())?;
    }
    for (position, page) in layout.pages.iter().enumerate() {
        let is_last = position + 1 == layout.pages.len();
        painter.lines(&page.body)?;
        painter.rule(if is_last { "" } else { "PG-END" }, Style::default())?;
        painter.lines(&page.footnotes)?;
        painter.line_breaks(if is_last { 0 } else { LINES_BETWEEN_PAGES })?;
    }
    if meta == Meta::AtEnd {
        painter.rule("META", Style::default())?;
        painter.lines(&layout.meta)?;
    }
    Ok(painter.out)
}

impl Painter<'_> {
    fn lines(&mut self, lines: &[Line]) -> Result<(), Diagnostic> {
        lines.iter().try_for_each(|line| match line {
            Line::Rule(style) => self.rule("", *style),
            Line::Blank(count) => self.line_breaks(*count),
            Line::Text(spans) => {
                spans.iter().try_for_each(|span| self.text(&span.text, span.style))?;
                self.line_breaks(1)
            }
        })
    }

    fn rule(&mut self, title: &str, style: Style) -> Result<(), Diagnostic> {
        let title = &title[..title.len().min(self.width)];
        let dashes = self.width - title.len();
        self.text(
            &["-".repeat(dashes / 2).as_str(), title, &"-".repeat(dashes.div_ceil(2))].concat(),
            style,
        )?;
        self.line_breaks(1)
    }

    fn line_breaks(&mut self, count: usize) -> Result<(), Diagnostic> {
        self.budget.hold(count)?;
        self.out.extend(std::iter::repeat_n('\n', count));
        Ok(())
    }

    /// Each span resets what it set, so that any line can be shown alone.
    fn text(&mut self, text: &str, style: Style) -> Result<(), Diagnostic> {
        let is_styled = self.mode == Mode::Terminal && style != Style::default();
        let (start, end) =
            if is_styled { (escape_sequence(style), "\x1b[0m") } else { Default::default() };
        self.budget.hold(start.len() + text.len() + end.len())?;
        self.out.extend([&start, text, end]);
        Ok(())
    }
}

fn escape_sequence(style: Style) -> String {
    // Writing to a `String` cannot fail.
    let mut codes = String::new();
    for (_, code) in style.effects.into_iter().zip(EFFECT_CODES).filter(|(is_on, _)| *is_on) {
        _ = write!(codes, ";{code}");
    }
    for (color, first) in style.colors.into_iter().zip(LAYER_CODES) {
        _ = match color {
            Color::Default => Ok(()),
            Color::Named(plain @ ..8) => write!(codes, ";{}", first + plain),
            Color::Named(bright) => write!(codes, ";{}", first + 60 + (bright - 8)),
            Color::Rgb([red, green, blue]) => {
                write!(codes, ";{};2;{red};{green};{blue}", first + 8)
            }
        };
    }
    format!("\x1b[{}m", codes.trim_start_matches(';'))
}
