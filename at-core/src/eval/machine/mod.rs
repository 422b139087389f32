//! The state of one run.

mod assign;
mod calls;
mod cold;
mod deferred;
mod errors;
mod execute;
mod groups;
pub(super) mod shortcut;
mod views;
mod waiting;

use std::io;

pub use deferred::DeferredCode;
pub use waiting::{Paused, Task};

use self::deferred::DeferredState;
use self::waiting::Waits;
use super::code::{Code, NOT_GIVEN, Register};
use super::{Image, Run};
use crate::diagnostic::{Diagnostic, Error, ErrorKind};
use crate::limits::budget::{self, Held};
use crate::output::Buffer;
use crate::program::Program;
use crate::sink::{Position, Sink};
use crate::value::{Outcome, Val};

/// How many instructions run between two looks at the limits. None of them writes much unchecked.
pub(super) const STEPS_BETWEEN_CHECKS: i64 = 512;

/// Streamed output is written out in parts of about this size.
const FLUSH_AT: usize = 64 << 10;

/// Where a call stands.
#[derive(Clone, Copy)]
struct Frame<'a> {
    code: &'a Code,
    /// The instruction after the one that runs.
    next: u32,
    /// Where its registers begin.
    base: u32,
    /// How many [`Open`] belong to its callers.
    open: u32,
    /// The calls under way, with those that were restarts and have no frame.
    depth: u32,
    /// Its caller's register for the result.
    result: Register,
    /// The result is what it prints.
    captures: bool,
}

/// A capture or tentative prefix that has begun.
#[derive(Clone, Copy)]
struct Open {
    begun: Position,
    /// For a prefix, where it was sealed; for a capture, how many failures there had been.
    count: usize,
    is_prefix: bool,
}

impl Open {
    const UNSEALED: usize = usize::MAX;

    #[inline]
    fn capture(begun: Position, failures: usize) -> Open {
        Open { begun, count: failures, is_prefix: false }
    }

    #[inline]
    fn prefix(begun: Position) -> Open {
        Open { begun, count: Open::UNSEALED, is_prefix: true }
    }
}

/// Why the machine stopped. Without a diagnostic, it is pausing or the cause has been reported.
struct Fault(Option<Diagnostic>);

impl From<Diagnostic> for Fault {
    fn from(diagnostic: Diagnostic) -> Fault {
        Fault(Some(diagnostic))
    }
}

pub(super) type Machine<'a, 'o> = State<'a, &'o Run<'o>, Option<&'o mut dyn io::Write>>;

/// The host and the writer belong to one thread, so a run that waits lets go of them.
pub(super) struct State<'a, R, W> {
    run: R,
    out: W,
    program: &'a Program,
    image: &'a Image,
    /// The data.
    root: &'a Val<'a>,
    sink: Sink<'a>,
    registers: Vec<Val<'a>>,
    /// Room for a field that is only printed.
    read: Val<'a>,
    globals: Vec<Val<'a>>,
    frame: Frame<'a>,
    callers: Vec<Frame<'a>>,
    open: Vec<Open>,
    /// For the registers, the callers and what is open.
    held: [Held; 3],
    most_depth: u32,
    /// Instructions until the next check, counted down.
    fuel: i64,
    /// How many imported scripts are being run for their definitions.
    quiet: u32,
    refuses_data: bool,
    errors: Vec<Diagnostic>,
    failures: usize,
    /// A limit that a host command met. It ends the run, whatever the command does about it.
    refusal: Option<Diagnostic>,
    /// How many calls from the host back into the program are under way.
    callbacks: u32,
    /// Set if the run can wait.
    waits: Option<Box<Waits>>,
    deferred_code: &'a DeferredCode,
    deferred: Option<Box<DeferredState<'a>>>,
}

