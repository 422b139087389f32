//! The host's data, read where it lies.
//!
//! A view gives what a compiled template would get from the same Rust value, or an error. What
//! cannot be known without the compiler, such as a type's own operator, is an error, never a guess.
//! Making a view cannot fail: data that cannot be read is a [`Kind::Refused`], which fails when used.

mod access;
mod compare;
mod plain;
mod pointer;
mod stand_ins;

use std::cmp::Ordering;

pub(super) use access::find_field;
pub use access::{field, has, index, variant};
pub use compare::{Compared, contains, equal, order};
pub use plain::Reading;
pub use pointer::{Identity, SharedView, ViewRef};
pub use stand_ins::{
    Skipped, bytes, has_lost_order, holding, lost_order, path, refused, with_text, without_order,
};

use super::{Entry, Outcome, Val};
use crate::diagnostic::{Diagnostic, ErrorKind, value_error};

pub trait View {
    fn kind(&self) -> Kind<'_>;

    /// Puts a field of a type that derives `Data` in a slot that has nothing to drop, and says
    /// whether there is one. A value that is returned and then copied whole makes the processor wait.
    fn field_into<'v>(&'v self, _name: &str, _slot: &mut Val<'v>) -> bool {
        false
    }

    /// The same for an item of a list.
    fn item_into<'v>(&'v self, _index: usize, _slot: &mut Val<'v>) -> bool {
        false
    }

    /// The same view, if it borrows nothing and any thread may use it.
    fn detached(&self) -> Option<Val<'static>> {
        None
    }
}

impl dyn View + '_ {
    #[inline]
    pub fn field(&self, name: &str) -> Option<Val<'_>> {
        let mut slot = Val::None;
        self.field_into(name, &mut slot).then_some(slot)
    }

    #[inline]
    pub fn item(&self, index: usize) -> Option<Val<'_>> {
        let mut slot = Val::None;
        self.item_into(index, &mut slot).then_some(slot)
    }
}

/// Puts what was found in a slot that has nothing to drop, and says whether anything was.
#[inline(always)]
pub fn fill<'v>(slot: &mut Val<'v>, found: Option<Val<'v>>) -> bool {
    found.map(|value| std::mem::forget(std::mem::replace(slot, value))).is_some()
}

pub enum Kind<'v> {
    /// Of so many items.
    List(usize),
    Map(&'v dyn Entries),
    Own(&'v dyn Own),
    /// A path that the template wrote, in serde's shape. It may be a variant or a constant.
    Path(&'v Val<'v>),
    Refused(Diagnostic),
}

pub trait Entries {
    fn count(&self) -> usize;
    fn get(&self, key: &Val<'_>) -> Outcome<Option<Val<'_>>>;
    fn entries(&self) -> Box<dyn Iterator<Item = Entry<'_>> + '_>;
}

/// A value of a type that is not basic. A method gives `None` if the type lacks its trait.
pub trait Own {
    fn facts(&self) -> Facts;
    fn identity(&self) -> Identity<'_>;
    fn displayed(&self) -> Option<Outcome<Val<'static>>>;
    /// With `only`, a struct's other fields may be left out.
    fn serialized(&self, only: Option<&str>) -> Option<Outcome<Val<'static>>>;
    fn is_true(&self) -> Outcome<bool>;
    fn is_none(&self) -> bool;

    fn items(&self) -> Option<Outcome<Val<'_>>> {
        None
    }

    fn equals(&self, _other: Other<'_>) -> Option<Outcome<bool>> {
        None
    }

    fn order(&self, _other: Other<'_>) -> Option<Outcome<Option<Ordering>>> {
        None
    }

    /// Which variant this is, or the struct's name, and its fields. `None` unless it derives `Data`.
    fn layout(&self) -> Option<&'static Layout> {
        None
    }

    /// Calls one of [`Facts::methods`].
    fn call<'v>(&'v self, method: &str, _args: &'v [Val<'v>]) -> Outcome<Val<'v>> {
        Err(unlisted_method(self.facts().name, method))
    }
}

/// What is known of a type.
#[derive(Clone, Copy)]
pub struct Facts {
    pub name: &'static str,
    /// It has type parameters, so it may have traits that the derive could not see.
    pub is_generic: bool,
    /// It has its own way to compare with text or numbers.
    pub compares_with_basic: bool,
    /// It derefs to text or holds JSON, and builtins take it for that.
    pub stands_for_basic: bool,
    /// Empty unless it is an enum that derives `Data`.
    pub variants: &'static [Layout],
    pub methods: &'static [&'static str],
}

/// A struct, or one variant of an enum.
pub struct Layout {
    pub name: &'static str,
    /// Those that are not skipped. A tuple's are numbers.
    pub fields: &'static [&'static str],
    /// How many fields it has if it is a tuple, skipped or not.
    pub positions: usize,
    /// A skipped field that `Serialize` would show.
    pub secret: Option<&'static str>,
}

