//! Chooses where each line starts.
//!
//! A form that stands alone gives its indentation to the lines that it prints, and braces take away
//! what all their lines share. So a form goes as deep as its shallowest line, and each body needs
//! one line with no indentation of its own.

use super::Style;
use super::lines::{Line, Lines, is_blank, prints};
use super::piece::{Form, Piece, Role, shape_of};

fn shared_start<'t>(left: &'t str, right: &str) -> &'t str {
    &left[..left.bytes().zip(right.bytes()).take_while(|(left, right)| left == right).count()]
}

pub fn leading_blanks(pieces: &[Piece<Lines>]) -> &str {
    match pieces.first() {
        Some(Piece::Text(text)) => &text[..text.len() - text.trim_start_matches([' ', '\t']).len()],
        _ => "",
    }
}

pub fn is_only_blanks(pieces: &[Piece<Lines>]) -> bool {
    matches!(pieces, [Piece::Text(text)] if is_blank(text))
}

/// The blanks that a line can leave to At. It indents no empty line, so one that may have nothing
/// else keeps a step of its own.
fn room_of_text(pieces: &[Piece<Lines>]) -> &str {
    let blanks = leading_blanks(pieces);
    let starts_blank = !pieces.is_empty() && is_only_blanks(&pieces[..1]);
    if shape_of(&pieces[usize::from(starts_blank)..]).is_filled {
        return blanks;
    }
    blanks.strip_suffix("  ").unwrap_or(&blanks[..blanks.len().saturating_sub(1)])
}

/// The most indentation that a form may give to what it prints, if it prints.
fn room_of_form(form: &Form<Lines>) -> Option<&str> {
    if !prints(form) {
        return None;
    } else if form.role == Role::Lines || form.is_frozen {
        return Some("");
    }
    let rooms = form.arms.iter().flat_map(|arm| &arm.body.0).filter_map(|line| match line {
        Line::Alone(inner) => room_of_form(inner),
        Line::Text(pieces) if pieces.is_empty() => None,
        Line::Text(pieces) if shape_of(pieces).has_breaks => Some(""),
        Line::Text(pieces) => Some(room_of_text(pieces)),
    });
    rooms.reduce(shared_start)
}

/// How a line of a body starts.
#[derive(Clone, Default)]
pub struct Start {
    /// The blanks before it, after the body's margin.
    pub blanks: String,
    /// How many of a text's own leading blanks are accounted for. The rest are spelt out.
    pub covered: usize,
}

pub struct Starts {
    pub lines: Vec<Start>,
    /// The blanks that all lines share, which braces would take away.
    is_shared: bool,
}

/// `given` is the indentation that the forms around the lines give them.
pub fn starts(lines: &[Line], given: &str, style: Style) -> Starts {
    let own = |blanks: &str| blanks.get(given.len()..).unwrap_or_default().to_owned();
    let chosen: Vec<Option<Start>> = (lines.iter())
        .map(|line| match line {
            Line::Text(pieces)
                if pieces.is_empty() || (style.is_tidy && is_only_blanks(pieces)) =>
            {
                None
            }
            Line::Text(pieces) => {
                let blanks = if is_only_blanks(pieces) {
                    room_of_text(pieces)
                } else {
                    leading_blanks(pieces)
                };
                Some(Start { blanks: own(blanks), covered: blanks.len() })
            }
            Line::Alone(form)
                if style.is_tidy && !form.is_frozen && form.edges.indent.is_some() =>
            {
                Some(Start { blanks: form.edges.indent.clone()?, covered: 0 })
            }
            Line::Alone(form) => Some(Start { blanks: own(room_of_form(form)?), covered: 0 }),
        })
        .collect();
    // A line that prints nothing goes as deep as the next that does, or else as the one before.
    let mut near =
        chosen.iter().flatten().next_back().map(|last| last.blanks.clone()).unwrap_or_default();
    let mut all = vec![Start::default(); lines.len()];
    for (index, start) in chosen.into_iter().enumerate().rev() {
        match (start, &lines[index]) {
            (Some(start), _) => (near, all[index]) = (start.blanks.clone(), start),
            (None, line) if line.is_empty() => {}
            (None, _) => all[index].blanks.clone_from(&near),
        }
    }
    // Nor is it deeper than the margin, at the top.
    let first = lines
        .iter()
        .position(|line| !matches!(line, Line::Alone(form) if !prints(form)))
        .unwrap_or(lines.len());
    if !style.is_tidy {
        all[..first].fill(Start::default());
    }
    let is_shared = !shared_blanks(lines, &all, style).is_empty();
    Starts { lines: all, is_shared }
}

/// What the lines that braces measure have in common.
fn shared_blanks<'s>(lines: &[Line], starts: &'s [Start], style: Style) -> &'s str {
    let measured = lines.iter().zip(starts).filter_map(|(line, start)| match line {
        Line::Alone(form) if form.role == Role::Comment => None,
        Line::Text(pieces) if pieces.is_empty() || (style.is_tidy && is_only_blanks(pieces)) => {
            None
        }
        _ => Some(start.blanks.as_str()),
    });
    measured.reduce(shared_start).unwrap_or_default()
}

impl Starts {
    pub fn would_be_lost(&self) -> bool {
        self.is_shared
    }

    /// Lets braces take away what the lines share.
    pub fn dedent(&mut self, lines: &[Line], style: Style) {
        let shared = shared_blanks(lines, &self.lines, style).len();
        for start in &mut self.lines {
            start.blanks.drain(..shared.min(start.blanks.len()));
        }
    }

    /// Moves one line to the margin, so that the others keep their indentation: one that prints
    /// nothing, or else a text, whose blanks are then spelt out, or else a form.
    pub fn anchor(&mut self, lines: &[Line]) {
        let cost = |line: &Line| match line {
            Line::Alone(form) if form.role == Role::Comment => None,
            Line::Alone(form) => Some(if prints(form) { 2 } else { 0 }),
            Line::Text(pieces) => (!pieces.is_empty()).then_some(1),
        };
        let costs = lines.iter().enumerate().filter_map(|(index, line)| Some((cost(line)?, index)));
        if let Some((_, index)) = costs.min() {
            let start = &mut self.lines[index];
            *start = Start {
                covered: start.covered.saturating_sub(start.blanks.len()),
                blanks: String::new(),
            };
        }
    }
}
