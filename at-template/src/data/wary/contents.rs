//! One level of what a value serializes as. Serde shows each member's type, so each is a [`member`].

use std::fmt;

use at_core::diagnostic::{Diagnostic, value_error};
use at_core::limits::MOST_NESTING;
use at_core::value::view::{Reading, refused};
use at_core::value::{List, Map, Origin, Outcome, Val, owned_from_serialize};
use serde_core::ser::{self, Serialize, Serializer};

use super::{is_on, member, unseen};

#[derive(Clone)]
pub(super) enum Contents {
    /// Text, a number, a list, a map, or what a wrapper holds.
    One(Val<'static>),
    Struct(Val<'static>),
    Variant(&'static str, Option<Val<'static>>),
}

impl Contents {
    /// With `only`, a struct has no other field.
    pub fn of<T: Serialize + ?Sized>(value: &T, only: Option<&str>) -> Outcome<Contents> {
        thread_local!(static DEPTH: std::cell::Cell<usize> = const { std::cell::Cell::new(0) });
        struct Leave(usize);
        impl Drop for Leave {
            fn drop(&mut self) {
                DEPTH.set(self.0);
            }
        }
        let outer = Leave(DEPTH.replace(DEPTH.get() + 1));
        if outer.0 > MOST_NESTING {
            return Err(at_core::limits::too_nested("the data"));
        }
        match value.serialize(Level { only, ..Level::default() }) {
            Ok(contents) => Ok(contents),
            Err(Stop::Leaf) => owned_from_serialize(value).map(Contents::One),
            Err(Stop::Failed(error)) => Err(error),
        }
    }

    /// In serde's default shape.
    pub fn to_val(&self) -> Outcome<Val<'static>> {
        match self {
            Contents::One(value) | Contents::Struct(value) => Ok(value.clone()),
            Contents::Variant(name, None) => Ok(text(name)),
            Contents::Variant(name, Some(payload)) => map(vec![text(name), payload.clone()]),
        }
    }
}

fn text(text: &'static str) -> Val<'static> {
    Val::Str(Origin::Data, text)
}

/// Of keys and values in turn.
fn map(members: Vec<Val<'static>>) -> Outcome<Val<'static>> {
    let (mut map, mut members) = (Map::default(), members.into_iter());
    while let Some((key, value)) = members.next().zip(members.next()) {
        if key.is_view() && is_on() {
            return Err(unseen(key.describe(), "keys of the type"));
        }
        map.insert(key.to_plain(Reading::Serialize)?, value)?;
    }
    Ok(map.into())
}

#[derive(Debug)]
enum Stop {
    /// It has no members, or is a value that its crate passes as a struct.
    Leaf,
    Failed(Diagnostic),
}

impl fmt::Display for Stop {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, formatter)
    }
}

impl std::error::Error for Stop {}

impl ser::Error for Stop {
    fn custom<T: fmt::Display>(message: T) -> Stop {
        Stop::Failed(value_error(message.to_string()))
    }
}

#[derive(Default)]
struct Level<'o> {
    only: Option<&'o str>,
    variant: Option<&'static str>,
    members: Vec<Val<'static>>,
}

type Name = &'static str;
type Done = Result<Contents, Stop>;

impl Level<'_> {
    fn add<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Stop> {
        self.members.push(member(value, None));
        Ok(())
    }

    fn finish(
        self,
        gather: fn(Vec<Val<'static>>) -> Outcome<Val<'static>>,
        kind: fn(Val<'static>) -> Contents,
    ) -> Done {
        let value = gather(self.members).map_err(Stop::Failed)?;
        Ok(match self.variant {
            Some(name) => Contents::Variant(name, Some(value)),
            None => kind(value),
        })
    }
}

fn list(members: Vec<Val<'static>>) -> Outcome<Val<'static>> {
    List::collect(members).map(Val::from)
}

macro_rules! leaves {
    ($($method:ident($($type:ty)?)),*) => {$(
        fn $method(self $(, _: $type)?) -> Done {
            Err(Stop::Leaf)
        }
    )*};
}

macro_rules! openings {
    ($($method:ident($($arg:tt: $type:ty),*) => $variant:expr;)*) => {$(
        fn $method(self, $($arg: $type),*) -> Result<Self, Stop> {
            Ok(Level { variant: $variant, ..self })
        }
    )*};
}

impl Serializer for Level<'_> {
    type Ok = Contents;
    type Error = Stop;
    type SerializeSeq = Self;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Self;
    type SerializeTupleVariant = Self;
    type SerializeMap = Self;
    type SerializeStruct = Self;
    type SerializeStructVariant = Self;

    leaves!(
        serialize_bool(bool),
        serialize_i8(i8),
        serialize_i16(i16),
        serialize_i32(i32),
        serialize_i64(i64),
        serialize_i128(i128),
        serialize_u8(u8),
        serialize_u16(u16),
        serialize_u32(u32),
        serialize_u64(u64),
        serialize_u128(u128),
        serialize_f32(f32),
        serialize_f64(f64),
        serialize_char(char),
        serialize_str(&str),
        serialize_bytes(&[u8]),
        serialize_none(),
        serialize_unit(),
        serialize_unit_struct(Name)
    );

    openings! {
        serialize_seq(_: Option<usize>) => None;
        serialize_tuple(_: usize) => None;
        serialize_tuple_struct(_: Name, _: usize) => None;
        serialize_map(_: Option<usize>) => None;
        serialize_tuple_variant(_: Name, _: u32, variant: Name, _: usize) => Some(variant);
        serialize_struct_variant(_: Name, _: u32, variant: Name, _: usize) => Some(variant);
    }

    fn serialize_struct(self, name: Name, _: usize) -> Result<Self, Stop> {
        if name.starts_with('$') { Err(Stop::Leaf) } else { Ok(self) }
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Done {
        Ok(Contents::One(match member(value, None) {
            Val::None if is_on() => refused(unseen("Some(None)", "the value")),
            value => value,
        }))
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: Name, value: &T) -> Done {
        Ok(Contents::One(member(value, None)))
    }

    fn serialize_unit_variant(self, _: Name, _: u32, variant: Name) -> Done {
        Ok(Contents::Variant(variant, None))
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        _: u32,
        variant: Name,
        value: &T,
    ) -> Done {
        Ok(Contents::Variant(variant, Some(member(value, None))))
    }
}

macro_rules! compounds {
    ($($trait:ident $gather:ident $kind:ident { $($add:ident)* $(; $field:ident)? })*) => {$(
        impl ser::$trait for Level<'_> {
            type Ok = Contents;
            type Error = Stop;

            $(fn $add<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Stop> {
                self.add(value)
            })*

            $(fn $field<T: Serialize + ?Sized>(&mut self, name: Name, value: &T) -> Result<(), Stop> {
                if self.only.is_none_or(|only| only == name) {
                    self.members.extend([text(name), member(value, None)]);
                }
                Ok(())
            }

            fn skip_field(&mut self, name: Name) -> Result<(), Stop> {
                if is_on() {
                    self.members.extend([text(name), refused(unseen(name, "the skipped field"))]);
                }
                Ok(())
            })?

            fn end(self) -> Done {
                self.finish($gather, Contents::$kind)
            }
        }
    )*};
}

compounds! {
    SerializeSeq list One { serialize_element }
    SerializeTuple list One { serialize_element }
    SerializeTupleStruct list One { serialize_field }
    SerializeTupleVariant list One { serialize_field }
    SerializeMap map One { serialize_key serialize_value }
    SerializeStruct map Struct { ; serialize_field }
    SerializeStructVariant map Struct { ; serialize_field }
}
