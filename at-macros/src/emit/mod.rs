//! A lowered program in, Rust statements out.
//!
//! The emitter does not know the types of the data. It writes one `let` for each step, and leaves
//! the choice of how to print, test or walk a value to the probes of `at_template::compiled`. What
//! it does know of each value is its [`Rep`].
//!
//! The statements expect `__at` to name that module and `__out` to be the page.

mod branch;
mod call;
mod expr;
mod host;
mod lists;
mod literal;
mod pattern;
mod recursion;
mod rep;
mod spots;
mod stmt;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::mem;

use at_core::diagnostic::{Diagnostic, Error, ErrorKind, Location, MOST_ERRORS};
use at_core::program::{Body, Program, Site, Var};
use at_core::value::Val;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use crate::fold::Folder;
use crate::names::Names;
use crate::source::Lowered;
pub use host::{Command, find_function};
pub use literal::{diagnostic, escaping};
use rep::{Binding, Rep};
pub use spots::located_at;

/// How many statements and expressions one template may expand to.
const MOST_STEPS: usize = 200_000;
/// How much of the compiler's stack the emitter may use, in bytes.
const MOST_STACK: usize = 4 << 20;

pub struct Emitted {
    /// An expression of type `Result<(), Diagnostic>` that appends to `__buffer`.
    pub code: TokenStream,
    /// The bytes of template text, as a first guess at the size of the output.
    pub text_len: usize,
    /// The Rust functions and methods that are called.
    pub commands: Vec<Command>,
}

/// With `streams`, the code offers its output to `__stream` after each pass of a loop.
pub fn emit(lowered: &Lowered, names: &Names, streams: bool) -> Result<Emitted, Error> {
    let program = &lowered.program;
    let stack_mark = 0_u8;
    let mut emitter = Emitter {
        program,
        names,
        streams,
        folder: Folder::new(program),
        wanted: lowered.whole.as_ref().err().and_then(Diagnostic::location),
        code: TokenStream::new(),
        text: String::new(),
        text_len: 0,
        bindings: HashMap::new(),
        shadowed: Vec::new(),
        hoisted: None,
        certain: true,
        uses_sink: false,
        spots: spots::Spots::default(),
        keys: BTreeSet::new(),
        data: HashMap::new(),
        prelude: TokenStream::new(),
        commands: Vec::new(),
        recursions: Vec::new(),
        dynamic_params: HashSet::new(),
        list_params: HashSet::new(),
        made_lists: HashSet::new(),
        ranges: HashSet::new(),
        errors: Vec::new(),
        serial: 0,
        steps: 0,
        stack_base: (&raw const stack_mark).addr(),
    };
    match &program.main {
        Body::Text(stmts) => emitter.stmts(stmts, false),
        Body::Value(value) => {
            emitter.refuse(value.site, "a script cannot be compiled", SCRIPT_HINT)
        }
    }
    emitter.finish()
}

const SCRIPT_HINT: &str = "run it with `Engine`, or write the function in Rust or with `@define`";

struct Emitter<'p> {
    program: &'p Program,
    names: &'p Names,
    streams: bool,
    folder: Folder,
    /// The first name that kept the whole template from being folded.
    wanted: Option<&'p Location>,
    /// The statements so far of the Rust block that is being written.
    code: TokenStream,
    /// Direct text that is not in `code` yet, so that neighbours become one literal.
    text: String,
    text_len: usize,
    bindings: HashMap<Var, Binding>,
    /// What each binding replaced, to put back at the end of its scope.
    shadowed: Vec<(Var, Option<Binding>)>,
    hoisted: Option<rep::Hoisted>,
    /// Every render that does not fail earlier gets here.
    certain: bool,
    uses_sink: bool,
    spots: spots::Spots,
    /// The names of all fields that are read.
    keys: BTreeSet<String>,
    /// The data that is used, and the statements that borrow each once.
    data: HashMap<String, Rep>,
    prelude: TokenStream,
    commands: Vec<Command>,
    recursions: Vec<recursion::Recursion>,
    /// Parameters of recursive functions that some call gives a value of the language.
    dynamic_params: HashSet<Var>,
    /// Those that some call gives a list that a builtin made, and the cores of such lists.
    list_params: HashSet<Var>,
    made_lists: HashSet<Ident>,
    /// The local `Val`s that are ranges, and so take a slice when they are an index.
    ranges: HashSet<Ident>,
    errors: Vec<Diagnostic>,
    serial: usize,
    steps: usize,
    stack_base: usize,
}

