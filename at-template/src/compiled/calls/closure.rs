//! A template's function as a Rust closure.
//!
//! The closure cannot return the template's error. It leaves the error here and gives back any value
//! of the right type, and the page takes the error over before its next call, pass or end.

use std::cell::Cell;
use std::cmp::Ordering;
use std::panic::resume_unwind;

use at_core::diagnostic::Error;
use at_core::output::Buffer;
use at_core::value::{Outcome, Val};

use super::argument::FromArgument;
use super::passing::{Given, Moved, Parameter};
use crate::compiled::page::Abandoned;
use crate::compiled::probe::*;
use crate::compiled::{About, Keeper, Page, Plain, is_some};

/// What all the closures of one render share.
pub struct Closures {
    about: &'static About,
    failure: Cell<Option<Error>>,
    /// The text behind each `&str` that a closure gave back.
    texts: Keeper<String>,
}

impl Closures {
    pub fn new(about: &'static About) -> Closures {
        Closures { about, failure: Cell::new(None), texts: Keeper::new() }
    }

    /// Runs a closure's body, which captures its text on a page of its own.
    pub fn run<R>(&self, body: impl FnOnce(&mut Page<'_>) -> Option<R>) -> Option<R> {
        let mut page = Page::new(self.about, Buffer::default(), None);
        self.hand_over(&mut page);
        let result = page.check().and_then(|()| body(&mut page));
        let failure = page.take_failure();
        let result = result.filter(|_| failure.is_none());
        self.failure.set(failure);
        result
    }

    /// Gives the page the error of a closure, if one has failed.
    #[inline]
    pub fn hand_over(&self, page: &mut Page<'_>) {
        if let Some(error) = self.failure.take() {
            page.abort(error);
        }
    }
}

/// `after_failure` gives a value for a closure that has failed, or else leaves its caller.
impl<R: Default> Probe<R, 0> {
    pub fn after_failure(&self, _: &Closures) -> R {
        R::default()
    }
}

impl Probe<Ordering, 1> {
    pub fn after_failure(&self, _: &Closures) -> Ordering {
        Ordering::Equal
    }
}

impl<R> Probe<R, 2> {
    pub fn after_failure(&self, closures: &Closures) -> R {
        resume_unwind(Box::new(Abandoned(closures.failure.take())))
    }
}

/// `keep_result` is as `keep`, but a result that may be of any type is moved.
impl<T> Probe<(Parameter<T>, T), 0> {
    #[inline]
    pub fn keep_result(&self, value: T) -> Moved<T> {
        Moved::new(value)
    }
}

impl<P, T> Probe<(Parameter<P>, T), 1> {
    #[inline]
    pub fn keep_result(&self, value: T) -> T {
        value
    }
}

/// `result` converts what a closure gives back. It cannot borrow from what the body computed.
macro_rules! results {
    ($($level:ident [$($generics:tt)*] $result:ty, $core:ty, $declared:ty => $made:ty,
        |$given:pat_param, $closures:pat_param| $convert:expr;)*) => {$(
        impl<'c, 'd, $($generics)*> $level<Parameter<$result>, Given<'c, 'd, $core, $declared>> {
            #[inline]
            #[allow(clippy::needless_lifetimes, reason = "one level's result has it")]
            pub fn result<'s>(&self, $closures: &'s Closures) -> Outcome<$made> {
                let $given = self.get().1;
                $convert
            }
        }
    )*};
}

results! {
    Pair [T, D: ?Sized] T, Moved<T>, D => T, |(core, _), _| Moved::take(core);
    Pair1 [D: ?Sized] Val<'static>, Val<'_>, D => Val<'static>, |(core, _), _| core.shape()?.to_static();
    Pair2 [C: ?Sized, D: Clone] D, C, D => D, |(_, declared), _| declared.present().cloned();
    Pair3 [C: ?Sized, D: ?Sized] &D, C, D => &'d D, |(_, declared), _| declared.present();
    Pair4 [D: ?Sized] Option<Val<'static>>, Val<'_>, D => Option<Val<'static>>,
        |(core, _), _| core.shape()?.to_static().map(|value| Some(value).filter(is_some));
    Pair5 [C: Clone, D: ?Sized] Option<C>, C, D => Option<C>, |(core, _), _| Ok(core.get().cloned());
    Pair6 [C: ?Sized, D: ?Sized] Option<&C>, C, D => Option<&'c C>, |(core, _), _| Ok(core.get());
    Pair7 [C: Plain + ?Sized, D: ?Sized] &str, C, D => &'s str,
        |(core, _), closures| Ok(closures.texts.keep(core.shape()?.to_text()?.into_owned()));
    Pair8 [R: for<'v> FromArgument<'v>, C: Plain + ?Sized, D: ?Sized] R, C, D => R,
        |(core, _), _| R::from_argument(&R::prepare(core.shape()?)?);
    Pair9 [R, C: ?Sized, D: ?Sized] R, C, D => &'d D, |(_, declared), _| declared.present();
}
