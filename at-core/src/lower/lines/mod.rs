//! Lays out the forms that stand alone: which lines vanish, and how the rest are indented.
//!
//! Each line is printed as a break, its indentation and its text. A form that stands alone hands
//! that job to the lines inside it wherever it can, so in most templates breaks and indentation end
//! up in the literals. Only a line that may be empty is printed tentatively.

mod alone;
mod shape;

use std::mem::take;

use self::shape::{may_end_in_empty_line, opens_pre};
use super::origins::{MayHold, Sought};
use crate::escape::{Escaping, Place};
use crate::program::{
    Arm, Body, ChildMut, Expr, ExprKind, Function, Line, Program, Route, Site, Stmt, Var,
};

pub(super) fn lay_out(program: &mut Program) {
    let assigned = program.assigned_vars();
    let mut layout = Layout::new(&mut program.var_count, program.escaping);
    layout.template_text.note_assigned(assigned);
    layout.body(&mut program.main);
    program.functions.iter_mut().for_each(|function| layout.function(function));
}

pub(super) fn lay_out_functions(
    functions: &mut [Function],
    var_count: &mut u32,
    escaping: Escaping,
) {
    let mut layout = Layout::new(var_count, escaping);
    functions.iter_mut().for_each(|function| layout.function(function));
}

struct Layout<'l> {
    var_count: &'l mut u32,
    template_text: MayHold,
    escaping: Escaping,
    /// Where the text seen so far leads, taking the last of any branches.
    place: Place,
    /// The last text seen left a `<pre>` or `<textarea>` open.
    in_pre: bool,
    /// Some indentation has been printed, which an empty line would have to take back.
    has_indented: bool,
}

/// Lines that are joined by breaks, the first of which goes on from what was printed before.
struct Join {
    /// The indentation around them, which is already printed on the first.
    outer: String,
    started: Started,
    /// Made when it must be asked while running whether a line has been printed.
    mark: Option<Var>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Started {
    No,
    Maybe,
    Yes,
}

impl Started {
    fn either(self, other: Started) -> Started {
        if self == other { self } else { Started::Maybe }
    }

    fn or_perhaps(self) -> Started {
        self.either(Started::Yes)
    }
}

impl<'l> Layout<'l> {
    fn new(var_count: &'l mut u32, escaping: Escaping) -> Self {
        let template_text = MayHold::new(Sought::TemplateText);
        Layout {
            var_count,
            template_text,
            escaping,
            place: Place::start(escaping),
            in_pre: false,
            has_indented: false,
        }
    }

    fn function(&mut self, function: &mut Function) {
        let defaults = function.params.iter_mut().filter_map(|param| param.default.as_mut());
        defaults.for_each(|default| self.captures(default));
        self.body(&mut function.body);
    }

    fn body(&mut self, body: &mut Body) {
        match body {
            Body::Text(stmts) => self.separate(stmts),
            Body::Value(value) => self.captures(value),
        }
    }

    /// Lays out text that does not know where it will land.
    fn separate(&mut self, stmts: &mut Vec<Stmt>) {
        let outer = (take(&mut self.in_pre), take(&mut self.has_indented), self.place);
        self.place = Place::start(self.escaping);
        *stmts = self.inline(take(stmts), "");
        if self.has_indented {
            stmts.push(Stmt::TrimIndent);
        }
        (self.in_pre, self.has_indented, self.place) = outer;
    }

    fn captures(&mut self, expr: &mut Expr) {
        expr.children_mut(&mut |child| match child {
            ChildMut::Expr(expr) => self.captures(expr),
            ChildMut::Stmts(stmts) => self.separate(stmts),
            ChildMut::Binds(_) => {}
        });
    }

    /// Statements that go on in the current line; their own line breaks are followed by `indent`.
    fn inline(&mut self, stmts: Vec<Stmt>, indent: &str) -> Vec<Stmt> {
        let mut out = Vec::with_capacity(stmts.len());
        stmts.into_iter().for_each(|stmt| self.inline_stmt(stmt, indent, &mut out));
        out
    }

