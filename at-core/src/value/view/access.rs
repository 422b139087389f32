//! Fields, indexes and variants of views.

use super::{Facts, Kind, Layout, Own, Reading, named, unknown_path};
use crate::diagnostic::{Diagnostic, ErrorKind, value_error};
use crate::value::{List, Origin, Outcome, Val, ops};

/// The field of a view, if it has one of this name.
#[inline(never)]
pub(in crate::value) fn find_field<'a>(of: &Val<'a>, name: &str) -> Outcome<Option<Val<'a>>> {
    of.project(|view| match view.kind() {
        Kind::List(_) => Ok(None),
        Kind::Map(map) => map.get(&Val::Str(Origin::Data, name)),
        Kind::Own(own) if own.layout().is_some() => Ok(view.field(name)),
        Kind::Own(own) => own.serialized(Some(name)).map_or(Ok(None), |shape| shape?.field(name)),
        Kind::Path(path) => Err(unknown_path(path)),
        Kind::Refused(error) => Err(error),
    })
}

/// What `of.name` is when a view that is no list has no such field.
///
/// A default does not stand in for the field of an own type. It may be there for the compiler,
/// through `Deref` or under a name that serde changes.
#[cold]
pub fn field<'a>(of: &Val<'a>, name: &str, lenient: bool) -> Outcome<Val<'a>> {
    let own = match of.view_kind() {
        Some(Kind::Own(own)) if !own.facts().stands_for_basic => own,
        Some(Kind::Map(_)) if lenient => return Ok(Val::None),
        _ => return ops::field(&of.opened()?, name, lenient),
    };
    let Facts { name: type_name, methods, .. } = own.facts();
    let error =
        Diagnostic::new(ErrorKind::Undefined, format!("`{type_name}` has no field `{name}`"));
    Err(match own.layout() {
        _ if methods.contains(&name) => {
            error.hint(format!("to call the method, write `.{name}()`"))
        }
        Some(Layout { fields: [], .. }) => error,
        Some(Layout { fields, .. }) => {
            match crate::diagnostic::nearest(name, fields.iter().copied()) {
                Some(near) => error.hint(format!("did you mean `{near}`?")),
                None => error.hint(format!("the fields are `{}`", fields.join("`, `"))),
            }
        }
        None => error.hint("it has only the fields that serde shows; derive `Data` for it"),
    })
}

/// `of[index]`, where one of them is a view and `of` is no list.
pub fn index<'a>(of: &Val<'a>, index: &Val<'_>, lenient: bool) -> Outcome<Val<'a>> {
    let found = match of.view_kind() {
        None => return ops::index(of, &index.to_plain(Reading::Serialize)?, lenient),
        Some(Kind::Own(own)) if !own.facts().stands_for_basic => {
            return Err(super::no_operator("[...]", &[of]).unwrap_or_else(|| of.unprintable()));
        }
        Some(Kind::Map(_)) => of.project(|view| match view.kind() {
            Kind::Map(map) => map.get(index),
            _ => Ok(None),
        })?,
        Some(_) => return ops::index(&of.opened()?, index, lenient),
    };
    found.or(lenient.then_some(Val::None)).ok_or_else(|| ops::absent_key(index))
}

/// Whether a map or an own value has this key or field. `None` if its plain form must say.
pub fn has(of: &Val<'_>, key: &Val<'_>) -> Option<Outcome<bool>> {
    Some(match of.view_kind()? {
        Kind::Map(map) => map.get(key).map(|value| value.is_some()),
        Kind::Own(own) if own.facts().stands_for_basic => return None,
        // Serde may hide a field that is there.
        Kind::Own(own) => key.to_text().and_then(|name| match find_field(of, &name)? {
            None if own.layout().is_none() => field(of, &name, false).map(|_| false),
            found => Ok(found.is_some()),
        }),
        _ => return None,
    })
}

/// The payload, if the value is this variant or struct. Named fields are read from the payload;
/// several positions are a list. With `is_open` they are a list even if there is one.
pub fn variant<'a>(value: &Val<'a>, name: &str, is_open: bool) -> Outcome<Option<Val<'a>>> {
    let own = match value.view_kind() {
        Some(Kind::Own(own)) => own,
        Some(Kind::Path(path)) if named(path).is_some() => {
            return value.project(|view| match view.kind() {
                Kind::Path(path) => Ok(ops::variant(path, name)),
                _ => Ok(None),
            });
        }
        Some(Kind::Refused(error)) => return Err(error),
        _ if matches!(value, Val::None) => return Ok(None),
        // A `Value` may hold a variant. Anything else in Rust is a constant or a `Result`.
        _ => {
            let may_be_variant = (value.is_text() || value.as_map().is_some())
                && !matches!(name, "Ok" | "Err")
                && name.contains(char::is_lowercase);
            let payload = ops::variant(value, name).filter(|_| may_be_variant);
            return if may_be_variant { Ok(payload) } else { Err(unknown_pattern(value, name)) };
        }
    };
    let Some(layout) = own.layout() else {
        let shape = value.to_plain(Reading::Serialize)?;
        return Ok(is_serialized_variant(own, &shape, name)?
            .then(|| ops::variant(&shape, name))
            .flatten());
    };
    if layout.name != name {
        return find_variant(own, name).map(|_| None);
    }
    let position = |at: usize| Ok(value.field(itoa::Buffer::new().format(at))?.unwrap_or_default());
    Ok(Some(match layout.positions {
        0 => value.clone(),
        1 if !is_open => position(0)?,
        count => List::try_collect((0..count.max(2)).map(position))?.into(),
    }))
}

/// The variant of a `Data` enum with this name.
pub(super) fn find_variant(own: &dyn Own, name: &str) -> Outcome<&'static Layout> {
    let Facts { name: type_name, variants, .. } = own.facts();
    variants.iter().find(|variant| variant.name == name).ok_or_else(|| {
        Diagnostic::new(ErrorKind::Undefined, format!("`{type_name}` has no variant `{name}`"))
            .suggesting(name, variants.iter().map(|variant| variant.name))
    })
}

/// Whether an enum that is not `Data` is this variant. It is an error if serde seems to have changed
/// the name, or hidden it.
pub(super) fn is_serialized_variant(own: &dyn Own, shape: &Val<'_>, name: &str) -> Outcome<bool> {
    let is_as_declared = |shown: &str| {
        shown.starts_with(char::is_uppercase)
            && shown.chars().all(char::is_alphanumeric)
            && !shown.eq_ignore_ascii_case(name)
    };
    match named(shape) {
        Some((shown, _)) if shown == name => Ok(true),
        Some((shown, _)) if is_as_declared(shown) => Ok(false),
        _ => {
            Err(value_error(format!("cannot tell whether this `{}` is `{name}`", own.facts().name))
                .hint(
                    "serde does not show the variant by its Rust name; derive `Data` for the type",
                ))
        }
    }
}

#[cold]
fn unknown_pattern(value: &Val<'_>, name: &str) -> Diagnostic {
    value_error(format!("only a compiled template can match {} against `{name}`", value.describe()))
        .hint("here such a pattern is the variant of an enum; compare with `==` instead")
}
