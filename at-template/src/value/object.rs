//! Values that the host works out when a template asks.

use std::error::Error as StdError;

use at_core::value::{self, List, Outcome, Val};

use crate::{Diagnostic, ErrorKind, Value};

type Failure = Box<dyn StdError + Send + Sync>;

/// A map whose values are worked out when a template asks for them, each time it asks. It may also
/// have a text, items and methods.
pub trait Object: Send + Sync + 'static {
    /// The value of a field, or `None` if there is no such field.
    ///
    /// # Errors
    /// Whatever the host returns stops the render, and is kept as the error's source.
    fn get(&self, key: &str) -> Result<Option<Value>, Failure>;

    /// The fields that a loop or `json` sees, and that a misspelt one is compared with.
    fn keys(&self) -> Vec<String> {
        Vec::new()
    }

    /// What it prints as, which is data. Without this, printing it is an error.
    fn text(&self) -> Option<String> {
        None
    }

    /// What a loop, an index, a tuple pattern, `json` and the list builtins see instead of its
    /// fields. It is false if there are none.
    fn items(&self) -> Option<Box<dyn Iterator<Item = Value> + '_>> {
        None
    }

    /// The methods that [`Object::call`] has. They come before builtins, definitions and commands,
    /// in an engine that is set to `allow_methods`.
    fn methods(&self) -> &[&str] {
        &[]
    }

    /// Runs one of the [`Object::methods`].
    ///
    /// # Errors
    /// As for [`Object::get`].
    fn call(&self, method: &str, args: &[Value]) -> Result<Value, Failure> {
        Err(format!(
            "`{method}` is listed, but `Object::call` does not take it with {} arguments",
            args.len()
        )
        .into())
    }
}

pub(crate) struct HostObject<T>(pub T);

fn failed(doing: &str, name: &str, error: Failure) -> Diagnostic {
    Diagnostic::new(ErrorKind::Command, format!("cannot {doing} `{name}`: {error}"))
        .caused_by(error)
}

impl<T: Object> value::Object for HostObject<T> {
    fn get(&self, key: &str) -> Outcome<Option<Val<'static>>> {
        let found = self.0.get(key).map_err(|error| failed("get", key, error))?;
        found.map(Value::into_val).transpose()
    }

    fn keys(&self) -> Outcome<Vec<String>> {
        Ok(self.0.keys())
    }

    fn text(&self) -> Option<String> {
        self.0.text()
    }

    fn items(&self) -> Option<Outcome<Val<'static>>> {
        Some(List::try_collect(self.0.items()?.map(Value::into_val)).map(Val::from))
    }

    fn is_true(&self) -> Outcome<bool> {
        Ok(self.0.items().is_none_or(|mut items| items.next().is_some()))
    }

    fn has_method(&self, name: &str) -> bool {
        self.0.methods().contains(&name)
    }

    fn call(&self, method: &str, args: &[Val<'_>]) -> Outcome<Val<'static>> {
        let args = args.iter().map(|arg| arg.to_host().map(Value::from_val));
        let result = self.0.call(method, &args.collect::<Outcome<Vec<_>>>()?);
        result.map_err(|error| failed("call", method, error))?.into_val()
    }
}
