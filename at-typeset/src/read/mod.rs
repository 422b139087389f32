//! A source line as its instructions and its text.

mod arguments;
mod instruction;

use std::ops::Range;

pub use arguments::shown;
use at_template::{Diagnostic, ErrorKind};
pub use instruction::{Change, Instruction, Parity, Reach, Sourcing, Unit};

pub const BLANKS: [char; 2] = [' ', '\t'];

/// Instructions with the bytes that each takes up, and what follows them.
pub struct Line<'s> {
    pub instructions: Vec<(Instruction<'s>, Range<usize>)>,
    /// With the blank that parts it from the instructions, if there is one. `None` after `@cmnt`.
    pub rest: Option<&'s str>,
}

fn syntax(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(ErrorKind::Syntax, message)
}

/// Reads what follows the `@` of a line. An error comes with the bytes at fault.
pub fn instructions(text: &str) -> Result<Line<'_>, (Diagnostic, Range<usize>)> {
    let (mut instructions, mut start) = (Vec::new(), 0);
    loop {
        let rest = &text[start..];
        let name = match rest.find(['{', ';', ' ', '\t']).unwrap_or(rest.len()) {
            // `@@name` is an at sign and the text `name`.
            _ if start == 0 && rest.starts_with('@') => "@",
            end => &rest[..end],
        };
        if name == "cmnt" {
            return Ok(Line { instructions, rest: None });
        }
        let mut end = start + name.len();
        let mut argument = None;
        if name != "@" && text[end..].starts_with('{') {
            let Some(length) = braced_length(&text[end..]) else {
                let error = syntax("this `{` is not closed")
                    .hint("an argument ends with `}` on the same line");
                return Err((error, end..end + 1));
            };
            argument = Some(&text[end + 1..end + length - 1]);
            end += length;
        }
        let instruction =
            instruction::parse(name, argument).map_err(|error| (error, start..end))?;
        instructions.push((instruction, start..end));
        if !text[end..].starts_with(';') {
            return Ok(Line { instructions, rest: Some(&text[end..]) });
        }
        start = end + 1;
    }
}

/// The bytes from the `{` that text starts with through the `}` that balances it.
fn braced_length(text: &str) -> Option<usize> {
    let mut depth = 0_usize;
    let closer = text.bytes().position(|byte| {
        depth = depth + usize::from(byte == b'{') - usize::from(byte == b'}');
        depth == 0
    });
    closer.map(|at| at + 1)
}
