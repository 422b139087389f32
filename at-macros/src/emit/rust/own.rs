//! A call whose name means something in the language, unless the user's Rust has it.

use at_core::builtins::feature_is_off;
use at_core::diagnostic::Diagnostic;
use at_core::program::{
    CallForm, Child, Expr, ExprKind, Pattern, Rival, Site, Stmt, Test, Uses, without_generics,
};

use super::argument::any_of;
use super::choice::Candidate;
use crate::emit::Emitter;
use crate::emit::state::{Block, Reach};
use crate::emit::value::{Place, Returned, Rust, Value};
use crate::names;

/// The builtins whose names the standard library gives to basic types. What stands for such a type
/// has their meaning, and not that of its method, which would count bytes or want a reference.
const OF_BASIC_TYPES: &str = "abs all any ceil chunks contains ends_with enumerate filter first \
    floor get is_empty join keys last len lines map max min pow repeat replace reverse round skip \
    sort sort_by split starts_with sum take trim trim_end trim_start truncate values zip";

/// The test of an arm that is [`CallForm::IfOwn`].
pub(in crate::emit) struct OwnCall<'c> {
    site: Site,
    name: &'c str,
    args: &'c [Expr],
    is_method: bool,
    rival: Rival,
    result: &'c Pattern,
    /// A function is passed, which only the rival can take.
    is_refused: bool,
    /// Why the rival cannot be called, if it cannot.
    mistake: Option<Diagnostic>,
}

impl<'c> OwnCall<'c> {
    /// `own` and `otherwise` are the values of the two sides, where each is only that.
    pub fn of(test: &'c Test, own: Option<&Expr>, otherwise: Option<&Expr>) -> Option<OwnCall<'c>> {
        let ExprKind::Host { name, args, form: CallForm::IfOwn { method, rival } } =
            &test.value.kind
        else {
            return None;
        };
        let mistake = otherwise.and_then(|otherwise| match &otherwise.kind {
            ExprKind::Fail(error) => Some(error.clone()),
            ExprKind::Builtin(builtin, _) => {
                Some(feature_is_off(builtin.name, builtin.missing_feature?))
            }
            _ => None,
        });
        Some(OwnCall {
            site: test.value.site,
            name,
            args,
            is_method: *method,
            rival: *rival,
            result: &test.pattern.as_deref()?.0,
            is_refused: own.is_some_and(|own| matches!(own.kind, ExprKind::Fail(_))),
            mistake,
        })
    }

    /// Whose methods are asked for, as a type of `asking`.
    fn rule(&self, is_strict: bool) -> String {
        let name = without_generics(self.name);
        let rule = match (self.rival, name, self.args.len() - 1) {
            (Rival::FirstBuiltin, "min" | "max", 0) => "UnorderedShape",
            (Rival::FirstBuiltin, "min" | "max", _) => "Unordered",
            (Rival::FirstBuiltin, "round", 1..) => "NoNumber",
            (Rival::LaterBuiltin, "date", 1..) => "NoMoment",
            (_, "starts_with" | "ends_with" | "join", 1) if is_strict => "UnlikeOrPath",
            _ if OF_BASIC_TYPES.split(' ').any(|basic| basic == name) => "Unlike",
            (Rival::LaterBuiltin, ..) => "Always",
            _ => "Own",
        };
        format!("__at::asking::{rule}")
    }
}

impl Emitter<'_> {
    pub(in crate::emit) fn own_or_stmts(
        &mut self,
        call: &OwnCall<'_>,
        own: &[Stmt],
        otherwise: &Vec<Stmt>,
        tail: bool,
    ) {
        let Some((choice, first)) = self.own_side(call, |this, _, result| {
            this.destructure(call.result, result);
            this.stmts(own, false);
        }) else {
            return self.scoped(|this| this.stmts(otherwise, tail));
        };
        let (second, ()) = self.uncertain(|this| {
            this.spare_rival(call, &choice, Child::Stmts(otherwise));
            let Some((Stmt::Print(value, escaper), before)) = otherwise.split_last() else {
                return this.stmts(otherwise, tail);
            };
            before.iter().for_each(|stmt| this.stmt(stmt, false));
            // What the builtin gives need not be printable either.
            let printed = this.expr(value);
            this.print_value(value.site, &spared(&choice, printed), *escaper);
        });
        self.add_sides(&choice, &first, &second);
    }

