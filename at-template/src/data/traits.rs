//! The traits that a type was found to have, as types.

use std::cmp::Ordering;
use std::fmt::{Display, Write};
use std::ops::Deref;

use at_core::builtins::lists::generic;
use at_core::diagnostic::{Diagnostic, value_error};
use at_core::value::{Outcome, Val, field_from_serialize};
use serde_core::Serialize;

use super::Data;
use super::shape::Shape;
use crate::Template;
use crate::compiled::rendered;

pub struct Yes;
pub struct No;

pub trait Answer: 'static {
    const IS_YES: bool;
}

impl Answer for Yes {
    const IS_YES: bool = true;
}

impl Answer for No {
    const IS_YES: bool = false;
}

/// One answer for each of the traits below, then whether the type compares with basic types, stands
/// for one, and is generic.
pub struct Traits<P, S, E, O, I, C, B, G>(pub P, pub S, pub E, pub O, pub I, pub C, pub B, pub G);

pub trait TraitsOf<T>: 'static {
    type Prints: Prints<T>;
    type Serializes: Serializes<T>;
    type Equates: Equates<T>;
    type Orders: Orders<T>;
    type Iterates: Iterates<T>;
    const COMPARES_WITH_BASIC: bool;
    const STANDS_FOR_BASIC: bool;
    const IS_GENERIC: bool;
}

impl<T, P, S, E, O, I, C: Answer, B: Answer, G: Answer> TraitsOf<T>
    for Traits<P, S, E, O, I, C, B, G>
where
    P: Prints<T>,
    S: Serializes<T>,
    E: Equates<T>,
    O: Orders<T>,
    I: Iterates<T>,
{
    type Prints = P;
    type Serializes = S;
    type Equates = E;
    type Orders = O;
    type Iterates = I;
    const COMPARES_WITH_BASIC: bool = C::IS_YES;
    const STANDS_FOR_BASIC: bool = B::IS_YES;
    const IS_GENERIC: bool = G::IS_YES;
}

pub trait Prints<T>: 'static {
    const IS_TEMPLATE: bool = false;

    fn print(_: &T) -> Option<Outcome<Val<'static>>> {
        None
    }
}

pub struct AsTemplate;
/// It derefs to text.
pub struct AsText;

impl<T> Prints<T> for No {}

impl<T: Display> Prints<T> for Yes {
    fn print(value: &T) -> Option<Outcome<Val<'static>>> {
        let mut text = String::new();
        Some(match write!(text, "{value}") {
            Ok(()) => Val::data(text),
            Err(_) => Err(value_error("the `Display` of this value failed")),
        })
    }
}

impl<T: Deref<Target: AsRef<str>>> Prints<T> for AsText {
    fn print(value: &T) -> Option<Outcome<Val<'static>>> {
        Some(Val::data((**value).as_ref().to_owned()))
    }
}

impl<T: Template> Prints<T> for AsTemplate {
    const IS_TEMPLATE: bool = true;

    fn print(template: &T) -> Option<Outcome<Val<'static>>> {
        Some(rendered(template))
    }
}

pub trait Serializes<T>: 'static {
    fn serialize(_: &T, _only: Option<&str>) -> Option<Outcome<Val<'static>>> {
        None
    }

    fn shape(_: &T) -> Option<Shape> {
        None
    }

    #[cfg(feature = "runtime")]
    fn wary_text(_: &T) -> Option<Outcome<Val<'static>>> {
        None
    }

    #[cfg(feature = "runtime")]
    fn wary_insides(_: &T, _field: Option<&str>) -> Option<Outcome<Val<'static>>> {
        None
    }
}

impl<T> Serializes<T> for No {}

impl<T: Serialize> Serializes<T> for Yes {
    fn serialize(value: &T, only: Option<&str>) -> Option<Outcome<Val<'static>>> {
        Some(field_from_serialize(value, only))
    }

    fn shape(value: &T) -> Option<Shape> {
        Some(Shape::of(value))
    }

    #[cfg(feature = "runtime")]
    fn wary_text(value: &T) -> Option<Outcome<Val<'static>>> {
        super::wary::serde_text(value)
    }

    #[cfg(feature = "runtime")]
    fn wary_insides(value: &T, field: Option<&str>) -> Option<Outcome<Val<'static>>> {
        Some(super::wary::insides(value, field))
    }
}

