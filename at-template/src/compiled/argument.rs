//! The parameter types that take a value of the language, by the rules of `Engine`'s commands.

use at_core::value::{Outcome, Val, to_deserialize};

use crate::host::{html_argument, wrong_argument};
use crate::{Html, Value};

pub trait FromArgument<'v>: Sized {
    /// Puts the value in a form that [`FromArgument::from_argument`] can borrow from.
    #[inline]
    fn prepare(value: Val<'_>) -> Outcome<Val<'_>> {
        Ok(value)
    }

    fn from_argument(value: &'v Val<'_>) -> Outcome<Self>;
}

impl<'v> FromArgument<'v> for &'v str {
    #[inline]
    fn prepare(value: Val<'_>) -> Outcome<Val<'_>> {
        if value.as_str().is_some() { Ok(value) } else { value.to_data() }
    }

    #[inline]
    fn from_argument(value: &'v Val<'_>) -> Outcome<&'v str> {
        value.as_str().map(|(_, text)| text).ok_or_else(|| value.unprintable())
    }
}

impl FromArgument<'_> for Html {
    fn from_argument(value: &Val<'_>) -> Outcome<Html> {
        html_argument(value)
    }
}

impl FromArgument<'_> for Value {
    fn from_argument(value: &Val<'_>) -> Outcome<Value> {
        value.to_host().map(Value::from_val)
    }
}

macro_rules! deserialized {
    ($($type:ty),*) => {$(
        impl FromArgument<'_> for $type {
            #[inline]
            fn from_argument(value: &Val<'_>) -> Outcome<$type> {
                to_deserialize(value)
            }
        }
    )*};
}

deserialized!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
deserialized!(f32, f64, bool, char, String);

impl<'v, T: FromArgument<'v>> FromArgument<'v> for Option<T> {
    fn prepare(value: Val<'_>) -> Outcome<Val<'_>> {
        if super::is_some(&value) { T::prepare(value) } else { Ok(value) }
    }

    fn from_argument(value: &'v Val<'_>) -> Outcome<Option<T>> {
        super::is_some(value).then(|| T::from_argument(value)).transpose()
    }
}

/// Says which argument an error is about.
#[inline]
pub fn argument<T>(outcome: Outcome<T>, command: &str, number: usize) -> Outcome<T> {
    outcome.map_err(|error| wrong_argument(command, number, error))
}
