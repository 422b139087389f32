//! Recursive functions.
//!
//! A Rust `fn` would need the types of its parameters, so the body is a closure that is handed
//! itself. A parameter is a reference to whatever type the first call gives it, unless some call
//! gives it a value of the language: then it is a `Val<'static>`, so that the rest of a text is
//! passed on without a copy.

use std::fmt::Write;
use std::rc::Rc;

use at_core::program::{Body, Function, FunctionId, Parameter, Site, Var};
use at_core::value::Val;

use super::Emitter;
use super::state::{Block, Name};
use super::value::{Closure, Rust, Source, Value};

/// How many copies of one function may nest, each for other functions as its arguments.
const MOST_COPIES: usize = 4;

#[derive(Default)]
pub(super) struct Recursions {
    /// Those whose bodies are being written, outermost first.
    open: Vec<Recursion>,
    /// Parameters that some call gives a value of the language.
    of_vals: Vec<Var>,
    /// Those that some call gives a list that a builtin made.
    of_lists: Vec<Var>,
}

impl Recursions {
    /// Whether the body of this function is being written.
    pub fn is_open(&self, function: FunctionId) -> bool {
        self.open.iter().any(|open| open.function == function)
    }

    pub fn is_any_open(&self) -> bool {
        !self.open.is_empty()
    }

    fn note(&mut self, param: Var, arg: &Value) {
        match arg.source() {
            Source::MadeList => self.of_lists.push(param),
            Source::Computed if !arg.is_none() => self.of_vals.push(param),
            _ => {}
        }
    }
}

#[derive(Clone)]
struct Recursion {
    function: FunctionId,
    /// The serial numbers of the bindings that it captured.
    captured: Vec<usize>,
    params: Vec<Param>,
    handle: Name,
    /// The label that a tail call goes to, and the variable that takes its `Val`s there.
    again: Name,
}

#[derive(Clone)]
enum Param {
    Val(Name),
    /// A `Passed`. With `is_list`, a list is passed as references to its items.
    Rust {
        passed: Name,
        is_list: bool,
    },
    /// The same in every call.
    Function(Rc<Closure>),
}

/// The value of a parameter that is a `Passed`.
fn opened(passed: Name) -> Rust {
    Rust::new(format!("{passed}.open()"))
}

impl Recursion {
    fn serves(&self, closure: &Closure, args: &[Value]) -> bool {
        let same = |(param, arg): (&Param, &Value)| match (param, arg) {
            (Param::Function(param), Value::Function(arg)) => {
                param.function == arg.function && serials(param) == serials(arg)
            }
            (Param::Function(_), _) | (_, Value::Function(_)) => false,
            _ => true,
        };
        self.function == closure.function
            && self.captured == serials(closure)
            && self.params.iter().zip(args).all(same)
    }
}

fn serials(closure: &Closure) -> Vec<usize> {
    closure.captured.iter().map(|(_, binding)| binding.serial).collect()
}

