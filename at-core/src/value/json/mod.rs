//! Values as JSON.

mod read;

use std::fmt::Write;

pub use read::read;

use super::view::Reading;
use super::{Outcome, Val};
use crate::diagnostic::value_error;
use crate::limits::{MOST_NESTING, budget, too_nested};

/// Long strings are escaped in parts of this size, so that the memory limit is met in time.
const PART: usize = 4096;
/// The longest escape is `\uXXXX`, for one byte.
const MOST_GROWTH: usize = 6;

/// Where JSON goes, and how its strings are escaped.
pub trait Output {
    /// Appends punctuation, a quote, a number or a keyword.
    fn syntax(&mut self, text: &str);
    /// Appends what stands between a string's quotes, escaping it.
    fn string_content(&mut self, text: &str);
    /// Checks that so many more bytes fit.
    fn check_room(&self, more: usize) -> Outcome<()>;
}

/// Escapes only what JSON requires.
impl Output for String {
    fn syntax(&mut self, text: &str) {
        self.push_str(text);
    }

    fn string_content(&mut self, mut text: &str) {
        while let Some(at) = text.bytes().position(|byte| matches!(byte, ..b' ' | b'"' | b'\\')) {
            self.push_str(&text[..at]);
            match text.as_bytes()[at] {
                b'"' => self.push_str("\\\""),
                b'\\' => self.push_str("\\\\"),
                b'\n' => self.push_str("\\n"),
                b'\r' => self.push_str("\\r"),
                b'\t' => self.push_str("\\t"),
                0x08 => self.push_str("\\b"),
                0x0c => self.push_str("\\f"),
                control => _ = write!(self, "\\u{control:04x}"),
            }
            text = &text[at + 1..];
        }
        self.push_str(text);
    }

    fn check_room(&self, more: usize) -> Outcome<()> {
        budget::check_memory(self.len().saturating_add(more))
    }
}

/// Writes a value: compact, or with each item on a line and `indent` spaces a level.
pub fn write(value: &Val<'_>, indent: Option<usize>, out: &mut impl Output) -> Outcome<()> {
    write_styled(value, Style { indent, ..Style::default() }, out)
}

#[derive(Clone, Copy, Default)]
pub struct Style {
    pub indent: Option<usize>,
    /// As Python writes it: `", "`, `": "` and `1.0`.
    pub spaced: bool,
    pub sorted: bool,
    /// With `\uXXXX` for every other character.
    pub ascii: bool,
}

pub fn write_styled(value: &Val<'_>, style: Style, out: &mut impl Output) -> Outcome<()> {
    Writer { out, style }.value(value, 0)
}

/// A finite float, written so that it is not read as an integer: `1.0`, `1e+21`, `2.5e-07`.
pub fn float_literal(value: &Val<'_>) -> Option<String> {
    let shortest = match value {
        Val::Float(number) if number.is_finite() => format!("{number:?}"),
        Val::Float32(number) if number.is_finite() => format!("{number:?}"),
        _ => return None,
    };
    let Some((digits, power)) = shortest.split_once('e') else { return Some(shortest) };
    Some(format!("{digits}e{:+03}", power.parse::<i32>().ok()?))
}

/// The first few hundred bytes of a value's JSON, however large it is.
pub(super) fn start_of(value: &Val<'_>) -> Option<String> {
    struct Start(String);
    impl Output for Start {
        fn syntax(&mut self, text: &str) {
            self.0.syntax(text);
        }
        fn string_content(&mut self, text: &str) {
            self.0.string_content(text);
        }
        fn check_room(&self, _: usize) -> Outcome<()> {
            if self.0.len() < 256 { Ok(()) } else { Err(budget::out_of_memory()) }
        }
    }
    let mut start = Start(String::new());
    (write(value, None, &mut start).is_ok() || start.check_room(0).is_err()).then_some(start.0)
}

struct Writer<'o, O> {
    out: &'o mut O,
    style: Style,
}

