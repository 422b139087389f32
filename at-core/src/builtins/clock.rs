//! Where `now` gets the time.

use std::cell::Cell;
use std::sync::OnceLock;

use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::value::Outcome;

static SOURCE_DATE_EPOCH: OnceLock<String> = OnceLock::new();

thread_local! {
    static IS_BUILDING: Cell<bool> = const { Cell::new(false) };
}

/// Fixes the time for the rest of the process, to what that variable holds.
pub fn set_source_date_epoch(seconds: String) {
    _ = SOURCE_DATE_EPOCH.set(seconds);
}

/// Runs `evaluate` as part of a build, in which there is no time to ask for.
pub fn while_building<T>(evaluate: impl FnOnce() -> T) -> T {
    let outer = IS_BUILDING.replace(true);
    let result = evaluate();
    IS_BUILDING.set(outer);
    result
}

#[inline]
pub(super) fn refuse_while_building(what: &str) -> Outcome<()> {
    if IS_BUILDING.get() {
        return Err(Diagnostic::new(
            ErrorKind::Undefined,
            format!("{what} is not known while building"),
        ));
    }
    Ok(())
}

#[cfg(feature = "date")]
pub(super) fn read() -> Outcome<jiff::Timestamp> {
    use crate::diagnostic::value_error;
    refuse_while_building("`now()`")?;
    let Some(fixed) = SOURCE_DATE_EPOCH.get() else { return Ok(jiff::Timestamp::now()) };
    let time = fixed.parse().ok().and_then(|seconds| jiff::Timestamp::from_second(seconds).ok());
    time.ok_or_else(|| {
        value_error(format!("SOURCE_DATE_EPOCH is `{fixed}`, which is not a time"))
            .hint("set it to the seconds since 1970, as `date +%s` prints them, or unset it")
    })
}
