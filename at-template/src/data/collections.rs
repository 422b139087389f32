//! Lists, sets and maps.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::hash::{BuildHasher, Hash};
use std::rc::Rc;
use std::sync::Arc;

use at_core::limits::budget;
use at_core::value::view::{Entries, Kind, Reading, View, fill};
use at_core::value::{Entry, Outcome, Val, ops};

use super::Data;
use super::keys::{Keyed, MapKey};
use super::lens::{Lens, Of, OfData, Through, listed};

pub struct AsList;
/// Any other collection of items. It is read into a list of views each time.
pub struct AsSet;
/// A map that finds text or an integer by itself.
pub struct AsKeyed;
/// Any other map. It is searched from the start.
pub struct AsMap;

/// A list whose items can be reached in any order.
pub trait Sequence {
    type Item;
    fn item_count(&self) -> usize;
    fn item_at(&self, index: usize) -> Option<&Self::Item>;
}

macro_rules! sequences {
    ($([$($bound:path)? $(; $($more:tt)*)?] $list:ty;)*) => {$(
        impl<T $(: $bound)?, $($($more)*)?> Sequence for $list {
            type Item = T;

            #[inline]
            fn item_count(&self) -> usize {
                self.len()
            }

            #[inline]
            fn item_at(&self, index: usize) -> Option<&T> {
                self.get(index)
            }
        }

        impl<T: Data $(+ $bound)?, $($($more)*)?> Data for $list {
            #[inline]
            fn __view(&self) -> Val<'_> {
                OfData::<AsList>::view(self)
            }
        }
    )*};
}

sequences! {
    [] Vec<T>;
    [] VecDeque<T>;
    [; const N: usize] [T; N];
    [] &[T];
    [] &mut [T];
    [] Box<[T]>;
    [] Rc<[T]>;
    [] Arc<[T]>;
    [Clone] Cow<'_, [T]>;
}

impl<S: Sequence, K: 'static, L: Lens<S::Item>> Lens<S> for Of<AsList, K, L> {
    #[inline]
    fn view(list: &S) -> Val<'_> {
        Through::<(AsList, L), S>::view(list)
    }
}

impl<S: Sequence, L: Lens<S::Item>> View for Through<(AsList, L), S> {
    fn kind(&self) -> Kind<'_> {
        Kind::List(self.1.item_count())
    }

    fn item_into<'v>(&'v self, index: usize, slot: &mut Val<'v>) -> bool {
        fill(slot, self.1.item_at(index).map(L::view))
    }
}

/// A collection of any crate. `FromIterator` tells it from a struct that can also be looped over.
pub trait Collection: IntoIterator + FromIterator<Self::Item> {}

impl<C: IntoIterator + FromIterator<C::Item>> Collection for C {}

/// What a collection's reference yields, without a lifetime that ties down the impl.
pub trait Walk<T> {
    fn walk<'c>(&'c self) -> impl Iterator<Item = &'c T>
    where
        T: 'c;
}

impl<C, T> Walk<T> for C
where
    for<'c> &'c C: IntoIterator<Item = &'c T>,
{
    fn walk<'c>(&'c self) -> impl Iterator<Item = &'c T>
    where
        T: 'c,
    {
        self.into_iter()
    }
}

pub trait WalkEntries<K, V> {
    fn walk_entries<'m>(&'m self) -> impl Iterator<Item = (&'m K, &'m V)>
    where
        K: 'm,
        V: 'm;
}

impl<M, K, V> WalkEntries<K, V> for M
where
    for<'m> &'m M: IntoIterator<Item = (&'m K, &'m V)>,
{
    fn walk_entries<'m>(&'m self) -> impl Iterator<Item = (&'m K, &'m V)>
    where
        K: 'm,
        V: 'm,
    {
        self.into_iter()
    }
}

impl<C, K: 'static, L> Lens<C> for Of<AsSet, K, L>
where
    C: IntoIterator + Walk<C::Item>,
    L: Lens<C::Item>,
{
    fn view(set: &C) -> Val<'_> {
        listed(set.walk().map(L::view))
    }
}

