//! What the emitter keeps while it walks a program, one part for each job.

mod block;
mod faults;
mod prelude;
mod scope;
mod sites;
mod writer;

pub(super) use block::{Block, Line, Name};
pub(super) use faults::Faults;
pub(super) use prelude::{Prelude, Reach};
pub(super) use scope::{Binding, Cell, Scope};
pub(super) use sites::Sites;
pub(super) use writer::Writer;