impl<O: Output> Writer<'_, O> {
    fn value(&mut self, value: &Val<'_>, depth: usize) -> Outcome<()> {
        budget::spend(8)?;
        self.out.check_room(0)?;
        match value {
            _ if value.is_scalar() => self.scalar(value),
            _ if value.is_text() => self.string(&value.to_text()?),
            Val::Function(_) => {
                Err(value_error("a function has no JSON form").hint("call it with its arguments"))
            }
            _ if depth >= MOST_NESTING => Err(too_nested("a value")),
            _ if let Some(data) = value.object_as_data() => self.value(&data?, depth + 1),
            _ if value.is_opaque() => self.value(&value.to_plain(Reading::Serialize)?, depth),
            _ if value.is_list() => self.list(value, depth),
            _ => self.map(&value.borrowed().into_collection()?, depth),
        }
    }

    fn scalar(&mut self, value: &Val<'_>) -> Outcome<()> {
        match value {
            Val::Int(number) => self.out.syntax(itoa::Buffer::new().format(*number)),
            Val::Bool(truth) => self.out.syntax(if *truth { "true" } else { "false" }),
            _ if value.as_float().is_some_and(f64::is_finite) => {
                let literal = if self.style.spaced { float_literal(value) } else { None };
                let text = literal.map_or_else(|| value.to_text(), |text| Ok(text.into()))?;
                budget::spend(32 + text.len())?;
                self.out.syntax(&text);
            }
            _ => self.out.syntax("null"),
        }
        Ok(())
    }

    fn string(&mut self, mut text: &str) -> Outcome<()> {
        self.out.syntax("\"");
        while !text.is_empty() {
            let (part, rest) = text.split_at(text.ceil_char_boundary(PART));
            self.out.check_room(part.len() * MOST_GROWTH)?;
            budget::spend(part.len())?;
            if self.style.ascii {
                self.in_ascii(part)?
            } else {
                self.out.string_content(part)
            }
            text = rest;
        }
        self.out.syntax("\"");
        Ok(())
    }

    fn in_ascii(&mut self, mut text: &str) -> Outcome<()> {
        while let Some((at, other)) = text.char_indices().find(|(_, next)| *next > '~') {
            budget::spend(24)?;
            self.out.string_content(&text[..at]);
            for unit in other.encode_utf16(&mut [0; 2]) {
                self.out.syntax(&format!("\\u{unit:04x}"));
            }
            text = &text[at + other.len_utf8()..];
        }
        self.out.string_content(text);
        Ok(())
    }

    fn list(&mut self, list: &Val<'_>, depth: usize) -> Outcome<()> {
        self.out.syntax("[");
        for (position, item) in list.borrowed().items()?.enumerate() {
            self.start_item(position, depth + 1)?;
            self.value(&item, depth + 1)?;
        }
        self.close(list, depth, "]")
    }

    fn map(&mut self, map: &Val<'_>, depth: usize) -> Outcome<()> {
        self.out.syntax("{");
        let entries = map.as_map().map_or(&[][..], |map| map.entries());
        let mut sorted = Vec::new();
        if self.style.sorted {
            budget::spend(entries.len() * 8 * (entries.len().max(2).ilog2() as usize))?;
            sorted.extend(entries);
            // Numbers come first, by value.
            sorted.sort_by(|[one, _], [other, _]| {
                let [one, other] =
                    [one, other].map(|key| (key.as_str().map(|(_, text)| text), key.as_float()));
                one.0.cmp(&other.0).then(one.1.unwrap_or(0.0).total_cmp(&other.1.unwrap_or(0.0)))
            });
        }
        for (position, entry) in entries.iter().enumerate() {
            let [key, value] = sorted.get(position).copied().unwrap_or(entry);
            self.start_item(position, depth + 1)?;
            self.key(key)?;
            self.value(value, depth + 1)?;
        }
        self.close(map, depth, "}")
    }

    fn key(&mut self, key: &Val<'_>) -> Outcome<()> {
        match key {
            Val::None => self.string("null")?,
            _ if key.is_list() => {
                return Err(value_error("a list cannot be a key in JSON")
                    .hint("make the key text with `.join(...)`"));
            }
            _ => self.string(&key.to_text()?)?,
        }
        self.out.syntax(if self.style.indent.is_some() || self.style.spaced { ": " } else { ":" });
        Ok(())
    }

    fn start_item(&mut self, position: usize, depth: usize) -> Outcome<()> {
        if position > 0 {
            self.out.syntax(if self.style.spaced && self.style.indent.is_none() {
                ", "
            } else {
                ","
            });
        }
        self.new_line(depth)
    }

    fn close(&mut self, collection: &Val<'_>, depth: usize, closer: &str) -> Outcome<()> {
        if collection.is_true() {
            self.new_line(depth)?;
        }
        self.out.syntax(closer);
        Ok(())
    }

    fn new_line(&mut self, depth: usize) -> Outcome<()> {
        let Some(indent) = self.style.indent else { return Ok(()) };
        let spaces = indent.saturating_mul(depth);
        self.out.check_room(spaces)?;
        budget::spend(spaces)?;
        self.out.syntax("\n");
        (0..spaces).for_each(|_| self.out.syntax(" "));
        Ok(())
    }
}
