//! Which parts of a program may call the host, and so must keep their order.

use crate::program::{Program, Uses};

pub(super) struct Effects {
    /// By `FunctionId`: it may call the host, itself or through the functions it calls.
    of_function: Vec<bool>,
    /// Some bare name may be a command, and it cannot be told from data.
    everywhere: bool,
}

impl Effects {
    pub fn of(program: &Program) -> Effects {
        let mut callers = vec![Vec::new(); program.functions.len()];
        let mut pending = Vec::new();
        for (index, function) in program.functions.iter().enumerate() {
            let uses = Uses::of_function(function);
            uses.functions.iter().for_each(|callee| callers[callee.0 as usize].push(index));
            pending.extend((uses.calls_host || uses.calls).then_some(index));
        }
        let mut of_function = vec![false; callers.len()];
        while let Some(index) = pending.pop() {
            of_function[index] = true;
            pending.append(&mut callers[index]);
        }
        Effects { of_function, everywhere: program.has_bare_commands }
    }

    pub fn may_call_host(&self, uses: &Uses) -> bool {
        let through_call = uses.functions.iter().any(|callee| self.of_function[callee.0 as usize]);
        self.everywhere || uses.calls_host || uses.calls || through_call
    }
}
