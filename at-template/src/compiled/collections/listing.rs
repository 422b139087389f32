//! The list builtins on the user's own items.
//!
//! The probe's `listing` gives a [`Listed`] for what Rust can iterate, and a `Val` for anything
//! else. Both implement [`Listing`], so one piece of generated code serves for both.

use std::cmp::Ordering;

use at_core::builtins::count;
use at_core::builtins::lists::{self, generic};
use at_core::limits::budget;
use at_core::value::view::Reading;
use at_core::value::{Outcome, Val, ops};

use super::items::Listed;
use super::keys::{Addend, SameKey, SortKey, extreme, first_positions};
use crate::compiled::values::Found;

impl<T> Found<T> {
    #[inline]
    pub fn some(value: T) -> Found<T> {
        Found(Some(value))
    }
}

/// The builtins of these names. Their closures give an item as they need it.
pub trait Listing: Sized {
    type Item;
    /// An item, or none.
    type One;
    type Many;
    type Numbered;
    type Chunks;
    type Total<A: Addend>;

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
    fn sort<T: ?Sized>(
        self,
        key: impl Fn(&Self::Item) -> Outcome<SortKey<'_, T>>,
    ) -> Outcome<Self::Many>;
    fn unique<T: ?Sized>(
        self,
        key: impl Fn(&Self::Item) -> Outcome<SameKey<'_, T>>,
    ) -> Outcome<Self::Many>;
    fn min<T: ?Sized>(
        self,
        key: impl Fn(&Self::Item) -> Outcome<SortKey<'_, T>>,
    ) -> Outcome<Self::One>;
    fn max<T: ?Sized>(
        self,
        key: impl Fn(&Self::Item) -> Outcome<SortKey<'_, T>>,
    ) -> Outcome<Self::One>;
    fn sum<A: Addend>(self, addend: impl Fn(&Self::Item) -> Outcome<A>) -> Outcome<Self::Total<A>>;
    fn join(
        self,
        sep: &Val<'_>,
        value: impl Fn(&Self::Item) -> Outcome<Val<'_>>,
    ) -> Outcome<Val<'static>>;
    fn contains<'w>(
        self,
        wanted: impl FnOnce() -> Outcome<Val<'w>>,
        is_wanted: impl Fn(&Self::Item) -> Outcome<bool>,
    ) -> Outcome<bool>;
}

impl<I: Iterator> Listing for Listed<I> {
    type Item = I::Item;
    type One = Found<I::Item>;
    type Many = Found<Vec<I::Item>>;
    type Numbered = Vec<(usize, I::Item)>;
    type Chunks = Vec<Vec<I::Item>>;
    type Total<A: Addend> = A::Total;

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

    fn sort<T: ?Sized>(
        self,
        key: impl Fn(&I::Item) -> Outcome<SortKey<'_, T>>,
    ) -> Outcome<Self::Many> {
        let items = generic::collect(self)?;
        let keys = generic::try_collect(items.iter().map(key))?;
        let positions = generic::sorted_positions(&keys, SortKey::order)?;
        drop(keys);
        generic::picked(items, positions).map(Found::some)
    }

    fn unique<T: ?Sized>(
        self,
        key: impl Fn(&I::Item) -> Outcome<SameKey<'_, T>>,
    ) -> Outcome<Self::Many> {
        let items = generic::collect(self)?;
        let positions = first_positions(generic::try_collect(items.iter().map(key))?)?;
        generic::picked(items, positions).map(Found::some)
    }

    fn min<T: ?Sized>(
        self,
        key: impl Fn(&I::Item) -> Outcome<SortKey<'_, T>>,
    ) -> Outcome<Self::One> {
        extreme(self, Ordering::Less, key).map(Found)
    }

    fn max<T: ?Sized>(
        self,
        key: impl Fn(&I::Item) -> Outcome<SortKey<'_, T>>,
    ) -> Outcome<Self::One> {
        extreme(self, Ordering::Greater, key).map(Found)
    }

    fn sum<A: Addend>(self, addend: impl Fn(&I::Item) -> Outcome<A>) -> Outcome<Self::Total<A>> {
        A::total(self.map(|item| addend(&item)))
    }

    fn join(
        self,
        sep: &Val<'_>,
        value: impl Fn(&I::Item) -> Outcome<Val<'_>>,
    ) -> Outcome<Val<'static>> {
        generic::join(self, &sep.printed()?, |item| value(item)?.printed())
    }

    fn contains<'w>(
        self,
        _: impl FnOnce() -> Outcome<Val<'w>>,
        is_wanted: impl Fn(&I::Item) -> Outcome<bool>,
    ) -> Outcome<bool> {
        for item in self {
            budget::spend(2)?;
            if is_wanted(&item)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Methods that are the builtin of their name.
macro_rules! builtins {
    ($($name:ident($($number:ident)?);)* | $($keyed:ident $Key:ident($($more:expr)?);)*) => {
        $(#[inline]
        fn $name(self $(, $number: &Val<'_>)?) -> Outcome<Val<'v>> {
            lists::$name(&self $(, &$number.to_static()?)?)
        })*
        $(fn $keyed<T: ?Sized>(self, _: impl Fn(&()) -> Outcome<$Key<'_, T>>) -> Outcome<Val<'v>> {
            lists::$keyed(&self $(, $more)?)
        })*
    };
}

impl<'v> Listing for Val<'v> {
    type Item = ();
    type One = Val<'v>;
    type Many = Val<'v>;
    type Numbered = Val<'v>;
    type Chunks = Val<'v>;
    type Total<A: Addend> = Val<'static>;

    builtins! {
        first(); last(); reverse(); enumerate(); take(n); skip(n); chunks(n);
        | sort SortKey(); unique SameKey(); min SortKey(&Val::None); max SortKey(&Val::None);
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

    fn sum<A: Addend>(self, _: impl Fn(&()) -> Outcome<A>) -> Outcome<Val<'static>> {
        lists::sum(&self)?.to_static()
    }

    fn join(self, sep: &Val<'_>, _: impl Fn(&()) -> Outcome<Val<'_>>) -> Outcome<Val<'static>> {
        lists::join(&self.to_plain(Reading::Display)?, &sep.printed()?)?.to_static()
    }

    fn contains<'w>(
        self,
        wanted: impl FnOnce() -> Outcome<Val<'w>>,
        _: impl Fn(&()) -> Outcome<bool>,
    ) -> Outcome<bool> {
        ops::contains(&self, &wanted()?)
    }
}
