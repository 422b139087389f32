//! One walk that makes both the tracer and the skeleton, so that they agree on the record's order.

use std::mem::{replace, take};

use super::Step;
use crate::program::{
    Arm, Body, ChildMut, Expr, ExprKind, Function, Line, Loop, LoopFacts, Pattern, PatternKind,
    Program, Site, Stmt, Var,
};
use crate::value::Val;

struct Splitter {
    /// The skeleton of each unit.
    units: Vec<Function>,
    var_count: u32,
    is_possible: bool,
}

/// The tracer and the skeleton, whose functions are the program's and then the units.
pub(super) fn split(mut tracer: Program) -> Option<(Program, Program)> {
    let mut splitter =
        Splitter { units: Vec::new(), var_count: tracer.var_count, is_possible: true };
    let mut functions = Vec::new();
    for function in &mut tracer.functions {
        // A script is run while building, so its text stays with it.
        let stmts = if function.script { Vec::new() } else { splitter.function(function) };
        functions.push(bare(Body::Text(stmts), function.recursive));
    }
    let main = Body::Text(splitter.body(&mut tracer.main));
    functions.append(&mut splitter.units);
    let skeleton = Program { main, functions, var_count: splitter.var_count, ..tracer.clone() };
    splitter.is_possible.then_some((tracer, skeleton))
}

fn bare(body: Body, recursive: bool) -> Function {
    let (name, span, params) = ("".into(), Site::default().span, Vec::new());
    Function { name, span, params, body, recursive, encloses: false, script: false }
}

fn number(number: usize) -> ExprKind {
    ExprKind::Const(Val::Int(number as i64))
}

fn discard(value: Expr) -> Stmt {
    Stmt::Let(Pattern { site: value.site, kind: PatternKind::Any }, value)
}

/// The other branch tells lowering that the entry may hold template text, as no host's result does.
fn next(site: Site) -> Expr {
    let [always, text] =
        [Val::Bool(true), Val::EMPTY].map(|value| Expr::new(site, ExprKind::Const(value)));
    let entry = Arm { test: always.into(), body: Step::Next.call(site, []) };
    Expr::new(site, ExprKind::If(vec![entry], Box::new(text)))
}

fn way_taken(site: Site, way: usize) -> Stmt {
    discard(Step::Record.call(site, [number(way)]))
}

fn was_taken(site: Site, way: usize, is_last: bool) -> Expr {
    Step::IsNext.call(site, [number(way), ExprKind::Const(Val::Bool(is_last))])
}

/// Each method turns what it is given into the tracer's, and gives the skeleton's.
impl Splitter {
    fn function(&mut self, function: &mut Function) -> Vec<Stmt> {
        let defaults = function.params.iter_mut().filter_map(|param| param.default.as_mut());
        defaults.for_each(|default| self.expr(default));
        self.body(&mut function.body)
    }

