//! Printing, testing and converting a value of any type.
//!
//! Where a type is `Serialize`, that decides, since it is all that `Engine` would see of it.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::fmt::Display;

use at_core::escape::{Escaper, Escaping};
use at_core::output::Buffer;
use at_core::value::{Origin, Outcome, Val, owned_from_serialize};
use serde_core::Serialize;

use super::maps::Groups;
use super::plain::{displayed, print_display};
use super::shape::Shape;
use super::values::consuming;
use super::{Maybe, Plain, Probe};
use crate::Template;

#[diagnostic::on_unimplemented(
    message = "a template cannot use `{Self}` as a value",
    label = "the template converts it, to print it, compare it or pass it to a builtin",
    note = "use one of its fields, or implement `Display` or `Serialize` for it"
)]
pub trait TemplateValue {}

#[diagnostic::on_unimplemented(
    message = "a template cannot print `{Self}`",
    label = "the template prints it",
    note = "print one of its fields, or implement `Display` for it"
)]
pub trait Printable {}

#[diagnostic::on_unimplemented(
    message = "a template cannot print the collection `{Self}`",
    label = "the template prints it",
    note = "use `.join(\", \")` or `json(...)`, or loop over it with `@for`"
)]
pub trait PrintableCollection {}

pub trait Collection {}

impl<T> Collection for [T] {}
impl<T> Collection for VecDeque<T> {}
impl<T> Collection for BTreeSet<T> {}
impl<T, S> Collection for HashSet<T, S> {}
impl<K, V> Collection for BTreeMap<K, V> {}
impl<K, V, S> Collection for HashMap<K, V, S> {}
impl<T> Collection for Groups<'_, T> {}

/// Gives a method to every type that converts to a `Val`, at levels 1 and 5 to 9.
macro_rules! by_value {
    ($method:ident<$a:lifetime>($value:ident $(, $arg:ident: $type:ty)*) -> $result:ty $body:block) => {
        by_value!(@level 1 [$crate::compiled::Plain] [], |of| of.val(),
            $method<$a>($value $(, $arg: $type)*) -> $result $body);
        by_value!(@level 5 [$crate::Template] [], |of| $crate::compiled::convert::rendered(of),
            $method<$a>($value $(, $arg: $type)*) -> $result $body);
        by_value!(@level 7 [serde_core::Serialize] [], |of| at_core::value::owned_from_serialize(of),
            $method<$a>($value $(, $arg: $type)*) -> $result $body);
        by_value!(@level 8 [std::fmt::Display] [], |of| $crate::compiled::plain::displayed(&of),
            $method<$a>($value $(, $arg: $type)*) -> $result $body);
        by_value!(@level 9 [] [T: $crate::compiled::convert::TemplateValue], |_of| Ok(Val::None),
            $method<$a>($value $(, $arg: $type)*) -> $result $body);
    };
    (@level $level:literal [$($bound:path)?] [$($required:tt)*], |$of:ident| $convert:expr,
        $method:ident<$a:lifetime>($value:ident $(, $arg:ident: $type:ty)*) -> $result:ty $body:block
    ) => {
        impl<T: ?Sized $(+ $bound)?> Probe<T, $level> {
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub fn $method<$a>(&self, of: Maybe<$a, T> $(, $arg: $type)*) -> $result
            where
                $($required)*
            {
                let converted: Outcome<Val<$a>> = match of.0 {
                    Some($of) => $convert,
                    None => Ok(Val::None),
                };
                let $value = converted?;
                $body
            }
        }
    };
}
pub(super) use by_value;

by_value!(val<'a>(value) -> Outcome<Val<'a>> { Ok(value) });

/// What a template prints, which is data unless it is HTML.
pub(super) fn rendered<T: Template + ?Sized>(template: &T) -> Outcome<Val<'static>> {
    // A template may hold templates of its own type, to any depth.
    let _call = super::Call::enter()?;
    let origin = if template.escaping().is_html() { Origin::Html } else { Origin::Data };
    Val::text(origin, template.render().map_err(|error| error.first().clone())?)
}

/// The serde form, unless that is a collection, which could not be printed.
fn serialized_or_displayed<T: Serialize + Display + ?Sized>(value: &T) -> Outcome<Val<'static>> {
    match Shape::of(value) {
        Shape::Collection(_) => displayed(&value),
        _ => owned_from_serialize(value),
    }
}

