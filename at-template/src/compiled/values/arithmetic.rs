//! `+ - * / %`: by the type's own operator for the pair, else by the language's rules.

use std::any::type_name;
use std::fmt::Display;
use std::ops::{Add, Div, Mul, Neg, Rem, Sub};

use at_core::diagnostic::{Diagnostic, value_error};
use at_core::value::{BinaryOp, Outcome, UnaryOp, Val, ops};
use serde_core::Serialize;

use super::compare::{integers, plain, serialized, text};
use super::plain::{Number, Plain, Whole};
use crate::compiled::probe::*;

#[diagnostic::on_unimplemented(
    message = "`{Self}` has no such operator for `{Other}`",
    label = "the template does arithmetic on them",
    note = "implement the trait from `std::ops` for the pair, or use their fields"
)]
pub trait Arithmetic<Other: ?Sized> {}

/// An own type that can do all that a float can, such as a decimal.
pub trait NumberLike: Copy + PartialOrd + Neg<Output = Self> + Rem<Output = Self> {}

impl<T: Copy + PartialOrd + Neg<Output = T> + Rem<Output = T>> NumberLike for T {}

/// An operator by the language's rules, whose result is a number.
#[inline(never)]
pub fn number(op: BinaryOp, left: &Val<'_>, right: &Val<'_>) -> Outcome<Number> {
    ops::binary(op, left, right)?.to_static().map(Number::new)
}

#[inline(never)]
fn plains<A: Plain + ?Sized, B: Plain + ?Sized>(
    op: BinaryOp,
    (left, right): (Maybe<'_, A>, Maybe<'_, B>),
) -> Outcome<Number> {
    number(op, &plain(left)?, &plain(right)?)
}

#[cold]
fn of_none(symbol: &str) -> Diagnostic {
    value_error(format!("`{symbol}` needs a value, but got none")).hint("give a default with `??`")
}

#[inline]
fn both<'a, 'b, A: ?Sized, B: ?Sized>(
    op: BinaryOp,
    (left, right): (Maybe<'a, A>, Maybe<'b, B>),
) -> Outcome<(&'a A, &'b B)> {
    left.get().zip(right.get()).ok_or_else(|| of_none(op.symbol()))
}

fn narrowed<N: TryFrom<i128>>(number: impl Whole) -> Outcome<N> {
    let number = number.wide();
    N::try_from(number).map_err(|_| {
        value_error(format!(
            "the operator takes a `{}`, which cannot hold {number}",
            type_name::<N>()
        ))
    })
}

/// The decimal types panic instead.
fn divisor<A: PartialEq + Default>(op: BinaryOp, value: A) -> Outcome<A> {
    let divides = matches!(op, BinaryOp::Divide | BinaryOp::Remainder);
    if divides && value == A::default() { Err(ops::division_by_zero()) } else { Ok(value) }
}

