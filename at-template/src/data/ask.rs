//! Questions about a type, which method lookup answers.
//!
//! An [`Ask`] derefs from level to level, so a call finds the first level whose bounds hold. The
//! questions stand in a closure that is never run: only the type of its result counts.

use std::collections::HashSet;
use std::fmt::Display;
use std::marker::PhantomData;
use std::ops::{Deref, Index};

use at_core::value::Val;
use serde_core::Serialize;

use super::Data;
use super::collections::{AnyMap, AsKeyed, AsList, AsMap, AsSet, Collection, Sequence, Walk};
use super::keys::Keyed;
use super::lens::{AsPair, AsPointer, Direct, Itself, Lens, Pointer, or_refused};
use super::own::Foreign;
use super::traits::{
    AsTemplate, AsText, ByCloning, ByDeref, ByReference, No, OnlyCompiled, TargetOnlyCompiled, Yes,
};
use crate::Template;

pub struct Ask<T, const LEVEL: u8 = 0>(PhantomData<fn(T) -> T>);

impl<T> Ask<T> {
    pub(super) const NEW: Self = Ask(PhantomData);
}

/// Views a value through the lens that `ask` works out.
#[inline(always)]
pub fn view<T, L: Lens<T>>(value: &T, _ask: impl FnOnce(Ask<T>) -> L) -> Val<'_> {
    L::view(value)
}

/// The same for a value that nothing else keeps.
pub fn view_owned<'v, T: 'v, L: Lens<T>>(value: T, _ask: impl FnOnce(Ask<T>) -> L) -> Val<'v> {
    // The type tells a list or a struct, which must be kept, from what is cheaper to copy.
    match L::view(&value) {
        plain if plain.is_scalar() || plain.is_text() => return or_refused(plain.to_static()),
        _ => {}
    }
    Val::owning(value, L::view)
}

macro_rules! levels {
    ($($level:literal)*) => {$(
        impl<T> Deref for Ask<T, $level> {
            type Target = Ask<T, { $level + 1 }>;

            fn deref(&self) -> &Self::Target {
                &Ask(PhantomData)
            }
        }
    )*};
}

levels!(0 1 2 3 4 5 6 7 8 9);

/// `container` gives what kind of container a type is, and the types of its keys and its items.
macro_rules! containers {
    ($($level:literal [$($generics:tt)*] $outer:ty => $container:ident($key:ty, $item:ty);)*) => {$(
        impl<$($generics)*> Ask<$outer, $level> {
            pub fn container(&self) -> ($container, Ask<$key>, Ask<$item>) {
                ($container, Ask::NEW, Ask::NEW)
            }
        }
    )*};
}

containers! {
    0 [T: Data] T => Itself((), T);
    1 [T: Pointer] T => AsPointer((), T::Target);
    2 [T: Sequence] T => AsList((), T::Item);
    3 [A, B] (A, B) => AsPair(A, B);
    4 [T: Display] T => Itself((), T);
    5 [T: AnyMap + Keyed] T => AsKeyed(T::Key, <T as AnyMap>::Value);
    6 [T: AnyMap + Collection] T => AsMap(T::Key, T::Value);
    // As in `compiled::calls::choice`, a type with neither of these may have methods of its own.
    7 [T: Collection + Walk<T::Item> + From<[T::Item; 1]>] T => AsSet((), T::Item);
    8 [T: Collection + Walk<T::Item> + Index<usize>] T => AsSet((), T::Item);
    9 [T, S] HashSet<T, S> => AsSet((), T);
    10 [T] T => Itself((), T);
}

impl<T: Data> Ask<T, 0> {
    pub fn lens<R>(&self, _traits: R) -> Direct {
        Direct
    }
}

impl<T> Ask<T, 1> {
    pub fn lens<R>(&self, traits: R) -> Foreign<R> {
        Foreign(traits)
    }
}

macro_rules! questions {
    ($($question:ident { $($level:literal [$($bounds:tt)*] => $answer:ident;)* })*) => {$($(
        impl<T> Ask<T, $level> where $($bounds)* {
            pub fn $question(&self) -> $answer {
                $answer
            }
        }
    )*)*};
}

questions! {
    prints {
        0 [T: Template] => AsTemplate;
        1 [T: Display] => Yes;
        2 [T: Serialize] => No;
        3 [T: Deref<Target: AsRef<str>>] => AsText;
        4 [] => No;
    }
    serializes {
        0 [T: Serialize] => Yes;
        1 [] => No;
    }
    equates {
        0 [T: PartialEq] => Yes;
        1 [] => No;
    }
    orders {
        0 [T: PartialOrd] => Yes;
        1 [] => No;
    }
    iterates {
        0 [T: Iterator<Item: Data> + Clone] => ByCloning;
        1 [for<'t> &'t T: IntoIterator<Item: Data>] => ByReference;
        2 [for<'t> &'t T: IntoIterator] => OnlyCompiled;
        3 [T: Deref<Target: Data>] => ByDeref;
        4 [T: Deref<Target: AsRef<str>>] => AsText;
        5 [T: Deref, for<'t> &'t T::Target: IntoIterator] => TargetOnlyCompiled;
        6 [] => No;
    }
    compares_with_basic {
        0 [T: PartialEq<str>] => Yes;
        1 [T: for<'t> PartialEq<&'t str>] => Yes;
        2 [T: PartialEq<String>] => Yes;
        3 [T: PartialEq<i64>] => Yes;
        4 [T: PartialEq<i32>] => Yes;
        5 [T: PartialEq<u64>] => Yes;
        6 [T: PartialEq<u32>] => Yes;
        7 [T: PartialEq<usize>] => Yes;
        8 [T: PartialEq<f64>] => Yes;
        9 [T: PartialEq<u16>] => Yes;
        10 [] => No;
    }
    stands_for_basic {
        0 [T: Deref<Target = str>] => Yes;
        1 [T: Deref<Target = String>] => Yes;
        2 [T: Deref<Target: Sequence>] => Yes;
        3 [] => No;
    }
}
