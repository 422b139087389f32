//! A lowered program in, Rust statements out.
//!
//! The emitter does not know the types of the data. It leaves the choice of how to print, test, walk
//! or compare a value to the probes of `at_template::compiled`. What it does know of each value is
//! its [`Value`].
//!
//! It writes text, which rustc's own lexer reads much faster than an unoptimised macro builds tokens.
//! That text expects [`IMPORTS`], and `__out` to be the page. It leaves early with `None`.

mod branch;
mod builtins;
mod call;
mod cases;
mod concat;
mod defined;
mod each;
mod expr;
mod join;
mod literal;
mod loops;
mod operators;
mod pattern;
mod recursion;
mod rust;
mod state;
mod stmt;
mod translation;
mod value;
mod variables;

use std::mem;

use at_core::diagnostic::{Diagnostic, Error, ErrorKind, Location};
use at_core::program::{Body, Program, Site, Uses};
use at_settings::Types;
pub use literal::diagnostic;
pub use rust::Command;
use state::{Block, Faults, Line, Name, Prelude, Scope, Sites, Writer};
use value::Value;

use crate::fold::Folding;
use crate::names::Names;
use crate::source::Lowered;

/// What the code needs in scope, given `__at` as the name of `at_template::compiled`.
pub const IMPORTS: &str = "use __at::{borrow as __of, Escaper as __As};";

/// Up to this many statements and expressions, a loop prints without calls. A whole template
/// does up to twice as many.
const MOST_INLINE: usize = 32;

const SCRIPT_HINT: &str = "run it with `Engine`, or write the function in Rust or with `@define`";

#[derive(Default)]
pub struct Emitted {
    /// Declarations, which must not see the user's local variables.
    pub items: String,
    /// Statements, which must.
    pub statements: String,
    pub text_len: usize,
    /// It prints without calls, so it should not be rendered through one.
    pub is_small: bool,
    /// The table of places that can fail, and the names of its files.
    pub sites: (String, Vec<String>),
    pub commands: Vec<Command>,
}

pub fn emit(lowered: &Lowered, names: &Names, types: Option<Types>) -> Result<Emitted, Error> {
    let program = &lowered.program;
    if let Ok(text) = &lowered.whole {
        let statements = format!("__out.text({text:?});");
        return Ok(Emitted { statements, text_len: text.len(), ..Emitted::default() });
    }
    let mut emitter = Emitter {
        given: Given {
            program,
            names,
            types,
            first_data: lowered.whole.as_ref().err().and_then(Option::as_ref),
            looks_at_results: rust::looks_at_results(program),
            usage: rust::Usage::of(program),
            variables: variables::Variables::of(program),
        },
        folding: Folding::new(program),
        writer: Writer::default(),
        scope: Scope::default(),
        sites: Sites::default(),
        prelude: Prelude::default(),
        recursions: recursion::Recursions::default(),
        open_cells: variables::OpenCells::default(),
        faults: Faults::new(),
    };
    let uses = Uses::of_body(&program.main);
    emitter.writer.is_inline = uses.size <= 2 * MOST_INLINE && uses.functions.is_empty();
    match &program.main {
        Body::Text(stmts) => emitter.stmts(stmts, false),
        Body::Value(value) => {
            emitter.refuse(value.site, "a script cannot be compiled", SCRIPT_HINT)
        }
    }
    emitter.finish()
}

/// What does not change while a template is compiled.
struct Given<'p> {
    program: &'p Program,
    names: &'p Names,
    /// `None` if nothing chooses.
    types: Option<Types>,
    /// The first name that kept the whole template from being folded.
    first_data: Option<&'p Location>,
    /// Some pattern or method takes a `Result` as it is.
    looks_at_results: bool,
    usage: rust::Usage,
    variables: variables::Variables,
}

struct Emitter<'p> {
    given: Given<'p>,
    folding: Folding<'p>,
    writer: Writer,
    scope: Scope,
    sites: Sites,
    prelude: Prelude,
    recursions: recursion::Recursions,
    open_cells: variables::OpenCells,
    faults: Faults,
}

