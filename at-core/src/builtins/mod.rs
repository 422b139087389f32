//! The builtins, each written once for both engines.
//!
//! A new builtin is a function in the file of its topic and a line in `table.rs`.

mod arguments;
pub mod identifiers;
pub mod languages;
pub mod layout;
pub mod lists;
pub mod numbers;
mod table;
pub mod text;

pub use arguments::count;
pub use table::{find, names};

use crate::value::{Outcome, Val};

#[derive(Debug)]
pub struct Builtin {
    pub name: &'static str,
    pub params: &'static [Parameter],
    /// The result can be, or hold, template text that was in an argument.
    pub keeps_origins: bool,
    /// Gets one argument for each parameter.
    pub run: for<'a> fn(&[Val<'a>]) -> Outcome<Val<'a>>,
}

#[derive(Debug)]
pub struct Parameter {
    pub name: &'static str,
    pub default: Option<Val<'static>>,
}
