//! From what a template prints to At source that prints the same bytes.
//!
//! The pieces hold exact text. `lines` finds the forms that can stand alone, by moving line breaks
//! and indentation across them. `indent` chooses the indentation from which At's rules give the
//! text back, and `spell` writes it down.

mod indent;
mod lines;
mod piece;
mod separators;
mod spell;

pub use piece::{Arm, Form, Piece, Role, Separator, Shape, prints, push_text, shape_of};
pub use spell::{is_name, quoted};

use self::lines::Line;
use self::spell::Writer;

/// Before and after the source offset of a form, in the text that is being written. No source has one.
const ORIGIN_MARK: char = '\r';

#[derive(Clone, Copy, Default)]
pub struct Style {
    /// A string literal is data, which a page may escape, so blanks are written as template text.
    pub is_markup: bool,
    /// The indentation of what is printed, and its empty lines, need not be the source's.
    pub is_tidy: bool,
}

/// What an include of a file leaves out.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Ending {
    #[default]
    Nothing,
    Break,
    /// The file is only forms that stand alone, so the break is there only if they print.
    BreakIfAny,
}

#[derive(Default)]
pub struct Written {
    pub text: String,
    /// Where each form starts in the text, and where it came from in the source.
    pub origins: Vec<(usize, usize)>,
    pub ending: Ending,
    /// Of what an include prints.
    pub shape: Shape,
}

pub fn file(pieces: Vec<Piece>, style: Style) -> Written {
    let lines = lines::of_file(pieces, style);
    let (ending, printed) = match lines.split_last() {
        Some((last, before)) if last.is_empty() && !before.is_empty() => {
            let has_text = before.iter().any(|line| matches!(line, Line::Text(_)));
            (if has_text { Ending::Break } else { Ending::BreakIfAny }, before)
        }
        _ => (Ending::Nothing, &lines[..]),
    };
    let shape = lines::shape(printed);
    let mut written = Written { ending, shape, ..Written::default() };
    let text = Writer { style }.file(&lines);
    for (index, part) in text.split(ORIGIN_MARK).enumerate() {
        match part.parse() {
            Ok(origin) if index % 2 == 1 => written.origins.push((written.text.len(), origin)),
            _ => written.text.push_str(part),
        }
    }
    written
}

/// A form without its `@`, to stand in an expression. Its texts have no line breaks.
pub fn in_code(form: Form, style: Style) -> String {
    let text = Writer { style }.form(&lines::inline(form, style), "", "");
    text.split(ORIGIN_MARK).step_by(2).collect()
}
