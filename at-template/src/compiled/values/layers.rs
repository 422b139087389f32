//! Looking through the pointers and options around a value.
//!
//! A value's *core* is what is under all of them. As *declared*, it has lost only references and
//! our own wrappers, which is how a Rust method or function sees it.

use std::borrow::Cow;
use std::cell::{Ref, RefMut};
use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::fmt::{self, Display};
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::{Arc, LazyLock, MutexGuard, RwLockReadGuard, RwLockWriteGuard};

use at_core::diagnostic::{Diagnostic, value_error};
use at_core::value::{Outcome, Val, view};
use serde_core::{Serialize, Serializer};

use super::Number;
use crate::compiled::collections::Computed;
use crate::compiled::probe::*;
use crate::{Html, Value};

/// What a builtin found, or none. Unlike an `Option`, Rust methods look through it.
pub struct Found<T>(pub(crate) Option<T>);

/// A `Maybe` of a pointer, option or owner. What is under a reference keeps that one's lifetime.
pub trait Layer {
    type Inside;
    fn inside(self) -> Self::Inside;
}

/// Any layer but an `Option`.
pub trait Pointer: Layer {}

/// A reference, or a layer of our own.
pub trait Wrapper: Layer {}

macro_rules! layers {
    ($([$($generics:tt)*] $outer:ty => $inside:ty: $($kind:ident)*, |$this:ident| $get:expr;)*) => {$(
        impl<'a, $($generics)*> Layer for Maybe<'a, $outer> {
            type Inside = $inside;

            #[inline]
            fn inside(self) -> $inside {
                Maybe::new(match self.get() {
                    Some($this) => $get,
                    None => None,
                })
            }
        }

        layers!(@kinds [$($generics)*] $outer: $($kind)*);
    )*};
    (@kinds $generics:tt $outer:ty:) => {};
    (@kinds [$($generics:tt)*] $outer:ty: $kind:ident $($rest:ident)*) => {
        impl<'a, $($generics)*> $kind for Maybe<'a, $outer> {}
        layers!(@kinds [$($generics)*] $outer: $($rest)*);
    };
}

layers! {
    ['b, T: ?Sized] &'b T => Maybe<'b, T>: Pointer Wrapper, |this| Some(*this);
    ['b, T: ?Sized] Maybe<'b, T> => Maybe<'b, T>: Pointer Wrapper, |this| this.get();
    [T] Found<T> => Maybe<'a, T>: Pointer Wrapper, |this| this.0.as_ref();
    [] Number => Maybe<'a, Val<'static>>: Pointer Wrapper, |this| Some(&this.0);
    ['v] Computed<'v> => Maybe<'a, Val<'v>>: Pointer Wrapper, |this| Some(&this.0);
    [T: ?Sized] &mut T => Maybe<'a, T>: Pointer, |this| Some(this);
    [T: ?Sized] Box<T> => Maybe<'a, T>: Pointer, |this| Some(this);
    [T: ?Sized] Rc<T> => Maybe<'a, T>: Pointer, |this| Some(this);
    [T: ?Sized] Arc<T> => Maybe<'a, T>: Pointer, |this| Some(this);
    [T: ?Sized + ToOwned] Cow<'_, T> => Maybe<'a, T>: Pointer, |this| Some(this);
    [T: ?Sized] Ref<'_, T> => Maybe<'a, T>: Pointer, |this| Some(this);
    [T: ?Sized] RefMut<'_, T> => Maybe<'a, T>: Pointer, |this| Some(this);
    [T: ?Sized] MutexGuard<'_, T> => Maybe<'a, T>: Pointer, |this| Some(this);
    [T: ?Sized] RwLockReadGuard<'_, T> => Maybe<'a, T>: Pointer, |this| Some(this);
    [T: ?Sized] RwLockWriteGuard<'_, T> => Maybe<'a, T>: Pointer, |this| Some(this);
    [T, F: FnOnce() -> T] LazyLock<T, F> => Maybe<'a, T>: Pointer, |this| Some(this);
    [T] Vec<T> => Maybe<'a, [T]>: Pointer, |this| Some(this);
    [T, const N: usize] [T; N] => Maybe<'a, [T]>: Pointer, |this| Some(this);
    [] String => Maybe<'a, str>: Pointer, |this| Some(this);
    [] PathBuf => Maybe<'a, Path>: Pointer, |this| Some(this);
    [] Value => Maybe<'a, Val<'static>>: Pointer, |this| Some(this.as_val().unwrap_or_else(|_| &BROKEN));
    [T] Option<T> => Maybe<'a, T>:, |this| this.as_ref();
}

/// Stands for a `Value` that could not be made, so that using it is an error.
static BROKEN: LazyLock<Val<'static>> = LazyLock::new(|| {
    let error = value_error("this `Value` could not be made from its data");
    view::refused(error.hint("make it with `Value::from_serialize`, whose error says why"))
});

/// A `Maybe` of a basic type, under any layers. Numbers count only with `NUMBERS`, since rustc could
/// not tell the `Core` of a literal whose type it has not yet chosen.
pub trait Basic<const NUMBERS: bool = true> {
    type Core;
    fn basic(self) -> Self::Core;
}

impl<M: Layer<Inside: Basic<NUMBERS>>, const NUMBERS: bool> Basic<NUMBERS> for M {
    type Core = <M::Inside as Basic<NUMBERS>>::Core;

    #[inline]
    fn basic(self) -> Self::Core {
        self.inside().basic()
    }
}

macro_rules! basic {
    ($numbers:tt: $([$($generics:tt)*] $type:ty),*) => {$(
        impl<$($generics)*> Basic<$numbers> for Maybe<'_, $type> {
            type Core = Self;

            #[inline]
            fn basic(self) -> Self {
                self
            }
        }
    )*};
    ($($rows:tt)*) => {
        basic!(true: $($rows)*);
        basic!(false: $($rows)*);
    };
}

