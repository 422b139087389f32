//! The arguments of a recursive definition, which need the same type in each call.
//!
//! Text and numbers of any type become a `Val`. Where some call passes a list that a builtin made,
//! each call passes a list of references to the items.

use std::marker::PhantomData;

use at_core::value::{Outcome, Val};

use super::Plain;
use super::probe::*;

pub struct One;
pub struct Many;

/// One value or many, as `K` says, with a single lifetime for a closure to be generic over.
pub struct Passed<'a, K, T: ?Sized> {
    one: Maybe<'a, T>,
    many: Maybe<'a, [Maybe<'a, T>]>,
    kind: PhantomData<K>,
}

impl<K, T: ?Sized> Clone for Passed<'_, K, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K, T: ?Sized> Copy for Passed<'_, K, T> {}

impl<K, T: ?Sized> Passed<'_, K, T> {
    pub const NONE: Self = Passed { one: Maybe::NONE, many: Maybe::NONE, kind: PhantomData };
}

impl<'a, T: ?Sized> Passed<'a, One, T> {
    #[inline]
    pub fn open(self) -> Maybe<'a, T> {
        self.one
    }
}

impl<'a, T: ?Sized> Passed<'a, Many, T> {
    #[inline]
    pub fn open(self) -> Maybe<'a, [Maybe<'a, T>]> {
        self.many
    }
}

pub struct Converted(Val<'static>);
pub struct Items<'a, T: ?Sized>(Option<Vec<Maybe<'a, T>>>);

impl Converted {
    #[inline]
    pub fn passed(&self) -> Passed<'_, One, Val<'static>> {
        borrow(&self.0).passed()
    }
}

impl<T: ?Sized> Items<'_, T> {
    #[inline]
    pub fn passed(&self) -> Passed<'_, Many, T> {
        Passed { many: Maybe::new(self.0.as_deref()), ..Passed::NONE }
    }
}

impl<'a, T: ?Sized> Maybe<'a, T> {
    #[inline]
    pub fn passed(self) -> Passed<'a, One, T> {
        Passed { one: self, ..Passed::NONE }
    }
}

/// `lender` gives what an argument is lent from. So does `lender_of_items`, where a list has to be
/// one of references, which `core` gives.
macro_rules! passes {
    ($($level:ident [$($generics:tt)*] $type:ty => $lender:ty, |$of:ident| $lend:expr;)*) => {$(
        impl<'a, $($generics)*> $level<'a, $type> {
            #[inline]
            pub fn lender(&self) -> Outcome<$lender> {
                let $of = Maybe::new(self.get());
                $lend
            }

            #[inline]
            pub fn lender_of_items(&self, _: fn(&()) -> Maybe<'_, ()>) -> Outcome<$lender> {
                self.lender()
            }
        }
    )*};
}

passes! {
    Maybe ['v] Val<'v> => Maybe<'a, Val<'v>>, |of| Ok(of);
    Maybe1 [T: Plain + ?Sized] T => Converted, |of| of.shape()?.to_static().map(Converted);
    Maybe3 [T: ?Sized] T => Maybe<'a, T>, |of| Ok(of);
}

impl<'a, E> Maybe2<'a, [E]> {
    pub fn lender_of_items<T: ?Sized>(
        &self,
        core: impl Fn(&'a E) -> Maybe<'a, T>,
    ) -> Outcome<Items<'a, T>> {
        Ok(Items(self.get().map(|items| items.iter().map(core).collect())))
    }
}
