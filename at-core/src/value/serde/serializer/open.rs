//! Filling a list or a map, element by element.

use serde_core::ser::{self, Serialize};

use super::{Done, Writer, fill};
use crate::value::serde::Unconverted;
use crate::value::serde::store::{Filling, Store};
use crate::value::{Entry, Origin, Val};

#[derive(Clone, Copy)]
pub(super) enum Shape {
    Plain,
    /// The payload of this variant.
    Variant(&'static str),
    Token(&'static str),
}

/// A list or map that is being filled.
pub(super) struct Open<'s, 'a, S: Store<'a>, T: Default + 'a> {
    pub writer: Writer<'s, 'a, S>,
    pub elements: S::Filling<T>,
    pub shape: Shape,
}

pub(super) type OpenList<'s, 'a, S> = Open<'s, 'a, S, Val<'a>>;

pub(super) type OpenMap<'s, 'a, S> = Open<'s, 'a, S, Entry<'a>>;

macro_rules! lists {
    ($($kind:ident::$method:ident),*) => {$(
        impl<'a, S: Store<'a>> ser::$kind for OpenList<'_, 'a, S> {
            type Ok = ();
            type Error = Unconverted;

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

impl<'a, S: Store<'a>> OpenMap<'_, 'a, S> {
    /// The one field that is wanted, if this is the outermost struct.
    #[inline]
    fn only_field(&self) -> Option<&str> {
        let is_outermost = self.writer.depth.collections == 1 && matches!(self.shape, Shape::Plain);
        self.writer.store.only_field().filter(|_| is_outermost)
    }
}

macro_rules! structs {
    ($($kind:ident),*) => {$(
        impl<'a, S: Store<'a>> ser::$kind for OpenMap<'_, 'a, S> {
            type Ok = ();
            type Error = Unconverted;

            #[inline]
            fn serialize_field<T: Serialize + ?Sized>(&mut self, name: &'static str, data: &T) -> Done {
                if self.only_field().is_some_and(|only| only != name) {
                    return Ok(());
                }
                let [key, slot] = self.elements.add()?;
                fill(key, Val::Str(Origin::Data, name));
                self.writer.write(data, slot).map_err(|failure| failure.inside(name))
            }

            #[inline]
            fn skip_field(&mut self, name: &'static str) -> Done {
                match self.only_field() {
                    Some(_) => ser::$kind::serialize_field(self, name, &()),
                    None => Ok(()),
                }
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
    type Error = Unconverted;

    #[inline]
    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Done {
        let [slot, _] = self.elements.add()?;
        self.writer.write(key, slot)
    }

    #[inline]
    fn serialize_value<T: Serialize + ?Sized>(&mut self, data: &T) -> Done {
        match self.elements.last() {
            Some([key, slot @ Val::None]) => (self.writer.write(data, slot))
                .map_err(|failure| failure.inside(&key.to_text().unwrap_or("?".into()))),
            _ => Err(ser::Error::custom("a map gave a value without its key")),
        }
    }

    #[inline]
    fn end(self) -> Done {
        let map = self.writer.store.map(self.elements)?;
        self.writer.put(map)
    }
}
