//! What the code that the macros write calls. Nothing here is stable.
//!
//! That code is written without knowing the types of the data, so it asks a [`Probe`] how to print,
//! test, walk or convert each value. What a value means is still decided in `at-core`.
//!
//! Inlining is forced only in optimised builds, since elsewhere it only slows the compiler.

#![allow(missing_docs, missing_debug_implementations)]

mod access;
mod argument;
mod convert;
mod host;
mod items;
mod join;
mod listing;
mod maps;
mod page;
mod passed;
mod plain;
mod probe;
mod recursion;
#[cfg(feature = "runtime")]
pub mod reload;
mod shape;
mod spot;
mod store;
mod values;

// Generated code names nothing that the user's code could have redefined.
pub use std::fmt::{self, Write};
pub use std::iter::Iterator;
pub use std::marker::Sized;
pub use std::ops::Fn;
pub use std::option::Option::{None, Some};
pub use std::result::Result::{self, Err, Ok};
pub use std::string::String;
pub use std::vec::Vec;

pub use at_core::builtins::{self, lists::generic};
pub use at_core::diagnostic::{Diagnostic, Error, ErrorKind};
pub use at_core::escape::{Escaper, Escaping, Place};
pub use at_core::output::{Buffer, SizeHint, indented};
pub use at_core::sink::Sink;
pub use at_core::value::{BinaryOp, List, Origin, Outcome, Val, ops};
pub use at_macros::{at, at_const, html, include_at};

pub use crate::{Html, Template};
pub use access::Key;
pub use argument::argument;
pub use host::{NoFunction, Parameter, Unused, receiver};
pub use join::Empty;
pub use listing::{Listing, sort_by};
pub use maps::group_by;
pub use page::{
    Bare, Compiled, Stream, append_to, display, render, render_into, run, string, text, write_to,
};
pub use passed::Passed;
pub use plain::Plain;
pub use probe::{Maybe, Probe, probe};
pub use recursion::Call;
pub use spot::{Spot, diagnostic, fail};
pub use store::Store;
pub use values::*;
