//! Text for URLs, scripts, style sheets and XML.

use std::fmt::Write;

use super::url::{is_dropped, is_scheme_byte};
use crate::output::Buffer;

const UNSAFE_URL: &str = "about:invalid#unsafe-url";
const SAFE_SCHEMES: [&str; 4] = ["http", "https", "mailto", "tel"];

/// Whether the result stands in an attribute, where it must be escaped as attribute text too.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Quotes {
    Inside,
    Outside,
}

/// The bytes that an escaper leaves as they are.
struct Kept([bool; 256]);

impl Kept {
    /// ASCII letters and digits, and `others`.
    const fn new(others: &[u8]) -> Kept {
        let (mut kept, mut index) = ([false; 256], 0);
        while index < kept.len() {
            kept[index] = (index as u8).is_ascii_alphanumeric();
            index += 1;
        }
        index = 0;
        while index < others.len() {
            kept[others[index] as usize] = true;
            index += 1;
        }
        Kept(kept)
    }

    /// Looks at eight bytes for each branch, since runs in URLs are long.
    #[inline(always)]
    fn first_other(&self, text: &[u8]) -> Option<usize> {
        let keeps = |&byte: &u8| self.0[usize::from(byte)];
        let keeps_all = |eight: &&[u8; 8]| eight.iter().fold(true, |all, byte| all & keeps(byte));
        let kept = text.as_chunks().0.iter().take_while(keeps_all).count() * 8;
        text[kept..].iter().position(|byte| !keeps(byte)).map(|at| kept + at)
    }

    /// Copies the runs of kept bytes. `other` gets the text from any other character on, and says
    /// how many bytes of it have been dealt with.
    #[inline(always)]
    fn encode(&self, mut text: &str, out: &mut Buffer, other: impl Fn(&str, &mut Buffer) -> usize) {
        while let Some(at) = self.first_other(text.as_bytes()) {
            let (run, rest) = text.split_at(at);
            out.push_str(run);
            text = &rest[other(rest, out)..];
        }
        out.push_str(text);
    }
}

static IN_QUERY: Kept = Kept::new(b"-._~");
static IN_PATH: Kept = Kept::new(b"-._~/@");
static IN_URL: Kept = Kept::new(b"-._~/@:?#[]!$*+,;=()");
static IN_CSS_URL: Kept = Kept::new(b"-._~/@:?#[]!$*+,;=");
static IN_SCRIPT: Kept = Kept::new(b" _.,-:");
static IN_CSS: Kept = Kept::new(b" #%.,_+-");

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

pub(super) fn url_query(text: &str, out: &mut Buffer) {
    IN_QUERY.encode(text, out, percent);
}

pub(super) fn url_path(mut text: &str, out: &mut Buffer) {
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
        Some(b'/' | b'\\') => {
            back.next().is_none_or(|&byte| byte <= b' ' || b"\"'(,;".contains(&byte))
        }
        other => other.is_none(),
    }
}

/// Whether a browser would find no scheme here, or one that is on the list.
#[inline]
fn is_safe_url(text: &str) -> bool {
    text.starts_with('/') || text.starts_with("https:") || has_safe_scheme(text)
}

fn has_safe_scheme(text: &str) -> bool {
    let read = text.bytes().skip_while(|&byte| byte <= b' ').filter(|&byte| !is_dropped(byte));
    let (mut scheme, mut len) = ([0; 8], 0);
    for byte in read {
        if byte == b':' && len > 0 {
            let is_this = |safe: &&str| scheme.get(..len) == Some(safe.as_bytes());
            return SAFE_SCHEMES.iter().any(is_this);
        }
        if !is_scheme_byte(byte) || (len == 0 && !byte.is_ascii_alphabetic()) {
            break;
        }
        scheme[len.min(7)] = byte.to_ascii_lowercase();
        len += 1;
    }
    true
}

