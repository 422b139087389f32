//! Values in scripts.

use super::encode::{Quotes, script_string};
use crate::limits::budget;
use crate::output::Buffer;
use crate::value::json::{self, Output};
use crate::value::{Origin, Outcome, Val};

struct InScript<'b> {
    out: &'b mut Buffer,
    quotes: Quotes,
}

impl Output for InScript<'_> {
    fn syntax(&mut self, text: &str) {
        match self.quotes {
            Quotes::Inside => self.out.push_html(text),
            Quotes::Outside => self.out.push_str(text),
        }
    }

    fn string_content(&mut self, text: &str) {
        script_string(text, self.out);
    }

    fn check_room(&self, more: usize) -> Outcome<()> {
        budget::check_memory(self.out.len().saturating_add(more))
    }
}

pub(super) fn write(value: &Val<'_>, quotes: Quotes, out: &mut Buffer) -> Outcome<()> {
    json::write(value, None, &mut InScript { out, quotes })
}

/// Writes the result of `json(x)` as `x` would be written. What has been cut or joined since, and
/// is no longer made of whole tokens, is text like any other.
pub(super) fn write_json(text: &str, quotes: Quotes, out: &mut Buffer) -> Outcome<()> {
    let start = out.len();
    let mut script = InScript { out, quotes };
    budget::spend(text.len())?;
    script.check_room(text.len().saturating_mul(6))?;
    if copy_tokens(text, &mut script).is_some() {
        return Ok(());
    }
    out.truncate(start);
    write(&Val::Str(Origin::Data, text), quotes, out)
}

fn copy_tokens(mut text: &str, script: &mut InScript<'_>) -> Option<()> {
    loop {
        let (syntax, string) = text.split_once('"').map_or((text, None), |(a, b)| (a, Some(b)));
        let is_number =
            |word: &str| word.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'-' | b'.'));
        let mut words = syntax.split(['[', ']', '{', '}', ',', ':', ' ', '\n']);
        if !words.all(|word| matches!(word, "true" | "false" | "null") || is_number(word)) {
            return None;
        }
        script.syntax(syntax);
        let Some(string) = string else { return Some(()) };
        text = copy_string(string, script)?;
    }
}

/// Takes the text after an opening quote, and gives the text after the closing one.
fn copy_string<'t>(mut text: &'t str, script: &mut InScript<'_>) -> Option<&'t str> {
    script.syntax("\"");
    loop {
        let (run, rest) = text.split_at(text.find(['"', '\\'])?);
        script.string_content(run);
        let (meant, len) = match *rest.as_bytes() {
            [b'"', ..] => {
                script.syntax("\"");
                return Some(&rest[1..]);
            }
            [_, b'u', ..] => (char::from_u32(u32::from_str_radix(rest.get(2..6)?, 16).ok()?)?, 6),
            [_, b'n', ..] => ('\n', 2),
            [_, b'r', ..] => ('\r', 2),
            [_, b't', ..] => ('\t', 2),
            [_, b'b', ..] => ('\u{8}', 2),
            [_, b'f', ..] => ('\u{c}', 2),
            [_, itself @ (b'"' | b'\\'), ..] => (char::from(itself), 2),
            _ => return None,
        };
        script.string_content(meant.encode_utf8(&mut [0; 4]));
        text = &rest[len..];
    }
}
