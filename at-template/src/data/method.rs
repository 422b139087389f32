//! Calling a listed method, of which the derive knows only the name.

use std::error::Error as StdError;
use std::fmt::{Debug, Display};

use at_core::builtins::lists::generic;
use at_core::diagnostic::{Diagnostic, ErrorKind, value_error};
use at_core::value::view::{Identity, Kind};
use at_core::value::{Outcome, Val, to_deserialize};
use serde_core::de::DeserializeOwned;

use super::ask::Ask;
use super::own::Fields;
use crate::host::{caused, failure, wrong_argument};

/// Fills the parameters that a method does not have.
pub struct Absent;

/// A method of `S`, seen as one with four parameters. `Shape` keeps the implementations apart.
#[diagnostic::on_unimplemented(
    message = "templates cannot call this method",
    note = "a listed method takes `&self`, or `self` if that is `Copy`, and up to four arguments"
)]
pub trait Method<'v, S, Shape> {
    type Parameters;
    type Result;
    const COUNT: usize;

    fn call(self, receiver: &'v S, arguments: Self::Parameters) -> Self::Result;
}

pub struct ByCopy;

macro_rules! methods {
    ($($count:literal ($($A:ident $a:ident),*) ($($absent:ident),*);)*) => {$(
        impl<'v, S: 'v, F: FnOnce(&'v S, $($A),*) -> R, R, $($A),*> Method<'v, S, fn($($A),*) -> R> for F {
            type Parameters = ($($A,)* $($absent,)*);
            type Result = R;
            const COUNT: usize = $count;

            #[inline]
            fn call(self, receiver: &'v S, ($($a,)* ..): Self::Parameters) -> R {
                self(receiver, $($a),*)
            }
        }

        impl<S: Copy, F: FnOnce(S, $($A),*) -> R, R, $($A),*> Method<'_, S, (ByCopy, fn($($A),*) -> R)> for F {
            type Parameters = ($($A,)* $($absent,)*);
            type Result = R;
            const COUNT: usize = $count;

            #[inline]
            fn call(self, receiver: &S, ($($a,)* ..): Self::Parameters) -> R {
                self(*receiver, $($a),*)
            }
        }
    )*};
}

methods! {
    0 () (Absent, Absent, Absent, Absent);
    1 (A a) (Absent, Absent, Absent);
    2 (A a, B b) (Absent, Absent);
    3 (A a, B b, C c) (Absent);
    4 (A a, B b, C c, D d) ();
}

/// The arguments of one call.
#[derive(Clone, Copy)]
pub struct Arguments<'v, 'n> {
    method: &'n str,
    values: &'v [Val<'v>],
}

type Asked<A, B, C, D> = (Ask<A>, Ask<B>, Ask<C>, Ask<D>);

/// A method's parameters to ask about, if it takes so many arguments.
pub fn parameters<'v, 'n, S, Shape, M, A, B, C, D>(
    _: &'v S,
    _: &M,
    method: &'n str,
    values: &'v [Val<'v>],
) -> Outcome<(Arguments<'v, 'n>, Asked<A, B, C, D>)>
where
    M: Method<'v, S, Shape, Parameters = (A, B, C, D)>,
{
    if values.len() != M::COUNT {
        let (count, given) = (M::COUNT, values.len());
        let arguments = if count == 1 { "argument" } else { "arguments" };
        return Err(value_error(format!("`{method}` takes {count} {arguments}, but got {given}")));
    }
    Ok((Arguments { method, values }, (Ask::NEW, Ask::NEW, Ask::NEW, Ask::NEW)))
}

#[cold]
pub fn no_method<'v>(method: &str) -> Outcome<Val<'v>> {
    Err(Diagnostic::new(ErrorKind::Undefined, format!("the method `{method}` is not listed")))
}

fn identity<'v>(value: &'v Val<'_>) -> Option<Identity<'v>> {
    if let Kind::Own(own) = value.view_kind()? { Some(own.identity()) } else { None }
}

fn borrowed<'v, T>(value: &'v Val<'_>) -> Outcome<&'v T> {
    identity(value).and_then(Identity::downcast).ok_or_else(|| cannot_pass::<T>(value))
}

