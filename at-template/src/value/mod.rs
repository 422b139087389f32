//! Data that is converted once, or built by hand.

mod context;
mod from;
mod object;
#[cfg(feature = "async")]
mod stream;

use std::fmt;
use std::sync::Arc;

use at_core::value::view::Reading;
use at_core::value::{self, Outcome, Record, Val, ops};
use serde_core::de::{Deserialize, DeserializeOwned, Deserializer};
use serde_core::ser::{self, Serialize, Serializer};

pub use self::context::__Context;
use self::object::HostObject;
pub use self::object::Object;
use crate::{Diagnostic, Error};

/// Any value of the language. Cheap to clone, and can be shared between threads.
///
/// ```
/// use at_template::Value;
///
/// let scores = Value::from_serialize(&[("Ada", 3), ("Bo", 4)])?;
/// assert_eq!(scores.to_string(), r#"[["Ada",3],["Bo",4]]"#);
/// assert_eq!(scores.deserialize::<Vec<(String, u8)>>()?[1].1, 4);
/// # Ok::<(), at_template::Error>(())
/// ```
// Conversions such as `From` cannot fail, so a value that was too large or deep keeps its error
// and gives it to whatever uses it.
#[derive(Clone)]
pub struct Value(Repr);

#[derive(Clone)]
enum Repr {
    Plain(Outcome<Val<'static>>),
    Record(Arc<Record>),
}

/// What kind of value a [`Value`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ValueKind {
    /// None.
    None,
    /// A boolean.
    Bool,
    /// An integer of up to 128 bits.
    Int,
    /// An `f64` or an `f32`.
    Float,
    /// Text or HTML.
    Text,
    /// A list or a range.
    List,
    /// A map or an [`Object`].
    Map,
    /// A function of a template or script.
    Function,
    /// A stream of the host's, which only a loop can read.
    Stream,
    /// Its data could not be converted. Using it gives that error.
    Invalid,
}

impl Value {
    /// None, which prints nothing.
    pub const NONE: Value = Value(Repr::Plain(Ok(Val::None)));

    /// Converts any data, as a render does.
    ///
    /// # Errors
    /// If the data's `Serialize` fails, or it nests deeper than 256 levels.
    pub fn from_serialize<T: Serialize + ?Sized>(data: &T) -> Result<Value, Error> {
        Ok(Value::from_val(value::owned_from_serialize(data)?))
    }

    /// A lazy map.
    pub fn from_object(object: impl Object) -> Value {
        Value::from_val(Val::Object(Arc::new(HostObject(object))))
    }

    /// Converts into any type that deserializes. No number is rounded or cut to fit an integer.
    ///
    /// # Errors
    /// If the value has another shape than `T`.
    pub fn deserialize<T: DeserializeOwned>(&self) -> Result<T, Error> {
        Ok(value::to_deserialize(&self.lend()?)?)
    }

    /// Whether this is none.
    pub fn is_none(&self) -> bool {
        matches!(self.plain(), Some(Val::None))
    }

    /// Whether `@if` takes this as true.
    pub fn is_true(&self) -> bool {
        self.lend().is_ok_and(|value| value.is_true())
    }

    /// The text, if this is text.
    pub fn as_str(&self) -> Option<&str> {
        self.plain()?.as_str().map(|(_, text)| text)
    }

    /// The boolean, if this is one.
    pub fn as_bool(&self) -> Option<bool> {
        if let Val::Bool(truth) = *self.plain()? { Some(truth) } else { None }
    }

    /// The integer, if this is one that fits.
    pub fn as_i64(&self) -> Option<i64> {
        if let Val::Int(number) = *self.plain()? { Some(number) } else { None }
    }

    /// The nearest `f64`, if this is a number.
    pub fn as_f64(&self) -> Option<f64> {
        self.plain()?.as_float()
    }

    /// A field, if this is a map that has it.
    pub fn get(&self, key: &str) -> Option<Value> {
        self.as_val().ok()?.field(key).transpose().map(Value::made)
    }

    /// What `value[index]` is in a template, if it is there: an item by its number, which counts
    /// from the end if it is negative, a map's value by any key, or a character.
    pub fn item(&self, index: impl Into<Value>) -> Option<Value> {
        ops::index(self.as_val().ok()?, &index.into().lend().ok()?, false).ok().map(Value::from_val)
    }

    /// The items of a list, or the entries of a map as pairs. Anything else has none.
    pub fn items(&self) -> Items {
        Items(self.as_val().ok().and_then(|value| value.items().ok()))
    }

    /// How many items a list has, entries a map, or characters a text. `None` for anything else.
    #[expect(clippy::len_without_is_empty, reason = "`is_true` says that")]
    pub fn len(&self) -> Option<usize> {
        let value = self.lend().ok().filter(|value| !value.is_scalar())?;
        usize::try_from(at_core::builtins::lists::len(&value).ok()?.as_integer()?.1).ok()
    }

