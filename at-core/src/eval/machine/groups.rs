//! `group_by`, whose keys may be the host's own values.

use crate::builtins::lists;
use crate::value::view::{Entries, Kind, Reading, View, with_text};
use crate::value::{Entry, List, Map, Outcome, Val, ops};

/// Groups by serde's shape of the keys, as a compiled template does. Each prints as it did before.
pub(super) fn group_by<'a>(items: &Val<'a>, keys: &Val<'a>) -> Outcome<Val<'a>> {
    let shapes = keys.to_plain(Reading::Serialize)?;
    let shapes = shapes.as_slice().unwrap_or_default();
    let map = lists::group_by(items, shapes)?;
    if !keys.holds_views() {
        return Ok(map);
    }
    let mut labels = Map::default();
    for (shape, key) in shapes.iter().zip(keys.items()?) {
        if labels.view().get(shape).is_none() {
            labels.insert(shape.clone(), label(&key)?)?;
        }
    }
    let labels = Val::from(labels);
    Ok(if labels.holds_views() { Val::sharing(map.depth(), Labelled { map, labels }) } else { map })
}

/// A key's shape, which keeps the text of each own value that prints as something else.
fn label<'a>(key: &Val<'a>) -> Outcome<Val<'a>> {
    if key.is_list() {
        return List::try_collect(key.items()?.map(|part| label(&part))).map(Val::from);
    }
    let (shape, text) = (key.to_plain(Reading::Serialize)?, key.to_plain(Reading::Display)?);
    if ops::equal(&shape, &text)? {
        return Ok(shape);
    }
    Ok(with_text(shape.to_static()?, text.to_static()?))
}

/// Two maps with the same keys in the same order. The values of `labels` stand for the keys.
struct Labelled<'a> {
    map: Val<'a>,
    labels: Val<'a>,
}

impl View for Labelled<'_> {
    fn kind(&self) -> Kind<'_> {
        Kind::Map(self)
    }
}

fn values<'v>(map: &'v Val<'_>) -> impl Iterator<Item = Val<'v>> {
    map.as_map().into_iter().flat_map(|map| map.entries()).map(|[_, value]| value.borrowed())
}

impl Entries for Labelled<'_> {
    fn count(&self) -> usize {
        self.map.item_count().unwrap_or(0)
    }

    fn get(&self, key: &Val<'_>) -> Outcome<Option<Val<'_>>> {
        let key = key.to_plain(Reading::Serialize)?;
        Ok(self.map.as_map().and_then(|map| map.get(&key)).map(Val::borrowed))
    }

    fn entries(&self) -> Box<dyn Iterator<Item = Entry<'_>> + '_> {
        Box::new(values(&self.labels).zip(values(&self.map)).map(Entry::from))
    }
}
