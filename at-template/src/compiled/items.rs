//! Walking collections and iterators.

use std::cell::Cell;

use at_core::builtins::lists::{self, generic};
use at_core::diagnostic::value_error;
use at_core::value::{Items, Outcome, Val, owned_from_serialize};
use serde_core::Serialize;

use super::convert::by_value;
use super::maps::Keyed;
use super::{Maybe, Plain, Probe};

#[diagnostic::on_unimplemented(
    message = "a template cannot loop over `{Self}`",
    label = "the template loops over it",
    note = "a loop takes a collection, an iterator that is `Clone`, or a range such as `0..n`",
    note = "make a list of text with `.split(...)` or `.lines()`"
)]
pub trait Iterable {}

/// The items of a collection that may be none.
pub struct Listed<I>(pub(super) Option<I>);

impl<I: Iterator> Iterator for Listed<I> {
    type Item = I::Item;

    #[inline]
    fn next(&mut self) -> Option<I::Item> {
        self.0.as_mut()?.next()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.as_ref().map_or((0, Some(0)), I::size_hint)
    }
}

/// An iterator that cannot be cloned, and so can be walked once.
pub struct Once<I>(Cell<Option<I>>);

/// `settle` takes the result of a call, which the template owns.
impl<T: Clone> Probe<T, 0> {
    #[inline]
    pub fn settle(&self, value: T) -> T {
        value
    }
}

impl<T: Iterator> Probe<T, 1> {
    #[inline]
    pub fn settle(&self, value: T) -> Once<T> {
        Once(Cell::new(Some(value)))
    }
}

impl<T> Probe<T, 2> {
    #[inline]
    pub fn settle(&self, value: T) -> T {
        value
    }
}

fn take<I>(once: &Once<I>) -> Outcome<I> {
    once.0.take().ok_or_else(|| {
        value_error("this iterator was used already").hint("collect it into a `Vec` first")
    })
}

/// The methods that give the items of what Rust can iterate, at levels 3 and 4.
macro_rules! iterables {
    ($($method:ident),*) => {$(
        impl<'a, T: ?Sized + 'a> Probe<T, 3>
        where
            &'a T: IntoIterator,
        {
            #[inline]
            pub fn $method(&self, of: Maybe<'a, T>) -> Outcome<Listed<<&'a T as IntoIterator>::IntoIter>> {
                Ok(Listed(of.0.map(IntoIterator::into_iter)))
            }
        }

        impl<T: Iterator + Clone> Probe<T, 4> {
            #[inline]
            pub fn $method(&self, of: Maybe<'_, T>) -> Outcome<Listed<T>> {
                Ok(Listed(of.0.cloned()))
            }
        }

        impl<I: Iterator> Probe<Once<I>, 2> {
            #[inline]
            pub fn $method(&self, of: Maybe<'_, Once<I>>) -> Outcome<Listed<I>> {
                of.0.map(take).transpose().map(Listed)
            }
        }
    )*};
}

iterables!(items, listing, members);

impl<T> Probe<[T], 1> {
    #[inline]
    pub fn items<'a>(&self, of: Maybe<'a, [T]>) -> Outcome<std::slice::Iter<'a, T>> {
        Ok(of.0.unwrap_or_default().iter())
    }
}

impl<'v> Probe<Val<'v>, 0> {
    #[inline]
    pub fn items(&self, of: Maybe<'_, Val<'v>>) -> Outcome<Items<'v>> {
        of.0.unwrap_or(&Val::None).items()
    }
}

impl<T: Plain + ?Sized> Probe<T, 2> {
    pub fn items(&self, _: Maybe<'_, T>) -> Outcome<Items<'static>>
    where
        T: Iterable,
    {
        Val::None.items()
    }
}

impl<T: Serialize + ?Sized> Probe<T, 5> {
    pub fn items(&self, of: Maybe<'_, T>) -> Outcome<Items<'static>> {
        owned_from_serialize(&of)?.items()
    }
}

impl<T: ?Sized> Probe<T, 6> {
    pub fn items(&self, _: Maybe<'_, T>) -> Outcome<Items<'static>>
    where
        T: Iterable,
    {
        Val::None.items()
    }
}

by_value!(listing<'a>(value) -> Outcome<Val<'a>> { Ok(value) });
by_value!(members<'a>(value) -> Outcome<Val<'a>> { Ok(value) });
by_value!(keys<'a>(value) -> Outcome<Val<'a>> { lists::keys(&value) });
by_value!(values<'a>(value) -> Outcome<Val<'a>> { lists::values(&value) });

/// An item of a map.
pub trait Entry {
    type Key;
    type Value;
    fn split(self) -> (Self::Key, Self::Value);
}

impl<'a, K, V> Entry for (&'a K, &'a V) {
    type Key = &'a K;
    type Value = &'a V;

    fn split(self) -> Self {
        self
    }
}

type Key<C> = <<C as IntoIterator>::Item as Entry>::Key;
type Value<C> = <<C as IntoIterator>::Item as Entry>::Value;

/// Any map.
impl<'a, T: 'a> Probe<T, 2>
where
    &'a T: IntoIterator<Item: Entry>,
{
    pub fn members(
        &self,
        of: Maybe<'a, T>,
    ) -> Outcome<Listed<impl Iterator<Item = Key<&'a T>> + use<'a, T>>> {
        Ok(Listed(of.0.map(|map| map.into_iter().map(|entry| entry.split().0))))
    }

    pub fn keys(&self, of: Maybe<'a, T>) -> Outcome<Vec<Key<&'a T>>> {
        generic::collect(self.members(of)?)
    }

    pub fn values(&self, of: Maybe<'a, T>) -> Outcome<Vec<Value<&'a T>>> {
        generic::collect(of.0.into_iter().flatten().map(|entry| entry.split().1))
    }
}

/// `has_key` answers at once for a map that can look a key up.
impl<T: Keyed> Probe<T, 0> {
    #[inline]
    pub fn has_key(&self, of: Maybe<'_, T>, key: &Val<'_>) -> Option<bool> {
        Some(of.0.is_some_and(|map| map.value(key).is_some()))
    }
}

impl<T: ?Sized> Probe<T, 1> {
    #[inline]
    pub fn has_key(&self, _: Maybe<'_, T>, _: &Val<'_>) -> Option<bool> {
        None
    }
}
