//! One render or run.

use std::any::Any;
use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::{fmt, io};

use at_core::eval::{Mode, Run};
use at_core::locale;
use at_core::lower::EntryPoint;
use at_core::value::{Arena, Outcome, Val, from_serialize};
use serde_core::Serialize;

use super::host::JobHost;
use super::library::{Library, Lowered};
use super::not_a_map;
use crate::command::States;
use crate::{Error, Limits, Value};

/// An arena larger than this is freed after its render, and not kept for the next.
const MOST_KEPT: usize = 4 << 20;

/// One use of a template or script, with settings of its own. See [`Engine::job`](super::Engine::job).
///
/// ```
/// use at_template::{Call, Engine, Limits};
///
/// let mut engine = Engine::new();
/// engine.add_template("job.ats", "for n in 1..=3: note(n * n)")?;
/// engine.add_command("note", |call: &mut Call, n: u32| call.state::<Vec<u32>>().push(n));
///
/// let mut notes: Vec<u32> = Vec::new();
/// let job = engine.job("job.ats").limits(Limits::default().steps(1_000)).state(&mut notes);
/// job.run((), std::io::sink())?;
/// assert_eq!(notes, [1, 4, 9]);
/// # Ok::<(), at_template::Error>(())
/// ```
#[must_use = "a job does nothing until it is rendered or run"]
pub struct Job<'j> {
    pub(super) library: &'j Arc<Library>,
    pub(super) name: &'j str,
    pub(super) entry: EntryPoint<'j>,
    pub(super) mode: Mode,
    locale: Option<&'j str>,
    pub(super) limits: Limits,
    pub(super) cancel: Option<&'j AtomicBool>,
    pub(super) states: States<'j>,
}

