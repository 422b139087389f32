//! Telling that a file has changed without reading it.

use std::path::Path;
use std::time::SystemTime;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp(Option<SystemTime>, u64);

impl Stamp {
    /// `None` if there is no such file.
    pub fn of(file: &Path) -> Option<Stamp> {
        let metadata = file.metadata().ok().filter(std::fs::Metadata::is_file)?;
        Some(Stamp(metadata.modified().ok(), metadata.len()))
    }
}