pub trait Equates<T>: 'static {
    const EQUAL: Option<fn(&T, &T) -> bool> = None;
}

impl<T> Equates<T> for No {}

impl<T: PartialEq> Equates<T> for Yes {
    const EQUAL: Option<fn(&T, &T) -> bool> = Some(T::eq);
}

type Order<T> = fn(&T, &T) -> Option<Ordering>;

pub trait Orders<T>: 'static {
    const ORDER: Option<Order<T>> = None;
}

impl<T> Orders<T> for No {}

impl<T: PartialOrd> Orders<T> for Yes {
    const ORDER: Option<Order<T>> = Some(T::partial_cmp);
}

pub trait Iterates<T>: 'static {
    fn items(_: &T) -> Option<Outcome<Val<'_>>> {
        None
    }

    fn has_items(_: &T) -> Option<bool> {
        None
    }
}

/// It is an iterator itself, as a range is.
pub struct ByCloning;
/// Its reference yields [`Data`].
pub struct ByReference;
/// Its reference yields something else.
pub struct OnlyCompiled;
/// The same of what it derefs to.
pub struct TargetOnlyCompiled;
/// It derefs to [`Data`].
pub struct ByDeref;

impl<T> Iterates<T> for No {}

impl<T: Iterator<Item: Data> + Clone> Iterates<T> for ByCloning {
    fn items(iterator: &T) -> Option<Outcome<Val<'_>>> {
        Some(generic::collect(iterator.clone()).map(|items| Val::owning(items, Data::__view)))
    }

    fn has_items(iterator: &T) -> Option<bool> {
        Some(iterator.clone().next().is_some())
    }
}

impl<T> Iterates<T> for ByReference
where
    for<'t> &'t T: IntoIterator<Item: Data>,
{
    fn items(value: &T) -> Option<Outcome<Val<'_>>> {
        Some(generic::collect(value).map(|items| Val::owning(items, Data::__view)))
    }

    fn has_items(value: &T) -> Option<bool> {
        Some(value.into_iter().next().is_some())
    }
}

impl<T> Iterates<T> for OnlyCompiled
where
    for<'t> &'t T: IntoIterator,
{
    fn items(_: &T) -> Option<Outcome<Val<'_>>> {
        Some(Err(only_compiled(std::any::type_name::<T>())))
    }

    fn has_items(value: &T) -> Option<bool> {
        Some(value.into_iter().next().is_some())
    }
}

impl<T: Deref<Target: Data>> Iterates<T> for ByDeref {
    fn items(value: &T) -> Option<Outcome<Val<'_>>> {
        let target = T::Target::__view(value);
        (target.is_view() && !target.is_own()).then(|| target.opened())
    }

    fn has_items(value: &T) -> Option<bool> {
        Some(T::Target::__view(value)).filter(|target| !target.is_own()).as_ref().map(Val::is_true)
    }
}

impl<T: Deref<Target: AsRef<str>>> Iterates<T> for AsText {
    fn has_items(value: &T) -> Option<bool> {
        Some(!(**value).as_ref().is_empty())
    }
}

impl<T: Deref> Iterates<T> for TargetOnlyCompiled
where
    for<'t> &'t T::Target: IntoIterator,
{
    fn items(_: &T) -> Option<Outcome<Val<'_>>> {
        Some(Err(only_compiled(std::any::type_name::<T>())))
    }

    fn has_items(value: &T) -> Option<bool> {
        Some((&**value).into_iter().next().is_some())
    }
}

#[cold]
fn only_compiled(name: &str) -> Diagnostic {
    value_error(format!("only a compiled template can loop over `{name}`"))
        .hint("loop over one of its fields, or a listed method that gives its items")
}
