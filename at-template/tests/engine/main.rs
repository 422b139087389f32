//! The run-time engine, from a host's seat. The language itself is tested in the `tests` crate.
#![cfg(feature = "runtime")]

mod catching;
mod commands;
mod contents;
#[cfg(feature = "macros")]
mod data;
mod documents;
mod embedding;
mod files;
mod limits;
mod lines;
mod nested;
mod objects;
mod serde_edges;
mod streaming;
mod values;
#[cfg(feature = "async")]
mod waiting;

use at_template::{Engine, Error};

fn engine_with(name: &str, source: &str) -> Engine {
    let mut engine = Engine::new();
    engine.add_template(name, source).unwrap();
    engine
}

#[track_caller]
fn assert_says(error: &Error, expected: &[&str]) {
    let said = error.to_short_string();
    assert!(expected.iter().all(|part| said.contains(part)), "expected {expected:?} in:\n{said}");
}
