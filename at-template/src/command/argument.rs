//! From a template's values to a function's parameters.

use std::any::type_name;
use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};
use std::ops::Deref;

use at_core::lower::CommandShape;
use at_core::value::{List, Outcome, Val, to_deserialize};
use serde_core::de::DeserializeOwned;
use serde_core::de::value::{Error as SerdeError, UnitDeserializer};

use super::Call;
use crate::host::{html_argument, wrong_argument, wrong_names};
use crate::{Diagnostic, ErrorKind, Html, Named, Value};

/// All remaining arguments, as a command's last parameter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rest<T>(Vec<T>);

impl<T> Deref for Rest<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> IntoIterator for Rest<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

/// An argument that is not evaluated until, and as often as, the command asks with [`Call::eval`].
#[derive(Clone, Copy, Debug)]
pub struct Lazy(pub(super) usize);

/// A type that a value can become: [`Html`], or anything `Deserialize`, as [`Value`] is. `Marker` is
/// inferred; nobody writes it.
pub trait FromValue<Marker>: Sized {
    #[doc(hidden)]
    fn from_val(value: &Val<'_>) -> Outcome<Self>;

    #[doc(hidden)]
    fn from_names(names: &Val<'_>) -> Outcome<Self> {
        Self::from_val(names)
    }

    #[doc(hidden)]
    fn may_be_absent() -> bool {
        false
    }
}

/// Markers keep the implementations for `Deserialize` apart from those for our own types.
pub struct Deserialized;
pub struct Own;
pub struct Owned<Marker>(Marker);

impl<T: DeserializeOwned> FromValue<Deserialized> for T {
    fn from_val(value: &Val<'_>) -> Outcome<T> {
        // As for `Vec<Html>`, none is no items and a map is its pairs.
        if type_name::<T>() == type_name::<Vec<Value>>() && !value.is_list() {
            return to_deserialize(&List::collect(value.items()?)?.into());
        }
        to_deserialize(value)
    }

    fn from_names(names: &Val<'_>) -> Outcome<T> {
        names.deserialize_arguments()
    }

    fn may_be_absent() -> bool {
        // A `Value` can be none, but only an `Option` of one can be left out.
        type_name::<T>() != type_name::<Value>()
            && T::deserialize(UnitDeserializer::<SerdeError>::new()).is_ok()
    }
}

impl FromValue<Own> for Html {
    fn from_val(value: &Val<'_>) -> Outcome<Html> {
        html_argument(value)
    }
}

impl<T: FromValue<Own>> FromValue<(Own,)> for Option<T> {
    fn from_val(value: &Val<'_>) -> Outcome<Option<T>> {
        if matches!(value, Val::None) { Ok(None) } else { T::from_val(value).map(Some) }
    }

    fn may_be_absent() -> bool {
        true
    }
}

impl<T: FromValue<Own>> FromValue<[Own; 0]> for Vec<T> {
    fn from_val(value: &Val<'_>) -> Outcome<Vec<T>> {
        let items = value.items()?;
        at_core::limits::budget::check_memory(items.len().saturating_mul(size_of::<T>()))?;
        items.map(|item| T::from_val(&item)).collect()
    }
}

/// How many arguments a parameter takes, and how.
#[derive(Clone, Copy, Default)]
pub struct Takes {
    pub optional: bool,
    pub many: bool,
    pub lazy: bool,
    pub named: bool,
}

/// The arguments of one call, taken from the left.
pub struct Arguments<'v> {
    values: &'v [Val<'v>],
    names: &'v Val<'v>,
    next: usize,
    /// Each is a function that evaluates it.
    unevaluated: bool,
}

impl<'v> Arguments<'v> {
    pub(super) fn new(values: &'v [Val<'v>], shape: CommandShape) -> Arguments<'v> {
        const NO_NAMES: &Val<'_> = &Val::Record(&[]);
        let (names, values) =
            values.split_last().filter(|_| shape.named).unwrap_or((NO_NAMES, values));
        Arguments { values, names, next: 0, unevaluated: shape.form }
    }

    fn skip(&mut self) -> usize {
        self.next += 1;
        self.next - 1
    }

    /// The next argument, which is none if there is no more, converted.
    fn convert<T>(
        &mut self,
        call: &mut Call<'_, '_>,
        convert: impl Fn(&Val<'_>) -> Outcome<T>,
    ) -> Outcome<T> {
        let (index, name) = (self.skip(), call.name());
        let convert = |value: &Val<'_>| {
            convert(value).map_err(|error| wrong_argument(name, index + 1, error))
        };
        match self.values.get(index) {
            Some(_) if self.unevaluated => call.evaluate(Lazy(index), Val::Record(&[]), convert),
            value => convert(value.unwrap_or(&Val::None)),
        }
    }

    fn text(&mut self, call: &mut Call<'_, '_>) -> Outcome<Option<Cow<'v, str>>> {
        if let Some((_, text)) = self.values.get(self.next).and_then(Val::as_str) {
            self.skip();
            return Ok(Some(Cow::Borrowed(text)));
        }
        self.convert(call, |value| match value {
            Val::None => Ok(None),
            _ => Ok(Some(Cow::Owned(value.to_text()?.into_owned()))),
        })
    }
}

/// A parameter. What it borrows is held by the caller, and lent for the call.
pub trait Argument<Marker> {
    type Converted<'v>;
    type Lent<'x>;

