//! Views that do not look into the host's own types.

use std::cmp::Ordering;
use std::sync::Arc;

use super::{Facts, Identity, Kind, Other, Own, View, fill};
use crate::diagnostic::{Diagnostic, ErrorKind, value_error};
use crate::limits::budget::Held;
use crate::value::{Outcome, Val};

/// A value whose every use is this error.
#[cold]
pub fn refused<'a>(error: Diagnostic) -> Val<'a> {
    struct Refused(Diagnostic);
    impl View for Refused {
        fn kind(&self) -> Kind<'_> {
            Kind::Refused(self.0.clone())
        }
    }
    Val::sharing(0, Refused(error))
}

/// A view that holds `inside`, whose nesting counts as its own.
pub fn holding<'a>(inside: &Val<'_>, view: impl View + 'a) -> Val<'a> {
    Val::sharing(inside.depth(), view)
}

/// A field with `#[data(skip)]`. It is not just absent, or `??` would hide that it has a value.
pub struct Skipped(pub &'static str);

impl View for Skipped {
    fn kind(&self) -> Kind<'_> {
        let message = format!("the field `{}` is hidden from templates by `#[data(skip)]`", self.0);
        Kind::Refused(Diagnostic::new(ErrorKind::Undefined, message))
    }
}

/// Marks a variant in serde's shape as one that the template wrote as a path.
pub fn path(variant: Val<'_>) -> Outcome<Val<'_>> {
    struct Path<'a>(Val<'a>);
    impl View for Path<'_> {
        fn kind(&self) -> Kind<'_> {
            Kind::Path(&self.0)
        }
    }
    Ok(Val::sharing(variant.depth_as_member()?, Path(variant)))
}

/// A list of integers that takes one byte for each.
pub fn bytes(bytes: Vec<u8>) -> Outcome<Val<'static>> {
    #[derive(Clone)]
    struct Bytes(Arc<(Vec<u8>, Held)>);
    impl View for Bytes {
        fn kind(&self) -> Kind<'_> {
            Kind::List(self.0.0.len())
        }

        fn item_into(&self, index: usize, slot: &mut Val<'_>) -> bool {
            fill(slot, self.0.0.get(index).map(|&byte| Val::Int(byte.into())))
        }

        fn detached(&self) -> Option<Val<'static>> {
            Some(Val::sharing(0, self.clone()))
        }
    }
    let held = Held::take(bytes.capacity())?;
    Ok(Val::sharing(0, Bytes(Arc::new((bytes, held)))))
}

/// A value that prints as `text`, and is `shape` for everything else. Neither is a view.
pub fn with_text(shape: Val<'static>, text: Val<'static>) -> Val<'static> {
    Val::sharing(shape.depth(), WithText { shape, text, had_order: false })
}

/// The same for a value whose type had an order, which its shape may not have.
pub fn without_order(shape: Val<'static>, text: Val<'static>) -> Val<'static> {
    Val::sharing(shape.depth(), WithText { had_order: !shape.is_number(), shape, text })
}

#[derive(Clone)]
struct WithText {
    shape: Val<'static>,
    text: Val<'static>,
    had_order: bool,
}

impl View for WithText {
    fn kind(&self) -> Kind<'_> {
        Kind::Own(self)
    }

    fn detached(&self) -> Option<Val<'static>> {
        Some(Val::sharing(self.shape.depth(), self.clone()))
    }
}

impl Own for WithText {
    fn facts(&self) -> Facts {
        Facts {
            name: self.shape.describe(),
            is_generic: false,
            compares_with_basic: false,
            stands_for_basic: true,
            variants: &[],
            methods: &[],
        }
    }

    fn identity(&self) -> Identity<'_> {
        Identity::of(self)
    }

    fn displayed(&self) -> Option<Outcome<Val<'static>>> {
        Some(Ok(self.text.clone()))
    }

    fn serialized(&self, _: Option<&str>) -> Option<Outcome<Val<'static>>> {
        Some(Ok(self.shape.clone()))
    }

    fn is_true(&self) -> Outcome<bool> {
        Ok(self.shape.is_true())
    }

    fn is_none(&self) -> bool {
        matches!(self.shape, Val::None)
    }

    fn order(&self, _: Other<'_>) -> Option<Outcome<Option<Ordering>>> {
        self.had_order.then(|| Err(lost_order()))
    }
}

/// Whether this is plain data of a type whose order its shape may not have.
#[inline]
pub fn has_lost_order(value: &Val<'_>) -> bool {
    let Some(Kind::Own(own)) = value.view_kind() else { return false };
    own.identity().downcast::<WithText>().is_some_and(|plain| plain.had_order)
}

#[cold]
pub fn lost_order() -> Diagnostic {
    value_error("this is plain data, which has lost the order of its type")
        .hint("a mixture of types, a list of maps, and some variables make plain data")
        .hint("order the values before that, or compare `float(x)` or `str(x)`")
}
