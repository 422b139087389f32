//! JSON, with integers of up to 128 bits and no duplicate keys.

use std::cell::Cell;
use std::fmt;

use at_template::{Diagnostic, Source};
use serde_core::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::{Data, Key, Map, check_depth, duplicate, finite_float, integer, line_bytes};

pub fn read(source: &Source) -> Result<Data, Diagnostic> {
    read_part(source, 0, source.text())
}

/// JSON Lines: a list of the values of the lines that are not blank.
pub fn read_lines(source: &Source) -> Result<Data, Diagnostic> {
    let text = source.text();
    let lines = text.lines().filter(|line| !line.trim().is_empty());
    let values =
        lines.map(|line| read_part(source, line.as_ptr().addr() - text.as_ptr().addr(), line));
    values.collect::<Result<_, _>>().map(Data::List)
}

/// Reads `text`, which is at `start` in the source.
fn read_part(source: &Source, start: usize, text: &str) -> Result<Data, Diagnostic> {
    let shared = Shared { after_number: Cell::new(text), refusal: Cell::new(None) };
    let mut deserializer = serde_json::Deserializer::from_str(text);
    deserializer.disable_recursion_limit();
    let data = Value { shared: &shared, depth: 0 }.deserialize(&mut deserializer);
    let has_a_value = data.is_ok();
    data.and_then(|data| deserializer.end().map(|()| data)).map_err(|error| {
        let at = start + line_bytes(text, error.line()).start + error.column().saturating_sub(1);
        if let Some(refusal) = shared.refusal.take() {
            return refusal.at(source.locate(at..at + 1));
        }
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        let hint = match source.text().get(at..).unwrap_or_default() {
            _ if text.trim().is_empty() => "the file is empty; write `{}` for no data",
            _ if error.is_eof() && text.len() + 1 < source.text().len() => "JSON Lines has one whole value on each line",
            _ if error.is_eof() => "the file may be cut short: a bracket or a quote is not closed",
            rest if rest.starts_with(['N', 'I']) => "JSON has no NaN, Infinity or None; write `null`",
            rest if rest.starts_with(['{', '[']) && has_a_value => {
                "the file holds more than one value; with one a line, end its name with `.jsonl`"
            }
            _ => "JSON has keys and text in double quotes, no comments, and no comma after a last item",
        };
        source.error(at..at + 1, format!("invalid JSON: {cause}")).hint(hint)
    })
}

struct Shared<'s> {
    /// The source from the end of the last number on.
    after_number: Cell<&'s str>,
    /// An error of ours, which serde's error cannot carry.
    refusal: Cell<Option<Diagnostic>>,
}

#[derive(Clone, Copy)]
struct Value<'a, 's> {
    shared: &'a Shared<'s>,
    depth: usize,
}

impl Value<'_, '_> {
    fn refuse<E: de::Error>(self, refusal: Diagnostic) -> E {
        self.shared.refusal.set(Some(refusal));
        E::custom("refused")
    }

    fn inside<E: de::Error>(self) -> Result<Self, E> {
        check_depth(self.depth + 1).map_err(|refusal| self.refuse(refusal))?;
        Ok(Value { depth: self.depth + 1, ..self })
    }

    /// Reads the next number again from the source, since `serde_json` rounds what needs more than
    /// 64 bits. Its feature against that would change it for every crate in the build.
    fn number<E: de::Error>(self) -> Result<Data, E> {
        let rest = self.shared.after_number.get();
        let (mut in_string, mut escaped) = (false, false);
        let start = rest.bytes().position(|byte| {
            in_string ^= byte == b'"' && !escaped;
            escaped = byte == b'\\' && !escaped;
            !in_string && (byte == b'-' || byte.is_ascii_digit())
        });
        let rest = &rest[start.unwrap_or(rest.len())..];
        let after =
            rest.trim_start_matches(|c| matches!(c, '0'..='9' | '+' | '-' | '.' | 'e' | 'E'));
        self.shared.after_number.set(after);
        let digits = &rest[..rest.len() - after.len()];
        let is_float = digits.contains(['.', 'e', 'E']);
        let number = if is_float { finite_float(digits) } else { integer(digits, 10) };
        number.map_err(|refusal| self.refuse(refusal))
    }
}

impl<'de> DeserializeSeed<'de> for Value<'_, '_> {
    type Value = Data;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Data, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Value<'_, '_> {
    type Value = Data;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a value")
    }

    fn visit_unit<E>(self) -> Result<Data, E> {
        Ok(Data::None)
    }

    fn visit_bool<E>(self, truth: bool) -> Result<Data, E> {
        Ok(Data::Key(Key::Bool(truth)))
    }

    fn visit_i64<E: de::Error>(self, _: i64) -> Result<Data, E> {
        self.number()
    }

    fn visit_u64<E: de::Error>(self, _: u64) -> Result<Data, E> {
        self.number()
    }

    fn visit_f64<E: de::Error>(self, _: f64) -> Result<Data, E> {
        self.number()
    }

    fn visit_str<E>(self, text: &str) -> Result<Data, E> {
        Ok(Data::text(text))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Data, A::Error> {
        let (inside, mut items) = (self.inside()?, Vec::new());
        while let Some(item) = access.next_element_seed(inside)? {
            items.push(item);
        }
        Ok(Data::List(items.into()))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Data, A::Error> {
        let (inside, mut map) = (self.inside()?, Map::new());
        while let Some(Data::Key(key)) = access.next_key_seed(inside)? {
            if map.contains_key(&key) {
                return Err(self.refuse(duplicate(&key)));
            }
            map.insert(key, access.next_value_seed(inside)?);
        }
        Ok(Data::map(map))
    }
}
