//! Choosing code by a type's traits, which a macro cannot see.
//!
//! A [`Probe`] has a method of one name at several levels, each for types with other bounds, and
//! derefs from one level to the next. Method lookup therefore finds the first level whose bounds
//! hold. A last level takes any type and has its bound on the method, so that rustc shows that
//! trait's message. The first level of a method has one `impl`: after a mistake, when a type is
//! unknown, two would add an error of their own.

use std::borrow::Cow;
use std::marker::PhantomData;
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::{Arc, LazyLock};

use at_core::diagnostic::value_error;
use at_core::value::{Object, Outcome, Val};
use serde_core::{Serialize, Serializer};

pub struct Probe<T: ?Sized, const LEVEL: u8>(PhantomData<fn(&T)>);

#[inline]
pub fn probe<T: ?Sized>(_: &T) -> Probe<T, 0> {
    Probe::NEW
}

impl<T: ?Sized> Probe<T, 0> {
    pub(super) const NEW: Self = Probe(PhantomData);
}

macro_rules! levels {
    ($($level:literal)*) => {$(
        impl<T: ?Sized> Deref for Probe<T, $level> {
            type Target = Probe<T, { $level + 1 }>;

            #[inline]
            fn deref(&self) -> &Self::Target {
                &Probe(PhantomData)
            }
        }
    )*};
}

levels!(0 1 2 3 4 5 6 7 8);

/// A borrowed value, or none.
pub struct Maybe<'a, T: ?Sized>(pub(super) Option<&'a T>);

impl<T: ?Sized> Clone for Maybe<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: ?Sized> Copy for Maybe<'_, T> {}

impl<'a, T: ?Sized> Maybe<'a, T> {
    pub const NONE: Self = Maybe(None);

    #[inline]
    pub fn probe(self) -> Probe<T, 0> {
        Probe::NEW
    }

    #[inline]
    pub fn get(self) -> Option<&'a T> {
        self.0
    }
}

impl<T: Serialize + ?Sized> Serialize for Maybe<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

/// A pointer, option or owner, which templates look through.
pub trait Layer {
    type Inner: ?Sized;
    fn inner(&self) -> Option<&Self::Inner>;
}

macro_rules! layers {
    ($([$($generics:tt)*] $outer:ty => $inner:ty, |$this:ident| $get:expr;)*) => {$(
        impl<$($generics)*> Layer for $outer {
            type Inner = $inner;

            #[inline]
            fn inner(&self) -> Option<&$inner> {
                let $this = self;
                $get
            }
        }
    )*};
}

layers! {
    [T: ?Sized] &T => T, |this| Some(this);
    [T: ?Sized] &mut T => T, |this| Some(this);
    [T: ?Sized] Box<T> => T, |this| Some(this);
    [T: ?Sized] Rc<T> => T, |this| Some(this);
    [T: ?Sized] Arc<T> => T, |this| Some(this);
    [T: ?Sized + ToOwned] Cow<'_, T> => T, |this| Some(this);
    [T: ?Sized] std::cell::Ref<'_, T> => T, |this| Some(this);
    [T: ?Sized] std::cell::RefMut<'_, T> => T, |this| Some(this);
    [T: ?Sized] std::sync::RwLockWriteGuard<'_, T> => T, |this| Some(this);
    [T: ?Sized] std::sync::MutexGuard<'_, T> => T, |this| Some(this);
    [T: ?Sized] std::sync::RwLockReadGuard<'_, T> => T, |this| Some(this);
    [T, F: FnOnce() -> T] LazyLock<T, F> => T, |this| Some(this);
    [T] Option<T> => T, |this| this.as_ref();
    [T: ?Sized] Maybe<'_, T> => T, |this| this.0;
    [T] super::listing::Found<T> => T, |this| this.0.as_ref();
    [T] Vec<T> => [T], |this| Some(this);
    [T, const N: usize] [T; N] => [T], |this| Some(this);
    [] crate::Value => Val<'static>, |this| Some(this.as_val().unwrap_or_else(|_| &BROKEN));
    [] String => str, |this| Some(this);
    [] PathBuf => Path, |this| Some(this);
}

/// Stands for a `Value` that could not be made, so that using it is an error.
static BROKEN: LazyLock<Val<'static>> = LazyLock::new(|| Val::Object(Arc::new(Broken)));

struct Broken;

impl Object for Broken {
    fn get(&self, _: &str) -> Outcome<Option<Val<'static>>> {
        Err(value_error("this `Value` could not be made from its data")
            .hint("make it with `Value::from_serialize`, whose error says why"))
    }

    fn keys(&self) -> Vec<String> {
        vec![String::new()]
    }
}

/// Takes off so many layers at each level, the most first.
macro_rules! peel {
    ($level:literal: $($layer:ident $inner:ident),* => $core:ident) => {
        impl<T: ?Sized, $($inner: ?Sized),*> Probe<T, $level>
        where
            $($layer: Layer<Inner = $inner>),*
        {
            #[inline]
            pub fn peel<'a>(&self, value: &'a T) -> Maybe<'a, $core>
            where
                $($inner: 'a),*
            {
                let value = Some(value);
                $(let value = match value {
                    Some(layer) => $layer::inner(layer),
                    None => None,
                };)*
                Maybe(value)
            }
        }
    };
}

peel!(0: T A, A B, B C, C D, D E, E F, F G => G);
peel!(1: T A, A B, B C, C D, D E, E F => F);
peel!(2: T A, A B, B C, C D, D E => E);
peel!(3: T A, A B, B C, C D => D);
peel!(4: T A, A B, B C => C);
peel!(5: T A, A B => B);
peel!(6: T A => A);
peel!(7: => T);
