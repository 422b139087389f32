//! Data that is converted once, or built by hand.

use std::fmt;
use std::sync::Arc;

use at_core::value::{self, List, Map, Origin, Outcome, Val, ops};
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
pub struct Value(Outcome<Val<'static>>);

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
    pub const NONE: Value = Value(Ok(Val::None));

    /// Converts any data, as a render does.
    ///
    /// # Errors
    /// If the data's `Serialize` fails, or it nests deeper than 256 levels.
    pub fn from_serialize<T: Serialize + ?Sized>(data: &T) -> Result<Value, Error> {
        Ok(Value(Ok(value::owned_from_serialize(data)?)))
    }

    /// A lazy map.
    pub fn from_object(object: impl Object) -> Value {
        Value(Ok(Val::Object(Arc::new(HostObject(object)))))
    }

    /// Converts into any type that deserializes. No number is rounded or cut to fit an integer.
    ///
    /// # Errors
    /// If the value has another shape than `T`.
    pub fn deserialize<T: DeserializeOwned>(&self) -> Result<T, Error> {
        Ok(value::to_deserialize(self.as_val()?)?)
    }

    /// Whether this is none.
    pub fn is_none(&self) -> bool {
        matches!(self.0, Ok(Val::None))
    }

    /// Whether `@if` takes this as true.
    pub fn is_true(&self) -> bool {
        self.0.as_ref().is_ok_and(Val::is_true)
    }

    /// The text, if this is text.
    pub fn as_str(&self) -> Option<&str> {
        self.0.as_ref().ok()?.as_str().map(|(_, text)| text)
    }

    /// The boolean, if this is one.
    pub fn as_bool(&self) -> Option<bool> {
        if let Ok(Val::Bool(truth)) = self.0 { Some(truth) } else { None }
    }

    /// The integer, if this is one that fits.
    pub fn as_i64(&self) -> Option<i64> {
        if let Ok(Val::Int(number)) = self.0 { Some(number) } else { None }
    }

    /// The nearest `f64`, if this is a number.
    pub fn as_f64(&self) -> Option<f64> {
        self.0.as_ref().ok()?.as_float()
    }

    /// A field, if this is a map that has it.
    pub fn get(&self, key: &str) -> Option<Value> {
        self.0.as_ref().ok()?.field(key).transpose().map(Value)
    }

    /// The items of a list, or the entries of a map as pairs. Anything else has none.
    pub fn items(&self) -> impl Iterator<Item = Value> + use<> {
        self.0
            .as_ref()
            .ok()
            .and_then(|value| value.items().ok())
            .into_iter()
            .flatten()
            .map(Value::from_val)
    }

    pub(crate) fn from_val(value: Val<'static>) -> Value {
        Value(Ok(value))
    }

    pub(crate) fn as_val(&self) -> Outcome<&Val<'static>> {
        self.0.as_ref().map_err(Diagnostic::clone)
    }

    pub(crate) fn into_val(self) -> Outcome<Val<'static>> {
        self.0
    }

    /// For [`context!`].
    #[doc(hidden)]
    pub fn __convert<T: Serialize + ?Sized>(data: &T) -> Value {
        Value(value::owned_from_serialize(data))
    }

    /// For [`context!`].
    #[doc(hidden)]
    pub fn __record<const N: usize>(fields: [(&'static str, Value); N]) -> Value {
        Value::map(
            fields
                .into_iter()
                .map(|(name, value)| (Value::from_val(Val::Str(Origin::Data, name)), value)),
        )
    }

    fn map(mut entries: impl Iterator<Item = (Value, Value)>) -> Value {
        let mut map = Map::default();
        let inserted = entries.try_for_each(|(key, value)| map.insert(key.0?, value.0?).map(drop));
        Value(inserted.map(|()| map.into()))
    }
}

/// Makes a map [`Value`] of variables and expressions. Anything that serializes will do; nothing is moved.
///
/// ```
/// # #[cfg(feature = "runtime")] {
/// let name = "Ada";
/// let data = at_template::context! { name, unread => 2 + 1 };
/// assert_eq!(at_template::render("@name has @unread", &data).unwrap(), "Ada has 3");
/// # }
/// ```
#[macro_export]
macro_rules! context {
    ($($name:ident $(=> $arrowed:expr)?),* $(,)?) => {
        $crate::Value::__record([$((
            $crate::__field_name(::core::stringify!($name)),
            $crate::context!(@value $name $(, $arrowed)?),
        )),*])
    };
    ($($name:ident $(: $value:expr)?),* $(,)?) => { $crate::context!($($name $(=> $value)?),*) };
    ($($name:ident $(= $value:expr)?),* $(,)?) => { $crate::context!($($name $(=> $value)?),*) };
    (@value $name:ident) => { $crate::Value::__convert(&$name) };
    (@value $name:ident, $value:expr) => { $crate::Value::__convert(&$value) };
}

/// For [`context!`]: `r#type` is `type` in a template.
#[doc(hidden)]
pub fn __field_name(identifier: &'static str) -> &'static str {
    identifier.strip_prefix("r#").unwrap_or(identifier)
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
                Value::__convert(&scalar)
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
        Value(Val::data(text))
    }
}

impl From<Html> for Value {
    fn from(html: Html) -> Value {
        Value(Val::text(Origin::Html, html.into_string()))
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
        Value(List::try_collect(items.into_iter().map(|item| item.into().0)).map(Val::from))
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
        matches!((&self.0, &other.0), (Ok(left), Ok(right)) if matches!(ops::equal(left, right), Ok(true)))
    }
}

/// What a template prints, unescaped; for a list or a map, JSON.
impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.as_ref().map(Val::to_text) {
            Ok(Ok(text)) => formatter.pad(&text),
            _ => fmt::Debug::fmt(self, formatter),
        }
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let json = const { at_core::builtins::find("json") };
        let as_json = |value: &Val<'static>| {
            json.and_then(|json| (json.run)(&[value.clone(), Val::None, Val::None]).ok())
        };
        match (&self.0, self.0.as_ref().ok().and_then(as_json)) {
            (_, Some(json)) => formatter.write_str(json.as_str().map_or("", |(_, text)| text)),
            (Ok(value), None) => write!(formatter, "<{}>", value.describe()),
            (Err(error), None) => write!(formatter, "<{}>", error.message()),
        }
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        value::serialize_static(
            self.0.as_ref().map_err(|error| ser::Error::custom(error.message()))?,
            serializer,
        )
    }
}
