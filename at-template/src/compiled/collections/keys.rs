//! Sorting, searching and adding up items, by their own traits where they have them.

use std::any::type_name;
use std::cmp::Ordering;
use std::collections::HashMap;
use std::fmt::Display;
use std::hash::{BuildHasher, Hash, RandomState};
use std::iter::Sum;
use std::ops::Add;

use at_core::builtins::lists::generic;
use at_core::diagnostic::value_error;
use at_core::limits::budget;
use at_core::value::view::Reading;
use at_core::value::{Outcome, Val, ops, owned_from_serialize};
use serde_core::Serialize;

use crate::compiled::probe::*;
use crate::compiled::values::{Document, OfBasics, Plain, TemplateValue, displayed};

/// What an item is compared by: a value of the language, or itself with the trait's methods `M`.
pub enum Key<'a, T: ?Sized, M> {
    Value(Val<'a>),
    Own(&'a T, M),
}

pub type SortKey<'a, T> = Key<'a, T, fn(&T, &T) -> Option<Ordering>>;
pub type SameKey<'a, T> = Key<'a, T, (fn(&T, &T) -> bool, fn(&RandomState, &T) -> u64)>;

impl<T: ?Sized> SortKey<'_, T> {
    pub(super) fn is_none(&self) -> bool {
        matches!(self, Key::Value(Val::None))
    }

    /// Among own values the only other key is none, which comes first.
    pub(super) fn order(&self, other: &SortKey<'_, T>) -> Outcome<Ordering> {
        match (self, other) {
            (Key::Value(left), Key::Value(right)) => ops::sort_order(left, right),
            (Key::Value(_), Key::Own(..)) => Ok(Ordering::Less),
            (Key::Own(..), Key::Value(_)) => Ok(Ordering::Greater),
            (Key::Own(left, order), Key::Own(right, _)) => order(left, right).ok_or_else(|| {
                value_error(format!("two of these `{}` values have no order", type_name::<T>()))
                    .hint("sort by one of their fields, with `sort_by`")
            }),
        }
    }
}

/// Stable, in the order of the keys, of which there is one for each item.
pub fn sort_by<I, T: ?Sized>(
    items: impl IntoIterator<Item = I>,
    keys: &[SortKey<'_, T>],
) -> Outcome<Vec<I>> {
    generic::picked(items, generic::sorted_positions(keys, Key::order)?)
}

/// The position of the first of each set of equal keys.
pub(super) fn first_positions<T: ?Sized>(keys: Vec<SameKey<'_, T>>) -> Outcome<Vec<usize>> {
    if keys.iter().all(|key| matches!(key, Key::Value(_))) {
        let value = |key| if let Key::Value(value) = key { value } else { Val::None };
        return generic::first_positions(&generic::collect(keys.into_iter().map(value))?);
    }
    let (state, mut firsts) = (RandomState::new(), Vec::new());
    let (mut seen, mut has_none) = (HashMap::<u64, Vec<&T>>::new(), false);
    for (position, key) in keys.into_iter().enumerate() {
        let is_new = match key {
            Key::Value(_) => !std::mem::replace(&mut has_none, true),
            Key::Own(item, (equal, hash)) => {
                let alike = seen.entry(hash(&state, item)).or_default();
                budget::spend(4 + alike.len())?;
                let is_new = !alike.iter().any(|earlier| equal(earlier, item));
                alike.extend(is_new.then_some(item));
                is_new
            }
        };
        firsts.extend(is_new.then_some(position));
    }
    Ok(firsts)
}

/// Levels at which an item is compared and added as a value of the language.
macro_rules! by_value {
    ($($level:ident [$($bounds:tt)*] [$($required:tt)*] |$of:ident| $convert:expr;)*) => {$(
        impl<'a, T: ?Sized + $($bounds)*> $level<'a, T> {
            #[inline]
            pub fn sort_key(&self) -> Outcome<SortKey<'a, T>>
            where
                $($required)*
            {
                self.get().map_or(Ok(Val::None), |$of| $convert).map(Key::Value)
            }

            #[inline]
            pub fn same_key(&self) -> Outcome<SameKey<'a, T>>
            where
                $($required)*
            {
                self.get().map_or(Outcome::Ok(Val::None), |$of| $convert)?.read_own(Reading::Serialize).map(Key::Value)
            }

            #[inline]
            pub fn addend(&self) -> Outcome<Val<'static>>
            where
                $($required)*
            {
                self.get().map_or(Outcome::Ok(Val::None), |$of| $convert)?.read_own(Reading::Serialize)?.to_static()
            }
        }
    )*};
}

by_value! {
    Maybe [Plain] [] |of| of.val();
    Maybe1 [OfBasics] [] |of| owned_from_serialize(of);
    Maybe2 [Document] [] |of| owned_from_serialize(of);
    Maybe5 [Serialize] [] |of| owned_from_serialize(of);
    Maybe6 [Display] [] |of| displayed(&of);
    Maybe7 [] [T: TemplateValue] |_of| Ok(Val::None);
}

impl<'a, T: PartialOrd + ?Sized> Maybe3<'a, T> {
    pub fn sort_key(&self) -> Outcome<SortKey<'a, T>> {
        Ok(self.get().map_or(Key::Value(Val::None), |of| Key::Own(of, T::partial_cmp as _)))
    }
}

