//! The types that are values of the language as they stand.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::fmt::{Display, Write};
use std::mem::ManuallyDrop;
use std::ops::Index;
use std::path::Path;

use at_core::diagnostic::{Diagnostic, value_error};
use at_core::escape::Escaper;
use at_core::output::Buffer;
use at_core::value::{Origin, Outcome, Val};
use serde_core::{Serialize, Serializer};

use super::layers::Found;
use crate::Html;
use crate::compiled::Maybe;

pub trait Plain {
    fn val(&self) -> Outcome<Val<'_>>;

    #[inline]
    fn as_i64(&self) -> Option<i64> {
        None
    }

    #[inline]
    fn print(&self, out: &mut Buffer, escaper: Escaper) -> Outcome<()> {
        escaper.write(&self.val()?, out)
    }
}

pub trait Numeric: Plain {}
pub trait Textual: Plain {}

/// An integer, which takes the type that an own operator or comparison wants.
pub trait Whole: Copy {
    fn wide(self) -> i128;
}

macro_rules! wholes {
    ($($type:ty)*) => {$(
        impl Whole for $type {
            #[inline]
            fn wide(self) -> i128 {
                self as i128
            }
        }
    )*};
}

wholes!(i8 i16 i32 i64 isize u8 u16 u32 u64 usize);

impl Textual for str {}
impl Textual for char {}
impl Textual for Html {}
impl Textual for Path {}

macro_rules! integers {
    ($($type:ty as $wide:ty: $make:ident),*) => {$(
        impl Numeric for $type {}

        impl Plain for $type {
            #[inline]
            fn val(&self) -> Outcome<Val<'_>> {
                Ok(Val::$make(*self as $wide))
            }

            #[inline]
            fn as_i64(&self) -> Option<i64> {
                i64::try_from(*self).ok()
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn print(&self, out: &mut Buffer, escaper: Escaper) -> Outcome<()> {
                if !escaper.keeps_integers() {
                    return print_value(Val::$make(*self as $wide), out, escaper);
                }
                out.push_int(*self);
                Ok(())
            }
        }
    )*};
}

integers!(
    i8 as i64: Int, i16 as i64: Int, i32 as i64: Int, i64 as i64: Int, isize as i64: Int,
    u8 as i64: Int, u16 as i64: Int, u32 as i64: Int,
    u64 as u128: from_u128, usize as u128: from_u128, u128 as u128: from_u128,
    i128 as i128: from_i128
);

#[inline(never)]
pub(crate) fn print_value(value: Val<'_>, out: &mut Buffer, escaper: Escaper) -> Outcome<()> {
    escaper.write(&value, out)
}

macro_rules! floats {
    ($($type:ty: $make:ident),*) => {$(
        impl Numeric for $type {}

        impl Plain for $type {
            #[inline]
            fn val(&self) -> Outcome<Val<'_>> {
                Ok(Val::$make(*self))
            }

            #[inline]
            fn print(&self, out: &mut Buffer, escaper: Escaper) -> Outcome<()> {
                if escaper.takes_parts() {
                    print_display(self, out, escaper)
                } else {
                    print_value(Val::$make(*self), out, escaper)
                }
            }
        }
    )*};
}

floats!(f32: Float32, f64: Float);

macro_rules! plain {
    ($($type:ty, |$this:ident| $val:expr;)*) => {$(
        impl Plain for $type {
            #[inline]
            fn val(&self) -> Outcome<Val<'_>> {
                let $this = self;
                $val
            }
        }
    )*};
}

plain! {
    (), |_unit| Ok(Val::None);
    bool, |truth| Ok(Val::Bool(*truth));
    char, |letter| Val::copied_text(Origin::Data, letter.encode_utf8(&mut [0; 4]));
    Html, |html| Ok(Val::Str(Origin::Html, html.as_str()));
    [Val<'_>], |items| Ok(Val::Slice(items));
    Path, |path| match path.to_str() {
        Some(text) => Ok(Val::Str(Origin::Data, text)),
        None => Err(value_error(format!("the path `{}` is not valid UTF-8", path.display()))),
    };
}

impl Plain for Val<'_> {
    #[inline]
    fn val(&self) -> Outcome<Val<'_>> {
        Ok(self.borrowed())
    }

    #[inline]
    fn as_i64(&self) -> Option<i64> {
        if let Val::Int(number) = *self { Some(number) } else { None }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn print(&self, out: &mut Buffer, escaper: Escaper) -> Outcome<()> {
        escaper.write(self, out)
    }
}

