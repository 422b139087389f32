//! Rust data to values and back, through serde.

mod deserializer;
mod record;
mod serialize;
mod serializer;
mod store;
mod tokens;
mod visitor;

use std::fmt;

pub use deserializer::to_deserialize;
pub use record::{Record, RecordBuilder};
pub use serialize::serialize_static;
pub use serializer::{field_from_serialize, from_serialize, owned_from_serialize};
pub use store::Arena;
pub use visitor::deserialize_static;

use crate::diagnostic::{Diagnostic, value_error};

/// Text in a newtype struct of this name is finished HTML.
pub const HTML_TOKEN: &str = "$at::Html";
/// A newtype struct of this name holds a value that can be handed over whole.
const VALUE_TOKEN: &str = "$at::Value";

/// A diagnostic as the error of a deserializer.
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

/// Why some data cannot be converted, and the fields that lead to it, innermost first.
#[derive(Debug)]
struct Unconverted(Box<(Diagnostic, Vec<String>)>);

impl Unconverted {
    /// The path of a value that nests without end would drown the message.
    const MOST_FIELDS_SHOWN: usize = 8;

    #[cold]
    fn inside(mut self, field: &str) -> Unconverted {
        self.0.1.push(field.to_owned());
        self
    }
}

impl From<Diagnostic> for Unconverted {
    #[cold]
    fn from(diagnostic: Diagnostic) -> Unconverted {
        Unconverted(Box::new((diagnostic, Vec::new())))
    }
}

impl From<Unconverted> for Diagnostic {
    #[cold]
    fn from(unconverted: Unconverted) -> Diagnostic {
        let (diagnostic, mut fields) = *unconverted.0;
        fields.retain(|field| !field.is_empty());
        fields.reverse();
        fields.truncate(Unconverted::MOST_FIELDS_SHOWN);
        match fields.join(".") {
            path if path.is_empty() => diagnostic,
            path => diagnostic.hint(format!("this is in the field `{path}`")),
        }
    }
}

impl fmt::Display for Unconverted {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.0.0.message())
    }
}

impl std::error::Error for Unconverted {}

impl serde_core::ser::Error for Unconverted {
    fn custom<T: fmt::Display>(message: T) -> Unconverted {
        value_error(format!("cannot convert the data: {message}")).into()
    }
}