impl Emitter<'_> {
    fn finish(mut self) -> Result<Emitted, Error> {
        self.flush_text();
        if let Some(error) = Error::from_diagnostics(mem::take(&mut self.errors)) {
            return Err(error);
        }
        let spots = self.spots.table();
        let keys = self.keys.iter().filter_map(|key| crate::names::ident(key, Span::call_site()));
        let page = if self.uses_sink { quote!(__at::Sink<'static>) } else { quote!(__at::Bare) };
        let escaping = literal::escaping(self.program.escaping);
        let (prelude, body) = (self.prelude, self.code);
        let code = quote!({
            #spots
            struct __Keys { #(#keys: (),)* }
            __at::run(__buffer, #escaping, |__out: &mut #page| {
                #prelude
                #body
                __at::Ok(())
            })
        });
        Ok(Emitted { code, text_len: self.text_len, commands: self.commands })
    }

    fn fresh(&mut self) -> Ident {
        self.serial += 1;
        format_ident!("__v{}", self.serial)
    }

    fn label(&mut self) -> syn::Lifetime {
        self.serial += 1;
        syn::Lifetime::new(&format!("'__l{}", self.serial), Span::call_site())
    }

    /// Adds code that neither prints nor looks at the page.
    fn push(&mut self, code: TokenStream) {
        self.code.extend(code);
    }

    /// Adds code that prints, or looks at the page.
    fn output(&mut self, code: TokenStream) {
        self.flush_text();
        self.code.extend(code);
    }

    /// As [`Emitter::output`], for code that needs the page to be a sink.
    fn tracked(&mut self, code: TokenStream) {
        self.uses_sink = true;
        self.output(code);
    }

    fn flush_text(&mut self) {
        let text = mem::take(&mut self.text);
        self.text_len += text.len();
        self.code.extend(literal::write_text(&text));
    }

    fn define(&mut self, value: TokenStream) -> Ident {
        let name = self.fresh();
        self.push(quote!(let #name = #value;));
        name
    }

    /// Names the result of something that can fail at `site`.
    fn attempt(&mut self, site: Site, outcome: TokenStream) -> Ident {
        let checked = self.checked(site, outcome);
        self.define(checked)
    }

    fn checked(&mut self, site: Site, outcome: TokenStream) -> TokenStream {
        let spot = self.spots.of(self.program, site);
        // `?` would cost rustc several calls to check and instantiate.
        quote!((match #outcome {
            __at::Ok(__value) => __value,
            __at::Err(__error) => return __at::Err(__at::Spot::attach(#spot, __error)),
        }))
    }

    /// Collects the statements of a Rust block that may not run, or may run many times.
    fn block<T>(&mut self, fill: impl FnOnce(&mut Self) -> T) -> (TokenStream, T) {
        let certain = mem::replace(&mut self.certain, false);
        let result = self.collect(fill);
        self.certain = certain;
        result
    }

    /// Collects statements, in a scope of their own.
    fn collect<T>(&mut self, fill: impl FnOnce(&mut Self) -> T) -> (TokenStream, T) {
        self.flush_text();
        let outer = mem::take(&mut self.code);
        let result = self.scope(fill);
        self.flush_text();
        (mem::replace(&mut self.code, outer), result)
    }

    /// Ends the bindings that `fill` makes.
    fn scope<T>(&mut self, fill: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.shadowed.len();
        let result = fill(self);
        for (var, binding) in self.shadowed.drain(outer..).rev() {
            match binding {
                Some(binding) => self.bindings.insert(var, binding),
                None => self.bindings.remove(&var),
            };
        }
        result
    }

    fn bind(&mut self, var: Var, rep: Rep) {
        self.serial += 1;
        self.rebind(var, Binding { rep: rep.shared(), serial: self.serial });
    }

    fn rebind(&mut self, var: Var, binding: Binding) {
        self.shadowed.push((var, self.bindings.insert(var, binding)));
    }

    fn known(bindings: &HashMap<Var, Binding>, var: Var) -> Option<Val<'static>> {
        match &bindings.get(&var)?.rep {
            Rep::Const(value) => Some(value.clone()),
            _ => None,
        }
    }

    fn lookup(&self, var: Var) -> Rep {
        self.bindings.get(&var).map_or(Rep::Never, |binding| binding.rep.clone())
    }

    /// Counts one statement or expression, and says whether to go on.
    fn step(&mut self, site: Site) -> bool {
        let stack_mark = 0_u8;
        let too_deep = self.stack_base.abs_diff((&raw const stack_mark).addr()) > MOST_STACK;
        if self.steps < MOST_STEPS && (too_deep || self.steps + 1 == MOST_STEPS) {
            let what = if too_deep { "nests too deeply" } else { "expands to too much code" };
            self.report(
                site,
                Diagnostic::new(ErrorKind::Limit, format!("the template {what} to be compiled"))
                    .hint("each call of a definition is compiled where it stands")
                    .hint("check that the calls end, or render it with `Engine`"),
            );
            self.steps = MOST_STEPS;
        }
        self.steps += 1;
        self.steps < MOST_STEPS
    }

    fn refuse(&mut self, site: Site, message: impl Into<String>, hint: &str) {
        self.report(site, Diagnostic::new(ErrorKind::Syntax, message).hint(hint));
    }

    /// Keeps an error, once however often its place is expanded.
    fn report(&mut self, site: Site, error: Diagnostic) {
        let error = match error.location() {
            Some(_) => error,
            None => self.program.locate(error, site),
        };
        let is_new = self.errors.iter().all(|known| known.location() != error.location());
        if is_new && self.errors.len() < MOST_ERRORS {
            self.errors.push(error);
        }
    }

    /// An error that counts if it is reached: now if that is certain, else while rendering.
    fn fail(&mut self, site: Site, error: &Diagnostic) -> Rep {
        if self.certain {
            self.report(site, error.clone());
        } else {
            let error = literal::diagnostic(error);
            self.attempt(site, quote!(__at::fail(#error)));
        }
        Rep::Never
    }
}