    fn body(&mut self, body: &mut Body) -> Vec<Stmt> {
        match body {
            Body::Text(stmts) => self.stmts(stmts),
            Body::Value(value) => {
                self.expr(value);
                Vec::new()
            }
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        let site = expr.site;
        match &mut expr.kind {
            ExprKind::Capture(stmts) => {
                let text = Expr::new(site, ExprKind::Capture(self.stmts(stmts)));
                self.units.push(bare(Body::Value(text), false));
                let traced = Expr::new(site, ExprKind::Capture(take(stmts)));
                let close = Step::Close.call(site, [number(self.units.len() - 1)]);
                expr.kind = ExprKind::Block(vec![Step::Open.call(site, []), traced, close]);
            }
            ExprKind::PrintedSince(_) | ExprKind::Unevaluated { .. } => self.is_possible = false,
            _ => expr.children_mut(&mut |child| self.values(child)),
        }
    }

    fn values(&mut self, child: ChildMut<'_>) {
        if let ChildMut::Expr(expr) = child {
            self.expr(expr);
        }
    }

    fn stmts(&mut self, stmts: &mut Vec<Stmt>) -> Vec<Stmt> {
        let mut skeleton = Vec::new();
        take(stmts).into_iter().for_each(|stmt| self.stmt(stmt, stmts, &mut skeleton));
        skeleton
    }

    fn stmt(&mut self, mut stmt: Stmt, tracer: &mut Vec<Stmt>, skeleton: &mut Vec<Stmt>) {
        if !matches!(stmt, Stmt::Lines(_)) {
            stmt.children_mut(&mut |child| self.values(child));
        }
        match stmt {
            Stmt::Text(..) | Stmt::Print(Expr { kind: ExprKind::Const(_), .. }, _) => {
                skeleton.push(stmt)
            }
            Stmt::Print(value, _) => {
                skeleton.push(Stmt::Print(next(value.site), None));
                tracer.push(discard(Step::Record.call_with(value.site, vec![value])));
            }
            Stmt::Let(ref pattern, _) => {
                skeleton.push(discard(Expr::new(pattern.site, ExprKind::Const(Val::None))));
                tracer.push(stmt);
            }
            Stmt::Call { function, site, .. } => {
                skeleton.push(Stmt::Call { function, args: Vec::new(), site });
                tracer.push(stmt);
            }
            Stmt::If(ref mut arms, ref mut otherwise) => {
                skeleton.push(self.branches(arms, otherwise));
                tracer.push(stmt);
            }
            Stmt::For(each) => self.each(each, tracer, skeleton),
            Stmt::Lines(lines) => {
                let mut laid_out = Vec::new();
                self.lines(lines.into_iter(), tracer, &mut laid_out);
                skeleton.push(Stmt::Lines(laid_out));
            }
            _ => self.is_possible = false,
        }
    }

    fn branches(&mut self, arms: &mut [Arm<Vec<Stmt>>], otherwise: &mut Vec<Stmt>) -> Stmt {
        let (count, site) =
            (arms.len(), arms.first().map(|arm| arm.test.value.site).unwrap_or_default());
        let mut way = |way: usize, stmts: &mut Vec<Stmt>| {
            let skeleton = self.stmts(stmts);
            stmts.insert(0, way_taken(site, way));
            skeleton
        };
        let arms = arms.iter_mut().enumerate().map(|(index, arm)| Arm {
            test: was_taken(site, index, index + 1 == count).into(),
            body: way(index, &mut arm.body),
        });
        let arms = arms.collect();
        Stmt::If(arms, way(count, otherwise))
    }

    fn lines(
        &mut self,
        mut lines: std::vec::IntoIter<Line>,
        tracer: &mut Vec<Stmt>,
        skeleton: &mut Vec<Line>,
    ) {
        while let Some(Line { alone, mut body, rest_if }) = lines.next() {
            let replayed = rest_if.as_ref().map(|test| was_taken(test.site, 0, true));
            skeleton.push(Line { alone, body: self.stmts(&mut body), rest_if: replayed });
            tracer.append(&mut body);
            if let Some(test) = rest_if {
                let (mut body, otherwise) =
                    (vec![way_taken(test.site, 0)], vec![way_taken(test.site, 1)]);
                self.lines(lines, &mut body, skeleton);
                return tracer.push(Stmt::If(vec![Arm { test: test.into(), body }], otherwise));
            }
        }
    }

    fn each(
        &mut self,
        mut each: Box<Loop<Vec<Stmt>>>,
        tracer: &mut Vec<Stmt>,
        skeleton: &mut Vec<Stmt>,
    ) {
        let site = each.items.site;
        // How often a separator is printed depends on the text, so its values are recorded before.
        let mut own_lines = each.own_lines.take();
        for stmt in own_lines.iter_mut().flatten() {
            match stmt {
                Stmt::Text(..) | Stmt::Print(Expr { kind: ExprKind::Const(_), .. }, _) => {}
                Stmt::Print(
                    value @ Expr { kind: ExprKind::Var(_) | ExprKind::Data { .. }, .. },
                    _,
                ) => {
                    let var = Var(self.var_count);
                    self.var_count += 1;
                    skeleton.push(Stmt::Let(Pattern::bind(site, var), next(site)));
                    let value = replace(value, Expr::new(site, ExprKind::Var(var)));
                    tracer.push(discard(Step::Record.call_with(site, vec![value])));
                }
                _ => self.is_possible = false,
            }
        }
        skeleton.push(Stmt::For(Box::new(Loop {
            pattern: Pattern { site, kind: PatternKind::Any },
            items: Step::Passes.call(site, []),
            facts: LoopFacts::default(),
            body: self.stmts(&mut each.body),
            otherwise: each.otherwise.as_mut().map(|otherwise| self.stmts(otherwise)),
            own_lines,
            until: None,
        })));
        let step = |step: Step| discard(step.call(site, []));
        each.body.insert(0, step(Step::Pass));
        tracer.extend([step(Step::Loop), Stmt::For(each), step(Step::EndLoop)]);
    }
}
