//! Lists, and walking over any collection.

use std::sync::Arc;

use super::{Map, Outcome, Val, grow, view};
use crate::diagnostic::value_error;
use crate::limits::budget::{self, Held};

#[derive(Debug, Default)]
pub struct List<'a> {
    items: Vec<Val<'a>>,
    depth: u16,
    pub(super) has_views: bool,
    held: Held,
}

impl<'a> List<'a> {
    pub fn with_capacity(capacity: usize) -> Outcome<List<'a>> {
        let mut list = List::default();
        grow(&mut list.items, capacity, &mut list.held)?;
        Ok(list)
    }

    /// Collects values, charging steps and memory before they are taken.
    pub fn try_collect(items: impl Iterator<Item = Outcome<Val<'a>>>) -> Outcome<List<'a>> {
        let mut list = List::with_capacity(items.size_hint().0)?;
        for item in items {
            budget::spend(2)?;
            list.push(item?)?;
        }
        Ok(list)
    }

    pub fn collect(items: impl IntoIterator<Item = Val<'a>>) -> Outcome<List<'a>> {
        List::try_collect(items.into_iter().map(Ok))
    }

    #[inline]
    pub fn push(&mut self, item: Val<'a>) -> Outcome<()> {
        self.depth = self.depth.max(item.depth_as_member()?);
        self.has_views |= item.is_or_shares_view();
        grow(&mut self.items, 1, &mut self.held)?;
        self.items.push(item);
        Ok(())
    }

    /// Puts `item` at an index that exists, and returns what was there.
    pub fn replace(&mut self, index: usize, item: Val<'a>) -> Outcome<Val<'a>> {
        self.depth = self.depth.max(item.depth_as_member()?);
        self.has_views |= item.is_or_shares_view();
        Ok(std::mem::replace(&mut self.items[index], item))
    }

    #[inline]
    pub fn as_slice(&self) -> &[Val<'a>] {
        &self.items
    }

    pub fn into_vec(self) -> Vec<Val<'a>> {
        self.items
    }

    pub(super) fn depth(&self) -> u16 {
        self.depth
    }
}

impl<'a> From<List<'a>> for Val<'a> {
    fn from(list: List<'a>) -> Val<'a> {
        Val::List(Arc::new(list))
    }
}

impl<'a> Val<'a> {
    /// The items of a list that is in memory, which a range is not.
    #[inline]
    pub fn as_slice(&self) -> Option<&[Val<'a>]> {
        match self {
            Val::Slice(items) => Some(items),
            Val::List(list) => Some(list.as_slice()),
            _ => None,
        }
    }

    #[inline]
    pub fn is_list(&self) -> bool {
        matches!(self, Val::Range(..) | Val::Slice(_) | Val::List(_))
            || (self.is_view() && self.viewed_len().is_some())
    }

    /// How many items a list has, or entries a map.
    #[inline]
    pub fn item_count(&self) -> Option<usize> {
        match self {
            Val::Range(start, end) => {
                Some(usize::try_from(end.max(start).abs_diff(*start)).unwrap_or(usize::MAX))
            }
            Val::Slice(items) => Some(items.len()),
            Val::List(list) => Some(list.items.len()),
            Val::View(_) | Val::SharedView(_) => self.viewed_len(),
            _ => self.as_map().map(|map| map.entries().len()),
        }
    }

    /// An item of a list, or an entry of a map as a pair. `None` past the end.
    #[inline]
    pub fn item(&self, index: usize) -> Option<Val<'a>> {
        match self {
            Val::Slice(items) => items.get(index).map(Val::borrowed),
            Val::List(list) => list.items.get(index).cloned(),
            Val::Range(start, end) => {
                start.checked_add_unsigned(index as u64).filter(|number| number < end).map(Val::Int)
            }
            Val::Record(entries) => entries.get(index).map(|entry| Val::Slice(entry)),
            Val::Map(map) => map.view().entries().get(index).map(|entry| {
                let held = Held::unchecked(size_of::<List>() + size_of_val(entry));
                let depth = entry[0].depth().max(entry[1].depth()) + 1;
                List { items: entry.to_vec(), depth, has_views: map.has_views, held }.into()
            }),
            Val::View(view) => view.get().item(index),
            Val::SharedView(_) => self.shared_item(index),
            _ => None,
        }
    }

    #[inline(never)]
    fn shared_item(&self, index: usize) -> Option<Val<'a>> {
        self.project(|view| Ok(view.item(index))).unwrap_or_else(|error| Some(view::refused(error)))
    }

    /// A list or a map as it is, an object read into a map, none as no items.
    #[inline]
    pub fn into_collection(self) -> Outcome<Val<'a>> {
        match self {
            Val::Range(..) | Val::Slice(_) | Val::List(_) | Val::Record(_) | Val::Map(_) => {
                Ok(self)
            }
            Val::None => Ok(Val::Slice(&[])),
            Val::Object(object) => Map::from_object(&*object).map(Val::from),
            _ if self.is_list() => Ok(self),
            _ if self.is_view() => self.opened()?.into_collection(),
            other => Err(value_error(format!("cannot loop over {}", other.describe())).hint(
                if other.is_text() {
                    "make a list of it with `.split(...)` or `.lines()`"
                } else {
                    "a list, a map or a range such as `0..n` is needed"
                },
            )),
        }
    }

    /// The items that `for` sees.
    pub fn items(&self) -> Outcome<Items<'a>> {
        let collection = self.clone().into_items()?;
        Ok(Items { indexes: 0..collection.item_count().unwrap_or(0), collection })
    }

    /// The list to change in place. It is copied first if it is borrowed or shared.
    pub fn list_mut(&mut self) -> Outcome<&mut List<'a>> {
        if !matches!(self, Val::List(list) if Arc::strong_count(list) == 1) {
            *self = List::collect(self.items()?)?.into();
        }
        match self {
            Val::List(list) => Arc::get_mut(list),
            _ => None,
        }
        .ok_or_else(|| value_error("the list is in use"))
    }
}

/// The items of a list, or the entries of a map as pairs.
#[derive(Clone, Debug)]
pub struct Items<'a> {
    collection: Val<'a>,
    indexes: std::ops::Range<usize>,
}

impl<'a> Iterator for Items<'a> {
    type Item = Val<'a>;

    #[inline]
    fn next(&mut self) -> Option<Val<'a>> {
        self.collection.item(self.indexes.next()?)
    }

    fn nth(&mut self, skipped: usize) -> Option<Val<'a>> {
        self.collection.item(self.indexes.nth(skipped)?)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indexes.size_hint()
    }
}

impl DoubleEndedIterator for Items<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.collection.item(self.indexes.next_back()?)
    }
}

impl ExactSizeIterator for Items<'_> {}
