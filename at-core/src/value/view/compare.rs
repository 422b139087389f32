//! Equality, order and membership, where a view takes part.

use std::cmp::Ordering;

use super::access::{find_variant, is_serialized_variant};
use super::{Kind, Other, Own, Reading, named, unknown_path, unseen_trait, variant};
use crate::diagnostic::{Diagnostic, value_error};
use crate::value::{Outcome, Val, ops};

/// What is left to do for two values.
pub enum Compared<'a, T> {
    Settled(T),
    /// Compare these instead. Neither is an own value.
    Instead(Val<'a>, Val<'a>),
}

/// `left == right`, where one is opaque.
pub fn equal<'a>(left: &Val<'a>, right: &Val<'a>) -> Outcome<Compared<'a, bool>> {
    let settled = match (left.view_kind(), right.view_kind()) {
        (Some(Kind::Refused(error)), _) | (_, Some(Kind::Refused(error))) => return Err(error),
        _ if matches!(right, Val::None) => left.test_none()?,
        _ if matches!(left, Val::None) => right.test_none()?,
        (Some(Kind::Own(own)), Some(Kind::Path(path))) => is_path(left, own, path)?,
        (Some(Kind::Path(path)), Some(Kind::Own(own))) => is_path(right, own, path)?,
        (Some(Kind::Own(own)), Some(Kind::Own(other))) => {
            match own.equals(same_type(own, other)?) {
                Some(is_equal) => is_equal?,
                None => return by_shape(left, right, "`PartialEq`"),
            }
        }
        (Some(Kind::Map(_)), _) | (_, Some(Kind::Map(_))) => {
            let open = |side: &Val<'a>| match side.view_kind() {
                Some(Kind::Map(_)) => {
                    Some(side.opened()?).filter(|map| !map.is_list()).ok_or_else(|| {
                        value_error(
                            "only a compiled template can compare maps whose keys are own types",
                        )
                    })
                }
                _ => side.read_own(Reading::Serialize),
            };
            return Ok(Compared::Instead(open(left)?, open(right)?));
        }
        _ => return by_shape(left, right, ""),
    };
    Ok(Compared::Settled(settled))
}

/// The order of two values, where one is opaque. Neither is none.
pub fn order<'a>(left: &Val<'a>, right: &Val<'a>) -> Outcome<Compared<'a, Option<Ordering>>> {
    let against_path = |own: &dyn Own, path: &Val<'_>| match named(path) {
        Some((name, None)) if own.layout().is_some() => {
            find_variant(own, name)?;
            own.order(Other::UnitVariant(name)).unwrap_or_else(|| Err(unordered(own)))
        }
        _ => Err(unknown_path(path)),
    };
    let settled = match (left.view_kind(), right.view_kind()) {
        (Some(Kind::Refused(error)), _) | (_, Some(Kind::Refused(error))) => return Err(error),
        (Some(Kind::Own(own)), Some(Kind::Path(path))) => against_path(own, path)?,
        (Some(Kind::Path(path)), Some(Kind::Own(own))) => {
            against_path(own, path)?.map(Ordering::reverse)
        }
        (Some(Kind::Own(own)), Some(Kind::Own(other))) => match own.order(same_type(own, other)?) {
            Some(order) => order?,
            // Its variants would be in the order of their names, which nobody asked for.
            None if own.serialized(None).or_else(|| own.displayed()).is_none() => {
                return Err(unordered(own));
            }
            None => return by_shape(left, right, "`PartialOrd`"),
        },
        _ => return by_shape(left, right, ""),
    };
    Ok(Compared::Settled(settled))
}

/// `item in whole`, where one is a view and `whole` is no list.
pub fn contains(whole: &Val<'_>, item: &Val<'_>) -> Outcome<bool> {
    match whole.view_kind() {
        None => ops::contains(whole, &item.to_plain(Reading::Serialize)?),
        Some(Kind::Map(map)) => Ok(map.get(item)?.is_some()),
        Some(_) => ops::contains(&whole.opened()?, item),
    }
}

fn same_type<'o>(own: &dyn Own, other: &'o dyn Own) -> Outcome<Other<'o>> {
    match own.identity().has_type_of(other.identity()) {
        true => Ok(Other::Value(other.identity())),
        false => Err(compiled_only(own, &format!("`{}`", other.facts().name))),
    }
}

/// Serde's shapes of both. `lacking` is the trait that two values of one type turned out to lack.
fn by_shape<'a, T>(left: &Val<'a>, right: &Val<'a>, lacking: &str) -> Outcome<Compared<'a, T>> {
    let shape = |side: &Val<'a>, other: &Val<'a>| match side.view_kind() {
        Some(Kind::Own(own)) if own.facts().is_generic => {
            let wanted = if lacking.is_empty() { "its own comparison with this" } else { lacking };
            Err(unseen_trait(own.facts().name, wanted))
        }
        Some(Kind::Own(own)) if lacking.is_empty() && own.facts().compares_with_basic => {
            Err(compiled_only(own, other.describe()))
        }
        _ => side.to_plain(Reading::Serialize),
    };
    Ok(Compared::Instead(shape(left, right)?, shape(right, left)?))
}

/// Whether an own value is the variant that a path gives.
fn is_path(value: &Val<'_>, own: &dyn Own, path: &Val<'_>) -> Outcome<bool> {
    let (name, payload) = named(path).ok_or_else(|| unknown_path(path))?;
    if own.layout().is_none() {
        let shape = value.to_plain(Reading::Serialize)?;
        return Ok(is_serialized_variant(own, &shape, name)? && ops::equal(&shape, path)?);
    }
    find_variant(own, name)?;
    match (payload, variant(value, name, false)?) {
        (None, found) => own.equals(Other::UnitVariant(name)).unwrap_or(Ok(found.is_some())),
        (Some(payload), Some(found)) => ops::equal(&found, payload),
        (Some(_), None) => Ok(false),
    }
}

#[cold]
fn unordered(own: &dyn Own) -> Diagnostic {
    value_error(format!("`{}` has no order", own.facts().name))
        .hint("derive `PartialOrd` for it, or compare one of its fields")
}

#[cold]
fn compiled_only(own: &dyn Own, other: &str) -> Diagnostic {
    let name = own.facts().name;
    value_error(format!("only a compiled template can compare `{name}` with {other}"))
        .hint("compare their fields, or their text with `str(...)`")
}
