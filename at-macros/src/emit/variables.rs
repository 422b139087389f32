//! `@var` and `@set`, and so the flags of `@break()` and `@continue()`.
//!
//! A variable may be given values of any types, so it holds a value of the language. Under
//! `types = "rust"`, one that is only ever set as a whole keeps the own type of its first value. If it
//! starts as none, that is the first which it is set to, unless it is read before.

use std::collections::{BTreeMap, HashSet};

use at_core::program::{
    Child, Expr, ExprKind, FunctionId, Pattern, Program, Site, Stmt, Uses, Var,
};
use at_core::value::{BinaryOp, Val};

use super::Emitter;
use super::state::{Cell, Name};
use super::value::{Closure, Source, Value};

/// The variables of a program that change while it runs.
#[derive(Default)]
pub(super) struct Variables {
    assigned: HashSet<Var>,
    /// Those that are appended to, or of which a part is set.
    edited: HashSet<Var>,
    /// Those of which there is one in a render. A function value has a copy of any other.
    single: HashSet<Var>,
}

impl Variables {
    /// A script's are left out, since it is only ever folded.
    pub fn of(program: &Program) -> Variables {
        let mut variables = Variables::default();
        program.main.children(&mut |child| variables.visit(child, true));
        for function in program.functions.iter().filter(|function| !function.script) {
            function.body.children(&mut |child| variables.visit(child, false));
        }
        variables
    }

    fn visit(&mut self, child: Child<'_>, runs_once: bool) {
        match child {
            Child::Binds(var) => self.single.extend(runs_once.then_some(*var)),
            Child::Stmts(stmts) => stmts.iter().for_each(|stmt| {
                stmt.children(&mut |child| {
                    self.visit(child, runs_once && !matches!(stmt, Stmt::For(_)))
                });
            }),
            Child::Expr(Expr { kind: ExprKind::Quiet(_), .. }) => {}
            Child::Expr(expr) => {
                if let ExprKind::Assign { var, path, op, value } = &expr.kind {
                    self.assigned.insert(*var);
                    let appends = *op == Some(BinaryOp::Concat)
                        || matches!(&value.kind, ExprKind::Chain(_, rest) if matches!(rest[..], [(BinaryOp::Concat, ..), ..]));
                    self.edited.extend((appends || !path.is_empty()).then_some(*var));
                }
                let runs_once = runs_once && !matches!(expr.kind, ExprKind::Each { .. });
                expr.children(&mut |child| self.visit(child, runs_once));
            }
        }
    }

    fn are_read_by(&self, expr: &Expr) -> bool {
        !self.assigned.is_empty()
            && Uses::of(Child::Expr(expr)).vars.iter().any(|var| self.assigned.contains(var))
    }
}

/// Whether each [`Cell::Open`] turned out to be asked, once its first use has settled that.
#[derive(Default)]
pub(super) struct OpenCells(BTreeMap<usize, Option<bool>>);

impl OpenCells {
    /// A mark that stands for the cell's type.
    fn open(&mut self, cell: Name) -> String {
        self.0.insert(cell.0, None);
        format!("\0{}\0", cell.0)
    }

    /// Says whether this was the first use.
    fn settle(&mut self, cell: Name, is_asked: bool) -> bool {
        let state = self.0.entry(cell.0).or_default();
        let is_first = state.is_none();
        state.get_or_insert(is_asked);
        is_first
    }

    fn is_asked(&self, cell: Name) -> bool {
        self.0.get(&cell.0) == Some(&Some(true))
    }

    /// The code with a type in the place of each mark.
    pub fn fill(&self, code: String) -> String {
        self.0.keys().fold(code, |code, &cell| {
            code.replace(
                &format!("\0{cell}\0"),
                if self.is_asked(Name(cell)) { "_" } else { "__at::Variable" },
            )
        })
    }
}

