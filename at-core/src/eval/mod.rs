//! The evaluator: a program is compiled to instructions for a register machine, which keeps its
//! calls on the heap.

mod code;
mod compile;
mod host;
mod machine;

use std::io;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

pub use host::{Callable, Caller, Host, Pending};
pub use machine::{DeferredCode, Paused, Task};

use self::code::Code;
use self::compile::Linkage;
use self::machine::shortcut::{self, FewRegisters};
use self::machine::{Machine, STEPS_BETWEEN_CHECKS};
use crate::diagnostic::Error;
use crate::limits::{Limits, budget};
use crate::output::{Buffer, SizeHint};
use crate::program::{Body, Child, Program, Route, Stmt};
use crate::sink::CustomEscaper;
use crate::value::Val;

/// A program that is ready to run, any number of times and on any number of threads at once.
#[derive(Debug)]
pub struct Executable {
    program: Program,
    image: Image,
    size_hint: SizeHint,
}

/// The instructions of a program.
#[derive(Debug)]
struct Image {
    /// Tells this program's function values from another's.
    id: u64,
    main: Code,
    /// By `FunctionId`; empty for those that nothing reaches.
    functions: Vec<Code>,
    linkage: Linkage,
}

/// What a program must be ready for. Each costs a little, so each is chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Mode {
    /// The data is read in place.
    pub has_views: bool,
    /// It was lowered with [`crate::lower::Commands::has_own_methods`].
    pub has_methods: bool,
    /// It is run as a [`Task`], so a loop may be over a stream.
    pub waits: bool,
}

impl Mode {
    pub const IN_PLACE: Mode = Mode { has_views: true, has_methods: true, waits: false };
}

/// What one run is given.
#[derive(Clone, Copy)]
pub struct Run<'r> {
    /// A map, or none.
    pub data: &'r Val<'r>,
    pub host: &'r dyn Host,
    pub limits: Limits,
    pub cancel: Option<&'r AtomicBool>,
    pub escaper: Option<&'r CustomEscaper>,
}

impl Run<'_> {
    #[inline]
    fn is_cancelled(&self) -> bool {
        self.cancel.is_some_and(|cancel| cancel.load(Ordering::Relaxed))
    }
}

impl Image {
    fn new(program: &Program, main: &Body, mode: Mode) -> Image {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        let (main, functions, linkage) = compile::compile(main, &program.functions, mode);
        Image { id: NEXT_ID.fetch_add(1, Ordering::Relaxed), main, functions, linkage }
    }

    /// Runs `work` on a fresh machine, under a budget of its own.
    #[inline]
    fn start<T>(
        &self,
        program: &Program,
        run: &Run<'_>,
        buffer: Buffer,
        out: Option<&mut dyn io::Write>,
        work: impl for<'a> FnOnce(&mut Machine<'a, '_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let budget = budget::enter_run(run.limits)?;
        let deferred_code = DeferredCode::default();
        let out = out.map(|out| out as &mut dyn io::Write);
        let mut machine = Machine::new(program, self, run, &deferred_code, buffer, out);
        machine.start_under(budget.calls);
        work(&mut machine)
    }
}

impl Executable {
    pub fn new(program: Program) -> Executable {
        Executable::in_mode(program, Mode::default())
    }

    pub fn in_mode(mut program: Program, mode: Mode) -> Executable {
        let image = Image::new(&program, &program.main, mode);
        // Only the sources and links are needed from here on, to place errors.
        program.main = Body::Text(Vec::new());
        program.functions.iter_mut().for_each(|function| function.body = Body::Text(Vec::new()));
        let size_hint = SizeHint::new(image.main.text_len());
        Executable { program, image, size_hint }
    }

    /// The names of the host commands that it calls.
    pub fn commands(&self) -> impl Iterator<Item = &str> {
        self.image.functions.iter().chain([&self.image.main]).flat_map(Code::commands)
    }

    /// The names that it looks for in the data, in any order and with repeats.
    pub fn data_names(&self) -> impl Iterator<Item = &str> {
        self.image.functions.iter().chain([&self.image.main]).flat_map(Code::data_names)
    }

    pub fn escaping(&self) -> crate::escape::Escaping {
        self.program.escaping
    }

