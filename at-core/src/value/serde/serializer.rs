//! Any `Serialize` data as a value.
//!
//! Every run-time render starts here. Each value is written straight into its place in its parent,
//! so that a result is one word and nothing is moved twice.

use serde_core::ser::{self, Serialize};

use super::serialize::handed_over;
use super::store::{Arena, Filling, Shared, Store};
use super::{Failure, HTML_TOKEN, VALUE_TOKEN};
use crate::diagnostic::value_error;
use crate::limits::{MOST_NESTING, too_nested};
use crate::value::{Entry, Origin, Outcome, Val};

/// Structs with one text field, by which other crates pass what serde has no type for.
const JSON_NUMBER: &str = "$serde_json::private::Number";
const TEXT_TOKENS: [&str; 2] = ["$__toml_private_Datetime", "$serde_json::private::RawValue"];

type Done = Result<(), Failure>;

/// Converts data into a value that borrows from the arena.
#[inline]
pub fn from_serialize<'a, T: Serialize + ?Sized>(data: &T, arena: &'a Arena) -> Outcome<Val<'a>> {
    convert(data, arena)
}

/// Converts data into a value that borrows nothing.
pub fn owned_from_serialize<T: Serialize + ?Sized>(data: &T) -> Outcome<Val<'static>> {
    convert(data, Shared)
}

#[inline]
fn convert<'a, T: Serialize + ?Sized>(data: &T, store: impl Store<'a>) -> Outcome<Val<'a>> {
    let mut value = Val::None;
    let writer = Writer { slot: &mut value, store, depth: Depth::default() };
    data.serialize(writer).map_err(|failure| failure.0)?;
    Ok(value)
}

#[derive(Clone, Copy, Default)]
struct Depth {
    collections: u16,
    /// Options and newtypes add no level to the value, but they do to the native stack.
    wrappers: u16,
}

impl Depth {
    #[inline]
    fn deeper(self, collections: u16, wrappers: u16) -> Result<Depth, Failure> {
        let depth = Depth {
            collections: self.collections + collections,
            wrappers: self.wrappers + wrappers,
        };
        if usize::from(depth.collections) > MOST_NESTING
            || usize::from(depth.wrappers) > 4 * MOST_NESTING
        {
            return Err(Failure(too_nested("the data")));
        }
        Ok(depth)
    }
}

/// Sets a slot that holds none. An assignment would call the code that drops any value.
#[inline]
fn fill<'a>(slot: &mut Val<'a>, value: Val<'a>) {
    std::mem::forget(std::mem::replace(slot, value));
}

/// Writes one value into a slot that holds none.
struct Writer<'s, 'a, S> {
    slot: &'s mut Val<'a>,
    store: S,
    depth: Depth,
}

impl<'s, 'a, S: Store<'a>> Writer<'s, 'a, S> {
    #[inline]
    fn put(self, value: Val<'a>) -> Done {
        fill(self.slot, value);
        Ok(())
    }

    #[inline]
    fn write<T: Serialize + ?Sized>(&self, data: &T, slot: &mut Val<'a>) -> Done {
        data.serialize(Writer { slot, store: self.store, depth: self.depth })
    }

    #[inline]
    fn open<T: Default + 'a>(
        mut self,
        len: usize,
        shape: Shape,
    ) -> Result<Open<'s, 'a, S, T>, Failure> {
        self.depth = self.depth.deeper(1 + u16::from(matches!(shape, Shape::Variant(_))), 0)?;
        Ok(Open { elements: self.store.start(len)?, writer: self, shape })
    }

    fn put_variant(self, name: &'static str, payload: Val<'a>) -> Done {
        let mut entry = self.store.start(1)?;
        *entry.add()? = [Val::Str(Origin::Data, name), payload];
        let variant = self.store.record(entry)?;
        self.put(variant)
    }

    #[inline]
    fn close(self, shape: Shape, collection: Val<'a>) -> Done {
        match shape {
            Shape::Plain => self.put(collection),
            Shape::Variant(name) => self.put_variant(name, collection),
            Shape::Token(name) => self.put(token_value(name, &collection)?),
        }
    }

    fn put_marked<T: Serialize + ?Sized>(self, name: &str, data: &T) -> Done {
        let mut value = Val::None;
        if name == HTML_TOKEN {
            self.write(data, &mut value)?;
            value = value.with_origin(Origin::Html)?;
        } else if let Some(whole) = handed_over(|| self.write(data, &mut value))? {
            value = whole;
        }
        let value = self.store.adopt(value);
        self.put(value)
    }
}

