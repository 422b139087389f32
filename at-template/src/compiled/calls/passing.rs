//! Passing a value to a parameter.
//!
//! An argument is written `if false { parameter.any() } else { ... }`, from which rustc infers the
//! [`Parameter`]. That and the argument's own type then choose how it is passed. A generic parameter
//! takes the first way that fits its argument.

use std::cell::Cell;
use std::fmt::Display;
use std::marker::PhantomData;
use std::ops::Deref;
use std::path::{Path, PathBuf};

use at_core::value::view::Reading;
use at_core::value::{Outcome, Val, owned_from_serialize, to_deserialize};
use serde_core::Serialize;
use serde_core::de::DeserializeOwned;

use super::argument::FromArgument;
use crate::compiled::collections::{Once, Remaining};
use crate::compiled::probe::*;
use crate::compiled::values::{Document, Number, Numeric, Plain, absent, displayed, rendered};
use crate::compiled::{Page, ok};
use crate::host::{wrong_argument, wrong_names};
use crate::{Html, Named, Template, Value};

/// The type of a parameter, or of what a closure gives back.
pub struct Parameter<P>(PhantomData<fn(P) -> P>);

impl<P> Clone for Parameter<P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P> Copy for Parameter<P> {}

/// The parameter of a stand-in that is never called.
pub struct Unused;

pub const UNUSED: Parameter<Unused> = Parameter::NEW;

/// `idle` gives a function of these parameters that does nothing. For a closure in its place, rustc
/// would keep a question open to the end of the template, and look at it again after each statement.
pub trait Parameters {
    type Function;
    fn idle(self) -> Self::Function;
}

macro_rules! parameters {
    () => { parameters!(@one); };
    ($first:ident $($rest:ident)*) => {
        parameters!(@one $first $($rest)*);
        parameters!($($rest)*);
    };
    (@one $($param:ident)*) => {
        impl<$($param),*> Parameters for ($(Parameter<$param>,)*) {
            type Function = fn($($param),*);

            #[inline]
            fn idle(self) -> Self::Function {
                |$(_: $param),*| {}
            }
        }
    };
}

parameters!(A B C D E F G H I J K L M N O P Q R S T U V W X);

/// A value's core, and the value as it was declared.
pub type Given<'c, 'd, C, D> = (Maybe<'c, C>, Maybe<'d, D>);

impl<P> Parameter<P> {
    pub const NEW: Self = Parameter(PhantomData);

    pub fn any(self) -> P {
        any()
    }

    #[inline]
    pub fn typed(self, argument: P) -> P {
        argument
    }

    #[inline]
    pub fn probe(self) -> Probe<P, 0> {
        Probe::NEW
    }

    #[inline]
    pub fn given<'c, 'd, C: ?Sized, D: ?Sized>(
        self,
        core: Maybe<'c, C>,
        declared: Maybe<'d, D>,
    ) -> Pair<Self, Given<'c, 'd, C, D>> {
        Pair::new((self, (core, declared)))
    }

    #[inline]
    pub fn with<M: Copy>(self, value: M) -> Pair<Self, M> {
        Pair::new((self, value))
    }

    /// For the result of a call, which may be moved.
    #[inline]
    pub fn offered<T>(self, _: &T) -> Probe<(Self, T), 0> {
        Probe::NEW
    }
}

impl<T: DeserializeOwned> Parameter<Named<T>> {
    /// The last argument of a call that has named ones.
    pub fn named(self, function: &str, names: &Val<'_>) -> Outcome<Named<T>> {
        let names = names.deserialize_arguments::<T>();
        names.map(Named::from).map_err(|error| wrong_names(function, error))
    }
}

/// A value that is about to be moved to its parameter.
pub struct Moved<T>(Cell<Option<T>>);

impl<T> Moved<T> {
    pub(super) fn new(value: T) -> Moved<T> {
        Moved(Cell::new(Some(value)))
    }

    pub(super) fn take(this: Maybe<'_, Moved<T>>) -> Outcome<T> {
        this.present()?.0.take().ok_or_else(absent)
    }
}

macro_rules! offers {
    ($($level:literal [$($generics:tt)*] $parameter:ty, $value:ty => $kept:ty = $keep:expr;)*) => {$(
        impl<$($generics)*> Probe<(Parameter<$parameter>, $value), $level> {
            #[inline]
            pub fn keep(&self, value: $value) -> $kept {
                $keep(value)
            }
        }
    )*};
}

