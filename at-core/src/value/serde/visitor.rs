//! A value from any deserializer, and whole from ours.

use std::fmt;

use serde_core::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::serialize::take_handed;
use super::{VALUE_TOKEN, tokens};
use crate::value::{List, Map, Origin, Outcome, Val, view};

/// Deserializes a value. Our own deserializer hands it over with its origins, objects and functions.
pub fn deserialize_static<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Val<'static>, D::Error> {
    deserializer.deserialize_newtype_struct(VALUE_TOKEN, Any)
}

struct Any;

fn made<T, E: de::Error>(value: Outcome<T>) -> Result<T, E> {
    value.map_err(|error| E::custom(error.message()))
}

impl<'de> DeserializeSeed<'de> for Any {
    type Value = Val<'static>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Val<'static>, D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! leaves {
    ($($method:ident($($value:ident: $type:ty)?) => $made:expr;)*) => {$(
        fn $method<E: de::Error>(self $(, $value: $type)?) -> Result<Val<'static>, E> {
            made($made)
        }
    )*};
}

impl<'de> Visitor<'de> for Any {
    type Value = Val<'static>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("text, a number, a boolean, none, a list or a map")
    }

    leaves! {
        visit_bool(truth: bool) => Ok(Val::Bool(truth));
        visit_i64(number: i64) => Ok(Val::Int(number));
        visit_u64(number: u64) => Ok(Val::from_u128(number.into()));
        visit_i128(number: i128) => Ok(Val::from_i128(number));
        visit_u128(number: u128) => Ok(Val::from_u128(number));
        visit_f32(number: f32) => Ok(Val::Float32(number));
        visit_f64(number: f64) => Ok(Val::Float(number));
        visit_str(text: &str) => Val::copied_text(Origin::Data, text);
        visit_bytes(bytes: &[u8]) => view::bytes(bytes.to_vec());
        visit_none() => Ok(Val::None);
        visit_unit() => Ok(take_handed().unwrap_or_default());
    }

    fn visit_some<D: Deserializer<'de>>(self, inner: D) -> Result<Val<'static>, D::Error> {
        self.deserialize(inner)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(
        self,
        inner: D,
    ) -> Result<Val<'static>, D::Error> {
        self.deserialize(inner)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Val<'static>, A::Error> {
        let mut list = List::default();
        while let Some(item) = items.next_element_seed(Any)? {
            made(list.push(item))?;
        }
        Ok(list.into())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Val<'static>, A::Error> {
        let mut map = Map::default();
        while let Some((key, value)) = entries.next_entry_seed(Any, Any)? {
            made(map.insert(key, value))?;
        }
        let map = Val::from(map);
        match map.as_map().map(|map| map.entries()) {
            Some([[key, _]])
                if let Some((_, name)) = key.as_str()
                    && (tokens::is_token(name) || name == tokens::TOML_DATE_FIELD) =>
            {
                made(tokens::value(name, &map))
            }
            _ => Ok(map),
        }
    }
}
