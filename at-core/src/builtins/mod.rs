//! The builtins, each written once for both engines.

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
