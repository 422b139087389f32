//! A value as any `Deserialize` type.
//!
//! Bracket arguments are always text, so where a number or a boolean is asked for, text that spells
//! one will do. Where text is asked for, a number gives its text.

use std::any::type_name;
use std::cell::RefCell;
use std::fmt;

use serde_core::de::{self, DeserializeOwned, DeserializeSeed, Expected, Unexpected, Visitor};

use super::serialize::handing;
use super::{Failure, VALUE_TOKEN, tokens};
use crate::diagnostic::{nearest, value_error};
use crate::limits::budget::{self, Held};
use crate::limits::{MOST_NESTING, too_nested};
use crate::value::view::Reading;
use crate::value::{Entry, Items, Origin, Outcome, Val, json};

/// What each value is taken to cost in the result, beside its text.
const BYTES_PER_VALUE: usize = 32;

/// Converts a value into the host's type. No number is rounded or cut to fit an integer type.
pub fn to_deserialize<T: DeserializeOwned>(value: &Val<'_>) -> Outcome<T> {
    read(value, false)
}

impl Val<'_> {
    /// Converts a map of named arguments, where a name that is no field of the type is a mistake.
    pub fn deserialize_arguments<T: DeserializeOwned>(&self) -> Outcome<T> {
        read(self, true)
    }
}

fn read<T: DeserializeOwned>(value: &Val<'_>, are_arguments: bool) -> Outcome<T> {
    // Where text is asked for by name, an own type gives what it prints.
    let wants_text =
        [type_name::<String>(), type_name::<Option<String>>()].contains(&type_name::<T>());
    let value = &value.to_plain(if wants_text { Reading::Display } else { Reading::Argument })?;
    let built = RefCell::default();
    T::deserialize(Reader { value, depth: 0, are_arguments, built: &built })
        .map_err(|failure| failure.0)
}

impl de::Error for Failure {
    fn custom<T: fmt::Display>(message: T) -> Failure {
        Failure(value_error(message.to_string()))
    }

    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Failure {
        let found = match found {
            Unexpected::Unit => "none".to_owned(),
            Unexpected::Seq => "a list".to_owned(),
            Unexpected::Map => "a map".to_owned(),
            Unexpected::Str(text) => {
                format!("the text {}", crate::value::ops::show(&Val::Str(Origin::Data, text)))
            }
            other => other.to_string(),
        };
        Failure::custom(format_args!("expected {expected}, but got {found}"))
    }

    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Failure {
        Failure::invalid_type(found, expected)
    }

    fn unknown_variant(name: &str, variants: &'static [&'static str]) -> Failure {
        unknown("variant", name, variants)
    }

    fn unknown_field(name: &str, fields: &'static [&'static str]) -> Failure {
        unknown("field", name, fields)
    }
}

fn unknown(kind: &str, name: &str, known: &[&str]) -> Failure {
    let error = value_error(format!("unknown {kind} `{name}`"));
    Failure(match nearest(name, known.iter().copied()) {
        Some(near) => error.hint(format!("did you mean `{near}`?")),
        None if known.is_empty() => error,
        None => error.hint(format!("the {kind}s are `{}`", known.join("`, `"))),
    })
}

#[derive(Clone, Copy)]
struct Reader<'r> {
    value: &'r Val<'r>,
    depth: usize,
    are_arguments: bool,
    /// The memory of the result so far: a shared value is copied once for each time it appears.
    built: &'r RefCell<(usize, Held)>,
}

impl<'r> Reader<'r> {
    fn child<'c>(self, value: &'c Val<'c>) -> Result<Reader<'c>, Failure>
    where
        'r: 'c,
    {
        if self.depth >= MOST_NESTING {
            return Err(too_nested("a value").into());
        }
        let bytes = BYTES_PER_VALUE + if value.is_text() { value.size() } else { 0 };
        budget::spend(8 + bytes / 16)?;
        let (total, held) = &mut *self.built.borrow_mut();
        *total = total.saturating_add(bytes);
        held.resize(*total)?;
        Ok(Reader { value, depth: self.depth + 1, are_arguments: false, built: self.built })
    }

