//! Text for style sheets.
//!
//! A value is kept if it can only compute: it loads nothing, and ends nothing that it did not open.
//! Anything else is written with escapes, which make one name of it.

use std::fmt::Write;

use super::Quotes;
use super::kept::Unescaped;
use crate::output::Buffer;

static IN_CSS: Unescaped = Unescaped::new(b" #%.,_+-");

/// None of them is the end of the name of a function that loads, which earlier data could start.
const FUNCTIONS: &str = "rgb rgba hsl hsla hwb lab lch oklab oklch color color-mix light-dark \
    contrast-color var env calc calc-size min max clamp round mod rem abs sign pow sqrt hypot log \
    exp sin cos tan asin acos atan atan2 \
    linear-gradient radial-gradient conic-gradient repeating-linear-gradient \
    repeating-radial-gradient repeating-conic-gradient gradient color-stop from to \
    matrix matrix3d perspective rotate rotate3d rotatex rotatey rotatez scale scale3d scalex \
    scaley scalez skew skewx skewy translate translate3d translatex translatey translatez \
    blur brightness contrast drop-shadow grayscale hue-rotate invert opacity saturate sepia \
    circle ellipse inset polygon rect xywh path ray cubic-bezier steps linear \
    repeat minmax fit-content counter counters anchor anchor-size scroll view";

pub(super) fn escaped(text: &str, out: &mut Buffer) {
    IN_CSS.encode(text, out, |rest, out| {
        let first = rest.chars().next().unwrap_or_default();
        escape(first, out);
        first.len_utf8()
    });
}

fn escape(character: char, out: &mut Buffer) {
    // Writing to a buffer cannot fail.
    _ = write!(out, "\\{:x} ", u32::from(character));
}

pub(super) fn value(text: &str, quotes: Quotes, out: &mut Buffer) {
    kept_if(is_value, text, quotes, out);
}

pub(super) fn declarations(text: &str, quotes: Quotes, out: &mut Buffer) {
    kept_if(is_declarations, text, quotes, out);
}

#[inline]
fn kept_if(is_whole: fn(&str) -> bool, text: &str, quotes: Quotes, out: &mut Buffer) {
    let Some(first_other) = IN_CSS.first_other(text.as_bytes()) else { return out.push_str(text) };
    let rest = &text.as_bytes()[first_other..];
    let has_syntax =
        rest.iter().any(|&byte| byte.is_ascii() && IN_CSS.first_other(&[byte]).is_some());
    if !(has_syntax && is_whole(text)) {
        return escaped(text, out);
    }
    // These can only be in strings, where an escape means the same.
    let mut text = text;
    while let Some(at) = text.find(['<', '>']) {
        quotes.push(&text[..at], out);
        escape(text.as_bytes()[at].into(), out);
        text = &text[at + 1..];
    }
    quotes.push(text, out);
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_') || !byte.is_ascii()
}

fn is_declarations(text: &str) -> bool {
    text.split(';').all(|declaration| match declaration.split_once(':') {
        Some((property, value)) => {
            let property = property.trim_ascii();
            !property.is_empty()
                && property.bytes().all(|byte| byte.is_ascii() && is_name_byte(byte))
                && is_value(value)
        }
        None => declaration.trim_matches([' ', '\t', '\n', '\r']).is_empty(),
    }) && !text.contains('\u{c}')
}

fn is_value(text: &str) -> bool {
    let lower = text.to_ascii_lowercase();
    let lower = lower.trim_ascii_end();
    let value = match lower.rsplit_once('!') {
        Some((value, flag)) if flag.trim_ascii_start() == "important" => value,
        _ => lower,
    };
    let is_odd = |at: char| {
        (at.is_control() && !matches!(at, '\t' | '\n' | '\r'))
            || matches!(at, ';' | '{' | '}' | '\u{fffe}' | '\u{ffff}')
    };
    // A `/` at the end could start a comment with the text that follows.
    !text.contains(is_odd)
        && !value.ends_with('/')
        && !["/*", "*/", "url("].iter().any(|never| value.contains(never))
        && is_balanced(value.as_bytes())
}

fn is_balanced(value: &[u8]) -> bool {
    let (mut closers, mut at) = (Vec::new(), 0);
    while let Some(&byte) = value.get(at) {
        let is_allowed = match byte {
            b'(' => {
                let name_len =
                    value[..at].iter().rev().take_while(|&&byte| is_name_byte(byte)).count();
                let is_group = name_len == 0 && !closers.is_empty();
                closers.push(b')');
                is_group || only_computes(&value[at - name_len..at])
            }
            b'[' => {
                closers.push(b']');
                closers.len() == 1 || closers[closers.len() - 2] == b')'
            }
            b')' | b']' => closers.pop() == Some(byte),
            b'"' | b'\'' => string_len(&value[at..]).map(|len| at += len - 1).is_some(),
            b'*' => !closers.is_empty(),
            _ => is_name_byte(byte) || b" \t\n\r#%.,+/".contains(&byte),
        };
        if !is_allowed {
            return false;
        }
        at += 1;
    }
    closers.is_empty()
}

fn only_computes(name: &[u8]) -> bool {
    let unprefixed = [&b"-webkit-"[..], b"-moz-", b"-ms-", b"-o-"]
        .iter()
        .find_map(|prefix| name.strip_prefix(*prefix));
    FUNCTIONS.split(' ').any(|known| known.as_bytes() == unprefixed.unwrap_or(name))
}

/// With both its quotes. The only escapes that it may hold are hexadecimal.
fn string_len(text: &[u8]) -> Option<usize> {
    let len = text[1..].iter().position(|&byte| byte == text[0])? + 2;
    let is_plain = |pair: &[u8]| match pair[0] {
        b'\\' => pair[1].is_ascii_hexdigit(),
        other => !matches!(other, b'\n' | b'\r'),
    };
    text[..len].windows(2).all(is_plain).then_some(len)
}

/// Writes a style sheet as it is, but for what would end its element or a comment around it.
pub(super) fn trusted(text: &str, quotes: Quotes, out: &mut Buffer) {
    if quotes == Quotes::Inside {
        return out.push_html(text);
    }
    for (at, character) in text.char_indices() {
        let ends_something = match character {
            '<' => matches!(text.as_bytes().get(at + 1), None | Some(b'/' | b'!')),
            '>' => ["--", "--!", "]]"].iter().any(|start| out.as_str().ends_with(start)),
            _ => false,
        };
        if ends_something { escape(character, out) } else { out.push(character) }
    }
}
