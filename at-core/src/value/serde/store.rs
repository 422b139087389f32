//! Where converted data is kept: in an arena for one render, or shared for good.

use std::cell::{Cell, RefCell};
use std::mem::take;
use std::sync::Arc;

use bumpalo::Bump;

use super::Record;
use crate::limits::budget::Held;
use crate::value::{Entry, List, Map, Origin, Outcome, Val, grow};

/// A length is only a hint, so no more than this is reserved on its word alone,
const MOST_RESERVED: usize = 1024;
/// and later no more than so many times what has come.
const MOST_GROWTH: usize = 16;
/// Hashing the names of every instance of a struct costs more than searching this many.
const MOST_FIELDS: usize = 64;

/// The memory that the data of one render borrows from.
#[derive(Default)]
pub struct Arena {
    bump: Bump,
    /// Until there is a shared value, no collection need be searched for one.
    has_shared: Cell<bool>,
    /// How deeply collections nest in its values.
    deepest: Cell<u16>,
    /// Its values borrow from these too.
    kept: RefCell<Vec<Arc<Record>>>,
}

impl Arena {
    #[inline]
    pub fn new() -> Arena {
        Arena::default()
    }

    /// Forgets every value, and keeps the largest block of memory.
    #[inline]
    pub fn reset(&mut self) {
        self.bump.reset();
        self.has_shared.set(false);
        self.deepest.set(0);
        self.kept.get_mut().clear();
    }

    #[inline]
    pub(super) fn deepest(&self) -> u16 {
        self.deepest.get()
    }

    #[inline]
    pub(super) fn keep(&self, record: Arc<Record>) {
        self.kept.borrow_mut().push(record);
    }

    #[inline]
    pub fn allocated_bytes(&self) -> usize {
        self.bump.allocated_bytes()
    }
}

/// A collection being filled. Each element is written where it stays.
pub(super) trait Filling<T> {
    /// Adds an empty element.
    fn add(&mut self) -> Outcome<&mut T>;
    fn last(&mut self) -> Option<&mut T>;
}

pub(super) trait Store<'a>: Copy {
    type Filling<T: Default + 'a>: Filling<T>;

    fn start<T: Default + 'a>(self, len: usize) -> Outcome<Self::Filling<T>>;
    fn text(self, text: &str) -> Outcome<Val<'a>>;
    fn list(self, items: Self::Filling<Val<'a>>) -> Outcome<Val<'a>>;
    /// A map whose keys are the names of fields.
    fn record(self, fields: Self::Filling<Entry<'a>>) -> Outcome<Val<'a>>;
    fn map(self, entries: Self::Filling<Entry<'a>>) -> Outcome<Val<'a>>;
    /// Takes in a value that was made elsewhere.
    fn adopt(self, value: Val<'a>) -> Val<'a>;
    fn record_of(self, record: Arc<Record>) -> Outcome<Val<'a>>;

    /// Notes that collections nest so deeply.
    #[inline]
    fn reach(self, _depth: u16) {}

    /// The one field of the outermost struct that is wanted, if not all are.
    #[inline]
    fn only_field(&self) -> Option<&str> {
        None
    }
}

/// Elements in the arena. All are made empty at the start: pushing each empty one in turn takes
/// three times as long.
pub(super) struct Slots<'a, T: Default> {
    slots: &'a mut [T],
    len: usize,
    promised: usize,
    bump: &'a Bump,
}

impl<'a, T: Default> Slots<'a, T> {
    #[inline]
    fn filled(&self) -> &[T] {
        &self.slots[..self.len]
    }

    #[inline]
    fn into_slice(mut self) -> &'a [T] {
        &take(&mut self.slots)[..take(&mut self.len)]
    }

    fn drain(&mut self) -> impl Iterator<Item = T> {
        self.slots[..self.len].iter_mut().map(take)
    }

    #[cold]
    fn grown(slots: &mut [T], promised: usize, bump: &'a Bump) -> &'a mut [T] {
        let len = slots.len();
        let moved = if promised > len { promised.min(len * MOST_GROWTH) } else { (2 * len).max(4) };
        bump.alloc_slice_fill_with(moved, |at| slots.get_mut(at).map(take).unwrap_or_default())
    }
}

/// After an error, gives back whatever is shared.
impl<T: Default> Drop for Slots<'_, T> {
    #[inline]
    fn drop(&mut self) {
        self.drain().for_each(drop);
    }
}

impl<T: Default> Filling<T> for Slots<'_, T> {
    #[inline]
    fn add(&mut self) -> Outcome<&mut T> {
        let position = self.len;
        if position >= self.slots.len() {
            self.slots = Self::grown(self.slots, self.promised, self.bump);
        }
        self.len = position + 1;
        Ok(&mut self.slots[position])
    }

    #[inline]
    fn last(&mut self) -> Option<&mut T> {
        self.slots[..self.len].last_mut()
    }
}

