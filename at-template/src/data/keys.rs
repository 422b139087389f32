//! Looking keys up in Rust's maps.

use std::borrow::{Borrow, Cow};
use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, Hash};
use std::rc::Rc;
use std::sync::Arc;

use at_core::value::Val;

/// A key that can be made from a value of the language.
pub trait MapKey: Borrow<Self::Borrowed> {
    type Borrowed: ?Sized + Hash + Ord;
    fn find<R>(key: &Val<'_>, get: impl FnOnce(&Self::Borrowed) -> Option<R>) -> Option<R>;
    fn name(&self) -> Option<&str>;
}

macro_rules! text_keys {
    ($($type:ty),*) => {$(
        impl MapKey for $type {
            type Borrowed = str;

            #[inline]
            fn find<R>(key: &Val<'_>, get: impl FnOnce(&str) -> Option<R>) -> Option<R> {
                get(&key.to_text().ok().filter(|_| key.is_text())?)
            }

            fn name(&self) -> Option<&str> {
                Some(self)
            }
        }
    )*};
}

text_keys!(String, &str, Box<str>, Rc<str>, Arc<str>, Cow<'_, str>);

/// The integer of this sign and magnitude, if the type holds it.
#[inline]
fn narrow<T: TryFrom<u128> + TryFrom<i128>>((negative, size): (bool, u128)) -> Option<T> {
    if negative { 0_i128.checked_sub_unsigned(size)?.try_into().ok() } else { size.try_into().ok() }
}

macro_rules! integer_keys {
    ($($type:ty),*) => {$(
        impl MapKey for $type {
            type Borrowed = $type;

            #[inline]
            fn find<R>(key: &Val<'_>, get: impl FnOnce(&$type) -> Option<R>) -> Option<R> {
                let whole = || Val::from_whole_float(key.as_float()?)?.as_integer();
                get(&narrow(key.as_integer().or_else(whole)?)?)
            }

            fn name(&self) -> Option<&str> {
                None
            }
        }
    )*};
}

integer_keys!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

pub trait Keyed {
    type Value;
    fn value(&self, key: &Val<'_>) -> Option<&Self::Value>;
    fn names(&self) -> impl Iterator<Item = &str>;
}

macro_rules! keyed {
    ($([$($generics:tt)*] $map:ty;)*) => {$(
        impl<$($generics)*> Keyed for $map {
            type Value = V;

            #[inline]
            fn value(&self, key: &Val<'_>) -> Option<&V> {
                K::find(key, |key| self.get(key))
            }

            fn names(&self) -> impl Iterator<Item = &str> {
                self.keys().filter_map(K::name)
            }
        }
    )*};
}

keyed! {
    [K: MapKey + Hash + Eq, V, S: BuildHasher] HashMap<K, V, S>;
    [K: MapKey + Ord, V] BTreeMap<K, V>;
}
