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

/// What a run inside a run costs to start, which may include lowering its template.
const STEPS_PER_NESTED_RUN: usize = 256;

/// How much native stack runs, and calls from the host back into them, may take.
const MOST_NATIVE_STACK: usize = 768 << 10;

#[derive(Clone, Copy)]
struct Account {
    limits: Limits,
    held_at_start: Option<isize>,
    /// What the run that draws on this account was using when it last called the host.
    run: Option<InUse>,
}

/// What a run uses that the account does not see.
#[derive(Clone, Copy, Default)]
struct InUse {
    calls: usize,
    buffered: usize,
}

thread_local! {
    static ACCOUNT: Cell<Account> =
        const { Cell::new(Account { limits: DEFAULT, held_at_start: None, run: None }) };
    static STEPS_LEFT: Cell<u64> = const { Cell::new(u64::MAX) };
    /// The native stack's address in the outermost run.
    static STACK_START: Cell<Option<usize>> = const { Cell::new(None) };
    // Signed: a value made on one thread may be dropped on another.
    static HELD: Cell<isize> = const { Cell::new(0) };
}

/// Puts the outer budget back when dropped.
pub struct Entered {
    outer: Account,
    /// The steps that the outer budget did not share.
    steps_kept: u64,
    is_shared: bool,
    stack_start: Option<usize>,
    /// How many calls are under way in the runs whose depth limit this one shares.
    pub calls: usize,
}

/// Starts a fresh budget.
#[inline]
pub fn enter(limits: Limits) -> Entered {
    open(limits, None)
}

#[inline]
fn open(limits: Limits, run: Option<InUse>) -> Entered {
    Entered {
        outer: ACCOUNT.replace(Account { limits, held_at_start: Some(HELD.get()), run }),
        steps_kept: STEPS_LEFT.replace(limits.steps),
        is_shared: false,
        stack_start: STACK_START.get(),
        calls: 0,
    }
}

/// Starts the budget of a run. Inside another run it has no more than that one has left, and what
/// it spends is gone for both.
#[inline]
pub fn enter_run(limits: Limits) -> Result<Entered, Diagnostic> {
    let mut entered = open(limits, Some(InUse::default()));
    entered.start()?;
    Ok(entered)
}

/// The budget of a run that waits. Between two of its stretches it is on no thread.
pub struct Ledger {
    limits: Limits,
    steps_spent: u64,
    held: isize,
    in_use: InUse,
}

impl Ledger {
    pub fn new(limits: Limits) -> Ledger {
        Ledger { limits, steps_spent: 0, held: 0, in_use: InUse::default() }
    }

    /// Does a stretch of the run, as [`enter_run`] would, with what the earlier ones have left.
    pub fn within<T>(&mut self, work: impl FnOnce() -> T) -> Result<T, Diagnostic> {
        let (mut entered, held_before) = (open(self.limits, Some(self.in_use)), HELD.get());
        STEPS_LEFT.set(self.limits.steps - self.steps_spent);
        ACCOUNT.set(Account {
            held_at_start: Some(held_before.wrapping_sub(self.held)),
            ..ACCOUNT.get()
        });
        entered.start()?;
        let steps_before = STEPS_LEFT.get();
        let result = work();
        self.steps_spent += steps_before - STEPS_LEFT.get();
        self.held = self.held.wrapping_add(HELD.get().wrapping_sub(held_before));
        self.in_use = ACCOUNT.get().run.unwrap_or_default();
        Ok(result)
    }
}

impl Entered {
    #[inline]
    fn start(&mut self) -> Result<(), Diagnostic> {
        if self.stack_start.is_some() {
            return self.nest();
        }
        STACK_START.set(Some(stack_address()));
        Ok(())
    }

    #[cold]
    fn nest(&mut self) -> Result<(), Diagnostic> {
        check_native_stack()?;
        let (outer, mut inner) = (self.outer, ACCOUNT.get());
        let Some(InUse { calls, buffered }) = outer.run else { return Ok(()) };
        if self.steps_kept < STEPS_LEFT.get() {
            inner.limits.steps = outer.limits.steps;
            STEPS_LEFT.set(self.steps_kept);
        }
        self.steps_kept -= STEPS_LEFT.get();
        self.is_shared = true;
        if outer.memory_left().saturating_sub(buffered) < inner.memory_left() {
            inner.limits.memory = outer.limits.memory;
            let start = outer.held_at_start.map(|start| start.min(HELD.get()));
            inner.held_at_start = start.map(|start| start.wrapping_sub_unsigned(buffered));
        }
        if outer.limits.depth.saturating_sub(calls) <= inner.limits.depth {
            inner.limits.depth = outer.limits.depth;
            self.calls = calls + 1;
        }
        ACCOUNT.set(inner);
        if self.calls > inner.limits.depth {
            return Err(super::too_deep(inner.limits.depth));
        }
        spend(STEPS_PER_NESTED_RUN)
    }
}

/// Notes what the run is using, before host code that may start another.
#[inline]
pub fn note_in_use(calls: usize, buffered: usize) {
    ACCOUNT.set(Account { run: Some(InUse { calls, buffered }), ..ACCOUNT.get() });
}

#[inline(always)]
fn stack_address() -> usize {
    let here = 0_u8;
    (&raw const here).addr()
}

/// Checks that there is room to go through the host and back once more.
pub fn check_native_stack() -> Result<(), Diagnostic> {
    if STACK_START.get().is_none_or(|start| start.abs_diff(stack_address()) <= MOST_NATIVE_STACK) {
        return Ok(());
    }
    let message = "the depth limit for calls through host commands and renders is reached";
    Err(Diagnostic::new(ErrorKind::Limit, message)
        .hint("check that the recursion ends, or recurse with a definition instead"))
}

impl Drop for Entered {
    #[inline]
    fn drop(&mut self) {
        ACCOUNT.set(self.outer);
        STEPS_LEFT.set(self.steps_kept + if self.is_shared { STEPS_LEFT.get() } else { 0 });
        STACK_START.set(self.stack_start);
    }
}

/// The limits in force.
pub fn limits() -> Limits {
    ACCOUNT.get().limits
}

/// Takes steps, before the work they pay for.
#[inline]
pub fn spend(steps: usize) -> Result<(), Diagnostic> {
    STEPS_LEFT.set(STEPS_LEFT.get().checked_sub(steps as u64).ok_or_else(out_of_steps)?);
    Ok(())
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
    ACCOUNT.get().memory_left()
}

impl Account {
    #[inline]
    fn memory_left(&self) -> usize {
        let held = self.held_at_start.map_or(0, |start| HELD.get().wrapping_sub(start).max(0));
        self.limits.memory.saturating_sub(held as usize)
    }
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