    pub(in crate::emit) fn own_or_value(
        &mut self,
        call: &OwnCall<'_>,
        otherwise: &Expr,
        tail: bool,
    ) -> Value {
        let (site, slot) = (call.site, self.writer.fresh());
        self.writer.flush_text();
        let own = self.own_side(call, |this, choice, result| {
            if let Value::Returned(Returned { place: Place::Owned(result), .. }) = result {
                this.push(site, format!("{slot} = {choice}.own_result({result});"));
            }
        });
        let Some((choice, first)) = own else { return self.unused(otherwise, tail) };
        let (second, source) = self.hoisting(false, |this| {
            this.uncertain(|this| {
                this.spare_rival(call, &choice, Child::Expr(otherwise));
                let value = this.unused(otherwise, tail);
                let value = this.rust(site, &value);
                this.push(site, format!("{slot} = {choice}.rival_result({});", value.by_value()));
                value.source
            })
        });
        self.writer.block.define(None, slot, None);
        self.add_sides(&choice, &first, &second);
        let returned =
            self.deferred(Returned { function: call.name.into(), site, place: Place::Owned(slot) });
        let rust = self.as_it_is(returned.clone()).from(source);
        Value::Returned(Returned { place: Place::Borrowed(rust), ..returned })
    }

    fn add_sides(&mut self, choice: &str, own: &Block, rival: &Block) {
        self.writer.block.nest(&[own, rival], |code| {
            format!("if {choice}.calls_rust() {{ {} }} else {{ {} }}", code[0], code[1])
        });
    }

    /// The choice, and the block that calls Rust and gives the result to `then`. `None` if only the
    /// rival can be meant.
    fn own_side(
        &mut self,
        call: &OwnCall<'_>,
        then: impl FnOnce(&mut Self, &str, Value),
    ) -> Option<(String, Block)> {
        let OwnCall { site, name, rival, .. } = *call;
        let is_later = rival == Rival::LaterBuiltin;
        let method = names::path(name);
        let is_asked = is_later || self.could_be_own(&call.args[0]);
        // Only the builtin can be asked about a name that is not there.
        let is_asked =
            is_asked && !(name == "defined" && call.args.iter().any(|arg| self.lacks_root(arg)));
        let Some(method) = method.filter(|_| is_asked) else {
            call.mistake.iter().for_each(|mistake| self.report(site, mistake.clone()));
            return None;
        };
        let args = self.exprs(call.args);
        let function = (is_later && without_generics(name) == name).then(|| match call.is_method {
            true => self.prelude.function(&method, Reach::Module),
            false if self.given.names.is_local(name) => format!("&{method}"),
            false => self.prelude.function(&method, Reach::Scope),
        });
        let (method, params) = (if call.is_method { &*method } else { "" }, self.parameters(&args));
        let candidate = Candidate { site, name, method, params, function };
        let receiver = args.first().filter(|_| call.is_method).map(|first| self.rust(site, first));
        let statements =
            statements_to_choose(call, &candidate, receiver.as_ref(), self.is_strict());
        let choice = self.choose(&candidate, &statements);

        if let Some(mistake) = call.mistake.as_ref().filter(|_| !self.given.names.defers_errors) {
            self.only_checked(|this| this.push(site, refusal(mistake, &choice)));
        }
        // Without a signature, rustc could not check a closure.
        let rival_takes_function = !is_later || name == "kind";
        if call.is_refused
            || (rival_takes_function && args.iter().any(|arg| matches!(arg, Value::Function(_))))
        {
            let unused: String = candidate.params.iter().map(|param| param.unused()).collect();
            self.only_checked(|this| {
                this.push(site, format!("__at::expect_no_method({choice}); {unused}"))
            });
            return None;
        }
        let function = self.settle_function(
            &candidate,
            &choice,
            receiver.as_ref().map(Rust::declared).as_deref(),
        );
        if function.is_none() && call.is_method {
            self.only_checked(|this| this.push(site, candidate.params[0].unused()));
        }
        let (block, ()) = self.hoisting(false, |this| {
            this.uncertain(|this| {
                let result = match (receiver, function) {
                    (Some(value), _) => {
                        let stage =
                            format!("{choice}.stage({}, {})", value.declared(), value.core());
                        let receiver =
                            this.checked(site, &format!("{choice}.for_method({stage}).receiver()"));
                        let function = function.map(|function| (function, Value::Rust(value)));
                        this.call_chosen(&candidate, &choice, (&receiver, function), &args[1..])
                    }
                    (None, function) => {
                        let function = function
                            .map_or_else(|| name.to_owned(), |function| function.to_string());
                        this.call_rust(site, (name, &function), 1, &args, &candidate.params)
                    }
                };
                then(this, &choice, result);
            })
        });
        Some((choice, block))
    }

