//! Pointers to views, and the `unsafe` that they need.
#![allow(unsafe_code)]

use std::any::{TypeId, type_name};
use std::fmt;
use std::marker::PhantomData;
use std::mem::transmute;
use std::ptr::NonNull;
use std::sync::Arc;

use super::{Kind, View, refused};
use crate::diagnostic::value_error;
use crate::limits::budget::Held;
use crate::value::{List, Outcome, Val};

/// A view that borrows from the host's data.
#[derive(Clone, Copy)]
pub struct ViewRef<'a>(&'a (dyn View + 'a));

/// A view into something that was made during the run, such as the result of a method.
#[derive(Clone)]
pub struct SharedView<'a>(Arc<Anchored<'a>>);

struct Anchored<'a> {
    /// Into `owner`, or into what outlives it.
    view: NonNull<dyn View + 'a>,
    owner: Owner<'a>,
    _held: Held,
}

/// Keeps something alive and in place. Nothing is ever changed through it.
#[derive(Clone)]
struct Owner<'a> {
    value: Arc<dyn Anything + 'a>,
    /// How many owners and collections dropping it goes through.
    depth: u16,
}

trait Anything {}

impl<T> Anything for T {}

// A `Val` must be `Send` and `Sync`, since programs and `Value`s hold them, but data need not be.
// The host's data is only viewed by a blocking run, on the thread that lent it, and whatever leaves
// a run goes through `to_static` or `to_host`, which copy views into plain values. The views that live
// outside a run are the `detached` ones, which hold only bytes and plain values.
// SAFETY: as above, a view of data that is not `Sync` never reaches another thread.
unsafe impl Send for ViewRef<'_> {}
// SAFETY: the same.
unsafe impl Sync for ViewRef<'_> {}
// SAFETY: the same.
unsafe impl Send for Anchored<'_> {}
// SAFETY: the same.
unsafe impl Sync for Anchored<'_> {}

impl<'a> ViewRef<'a> {
    #[inline(always)]
    pub fn get(self) -> &'a dyn View {
        self.0
    }

    /// Puts a field in `slot`, and says whether there is one.
    #[inline(always)]
    pub fn field_into(self, name: &str, slot: &mut Val<'a>) -> bool {
        self.0.field_into(name, emptied(slot))
    }

    #[inline(always)]
    pub fn item_into(self, index: usize, slot: &mut Val<'a>) -> bool {
        self.0.item_into(index, emptied(slot))
    }
}

#[inline(always)]
fn emptied<'s, 'a>(slot: &'s mut Val<'a>) -> &'s mut Val<'a> {
    if slot.is_shared() {
        *slot = Val::None;
    }
    slot
}

impl SharedView<'_> {
    pub(in crate::value) fn depth(&self) -> u16 {
        self.0.owner.depth
    }
}

impl<'a> Val<'a> {
    #[inline(always)]
    pub fn viewing(view: &'a dyn View) -> Val<'a> {
        Val::View(ViewRef(view))
    }

    /// Takes a value, and gives what `view` sees in it.
    pub fn owning<T: 'a>(value: T, view: fn(&T) -> Val<'_>) -> Val<'a> {
        let value = Arc::new(value);
        let owner = Owner { value: Arc::clone(&value) as _, depth: 0 };
        // SAFETY: `view` can only borrow from `value`.
        unsafe { owner.anchor(view(&value)) }.unwrap_or_else(refused)
    }

    /// Takes a view, in which values nest so deeply.
    pub(crate) fn sharing(depth: u16, view: impl View + 'a) -> Val<'a> {
        let value = Arc::new(view);
        let view = NonNull::from(&*value as &(dyn View + 'a));
        let _held = Held::unchecked(size_of::<Anchored>() + size_of_val(&*value) + 64);
        let anchored = Anchored { view, owner: Owner { value, depth }, _held };
        Val::SharedView(SharedView(Arc::new(anchored)))
    }

    #[inline]
    pub fn as_view(&self) -> Option<&dyn View> {
        match self {
            Val::View(view) => Some(view.0),
            // SAFETY: `self` keeps the owner alive.
            Val::SharedView(shared) => Some(unsafe { shared.0.view.as_ref() }),
            _ => None,
        }
    }

    /// The part of a view that `read` finds, which may outlive `self`. `None` if this is no view.
    #[inline]
    pub fn project(
        &self,
        read: impl for<'v> FnOnce(&'v dyn View) -> Outcome<Option<Val<'v>>>,
    ) -> Outcome<Option<Val<'a>>> {
        let shared = match self {
            Val::View(view) => return read(view.0),
            Val::SharedView(shared) => shared,
            _ => return Ok(None),
        };
        let Some(part) = self.as_view().map_or(Ok(None), read)? else { return Ok(None) };
        // SAFETY: `read` works for any lifetime, so it can only borrow from the view.
        unsafe { shared.0.owner.anchor(part) }.map(Some)
    }

    /// Calls a listed method of an own value.
    pub fn call_method(&self, name: &str, args: &[Val<'a>]) -> Outcome<Val<'a>> {
        fn call<'v>(
            view: Option<&'v dyn View>,
            name: &str,
            args: &'v [Val<'v>],
        ) -> Outcome<Val<'v>> {
            match view.map(View::kind) {
                Some(Kind::Own(own)) => own.call(name, args),
                _ => Err(value_error(format!("this has no method `{name}`"))),
            }
        }
        if let (Val::View(view), []) = (self, args) {
            return call(Some(view.0), name, &[]);
        }
        let all = Arc::new(List::collect([self].into_iter().chain(args).cloned())?);
        let owner = Owner { value: Arc::clone(&all) as _, depth: all.depth() };
        let (receiver, args) = all.as_slice().split_at(1);
        // SAFETY: the result can only borrow from the receiver and the arguments.
        unsafe { owner.anchor(call(receiver[0].as_view(), name, args)?) }
    }
}

