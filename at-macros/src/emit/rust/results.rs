//! The results of Rust calls, which are unwrapped where their value is used.

use at_core::program::{CallForm, Child, ExprKind, Pattern, Program, Site, Stmt, Test};

use super::method::Receiver;
use crate::emit::Emitter;
use crate::emit::pattern::is_of_result;
use crate::emit::state::Name;
use crate::emit::value::{Place, Returned, Rust, Value};

impl Emitter<'_> {
    pub(in crate::emit) fn returned(&mut self, site: Site, function: &str, value: String) -> Value {
        let place = Place::Owned(self.define(site, value));
        Value::Returned(Returned { function: function.into(), site, place })
    }

    /// The value without a `Result` around it.
    pub(in crate::emit) fn used(&mut self, value: Value) -> Value {
        match value {
            Value::Returned(returned) => Value::Rust(self.unwrapped(&returned)),
            other => other,
        }
    }

    pub(in crate::emit) fn unwrapped(&mut self, returned: &Returned) -> Rust {
        let Returned { function, site, place } = returned;
        match place {
            Place::Owned(name) => {
                let value = self.outcome(*site, function, *name);
                self.settled(*site, value)
            }
            Place::Borrowed(Rust { maybe, source }) => {
                let value = self.attempt(*site, &format!("{maybe}.used({function:?})"));
                Rust { maybe: value.to_string(), source: *source }
            }
        }
    }

    /// Names the value of an owned result, which the caller may move.
    pub(super) fn outcome(&mut self, site: Site, function: &str, result: Name) -> Name {
        self.attempt(site, &format!("__at::probe(&{result}).outcome({result}, {function:?})"))
    }

    pub(super) fn settled(&mut self, site: Site, value: Name) -> Rust {
        self.hold(site, format!("__at::probe(&{value}).settle({value})"))
    }

    /// The result as the function gave it.
    pub(in crate::emit) fn as_it_is(&mut self, returned: Returned) -> Rust {
        match returned.place {
            Place::Owned(name) => self.settled(returned.site, name),
            Place::Borrowed(rust) => rust,
        }
    }

    /// A result that has a name, and may be used any number of times.
    pub(in crate::emit) fn deferred(&mut self, returned: Returned) -> Returned {
        let Returned { function, site, place: Place::Owned(mut name) } = returned else {
            return returned;
        };
        if !self.given.looks_at_results {
            name =
                self.define(site, format!("__at::probe(&{name}).deferred({name}, {function:?})"));
        }
        Returned { function, site, place: Place::Borrowed(self.settled(site, name)) }
    }
}

/// Whether any pattern or method takes a `Result` as it is.
pub(in crate::emit) fn looks_at_results(program: &Program) -> bool {
    fn matches(test: &Test) -> bool {
        test.pattern.as_deref().is_some_and(|(pattern, _): &(Pattern, _)| is_of_result(pattern))
    }
    fn looks(child: Child<'_>) -> bool {
        let mut found = false;
        match child {
            Child::Stmts(stmts) => {
                for stmt in stmts {
                    found |= match stmt {
                        Stmt::Let(pattern, _) => is_of_result(pattern),
                        Stmt::If(arms, _) => arms.iter().any(|arm| matches(&arm.test)),
                        _ => false,
                    };
                    stmt.children(&mut |child| found = found || looks(child));
                }
            }
            Child::Expr(expr) => {
                found = match &expr.kind {
                    ExprKind::Let(pattern, _) => is_of_result(pattern),
                    ExprKind::If(arms, _) => arms.iter().any(|arm| matches(&arm.test)),
                    ExprKind::Host { name, form: CallForm::Method, .. } => {
                        Receiver::takes_result(name)
                    }
                    ExprKind::Host { form: CallForm::Macro(_), .. } => true,
                    _ => false,
                };
                expr.children(&mut |child| found = found || looks(child));
            }
            Child::Binds(_) => {}
        }
        found
    }
    program.any_child(looks)
}
