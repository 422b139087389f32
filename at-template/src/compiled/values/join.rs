//! One type for values that come from several branches, or stand in one list.
//!
//! If all have the same Rust type they keep it. Otherwise each becomes a `Val`.

use std::marker::PhantomData;

use at_core::value::{Outcome, Val};

use super::arithmetic::NumberLike;
use super::plain::Plain;
use super::vals::is_some;
use crate::compiled::probe::*;

pub struct Same<T: ?Sized>(PhantomData<fn(&T)>);
pub struct Mixed;

/// The literal `[]`, which is a list of any type.
pub struct Empty;

impl Plain for Empty {
    fn val(&self) -> Outcome<Val<'_>> {
        Ok(Val::Slice(&[]))
    }
}

pub trait Becomes<T: ?Sized> {
    fn becomes(&self) -> &T;
}

impl<T: ?Sized> Becomes<T> for T {
    #[inline]
    fn becomes(&self) -> &T {
        self
    }
}

impl<T> Becomes<[T]> for Empty {
    #[inline]
    fn becomes(&self) -> &[T] {
        &[]
    }
}

impl<T: ?Sized> Maybe<'_, T> {
    #[inline]
    pub fn kind(self) -> Same<T> {
        Same(PhantomData)
    }
}

/// `adopt` gives an integer literal the type of an own number beside it, as in `price ?? 0`.
impl<T: Plain + ?Sized> Maybe<'_, T> {
    #[inline]
    pub fn adopt(&self, literal: Option<i64>) -> Option<i64> {
        literal
    }
}

impl<T: NumberLike + From<i64>> Maybe1<'_, T> {
    #[inline]
    pub fn adopt(&self, literal: Option<i64>) -> Option<T> {
        literal.map(T::from)
    }
}

impl<T: ?Sized> Maybe2<'_, T> {
    #[inline]
    pub fn adopt(&self, literal: Option<i64>) -> Option<i64> {
        literal
    }
}

impl<T: ?Sized> Same<T> {
    #[inline]
    pub fn with<U: ?Sized>(&self, _: Maybe<'_, U>) -> Probe<(Same<T>, Same<U>), 0> {
        Probe::NEW
    }

    /// What has to be converted, which is nothing.
    #[inline]
    pub fn subject<U: ?Sized>(&self, _: Maybe<'_, U>) -> Maybe<'static, ()> {
        Maybe::NONE
    }

    #[inline]
    pub fn pick<'a, U: Becomes<T> + ?Sized>(
        &self,
        value: Maybe<'a, U>,
        none: Val<'_>,
    ) -> Maybe<'a, T> {
        std::mem::forget(none);
        Maybe::new(value.get().map(U::becomes))
    }

    /// The only one that is not none.
    #[inline]
    pub fn taken<'a, const N: usize>(&self, values: [Maybe<'a, T>; N]) -> Maybe<'a, T> {
        Maybe::new(values.iter().find_map(Maybe::get))
    }
}

impl Mixed {
    #[inline]
    pub fn with<U: ?Sized>(&self, _: Maybe<'_, U>) -> Probe<Mixed, 0> {
        Probe::NEW
    }

    #[inline]
    pub fn subject<'a, T: ?Sized>(&self, value: Maybe<'a, T>) -> Maybe<'a, T> {
        value
    }

    #[inline]
    pub fn pick<'a, T: ?Sized>(&self, _: Maybe<'_, T>, converted: Val<'a>) -> Val<'a> {
        converted
    }

    #[inline]
    pub fn taken<'a, const N: usize>(&self, values: [Val<'a>; N]) -> Val<'a> {
        values.into_iter().find(is_some).unwrap_or_default()
    }
}

impl<T: ?Sized, U: Becomes<T> + ?Sized> Probe<(Same<T>, Same<U>), 0> {
    #[inline]
    pub fn common(&self) -> Same<T> {
        Same(PhantomData)
    }
}

impl<T> Probe<T, 1> {
    #[inline]
    pub fn common(&self) -> Mixed {
        Mixed
    }
}
