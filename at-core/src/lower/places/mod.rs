//! Chooses escapers, so that the place in the page need not be followed while running.
//!
//! Every statement starts out tracked, which is always right. `follow` works out the places that
//! each statement can be reached in, and `rewrite` makes direct all that it can. The program prints
//! the same bytes before and after.

mod flow;
mod follow;
mod plan;
mod print;
mod rewrite;
#[cfg(test)]
mod tests;

use follow::Follower;
use plan::{Decision, Plan};
use rewrite::Rewriter;

use super::origins::Trust;
use crate::diagnostic::Diagnostic;
use crate::escape::Place;
use crate::program::{Body, FunctionId, Program};

/// How many direct copies of functions a program may get.
const MOST_COPIES: usize = 32;

/// Fails with the data that is printed where it cannot be made safe.
pub(super) fn choose_escapers(program: &mut Program) -> Result<(), Vec<Diagnostic>> {
    let Body::Text(main) = &program.main else { return Ok(()) };
    let trust = Trust::of(program);
    let prints_from_scripts = trust.prints_from_scripts;
    let mut follower = Follower::new(program, trust);
    let plan = follower.plan(main, Place::start(program.escaping), false);

    let refusals = plan.refusals();
    if !refusals.is_empty() {
        let refusals = refusals.into_iter();
        return Err(refusals.map(|(site, error)| program.locate(error, site)).collect());
    }
    // A script's `print` can move the place from inside any expression.
    if prints_from_scripts {
        return Ok(());
    }

    // A function that is called in a known place gets a direct copy for that place.
    let mut copies = Vec::new();
    let mut plans = Vec::new();
    if !program.functions.is_empty() {
        add_copies(&plan, &mut copies);
    }
    while let Some(&(function, place)) = copies.get(plans.len()) {
        let Body::Text(body) = &program.function(function).body else { return Ok(()) };
        let plan = follower.plan(body, place, true);
        add_copies(&plan, &mut copies);
        plans.push(plan);
    }

    let first_copy = program.functions.len();
    let rewriter =
        Rewriter { escaping: program.escaping, crlf: program.crlf, copies: &copies, first_copy };
    for (&(function, _), plan) in copies.iter().zip(&plans) {
        let mut copy = program.function(function).clone();
        rewriter.body(&mut copy.body, plan);
        program.functions.push(copy);
    }
    rewriter.body(&mut program.main, &plan);
    Ok(())
}

fn add_copies(plan: &Plan, copies: &mut Vec<(FunctionId, Place)>) {
    plan.each_step(&mut |step| {
        if let Decision::CallCopy(function, place) = step.decision
            && copies.len() < MOST_COPIES
            && !copies.contains(&(function, place))
        {
            copies.push((function, place));
        }
    });
}
