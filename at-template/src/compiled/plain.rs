//! The types that are values of the language as they stand.

use std::fmt::{Display, Write};
use std::path::Path;

use at_core::diagnostic::{Diagnostic, value_error};
use at_core::escape::Escaper;
use at_core::output::Buffer;
use at_core::value::{Origin, Outcome, Val};

use crate::Html;

pub trait Plain {
    fn val(&self) -> Outcome<Val<'_>>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn print(&self, out: &mut Buffer, escaper: Escaper) -> Outcome<()> {
        super::print(self.val()?, out, escaper)
    }
}

macro_rules! integers {
    ($($type:ty as $wide:ty: $make:ident),*) => {$(
        impl Plain for $type {
            #[inline]
            fn val(&self) -> Outcome<Val<'_>> {
                Ok(Val::$make(*self as $wide))
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn print(&self, out: &mut Buffer, escaper: Escaper) -> Outcome<()> {
                if !escaper.keeps_integers() {
                    return escaper.write(&self.val()?, out);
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

macro_rules! floats {
    ($($type:ty: $make:ident),*) => {$(
        impl Plain for $type {
            #[inline]
            fn val(&self) -> Outcome<Val<'_>> {
                Ok(Val::$make(*self))
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn print(&self, out: &mut Buffer, escaper: Escaper) -> Outcome<()> {
                print_display(self, out, escaper)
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
    Val<'_>, |value| Ok(value.borrowed());
    [Val<'_>], |items| Ok(Val::Slice(items));
    Path, |path| match path.to_str() {
        Some(text) => Ok(Val::Str(Origin::Data, text)),
        None => Err(value_error(format!("the path `{}` is not valid UTF-8", path.display()))),
    };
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

#[cold]
fn display_failed() -> Diagnostic {
    value_error("the `Display` of this value failed")
}

/// What a value displays as, which is data.
pub(super) fn displayed(value: &dyn Display) -> Outcome<Val<'static>> {
    let mut text = String::new();
    write!(text, "{value}").map_err(|_| display_failed())?;
    Val::data(text)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn print_display(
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

    fn print(value: &dyn Display, out: &mut Buffer, escaper: Escaper) -> Outcome<()> {
        if !escaper.takes_parts() {
            return escaper.write(&displayed(value)?, out);
        }
        let mut escaped = Escaped(out, escaper, None);
        write!(escaped, "{value}").map_err(|_| escaped.2.take().unwrap_or_else(display_failed))
    }

    out.lend(|out| print(value, out, escaper))
}
