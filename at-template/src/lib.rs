//! At: an @-notation template language that runs compiled or interpreted, with the same bytes.
//!
//! ```
//! # #[cfg(all(feature = "macros", feature = "runtime"))] {
//! use at_template::{context, html, render_html};
//!
//! let name = "Tom & Jo";
//! let compiled = html!(r#"<a href="/find?q=@name">@name</a>"#);
//! let interpreted = render_html(r#"<a href="/find?q=@name">@name</a>"#, context! { name }).unwrap();
//! assert_eq!(compiled.as_str(), r#"<a href="/find?q=Tom%20%26%20Jo">Tom &amp; Jo</a>"#);
//! assert_eq!(compiled.as_str(), interpreted);
//! # }
//! ```
//!
//! | Feature | Gives |
//! |---|---|
//! | `macros` (default) | `at!`, `html!`, `at_write!`, `at_const!`, `include_at!`, `#[derive(Template)]` and `#[derive(Data)]` |
//! | `runtime` (default) | `Engine`, for templates and scripts that are read while running, and `vex` |
//! | `async` (default) | Async commands, `render_async` and `stream`, for any executor |
//! | `axum`, `actix-web` | [`Html`], [`Error`], templates and streams as responses |
//! | `http-body` | A stream as an `http_body::Body` |
//! | `translation` | gettext catalogues for `@tr`, and the choice of a locale |
//! | `minijinja` | A bridge for moving over one file at a time |
//!
//! The manual, with the language itself, is in the repository's `docs` folder.
#![deny(missing_docs)]

pub use at_core::diagnostic::{Diagnostic, Error, ErrorKind, Location};
pub use at_core::limits::Limits;
pub use at_core::source::Source;

#[doc(hidden)]
#[path = "web.rs"]
pub mod __web;
mod budget;
#[cfg(feature = "runtime")]
mod command;
#[cfg(feature = "runtime")]
mod engine;
#[cfg(any(feature = "macros", feature = "runtime"))]
mod host;
mod html;
#[cfg(feature = "translation")]
mod locale;
#[cfg(feature = "minijinja")]
pub mod minijinja;
mod named;
mod value;

#[cfg(feature = "runtime")]
pub use at_core::lower::Newline;
pub use budget::Budget;
#[cfg(feature = "runtime")]
pub use command::{Call, Command, FromValue, Lazy, Rest};
#[cfg(feature = "runtime")]
pub use engine::{Engine, Escaping, Job, render, render_html};
pub use html::Html;
#[cfg(all(feature = "translation", feature = "macros"))]
pub use locale::Localized;
#[cfg(feature = "translation")]
pub use locale::with_locale;
pub use named::Named;
pub use value::{__Context, Items, Object, Value, ValueKind};
#[cfg(feature = "async")]
pub use {command::AsyncCommand, engine::RenderStream};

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
#[cfg(feature = "macros")]
#[doc(hidden)]
pub mod compiled;
#[cfg(feature = "macros")]
#[doc(hidden)]
pub mod data;
#[cfg(feature = "macros")]
mod macros;
#[cfg(feature = "macros")]
mod template;

#[cfg(all(feature = "macros", feature = "runtime"))]
#[doc(hidden)]
pub use at_macros::embedded_files as __embedded_files;
#[cfg(all(feature = "macros", feature = "runtime"))]
pub use engine::EmbeddedDir;
#[cfg(feature = "macros")]
pub use {
    at_macros::{Data, Template},
    data::Data,
    template::Template,
};