impl<'a> Owner<'a> {
    /// Makes `part` independent of its borrow: views share the owner, and text is copied.
    ///
    /// # Safety
    /// All that `part` borrows must live as long as this owner does.
    #[expect(
        clippy::arc_with_non_send_sync,
        reason = "other owners are detached, and do cross threads"
    )]
    unsafe fn anchor(&self, part: Val<'_>) -> Outcome<Val<'a>> {
        let (view, owner) = match &part {
            Val::View(view) => (NonNull::from(view.0), self.clone()),
            Val::SharedView(shared) => {
                let depth = self.depth.max(part.depth_as_member()?);
                // SAFETY: what it borrows lives as long as `self`, which the pair drops after it.
                let inner = unsafe { transmute::<Owner<'_>, Owner<'a>>(shared.0.owner.clone()) };
                (shared.0.view, Owner { value: Arc::new((inner, self.clone())), depth })
            }
            Val::Slice(_) | Val::List(_) => {
                // SAFETY: an item borrows no more than its list does.
                let items = part.items()?.map(|item| unsafe { self.anchor(item) });
                return List::try_collect(items).map(Val::from);
            }
            _ => return part.to_static(),
        };
        // SAFETY: it is only followed while `owner` is alive.
        let view = unsafe { transmute::<NonNull<dyn View + '_>, NonNull<dyn View + 'a>>(view) };
        let _held = Held::take(size_of::<Anchored>() + size_of_val(&*owner.value) + 64)?;
        Ok(Val::SharedView(SharedView(Arc::new(Anchored { view, owner, _held }))))
    }
}

impl fmt::Debug for ViewRef<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(super::describe(self.0))
    }
}

impl fmt::Debug for SharedView<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("SharedView")
    }
}

/// A reference that can be turned back into its type. `Any` would not do, since generated code
/// cannot ask whether a type is `'static`.
#[derive(Clone, Copy)]
pub struct Identity<'v> {
    value: NonNull<()>,
    type_id: TypeId,
    borrow: PhantomData<&'v ()>,
}

impl<'v> Identity<'v> {
    pub fn of<T>(value: &'v T) -> Identity<'v> {
        Identity {
            value: NonNull::from(value).cast(),
            type_id: erased_id::<T>(),
            borrow: PhantomData,
        }
    }

    /// Whether the types are the same but for their lifetimes.
    pub fn has_type_of(self, other: Identity<'_>) -> bool {
        self.type_id == other.type_id
    }

    /// The value, if it is a `T` and `T` has no lifetimes that could differ.
    pub fn downcast<T>(self) -> Option<&'v T> {
        // SAFETY: without lifetimes, equal ids mean equal types.
        (self.type_id == erased_id::<T>() && !may_borrow(type_name::<T>()))
            .then(|| unsafe { self.value.cast().as_ref() })
    }
}

/// Every lifetime in a type shows in its name as `'` or `&`, or hides in a `dyn` or a closure.
fn may_borrow(type_name: &str) -> bool {
    // A type that is declared inside a closure has that in its path, before a `::`.
    let is_closure = |(at, _)| !type_name[at..].starts_with("}}::");
    type_name.contains(['\'', '&'])
        || type_name.contains("dyn ")
        || type_name.match_indices("}}").any(is_closure)
}

/// The id of `T` with every lifetime made `'static`.
fn erased_id<T>() -> TypeId {
    trait Named {
        fn id(&self) -> TypeId
        where
            Self: 'static;
    }
    impl<T> Named for PhantomData<T> {
        fn id(&self) -> TypeId
        where
            Self: 'static,
        {
            TypeId::of::<T>()
        }
    }
    // SAFETY: there is no data, so nothing can be read past its lifetime.
    unsafe { transmute::<&(dyn Named + '_), &(dyn Named + 'static)>(&PhantomData::<T>) }.id()
}

#[cfg(test)]
mod tests {
    use std::fmt::Debug;

    use super::Identity;

    fn comes_back<T>(value: &T) -> bool {
        Identity::of(value).downcast::<T>().is_some()
    }

    #[test]
    fn only_types_without_lifetimes_come_back() {
        struct Borrowing<'a>(#[expect(dead_code)] &'a str);
        struct Owning<A, B>(A, B);
        let text = String::new();
        assert!(comes_back(&text) && comes_back(&Owning([1_u8; 2], (text.clone(), 1))));
        assert!(Identity::of(&1_u32).downcast::<i32>().is_none());
        assert!(!comes_back(&Borrowing(&text)) && !comes_back(&Owning(1, Borrowing(&text))));
        assert!(!comes_back(&text.as_str()) && !comes_back(&(Box::new(&text) as Box<dyn Debug>)));
        assert!(!comes_back(&|| text.len()) && !comes_back(&Owning(|| text.len(), 1)));
        assert!(!comes_back(&[|| text.len()]) && !comes_back(&(1, || text.len())));
    }
}