    /// What kind of value this is, as the builtin `kind` says.
    pub fn kind(&self) -> ValueKind {
        match self.lend().and_then(|value| value.read_own(Reading::Serialize)) {
            Err(_) => ValueKind::Invalid,
            Ok(Val::None) => ValueKind::None,
            Ok(Val::Bool(_)) => ValueKind::Bool,
            Ok(Val::Int(_) | Val::Wide { .. }) => ValueKind::Int,
            Ok(Val::Float(_) | Val::Float32(_)) => ValueKind::Float,
            Ok(Val::Function(_)) => ValueKind::Function,
            Ok(value) if value.is_text() => ValueKind::Text,
            Ok(value) if value.is_list() => ValueKind::List,
            Ok(value) if value.as_feed().is_some() => ValueKind::Stream,
            Ok(_) => ValueKind::Map,
        }
    }

    pub(crate) fn from_val(value: Val<'static>) -> Value {
        Value::made(Ok(value))
    }

    pub(crate) fn made(value: Outcome<Val<'static>>) -> Value {
        Value(Repr::Plain(value))
    }

    #[inline]
    pub(crate) fn from_record(record: Arc<Record>) -> Value {
        Value(Repr::Record(record))
    }

    fn plain(&self) -> Option<&Val<'static>> {
        if let Repr::Plain(Ok(value)) = &self.0 { Some(value) } else { None }
    }

    /// The value, in constant time.
    #[inline]
    pub(crate) fn lend(&self) -> Outcome<Val<'_>> {
        match &self.0 {
            Repr::Plain(value) => value.as_ref().map(Val::borrowed).map_err(Diagnostic::clone),
            Repr::Record(record) => Ok(record.lend()),
        }
    }

    /// The value, borrowing nothing. What `context!` made is copied for that, once.
    pub(crate) fn as_val(&self) -> Outcome<&Val<'static>> {
        match &self.0 {
            Repr::Plain(value) => value.as_ref().map_err(Diagnostic::clone),
            Repr::Record(record) => record.to_static(),
        }
    }

    pub(crate) fn into_val(self) -> Outcome<Val<'static>> {
        match self.0 {
            Repr::Plain(value) => value,
            Repr::Record(record) => record.to_static().cloned(),
        }
    }
}

/// See [`Value::items`].
#[derive(Clone, Debug)]
pub struct Items(Option<value::Items<'static>>);

impl Iterator for Items {
    type Item = Value;

    fn next(&mut self) -> Option<Value> {
        self.0.as_mut()?.next().map(Value::from_val)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.as_ref().map_or((0, Some(0)), Iterator::size_hint)
    }
}

impl ExactSizeIterator for Items {}

impl IntoIterator for Value {
    type Item = Value;
    type IntoIter = Items;

    fn into_iter(self) -> Items {
        self.items()
    }
}

impl IntoIterator for &Value {
    type Item = Value;
    type IntoIter = Items;

    fn into_iter(self) -> Items {
        self.items()
    }
}

/// As `==` in a template, except that text and a number are just unequal.
impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        matches!((self.lend(), other.lend()), (Ok(left), Ok(right)) if matches!(ops::equal(&left, &right), Ok(true)))
    }
}

/// What a template prints, unescaped; for a list or a map, JSON.
impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.lend().as_ref().map(Val::to_text) {
            Ok(Ok(text)) => formatter.pad(&text),
            _ => fmt::Debug::fmt(self, formatter),
        }
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let as_json = |value: &Val<'_>| {
            let mut json = String::new();
            at_core::value::json::write(value, None, &mut json).ok().map(|()| json)
        };
        let value = self.lend();
        match (&value, value.as_ref().ok().and_then(as_json)) {
            (_, Some(json)) => formatter.write_str(&json),
            (Ok(value), None) => write!(formatter, "<{}>", value.describe()),
            (Err(error), None) => write!(formatter, "<{}>", error.message()),
        }
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.0 {
            Repr::Plain(Ok(value)) => value::serialize_static(value, serializer),
            Repr::Plain(Err(error)) => Err(ser::Error::custom(with_hints(error))),
            Repr::Record(record) => record.serialize(serializer),
        }
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Value, D::Error> {
        value::deserialize_static(deserializer).map(Value::from_val)
    }
}

/// Serde's errors are only text, and a hint says which field is meant.
#[cold]
fn with_hints(error: &Diagnostic) -> String {
    let message = error.message();
    let message = message.strip_prefix("cannot convert the data: ").unwrap_or(message);
    [message].into_iter().chain(error.hints()).collect::<Vec<_>>().join("; ")
}
