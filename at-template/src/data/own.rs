//! The view of a type that is not basic, whether it derives `Data` or not.

use std::any::type_name;
use std::cmp::Ordering;

use at_core::diagnostic::value_error;
use at_core::value::view::{Facts, Identity, Kind, Layout, Other, Own, View, fill, unseen_trait};
use at_core::value::{Outcome, Val};

use super::lens::{Lens, Through, or_refused};
use super::method::no_method;
use super::shape::Shape;
use super::traits::{Equates, Iterates, Orders, Prints, Serializes, TraitsOf};

/// What the derive knows of a type.
pub trait Fields: Sized {
    const VARIANTS: &'static [Layout];
    const METHODS: &'static [&'static str];

    fn __layout(&self) -> &'static Layout;
    fn __field(&self, name: &str) -> Option<Val<'_>>;
    fn __unit_variant<'v>(name: &str) -> Option<&'v Self>;
    fn __call<'v>(&'v self, method: &str, args: &'v [Val<'v>]) -> Outcome<Val<'v>>;
}

/// The lens of a type that derives `Data` and has these traits.
pub struct Derived<R>(pub R);

/// The lens of any other own type.
pub struct Foreign<R>(pub R);

/// What the two lenses differ in.
pub trait Insides<T>: 'static {
    type Traits: TraitsOf<T>;
    const VARIANTS: &'static [Layout] = &[];
    const METHODS: &'static [&'static str] = &[];

    fn layout(_: &T) -> Option<&'static Layout> {
        None
    }

    fn field<'v>(_: &'v T, _name: &str) -> Option<Val<'v>> {
        None
    }

    fn unit_variant<'v>(_name: &str) -> Option<&'v T> {
        None
    }

    fn call<'v>(_: &'v T, method: &str, _args: &'v [Val<'v>]) -> Outcome<Val<'v>> {
        no_method(method)
    }
}

impl<T, R: TraitsOf<T>> Insides<T> for Foreign<R> {
    type Traits = R;
}

impl<T: Fields, R: TraitsOf<T>> Insides<T> for Derived<R> {
    type Traits = R;
    const VARIANTS: &'static [Layout] = T::VARIANTS;
    const METHODS: &'static [&'static str] = T::METHODS;

    fn layout(value: &T) -> Option<&'static Layout> {
        Some(value.__layout())
    }

    #[inline]
    fn field<'v>(value: &'v T, name: &str) -> Option<Val<'v>> {
        value.__field(name)
    }

    fn unit_variant<'v>(name: &str) -> Option<&'v T> {
        T::__unit_variant(name)
    }

    fn call<'v>(value: &'v T, method: &str, args: &'v [Val<'v>]) -> Outcome<Val<'v>> {
        value.__call(method, args)
    }
}

impl<T: Fields, R: TraitsOf<T>> Lens<T> for Derived<R> {
    #[inline]
    fn view(value: &T) -> Val<'_> {
        Through::<[Self; 0], T>::view(value)
    }
}

impl<T, R: TraitsOf<T>> Lens<T> for Foreign<R> {
    #[inline]
    fn view(value: &T) -> Val<'_> {
        // These hold any value of the language, and are basic as `Value` is.
        let is_dynamic =
            matches!(type_name::<T>(), "serde_json::value::Value" | "toml::value::Value");
        match is_dynamic.then(|| R::Serializes::serialize(value, None)).flatten() {
            Some(converted) => or_refused(converted),
            None => Through::<[Self; 0], T>::view(value),
        }
    }
}

impl<T, I: Insides<T>> View for Through<[I; 0], T> {
    fn kind(&self) -> Kind<'_> {
        Kind::Own(self)
    }

    fn field_into<'v>(&'v self, name: &str, slot: &mut Val<'v>) -> bool {
        fill(slot, I::field(&self.1, name))
    }
}

type Asked<I, T> = <I as Insides<T>>::Traits;

