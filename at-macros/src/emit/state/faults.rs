//! The errors of a build, and the limits on what it may expand to.

use at_core::diagnostic::{Diagnostic, Error, ErrorKind, MOST_ERRORS};

/// How many statements and expressions one template may expand to.
const MOST_STEPS: usize = 200_000;
/// How much of the compiler's stack the emitter may use, in bytes.
const MOST_STACK: usize = 4 << 20;

pub struct Faults {
    errors: Vec<Diagnostic>,
    /// Every render that does not fail earlier gets here, so an error here fails the build.
    pub is_certain: bool,
    steps: usize,
    stack_base: usize,
}

fn stack_address() -> usize {
    let mark = 0_u8;
    (&raw const mark).addr()
}

impl Faults {
    pub fn new() -> Faults {
        Faults { errors: Vec::new(), is_certain: true, steps: 0, stack_base: stack_address() }
    }

    /// Keeps an error, once however often its place is expanded.
    pub fn keep(&mut self, error: Diagnostic) {
        let is_new = self.errors.iter().all(|known| known.location() != error.location());
        if is_new && self.errors.len() < MOST_ERRORS {
            self.errors.push(error);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.errors.is_empty()
    }

    /// Counts one statement or expression. The step that passes a limit gives its error.
    pub fn step(&mut self) -> Result<(), Option<Diagnostic>> {
        if self.steps >= MOST_STEPS {
            return Err(None);
        }
        self.steps += 1;
        let too_deep = self.stack_base.abs_diff(stack_address()) > MOST_STACK;
        if !too_deep && self.steps < MOST_STEPS {
            return Ok(());
        }
        self.stop();
        let what = if too_deep { "nests too deeply" } else { "expands to too much code" };
        let error =
            Diagnostic::new(ErrorKind::Limit, format!("the template {what} to be compiled"))
                .hint("each call of a definition is compiled where it stands")
                .hint("check that the calls end, or render it with `Engine`");
        Err(Some(error))
    }

    pub fn stop(&mut self) {
        self.steps = MOST_STEPS;
    }

    pub fn finish(self) -> Result<(), Error> {
        Error::from_diagnostics(self.errors).map_or(Ok(()), Err)
    }
}
