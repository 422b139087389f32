//! What it means for the two engines to agree.
//!
//! `tests/cases.rs` runs every case of `cases/*.toml` through both, `tests/random` and
//! `tests/own_types` do so for generated templates, and `tests/compiled` uses the macros as a user would.
//!
//! A case has a `name`, a `template`, and an `output` or the parts of an `error`. It may have JSON
//! `data`, more `files`, its own `file` name, and `repeat.MARK = ["text", 1000]` to put a long text
//! in the place of a mark. Its `args` are those of `atx`, such as `--locale`.
//! The compiled side runs on structs made from the data, which these keys
//! can change:
//!
//! | Key | Means |
//! |---|---|
//! | `compiled.dynamic = true` | Every field is a `Value` |
//! | `compiled.types.NAME = "Vec<State>"` | The field has this `Deserialize` type |
//! | `compiled.items = "enum State {...}"` | Rust items in scope |
//! | `compiled.skip = "why"` | The case cannot be compiled |

use at_template::{Diagnostic, Error};

/// How the results of the two engines differ, if they do.
///
/// The interpreter goes on after an error to find others, and the compiler may find a later one
/// first, so the compiled error has to be one of the interpreter's.
pub fn difference(
    interpreted: &Result<String, Error>,
    compiled: &Result<String, Error>,
) -> Option<String> {
    let essence = |error: &Diagnostic| {
        (error.kind(), error.message().to_owned(), error.location().map(ToString::to_string))
    };
    let agree = match (interpreted, compiled) {
        (Ok(left), Ok(right)) => left == right,
        (Err(all), Err(one)) => {
            all.diagnostics().any(|error| essence(error) == essence(one.first()))
        }
        _ => false,
    };
    (!agree).then(|| format!("interpreted: {}\ncompiled:    {}", show(interpreted), show(compiled)))
}

pub fn show(result: &Result<String, Error>) -> String {
    result.as_ref().map_or_else(Error::to_short_string, |output| format!("{output:?}"))
}

/// Fails with the shortest of the faults, if there are any.
pub fn report(mut faults: Vec<String>) {
    faults.sort_by_key(String::len);
    assert!(
        faults.is_empty(),
        "{} differ; the shortest:\n\n{}",
        faults.len(),
        faults[..faults.len().min(5)].join("\n\n")
    );
}