impl<T, I: Insides<T>> Own for Through<[I; 0], T> {
    fn facts(&self) -> Facts {
        Facts {
            name: type_name::<T>(),
            is_generic: I::Traits::IS_GENERIC,
            compares_with_basic: I::Traits::COMPARES_WITH_BASIC,
            stands_for_basic: I::Traits::STANDS_FOR_BASIC,
            variants: I::VARIANTS,
            methods: I::METHODS,
        }
    }

    fn identity(&self) -> Identity<'_> {
        Identity::of(&self.1)
    }

    fn displayed(&self) -> Option<Outcome<Val<'static>>> {
        #[cfg(feature = "runtime")]
        if !<Asked<I, T> as TraitsOf<T>>::Prints::IS_TEMPLATE
            && let Some(text) = <Asked<I, T> as TraitsOf<T>>::Serializes::wary_text(&self.1)
        {
            return Some(text);
        }
        <Asked<I, T> as TraitsOf<T>>::Prints::print(&self.1)
    }

    fn serialized(&self, only: Option<&str>) -> Option<Outcome<Val<'static>>> {
        #[cfg(feature = "runtime")]
        if self.layout().is_none() && super::wary::is_on() {
            return <Asked<I, T> as TraitsOf<T>>::Serializes::wary_insides(&self.1, only);
        }
        <Asked<I, T> as TraitsOf<T>>::Serializes::serialize(&self.1, only)
    }

    fn is_true(&self) -> Outcome<bool> {
        match <Asked<I, T> as TraitsOf<T>>::Serializes::shape(&self.1) {
            Some(Shape::Collection(Some(len))) => Ok(len > 0),
            Some(_) => self.serialized(None).map_or(Ok(true), |shape| Ok(shape?.is_true())),
            // Only a newtype, or a type that is not ours, is likely to serialize as something false.
            None if I::Traits::IS_GENERIC
                && self
                    .layout()
                    .is_none_or(|layout| layout.positions == 1 && I::VARIANTS.is_empty()) =>
            {
                Err(unseen_trait(type_name::<T>(), "`Serialize`, by which it would be tested"))
            }
            None => Ok(<Asked<I, T> as TraitsOf<T>>::Iterates::has_items(&self.1).unwrap_or(true)),
        }
    }

    fn is_none(&self) -> bool {
        <Asked<I, T> as TraitsOf<T>>::Serializes::shape(&self.1) == Some(Shape::None)
    }

    fn items(&self) -> Option<Outcome<Val<'_>>> {
        <Asked<I, T> as TraitsOf<T>>::Iterates::items(&self.1)
    }

    fn equals(&self, other: Other<'_>) -> Option<Outcome<bool>> {
        let equal = <Asked<I, T> as TraitsOf<T>>::Equates::EQUAL?;
        Some(comparable::<T, I>(other).map(|other| equal(&self.1, other)))
    }

    fn order(&self, other: Other<'_>) -> Option<Outcome<Option<Ordering>>> {
        let order = <Asked<I, T> as TraitsOf<T>>::Orders::ORDER?;
        Some(comparable::<T, I>(other).map(|other| order(&self.1, other)))
    }

    fn layout(&self) -> Option<&'static Layout> {
        I::layout(&self.1)
    }

    fn call<'v>(&'v self, method: &str, args: &'v [Val<'v>]) -> Outcome<Val<'v>> {
        I::call(&self.1, method, args)
    }
}

fn comparable<'o, T, I: Insides<T>>(other: Other<'o>) -> Outcome<&'o T> {
    let name = type_name::<T>();
    match other {
        Other::Value(identity) => identity.downcast().ok_or_else(|| {
            value_error(format!(
                "only a compiled template can compare two `{name}`, since they borrow"
            ))
            .hint("compare their fields")
        }),
        Other::UnitVariant(variant) => I::unit_variant(variant).ok_or_else(|| {
            value_error(format!("the variant `{variant}` of `{name}` has fields"))
                .hint("give them, or test for it with `if let` or `match`")
        }),
    }
}