basic!(true: [] i8, [] i16, [] i32, [] i64, [] i128, [] isize, [] f32, [] f64);
basic!(true: [] u8, [] u16, [] u32, [] u64, [] u128, [] usize);
basic!([] (), [] bool, [] char, [] str, [] Path, [] Html, [] Val<'_>);
basic!([T] [T], [T] VecDeque<T>, [T] BTreeSet<T>, [T, S] HashSet<T, S>);
basic!([K, V] BTreeMap<K, V>, [K, V, S] HashMap<K, V, S>);

/// An own type that derefs to a basic one.
pub trait StandsFor<'a> {
    type Basic: ?Sized + 'a;
    fn stood_for(&'a self) -> Maybe<'a, Self::Basic>;
}

impl<'a, T: Deref<Target: 'a> + ?Sized, B: ?Sized + 'a> StandsFor<'a> for T
where
    Maybe<'a, T::Target>: Basic<Core = Maybe<'a, B>>,
{
    type Basic = B;

    #[inline]
    fn stood_for(&'a self) -> Maybe<'a, B> {
        Basic::<true>::basic(borrow(&**self))
    }
}

/// This spares the most common types the levels below.
impl<T: ?Sized> Maybe<'_, T>
where
    Self: Basic<false>,
{
    #[inline]
    pub fn core(&self) -> <Self as Basic<false>>::Core {
        Basic::<false>::basic(*self)
    }
}

/// Takes off so many layers at each level, the most first.
macro_rules! peel {
    ($method:ident $kind:ident $level:ident: $($layer:ty => $inside:ident),* ; $core:ty) => {
        impl<'a, T: ?Sized, $($inside),*> $level<'a, T>
        where
            $($layer: $kind + Layer<Inside = $inside>),*
        {
            #[inline]
            pub fn $method(&self) -> $core {
                let value = Maybe::new(self.get());
                $(let value: $inside = value.inside();)*
                value
            }
        }
    };
}

peel!(core Layer Maybe1: Maybe<'a, T> => A, A => B, B => C, C => D, D => E, E => F, F => G; G);
peel!(core Layer Maybe2: Maybe<'a, T> => A, A => B, B => C, C => D, D => E, E => F; F);
peel!(core Layer Maybe3: Maybe<'a, T> => A, A => B, B => C, C => D, D => E; E);
peel!(core Layer Maybe4: Maybe<'a, T> => A, A => B, B => C, C => D; D);
peel!(core Layer Maybe5: Maybe<'a, T> => A, A => B, B => C; C);
peel!(core Layer Maybe6: Maybe<'a, T> => A, A => B; B);
peel!(core Layer Maybe7: Maybe<'a, T> => A; A);
peel!(core Layer Maybe8: ; Maybe<'a, T>);

peel!(declared Wrapper Maybe: Maybe<'a, T> => A, A => B, B => C, C => D, D => E, E => F; F);
peel!(declared Wrapper Maybe1: Maybe<'a, T> => A, A => B, B => C, C => D, D => E; E);
peel!(declared Wrapper Maybe2: Maybe<'a, T> => A, A => B, B => C, C => D; D);
peel!(declared Wrapper Maybe3: Maybe<'a, T> => A, A => B, B => C; C);
peel!(declared Wrapper Maybe4: Maybe<'a, T> => A, A => B; B);
peel!(declared Wrapper Maybe5: Maybe<'a, T> => A; A);
peel!(declared Wrapper Maybe6: ; Maybe<'a, T>);

impl<'a, T: ?Sized> Maybe<'a, T> {
    #[inline]
    pub fn present(self) -> Outcome<&'a T> {
        self.get().ok_or_else(absent)
    }
}

#[cold]
pub(crate) fn absent() -> Diagnostic {
    value_error("this is none, which the Rust function or method cannot take")
        .hint("test it with `if`, or give a default with `??`")
}

// Lists and tuples that a template makes hold their items in these, and have the items' traits.

impl<T: Serialize + ?Sized> Serialize for Maybe<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.get().serialize(serializer)
    }
}

impl<T: Serialize> Serialize for Found<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<T: Display + ?Sized> Display for Maybe<'_, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.get().map_or(Ok(()), |value| value.fmt(formatter))
    }
}

impl<T: PartialEq + ?Sized> PartialEq for Maybe<'_, T> {
    fn eq(&self, other: &Self) -> bool {
        self.get() == other.get()
    }
}

impl<T: Eq + ?Sized> Eq for Maybe<'_, T> {}

impl<T: PartialOrd + ?Sized> PartialOrd for Maybe<'_, T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.get().partial_cmp(&other.get())
    }
}

impl<T: Ord + ?Sized> Ord for Maybe<'_, T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.get().cmp(&other.get())
    }
}

impl<T: Hash + ?Sized> Hash for Maybe<'_, T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.get().hash(state);
    }
}
