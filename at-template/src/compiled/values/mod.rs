//! Single values: what is under their pointers, and how they print, test, compare and convert.

mod arithmetic;
mod compare;
mod convert;
mod join;
mod layers;
mod options;
mod orderable;
mod plain;
mod print;
mod truth;
mod vals;

pub(crate) use arithmetic::NumberLike;
pub use compare::holds;
pub(crate) use convert::{TemplateValue, conversions, rendered};
pub use join::Empty;
pub use layers::Found;
pub(crate) use layers::{Basic, StandsFor, absent};
pub(crate) use options::IsOptional;
pub(crate) use plain::{Collection, Document, Numeric, OfBasics, displayed, print_value};
pub use plain::{Number, Plain};
pub use print::Inline;
#[cfg(feature = "runtime")]
pub(crate) use print::serialized_or_displayed;
pub use vals::*;
