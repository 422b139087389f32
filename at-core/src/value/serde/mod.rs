//! Rust data to values and back, through serde.

mod deserializer;
mod serialize;
mod serializer;
mod store;

use std::fmt;

pub use deserializer::to_deserialize;
pub use serialize::serialize_static;
pub use serializer::{from_serialize, owned_from_serialize};
pub use store::Arena;

use crate::diagnostic::{Diagnostic, value_error};

/// Text in a newtype struct of this name is finished HTML.
pub const HTML_TOKEN: &str = "$at::Html";
/// A newtype struct of this name holds a value that can be handed over whole.
const VALUE_TOKEN: &str = "$at::Value";

/// A diagnostic as serde's error.
#[derive(Debug)]
struct Failure(Diagnostic);

impl From<Diagnostic> for Failure {
    #[inline]
    fn from(diagnostic: Diagnostic) -> Failure {
        Failure(diagnostic)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.0.message())
    }
}

impl std::error::Error for Failure {}

impl serde_core::ser::Error for Failure {
    fn custom<T: fmt::Display>(message: T) -> Failure {
        Failure(value_error(format!("cannot convert the data: {message}")))
    }
}
