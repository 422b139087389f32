//! The result of `group_by`.

use at_core::builtins::lists::generic;
use at_core::value::view::Reading;
use at_core::value::{Outcome, Val, ops};
use serde_core::{Serialize, Serializer};

use crate::compiled::probe::*;
use crate::compiled::values::{Collection, Document, OfBasics, Plain};
use crate::data::keys::Keyed;

/// A map from keys to lists of the user's items.
pub struct Groups<'k, L, T>(Vec<Group<'k, L, T>>);

pub struct Group<'k, L, T> {
    /// What the key serializes as, which is what is grouped by.
    shape: Val<'k>,
    /// The key as a loop gets it.
    label: L,
    items: Vec<T>,
}

/// `labelled` pairs a key's value with its label, which is the key itself if that is of an own type.
macro_rules! labelled_by_value {
    ($($level:ident $bound:ident),*) => {$(
        impl<T: $bound + ?Sized> $level<'_, T> {
            pub fn labelled<'k>(&self, key: Val<'k>) -> Outcome<(Val<'k>, Val<'k>)> {
                // A map keeps a key as text in one piece.
                let label = if matches!(key, Val::Rope(_)) { key.to_data()? } else { key.clone() };
                Ok((key, label))
            }
        }
    )*};
}

labelled_by_value!(Maybe Plain, Maybe1 OfBasics, Maybe2 Document);

impl<'a, T: ?Sized> Maybe3<'a, T> {
    pub fn labelled<'k>(&self, key: Val<'k>) -> Outcome<(Val<'k>, Maybe<'a, T>)> {
        Ok((key, Maybe::new(self.get())))
    }
}

pub fn group_by<'k, L: Clone, T>(
    items: impl Iterator<Item = T>,
    keys: &[(Val<'k>, L)],
) -> Outcome<Groups<'k, L, T>> {
    let shapes =
        generic::try_collect(keys.iter().map(|(key, _)| key.to_plain(Reading::Serialize)))?;
    let group = |(first, items): (usize, Vec<T>)| {
        let shape = match &shapes[first] {
            pieces @ Val::Rope(_) => pieces.to_data()?,
            shape => shape.clone(),
        };
        Ok(Group { shape, label: keys[first].1.clone(), items })
    };
    generic::group_by(items, &shapes)?.into_iter().map(group).collect::<Outcome<_>>().map(Groups)
}

impl<L, T> Collection for Groups<'_, L, T> {}

impl<L, T> Keyed for Groups<'_, L, T> {
    type Value = Vec<T>;

    fn value(&self, key: &Val<'_>) -> Option<&Vec<T>> {
        let group = self.0.iter().find(|group| ops::matches_constant(&group.shape, key));
        group.map(|group| &group.items)
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter_map(|group| Some(group.shape.as_str()?.1))
    }
}

impl<'g, 'k, L, T> IntoIterator for &'g Groups<'k, L, T> {
    type Item = (&'g L, &'g Vec<T>);
    type IntoIter = std::iter::Map<
        std::slice::Iter<'g, Group<'k, L, T>>,
        fn(&'g Group<'k, L, T>) -> Self::Item,
    >;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter().map(|group| (&group.label, &group.items))
    }
}

impl<L, T: Serialize> Serialize for Groups<'_, L, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|group| (&group.shape, &group.items)))
    }
}
