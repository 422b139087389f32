//! The bytes of a page, for both engines.

mod buffer;
mod indent;
mod size_hint;

pub use buffer::{Buffer, Integer, Literal};
pub use indent::indented;
pub use size_hint::SizeHint;
