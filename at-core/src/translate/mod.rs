//! Translation: the message that an `@tr` is, and what catalogues have for it.
//!
//! All of it is done while lowering. A translation becomes ordinary statements: the source's own
//! tags as template text, its placeholders as data, and the translator's words as constant data.

mod catalogue;
pub mod date_names;
mod fit;
mod folder;
mod message;
#[cfg(feature = "translation")]
mod po;
mod rule;
mod tags;

pub use catalogue::{Catalogue, Found, Locale, Translations};
pub use fit::{Part, Pattern};
pub use folder::Locales;
pub use message::{Message, Piece, Style};
pub use rule::Rule;
