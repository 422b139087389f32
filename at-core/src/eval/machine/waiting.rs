//! A run that can stop and go on later, on any thread.
//!
//! All that a run is lies in the machine's registers and frames, so to wait it only has to leave
//! its loop. It cannot do that inside a call from the host, whose own frames are on the native stack.

use std::fmt::Display;
use std::io;
use std::sync::Arc;

use super::{DeferredCode, Fault, Machine, State};
use crate::diagnostic::{Diagnostic, Error, ErrorKind};
use crate::eval::code::{ColdOp, Op, Register, Target};
use crate::eval::{Executable, Pending, Run};
use crate::limits::budget;
use crate::output::Buffer;
use crate::value::{Feed, Outcome, Val};

/// How many checks of the limits pass between two turns of the executor: a few tenths of a millisecond.
const CHECKS_PER_TURN: u32 = 64;

/// A stream's part is sent once it has about this size.
const PART: usize = 16 << 10;

#[derive(Default)]
pub(super) struct Waits {
    paused: Option<Paused>,
    /// Its output is sent in parts.
    streams: bool,
    pub checks: u32,
    pub is_flushing: bool,
}

/// Why a run has stopped.
pub enum Paused {
    /// Give this result to [`Task::resume`].
    Command(Pending),
    /// Resume once this has an item or has ended.
    Feed(Arc<dyn Feed>),
    /// There is output to send, or other tasks should run.
    Break { has_part: bool, is_turn: bool },
    /// With a script's value.
    Done(Val<'static>),
}

/// A run between two of its stretches.
pub struct Task<'a>(Option<State<'a, (), ()>>);

impl<'a, R, W> State<'a, R, W> {
    fn with<S, X>(self, run: S, out: X) -> State<'a, S, X> {
        macro_rules! moved {
            ($($field:ident)*) => { State { run, out, $($field: self.$field),* } };
        }
        moved!(program image root sink registers read globals frame callers open held most_depth fuel
            quiet refuses_data errors failures refusal callbacks waits deferred_code deferred)
    }
}

impl<'a> Task<'a> {
    /// Like [`Task::resume`], this needs the run's budget to be entered. Of `run` it keeps the data
    /// and the escaper.
    pub fn new(
        executable: &'a Executable,
        run: &Run<'a>,
        deferred_code: &'a DeferredCode,
        streams: bool,
    ) -> Task<'a> {
        let Executable { program, image, .. } = executable;
        let mut machine = Machine::new(program, image, run, deferred_code, Buffer::default(), None);
        machine.waits = Some(Box::new(Waits { streams, ..Waits::default() }));
        Task(Some(machine.with((), ())))
    }

    /// Runs until there is a reason to stop. `result` is that of the command that it waited for.
    pub fn resume<'o>(
        &mut self,
        run: &'o Run<'o>,
        out: Option<&'o mut dyn io::Write>,
        result: Option<Outcome<Val<'static>>>,
    ) -> Result<Paused, Error> {
        let ended = || Diagnostic::new(ErrorKind::Cancelled, "the run has ended");
        let mut machine = self.0.take().ok_or_else(ended)?.with(run, out);
        let paused = machine.go_on(result)?;
        self.0 = Some(machine.with((), ()));
        Ok(paused)
    }

    /// The output since the last part, as far as nothing can take it back.
    pub fn take_part(&mut self) -> String {
        let Some(state) = self.0.as_mut().filter(|state| state.failures == 0) else {
            return String::new();
        };
        state.sink.take_up_to(state.settled())
    }

    /// The rest of the output of a run that is done.
    pub fn take_rest(&mut self) -> String {
        self.0.take().map(|state| state.sink.into_rest()).unwrap_or_default()
    }
}

impl Machine<'_, '_> {
    fn go_on(&mut self, result: Option<Outcome<Val<'static>>>) -> Result<Paused, Error> {
        let mut fault = result.and_then(|result| self.take_result(result).err());
        let value = loop {
            let stopped = match fault.take() {
                Some(error) => {
                    self.catch(error, 0).map_err(Fault::from).and_then(|()| self.execute(0))
                }
                None => self.execute(0),
            };
            if let Some(paused) = self.waits.as_mut().and_then(|waits| waits.paused.take()) {
                self.note_in_use();
                return Ok(paused);
            }
            match stopped {
                Ok(value) => break value,
                Err(Fault(error)) => {
                    if !self.recover(error) {
                        break Val::None;
                    }
                }
            }
        };
        let value = self.end_main(value)?.to_host().map_err(|error| self.at_end(error))?;
        self.flush()?;
        Ok(Paused::Done(value))
    }

