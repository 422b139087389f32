//! Statements, which print.

use super::Compiler;
use crate::escape::Escaper;
use crate::eval::code::{ColdOp, LONGEST_UNCHECKED, Op, Operand, Recovery, Register};
use crate::program::{Expr, ExprKind, Loop, PatternKind, Route, Stmt};

type ItemBetween<'p> = (&'p str, &'p Expr, Escaper, &'p str);

/// The parts of a loop such as `<li>@item</li>`, which is common enough to be one instruction.
fn only_prints_item(each: &Loop<Vec<Stmt>>) -> Option<ItemBetween<'_>> {
    fn text(stmts: &[Stmt]) -> Option<&str> {
        match stmts {
            [] => Some(""),
            [Stmt::Text(text, Route::Direct)] if text.len() <= LONGEST_UNCHECKED => Some(text),
            _ => None,
        }
    }
    let at = each.body.iter().position(|stmt| matches!(stmt, Stmt::Print(..)))?;
    match (&each.pattern.kind, &each.body[at], &each.otherwise) {
        (PatternKind::Bind(bound), Stmt::Print(item, Some(escaper)), None) if matches!(item.kind, ExprKind::Var(var) if var == *bound) => {
            Some((text(&each.body[..at])?, item, *escaper, text(&each.body[at + 1..])?))
        }
        _ => None,
    }
}

impl Compiler<'_> {
    /// With `is_last`, the function returns after them.
    pub(super) fn stmts(&mut self, stmts: &[Stmt], is_last: bool) {
        let top = self.top;
        let mut bindings = Vec::new();
        for (index, stmt) in stmts.iter().enumerate() {
            let fuses =
                matches!(stmt, Stmt::Print(_, Some(_))) && self.code.ops.len() > self.barrier;
            let start = self.code.ops.len()
                - usize::from(fuses && matches!(self.code.ops.last(), Some(Op::Write(_))));
            self.stmt(stmt, is_last && index + 1 == stmts.len());
            if matches!(
                stmt,
                Stmt::Let(..) | Stmt::Print(..) | Stmt::Call { .. } | Stmt::If(..) | Stmt::For(_)
            ) {
                let end = self.label();
                bindings
                    .extend(matches!(stmt, Stmt::Let(..)).then_some(self.code.recoveries.len()));
                self.code.recoveries.push(Recovery {
                    start: start as u32,
                    end,
                    resume: end,
                    open: self.open,
                });
            }
        }
        // What follows a failed binding may depend on it.
        for index in bindings {
            self.code.recoveries[index].resume = self.label();
        }
        self.top = top;
    }

    fn stmt(&mut self, stmt: &Stmt, is_last: bool) {
        match stmt {
            Stmt::Text(text, route) => self.write(text, *route),
            Stmt::Print(value, Some(escaper)) => self.escape(value, *escaper),
            Stmt::Print(value, None) => self.print(value),
            Stmt::SetPlace(place) => {
                self.code.tables.places.push(*place);
                self.cold(ColdOp::SetPlace(self.code.tables.places.len() as u32 - 1));
            }
            Stmt::Let(pattern, value) => self.bind_value(pattern, value),
            Stmt::If(arms, otherwise) => {
                let otherwise = (!otherwise.is_empty()).then_some(otherwise);
                self.branches(arms, otherwise, &mut |this, body| this.stmts(body, is_last));
            }
            // One instruction cannot pause halfway.
            Stmt::For(each)
                if !self.linkage.mode.waits
                    && let Some(parts) = only_prints_item(each) =>
            {
                self.escape_each(&each.items, parts)
            }
            Stmt::For(each) => {
                if matches!(
                    each.body.first(),
                    Some(Stmt::Text(_, Route::Direct) | Stmt::Print(_, Some(_)))
                ) {
                    self.cold(ColdOp::Shortcut);
                }
                self.any_loop(each, &mut |this, body| this.stmts(body, false))
            }
            Stmt::Call { function, args, site } => self.call(*function, args, *site, None, is_last),
            Stmt::Tentative { prefix, body } => {
                self.emit(Op::BeginTentative);
                self.open += 1;
                self.stmts(prefix, false);
                self.emit(Op::Seal);
                self.stmts(body, false);
                self.open -= 1;
                self.emit(Op::EndTentative);
            }
            Stmt::Mark(var) => {
                let to = self.allocate();
                self.cold(ColdOp::Mark { to });
                self.locals.insert(*var, to);
            }
            Stmt::Indent(indent, route) => {
                let text = self.text(indent);
                self.cold(ColdOp::Indent { text, direct: *route == Route::Direct });
            }
            Stmt::TrimIndent => _ = self.cold(ColdOp::TrimIndent),
            Stmt::Lines(lines) => lines.iter().for_each(|line| self.stmts(&line.body, false)),
        }
    }

    fn write(&mut self, text: &str, route: Route) {
        let id = self.text(text);
        self.emit(match route {
            Route::Tracked => Op::Text(id),
            Route::Direct if text.len() > LONGEST_UNCHECKED => Op::Cold(ColdOp::WriteLong(id)),
            Route::Direct => Op::Write(id),
        });
    }

    fn escape(&mut self, value: &Expr, escaper: Escaper) {
        let top = self.top;
        let op = if let ExprKind::Field { of, name, lenient: false } = &value.kind {
            let (of, name) = (self.operand(of), self.name(name));
            Op::EscapeField { before: self.take_text_before(), of, name, escaper }
        } else {
            let value = self.operand(value);
            Op::Escape { before: self.take_text_before(), value, escaper }
        };
        self.emit_at(value.site, op);
        self.top = top;
    }

    fn escape_each(&mut self, items: &Expr, (before, item, escaper, after): ItemBetween<'_>) {
        let top = self.top;
        let collection = self.push(items);
        let before = self.text(before);
        self.text(after);
        // Whatever is wrong with the collection is found first, and at its own place.
        self.emit_at(items.site, Op::Cold(ColdOp::Collection(collection)));
        self.emit_at(
            item.site,
            Op::Cold(ColdOp::EscapeEach { items: collection, before, escaper }),
        );
        self.top = top;
    }

    fn print(&mut self, value: &Expr) {
        let top = self.top;
        match &value.kind {
            ExprKind::Deferred { .. } => self.deferred(value),
            ExprKind::CallValue(callee, args) => {
                let to = self.allocate();
                self.call_value(callee, args, value.site, to, true);
                self.emit(Op::PrintTaken(to));
            }
            _ => {
                let operand = self.operand(value);
                self.emit_at(
                    value.site,
                    self.temporary(operand, top).map_or(Op::Print(operand), Op::PrintTaken),
                );
            }
        }
        self.top = top;
    }

    /// The register of an operand, if it was allocated since `top`.
    pub(super) fn temporary(&self, operand: Operand, top: Register) -> Option<Register> {
        operand
            .decode()
            .ok()
            .map(|register| register as Register)
            .filter(|&register| register >= top)
    }

    pub(super) fn capture(&mut self, to: Register, print: impl FnOnce(&mut Self)) {
        let site = self.site;
        self.emit(Op::BeginCapture);
        self.open += 1;
        print(self);
        self.open -= 1;
        self.emit_at(site, Op::EndCapture { to });
    }
}
