//! The words, literals and signs inside a tag.

use crate::options::Dialect;
use crate::tree::Span;

#[derive(Clone, Debug, PartialEq)]
pub enum TokenKind {
    Word(String),
    Text(String),
    Number(String),
    Sign(&'static str),
    Stray,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub span: Span,
    pub kind: TokenKind,
}

/// The longer of two that start alike comes first.
const SIGNS: [&str; 42] = [
    "..=", "**", "//", "==", "!=", "<=", ">=", "&&", "||", "::", "..", "+=", "-=", "*=", "/=", "(",
    ")", "[", "]", "{", "}", "+", "-", "*", "/", "%", "~", "<", ">", "=", "!", "&", "|", ",", ".",
    ":", ";", "?", "@", "^", "#", "$",
];

/// The token that starts at an offset, or none if it is a string that never ends.
pub fn token(source: &str, start: usize, dialect: Dialect, after_dot: bool) -> Option<Token> {
    let rest = &source[start..];
    let first = rest.chars().next()?;
    let is_rust = dialect == Dialect::Askama;
    let (length, kind) = match first {
        'r' if is_rust && rest[1..].trim_start_matches('#').starts_with('"') => raw_string(rest)?,
        'r' if is_rust && rest.starts_with("r#") => {
            let length = 2 + word_length(&rest[2..]);
            (length, TokenKind::Word(rest[2..length].to_owned()))
        }
        '"' | '\'' | '`' if dialect == Dialect::Tera1 => {
            let length = rest[1..].find(first)?;
            (length + 2, TokenKind::Text(rest[1..=length].to_owned()))
        }
        '`' if dialect == Dialect::Tera2 => string(rest, first, false)?,
        '"' | '\'' => string(rest, first, is_rust)?,
        '0'..='9' => number(rest, after_dot),
        _ if first.is_alphabetic() || first == '_' => {
            let length = word_length(rest);
            (length, TokenKind::Word(rest[..length].to_owned()))
        }
        _ => {
            // In Jinja `xs[::2]` has two colons.
            let exists = |sign: &&&str| {
                **sign != "::" || matches!(dialect, Dialect::Tera1 | Dialect::Askama)
            };
            match SIGNS.iter().filter(exists).find(|sign| rest.starts_with(**sign)) {
                Some(sign) => (sign.len(), TokenKind::Sign(sign)),
                None => (first.len_utf8(), TokenKind::Stray),
            }
        }
    };
    Some(Token { span: start..start + length, kind })
}

fn word_length(text: &str) -> usize {
    text.find(|next: char| !(next.is_alphanumeric() || next == '_')).unwrap_or(text.len())
}

/// Its digits, without Rust's suffix. After a dot it is a tuple's index, which has no fraction.
fn number(text: &str, after_dot: bool) -> (usize, TokenKind) {
    let has_digit = |at: usize| text.as_bytes().get(at).is_some_and(u8::is_ascii_digit);
    let mut length = word_length(text);
    if !after_dot && text[length..].starts_with('.') && has_digit(length + 1) {
        length += 1 + word_length(&text[length + 1..]);
    }
    let is_hex = text.starts_with("0x");
    let has_exponent = !is_hex && text[..length].ends_with(['e', 'E']);
    if has_exponent && text[length..].starts_with(['+', '-']) && has_digit(length + 1) {
        length += 1 + word_length(&text[length + 1..]);
    }
    let written = &text[..length];
    let suffix = written.find(|next| matches!(next, 'u' | 'i') || (next == 'f' && !is_hex));
    let (digits, suffix) = written.split_at(suffix.unwrap_or(length));
    let point = if suffix.starts_with('f') && !digits.contains(['.', 'e']) { ".0" } else { "" };
    (length, TokenKind::Number(format!("{}{point}", digits.trim_end_matches('_'))))
}

fn raw_string(text: &str) -> Option<(usize, TokenKind)> {
    let quote = text.find('"')?;
    let closer = format!("\"{}", &text[1..quote]);
    let (content, _) = text[quote + 1..].split_once(&closer)?;
    Some((quote + 1 + content.len() + closer.len(), TokenKind::Text(content.to_owned())))
}

fn string(text: &str, quote: char, is_rust: bool) -> Option<(usize, TokenKind)> {
    let (mut content, mut rest) = (String::new(), &text[1..]);
    loop {
        let at = rest.find([quote, '\\'])?;
        content.push_str(&rest[..at]);
        let (is_end, after) = (rest[at..].starts_with(quote), &rest[at + 1..]);
        if is_end {
            return Some((text.len() - after.len(), TokenKind::Text(content)));
        }
        rest = match (after.strip_prefix('\n'), escape(after)) {
            (Some(next_line), _) if is_rust => next_line.trim_start(),
            (Some(next_line), _) => next_line,
            (None, Some((character, length))) => {
                content.push(character);
                &after[length..]
            }
            // Python keeps the backslash of an escape that it does not know.
            (None, None) => {
                content.push('\\');
                after
            }
        };
    }
}

/// What follows a backslash in Python or Rust: the character, and the length of its spelling.
fn escape(text: &str) -> Option<(char, usize)> {
    let code = |digits: &str, radix| char::from_u32(u32::from_str_radix(digits, radix).ok()?);
    let hex = |count: usize| Some((code(text.get(1..=count)?, 16)?, count + 1));
    let first = text.chars().next()?;
    match first {
        'u' if text[1..].starts_with('{') => {
            let (digits, _) = text[2..].split_once('}')?;
            Some((code(digits, 16)?, digits.len() + 3))
        }
        'x' => hex(2),
        'u' => hex(4),
        'U' => hex(8),
        '0'..='7' => {
            let length =
                text.bytes().take(3).take_while(|byte| matches!(byte, b'0'..=b'7')).count();
            Some((code(&text[..length], 8)?, length))
        }
        '\\' | '"' | '\'' => Some((first, 1)),
        _ => "\n\t\r\x07\x08\x0c\x0b".chars().nth("ntrabfv".find(first)?).map(|found| (found, 1)),
    }
}
