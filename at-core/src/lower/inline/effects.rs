//! Which parts of a program may call the host or use a variable that changes, and so must keep their order.

use std::collections::HashSet;

use crate::program::{Program, Uses, Var};

pub(super) struct Effects {
    /// By `FunctionId`: it has effects, itself or through the functions it calls.
    of_function: Vec<bool>,
    /// Some bare name may be a command, and it cannot be told from data.
    everywhere: bool,
    pub assigned: HashSet<Var>,
}

impl Effects {
    pub fn of(program: &Program) -> Effects {
        let mut callers = vec![Vec::new(); program.functions.len()];
        let mut pending = Vec::new();
        let assigned: HashSet<_> = program.assigned_vars().into_iter().collect();
        for (index, function) in program.functions.iter().enumerate() {
            let uses = Uses::of_function(function);
            uses.functions.iter().for_each(|callee| callers[callee.0 as usize].push(index));
            let varies = uses.vars.iter().any(|var| assigned.contains(var));
            pending.extend((uses.calls_host || uses.calls || varies).then_some(index));
        }
        let mut of_function = vec![false; callers.len()];
        while let Some(index) = pending.pop() {
            of_function[index] = true;
            pending.append(&mut callers[index]);
        }
        Effects { of_function, everywhere: program.has_bare_commands, assigned }
    }

    pub fn has_any(&self, uses: &Uses) -> bool {
        let through_call = uses.functions.iter().any(|callee| self.of_function[callee.0 as usize]);
        self.everywhere
            || uses.calls_host
            || uses.calls
            || through_call
            || uses.vars.iter().any(|var| self.assigned.contains(var))
    }
}
