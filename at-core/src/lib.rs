//! The insides of At. Use `at-template`: nothing here is stable but what that crate re-exports.
//!
//! ```text
//! source ──read──▶ tree ──lower──▶ program ──eval──▶ output
//! ```
//!
//! `value`, `builtins`, `output`, `escape` and `sink` are what the evaluator and compiled templates share.

pub mod builtins;
pub mod diagnostic;
pub mod escape;
pub mod limits;
pub mod locale;
pub mod output;
pub mod sink;
pub mod source;
pub mod value;

#[cfg(feature = "language")]
pub mod eval;
#[cfg(feature = "language")]
pub mod lower;
#[cfg(feature = "language")]
pub mod program;
#[cfg(feature = "language")]
pub mod read;
#[cfg(feature = "language")]
pub mod translate;
#[cfg(feature = "language")]
pub mod tree;
#[cfg(feature = "language")]
pub mod warn;
