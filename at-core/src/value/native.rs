//! Rust's traits, for a value that a compiled template hands to a Rust macro or a generic method.

use std::cmp::Ordering;
use std::fmt::{self, Debug, Display, Formatter};

use super::{Val, ops};

/// A number takes the flags of its kind, as in `{:>8.2}`.
impl Display for Val<'_> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match (self, self.as_integer()) {
            (Val::Float(number), _) => Display::fmt(number, formatter),
            (Val::Float32(number), _) => Display::fmt(number, formatter),
            (_, Some((negative, size))) => formatter.pad_integral(!negative, "", &size.to_string()),
            _ => formatter.pad(&self.to_text().unwrap_or_else(|_| ops::show(self).into())),
        }
    }
}

/// As Rust shows the same number, text, list or map.
impl Debug for Val<'_> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Val::None => formatter.write_str("None"),
            Val::Float(number) => Debug::fmt(number, formatter),
            Val::Float32(number) => Debug::fmt(number, formatter),
            _ if self.is_scalar() => Display::fmt(self, formatter),
            _ if let Some(map) = self.as_map() => {
                let entries = map.entries().iter().map(|[key, value]| (key, value));
                formatter.debug_map().entries(entries).finish()
            }
            _ if self.is_list()
                && let Ok(items) = self.items() =>
            {
                formatter.debug_list().entries(items).finish()
            }
            _ => match self.printed().and_then(|text| Ok(text.to_text()?.into_owned())) {
                Ok(text) => Debug::fmt(&text, formatter),
                Err(_) => formatter.write_str(self.describe()),
            },
        }
    }
}

macro_rules! radixes {
    ($($Trait:ident),*) => {$(
        impl fmt::$Trait for Val<'_> {
            fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
                match *self {
                    Val::Int(number) => fmt::$Trait::fmt(&number, formatter),
                    _ => Display::fmt(self, formatter),
                }
            }
        }
    )*};
}

radixes!(Binary, Octal, LowerHex, UpperHex);

// The language's own operators are in `ops`, and can fail. These order by kind where those would.

impl Ord for Val<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        ops::sort_order(self, other).unwrap_or_else(|_| {
            let key = |value: &Val<'_>| (!value.is_number(), value.describe(), ops::show(value));
            key(self).cmp(&key(other))
        })
    }
}

impl PartialOrd for Val<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Val<'_> {
    fn eq(&self, other: &Self) -> bool {
        ops::equal(self, other).unwrap_or(false)
    }
}

impl Eq for Val<'_> {}