offers! {
    0 [I: Iterator] I, I => Moved<I> = Moved::new;
    1 [P: ?Sized, T] &P, T => T = |value| value;
    2 [T] T, T => Moved<T> = Moved::new;
    3 [P, T] P, T => T = |value| value;
}

/// The function's name, the argument's number from 1, its site, and whether an own type's text is
/// its `Display` even if it has `Serialize`.
#[derive(Clone, Copy)]
pub struct Argument(pub &'static str, pub usize, pub u32, pub bool);

impl Argument {
    #[inline]
    fn checked<T>(self, outcome: Outcome<T>, page: &mut Page<'_>) -> Option<T> {
        let Argument(function, number, site, _) = self;
        ok(outcome.map_err(|error| wrong_argument(function, number, error)), page, site)
    }
}

/// An argument that is ready.
pub struct Ready<P>(Cell<Option<P>>);

impl<P> Ready<P> {
    #[inline]
    pub fn pass(&self, _: &mut Page<'_>) -> Option<P> {
        self.0.take()
    }
}

/// What the parameter borrows.
pub struct Lent<P>(P);

impl<P> Lent<P> {
    #[inline]
    pub fn pass(&self, _: &mut Page<'_>) -> Option<&P> {
        Some(&self.0)
    }
}

/// A value of the language, which the parameter is made from and may borrow.
pub struct Converted<'a, P>(Val<'a>, Argument, Parameter<P>);

impl<'v, P: FromArgument<'v>> Converted<'_, P> {
    #[inline]
    pub fn pass(&'v self, page: &mut Page<'_>) -> Option<P> {
        self.1.checked(P::from_argument(&self.0), page)
    }
}

#[inline]
fn ready<P>(argument: Outcome<P>) -> Outcome<Ready<P>> {
    argument.map(|argument| Ready(Cell::new(Some(argument))))
}

#[inline]
fn converted<'a, 'v, C: ?Sized, P: FromArgument<'v>>(
    (core, about): (Maybe<'a, C>, Argument),
    convert: impl FnOnce(&'a C) -> Outcome<Val<'a>>,
) -> Outcome<Converted<'a, P>> {
    let reading = if P::READS_TEXT { Reading::Display } else { Reading::Serialize };
    let value = core.get().map_or(Ok(Val::None), convert)?.read_own(reading)?;
    Ok(Converted(P::prepare(value)?, about, Parameter::NEW))
}

fn deserialized<C: Plain + ?Sized, P: DeserializeOwned>(core: Maybe<'_, C>) -> Outcome<P> {
    to_deserialize(&core.shape()?.to_plain(Reading::Serialize)?)
}

/// The items of a list that a builtin made, which only refers to them.
fn cloned<T: Clone>(list: Maybe<'_, [&T]>) -> Outcome<Vec<T>> {
    Ok(list.present()?.iter().map(|&item| item.clone()).collect())
}

fn items_as<'e, T: ?Sized, P>(
    list: Maybe<'_, [Maybe<'e, T>]>,
    make: impl Fn(&'e T) -> P,
) -> Outcome<Vec<P>> {
    list.present()?.iter().map(|item| item.present().map(&make)).collect()
}

/// Text, or what the template has computed, which a generic parameter gets as `&str`.
pub trait Text: Plain {}

impl Text for str {}
impl Text for Val<'_> {}

/// What serde may make a parameter of: a value of the language, or a literal.
pub trait Written: Plain {}

