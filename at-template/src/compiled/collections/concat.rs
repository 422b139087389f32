//! `++` under `types = "rust"`: two lists of one own type give a list of that type.

use at_core::builtins::lists::generic;
use at_core::value::{Outcome, Val, ops};

use crate::compiled::probe::*;
use crate::compiled::values::{Document, OfBasics, Plain};

/// `joined` gives the items of a list, and `sample` has their type.
macro_rules! lists {
    ($($level:ident [$($generics:tt)*] $type:ty [$($bounds:tt)*] => $item:ty, |$of:pat_param| $items:expr;)*) => {$(
        impl<'a, $($generics)*> $level<'a, $type>
        where
            $($bounds)*
        {
            #[inline]
            pub fn joined(&self) -> Option<Vec<&'a $item>> {
                self.get().map(|$of| $items)
            }

            #[inline]
            pub fn sample(&self) -> Maybe<'a, $item> {
                Maybe::NONE
            }
        }
    )*};
}

lists! {
    Maybe [E] [E] [] => E, |of| of.iter().collect();
    Maybe1 [T: FromIterator<E>, E: 'a] T [&'a T: IntoIterator<Item = &'a E>] => E, |of| of.into_iter().collect();
    Maybe2 [T: ?Sized] T [] => (), |_| Vec::new();
}

pub struct ByValue;
pub struct ByItems;

macro_rules! joinings {
    ($($level:ident [$($generics:tt)*] $left:ty, $right:ty => $how:ident;)*) => {$(
        impl<$($generics)*> $level<Maybe<'_, $left>, Maybe<'_, $right>> {
            #[inline]
            pub fn joining(&self) -> $how {
                $how
            }
        }
    )*};
}

joinings! {
    Pair [A: Plain + ?Sized, B: ?Sized] A, B => ByValue;
    Pair1 [A: OfBasics + ?Sized, B: ?Sized] A, B => ByValue;
    Pair2 [A: Document + ?Sized, B: ?Sized] A, B => ByValue;
    Pair3 [T: ?Sized] T, T => ByItems;
    Pair4 [A: ?Sized, B: ?Sized] A, B => ByValue;
}

// `subject` is what has to become a value of the language, and `side` one operand of `join`.

impl ByValue {
    #[inline]
    pub fn subject<M>(&self, side: M) -> M {
        side
    }

    #[inline]
    pub fn side<'v, E, C>(
        &self,
        _: impl FnOnce() -> Option<Vec<E>>,
        _: impl Fn(E) -> C,
        value: Val<'v>,
    ) -> Val<'v> {
        value
    }

    #[inline]
    pub fn join<'v>(&self, left: Val<'v>, right: Val<'v>) -> Outcome<Val<'v>> {
        ops::concat(left, &right)
    }
}

impl ByItems {
    #[inline]
    pub fn subject<M>(&self, _: M) -> Maybe<'static, ()> {
        Maybe::NONE
    }

    pub fn side<E, C>(
        &self,
        items: impl FnOnce() -> Option<Vec<E>>,
        core: impl Fn(E) -> C,
        _: Val<'_>,
    ) -> Option<Vec<C>> {
        Some(items()?.into_iter().map(core).collect())
    }

    pub fn join<C>(&self, left: Option<Vec<C>>, right: Option<Vec<C>>) -> Outcome<Vec<C>> {
        if left.is_none() || right.is_none() {
            let [left, right] =
                [&left, &right].map(|side| side.as_ref().map_or(Val::None, |_| Val::Slice(&[])));
            ops::concat(left, &right)?;
        }
        generic::collect(left.into_iter().chain(right).flatten())
    }
}
