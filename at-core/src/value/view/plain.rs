//! From views to plain values.

use super::{Entries, Kind, Layout, Own, View, unknown_path, unseen_trait};
use crate::diagnostic::{Diagnostic, value_error};
use crate::limits::{MOST_NESTING, budget, too_nested};
use crate::value::{List, Map, Origin, Outcome, Val};

/// Which trait of an own type comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    Display,
    Serialize,
    /// `Serialize`, for a command, which can tell what a path means by its parameter's type.
    Argument,
}

impl<'a> Val<'a> {
    /// What this prints as: an own value becomes plain, and anything else stays.
    pub fn printed(&self) -> Outcome<Val<'a>> {
        self.read_own(Reading::Display)
    }

    /// An own value as a plain one. Anything else stays, whatever it holds.
    pub fn read_own(&self, reading: Reading) -> Outcome<Val<'a>> {
        match self.view_kind() {
            None | Some(Kind::List(_) | Kind::Map(_)) => Ok(self.clone()),
            Some(_) => plain(self, reading, 0),
        }
    }

    /// The same value with no view in it, at any depth.
    pub fn to_plain(&self, reading: Reading) -> Outcome<Val<'a>> {
        plain(self, reading, 0)
    }

    /// What is inside a view, for a loop or a list builtin. The items stay views.
    pub fn opened(&self) -> Outcome<Val<'a>> {
        let inside = self.project(|view| match view.kind() {
            Kind::List(_) => Ok(None),
            Kind::Map(map) => pairs(map).map(Some),
            Kind::Own(own) => own.items().transpose(),
            Kind::Path(path) => Err(unknown_path(path)),
            Kind::Refused(error) => Err(error),
        })?;
        match inside {
            Some(pairs) if matches!(self.view_kind(), Some(Kind::Map(_))) => map_if_keyed(pairs),
            Some(items) => Ok(items),
            None => self.read_own(Reading::Serialize),
        }
    }
}

fn pairs(map: &dyn Entries) -> Outcome<Val<'_>> {
    List::try_collect(map.entries().map(|entry| List::collect(entry).map(Val::from))).map(Val::from)
}

/// Own values cannot be looked up by a hash, so with those as keys the pairs stay a list.
fn map_if_keyed(pairs: Val<'_>) -> Outcome<Val<'_>> {
    let mut map = Map::default();
    for pair in pairs.items()? {
        let [key, value] = [0, 1].map(|side| pair.item(side).unwrap_or_default());
        if key.holds_views() {
            return Ok(pairs);
        }
        map.insert(key, value)?;
    }
    Ok(map.into())
}

impl Val<'_> {
    /// Whether this is a view or has one in it. A borrowed collection is only searched to its own
    /// members: below those it is converted data, whose few views every operation takes as they are.
    pub fn holds_views(&self) -> bool {
        match *self {
            Val::Slice(items) => items.iter().any(Val::is_or_shares_view),
            Val::Record(entries) => entries.as_flattened().iter().any(Val::is_or_shares_view),
            _ => self.is_or_shares_view(),
        }
    }

    #[inline]
    pub(in crate::value) fn is_or_shares_view(&self) -> bool {
        match self {
            Val::List(list) => list.has_views,
            Val::Map(map) => map.has_views,
            _ => self.is_view(),
        }
    }
}

fn deeper(depth: usize) -> Outcome<usize> {
    budget::spend(4)?;
    if depth < MOST_NESTING { Ok(depth + 1) } else { Err(too_nested("the data")) }
}

