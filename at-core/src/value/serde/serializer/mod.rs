//! Any `Serialize` data as a value.
//!
//! Every run-time render starts here. Each value is written straight into its place in its parent,
//! so that a result is one word and nothing is moved twice.

mod open;

use std::any::type_name;

use serde_core::ser::{self, Serialize};

use self::open::{Open, OpenList, OpenMap, Shape};
use super::serialize::{Handed, handed_over};
use super::store::{Arena, Filling, Shared, Store};
use super::{HTML_TOKEN, Unconverted, VALUE_TOKEN, tokens};
use crate::limits::{MOST_NESTING, too_nested};
use crate::value::{Origin, Outcome, Val, view};

/// From this length, a list of bytes is worth keeping as bytes.
const FEWEST_PACKED: usize = 256;

type Done = Result<(), Unconverted>;

/// Converts data into a value that borrows from the arena.
#[inline]
pub fn from_serialize<'a, T: Serialize + ?Sized>(data: &T, arena: &'a Arena) -> Outcome<Val<'a>> {
    Ok(convert(data, arena, Depth::default())?)
}

/// The same for one field of a map.
#[inline]
pub(super) fn field_into<'a, T: Serialize + ?Sized>(
    name: &str,
    data: &T,
    arena: &'a Arena,
) -> Outcome<Val<'a>> {
    let depth = Depth { collections: 1, wrappers: 0 };
    convert(data, arena, depth).map_err(|failure| failure.inside(name).into())
}

/// Converts data into a value that borrows nothing.
pub fn owned_from_serialize<T: Serialize + ?Sized>(data: &T) -> Outcome<Val<'static>> {
    field_from_serialize(data, None)
}

/// The same. With `only`, a struct has no other field, and that one is none if serde skips its value.
pub fn field_from_serialize<T: Serialize + ?Sized>(
    data: &T,
    only: Option<&str>,
) -> Outcome<Val<'static>> {
    Ok(convert(data, Shared { only }, Depth::default())?)
}

#[inline]
fn convert<'a, T: Serialize + ?Sized>(
    data: &T,
    store: impl Store<'a>,
    depth: Depth,
) -> Result<Val<'a>, Unconverted> {
    let mut value = Val::None;
    data.serialize(Writer { slot: &mut value, store, depth })?;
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
    fn deeper(self, collections: u16, wrappers: u16) -> Result<Depth, Unconverted> {
        let depth = Depth {
            collections: self.collections + collections,
            wrappers: self.wrappers + wrappers,
        };
        if usize::from(depth.collections) > MOST_NESTING
            || usize::from(depth.wrappers) > 4 * MOST_NESTING
        {
            return Err(too_nested("the data").into());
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
    ) -> Result<Open<'s, 'a, S, T>, Unconverted> {
        self.depth = self.depth.deeper(1 + u16::from(matches!(shape, Shape::Variant(_))), 0)?;
        self.store.reach(self.depth.collections);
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
            Shape::Token(name) => self.put_foreign(tokens::value(name, &collection)?),
        }
    }

    /// Puts a value that was made elsewhere.
    #[inline]
    fn put_foreign(self, value: Val<'a>) -> Done {
        let value = self.store.adopt(value);
        self.put(value)
    }

    #[inline]
    fn put_marked<T: Serialize + ?Sized>(self, name: &str, data: &T) -> Done {
        let mut value = Val::None;
        if name == HTML_TOKEN {
            self.write(data, &mut value)?;
            return self.put_foreign(value.with_origin(Origin::Html)?);
        }
        match handed_over(|| self.write(data, &mut value))? {
            Some(Handed::Value(whole)) => value = whole,
            Some(Handed::Record(record)) => {
                self.store.reach(self.depth.deeper(record.depth(), 0)?.collections);
                value = self.store.record_of(record)?;
            }
            None => {}
        }
        self.put_foreign(value)
    }

    /// For items that are `u8`, which would otherwise take 24 times their size.
    #[inline(never)]
    fn put_bytes(self, items: impl Iterator<Item: Serialize>) -> Done {
        let mut bytes = Vec::new();
        for item in items {
            let mut slot = Val::None;
            self.write(&item, &mut slot)?;
            let Val::Int(byte @ 0..256) = slot else { return Err(ser::Error::custom("no byte")) };
            bytes.push(byte as u8);
        }
        bytes.shrink_to_fit();
        self.put_foreign(view::bytes(bytes)?)
    }
}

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
    type Error = Unconverted;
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
        match bytes.len() {
            ..FEWEST_PACKED => self.collect_seq(bytes),
            _ => self.put_foreign(view::bytes(bytes.to_vec())?),
        }
    }

    #[inline]
    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, items: I) -> Done {
        let mut items = items.into_iter();
        let (len, item_type) = (items.size_hint().0, type_name::<I::Item>());
        if (item_type == type_name::<&u8>() || item_type == type_name::<u8>())
            && len >= FEWEST_PACKED
        {
            return self.put_bytes(items);
        }
        let mut list: OpenList<'s, 'a, S> = self.open(len, Shape::Plain)?;
        items.try_for_each(|item| ser::SerializeSeq::serialize_element(&mut list, &item))?;
        ser::SerializeSeq::end(list)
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
        self.store.reach(self.depth.collections);
        let mut payload = Val::None;
        self.write(data, &mut payload)?;
        self.put_variant(variant, payload)
    }

    #[inline]
    fn serialize_seq(self, len: Option<usize>) -> Result<Self::SerializeSeq, Unconverted> {
        self.open(len.unwrap_or(0), Shape::Plain)
    }

    #[inline]
    fn serialize_tuple(self, len: usize) -> Result<Self::SerializeSeq, Unconverted> {
        self.open(len, Shape::Plain)
    }

    #[inline]
    fn serialize_tuple_struct(
        self,
        _: &'static str,
        len: usize,
    ) -> Result<Self::SerializeSeq, Unconverted> {
        self.open(len, Shape::Plain)
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Self::SerializeSeq, Unconverted> {
        self.open(len, Shape::Variant(variant))
    }

    #[inline]
    fn serialize_map(self, len: Option<usize>) -> Result<Self::SerializeMap, Unconverted> {
        self.open(len.unwrap_or(0), Shape::Plain)
    }

    #[inline]
    fn serialize_struct(
        self,
        name: &'static str,
        len: usize,
    ) -> Result<Self::SerializeMap, Unconverted> {
        self.open(len, if tokens::is_token(name) { Shape::Token(name) } else { Shape::Plain })
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Self::SerializeMap, Unconverted> {
        self.open(len, Shape::Variant(variant))
    }
}
