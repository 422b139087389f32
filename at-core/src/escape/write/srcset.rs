//! The candidates of a `srcset`.

use super::scheme::Schemes;
use super::url::whole;
use crate::output::Buffer;

/// One URL, or a list of candidates such as `a.png 1x, b.png 2x`.
pub(super) fn srcset(text: &str, schemes: Schemes, out: &mut Buffer) {
    let mut start = 0;
    let mut previous = 0;
    for comma in memchr::memchr_iter(b',', text.as_bytes()) {
        // Any other comma is part of a URL.
        let blank_follows = text[comma + 1..].starts_with(|next: char| next.is_ascii_whitespace());
        if blank_follows || split_descriptor(&text[previous..comma]).is_some() {
            candidate(&text[start..comma], schemes, out);
            out.push_str(if blank_follows { ", " } else { "," });
            start = comma + 1;
        }
        previous = comma + 1;
    }
    candidate(&text[start..], schemes, out);
}

fn candidate(text: &str, schemes: Schemes, out: &mut Buffer) {
    let (address, descriptor) = split_descriptor(text).unwrap_or((text, ""));
    // A browser skips commas before a URL, and ends the candidate at commas after it.
    let address = address.trim_ascii();
    let inner = address.trim_end_matches(',');
    let bare = inner.trim_start_matches(',');
    (bare.len()..inner.len()).for_each(|_| out.push_str("%2C"));
    whole(bare, schemes, out);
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
