//! The output path that both engines share.

mod buffer;
mod indent;
mod sink;
mod size_hint;

pub use buffer::{Buffer, Integer, Literal};
pub use indent::indented;
pub use sink::{CustomEscaper, Position, Sink};
pub use size_hint::SizeHint;