    fn number<'de, V: Visitor<'de>>(self, whole: bool, visitor: V) -> Result<V::Value, Failure> {
        let spelled =
            if self.value.is_text() { Val::parse_number(&self.value.to_text()?) } else { None };
        let number = spelled.as_ref().unwrap_or(self.value);
        let converted = match (number, number.as_float()) {
            (Val::Float(_) | Val::Float32(_), Some(float)) if whole => Val::from_whole_float(float),
            (Val::Wide { .. }, Some(float)) if !whole => Some(Val::Float(float)),
            _ => None,
        };
        let value = converted.as_ref().unwrap_or(number);
        de::Deserializer::deserialize_any(Reader { value, ..self }, visitor)
    }

    fn list<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        let mut list = ListReader { items: self.value.items()?, parent: self };
        let len = list.items.len();
        let result = visitor.visit_seq(&mut list)?;
        match list.items.len() {
            0 => Ok(result),
            left => {
                Err(de::Error::custom(format_args!("expected {} items, but got {len}", len - left)))
            }
        }
    }

    fn map<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        let map = self.value.clone().into_collection()?;
        let entries = map.as_map().map_or(&[][..], |map| map.entries());
        visitor.visit_map(MapReader { entries, parent: self })
    }

    /// Gives text as the one field of a struct; see [`tokens`].
    fn token<'de, V: Visitor<'de>>(
        self,
        field: &str,
        text: Val<'_>,
        visitor: V,
    ) -> Result<V::Value, Failure> {
        visitor.visit_map(MapReader {
            entries: &[[Val::Str(Origin::Data, field), text]],
            parent: self,
        })
    }

    fn leaf<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        match (self.value, self.value.as_integer()) {
            (Val::None, _) => visitor.visit_unit(),
            (Val::Bool(truth), _) => visitor.visit_bool(*truth),
            (Val::Int(number @ ..0), _) => visitor.visit_i64(*number),
            (Val::Float(number), _) => visitor.visit_f64(*number),
            (Val::Float32(number), _) => visitor.visit_f32(*number),
            (_, Some((true, size))) => visitor.visit_i128(0_i128.wrapping_sub_unsigned(size)),
            (_, Some((false, size))) => match u64::try_from(size) {
                Ok(size) => visitor.visit_u64(size),
                Err(_) => visitor.visit_u128(size),
            },
            (Val::Function(_), _) => {
                Err(de::Error::invalid_type(Unexpected::Other("a function"), &visitor))
            }
            _ => visitor.visit_str(&self.value.to_text()?),
        }
    }
}

macro_rules! numbers {
    ($whole:literal: $($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
            self.number($whole, visitor)
        }
    )*};
}

