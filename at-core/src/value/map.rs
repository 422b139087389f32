//! Maps, in the order of their insertion.

use std::hash::{BuildHasher, RandomState};
use std::sync::{Arc, LazyLock};

use super::{Object, Outcome, Val, grow};
use crate::diagnostic::value_error;
use crate::limits::budget::{self, Held};

/// A key and its value. As an array, an entry can be lent out as a pair.
pub type Entry<'a> = [Val<'a>; 2];

/// Up to here, searching from the start beats hashing.
const MOST_UNINDEXED: usize = 16;
/// How many more parts than items a key may have.
const MOST_NESTED_IN_KEY: usize = 64;
const VACANT: u32 = u32::MAX;

static HASHER: LazyLock<RandomState> = LazyLock::new(RandomState::new);

#[derive(Debug, Default)]
pub struct Map<'a> {
    entries: Vec<Entry<'a>>,
    /// Open addressing over `entries`, at most half full. Empty while the map is small.
    index: Vec<u32>,
    depth: u16,
    pub(super) has_views: bool,
    held: Held,
}

/// Any map, to read.
#[derive(Clone, Copy)]
pub struct MapView<'m, 'a> {
    entries: &'m [Entry<'a>],
    index: &'m [u32],
}

/// What makes two keys the same.
#[derive(PartialEq, Hash)]
enum Key<'k> {
    None,
    Bool(bool),
    Integer(bool, u128),
    Float(u64),
    Text(&'k str),
    List(Vec<Key<'k>>),
    /// A struct, or a variant with fields.
    Map(Vec<Key<'k>>),
}

impl<'k> Key<'k> {
    fn of(value: &'k Val<'_>) -> Option<Key<'k>> {
        Key::within(value, &mut (MOST_NESTED_IN_KEY + value.item_count().unwrap_or(0).min(1 << 30)))
    }

    /// `left` bounds the parts, since a nested value can be exponentially larger than its memory.
    fn within(value: &'k Val<'_>, left: &mut usize) -> Option<Key<'k>> {
        let float = |number: f64| match number.fract() == 0.0 && number.abs() < u128::MAX as f64 {
            true => Key::Integer(number < 0.0, number.abs() as u128),
            false => Key::Float(number.to_bits()),
        };
        match value {
            Val::None => Some(Key::None),
            Val::Bool(truth) => Some(Key::Bool(*truth)),
            Val::Int(_) | Val::Wide { .. } => {
                value.as_integer().map(|(sign, size)| Key::Integer(sign, size))
            }
            Val::Float(number) => Some(float(*number)),
            Val::Float32(number) => Some(float(f64::from(*number))),
            Val::Str(..) | Val::Text(..) => value.as_str().map(|(_, text)| Key::Text(text)),
            _ => {
                let entries = value.as_map().map(|map| map.entries().as_flattened());
                let parts = entries.or(value.as_slice())?;
                *left = left.checked_sub(parts.len())?;
                let keys =
                    parts.iter().map(|part| Key::within(part, left)).collect::<Option<_>>()?;
                Some(if entries.is_some() { Key::Map(keys) } else { Key::List(keys) })
            }
        }
    }
}

impl<'m, 'a> MapView<'m, 'a> {
    #[inline]
    pub fn of_record(entries: &'m [Entry<'a>]) -> MapView<'m, 'a> {
        MapView { entries, index: &[] }
    }

    #[inline]
    pub fn entries(&self) -> &'m [Entry<'a>] {
        self.entries
    }

    /// The value under a text key.
    #[inline(always)]
    pub fn field(&self, name: &str) -> Option<&'m Val<'a>> {
        if !self.index.is_empty() {
            return self.indexed_field(name);
        }
        for [key, value] in self.entries {
            let is_name = match key {
                Val::Str(_, key) => same_name(key.as_bytes(), name.as_bytes()),
                Val::Text(_, key) => key.is(name),
                _ => false,
            };
            if is_name {
                return Some(value);
            }
        }
        None
    }

    #[inline(never)]
    fn indexed_field(&self, name: &str) -> Option<&'m Val<'a>> {
        self.position(&Key::Text(name)).map(|position| &self.entries[position][1])
    }

    pub fn get(&self, key: &Val<'_>) -> Option<&'m Val<'a>> {
        if key.is_text() {
            return self.field(&key.to_text().ok()?);
        }
        self.position(&Key::of(key)?).map(|position| &self.entries[position][1])
    }

    fn position(&self, key: &Key<'_>) -> Option<usize> {
        let is_key = |position: &usize| Key::of(&self.entries[*position][0]).as_ref() == Some(key);
        if self.index.is_empty() {
            return (0..self.entries.len()).find(is_key);
        }
        let positions = probes(key, self.index.len()).map(|slot| self.index[slot]);
        positions.take_while(|&position| position != VACANT).map(|at| at as usize).find(is_key)
    }
}

/// Names are short, and two overlapping loads compare them faster than a call does.
#[inline(always)]
fn same_name(left: &[u8], right: &[u8]) -> bool {
    fn ends<const N: usize>(name: &[u8]) -> (Option<&[u8; N]>, Option<&[u8; N]>) {
        (name.first_chunk(), name.last_chunk())
    }
    match left.len() {
        len if len != right.len() => false,
        2..=3 => ends::<2>(left) == ends(right),
        4..=7 => ends::<4>(left) == ends(right),
        8..=16 => ends::<8>(left) == ends(right),
        _ => left == right,
    }
}

