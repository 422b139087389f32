//! At: an @-notation template language that runs compiled or interpreted, with the same bytes.
#![deny(missing_docs)]

pub use at_core::diagnostic::{Diagnostic, Error, ErrorKind, Location};
pub use at_core::limits::Limits;
pub use at_core::source::Source;

mod budget;
mod html;

pub use budget::Budget;
pub use html::Html;

/// The Vex markup parser: nodes with byte spans into the untouched source.
///
/// ```
/// use at_template::vex::Parser;
///
/// let source = "int health; // @range(min=0 max=100)";
/// let document = Parser::new().sigil("// @").parse(source)?;
/// let range = document.nodes().next().unwrap();
/// let bounds: Vec<_> = range.children().map(|node| (node.tag(), node.body())).collect();
/// assert_eq!(bounds, [("min", "0"), ("max", "100")]);
/// assert_eq!(&source[range.body_span()], "min=0 max=100");
/// # Ok::<(), at_template::Error>(())
/// ```
#[cfg(feature = "runtime")]
pub mod vex {
    pub use at_core::read::vex::{Document, Node, Nodes, Parser, Part, Parts, parse};
}
