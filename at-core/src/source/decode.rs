//! From the bytes that editors save to the one form that readers see.

use super::Source;
use crate::diagnostic::Diagnostic;

const BYTE_ORDER_MARK: char = '\u{feff}';

pub(super) fn normalize(mut text: String) -> String {
    if text.starts_with(BYTE_ORDER_MARK) {
        text.remove(0);
    }
    if memchr::memchr(b'\r', text.as_bytes()).is_some() {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    text
}

/// The way back. A macro's literal may have a CRLF already.
pub(crate) fn with_crlf(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\n', "\r\n")
}

pub(super) fn decode(name: &str, bytes: Vec<u8>) -> Result<String, Diagnostic> {
    match bytes.as_slice() {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            Err(refuse(name, "", "the file is UTF-32, not UTF-8".to_owned()))
        }
        [0xff, 0xfe, rest @ ..] => decode_utf16(name, rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => decode_utf16(name, rest, u16::from_be_bytes),
        _ if looks_like_utf16(&bytes) => {
            let cause = "the file is not UTF-8: it looks like UTF-16 without a byte-order mark";
            Err(refuse(name, "", cause.to_owned()))
        }
        _ => String::from_utf8(bytes).map_err(|error| {
            let (valid, rest) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
            let cause = format!(
                "the file is not valid UTF-8: byte 0x{:02X} may be from a legacy code page",
                rest[0]
            );
            refuse(name, &String::from_utf8_lossy(valid), cause)
        }),
    }
}

/// Unmarked UTF-16 of ASCII is valid UTF-8, so it would be misread without a word.
fn looks_like_utf16(bytes: &[u8]) -> bool {
    let (pairs, _) = bytes[..bytes.len().min(128)].as_chunks::<2>();
    let mostly_zero = |side: usize| {
        let zeros = pairs.iter().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count();
        zeros >= 2 && zeros * 2 > pairs.len()
    };
    mostly_zero(0) || mostly_zero(1)
}

fn decode_utf16(name: &str, bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Diagnostic> {
    let (pairs, rest) = bytes.as_chunks::<2>();
    let mut text = String::with_capacity(pairs.len());
    for decoded in char::decode_utf16(pairs.iter().copied().map(unit)) {
        match decoded {
            Ok(character) => text.push(character),
            Err(error) => return Err(refuse(name, &text, format!("invalid UTF-16: {error}"))),
        }
    }
    if rest.is_empty() {
        Ok(text)
    } else {
        Err(refuse(name, &text, "invalid UTF-16: the file ends in half a character".to_owned()))
    }
}

fn refuse(name: &str, read_so_far: &str, cause: String) -> Diagnostic {
    let source = Source::new(name, read_so_far);
    let end = source.text().len();
    source.error(end..end, cause).hint("save the file as UTF-8")
}
