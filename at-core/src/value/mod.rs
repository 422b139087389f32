//! The values of the language, for both engines.
//!
//! A [`Val`] either borrows (from the host's data, an arena or the program) or shares (through an
//! `Arc`). Reading data therefore copies nothing and touches no reference count. What is shared
//! counts against the memory limit while it lives, and knows how deeply it nests, so that dropping,
//! comparing and printing can recurse safely.

pub mod align;
pub mod json;
mod list;
mod map;
mod native;
mod object;
mod operator;
pub mod ops;
mod rope;
#[cfg(feature = "serde")]
mod serde;
mod text;
pub mod view;

use std::sync::Arc;

pub use list::{Items, List};
pub use map::{Entry, Map, MapView};
pub use object::{Feed, Object};
pub use operator::{BinaryOp, UnaryOp};
pub use rope::{Pieces, Rope};
#[cfg(feature = "serde")]
pub use serde::{
    Arena, HTML_TOKEN, Record, RecordBuilder, deserialize_static, field_from_serialize,
    from_serialize, owned_from_serialize, serialize_static, to_deserialize,
};
pub use text::{Origin, SharedText};
use view::{SharedView, ViewRef};

use crate::diagnostic::Diagnostic;
use crate::limits::{MOST_NESTING, budget, too_nested};

/// The result of anything that a template does to values. The error has no place yet.
pub type Outcome<T> = Result<T, Diagnostic>;

