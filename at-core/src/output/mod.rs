//! The output path that both engines share.

mod buffer;
mod indent;
mod sink;

pub use buffer::{Buffer, SizeHint};
pub use indent::indented;
pub use sink::{CustomEscaper, Position, Sink};
