//! Values from Rust's basic types.

use at_core::value::{List, Map, Origin, Val, owned_from_serialize};

use super::Value;
use crate::Html;

impl Default for Value {
    fn default() -> Value {
        Value::NONE
    }
}

macro_rules! from_scalars {
    ($($scalar:ty),*) => {$(
        impl From<$scalar> for Value {
            fn from(scalar: $scalar) -> Value {
                Value::made(owned_from_serialize(&scalar))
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
        let mut map = Map::default();
        let inserted = entries.into_iter().try_for_each(|(key, value)| {
            map.insert(key.into().into_val()?, value.into().into_val()?).map(drop)
        });
        Value::made(inserted.map(|()| map.into()))
    }
}
