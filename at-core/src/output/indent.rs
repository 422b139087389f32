//! Indentation for text that is only known while running.

use crate::limits::budget::{self, Held};
use crate::value::{Origin, Outcome, Val, grow};

/// `value` with `indent` after each line break of its template text. Empty lines stay empty.
pub fn indented<'a>(value: Val<'a>, indent: &'a str) -> Outcome<Val<'a>> {
    if !matches!(
        value,
        Val::Rope(_) | Val::Str(Origin::Template, _) | Val::Text(Origin::Template, _)
    ) {
        return Ok(value);
    }
    let (mut parts, mut held) = (Vec::new(), Held::default());
    let mut push = |part| {
        budget::spend(4)?;
        grow(&mut parts, 1, &mut held).map(|()| parts.push(part))
    };
    for piece in value.pieces() {
        let Some((Origin::Template, text)) = piece.as_str() else {
            push(piece)?;
            continue;
        };
        let mut start = 0;
        for line_start in memchr::memchr_iter(b'\n', text.as_bytes()).map(|at| at + 1) {
            if !text[line_start..].starts_with('\n') {
                push(piece.slice_text(start..line_start))?;
                push(Val::Str(Origin::Indent, indent))?;
                start = line_start;
            }
        }
        if start < text.len() {
            push(piece.slice_text(start..text.len()))?;
        }
    }
    drop(held);
    Val::from_pieces(parts)
}
