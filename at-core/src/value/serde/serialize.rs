//! A value into any serializer, and whole into ours.

use std::cell::Cell;
use std::sync::Arc;

use serde_core::ser::{Error, Serialize, SerializeMap, SerializeSeq, Serializer};

use super::{HTML_TOKEN, Record, VALUE_TOKEN};
use crate::diagnostic::Diagnostic;
use crate::limits::{MOST_NESTING, budget, too_nested};
use crate::value::view::Reading;
use crate::value::{Origin, Val};

/// A value that reaches our own serializer whole.
pub(super) enum Handed {
    Value(Val<'static>),
    Record(Arc<Record>),
}

// serde has no way to pass an opaque value, so it goes around serde, on the same thread.
thread_local! {
    static IS_AWAITED: Cell<bool> = const { Cell::new(false) };
    static HANDED: Cell<Option<Handed>> = const { Cell::new(None) };
}

/// Serializes a value. Our own serializer gets it whole, in constant time, with its origins,
/// objects and functions.
pub fn serialize_static<S: Serializer>(
    value: &Val<'static>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    offer(value, || Handed::Value(value.clone()), serializer)
}

#[inline]
pub(super) fn offer<S: Serializer>(
    value: &Val<'_>,
    hand: impl Fn() -> Handed,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.serialize_newtype_struct(VALUE_TOKEN, &Offer(value, hand))
}

struct Offer<'v, F>(&'v Val<'v>, F);

impl<F: Fn() -> Handed> Serialize for Offer<'_, F> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if !IS_AWAITED.take() {
            return self.0.serialize(serializer);
        }
        HANDED.set(Some(self.1()));
        serializer.serialize_unit()
    }
}

/// The value that was offered while `serialize` ran.
#[inline]
pub(super) fn handed_over<E>(
    serialize: impl FnOnce() -> Result<(), E>,
) -> Result<Option<Handed>, E> {
    IS_AWAITED.set(true);
    let outcome = serialize();
    IS_AWAITED.set(false);
    let value = HANDED.take();
    outcome.map(|()| value)
}

/// Hands a value to the visitor that `visit` runs, the other way round.
pub(super) fn handing<T>(value: Val<'static>, visit: impl FnOnce() -> T) -> T {
    HANDED.set(Some(Handed::Value(value)));
    let visited = visit();
    HANDED.take();
    visited
}

pub(super) fn take_handed() -> Option<Val<'static>> {
    if let Handed::Value(value) = HANDED.take()? { Some(value) } else { None }
}

impl Serialize for Val<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Nested { value: self, depth: 0 }.serialize(serializer)
    }
}

/// Objects can nest without end, so levels are counted.
struct Nested<'v, 'a> {
    value: &'v Val<'a>,
    depth: usize,
}

fn failed<E: Error>(diagnostic: Diagnostic) -> E {
    E::custom(diagnostic.message())
}

impl Serialize for Nested<'_, '_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        budget::spend(8).map_err(failed)?;
        match self.value {
            value if value.is_scalar() || value.is_text() => leaf(value, serializer),
            Val::Function(_) => Err(S::Error::custom("a function cannot be serialized")),
            _ if self.depth >= MOST_NESTING => Err(failed(too_nested("a value"))),
            value if value.is_list() => self.list(serializer),
            value if let Some(data) = value.object_as_data() => {
                Nested { value: &data.map_err(failed)?, depth: self.depth + 1 }
                    .serialize(serializer)
            }
            value if value.is_view() => {
                let value = &value.to_plain(Reading::Argument).map_err(failed)?;
                Nested { value, depth: self.depth }.serialize(serializer)
            }
            _ => self.map(serializer),
        }
    }
}

impl Nested<'_, '_> {
    fn list<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let items = self.value.borrowed().items().map_err(failed)?;
        // A serializer may reserve room for the length, and a range's can be anything.
        budget::check_memory(items.len().saturating_mul(size_of::<Val>())).map_err(failed)?;
        let mut list = serializer.serialize_seq(Some(items.len()))?;
        for item in items {
            list.serialize_element(&Nested { value: &item, depth: self.depth + 1 })?;
        }
        list.end()
    }

    fn map<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let collection = self.value.borrowed().into_collection().map_err(failed)?;
        let entries = collection.as_map().map_or(&[][..], |map| map.entries());
        let mut map = serializer.serialize_map(Some(entries.len()))?;
        for [key, value] in entries {
            map.serialize_entry(key, &Nested { value, depth: self.depth + 1 })?;
        }
        map.end()
    }
}

fn leaf<S: Serializer>(value: &Val<'_>, serializer: S) -> Result<S::Ok, S::Error> {
    match (value, value.as_integer()) {
        (Val::None, _) => serializer.serialize_none(),
        (Val::Bool(truth), _) => serializer.serialize_bool(*truth),
        (Val::Int(number), _) => serializer.serialize_i64(*number),
        (Val::Float(number), _) => serializer.serialize_f64(*number),
        (Val::Float32(number), _) => serializer.serialize_f32(*number),
        (_, Some((true, size))) => serializer.serialize_i128(0_i128.wrapping_sub_unsigned(size)),
        (_, Some((false, size))) => match u64::try_from(size) {
            Ok(size) => serializer.serialize_u64(size),
            Err(_) => serializer.serialize_u128(size),
        },
        _ => {
            let text = value.to_text().map_err(failed)?;
            budget::spend_on_text(text.len()).map_err(failed)?;
            match value.as_str() {
                Some((Origin::Html, _)) => serializer.serialize_newtype_struct(HTML_TOKEN, &*text),
                _ => serializer.serialize_str(&text),
            }
        }
    }
}
