//! What a `@var` is.

use std::cell::RefCell;
use std::rc::Rc;

use at_core::diagnostic::value_error;
use at_core::value::view::Reading;
use at_core::value::{BinaryOp, Outcome, Val, ops};

use super::probe::*;
use super::values::{Collection, Document, Empty, Found, OfBasics, Plain, copy};

/// Shared, since the closure of a recursive definition may set it.
#[derive(Default)]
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
            Some(_) if value.is_own() || target.is_own() => {
                let mut shape = target.read_own(Reading::Serialize)?;
                ops::assign(&mut shape, &path, op, value.read_own(Reading::Serialize)?).map_err(|error| {
                    error.without_hints().hint("a `@var` has the operators of your type only if it starts as one, as in `@var(total = Decimal::ZERO)`")
                })?;
                *target = shape;
            }
            Some(_) => ops::assign(target, &path, op, value)?,
        }
        Ok(())
    }

    #[inline]
    pub fn none(&self) -> Maybe<'static, ()> {
        Maybe::NONE
    }

    /// What has to become a value of the language for [`Variable::put`].
    #[inline]
    pub fn subject<M>(&self, value: M) -> M {
        value
    }

    #[inline]
    pub fn put<M>(&self, _: M, value: Val<'_>) -> Outcome<()> {
        self.assign(None, ([], value.to_static()?))
    }
}

/// A variable that keeps the own type that it started as, with the methods of [`Variable`].
pub struct OwnVariable<T>(RefCell<Option<Rc<T>>>);

#[diagnostic::on_unimplemented(
    message = "this `@var` holds a `{T}`, and cannot hold a `{Self}`",
    label = "the template sets it",
    note = "use another variable, or start this one as `false` to make it hold plain data"
)]
pub trait Fills<T> {
    fn filling(&self) -> Outcome<T>;
}

#[diagnostic::do_not_recommend]
impl<T: Clone> Fills<T> for T {
    fn filling(&self) -> Outcome<T> {
        Ok(self.clone())
    }
}

/// A list of an own type is kept as a `Vec`, whether it is the user's or one that a builtin made.
macro_rules! lists {
    ($($level:ident $list:ty, |$item:ident| $owned:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: Clone> Fills<Vec<T>> for $list {
            fn filling(&self) -> Outcome<Vec<T>> {
                self.iter().map(|$item| $owned).collect()
            }
        }

        impl<T: Clone> $level<'_, $list> {
            pub fn variable(&self) -> OwnVariable<Vec<T>> {
                OwnVariable::default()
            }
        }
    )*};
}

lists! {
    Maybe4 [&T], |item| Ok(T::clone(item));
    Maybe5 [Maybe<'_, T>], |item| item.present().cloned();
    Maybe6 [T], |item| Ok(item.clone());
}

#[diagnostic::do_not_recommend]
impl<T> Fills<Vec<T>> for Empty {
    fn filling(&self) -> Outcome<Vec<T>> {
        Ok(Vec::new())
    }
}

impl<T> Default for OwnVariable<T> {
    fn default() -> Self {
        OwnVariable(RefCell::new(None))
    }
}

impl<T> OwnVariable<T> {
    pub fn get(&self) -> Found<Rc<T>> {
        Found(self.0.borrow().clone())
    }

    pub fn none<'a>(&self) -> Maybe<'a, T> {
        Maybe::NONE
    }

    pub fn subject<M>(&self, _: M) -> Maybe<'static, ()> {
        Maybe::NONE
    }

    pub fn put<U: Fills<T> + ?Sized>(&self, value: Maybe<'_, U>, _: Val<'_>) -> Outcome<()> {
        self.0.replace(value.get().map(U::filling).transpose()?.map(Rc::new));
        Ok(())
    }
}

/// `variable` makes an empty one for values like this.
macro_rules! plain_variables {
    ($($level:ident [$($bound:path)?]),*) => {$(
        impl<T: ?Sized $(+ $bound)?> $level<'_, T> {
            #[inline]
            pub fn variable(&self) -> Variable {
                Variable::default()
            }
        }
    )*};
}

plain_variables!(Maybe [Plain], Maybe1 [OfBasics], Maybe2 [Document], Maybe7 [Collection], Maybe9 []);

impl<T: Document> Maybe3<'_, [T]> {
    pub fn variable(&self) -> Variable {
        Variable::default()
    }
}

impl<T: Clone> Maybe8<'_, T> {
    pub fn variable(&self) -> OwnVariable<T> {
        OwnVariable::default()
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
        .hint("start the variable as a value of that type, or use `max`, `min` or `sort_by`"))
    }
}
