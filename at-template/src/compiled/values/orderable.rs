//! What `types = "rust"` refuses to order: text against a number, and what has lost its type.

use std::convert::identity;
use std::sync::LazyLock;

use at_core::value::{Outcome, Val, view};

use super::plain::{Numeric, Textual};
use crate::compiled::probe::*;

#[diagnostic::on_unimplemented(
    message = "a template cannot order text against a number",
    label = "the template compares them",
    note = "convert one side with `int(...)`, `float(...)` or `str(...)`"
)]
pub trait OrdersAcrossKinds {}

/// `strictly` refuses what could only fail while rendering.
macro_rules! strictly {
    ($($level:ident [$($left:path)?] [$($right:path)?] [$($required:tt)*];)*) => {$(
        impl<'a, 'b, A: ?Sized $(+ $left)?, B: ?Sized $(+ $right)?> $level<Maybe<'a, A>, Maybe<'b, B>> {
            #[inline]
            pub fn strictly(&self) -> Pair<Maybe<'a, A>, Maybe<'b, B>>
            where
                $($required)*
            {
                Pair::new(self.get())
            }
        }
    )*};
}

strictly! {
    Pair [Textual] [Numeric] [A: OrdersAcrossKinds];
    Pair1 [Numeric] [Textual] [A: OrdersAcrossKinds];
    Pair5 [] [] [];
}

/// A value of the language, or what refuses every use if it has lost the order of its type.
#[inline]
fn with_order<'a, 'v>(value: Maybe<'a, Val<'v>>) -> Maybe<'a, Val<'v>> {
    static LOST: LazyLock<Val<'static>> = LazyLock::new(|| view::refused(view::lost_order()));
    if value.get().is_some_and(view::has_lost_order) { borrow(&*LOST) } else { value }
}

impl Maybe<'_, Val<'_>> {
    #[inline]
    pub fn keeps_order(&self) -> Outcome<()> {
        if self.get().is_some_and(view::has_lost_order) { Err(view::lost_order()) } else { Ok(()) }
    }
}

impl<T: ?Sized> Maybe1<'_, T> {
    #[inline]
    pub fn keeps_order(&self) -> Outcome<()> {
        Ok(())
    }
}

macro_rules! with_orders {
    ($($level:ident [$($generics:tt)*] $left:ty, $right:ty => $on_left:ident, $on_right:ident;)*) => {$(
        impl<'a, 'b, $($generics)*> $level<Maybe<'a, $left>, Maybe<'b, $right>> {
            #[inline]
            pub fn strictly(&self) -> Pair<Maybe<'a, $left>, Maybe<'b, $right>> {
                let (left, right) = self.get();
                Pair::new(($on_left(left), $on_right(right)))
            }
        }
    )*};
}

with_orders! {
    Pair2 ['v, 'w] Val<'v>, Val<'w> => with_order, with_order;
    Pair3 ['v, B: ?Sized] Val<'v>, B => with_order, identity;
    Pair4 ['w, A: ?Sized] A, Val<'w> => identity, with_order;
}
