//! Converts Jinja, Tera and askama templates to [At](https://docs.rs/at-template). It is what
//! `atx convert` runs.
//!
//! ```text
//! source ──parse──▶ tree ──translate──▶ pieces ──write──▶ At source
//! ```
//!
//! ```
//! use at_convert::{Dialect, Options, Source, Template, convert};
//!
//! let source = Source::new("hello.j2", "Hello, {{ name|upper }}!");
//! let templates = [Template::new("hello.j2", source)];
//! let conversion = convert(&templates, &Options::new(Dialect::Jinja))?;
//! assert_eq!(conversion.files[0].name, "hello.at");
//! assert_eq!(conversion.files[0].text, "Hello, @name.upper()!");
//! # Ok::<(), at_convert::Diagnostic>(())
//! ```

#![warn(missing_docs)]

mod facts;
mod helpers;
mod options;
mod parse;
mod project;
mod translate;
mod tree;
mod verify;
mod write;

pub use at_core::diagnostic::Diagnostic;
pub use at_core::source::Source;
pub use options::{Dialect, Options};

/// The passes recurse into the trees, whose size the parser bounds.
const STACK_BYTES: usize = 256 << 20;

/// A template to convert.
#[derive(Clone, Debug)]
pub struct Template {
    name: String,
    source: Source,
}

impl Template {
    /// `name` is what other templates call it, with `/` between folders. Warnings show the name of
    /// the source.
    pub fn new(name: impl Into<String>, source: Source) -> Template {
        Template { name: name.into(), source }
    }

    /// What other templates call it.
    pub fn name(&self) -> &str {
        &self.name
    }
}

/// A file to write.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct File {
    /// Its path under the root of the results.
    pub name: String,
    /// Its contents.
    pub text: String,
    /// Nothing in it was left unconverted.
    pub is_whole: bool,
}

/// A function, filter, test or method that the results call and the application must supply.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Command {
    /// `filter`, `function`, `method` or `test`. All but a function get their subject first.
    pub kind: &'static str,
    /// What the results call it.
    pub name: String,
}

/// All that came of a conversion.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Conversion {
    /// One for each template, in their order.
    pub files: Vec<File>,
    /// The script that the results import, if they need one.
    pub helpers: Option<File>,
    /// Sorted by kind and name.
    pub commands: Vec<Command>,
    /// `not-converted` and `kept-raw`, at their places in the sources.
    pub warnings: Vec<Diagnostic>,
}

/// The name of a template's result: its own, less `.j2`, `.jinja`, `.jinja2` or `.tera`, plus `.at`.
/// Where two would share it, the one with the shorter name gets a number before the `.at`.
pub fn result_name(name: &str) -> String {
    let stem = [".j2", ".jinja", ".jinja2", ".tera"]
        .iter()
        .find_map(|extension| name.strip_suffix(extension));
    format!("{}.at", stem.unwrap_or(name))
}

/// Converts the templates of one root together, since what each becomes depends on those it names.
///
/// # Errors
/// If no thread can be started. What cannot be converted is no error: it is a warning, and fails
/// when it is rendered.
pub fn convert(templates: &[Template], options: &Options) -> Result<Conversion, Diagnostic> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        let work = thread.spawn_scoped(scope, || project::convert(templates, options))?;
        Ok(work.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