/// A map of any crate.
pub trait AnyMap {
    type Key;
    type Value;
    fn pairs(&self) -> impl Iterator<Item = (&Self::Key, &Self::Value)>;
}

/// Names the sides of a pair, so that they are known to live as long as their map.
pub trait Pair {
    type First;
    type Second;
}

impl<A, B> Pair for (A, B) {
    type First = A;
    type Second = B;
}

type KeyOf<M> = <<M as IntoIterator>::Item as Pair>::First;
type ValueOf<M> = <<M as IntoIterator>::Item as Pair>::Second;

impl<M: IntoIterator<Item: Pair> + WalkEntries<KeyOf<M>, ValueOf<M>>> AnyMap for M {
    type Key = KeyOf<M>;
    type Value = ValueOf<M>;

    fn pairs(&self) -> impl Iterator<Item = (&KeyOf<M>, &ValueOf<M>)> {
        self.walk_entries()
    }
}

/// How a map finds a key.
pub trait Search<M: AnyMap>: 'static {
    fn find<'m, K: Lens<M::Key>>(map: &'m M, key: &Val<'_>) -> Outcome<Option<&'m M::Value>>;
}

impl<M: AnyMap + Keyed<Value = <M as AnyMap>::Value>> Search<M> for AsKeyed {
    fn find<'m, K>(map: &'m M, key: &Val<'_>) -> Outcome<Option<&'m <M as AnyMap>::Value>> {
        ops::spend_on_key(key)?;
        Ok(map.value(&key.read_own(Reading::Serialize)?))
    }
}

impl<M: AnyMap> Search<M> for AsMap {
    fn find<'m, K: Lens<M::Key>>(map: &'m M, key: &Val<'_>) -> Outcome<Option<&'m M::Value>> {
        for (candidate, value) in map.pairs() {
            budget::spend(4)?;
            if ops::equal(&K::view(candidate), key)? {
                return Ok(Some(value));
            }
        }
        Ok(None)
    }
}

macro_rules! maps {
    ($($search:ident),*) => {$(
        impl<M: AnyMap, K: Lens<M::Key>, L: Lens<M::Value>> Lens<M> for Of<$search, K, L>
        where
            $search: Search<M>,
        {
            #[inline]
            fn view(map: &M) -> Val<'_> {
                Through::<($search, K, L), M>::view(map)
            }
        }
    )*};
}

maps!(AsKeyed, AsMap);

impl<M: AnyMap, S: Search<M>, K: Lens<M::Key>, L: Lens<M::Value>> View for Through<(S, K, L), M> {
    fn kind(&self) -> Kind<'_> {
        Kind::Map(self)
    }
}

impl<M: AnyMap, S: Search<M>, K: Lens<M::Key>, L: Lens<M::Value>> Entries
    for Through<(S, K, L), M>
{
    fn count(&self) -> usize {
        match self.1.pairs().size_hint() {
            (least, Some(most)) if least == most => least,
            _ => self.1.pairs().count(),
        }
    }

    fn get(&self, key: &Val<'_>) -> Outcome<Option<Val<'_>>> {
        Ok(S::find::<K>(&self.1, key)?.map(L::view))
    }

    fn entries(&self) -> Box<dyn Iterator<Item = Entry<'_>> + '_> {
        Box::new(self.1.pairs().map(|(key, value)| [K::view(key), L::view(value)]))
    }
}

macro_rules! collections {
    ($($container:ident [$($generics:tt)*] $collection:ty;)*) => {$(
        impl<$($generics)*> Data for $collection {
            #[inline]
            fn __view(&self) -> Val<'_> {
                OfData::<$container>::view(self)
            }
        }
    )*};
}

collections! {
    AsSet [T: Data] BTreeSet<T>;
    AsSet [T: Data, S] HashSet<T, S>;
    AsKeyed [K: Data + MapKey + Ord, V: Data] BTreeMap<K, V>;
    AsKeyed [K: Data + MapKey + Hash + Eq, V: Data, S: BuildHasher] HashMap<K, V, S>;
}
