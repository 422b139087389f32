//! Calling Rust functions and methods.
//!
//! Each call is first written in a closure, from which rustc infers a [`Parameter`] for each
//! argument. That and the argument's own type then choose how it is passed.

use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::marker::PhantomData;
use std::path::{Path, PathBuf};

use at_core::diagnostic::{Diagnostic, value_error};
use at_core::value::{Outcome, Val, to_deserialize};
use serde_core::de::DeserializeOwned;

use super::argument::FromArgument;
use super::join::Same;
use super::listing::Found;
use super::{Maybe, Probe};
use crate::host::{caused, failure};
use crate::{Html, Value};

/// The type of a parameter.
pub struct Parameter<P>(PhantomData<fn(P) -> P>);

/// The parameter of a stand-in that is never called.
pub struct Unused;

type Pair<P, T> = (Parameter<P>, Same<T>);

impl<P> Parameter<P> {
    pub const NEW: Self = Parameter(PhantomData);

    #[inline]
    pub fn typed(&self, argument: P) -> P {
        argument
    }

    #[inline]
    pub fn given<T: ?Sized>(&self, _: Maybe<'_, T>) -> Probe<Pair<P, T>, 0> {
        Probe::NEW
    }
}

/// The argument goes through a `Val`.
pub struct Converted<P>(PhantomData<fn() -> P>);

impl<'v, P: FromArgument<'v>> Converted<P> {
    #[inline]
    pub fn subject<'a, T: ?Sized>(&self, argument: Maybe<'a, T>) -> Maybe<'a, T> {
        argument
    }

    #[inline]
    pub fn prepare<'a>(&self, value: Val<'a>) -> Outcome<Val<'a>> {
        P::prepare(value)
    }

    #[inline]
    pub fn pass<C, R>(&self, _: C, _: R, value: &'v Val<'_>) -> Outcome<P> {
        P::from_argument(value)
    }
}

/// The argument is a value of the language, and serde makes the parameter's type of it.
pub struct Deserialized<P>(PhantomData<fn() -> P>);

impl<P: DeserializeOwned> Deserialized<P> {
    #[inline]
    pub fn subject<T>(&self, argument: T) -> T {
        argument
    }

    #[inline]
    pub fn prepare<'a>(&self, value: Val<'a>) -> Outcome<Val<'a>> {
        Ok(value)
    }

    pub fn pass<C, R>(&self, _: C, _: R, value: &Val<'_>) -> Outcome<P> {
        to_deserialize(value)
    }
}

/// The parameter borrows what this makes of the argument.
pub struct Lent<P>(fn(&Val<'_>) -> Outcome<P>);

impl<P> Lent<P> {
    #[inline]
    pub fn subject<T>(&self, argument: T) -> T {
        argument
    }

    pub fn prepare(&self, value: Val<'_>) -> Outcome<P> {
        self.0(&value)
    }

    #[inline]
    pub fn pass<'v, C, R>(&self, _: C, _: R, made: &'v P) -> Outcome<&'v P> {
        Ok(made)
    }
}

/// Ways to pass the user's own value, from its `core` or as it was `declared`.
macro_rules! unconverted {
    ($($Way:ident<$a:lifetime, $T:ident: ($($bound:tt)*), $R:ident>($core:pat, $declared:pat)
        -> $passed:ty $body:block)*) => {$(
        pub struct $Way;

        impl $Way {
            #[inline]
            pub fn subject<T>(&self, _: T) -> Maybe<'static, ()> {
                Maybe::NONE
            }

            #[inline]
            pub fn prepare(&self, none: Val<'_>) -> Outcome<()> {
                std::mem::forget(none);
                Ok(())
            }

            #[inline]
            pub fn pass<$a, $T: $($bound)*, $R: ?Sized>(
                &self,
                $core: Maybe<$a, $T>,
                $declared: Maybe<$a, $R>,
                (): &(),
            ) -> Outcome<$passed> $body
        }
    )*};
}

