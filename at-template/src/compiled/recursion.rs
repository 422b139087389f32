//! Stopping a recursion before the stack runs out.

use std::cell::Cell;

use at_core::diagnostic::{Diagnostic, ErrorKind};
use at_core::limits::budget;
use at_core::value::Outcome;

/// How much stack recursion may use: half of what a thread gets by default.
const MOST_STACK: usize =
    if cfg!(any(windows, target_family = "wasm")) { 512 << 10 } else { 1 << 20 };
/// How many tail calls may follow each other, which takes a few seconds.
const MOST_PASSES: u32 = 200_000_000;

thread_local! {
    /// Where the stack was at the outermost call under way, or zero.
    static BASE: Cell<usize> = const { Cell::new(0) };
}

/// A call of a recursive definition that is under way.
pub struct Call {
    outermost: bool,
    passes: u32,
}

impl Call {
    #[inline]
    pub fn enter() -> Outcome<Call> {
        let mark = 0_u8;
        let here = (&raw const mark).addr();
        match BASE.get() {
            0 => {
                BASE.set(here);
                Ok(Call { outermost: true, passes: 0 })
            }
            base if base.abs_diff(here) > MOST_STACK => Err(too_deep()),
            _ => Ok(Call { outermost: false, passes: 0 }),
        }
    }

    /// Counts one run of the body, with so many bytes of output held.
    #[inline]
    pub fn pass(&mut self, output: usize) -> Outcome<()> {
        self.passes += 1;
        if self.passes > MOST_PASSES { Err(endless()) } else { budget::check_memory(output) }
    }
}

impl Drop for Call {
    #[inline]
    fn drop(&mut self) {
        if self.outermost {
            BASE.set(0);
        }
    }
}

#[cold]
fn too_deep() -> Diagnostic {
    let message = format!("the call depth limit of {} KiB of stack is reached", MOST_STACK >> 10);
    Diagnostic::new(ErrorKind::Limit, message)
        .hint("check that the recursion ends; a call that is the last thing a definition does takes no stack")
        .hint("`Engine` keeps its calls on the heap, and can go much deeper")
}

#[cold]
fn endless() -> Diagnostic {
    Diagnostic::new(ErrorKind::Limit, format!("the step limit of {MOST_PASSES} calls is reached"))
        .hint("check that the recursion ends")
}
