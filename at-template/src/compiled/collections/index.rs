//! Looking up by position or key.

use std::borrow::Borrow;
use std::collections::{BTreeMap, HashMap, VecDeque};
use std::fmt::Display;
use std::hash::{BuildHasher, Hash};

use at_core::diagnostic::{Diagnostic, value_error};
use at_core::value::view::Reading;
use at_core::value::{Origin, Outcome, Val, ops, owned_from_serialize};
use serde_core::Serialize;

use super::fields::Computed;
use crate::compiled::probe::*;
use crate::compiled::values::{Plain, StandsFor, consuming, displayed};
use crate::data::keys::{Keyed, MapKey};

/// What comes of a key that is not there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Absent {
    Fails,
    None,
    /// None, and as for the builtin `get`, text that spells a number is a position in a list.
    NoneForGet,
}

impl Absent {
    #[inline]
    pub(super) fn is_none(self) -> bool {
        self != Absent::Fails
    }

    fn position<'k>(self, key: &'k Val<'_>) -> Outcome<Val<'k>> {
        let spelt = (self == Absent::NoneForGet && key.is_text()).then(|| key.to_text());
        Ok(spelt.transpose()?.and_then(|text| Val::parse_number(&text)).unwrap_or(key.borrowed()))
    }
}

/// A list or map that takes a value of the language as its key.
pub trait Container<'a> {
    type Member: Default;
    fn field(&'a self, name: &str, absent: Absent) -> Outcome<Self::Member>;
    fn member(&'a self, key: &Val<'_>, absent: Absent) -> Outcome<Self::Member>;
    fn list_len(&self) -> Option<usize>;
}

impl<'v> Container<'_> for Val<'v> {
    type Member = Computed<'v>;

    #[inline]
    fn field(&self, name: &str, absent: Absent) -> Outcome<Computed<'v>> {
        ops::field(self, name, absent.is_none()).map(Computed)
    }

    fn member(&self, key: &Val<'_>, absent: Absent) -> Outcome<Computed<'v>> {
        let key = if self.is_list() { absent.position(key)? } else { key.borrowed() };
        ops::index(self, &key, absent.is_none()).map(Computed)
    }

    fn list_len(&self) -> Option<usize> {
        self.item_count().filter(|_| self.is_list())
    }
}

impl<'a, M: Keyed<Value: 'a>> Container<'a> for M {
    type Member = Maybe<'a, M::Value>;

    #[inline]
    fn field(&'a self, name: &str, absent: Absent) -> Outcome<Self::Member> {
        consuming_member(self, Val::Str(Origin::Data, name), absent)
    }

    #[inline]
    fn member(&'a self, key: &Val<'_>, absent: Absent) -> Outcome<Self::Member> {
        found(self.value(key), absent, || no_key(key, self.names()))
    }

    fn list_len(&self) -> Option<usize> {
        None
    }
}

#[inline]
fn consuming_member<'a, C: Container<'a> + ?Sized>(
    container: &'a C,
    key: Val<'_>,
    absent: Absent,
) -> Outcome<C::Member> {
    consuming!(key => container.member(key, absent))
}

#[inline]
fn found<V>(
    value: Option<&V>,
    absent: Absent,
    error: impl FnOnce() -> Diagnostic,
) -> Outcome<Maybe<'_, V>> {
    if value.is_some() || absent.is_none() { Ok(Maybe::new(value)) } else { Err(error()) }
}

#[cold]
fn no_key<'n>(key: &Val<'_>, names: impl Iterator<Item = &'n str>) -> Diagnostic {
    match key.to_text() {
        Ok(name) if key.is_text() => ops::absent_field(&name, names),
        _ => ops::absent_key(key),
    }
}

/// Looks through a map of another crate's, which keeps the type of its values.
pub(super) fn search<'a, K: MapKey + 'a, V: 'a>(
    map: impl IntoIterator<Item = (&'a K, &'a V)> + Copy,
    key: &Val<'_>,
    absent: Absent,
) -> Outcome<Maybe<'a, V>> {
    let entry = K::find(key, |key| map.into_iter().find(|&(own, _)| Borrow::borrow(own) == key));
    let names = map.into_iter().filter_map(|(own, _)| own.name());
    found(entry.map(|(_, value)| value), absent, || no_key(key, names))
}

/// The position that `find` picks from the list of the positions, so that its rules and errors hold.
#[cfg_attr(not(debug_assertions), inline(always))]
fn position(
    count: usize,
    find: impl FnOnce(&Val<'static>) -> Outcome<Val<'static>>,
) -> Outcome<Option<usize>> {
    let positions = Val::Range(0, count as i64);
    let found = consuming!(positions => find(positions))?;
    consuming!(found => match *found {
        Val::Int(position) => Ok(Some(position as usize)),
        Val::None => Ok(None),
        _ => Err(value_error("a compiled template has to see that an index is a range")
            .hint("write the range in the brackets, as in `items[start..end]`")),
    })
}

macro_rules! sequences {
    ($($type:ty),*) => {$(
        impl<'a, T: 'a> Container<'a> for $type {
            type Member = Maybe<'a, T>;

            #[inline]
            fn field(&'a self, name: &str, absent: Absent) -> Outcome<Maybe<'a, T>> {
                let at = position(self.len(), |all| ops::field(all, name, absent.is_none()))?;
                Ok(Maybe::new(at.and_then(|at| self.get(at))))
            }

            #[inline]
            fn member(&'a self, key: &Val<'_>, absent: Absent) -> Outcome<Maybe<'a, T>> {
                let at = match *key {
                    Val::Int(at) if (0..self.len() as i64).contains(&at) => Some(at as usize),
                    _ => position(self.len(), |all| {
                        ops::index(all, &absent.position(key)?, absent.is_none())
                    })?,
                };
                Ok(Maybe::new(at.and_then(|at| self.get(at))))
            }

            #[inline]
            fn list_len(&self) -> Option<usize> {
                Some(self.len())
            }
        }
    )*};
}