    fn take_result(&mut self, result: Outcome<Val<'static>>) -> Outcome<()> {
        if let Op::Data { to, .. } | Op::Cold(ColdOp::Host { to, .. }) =
            self.frame.code.ops[self.frame.next as usize - 1]
        {
            self.put(to, result?);
        }
        self.checkpoint()
    }

    /// Fails unless the run can wait here.
    pub(super) fn check_waiting(&self, subject: impl Display) -> Outcome<()> {
        let (message, hint) = match (&self.waits, self.callbacks) {
            (Some(_), 0) => return Ok(()),
            (Some(_), _) => (
                format!("a command cannot wait for {subject} while it evaluates an argument"),
                "bind the result with `let` first, and use that in the argument",
            ),
            (None, _) => (
                format!("a blocking render cannot wait for {subject}"),
                "use `render_async`, `run_async` or `stream`; inside those, use `@include`, since `@render` blocks",
            ),
        };
        Err(Diagnostic::new(ErrorKind::Command, message).hint(hint))
    }

    pub(super) fn pause(&mut self, paused: Paused) -> Fault {
        if let Some(waits) = &mut self.waits {
            waits.paused = Some(paused);
        }
        Fault(None)
    }

    #[inline]
    pub(super) fn is_pausing(&self) -> bool {
        self.waits.as_ref().is_some_and(|waits| waits.paused.is_some())
    }

    /// Pauses between two instructions, if that is due.
    #[inline]
    pub(super) fn offer_turn(&mut self) -> Result<(), Fault> {
        let Some(waits) = self.waits.as_mut().filter(|_| self.callbacks == 0) else {
            return Ok(());
        };
        let is_flushing = std::mem::take(&mut waits.is_flushing);
        let part = PART.min(budget::limits().max_memory() / 4);
        let has_part = waits.streams && (is_flushing || self.sink.buffer.len() >= part);
        let is_turn = waits.checks >= CHECKS_PER_TURN;
        waits.checks %= CHECKS_PER_TURN;
        if has_part || is_turn {
            Err(self.pause(Paused::Break { has_part, is_turn }))
        } else {
            Ok(())
        }
    }

    /// Checks the limits. After a pause, the call is made again.
    #[cold]
    pub(super) fn check_before_call(&mut self) -> Result<(), Fault> {
        self.checkpoint()?;
        self.offer_turn().inspect_err(|_| self.frame.next -= 1)
    }

    /// If a loop is over a stream, goes to the [`ColdOp::Pull`] at its end.
    pub(super) fn begin_stream(&mut self, state: Register, pull: Target) -> Outcome<()> {
        let Some(feed) = self.register(state).as_feed() else { return Ok(()) };
        self.check_waiting("a stream")?;
        feed.begin()?;
        self.put(state + 1, Val::Int(-1));
        self.frame.next = pull;
        Ok(())
    }

    /// Does for a stream what the [`Op::Next`] after it does for a collection.
    pub(super) fn pull(&mut self, state: Register, body: Target) -> Result<(), Fault> {
        let Some(feed) = self.register(state).as_feed() else { return Ok(()) };
        let index = if let Val::Int(index) = *self.register(state + 1) { index + 1 } else { 0 };
        if self.peek(Arc::clone(&feed))? {
            // The loop's `else` asks whether there were items.
            self.put(state, Val::Bool(index > 0));
            self.frame.next += 1;
            return Ok(());
        }
        self.put(state + 1, Val::Int(index));
        self.put(state + 2, feed.take()?);
        self.fuel -= 32;
        if self.fuel < 0 {
            self.checkpoint()?;
        }
        self.frame.next = body;
        self.offer_turn()
    }

    /// Whether the stream has ended. Until that is known, pauses to run the instruction again.
    pub(super) fn peek(&mut self, feed: Arc<dyn Feed>) -> Result<bool, Fault> {
        // Once the render has failed, nothing more should happen in the world.
        if self.failures > 0 {
            return Err(Fault(None));
        }
        feed.has_ended().ok_or_else(|| {
            self.frame.next -= 1;
            self.pause(Paused::Feed(feed))
        })
    }
}
