//! The result of `group_by`.

use at_core::builtins::lists::generic;
use at_core::value::view::Reading;
use at_core::value::{Outcome, Val, ops};
use serde_core::{Serialize, Serializer};

use crate::compiled::values::Collection;
use crate::data::keys::Keyed;

/// A map from keys to lists of the user's items.
pub struct Groups<'k, T>(Vec<(Val<'k>, Vec<T>)>);

pub fn group_by<'k, T>(items: impl Iterator<Item = T>, keys: &[Val<'k>]) -> Outcome<Groups<'k, T>> {
    let shapes = generic::try_collect(keys.iter().map(|key| key.to_plain(Reading::Serialize)))?;
    let groups = generic::group_by(items, &shapes)?.into_iter();
    let keyed = |(first, items): (usize, Vec<T>)| match &keys[first] {
        // A map keeps a key as text in one piece.
        pieces @ Val::Rope(_) => Ok((pieces.to_data()?, items)),
        key => Ok((key.clone(), items)),
    };
    groups.map(keyed).collect::<Outcome<_>>().map(Groups)
}

impl<T> Collection for Groups<'_, T> {}

impl<T> Keyed for Groups<'_, T> {
    type Value = Vec<T>;

    fn value(&self, key: &Val<'_>) -> Option<&Vec<T>> {
        let is_key = |own: &Val<'_>| {
            own.read_own(Reading::Serialize).is_ok_and(|own| ops::matches_constant(&own, key))
        };
        self.into_iter().find(|(own, _)| is_key(own)).map(|(_, items)| items)
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter_map(|(key, _)| Some(key.as_str()?.1))
    }
}

impl<'g, 'k, T> IntoIterator for &'g Groups<'k, T> {
    type Item = (&'g Val<'k>, &'g Vec<T>);
    type IntoIter = std::iter::Map<
        std::slice::Iter<'g, (Val<'k>, Vec<T>)>,
        fn(&'g (Val<'k>, Vec<T>)) -> Self::Item,
    >;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter().map(|(key, items)| (key, items))
    }
}

impl<T: Serialize> Serialize for Groups<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self)
    }
}
