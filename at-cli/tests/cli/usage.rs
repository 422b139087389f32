//! Help, wrong usage and the formats of messages.

use serde_json::{Value, json};

use crate::Scratch;

#[test]
fn wrong_usage_has_status_two() {
    let folder = Scratch::with(&[("a.at", "kept")]);
    for args in [
        &[][..],
        &["rendre"],
        &["render"],
        &["render", "a.at", "-e", "b"],
        &["render", "a.at", "--set", "a"],
        &["render", "a.at", "--set", "a..b=1"],
        &["render", "a.at", "--max-memory", "lots"],
        &["render", "a.at", "-o", "./a.at"],
        &["render", "-", "--data", "-"],
        &["render", "-", "--watch"],
        &["run", "a.at", "--command", "my-tool=echo"],
        &["parse", "a.at", "--sigil", ""],
        &["serve", ".", "--data", "-"],
    ] {
        let outcome = folder.atx(args);
        assert!(outcome.status == Some(2) && outcome.output.is_empty(), "{args:?}: {outcome:?}");
    }
    assert_eq!(folder.read("a.at"), "kept");
}

#[test]
fn every_command_is_in_the_help_the_completions_and_the_manual() {
    let folder = Scratch::with(&[]);
    let manual = folder.atx(&["man"]).output;
    assert!(manual.contains(".TH atx 1") && manual.contains(r"\-\-sigil"), "{manual}");
    let scripts = ["bash", "zsh", "fish"].map(|shell| folder.atx(&["completions", shell]).output);
    for command in ["render", "run", "check", "parse", "serve"] {
        let example = format!("  atx {command} ");
        assert!(folder.atx(&[command, "--help"]).output.contains(&example), "{command}");
        assert!(manual.contains(&example), "{command}");
        assert!(scripts.iter().all(|script| script.contains(command)), "{command}");
    }
}

#[test]
fn json_messages_are_one_object_a_line() {
    let folder =
        Scratch::with(&[("a.at", "@include(\"b.at\")"), ("b.at", "\né@(a and b)\n@(1 +)")]);
    let errors = folder.atx(&["render", "a.at", "--message-format", "json"]).errors;
    let messages: Vec<Value> =
        errors.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(messages.len(), 2);
    let first = &messages[0];
    let fields = ["kind", "file", "line", "column", "hints"].map(|field| first[field].clone());
    assert_eq!(json!(fields), json!(["syntax", "b.at", 2, 6, ["write `&&`"]]));
    assert_eq!(first["trace"][0]["file"], "a.at");
}

#[test]
fn colour_is_off_in_a_pipe_unless_asked_for() {
    let folder = Scratch::with(&[("a.at", "one @error(\"\\x1b[2J\")")]);
    let plain = folder.atx(&["render", "a.at"]).errors;
    assert!(plain.contains("1 | one @error") && !plain.contains('\x1b'), "{plain:?}");
    assert!(!folder.atx(&["render", "a.at", "--message-format", "short"]).errors.contains('\x1b'));
    assert!(folder.atx(&["render", "a.at", "--color", "always"]).errors.contains('\x1b'));
}
