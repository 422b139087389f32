//! What `Some(x)`, `None` and `??` see of a value's `Option`s.

use at_core::value::Val;

use super::layers::{Found, Pointer};
use crate::compiled::probe::*;

/// A `Maybe` of an `Option`, under any pointers.
pub trait Optional {
    type Inside;
    /// Whether that `Option` is `Some`, and what it holds.
    fn opened(self) -> (bool, Self::Inside);
}

impl<'a, T> Optional for Maybe<'a, Option<T>> {
    type Inside = Maybe<'a, T>;

    #[inline]
    fn opened(self) -> (bool, Maybe<'a, T>) {
        match self.get() {
            Some(Some(inside)) => (true, borrow(inside)),
            _ => (false, Maybe::NONE),
        }
    }
}

impl<M: Pointer<Inside: Optional>> Optional for M {
    type Inside = <M::Inside as Optional>::Inside;

    #[inline]
    fn opened(self) -> (bool, Self::Inside) {
        self.inside().opened()
    }
}

#[diagnostic::on_unimplemented(
    message = "this `match` has no case for `None`",
    label = "the template matches an `Option`",
    note = "add `@case(None) {{...}}` or `@case(_) {{...}}`"
)]
pub trait NeverNone {}

/// `some` is what the first `Option` holds, and `first_option` whether it does.
impl<T: ?Sized> Maybe<'_, T>
where
    Self: Optional,
{
    #[inline]
    pub fn some(&self) -> <Self as Optional>::Inside {
        self.opened().1
    }

    #[inline]
    pub fn first_option(&self) -> Option<bool> {
        Some(self.opened().0)
    }

    pub fn never_none(&self)
    where
        T: NeverNone,
    {
    }
}

impl<'a, T: ?Sized> Maybe1<'a, T> {
    #[inline]
    pub fn some(&self) -> Maybe<'a, T> {
        Maybe::new(self.get())
    }

    #[inline]
    pub fn first_option(&self) -> Option<bool> {
        None
    }

    pub fn never_none(&self) {}
}

/// A type that says for itself whether it has a value.
pub trait MayLack {}

impl<T> MayLack for Option<T> {}
impl<T> MayLack for Found<T> {}
impl MayLack for Val<'_> {}
impl<T: MayLack + ?Sized> MayLack for &T {}
impl<T: MayLack + ?Sized> MayLack for Maybe<'_, T> {}

/// What `optional` answers.
#[derive(Clone, Copy)]
pub struct IsOptional;
#[derive(Clone, Copy)]
pub struct IsRequired;

impl<T: MayLack + ?Sized> Maybe<'_, T> {
    #[inline]
    pub fn optional(&self) -> IsOptional {
        IsOptional
    }
}

impl<T: ?Sized> Maybe1<'_, T> {
    #[inline]
    pub fn optional(&self) -> IsRequired {
        IsRequired
    }
}
