//! What is known of each statement, in the shape of the program.

use super::flow::Flow;
use crate::diagnostic::{Diagnostic, MOST_ERRORS};
use crate::escape::{Escaper, Place};
use crate::program::{FunctionId, Site};

pub(super) type Refusal = (Site, Diagnostic);

/// For a list of statements.
#[derive(Default)]
pub(super) struct Plan {
    pub start: Flow,
    pub steps: Vec<Step>,
}

/// For one statement.
#[derive(Default)]
pub(super) struct Step {
    pub after: Flow,
    pub decision: Decision,
    /// For the statement's own lists, in their order.
    pub inner: Vec<Plan>,
    pub refusals: Vec<Refusal>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Decision {
    /// It prints nothing itself.
    #[default]
    Silent,
    /// Only the sink can tell what it prints.
    Tracked,
    /// Text or indentation that is the same in all its places.
    Direct,
    Escape(Escaper),
    /// Indentation where whitespace is kept.
    Drop,
    /// A call that starts in this place, and ends in a known one.
    CallCopy(FunctionId, Place),
}

impl Plan {
    /// The flow before the statement with this index, or after the last.
    pub fn before(&self, index: usize) -> &Flow {
        index.checked_sub(1).map_or(&self.start, |previous| &self.steps[previous].after)
    }

    pub fn each_step(&self, visit: &mut impl FnMut(&Step)) {
        for step in &self.steps {
            visit(step);
            step.inner.iter().for_each(|plan| plan.each_step(visit));
        }
    }

    /// One for each site, in order.
    pub fn refusals(&self) -> Vec<Refusal> {
        let mut all = Vec::new();
        self.each_step(&mut |step| {
            if !step.refusals.is_empty() {
                add_refusals(&mut all, &step.refusals);
            }
        });
        all
    }
}

pub(super) fn add_refusals(all: &mut Vec<Refusal>, more: &[Refusal]) {
    for refusal in more {
        let is_new = all.iter().all(|(site, _)| site.span != refusal.0.span);
        if is_new && all.len() < MOST_ERRORS {
            all.push(refusal.clone());
        }
    }
}