    fn takes() -> Takes;
    fn hold<'v>(args: &mut Arguments<'v>, call: &mut Call<'_, '_>) -> Outcome<Self::Converted<'v>>;
    fn lend<'x>(held: &'x mut Option<Self::Converted<'_>>) -> Outcome<Self::Lent<'x>>;
}

/// An owned argument is handed over, which happens once.
fn hand_over<T>(held: &mut Option<T>) -> Outcome<T> {
    held.take().ok_or_else(|| Diagnostic::new(ErrorKind::Command, "an argument was taken twice"))
}

/// Implements [`Argument`] for a type that borrows nothing.
macro_rules! owned {
    ([$($generics:tt)*] $marker:ty, $owned:ty, $takes:expr, |$args:ident, $call:pat_param| $hold:expr) => {
        impl<$($generics)*> Argument<$marker> for $owned {
            type Converted<'v> = $owned;
            type Lent<'x> = $owned;

            fn takes() -> Takes {
                $takes
            }

            fn hold($args: &mut Arguments<'_>, $call: &mut Call<'_, '_>) -> Outcome<$owned> {
                $hold
            }

            fn lend(held: &mut Option<$owned>) -> Outcome<$owned> {
                hand_over(held)
            }
        }
    };
}

const ONE: Takes = Takes { optional: false, many: false, lazy: false, named: false };

/// The types that a parameter can take by value. It cannot be all that deserialize: `&str` is one of
/// those, and the compiler could not tell which way to pass it.
pub trait ByValue {}

macro_rules! by_value {
    ($($([$($generics:tt)*])? : $type:ty),* $(,)?) => { $(impl$(<$($generics)*>)? ByValue for $type {})* };
}

by_value!(:bool, :char, :f32, :f64, :i8, :i16, :i32, :i64, :i128, :isize, :u8, :u16, :u32, :u64, :u128, :usize);
by_value!(:String, :std::path::PathBuf, :Html, :Value, [T: ByValue]: Option<T>, [T]: Vec<T>, [T: ?Sized]: Box<T>);
by_value!([A, B]: (A, B), [A, B, C]: (A, B, C), [K, V]: BTreeMap<K, V>, [K, V, S]: HashMap<K, V, S>);

owned!([T: ByValue + FromValue<M>, M] Owned<M>, T, Takes { optional: T::may_be_absent(), ..ONE }, |args, call| {
    args.convert(call, T::from_val)
});

owned!([T: FromValue<M>, M] (Owned<M>,), Rest<T>, Takes { optional: true, many: true, ..ONE }, |args, call| {
    (args.next..args.values.len()).map(|_| args.convert(call, T::from_val)).collect::<Outcome<_>>().map(Rest)
});

owned!([T: FromValue<M>, M] (Owned<M>,), Named<T>, Takes { named: true, ..ONE }, |args, call| {
    T::from_names(args.names).map(Named::from).map_err(|error| wrong_names(call.name(), error))
});

owned!([] Own, Lazy, Takes { lazy: true, ..ONE }, |args, _| Ok(Lazy(args.skip())));

owned!([] Own, Option<Lazy>, Takes { lazy: true, optional: true, ..ONE }, |args, _| {
    Ok(Some(args.skip()).filter(|&index| index < args.values.len()).map(Lazy))
});

owned!([] Own, Rest<Lazy>, Takes { lazy: true, optional: true, many: true, ..ONE }, |args, _| {
    Ok(Rest((args.next..args.values.len()).map(|_| Lazy(args.skip())).collect()))
});

impl Argument<Own> for &str {
    type Converted<'v> = Cow<'v, str>;
    type Lent<'x> = &'x str;

    fn takes() -> Takes {
        ONE
    }

    fn hold<'v>(args: &mut Arguments<'v>, call: &mut Call<'_, '_>) -> Outcome<Cow<'v, str>> {
        args.text(call).map(Option::unwrap_or_default)
    }

    fn lend<'x>(held: &'x mut Option<Cow<'_, str>>) -> Outcome<&'x str> {
        Ok(held.as_deref().unwrap_or_default())
    }
}

impl Argument<Own> for Option<&str> {
    type Converted<'v> = Option<Cow<'v, str>>;
    type Lent<'x> = Option<&'x str>;

    fn takes() -> Takes {
        Takes { optional: true, ..ONE }
    }

    fn hold<'v>(
        args: &mut Arguments<'v>,
        call: &mut Call<'_, '_>,
    ) -> Outcome<Option<Cow<'v, str>>> {
        args.text(call)
    }

    fn lend<'x>(held: &'x mut Option<Option<Cow<'_, str>>>) -> Outcome<Option<&'x str>> {
        Ok(held.as_ref().and_then(Option::as_deref))
    }
}

/// A function that a compiled template lends a field to gets a converted copy here.
macro_rules! borrowed {
    ($marker:ty, $borrowed:ty, $owned:ty) => {
        impl<T: 'static, M> Argument<$marker> for &$borrowed
        where
            $owned: FromValue<M>,
        {
            type Converted<'v> = $owned;
            type Lent<'x> = &'x $borrowed;

            fn takes() -> Takes {
                ONE
            }

            fn hold(args: &mut Arguments<'_>, call: &mut Call<'_, '_>) -> Outcome<$owned> {
                args.convert(call, <$owned>::from_val)
            }

            fn lend(held: &mut Option<$owned>) -> Outcome<&$borrowed> {
                hand_over(&mut held.as_ref()).map(std::borrow::Borrow::borrow)
            }
        }
    };
}

borrowed!((Owned<M>, Own), T, T);
borrowed!([Owned<M>; 0], [T], Vec<T>);
