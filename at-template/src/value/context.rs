//! The `context!` macro.

use at_core::value::{Outcome, RecordBuilder};
use serde_core::Serialize;

use crate::Value;

/// Makes a map [`Value`] of variables and expressions. Anything that serializes will do; nothing is moved.
///
/// ```
/// # #[cfg(feature = "runtime")] {
/// let name = "Ada";
/// let data = at_template::context! { name, unread => 2 + 1 };
/// assert_eq!(at_template::render("@name has @unread", &data).unwrap(), "Ada has 3");
/// # }
/// ```
#[macro_export]
macro_rules! context {
    ($($name:ident $(=> $arrowed:expr)?),* $(,)?) => {
        $crate::__Context::new(&[$(::core::stringify!($name)),*])
            $(.with(::core::stringify!($name), $crate::context!(@value $name $(, $arrowed)?)))*
            .finish()
    };
    ($($name:ident $(: $value:expr)?),* $(,)?) => { $crate::context!($($name $(=> $value)?),*) };
    ($($name:ident $(= $value:expr)?),* $(,)?) => { $crate::context!($($name $(=> $value)?),*) };
    (@value $name:ident) => { &$name };
    (@value $name:ident, $value:expr) => { &$value };
}

/// For [`context!`]. Each field is converted before the next is evaluated, so no borrow is held.
#[doc(hidden)]
pub struct __Context(Outcome<RecordBuilder>);

impl __Context {
    #[inline]
    pub fn new(names: &[&str]) -> __Context {
        __Context(Ok(RecordBuilder::new(names.len())))
    }

    #[inline]
    pub fn with<T: Serialize + ?Sized>(mut self, identifier: &'static str, data: &T) -> __Context {
        let name = identifier.strip_prefix("r#").unwrap_or(identifier);
        if let Ok(fields) = &mut self.0
            && let Err(error) = fields.add(name, data)
        {
            self.0 = Err(error);
        }
        self
    }

    #[inline]
    pub fn finish(self) -> Value {
        match self.0 {
            Ok(fields) => Value::from_record(fields.finish()),
            Err(error) => Value::made(Err(error)),
        }
    }
}
