//! What a `@var` is.

use std::cell::RefCell;

use at_core::diagnostic::value_error;
use at_core::value::view::Reading;
use at_core::value::{BinaryOp, Outcome, Val, ops};

use super::probe::*;
use super::values::{OfBasics, Plain, copy};

/// Shared, since the closure of a recursive definition may set it.
pub struct Variable(RefCell<Val<'static>>);

impl Variable {
    #[inline]
    pub fn new(value: Val<'static>) -> Variable {
        Variable(RefCell::new(value))
    }

    #[inline]
    pub fn get(&self) -> Val<'static> {
        copy(&self.0.borrow())
    }

    #[inline]
    pub fn truth(&self) -> Outcome<bool> {
        self.0.borrow().truth()
    }

    #[inline]
    pub fn assign<const N: usize>(
        &self,
        op: Option<BinaryOp>,
        (path, value): ([Val<'static>; N], Val<'static>),
    ) -> Outcome<()> {
        let target = &mut *self.0.borrow_mut();
        match op {
            None if N == 0 => *target = value,
            None | Some(BinaryOp::Concat) => ops::assign(target, &path, op, value)?,
            Some(_) => ops::assign(target, &path, op, value.read_own(Reading::Serialize)?)?,
        }
        Ok(())
    }
}

/// `orders_beside` says whether a value can be ordered against what a variable holds.
macro_rules! by_the_language {
    ($($level:ident [$($bound:path)?]),*) => {$(
        impl<T: ?Sized $(+ $bound)?> $level<'_, T> {
            #[inline]
            pub fn orders_beside(&self, _: &Val<'_>) -> Outcome<()> {
                Ok(())
            }
        }
    )*};
}

by_the_language!(Maybe [Plain], Maybe1 [OfBasics], Maybe3 []);

impl<T: PartialOrd + ?Sized> Maybe2<'_, T> {
    pub fn orders_beside(&self, held: &Val<'_>) -> Outcome<()> {
        if held.borrowed().read_own(Reading::Serialize)?.is_scalar() {
            return Ok(());
        }
        let name = std::any::type_name::<T>();
        Err(value_error(format!(
            "a `@var` holds plain data, which does not keep the order of `{name}`"
        ))
        .hint("use `max`, `min` or `sort_by`, or keep and compare `float(x)` or `str(x)`"))
    }
}
