//! Values as block YAML that versions 1.1 and 1.2 read alike.

use super::arguments::Builder;
use crate::diagnostic::value_error;
use crate::limits::{MOST_NESTING, budget, too_nested};
use crate::value::{Outcome, Val, align, json};

/// A longer key needs a `?` before it.
const LONGEST_SIMPLE_KEY: usize = 1024;

/// What some reader takes for none, a boolean, a number or a special key, in any case.
const RESERVED: [&str; 16] = [
    "~", "null", "true", "false", "yes", "no", "y", "n", "on", "off", "<<", "=", ".nan", ".inf",
    "+.inf", "-.inf",
];

pub fn yaml<'a>(value: &Val<'a>) -> Outcome<Val<'a>> {
    let mut out = Builder::default();
    write(value, 0, &mut out)?;
    align::aligned(&out.finish()?)
}

/// Goes on in the current line, and indents later lines by `depth` levels.
fn write(value: &Val<'_>, depth: usize, out: &mut Builder) -> Outcome<()> {
    budget::spend(8)?;
    match value {
        _ if value.is_scalar() || value.is_text() => write_scalar(value, false, out),
        Val::Function(_) => {
            Err(value_error("a function has no YAML form").hint("call it with its arguments"))
        }
        _ if depth >= MOST_NESTING => Err(too_nested("a value")),
        _ if value.is_list() => write_list(value, depth, out),
        _ => write_map(&value.borrowed().into_collection()?, depth, out),
    }
}

fn write_list(list: &Val<'_>, depth: usize, out: &mut Builder) -> Outcome<()> {
    for (position, item) in list.borrowed().items()?.enumerate() {
        if position > 0 {
            new_line(depth, out)?;
        }
        out.push("- ")?;
        write(&item, depth + 1, out)?;
    }
    out.push(if list.is_true() { "" } else { "[]" })
}

fn write_map(map: &Val<'_>, depth: usize, out: &mut Builder) -> Outcome<()> {
    let entries = map.as_map().map_or(&[][..], |map| map.entries());
    for (position, [key, value]) in entries.iter().enumerate() {
        if position > 0 {
            new_line(depth, out)?;
        }
        write_key(key, depth, out)?;
        let is_simple = value.is_scalar() || value.is_text() || matches!(value, Val::Function(_));
        let value =
            if is_simple { value.borrowed() } else { value.borrowed().into_collection()? };
        match value.item_count() {
            Some(1..) => new_line(depth + 1, out)?,
            _ => out.push(" ")?,
        }
        write(&value, depth + 1, out)?;
    }
    out.push(if entries.is_empty() { "{}" } else { "" })
}

fn write_key(key: &Val<'_>, depth: usize, out: &mut Builder) -> Outcome<()> {
    let mut written = Builder::default();
    if let Some(items) = key.as_slice() {
        written.push("[")?;
        for (position, item) in items.iter().enumerate() {
            written.push(if position > 0 { ", " } else { "" })?;
            write_scalar(item, true, &mut written)?;
        }
        written.push("]")?;
    } else {
        write_scalar(key, false, &mut written)?;
    }
    let is_long = written.as_str().len() >= LONGEST_SIMPLE_KEY;
    out.push(if is_long { "? " } else { "" })?;
    out.push(written.as_str())?;
    if is_long {
        new_line(depth, out)?;
    }
    out.push(":")
}

fn new_line(depth: usize, out: &mut Builder) -> Outcome<()> {
    out.push("\n")?;
    out.repeat("  ", depth)
}

fn write_scalar(value: &Val<'_>, always_quotes: bool, out: &mut Builder) -> Outcome<()> {
    let text = value.to_text()?;
    budget::spend(24 + text.len() * 2)?;
    match (value, value.as_float()) {
        (Val::None, _) => out.push("null"),
        (_, Some(number)) if number.is_nan() => out.push(".nan"),
        (_, Some(number)) if number.is_infinite() => {
            out.push(if number < 0.0 { "-.inf" } else { ".inf" })
        }
        _ if let Some(literal) = json::float_literal(value) => match literal.contains('.') {
            true => out.push(&literal),
            // Version 1.1 has no float without a point.
            false => out.push(&literal.replace('e', ".0e")),
        },
        _ if value.is_text() && (always_quotes || !is_plain(&text)) => write_quoted(&text, out),
        _ => out.push(&text),
    }
}

fn write_quoted(text: &str, out: &mut Builder) -> Outcome<()> {
    out.push("\"")?;
    for next in text.chars() {
        match next {
            '"' | '\\' => out.extend(['\\', next])?,
            '\n' => out.push("\\n")?,
            '\r' => out.push("\\r")?,
            '\t' => out.push("\\t")?,
            _ if needs_escape(next) => out.push(&format!("\\u{:04X}", u32::from(next)))?,
            _ => out.extend([next])?,
        }
    }
    out.push("\"")
}

/// What YAML forbids, and what version 1.1 takes for a line break.
fn needs_escape(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

/// Whether text without quotes is read as the same text.
fn is_plain(text: &str) -> bool {
    let is_syntax = match text.as_bytes() {
        [] | [b'-' | b'?' | b':'] | [b'-' | b'?' | b':', b' ', ..] | [.., b' ' | b':'] => true,
        [first, ..] => b" ,[]{}#&*!|>'\"%@`".contains(first),
    };
    let marks_document = ["---", "..."].iter().any(|mark| text.starts_with(mark));
    !(is_syntax
        || marks_document
        || text.contains(": ")
        || text.contains(" #")
        || text.contains(needs_escape)
        || RESERVED.iter().any(|word| text.eq_ignore_ascii_case(word))
        || is_number(text)
        || is_timestamp(text))
}

/// Any base, with `_` anywhere, and version 1.1's base 60: `22:22` is 1342.
fn is_number(text: &str) -> bool {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let are_digits = |digits: &str, radix| digits.chars().all(|c| c == '_' || c.is_digit(radix));
    let radix = match unsigned.get(..2) {
        Some("0x" | "0X") => 16,
        Some("0o" | "0O") => 8,
        Some("0b" | "0B") => 2,
        _ => 10,
    };
    if radix != 10 {
        return are_digits(&unsigned[2..], radix);
    }
    let (mantissa, power) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let power = power.strip_prefix(['-', '+']).unwrap_or(power);
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let mut places = whole.split(':');
    mantissa.starts_with(|first: char| first.is_ascii_digit() || first == '.')
        && places.next().is_some_and(|first| are_digits(first, 10))
        && places.all(|place| place.len() <= 2 && place.parse().is_ok_and(|n: u8| n < 60))
        && are_digits(fraction, 10)
        && !power.is_empty()
        && are_digits(power, 10)
}

/// A date, alone or before what may be a time.
fn is_timestamp(text: &str) -> bool {
    let (date, time) = text.split_once(['T', 't', ' ']).unwrap_or((text, "0"));
    let mut parts = date.split('-');
    let mut has_digits = |lengths: std::ops::RangeInclusive<usize>| {
        parts.next().is_some_and(|part| {
            lengths.contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_digit())
        })
    };
    [4..=4, 1..=2, 1..=2].into_iter().all(&mut has_digits)
        && parts.next().is_none()
        && time.trim_start().starts_with(|first: char| first.is_ascii_digit())
}
