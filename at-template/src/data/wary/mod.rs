//! Reading data for an edited template, which must print what its rebuild would.
//!
//! Serde loses the types of what is inside a value, and may change names. So while a [`Wary`] lasts,
//! each own value inside is a `Seen`, which refuses whatever its lost traits would decide.
//! At other times it is plain data that only refuses to be printed or ordered.

mod contents;
mod declarations;

use std::any::type_name;
use std::cell::RefCell;
use std::cmp::Ordering;
use std::rc::Rc;

use at_core::diagnostic::{Diagnostic, value_error};
use at_core::value::view::{
    Facts, Identity, Kind, Other, Own, View, holding, refused, without_order,
};
use at_core::value::{Outcome, Val, owned_from_serialize};
use serde_core::Serialize;

use self::contents::Contents;
use self::declarations::{Declarations, Declared};
use super::lens::or_refused;
use super::shape::Shape;

struct Reading {
    prints_by_serde: bool,
    declarations: Declarations,
}

thread_local!(static READING: RefCell<Option<Rc<Reading>>> = const { RefCell::new(None) });

/// Holds how the template around this one was read.
pub struct Wary(Option<Rc<Reading>>);

impl Wary {
    pub fn enter(package: &'static str, prints_by_serde: bool) -> Wary {
        let reading = Reading { prints_by_serde, declarations: Declarations::under(package) };
        Wary(READING.replace(Some(Rc::new(reading))))
    }

    pub fn suspend() -> Wary {
        Wary(READING.take())
    }

    pub fn declares_function(&self, name: &str) -> bool {
        reading().is_some_and(|reading| reading.declarations.has_function(name))
    }
}

impl Drop for Wary {
    fn drop(&mut self) {
        READING.set(self.0.take());
    }
}

fn reading() -> Option<Rc<Reading>> {
    READING.with_borrow(Clone::clone)
}

pub(super) fn is_on() -> bool {
    READING.with_borrow(Option::is_some)
}

fn prints_by_serde() -> bool {
    reading().is_some_and(|reading| reading.prints_by_serde)
}

fn declared(name: &str) -> Declared {
    reading().map_or(Declared::Elsewhere, |reading| reading.declarations.of(name))
}

/// What an own value prints as, if that is not its `Display`.
pub(super) fn serde_text<T: Serialize + ?Sized>(value: &T) -> Option<Outcome<Val<'static>>> {
    let is_text = prints_by_serde() && !matches!(Shape::of(value), Shape::Collection(_));
    is_text.then(|| owned_from_serialize(value))
}

/// What serde shows of an own value, as far as that is what Rust has. `field` is about to be read.
pub(super) fn insides<T: Serialize + ?Sized>(
    value: &T,
    field: Option<&str>,
) -> Outcome<Val<'static>> {
    trusted(&Contents::of(value, field)?, own_name(type_name::<T>()), field)
}

fn trusted(contents: &Contents, name: &str, field: Option<&str>) -> Outcome<Val<'static>> {
    let is_trusted = match (contents, field) {
        (Contents::Struct(_), Some(field)) => declared(name).keeps_field(field),
        (Contents::Variant(variant, _), None) => {
            name.starts_with("core::") || declared(name).keeps_variant(variant)
        }
        // An untagged enum may hold text that a pattern would take for a variant.
        (Contents::One(value), None) => !declared(name).is_enum() || !value.is_text(),
        (_, field) => field.is_none(),
    };
    if is_trusted { contents.to_val() } else { Err(unseen(name, "what serde has changed in")) }
}

/// A value that is only known through serde. `text` is its `Display`, if that is known.
pub fn member<T: Serialize + ?Sized>(
    value: &T,
    text: Option<Outcome<Val<'static>>>,
) -> Val<'static> {
    const OURS: [&str; 5] =
        ["at_template::", "at_core::", "serde_json::", "toml::value::", "std::path::"];
    const HOLDERS: [&str; 7] =
        ["[", "(", "core::option::", "alloc::", "std::collections::", "indexmap::", "hashbrown::"];
    let name = own_name(type_name::<T>());
    let starts_with = |starts: &[&str]| starts.iter().any(|start| name.starts_with(start));
    or_refused(if !name.contains("::") || starts_with(&OURS) {
        owned_from_serialize(value)
    } else if starts_with(&HOLDERS) {
        Contents::of(value, None).and_then(|contents| contents.to_val())
    } else if !is_on() {
        without_types(value).map(|shape| match shape.is_text() || shape.is_scalar() {
            true if !matches!(shape, Val::None) => without_order(shape, refused(lost(name))),
            _ => shape,
        })
    } else if name.contains("__SerializeWith") {
        Err(unseen("serialize_with", "the field behind"))
    } else {
        let (text, contents) = (serde_text(value).or(text), Contents::of(value, None));
        Ok(Seen { name, text, contents }.into_val())
    })
}

