//! What kind of value something serializes as, without serializing what it holds.

use std::fmt;

use serde_core::ser::{self, Impossible, Serialize, Serializer};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    None,
    /// Text, a number or a boolean, or something that only converting it will show.
    Other,
    /// A list or map, and how many items it has if that is known.
    Collection(Option<usize>),
}

impl Shape {
    #[inline]
    pub fn of<T: Serialize + ?Sized>(value: &T) -> Shape {
        let Err(shape) = value.serialize(Finder);
        shape
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, formatter)
    }
}

impl std::error::Error for Shape {}

impl ser::Error for Shape {
    fn custom<T: fmt::Display>(_: T) -> Shape {
        Shape::Other
    }
}

/// Answers with an error, which is how a serializer stops at the first call.
struct Finder;

type Never = std::convert::Infallible;
type Compound = Impossible<Never, Shape>;
type Name = &'static str;

macro_rules! answers {
    ($($method:ident($($arg:tt: $type:ty),*) -> $ok:ty = $shape:expr;)*) => {$(
        #[inline]
        fn $method(self, $($arg: $type),*) -> Result<$ok, Shape> {
            Err($shape)
        }
    )*};
    ($($method:ident $type:ty),*) => {
        answers! { $($method(_: $type) -> Never = Shape::Other;)* }
    };
}

impl Serializer for Finder {
    type Ok = Never;
    type Error = Shape;
    type SerializeSeq = Compound;
    type SerializeTuple = Compound;
    type SerializeTupleStruct = Compound;
    type SerializeTupleVariant = Compound;
    type SerializeMap = Compound;
    type SerializeStruct = Compound;
    type SerializeStructVariant = Compound;

    answers!(
        serialize_bool bool, serialize_i8 i8, serialize_i16 i16, serialize_i32 i32,
        serialize_i64 i64, serialize_u8 u8, serialize_u16 u16, serialize_u32 u32, serialize_u64 u64,
        serialize_f32 f32, serialize_f64 f64, serialize_char char, serialize_str &str
    );

    answers! {
        serialize_none() -> Never = Shape::None;
        serialize_unit() -> Never = Shape::None;
        serialize_unit_struct(_: Name) -> Never = Shape::None;
        serialize_unit_variant(_: Name, _: u32, _: Name) -> Never = Shape::Other;
        serialize_bytes(bytes: &[u8]) -> Never = Shape::Collection(Some(bytes.len()));
        serialize_seq(len: Option<usize>) -> Compound = Shape::Collection(len);
        serialize_map(len: Option<usize>) -> Compound = Shape::Collection(len);
        serialize_tuple(len: usize) -> Compound = Shape::Collection(Some(len));
        serialize_tuple_struct(_: Name, len: usize) -> Compound = Shape::Collection(Some(len));
        serialize_tuple_variant(_: Name, _: u32, _: Name, _: usize) -> Compound = VARIANT;
        serialize_struct_variant(_: Name, _: u32, _: Name, _: usize) -> Compound = VARIANT;
        // Other crates pass numbers and dates as structs with such names.
        serialize_struct(name: Name, len: usize) -> Compound =
            if name.starts_with('$') { Shape::Other } else { Shape::Collection(Some(len)) };
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Never, Shape> {
        value.serialize(self)
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: Name,
        value: &T,
    ) -> Result<Never, Shape> {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        _: u32,
        _: Name,
        _: &T,
    ) -> Result<Never, Shape> {
        Err(VARIANT)
    }
}

/// A variant with a payload is a map with one entry.
const VARIANT: Shape = Shape::Collection(Some(1));