pub(super) fn url(text: &str, out: &mut Buffer) {
    if !is_safe_url(text) {
        return out.push_str(UNSAFE_URL);
    }
    IN_URL.encode(text, out, |rest, out| {
        match rest.as_bytes()[0] {
            b'&' => out.push_str("&amp;"),
            b'\'' => out.push_str("&#39;"),
            _ => return percent_once(rest, out),
        }
        1
    });
}

/// Quotes and parentheses would end `url(...)`, so they are encoded too.
pub(super) fn css_url(text: &str, quotes: Quotes, out: &mut Buffer) {
    if !is_safe_url(text) {
        return out.push_str(UNSAFE_URL);
    }
    IN_CSS_URL.encode(text, out, |rest, out| {
        if !rest.starts_with('&') {
            return percent_once(rest, out);
        }
        out.push_str(if quotes == Quotes::Inside { "&amp;" } else { "&" });
        1
    });
}

/// One URL, or a list of candidates such as `a.png 1x, b.png 2x`.
pub(super) fn srcset(text: &str, out: &mut Buffer) {
    let mut start = 0;
    let mut previous = 0;
    for comma in memchr::memchr_iter(b',', text.as_bytes()) {
        // Any other comma is part of a URL.
        let blank_follows = text[comma + 1..].starts_with(|next: char| next.is_ascii_whitespace());
        if blank_follows || split_descriptor(&text[previous..comma]).is_some() {
            srcset_candidate(&text[start..comma], out);
            out.push_str(if blank_follows { ", " } else { "," });
            start = comma + 1;
        }
        previous = comma + 1;
    }
    srcset_candidate(&text[start..], out);
}

fn srcset_candidate(text: &str, out: &mut Buffer) {
    let (address, descriptor) = split_descriptor(text).unwrap_or((text, ""));
    // A browser skips commas before a URL, and ends the candidate at commas after it.
    let address = address.trim_ascii();
    let inner = address.trim_end_matches(',');
    let bare = inner.trim_start_matches(',');
    (bare.len()..inner.len()).for_each(|_| out.push_str("%2C"));
    url(bare, out);
    (inner.len()..address.len()).for_each(|_| out.push_str("%2C"));
    if !descriptor.is_empty() {
        out.push_str(" ");
        out.push_str(descriptor);
    }
}

fn split_descriptor(text: &str) -> Option<(&str, &str)> {
    let (address, last) = text.trim_ascii().rsplit_once(|at: char| at.is_ascii_whitespace())?;
    let number = last.strip_suffix(['w', 'x', 'h'])?;
    let is_number = number.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    (is_number && !number.is_empty()).then_some((address, last))
}

pub(super) fn script_string(text: &str, out: &mut Buffer) {
    const HEX: &[u8; 16] = b"0123456789abcdef";
    IN_SCRIPT.encode(text, out, |rest, out| {
        let needs_escape = |at: char| at.is_ascii() || matches!(at, '\u{2028}' | '\u{2029}');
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

pub(super) fn css(text: &str, out: &mut Buffer) {
    IN_CSS.encode(text, out, |rest, out| {
        let first = rest.chars().next().unwrap_or_default();
        // Writing to a buffer cannot fail.
        _ = write!(out, "\\{:x} ", u32::from(first));
        first.len_utf8()
    });
}

pub(super) fn xml(text: &str, out: &mut Buffer) {
    let forbidden = |at: char| matches!(at, ..'\t' | '\u{b}' | '\u{c}' | '\u{e}'..' ' | '\u{fffe}' | '\u{ffff}');
    // Without an early exit this is vectorised, and most text needs no more.
    if !text.bytes().fold(false, |suspect, byte| suspect | (byte < b' ') | (byte == 0xef)) {
        return out.push_html(text);
    }
    for (index, allowed) in text.split(forbidden).enumerate() {
        out.push_str(if index > 0 { "\u{fffd}" } else { "" });
        out.push_html(allowed);
    }
}
