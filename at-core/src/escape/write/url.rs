//! Text for the parts of a URL.

use super::Quotes;
use super::kept::Unescaped;
use super::scheme::Schemes;
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::escape::url::is_dropped;
use crate::output::Buffer;

const UNSAFE_URL: &str = "about:invalid#unsafe-url";

static IN_QUERY: Unescaped = Unescaped::new(b"-._~");
static IN_PATH: Unescaped = Unescaped::new(b"-._~/@");
static IN_HOST: Unescaped = Unescaped::new(b"-._~@:[]");
static IN_BASE64: Unescaped = Unescaped::new(b"-._~/@+=");
static IN_MEDIA_TYPE: Unescaped = Unescaped::new(b"-._~/@+=;,");
static IN_URL: Unescaped = Unescaped::new(b"-._~/@:?#[]!$*+,;=()");
static IN_UNQUOTED_URL: Unescaped = Unescaped::new(b"-._~/@:?#[]!$*+,;=");

/// Percent-encodes the first character.
#[inline]
fn percent(text: &str, out: &mut Buffer) -> usize {
    const HEX: &[u8; 16] = b"0123456789ABCDEF";
    let len = text.ceil_char_boundary(1);
    for &byte in &text.as_bytes()[..len] {
        out.push_ascii([b'%', HEX[usize::from(byte >> 4)], HEX[usize::from(byte & 15)]]);
    }
    len
}

/// The same, but keeps a valid `%XX`.
#[inline]
fn percent_once(text: &str, out: &mut Buffer) -> usize {
    match *text.as_bytes() {
        [b'%', high, low, ..] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit() => {
            out.push_ascii([b'%', high, low]);
            3
        }
        _ => percent(text, out),
    }
}

pub(super) fn query(text: &str, out: &mut Buffer) {
    IN_QUERY.encode(text, out, percent);
}

pub(super) fn path(mut text: &str, out: &mut Buffer) {
    // What went before may have been empty data, so only the page can tell.
    for _ in 0..2 {
        let Some(rest) = text.strip_prefix('/') else { break };
        out.push_str(if ends_in_leading_slash(out.as_str()) { "%2F" } else { "/" });
        text = rest;
    }
    IN_PATH.encode(text, out, percent_once);
}

/// Whether the URL at the end of the page is so far one `/`.
fn ends_in_leading_slash(page: &str) -> bool {
    let last = &page.as_bytes()[page.len().saturating_sub(Buffer::LOOKBACK)..];
    let mut back = last.iter().rev().skip_while(|&&byte| is_dropped(byte));
    match back.next() {
        Some(b'/' | b'\\') => match back.next() {
            Some(b'=') => back.take(3).map(u8::to_ascii_lowercase).eq(*b"lru"),
            other => other.is_none_or(|&byte| byte <= b' ' || b"\"'(,;".contains(&byte)),
        },
        other => other.is_none(),
    }
}

/// Writes what stands before the first `/` with `kept`, and the rest as a path.
fn host_and_path(kept: &Unescaped, text: &str, out: &mut Buffer) {
    let (host, path) = text.split_at(text.find('/').unwrap_or(text.len()));
    kept.encode(host, out, percent_once);
    IN_PATH.encode(path, out, percent_once);
}

pub(super) fn host(text: &str, out: &mut Buffer) {
    host_and_path(&IN_HOST, text, out);
}

/// An `@` would make a user's name of the domain before.
pub(super) fn port(text: &str, out: &mut Buffer) {
    host_and_path(&IN_QUERY, text, out);
}

/// A port or none, then a path, which gets its `/` if it lacks one.
pub(super) fn after_domain(text: &str, out: &mut Buffer) {
    let (first, rest) = text.split_at(text.find('/').unwrap_or(text.len()));
    let is_port = |digits: &str| digits.bytes().all(|byte| byte.is_ascii_digit());
    let (start, path) = match first.is_empty() || first.strip_prefix(':').is_some_and(is_port) {
        true => (first, rest),
        false => ("/", text),
    };
    out.push_str(start);
    IN_PATH.encode(path, out, percent_once);
}

pub(super) fn base64(text: &str, out: &mut Buffer) {
    IN_BASE64.encode(text, out, percent_once);
}

pub(super) fn media_type(text: &str, out: &mut Buffer) {
    IN_MEDIA_TYPE.encode(text, out, percent_once);
}

/// A type that a browser would run becomes one that it would save.
pub(super) fn inert_media_type(text: &str, out: &mut Buffer) {
    let (essence, rest) = text.split_at(text.find([';', ',']).unwrap_or(text.len()));
    let lower = essence.to_ascii_lowercase();
    let runs =
        ["html", "xml", "xsl", "svg", "css", "script"].iter().any(|end| lower.ends_with(end))
            || ["multipart", "unknown"].iter().any(|sniffed| lower.contains(sniffed));
    media_type(if runs { "application/octet-stream" } else { essence }, out);
    media_type(rest, out);
}

/// The URL as a browser would take it, if its scheme is one of these.
#[inline]
fn allowed(text: &str, schemes: Schemes) -> &str {
    let is_blank = |byte: &u8| *byte <= b' ';
    let bytes = text.as_bytes();
    let text = match bytes.first().is_some_and(is_blank) || bytes.last().is_some_and(is_blank) {
        true => text.trim_matches(|blank| blank <= ' '),
        false => text,
    };
    if schemes.allow(text) { text } else { UNSAFE_URL }
}

pub(super) fn whole(text: &str, schemes: Schemes, out: &mut Buffer) {
    IN_URL.encode(allowed(text, schemes), out, |rest, out| {
        match rest.as_bytes()[0] {
            b'&' => out.push_str("&amp;"),
            b'\'' => out.push_str("&#39;"),
            _ => return percent_once(rest, out),
        }
        1
    });
}

/// For `url(...)` and a refresh, which a quote or parenthesis would end.
pub(super) fn whole_unquoted(text: &str, schemes: Schemes, quotes: Quotes, out: &mut Buffer) {
    any_parts(allowed(text, schemes), quotes, out);
}

/// Keeps what parts a URL, but nothing that ends one.
pub(super) fn any_parts(text: &str, quotes: Quotes, out: &mut Buffer) {
    IN_UNQUOTED_URL.encode(text, out, |rest, out| {
        if !rest.starts_with('&') {
            return percent_once(rest, out);
        }
        out.push_str(if quotes == Quotes::Inside { "&amp;" } else { "&" });
        1
    });
}

pub(in crate::escape) fn is_delay(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.')
}

#[cold]
pub(in crate::escape) fn needs_delay() -> Diagnostic {
    let message = "the `content` of a `<meta http-equiv=\"refresh\">` must start with a number";
    Diagnostic::new(ErrorKind::Escaping, message)
        .hint("print the seconds and the URL apart: `content=\"@seconds; url=@address\"`")
}