/// What an own value is compared with.
#[derive(Clone, Copy)]
pub enum Other<'o> {
    Value(Identity<'o>),
    UnitVariant(&'o str),
}

impl<'a> Val<'a> {
    #[inline]
    pub fn is_view(&self) -> bool {
        matches!(self, Val::View(_) | Val::SharedView(_))
    }

    #[inline]
    pub fn view_kind(&self) -> Option<Kind<'_>> {
        self.as_view().map(View::kind)
    }

    /// Whether this is a view that is no list. A list's is a list like any other.
    #[inline]
    pub fn is_opaque(&self) -> bool {
        self.is_view() && self.viewed_len().is_none()
    }

    /// Whether this is a view that is no collection.
    #[inline]
    pub fn is_own(&self) -> bool {
        !matches!(self.view_kind(), None | Some(Kind::List(_) | Kind::Map(_)))
    }

    /// The length, if this is the view of a list.
    #[inline(never)]
    pub(super) fn viewed_len(&self) -> Option<usize> {
        if let Kind::List(len) = self.view_kind()? { Some(len) } else { None }
    }

    /// [`Val::is_true`], or why that is not known.
    #[inline]
    pub fn truth(&self) -> Outcome<bool> {
        match self {
            Val::Object(object) => object.is_true(),
            _ => self.as_view().map_or_else(|| Ok(self.is_true()), truth),
        }
    }

    /// Whether this is none, or why that is not known.
    #[inline]
    pub fn test_none(&self) -> Outcome<bool> {
        self.as_view().map_or(Ok(matches!(self, Val::None)), is_none)
    }
}

#[inline(never)]
pub(super) fn truth(view: &dyn View) -> Outcome<bool> {
    match view.kind() {
        Kind::List(len) => Ok(len > 0),
        Kind::Map(map) => Ok(map.count() > 0),
        Kind::Own(own) => own.is_true(),
        Kind::Path(path) => Err(unknown_path(path)),
        Kind::Refused(error) => Err(error),
    }
}

#[inline(never)]
fn is_none(view: &dyn View) -> Outcome<bool> {
    match view.kind() {
        Kind::List(_) | Kind::Map(_) => Ok(false),
        Kind::Own(own) => Ok(own.is_none()),
        Kind::Path(path) => Err(unknown_path(path)),
        Kind::Refused(error) => Err(error),
    }
}

pub(super) fn describe(view: &dyn View) -> &'static str {
    match view.kind() {
        Kind::List(_) => "a list",
        Kind::Map(_) => "a map",
        Kind::Own(own) => own.facts().name,
        Kind::Path(_) => "a path",
        Kind::Refused(_) => "data that cannot be read",
    }
}

/// The name and payload of a variant in serde's default shape.
fn named<'v, 'a>(variant: &'v Val<'a>) -> Option<(&'v str, Option<&'v Val<'a>>)> {
    match variant.as_map().map(|map| map.entries()) {
        Some([[name, payload]]) => Some((name.as_str()?.1, Some(payload))),
        _ => Some((variant.as_str()?.1, None)),
    }
}

#[cold]
fn unknown_path(path: &Val<'_>) -> Diagnostic {
    let name = named(path).map_or("", |(name, _)| name);
    value_error(format!("only a compiled template knows the value of the path to `{name}`")).hint(
        "here a path can be compared with an enum, or passed on; put other values in the data",
    )
}

/// Why an operator that works on basic values does not work on these, if one is a view.
#[cold]
pub fn no_operator(symbol: &str, values: &[&Val<'_>]) -> Option<Diagnostic> {
    values.iter().find_map(|value| match value.view_kind()? {
        Kind::List(_) | Kind::Map(_) => None,
        Kind::Own(own) => Some(
            value_error(format!(
                "only a compiled template can use `{symbol}` on `{}`",
                own.facts().name
            ))
            .hint("work it out in Rust, in a method that is listed in `#[data(methods(...))]`"),
        ),
        Kind::Path(path) => Some(unknown_path(path)),
        Kind::Refused(error) => Some(error),
    })
}

/// The error for a trait that a generic type may have, though the derive did not see it.
#[cold]
pub fn unseen_trait(name: &str, wanted: &str) -> Diagnostic {
    value_error(format!("cannot tell whether `{name}` has {wanted}, since it is generic"))
        .hint("use its fields, or put the bounds that the trait needs on the type's declaration")
}

/// The error for a method that an own type may have, but does not list.
#[cold]
pub fn unlisted_method(type_name: &str, method: &str) -> Diagnostic {
    Diagnostic::new(ErrorKind::Undefined, format!("`{type_name}` lists no method `{method}`")).hint(
        format!("if it has one, list it with `#[data(methods({method}))]` under `#[derive(Data)]`"),
    )
}
