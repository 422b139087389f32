//! The parameter types that take a value of the language.

use at_core::diagnostic::{Diagnostic, value_error};
use at_core::escape::Escaping;
use at_core::output::{Buffer, Sink};
use at_core::value::{Outcome, Val, ops};

use crate::Html;

pub trait FromArgument<'v>: Sized {
    /// Puts the value in a form that [`FromArgument::from_argument`] can borrow from.
    #[inline(always)]
    fn prepare(value: Val<'_>) -> Outcome<Val<'_>> {
        Ok(value)
    }

    fn from_argument(value: &'v Val<'_>) -> Outcome<Self>;
}

#[cold]
fn needs(what: &str, value: &Val<'_>) -> Diagnostic {
    value_error(format!("the argument must be {what}, but it is {}", ops::show(value)))
}

impl<'v> FromArgument<'v> for &'v str {
    #[inline]
    fn prepare(value: Val<'_>) -> Outcome<Val<'_>> {
        if value.as_str().is_some() { Ok(value) } else { value.to_data() }
    }

    #[inline]
    fn from_argument(value: &'v Val<'_>) -> Outcome<&'v str> {
        value.as_str().map(|(_, text)| text).ok_or_else(|| needs("text", value))
    }
}

impl FromArgument<'_> for String {
    fn from_argument(value: &Val<'_>) -> Outcome<String> {
        value.to_text().map(Into::into)
    }
}

impl FromArgument<'_> for Html {
    fn from_argument(value: &Val<'_>) -> Outcome<Html> {
        let mut sink = Sink::new(Buffer::default(), Escaping::Html);
        sink.write(value)?;
        Ok(Html::trusted(sink.buffer.into_string()))
    }
}

impl FromArgument<'_> for bool {
    fn from_argument(value: &Val<'_>) -> Outcome<bool> {
        match *value {
            Val::Bool(truth) => Ok(truth),
            _ => Err(needs("a boolean", value)),
        }
    }
}

impl FromArgument<'_> for char {
    fn from_argument(value: &Val<'_>) -> Outcome<char> {
        value.to_text()?.parse().map_err(|_| needs("one character", value))
    }
}

/// A number, or the number that text spells.
fn number<'a>(value: &Val<'a>) -> Option<Val<'a>> {
    if value.is_text() { Val::parse_number(&value.to_text().ok()?) } else { Some(value.clone()) }
}

/// The integer of this sign and magnitude, if the type holds it.
#[inline]
pub(super) fn narrow<T: TryFrom<u128> + TryFrom<i128>>(
    (negative, size): (bool, u128),
) -> Option<T> {
    if negative { 0_i128.checked_sub_unsigned(size)?.try_into().ok() } else { size.try_into().ok() }
}

macro_rules! numbers {
    ($($integer:ty),*; $($float:ty),*) => {
        $(impl FromArgument<'_> for $integer {
            #[inline]
            fn from_argument(value: &Val<'_>) -> Outcome<$integer> {
                value.as_integer().or_else(|| number(value)?.as_integer()).and_then(narrow).ok_or_else(|| {
                    needs(&format!("an integer from {} to {}", Self::MIN, Self::MAX), value)
                })
            }
        })*
        $(impl FromArgument<'_> for $float {
            #[inline]
            fn from_argument(value: &Val<'_>) -> Outcome<$float> {
                let float = number(value).and_then(|number| number.as_float());
                float.map(|float| float as $float).ok_or_else(|| needs("a number", value))
            }
        })*
    };
}

numbers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize; f32, f64);

impl<'v, T: FromArgument<'v>> FromArgument<'v> for Option<T> {
    fn prepare(value: Val<'_>) -> Outcome<Val<'_>> {
        if super::is_some(&value) { T::prepare(value) } else { Ok(value) }
    }

    fn from_argument(value: &'v Val<'_>) -> Outcome<Option<T>> {
        super::is_some(value).then(|| T::from_argument(value)).transpose()
    }
}
