//! How functions get at the variables around them.
//!
//! A variable that is bound once in a run, at the top level, lives in a table that all calls share.
//! Any other is handed to the function after its arguments, and copied into its value.

use std::collections::HashMap;

use crate::eval::Mode;
use crate::program::{Body, Child, ExprKind, Function, FunctionId, Stmt, Uses, Var};

#[derive(Clone, Debug, Default)]
pub(in crate::eval) struct Linkage {
    pub globals: HashMap<Var, u32>,
    /// By `FunctionId`, each sorted.
    pub captures: Vec<Vec<Var>>,
    pub mode: Mode,
}

impl Linkage {
    /// Links the functions that `main` reaches, and says which those are.
    pub fn new(main: &Body, functions: &[Function]) -> (Linkage, Vec<bool>) {
        let mut linkage = Linkage::default();
        if functions.is_empty() {
            return (linkage, Vec::new());
        }
        let main_uses = Uses::of_body(main);
        let mut uses: Vec<Option<Uses>> = functions.iter().map(|_| None).collect();
        let mut pending = main_uses.functions;
        while let Some(FunctionId(id)) = pending.pop() {
            if uses[id as usize].is_none() {
                pending.extend(
                    &uses[id as usize].insert(Uses::of_function(&functions[id as usize])).functions,
                );
            }
        }

        let mut shared: Vec<Var> =
            uses.iter().flatten().flat_map(|uses| &uses.vars).copied().collect();
        let mut single = Vec::new();
        main.children(&mut |child| top_level(child, false, &mut single));
        shared.sort_unstable();
        for var in single.into_iter().filter(|var| shared.binary_search(var).is_ok()) {
            let next = linkage.globals.len() as u32;
            linkage.globals.entry(var).or_insert(next);
        }
        let reached = uses.iter().map(Option::is_some).collect();
        linkage.add(uses.into_iter().map(Option::unwrap_or_default).collect());
        (linkage, reached)
    }

    /// Works out the captures of the functions with the next ids.
    pub fn add(&mut self, mut uses: Vec<Uses>) {
        let first = self.captures.len();
        let mut callers = vec![Vec::new(); uses.len()];
        for (index, uses) in uses.iter_mut().enumerate() {
            uses.bound.sort_unstable();
            uses.functions.sort_unstable_by_key(|id| id.0);
            uses.functions.dedup();
            let new = uses.functions.iter().filter_map(|id| (id.0 as usize).checked_sub(first));
            new.for_each(|callee| callers[callee].push(index));
        }
        self.captures.resize(first + uses.len(), Vec::new());

        let mut pending: Vec<usize> = (0..uses.len()).collect();
        let mut is_pending = vec![true; uses.len()];
        while let Some(index) = pending.pop() {
            is_pending[index] = false;
            let Uses { vars, bound, functions, .. } = &uses[index];
            let of_callees = functions.iter().flat_map(|id| &self.captures[id.0 as usize]);
            let is_outside =
                |var: &&Var| bound.binary_search(var).is_err() && !self.globals.contains_key(var);
            let mut captures: Vec<Var> =
                vars.iter().chain(of_callees).filter(is_outside).copied().collect();
            captures.sort_unstable();
            captures.dedup();
            if captures != self.captures[first + index] {
                self.captures[first + index] = captures;
                pending.extend(
                    callers[index]
                        .iter()
                        .filter(|&&caller| !std::mem::replace(&mut is_pending[caller], true)),
                );
            }
        }
    }
}

/// Lists the variables bound outside all loops.
fn top_level(child: Child<'_>, in_loop: bool, single: &mut Vec<Var>) {
    match child {
        Child::Binds(var) => single.extend((!in_loop).then_some(*var)),
        Child::Stmts(stmts) => {
            for stmt in stmts {
                let in_loop = in_loop || matches!(stmt, Stmt::For(_) | Stmt::Mark(_));
                stmt.children(&mut |child| top_level(child, in_loop, single));
            }
        }
        Child::Expr(expr) => match &expr.kind {
            ExprKind::For(each) => {
                top_level(Child::Expr(&each.items), in_loop, single);
                top_level(Child::Expr(&each.body), true, single);
                each.otherwise
                    .iter()
                    .for_each(|otherwise| top_level(Child::Expr(otherwise), in_loop, single));
            }
            kind => {
                let in_loop =
                    in_loop || matches!(kind, ExprKind::Repeat(_) | ExprKind::Each { .. });
                expr.children(&mut |child| top_level(child, in_loop, single));
            }
        },
    }
}
