//! Text for XML, and for the places in HTML that need more than character references.

use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::output::Buffer;
use crate::value::Outcome;

fn is_forbidden_in_xml(character: char) -> bool {
    matches!(character, ..'\t' | '\u{b}' | '\u{c}' | '\u{e}'..' ' | '\u{fffe}' | '\u{ffff}')
}

/// `changed` holds the blanks that a parser would not give back as they are.
#[inline]
pub(super) fn xml(mut text: &str, changed: &[char], out: &mut Buffer) {
    // Without an early exit this is vectorised, and most text needs no more.
    if text.bytes().fold(false, |suspect, byte| suspect | (byte < b' ') | (byte == 0xef)) {
        while let Some(at) = text.find(|at| is_forbidden_in_xml(at) || changed.contains(&at)) {
            out.push_html(&text[..at]);
            out.push_str(match text.as_bytes()[at] {
                b'\t' => "&#9;",
                b'\n' => "&#10;",
                b'\r' => "&#13;",
                _ => "\u{fffd}",
            });
            text = &text[text.ceil_char_boundary(at + 1)..];
        }
    }
    out.push_html(text);
}

/// What would end the section, or not be read back, stands between two sections.
pub(super) fn cdata(mut text: &str, out: &mut Buffer) {
    // The template's next text may start with `>` or `]>`.
    let ends_in_bracket = text.ends_with(']');
    while let Some(at) = text.find(|at| is_forbidden_in_xml(at) || at == '>' || at == '\r') {
        out.push_str(&text[..at]);
        out.push_str(match text.as_bytes()[at] {
            b'>' if out.as_str().ends_with("]]") => "]]><![CDATA[>",
            b'>' => ">",
            b'\r' => "]]>&#13;<![CDATA[",
            _ => "\u{fffd}",
        });
        text = &text[text.ceil_char_boundary(at + 1)..];
    }
    out.push_str(text);
    if ends_in_bracket {
        out.push_str("]]><![CDATA[");
    }
}

/// XML allows no `--` in a comment.
pub(super) fn xml_comment(text: &str, out: &mut Buffer) {
    for part in text.split_inclusive('-') {
        if part == "-" && out.as_str().ends_with('-') {
            out.push(' ');
        }
        xml(part, &[], out);
    }
    if text.ends_with('-') {
        out.push(' ');
    }
}

/// A browser drops a line break right after `<pre>` or `<textarea>`, so one there gets another.
pub(super) fn first_text(text: &str, out: &mut Buffer) {
    if text.starts_with(['\n', '\r']) && ends_in_start_tag(out.as_str()) {
        out.push('\n');
    }
    out.push_html(text);
}

/// Only data has come since that tag, and it can end in `>` only if it is `Html`.
fn ends_in_start_tag(page: &str) -> bool {
    let last = &page.as_bytes()[page.len().saturating_sub(Buffer::LOOKBACK)..];
    let is_named = |tag: &[u8]| {
        let starts =
            |name: &str| tag.get(..name.len())?.eq_ignore_ascii_case(name.as_bytes()).then_some(());
        ["<pre", "<textarea", "<listing"].into_iter().any(|name| starts(name).is_some())
    };
    last.ends_with(b">") && memchr::memrchr(b'<', last).is_none_or(|at| is_named(&last[at..]))
}

/// Fails if finished HTML holds one of the closers of what it is printed in.
pub(super) fn check_enclosed(html: &str, closers: &[&str], enclosure: &str) -> Outcome<()> {
    let lower = html.to_ascii_lowercase();
    let Some(closer) = closers.iter().find(|closer| lower.contains(*closer)) else { return Ok(()) };
    let message = format!("this HTML holds `{closer}`, so it cannot be printed in {enclosure}");
    Err(Diagnostic::new(ErrorKind::Escaping, message)
        .hint("print it outside, or in a `<template>` element"))
}

/// The character reference that text starts with. XML has few names, and fails on any other.
pub(super) fn reference(text: &str, in_xml: bool) -> Option<&str> {
    let body = text.strip_prefix('&')?;
    let is_part = |part: char| part.is_ascii_alphanumeric() || part == '#';
    let (name, rest) = body.split_at(body.find(|part| !is_part(part))?);
    let is_valid = match name.strip_prefix('#') {
        Some(number) => {
            let hexadecimal =
                number.strip_prefix('x').or(number.strip_prefix('X').filter(|_| !in_xml));
            let code = hexadecimal.map_or(number.parse(), |digits| u32::from_str_radix(digits, 16));
            code.ok().and_then(char::from_u32).is_some_and(|meant| !is_forbidden_in_xml(meant))
        }
        None if in_xml => ["amp", "lt", "gt", "quot", "apos"].contains(&name),
        None => name.starts_with(|first: char| first.is_ascii_alphabetic()) && !name.contains('#'),
    };
    (is_valid && rest.starts_with(';')).then(|| &text[..name.len() + 2])
}