impl Plain for str {
    #[inline]
    fn val(&self) -> Outcome<Val<'_>> {
        Ok(Val::Str(Origin::Data, self))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn print(&self, out: &mut Buffer, escaper: Escaper) -> Outcome<()> {
        escaper.write_str(self, out)
    }
}

/// The result of arithmetic on basic values. It owns nothing, so code that holds it drops nothing.
pub struct Number(pub(crate) ManuallyDrop<Val<'static>>);

impl Number {
    #[inline]
    pub(crate) const fn new(number: Val<'static>) -> Number {
        Number(ManuallyDrop::new(number))
    }
}

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

/// Another crate's tree of values or map of text, such as `serde_json::Value`. It stands for the
/// basic value that it serializes as.
pub trait Document: Serialize {}

impl<T: Serialize + for<'k> Index<&'k str> + ?Sized> Document for T {}

/// A collection with no own type anywhere in it, which the language's own rules compare.
pub trait OfBasics: Serialize {}

/// What such a collection may hold.
pub trait BasicItem: Serialize {}

macro_rules! of_basics {
    ($($marker:ident)*: $rows:tt) => { $(of_basics!(@each $marker $rows);)* };
    (@each $marker:ident { $([$($generics:tt)*] $type:ty;)* }) => {
        $(impl<$($generics)*> $marker for $type {})*
    };
}

of_basics!(BasicItem: {
    [] i8; [] i16; [] i32; [] i64; [] i128; [] isize; [] f32; [] f64; [] bool; [] char;
    [] u8; [] u16; [] u32; [] u64; [] u128; [] usize; [] str; [] String; [] Html;
    [] Val<'_>; [] Number; [] crate::Value;
    [T: BasicItem + ?Sized] &T; [T: BasicItem + ?Sized] Box<T>; [T: BasicItem + ?Sized] Maybe<'_, T>;
    [T: BasicItem] Option<T>; [T: BasicItem] Found<T>; [T: BasicItem] Vec<T>;
});

of_basics!(BasicItem OfBasics: {
    [T: BasicItem] [T]; [T: BasicItem] VecDeque<T>; [T: BasicItem] BTreeSet<T>;
    [K: BasicItem, V: BasicItem] BTreeMap<K, V>; [K: BasicItem, V: BasicItem, S] HashMap<K, V, S>;
    [A: BasicItem, B: BasicItem] (A, B); [A: BasicItem, B: BasicItem, C: BasicItem] (A, B, C);
    [A: BasicItem, B: BasicItem, C: BasicItem, D: BasicItem] (A, B, C, D);
});

/// The standard library's collections.
pub trait Collection {}

impl<T> Collection for [T] {}
impl<T> Collection for VecDeque<T> {}
impl<T> Collection for BTreeSet<T> {}
impl<T, S> Collection for HashSet<T, S> {}
impl<K, V> Collection for BTreeMap<K, V> {}
impl<K, V, S> Collection for HashMap<K, V, S> {}

#[cold]
fn display_failed() -> Diagnostic {
    value_error("the `Display` of this value failed")
}

/// What a value displays as, which is data.
pub(crate) fn displayed(value: &dyn Display) -> Outcome<Val<'static>> {
    let mut text = String::new();
    write!(text, "{value}").map_err(|_| display_failed())?;
    Val::data(text)
}

#[inline(never)]
pub(crate) fn print_display(
    value: &dyn Display,
    out: &mut Buffer,
    escaper: Escaper,
) -> Outcome<()> {
    struct Escaped<'b>(&'b mut Buffer, Escaper, Option<Diagnostic>);

    impl Write for Escaped<'_> {
        fn write_str(&mut self, text: &str) -> std::fmt::Result {
            self.1.write_str(text, self.0).map_err(|error| {
                self.2 = Some(error);
                std::fmt::Error
            })
        }
    }

    if !escaper.takes_parts() {
        return escaper.write(&displayed(value)?, out);
    }
    let mut escaped = Escaped(out, escaper, None);
    write!(escaped, "{value}").map_err(|_| escaped.2.take().unwrap_or_else(display_failed))
}
