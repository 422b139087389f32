//! The list builtins on the user's own items.
//!
//! The probe's `listing` gives a [`Listed`] for what Rust can iterate, and a `Val` for anything
//! else. Both implement [`Listing`], so one piece of generated code serves for both.

use at_core::builtins::count;
use at_core::builtins::lists::{self, generic};
use at_core::value::{Outcome, Val, ops};
use serde_core::{Serialize, Serializer};

use super::items::Listed;

/// What a builtin found, or none. Unlike an `Option`, Rust methods look through it.
pub struct Found<T>(pub(super) Option<T>);

impl<T> Found<T> {
    fn some(value: T) -> Found<T> {
        Found(Some(value))
    }
}

impl<T: Serialize> Serialize for Found<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

pub fn sort_by<T>(items: impl Iterator<Item = T>, keys: &[Val<'_>]) -> Outcome<Vec<T>> {
    generic::sort_by(items, keys)
}

/// The builtins of these names. `value` gives an item as a value.
pub trait Listing: Sized {
    type Item;
    /// An item, or none.
    type One;
    type Many;
    type Numbered;
    type Chunks;

    fn len(self) -> Outcome<i64>;
    #[expect(clippy::wrong_self_convention)]
    fn is_empty(self) -> Outcome<bool>;
    fn first(self) -> Outcome<Self::One>;
    fn last(self) -> Outcome<Self::One>;
    fn reverse(self) -> Outcome<Self::Many>;
    fn enumerate(self) -> Outcome<Self::Numbered>;
    fn take(self, n: &Val<'_>) -> Outcome<Self::Many>;
    fn skip(self, n: &Val<'_>) -> Outcome<Self::Many>;
    fn slice(self, range: &Val<'_>, lenient: bool) -> Outcome<Self::Many>;
    fn chunks(self, n: &Val<'_>) -> Outcome<Self::Chunks>;
    fn sort(self, value: impl Fn(&Self::Item) -> Outcome<Val<'_>>) -> Outcome<Self::Many>;
    fn unique(self, value: impl Fn(&Self::Item) -> Outcome<Val<'_>>) -> Outcome<Self::Many>;
    fn min(self, value: impl Fn(&Self::Item) -> Outcome<Val<'_>>) -> Outcome<Self::One>;
    fn max(self, value: impl Fn(&Self::Item) -> Outcome<Val<'_>>) -> Outcome<Self::One>;
    fn sum(self, value: impl Fn(&Self::Item) -> Outcome<Val<'_>>) -> Outcome<Val<'static>>;
    fn join(
        self,
        sep: &Val<'_>,
        value: impl Fn(&Self::Item) -> Outcome<Val<'_>>,
    ) -> Outcome<Val<'static>>;
    fn contains(
        self,
        item: &Val<'_>,
        value: impl Fn(&Self::Item) -> Outcome<Val<'_>>,
    ) -> Outcome<bool>;
}

impl<I: Iterator> Listing for Listed<I> {
    type Item = I::Item;
    type One = Found<I::Item>;
    type Many = Found<Vec<I::Item>>;
    type Numbered = Vec<(usize, I::Item)>;
    type Chunks = Vec<Vec<I::Item>>;

    #[inline]
    fn len(self) -> Outcome<i64> {
        Ok(match self.size_hint() {
            (least, Some(most)) if least == most => least,
            _ => self.count(),
        } as i64)
    }

    #[inline]
    fn is_empty(mut self) -> Outcome<bool> {
        Ok(self.next().is_none())
    }

    #[inline]
    fn first(mut self) -> Outcome<Self::One> {
        Ok(Found(self.next()))
    }

    #[inline]
    fn last(self) -> Outcome<Self::One> {
        Ok(Found(self.0.and_then(I::last)))
    }

    fn reverse(self) -> Outcome<Self::Many> {
        generic::reverse(self).map(Found::some)
    }

    fn enumerate(self) -> Outcome<Self::Numbered> {
        generic::collect(Iterator::enumerate(self))
    }

    fn take(self, n: &Val<'_>) -> Outcome<Self::Many> {
        generic::collect(Iterator::take(self, count("take", n)?)).map(Found::some)
    }

    fn skip(self, n: &Val<'_>) -> Outcome<Self::Many> {
        generic::collect(Iterator::skip(self, count("skip", n)?)).map(Found::some)
    }

    fn slice(self, range: &Val<'_>, lenient: bool) -> Outcome<Self::Many> {
        if self.0.is_none() {
            return ops::index(&Val::None, range, lenient).map(|_| Found(None));
        }
        let mut items = generic::collect(self)?;
        if let Val::Range(start, end) =
            ops::index(&Val::Range(0, items.len() as i64), range, false)?
        {
            items.truncate(end as usize);
            items.drain(..start as usize);
        }
        Ok(Found::some(items))
    }

    fn chunks(self, n: &Val<'_>) -> Outcome<Self::Chunks> {
        generic::chunks(self, n)
    }

    fn sort(self, value: impl Fn(&I::Item) -> Outcome<Val<'_>>) -> Outcome<Self::Many> {
        generic::sort(self, value).map(Found::some)
    }

    fn unique(self, value: impl Fn(&I::Item) -> Outcome<Val<'_>>) -> Outcome<Self::Many> {
        generic::unique(self, value).map(Found::some)
    }

    fn min(self, value: impl Fn(&I::Item) -> Outcome<Val<'_>>) -> Outcome<Self::One> {
        generic::min(self, value).map(Found)
    }

    fn max(self, value: impl Fn(&I::Item) -> Outcome<Val<'_>>) -> Outcome<Self::One> {
        generic::max(self, value).map(Found)
    }

    fn sum(self, value: impl Fn(&I::Item) -> Outcome<Val<'_>>) -> Outcome<Val<'static>> {
        generic::sum(self, value)
    }

    fn join(
        self,
        sep: &Val<'_>,
        value: impl Fn(&I::Item) -> Outcome<Val<'_>>,
    ) -> Outcome<Val<'static>> {
        generic::join(self, sep, value)
    }

    fn contains(
        self,
        item: &Val<'_>,
        value: impl Fn(&I::Item) -> Outcome<Val<'_>>,
    ) -> Outcome<bool> {
        generic::contains(self, item, value)
    }
}

/// Methods that are the builtin of their name.
macro_rules! builtins {
    ($($name:ident($($number:ident)?);)* | $($converting:ident($($more:expr)?);)*) => {
        $(#[inline]
        fn $name(self $(, $number: &Val<'_>)?) -> Outcome<Val<'v>> {
            lists::$name(&self $(, &$number.to_static()?)?)
        })*
        $(fn $converting(self, _: impl Fn(&()) -> Outcome<Val<'_>>) -> Outcome<Val<'v>> {
            lists::$converting(&self $(, $more)?)
        })*
    };
}

impl<'v> Listing for Val<'v> {
    type Item = ();
    type One = Val<'v>;
    type Many = Val<'v>;
    type Numbered = Val<'v>;
    type Chunks = Val<'v>;

    builtins! {
        first(); last(); reverse(); enumerate(); take(n); skip(n); chunks(n);
        | sort(); unique(); min(&Val::None); max(&Val::None);
    }

    #[inline]
    fn len(self) -> Outcome<i64> {
        lists::len(&self).map(|len| if let Val::Int(len) = len { len } else { i64::MAX })
    }

    #[inline]
    fn is_empty(self) -> Outcome<bool> {
        lists::is_empty(&self).map(|truth| truth.is_true())
    }

    fn slice(self, range: &Val<'_>, lenient: bool) -> Outcome<Val<'v>> {
        ops::index(&self, range, lenient)
    }

    fn sum(self, _: impl Fn(&()) -> Outcome<Val<'_>>) -> Outcome<Val<'static>> {
        lists::sum(&self)?.to_static()
    }

    fn join(self, sep: &Val<'_>, _: impl Fn(&()) -> Outcome<Val<'_>>) -> Outcome<Val<'static>> {
        lists::join(&self, sep)?.to_static()
    }

    fn contains(self, item: &Val<'_>, _: impl Fn(&()) -> Outcome<Val<'_>>) -> Outcome<bool> {
        ops::contains(&self, item)
    }
}
