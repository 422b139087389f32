//! Text, numbers, tuples and the other basic types that hold no collection.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use at_core::value::Val;

use super::Data;
use super::lens::{Pointer, listed, or_refused};
use crate::compiled::Plain;
use crate::{Html, Value};

macro_rules! plain {
    ($($type:ty => $plain:ty),*) => {$(
        impl Data for $type {
            #[inline]
            fn __view(&self) -> Val<'_> {
                or_refused(<$plain>::val(self))
            }
        }
    )*};
    ($($type:ty),*) => { plain!($($type => $type),*); };
}

plain!((), bool, char, f32, f64, Html);
plain!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
plain!(String => str, &str => str, Box<str> => str, Rc<str> => str, Arc<str> => str);
plain!(Cow<'_, str> => str, PathBuf => Path, &Path => Path, Cow<'_, Path> => Path);

impl Data for Value {
    #[inline]
    fn __view(&self) -> Val<'_> {
        or_refused(self.lend())
    }
}

impl<T: Data> Data for Option<T> {
    #[inline]
    fn __view(&self) -> Val<'_> {
        self.look_through(T::__view)
    }
}

impl<T: Data + Clone> Data for Cow<'_, T> {
    #[inline]
    fn __view(&self) -> Val<'_> {
        T::__view(self)
    }
}

macro_rules! tuples {
    ($(($($T:ident $at:tt),*))*) => {$(
        impl<$($T: Data),*> Data for ($($T,)*) {
            fn __view(&self) -> Val<'_> {
                listed([$(self.$at.__view()),*])
            }
        }
    )*};
}

tuples! {
    (A 0)
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5)
}
