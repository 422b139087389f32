//! Lets a host's own work count against the limits.

use std::marker::PhantomData;

use at_core::limits::budget::{self, Held};

use crate::{Diagnostic, Limits};

/// Charges steps and memory for work that the host does, such as a costly command.
///
/// ```
/// use at_template::{Budget, Diagnostic, Limits};
///
/// fn ruler(budget: &mut Budget, length: usize) -> Result<String, Diagnostic> {
///     budget.hold(length)?;
///     Ok("-".repeat(length))
/// }
/// let limits = Limits::default().memory(1000);
/// assert!(Budget::within(limits, |budget| ruler(budget, 10)).is_ok());
/// assert!(Budget::within(limits, |budget| ruler(budget, 2000)).is_err());
/// ```
#[derive(Debug)]
pub struct Budget {
    bytes: usize,
    held: Held,
    /// The account belongs to the thread.
    not_send: PhantomData<*const ()>,
}

impl Budget {
    /// Draws on the render or script that is running on this thread: use it in a host command.
    pub fn current() -> Budget {
        Budget { bytes: 0, held: Held::default(), not_send: PhantomData }
    }

    /// Does some work under limits of its own.
    pub fn within<T>(limits: Limits, work: impl FnOnce(&mut Budget) -> T) -> T {
        let _entered = budget::enter(limits);
        work(&mut Budget::current())
    }

    /// Takes steps, before the work they pay for. A step is a few nanoseconds.
    ///
    /// # Errors
    /// When the step limit is reached.
    pub fn spend(&mut self, steps: usize) -> Result<(), Diagnostic> {
        budget::spend(steps)
    }

    /// Counts memory that is about to be taken, until this budget is dropped.
    ///
    /// # Errors
    /// When the memory limit is reached.
    pub fn hold(&mut self, bytes: usize) -> Result<(), Diagnostic> {
        budget::check_memory(bytes)?;
        budget::spend_on_text(bytes)?;
        self.bytes = self.bytes.saturating_add(bytes);
        self.held = Held::unchecked(self.bytes);
        Ok(())
    }
}
