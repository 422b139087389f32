//! Having rustc choose between a type's own method and what else a name may mean.

use std::fmt::Write;

use at_core::program::{Site, without_generics};

use super::argument::{Param, any_of};
use crate::emit::Emitter;
use crate::emit::state::Name;
use crate::emit::value::Value;

/// The trait that answers for a method which a type lacks. Nothing keeps rustc from advising its
/// import when a method is misspelt, so its name is the true advice.
const LAST_RESORT: &str = "NoImportHelps_CheckTheSpelling";

/// A call that is about to be chosen.
pub(super) struct Candidate<'c> {
    pub site: Site,
    /// As the template wrote it, and as Rust spells it. Both may end in generic arguments.
    pub name: &'c str,
    pub method: &'c str,
    /// The `Parameter` of each argument, the receiver's first.
    pub params: Vec<Param>,
    /// An expression for the function of this name or `NoFunction`, if one could be meant.
    pub function: Option<String>,
}

impl Candidate<'_> {
    /// `name<G0, G1>(self, _: impl Sized)`: a method that takes whatever this call gives it.
    fn open_signature(&self) -> String {
        let base = without_generics(self.method);
        let mut depth = 0;
        let arguments = self.method[base.len()..].chars().filter(|&letter| {
            depth += i32::from(matches!(letter, '<' | '(' | '['))
                - i32::from(matches!(letter, '>' | ')' | ']'));
            depth == 1 && matches!(letter, '<' | ',')
        });
        let generics: String =
            arguments.enumerate().map(|(index, _)| format!("__G{index},")).collect();
        let param = |param: &Param| match param {
            Param::Typed(_) => "_: impl __at::Sized,".to_owned(),
            Param::Closure(count) => format!("_: impl __at::FnOnce({}),", "(),".repeat(*count)),
        };
        format!(
            "{base}<{generics}>(self, {})",
            self.params[1..].iter().map(param).collect::<String>()
        )
    }

    /// Statements that leave in `__answer` the first of `stages` whose value has the method.
    pub fn asking(&self, rule: &str, stages: &[(String, &str)]) -> String {
        let (signature, method, args) =
            (self.open_signature(), self.method, any_of(&self.params[1..]));
        let mut code = format!(
            "trait {LAST_RESORT}: __at::Sized {{ fn {signature} -> __at::NoMethod {{ __at::NoMethod }} }} \
             impl<__T: ?__at::Sized> {LAST_RESORT} for &mut __T {{}} let __answer = __at::NoMethod;"
        );
        for (value, choice) in stages {
            let asked =
                format!("(*__answer.ask_next({value}).with({rule}).asked()).{method}({args})");
            _ = write!(
                code,
                "let __answer = __answer.or(__at::probe(&{asked}).answer(__at::{choice}));"
            );
        }
        code
    }

    pub fn has_closures(&self) -> bool {
        self.params.iter().any(|param| matches!(param, Param::Closure(_)))
    }

    /// An expression for the function if that is the choice, and else for one that does nothing.
    fn chosen_function(&self, choice: &str, function: &str) -> String {
        let param = |(index, param): (usize, &Param)| match param {
            Param::Typed(param)
                if !self.has_closures() && (index > 0 || self.method.is_empty()) =>
            {
                format!("{param},")
            }
            _ => "__at::UNUSED,".to_owned(),
        };
        let params: String = self.params.iter().enumerate().map(param).collect();
        format!("{choice}.function({function}, __at::Parameters::idle(({params})))")
    }
}

impl Emitter<'_> {
    /// An expression for the choice that `statements` leave in `__answer`.
    pub(super) fn choose(&mut self, call: &Candidate<'_>, statements: &str) -> String {
        let slot = self.writer.define(None, "__at::Choice::NEW".to_owned());
        self.only_checked(|this| {
            this.push(call.site, format!("{statements} {slot}.is(__answer);"))
        });
        format!("{slot}.get()")
    }

    /// Names the function that is chosen, and shows rustc its parameters. A generic function that is
    /// not chosen has to be settled too, and is given `first`, a value as declared, for that.
    pub(super) fn settle_function(
        &mut self,
        call: &Candidate<'_>,
        choice: &str,
        first: Option<&str>,
    ) -> Option<Name> {
        let found = call.function.as_ref()?;
        let function = self.define(call.site, call.chosen_function(choice, found));
        let code = match first {
            // Calling it here would settle the types of its closures.
            None if call.has_closures() => return Some(function),
            Some(_) if call.has_closures() => {
                format!("{choice}.settle_first({});", any_of(&call.params[..1]))
            }
            None => format!("{function}({});", any_of(&call.params)),
            Some(first) => {
                let (all, rest) = (any_of(&call.params), any_of(&call.params[1..]));
                format!(
                    "{function}({all}); __at::probe(&({choice}.function((), {found}), ({first}.get()?, {rest}))).callable();"
                )
            }
        };
        self.only_checked(|this| this.push(call.site, code));
        self.offer_chosen(call, choice, found);
        Some(function)
    }

    /// Calls the method on `receiver`, or the function with `first`, as the choice says.
    pub(super) fn call_chosen(
        &mut self,
        call: &Candidate<'_>,
        choice: &str,
        (receiver, function): (&str, Option<(Name, Value)>),
        rest: &[Value],
    ) -> Value {
        let Candidate { site, name, method, params, .. } = call;
        let fresh = self.writer.fresh();
        let stand_in = match function {
            Some((function, first)) => {
                let first = self.passed(*site, (name, 1), &[first], params);
                let types: String = (1..params.len()).map(|index| format!("__A{index},")).collect();
                let typed: String =
                    (1..params.len()).map(|index| format!("__a{index}: __A{index},")).collect();
                let args = types.to_lowercase();
                let stand_in = self.prelude.stand_in(fresh, |own| {
                    format!(
                        "struct {own}<__F, __A0>(__F, __A0); impl<__F, __A0> {own}<__F, __A0> {{ \
                         fn {method}<{types} __R>(self, {typed}) -> __R \
                         where __F: __at::FnOnce(__A0, {types}) -> __R {{ (self.0)(self.1, {args}) }} }}"
                    )
                });
                format!("{stand_in}({function}, {first})")
            }
            None => {
                let signature = call.open_signature();
                let declare = |own| format!("struct {own}; impl {own} {{ fn {signature} {{}} }}");
                self.prelude.stand_in(fresh, declare).to_string()
            }
        };
        let line = self.line(*site);
        let receiver = self.writer.own(line, format!("{choice}.receiver({receiver}, {stand_in})"));
        self.call_rust(*site, (name, &format!("{receiver}.{method}")), 2, rest, &params[1..])
    }
}
