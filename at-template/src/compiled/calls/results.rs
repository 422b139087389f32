//! What a Rust function gives back.
//!
//! The `Err` of a result fails the render where its value is used. A result that is bound to a name
//! is `deferred` until then. If the template looks at results, it is kept as it is, and its error can
//! only be borrowed.

use std::error::Error as StdError;
use std::fmt::{Debug, Display};

use at_core::diagnostic::Diagnostic;
use at_core::value::Outcome;

use crate::compiled::collections::Once;
use crate::compiled::probe::*;
use crate::host::{caused, failure};

/// `outcome` unwraps a result that the template owns.
macro_rules! outcomes {
    ($($level:literal [$($bounds:tt)*] |$function:ident, $error:ident| $convert:expr;)*) => {$(
        impl<T, E: $($bounds)*> Probe<Result<T, E>, $level> {
            #[inline]
            pub fn outcome(&self, result: Result<T, E>, $function: &str) -> Outcome<T> {
                result.map_err(|$error| $convert)
            }

            #[inline]
            pub fn deferred(&self, result: Result<T, E>, function: &str) -> Outcome<T> {
                self.outcome(result, function)
            }
        }
    )*};
}

outcomes! {
    0 [Into<Box<dyn StdError + Send + Sync>>] |function, error| caused(function, error.into());
    1 [Display] |function, error| failure(function, &error);
    2 [Debug] |function, error| failure(function, &format_args!("{error:?}"));
    3 [] |function, _error| failure(function, &std::any::type_name::<E>());
}

impl<T> Probe<T, 4> {
    #[inline]
    pub fn outcome(&self, result: T, _: &str) -> Outcome<T> {
        Ok(result)
    }

    #[inline]
    pub fn deferred(&self, result: T, _: &str) -> T {
        result
    }
}

/// `used` unwraps a result that has a name.
macro_rules! uses {
    ($($level:ident [$($generics:tt)*] $type:ty, |$function:pat_param, $error:pat_param| $convert:expr;)*) => {$(
        impl<'a, T, $($generics)*> $level<'a, Result<T, $type>> {
            #[inline]
            pub fn used(&self, $function: &str) -> Outcome<Maybe<'a, T>> {
                let result = self.get().map(Result::as_ref).transpose();
                result.map(Maybe::new).map_err(|$error| $convert)
            }
        }
    )*};
}

uses! {
    Maybe [] Diagnostic, |_, error| error.clone();
    Maybe1 [E: Clone + Into<Box<dyn StdError + Send + Sync>>] E,
        |function, error| caused(function, error.clone().into());
    Maybe2 [E: Display] E, |function, error| failure(function, error);
    Maybe3 [E: Debug] E, |function, error| failure(function, &format_args!("{error:?}"));
    Maybe4 [E] E, |function, _| failure(function, &std::any::type_name::<E>());
}

impl<'a, T: ?Sized> Maybe5<'a, T> {
    #[inline]
    pub fn used(&self, _: &str) -> Outcome<Maybe<'a, T>> {
        Ok(Maybe::new(self.get()))
    }
}

/// `settle` makes a result fit to be borrowed, by wrapping an iterator that cannot be cloned.
macro_rules! settling {
    ($($level:literal [$($generics:tt)*] $type:ty => $settled:ty, |$value:ident| $settle:expr;)*) => {$(
        impl<$($generics)*> Probe<$type, $level> {
            #[inline]
            pub fn settle(&self, $value: $type) -> $settled {
                $settle
            }
        }
    )*};
}

settling! {
    0 [T: Clone] T => T, |value| value;
    1 [I: Iterator] I => Once<I>, |iterator| Once::new(iterator);
    2 [T: Clone, E] Result<T, E> => Result<T, E>, |result| result;
    3 [I: Iterator, E] Result<I, E> => Result<Once<I>, E>, |result| result.map(Once::new);
    4 [T] T => T, |value| value;
}

/// `for_shared_method` is for a method that both `Result` and `Option` have. The `Result` of an
/// `Option` is unwrapped for it, and any other is looked at.
impl<T, E> Probe<Result<Option<T>, E>, 0> {
    #[inline]
    pub fn for_shared_method(&self, result: Result<Option<T>, E>) -> Result<Option<T>, E> {
        result
    }
}

impl<T> Probe<T, 1> {
    #[inline]
    pub fn for_shared_method(&self, result: T) -> Outcome<T> {
        Ok(result)
    }
}

/// A named value whose `Result` is not to be unwrapped.
pub struct Shielded<'a, T: ?Sized>(Maybe<'a, T>);

impl<'a, T: ?Sized> Shielded<'a, T> {
    #[inline]
    pub fn used(&self, _: &str) -> Outcome<Maybe<'a, T>> {
        Ok(self.0)
    }
}

impl<T, E> Maybe<'_, Result<Option<T>, E>> {
    #[inline]
    pub fn for_shared_method(&self) -> Self {
        *self
    }
}

impl<'a, T: ?Sized> Maybe1<'a, T> {
    #[inline]
    pub fn for_shared_method(&self) -> Shielded<'a, T> {
        Shielded(Maybe::new(self.get()))
    }
}