#[derive(Clone, Default)]
pub enum Val<'a> {
    #[default]
    None,
    Bool(bool),
    Int(i64),
    /// An integer that no `i64` holds, as sign and magnitude, so `i128` and `u128` both fit.
    Wide {
        negative: bool,
        high: u64,
        low: u64,
    },
    Float(f64),
    /// Kept apart only because it prints differently.
    Float32(f32),
    /// The list of the integers from the first up to the second. A smaller second leaves it empty,
    /// and is kept for slices such as `xs[1..-1]`.
    Range(i64, i64),
    Str(Origin, &'a str),
    Slice(&'a [Val<'a>]),
    /// A map small enough to search from the start.
    Record(&'a [Entry<'a>]),
    /// A command that is not defined yet, as its node in the tree.
    Command(u32),
    /// A part of the host's data that is read in place.
    View(ViewRef<'a>),

    Text(Origin, SharedText),
    /// Text in several pieces, each with its own origin.
    Rope(Rope<'a>),
    List(Arc<List<'a>>),
    Map(Arc<Map<'a>>),
    Function(Arc<Closure<'a>>),
    Object(Arc<dyn Object>),
    SharedView(SharedView<'a>),
}

/// A function of some program, with the values it uses from around its definition.
#[derive(Debug)]
pub struct Closure<'a> {
    pub program: u64,
    pub function: u32,
    pub captured: List<'a>,
}

impl<'a> Val<'a> {
    pub const EMPTY: Val<'static> = Val::Str(Origin::Template, "");

    #[inline]
    pub fn from_i128(number: i128) -> Val<'a> {
        match i64::try_from(number) {
            Ok(small) => Val::Int(small),
            Err(_) => Val::wide(number < 0, number.unsigned_abs()),
        }
    }

    #[inline]
    pub fn from_u128(number: u128) -> Val<'a> {
        i64::try_from(number).map_or_else(|_| Val::wide(false, number), Val::Int)
    }

    #[inline]
    fn wide(negative: bool, magnitude: u128) -> Val<'a> {
        Val::Wide { negative, high: (magnitude >> 64) as u64, low: magnitude as u64 }
    }

    /// An integer's sign (true if negative) and magnitude.
    #[inline]
    pub fn as_integer(&self) -> Option<(bool, u128)> {
        match *self {
            Val::Int(small) => Some((small < 0, small.unsigned_abs().into())),
            Val::Wide { negative, high, low } => {
                Some((negative, u128::from(high) << 64 | u128::from(low)))
            }
            _ => None,
        }
    }

    /// Whether dropping this has anything to do.
    #[inline]
    pub fn is_shared(&self) -> bool {
        matches!(
            self,
            Val::Text(..)
                | Val::Rope(_)
                | Val::List(_)
                | Val::Map(_)
                | Val::Function(_)
                | Val::Object(_)
                | Val::SharedView(_)
        )
    }

    /// The same value, borrowing from this one where it can.
    #[inline]
    pub fn borrowed(&self) -> Val<'_> {
        match self {
            Val::Int(number) => Val::Int(*number),
            Val::Str(origin, text) => Val::Str(*origin, text),
            Val::Slice(items) => Val::Slice(items),
            Val::Record(entries) => Val::Record(entries),
            Val::Text(origin, text) => Val::Str(*origin, text.as_str()),
            Val::List(list) => Val::Slice(list.as_slice()),
            Val::Map(map) => map.as_record().map_or_else(|| self.clone(), Val::Record),
            other => other.clone(),
        }
    }

    /// The same value, borrowing nothing. Collections are copied.
    pub fn to_static(&self) -> Outcome<Val<'static>> {
        self.copy_with(Val::to_static)
    }

    fn copy_with(
        &self,
        copy_member: fn(&Val<'a>) -> Outcome<Val<'static>>,
    ) -> Outcome<Val<'static>> {
        let copy = |items: &[Val<'a>]| List::try_collect(items.iter().map(copy_member));
        Ok(match self {
            Val::None => Val::None,
            Val::Bool(truth) => Val::Bool(*truth),
            Val::Int(number) => Val::Int(*number),
            &Val::Wide { negative, high, low } => Val::Wide { negative, high, low },
            Val::Float(number) => Val::Float(*number),
            Val::Float32(number) => Val::Float32(*number),
            Val::Range(start, end) => Val::Range(*start, *end),
            Val::Command(node) => Val::Command(*node),
            Val::Str(origin, text) => Val::copied_text(*origin, text)?,
            Val::Text(origin, text) => Val::Text(*origin, text.clone()),
            Val::Object(object) => Val::Object(Arc::clone(object)),
            Val::View(_) | Val::SharedView(_) => {
                match self.as_view().and_then(|view| view.detached()) {
                    Some(detached) => detached,
                    None => copy_member(&self.to_plain(view::Reading::Argument)?)?,
                }
            }
            Val::Rope(_) => {
                let pieces = self.pieces().map(|piece| piece.to_static());
                Val::from_pieces(List::try_collect(pieces)?.into_vec())?
            }
            Val::Slice(items) => copy(items)?.into(),
            Val::List(list) => copy(list.as_slice())?.into(),
            Val::Record(_) | Val::Map(_) => {
                let mut map = Map::default();
                for [key, value] in self.as_map().map_or(&[][..], |map| map.entries()) {
                    map.insert(copy_member(key)?, copy_member(value)?)?;
                }
                map.into()
            }
            Val::Function(closure) => Val::Function(Arc::new(Closure {
                program: closure.program,
                function: closure.function,
                captured: List::try_collect(
                    closure.captured.as_slice().iter().map(Val::to_static),
                )?,
            })),
        })
    }

    /// A copy for the host, in which all text is one piece of data or finished HTML. Whatever the
    /// host hands back can then be escaped without looking for template text in it.
    pub fn to_host(&self) -> Outcome<Val<'static>> {
        match self {
            Val::Rope(_) | Val::Command(_) => Val::copied_text(Origin::Data, &self.to_text()?),
            Val::Str(origin, _) | Val::Text(origin, _)
                if origin.is_trusted() && *origin != Origin::Raw =>
            {
                self.with_origin(Origin::Data)?.to_static()
            }
            _ if self.is_opaque() => self.to_plain(view::Reading::Argument)?.to_host(),
            _ => self.copy_with(Val::to_host),
        }
    }

    /// False are `false`, none, zero, and empty text, lists and maps.
    #[inline]
    pub fn is_true(&self) -> bool {
        match self {
            Val::None => false,
            Val::Bool(truth) => *truth,
            Val::Int(number) => *number != 0,
            Val::Float(number) => *number != 0.0,
            Val::Float32(number) => *number != 0.0,
            Val::Range(start, end) => start < end,
            Val::Str(_, text) => !text.is_empty(),
            Val::Text(_, text) => !text.as_str().is_empty(),
            Val::Rope(rope) => !rope.is_empty(),
            Val::Slice(items) => !items.is_empty(),
            Val::List(list) => !list.as_slice().is_empty(),
            Val::Record(entries) => !entries.is_empty(),
            Val::Map(map) => !map.view().entries().is_empty(),
            Val::Object(object) => object.is_true().unwrap_or(true),
            Val::Wide { .. } | Val::Command(_) | Val::Function(_) => true,
            Val::View(_) | Val::SharedView(_) => {
                self.as_view().is_none_or(|view| view::truth(view).unwrap_or(true))
            }
        }
    }

    /// The kind of value, with its article, for messages.
    pub fn describe(&self) -> &'static str {
        match self {
            Val::None => "none",
            Val::Bool(_) => "a boolean",
            Val::Int(_) | Val::Wide { .. } => "an integer",
            Val::Float(_) | Val::Float32(_) => "a float",
            Val::Str(..) | Val::Text(..) | Val::Rope(_) | Val::Command(_) => "text",
            Val::Range(..) | Val::Slice(_) | Val::List(_) => "a list",
            Val::Object(object) if object.feed().is_some() => "a stream",
            Val::Record(_) | Val::Map(_) | Val::Object(_) => "a map",
            Val::Function(_) => "a function",
            Val::View(_) | Val::SharedView(_) => self.as_view().map_or("", view::describe),
        }
    }

    /// How many shared collections nest here. What is borrowed was checked when it was made.
    #[inline]
    pub(crate) fn depth(&self) -> u16 {
        match self {
            Val::List(list) => list.depth(),
            Val::Map(map) => map.depth(),
            Val::Rope(rope) => rope.depth(),
            Val::Function(closure) => closure.captured.depth(),
            Val::SharedView(view) => view.depth(),
            _ => 0,
        }
    }

    /// The depth of a collection that holds this value.
    #[inline]
    fn depth_as_member(&self) -> Outcome<u16> {
        let depth = self.depth() + 1;
        if usize::from(depth) <= MOST_NESTING { Ok(depth) } else { Err(too_nested("a value")) }
    }
}

/// Makes room in a vector for `more` elements, doubling it, if the memory limit allows.
pub fn grow<T>(elements: &mut Vec<T>, more: usize, held: &mut budget::Held) -> Outcome<()> {
    /// Stands for the `Arc` and the allocator's headers.
    const OVERHEAD: usize = 96;
    let needed = elements.len().saturating_add(more);
    if needed > elements.capacity() {
        let capacity = needed.max(elements.capacity() * 2);
        held.resize(capacity.saturating_mul(size_of::<T>()).saturating_add(OVERHEAD))?;
        elements
            .try_reserve_exact(capacity - elements.len())
            .map_err(|_| budget::out_of_memory())?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::{Outcome, Val};

    #[test]
    #[cfg(target_pointer_width = "64")]
    fn values_are_three_words() {
        assert_eq!(size_of::<Val>(), 24);
        assert_eq!(size_of::<Outcome<Val>>(), 24);
    }
}