impl Emitter<'_> {
    pub(super) fn recursive_call(
        &mut self,
        site: Site,
        closure: &Closure,
        args: &[Value],
        tail: bool,
    ) -> Value {
        let (function, open) =
            (self.given.program.function(closure.function), &self.recursions.open);
        if let Some(index) = open.iter().rposition(|open| open.serves(closure, args)) {
            let (recursion, is_innermost) = (open[index].clone(), index + 1 == open.len());
            return self.call_again(site, function, &recursion, args, tail && is_innermost);
        }
        if open.iter().filter(|open| open.function == closure.function).count() >= MOST_COPIES {
            self.refuse(
                site,
                format!("`{}` passes itself a new function each time", function.name),
                "a compiled recursion has to pass on the functions that it was given",
            );
            return Value::Never;
        }
        // The body is written again whenever it shows a parameter to be of another kind.
        loop {
            let prelude = self.prelude.mark();
            let (recursion, body) = self.recursion(site, closure, args);
            let Recursions { of_vals, of_lists, .. } = &self.recursions;
            let is_stale = |(Parameter { var, .. }, kind): (&Parameter, &Param)| matches!(kind, Param::Rust { is_list, .. } if of_vals.contains(var) || *is_list != of_lists.contains(var));
            if !function.params.iter().zip(&recursion.params).any(is_stale) {
                return self.start(site, function, &recursion, args, &body);
            }
            self.prelude.forget_since(prelude);
        }
    }

    /// Writes the body of the closure's loop.
    fn recursion(&mut self, site: Site, closure: &Closure, args: &[Value]) -> (Recursion, Block) {
        let function = self.given.program.function(closure.function);
        let mut params = Vec::new();
        for (param, arg) in function.params.iter().zip(args) {
            if arg.source() == Source::MadeList {
                self.recursions.note(param.var, arg);
            }
            let name = self.writer.fresh();
            params.push(match arg {
                Value::Function(closure) => Param::Function(Rc::clone(closure)),
                _ if arg.source() == Source::Computed
                    || self.recursions.of_vals.contains(&param.var) =>
                {
                    Param::Val(name)
                }
                _ => Param::Rust {
                    passed: name,
                    is_list: self.recursions.of_lists.contains(&param.var),
                },
            });
        }
        let (handle, again) = (self.writer.fresh(), self.writer.fresh());
        let recursion = Recursion {
            function: closure.function,
            captured: serials(closure),
            params,
            handle,
            again,
        };
        self.recursions.open.push(recursion.clone());
        let (body, ()) = self.uncertain(|this| {
            this.contained(|this| {
                for (param, kind) in function.params.iter().zip(&recursion.params) {
                    let value = match kind {
                        Param::Val(name) => Value::val(*name, true),
                        Param::Rust { passed, .. } => Value::Rust(opened(*passed)),
                        Param::Function(closure) => Value::Function(Rc::clone(closure)),
                    };
                    this.bind(param.var, value);
                }
                this.attempt(site, "__call.pass(__out.sink.buffer.len())");
                this.end_pass();
                let result = this.body(site, function, true);
                let result = this.lasting(site, &result);
                this.output(site, format!("return __at::Some({result});"));
            })
        });
        self.recursions.open.pop();
        (recursion, body)
    }

    /// Makes the closure and calls it.
    fn start(
        &mut self,
        site: Site,
        function: &Function,
        recursion: &Recursion,
        args: &[Value],
        body: &Block,
    ) -> Value {
        let [mut names, mut values, mut types, mut typed, mut generics, mut bounded] =
            [const { String::new() }; 6];
        for (index, param) in recursion.params.iter().enumerate() {
            let (name, kind) = match param {
                Param::Val(name) => {
                    _ = write!(values, "{name},");
                    (name, "__at::Val<'static>".to_owned())
                }
                Param::Rust { passed, .. } => {
                    _ = write!(generics, "__K{index}, __T{index},");
                    _ = write!(bounded, "__K{index}, __T{index}: ?__at::Sized,");
                    (passed, format!("__at::Passed<'_, __K{index}, __T{index}>"))
                }
                Param::Function(_) => continue,
            };
            _ = (
                write!(names, "{name},"),
                write!(types, "{kind},"),
                write!(typed, "{name}: {kind},"),
            );
        }
        let args: String =
            self.pass(site, &recursion.params, args).into_iter().map(|arg| arg + ",").collect();
        let (enter, Recursion { handle, again, .. }) =
            (self.checked(site, "__at::Call::enter()"), recursion);
        let (page, outcome) = ("&mut __at::Page<'_>", "__at::Option<__at::Val<'static>>");
        let signature =
            format!("dyn __at::Fn(&__Again<'_, {generics}>, {types} {page}) -> {outcome}");
        let body = body.code(&self.line(site));
        let call = format!(
            "{{ struct __Again<'f, {bounded}>(&'f {signature}); \
               fn __start<{bounded}>({typed} __out: {page}, __body: &{signature}) -> {outcome} {{ \
                   __body(&__Again(__body), {names} __out) \
               }} \
               __start({args} __out, &|{handle}, {names} __out| {{ \
                   let mut __call = {enter}; let mut {again} = ({values}); \
                   '{again}: loop {{ let ({values}) = {again}; {body} }} \
               }})? }}"
        );
        self.writer.flush_text();
        result_of(function, self.define(site, call))
    }

    fn call_again(
        &mut self,
        site: Site,
        function: &Function,
        recursion: &Recursion,
        args: &[Value],
        tail: bool,
    ) -> Value {
        let Recursion { params, handle, again, .. } = recursion;
        let mut keeps_references = true;
        for ((param, kind), arg) in function.params.iter().zip(params).zip(args) {
            if let Param::Rust { passed, .. } = kind {
                self.recursions.note(param.var, arg);
                keeps_references &=
                    matches!(arg, Value::Rust(rust) if rust.maybe == opened(*passed).maybe);
            }
        }
        let args = self.pass(site, params, args);
        if tail && keeps_references {
            let kinds = params.iter().filter(|param| !matches!(param, Param::Function(_)));
            let values = kinds.zip(args).filter(|(kind, _)| matches!(kind, Param::Val(_)));
            let values: String = values.map(|(_, value)| value + ",").collect();
            self.output(site, format!("if true {{ {again} = ({values}); continue '{again}; }}"));
            return Value::Never;
        }
        let args: String = args.into_iter().map(|arg| arg + ",").collect();
        self.writer.flush_text();
        result_of(function, self.define(site, format!("({handle}.0)({handle}, {args} __out)?")))
    }

    /// The arguments as the closure takes them.
    fn pass(&mut self, site: Site, params: &[Param], args: &[Value]) -> Vec<String> {
        let pass = |(param, arg): (&Param, &Value)| match param {
            Param::Val(_) => Some(self.lasting(site, arg)),
            Param::Rust { .. } if arg.is_none() => Some("__at::Passed::NONE".to_owned()),
            Param::Rust { passed, is_list } => {
                let arg = self.rust(site, arg);
                if arg.maybe == opened(*passed).maybe {
                    return Some(passed.to_string());
                }
                let how = if *is_list {
                    "lender_of_items(|__item| __of(__item).core())"
                } else {
                    "lender()"
                };
                Some(format!("{}.passed()", self.attempt(site, &format!("{}.{how}", arg.core()))))
            }
            Param::Function(_) => None,
        };
        params.iter().zip(args).filter_map(pass).collect()
    }
}

fn result_of(function: &Function, result: Name) -> Value {
    match function.body {
        Body::Text(_) => Value::Const(Val::None),
        Body::Value(_) => Value::val(result, true),
    }
}
