//! Values that the host works out when they are asked for.

use std::fmt;
use std::sync::Arc;
use std::task::{Context, Poll};

use super::{Outcome, Val};
use crate::diagnostic::value_error;

/// A lazy map, which may also have a text, items and methods.
pub trait Object: Send + Sync {
    fn get(&self, key: &str) -> Outcome<Option<Val<'static>>>;
    fn keys(&self) -> Outcome<Vec<String>>;

    fn text(&self) -> Option<String> {
        None
    }

    /// A list, which loops and list builtins see instead of the fields.
    fn items(&self) -> Option<Outcome<Val<'static>>> {
        None
    }

    fn is_true(&self) -> Outcome<bool> {
        Ok(true)
    }

    /// Set if it is a stream.
    fn feed(&self) -> Option<Arc<dyn Feed>> {
        None
    }

    fn has_method(&self, _name: &str) -> bool {
        false
    }

    fn call(&self, method: &str, _args: &[Val<'_>]) -> Outcome<Val<'static>> {
        Err(value_error(format!("this object has no method `{method}`")))
    }
}

/// The items of a host's stream, with room for the next one.
pub trait Feed: Send + Sync {
    /// Fails if it has been looped over before.
    fn begin(&self) -> Outcome<()>;
    /// Is ready once the next item has come, or the end.
    fn poll_next(&self, context: &mut Context<'_>) -> Poll<()>;
    /// `None` until [`Feed::poll_next`] is ready.
    fn has_ended(&self) -> Option<bool>;
    fn take(&self) -> Outcome<Val<'static>>;
}

impl fmt::Debug for dyn Object {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Object")
    }
}

impl<'a> Val<'a> {
    /// The items, if this is an object that has some.
    #[inline]
    pub fn object_items(&self) -> Option<Outcome<Val<'a>>> {
        if let Val::Object(object) = self { object.items() } else { None }
    }

    #[inline]
    pub fn as_feed(&self) -> Option<Arc<dyn Feed>> {
        if let Val::Object(object) = self { object.feed() } else { None }
    }

    /// The text, if this is an object that has one.
    #[inline]
    pub fn object_text(&self) -> Option<Outcome<Val<'a>>> {
        if let Val::Object(object) = self { object.text().map(Val::data) } else { None }
    }

    /// What an object is as data, unless that is its fields: its items, else the text of one with no fields.
    #[inline]
    pub fn object_as_data(&self) -> Option<Outcome<Val<'a>>> {
        let Val::Object(object) = self else { return None };
        let has_no_fields = || object.keys().is_ok_and(|keys| keys.is_empty());
        self.object_items().or_else(|| self.object_text().filter(|_| has_no_fields()))
    }

    /// What `for` walks: an object's items, else [`Val::into_collection`].
    #[inline]
    pub fn into_items(self) -> Outcome<Val<'a>> {
        self.object_items().unwrap_or_else(|| self.into_collection())
    }
}
