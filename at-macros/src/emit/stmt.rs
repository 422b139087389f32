//! Statements: what prints.

use std::mem;

use at_core::diagnostic::value_error;
use at_core::escape::Escaper;
use at_core::output::Buffer;
use at_core::program::{Expr, ExprKind, Route, Site, Stmt};
use at_settings::Types;

use super::value::{Dynamic, Local, Purpose, Value};
use super::{Emitter, literal};
use crate::fold::{self, Folded};

/// rustc's work on a function grows with the square of its size, so after this many bytes of code the
/// statements become a closure.
const MOST_IN_ONE_BODY: usize = 32 << 10;

impl Emitter<'_> {
    /// With `tail`, nothing follows them in the recursive function they are in.
    pub(super) fn stmts(&mut self, stmts: &[Stmt], tail: bool) {
        self.scoped(|this| {
            let mut rest = stmts.iter().enumerate();
            // A part is a closure, which can neither jump out nor fill a variable from outside it.
            let may_part = !this.writer.is_hoisting() && !this.recursions.is_any_open();
            let mut part = this.writer.enter();
            while let Some((index, stmt)) = rest.next() {
                let tail = tail && index + 1 == stmts.len();
                if let Some(row) = this.row(stmt) {
                    this.writer.keep_in_place(part);
                    if this.print_row(row, stmts.get(index + 1)) {
                        rest.next();
                    }
                    part = this.writer.enter();
                } else if matches!(stmt, Stmt::Let(..) | Stmt::Mark(_)) {
                    this.writer.keep_in_place(part);
                    this.stmt(stmt, tail);
                    part = this.writer.enter();
                } else if matches!(stmt, Stmt::Text(..)) {
                    this.stmt(stmt, tail);
                } else {
                    let outer = this.writer.enter();
                    this.stmt(stmt, tail);
                    this.writer.leave_statement(outer);
                    if may_part && this.writer.block.size() > MOST_IN_ONE_BODY {
                        this.writer.set_apart(part);
                        part = this.writer.enter();
                    }
                }
            }
            this.writer.keep_in_place(part);
        });
    }

    pub(super) fn stmt(&mut self, stmt: &Stmt, tail: bool) {
        if let Some(site) = site_of(stmt) {
            if !self.step(site) {
                return;
            }
            let folded =
                self.folding.stmt(stmt, &self.writer.text, &|var| self.scope.constant(var));
            match self.settle(site, folded) {
                Some(Folded::Page(text)) => return self.writer.text.push_str(&text),
                Some(Folded::Value(value)) => {
                    return self.print_tracked(site, &Value::Const(value));
                }
                Some(Folded::Failed) => return,
                None => {}
            }
        }
        match stmt {
            Stmt::Text(text, Route::Direct) => self.writer.text.push_str(text),
            Stmt::Text(text, Route::Tracked) => {
                self.writer.text_len += text.len();
                self.writer.output(None, format!("__out.tracked_text({text:?});"));
            }
            Stmt::Print(value, escaper) => self.print(value, *escaper),
            Stmt::SetPlace(place) => {
                self.tell_sink(&format!(
                    "set_place(const {{ __at::Place::from_bits({}) }})",
                    place.to_bits()
                ));
            }
            Stmt::Let(pattern, value) => self.declare(pattern, value),
            Stmt::If(arms, otherwise) => self.if_stmt(arms, otherwise, tail),
            Stmt::For(each) => self.for_stmt(each),
            Stmt::Call { function, args, site } => {
                let args = self.arguments(args);
                let closure = self.closure(*function);
                self.call(*site, &closure, args, tail);
            }
            Stmt::Tentative { prefix, body } => self.tentative(prefix, body),
            Stmt::Mark(var) => {
                let mark = self.ask_sink("printed()");
                self.bind(*var, Value::Int(mark));
            }
            Stmt::Indent(indent, Route::Direct) => {
                self.tell_sink(&format!("indent_direct({indent:?})"))
            }
            Stmt::Indent(indent, Route::Tracked) => {
                self.writer.output(None, format!("__out.tracked_indent({indent:?});"));
            }
            Stmt::TrimIndent => self.tell_sink("trim_indent()"),
            Stmt::Lines(lines) => lines.iter().for_each(|line| self.stmts(&line.body, false)),
        }
    }

    fn tell_sink(&mut self, call: &str) {
        self.writer.output(None, format!("__out.sink.{call};"));
    }

    /// Names what a method of the sink gives.
    pub(super) fn ask_sink(&mut self, call: &str) -> String {
        self.writer.flush_text();
        self.writer.define(None, format!("__out.sink.{call}")).to_string()
    }

    fn tentative(&mut self, prefix: &[Stmt], body: &[Stmt]) {
        let begun = self.ask_sink("begin_tentative()");
        self.stmts(prefix, false);
        let sealed = self.ask_sink("seal()");
        self.stmts(body, false);
        self.tell_sink(&format!("end_tentative({begun}, {sealed})"));
    }

    /// What the names of the probes' printing methods end in.
    fn manner(&self) -> &'static str {
        match self.given.types {
            Some(Types::Rust) => "",
            Some(Types::Serde) => "_shape",
            None => "_by_default",
        }
    }

    fn print(&mut self, value: &Expr, escaper: Option<Escaper>) {
        if self.given.names.owner.is_some()
            && matches!(&value.kind, ExprKind::Data { name, .. } if &**name == "self")
        {
            let error = value_error("a template cannot print itself");
            return self.report(value.site, error.hint("a field of a tuple struct is `@(self.0)`"));
        }
        let printed = self.for_one_use(value);
        self.print_value(value.site, &printed, escaper);
    }

    pub(super) fn print_value(&mut self, site: Site, value: &Value, escaper: Option<Escaper>) {
        let Some(escaper) = escaper else { return self.print_tracked(site, value) };
        let is_settled = !fold::looks_back(escaper) || fold::context(&self.writer.text).is_some();
        let printed = match value {
            Value::Never => return,
            Value::Const(value) if is_settled && literal::value(value, "").is_some() => {
                let mut text = Buffer::from_string(mem::take(&mut self.writer.text));
                let written = escaper.write(value, &mut text);
                self.writer.text = text.into_string();
                return written.unwrap_or_else(|error| _ = self.fail(site, &error));
            }
            Value::Bool(name) | Value::Int(name) => format!("__of(&{name})"),
            Value::Val(Local { name, .. }) => format!("__of(&{name})"),
            Value::Rust(rust) if !escaper.writes_json() => rust.core(),
            other => format!("__of(&{})", self.dynamic(site, other, Purpose::Shape).code),
        };
        let before = match self.writer.is_inline {
            true => "__at::Inline".to_owned(),
            false => format!("{:?}", self.writer.take_text()),
        };
        self.print_after(site, &before, &printed, escaper);
    }

    /// Takes expressions for the text before a value, and for the value's probe.
    pub(super) fn print_after(
        &mut self,
        site: Site,
        before: &str,
        printed: &str,
        escaper: Escaper,
    ) {
        let (manner, at) = (self.manner(), self.at(site));
        self.output(site, format!("{printed}.print{manner}({before}, __As::{escaper:?}, {at});"));
    }

    fn print_tracked(&mut self, site: Site, value: &Value) {
        let Dynamic { code, is_lasting } = match value {
            // A script in a page is the only place that takes a collection.
            Value::Rust(rust) if !self.given.program.escaping.is_html() => {
                let text = format!("{}.printable{}()", rust.core(), self.manner());
                Dynamic { code: self.checked(site, &text), is_lasting: false }
            }
            other => self.dynamic(site, other, Purpose::Text),
        };
        let (function, at) = (if is_lasting { "track_lasting" } else { "track" }, self.at(site));
        self.output(site, format!("__at::{function}({code}, {at});"));
    }

    /// What `print` prints, as a value.
    pub(super) fn capture(&mut self, site: Site, print: impl FnOnce(&mut Self)) -> Value {
        let begun = self.ask_sink("begin_capture()");
        let (body, ()) = self.collect(|this| this.contained(print));
        self.writer.block.nest(&[&body], |code| format!("{{ {} }}", code[0]));
        Value::val(self.attempt(site, &format!("__out.sink.end_capture({begun})")), true)
    }
}

/// The place of a statement that holds others.
fn site_of(stmt: &Stmt) -> Option<Site> {
    match stmt {
        Stmt::If(arms, _) => arms.first().map(|arm| arm.test.value.site),
        Stmt::For(each) => Some(each.items.site),
        Stmt::Call { site, .. } => Some(*site),
        _ => None,
    }
}
