//! The data of a render, from JSON, YAML or TOML.

mod json;
mod toml;
mod yaml;

use std::ops::Range;
use std::path::Path;
use std::rc::Rc;

use at_core::limits::{MOST_NESTING, too_nested};
use at_template::{Diagnostic, ErrorKind, Source};
use indexmap::IndexMap;
use serde_core::{Serialize, Serializer};

/// Clones share their contents, so a YAML alias costs nothing until it is rendered.
#[derive(Clone)]
pub enum Data {
    None,
    Float(f64),
    Key(Key),
    List(Rc<[Data]>),
    Map(Rc<[(Key, Data)]>),
}

/// The values that can also be the key of a map.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Key {
    Bool(bool),
    Integer(i64),
    /// Outside `i64`. These two are boxed, so that every other value is half the size.
    Wide(Box<i128>),
    /// Above every `i128`.
    Large(Box<u128>),
    Text(Rc<str>),
}

/// A map that is being built. A finished one needs no index, which would double its memory.
type Map = IndexMap<Key, Data>;

/// Reads a map, in the format that the source's name tells.
pub fn read(source: &Source) -> Result<Data, Diagnostic> {
    // The marks of text that was pasted from a page, which no parser names.
    read_map(source).map_err(|error| match source.text() {
        _ if error.kind() != ErrorKind::Syntax => error,
        text if text.starts_with("```") => error.hint("remove the Markdown fence around the data"),
        text => match text.lines().position(|line| line.contains('\u{a0}')) {
            Some(line) => error.hint(format!(
                "line {} has a no-break space (U+00A0), which is no blank",
                line + 1
            )),
            None => error,
        },
    })
}

fn read_map(source: &Source) -> Result<Data, Diagnostic> {
    let extension = Path::new(source.name()).extension().unwrap_or_default().to_ascii_lowercase();
    let data = match extension.to_str() {
        Some("json") => json::read(source),
        Some("yaml" | "yml") => yaml::read(source),
        Some("toml") => toml::read(source),
        // What comes through a pipe has no extension.
        _ if source.text().trim_start().starts_with('{') => json::read(source),
        _ => {
            let message = format!("cannot tell the format of `{}`", source.name());
            let hint = "end its name with `.json`, `.yaml`, `.yml` or `.toml`";
            Err(Diagnostic::new(ErrorKind::Syntax, message).hint(hint))
        }
    }?;
    if !matches!(data, Data::Map(_)) {
        let hint = "put it under a name that the template can use, as in `{\"items\": [1, 2]}`";
        return Err(source.error(0..0, "the data is not a map of names to values").hint(hint));
    }
    Ok(data)
}

impl Data {
    pub fn text(text: &str) -> Data {
        Data::Key(Key::Text(text.into()))
    }

    pub fn entry(key: &str, value: Data) -> Data {
        Data::Map([(Key::Text(key.into()), value)].into())
    }

    fn map(map: Map) -> Data {
        Data::Map(map.into_iter().collect())
    }

    /// Maps are merged key by key, and anything else is replaced.
    pub fn merge(&mut self, later: Data) {
        match (self, later) {
            (Data::Map(earlier), Data::Map(later)) if !earlier.is_empty() => {
                let mut merged: Map = earlier.iter().cloned().collect();
                for (key, value) in later.iter().cloned() {
                    merged.entry(key).or_insert(Data::None).merge(value);
                }
                *earlier = merged.into_iter().collect();
            }
            (earlier, later) => *earlier = later,
        }
    }
}

/// An integer from its digits, which may have a sign.
fn integer(digits: &str, radix: u32) -> Result<Data, Diagnostic> {
    i128::from_str_radix(digits, radix)
        .map(|number| i64::try_from(number).map_or_else(|_| Key::Wide(number.into()), Key::Integer))
        .or_else(|_| u128::from_str_radix(digits, radix).map(|number| Key::Large(number.into())))
        .map(Data::Key)
        .map_err(|_| too_large("this integer needs more than 128 bits"))
}

/// A float from its digits, which `inf` and `nan` are not.
fn finite_float(digits: &str) -> Result<Data, Diagnostic> {
    let float = digits.parse::<f64>().ok().filter(|float| float.is_finite());
    float.map(Data::Float).ok_or_else(|| too_large("this number is too large for a float"))
}

fn too_large(message: &str) -> Diagnostic {
    Diagnostic::new(ErrorKind::Value, message).hint("put it in quotes to keep it as text")
}

fn duplicate(key: &Key) -> Diagnostic {
    let key = serde_json::to_string(key).unwrap_or_default();
    Diagnostic::new(ErrorKind::Syntax, format!("duplicate key {key} in one map"))
        .hint("keep one of the two, since the other would be lost")
}

/// Checks the number of lists and maps that are open.
fn check_depth(depth: usize) -> Result<(), Diagnostic> {
    if depth > MOST_NESTING { Err(too_nested("the data")) } else { Ok(()) }
}

/// The bytes of a line, counted from 1, without its break.
fn line_bytes(source: &Source, line: usize) -> Range<usize> {
    let mut lines = source.text().split_inclusive('\n');
    let start = lines.by_ref().take(line.saturating_sub(1)).map(str::len).sum();
    start..start + lines.next().unwrap_or_default().trim_end_matches('\n').len()
}

impl Serialize for Data {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Data::None => serializer.serialize_none(),
            Data::Float(number) => serializer.serialize_f64(*number),
            Data::Key(key) => key.serialize(serializer),
            Data::List(items) => serializer.collect_seq(items.iter()),
            Data::Map(entries) => {
                serializer.collect_map(entries.iter().map(|(key, value)| (key, value)))
            }
        }
    }
}

impl Serialize for Key {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Key::Bool(truth) => serializer.serialize_bool(*truth),
            Key::Integer(number) => serializer.serialize_i64(*number),
            Key::Wide(number) => serializer.serialize_i128(**number),
            Key::Large(number) => serializer.serialize_u128(**number),
            Key::Text(text) => serializer.serialize_str(text),
        }
    }
}
