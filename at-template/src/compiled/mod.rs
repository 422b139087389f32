//! What the code that the macros write calls. Nothing here is stable.
//!
//! That code is written without knowing the types of the data, so it asks a probe how to print,
//! test, walk, compare or pass each value. Basic types mean what `at-core` says; the user's own mean
//! what their traits say.
//!
//! Inlining is forced only in optimised builds, since elsewhere it only slows the compiler.

#![allow(missing_docs, missing_debug_implementations)]

mod calls;
mod collections;
mod page;
mod passed;
mod probe;
mod recursion;
#[cfg(feature = "runtime")]
pub mod reload;
mod store;
mod values;
mod variable;

// Generated code names nothing that the user's code could have redefined.
pub use std::cmp::Ordering;
pub use std::default::Default;
pub use std::fmt::{self, Write};
pub use std::iter::Iterator;
pub use std::marker::Sized;
pub use std::ops::{Fn, FnOnce};
pub use std::option::Option::{self, None, Some};
pub use std::result::Result::{self, Err, Ok};
pub use std::string::String;
pub use std::vec::Vec;

pub use at_core::builtins::{self, lists::generic};
pub use at_core::diagnostic::{Diagnostic, Error, ErrorKind};
pub use at_core::escape::{Escaper, Escaping, Place};
pub use at_core::output::indented;
pub use at_core::value::{BinaryOp, Origin, Outcome, UnaryOp, Val, ops};
pub use at_macros::{at, at_const, html, include_at};

pub use crate::{__response as response, Html, Template};
pub use calls::*;
pub use collections::*;
pub use page::*;
pub use passed::Passed;
pub use probe::{Maybe, Probe, any, borrow, probe};
pub use recursion::Call;
pub use store::Keeper;
pub use values::*;
pub use variable::Variable;
