//! A map of named data that owns the arena it was converted into.
#![allow(unsafe_code)]

use std::mem::transmute;
use std::sync::{Arc, OnceLock};

use serde_core::{Serialize, Serializer};

use super::serialize::{Handed, offer};
use super::serializer::field_into;
use super::store::Arena;
use crate::value::{Entry, Origin, Outcome, Val};

/// What `context!` makes. A render borrows it whole, so it costs what a struct does.
pub struct Record {
    /// They borrow from the arena, which is dropped after them.
    entries: Vec<Entry<'static>>,
    arena: Arena,
    copy: OnceLock<Val<'static>>,
}

// SAFETY: the arena is only changed through a `RecordBuilder`, which nothing else can reach.
unsafe impl Sync for Record {}

pub struct RecordBuilder(Record);

impl RecordBuilder {
    #[inline]
    pub fn new(fields: usize) -> RecordBuilder {
        let entries = Vec::with_capacity(fields);
        RecordBuilder(Record { entries, arena: Arena::new(), copy: OnceLock::new() })
    }

    /// Of two fields with one name, the later value stands in the earlier place.
    #[inline]
    pub fn add<T: Serialize + ?Sized>(&mut self, name: &'static str, data: &T) -> Outcome<()> {
        let Record { entries, arena, .. } = &mut self.0;
        // SAFETY: the arena's blocks stay in place when it moves, it is never reset, and the value
        // is only lent out for as long as the record is borrowed.
        let value = unsafe { transmute::<Val<'_>, Val<'static>>(field_into(name, data, arena)?) };
        match entries.iter_mut().find(|[key, _]| matches!(key, Val::Str(_, key) if *key == name)) {
            Some([_, earlier]) => *earlier = value,
            None => entries.push([Val::Str(Origin::Data, name), value]),
        }
        Ok(())
    }

    #[inline]
    pub fn finish(self) -> Arc<Record> {
        Arc::new(self.0)
    }
}

impl Record {
    #[inline]
    pub fn lend(&self) -> Val<'_> {
        Val::Record(&self.entries)
    }

    /// Lends it for as long as `keeper` is borrowed.
    #[inline]
    pub(super) fn lend_to(self: Arc<Record>, keeper: &Arena) -> Val<'_> {
        // SAFETY: the keeper holds the record until it is reset or dropped, which ends the borrow.
        let lent = unsafe { transmute::<Val<'_>, Val<'_>>(self.lend()) };
        keeper.keep(self);
        lent
    }

    /// The same map, borrowing nothing. It is copied once.
    pub fn to_static(&self) -> Outcome<&Val<'static>> {
        match self.copy.get() {
            Some(copy) => Ok(copy),
            None => self.lend().to_static().map(|copy| self.copy.get_or_init(|| copy)),
        }
    }

    /// How many collections nest in it, itself included.
    #[inline]
    pub(super) fn depth(&self) -> u16 {
        self.arena.deepest().max(1)
    }

    /// Serializes it. Our own serializer gets it whole, in constant time.
    #[inline]
    pub fn serialize<S: Serializer>(self: &Arc<Record>, serializer: S) -> Result<S::Ok, S::Error> {
        offer(&self.lend(), || Handed::Record(Arc::clone(self)), serializer)
    }
}
