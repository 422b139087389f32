//! Noticing that a file which was used has changed.
//!
//! A render uses few files, so they are polled. That works through links, on network and container
//! mounts, for files that do not exist yet, and with editors that save by renaming.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::sleep;
use std::time::{Duration, SystemTime};

const POLL: Duration = Duration::from_millis(100);
/// How long files must rest, so that one that is half saved is not read.
const SETTLE: Duration = Duration::from_millis(30);

/// Files, each as it was before it was read. Clones share them.
#[derive(Clone, Default)]
pub struct Used(Arc<Mutex<HashMap<PathBuf, Option<Stamp>>>>);

#[derive(PartialEq)]
struct Stamp {
    modified: Option<SystemTime>,
    length: u64,
    /// Tells a file from another that was moved into its place with the same time and length.
    identity: (u64, i64, i64),
}

impl Used {
    /// Call it before reading the file, so that no change is missed.
    pub fn note(&self, path: &Path) {
        self.files().entry(path.to_owned()).or_insert_with(|| stamp(path));
    }

    pub fn paths(&self) -> Vec<PathBuf> {
        self.files().keys().cloned().collect()
    }

    /// Says whether any file has changed since it was noted, or since the last call.
    pub fn take_change(&self) -> bool {
        let mut changed = false;
        for (path, known) in self.files().iter_mut() {
            changed |= std::mem::replace(known, stamp(path)) != *known;
        }
        changed
    }

    pub fn wait_for_change(&self) {
        while !self.take_change() {
            sleep(POLL);
        }
        // Bounded, since a file may never rest.
        for _ in 0..10 {
            sleep(SETTLE);
            if !self.take_change() {
                break;
            }
        }
    }

    fn files(&self) -> MutexGuard<'_, HashMap<PathBuf, Option<Stamp>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn stamp(path: &Path) -> Option<Stamp> {
    let metadata = path.metadata().ok()?;
    #[cfg(unix)]
    let identity = {
        use std::os::unix::fs::MetadataExt;
        (metadata.ino(), metadata.ctime(), metadata.ctime_nsec())
    };
    #[cfg(not(unix))]
    let identity = (0, 0, 0);
    Some(Stamp { modified: metadata.modified().ok(), length: metadata.len(), identity })
}
