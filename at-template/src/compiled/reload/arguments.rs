//! Passing the interpreter's values to a Rust function, and taking its result.

use std::any::{TypeId, type_name};
use std::cell::RefCell;
use std::collections::HashSet;
use std::fmt::Display;
use std::marker::PhantomData;
use std::path::{Path, PathBuf};

use at_core::diagnostic::Diagnostic;
use at_core::value::view::{Kind, Reading};
use at_core::value::{Outcome, Val, to_deserialize};
use serde_core::Serialize;
use serde_core::de::DeserializeOwned;

use super::compiled_only;
use crate::Template;
use crate::compiled::probe::*;
use crate::compiled::{FromArgument, Function, Parameter, Plain, displayed, rendered};
use crate::data::wary;

/// Whether a call chose a function. Its types are the choice, the function and the parameters.
pub fn is_function<C: 'static, F, P>(_: Parameter<(C, F, P)>) -> bool {
    TypeId::of::<C>() == TypeId::of::<Function>()
}

/// The arguments, if there are so many.
pub fn counted<'v, 'a, const N: usize>(
    args: &'v [Val<'a>],
    name: &str,
) -> Outcome<&'v [Val<'a>; N]> {
    args.try_into().map_err(|_| at_core::program::miscounted(name, N, Some(N), args.len()))
}

pub fn argument<T>(outcome: Outcome<T>, command: &str, number: usize) -> Outcome<T> {
    outcome.map_err(|error| crate::host::wrong_argument(command, number, error))
}

/// Runs the user's code, which may render other templates in the usual way.
pub fn unwary<T>(call: impl FnOnce() -> T) -> T {
    let _suspended = wary::Wary::suspend();
    call()
}

/// An argument that its parameter borrows from.
pub struct Prepared<'v, P>(Val<'v>, PhantomData<P>);
pub struct Owned<P>(P);

pub enum Lent<'v, P> {
    Itself(&'v P),
    Made(P),
}

impl<'v, P: FromArgument<'v>> Prepared<'_, P> {
    pub fn pass(&'v self) -> Outcome<P> {
        P::from_argument(&self.0)
    }
}

impl<P> Owned<P> {
    pub fn pass(self) -> Outcome<P> {
        Ok(self.0)
    }
}

impl<P> Lent<'_, P> {
    pub fn pass(&self) -> Outcome<&P> {
        Ok(match self {
            Lent::Itself(value) => value,
            Lent::Made(value) => value,
        })
    }
}

/// The parameter may be `&'static str`. Each text is kept once, however often it is passed.
fn lasting(value: &Val<'_>) -> Outcome<&'static str> {
    thread_local!(static KEPT: RefCell<HashSet<&'static str>> = RefCell::default());
    let value = value.printed()?;
    let text = value.to_text()?;
    Ok(KEPT.with_borrow_mut(|kept| {
        let text = kept.get(&*text).copied().unwrap_or_else(|| text.to_string().leak());
        kept.insert(text);
        text
    }))
}

fn read<'v, 'p, P: FromArgument<'p>>(value: &Val<'v>) -> Outcome<Val<'v>> {
    P::prepare(value.to_plain(if P::READS_TEXT { Reading::Display } else { Reading::Serialize })?)
}

/// The user's own value, if that is what is viewed.
fn itself<'v, P>(value: &'v Val<'_>) -> Option<&'v P> {
    if let Kind::Own(own) = value.view_kind()? { own.identity().downcast() } else { None }
}

fn copied<P: DeserializeOwned>(value: &Val<'_>) -> Outcome<P> {
    match wary::survives_serde(value) {
        true => to_deserialize(&value.to_plain(Reading::Argument)?),
        false => Err(unpassable::<P>()),
    }
}

fn unpassable<P>() -> Diagnostic {
    compiled_only(&format!("this passes a `{}`", type_name::<P>()))
}

/// `load` gives what a parameter is passed.
macro_rules! loads {
    ($($level:literal [$($generics:tt)*] $parameter:ty => $held:ty, |$value:pat_param| $load:expr;)*) => {$(
        impl<$($generics)*> Probe<$parameter, $level> {
            #[allow(clippy::needless_lifetimes, reason = "some of the results borrow")]
            pub fn load<'v>(&self, $value: &'v Val<'_>) -> Outcome<$held> {
                $load
            }
        }
    )*};
}

loads! {
    0 [] &str => Owned<&'static str>, |value| lasting(value).map(Owned);
    0 [] Option<&str> => Owned<Option<&'static str>>,
        |value| (!value.test_none()?).then(|| lasting(value)).transpose().map(Owned);
    0 [] &Path => Lent<'v, PathBuf>, |value| copied(value).map(Lent::Made);
    1 ['p, P: FromArgument<'p>] P => Prepared<'v, P>, |value| Ok(Prepared(read::<P>(value)?, PhantomData));
    2 [P: for<'p> FromArgument<'p>] &P => Lent<'v, P>, |value| P::from_argument(&read::<P>(value)?).map(Lent::Made);
    3 [P: DeserializeOwned] &P => Lent<'v, P>,
        |value| itself(value).map_or_else(|| copied(value).map(Lent::Made), |own| Ok(Lent::Itself(own)));
    4 [P: DeserializeOwned] &[P] => Lent<'v, Vec<P>>, |value| copied(value).map(Lent::Made);
    5 [P] &P => Lent<'v, P>, |value| itself(value).map(Lent::Itself).ok_or_else(unpassable::<P>);
    6 [P: DeserializeOwned] P => Owned<P>, |value| copied(value).map(Owned);
    7 [P: Copy] P => Owned<P>, |value| itself(value).copied().map(Owned).ok_or_else(unpassable::<P>);
    8 [P] P => Owned<P>, |_| Err(unpassable::<P>());
}

/// `returned` gives a function's result as a value.
macro_rules! results {
    ($($level:ident [$($bounds:tt)*] |$of:ident| $convert:expr;)*) => {$(
        impl<T: ?Sized + $($bounds)*> $level<'_, T> {
            pub fn returned(&self) -> Outcome<Val<'static>> {
                self.get().map_or(Ok(Val::None), |$of| $convert)
            }
        }
    )*};
}

results! {
    Maybe [Plain] |of| of.val()?.to_static();
    Maybe1 [Template] |of| rendered(of);
    Maybe2 [Serialize + Display] |of| Ok(wary::member(of, Some(displayed(&of))));
    Maybe3 [Serialize] |of| Ok(wary::member(of, None));
    Maybe4 [Display] |of| Ok(wary::only_text(type_name::<T>(), displayed(&of)));
    Maybe5 [] |_of| Err(compiled_only(&format!("this gets a `{}`", type_name::<T>())));
}
