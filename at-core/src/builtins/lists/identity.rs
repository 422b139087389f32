//! Which values are the same, by hashing, so that `unique` takes linear time on any items.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};

use super::generic::hold;
use crate::limits::budget::{self, Held};
use crate::limits::{MOST_NESTING, too_nested};
use crate::value::{Outcome, Val, ops};

/// The positions of the values that no earlier one equals. Here NaN equals NaN, and text is merely
/// different from a number.
pub fn first_positions(values: &[Val<'_>]) -> Outcome<Vec<usize>> {
    let _values = hold(values);
    if Val::Slice(values).holds_views() {
        return first_positions_by_equality(values);
    }
    let _seen = Held::take(values.len() * 48)?;
    let fingerprinter = Fingerprinter([RandomState::new(), RandomState::new()]);
    let (mut seen, mut positions) = (HashSet::new(), Vec::new());
    for (position, value) in values.iter().enumerate() {
        if seen.insert(fingerprinter.of(value, 0)?) {
            positions.push(position);
        }
    }
    Ok(positions)
}

/// An own type says what is equal, but gives no hash.
fn first_positions_by_equality(values: &[Val<'_>]) -> Outcome<Vec<usize>> {
    let mut positions: Vec<usize> = Vec::new();
    'values: for (position, value) in values.iter().enumerate() {
        for &earlier in &positions {
            budget::spend(8)?;
            if ops::equal(&values[earlier], value)? {
                continue 'values;
            }
        }
        positions.push(position);
    }
    Ok(positions)
}

/// Makes 128-bit hashes under secret keys, which two different values will not share.
struct Fingerprinter([RandomState; 2]);

impl Fingerprinter {
    fn hash(&self, kind: u8, content: impl std::hash::Hash) -> u128 {
        let [high, low] = self.0.each_ref().map(|state| state.hash_one((kind, &content)));
        u128::from(high) << 64 | u128::from(low)
    }

    fn of(&self, value: &Val<'_>, depth: usize) -> Outcome<u128> {
        budget::spend(56)?;
        if value.is_scalar() || value.is_text() {
            return self.of_leaf(value);
        }
        if let Val::Function(closure) = value {
            return Ok(self.hash(b'c', std::ptr::from_ref(&**closure).addr()));
        }
        if depth >= MOST_NESTING {
            return Err(too_nested("a value"));
        }
        let collection =
            value.object_as_data().unwrap_or_else(|| value.borrowed().into_collection())?;
        if collection.is_text() {
            return self.of_leaf(&collection);
        }
        let Some(map) = collection.as_map() else {
            let next = |before, item| Ok(self.hash(b'l', (before, self.of(&item, depth + 1)?)));
            return collection.items()?.try_fold(0, next);
        };
        // A sum, since the order of the entries does not count.
        map.entries().iter().try_fold(1_u128, |sum, [key, value]| {
            let entry = (self.of(key, depth + 1)?, self.of(value, depth + 1)?);
            Ok(sum.wrapping_add(self.hash(b'm', entry)))
        })
    }

    fn of_leaf(&self, value: &Val<'_>) -> Outcome<u128> {
        let whole = || Val::from_whole_float(value.as_float()?)?.as_integer();
        Ok(match (value, value.as_integer().or_else(whole), value.as_float()) {
            (Val::None, ..) => self.hash(b'n', ()),
            (Val::Bool(truth), ..) => self.hash(b'b', truth),
            (_, Some(integer), _) => self.hash(b'i', integer),
            (.., Some(float)) => self.hash(b'f', (!float.is_nan()).then(|| float.to_bits())),
            _ => {
                let text = value.to_text()?;
                budget::spend_on_text(text.len())?;
                self.hash(b't', &text)
            }
        })
    }
}
