//! Printing a value of any type.
//!
//! `print` writes straight to the page and `printable` gives the value for the sink. They are for
//! `types = "rust"`. Their twins are for `types = "serde"`, and for when nothing says which is meant.

use std::fmt::Display;
use std::ops::Deref;

use at_core::escape::Escaper;
use at_core::output::Buffer;
use at_core::value::{Origin, Outcome, Val, owned_from_serialize};
use serde_core::Serialize;

use super::convert::{conversions, rendered};
use super::layers::StandsFor;
use super::plain::{Collection, Document, Plain, displayed, print_display, print_value};
use crate::Template;
use crate::compiled::probe::*;
use crate::compiled::{Page, print_nested};
use crate::data::shape::Shape;

#[diagnostic::on_unimplemented(
    message = "a template cannot print `{Self}`",
    label = "the template prints it",
    note = "print one of its fields, or implement `Display` for it"
)]
pub trait Printable {}

#[diagnostic::on_unimplemented(
    message = "a template cannot print `{Self}`, which has no `Display`",
    label = "the template prints it",
    note = "print one of its fields, or implement `Display` for it",
    note = "`@str(value)` prints what it serializes as, and `@json(value)` its JSON"
)]
pub trait Displayed {}

#[diagnostic::on_unimplemented(
    message = "a template cannot print the collection `{Self}`",
    label = "the template prints it",
    note = "use `.join(\", \")` or `json(...)`, or loop over it with `@for`"
)]
pub trait PrintableCollection {}

/// What comes before a value that is printed, which also decides whether that is a call.
pub trait Before {
    fn print<T: ?Sized>(
        self,
        value: (Option<&T>, impl Write<T>),
        escaper: Escaper,
        page: &mut Page<'_>,
        site: u32,
    );
}

pub trait Write<T: ?Sized>: Fn(&T, &mut Buffer, Escaper) -> Outcome<()> {}

impl<T: ?Sized, F: Fn(&T, &mut Buffer, Escaper) -> Outcome<()>> Write<T> for F {}

/// Nothing comes before, and the code stands in place.
pub struct Inline;

impl Before for Inline {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn print<T: ?Sized>(
        self,
        (value, write): (Option<&T>, impl Write<T>),
        escaper: Escaper,
        page: &mut Page<'_>,
        site: u32,
    ) {
        let written = match value {
            Some(value) => write(value, &mut page.sink.buffer, escaper),
            None => print_value(Val::None, &mut page.sink.buffer, escaper),
        };
        if let Err(error) = written {
            page.fail(error, site);
        }
    }
}

/// Template text. One copy of the code serves every page that prints the type.
impl Before for &str {
    #[inline(never)]
    fn print<T: ?Sized>(
        self,
        value: (Option<&T>, impl Write<T>),
        escaper: Escaper,
        page: &mut Page<'_>,
        site: u32,
    ) {
        page.sink.buffer.push_str(self);
        Inline.print(value, escaper, page, site);
    }
}

/// The serde form, unless that is a collection, which could not be printed.
pub(crate) fn serialized_or_displayed<T: Serialize + Display + ?Sized>(
    value: &T,
) -> Outcome<Val<'static>> {
    match Shape::of(value) {
        Shape::Collection(_) => displayed(&value),
        _ => owned_from_serialize(value),
    }
}

macro_rules! printing {
    ($($(#[$note:meta])? $level:ident $bounds:tt $required:tt
        $($print:ident $printable:ident)|+ => |$of:ident| $convert:expr $(, $write:expr)?;)*) => {$(
        conversions!($(#[$note])? $level $bounds $required $($printable)|+ => |$of| $convert;);
        printing!(@prints [$(#[$note])?] $level $bounds $required $($print)+ => $($write,)?
            |$of: &T, out: &mut Buffer, escaper| print_value(({ $convert })?, out, escaper));
    )*};
    (@prints $notes:tt $level:ident $bounds:tt $required:tt => $($write:expr),+) => {};
    (@prints [$($note:tt)*] $level:ident [$($bounds:tt)*] [$($required:tt)*]
        $print:ident $($more:ident)* => $write:expr $(, $unused:expr)?) => {
        impl<'a, T: ?Sized + $($bounds)*> $level<'a, T> {
            $($note)*
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub fn $print(&self, before: impl Before, escaper: Escaper, page: &mut Page<'_>, site: u32)
            where
                $($required)*
            {
                before.print((self.get(), $write), escaper, page, site);
            }
        }

        printing!(@prints [$($note)*] $level [$($bounds)*] [$($required)*] $($more)* => $write);
    };
}

macro_rules! in_every_mode {
    ($($level:ident $bounds:tt $required:tt => |$of:ident| $convert:expr $(, $write:expr)?;)*) => {
        printing!($($level $bounds $required
            print printable | print_shape printable_shape | print_by_default printable_by_default
            => |$of| $convert $(, $write)?;)*);
    };
}

in_every_mode! {
    Maybe [Plain] [] => |of| of.val(), T::print;
    Maybe1 [Collection] [T: PrintableCollection] => |_of| Outcome::Ok(Val::None);
    Maybe2 [Template] [] => |of| rendered(of), print_nested;
    Maybe3 [Document] [] => |of| owned_from_serialize(of);
    Maybe7 [Deref<Target: AsRef<str>>] [] => |of| Outcome::Ok(Val::Str(Origin::Data, (**of).as_ref()));
    Maybe8 [] [T: Printable] => |_of| Outcome::Ok(Val::None);
}

fn write_display<T: Display + ?Sized>(of: &T, out: &mut Buffer, escaper: Escaper) -> Outcome<()> {
    print_display(&of, out, escaper)
}

printing! {
    Maybe4 [Display] [] print printable => |of| displayed(&of), write_display;
    Maybe5 [Serialize + StandsFor<'a, Basic: Plain>] [] print printable => |of| owned_from_serialize(of);
    Maybe6 [Serialize] [T: Displayed] print printable => |_of| Outcome::Ok(Val::None);

    Maybe4 [Display + Serialize] [] print_shape printable_shape => |of| serialized_or_displayed(of);
    #[deprecated = "this type has `Display`, but the template prints it by `Serialize`. Choose with \
        `types = \"rust\"` or `types = \"serde\"`, under `[package.metadata.at]` in Cargo.toml or in \
        `#[template(...)]`"]
    Maybe4 [Display + Serialize] [] print_by_default printable_by_default => |of| serialized_or_displayed(of);
    Maybe5 [Serialize] [] print_shape printable_shape | print_by_default printable_by_default =>
        |of| owned_from_serialize(of);
    Maybe6 [Display] [] print_shape printable_shape | print_by_default printable_by_default =>
        |of| displayed(&of), write_display;
}