// The arena drops nothing, so a collection that holds anything shared is shared itself.
impl<'a> Store<'a> for &'a Arena {
    type Filling<T: Default + 'a> = Slots<'a, T>;

    #[inline]
    fn start<T: Default + 'a>(self, len: usize) -> Outcome<Slots<'a, T>> {
        let slots = self.bump.alloc_slice_fill_default(len.min(MOST_RESERVED));
        Ok(Slots { slots, len: 0, promised: len, bump: &self.bump })
    }

    #[inline]
    fn text(self, text: &str) -> Outcome<Val<'a>> {
        Ok(Val::Str(Origin::Data, self.bump.alloc_str(text)))
    }

    #[inline]
    fn list(self, mut items: Slots<'a, Val<'a>>) -> Outcome<Val<'a>> {
        if self.has_shared.get() && items.filled().iter().any(Val::is_shared) {
            return shared_list(items.drain());
        }
        Ok(Val::Slice(items.into_slice()))
    }

    #[inline]
    fn record(self, mut fields: Slots<'a, Entry<'a>>) -> Outcome<Val<'a>> {
        if fields.len > MOST_FIELDS
            || (self.has_shared.get() && fields.filled().as_flattened().iter().any(Val::is_shared))
        {
            return Ok(self.adopt(shared_map(fields.drain())?));
        }
        Ok(Val::Record(fields.into_slice()))
    }

    fn map(self, mut entries: Slots<'a, Entry<'a>>) -> Outcome<Val<'a>> {
        let is_new_key = |(position, [key, _]): (usize, &Entry<'a>)| {
            entries.slots[..position].iter().all(|[earlier, _]| match (earlier, key) {
                (Val::Str(_, earlier), Val::Str(_, key)) => earlier != key,
                (Val::Int(earlier), Val::Int(key)) => earlier != key,
                _ => false,
            }) && matches!(key, Val::Str(..) | Val::Int(_))
        };
        if Map::fits_record(entries.len) && entries.filled().iter().enumerate().all(is_new_key) {
            return self.record(entries);
        }
        Ok(self.adopt(shared_map(entries.drain())?))
    }

    #[inline]
    fn adopt(self, value: Val<'a>) -> Val<'a> {
        self.has_shared.set(self.has_shared.get() || value.is_shared());
        value
    }

    #[inline]
    fn record_of(self, record: Arc<Record>) -> Outcome<Val<'a>> {
        Ok(record.lend_to(self))
    }

    #[inline]
    fn reach(self, depth: u16) {
        self.deepest.set(self.deepest.get().max(depth));
    }
}

/// Keeps everything in values that borrow nothing.
#[derive(Clone, Copy)]
pub(super) struct Shared<'n> {
    pub only: Option<&'n str>,
}

impl<T: Default> Filling<T> for (Vec<T>, Held) {
    #[inline]
    fn add(&mut self) -> Outcome<&mut T> {
        grow(&mut self.0, 1, &mut self.1)?;
        Ok(self.0.push_mut(T::default()))
    }

    fn last(&mut self) -> Option<&mut T> {
        self.0.last_mut()
    }
}

impl Store<'static> for Shared<'_> {
    type Filling<T: Default + 'static> = (Vec<T>, Held);

    fn start<T: Default + 'static>(self, len: usize) -> Outcome<(Vec<T>, Held)> {
        let (mut elements, mut held) = (Vec::new(), Held::default());
        grow(&mut elements, len.min(MOST_RESERVED), &mut held)?;
        Ok((elements, held))
    }

    fn text(self, text: &str) -> Outcome<Val<'static>> {
        Val::copied_text(Origin::Data, text)
    }

    fn list(self, (items, _held): (Vec<Val<'static>>, Held)) -> Outcome<Val<'static>> {
        shared_list(items)
    }

    fn record(self, fields: (Vec<Entry<'static>>, Held)) -> Outcome<Val<'static>> {
        self.map(fields)
    }

    fn map(self, (entries, _held): (Vec<Entry<'static>>, Held)) -> Outcome<Val<'static>> {
        shared_map(entries)
    }

    fn adopt(self, value: Val<'static>) -> Val<'static> {
        value
    }

    fn record_of(self, record: Arc<Record>) -> Outcome<Val<'static>> {
        record.to_static().cloned()
    }

    fn only_field(&self) -> Option<&str> {
        self.only
    }
}

#[inline(never)]
fn shared_list<'a>(items: impl IntoIterator<Item = Val<'a>>) -> Outcome<Val<'a>> {
    List::collect(items).map(Val::from)
}

/// Of two entries with one key, the later value stands in the earlier place.
#[inline(never)]
fn shared_map<'a>(entries: impl IntoIterator<Item = Entry<'a>>) -> Outcome<Val<'a>> {
    let mut map = Map::default();
    for [key, value] in entries {
        map.insert(key, value)?;
    }
    Ok(map.into())
}
