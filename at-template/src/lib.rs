//! At: an @-notation template language that runs compiled or interpreted, with the same bytes.
#![deny(missing_docs)]

pub use at_core::diagnostic::{Diagnostic, Error, ErrorKind, Location};
pub use at_core::limits::Limits;
pub use at_core::source::Source;

mod html;

pub use html::Html;
