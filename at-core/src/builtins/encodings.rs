//! Base64 and digests of text, which is taken as UTF-8.

use super::arguments::{Builder, needs, scanned};
use crate::diagnostic::value_error;
use crate::limits::budget;
use crate::value::{Outcome, Val};

const ALPHABET: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

pub fn base64<'a>(text: &Val<'a>) -> Outcome<Val<'a>> {
    let text = scanned("base64", text, 2)?;
    let mut out = Builder::with_capacity(text.len().div_ceil(3) * 4)?;
    for group in text.as_bytes().chunks(3) {
        let byte = |at: usize| group.get(at).map_or(0, |&byte| usize::from(byte));
        let bits = byte(0) << 16 | byte(1) << 8 | byte(2);
        out.extend((0..4).map(|at| match at <= group.len() {
            true => char::from(ALPHABET[bits >> (18 - 6 * at) & 63]),
            false => '=',
        }))?;
    }
    out.finish()
}

/// Takes the URL-safe alphabet too, line breaks, and no padding.
pub fn from_base64<'a>(text: &Val<'a>) -> Outcome<Val<'a>> {
    let encoded = scanned("from_base64", text, 2)?;
    let malformed = || needs("from_base64", "Base64", text);
    budget::check_memory(encoded.len())?;
    let mut bytes = Vec::with_capacity(encoded.len() / 4 * 3 + 2);
    let (mut bits, mut bit_count) = (0_u32, 0);
    let digits = encoded.trim_end_matches(|last: char| last == '=' || last.is_ascii_whitespace());
    for digit in digits.bytes().filter(|byte| !byte.is_ascii_whitespace()) {
        let value = match digit {
            b'A'..=b'Z' => digit - b'A',
            b'a'..=b'z' => digit - b'a' + 26,
            b'0'..=b'9' => digit - b'0' + 52,
            b'+' | b'-' => 62,
            b'/' | b'_' => 63,
            _ => return Err(malformed()),
        };
        (bits, bit_count) = (bits << 6 | u32::from(value), bit_count + 6);
        if bit_count >= 8 {
            bit_count -= 8;
            bytes.push((bits >> bit_count) as u8);
        }
    }
    if bit_count == 6 {
        return Err(malformed());
    }
    Val::data(String::from_utf8(bytes).map_err(|_| {
        value_error("what `from_base64` decoded is not UTF-8 text")
            .hint("a template has no bytes, so leave binary data encoded")
    })?)
}

#[cfg(feature = "sha256")]
pub fn sha256<'a>(text: &Val<'a>) -> Outcome<Val<'a>> {
    use sha2::Digest;
    let text = scanned("sha256", text, 2)?;
    budget::spend(400)?;
    Val::data(sha2::Sha256::digest(text.as_bytes()).iter().map(|b| format!("{b:02x}")).collect())
}
