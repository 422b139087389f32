//! `==`, `<` and their kin: by the type's own trait for the pair, else by the language's rules.

use std::cmp::Ordering;
use std::fmt::Display;

use at_core::builtins::lists;
use at_core::diagnostic::{Diagnostic, value_error};
use at_core::value::view::Reading;
use at_core::value::{BinaryOp, Outcome, Val, ops, owned_from_serialize, to_deserialize};
use serde_core::Serialize;
use serde_core::de::DeserializeOwned;

use super::arithmetic::NumberLike;
use super::layers::Found;
use super::plain::{Document, Numeric, OfBasics, Plain, Whole, displayed};
use crate::compiled::probe::*;

#[diagnostic::on_unimplemented(
    message = "a template cannot compare `{Self}` with `{Other}`",
    label = "the template compares them",
    note = "implement `PartialEq` for the pair, or compare their fields"
)]
pub trait Equates<Other: ?Sized> {}

#[diagnostic::on_unimplemented(
    message = "a template cannot order `{Self}` against `{Other}`",
    label = "the template compares them",
    note = "implement `PartialOrd` for the pair, or compare their fields"
)]
pub trait Orders<Other: ?Sized> {}

pub(super) fn plain<T: Plain + ?Sized>(value: Maybe<'_, T>) -> Outcome<Val<'_>> {
    value.shape()?.read_own(Reading::Serialize)
}

pub(super) fn serialized<T: Serialize + ?Sized>(value: Maybe<'_, T>) -> Outcome<Val<'static>> {
    owned_from_serialize(&value)
}

pub(super) fn text<T: Display + ?Sized>(value: Maybe<'_, T>) -> Outcome<Val<'static>> {
    value.get().map_or(Ok(Val::None), |value| displayed(&value))
}

/// A comparison by the language's rules.
#[inline(never)]
pub fn holds(op: BinaryOp, left: &Val<'_>, right: &Val<'_>) -> Outcome<bool> {
    ops::binary(op, left, right).map(|truth| truth.is_true())
}

#[inline(never)]
fn plains<A: Plain + ?Sized, B: Plain + ?Sized>(
    op: BinaryOp,
    (left, right): (Maybe<'_, A>, Maybe<'_, B>),
) -> Outcome<bool> {
    holds(op, &plain(left)?, &plain(right)?)
}

#[inline]
pub(super) fn integers<A: Plain + ?Sized, B: Plain + ?Sized>(
    (left, right): (Maybe<'_, A>, Maybe<'_, B>),
) -> Option<(i64, i64)> {
    Some((left.get()?.as_i64()?, right.get()?.as_i64()?))
}

#[inline]
fn is_in_order(op: BinaryOp, order: Option<Ordering>) -> bool {
    order.is_some_and(match op {
        BinaryOp::Less => Ordering::is_lt,
        BinaryOp::LessOrEqual => Ordering::is_le,
        BinaryOp::Greater => Ordering::is_gt,
        _ => Ordering::is_ge,
    })
}

impl<A: Plain + ?Sized, B: Plain + ?Sized> Pair<Maybe<'_, A>, Maybe<'_, B>> {
    #[inline]
    pub fn equals(&self) -> Outcome<bool> {
        match integers(self.get()) {
            Some((left, right)) => Ok(left == right),
            None => plains(BinaryOp::Equal, self.get()),
        }
    }

    #[inline]
    pub fn orders(&self, op: BinaryOp) -> Outcome<bool> {
        match integers(self.get()) {
            Some((left, right)) => Ok(is_in_order(op, Some(left.cmp(&right)))),
            None => plains(op, self.get()),
        }
    }
}

/// Levels at which each side is converted, and the language's rules apply.
macro_rules! by_value {
    ($($level:ident [$($left:tt)*] $from_left:ident, [$($right:tt)*] $from_right:ident;)*) => {$(
        impl<A: ?Sized + $($left)*, B: ?Sized + $($right)*> $level<Maybe<'_, A>, Maybe<'_, B>> {
            pub fn equals(&self) -> Outcome<bool> {
                self.orders(BinaryOp::Equal)
            }

            pub fn orders(&self, op: BinaryOp) -> Outcome<bool> {
                let (left, right) = self.get();
                holds(op, &$from_left(left)?, &$from_right(right)?)
            }
        }
    )*};
}

by_value! {
    Pair1 [Document] serialized, [Serialize] serialized;
    Pair2 [Serialize] serialized, [Document] serialized;
    Pair3 [OfBasics] serialized, [OfBasics] serialized;
    Pair19 [Serialize] serialized, [Serialize] serialized;
    Pair20 [Serialize] serialized, [Display] text;
    Pair21 [Display] text, [Serialize] serialized;
    Pair22 [Display] text, [Display] text;
}

#[cold]
fn unordered_none() -> Diagnostic {
    value_error("cannot compare none with a value").hint("give a default with `??`")
}

/// Levels at which the user's trait decides, given how it is asked.
macro_rules! by_trait {
    ($($level:ident [$($equal:tt)*] [$($ordered:tt)*] $left:ty, $right:ty =>
        |$a:ident, $b:ident| $equals:expr, $order:expr;)*) => {$(
        impl<$($equal)*> $level<Maybe<'_, $left>, Maybe<'_, $right>> {
            #[inline]
            pub fn equals(&self) -> Outcome<bool> {
                match (self.get().0.get(), self.get().1.get()) {
                    (Some($a), Some($b)) => Ok($equals),
                    (left, right) => Ok(left.is_none() && right.is_none()),
                }
            }
        }

        impl<$($ordered)*> $level<Maybe<'_, $left>, Maybe<'_, $right>> {
            #[inline]
            pub fn orders(&self, op: BinaryOp) -> Outcome<bool> {
                match (self.get().0.get(), self.get().1.get()) {
                    (Some($a), Some($b)) => Ok(is_in_order(op, $order)),
                    _ => Err(unordered_none()),
                }
            }
        }
    )*};
}

/// An integer takes the type that the other side compares with.
macro_rules! adopting {
    ($($level:ident $mirrored:ident $integer:ty),*) => {
        by_trait!($($level [A: PartialEq<$integer> + ?Sized, N: Whole] [A: PartialOrd<$integer> + ?Sized, N: Whole] A, N =>
            |a, b| <$integer>::try_from(b.wide()).is_ok_and(|b| *a == b),
            <$integer>::try_from(b.wide()).map_or(Some(0.cmp(&b.wide())), |b| a.partial_cmp(&b));
        $mirrored [A: PartialEq<$integer> + ?Sized, N: Whole] [A: PartialOrd<$integer> + ?Sized, N: Whole] N, A =>
            |b, a| <$integer>::try_from(b.wide()).is_ok_and(|b| *a == b),
            <$integer>::try_from(b.wide()).map_or(Some(0.cmp(&b.wide())), |b| a.partial_cmp(&b)).map(Ordering::reverse);)*);
    };
}

by_trait! {
    Pair4 [A: PartialEq<B> + ?Sized, B: ?Sized] [A: PartialOrd<B> + ?Sized, B: ?Sized] A, B =>
        |a, b| a == b, a.partial_cmp(b);
    Pair5 [A: ?Sized, B: PartialEq<A> + ?Sized] [A: ?Sized, B: PartialOrd<A> + ?Sized] A, B =>
        |a, b| b == a, b.partial_cmp(a).map(Ordering::reverse);
    Pair16 [A: for<'t> PartialEq<&'t str> + ?Sized] [A: for<'t> PartialOrd<&'t str> + ?Sized] A, str =>
        |a, b| *a == b, a.partial_cmp(&b);
}

adopting!(Pair6 Pair7 i32, Pair8 Pair9 u64, Pair10 Pair11 usize, Pair12 Pair13 u32, Pair14 Pair15 u16);

/// What may be an own value that has lost its type: a number, or a value of the language.
pub trait Untyped: Plain {
    const MAY_BE_TEXT: bool;
}

impl<T: Numeric> Untyped for T {
    const MAY_BE_TEXT: bool = false;
}

impl Untyped for Val<'_> {
    const MAY_BE_TEXT: bool = true;
}

/// The other side as an `A`, where an `A` serializes as text: its text has no order of its own, and
/// cannot be compared with a number. So a `Decimal` is compared with `10`, and with `(price ?? 0)`.
fn regained<A: Serialize + DeserializeOwned, B: Untyped>(
    own: Maybe<'_, A>,
    other: Maybe<'_, B>,
) -> Outcome<Result<A, [Val<'static>; 2]>> {
    let (own, other) = (serialized(own)?, plain(other)?.to_static()?);
    let is_lost = own.is_text() && (other.is_number() || (B::MAY_BE_TEXT && other.is_text()));
    Ok(is_lost.then(|| to_deserialize(&other).ok()).flatten().ok_or([own, other]))
}

macro_rules! regaining {
    ($($level:ident $left:ident $right:ident, |$sides:ident| $own_first:expr, $is_swapped:literal;)*) => {$(
        impl<A: PartialEq + Serialize + DeserializeOwned, B: Untyped>
            $level<Maybe<'_, $left>, Maybe<'_, $right>>
        {
            pub fn equals(&self) -> Outcome<bool> {
                let $sides = self.get();
                let (own, other) = $own_first;
                match regained(own, other)? {
                    Ok(other) => Ok(own.get() == Some(&other)),
                    Err(both) => unchanged(BinaryOp::Equal, both, $is_swapped),
                }
            }
        }

        impl<A: PartialOrd + Serialize + DeserializeOwned, B: Untyped>
            $level<Maybe<'_, $left>, Maybe<'_, $right>>
        {
            pub fn orders(&self, op: BinaryOp) -> Outcome<bool> {
                let $sides = self.get();
                let (own, other) = $own_first;
                let order = match regained(own, other)? {
                    Ok(other) => own.get().partial_cmp(&Some(&other)),
                    Err(both) => return unchanged(op, both, $is_swapped),
                };
                Ok(is_in_order(op, if $is_swapped { order.map(Ordering::reverse) } else { order }))
            }
        }
    )*};
}

fn unchanged(op: BinaryOp, [own, other]: [Val<'_>; 2], is_swapped: bool) -> Outcome<bool> {
    if is_swapped { holds(op, &other, &own) } else { holds(op, &own, &other) }
}

regaining! {
    Pair17 A B, |sides| sides, false;
    Pair18 B A, |sides| (sides.1, sides.0), true;
}

/// The item of a list that has only values of the language, which searches them itself.
impl<A: ?Sized> Pair23<Maybe<'_, A>, Maybe<'_, ()>> {
    pub fn equals(&self) -> Outcome<bool> {
        Ok(self.get().0.get().is_none())
    }
}

impl<A: ?Sized, B: ?Sized> Pair24<Maybe<'_, A>, Maybe<'_, B>> {
    pub fn equals(&self) -> Outcome<bool>
    where
        A: Equates<B>,
    {
        Ok(false)
    }

    pub fn orders(&self, _: BinaryOp) -> Outcome<bool>
    where
        A: Orders<B>,
    {
        Ok(false)
    }
}

/// `fit` gives a float literal the precision of the other operand.
impl Maybe<'_, f32> {
    #[inline]
    pub fn fit(&self, literal: f64) -> f32 {
        literal as f32
    }
}

impl Maybe1<'_, Val<'_>> {
    pub fn fit(&self, literal: f64) -> Val<'static> {
        match self.get() {
            Some(Val::Float32(_)) => Val::Float32(literal as f32),
            _ => Val::Float(literal),
        }
    }
}

impl<T: ?Sized> Maybe2<'_, T> {
    #[inline]
    pub fn fit(&self, literal: f64) -> f64 {
        literal
    }
}