fn plain<'a>(value: &Val<'a>, reading: Reading, depth: usize) -> Outcome<Val<'a>> {
    let is_detached = || value.as_view().and_then(View::detached).is_some();
    let is_map = match value.view_kind() {
        None if !value.holds_views() => return Ok(value.clone()),
        None => value.as_map().is_some(),
        Some(Kind::List(_)) if reading == Reading::Argument && is_detached() => {
            return Ok(value.clone());
        }
        Some(Kind::List(_)) => false,
        Some(Kind::Map(_)) => true,
        Some(Kind::Own(own)) => return plain_own(value, own, reading, depth),
        Some(Kind::Path(path)) if reading == Reading::Argument => return path.to_static(),
        Some(Kind::Path(path)) => return Err(unknown_path(path)),
        Some(Kind::Refused(error)) => return Err(error),
    };
    let depth = deeper(depth)?;
    let member = |member: Val<'a>| plain(&member, reading, depth);
    if !is_map {
        return List::try_collect(value.items()?.map(member)).map(Val::from);
    }
    let mut map = Map::default();
    for pair in value.items()? {
        let [key, value] = [0, 1].map(|side| member(pair.item(side).unwrap_or_default()));
        map.insert(key?, value?)?;
    }
    Ok(map.into())
}

fn plain_own<'a>(
    value: &Val<'a>,
    own: &dyn Own,
    reading: Reading,
    depth: usize,
) -> Outcome<Val<'a>> {
    let facts = own.facts();
    let read = |reading| match reading {
        Reading::Display => own.displayed(),
        _ => {
            Some(own.serialized(None)?.and_then(|shape| keep_secrets(value, depth).map(|()| shape)))
        }
    };
    budget::spend(16)?;
    let (first, second) = match reading {
        Reading::Display => ("`Display`", Reading::Serialize),
        _ => ("`Serialize`", Reading::Display),
    };
    match read(reading) {
        Some(plain) => plain,
        None if facts.is_generic => Err(unseen_trait(facts.name, first)),
        None => read(second).unwrap_or_else(|| match own.layout() {
            Some(layout) => natural(value, layout, !facts.variants.is_empty(), deeper(depth)?),
            None => Err(value_error(format!("a template cannot use `{}` as a value", facts.name))
                .hint("derive `Data` for it, or implement `Display` or `Serialize`")),
        }),
    }
}

/// The shape that `#[derive(Serialize)]` would give, less the skipped fields.
fn natural<'a>(
    value: &Val<'a>,
    layout: &Layout,
    is_variant: bool,
    depth: usize,
) -> Outcome<Val<'a>> {
    let field = |name| plain(&value.field(name)?.unwrap_or_default(), Reading::Serialize, depth);
    let name = Val::Str(Origin::Data, layout.name);
    let payload = match (layout.fields, layout.positions) {
        ([], _) => return Ok(if is_variant { name } else { Val::None }),
        ([only], 1) => field(only)?,
        (names, 0) => {
            let mut map = Map::default();
            for name in names {
                map.insert(Val::Str(Origin::Data, name), field(name)?)?;
            }
            map.into()
        }
        (positions, _) => List::try_collect(positions.iter().copied().map(field))?.into(),
    };
    if !is_variant {
        return Ok(payload);
    }
    let mut variant = Map::default();
    variant.insert(name, payload)?;
    Ok(variant.into())
}

/// Fails if `Serialize` would show a field that `Data` skips, anywhere in the value.
fn keep_secrets(value: &Val<'_>, depth: usize) -> Outcome<()> {
    let depth = deeper(depth)?;
    match (value.view_kind(), value.as_view()) {
        (Some(Kind::Own(own)), Some(view)) => own.layout().map_or(Ok(()), |layout| {
            layout.secret.map_or(Ok(()), |secret| Err(would_show(own, secret)))?;
            let mut fields = layout.fields.iter().filter_map(|name| view.field(name));
            fields.try_for_each(|field| keep_secrets(&field, depth))
        }),
        (Some(Kind::Map(map)), _) => {
            map.entries().flatten().try_for_each(|member| keep_secrets(&member, depth))
        }
        _ if value.is_list() => value.items()?.try_for_each(|item| keep_secrets(&item, depth)),
        _ => Ok(()),
    }
}

#[cold]
fn would_show(own: &dyn Own, secret: &str) -> Diagnostic {
    let name = own.facts().name;
    value_error(format!("cannot use `{name}` as a whole, since that would show `{secret}`"))
        .hint("use its other fields, or give that one `#[serde(skip)]` beside `#[data(skip)]`")
}