/// Plain data in serde's shape, for `types = "rust"`.
pub fn without_types<T: Serialize + ?Sized>(value: &T) -> Outcome<Val<'static>> {
    Contents::of(value, None)?.to_val()
}

#[cold]
fn lost(name: &str) -> Diagnostic {
    value_error(format!("this `{name}` is inside plain data, where it has lost its type and cannot be printed"))
        .hint("`@var`, `++`, `{key: value}` and a mixture of types make plain data; keep the field itself in it")
}

/// A value that has only `Display`.
pub fn only_text(name: &'static str, text: Outcome<Val<'static>>) -> Val<'static> {
    Seen { name, text: Some(text), contents: Err(unseen(name, "the insides of")) }.into_val()
}

/// The name of a type without the pointers around it, which serde looks through.
fn own_name(mut name: &'static str) -> &'static str {
    const POINTERS: [&str; 8] = [
        "&",
        "mut ",
        "alloc::boxed::Box<",
        "alloc::rc::Rc<",
        "alloc::sync::Arc<",
        "alloc::borrow::Cow<",
        "'_, ",
        "'_ ",
    ];
    while let Some(inner) = POINTERS.iter().find_map(|pointer| name.strip_prefix(pointer)) {
        name = inner;
    }
    name
}

/// Whether a copy that is made through serde is the same value.
pub fn survives_serde(value: &Val<'_>) -> bool {
    let all = |inside: &Val<'_>| {
        !inside.holds_views()
            || inside.items().is_ok_and(|mut items| items.all(|item| survives_serde(&item)))
    };
    let Some(Kind::Own(own)) = value.view_kind() else {
        return matches!(value.view_kind(), Some(Kind::Path(_))) || all(value);
    };
    own.serialized(None).and_then(Result::ok).is_some_and(|inside| {
        match declared(own.facts().name) {
            Declared::Elsewhere => inside.is_scalar() || inside.is_text(),
            declared => declared.is_plain() && survives_serde(&inside),
        }
    })
}

#[cold]
fn unseen(name: &str, what: &str) -> Diagnostic {
    value_error(format!("an edited template cannot see {what} `{name}`"))
        .hint("it can if the type that holds this, and this type, derive `Data`")
}

#[derive(Clone)]
struct Seen {
    name: &'static str,
    text: Option<Outcome<Val<'static>>>,
    contents: Outcome<Contents>,
}

impl Seen {
    fn into_val(self) -> Val<'static> {
        holding(
            &self
                .contents
                .as_ref()
                .ok()
                .and_then(|contents| contents.to_val().ok())
                .unwrap_or_default(),
            self,
        )
    }

    /// It is a variant without fields, of an enum that leaves comparing to the derives.
    fn unit_variant(&self) -> Option<&'static str> {
        let Ok(Contents::Variant(variant, None)) = self.contents else { return None };
        declared(self.name).is_plain().then_some(variant)
    }
}

impl View for Seen {
    fn kind(&self) -> Kind<'_> {
        Kind::Own(self)
    }

    fn detached(&self) -> Option<Val<'static>> {
        Some(self.clone().into_val())
    }
}

impl Own for Seen {
    fn facts(&self) -> Facts {
        Facts {
            name: self.name,
            is_generic: false,
            compares_with_basic: self.unit_variant().is_none(),
            stands_for_basic: false,
            variants: &[],
            methods: &[],
        }
    }

    fn identity(&self) -> Identity<'_> {
        Identity::of(self)
    }

    fn displayed(&self) -> Option<Outcome<Val<'static>>> {
        Some(self.text.clone().unwrap_or_else(|| Err(unseen(self.name, "the `Display` of"))))
    }

    fn serialized(&self, field: Option<&str>) -> Option<Outcome<Val<'static>>> {
        Some(
            self.contents
                .as_ref()
                .map_err(Clone::clone)
                .and_then(|contents| trusted(contents, self.name, field)),
        )
    }

    fn is_true(&self) -> Outcome<bool> {
        match self.contents.as_ref().map_err(Clone::clone)? {
            Contents::Variant(..) => Ok(true),
            contents => contents.to_val()?.truth(),
        }
    }

    fn is_none(&self) -> bool {
        matches!(self.contents, Ok(Contents::One(Val::None)))
    }

    fn items(&self) -> Option<Outcome<Val<'_>>> {
        Some(Err(unseen(self.name, "the items of")))
    }

    fn equals(&self, other: Other<'_>) -> Option<Outcome<bool>> {
        let other = if let Other::Value(other) = other { other.downcast::<Seen>() } else { None };
        let other = other.filter(|other| other.name == self.name).and_then(Seen::unit_variant);
        let both = self.unit_variant().zip(other);
        Some(
            both.map(|(own, other)| own == other)
                .ok_or_else(|| unseen(self.name, "the equality of")),
        )
    }

    fn order(&self, _: Other<'_>) -> Option<Outcome<Option<Ordering>>> {
        Some(Err(unseen(self.name, "the order of")))
    }
}
