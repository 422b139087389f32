//! Fields, indexes and the parts of tuples.

use std::collections::VecDeque;
use std::marker::PhantomData;
use std::ops::Index;

use at_core::diagnostic::value_error;
use at_core::value::{Origin, Outcome, Val, ops, owned_from_serialize};
use serde_core::Serialize;

use super::convert::by_value;
use super::maps::{Keyed, look_up};
use super::values::consuming;
use super::{Maybe, Probe};

/// The name of a field. `S` has that field, and stands in for a type that has keys instead.
pub struct Key<S> {
    name: &'static str,
    lenient: bool,
    stand_in: PhantomData<S>,
}

impl<S> Key<S> {
    #[inline]
    pub fn new(name: &'static str, lenient: bool) -> Key<S> {
        Key { name, lenient, stand_in: PhantomData }
    }
}

impl<'v> Probe<Val<'v>, 0> {
    #[inline]
    pub fn field<S>(
        &self,
        of: Maybe<'_, Val<'v>>,
        key: Key<S>,
        _: fn(&S) -> &(),
    ) -> Outcome<Val<'v>> {
        ops::field(of.0.unwrap_or(&Val::None), key.name, key.lenient)
    }

    #[inline]
    pub fn index(
        &self,
        of: Maybe<'_, Val<'v>>,
        index: &Val<'_>,
        lenient: bool,
    ) -> Outcome<Val<'v>> {
        ops::index(of.0.unwrap_or(&Val::None), index, lenient)
    }

    #[inline]
    pub fn has_parts(&self, of: Maybe<'_, Val<'v>>, count: usize) -> bool {
        of.0.is_some_and(|value| super::has_parts(value, count, false))
    }
}

impl<T: Keyed> Probe<T, 2> {
    #[inline]
    pub fn field<'a, S>(
        &self,
        of: Maybe<'a, T>,
        key: Key<S>,
        _: fn(&S) -> &(),
    ) -> Outcome<Maybe<'a, T::Value>> {
        match of.0 {
            Some(map) => look_up(map, &Val::Str(Origin::Data, key.name), key.lenient),
            None => ops::field(&Val::None, key.name, key.lenient).map(|_| Maybe::NONE),
        }
    }

    #[inline]
    pub fn index<'a>(
        &self,
        of: Maybe<'a, T>,
        index: &Val<'_>,
        lenient: bool,
    ) -> Outcome<Maybe<'a, T::Value>> {
        match of.0 {
            Some(map) => look_up(map, index, lenient),
            None => ops::index(&Val::None, index, lenient).map(|_| Maybe::NONE),
        }
    }
}

pub trait Sequence {
    type Item;
    fn count(&self) -> usize;
    fn item(&self, position: usize) -> Option<&Self::Item>;
}

macro_rules! sequences {
    ($($type:ty),*) => {$(
        impl<T> Sequence for $type {
            type Item = T;

            #[inline]
            fn count(&self) -> usize {
                self.len()
            }

            #[inline]
            fn item(&self, position: usize) -> Option<&T> {
                self.get(position)
            }
        }
    )*};
}

sequences!([T], VecDeque<T>);

/// The item that `find` picks from the list of the positions, so that its rules and errors hold.
#[cfg_attr(not(debug_assertions), inline(always))]
fn pick<'a, T: Sequence + ?Sized>(
    of: Maybe<'a, T>,
    find: impl FnOnce(&Val<'static>) -> Outcome<Val<'static>>,
) -> Outcome<Maybe<'a, T::Item>> {
    let positions = of.0.map_or(Val::None, |items| Val::Range(0, items.count() as i64));
    let found = consuming!(positions => find(positions))?;
    consuming!(found => match *found {
        Val::Int(position) => Ok(Maybe(of.0.and_then(|items| items.item(position as usize)))),
        Val::None => Ok(Maybe::NONE),
        _ => Err(value_error("a compiled template has to see that an index is a range")
            .hint("write the range in the brackets, as in `items[start..end]`")),
    })
}

impl<T: Sequence + ?Sized> Probe<T, 3> {
    #[inline]
    pub fn field<'a, S>(
        &self,
        of: Maybe<'a, T>,
        key: Key<S>,
        _: fn(&S) -> &(),
    ) -> Outcome<Maybe<'a, T::Item>> {
        pick(of, |positions| ops::field(positions, key.name, key.lenient))
    }

    #[inline]
    pub fn index<'a>(
        &self,
        of: Maybe<'a, T>,
        index: &Val<'_>,
        lenient: bool,
    ) -> Outcome<Maybe<'a, T::Item>> {
        pick(of, |positions| ops::index(positions, index, lenient))
    }

    #[inline]
    pub fn has_parts(&self, of: Maybe<'_, T>, count: usize) -> bool {
        of.0.is_some_and(|items| items.count() == count)
    }
}

/// Other crates' maps and documents, such as `serde_json::Value`.
impl<T: Serialize + for<'k> Index<&'k str>> Probe<T, 4> {
    pub fn field<S>(
        &self,
        of: Maybe<'_, T>,
        key: Key<S>,
        _: fn(&S) -> &(),
    ) -> Outcome<Val<'static>> {
        ops::field(&owned_from_serialize(&of)?, key.name, key.lenient)
    }

    pub fn has_parts(&self, of: Maybe<'_, T>, count: usize) -> bool {
        owned_from_serialize(&of).is_ok_and(|value| super::has_parts(&value, count, false))
    }
}

pub trait Tuple {
    const LEN: usize;
}

macro_rules! tuples {
    ($($len:literal: $($part:ident)*;)*) => {$(
        impl<$($part),*> Tuple for ($($part,)*) {
            const LEN: usize = $len;
        }
    )*};
}

tuples!(1: A; 2: A B; 3: A B C; 4: A B C D; 5: A B C D E; 6: A B C D E F; 7: A B C D E F G;);

impl<T: Tuple> Probe<T, 5> {
    #[inline]
    pub fn has_parts(&self, of: Maybe<'_, T>, count: usize) -> bool {
        of.0.is_some() && count == T::LEN
    }
}

impl<T: ?Sized> Probe<T, 6> {
    #[inline]
    pub fn field<'a, S, F: ?Sized>(
        &self,
        of: Maybe<'a, T>,
        key: Key<S>,
        get: impl FnOnce(&'a T) -> &'a F,
    ) -> Outcome<Maybe<'a, F>> {
        match of.0 {
            Some(value) => Ok(Maybe(Some(get(value)))),
            None if key.lenient => Ok(Maybe::NONE),
            None => Err(ops::no_field(&Val::None, key.name)),
        }
    }

    /// A tuple struct, whose fields rustc checks.
    #[inline]
    pub fn has_parts(&self, of: Maybe<'_, T>, _: usize) -> bool {
        of.0.is_some()
    }
}

by_value!(index<'a>(value, index: &Val<'_>, lenient: bool) -> Outcome<Val<'a>> {
    ops::index(&value, index, lenient)
});

/// `key_of_get` reads the number in a key, where `get` would.
impl<T: Sequence + ?Sized> Probe<T, 0> {
    pub fn key_of_get<'k>(&self, key: Val<'k>) -> Outcome<Val<'k>> {
        Ok(if key.is_text() { Val::parse_number(&key.to_text()?) } else { None }.unwrap_or(key))
    }
}

impl<T: ?Sized> Probe<T, 1> {
    #[inline]
    pub fn key_of_get<'k>(&self, key: Val<'k>) -> Outcome<Val<'k>> {
        Ok(key)
    }
}