/// The value itself, or the unit variant that a path names.
fn borrowed_data<'v, T: Fields>(value: &'v Val<'_>) -> Outcome<&'v T> {
    match value.view_kind() {
        Some(Kind::Path(path)) if let Some((_, name)) = path.as_str() => {
            T::__unit_variant(name).ok_or_else(|| cannot_pass::<T>(value))
        }
        _ => borrowed(value),
    }
}

fn text<'v>(value: &'v Val<'_>) -> Outcome<&'v str> {
    value
        .as_str()
        .map(|(_, text)| text)
        .ok_or_else(|| cannot_pass::<str>(value).hint("make text of it with `str(...)`"))
}

#[cold]
fn cannot_pass<T: ?Sized>(value: &Val<'_>) -> Diagnostic {
    let (given, wanted) = (value.describe(), std::any::type_name::<T>());
    value
        .truth()
        .err()
        .filter(|_| !matches!(value.view_kind(), Some(Kind::Path(_))))
        .unwrap_or_else(|| {
            value_error(format!("the interpreter cannot pass {given} as `{wanted}`"))
        })
}

/// `argument` gives what a parameter is passed. References come first, since lookup ignores
/// lifetimes and would take `&[u8]` for `DeserializeOwned`.
macro_rules! arguments {
    ($($level:literal [$v:lifetime $($generics:tt)*] $parameter:ty, |$value:pat_param| $pass:expr;)*) => {$(
        impl<$v $($generics)*> Ask<$parameter, $level> {
            pub fn argument(&self, arguments: Arguments<$v, '_>, index: usize) -> Outcome<$parameter> {
                let $value: &$v Val<$v> = arguments.values.get(index).unwrap_or(&Val::None);
                let passed: Outcome<$parameter> = $pass;
                passed.map_err(|error| wrong_argument(arguments.method, index + 1, error))
            }
        }
    )*};
}

arguments! {
    0 ['v] Absent, |_| Ok(Absent);
    1 ['v] &'v str, |value| text(value);
    1 ['v] Option<&'v str>, |value| (!value.test_none()?).then(|| text(value)).transpose();
    2 ['v, T: Fields] &'v T, |value| borrowed_data(value);
    3 ['v, T] &'v T, |value| borrowed(value);
    3 ['v, T] Option<&'v T>, |value| (!value.test_none()?).then(|| borrowed(value)).transpose();
    4 ['v, T: ?Sized] &'v T, |value| Err(cannot_pass::<T>(value));
    4 ['v, T: ?Sized] Option<&'v T>, |value| Err(cannot_pass::<T>(value));
    5 ['v, T: Fields + Clone] T, |value| borrowed_data(value).cloned();
    6 ['v, T: DeserializeOwned + Clone] T, |value| match identity(value).and_then(Identity::downcast) {
        Some(own) => Ok(T::clone(own)),
        None => to_deserialize(value),
    };
    7 ['v, T: Clone] T, |value| borrowed(value).cloned();
    8 ['v, T] T, |value| Err(cannot_pass::<T>(value));
}

/// The result of a call, to ask about.
pub fn result<R>(_: &R) -> Ask<R> {
    Ask::NEW
}

/// `unwrapped` turns the `Err` of a result into the template's error.
macro_rules! results {
    ($($level:literal [$($bounds:tt)*] |$error:ident, $method:ident| $failed:expr;)*) => {$(
        impl<T, E: $($bounds)*> Ask<Result<T, E>, $level> {
            pub fn unwrapped(&self, result: Result<T, E>, $method: &str) -> Outcome<T> {
                result.map_err(|$error| $failed)
            }
        }
    )*};
}

results! {
    0 [Into<Box<dyn StdError + Send + Sync>>] |error, method| caused(method, error.into());
    1 [Display] |error, method| failure(method, &error);
    2 [Debug] |error, method| failure(method, &format_args!("{error:?}"));
}

impl<T> Ask<T, 3> {
    pub fn unwrapped(&self, result: T, _: &str) -> Outcome<T> {
        Ok(result)
    }
}

/// `collected` makes a list of an iterator.
impl<T: Iterator> Ask<T, 0> {
    pub fn collected(&self, items: T) -> Outcome<Vec<T::Item>> {
        generic::collect(items)
    }
}

impl<T> Ask<T, 1> {
    pub fn collected(&self, value: T) -> Outcome<T> {
        Ok(value)
    }
}
