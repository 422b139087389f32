//! The data of a render, from files of several formats.

mod dotenv;
mod format;
mod json;
mod table;
mod toml;
mod yaml;
mod yaml_scalar;

use std::ops::Range;
use std::rc::Rc;

use at_core::limits::{MOST_NESTING, too_nested};
use at_template::{Diagnostic, ErrorKind, Source};
use indexmap::IndexMap;
use serde_core::{Serialize, Serializer};

pub use self::format::Format;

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

/// Reads a value of any shape. `unnamed` is its format, if the source's name does not tell.
pub fn read_any(source: &Source, unnamed: Option<Format>) -> Result<Data, Diagnostic> {
    // The marks of text that was pasted from a page, which no parser names.
    format::read(source, unnamed).map_err(|error| match source.text() {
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

/// The same, for a map.
pub fn read(source: &Source, unnamed: Option<Format>) -> Result<Data, Diagnostic> {
    // A JSON map is one under any name, even a name such as `one.jsonl`.
    let is_json = unnamed.is_none() && format::is_misnamed_json(source);
    let data = if is_json { json::read(source) } else { read_any(source, unnamed) }?;
    if !matches!(data, Data::Map(_)) {
        let hint = "give it a name that the template can use, with `--data-as NAME FILE`";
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

    /// A field, which is added if it is not there. Anything but a map is replaced by one.
    pub fn field_mut(&mut self, name: &str) -> &mut Data {
        let key = Key::Text(name.into());
        let old = if let Data::Map(entries) = self { &entries[..] } else { &[] };
        let index = old.iter().position(|(known, _)| *known == key).unwrap_or(old.len());
        let added = (index == old.len()).then_some((key, Data::None));
        *self = Data::Map(old.iter().cloned().chain(added).collect());
        let Data::Map(entries) = self else { unreachable!("it has just become a map") };
        &mut Rc::make_mut(entries)[index].1
    }

    /// An item of a list, which is added if it is the next. The error is the list's length.
    pub fn item_mut(&mut self, index: usize) -> Result<&mut Data, usize> {
        let Data::List(items) = self else { return Err(0) };
        if index == items.len() {
            *items = items.iter().cloned().chain([Data::None]).collect();
        }
        let length = items.len();
        Rc::make_mut(items).get_mut(index).ok_or(length)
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
fn line_bytes(text: &str, line: usize) -> Range<usize> {
    let mut lines = text.split_inclusive('\n');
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