impl<'j> Job<'j> {
    #[inline]
    pub(super) fn new(library: &'j Arc<Library>, name: &'j str) -> Job<'j> {
        Job {
            library,
            name,
            entry: EntryPoint::Whole,
            mode: library.mode,
            locale: None,
            limits: library.limits,
            cancel: None,
            states: States::default(),
        }
    }

    /// Runs only this block, and the values that it uses.
    pub fn block(self, block: &'j str) -> Job<'j> {
        Job { entry: EntryPoint::Block(block), ..self }
    }

    /// Translates `@tr` for a locale, such as `de` or `de-AT`, from the catalogues of
    /// [`Engine::set_locales`](super::Engine::set_locales). One that has none gives the source.
    #[cfg(feature = "translation")]
    pub fn locale(self, locale: &'j str) -> Job<'j> {
        Job { locale: Some(locale), ..self }
    }

    /// Without a locale of its own, a job has that of the render that it is inside.
    #[inline]
    pub(super) fn enter_locale(&self) -> Option<locale::Entered> {
        self.locale.map(|name| locale::enter(locale::Tag::new(name)))
    }

    /// Sets the limits, in place of the engine's.
    pub fn limits(self, limits: Limits) -> Job<'j> {
        Job { limits, ..self }
    }

    /// Stops with [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled) soon after any thread sets the flag.
    pub fn cancel_flag(self, flag: &'j AtomicBool) -> Job<'j> {
        Job { cancel: Some(flag), ..self }
    }

    /// Lends state to the commands, which find it by its type. See [`Call::state`](crate::Call::state).
    pub fn state<T: Any>(mut self, state: &'j mut T) -> Job<'j> {
        self.states.lend(state);
        self
    }

    /// Renders a template, or gives what a script prints.
    ///
    /// # Errors
    /// As for [`Engine::render`](super::Engine::render).
    #[inline]
    pub fn render(self, data: impl Serialize) -> Result<String, Error> {
        with_data(&data, |data| self.render_val(data))
    }

    /// Streams a template or a script's output, and returns a script's value.
    ///
    /// # Errors
    /// As for [`Engine::write_to`](super::Engine::write_to) and [`Engine::run`](super::Engine::run).
    pub fn run(self, data: impl Serialize, mut out: impl io::Write) -> Result<Value, Error> {
        with_data(&data, |data| self.run_val(None, data, &mut out))
    }

    /// Calls a function that the file defines. The file's top level runs first, as it does for an
    /// `import`, so it prints nothing.
    ///
    /// # Errors
    /// If there is no such function, or it fails.
    pub fn call(
        self,
        function: &str,
        args: &[Value],
        data: impl Serialize,
        mut out: impl io::Write,
    ) -> Result<Value, Error> {
        with_data(&data, |data| self.run_val(Some((function, args)), data, &mut out))
    }

    #[inline]
    pub(super) fn render_val(self, data: &Val<'_>) -> Result<String, Error> {
        let _locale = self.enter_locale();
        let Job { library, name, entry, mode, .. } = self;
        library.with_lowered(name, (entry, mode), |lowered| self.render_lowered(lowered, data))
    }

    pub(super) fn check(self) -> Result<(), Error> {
        self.library.with_lowered(self.name, (self.entry, self.mode), |_| Ok(()))
    }

    /// With `call`, runs that function on those arguments.
    pub(super) fn run_val(
        self,
        call: Option<(&str, &[Value])>,
        data: &Val<'_>,
        out: &mut dyn io::Write,
    ) -> Result<Value, Error> {
        let _locale = self.enter_locale();
        let entry = call.map_or(self.entry, |(function, _)| EntryPoint::Definition(function));
        let args =
            call.map(|(_, args)| args.iter().cloned().map(Value::into_val).collect::<Outcome<_>>());
        self.library.with_lowered(self.name, (entry, self.mode), |lowered| {
            self.run_lowered(lowered, args.transpose()?, data, out)
        })
    }

    #[inline]
    pub(super) fn render_lowered(self, lowered: &Lowered, data: &Val<'_>) -> Result<String, Error> {
        self.start(lowered, data, |run| lowered.executable.render(run))
    }

    pub(super) fn run_lowered(
        self,
        lowered: &Lowered,
        args: Option<Vec<Val<'static>>>,
        data: &Val<'_>,
        out: &mut dyn io::Write,
    ) -> Result<Value, Error> {
        self.start(lowered, data, |run| lowered.executable.run(run, args, out)).map(Value::from_val)
    }

    #[inline]
    fn start<T>(
        self,
        lowered: &Lowered,
        data: &Val<'_>,
        run: impl FnOnce(&Run<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        check_data(data)?;
        let known = self.library.known(self.mode);
        let host = JobHost {
            known,
            states: Cell::new(self.states),
            limits: self.limits,
            cancel: self.cancel,
        };
        run(&Run {
            data,
            host: &host,
            limits: self.limits,
            cancel: self.cancel,
            escaper: lowered.escaper.as_deref(),
        })
    }
}

#[inline]
pub(super) fn check_data(data: &Val<'_>) -> Outcome<()> {
    match data {
        Val::Record(_) | Val::Map(_) | Val::Object(_) | Val::None => Ok(()),
        _ if data.is_opaque() => Ok(()),
        _ => Err(not_a_map(data.describe())),
    }
}

impl fmt::Debug for Job<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Job").field("name", &self.name).finish_non_exhaustive()
    }
}

/// Converts data into this thread's arena, which spares most renders every allocation for it.
#[inline]
pub(super) fn with_data<T>(
    data: &impl Serialize,
    run: impl FnOnce(&Val<'_>) -> Result<T, Error>,
) -> Result<T, Error> {
    thread_local!(static SPARE: Cell<Option<Arena>> = const { Cell::new(None) });
    let mut arena = SPARE.try_with(Cell::take).ok().flatten().unwrap_or_default();
    let result = from_serialize(data, &arena).map_err(Error::from).and_then(|data| run(&data));
    // That frees all but the last of its chunks.
    arena.reset();
    if arena.allocated_bytes() <= MOST_KEPT {
        // A thread that is ending has no next render.
        _ = SPARE.try_with(|spare| spare.set(Some(arena)));
    }
    result
}