    /// What a template prints, or a script.
    #[inline]
    pub fn render(&self, run: &Run<'_>) -> Result<String, Error> {
        let budget = budget::enter_run(run.limits)?;
        let (main, deferred_code) = (&self.image.main, DeferredCode::default());
        let mut buffer = Buffer::with_capacity(self.size_hint.get());
        let mut few = FewRegisters::default();
        let (mut next, mut fuel) = (0, STEPS_BETWEEN_CHECKS);
        // Setting the machine up takes as long as a small page does, and most of those need none.
        let mut registers = few.first(main.registers as usize).filter(|_| main.signature.prints);
        if let Some(registers) = &mut registers {
            next = shortcut::run(main, 0, registers, run.data, &mut buffer, &mut fuel);
        }
        let is_done = registers.is_some()
            && next + 1 == main.ops.len()
            && !run.is_cancelled()
            && budget::check_memory(buffer.len()).is_ok()
            && budget::spend((STEPS_BETWEEN_CHECKS - fuel) as usize).is_ok();
        let page = if is_done {
            buffer.into_string()
        } else {
            self.finish(
                run,
                &deferred_code,
                buffer,
                budget.calls,
                registers.map(|registers| (next, registers, fuel)),
            )?
        };
        self.size_hint.learn(page.len());
        Ok(page)
    }

    /// Renders on the machine, from where the shortcut has got to.
    #[inline(never)]
    fn finish<'a>(
        &'a self,
        run: &'a Run<'a>,
        deferred_code: &'a DeferredCode,
        buffer: Buffer,
        calls: usize,
        begun: Option<(usize, &mut [Val<'a>], i64)>,
    ) -> Result<String, Error> {
        let mut machine =
            Machine::new(&self.program, &self.image, run, deferred_code, buffer, None);
        machine.start_under(calls);
        if let Some((next, registers, fuel)) = begun {
            machine.start_at(next, registers, fuel);
        }
        machine.run_main()?;
        Ok(machine.take_page())
    }

    /// Streams what is printed, and returns a script's value. With `args`, that value is a function,
    /// and the result is that of calling it.
    pub fn run(
        &self,
        run: &Run<'_>,
        args: Option<Vec<Val<'static>>>,
        out: &mut dyn io::Write,
    ) -> Result<Val<'static>, Error> {
        let value = self.image.start(&self.program, run, Buffer::default(), Some(out), |machine| {
            let mut value = machine.run_main()?;
            if let Some(args) = args {
                value = machine.call_back(&value, args)?;
            }
            let value = value.to_host().map_err(|error| machine.at_end(error))?;
            machine.flush()?;
            Ok(value)
        });
        // A writer that buffers would drop its errors. What a script printed before it failed counts too.
        let flushed = out.flush().map_err(machine::cannot_write);
        value.and_then(|value| Ok(flushed.map(|()| value)?))
    }
}

/// Evaluates a part of a program that needs no data and no host, as the macros do to fold it.
///
/// The program's own `main`, and statements that are all direct, give the finished page as one piece
/// of text. Other statements give their capture. Asking for data is an `ErrorKind::Undefined`, even
/// under `??`.
pub fn constant(program: &Program, body: &Body) -> Result<Val<'static>, Error> {
    // A compiler that is silent for long looks hung, and macros are rarely optimised.
    let limits = Limits::default().steps(100_000_000).depth(1_000_000);
    let run = Run { data: &Val::None, host: &(), limits, cancel: None, escaper: None };
    let image = Image::new(program, body, Mode::default());
    crate::builtins::clock::while_building(|| {
        image.start(program, &run, Buffer::default(), None, |machine| {
            machine.refuse_data();
            let value = match body {
                Body::Value(_) => machine.run_main()?,
                Body::Text(stmts) if !std::ptr::eq(body, &program.main) && any_tracked(stmts) => {
                    machine.capture_main()?
                }
                Body::Text(_) => {
                    machine.run_main()?;
                    Val::text(crate::value::Origin::Template, machine.take_page())?
                }
            };
            Ok(value.to_static()?)
        })
    })
}

fn any_tracked(stmts: &[Stmt]) -> bool {
    stmts.iter().any(|stmt| {
        let mut tracked = matches!(
            stmt,
            Stmt::Text(_, Route::Tracked)
                | Stmt::Indent(_, Route::Tracked)
                | Stmt::Print(_, None)
                | Stmt::Call { .. }
        );
        stmt.children(&mut |child| {
            tracked |= matches!(child, Child::Stmts(inner) if any_tracked(inner))
        });
        tracked
    })
}
