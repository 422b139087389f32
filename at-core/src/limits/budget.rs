//! The steps and memory left to the render that runs on this thread.
//!
//! The count is per thread so that a value can give its memory back when it is dropped, and so that
//! builtins take no context. Outside [`enter`], as in compiled templates, steps are not counted and
//! only a single request over the default memory limit is refused.

use std::cell::Cell;

use super::{DEFAULT, Limits};
use crate::diagnostic::{Diagnostic, ErrorKind};

/// How many bytes of copying or scanning cost one step.
const BYTES_PER_STEP: usize = 4;

#[derive(Clone, Copy)]
struct Account {
    limits: Limits,
    steps_left: u64,
    held_at_start: Option<isize>,
}

thread_local! {
    static ACCOUNT: Cell<Account> =
        const { Cell::new(Account { limits: DEFAULT, steps_left: u64::MAX, held_at_start: None }) };
    // Signed: a value made on one thread may be dropped on another.
    static HELD: Cell<isize> = const { Cell::new(0) };
}

/// Puts the outer render's budget back when dropped.
pub struct Entered(Account);

/// Starts a fresh budget.
#[inline]
pub fn enter(limits: Limits) -> Entered {
    let fresh = Account { limits, steps_left: limits.steps, held_at_start: Some(HELD.get()) };
    Entered(ACCOUNT.replace(fresh))
}

impl Drop for Entered {
    #[inline]
    fn drop(&mut self) {
        ACCOUNT.set(self.0);
    }
}

/// The limits in force.
pub fn limits() -> Limits {
    ACCOUNT.get().limits
}

/// Takes steps, before the work they pay for.
#[inline]
pub fn spend(steps: usize) -> Result<(), Diagnostic> {
    let account = ACCOUNT.get();
    match account.steps_left.checked_sub(steps as u64) {
        Some(steps_left) => {
            ACCOUNT.set(Account { steps_left, ..account });
            Ok(())
        }
        None => Err(out_of_steps()),
    }
}

/// Takes the steps for one pass over so many bytes of text.
#[inline]
pub fn spend_on_text(bytes: usize) -> Result<(), Diagnostic> {
    spend(bytes / BYTES_PER_STEP)
}

/// Checks that so many more bytes fit, before they are allocated.
#[inline]
pub fn check_memory(bytes: usize) -> Result<(), Diagnostic> {
    if bytes <= memory_left() { Ok(()) } else { Err(out_of_memory()) }
}

/// How many more bytes fit.
#[inline]
pub fn memory_left() -> usize {
    let account = ACCOUNT.get();
    let held = account.held_at_start.map_or(0, |start| HELD.get().wrapping_sub(start).max(0));
    account.limits.memory.saturating_sub(held as usize)
}

/// Memory that counts against the limit until this is dropped.
#[derive(Debug, Default)]
pub struct Held(usize);

impl Held {
    /// Counts `bytes`, if they fit.
    #[inline]
    pub fn take(bytes: usize) -> Result<Held, Diagnostic> {
        check_memory(bytes)?;
        Ok(Held::unchecked(bytes))
    }

    /// Counts memory that is the host's, or too little to refuse.
    #[inline]
    pub fn unchecked(bytes: usize) -> Held {
        HELD.set(HELD.get().wrapping_add_unsigned(bytes));
        Held(bytes)
    }

    /// Changes the count to `bytes`, if they fit.
    #[inline]
    pub fn resize(&mut self, bytes: usize) -> Result<(), Diagnostic> {
        check_memory(bytes.saturating_sub(self.0))?;
        *self = Held::unchecked(bytes);
        Ok(())
    }
}

impl Drop for Held {
    #[inline]
    fn drop(&mut self) {
        HELD.set(HELD.get().wrapping_sub_unsigned(self.0));
    }
}

#[cold]
fn out_of_steps() -> Diagnostic {
    Diagnostic::new(ErrorKind::Limit, format!("the step limit of {} is reached", limits().steps))
        .hint("check that every loop ends, or raise the limit (`--max-steps`, `Limits::steps`)")
}

/// The refusal for memory that does not fit.
#[cold]
pub fn out_of_memory() -> Diagnostic {
    let size = match limits().memory {
        bytes if bytes >= 1 << 20 && bytes % (1 << 20) == 0 => format!("{} MiB", bytes >> 20),
        bytes => format!("{bytes} bytes"),
    };
    Diagnostic::new(ErrorKind::Limit, format!("the memory limit of {size} is reached"))
        .hint("build less at once, or raise the limit (`--max-memory`, `Limits::memory`)")
}