/// `extreme` is `min` or `max` of two values. As in the builtins, the first wins a tie and none is
/// passed over.
macro_rules! extremes {
    ($($level:ident [$($generics:tt)*] $left:ty, $right:ty => $result:ty,
        |$a:ident, $b:ident, $wanted:ident| $pick:expr;)*) => {$(
        impl<'a, $($generics)*> $level<Maybe<'a, $left>, Maybe<'a, $right>> {
            #[inline]
            pub fn extreme(&self, $wanted: Ordering) -> Outcome<$result> {
                let ($a, $b) = self.get();
                $pick
            }
        }
    )*};
}

fn extreme_value<'a>(left: Val<'a>, right: Val<'a>, wanted: Ordering) -> Outcome<Val<'a>> {
    if wanted.is_lt() { lists::min(&left, &right) } else { lists::max(&left, &right) }
}

fn extreme_own<T: PartialOrd>(left: Option<T>, right: Option<T>, wanted: Ordering) -> Found<T> {
    let is_right =
        |right: &T| left.as_ref().is_none_or(|left| right.partial_cmp(left) == Some(wanted));
    Found(right.filter(is_right).or(left))
}

extremes! {
    Pair [A: Plain + ?Sized, B: Plain + ?Sized] A, B => Val<'a>,
        |a, b, wanted| extreme_value(plain(a)?, plain(b)?, wanted);
    Pair1 [A: OfBasics + ?Sized, B: Serialize + ?Sized] A, B => Val<'a>,
        |a, b, wanted| extreme_value(serialized(a)?, serialized(b)?, wanted);
    Pair2 [A: PartialOrd + ?Sized] A, A => Found<&'a A>, |a, b, wanted| Ok(extreme_own(a.get(), b.get(), wanted));
    Pair3 [A: NumberLike + From<i64>] A, i64 => Found<A>,
        |a, b, wanted| Ok(extreme_own(a.get().copied(), b.get().copied().map(A::from), wanted));
    Pair4 [B: NumberLike + From<i64>] i64, B => Found<B>,
        |a, b, wanted| Ok(extreme_own(a.get().copied().map(B::from), b.get().copied(), wanted));
    Pair5 [A: Serialize + ?Sized, B: Serialize + ?Sized] A, B => Val<'a>,
        |a, b, wanted| extreme_value(serialized(a)?, serialized(b)?, wanted);
    Pair6 [A: Display + ?Sized, B: Display + ?Sized] A, B => Val<'a>,
        |a, b, wanted| extreme_value(text(a)?, text(b)?, wanted);
}

impl<A: ?Sized, B: ?Sized> Pair7<Maybe<'_, A>, Maybe<'_, B>> {
    pub fn extreme(&self, _: Ordering) -> Outcome<Val<'static>>
    where
        A: Orders<B>,
    {
        Ok(Val::None)
    }
}
