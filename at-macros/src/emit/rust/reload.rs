//! What a tracer has that other programs lack: its steps, and its functions for the interpreter.

use at_core::lower::replay::Step;
use at_core::program::{Expr, Site};
use at_core::value::Val;

use super::argument::Param;
use super::choice::Candidate;
use crate::emit::Emitter;
use crate::emit::state::{Prelude, Reach};
use crate::emit::value::{Purpose, Value};
use crate::names;

/// A call that may be of a Rust function, for an edited template to make with other arguments.
pub struct Command {
    pub name: String,
    /// To be declared as a `Parameter` before the tracer, which gives it the call's types. Only with
    /// those is a generic function sure to compile.
    pub types: String,
    /// A `reload::Function`.
    pub closure: String,
}

impl Emitter<'_> {
    pub(super) fn trace(&mut self, site: Site, step: Step, args: &[Expr]) -> Value {
        let function = match (step, args) {
            (Step::Record, [value]) => {
                let value = match self.for_one_use(value) {
                    Value::Rust(rust) => {
                        let method = if self.is_strict() { "traced" } else { "traced_shape" };
                        self.checked(site, &format!("{}.{method}()", rust.core()))
                    }
                    other => self.dynamic(site, &other, Purpose::Text).code,
                };
                self.attempt(site, &format!("__at::reload::record(&{value})"));
                return Value::Const(Val::None);
            }
            (Step::Close, [unit]) => {
                let Value::Const(Val::Int(unit)) = self.expr(unit) else { return Value::Never };
                return Value::val(
                    self.attempt(site, &format!("__at::reload::close({unit})")),
                    true,
                );
            }
            (Step::Open, _) => "open",
            (Step::Loop, _) => "start_loop",
            (Step::Pass, _) => "pass",
            (Step::EndLoop, _) => "end_loop",
            _ => return Value::Never,
        };
        self.push(site, format!("__at::reload::{function}();"));
        Value::Const(Val::None)
    }

    pub(super) fn offer_function(&mut self, name: &str, path: &str, params: &[Param]) {
        self.offer(name, params, "__at::Function, ()", |_| {
            ("let __found = ();".to_owned(), path.to_owned())
        });
    }

    /// `found` is the function of the call's name, or `NoFunction`.
    pub(super) fn offer_chosen(&mut self, call: &Candidate<'_>, choice: &str, found: &str) {
        let Some(name) = names::path(call.name) else { return };
        let reach = if call.method.is_empty() { Reach::Scope } else { Reach::Module };
        self.offer(call.name, &call.params, &format!("{choice}, {found}"), |count| {
            let mut own = Prelude::default();
            let found = own.function(&name, reach);
            let args: String = (1..=count).map(|at| format!("__a{at},")).collect();
            let typed: String =
                (1..=count).map(|at| format!("__param{at}.typed(__a{at});")).collect();
            let callee = format!("__choice.get().function(__found, |{args}| {{ {typed} }})");
            (format!("{} let __found = {found};", own.finish_items()), callee)
        });
    }

    /// `find` gives statements that name `__found`, and what to call. Types are linked in code that
    /// never runs, so that their lifetimes are not.
    fn offer(
        &mut self,
        name: &str,
        params: &[Param],
        chosen: &str,
        find: impl FnOnce(usize) -> (String, String),
    ) {
        let typed = |param: &Param| {
            if let Param::Typed(param) = param { Some(format!("{param},")) } else { None }
        };
        let Some(linked) = params
            .iter()
            .map(typed)
            .collect::<Option<String>>()
            .filter(|_| self.given.names.traces)
        else {
            return;
        };
        let types = format!("__types{}", self.prelude.commands.len());
        self.only_checked(|this| {
            this.writer.block.push(None, format!("{types}.typed(({chosen}, ({linked})));"))
        });

        let each =
            |write: &dyn Fn(usize) -> String| (1..=params.len()).map(write).collect::<String>();
        let (args, own) = (each(&|at| format!("__arg{at},")), each(&|at| format!("__param{at},")));
        let (new, (find, callee)) =
            ("__at::Parameter::NEW,".repeat(params.len()), find(params.len()));
        let checked =
            |outcome: String, at| format!("__at::reload::argument({outcome}, {name:?}, {at})?");
        let loads = each(&|at| {
            format!(
                "let __arg{at} = {};",
                checked(format!("__param{at}.probe().load(__arg{at})"), at)
            )
        });
        let passed =
            each(&|at| format!("__param{at}.typed({}),", checked(format!("__arg{at}.pass()"), at)));
        let closure = format!(
            "|__args| {{ let (__choice, {own}) = (__at::Choice::NEW, {new}); {find} \
             if false {{ loop {{}} {types}.typed((__choice.get(), __found, ({own}))); }} \
             let [{args}] = __at::reload::counted(__args, {name:?})?; {loads} let ({args}) = ({passed}); \
             let __result = __at::reload::unwary(|| {callee}({args})); \
             __at::Ok(match __at::probe(&__result).outcome(__result, {name:?}) {{ \
                 __at::Ok(__result) => __of(&__result).core().returned(), \
                 __at::Err(__error) => __at::Err(__error), \
             }}) }}"
        );
        self.prelude.commands.push(Command { name: name.to_owned(), types, closure });
    }
}