impl<'a, 'o> Machine<'a, 'o> {
    #[inline]
    pub fn new(
        program: &'a Program,
        image: &'a Image,
        run: &'o Run<'a>,
        deferred_code: &'a DeferredCode,
        buffer: Buffer,
        out: Option<&'o mut dyn io::Write>,
    ) -> Self {
        let mut sink = Sink::new(buffer, program.escaping);
        sink.set_crlf(program.crlf);
        if let Some(escaper) = run.escaper {
            sink.set_custom_escaper(escaper);
        }
        let code = &image.main;
        Machine {
            program,
            image,
            run,
            out,
            root: run.data,
            sink,
            registers: (0..code.registers).map(|_| Val::None).collect(),
            read: Val::None,
            globals: (0..image.linkage.globals.len()).map(|_| NOT_GIVEN).collect(),
            frame: Frame { code, next: 0, base: 0, open: 0, depth: 0, result: 0, captures: false },
            callers: Vec::new(),
            open: Vec::new(),
            held: Default::default(),
            most_depth: u32::try_from(budget::limits().max_depth()).unwrap_or(u32::MAX - 1),
            fuel: STEPS_BETWEEN_CHECKS,
            quiet: 0,
            refuses_data: false,
            errors: Vec::new(),
            failures: 0,
            refusal: None,
            callbacks: 0,
            waits: None,
            deferred_code,
            deferred: None,
        }
    }

    /// Counts the calls of the runs that this one is inside.
    #[inline]
    pub fn start_under(&mut self, calls: usize) {
        self.frame.depth = u32::try_from(calls).unwrap_or(self.most_depth);
    }

    /// Takes over from [`shortcut::run`].
    pub fn start_at(&mut self, next: usize, registers: &mut [Val<'a>], fuel: i64) {
        self.registers.swap_with_slice(registers);
        (self.frame.next, self.fuel) = (next as u32, fuel);
    }

    /// Makes every question to the data an error, even one that could do without an answer.
    pub fn refuse_data(&mut self) {
        self.refuses_data = true;
    }

    /// Runs the program, going on after an error in a template to find the independent ones.
    #[inline]
    pub fn run_main(&mut self) -> Result<Val<'a>, Error> {
        let value = loop {
            match self.execute(0) {
                Ok(value) => break value,
                Err(Fault(error)) => {
                    if !self.recover(error) {
                        break Val::None;
                    }
                }
            }
        };
        self.end_main(value)
    }

    #[inline]
    fn end_main(&mut self, value: Val<'a>) -> Result<Val<'a>, Error> {
        if !self.errors.is_empty() {
            return Error::from_diagnostics(std::mem::take(&mut self.errors))
                .map_or(Ok(value), Err);
        }
        self.settle().map_err(|error| self.at_end(error))?;
        Ok(value)
    }

    pub fn capture_main(&mut self) -> Result<Val<'a>, Error> {
        let begun = self.sink.begin_capture();
        self.run_main()?;
        Ok(self.sink.end_capture(begun)?)
    }

    #[inline]
    pub fn take_page(&mut self) -> String {
        std::mem::take(&mut self.sink.buffer).into_string()
    }

    pub fn flush(&mut self) -> Outcome<()> {
        match &mut self.out {
            Some(out) => self.sink.flush(*out).map_err(cannot_write),
            None => Ok(()),
        }
    }

    /// Writes out all that can no longer be taken back.
    fn write_settled(&mut self) -> Outcome<()> {
        let settled = self.settled();
        let Some(out) = self.out.as_mut().filter(|_| self.failures == 0) else { return Ok(()) };
        self.sink.flush_up_to(settled, *out).and_then(|()| out.flush()).map_err(cannot_write)
    }

