//! Values in both directions. Finished HTML is a safe string, and a safe string is finished HTML.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, OnceLock};

use at_core::diagnostic::value_error;
use at_core::limits::{MOST_NESTING, budget, too_nested};
use at_core::value::{self, List, Map, Origin, Outcome, Val, ops};
use minijinja::value::{Enumerator, Object, ObjectRepr, Value as Jinja, ValueKind};

use super::{from_jinja_error, to_jinja_error};

/// A list or a map that minijinja reads in place, so it keeps its order and objects stay lazy.
#[derive(Debug)]
struct Lent(Val<'static>);

/// An object that has items or a text as well as its fields.
#[derive(Debug)]
struct LentObject {
    fields: Arc<Lent>,
    items: Option<Arc<Lent>>,
    text: Option<String>,
}

/// An error becomes minijinja's invalid value, which fails where it is used.
pub(super) fn to_jinja(value: &Val<'static>) -> Jinja {
    match (value, value.as_integer()) {
        (Val::None, _) => Jinja::from(()),
        (Val::Bool(truth), _) => Jinja::from(*truth),
        (Val::Int(number), _) => Jinja::from(*number),
        (Val::Float(number), _) => Jinja::from(*number),
        (Val::Float32(number), _) => Jinja::from(*number),
        (_, Some((true, size))) => Jinja::from(0_i128.wrapping_sub_unsigned(size)),
        (_, Some((false, size))) => Jinja::from(size),
        (Val::Object(object), _) => match (object.items().transpose(), object.text()) {
            (Ok(None), None) => Jinja::from_object(Lent(value.clone())),
            (Ok(items), text) => Jinja::from_object(LentObject {
                fields: Arc::new(Lent(value.clone())),
                items: items.map(Lent).map(Arc::new),
                text,
            }),
            (Err(error), _) => Jinja::from(to_jinja_error(error.into())),
        },
        _ if value.item_count().is_some() => Jinja::from_object(Lent(value.clone())),
        _ => match (value.as_str(), value.to_text()) {
            (Some((Origin::Html | Origin::Raw, html)), _) => {
                Jinja::from_safe_string(html.to_owned())
            }
            (_, Ok(text)) => Jinja::from(text),
            (_, Err(error)) => Jinja::from(to_jinja_error(error.into())),
        },
    }
}

impl Object for Lent {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        if self.0.is_list() { ObjectRepr::Seq } else { ObjectRepr::Map }
    }

    fn get_value(self: &Arc<Self>, key: &Jinja) -> Option<Jinja> {
        let found = match (&self.0, key.as_str()) {
            (list, _) if list.is_list() => Ok(list.item(key.as_usize()?)),
            (map, Some(name)) => map.field(name),
            (map, None) => from_jinja(key).map(|key| map.as_map()?.get(&key).cloned()),
        };
        match found {
            Ok(found) => found.as_ref().map(to_jinja),
            Err(error) => Some(to_jinja_error(error.into()).into()),
        }
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        match (&self.0, self.0.as_map()) {
            (Val::Object(object), _) => {
                let keys = object.keys().unwrap_or_default();
                Enumerator::Values(keys.into_iter().map(Jinja::from).collect())
            }
            (_, Some(map)) => {
                Enumerator::Values(map.entries().iter().map(|[key, _]| to_jinja(key)).collect())
            }
            (list, None) => Enumerator::Seq(list.item_count().unwrap_or(0)),
        }
    }
}

impl LentObject {
    fn collection(&self) -> &Arc<Lent> {
        self.items.as_ref().unwrap_or(&self.fields)
    }
}

impl Object for LentObject {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        self.collection().repr()
    }

    fn get_value(self: &Arc<Self>, key: &Jinja) -> Option<Jinja> {
        if key.as_str().is_some() { &self.fields } else { self.collection() }.get_value(key)
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        self.collection().enumerate()
    }

    fn is_true(self: &Arc<Self>) -> bool {
        self.items.as_ref().is_none_or(Lent::is_true)
    }

    fn render(self: &Arc<Self>, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.text {
            Some(text) => formatter.write_str(text),
            None => self.collection().render(formatter),
        }
    }
}

