//! Data that is converted once, or built by hand.

use std::fmt;
use std::sync::Arc;

use at_core::value::{self, List, Map, Origin, Outcome, Record, Val, ops};
use serde_core::de::DeserializeOwned;
use serde_core::ser::{self, Serialize, Serializer};

use crate::{Diagnostic, Error, ErrorKind, Html};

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

/// A map whose values are worked out when a template asks for them, each time it asks.
pub trait Object: Send + Sync + 'static {
    /// The value of a field, or `None` if there is no such field.
    ///
    /// # Errors
    /// Whatever the host returns stops the render, and is kept as the error's source.
    fn get(&self, key: &str) -> Result<Option<Value>, Box<dyn std::error::Error + Send + Sync>>;

    /// The fields that a loop or `json` sees, and that a misspelt one is compared with.
    fn keys(&self) -> Vec<String> {
        Vec::new()
    }
}

struct HostObject<T>(T);

impl<T: Object> value::Object for HostObject<T> {
    fn get(&self, key: &str) -> Outcome<Option<Val<'static>>> {
        let found = self.0.get(key).map_err(|error| {
            Diagnostic::new(ErrorKind::Command, format!("cannot get `{key}`: {error}"))
                .caused_by(error)
        });
        found?.map(Value::into_val).transpose()
    }

    fn keys(&self) -> Vec<String> {
        self.0.keys()
    }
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

    /// The items of a list, or the entries of a map as pairs. Anything else has none.
    pub fn items(&self) -> impl Iterator<Item = Value> + use<> {
        self.as_val()
            .ok()
            .and_then(|value| value.items().ok())
            .into_iter()
            .flatten()
            .map(Value::from_val)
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

    fn map(mut entries: impl Iterator<Item = (Value, Value)>) -> Value {
        let mut map = Map::default();
        let inserted = entries
            .try_for_each(|(key, value)| map.insert(key.into_val()?, value.into_val()?).map(drop));
        Value::made(inserted.map(|()| map.into()))
    }
}

impl Default for Value {
    fn default() -> Value {
        Value::NONE
    }
}

macro_rules! from_scalars {
    ($($scalar:ty),*) => {$(
        impl From<$scalar> for Value {
            fn from(scalar: $scalar) -> Value {
                Value::made(value::owned_from_serialize(&scalar))
            }
        }
    )*};
}

from_scalars!(
    (),
    bool,
    char,
    &str,
    f32,
    f64,
    i8,
    i16,
    i32,
    i64,
    i128,
    isize,
    u8,
    u16,
    u32,
    u64,
    u128,
    usize
);

impl From<String> for Value {
    fn from(text: String) -> Value {
        Value::made(Val::data(text))
    }
}

impl From<Html> for Value {
    fn from(html: Html) -> Value {
        Value::made(Val::text(Origin::Html, html.into_string()))
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(option: Option<T>) -> Value {
        option.map_or(Value::NONE, Into::into)
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Value {
        items.into_iter().collect()
    }
}

/// Collects a list.
impl<T: Into<Value>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Value {
        Value::made(
            List::try_collect(items.into_iter().map(|item| item.into().into_val())).map(Val::from),
        )
    }
}

/// Collects a map, in this order.
impl<K: Into<Value>, V: Into<Value>> FromIterator<(K, V)> for Value {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Value {
        Value::map(entries.into_iter().map(|(key, value)| (key.into(), value.into())))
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

/// Serde's errors are only text, and a hint says which field is meant.
#[cold]
fn with_hints(error: &Diagnostic) -> String {
    let message = error.message();
    let message = message.strip_prefix("cannot convert the data: ").unwrap_or(message);
    [message].into_iter().chain(error.hints()).collect::<Vec<_>>().join("; ")
}