unconverted! {
    Borrowed<'a, T: (?Sized), R>(core, _) -> &'a T { core.present() }
    MaybeBorrowed<'a, T: (?Sized), R>(core, _) -> Option<&'a T> { Ok(core.0) }
    Cloned<'a, T: (?Sized + ToOwned), R>(core, _) -> T::Owned { core.present().map(T::to_owned) }
    MaybeCloned<'a, T: (Clone), R>(core, _) -> Option<T> { Ok(core.0.cloned()) }
    Ignored<'a, T: (?Sized), R>(_, _) -> Unused { Ok(Unused) }
    // Rust's own coercions apply to this one, and its own error if they do not.
    AsDeclared<'a, T: (?Sized), R>(_, declared) -> &'a R { declared.present() }
}

/// What a generic parameter gets as `&str`.
pub trait Text {}

impl Text for str {}
impl Text for Val<'_> {}

/// A generic parameter takes the first of these that fits its argument.
macro_rules! ways {
    ($($level:literal [$($generics:tt)*] $parameter:ty, $argument:ty => $way:ty = $new:expr;)*) => {$(
        impl<$($generics)*> Probe<Pair<$parameter, $argument>, $level> {
            #[inline]
            pub fn way(&self) -> $way {
                $new
            }
        }
    )*};
}

ways! {
    0 ['p, T: Text + ?Sized] &'p str, T => Converted<&'p str> = Converted(PhantomData);
    1 [T: ?Sized] &T, T => Borrowed = Borrowed;
    2 [T: ?Sized] Option<&T>, T => MaybeBorrowed = MaybeBorrowed;
    2 [T: ?Sized] Unused, T => Ignored = Ignored;
    3 ['v, P: FromArgument<'v>, T: ?Sized] P, T => Converted<P> = Converted(PhantomData);
    4 [T: ?Sized] &Html, T => Lent<Html> = Lent(|value| Html::from_argument(value));
    4 [T: ?Sized] &Value, T => Lent<Value> = Lent(|value| Value::from_argument(value));
    5 [T: Clone] T, T => Cloned = Cloned;
    5 [T: Clone] Vec<T>, [T] => Cloned = Cloned;
    5 [T: Clone] Option<T>, T => MaybeCloned = MaybeCloned;
    // References come first: lookup ignores lifetimes, so `&[u8]` would pass for `DeserializeOwned`.
    6 [P: DeserializeOwned] &[P], Val<'_> => Lent<Vec<P>> = Lent(to_deserialize);
    6 [T: Text + ?Sized] &Path, T => Lent<PathBuf> = Lent(to_deserialize);
    7 [P: DeserializeOwned, T: Text + ?Sized] &P, T => Lent<P> = Lent(to_deserialize);
    7 [P: DeserializeOwned] &P, i64 => Lent<P> = Lent(to_deserialize);
    8 [P: DeserializeOwned, T: Text + ?Sized] P, T => Deserialized<P> = Deserialized(PhantomData);
    9 [P, T: ?Sized] P, T => AsDeclared = AsDeclared;
}

impl<'a, T: ?Sized> Maybe<'a, T> {
    #[inline]
    pub fn present(self) -> Outcome<&'a T> {
        #[cold]
        fn absent() -> Diagnostic {
            value_error("this is none, which the Rust function or method cannot take")
                .hint("test it with `if`, or give a default with `??`")
        }
        self.0.ok_or_else(absent)
    }
}

/// One of our own wrappers, which a Rust method or function must not see.
pub trait Wrapper {
    type Inner: ?Sized;
    fn unwrapped(&self) -> Option<&Self::Inner>;
}

impl<T: ?Sized> Wrapper for Maybe<'_, T> {
    type Inner = T;

    #[inline]
    fn unwrapped(&self) -> Option<&T> {
        self.0
    }
}

