//! Walking collections and iterators.

use std::cell::Cell;
use std::fmt::Display;
use std::iter::Chain;
use std::ops::Deref;
use std::{option, slice};

use at_core::builtins::lists::{self, generic};
use at_core::diagnostic::value_error;
use at_core::value::{Items, Outcome, Val, owned_from_serialize};
use serde_core::Serialize;

use crate::Template;
use crate::compiled::Page;
use crate::compiled::probe::*;
use crate::compiled::values::{
    Document, Found, IsOptional, Plain, StandsFor, TemplateValue, conversions, displayed, rendered,
};

#[diagnostic::on_unimplemented(
    message = "a template cannot loop over `{Self}`",
    label = "the template loops over it",
    note = "a loop takes a collection, an iterator that is `Clone`, or a range such as `0..n`",
    note = "make a list of text with `.split(...)` or `.lines()`, and an `Option` of a `Result` with `.ok()`"
)]
pub trait Iterable {}

/// The items of a collection that may be none.
pub struct Listed<I>(pub(super) Option<I>);

impl<I> Default for Listed<I> {
    fn default() -> Listed<I> {
        Listed(None)
    }
}

impl<I: Iterator> Iterator for Listed<I> {
    type Item = I::Item;

    #[inline]
    fn next(&mut self) -> Option<I::Item> {
        self.0.as_mut()?.next()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.as_ref().map_or((0, Some(0)), I::size_hint)
    }
}

/// An iterator that cannot be cloned, and so can be walked once.
pub struct Once<I: Iterator> {
    /// An item that a test has taken out.
    first: Cell<Option<I::Item>>,
    rest: Cell<Option<I>>,
}

pub type Remaining<I> = Chain<option::IntoIter<<I as Iterator>::Item>, I>;

impl<I: Iterator> Once<I> {
    pub(crate) fn new(iterator: I) -> Once<I> {
        Once { first: Cell::new(None), rest: Cell::new(Some(iterator)) }
    }

    fn take_rest(&self) -> Outcome<I> {
        self.rest.take().ok_or_else(|| {
            value_error("this iterator was used already").hint("collect it into a `Vec` first")
        })
    }

    pub(crate) fn take(&self) -> Outcome<Remaining<I>> {
        Ok(self.first.take().into_iter().chain(self.take_rest()?))
    }

    pub(crate) fn has_items(&self) -> Outcome<bool> {
        let mut rest = self.take_rest()?;
        let first = self.first.take().or_else(|| rest.next());
        let has_items = first.is_some();
        self.first.set(first);
        self.rest.set(Some(rest));
        Ok(has_items)
    }
}

type IntoIter<T> = <T as IntoIterator>::IntoIter;

/// What Rust can iterate. `items` is for a loop, `listing` for a builtin and `members` for `in`.
macro_rules! iterables {
    ($($level:ident [$($generics:tt)*] $type:ty [$($bounds:tt)*] => $iterator:ty, |$of:ident| $iterate:expr;)*) => {$(
        impl<'a, $($generics)*> $level<'a, $type>
        where
            $($bounds)*
        {
            #[inline]
            pub fn listing(&self) -> Outcome<Listed<$iterator>> {
                self.get().map_or(Ok(None), |$of| $iterate).map(Listed)
            }

            #[inline]
            pub fn members(&self) -> Outcome<Listed<$iterator>> {
                self.listing()
            }

            #[inline]
            pub fn items(&self, page: &mut Page<'_>, site: u32) -> Listed<$iterator> {
                page.or_default(self.listing(), site)
            }
        }
    )*};
}

