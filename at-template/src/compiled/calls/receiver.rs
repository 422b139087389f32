//! What a Rust method is called on.
//!
//! A template only borrows its data. So an iterator is cloned for its method, and an `Option` or
//! `Result` is borrowed or cloned for those of its methods that take it by value.

use std::ops::Deref;
use std::{slice, vec};

use at_core::builtins::lists::generic;
use at_core::diagnostic::value_error;
use at_core::value::{Outcome, Val};

use super::argument::FromArgument;
use super::datum::Datum;
use crate::compiled::collections::{Once, Remaining};
use crate::compiled::is_some;
use crate::compiled::probe::*;
use crate::compiled::values::IsOptional;

/// A value of the language, whose Rust methods are those of its text.
pub struct Text<'a>(Val<'a>);

impl Deref for Text<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        self.0.as_str().map_or("", |(_, text)| text)
    }
}

macro_rules! receivers {
    ($($($method:ident)|+: $level:ident $generics:tt $type:ty => $receiver:ty, |$of:ident| $get:expr;)*) => {$(
        receivers!(@methods $($method)+: $level $generics $type => $receiver, |$of| $get);
    )*};
    (@methods : $($rest:tt)*) => {};
    (@methods $method:ident $($more:ident)*: $level:ident [$($generics:tt)*] $type:ty => $receiver:ty,
        |$of:ident| $get:expr) => {
        impl<'a, $($generics)*> $level<'a, $type> {
            #[inline]
            pub fn $method(&self) -> Outcome<$receiver> {
                let $of = Maybe::new(self.get()).present()?;
                $get
            }
        }

        receivers!(@methods $($more)*: $level [$($generics)*] $type => $receiver, |$of| $get);
    };
}

// `iterator` is for a method of iterators, `made_list` for the same on what a builtin gave,
// `float` for a method of floats, and `datum` for one of [`Datum`]'s.
receivers! {
    receiver: Maybe [] Val<'_> => Text<'a>, |of| <&str>::prepare(of.borrowed()).map(Text);
    iterator | made_list: Maybe ['v] Val<'v> => vec::IntoIter<Val<'v>>, |of| generic::collect(of.items()?).map(Vec::into_iter);
    float: Maybe [] Val<'_> => f64, |of| of.as_float().ok_or_else(|| {
        value_error(format!("this method needs a number, but got {}", of.describe()))
    });
    datum: Maybe [] Val<'_> => Datum<'a>, |of| Datum::new(of);
    made_list: Maybe1 [T] Vec<T> => slice::Iter<'a, T>, |of| Ok(of.iter());
    receiver | iterator | made_list | float | datum: Maybe2 [I: Iterator + Clone] I => I, |of| Ok(of.clone());
    receiver | iterator | made_list | float | datum: Maybe3 [I: Iterator] Once<I> => Remaining<I>, |of| of.take();
    receiver | iterator | made_list | float | datum: Maybe4 [T: ?Sized] T => &'a T, |of| Ok(of);
}

/// `lent` is for the methods of `Option` and `Result` that look inside, and `owned` for those that
/// give what is inside or a default. What a builtin found or computed is an `Option` for both.
macro_rules! options {
    ($($($method:ident)|+: $level:ident $generics:tt $type:ty, $optional:ty => $receiver:ty, |$of:ident| $get:expr;)*) => {$(
        options!(@methods $($method)+: $level $generics $type, $optional => $receiver, |$of| $get);
    )*};
    (@methods : $($rest:tt)*) => {};
    (@methods $method:ident $($more:ident)*: $level:ident [$($generics:tt)*] $type:ty, $optional:ty =>
        $receiver:ty, |$of:ident| $get:expr) => {
        impl<'a, $($generics)*> $level<Maybe<'a, $type>, $optional> {
            #[inline]
            pub fn $method(&self) -> Outcome<$receiver> {
                let $of = self.get().0.get();
                $get
            }
        }

        options!(@methods $($more)*: $level [$($generics)*] $type, $optional => $receiver, |$of| $get);
    };
}

fn present<T: ?Sized>(value: Option<&T>) -> Outcome<&T> {
    Maybe::new(value).present()
}

options! {
    lent | owned: Pair [T: Copy, O: Copy] Option<T>, O => Option<T>, |of| Ok(of.copied().flatten());
    owned: Pair1 [T: Clone, O: Copy] Option<T>, O => Option<T>, |of| Ok(of.cloned().flatten());
    lent | owned: Pair2 [T, O: Copy] Option<T>, O => Option<&'a T>, |of| Ok(of.and_then(Option::as_ref));
    lent | owned: Pair3 [T: Copy, E: Copy, O: Copy] Result<T, E>, O => Result<T, E>, |of| present(of).copied();
    owned: Pair4 [T: Clone, E, O: Copy] Result<T, E>, O => Result<T, &'a E>, |of| Ok(present(of)?.as_ref().cloned());
    lent | owned: Pair5 [T, E, O: Copy] Result<T, E>, O => Result<&'a T, &'a E>, |of| Ok(present(of)?.as_ref());
    lent | owned: Pair6 [O: Copy] Val<'_>, O => Option<Val<'static>>,
        |of| of.filter(|of| is_some(of)).map(Val::to_static).transpose();
    owned: Pair7 [T: Clone] T, IsOptional => Option<T>, |of| Ok(of.cloned());
    lent | owned: Pair8 [T: ?Sized] T, IsOptional => Option<&'a T>, |of| Ok(of);
    lent | owned: Pair9 [I: Iterator + Clone, O: Copy] I, O => I, |of| present(of).cloned();
    lent | owned: Pair10 [T: ?Sized, O: Copy] T, O => &'a T, |of| present(of);
}