macro_rules! operators {
    ($($method:ident $op:ident $Trait:ident $apply:ident $checked:ident;)*) => {$(
        impl<A: Plain + ?Sized, B: Plain + ?Sized> Pair<Maybe<'_, A>, Maybe<'_, B>> {
            #[inline]
            pub fn $method(&self) -> Outcome<Number> {
                match integers(self.get()).and_then(|(left, right)| left.$checked(right)) {
                    Some(result) => Ok(Number::new(Val::Int(result))),
                    None => plains(BinaryOp::$op, self.get()),
                }
            }
        }

        operators!(@own $method $op:
            Pair1 [A: NumberLike + Default + $Trait] A, A => <A as $Trait>::Output [],
                |a, b| $Trait::$apply(*a, divisor(BinaryOp::$op, *b)?);
            Pair2 [A: $Trait<B> + Clone, B: Clone] A, B => A::Output [],
                |a, b| a.clone().$apply(b.clone());
            Pair3 [A: ?Sized, B: ?Sized] A, B => <&'a A as $Trait<&'b B>>::Output [&'a A: $Trait<&'b B>],
                |a, b| a.$apply(b);
            Pair4 [A: $Trait<&'b B> + Clone, B: ?Sized] A, B => A::Output [], |a, b| a.clone().$apply(b);
            Pair5 [A: ?Sized, B: Clone] A, B => <&'a A as $Trait<B>>::Output [&'a A: $Trait<B>],
                |a, b| a.$apply(b.clone());
            Pair6 [A: $Trait<i32> + Clone, N: Whole] A, N => A::Output [], |a, b| a.clone().$apply(narrowed(*b)?);
            Pair7 [A: $Trait<u64> + Clone, N: Whole] A, N => A::Output [], |a, b| a.clone().$apply(narrowed(*b)?);
            Pair8 [A: $Trait<usize> + Clone, N: Whole] A, N => A::Output [], |a, b| a.clone().$apply(narrowed(*b)?);
            Pair9 [A: $Trait<u32> + Clone, N: Whole] A, N => A::Output [], |a, b| a.clone().$apply(narrowed(*b)?);
            Pair10 [A: $Trait<i64> + Clone, N: Whole] A, N => A::Output [], |a, b| a.clone().$apply(narrowed(*b)?);
            Pair11 [B: Clone, N: Whole] N, B => <u32 as $Trait<B>>::Output [u32: $Trait<B>],
                |a, b| narrowed::<u32>(*a)?.$apply(b.clone());
            Pair12 [A: NumberLike + Default + $Trait + From<B>, B: Copy] A, B => <A as $Trait>::Output [],
                |a, b| $Trait::$apply(*a, divisor(BinaryOp::$op, A::from(*b))?);
            Pair13 [A: Copy, B: NumberLike + Default + $Trait + From<A>] A, B => <B as $Trait>::Output [],
                |a, b| $Trait::$apply(B::from(*a), divisor(BinaryOp::$op, *b)?);
        );

        operators!(@by_value $method $op:
            Pair14 Serialize serialized, Serialize serialized;
            Pair15 Serialize serialized, Display text;
            Pair16 Display text, Serialize serialized;
            Pair17 Display text, Display text;
        );

        impl<A: ?Sized, B: ?Sized> Pair18<Maybe<'_, A>, Maybe<'_, B>> {
            pub fn $method(&self) -> Outcome<Number>
            where
                A: Arithmetic<B>,
            {
                Ok(Number::new(Val::None))
            }
        }
    )*};
    (@own $method:ident $op:ident: $($level:ident [$($generics:tt)*] $left:ty, $right:ty => $output:ty
        [$($bounds:tt)*], |$a:ident, $b:ident| $apply:expr;)*) => {$(
        impl<'a, 'b, $($generics)*> $level<Maybe<'a, $left>, Maybe<'b, $right>>
        where
            $($bounds)*
        {
            #[inline]
            pub fn $method(&self) -> Outcome<$output> {
                let ($a, $b) = both(BinaryOp::$op, self.get())?;
                Ok($apply)
            }
        }
    )*};
    (@by_value $method:ident $op:ident:
        $($level:ident $Left:ident $from_left:ident, $Right:ident $from_right:ident;)*) => {$(
        impl<A: $Left + ?Sized, B: $Right + ?Sized> $level<Maybe<'_, A>, Maybe<'_, B>> {
            pub fn $method(&self) -> Outcome<Number> {
                let (left, right) = self.get();
                number(BinaryOp::$op, &$from_left(left)?, &$from_right(right)?)
            }
        }
    )*};
}

operators! {
    plus Add Add add checked_add;
    minus Subtract Sub sub checked_sub;
    times Multiply Mul mul checked_mul;
    over Divide Div div checked_div;
    modulo Remainder Rem rem checked_rem;
}

/// Each level gives `negated`.
macro_rules! negations {
    ($($level:ident [$($bounds:tt)*] [$($required:tt)*] => $output:ty, |$of:ident| $negate:expr;)*) => {$(
        impl<'a, T: ?Sized> $level<'a, T>
        where
            $($bounds)*
        {
            #[inline]
            pub fn negated(&self) -> Outcome<$output>
            where
                $($required)*
            {
                let $of = Maybe::new(self.get());
                $negate
            }
        }
    )*};
}

fn negative(value: &Val<'_>) -> Outcome<Number> {
    ops::unary(UnaryOp::Negate, value).map(Number::new)
}

negations! {
    Maybe [T: Plain] [] => Number, |of| negative(&plain(of)?);
    Maybe1 [T: Neg + Clone] [] => T::Output, |of| of.get().map(|of| -of.clone()).ok_or_else(|| of_none("-"));
    Maybe2 [&'a T: Neg] [] => <&'a T as Neg>::Output, |of| of.get().map(Neg::neg).ok_or_else(|| of_none("-"));
    Maybe3 [T: Serialize] [] => Number, |of| negative(&serialized(of)?);
    Maybe4 [T: Display] [] => Number, |of| negative(&text(of)?);
    Maybe5 [] [T: Arithmetic<T>] => Number, |_of| negative(&Val::None);
}
