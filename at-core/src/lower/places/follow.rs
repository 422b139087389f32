//! Follows the place in the page through a program, as the sink would on every way through it.

use std::collections::HashMap;

use super::flow::Flow;
use super::plan::{Decision, Plan, Refusal, Step, add_refusals};
use crate::escape::Place;
use crate::lower::origins::Trust;
use crate::program::{Body, FunctionId, Loop, Program, Site, Stmt};

/// How deep in lists and values a detour into a capture or function may start.
const MOST_DEPTH: usize = 100;
/// How many statements and values all detours together may visit.
const FUEL: usize = 200_000;

pub(super) struct Follower<'p> {
    pub(super) program: &'p Program,
    pub(super) trust: Trust<'p>,
    /// The last data that the text after it could still make unsafe.
    pub(super) unsettled: Site,
    depth: usize,
    fuel: usize,
    /// By the address of the statements and the place that they start in.
    summaries: HashMap<(*const Stmt, Place), Summary>,
    detours: usize,
    /// A summary holds for one round. Recursion takes rounds until none of them changes.
    round: u32,
    met_recursion: bool,
    changed: bool,
}

/// What printing a capture or calling a function does.
#[derive(Default)]
struct Summary {
    after: Flow,
    refusals: Vec<Refusal>,
    round: u32,
    running: bool,
}

