//! Types that say how to view a value, and how they nest.

use std::borrow::Cow;
use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::{Arc, LazyLock};

use at_core::diagnostic::value_error;
use at_core::value::view::{View, refused};
use at_core::value::{List, Outcome, Val};

use super::Data;

pub trait Lens<T>: 'static {
    fn view(value: &T) -> Val<'_>;
}

/// For a type that is [`Data`].
pub struct Direct;

impl<T: Data> Lens<T> for Direct {
    #[inline]
    fn view(value: &T) -> Val<'_> {
        value.__view()
    }
}

/// The lens of a container: what kind it is, the lens of its keys if it has any, and that of its items.
pub struct Of<Container, Keys, Items>(pub Container, pub Keys, pub Items);

/// The same where all inside it is [`Data`].
pub(super) type OfData<Container> = Of<Container, Direct, Direct>;

/// No container at all.
pub struct Itself;
pub struct AsPointer;
pub struct AsPair;

impl<T, K: 'static, L: Lens<T>> Lens<T> for Of<Itself, K, L> {
    #[inline]
    fn view(value: &T) -> Val<'_> {
        L::view(value)
    }
}

impl<P: Pointer, K: 'static, L: Lens<P::Target>> Lens<P> for Of<AsPointer, K, L> {
    #[inline]
    fn view(pointer: &P) -> Val<'_> {
        pointer.look_through(L::view)
    }
}

impl<A, B, K: Lens<A>, L: Lens<B>> Lens<(A, B)> for Of<AsPair, K, L> {
    fn view((first, second): &(A, B)) -> Val<'_> {
        listed([K::view(first), L::view(second)])
    }
}

pub(super) fn listed<'a>(items: impl IntoIterator<Item = Val<'a>>) -> Val<'a> {
    or_refused(List::collect(items).map(Val::from))
}

#[inline]
pub(super) fn or_refused(value: Outcome<Val<'_>>) -> Val<'_> {
    value.unwrap_or_else(refused)
}

/// What templates look through.
pub trait Pointer {
    type Target;
    fn look_through<'v>(&'v self, view: impl FnOnce(&'v Self::Target) -> Val<'v>) -> Val<'v>;
}

macro_rules! pointers {
    ($([$($bounds:tt)*] $pointer:ty;)*) => {$(
        impl<T: $($bounds)*> Pointer for $pointer {
            type Target = T;

            #[inline]
            fn look_through<'v>(&'v self, view: impl FnOnce(&'v T) -> Val<'v>) -> Val<'v> {
                view(self)
            }
        }
    )*};
}

macro_rules! pointers_to_data {
    ($($pointer:ty),*) => {$(
        pointers!([] $pointer;);

        impl<T: Data + ?Sized> Data for $pointer {
            #[inline]
            fn __view(&self) -> Val<'_> {
                T::__view(self)
            }
        }
    )*};
}

pointers_to_data!(&T, &mut T, Box<T>, Rc<T>, Arc<T>);

pointers! {
    [Clone] Cow<'_, T>;
    [] LazyLock<T>;
    [] std::cell::Ref<'_, T>;
    [] std::cell::RefMut<'_, T>;
    [] std::sync::MutexGuard<'_, T>;
    [] std::sync::RwLockReadGuard<'_, T>;
    [] std::sync::RwLockWriteGuard<'_, T>;
}

impl<T> Pointer for Option<T> {
    type Target = T;

    #[inline]
    fn look_through<'v>(&'v self, view: impl FnOnce(&'v T) -> Val<'v>) -> Val<'v> {
        #[cold]
        fn some_none() -> Val<'static> {
            let error = value_error("only a compiled template can tell `Some(None)` from `None`");
            refused(error.hint("flatten the option in Rust"))
        }
        match self.as_ref().map(view) {
            Some(inside) if matches!(inside.test_none(), Ok(true)) => some_none(),
            other => other.unwrap_or_default(),
        }
    }
}

/// A value with its lens, which makes it a [`View`] whichever crate its type is from.
#[repr(transparent)]
pub(super) struct Through<L, T>(PhantomData<L>, pub T);

impl<L, T> Through<L, T> {
    #[inline]
    #[allow(unsafe_code)]
    pub fn view<'v>(value: &'v T) -> Val<'v>
    where
        Self: View + 'v,
    {
        // SAFETY: `Self` is a transparent wrapper of `T`, with no invariant of its own.
        Val::viewing(unsafe { &*std::ptr::from_ref(value).cast::<Self>() })
    }
}
