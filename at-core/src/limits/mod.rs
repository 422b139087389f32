//! What one render or script may use.

pub mod budget;

use crate::diagnostic::{Diagnostic, ErrorKind};

/// How deeply a source or a value may nest. Native recursion over either is bounded by it.
pub const MOST_NESTING: usize = 256;

/// The most steps, call depth and memory that one render or script may use.
///
/// ```
/// # use at_core::limits::Limits;
/// let strict = Limits::default().steps(10_000).depth(100).memory(1 << 20);
/// assert_eq!(strict.max_depth(), 100);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    steps: u64,
    depth: usize,
    memory: usize,
}

const DEFAULT: Limits = Limits { steps: 1_000_000_000, depth: 2_000_000, memory: 512 << 20 };

impl Default for Limits {
    fn default() -> Limits {
        DEFAULT
    }
}

impl Limits {
    /// Sets the steps. A step is a few nanoseconds of work; the default is 1,000,000,000.
    #[must_use]
    pub const fn steps(self, steps: u64) -> Limits {
        Limits { steps, ..self }
    }

    /// Sets how many calls may be under way at once. The default is 2,000,000.
    #[must_use]
    pub const fn depth(self, depth: usize) -> Limits {
        Limits { depth, ..self }
    }

    /// Sets the bytes that may be held, buffered output included. The default is 512 MiB.
    #[must_use]
    pub const fn memory(self, bytes: usize) -> Limits {
        Limits { memory: bytes, ..self }
    }

    /// The step limit.
    pub const fn max_steps(&self) -> u64 {
        self.steps
    }

    /// The depth limit.
    pub const fn max_depth(&self) -> usize {
        self.depth
    }

    /// The memory limit, in bytes.
    pub const fn max_memory(&self) -> usize {
        self.memory
    }
}

/// The refusal for a source or value that nests deeper than [`MOST_NESTING`].
#[cold]
pub fn too_nested(what: &str) -> Diagnostic {
    let message = format!("{what} is nested past the depth limit of {MOST_NESTING} levels");
    Diagnostic::new(ErrorKind::Limit, message).hint("flatten it, or split it into named parts")
}

/// The refusal for calls that go deeper than `depth`.
#[cold]
pub fn too_deep(depth: usize) -> Diagnostic {
    Diagnostic::new(ErrorKind::Limit, format!("the call depth limit of {depth} is reached"))
        .hint("check that the recursion ends, or raise the limit (`--max-depth`, `Limits::depth`)")
}