iterables! {
    Maybe3 [T: ?Sized] T [&'a T: IntoIterator] => IntoIter<&'a T>, |of| Ok(Some(of.into_iter()));
    Maybe4 [T: Iterator + Clone] T [] => T, |of| Ok(Some(of.clone()));
    Maybe5 [I: Iterator] Once<I> [] => Remaining<I>, |of| of.take().map(Some);
    Maybe6 [T: ?Sized, B: ?Sized + 'a] T [T: StandsFor<'a, Basic = B>, &'a B: IntoIterator]
        => IntoIter<&'a B>, |of| Ok(of.stood_for().get().map(IntoIterator::into_iter));
    Maybe7 [T: ?Sized, U: ?Sized + 'a] T [T: Deref<Target = U>, &'a U: IntoIterator]
        => IntoIter<&'a U>, |of| Ok(Some((&**of).into_iter()));
}

conversions! {
    Maybe [Plain] [] listing | members | entries => |of| of.val();
    Maybe1 [Template] [] listing | members | entries => |of| rendered(of);
    Maybe8 [Serialize] [] listing | members | entries => |of| owned_from_serialize(of);
    Maybe9 [Display] [] listing | members | entries => |of| displayed(&of);
    Maybe10 [StandsFor<'a, Basic: Plain>] [] listing | members | entries => |of| of.stood_for().shape();
    Maybe11 [] [T: TemplateValue] listing | members | entries => |_of| Ok(Val::None);
}

impl<'a, T> Maybe<'a, [T]> {
    #[inline]
    pub fn items(&self, _: &mut Page<'_>, _: u32) -> slice::Iter<'a, T> {
        self.get().unwrap_or_default().iter()
    }
}

/// The items of a value of the language.
macro_rules! items_of_values {
    ($($level:ident [$($generics:tt)*] $type:ty [$($required:tt)*] => $life:lifetime, |$of:pat_param| $items:expr;)*) => {$(
        impl<$($generics)*> $level<'_, $type> {
            #[inline]
            pub fn items(&self, page: &mut Page<'_>, site: u32) -> Listed<Items<$life>>
            where
                $($required)*
            {
                Listed(page.or_default(self.get().map(|$of| $items).transpose(), site))
            }
        }
    )*};
}

items_of_values! {
    Maybe1 ['v] Val<'v> [] => 'v, |of| of.items();
    Maybe2 [T: Plain + ?Sized] T [T: Iterable] => 'static, |_| Val::items(&Val::None);
    Maybe8 [T: Serialize + ?Sized] T [] => 'static, |of| Val::items(&owned_from_serialize(of)?);
    Maybe9 [T: ?Sized] T [T: Iterable] => 'static, |_| Val::items(&Val::None);
}

/// The builtins on a map.
pub trait Entries: Sized {
    type Keys;
    type Values;
    type Pairs;
    fn keys(self) -> Outcome<Self::Keys>;
    fn values(self) -> Outcome<Self::Values>;
    fn items(self) -> Outcome<Self::Pairs>;
}

impl<K, V, I: Iterator<Item = (K, V)>> Entries for Listed<I> {
    type Keys = Vec<K>;
    type Values = Vec<V>;
    type Pairs = Vec<(K, V)>;

    fn keys(self) -> Outcome<Vec<K>> {
        generic::collect(self.map(|(key, _)| key))
    }

    fn values(self) -> Outcome<Vec<V>> {
        generic::collect(self.map(|(_, value)| value))
    }

    fn items(self) -> Outcome<Vec<(K, V)>> {
        generic::collect(self)
    }
}

impl<'v> Entries for Val<'v> {
    type Keys = Val<'v>;
    type Values = Val<'v>;
    type Pairs = Val<'v>;

    fn keys(self) -> Outcome<Val<'v>> {
        lists::keys(&self)
    }

    fn values(self) -> Outcome<Val<'v>> {
        lists::values(&self)
    }

    fn items(self) -> Outcome<Val<'v>> {
        lists::items(&self)
    }
}

/// Any map, whose members are its keys.
impl<'a, T, K: 'a, V: 'a> Maybe2<'a, T>
where
    &'a T: IntoIterator<Item = (&'a K, &'a V)>,
{
    pub fn entries(&self) -> Outcome<Listed<IntoIter<&'a T>>> {
        Ok(Listed(self.get().map(IntoIterator::into_iter)))
    }

    pub fn members(&self) -> Outcome<Listed<impl Iterator<Item = &'a K> + use<'a, T, K, V>>> {
        Ok(Listed(self.get().map(|map| map.into_iter().map(|(key, _)| key))))
    }
}

/// How `map` and `filter` walk a value: as a list, or as an `Option` of something that is no list.
pub struct Many;
pub struct One;

impl Many {
    #[inline]
    pub fn subject<T>(&self, list: T) -> T {
        list
    }

    #[inline]
    pub fn finish<R>(&self, results: Vec<R>) -> Vec<R> {
        results
    }
}

pub struct Single<'a, T: ?Sized>(Option<&'a T>);

impl<'a, T: ?Sized> Single<'a, T> {
    #[inline]
    pub fn items(&self, _: &mut Page<'_>, _: u32) -> option::IntoIter<&'a T> {
        self.0.into_iter()
    }
}

impl One {
    #[inline]
    pub fn subject<'a, T: ?Sized>(&self, value: Maybe<'a, T>) -> Single<'a, T> {
        Single(value.get())
    }

    #[inline]
    pub fn finish<R>(&self, mut results: Vec<R>) -> Found<R> {
        Found(results.pop())
    }
}

macro_rules! walks {
    ($($level:ident [$($generics:tt)*] $type:ty, $optional:ty [$($bounds:tt)*] => $walk:ident;)*) => {$(
        impl<'a, $($generics)*> $level<Maybe<'a, $type>, $optional>
        where
            $($bounds)*
        {
            #[inline]
            pub fn walk(&self) -> $walk {
                $walk
            }
        }
    )*};
}

walks! {
    Pair [O: Copy] Val<'_>, O [] => Many;
    Pair1 [T: ?Sized, O: Copy] T, O [&'a T: IntoIterator] => Many;
    Pair2 [T: Iterator, O: Copy] T, O [] => Many;
    Pair3 [T: Document + ?Sized, O: Copy] T, O [] => Many;
    Pair4 [T: StandsFor<'a> + ?Sized, O: Copy] T, O [&'a T::Basic: IntoIterator] => Many;
    Pair5 [T: ?Sized] T, IsOptional [] => One;
    Pair6 [T: ?Sized, O: Copy] T, O [] => Many;
}

impl<T: ?Sized> Pair<Maybe<'_, T>, IsOptional> {
    #[inline]
    pub fn walk_option(&self) -> One {
        One
    }
}

impl<A: Copy, B: Copy> Pair1<A, B> {
    #[inline]
    pub fn walk_option(&self) -> Many {
        Many
    }
}
