//! Values, strings and trusted code in scripts.

use super::Quotes;
use super::kept::Unescaped;
use crate::escape::Escaper;
use crate::limits::budget;
use crate::output::Buffer;
use crate::value::json::{self, Output};
use crate::value::{Origin, Outcome, Val};

static IN_SCRIPT: Unescaped = Unescaped::new(b" _.,-:");

pub(super) fn string(text: &str, out: &mut Buffer) {
    const HEX: &[u8; 16] = b"0123456789abcdef";
    IN_SCRIPT.encode(text, out, |rest, out| {
        let needs_escape = |at: char| {
            at.is_ascii() || matches!(at, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}')
        };
        let Some(first) = rest.chars().next().filter(|&first| needs_escape(first)) else {
            let len = rest.find(needs_escape).unwrap_or(rest.len());
            out.push_str(&rest[..len]);
            return len;
        };
        let [a, b, c, d] = [12, 8, 4, 0].map(|shift| HEX[(first as usize >> shift) & 15]);
        out.push_ascii([b'\\', b'u', a, b, c, d]);
        first.len_utf8()
    });
}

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
        string(text, self.out);
    }

    fn check_room(&self, more: usize) -> Outcome<()> {
        budget::check_memory(self.out.len().saturating_add(more))
    }
}

pub(super) fn write(value: &Val<'_>, quotes: Quotes, out: &mut Buffer) -> Outcome<()> {
    if out.as_str().ends_with('-') && value.is_number() {
        part_minuses(&value.to_text()?, out);
    }
    json::write(value, None, &mut InScript { out, quotes })
}

/// `10-` and `-1` must not make a `--`.
pub(super) fn part_minuses(next: &str, out: &mut Buffer) {
    if next.starts_with('-') && out.as_str().ends_with('-') {
        out.push(' ');
    }
}

/// Whether text is a dotted name or a number.
pub(super) fn is_name_or_number(text: &str) -> bool {
    let is_name = |name: &str| {
        !name.is_empty() && name.chars().all(|at| at.is_alphanumeric() || at == '_' || at == '$')
    };
    let is_negative_number = |digits: &str| {
        digits.split('.').all(|part| is_name(part) && part.bytes().all(|at| at.is_ascii_digit()))
    };
    text.strip_prefix('-').map_or_else(|| text.split('.').all(is_name), is_negative_number)
}

/// Writes code as it is, but for what would end its element. That can only stand in a string, a
/// regex or a comment, where an escape means the same.
pub(super) fn trusted(code: &str, escaper: Escaper, out: &mut Buffer) {
    const OPENERS: [&str; 4] = ["</script", "</noscript", "<script", "<!--"];
    if escaper != Escaper::ScriptValue && escaper != Escaper::ScriptValueCdata {
        return out.push_html(code);
    }
    // Nor may the text before or after it complete such a thing.
    if out.as_str().ends_with('<') {
        out.push(' ');
    }
    let mut ends_open = false;
    for (at, character) in code.char_indices() {
        let rest = &code.as_bytes()[at..];
        let agrees = |opener: &&str| {
            opener.bytes().zip(rest).all(|(wanted, found)| wanted.eq_ignore_ascii_case(found))
        };
        let opener = OPENERS.into_iter().filter(|_| character == '<').find(agrees);
        let closes = |page: &str| {
            page.ends_with("--")
                || page.ends_with("--!")
                || (escaper == Escaper::ScriptValueCdata && page.ends_with("]]"))
        };
        match opener {
            Some(opener) if opener.len() <= rest.len() => out.push_str("\\u003c"),
            None if character == '>' && closes(out.as_str()) => out.push_str("\\u003e"),
            _ => {
                ends_open |= opener.is_some();
                out.push(character);
            }
        }
    }
    if ends_open || code.ends_with("--") {
        out.push(' ');
    }
}

/// Writes the result of `json(x)` as `x` would be written. What has been cut or joined since, and
/// is no longer made of whole tokens, is text like any other.
pub(super) fn write_json(text: &str, quotes: Quotes, out: &mut Buffer) -> Outcome<()> {
    let start = out.len();
    let mut script = InScript { out, quotes };
    budget::spend(text.len())?;
    script.check_room(text.len().saturating_mul(6))?;
    part_minuses(text, script.out);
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
