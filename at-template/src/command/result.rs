//! From a function's result to a template's value or error.

use std::error::Error as StdError;

use at_core::value::{Outcome, Val, owned_from_serialize};
use serde_core::Serialize;

use crate::host::{caused, failure, ours};

type BoxedError = Box<dyn StdError + Send + Sync>;

/// What a command may return. `Marker` keeps the implementations apart.
pub trait Returned<Marker> {
    fn into_val(self, command: &str) -> Outcome<Val<'static>>;
}

pub struct Serialized;
pub struct TypedError;
pub struct AnyError;
pub struct LocalError;

/// `Result<T, String>` is itself `Serialize`, so it comes here and is known by its name.
impl<T: Serialize> Returned<Serialized> for T {
    fn into_val(self, command: &str) -> Outcome<Val<'static>> {
        let value = owned_from_serialize(&self)?;
        if value.as_map().is_none_or(|map| map.entries().len() != 1) || !is_result(&self) {
            return Ok(value);
        }
        match value.field("Err")? {
            Some(error) => Err(failure(command, &crate::Value::from_val(error))),
            None => Ok(value.field("Ok")?.unwrap_or_default()),
        }
    }
}

impl<T: Serialize, E: StdError + Send + Sync + 'static> Returned<TypedError> for Result<T, E> {
    fn into_val(self, command: &str) -> Outcome<Val<'static>> {
        owned_from_serialize(&self.map_err(|error| caused(command, Box::new(error)))?)
    }
}

impl<T: Serialize, E: AsRef<dyn StdError + Send + Sync> + Into<BoxedError>> Returned<AnyError>
    for Result<T, E>
{
    fn into_val(self, command: &str) -> Outcome<Val<'static>> {
        owned_from_serialize(&self.map_err(|error| caused(command, error.into()))?)
    }
}

/// This error cannot go to another thread, so only its message is kept.
impl<T: Serialize> Returned<LocalError> for Result<T, Box<dyn StdError>> {
    fn into_val(self, command: &str) -> Outcome<Val<'static>> {
        owned_from_serialize(
            &self.map_err(|error| ours(&*error).unwrap_or_else(|| failure(command, &error)))?,
        )
    }
}

/// The spelling of type names may change, so it is compared with that of a known `Result`.
fn is_result<T>(_: &T) -> bool {
    let name_of_result = std::any::type_name::<Result<(), ()>>().split_inclusive('<').next();
    std::any::type_name::<T>().split_inclusive('<').next() == name_of_result
}