impl<'a, T: Hash + Eq + ?Sized> Maybe3<'a, T> {
    pub fn same_key(&self) -> Outcome<SameKey<'a, T>> {
        let hash: fn(&RandomState, &T) -> u64 = |state, of| state.hash_one(of);
        Ok(self.get().map_or(Key::Value(Val::None), |of| Key::Own(of, (T::eq as _, hash))))
    }
}

impl<'a, T: PartialEq + ?Sized> Maybe4<'a, T> {
    pub fn same_key(&self) -> Outcome<SameKey<'a, T>> {
        let hash: fn(&RandomState, &T) -> u64 = |_, _| 0;
        Ok(self.get().map_or(Key::Value(Val::None), |of| Key::Own(of, (T::eq as _, hash))))
    }
}

/// An item as `sum` takes it.
pub trait Addend: Sized {
    type Total;
    fn total(all: impl Iterator<Item = Outcome<Self>>) -> Outcome<Self::Total>;
}

impl Addend for Val<'static> {
    type Total = Val<'static>;

    fn total(mut all: impl Iterator<Item = Outcome<Self>>) -> Outcome<Val<'static>> {
        all.try_fold(Val::Int(0), |total, item| generic::add(&total, &item?))
    }
}

pub struct Summed<T>(T);
pub struct Added<T>(T);

impl<T: Sum> Addend for Summed<T> {
    type Total = T;

    fn total(all: impl Iterator<Item = Outcome<Self>>) -> Outcome<T> {
        all.map(|item| Ok(item?.0)).sum()
    }
}

impl<T: Add<Output = T>> Addend for Added<T> {
    type Total = T;

    fn total(mut all: impl Iterator<Item = Outcome<Self>>) -> Outcome<T> {
        let first = all.next().ok_or_else(|| {
            value_error(format!(
                "`{}` has no `Sum`, so no items add up to nothing",
                type_name::<T>()
            ))
            .hint("implement `std::iter::Sum` for it, or test for an empty list first")
        })?;
        all.try_fold(first?.0, |total, item| Ok(total + item?.0))
    }
}

fn own_addend<T: Clone>(item: Option<&T>) -> Outcome<T> {
    item.cloned().ok_or_else(|| {
        value_error("`sum` needs values, but got none").hint("leave those out with `.filter()`")
    })
}

impl<T: Sum + Clone> Maybe3<'_, T> {
    pub fn addend(&self) -> Outcome<Summed<T>> {
        own_addend(self.get()).map(Summed)
    }
}

impl<T: Add<Output = T> + Clone> Maybe4<'_, T> {
    pub fn addend(&self) -> Outcome<Added<T>> {
        own_addend(self.get()).map(Added)
    }
}

/// The first of the least or greatest items. Those that are none are passed over.
pub(super) fn extreme<I, T: ?Sized>(
    items: impl Iterator<Item = I>,
    wanted: Ordering,
    key: impl Fn(&I) -> Outcome<SortKey<'_, T>>,
) -> Outcome<Option<I>> {
    let mut best = None;
    for item in items {
        budget::spend(8)?;
        let is_better = match (key(&item)?, &best) {
            (candidate, _) if candidate.is_none() => false,
            (_, None) => true,
            (candidate, Some(best)) => candidate.order(&key(best)?)? == wanted,
        };
        if is_better {
            best = Some(item);
        }
    }
    Ok(best)
}
