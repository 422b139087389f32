//! Numbers, strings and constants.

use crate::read::TokenKind;
use crate::read::reader::{Failed, Read, Reader, is_in_ascii_name};
use crate::tree::{Kind, NodeId};
use crate::value::{Origin, Val};

pub(super) fn constant(name: &str) -> Option<Val<'static>> {
    match name {
        "true" => Some(Val::Bool(true)),
        "false" => Some(Val::Bool(false)),
        "none" | "None" => Some(Val::None),
        _ => None,
    }
}

/// The negative of a number, if it has one.
pub(super) fn negated(value: &Val<'static>) -> Option<Val<'static>> {
    match (value, value.as_integer()) {
        (Val::Float(number), _) => Some(Val::Float(-number)),
        (_, Some((false, magnitude))) => 0i128.checked_sub_unsigned(magnitude).map(Val::from_i128),
        _ => None,
    }
}

impl Reader<'_> {
    pub(super) fn number_literal(&mut self) -> Read<NodeId> {
        let start = self.at;
        let value = self.number()?;
        Ok(self.add(start..self.at, Kind::Literal(value)))
    }

    pub(super) fn number(&mut self) -> Read<Val<'static>> {
        let start = self.at;
        let (radix, first_digit) = match (self.byte(), self.byte_at(start + 1)) {
            (b'0', b'x') => (16, start + 2),
            (b'0', b'o') => (8, start + 2),
            (b'0', b'b') => (2, start + 2),
            _ => (10, start),
        };
        let is_digit = |byte: u8| byte == b'_' || char::from(byte).is_digit(radix);
        let integer_end = self.skip_while(first_digit, is_digit);
        let end = if radix == 10 { self.after_fraction(integer_end) } else { integer_end };
        self.at = self.skip_while(end, is_in_ascii_name);
        self.mark(start..self.at, TokenKind::Number);
        let digits = self.text[first_digit..end].bytes().filter(|byte| *byte != b'_');
        if self.at > end || digits.clone().next().is_none() {
            let hint = "write it like `1_000`, `2.5`, `1e9` or `0xff`, with no suffix or unit";
            return Err(self.fail(start..self.at, "this is not a number", hint));
        }
        let value = if end > integer_end {
            let float = digits.map(char::from).collect::<String>().parse::<f64>();
            float.ok().filter(|float| float.is_finite()).map(Val::Float)
        } else {
            let mut values = digits.filter_map(|digit| char::from(digit).to_digit(radix));
            let push = |sum: u128, digit| sum.checked_mul(radix.into())?.checked_add(digit);
            values.try_fold(0, |sum, digit| push(sum, u128::from(digit))).map(Val::from_u128)
        };
        let hint = "an integer has at most 128 bits, and a float 64";
        value.ok_or_else(|| self.fail(start..end, "this number overflows: it is too large", hint))
    }

    /// The end of the `.5` and the `e-3` that may be at an offset.
    fn after_fraction(&self, mut at: usize) -> usize {
        let is_digit = |byte: u8| byte == b'_' || byte.is_ascii_digit();
        if self.byte_at(at) == b'.' && self.byte_at(at + 1).is_ascii_digit() {
            at = self.skip_while(at + 1, is_digit);
        }
        let exponent = at + 1 + usize::from(matches!(self.byte_at(at + 1), b'+' | b'-'));
        if matches!(self.byte_at(at), b'e' | b'E') && self.byte_at(exponent).is_ascii_digit() {
            at = self.skip_while(exponent, is_digit);
        }
        at
    }

    pub(in crate::read) fn string_literal(&mut self) -> Read<NodeId> {
        let start = self.at;
        let value = self.string()?;
        Ok(self.add(start..self.at, Kind::Literal(value)))
    }

    pub(super) fn has_raw_string(&self) -> bool {
        self.byte() == b'r' && self.byte_at(self.skip_while(self.at + 1, |b| b == b'#')) == b'"'
    }

    pub(super) fn string(&mut self) -> Read<Val<'static>> {
        let start = self.at;
        let value = if self.byte() == b'r' { self.raw_string() } else { self.escaped_string() };
        self.mark(start..self.at, TokenKind::String);
        value
    }

    fn escaped_string(&mut self) -> Read<Val<'static>> {
        let opener = self.at;
        self.at += 1;
        let mut unescaped = String::new();
        while let Some(length) = memchr::memchr2(b'"', b'\\', self.bytes_from(self.at)) {
            let run = &self.text[self.at..self.at + length];
            let closes = self.byte_at(self.at + length) == b'"';
            self.at += length + 1;
            if closes && unescaped.is_empty() {
                return self.string_value(run);
            }
            unescaped.push_str(run);
            if closes {
                return self.string_value(&unescaped);
            }
            unescaped.extend(self.escape());
        }
        Err(self.unclosed_string(opener))
    }

    fn raw_string(&mut self) -> Read<Val<'static>> {
        let start = self.skip_while(self.at + 1, |byte| byte == b'#') + 1;
        let closer = format!("\"{}", &self.text[self.at + 1..start - 1]);
        let Some(length) = self.text[start..].find(&closer) else {
            return Err(self.unclosed_string(self.at));
        };
        self.at = start + length + closer.len();
        self.string_value(&self.text[start..start + length])
    }

    pub(super) fn string_value(&mut self, text: &str) -> Read<Val<'static>> {
        Val::copied_text(Origin::Data, text).map_err(|error| {
            self.record(self.at..self.at, error);
            self.stopped = true;
            Failed
        })
    }

    #[cold]
    fn unclosed_string(&mut self, opener: usize) -> Failed {
        let hint = if self.text[..opener].ends_with('@') {
            "end it with `\"`, or write `@@` for a plain `@`"
        } else {
            "end it with `\"`"
        };
        self.stop(opener..opener + 1, "this string is never closed", hint)
    }

    /// Reads what follows a backslash.
    fn escape(&mut self) -> Option<char> {
        let start = self.at;
        let hex_end = |from| self.skip_while(from, |byte| byte.is_ascii_hexdigit());
        let hex = |from, to| u32::from_str_radix(self.text.get(from..to)?, 16).ok();
        let (character, end) = match self.byte() {
            b'\n' => {
                self.at = self.after_blanks_and_breaks(start);
                return None;
            }
            b'n' => (Some('\n'), start + 1),
            b'r' => (Some('\r'), start + 1),
            b't' => (Some('\t'), start + 1),
            b'0' => (Some('\0'), start + 1),
            quote @ (b'\\' | b'"' | b'\'') => (Some(char::from(quote)), start + 1),
            b'x' if hex_end(start + 1) >= start + 3 => {
                let code = hex(start + 1, start + 3).filter(|code| *code < 0x80);
                (code.and_then(char::from_u32), start + 3)
            }
            b'u' if self.has("u{") && self.byte_at(hex_end(start + 2)) == b'}' => {
                let end = hex_end(start + 2);
                (hex(start + 2, end).and_then(char::from_u32), end + 1)
            }
            _ => (None, start),
        };
        self.at = end;
        if character.is_none() && !self.at_end() {
            let hint = r#"the escapes are Rust's: `\n \r \t \0 \\ \" \' \x7f \u{1f600}`"#;
            self.report(start - 1..end.max(start + 1), "unknown escape in a string", hint);
        }
        character
    }
}
