//! The builtins, each written once for both engines.
//!
//! A new builtin is a function in the file of its topic and a line in `table.rs`.

mod arguments;
mod choices;
pub mod clock;
#[cfg(feature = "date")]
mod dates;
mod decimal;
mod encodings;
mod from_json;
mod html_text;
pub mod identifiers;
pub mod languages;
pub mod layout;
pub mod lists;
#[cfg(feature = "markdown")]
mod markdown;
mod markup;
pub mod numbers;
#[cfg(feature = "regex")]
mod patterns;
mod pieces;
mod printf;
mod table;
pub mod text;
pub mod translation;
mod trim;
mod views;
mod wrap;
mod yaml;

pub use arguments::count;
pub use table::names;

use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::value::{Outcome, Val};

pub struct Builtin {
    pub name: &'static str,
    pub params: &'static [Parameter],
    /// The result can be, or hold, template text that was in an argument.
    pub keeps_origins: bool,
    /// The result needs to know its column, so it is printed through the sink.
    pub aligns: bool,
    /// The result differs from one render to the next, so it cannot be worked out in a build.
    pub varies: bool,
    /// The last parameter is a list of all further arguments.
    pub collects: bool,
    /// It came after the first release, so whatever else has its name comes first.
    pub gives_way: bool,
    /// The cargo feature that it needs, if that is off.
    pub missing_feature: Option<&'static str>,
    /// Gets one argument for each parameter.
    pub run: for<'a> fn(&[Val<'a>]) -> Outcome<Val<'a>>,
}

/// Only its name, which is the same in every process.
impl std::fmt::Debug for Builtin {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.name)
    }
}

#[derive(Debug)]
pub struct Parameter {
    pub name: &'static str,
    pub default: Option<Val<'static>>,
}

/// The error for calling a builtin whose cargo feature is off.
#[cold]
pub fn feature_is_off(builtin: &str, feature: &str) -> Diagnostic {
    let message = format!("`{builtin}` needs the cargo feature `{feature}`, which is off");
    Diagnostic::new(ErrorKind::Undefined, message)
        .hint(format!("run `cargo add at-template --features {feature}`"))
}

/// The builtin of this name, which may be one that only lowering calls.
pub const fn find(name: &str) -> Option<&'static Builtin> {
    match name.as_bytes() {
        [b't', b'r', b' ', ..] => translation::find(name),
        _ => table::find(name),
    }
}