    fn could_be_own(&self, receiver: &Expr) -> bool {
        match receiver.kind {
            ExprKind::Var(var) => {
                matches!(self.scope.value(var), Value::Rust(_) | Value::Returned(_))
            }
            ExprKind::Const(_) => false,
            _ => true,
        }
    }

    /// Where Rust is called, the rival's code is only checked. It gets none for each of the user's
    /// values, which it might not fit. A definition that is calling itself fits them already.
    fn spare_rival(&mut self, call: &OwnCall<'_>, choice: &str, rival: Child<'_>) {
        if Uses::of(rival).functions.iter().any(|function| self.recursions.is_open(*function)) {
            return;
        }
        for arg in call.args {
            if let ExprKind::Var(var) = arg.kind
                && self.scope.cell(var).is_none()
            {
                let value = self.expr(arg);
                self.bind(var, spared(choice, value));
            }
        }
    }
}

/// The value, or none if the choice is to call Rust.
fn spared(choice: &str, value: Value) -> Value {
    let Value::Rust(rust) = value else { return value };
    Value::Rust(Rust { maybe: format!("{choice}.for_rival({})", rust.by_value()), ..rust })
}

fn statements_to_choose(
    call: &OwnCall<'_>,
    candidate: &Candidate<'_>,
    receiver: Option<&Rust>,
    is_strict: bool,
) -> String {
    let mut code = match receiver {
        Some(receiver) => {
            let core = receiver.core();
            // The user's trait for a `String` or a `Vec` comes before a later builtin.
            let declared =
                (call.rival == Rival::LaterBuiltin).then(|| (receiver.declared(), "Declared"));
            let stages =
                declared.into_iter().chain([(core.clone(), "Core"), (core + ".target()", "Core")]);
            candidate.asking(&call.rule(is_strict), &stages.collect::<Vec<_>>())
        }
        None => "let __answer = __at::NoMethod;".to_owned(),
    };
    if let Some(found) = &candidate.function {
        let (found, args) = (format!("__answer.unless_chosen({found})"), any_of(&candidate.params));
        code += &match candidate.has_closures() {
            true => format!("let __answer = __answer.or(__at::probe(&{found}).defined());"),
            false => {
                format!("let __answer = __answer.or(__at::probe(&({found}, ({args}))).callable());")
            }
        };
    }
    code
}

/// Code that rustc rejects with this error, unless the choice calls Rust.
fn refusal(error: &Diagnostic, choice: &str) -> String {
    let literal = |text: &str| format!("{:?}", text.replace('{', "{{").replace('}', "}}"));
    let notes: String = error.hints().map(|hint| format!("note = {},", literal(hint))).collect();
    format!(
        "#[diagnostic::on_unimplemented(message = {}, label = \"the template calls it\", {notes})] \
         trait __CallsRust {{}} #[diagnostic::do_not_recommend] impl<__T: __at::CallsRust> __CallsRust for __T {{}} \
         fn __expect(_: impl __CallsRust) {{}} __expect({choice});",
        literal(error.message())
    )
}
