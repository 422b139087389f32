//! Values that hold others: their fields, their items, and the builtins on lists.

mod concat;
mod fields;
mod groups;
mod index;
mod items;
mod keys;
mod listing;

pub(crate) use fields::Computed;
pub use fields::fields_of;
pub use groups::group_by;
pub use index::Absent;
pub use items::Entries;
pub(crate) use items::{Once, Remaining};
pub use keys::sort_by;
pub use listing::Listing;
