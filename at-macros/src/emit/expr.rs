//! Expressions: what gives a value.

use std::fmt::Write;
use std::rc::Rc;

use at_core::diagnostic::{Diagnostic, Error, ErrorKind, path_hint};
use at_core::program::{Expr, ExprKind, Site};
use at_core::value::{UnaryOp, Val};

use super::value::{Dynamic, Local, Purpose, Rust, Source, Value};
use super::{Emitter, SCRIPT_HINT};
use crate::fold::Folded;
use crate::names::{self, Found};

impl Emitter<'_> {
    pub(super) fn expr(&mut self, expr: &Expr) -> Value {
        let value = self.unused(expr, false);
        self.used(value)
    }

    pub(super) fn exprs(&mut self, exprs: &[Expr]) -> Vec<Value> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    /// As [`Emitter::expr`], for a caller that writes the value's code once, and at once.
    pub(super) fn for_one_use(&mut self, expr: &Expr) -> Value {
        let ExprKind::Field { of, name, lenient: false } = &expr.kind else {
            return self.expr(expr);
        };
        let of = self.expr(of);
        match &of {
            Value::Rust(rust)
                if let Some(field) = self.rust_field(expr.site, rust, name, false) =>
            {
                Value::Rust(Rust::new(field))
            }
            _ => self.field(expr.site, &of, name, false),
        }
    }

    /// The value, with a `Result` still as it is. With `tail`, it is that of the recursive function
    /// it is in.
    pub(super) fn unused(&mut self, expr: &Expr, tail: bool) -> Value {
        let site = expr.site;
        if !self.step(site) {
            return Value::Never;
        }
        let folded = self.folding.expr(expr, &|var| self.scope.constant(var));
        match self.settle(site, folded) {
            Some(Folded::Value(value)) => return Value::Const(value),
            Some(_) => return Value::Never,
            None => {}
        }
        match &expr.kind {
            ExprKind::Const(value) => Value::Const(value.clone()),
            ExprKind::Var(var) => self.read(site, *var),
            ExprKind::Data { name, lenient } => self.data(site, name, *lenient),
            ExprKind::Unevaluated { name, has_args: false, .. } => self.data(site, name, false),
            ExprKind::Field { of, name, lenient } => {
                let of = self.expr(of);
                self.field(site, &of, name, *lenient)
            }
            ExprKind::Index { of, index, lenient } => {
                let (of, index) = (self.expr(of), self.expr(index));
                self.index(site, &of, &index, *lenient)
            }
            ExprKind::Chain(first, rest) => self.chain(first, rest),
            ExprKind::If(arms, otherwise) => self.if_expr(site, arms, otherwise, tail),
            ExprKind::Block(steps) => self.scoped(|this| {
                let Some((last, before)) = steps.split_last() else {
                    return Value::Const(Val::None);
                };
                this.exprs(before);
                this.unused(last, tail)
            }),
            ExprKind::Capture(stmts) => self.capture(site, |this| this.stmts(stmts, false)),
            ExprKind::Builtin(builtin, written) => {
                let args = self.exprs(written);
                if let ("min" | "max", [left, right]) = (builtin.name, &args[..]) {
                    self.check_order(site, [(&written[0], left), (&written[1], right)]);
                }
                self.builtin(site, builtin, &args)
            }
            ExprKind::Each { each, items, item, body } => self.each(site, *each, items, item, body),
            ExprKind::Host { name, args, form } => self.host(site, name, args, form),
            ExprKind::Call(function, args) => {
                let (args, closure) = (self.arguments(args), self.closure(*function));
                self.call(site, &closure, args, tail)
            }
            ExprKind::CallValue(callee, args) => self.call_value(site, callee, args, tail),
            _ => self.simple_expr(expr),
        }
    }

    /// Apart from [`Emitter::unused`], whose frame is on the stack for each level of nesting.
    fn simple_expr(&mut self, expr: &Expr) -> Value {
        let site = expr.site;
        match &expr.kind {
            ExprKind::Unary(UnaryOp::Not, operand) => {
                let operand = self.for_one_use(operand);
                self.not(site, &operand)
            }
            ExprKind::Unary(UnaryOp::Negate, operand) => {
                let operand = self.expr(operand);
                let negated = format!("{}.negated()", self.rust(site, &operand).core());
                self.held(site, &negated, Source::Computed)
            }
            ExprKind::List(items) => {
                let items = self.exprs(items);
                self.list(site, &items)
            }
            ExprKind::Tuple(parts) => Value::Tuple(self.exprs(parts)),
            ExprKind::Map(entries) => self.map(site, entries),
            ExprKind::Let(pattern, value) => {
                self.declare(pattern, value);
                Value::Const(Val::None)
            }
            ExprKind::Assign { .. } => self.set(expr),
            ExprKind::Defined(path) => self.defined(path),
            ExprKind::Indented(value, indent) => {
                let value = self.expr(value);
                let Dynamic { code, is_lasting } = self.dynamic(site, &value, Purpose::Text);
                Value::val(
                    self.attempt(site, &format!("__at::indented({code}, {indent:?})")),
                    is_lasting,
                )
            }
            ExprKind::PrintedSince(var) => match self.scope.value(*var) {
                Value::Int(mark) => Value::Bool(self.ask_sink(&format!("printed() != {mark}"))),
                _ => Value::Never,
            },
            ExprKind::SameText(left, right) => {
                let both = [self.expr(left), self.expr(right)];
                let [left, right] = both.map(|side| match side {
                    Value::Val(Local { name, .. }) => name.to_string(),
                    other => self.dynamic(site, &other, Purpose::Text).code,
                });
                Value::Bool(self.attempt(site, &format!("{left}.same_text(&{right})")).to_string())
            }
            ExprKind::Function(function) => {
                Value::Function(Rc::new(self.closure_with_copies(site, *function)))
            }
            ExprKind::IsFunction(var) => {
                Value::truth(matches!(self.scope.value(*var), Value::Function(_)))
            }
            ExprKind::Fail(error) => self.fail(site, error),
            ExprKind::NoMatch(subject) => {
                let subject = self.unused(subject, false);
                let subject = self.shown(site, &subject);
                self.raise(site, &format!("__at::ops::no_match(&{subject})"));
                Value::Never
            }
            _ => self.uncompiled(expr),
        }
    }

    pub(super) fn uncompiled(&mut self, expr: &Expr) -> Value {
        let site = expr.site;
        match &expr.kind {
            ExprKind::Unevaluated { name, .. } => {
                self.refuse(site, format!("`{name}` is not defined"), "define it with `@define`");
            }
            ExprKind::Deferred { .. } => {
                let message = "`@eval`, `@plain` and computed names cannot be compiled when they \
                               depend on run-time data";
                let mut error = Diagnostic::new(ErrorKind::Syntax, message);
                if let Some(place) = self.given.first_data {
                    let name = &place.source_line()[place.marked()];
                    error = error.hint(format!(
                        "the template does not define `{name}` at {place}, so that counts as data"
                    ));
                }
                self.report(
                    site,
                    error.hint("give it constant text, or render the template with `Engine`"),
                );
            }
            _ => self.refuse(site, "script code cannot be compiled for run-time data", SCRIPT_HINT),
        }
        Value::Never
    }

    fn map(&mut self, site: Site, entries: &[(Expr, Expr)]) -> Value {
        let entries: Vec<_> =
            entries.iter().map(|(key, value)| (self.expr(key), self.expr(value))).collect();
        let has_types = |value: &Value| value.is_rust() || matches!(value, Value::Record(_));
        let typed = |(key, value): &(Value, Value)| match key {
            Value::Const(name) if key.as_literal().is_some() => Some((name.clone(), value.clone())),
            _ => None,
        };
        if self.is_strict()
            && entries.iter().any(|(_, value)| has_types(value))
            && let Some(entries) = entries.iter().map(typed).collect()
        {
            return Value::Record(entries);
        }
        let Dynamic { code, is_lasting } = self.plain_map(site, entries);
        Value::val(self.define(site, code), is_lasting)
    }

    /// Takes what folding gave. An error that may not be reached is left to happen while rendering.
    pub(super) fn settle(
        &mut self,
        site: Site,
        folded: Option<Result<Folded, Error>>,
    ) -> Option<Folded> {
        let error = match folded? {
            Ok(folded) => return Some(folded),
            Err(error) => error,
        };
        if error.kind() == ErrorKind::Limit {
            self.faults.stop();
        } else if !self.faults.is_certain {
            return None;
        }
        self.report(site, error.first().clone());
        Some(Folded::Failed)
    }

    fn data(&mut self, site: Site, name: &str, lenient: bool) -> Value {
        if let Some((_, known)) = self.prelude.data.iter().find(|(known, _)| known == name) {
            return known.clone();
        }
        let as_path = || path_hint(&self.given.program.sources.locate(site.span));
        let value = match self.given.names.find(name) {
            Found::Field(reference) => return Value::Rust(Rust::at(reference)),
            Found::Made(path) => return self.returned(site, name, path),
            Found::InScope(path) => {
                let advice = as_path().map_or("", |_| "_where_a_path_needs_parentheses");
                let (local, line) = (self.writer.fresh(), self.line(site).unwrap_or_default());
                // In a `let`, the borrow keeps a constant's value alive.
                _ = write!(
                    self.prelude.borrows,
                    "macro_rules! {line}{advice} {{ () => {{ &{path} }} }} let {local} = {line}{advice}!();"
                );
                Value::Rust(Rust::at(&local.to_string()))
            }
            Found::Nothing(_) if lenient && !self.is_strict() => return Value::Const(Val::None),
            Found::Nothing(error) => {
                let error = match as_path() {
                    Some(hint) => error.without_hints().hint(hint),
                    None => error,
                };
                self.report(site, error);
                Value::Never
            }
        };
        self.prelude.data.push((name.to_owned(), value.clone()));
        value
    }

    pub(super) fn field(&mut self, site: Site, of: &Value, name: &str, lenient: bool) -> Value {
        match of {
            Value::Never => Value::Never,
            Value::Tuple(parts)
                if let Some(part) = name.parse().ok().and_then(|at: usize| parts.get(at)) =>
            {
                part.clone()
            }
            Value::Record(_) if let Some(value) = of.entry(name) => value.clone(),
            Value::Rust(rust) if let Some(field) = self.rust_field(site, rust, name, lenient) => {
                let line = self.line(site);
                let kept = self.writer.keep(line, field);
                Value::Rust(Rust::new(kept.trim_start_matches('&').to_owned()))
            }
            _ => {
                let Dynamic { code, is_lasting } = self.dynamic(site, of, Purpose::Either);
                let field = format!("__at::ops::field(&{code}, {name:?}, {lenient})");
                Value::val(self.attempt(site, &field), is_lasting)
            }
        }
    }

    /// An expression for the fields that hold this one, and its name in Rust, if it has one.
    pub(super) fn fields_with(&mut self, of: &Rust, name: &str) -> Option<(String, String)> {
        let member = names::member(name)?;
        // What stands in for a map or list, which has no fields in Rust.
        let keys = match name.parse::<usize>() {
            Ok(last) => format!("&({})", "(),".repeat(last + 1)),
            Err(_) => {
                self.prelude.keys.insert(member.clone());
                "__KEYS".to_owned()
            }
        };
        Some((format!("{}.fields({keys})", of.core()), member))
    }

    /// An expression for a field, if Rust can spell its name.
    fn rust_field(&mut self, site: Site, of: &Rust, name: &str, lenient: bool) -> Option<String> {
        let (fields, member) = self.fields_with(of, name)?;
        let at = self.at(site);
        if lenient {
            return Some(format!(
                "match {fields} {{ __at::Some(__fields) => {{ let __field = &__fields.of.{member}; \
                 __fields.or_none().field(__field, {name:?}, {at}) }} _ => __at::Default::default() }}"
            ));
        }
        let fields = self.writer.opened(&fields).unwrap_or_else(|| {
            let opened = self.define(site, format!("__at::fields_of({fields}, {name:?}, {at})?"));
            self.writer.note_opened(fields, opened);
            opened
        });
        Some(format!("{fields}.field(&{fields}.of.{member}, {name:?}, {at})"))
    }

    fn index(&mut self, site: Site, of: &Value, index: &Value, lenient: bool) -> Value {
        let is_range = matches!(
            index,
            Value::Val(Local { is_range: true, .. }) | Value::Const(Val::Range(..))
        );
        match (of, index) {
            (Value::Tuple(parts), Value::Const(Val::Int(position)))
                if let Some(part) =
                    usize::try_from(*position).ok().and_then(|at| parts.get(at)) =>
            {
                part.clone()
            }
            _ if let Some(value) = index.as_literal().and_then(|key| of.entry(key)) => {
                value.clone()
            }
            (Value::Rust(list), _) if is_range => {
                let range = self.dynamic(site, index, Purpose::Shape).code;
                let listing = self.listing(site, list);
                let slice = format!("__at::Listing::slice({listing}, &{range}, {lenient})");
                self.held(site, &slice, Source::MadeList)
            }
            (Value::Rust(of), _) => {
                let found =
                    self.rust_index(site, of, index, if lenient { "None" } else { "Fails" });
                Value::Rust(self.hold(site, found))
            }
            _ => {
                let Dynamic { code, is_lasting } = self.dynamic(site, of, Purpose::Either);
                let index = self.dynamic(site, index, Purpose::Shape).code;
                let found = format!("__at::ops::index(&{code}, &{index}, {lenient})");
                Value::val(self.attempt(site, &found), is_lasting)
            }
        }
    }

    /// An expression for what is under a key. `absent` is a variant of `Absent`.
    pub(super) fn rust_index(
        &mut self,
        site: Site,
        of: &Rust,
        key: &Value,
        absent: &str,
    ) -> String {
        let key = self.rust(site, key).core();
        self.checked(site, &format!("{}.with({key}).index(__at::Absent::{absent})", of.core()))
    }
}