impl<T: Text + ?Sized> Written for T {}
impl Written for i64 {}
impl Written for f64 {}
impl Written for [Val<'_>] {}

macro_rules! ways {
    ($($level:ident [$($generics:tt)*] $parameter:ty, $core:ty, $declared:ty => $prepared:ty,
        |$given:pat_param, $about:pat_param| $prepare:expr;)*) => {$(
        impl<'c, 'd, $($generics)*> $level<Parameter<$parameter>, Given<'c, 'd, $core, $declared>> {
            #[inline]
            pub fn prepare(&self, about: Argument, page: &mut Page<'_>) -> Option<$prepared> {
                let ($given, $about) = (self.get().1, about);
                let prepare = || $prepare;
                about.checked(prepare(), page)
            }
        }
    )*};
}

ways! {
    Pair [D: ?Sized] &str, str, D => Ready<&'c str>, |(core, _), _| ready(Ok(core.get().unwrap_or_default()));
    Pair1 ['p, D: ?Sized] &'p str, Val<'_>, D => Converted<'c, &'p str>,
        |(core, _), about| converted((core, about), Plain::val);
    Pair2 [T, D: ?Sized] T, Moved<T>, D => Ready<T>, |(core, _), _| ready(Moved::take(core));
    Pair3 [I: Iterator, D: ?Sized] Remaining<I>, Once<I>, D => Ready<Remaining<I>>,
        |(core, _), _| ready(core.present()?.take());
    Pair4 [I: Iterator + Clone, D: ?Sized] I, I, D => Ready<I>, |(core, _), _| ready(core.present().cloned());
    Pair5 [T: Copy, D: ?Sized] T, T, D => Ready<T>, |(core, _), _| ready(core.present().copied());
    Pair6 [T: ?Sized, D: ?Sized] &T, T, D => Ready<&'c T>, |(core, _), _| ready(core.present());
    Pair7 [T: ?Sized, D: ?Sized] Option<&T>, T, D => Ready<Option<&'c T>>, |(core, _), _| ready(Ok(core.get()));
    Pair7 [T: ?Sized, D: ?Sized] Unused, T, D => Ready<Unused>, |_, _| ready(Ok(Unused));
    Pair8 ['v, P: FromArgument<'v>, T: Plain + ?Sized, D: ?Sized] P, T, D => Converted<'c, P>,
        |(core, _), about| converted((core, about), T::val);
    Pair9 [T: Deref<Target: 'c> + ?Sized, D: ?Sized] &T::Target, T, D => Ready<&'c T::Target>,
        |(core, _), _| ready(core.present().map(T::deref));
    Pair10 ['v, P: FromArgument<'v>, T: Template + ?Sized, D: ?Sized] P, T, D => Converted<'c, P>,
        |(core, _), about| converted((core, about), |of| rendered(of));
    Pair11 ['v, P: FromArgument<'v>, T: Document + ?Sized, D: ?Sized] P, T, D => Converted<'c, P>,
        |(core, _), about| converted((core, about), |of| owned_from_serialize(of));
    Pair12 ['v, P: FromArgument<'v>, T: Serialize + Display + ?Sized, D: ?Sized] P, T, D => Converted<'c, P>,
        |(core, _), about @ Argument(.., by_display)| converted((core, about), |of| match by_display && P::READS_TEXT {
            true => displayed(&of),
            false => owned_from_serialize(of),
        });
    Pair13 ['v, P: FromArgument<'v>, T: Serialize + ?Sized, D: ?Sized] P, T, D => Converted<'c, P>,
        |(core, _), about| converted((core, about), |of| owned_from_serialize(of));
    Pair14 ['v, P: FromArgument<'v>, T: Display + ?Sized, D: ?Sized] P, T, D => Converted<'c, P>,
        |(core, _), about| converted((core, about), |of| displayed(&of));
    Pair15 [T: Plain + ?Sized, D: ?Sized] &Html, T, D => Lent<Html>,
        |(core, _), _| Html::from_argument(&core.shape()?).map(Lent);
    Pair15 [T: Serialize + ?Sized, D: ?Sized] &Value, T, D => Lent<Value>,
        |(core, _), _| Value::from_argument(&owned_from_serialize(&core)?).map(Lent);
    Pair16 [T: Template + ?Sized, D: ?Sized] &Html, T, D => Lent<Html>,
        |(core, _), _| Html::from_argument(&core.get().map_or(Ok(Val::None), rendered)?).map(Lent);
    Pair17 [T: Clone, D: ?Sized] T, T, D => Ready<T>, |(core, _), _| ready(core.present().cloned());
    Pair17 [T: Clone, D: ?Sized] Vec<T>, [T], D => Ready<Vec<T>>, |(core, _), _| ready(core.present().map(Vec::from));
    Pair17 [T: Clone, D: ?Sized] Option<T>, T, D => Ready<Option<T>>, |(core, _), _| ready(Ok(core.get().cloned()));
    Pair17 ['e, T: Clone, D: ?Sized] &[T], [&'e T], D => Lent<Vec<T>>, |(core, _), _| cloned(core).map(Lent);
    Pair17 ['e, T: Clone, D: ?Sized] Vec<T>, [&'e T], D => Ready<Vec<T>>, |(core, _), _| ready(cloned(core));
    Pair17 ['e, T: Clone, D: ?Sized] &[T], [Maybe<'e, T>], D => Lent<Vec<T>>, |(core, _), _| items_as(core, T::clone).map(Lent);
    Pair17 ['e, T: Clone, D: ?Sized] Vec<T>, [Maybe<'e, T>], D => Ready<Vec<T>>, |(core, _), _| ready(items_as(core, T::clone));
    Pair18 [T: ?Sized, D: Clone] D, T, D => Ready<D>, |(_, declared), _| ready(declared.present().cloned());
    Pair19 [T: ?Sized, D: ?Sized] &D, T, D => Ready<&'d D>, |(_, declared), _| ready(declared.present());
    // References come first: lookup ignores lifetimes, so `&[u8]` would pass for `DeserializeOwned`.
    Pair20 [P: DeserializeOwned, T: Written + ?Sized, D: ?Sized] &[P], T, D => Lent<Vec<P>>,
        |(core, _), _| deserialized(core).map(Lent);
    Pair20 [T: Text + ?Sized, D: ?Sized] &Path, T, D => Lent<PathBuf>, |(core, _), _| deserialized(core).map(Lent);
    Pair20 ['e, P: From<&'e T>, T: ?Sized, D: ?Sized] &[P], [Maybe<'e, T>], D => Lent<Vec<P>>,
        |(core, _), _| items_as(core, P::from).map(Lent);
    Pair20 ['e, P: From<&'e T>, T: ?Sized, D: ?Sized] Vec<P>, [Maybe<'e, T>], D => Ready<Vec<P>>,
        |(core, _), _| ready(items_as(core, P::from));
    Pair21 [P: DeserializeOwned, T: Written + ?Sized, D: ?Sized] &P, T, D => Lent<P>,
        |(core, _), _| deserialized(core).map(Lent);
    Pair22 [P: DeserializeOwned, T: Written + ?Sized, D: ?Sized] P, T, D => Ready<P>,
        |(core, _), _| ready(deserialized(core));
    // Rust's own coercions apply to this one, and its own error if they do not.
    Pair23 [P, T: ?Sized, D: ?Sized] P, T, D => Ready<&'d D>, |(_, declared), _| ready(declared.present());
}

#[diagnostic::on_unimplemented(
    message = "this parameter is a `{Self}`, but the template passes text",
    label = "the template calls it",
    note = "read the number with `int(...)` or `float(...)`"
)]
pub trait TakesText {}

/// `strictly` refuses text for a number. Its first level settles a generic parameter as passing does.
macro_rules! strictly {
    ($($level:ident [$($generics:tt)*] $parameter:ty, $core:ty [$($required:tt)*];)*) => {$(
        impl<'c, 'd, $($generics)* D: ?Sized> $level<Parameter<$parameter>, Given<'c, 'd, $core, D>> {
            #[inline]
            pub fn strictly(&self) -> Pair<Parameter<$parameter>, Given<'c, 'd, $core, D>>
            where
                $($required)*
            {
                Pair::new(self.get())
            }
        }
    )*};
}

strictly! {
    Pair3 ['p,] &'p str, str [];
    Pair4 [P: Numeric,] P, str [P: TakesText];
    Pair5 [P: Numeric,] Option<P>, str [P: TakesText];
    Pair6 [P, T: ?Sized,] P, T [];
}

/// `for_number` has a generic parameter take the result of arithmetic as a number, and not its text.
impl Pair<Parameter<Val<'static>>, Maybe<'_, Number>> {
    #[inline]
    pub fn for_number(&self) -> Parameter<Val<'static>> {
        Parameter::NEW
    }
}

impl<P, M: Copy> Pair1<Parameter<P>, M> {
    #[inline]
    pub fn for_number(&self) -> Parameter<P> {
        Parameter::NEW
    }
}

/// `native` gives a value as a Rust macro sees it.
impl<T: Copy> Maybe<'_, T> {
    #[inline]
    pub fn native(&self) -> Outcome<T> {
        self.present().copied()
    }
}

impl<'a, T: ?Sized> Maybe1<'a, T> {
    #[inline]
    pub fn native(&self) -> Outcome<&'a T> {
        Maybe::new(self.get()).present()
    }
}