impl Emitter<'_> {
    /// `let` and `var`.
    pub(super) fn declare(&mut self, pattern: &Pattern, value: &Expr) {
        let bound = self.unused(value, false);
        self.destructure(pattern, bound);
        pattern.vars(&mut |&var| {
            if self.given.variables.assigned.contains(&var) {
                let first = self.used(self.scope.value(var));
                let cell = self.new_cell(value.site, var, first);
                self.scope.bind_cell(var, cell);
            }
        });
    }

    fn new_cell(&mut self, site: Site, var: Var, first: Value) -> Cell {
        let may_keep_type = self.is_strict() && !self.given.variables.edited.contains(&var);
        match &first {
            Value::Const(Val::None) if may_keep_type => {
                let name = self.writer.fresh();
                let empty = format!("<{} as __at::Default>::default()", self.open_cells.open(name));
                self.writer.block.define(None, name, Some(empty));
                Cell::Open(name)
            }
            Value::Rust(rust) if may_keep_type => {
                let name = self.define(site, format!("{}.variable()", rust.core()));
                self.put(site, name, &first);
                Cell::Asked(name)
            }
            _ => {
                let first = self.lasting(site, &first);
                Cell::Plain(self.define(site, format!("__at::Variable::new({first})")))
            }
        }
    }

    /// The cell of a variable that is used here, and perhaps set to a value. It is never open.
    fn settled_cell(&mut self, site: Site, var: Var, value: Option<&Value>) -> Option<Cell> {
        let cell = self.scope.cell(var)?;
        let Cell::Open(name) = cell else { return Some(cell) };
        // The body of a recursion may be thrown away, and written again.
        let first = match value {
            Some(Value::Rust(rust)) if !self.recursions.is_any_open() => Some(rust.core()),
            _ => None,
        };
        if self.open_cells.settle(name, first.is_some())
            && let Some(core) = first
        {
            self.push(site, format!("_ = [&{name}, &{core}.variable()];"));
        }
        Some(if self.open_cells.is_asked(name) { Cell::Asked(name) } else { Cell::Plain(name) })
    }

    /// Gives a cell a value, whichever kind rustc makes it.
    fn put(&mut self, site: Site, cell: Name, value: &Value) {
        let core = match value {
            _ if value.is_none() => format!("{cell}.none()"),
            _ if value.is_empty_list() => "__of(&__at::Empty)".to_owned(),
            Value::Const(Val::Int(number)) => {
                format!("__of(&{cell}.none().adopt(__at::Some({number}))).core()")
            }
            _ => self.rust(site, value).core(),
        };
        let plain = self.checked(site, &format!("{cell}.subject({core}).value()"));
        let put = self.checked(site, &format!("{cell}.put({core}, {plain})"));
        self.push(site, format!("{put};"));
    }

    pub(super) fn read(&mut self, site: Site, var: Var) -> Value {
        match self.settled_cell(site, var, None) {
            Some(Cell::Plain(cell) | Cell::Open(cell)) => {
                Value::val(self.define(site, format!("{cell}.get()")), true)
            }
            Some(Cell::Asked(cell)) => {
                Value::Rust(self.hold(site, format!("{cell}.get()")).from(Source::Computed))
            }
            None => self.scope.value(var),
        }
    }

    pub(super) fn set(&mut self, expr: &Expr) -> Value {
        let ExprKind::Assign { var, path, op, value } = &expr.kind else { return Value::Never };
        let cell = match self.scope.cell(*var) {
            Some(Cell::Plain(cell)) => cell,
            Some(_) => {
                let mut value = self.expr(value);
                if let Some(op) = op {
                    let before = self.read(expr.site, *var);
                    value = self.operate(expr.site, *op, [before, value], [false; 2]);
                }
                if let Some(Cell::Plain(cell) | Cell::Asked(cell)) =
                    self.settled_cell(expr.site, *var, Some(&value))
                {
                    self.put(expr.site, cell, &value);
                }
                return Value::Const(Val::None);
            }
            None => return self.uncompiled(expr),
        };
        // `x = x ++ y` is `x ++= y`, which can change `x` in place.
        let (site, op, value) = match (&value.kind, op, &path[..]) {
            (ExprKind::Chain(first, rest), None, [])
                if let [(BinaryOp::Concat, site, right)] = &rest[..]
                    && matches!(first.kind, ExprKind::Var(read) if read == *var)
                    && let uses = Uses::of(Child::Expr(right))
                    && uses.functions.is_empty()
                    && !uses.calls
                    && uses.assigned.is_empty() =>
            {
                (*site, Some(BinaryOp::Concat), right)
            }
            _ => (expr.site, *op, &**value),
        };
        let operands = self.apart(site, |this| {
            let mut lasting = |expr: &Expr| {
                let value = this.expr(expr);
                this.lasting(expr.site, &value)
            };
            let path: Vec<_> = path.iter().map(&mut lasting).collect();
            format!("([{}], {})", path.join(", "), lasting(value))
        });
        let op =
            op.map_or("__at::None".to_owned(), |op| format!("__at::Some(__at::BinaryOp::{op:?})"));
        let assigned = self.checked(site, &format!("{cell}.assign({op}, {operands})"));
        self.push(site, format!("{assigned};"));
        Value::Const(Val::None)
    }

    /// The truth of a test, as [`Emitter::truth`] gives it.
    pub(super) fn test_truth(&mut self, test: &Expr) -> Value {
        if let ExprKind::Var(var) = test.kind
            && let Some(Cell::Plain(cell)) = self.scope.cell(var)
        {
            let truth = self.checked(test.site, &format!("{cell}.truth()"));
            return self.boolean(test.site, truth);
        }
        if !self.given.variables.are_read_by(test) {
            let value = self.for_one_use(test);
            return self.truth(test.site, &value);
        }
        Value::Bool(self.apart(test.site, |this| {
            let value = this.for_one_use(test);
            this.condition(test.site, &value)
        }))
    }

    /// Names a result that is worked out in a block of its own. What it read of a variable is then
    /// dropped, so that the next assignment need not copy the list or map.
    fn apart(&mut self, site: Site, work_out: impl FnOnce(&mut Self) -> String) -> String {
        let result = self.writer.fresh();
        let (block, ()) = self.collect(|this| {
            let code = this.contained(work_out);
            this.push(site, format!("{result} = {code};"));
        });
        self.writer.block.define(None, result, None);
        self.writer.block.nest(&[&block], |code| format!("{{ {} }}", code[0]));
        result.to_string()
    }

    /// A function as a value.
    pub(super) fn closure_with_copies(&mut self, site: Site, function: FunctionId) -> Closure {
        self.scoped(|this| {
            for (var, _) in this.closure(function).captured {
                if this.scope.cell(var).is_some() && !this.given.variables.single.contains(&var) {
                    let copy = this.read(site, var);
                    this.bind(var, copy);
                }
            }
            this.closure(function)
        })
    }

    /// Keeps a type with an order of its own from being ordered by the text that a variable has of it.
    pub(super) fn check_order(&mut self, site: Site, sides: [(&Expr, &Value); 2]) {
        for [(expr, held), (_, other)] in [sides, [sides[1], sides[0]]] {
            if let (Value::Val(held), Value::Rust(other)) = (held, other)
                && self.given.variables.are_read_by(expr)
            {
                let fits =
                    self.checked(site, &format!("{}.orders_beside(&{})", other.core(), held.name));
                self.push(site, format!("{fits};"));
            }
        }
    }
}