sequences!([T], VecDeque<T>);

/// A map that finds a key of its own type.
pub trait Table<K: ?Sized> {
    type Value;
    fn look_up(&self, key: &K) -> Option<&Self::Value>;
}

impl<K: Hash + Eq, V, S: BuildHasher> Table<K> for HashMap<K, V, S> {
    type Value = V;

    fn look_up(&self, key: &K) -> Option<&V> {
        self.get(key)
    }
}

impl<K: Ord, V> Table<K> for BTreeMap<K, V> {
    type Value = V;

    fn look_up(&self, key: &K) -> Option<&V> {
        self.get(key)
    }
}

#[diagnostic::on_unimplemented(
    message = "a template cannot look up `{Key}` in `{Self}`",
    label = "the template indexes it",
    note = "an index reads a list, a map or text; for anything else, call one of its methods"
)]
pub trait Indexable<Key: ?Sized> {}

#[cold]
fn no_own_key() -> Diagnostic {
    ops::absent_key(&Val::Str(Origin::Data, "…")).hint("the map has no entry for this value")
}

fn plain_key<K: Plain + ?Sized>(key: Maybe<'_, K>) -> Outcome<Val<'_>> {
    key.shape()?.read_own(Reading::Serialize)
}

/// Each level gives `index`, from how it finds a key in a value that is there.
macro_rules! indexing {
    ($($level:ident [$($generics:tt)*] [$($bounds:tt)*] [$($required:tt)*] => $member:ty,
        |$of:pat_param, $key:pat_param, $absent:ident| $find:expr;)*) => {$(
        impl<'a, 'k, T: ?Sized, K: ?Sized, $($generics)*> $level<Maybe<'a, T>, Maybe<'k, K>>
        where
            $($bounds)*
        {
            #[inline]
            pub fn index(&self, $absent: Absent) -> Outcome<$member>
            where
                $($required)*
            {
                let (of, $key) = self.get();
                match of.get() {
                    Some($of) => $find,
                    None => ops::index(&Val::None, &Val::None, $absent.is_none())
                        .map(|_| Default::default()),
                }
            }
        }
    )*};
}

indexing! {
    Pair [] [T: Container<'a>, K: Plain] [] => T::Member,
        |of, key, absent| match key.get().and_then(K::as_i64) {
            Some(at) => consuming_member(of, Val::Int(at), absent),
            None => of.member(&plain_key(key)?, absent),
        };
    Pair1 [] [T: Table<K, Value: 'a>] [] => Maybe<'a, T::Value>,
        |of, key, absent| found(key.get().and_then(|key| of.look_up(key)), absent, no_own_key);
    Pair2 [Key: MapKey + 'a, V: 'a] [&'a T: IntoIterator<Item = (&'a Key, &'a V)>, K: Plain] []
        => Maybe<'a, V>, |of, key, absent| search(of, &plain_key(key)?, absent);
    Pair3 [V: 'a] [&'a T: IntoIterator<Item = (&'a K, &'a V)>, K: PartialEq + 'a] [] => Maybe<'a, V>,
        |of, key, absent| {
            let entry = of.into_iter().find(|&(own, _)| Some(own) == key.get());
            found(entry.map(|(_, value)| value), absent, no_own_key)
        };
    Pair4 [] [T: Container<'a>, K: Serialize] [] => T::Member,
        |of, key, absent| of.member(&owned_from_serialize(&key)?, absent);
    Pair5 [] [T: Container<'a>, K: Display] [] => T::Member,
        |of, key, absent| of.member(&displayed(&key)?, absent);
    Pair6 [] [T: StandsFor<'a, Basic: Container<'a>>, K: Serialize] []
        => <T::Basic as Container<'a>>::Member,
        |of, key, absent| match of.stood_for().get() {
            Some(of) => of.member(&owned_from_serialize(&key)?, absent),
            None => Ok(Default::default()),
        };
    Pair7 [] [T: Plain, K: Serialize] [] => Computed<'a>,
        |of, key, absent| of.val()?.member(&owned_from_serialize(&key)?, absent);
    Pair8 [] [T: Serialize, K: Serialize] [] => Computed<'static>,
        |of, key, absent| owned_from_serialize(of)?.member(&owned_from_serialize(&key)?, absent);
    Pair9 [] [T: Display, K: Serialize] [] => Computed<'static>,
        |of, key, absent| displayed(&of)?.member(&owned_from_serialize(&key)?, absent);
    Pair10 [] [] [T: Indexable<K>] => Computed<'static>, |_, _, absent| Ok(Computed(Val::None));
}

/// `has_key` answers at once for a map that can look a key up.
impl<T: Keyed, K: Plain + ?Sized> Pair<Maybe<'_, T>, Maybe<'_, K>> {
    #[inline]
    pub fn has_key(&self) -> Option<bool> {
        let (map, key) = self.get();
        let key = plain_key(key).ok()?;
        Some(map.get().is_some_and(|map| map.value(&key).is_some()))
    }
}

impl<T: Table<K>, K> Pair1<Maybe<'_, T>, Maybe<'_, K>> {
    #[inline]
    pub fn has_key(&self) -> Option<bool> {
        let (map, key) = self.get();
        Some(map.get().zip(key.get()).is_some_and(|(map, key)| map.look_up(key).is_some()))
    }
}

impl<A: Copy, B: Copy> Pair2<A, B> {
    #[inline]
    pub fn has_key(&self) -> Option<bool> {
        None
    }
}
