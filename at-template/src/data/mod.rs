//! What the code that `#[derive(Data)]` writes calls. Nothing here is stable but [`Data`].
//!
//! The derive cannot see types, so for each field it writes questions to rustc (`ask`), whose
//! answers add up to a [`Lens`]: a type that knows how to view that field.

#![allow(missing_docs, missing_debug_implementations)]

mod ask;
mod basic;
mod collections;
pub(crate) mod keys;
mod lens;
mod method;
mod own;
pub(crate) mod shape;
mod traits;
#[cfg_attr(not(feature = "runtime"), allow(dead_code))]
pub(crate) mod wary;

pub use std::option::Option::{self, None, Some};
pub use std::primitive::str;

pub use at_core::value::view::{Layout, Skipped};
pub use at_core::value::{Outcome, Val};

pub use ask::{view, view_owned};
pub use lens::{Lens, Of};
pub use method::{Method, no_method, parameters, result};
pub use own::{Derived, Fields};
pub use traits::{No, Traits, Yes};

/// Data that `Engine` reads where it lies, as a compiled template would. It is implemented with
/// `#[derive(Data)]`, never by hand.
///
/// ```
/// # #[cfg(feature = "runtime")] {
/// use at_template::{Data, Engine};
///
/// #[derive(Data)]
/// #[data(methods(total))]
/// struct Order<'a> {
///     prices: &'a [u32],
///     #[data(skip)]
///     discount: u32,
/// }
///
/// impl Order<'_> {
///     fn total(&self) -> u32 {
///         self.prices.iter().sum::<u32>() - self.discount
///     }
/// }
///
/// let mut engine = Engine::new();
/// engine.add_template("bill", "@prices.len() items: @self.total()").unwrap();
/// let order = Order { prices: &[30, 12], discount: 2 };
/// assert_eq!(engine.render_data("bill", &order).unwrap(), "2 items: 40");
/// # }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not `Data`",
    note = "add `#[derive(at_template::Data)]`, or give a `Serialize` type to `render` instead"
)]
pub trait Data {
    #[doc(hidden)]
    fn __view(&self) -> Val<'_>;
}
