//! Calling Rust functions, methods and macros.

mod argument;
mod choice;
mod closure;
mod datum;
mod into;
mod passing;
mod receiver;
mod results;

#[cfg(feature = "runtime")]
pub(crate) use argument::FromArgument;
pub use choice::*;
pub use closure::Closures;
pub use passing::{Argument, Parameter, Parameters, UNUSED, Unused};
