//! The named arguments of a call.

use std::ops::Deref;

use crate::Value;

/// The named arguments of a call, as a command's last parameter.
///
/// `Named` alone is a map [`Value`] of whatever names were written. `Named<T>` is any `Deserialize`
/// type; for a struct, a name that is not one of its fields is an error.
///
/// ```
/// # #[cfg(feature = "runtime")] {
/// use at_template::{Engine, Named};
///
/// #[derive(serde::Deserialize)]
/// struct Look { size: Option<u8> }
///
/// let mut engine = Engine::new();
/// engine.add_command("icon", |name: &str, look: Named<Look>| {
///     format!("{name}-{}.svg", look.size.unwrap_or(16))
/// });
/// assert_eq!(engine.eval(r#"icon("bin", size: 32)"#, ()).unwrap(), "bin-32.svg".into());
/// assert!(engine.eval(r#"icon("bin", sise: 32)"#, ()).is_err());
/// # }
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Named<T = Value>(T);

impl<T> Named<T> {
    /// The arguments.
    pub fn into_inner(self) -> T {
        self.0
    }
}

impl<T> From<T> for Named<T> {
    fn from(arguments: T) -> Named<T> {
        Named(arguments)
    }
}

impl<T> Deref for Named<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}
