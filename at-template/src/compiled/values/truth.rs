//! Testing a value of any type.

use at_core::value::{Outcome, Val, owned_from_serialize};
use serde_core::Serialize;

use super::layers::StandsFor;
use super::plain::{Collection, Plain};
use super::vals::consuming;
use crate::compiled::Page;
use crate::compiled::collections::Once;
use crate::compiled::probe::*;
use crate::data::shape::Shape;

/// `truth` and `is_some`, given how each tests a value that is there. Under `types = "rust"` the
/// answer of the value's first `Option` is passed to `is_some`, and decides.
macro_rules! testing {
    ($($level:ident [$($generics:tt)*] $type:ty [$($bounds:tt)*] |$of:ident| $truth:expr, $is_some:expr;)*) => {$(
        impl<'a, $($generics)*> $level<'a, $type>
        where
            $($bounds)*
        {
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub fn truth(&self, page: &mut Page<'_>, site: u32) -> bool {
                let Some($of) = self.get() else { return false };
                let truth: Outcome<bool> = $truth;
                page.or_default(truth, site)
            }

            #[inline]
            pub fn is_some(&self, first_option: Option<bool>) -> bool {
                match (first_option, self.get()) {
                    (Some(is_some), _) => is_some,
                    (None, Some($of)) => {
                        let _ = $of;
                        $is_some
                    }
                    (None, None) => false,
                }
            }
        }
    )*};
}

testing! {
    Maybe [T: ?Sized] T [T: Plain]
        |of| of.val().and_then(|value| consuming!(value => value.truth())),
        of.val().map_or(true, |value| consuming!(value => !matches!(value, Val::None)));
    Maybe1 [T: ?Sized] T [T: Collection, &'a T: IntoIterator]
        |of| Ok(of.into_iter().next().is_some()), true;
    Maybe2 [T] T [T: Iterator + Clone] |of| Ok(of.clone().next().is_some()), true;
    Maybe3 [I: Iterator] Once<I> [] |of| of.has_items(), true;
    Maybe4 [T: ?Sized] T [T: Serialize] |of| match Shape::of(of) {
        Shape::Collection(Some(len)) => Ok(len > 0),
        _ => owned_from_serialize(of).and_then(|value| value.truth()),
    }, Shape::of(of) != Shape::None;
    Maybe5 [T: ?Sized] T [&'a T: IntoIterator] |of| Ok(of.into_iter().next().is_some()), true;
    Maybe6 [T: ?Sized] T [T: StandsFor<'a, Basic: Plain>]
        |of| of.stood_for().shape().and_then(|value| value.truth()), true;
    Maybe7 [T: ?Sized] T [T: StandsFor<'a>, &'a T::Basic: IntoIterator]
        |of| Ok(of.stood_for().get().into_iter().flatten().next().is_some()), true;
    Maybe8 [T: ?Sized] T [] |_of| Ok(true), true;
}
