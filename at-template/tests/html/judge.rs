//! Has Chromium's own parsers read pieces of pages. `judge.js` says what each check means.

use serde_json::{Value, json};

use crate::browser::{serve, visit};

/// A piece of a page, and what `check` must find in it.
pub fn sample(check: &str, html: &str, expected: Value) -> Value {
    json!({ "check": check, "html": html, "expected": expected })
}

/// What is wrong with the samples.
pub fn faults(samples: &[Value]) -> Vec<String> {
    let data = json!(samples).to_string().replace('<', "\\u003c");
    let page = format!(
        "<!doctype html><meta charset=utf-8><body><script>const samples = {data};{}</script>",
        include_str!("judge.js")
    );
    let findings = visit(serve(move |path| if path == "/" { page.clone() } else { String::new() }));
    assert_eq!(findings.checked, samples.len());
    findings.faults
}
