//! From a value of any type to a value of the language.
//!
//! `value` is for `types = "rust"`: an own type keeps both its text and its serde shape, and each
//! builtin reads the one it needs. `shape` lets serde decide, which is all that `Engine` sees of it.

use std::fmt::Display;
use std::ops::Index;

use at_core::diagnostic::{Diagnostic, value_error};
use at_core::escape::Escaping;
use at_core::value::{List, Map, Origin, Outcome, Val, owned_from_serialize, view};
use serde_core::Serialize;

use super::layers::StandsFor;
use super::plain::{Document, OfBasics, Plain, displayed};
use crate::Template;
use crate::compiled::Call;
use crate::compiled::probe::*;
use crate::data::wary::without_types;

#[diagnostic::on_unimplemented(
    message = "a template cannot use `{Self}` as a value",
    label = "the template passes it to a builtin, or mixes it with values of another type",
    note = "use one of its fields, or implement `Display` or `Serialize` for it"
)]
pub trait TemplateValue {}

/// What a template prints, which is data unless it is HTML.
pub(crate) fn rendered<T: Template + ?Sized>(template: &T) -> Outcome<Val<'static>> {
    // A template may hold templates of its own type, to any depth.
    let _call = Call::enter()?;
    let is_html = Escaping::is_html(template.__about().escaping);
    let text = template.render().map_err(|error| error.first().clone())?;
    Val::text(if is_html { Origin::Html } else { Origin::Data }, text)
}

/// A failure to serialize counts only where the shape is read.
fn text_and_shape<T: Display + Serialize + ?Sized>(value: &T) -> Outcome<Val<'static>> {
    let shape = without_types(value).unwrap_or_else(view::refused);
    Ok(view::without_order(shape, displayed(&value)?))
}

/// Lists and maps of own values, which keep their texts. A document's `Display` is not its text.
macro_rules! collections {
    ($($level:ident [$($generics:tt)*] $type:ty [$($bounds:tt)*] |$of:ident| $convert:expr;)*) => {$(
        impl<'a, $($generics)*> $level<'a, $type>
        where
            $($bounds)*
        {
            pub fn value(&self) -> Outcome<Val<'static>> {
                self.get().map_or(Ok(Val::None), |$of| $convert)
            }
        }
    )*};
}

collections! {
    Maybe2 [T: OfBasics + ?Sized] T [] |of| owned_from_serialize(of);
    Maybe3 [T: Document] [T] [] |of| owned_from_serialize(of);
    Maybe4 [T: Serialize, K: 'a, V: Document + 'a] T [&'a T: IntoIterator<Item = (&'a K, &'a V)>]
        |of| owned_from_serialize(of);
    Maybe5 [T: Display + Serialize] [T] [] |of| List::try_collect(of.iter().map(text_and_shape)).map(Val::from);
    Maybe6 [T: Index<&'a K>, K: Serialize + 'a, V: Display + Serialize + 'a] T [&'a T: IntoIterator<Item = (&'a K, &'a V)>]
        |of| {
            let mut map = Map::default();
            for (key, value) in of {
                map.insert(owned_from_serialize(key)?, text_and_shape(value)?)?;
            }
            Ok(map.into())
        };
}

/// Gives each level the methods that are named, with one body.
macro_rules! conversions {
    ($($(#[$note:meta])? $level:ident [$($bounds:tt)*] $required:tt $($method:ident)|+ =>
        |$of:ident| $convert:expr;)*) => {$(
        impl<'a, T: ?Sized + $($bounds)*> $level<'a, T> {
            conversions!(@methods 'a [$(#[$note])?] $required $($method)+ => |$of| $convert);
        }
    )*};
    (@methods $a:lifetime $notes:tt $required:tt => $($rest:tt)*) => {};
    (@methods $a:lifetime [$($note:tt)*] [$($required:tt)*] $method:ident $($more:ident)* =>
        |$of:ident| $convert:expr) => {
        $($note)*
        #[inline]
        pub fn $method(&self) -> Outcome<Val<$a>>
        where
            $($required)*
        {
            let Some($of) = self.get() else { return Ok(Val::None) };
            $convert
        }

        conversions!(@methods $a [$($note)*] [$($required)*] $($more)* => |$of| $convert);
    };
}
pub(crate) use conversions;

// `shape_by_default` is `shape` where the result is printed and nothing says which is meant.
conversions! {
    Maybe [Plain] [] value | shape | shape_by_default => |of| of.val();
    Maybe1 [Template] [] value | shape | shape_by_default => |of| rendered(of);
    Maybe7 [Document] [] value | shape_by_default => |of| owned_from_serialize(of);
    Maybe8 [Display + Serialize] [] value => |of| text_and_shape(of);
    #[deprecated = "this type has `Display`, but the template prints it by `Serialize`. Choose with \
        `types = \"rust\"` or `types = \"serde\"`, under `[package.metadata.at]` in Cargo.toml or in \
        `#[template(...)]`"]
    Maybe8 [Display + Serialize] [] shape_by_default => |of| owned_from_serialize(of);
    Maybe9 [Serialize] [] value => |of| without_types(of);
    Maybe9 [Serialize] [] shape | shape_by_default => |of| owned_from_serialize(of);
    Maybe10 [Display] [] value | shape | shape_by_default => |of| displayed(&of);
    Maybe11 [StandsFor<'a, Basic: Plain>] [] value | shape | shape_by_default =>
        |of| of.stood_for().shape();
    Maybe12 [] [T: TemplateValue] value | shape | shape_by_default => |_of| Ok(Val::None);
}

#[cold]
fn not_sought(name: &str) -> Diagnostic {
    value_error(format!("cannot look for a `{name}` in text or plain data"))
        .hint("for Rust's patterns, write `str::contains(text, pattern)`")
}

// `sought` gives a value to look for among values of the language, and `shown` one for an error.
// They work on any type. `shown` does not use `Display`, which may be the template that is failing.
conversions! {
    Maybe [Plain] [] sought | shown => |of| of.val();
    Maybe1 [Serialize] [] sought | shown => |of| owned_from_serialize(of);
    Maybe2 [Display] [] sought => |of| displayed(&of);
    Maybe3 [] [] sought => |_of| Ok(view::refused(not_sought(std::any::type_name::<T>())));
    Maybe3 [] [] shown => |_of| Ok(Val::Str(Origin::Data, std::any::type_name::<T>()));
}
