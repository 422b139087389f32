//! Builtins against other implementations, on seeded input. The ignored tests run GNU tools or Python.

mod markdown;
mod system;
mod yaml;

use std::io::{Seek, Write};
use std::process::Command;

use at_template::Engine;
use fastrand::Rng;
use serde::Serialize;

fn seeded() -> Rng {
    Rng::with_seed(0x5eed)
}

/// One to `most` of the fragments, joined.
fn text_of(rng: &mut Rng, fragments: &[&str], most: usize) -> String {
    (0..rng.usize(1..=most)).map(|_| fragments[rng.usize(..fragments.len())]).collect()
}

#[track_caller]
fn render(name: &str, template: &str, data: impl Serialize) -> String {
    let mut engine = Engine::new();
    engine.add_template(name, template).unwrap();
    engine.render(name, data).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn output_of(command: &mut Command, input: &str) -> String {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(input.as_bytes()).and_then(|()| file.rewind()).unwrap();
    let output = command.env("LC_ALL", "C").env("PYTHONUTF8", "1").stdin(file).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn from_json_takes_what_serde_json_takes() {
    let fragments = [
        "[", "]", "{", "}", ",", ":", "\"a\"", "\"", "1", "0", "-", ".", "e", "+", "true", "null",
        " ", "\n", "\\", "\\u00e9", "\\ud83d", "\\ude00", "é", "[1]", "{\"k\":", "2.5",
    ];
    let mut engine = Engine::new();
    engine.add_template("t", "@json(from_json(text), spaced: true)").unwrap();
    let (mut rng, mut taken) = (seeded(), 0);
    for _ in 0..20_000 {
        let text = text_of(&mut rng, &fragments, 6);
        let read = |text: &str| serde_json::from_str::<serde_json::Value>(text).ok();
        let ours = engine.render("t", serde_json::json!({"text": text})).ok();
        // serde_json has no integer zero with a sign.
        if !text.contains("-0") {
            assert_eq!(ours.as_deref().and_then(read), read(&text), "{text:?}");
        }
        taken += usize::from(ours.is_some());
    }
    assert!(taken > 1000, "only {taken} texts were JSON");
}