impl<'de> de::Deserializer<'de> for Reader<'_> {
    type Error = Failure;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        match self.value {
            list if list.is_list() => self.list(visitor),
            object if let Some(data) = object.object_as_data() => {
                self.child(&data?)?.deserialize_any(visitor)
            }
            view if view.is_view() => Reader { value: &view.to_plain(Reading::Argument)?, ..self }
                .deserialize_any(visitor),
            Val::Record(_) | Val::Map(_) | Val::Object(_) => self.map(visitor),
            _ => self.leaf(visitor),
        }
    }

    numbers!(true: deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128);
    numbers!(true: deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128);
    numbers!(false: deserialize_f32 deserialize_f64);

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        if self.value.is_text()
            && let Ok(truth) = self.value.to_text()?.trim().parse()
        {
            return visitor.visit_bool(truth);
        }
        self.deserialize_any(visitor)
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        match self.value.is_number() || matches!(self.value, Val::Bool(_)) {
            true => visitor.visit_str(&self.value.to_text()?),
            false => self.deserialize_any(visitor),
        }
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        self.deserialize_str(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        match self.value {
            Val::None => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Failure> {
        if name == VALUE_TOKEN {
            return handing(self.value.to_host()?, || visitor.visit_unit());
        }
        if name == tokens::RAW_JSON {
            let mut text = String::new();
            json::write(self.value, None, &mut text)?;
            return self.token(name, Val::data(text)?, visitor);
        }
        visitor.visit_newtype_struct(self.child(self.value)?)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Failure> {
        let (name, payload) = match self.value.as_map().map(|map| map.entries()) {
            Some([[name, payload]]) => (name, payload),
            _ if self.value.is_text() => (self.value, &Val::None),
            _ => return self.deserialize_any(visitor),
        };
        visitor.visit_enum(VariantReader { name: self.child(name)?, payload: self.child(payload)? })
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Failure> {
        if let (tokens::TOML_DATE, [field], true) = (name, fields, self.value.is_text()) {
            return self.token(field, self.value.clone(), visitor);
        }
        let arguments = self.value.as_map().filter(|_| self.are_arguments);
        let entries = arguments.map_or(&[][..], |map| map.entries());
        let mut names = entries.iter().filter_map(|[name, _]| name.as_str());
        match names.find(|(_, name)| !fields.contains(name)) {
            Some((_, name)) => Err(unknown("name", name, fields)),
            None => self.deserialize_any(visitor),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        visitor.visit_unit()
    }

    serde_core::forward_to_deserialize_any! {
        char bytes byte_buf unit unit_struct seq tuple tuple_struct map identifier
    }
}

struct ListReader<'r> {
    items: Items<'r>,
    parent: Reader<'r>,
}

impl<'de> de::SeqAccess<'de> for ListReader<'_> {
    type Error = Failure;

    fn next_element_seed<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, Failure> {
        self.items.next().map(|item| seed.deserialize(self.parent.child(&item)?)).transpose()
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.items.len().min(budget::memory_left() / BYTES_PER_VALUE))
    }
}

struct MapReader<'r> {
    entries: &'r [Entry<'r>],
    parent: Reader<'r>,
}

impl<'de> de::MapAccess<'de> for MapReader<'_> {
    type Error = Failure;

    fn next_key_seed<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, Failure> {
        self.entries.first().map(|[key, _]| seed.deserialize(self.parent.child(key)?)).transpose()
    }

    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value, Failure> {
        let Some([key, value]) = self.entries.split_off_first() else {
            return Err(de::Error::custom("the map has no more values"));
        };
        seed.deserialize(self.parent.child(value)?).map_err(|Failure(error)| {
            // The innermost field is the one that helps.
            let is_placed = error.hints().next().is_some();
            Failure(match is_placed {
                true => error,
                false => {
                    error.hint(format!("this is the value of {}", crate::value::ops::show(key)))
                }
            })
        })
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.entries.len())
    }
}

struct VariantReader<'r> {
    name: Reader<'r>,
    payload: Reader<'r>,
}

impl<'de, 'r> de::EnumAccess<'de> for VariantReader<'r> {
    type Error = Failure;
    type Variant = Reader<'r>;

    fn variant_seed<T: DeserializeSeed<'de>>(
        self,
        seed: T,
    ) -> Result<(T::Value, Reader<'r>), Failure> {
        Ok((seed.deserialize(self.name)?, self.payload))
    }
}

impl<'de> de::VariantAccess<'de> for Reader<'_> {
    type Error = Failure;

    fn unit_variant(self) -> Result<(), Failure> {
        de::Deserialize::deserialize(self)
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value, Failure> {
        seed.deserialize(self)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Failure> {
        de::Deserializer::deserialize_any(self, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Failure> {
        de::Deserializer::deserialize_any(self, visitor)
    }
}
