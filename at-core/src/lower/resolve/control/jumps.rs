//! `@break()` and `@continue()`.
//!
//! Neither jumps. Each sets a variable, and all that follows it in the pass is printed only while
//! that is not set. So whatever is open is closed as usual, and no later pass of lowering has
//! another way through the program to follow.

use std::mem::take;

use crate::lower::resolve::call::Call;
use crate::lower::resolve::scope::{LoopVars, Meaning};
use crate::lower::resolve::{Resolver, misuse};
use crate::program::{Arm, Child, Expr, ExprKind, Loop, Pattern, PatternKind, Site, Stmt, Var};
use crate::source::Span;
use crate::value::{UnaryOp, Val};

/// In lists of statements. Each jump nests what follows it, and passes recurse into that.
const DEEPEST: usize = 128;

impl Resolver<'_> {
    pub(in crate::lower::resolve) fn jump(&mut self, call: &Call<'_>, for_good: bool) -> Expr {
        let innermost = self.state.scopes.lookup("loop").find_map(|bound| match bound.meaning {
            Meaning::Loop(vars) => Some(vars),
            _ => None,
        });
        let Some(vars) = innermost.filter(|vars| vars.owner == self.context.function) else {
            let error = misuse(format!("`@{}()` is outside a loop", call.name));
            return self
                .mistake(call, error.hint("it belongs in a `@for`, in the same definition"));
        };
        let flags = for_good.then_some(vars.stops).into_iter().chain([vars.skips]);
        let stmts = flags.map(|flag| raise(self.use_fact(flag, call.span).site, flag)).collect();
        self.at(call.span, ExprKind::Capture(stmts))
    }

    /// `separators` are two copies of an inline loop's. What it binds first goes to `out`.
    pub(super) fn add_jumps(
        &mut self,
        each: &mut Loop<Vec<Stmt>>,
        vars: LoopVars,
        separators: Option<[Vec<Stmt>; 2]>,
        span: Span,
        out: &mut Vec<Stmt>,
    ) {
        let site = self.site(span);
        let mut guard = Guard { flag: vars.skips, site, unguarded: Vec::new() };
        let depth = guard.survey(Child::Stmts(&each.body));
        if depth + guard.unguarded.len() > DEEPEST {
            let error =
                misuse("this loop has too many `@break()` and `@continue()` for the depth limit");
            self.report(span, error.hint("join their conditions with `||`"));
            return;
        }
        guard.stmts(&mut each.body);
        for misplaced in guard.unguarded {
            let error = misuse("this cannot leave its loop from inside a value or a text argument");
            self.report(misplaced.span, error.hint("move it before the form that holds it"));
        }
        if let Some(separators) = separators {
            let (started, mark) = (self.fresh_var(), self.fresh_var());
            out.push(lowered(site, started));
            each.body =
                separated(take(&mut each.body), separators, site, [started, mark, vars.skips]);
        }
        each.body.insert(0, lowered(site, vars.skips));
        if self.take_use(vars.stops) {
            out.push(lowered(site, vars.stops));
            each.until = Some(Expr::new(site, ExprKind::Var(vars.stops)));
        }
    }
}

/// A pass that jumps before it has printed anything gets no separator. Any other does, as ever.
fn separated(
    body: Vec<Stmt>,
    [first, second]: [Vec<Stmt>; 2],
    site: Site,
    [started, mark, skips]: [Var; 3],
) -> Vec<Stmt> {
    let if_started = |body| only_if(Expr::new(site, ExprKind::Var(started)), body);
    let printed = Expr::new(site, ExprKind::PrintedSince(mark));
    let arms = vec![
        Arm { test: printed.into(), body: vec![raise(site, started)] },
        Arm { test: not(site, skips).into(), body: vec![if_started(second), raise(site, started)] },
    ];
    vec![
        Stmt::Mark(mark),
        Stmt::Tentative { prefix: vec![if_started(first)], body },
        Stmt::If(arms, Vec::new()),
    ]
}

struct Guard {
    flag: Var,
    site: Site,
    /// The jumps that have not been met among the statements.
    unguarded: Vec<Site>,
}

impl Guard {
    /// Lists the jumps, wherever they are, and gives how deeply statements nest already.
    fn survey(&mut self, child: Child<'_>) -> usize {
        let mut depth = 0;
        match child {
            Child::Expr(expr) => {
                if matches!(expr.kind, ExprKind::Assign { var, .. } if var == self.flag) {
                    self.unguarded.push(expr.site);
                }
                expr.children(&mut |child| depth = depth.max(self.survey(child)));
            }
            Child::Stmts(stmts) => {
                for stmt in stmts {
                    let tests = match stmt {
                        Stmt::Lines(lines) => {
                            lines.iter().filter(|line| line.rest_if.is_some()).count()
                        }
                        _ => 0,
                    };
                    stmt.children(&mut |child| depth = depth.max(1 + tests + self.survey(child)));
                }
            }
            Child::Binds(_) => {}
        }
        depth
    }

    /// Puts what follows each jump under a test, and says whether there was one.
    fn stmts(&mut self, stmts: &mut Vec<Stmt>) -> bool {
        let Some(index) = stmts.iter_mut().position(|stmt| self.stmt(stmt)) else { return false };
        let mut rest = stmts.split_off(index + 1);
        self.stmts(&mut rest);
        stmts.extend((!rest.is_empty()).then(|| only_if(not(self.site, self.flag), rest)));
        true
    }

    fn stmt(&mut self, stmt: &mut Stmt) -> bool {
        match stmt {
            Stmt::Let(_, Expr { site, kind: ExprKind::Assign { var, .. } })
                if *var == self.flag =>
            {
                self.unguarded.retain(|other| other != site);
                true
            }
            Stmt::If(arms, otherwise) => {
                let bodies = arms.iter_mut().map(|arm| &mut arm.body).chain([otherwise]);
                bodies.fold(false, |any, body| self.stmts(body) | any)
            }
            Stmt::For(each) => {
                each.otherwise.as_mut().is_some_and(|otherwise| self.stmts(otherwise))
            }
            Stmt::Lines(lines) => {
                let count = lines.len();
                lines.iter_mut().enumerate().fold(false, |any, (index, line)| {
                    let jumps = self.stmts(&mut line.body);
                    line.rest_if = (jumps && index + 1 < count).then(|| not(self.site, self.flag));
                    any | jumps
                })
            }
            _ => false,
        }
    }
}

fn lowered(site: Site, flag: Var) -> Stmt {
    Stmt::Let(Pattern::bind(site, flag), Expr::new(site, ExprKind::Const(Val::Bool(false))))
}

fn raise(site: Site, var: Var) -> Stmt {
    let value = Box::new(Expr::new(site, ExprKind::Const(Val::Bool(true))));
    let assignment = ExprKind::Assign { var, path: Vec::new(), op: None, value };
    Stmt::Let(Pattern { site, kind: PatternKind::Any }, Expr::new(site, assignment))
}

fn not(site: Site, flag: Var) -> Expr {
    Expr::new(site, ExprKind::Unary(UnaryOp::Not, Box::new(Expr::new(site, ExprKind::Var(flag)))))
}

fn only_if(test: Expr, body: Vec<Stmt>) -> Stmt {
    Stmt::If(vec![Arm { test: test.into(), body }], Vec::new())
}