    fn inline_stmt(&mut self, mut stmt: Stmt, indent: &str, out: &mut Vec<Stmt>) {
        self.prepare(&mut stmt);
        match stmt {
            Stmt::Text(text, _) => self.text(text, indent, out),
            Stmt::Lines(lines) => self.inline_lines(lines, indent, out),
            Stmt::For(each) if each.own_lines.is_some() => {
                self.join(indent, out, |this, join, out| {
                    this.loop_on_own_lines(each, indent, join, out)
                });
            }
            Stmt::For(mut each) => {
                each.body = self.inline(take(&mut each.body), indent);
                each.otherwise =
                    each.otherwise.take().map(|otherwise| self.inline(otherwise, indent));
                out.push(Stmt::For(each));
            }
            Stmt::If(mut arms, mut otherwise) => {
                let before = self.place;
                for body in arms.iter_mut().map(|arm| &mut arm.body).chain([&mut otherwise]) {
                    self.place = before;
                    *body = self.inline(take(body), indent);
                }
                out.push(Stmt::If(arms, otherwise));
            }
            Stmt::Tentative { prefix, body } => {
                let prefix = self.inline(prefix, indent);
                out.push(Stmt::Tentative { prefix, body: self.inline(body, indent) });
            }
            Stmt::Print(value, _) if !indent.is_empty() && self.template_text.expr(&value) => {
                out.push(indented(value, indent))
            }
            Stmt::Call { site, .. } if !indent.is_empty() => {
                out.push(indented(Expr::new(site, ExprKind::Capture(vec![stmt])), indent));
            }
            other => out.push(other),
        }
    }

    fn inline_lines(&mut self, lines: Vec<Line>, indent: &str, out: &mut Vec<Stmt>) {
        let needs_trim = may_end_in_empty_line(&lines);
        // A trim takes all indentation back, so `indent` is only added afterwards.
        if needs_trim && !indent.is_empty() {
            let mut apart = vec![Stmt::Lines(lines)];
            self.separate(&mut apart);
            return out
                .push(indented(Expr::new(Site::default(), ExprKind::Capture(apart)), indent));
        }
        self.join(indent, out, |this, join, out| this.lines(lines, indent, join, out));
        out.extend(needs_trim.then_some(Stmt::TrimIndent));
    }

    /// Lays out the captures in a statement's values, and notes what its variables may hold.
    fn prepare(&mut self, stmt: &mut Stmt) {
        stmt.children_mut(&mut |child| {
            if let ChildMut::Expr(expr) = child {
                self.captures(expr);
            }
        });
        match stmt {
            Stmt::Let(pattern, value) => self.template_text.bind(pattern, value),
            Stmt::For(each) => {
                self.template_text.bind(&each.pattern, &each.items);
                [each.facts.index, each.facts.last]
                    .into_iter()
                    .flatten()
                    .for_each(|fact| self.template_text.set(fact, false));
            }
            Stmt::If(arms, _) => {
                for test in arms.iter().map(|arm| &arm.test) {
                    test.pattern
                        .iter()
                        .for_each(|matching| self.template_text.bind(&matching.0, &test.value));
                }
            }
            _ => {}
        }
    }

    fn text(&mut self, text: String, indent: &str, out: &mut Vec<Stmt>) {
        self.place = self.place.after_text(&text);
        if self.escaping.is_html() {
            self.in_pre = opens_pre(&text).unwrap_or(self.in_pre);
        }
        if self.has_indented && text.starts_with('\n') {
            out.push(Stmt::TrimIndent);
        }
        if indent.is_empty() || !text.contains('\n') {
            return out.push(Stmt::Text(text, Route::Tracked));
        }
        let mut start = 0;
        for line_start in text.match_indices('\n').map(|(at, _)| at + 1) {
            if !text[line_start..].starts_with('\n') {
                out.push(Stmt::Text(text[start..line_start].to_owned(), Route::Tracked));
                self.indent(indent, out);
                start = line_start;
            }
        }
        out.extend(
            (start < text.len()).then(|| Stmt::Text(text[start..].to_owned(), Route::Tracked)),
        );
    }

