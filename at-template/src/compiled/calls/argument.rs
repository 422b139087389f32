//! The parameter types that take a value of the language, by the rules of `Engine`'s commands.

use at_core::value::{Outcome, Val, to_deserialize};

use crate::compiled::is_some;
use crate::host::html_argument;
use crate::{Html, Value};

pub trait FromArgument<'v>: Sized {
    /// It takes an own type's text, and not its serde shape.
    const READS_TEXT: bool;

    /// Puts the value in a form that [`FromArgument::from_argument`] can borrow from.
    #[inline]
    fn prepare(value: Val<'_>) -> Outcome<Val<'_>> {
        Ok(value)
    }

    fn from_argument(value: &'v Val<'_>) -> Outcome<Self>;
}

impl<'v> FromArgument<'v> for &'v str {
    const READS_TEXT: bool = true;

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
    const READS_TEXT: bool = true;

    fn from_argument(value: &Val<'_>) -> Outcome<Html> {
        html_argument(value)
    }
}

impl FromArgument<'_> for Value {
    const READS_TEXT: bool = false;

    fn from_argument(value: &Val<'_>) -> Outcome<Value> {
        value.to_host().map(Value::from_val)
    }
}

macro_rules! deserialized {
    ($reads_text:literal: $($type:ty),*) => {$(
        impl FromArgument<'_> for $type {
            const READS_TEXT: bool = $reads_text;

            #[inline]
            fn from_argument(value: &Val<'_>) -> Outcome<$type> {
                to_deserialize(value)
            }
        }
    )*};
}

deserialized!(false: i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
deserialized!(false: f32, f64, bool);
deserialized!(true: char, String);

/// For the default of an `Option` that holds what a template computed.
impl FromArgument<'_> for Val<'static> {
    const READS_TEXT: bool = true;

    fn from_argument(value: &Val<'_>) -> Outcome<Val<'static>> {
        value.to_static()
    }
}

impl<'v, T: FromArgument<'v>> FromArgument<'v> for Option<T> {
    const READS_TEXT: bool = T::READS_TEXT;

    fn prepare(value: Val<'_>) -> Outcome<Val<'_>> {
        if is_some(&value) { T::prepare(value) } else { Ok(value) }
    }

    fn from_argument(value: &'v Val<'_>) -> Outcome<Option<T>> {
        is_some(value).then(|| T::from_argument(value)).transpose()
    }
}