pub(super) fn from_jinja(value: &Jinja) -> Outcome<Val<'static>> {
    copy(value, 0)
}

fn copy(value: &Jinja, depth: usize) -> Outcome<Val<'static>> {
    budget::spend(16)?;
    let lent = value.downcast_object_ref::<LentObject>().map(|object| &*object.fields);
    if let Some(Lent(original)) = lent.or_else(|| value.downcast_object_ref()) {
        return Ok(original.clone());
    }
    let items = || match depth < MOST_NESTING {
        true => value.try_iter().map_err(from_jinja_error),
        false => Err(too_nested("a value")),
    };
    match value.kind() {
        ValueKind::Seq | ValueKind::Iterable => {
            List::try_collect(items()?.map(|item| copy(&item, depth + 1))).map(Val::from)
        }
        ValueKind::Map => {
            let mut map = Map::default();
            for key in items()? {
                let item = value.get_item(&key).map_err(from_jinja_error)?;
                map.insert(copy(&key, depth + 1)?, copy(&item, depth + 1)?)?;
            }
            Ok(map.into())
        }
        _ => copy_leaf(value),
    }
}

fn copy_leaf(value: &Jinja) -> Outcome<Val<'static>> {
    match value.kind() {
        ValueKind::Undefined | ValueKind::None => Ok(Val::None),
        ValueKind::Bool => Ok(Val::Bool(value.is_true())),
        ValueKind::Number if value.is_integer() => i128::try_from(value.clone())
            .map(Val::from_i128)
            .or_else(|_| u128::try_from(value.clone()).map(Val::from_u128))
            .map_err(from_jinja_error),
        ValueKind::Number => f64::try_from(value.clone()).map(Val::Float).map_err(from_jinja_error),
        ValueKind::Bytes => value::owned_from_serialize(value.as_bytes().unwrap_or_default()),
        ValueKind::Invalid => {
            Err(value_error(format!("minijinja gave an invalid value: {value:?}")))
        }
        _ => {
            Val::text(if value.is_safe() { Origin::Html } else { Origin::Data }, value.to_string())
        }
    }
}

/// The variables of a minijinja template as At's data. Each is converted when it is first used.
pub(super) struct Variables(BTreeMap<String, (Jinja, OnceLock<Outcome<Val<'static>>>)>);

impl FromIterator<(String, Jinja)> for Variables {
    fn from_iter<I: IntoIterator<Item = (String, Jinja)>>(variables: I) -> Variables {
        Variables(
            variables.into_iter().map(|(name, value)| (name, (value, OnceLock::new()))).collect(),
        )
    }
}

impl value::Object for Variables {
    fn get(&self, name: &str) -> Outcome<Option<Val<'static>>> {
        self.0
            .get(name)
            .map(|(value, converted)| converted.get_or_init(|| from_jinja(value)).clone())
            .transpose()
    }

    fn keys(&self) -> Outcome<Vec<String>> {
        Ok(self.0.keys().cloned().collect())
    }
}

/// The context of a minijinja template: the names given to it, and then the data of the render.
pub(super) fn context(names: &Val<'static>, data: &Val<'static>) -> Outcome<Jinja> {
    if !matches!(names, Val::None | Val::Record(_) | Val::Map(_) | Val::Object(_)) {
        let message = format!(
            "the names for a minijinja template must be a map, but got {}",
            ops::show(names)
        );
        return Err(value_error(message).hint("write them as `{name: value}`"));
    }
    let maps = [data, names].into_iter().filter(|map| !matches!(map, Val::None));
    Ok(minijinja::value::merge_maps(maps.map(to_jinja).collect::<Vec<_>>()))
}