    /// Pays for the instructions that have run, and checks the output's size.
    #[inline]
    fn settle(&mut self) -> Outcome<()> {
        let used = STEPS_BETWEEN_CHECKS - std::mem::replace(&mut self.fuel, STEPS_BETWEEN_CHECKS);
        budget::spend(used as usize)?;
        if let Some(refusal) = &self.refusal {
            return Err(refusal.clone());
        }
        if self.run.is_cancelled() {
            return Err(Diagnostic::new(ErrorKind::Cancelled, "the run was cancelled"));
        }
        budget::check_memory(self.sink.buffer.len())
    }

    #[inline(never)]
    fn checkpoint(&mut self) -> Outcome<()> {
        if let Some(waits) = &mut self.waits {
            waits.checks += 1;
        }
        let flush_at = FLUSH_AT.min(budget::limits().max_memory() / 4);
        if let Some(out) =
            self.out.as_mut().filter(|_| self.sink.buffer.len() >= flush_at && self.failures == 0)
        {
            self.sink.flush_settled(*out).map_err(cannot_write)?;
        }
        self.settle()
    }

    #[inline(always)]
    fn register(&mut self, register: Register) -> &mut Val<'a> {
        &mut self.registers[(self.frame.base + register) as usize]
    }

    fn take(&mut self, register: Register) -> Val<'a> {
        std::mem::take(self.register(register))
    }

    fn take_all(&mut self, first: Register, count: u32) -> impl ExactSizeIterator<Item = Val<'a>> {
        self.registers[(self.frame.base + first) as usize..][..count as usize]
            .iter_mut()
            .map(std::mem::take)
    }

    fn read(&self, operand: super::code::Operand) -> &Val<'a> {
        read(&self.registers[self.frame.base as usize..], self.frame.code, operand)
    }
}

impl<R, W> State<'_, R, W> {
    /// How much of the page nothing can take back.
    fn settled(&self) -> usize {
        // What would have been printed if all that is further in were taken back.
        let (mut printed, mut settled) = (Some(self.sink.printed()), self.sink.settled());
        for open in self.open.iter().rev() {
            let may_go =
                open.is_prefix && (open.count == Open::UNSEALED || Some(open.count) == printed);
            printed = (may_go || !open.is_prefix).then(|| open.begun.printed());
            settled = if may_go { settled.min(open.begun.settled()) } else { settled };
        }
        settled
    }
}

#[inline(always)]
fn read<'r, 'a>(
    registers: &'r [Val<'a>],
    code: &'a Code,
    operand: super::code::Operand,
) -> &'r Val<'a> {
    match operand.decode() {
        Ok(register) => &registers[register],
        Err(constant) => &code.constants[constant],
    }
}

/// The value of an operand. A constant is borrowed, so threads share no reference count.
#[inline(always)]
fn copy<'a>(registers: &[Val<'a>], code: &'a Code, operand: super::code::Operand) -> Val<'a> {
    match operand.decode() {
        Ok(register) => match registers[register] {
            Val::Int(number) => Val::Int(number),
            Val::Str(origin, text) => Val::Str(origin, text),
            ref other => other.clone(),
        },
        Err(constant) => code.constants[constant].borrowed(),
    }
}

/// Sets a register. Most hold nothing to drop, and this spares them the call that finds that out.
#[inline(always)]
fn set<'a>(register: &mut Val<'a>, value: Val<'a>) {
    if register.is_shared() {
        *register = value;
    } else {
        std::mem::forget(std::mem::replace(register, value));
    }
}

/// Sets a register to borrow a value. Each usual kind is written by its fields: a value that is
/// built elsewhere and then copied whole makes the processor wait.
#[inline(always)]
fn lend<'a>(register: &mut Val<'a>, value: &'a Val<'a>) {
    match *value {
        Val::Int(number) => set(register, Val::Int(number)),
        Val::Record(entries) => set(register, Val::Record(entries)),
        _ => set(register, value.borrowed()),
    }
}

pub(super) fn cannot_write(error: io::Error) -> Diagnostic {
    Diagnostic::new(ErrorKind::Io, format!("cannot write the output: {error}")).caused_by(error)
}