impl Emitter<'_> {
    fn finish(mut self) -> Result<Emitted, Error> {
        self.writer.flush_text();
        self.hear_closures();
        self.faults.finish()?;
        Ok(Emitted {
            items: self.prelude.finish_items(),
            statements: self.open_cells.fill(self.prelude.borrows + &self.writer.block.code(&None)),
            text_len: self.writer.text_len,
            is_small: self.writer.is_inline,
            sites: self.sites.finish(),
            commands: self.prelude.commands,
        })
    }

    fn is_strict(&self) -> bool {
        self.given.types == Some(Types::Rust)
    }

    fn line(&mut self, site: Site) -> Line {
        self.sites.line(self.given.program, site)
    }

    /// The last arguments of a call that keeps its error in the page.
    fn at(&mut self, site: Site) -> String {
        format!("__out, {}", self.sites.index(self.given.program, site))
    }

    /// Adds code that neither prints nor looks at the page.
    fn push(&mut self, site: Site, code: String) {
        let line = self.line(site);
        self.writer.block.push(line, code);
    }

    /// Adds code that prints, or looks at the page.
    fn output(&mut self, site: Site, code: String) {
        let line = self.line(site);
        self.writer.output(line, code);
    }

    fn define(&mut self, site: Site, value: String) -> Name {
        let line = self.line(site);
        self.writer.define(line, value)
    }

    /// An expression for the value of an `Outcome`, which leaves if that is an error.
    fn checked(&mut self, site: Site, outcome: &str) -> String {
        format!("__at::ok({outcome}, {})?", self.at(site))
    }

    /// Names the value of an `Outcome`.
    fn attempt(&mut self, site: Site, outcome: &str) -> Name {
        let checked = self.checked(site, outcome);
        self.define(site, checked)
    }

    /// Lets the page know of an error in a closure.
    fn hear_closures(&mut self) {
        if self.prelude.has_closures {
            self.writer.block.push(None, "__closures.hand_over(__out);".to_owned());
        }
    }

    /// Collects the statements of a Rust block that may not run, or may run many times.
    fn uncertain<T>(&mut self, fill: impl FnOnce(&mut Self) -> T) -> (Block, T) {
        let is_certain = mem::replace(&mut self.faults.is_certain, false);
        let result = self.collect(fill);
        self.faults.is_certain = is_certain;
        result
    }

    /// Collects statements, in a scope of their own.
    fn collect<T>(&mut self, fill: impl FnOnce(&mut Self) -> T) -> (Block, T) {
        self.writer.flush_text();
        let outer = self.writer.enter();
        let result = self.scoped(fill);
        self.writer.flush_text();
        (self.writer.leave(outer), result)
    }

    /// Adds statements that rustc checks, but that never run and may borrow as they like.
    fn only_checked(&mut self, fill: impl FnOnce(&mut Self)) {
        let text = mem::take(&mut self.writer.text);
        let (block, ()) = self.uncertain(|this| this.contained(fill));
        self.writer.block.nest(&[&block], |code| format!("if false {{ loop {{}} {} }}", code[0]));
        self.writer.text = text;
    }

    /// Ends the bindings that `fill` makes.
    fn scoped<T>(&mut self, fill: impl FnOnce(&mut Self) -> T) -> T {
        let depth = self.scope.depth();
        let result = fill(self);
        self.scope.unwind(depth);
        result
    }

    /// Lets what `fill` keeps outlive the blocks it writes. `fill` adds no code to this block.
    fn hoisting<T>(&mut self, is_repeated: bool, fill: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.writer.begin_hoisting(is_repeated);
        let result = fill(self);
        self.writer.end_hoisting(outer);
        result
    }

    /// For code whose result borrows nothing that it keeps.
    fn contained<T>(&mut self, fill: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.writer.suspend_hoisting();
        let result = fill(self);
        self.writer.end_hoisting(outer);
        result
    }

    /// Counts one statement or expression, and says whether to go on.
    fn step(&mut self, site: Site) -> bool {
        let Err(error) = self.faults.step() else { return true };
        error.into_iter().for_each(|error| self.report(site, error));
        false
    }

    fn refuse(&mut self, site: Site, message: impl Into<String>, hint: &str) {
        self.report(site, Diagnostic::new(ErrorKind::Syntax, message).hint(hint));
    }

    fn report(&mut self, site: Site, error: Diagnostic) {
        let has_place = error.location().is_some();
        self.faults.keep(if has_place { error } else { self.given.program.locate(error, site) });
    }

    /// An error that counts if it is reached: now if that is certain, else while rendering.
    fn fail(&mut self, site: Site, error: &Diagnostic) -> Value {
        if self.faults.is_certain {
            self.report(site, error.clone());
        } else {
            self.raise(site, &literal::diagnostic(error));
        }
        Value::Never
    }

    /// Leaves with the error that an expression makes.
    fn raise(&mut self, site: Site, error: &str) {
        let raised = self.checked(site, &format!("__at::Outcome::<()>::Err({error})"));
        self.push(site, format!("{raised};"));
    }
}
