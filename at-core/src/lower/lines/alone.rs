//! A form that stands alone hands its lines down, or else prints them tentatively.

use std::mem::take;

use super::shape::{may_end_in_empty_line, never_one_empty_line, surely_prints};
use super::{Join, Layout, if_printed_since};
use crate::program::{Loop, Route, Stmt};

impl Layout<'_> {
    /// The lines that a form prints, if any.
    pub(super) fn alone(
        &mut self,
        mut form: Vec<Stmt>,
        indent: &str,
        join: &mut Join,
        out: &mut Vec<Stmt>,
    ) {
        let silent = form.iter().take_while(|stmt| matches!(stmt, Stmt::Let(..))).count();
        form.drain(..silent).for_each(|stmt| self.inline_stmt(stmt, indent, out));
        let hands_down = match form.as_slice() {
            [] => return,
            [Stmt::If(..)] => true,
            [Stmt::For(each)] => each.own_lines.is_some(),
            [Stmt::Lines(lines)] => never_one_empty_line(lines),
            _ => false,
        };
        if !hands_down && surely_prints(&form) {
            return self.sure_line(form, indent, join, out);
        }
        let Some(mut only) = form.pop_if(|_| hands_down) else {
            return self.tentative_line(form, indent, join, out);
        };
        self.prepare(&mut only);
        match only {
            Stmt::Lines(lines) => self.lines(lines, indent, join, out),
            Stmt::For(each) => self.loop_on_own_lines(each, indent, join, out),
            Stmt::If(mut arms, mut otherwise) => {
                let (before, mut after) = (join.started, None);
                let place = self.place;
                for body in arms.iter_mut().map(|arm| &mut arm.body).chain([&mut otherwise]) {
                    (join.started, self.place) = (before, place);
                    self.alone(take(body), indent, join, body);
                    after = Some(join.started.either(after.unwrap_or(join.started)));
                }
                join.started = after.unwrap_or(before);
                out.push(Stmt::If(arms, otherwise));
            }
            other => out.push(other),
        }
    }

    fn tentative_line(
        &mut self,
        form: Vec<Stmt>,
        indent: &str,
        join: &mut Join,
        out: &mut Vec<Stmt>,
    ) {
        let mut prefix = Vec::new();
        self.end_line(join, out);
        self.line_start(indent, join, &mut prefix);
        join.started = join.started.or_perhaps();
        tentative(prefix, self.inline(form, indent), out);
    }

    /// What the author wrote before the form is the page's own text there, and nothing is added.
    pub(super) fn alone_in_pre(
        &mut self,
        mut form: Vec<Stmt>,
        own: String,
        indent: &str,
        join: &mut Join,
        out: &mut Vec<Stmt>,
    ) {
        let silent = form.iter().take_while(|stmt| matches!(stmt, Stmt::Let(..))).count();
        form.drain(..silent).for_each(|stmt| self.inline_stmt(stmt, indent, out));
        let mut prefix = Vec::new();
        self.line_start(indent, join, &mut prefix);
        prefix.push(Stmt::Text(own, Route::Tracked));
        join.started = join.started.or_perhaps();
        tentative(prefix, self.inline(form, indent), out);
    }

    pub(super) fn loop_on_own_lines(
        &mut self,
        mut each: Box<Loop<Vec<Stmt>>>,
        indent: &str,
        join: &mut Join,
        out: &mut Vec<Stmt>,
    ) {
        let before = join.started;
        join.started = before.or_perhaps();
        let separator = self.inline(each.own_lines.take().unwrap_or_default(), indent);
        let (pass, mut body) = (take(&mut each.body), Vec::new());
        let always_prints = surely_prints(&pass);
        // The separator goes on in the pass's last line, as text does after an inline form.
        if !separator.is_empty()
            && matches!(pass.last(), Some(Stmt::Lines(lines)) if may_end_in_empty_line(lines))
        {
            self.tentative_line(pass, indent, join, &mut body);
        } else {
            self.alone(pass, indent, join, &mut body);
        }
        if separator.is_empty() {
            each.body = body;
        } else {
            let mark = self.fresh_var();
            out.push(Stmt::Mark(mark));
            let prefix = vec![if_printed_since(mark, separator)];
            if always_prints {
                each.body = prefix.into_iter().chain(body).collect();
            } else {
                tentative(prefix, body, &mut each.body);
            }
        }
        if let Some(otherwise) = &mut each.otherwise {
            join.started = before;
            self.alone(take(otherwise), indent, join, otherwise);
        }
        join.started = before.or_perhaps();
        out.push(Stmt::For(each));
    }
}

fn tentative(prefix: Vec<Stmt>, body: Vec<Stmt>, out: &mut Vec<Stmt>) {
    if prefix.is_empty() {
        out.extend(body);
    } else if !body.is_empty() {
        out.push(Stmt::Tentative { prefix, body });
    }
}