    fn indent(&mut self, indent: &str, out: &mut Vec<Stmt>) {
        if !indent.is_empty() {
            self.has_indented = true;
            out.push(Stmt::Indent(indent.to_owned(), Route::Tracked));
        }
    }

    fn join(
        &mut self,
        outer: &str,
        out: &mut Vec<Stmt>,
        lines: impl FnOnce(&mut Self, &mut Join, &mut Vec<Stmt>),
    ) {
        let (start, mut join) =
            (out.len(), Join { outer: outer.to_owned(), started: Started::No, mark: None });
        lines(self, &mut join, out);
        if let Some(mark) = join.mark {
            out.insert(start, Stmt::Mark(mark));
        }
    }

    fn fresh_var(&mut self) -> Var {
        *self.var_count += 1;
        Var(*self.var_count - 1)
    }

    /// The break and indentation before a line.
    fn line_start(&mut self, indent: &str, join: &mut Join, out: &mut Vec<Stmt>) {
        let line_break = || Stmt::Text("\n".to_owned(), Route::Tracked);
        match join.started {
            Started::Yes => {
                out.push(line_break());
                return self.indent(indent, out);
            }
            Started::Maybe => {
                let mut body = vec![line_break()];
                self.indent(&join.outer, &mut body);
                out.push(if_printed_since(self.mark(join), body));
            }
            Started::No => {}
        }
        self.indent(&indent[join.outer.len()..], out);
    }

    fn lines(&mut self, lines: Vec<Line>, indent: &str, join: &mut Join, out: &mut Vec<Stmt>) {
        let mut lines = lines.into_iter();
        while let Some(Line { alone, body, rest_if }) = lines.next() {
            match alone {
                None => self.sure_line(body, indent, join, out),
                Some(own) if (self.in_pre || self.place.is_in_literal()) && !own.is_empty() => {
                    self.alone_in_pre(body, own, indent, join, out)
                }
                Some(own) => self.alone(body, &format!("{indent}{own}"), join, out),
            }
            self.place = self.place.after_text(if lines.len() > 0 { "\n" } else { "" });
            if let Some(test) = rest_if {
                let (before, mut body) = (join.started, Vec::new());
                self.lines(lines.collect(), indent, join, &mut body);
                join.started = join.started.either(before);
                return out.push(Stmt::If(vec![Arm { test: test.into(), body }], Vec::new()));
            }
        }
    }

    /// Takes back the indentation of the line before, if there is one and it is empty.
    fn end_line(&mut self, join: &mut Join, out: &mut Vec<Stmt>) {
        match join.started {
            Started::Yes => out.push(Stmt::TrimIndent),
            // If there is none, the indentation around the lines is still to be used.
            Started::Maybe if !join.outer.is_empty() => {
                out.push(if_printed_since(self.mark(join), vec![Stmt::TrimIndent]));
            }
            Started::Maybe => out.push(Stmt::TrimIndent),
            Started::No => {}
        }
    }

    fn mark(&mut self, join: &mut Join) -> Var {
        *join.mark.get_or_insert_with(|| self.fresh_var())
    }

    fn sure_line(&mut self, body: Vec<Stmt>, indent: &str, join: &mut Join, out: &mut Vec<Stmt>) {
        self.end_line(join, out);
        self.line_start(indent, join, out);
        body.into_iter().for_each(|stmt| self.inline_stmt(stmt, indent, out));
        join.started = Started::Yes;
    }
}

fn indented(value: Expr, indent: &str) -> Stmt {
    Stmt::Print(Expr::new(value.site, ExprKind::Indented(Box::new(value), indent.to_owned())), None)
}

fn if_printed_since(mark: Var, body: Vec<Stmt>) -> Stmt {
    let test = Expr::new(Site::default(), ExprKind::PrintedSince(mark)).into();
    Stmt::If(vec![Arm { test, body }], Vec::new())
}
