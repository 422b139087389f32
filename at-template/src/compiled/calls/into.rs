//! `f(x.into())`, where only the parameter says what is made. A template borrows `x`, so it is
//! converted from a reference or else from a clone.

use at_core::value::Outcome;

use super::passing::{Given, Parameter};
use crate::compiled::probe::*;

macro_rules! conversions {
    ($($level:ident [$($bounds:tt)*] [$($required:tt)*] |$given:pat_param| $convert:expr;)*) => {$(
        impl<'c, 'd, P, C: ?Sized, D: ?Sized> $level<Parameter<P>, Given<'c, 'd, C, D>>
        where
            $($bounds)*
        {
            #[inline]
            pub fn by_into(&self) -> Outcome<P>
            where
                $($required)*
            {
                let $given = self.get().1;
                Ok($convert.into())
            }
        }
    )*};
}

conversions! {
    Pair [&'d D: Into<P>] [] |(_, declared)| declared.present()?;
    Pair1 [D: Clone + Into<P>] [] |(_, declared)| declared.present()?.clone();
    Pair2 [] [&'c C: Into<P>] |(core, _)| core.present()?;
}
