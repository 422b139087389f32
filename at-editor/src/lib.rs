//! At's tools for people: the formatter and the language server. Use them through `atx`; nothing
//! here is stable.
//!
//! `rust` reads the user's types, `shapes` follows them or a sample of the data through a template,
//! `analysis` answers an editor's questions in bytes and paths, and `server` only translates those
//! to the protocol.

pub mod analysis;
pub mod cargo;
mod folders;
mod format;
mod rust;
pub mod server;
mod shapes;
mod stamp;

pub use analysis::needs_context;
pub use format::format;
pub use rust::{Rust, derived_templates};
pub use shapes::{Shape, Shapes};

/// The last extensions of the files that are looked for in a folder.
pub const EXTENSIONS: [&str; 11] =
    ["at", "ats", "fbld", "vex", "html", "htm", "xhtml", "xml", "svg", "rss", "atom"];

/// Whether a file's name has one of the [`EXTENSIONS`].
pub fn is_template(path: &std::path::Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
}