impl<'p> Follower<'p> {
    pub fn new(program: &'p Program, trust: Trust<'p>) -> Follower<'p> {
        Follower {
            program,
            trust,
            unsettled: Site::default(),
            depth: 0,
            fuel: FUEL,
            summaries: HashMap::new(),
            detours: 0,
            round: 1,
            met_recursion: false,
            changed: false,
        }
    }

    pub fn plan(&mut self, stmts: &'p [Stmt], start: Place, indented: bool) -> Plan {
        let (mut plan, mut flow) = (Plan::default(), Flow::at(start));
        flow.indented = indented;
        self.list(stmts, &flow, &mut plan);
        plan
    }

    /// Gives the flow at the end. A loop comes back with the plan of its last visit.
    fn list(&mut self, stmts: &'p [Stmt], start: &Flow, plan: &mut Plan) -> Flow {
        if plan.steps.len() != stmts.len() || plan.start != *start {
            plan.start = start.clone();
            plan.steps.resize_with(stmts.len(), Step::default);
            if self.detours > 0 {
                self.fuel = self.fuel.saturating_sub(stmts.len());
            }
            self.depth += 1;
            let mut before = start;
            for (stmt, step) in stmts.iter().zip(&mut plan.steps) {
                step.refusals.clear();
                (step.decision, step.after) = self.statement(stmt, before, step);
                before = &step.after;
            }
            self.depth -= 1;
        }
        plan.before(stmts.len()).clone()
    }

    fn statement(&mut self, stmt: &'p Stmt, before: &Flow, step: &mut Step) -> (Decision, Flow) {
        let mut after = Flow::default();
        match stmt {
            Stmt::If(arms, otherwise) => {
                step.inner.resize_with(arms.len() + 1, Plan::default);
                let bodies = arms.iter().map(|arm| &arm.body).chain([otherwise]);
                let mut is_own = arms.iter().map(|arm| arm.test.asks_for_own());
                for (body, plan) in bodies.zip(&mut step.inner) {
                    let end = self.list(body, before, plan);
                    // Most likely there is no such method. If there is, the sink refuses its result.
                    if is_own.next() == Some(true) && !plan.refusals().is_empty() {
                        plan.steps.iter_mut().for_each(|step| step.refusals.clear());
                    } else {
                        after.join(&end);
                    }
                }
            }
            Stmt::For(each) => after = self.repeat(each, before, &mut step.inner),
            Stmt::Tentative { prefix, body } => {
                step.inner.resize_with(2, Plan::default);
                after = self.list(prefix, before, &mut step.inner[0]);
                after = self.list(body, &after, &mut step.inner[1]);
                if !body.iter().any(|stmt| matches!(stmt, Stmt::Text(text, _) if !text.is_empty()))
                {
                    after.join(before);
                }
            }
            _ => return self.leaf(stmt, before, &mut step.refusals),
        }
        (Decision::Silent, after)
    }

    /// The start of the body only ever grows, so loops in loops take no exponential time.
    fn repeat(&mut self, each: &'p Loop<Vec<Stmt>>, before: &Flow, plans: &mut Vec<Plan>) -> Flow {
        plans.resize_with(2, Plan::default);
        let mut start = plans[0].start.clone();
        start.join(before);
        loop {
            let mut after = self.list(&each.body, &start, &mut plans[0]);
            if !start.join(&after) {
                let otherwise = each.otherwise.as_deref().unwrap_or_default();
                after.join(&self.list(otherwise, before, &mut plans[1]));
                return after;
            }
        }
    }

    #[inline(never)]
    fn leaf(
        &mut self,
        stmt: &'p Stmt,
        before: &Flow,
        found: &mut Vec<Refusal>,
    ) -> (Decision, Flow) {
        let mut after = before.clone();
        let decision = match stmt {
            Stmt::Text(text, _) => return self.text(text, before, found),
            Stmt::Print(value, _) => return self.print(value, before, found),
            Stmt::Call { function, .. } => return self.call(*function, before, found),
            Stmt::Indent(..) => {
                after.indented = true;
                let kept = before.places().iter().filter(|place| place.keeps_whitespace()).count();
                match kept {
                    _ if before.guessed => Decision::Tracked,
                    0 => Decision::Direct,
                    _ if kept == before.places().len() => Decision::Drop,
                    _ => Decision::Tracked,
                }
            }
            Stmt::TrimIndent => {
                after.indented = false;
                Decision::Silent
            }
            Stmt::Lines(_) | Stmt::SetPlace(_) => return (Decision::Tracked, self.unknown(before)),
            _ => Decision::Silent,
        };
        (decision, after)
    }

    fn call(
        &mut self,
        id: FunctionId,
        before: &Flow,
        found: &mut Vec<Refusal>,
    ) -> (Decision, Flow) {
        let function = self.program.function(id);
        let mut after = match &function.body {
            Body::Text(stmts) => self.detour(before, |this| this.summarise(stmts, before, found)),
            Body::Value(_) => return (Decision::Tracked, self.unknown(before)),
        };
        after.indented = true;
        // Inner functions and deferred lowering know a function's variables by the original.
        let can_copy = !function.encloses && !self.trust.defers_lowering;
        match (before.certain(), after.certain()) {
            (Some(place), Some(_)) if can_copy => (Decision::CallCopy(id, place), after),
            _ => (Decision::Tracked, after),
        }
    }

    /// Looks into text that is written elsewhere, if that is of use and within bounds.
    pub(super) fn detour(&mut self, before: &Flow, look: impl FnOnce(&mut Self) -> Flow) -> Flow {
        if self.place_is_fixed() || self.fuel == 0 || self.depth > MOST_DEPTH {
            return self.unknown(before);
        }
        (self.fuel, self.depth) = (self.fuel - 1, self.depth + 1);
        let after = look(self);
        self.depth -= 1;
        after
    }

    pub(super) fn summarise(
        &mut self,
        stmts: &'p [Stmt],
        before: &Flow,
        found: &mut Vec<Refusal>,
    ) -> Flow {
        if stmts.is_empty() {
            return before.clone();
        }
        loop {
            let mut after = before.emptied();
            let mut refusals = Vec::new();
            let mut all_refuse = true;
            for &place in before.places() {
                let summary = self.summary(stmts, place);
                after.join(&summary.after);
                all_refuse &= !summary.refusals.is_empty();
                add_refusals(&mut refusals, &summary.refusals);
            }
            if self.detours == 0 {
                let again =
                    std::mem::take(&mut self.met_recursion) & std::mem::take(&mut self.changed);
                if again {
                    self.round += 1;
                    continue;
                }
            }
            if all_refuse {
                add_refusals(found, &refusals);
            }
            return after;
        }
    }

    fn summary(&mut self, stmts: &'p [Stmt], place: Place) -> &Summary {
        let key = (stmts.as_ptr(), place);
        let summary = self.summaries.entry(key).or_default();
        self.met_recursion |= summary.running;
        if summary.round != self.round {
            (summary.round, summary.running) = (self.round, true);
            self.detours += 1;
            let plan = self.plan(stmts, place, false);
            self.detours -= 1;
            let summary = self.summaries.entry(key).or_default();
            self.changed |= summary.after.join(plan.before(stmts.len()));
            (summary.refusals, summary.running) = (plan.refusals(), false);
        }
        &self.summaries[&key]
    }

    /// After text that cannot be followed. Most such text leaves the place as it found it.
    pub(super) fn unknown(&self, before: &Flow) -> Flow {
        let mut after = before.after_raw();
        (after.guessed, after.indented) = (!self.place_is_fixed(), true);
        after
    }

    fn place_is_fixed(&self) -> bool {
        !self.program.escaping.is_markup()
    }
}