impl<T> Wrapper for Found<T> {
    type Inner = T;

    #[inline]
    fn unwrapped(&self) -> Option<&T> {
        self.0.as_ref()
    }
}

impl<W: Wrapper> Wrapper for &W {
    type Inner = W::Inner;

    #[inline]
    fn unwrapped(&self) -> Option<&W::Inner> {
        W::unwrapped(self)
    }
}

/// `declared` gives a value with the type that the user's code gave it.
impl<T: Wrapper<Inner = U>, U: Wrapper> Probe<T, 0> {
    #[inline]
    pub fn declared<'a>(&self, value: &'a T) -> Maybe<'a, U::Inner>
    where
        U: 'a,
    {
        Maybe(value.unwrapped().and_then(U::unwrapped))
    }
}

impl<T: Wrapper> Probe<T, 1> {
    #[inline]
    pub fn declared<'a>(&self, value: &'a T) -> Maybe<'a, T::Inner> {
        Maybe(value.unwrapped())
    }
}

impl<T: ?Sized> Probe<T, 2> {
    #[inline]
    pub fn declared<'a>(&self, value: &'a T) -> Maybe<'a, T> {
        Maybe(Some(value))
    }
}

/// `outcome` turns the `Err` of a result into the template's error.
impl<T, E: Into<Box<dyn StdError + Send + Sync>>> Probe<Result<T, E>, 0> {
    #[inline]
    pub fn outcome(&self, result: Result<T, E>, command: &str) -> Outcome<T> {
        result.map_err(|error| caused(command, error.into()))
    }
}

impl<T, E: Display> Probe<Result<T, E>, 1> {
    #[inline]
    pub fn outcome(&self, result: Result<T, E>, command: &str) -> Outcome<T> {
        result.map_err(|error| failure(command, &error))
    }
}

impl<T, E: Debug> Probe<Result<T, E>, 2> {
    #[inline]
    pub fn outcome(&self, result: Result<T, E>, command: &str) -> Outcome<T> {
        result.map_err(|error| failure(command, &format_args!("{error:?}")))
    }
}

impl<T> Probe<T, 3> {
    #[inline]
    pub fn outcome(&self, result: T, _: &str) -> Outcome<T> {
        Ok(result)
    }
}

/// What the name in `x.name()` means where the module has no function of that name.
#[derive(Clone, Copy)]
pub struct NoFunction;

/// Both calls are written, and the one that is not meant gets stand-ins.
pub struct AsMethod;
pub struct AsFunction;

impl Probe<NoFunction, 0> {
    #[inline]
    pub fn called(&self) -> AsMethod {
        AsMethod
    }
}

impl<F> Probe<F, 1> {
    #[inline]
    pub fn called(&self) -> AsFunction {
        AsFunction
    }
}

impl AsMethod {
    #[inline]
    pub fn choose<F, M>(&self, _: F, for_method: M) -> M {
        for_method
    }

    #[inline]
    pub fn call<R>(&self, _: impl Sized, method: impl FnOnce() -> R) -> R {
        method()
    }

    /// The first argument of the function, and the receiver of the method.
    #[inline]
    pub fn split<T, S>(&self, value: T, _: S) -> ((), T) {
        ((), value)
    }
}

impl AsFunction {
    #[inline]
    pub fn choose<F, M>(&self, for_function: F, _: M) -> F {
        for_function
    }

    #[inline]
    pub fn call<R>(&self, function: impl FnOnce() -> R, _: impl Sized) -> R {
        function()
    }

    #[inline]
    pub fn split<T, S>(&self, value: T, stand_in: S) -> (T, S) {
        (value, stand_in)
    }
}

/// A value of the language as the receiver of a Rust method, which only text can be.
pub fn receiver<'v>(value: &'v Outcome<Val<'_>>) -> Outcome<&'v str> {
    <&str>::from_argument(value.as_ref().map_err(Diagnostic::clone)?)
}
