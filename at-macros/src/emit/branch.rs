//! Branches.
//!
//! Each arm is a labelled block that its tests leave when they fail, so a chain of any length is
//! flat. One arm with one test is written as an `if`.

use std::fmt::Write;

use at_core::program::{Arm, Expr, Site, Stmt, Test};
use at_core::value::Val;

use super::Emitter;
use super::pattern::Miss;
use super::rust::OwnCall;
use super::state::{Block, Name};
use super::value::Value;

/// What is known of a test, or of the tests of one arm.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Holds {
    Always,
    Maybe,
    Never,
}

pub(super) struct Branch {
    label: Name,
    pub block: Block,
    pub holds: Holds,
    /// Its results, unless it is never taken.
    pub results: Option<Vec<Value>>,
}

impl Emitter<'_> {
    /// Goes on only if `truth` holds.
    pub(super) fn require(&mut self, truth: &Value, miss: Miss) -> Holds {
        let (test, holds) = match truth {
            Value::Const(Val::Bool(true)) => return Holds::Always,
            Value::Bool(name) => (name.as_str(), Holds::Maybe),
            _ => ("false", Holds::Never),
        };
        match miss {
            Miss::Leave(label) => self.writer.block.require(test.to_owned(), label),
            Miss::Fail(site) => {
                let fits = self.checked(site, &format!("__at::fits({test})"));
                self.push(site, format!("{fits};"));
            }
        }
        holds
    }

    fn test(&mut self, test: &Test, miss: Miss) -> Holds {
        let Some((pattern, guard)) = test.pattern.as_deref() else {
            let truth = self.test_truth(&test.value);
            return self.require(&truth, miss);
        };
        let value = self.unused(&test.value, false);
        let holds = self.pattern(pattern, value, miss);
        match guard {
            Some(guard) if holds != Holds::Never => {
                self.faults.is_certain &= holds == Holds::Always;
                let value = self.for_one_use(guard);
                let truth = self.truth(guard.site, &value);
                holds.max(self.require(&truth, miss))
            }
            _ => holds,
        }
    }

    /// Writes arms until one always holds. `test` gets an arm's number and how to skip it.
    pub(super) fn branches(
        &mut self,
        count: usize,
        test: &mut dyn FnMut(&mut Self, usize, Miss) -> Holds,
        body: &mut dyn FnMut(&mut Self, usize) -> Vec<Value>,
    ) -> Vec<Branch> {
        let (is_certain, mut branches) = (self.faults.is_certain, Vec::new());
        for index in 0..count {
            let label = self.writer.fresh();
            let (block, (holds, results)) = self.collect(|this| {
                let holds = test(this, index, Miss::Leave(label));
                this.faults.is_certain &= holds != Holds::Maybe;
                (holds, (holds != Holds::Never).then(|| body(this, index)))
            });
            branches.push(Branch { label, block, holds, results });
            if holds == Holds::Always {
                break;
            }
        }
        self.faults.is_certain = is_certain;
        branches
    }

    /// Adds the branches, the last of which always holds.
    pub(super) fn add_branches(&mut self, mut branches: Vec<Branch>) {
        if let [first, last] = &mut branches[..]
            && first.holds == Holds::Maybe
        {
            match std::mem::take(&mut first.block).split_at_test() {
                Ok((before, test, after)) => {
                    self.writer.block.append(before);
                    return self.writer.block.nest(&[&after, &last.block], |code| match code {
                        [then, otherwise] if !otherwise.is_empty() => {
                            format!("if {test} {{ {then} }} else {{ {otherwise} }}")
                        }
                        _ => format!("if {test} {{ {} }}", code[0]),
                    });
                }
                Err(block) => first.block = block,
            }
        }
        let done = self.writer.fresh();
        let blocks: Vec<_> = branches.iter().map(|branch| &branch.block).collect();
        self.writer.block.nest(&blocks, |code| {
            let mut chain = format!("'{done}: {{");
            for (Branch { label, holds, .. }, code) in branches.iter().zip(code) {
                _ = match holds {
                    Holds::Always => write!(chain, "{{ {code} }}"),
                    Holds::Maybe => write!(chain, "'{label}: {{ {code} break '{done}; }}"),
                    Holds::Never => write!(chain, "'{label}: {{ {code} }}"),
                };
            }
            chain + "}"
        });
    }

    pub(super) fn if_stmt(&mut self, arms: &[Arm<Vec<Stmt>>], otherwise: &Vec<Stmt>, tail: bool) {
        if let [arm] = arms
            && let Some(call) = OwnCall::of(&arm.test, only_value(&arm.body), only_value(otherwise))
        {
            return self.own_or_stmts(&call, &arm.body, otherwise, tail);
        }
        if let Some(last) = only_value(otherwise) {
            self.check_cases(arms.iter().map(|arm| &arm.test), last);
        }
        let branches = self.branches(
            arms.len() + 1,
            &mut |this, index, miss| {
                arms.get(index).map_or(Holds::Always, |arm| this.test(&arm.test, miss))
            },
            &mut |this, index| {
                this.stmts(arms.get(index).map_or(otherwise, |arm| &arm.body), tail);
                Vec::new()
            },
        );
        self.add_branches(branches);
    }

    pub(super) fn if_expr(
        &mut self,
        site: Site,
        arms: &[Arm<Expr>],
        last: &Expr,
        tail: bool,
    ) -> Value {
        if let [arm] = arms
            && let Some(call) = OwnCall::of(&arm.test, Some(&arm.body), Some(last))
        {
            return self.own_or_value(&call, last, tail);
        }
        self.check_cases(arms.iter().map(|arm| &arm.test), last);
        let mut results = self.choice(site, |this| {
            this.branches(
                arms.len() + 1,
                &mut |this, index, miss| {
                    arms.get(index).map_or(Holds::Always, |arm| this.test(&arm.test, miss))
                },
                &mut |this, index| {
                    let value = this.unused(arms.get(index).map_or(last, |arm| &arm.body), tail);
                    vec![this.used(value)]
                },
            )
        });
        results.pop().unwrap_or(Value::Never)
    }

    /// `first` if `truth` holds, else what `second` gives.
    pub(super) fn either_value(
        &mut self,
        site: Site,
        (truth, first): (Value, Value),
        second: &mut dyn FnMut(&mut Self) -> Value,
    ) -> Value {
        let mut results = self.choice(site, |this| {
            this.branches(
                2,
                &mut |this, index, miss| match index {
                    0 => this.require(&truth, miss),
                    _ => Holds::Always,
                },
                &mut |this, index| vec![if index == 0 { first.clone() } else { second(this) }],
            )
        });
        results.pop().unwrap_or(Value::Never)
    }

    /// `left ?? right`.
    pub(super) fn fallback(
        &mut self,
        site: Site,
        left: Value,
        right: &mut dyn FnMut(&mut Self) -> Value,
    ) -> Value {
        let is_some = self.is_some(site, &left);
        self.either_value(site, (is_some, self.inside(left)), right)
    }
}

/// The value that some statements print, if that is all they do.
fn only_value(stmts: &[Stmt]) -> Option<&Expr> {
    let mut printing = stmts.iter().filter(|stmt| !matches!(stmt, Stmt::SetPlace(_)));
    match (printing.next(), printing.next()) {
        (Some(Stmt::Print(value, _)), None) => Some(value),
        _ => None,
    }
}
