//! Values as text of other languages.

use super::arguments::{Builder, count, printable, scanned};
use crate::diagnostic::value_error;
use crate::limits::budget;
use crate::value::{self, Origin, Outcome, Val};

pub fn json<'a>(
    value: &Val<'a>,
    indent: &Val<'a>,
    spaced: &Val<'a>,
    sorted: &Val<'a>,
    ascii: &Val<'a>,
) -> Outcome<Val<'a>> {
    let indent = if matches!(indent, Val::None) { None } else { Some(count("json", indent)?) };
    let mut out = String::new();
    let (spaced, sorted, ascii) = (spaced.truth()?, sorted.truth()?, ascii.truth()?);
    value::json::write_styled(
        value,
        value::json::Style { indent, spaced, sorted, ascii },
        &mut out,
    )?;
    Val::text(Origin::Json, out)
}

/// Text as one part of a URL, or a map as a query string.
pub fn urlencode<'a>(value: &Val<'a>) -> Outcome<Val<'a>> {
    let mut out = Builder::default();
    if !matches!(value, Val::Record(_) | Val::Map(_) | Val::Object(_)) {
        push_percent_encoded(&mut out, value)?;
        return out.finish()?.with_origin(Origin::Encoded);
    }
    let map = value.clone().into_collection()?;
    for [key, value] in map.as_map().map_or(&[][..], |map| map.entries()) {
        budget::spend(4)?;
        for value in one_or_many(value).items()?.filter(|value| !matches!(value, Val::None)) {
            out.push(if out.is_empty() { "" } else { "&" })?;
            push_percent_encoded(&mut out, key)?;
            out.push("=")?;
            push_percent_encoded(&mut out, &value)?;
        }
        budget::spend(value.item_count().unwrap_or(0))?;
    }
    out.finish()?.with_origin(Origin::Encoded)
}

fn one_or_many<'v>(value: &'v Val<'_>) -> Val<'v> {
    if value.is_list() { value.borrowed() } else { Val::Slice(std::slice::from_ref(value)) }
}

fn push_percent_encoded(out: &mut Builder, value: &Val<'_>) -> Outcome<()> {
    let digit = |value: u8| char::from(b"0123456789ABCDEF"[usize::from(value)]);
    budget::spend(8)?;
    scanned("urlencode", value, 2)?.bytes().try_for_each(|byte| match byte {
        b'-' | b'.' | b'_' | b'~' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' => {
            out.extend([byte.into()])
        }
        _ => out.extend(['%', digit(byte >> 4), digit(byte & 15)]),
    })
}

/// Text as one word of a POSIX shell, or a list as several.
pub fn shell_quote<'a>(value: &Val<'a>) -> Outcome<Val<'a>> {
    let mut out = Builder::default();
    for word in one_or_many(value).items()? {
        budget::spend(8)?;
        let word = scanned("shell_quote", &word, 1)?;
        if word.contains('\0') {
            return Err(value_error("a shell word cannot hold the character U+0000")
                .hint("remove it with `.replace(\"\\0\", \"\")`"));
        }
        out.push(if out.is_empty() { "'" } else { " '" })?;
        push_escaping(&mut out, &word, '\'', "'\\''")?;
        out.push("'")?;
    }
    out.finish()
}

/// One field of a CSV row. Text that a spreadsheet would run as a formula gets a `'` before it.
pub fn csv_field<'a>(value: &Val<'a>) -> Outcome<Val<'a>> {
    let text = scanned("csv_field", value, 1)?;
    let is_formula = value.is_text() && text.starts_with(['=', '+', '-', '@', '\t', '\r']);
    let quote = if text.contains([',', '"', '\n', '\r']) { "\"" } else { "" };
    let mut out = Builder::with_capacity(text.len())?;
    out.push(quote)?;
    out.push(if is_formula { "'" } else { "" })?;
    push_escaping(&mut out, &text, '"', "\"\"")?;
    out.push(quote)?;
    out.finish()
}

fn push_escaping(out: &mut Builder, text: &str, special: char, escape: &str) -> Outcome<()> {
    text.split(special).enumerate().try_for_each(|(position, part)| {
        budget::spend(3)?;
        out.push(if position > 0 { escape } else { "" })?;
        out.push(part)
    })
}

pub fn raw<'a>(text: &Val<'a>) -> Outcome<Val<'a>> {
    printable("raw", text)?.with_origin(Origin::Raw)
}
