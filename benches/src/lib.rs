//! The workloads, and the means to time and report them.

pub mod data;
pub mod measure;
pub mod mustache;
pub mod pages;
pub mod report;
pub mod scaling;

/// A benchmark stops at its first error.
pub type Fallible<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// The folder of this package.
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");