/// `printable` gives the value to print, and `print` prints it straight to the page.
macro_rules! printing {
    ($($level:literal [$($bounds:tt)*] [$($required:tt)*]
        |$of:ident| $convert:expr, |$out:pat_param, $escaper:pat_param| $print:expr;)*) => {$(
        impl<T: ?Sized + $($bounds)*> Probe<T, $level> {
            #[inline]
            pub fn printable<'a>(&self, of: Maybe<'a, T>) -> Outcome<Val<'a>>
            where
                $($required)*
            {
                let Some($of) = of.0 else { return Ok(Val::None) };
                $convert
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            pub fn print(&self, of: Maybe<'_, T>, out: &mut Buffer, escaper: Escaper) -> Outcome<()>
            where
                $($required)*
            {
                let Some($of) = of.0 else { return super::print(Val::None, out, escaper) };
                let ($out, $escaper) = (out, escaper);
                $print
            }
        }
    )*};
}

printing! {
    1 [Plain] [] |of| of.val(), |out, escaper| of.print(out, escaper);
    2 [Collection] [T: PrintableCollection] |_of| Ok(Val::None), |_, _| Ok(());
    5 [Template] [] |of| rendered(of), |out, escaper| match (of.escaping(), escaper) {
        (_, Escaper::None) | (Escaping::Html, Escaper::Text) | (Escaping::Xml | Escaping::Xhtml, Escaper::XmlText) => {
            let _call = super::Call::enter()?;
            out.lend(|out| of.append_to(out)).map_err(|error| error.first().clone())
        }
        _ => super::print(rendered(of)?, out, escaper),
    };
    6 [Serialize + Display] [] |of| serialized_or_displayed(of),
        |out, escaper| super::print(serialized_or_displayed(of)?, out, escaper);
    7 [Serialize] [] |of| owned_from_serialize(of),
        |out, escaper| super::print(owned_from_serialize(of)?, out, escaper);
    8 [Display] [] |of| displayed(&of), |out, escaper| print_display(&of, out, escaper);
    9 [] [T: Printable] |_of| Ok(Val::None), |_, _| Ok(());
}

/// `truth` and `is_some`, of a value that is there.
macro_rules! testing {
    ($($level:literal [$($bounds:tt)*] |$of:ident| $truth:expr, $is_some:expr;)*) => {$(
        impl<'a, T: ?Sized + 'a> Probe<T, $level>
        where
            $($bounds)*
        {
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub fn truth(&self, of: Maybe<'a, T>) -> Outcome<bool> {
                let Some($of) = of.0 else { return Ok(false) };
                $truth
            }

            #[inline]
            pub fn is_some(&self, of: Maybe<'a, T>) -> bool {
                of.0.is_some_and(|$of| {
                    let _ = $of;
                    $is_some
                })
            }
        }
    )*};
}

testing! {
    1 [T: Plain] |of| of.val().map(|value| consuming!(value => value.is_true())),
        of.val().map_or(true, |value| consuming!(value => super::is_some(value)));
    2 [T: Collection, &'a T: IntoIterator] |of| Ok(of.into_iter().next().is_some()), true;
    3 [T: Iterator + Clone] |of| Ok(of.clone().next().is_some()), true;
    4 [T: Serialize] |of| match Shape::of(of) {
        Shape::Collection(Some(len)) => Ok(len > 0),
        _ => owned_from_serialize(of).map(|value| value.is_true()),
    }, Shape::of(of) != Shape::None;
    5 [&'a T: IntoIterator] |of| Ok(of.into_iter().next().is_some()), true;
    6 [] |_of| Ok(true), true;
}

/// `shown` gives a value for an error message, and cannot fail.
impl<T: Serialize + ?Sized> Probe<T, 0> {
    #[cold]
    pub fn shown(&self, of: Maybe<'_, T>) -> Val<'static> {
        owned_from_serialize(&of).unwrap_or_default()
    }
}

impl<T: ?Sized> Probe<T, 1> {
    #[cold]
    pub fn shown(&self, of: Maybe<'_, T>) -> Val<'static> {
        of.0.map_or(Val::None, |_| Val::Str(Origin::Data, std::any::type_name::<T>()))
    }
}