fn probes(key: &Key<'_>, slots: usize) -> impl Iterator<Item = usize> + use<> {
    let first = HASHER.hash_one(key) as usize;
    (0..slots).map(move |step| first.wrapping_add(step) & (slots - 1))
}

impl<'a> Map<'a> {
    /// Whether so many entries may stand as a [`Val::Record`].
    pub fn fits_record(entries: usize) -> bool {
        entries <= MOST_UNINDEXED
    }

    /// Reads every value of a lazy object.
    pub fn from_object(object: &dyn Object) -> Outcome<Map<'a>> {
        let mut map = Map::default();
        for key in object.keys()? {
            let value = object.get(&key)?.unwrap_or_default();
            map.insert(Val::data(key)?, value)?;
        }
        Ok(map)
    }

    /// Sets a key's value and returns the old one. A key that exists keeps its position.
    pub fn insert(&mut self, key: Val<'a>, value: Val<'a>) -> Outcome<Option<Val<'a>>> {
        let key =
            if matches!(key, Val::Rope(_)) { Val::data(key.to_text()?.into_owned())? } else { key };
        let Some(identity) = Key::of(&key) else {
            return Err(value_error(format!("{} cannot be the key of a map", key.describe()))
                .hint("use text, a number, a boolean, or a small list or map of these"));
        };
        let key_size =
            key.as_str().map_or(key.item_count().unwrap_or(0), |(_, text)| text.len() / 8);
        budget::spend(8 + key_size)?;
        self.depth = self.depth.max(value.depth_as_member()?);
        self.has_views |= value.is_or_shares_view();
        if let Some(position) = self.view().position(&identity) {
            return Ok(Some(std::mem::replace(&mut self.entries[position][1], value)));
        }
        grow(&mut self.entries, 1, &mut self.held)?;
        self.entries.push([key, value]);
        let count = self.entries.len();
        if count > MOST_UNINDEXED {
            let unindexed = if count * 2 > self.index.len() {
                self.index = vec![VACANT; (count * 3).next_power_of_two()];
                0..count
            } else {
                count - 1..count
            };
            unindexed.for_each(|position| self.add_to_index(position));
        }
        Ok(None)
    }

    fn add_to_index(&mut self, position: usize) {
        let vacant = Key::of(&self.entries[position][0]).and_then(|key| {
            probes(&key, self.index.len()).find(|&slot| self.index[slot] == VACANT)
        });
        if let Some(slot) = vacant {
            self.index[slot] = position as u32;
        }
    }

    #[inline]
    pub fn view(&self) -> MapView<'_, 'a> {
        MapView { entries: &self.entries, index: &self.index }
    }

    #[inline]
    pub(super) fn as_record(&self) -> Option<&[Entry<'a>]> {
        self.index.is_empty().then_some(&self.entries)
    }

    pub(super) fn depth(&self) -> u16 {
        self.depth
    }
}

impl<'a> From<Map<'a>> for Val<'a> {
    fn from(map: Map<'a>) -> Val<'a> {
        Val::Map(Arc::new(map))
    }
}

impl<'a> Val<'a> {
    /// A map that is in memory, which an object is not.
    #[inline]
    pub fn as_map(&self) -> Option<MapView<'_, 'a>> {
        match self {
            Val::Record(entries) => Some(MapView::of_record(entries)),
            Val::Map(map) => Some(map.view()),
            _ => None,
        }
    }

    /// The value under a text key of a map or object. `None` for an absent key or any other value.
    #[inline]
    pub fn field(&self, name: &str) -> Outcome<Option<Val<'a>>> {
        match self {
            Val::Record(entries) => Ok(MapView::of_record(entries).field(name).map(Val::borrowed)),
            Val::Map(map) => Ok(map.view().field(name).cloned()),
            Val::Object(object) => object.get(name),
            Val::View(_) | Val::SharedView(_) => super::view::find_field(self, name),
            _ => Ok(None),
        }
    }

    /// The map to change in place. It is copied first if it is borrowed or shared.
    pub fn map_mut(&mut self) -> Outcome<&mut Map<'a>> {
        if !matches!(self, Val::Map(map) if Arc::strong_count(map) == 1) {
            let original = self.clone().into_collection()?;
            let mut copy = Map::default();
            for [key, value] in original.as_map().map_or(&[][..], |map| map.entries()) {
                copy.insert(key.clone(), value.clone())?;
            }
            *self = copy.into();
        }
        match self {
            Val::Map(map) => Arc::get_mut(map),
            _ => None,
        }
        .ok_or_else(|| value_error("the map is in use"))
    }
}

#[cfg(test)]
mod tests {
    use super::same_name;

    #[test]
    fn names_differ_in_any_byte_at_any_length() {
        for len in 0..20 {
            let name = vec![b'a'; len];
            assert!(same_name(&name, &name.clone()) && !same_name(&name, &vec![b'a'; len + 1]));
            for at in 0..len {
                let mut other = name.clone();
                other[at] = b'b';
                assert!(!same_name(&name, &other), "{len} {at}");
            }
        }
    }
}
