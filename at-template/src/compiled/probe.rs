//! Choosing code by a type's traits, which a macro cannot see.
//!
//! A probe has a method of one name at several levels, each for types with other bounds, and derefs
//! from one level to the next. Method lookup therefore finds the first level whose bounds hold. A
//! last level takes any type and has its bound on the method, so that rustc shows that trait's
//! message. The first level of a method has one `impl`: after a mistake, when a type is unknown, two
//! would add an error of their own.
//!
//! [`Maybe`] asks about one value and [`Pair`] about two. [`Probe`] asks about a type alone.

use std::marker::PhantomData;
use std::ops::Deref;

pub struct Probe<T: ?Sized, const LEVEL: u8>(PhantomData<fn(&T)>);

#[inline]
pub fn probe<T: ?Sized>(_: &T) -> Probe<T, 0> {
    Probe::NEW
}

impl<T: ?Sized> Probe<T, 0> {
    pub(crate) const NEW: Self = Probe(PhantomData);
}

macro_rules! levels {
    ($($level:literal)*) => {$(
        impl<T: ?Sized> Deref for Probe<T, $level> {
            type Target = Probe<T, { $level + 1 }>;

            #[inline]
            fn deref(&self) -> &Self::Target {
                &Probe(PhantomData)
            }
        }
    )*};
}

levels!(0 1 2 3 4 5 6 7 8);

/// `A(B(inner))`, as an expression or a pattern.
macro_rules! nest {
    ($inner:ident) => { $inner };
    ($level:ident $($rest:ident)+) => { $level(nest!($($rest)+)) };
}

/// Levels that carry what they are about. Each holds the next, so that `Deref` needs no cast.
macro_rules! chain {
    ([$($params:tt)*] [$($args:tt)*] $carried:ty: $level:ident $($next:ident $($rest:ident)*)?) => {
        chain!(@holding [$($params)*] [$($args)*] $carried: $level $($next)?);

        impl<$($params)*> $level<$($args)*> {
            #[inline]
            pub fn get(&self) -> $carried {
                let &nest!($level $($next $($rest)*)? carried) = self;
                carried
            }
        }

        chain!(@rest [$($params)*] [$($args)*] $carried: $($next $($rest)*)?);
    };
    (@rest $params:tt $args:tt $carried:ty:) => {};
    (@rest $params:tt $args:tt $carried:ty: $($rest:ident)+) => {
        chain!($params $args $carried: $($rest)+);
    };
    (@holding [$($params:tt)*] $args:tt $carried:ty: $last:ident) => {
        pub struct $last<$($params)*>($carried);
    };
    (@holding [$($params:tt)*] [$($args:tt)*] $carried:ty: $level:ident $next:ident) => {
        pub struct $level<$($params)*>($next<$($args)*>);

        impl<$($params)*> Deref for $level<$($args)*> {
            type Target = $next<$($args)*>;

            #[inline]
            fn deref(&self) -> &Self::Target {
                &self.0
            }
        }
    };
}

/// Declares a chain, and how its first level is made.
macro_rules! probes {
    ([$($params:tt)*] [$($args:tt)*] $carried:ty: $first:ident $($rest:ident)*) => {
        chain!([$($params)*] [$($args)*] $carried: $first $($rest)*);

        impl<$($params)*> $first<$($args)*> {
            #[inline]
            pub(crate) const fn new(carried: $carried) -> Self {
                nest!($first $($rest)* carried)
            }
        }

        probes!(@copy [$($params)*] [$($args)*] $first $($rest)*);
    };
    (@copy $params:tt $args:tt) => {};
    (@copy [$($params:tt)*] [$($args:tt)*] $level:ident $($rest:ident)*) => {
        impl<$($params)*> Clone for $level<$($args)*> {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl<$($params)*> Copy for $level<$($args)*> {}

        probes!(@copy [$($params)*] [$($args)*] $($rest)*);
    };
}

// `Maybe` is a borrowed value, or none. Generated code holds every value of the user's as one.
probes!(['a, T: ?Sized] ['a, T] Option<&'a T>:
    Maybe Maybe1 Maybe2 Maybe3 Maybe4 Maybe5 Maybe6 Maybe7 Maybe8 Maybe9 Maybe10 Maybe11 Maybe12);

probes!([A: Copy, B: Copy] [A, B] (A, B):
    Pair Pair1 Pair2 Pair3 Pair4 Pair5 Pair6 Pair7 Pair8 Pair9 Pair10 Pair11 Pair12 Pair13 Pair14
    Pair15 Pair16 Pair17 Pair18 Pair19 Pair20 Pair21 Pair22 Pair23 Pair24);

#[inline]
pub const fn borrow<T: ?Sized>(value: &T) -> Maybe<'_, T> {
    Maybe::new(Some(value))
}

impl<T: ?Sized> Maybe<'_, T> {
    pub const NONE: Self = Maybe::new(None);

    #[inline]
    pub fn by_value(self) -> Self {
        self
    }

    #[inline]
    pub fn with<B: Copy>(self, other: B) -> Pair<Self, B> {
        Pair::new((self, other))
    }
}

/// Stands for a value of any type, in code that is checked but never runs.
pub fn any<T>() -> T {
    unreachable!("this only shows rustc a type")
}