fn token_value<'a>(name: &str, record: &Val<'a>) -> Outcome<Val<'a>> {
    let text = record.item(0).and_then(|entry| entry.item(1)).unwrap_or_default();
    if name != JSON_NUMBER {
        return Ok(text);
    }
    Val::parse_number(&text.to_text()?).ok_or_else(|| {
        value_error(format!("the number {} is too large to hold", crate::value::ops::show(&text)))
            .hint("pass it as text")
    })
}

#[derive(Clone, Copy)]
enum Shape {
    Plain,
    /// The payload of this variant.
    Variant(&'static str),
    Token(&'static str),
}

/// A list or map that is being filled.
struct Open<'s, 'a, S: Store<'a>, T: Default + 'a> {
    writer: Writer<'s, 'a, S>,
    elements: S::Filling<T>,
    shape: Shape,
}

type OpenList<'s, 'a, S> = Open<'s, 'a, S, Val<'a>>;
type OpenMap<'s, 'a, S> = Open<'s, 'a, S, Entry<'a>>;

macro_rules! scalars {
    ($($method:ident($type:ty) => $make:expr,)*) => {$(
        #[inline]
        fn $method(self, value: $type) -> Done {
            self.put($make(value.into()))
        }
    )*};
}

impl<'s, 'a, S: Store<'a>> ser::Serializer for Writer<'s, 'a, S> {
    type Ok = ();
    type Error = Failure;
    type SerializeSeq = OpenList<'s, 'a, S>;
    type SerializeTuple = OpenList<'s, 'a, S>;
    type SerializeTupleStruct = OpenList<'s, 'a, S>;
    type SerializeTupleVariant = OpenList<'s, 'a, S>;
    type SerializeMap = OpenMap<'s, 'a, S>;
    type SerializeStruct = OpenMap<'s, 'a, S>;
    type SerializeStructVariant = OpenMap<'s, 'a, S>;

    scalars! {
        serialize_bool(bool) => Val::Bool,
        serialize_i8(i8) => Val::Int,
        serialize_i16(i16) => Val::Int,
        serialize_i32(i32) => Val::Int,
        serialize_i64(i64) => Val::Int,
        serialize_i128(i128) => Val::from_i128,
        serialize_u8(u8) => Val::Int,
        serialize_u16(u16) => Val::Int,
        serialize_u32(u32) => Val::Int,
        serialize_u128(u128) => Val::from_u128,
        serialize_f32(f32) => Val::Float32,
        serialize_f64(f64) => Val::Float,
    }

    // Each arm writes its own variant. Merged, they would meet on the stack and be copied from there.
    #[inline]
    fn serialize_u64(self, value: u64) -> Done {
        match i64::try_from(value) {
            Ok(small) => self.put(Val::Int(small)),
            Err(_) => self.put(Val::Wide { negative: false, high: 0, low: value }),
        }
    }

    #[inline]
    fn serialize_char(self, character: char) -> Done {
        self.serialize_str(character.encode_utf8(&mut [0; 4]))
    }

    #[inline]
    fn serialize_str(self, text: &str) -> Done {
        let text = self.store.text(text)?;
        self.put(text)
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Done {
        self.collect_seq(bytes)
    }

    #[inline]
    fn serialize_none(self) -> Done {
        Ok(())
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, data: &T) -> Done {
        data.serialize(Writer { depth: self.depth.deeper(0, 1)?, ..self })
    }

    #[inline]
    fn serialize_unit(self) -> Done {
        Ok(())
    }

    #[inline]
    fn serialize_unit_struct(self, _: &'static str) -> Done {
        Ok(())
    }

    #[inline]
    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Done {
        self.put(Val::Str(Origin::Data, variant))
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, name: &'static str, data: &T) -> Done {
        match name {
            HTML_TOKEN | VALUE_TOKEN => self.put_marked(name, data),
            _ => self.serialize_some(data),
        }
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        mut self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        data: &T,
    ) -> Done {
        self.depth = self.depth.deeper(1, 0)?;
        let mut payload = Val::None;
        self.write(data, &mut payload)?;
        self.put_variant(variant, payload)
    }

    #[inline]
    fn serialize_seq(self, len: Option<usize>) -> Result<Self::SerializeSeq, Failure> {
        self.open(len.unwrap_or(0), Shape::Plain)
    }

    #[inline]
    fn serialize_tuple(self, len: usize) -> Result<Self::SerializeSeq, Failure> {
        self.open(len, Shape::Plain)
    }

    #[inline]
    fn serialize_tuple_struct(
        self,
        _: &'static str,
        len: usize,
    ) -> Result<Self::SerializeSeq, Failure> {
        self.open(len, Shape::Plain)
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Self::SerializeSeq, Failure> {
        self.open(len, Shape::Variant(variant))
    }

    #[inline]
    fn serialize_map(self, len: Option<usize>) -> Result<Self::SerializeMap, Failure> {
        self.open(len.unwrap_or(0), Shape::Plain)
    }

    #[inline]
    fn serialize_struct(
        self,
        name: &'static str,
        len: usize,
    ) -> Result<Self::SerializeMap, Failure> {
        let is_token =
            name.starts_with('$') && (name == JSON_NUMBER || TEXT_TOKENS.contains(&name));
        self.open(len, if is_token { Shape::Token(name) } else { Shape::Plain })
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Self::SerializeMap, Failure> {
        self.open(len, Shape::Variant(variant))
    }
}

macro_rules! lists {
    ($($kind:ident::$method:ident),*) => {$(
        impl<'a, S: Store<'a>> ser::$kind for OpenList<'_, 'a, S> {
            type Ok = ();
            type Error = Failure;

            #[inline]
            fn $method<T: Serialize + ?Sized>(&mut self, item: &T) -> Done {
                self.writer.write(item, self.elements.add()?)
            }

            #[inline]
            fn end(self) -> Done {
                let list = self.writer.store.list(self.elements)?;
                self.writer.close(self.shape, list)
            }
        }
    )*};
}

lists!(
    SerializeSeq::serialize_element,
    SerializeTuple::serialize_element,
    SerializeTupleStruct::serialize_field,
    SerializeTupleVariant::serialize_field
);

macro_rules! structs {
    ($($kind:ident),*) => {$(
        impl<'a, S: Store<'a>> ser::$kind for OpenMap<'_, 'a, S> {
            type Ok = ();
            type Error = Failure;

            #[inline]
            fn serialize_field<T: Serialize + ?Sized>(&mut self, name: &'static str, data: &T) -> Done {
                let [key, slot] = self.elements.add()?;
                fill(key, Val::Str(Origin::Data, name));
                self.writer.write(data, slot)
            }

            #[inline]
            fn end(self) -> Done {
                let record = self.writer.store.record(self.elements)?;
                self.writer.close(self.shape, record)
            }
        }
    )*};
}

structs!(SerializeStruct, SerializeStructVariant);

impl<'a, S: Store<'a>> ser::SerializeMap for OpenMap<'_, 'a, S> {
    type Ok = ();
    type Error = Failure;

    #[inline]
    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Done {
        let [slot, _] = self.elements.add()?;
        self.writer.write(key, slot)
    }

    #[inline]
    fn serialize_value<T: Serialize + ?Sized>(&mut self, data: &T) -> Done {
        match self.elements.last() {
            Some([_, slot @ Val::None]) => self.writer.write(data, slot),
            _ => Err(ser::Error::custom("a map gave a value without its key")),
        }
    }

    #[inline]
    fn end(self) -> Done {
        let map = self.writer.store.map(self.elements)?;
        self.writer.put(map)
    }
}
