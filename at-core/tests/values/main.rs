//! The value rules and the builtins, without any template around them.

mod builtins;
mod conversion;
mod limits;
mod operators;

use at_core::value::{Outcome, Val, json, owned_from_serialize};

/// A value from JSON. The text `"#digits"` is an integer of any size.
fn value(source: &str) -> Val<'static> {
    let parsed: serde_json::Value = serde_json::from_str(source).expect(source);
    let wide = parsed.as_str().and_then(|text| Val::parse_number(text.strip_prefix('#')?));
    wide.unwrap_or_else(|| owned_from_serialize(&parsed).unwrap())
}

fn as_json(value: &Val<'_>) -> String {
    let mut text = String::new();
    json::write(value, None, &mut text).unwrap();
    text
}

/// Calls a builtin, with the defaults for the arguments that are left out.
fn call<'a>(name: &str, args: &[Val<'a>]) -> Outcome<Val<'a>> {
    let builtin = at_core::builtins::find(name).expect(name);
    let defaults = builtin.params[args.len()..].iter().map(|param| param.default.clone().unwrap());
    let args: Vec<Val<'a>> =
        args.iter().cloned().chain(defaults.map(|value| value as Val<'a>)).collect();
    (builtin.run)(&args)
}

/// The rows `input => JSON` or `input => error: part of the message or a hint`.
fn rows(table: &str) -> impl Iterator<Item = (&str, &str)> {
    table.lines().filter(|line| !line.is_empty()).map(|line| line.split_once(" => ").expect(line))
}

fn check_table(table: &str, run: impl Fn(&str) -> Outcome<Val<'static>>) {
    let faults: Vec<_> = rows(table)
        .filter_map(|(input, wanted)| {
            let (is_right, got) = match run(input) {
                Ok(result) => (as_json(&result) == wanted, as_json(&result)),
                Err(error) => {
                    let part = wanted.strip_prefix("error: ");
                    (part.is_some_and(|part| error.to_string().contains(part)), error.to_string())
                }
            };
            (!is_right).then(|| format!("{input} should be {wanted}, but is {got}"))
        })
        .collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
