//! Fields, and the parts of tuples.
//!
//! Generated code reads `&fields.of.name` whatever the value is. For a struct, `of` is the struct.
//! For a map it is a stand-in with every name that the template reads, and the name is looked up.

use std::ops::Index;

use at_core::value::{Origin, Outcome, Val, ops, owned_from_serialize};
use serde_core::{Serialize, Serializer};

use super::index::{Absent, Container, search};
use crate::compiled::Page;
use crate::compiled::probe::*;
use crate::compiled::values::{Document, IsOptional, has_parts};
use crate::data::keys::MapKey;

pub struct Struct<'a, T: ?Sized> {
    pub of: &'a T,
}

impl<'a, T: ?Sized> Struct<'a, T> {
    #[inline]
    pub fn field<F: ?Sized>(
        &self,
        field: &'a F,
        _: &str,
        _: &mut Page<'_>,
        _: u32,
    ) -> Maybe<'a, F> {
        borrow(field)
    }

    #[inline]
    pub fn has<F: ?Sized>(&self, _: &F, _: &str) -> bool {
        true
    }

    #[inline]
    pub fn or_none(self) -> Self {
        self
    }
}

pub struct Lookup<'a, T: ?Sized, K: 'static, M> {
    pub of: &'static K,
    container: &'a T,
    absent: Absent,
    find: fn(&'a T, &str, Absent) -> Outcome<M>,
}

impl<T: ?Sized, K, M: Default> Lookup<'_, T, K, M> {
    #[inline]
    pub fn field(&self, (): &(), name: &str, page: &mut Page<'_>, site: u32) -> M {
        page.or_default((self.find)(self.container, name, self.absent), site)
    }

    #[inline]
    pub fn has(&self, (): &(), name: &str) -> bool {
        (self.find)(self.container, name, Absent::Fails).is_ok()
    }

    /// Gives none for a field that is absent.
    #[inline]
    pub fn or_none(self) -> Self {
        Lookup { absent: Absent::None, ..self }
    }
}

/// The fields of a value, which has to be there for `name` to be read.
#[inline]
pub fn fields_of<F>(fields: Option<F>, name: &str, page: &mut Page<'_>, site: u32) -> Option<F> {
    if fields.is_none() {
        of_none(name, page, site);
    }
    fields
}

#[cold]
fn of_none(name: &str, page: &mut Page<'_>, site: u32) {
    page.fail(ops::no_field(&Val::None, name), site);
}

/// A field that had to be worked out. It answers what a `Maybe` of it would.
#[derive(Default)]
pub struct Computed<'v>(pub(crate) Val<'v>);

impl<'v> Computed<'v> {
    #[inline]
    pub fn core(&self) -> Maybe<'_, Val<'v>> {
        borrow(&self.0)
    }

    #[inline]
    pub fn by_value(&self) -> Maybe<'_, Val<'v>> {
        self.core()
    }

    #[inline]
    pub fn declared(&self) -> Maybe<'_, Val<'v>> {
        self.core()
    }

    #[inline]
    pub fn some(&self) -> Maybe<'_, Val<'v>> {
        self.core()
    }

    #[inline]
    pub fn first_option(&self) -> Option<bool> {
        None
    }

    #[inline]
    pub fn optional(&self) -> IsOptional {
        IsOptional
    }

    pub fn never_none(&self) {}
}

impl Serialize for Computed<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<T: ?Sized> Default for Maybe<'_, T> {
    #[inline]
    fn default() -> Self {
        Maybe::NONE
    }
}

macro_rules! lookups {
    ($($level:ident [$($generics:tt)*] [$($bounds:tt)*] => $member:ty,
        |$container:ident, $name:ident, $absent:ident| $find:expr;)*) => {$(
        impl<'a, T: ?Sized, $($generics)*> $level<'a, T>
        where
            $($bounds)*
        {
            #[inline]
            pub fn fields<K>(&self, of: &'static K) -> Option<Lookup<'a, T, K, $member>> {
                let find = |$container: &'a T, $name: &str, $absent: Absent| $find;
                Some(Lookup { of, container: self.get()?, absent: Absent::Fails, find })
            }
        }
    )*};
}

lookups! {
    Maybe [] [T: Container<'a>] => T::Member, |container, name, absent| container.field(name, absent);
    Maybe1 [Key: MapKey + 'a, V: 'a] [T: for<'k> Index<&'k str>, &'a T: IntoIterator<Item = (&'a Key, &'a V)>]
        => Maybe<'a, V>, |map, name, absent| search(map, &Val::Str(Origin::Data, name), absent);
    Maybe2 [] [T: Document] => Computed<'static>, |document, name, absent| {
        ops::field(&owned_from_serialize(document)?, name, absent.is_none()).map(Computed)
    };
}

impl<'a, T: ?Sized> Maybe3<'a, T> {
    #[inline]
    pub fn fields<K>(&self, _: &'static K) -> Option<Struct<'a, T>> {
        Some(Struct { of: self.get()? })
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

/// `has_parts` says whether a tuple pattern of so many parts fits.
macro_rules! parts {
    ($($level:ident [$($bounds:tt)*] |$of:pat_param, $count:pat_param| $fits:expr;)*) => {$(
        impl<'a, T: ?Sized + $($bounds)*> $level<'a, T> {
            #[inline]
            pub fn has_parts(&self, $count: usize) -> bool {
                self.get().is_some_and(|$of| $fits)
            }
        }
    )*};
}

parts! {
    Maybe [Tuple] |_, count| count == T::LEN;
    Maybe1 [Container<'a>] |of, count| of.list_len() == Some(count);
    Maybe2 [Document] |of, count| owned_from_serialize(of).is_ok_and(|value| has_parts(&value, count, false));
    // A tuple struct, whose fields rustc checks.
    Maybe3 [] |_, _| true;
}
