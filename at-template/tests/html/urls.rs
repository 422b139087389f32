//! Chromium's URL parser must find the scheme and the domain that the template wrote.

use proptest::prelude::*;
use proptest::sample::select;
use serde_json::{Value, json};

use crate::judge::{faults, sample};

/// Each is in `example.com`, and `$` is data.
const ADDRESSES: &[&str] = &[
    "https://$.example.com/x",
    "https://$$.example.com",
    "//$-eu.example.com?q",
    "https://cdn$.example.com#",
    "https://www.$.example.com:8080",
    "https://img.cdn$.example.com/",
    "https://$.$.example.com",
    "https://$:$@@example.com",
    "https://example.com$",
    "https://example.com$$",
    "https://example.com$/x$",
    "https://example.com:$",
    "https://example.com:$$",
    "https://example.com:8080$",
    "https:\\\\example.com$",
    "https:&#47;/example&#46;com$",
    "https://example.com/$?$#$",
];
const PIECES: &[&str] = &[
    "other.test",
    "other.test",
    "/",
    "//",
    "\\",
    "@",
    ":",
    ":80",
    ".",
    "?",
    "#",
    "\t",
    " ",
    "%2F",
    "%40",
    "。",
    "／",
    "a",
    "[",
    "javascript:",
    "",
];

fn rendered(name: &str) -> Vec<Value> {
    let data = prop::collection::vec(select(PIECES), 0..4).prop_map(|pieces| pieces.concat());
    let hostile = crate::samples((select(ADDRESSES), data), 1500).into_iter();
    // Digits suit every part of a URL, so with them each must lead somewhere.
    let harmless = ADDRESSES.iter().map(|&address| (address, "1".to_owned()));
    let judged = |(address, data): (&str, String)| {
        let template = format!("<a href=\"{}\"></a>", address.replace('$', "@(a)"));
        let expected = json!({"scheme": "https", "domain": "example.com", "mayFail": data != "1"});
        sample("url", &crate::render(name, &template, &data).unwrap(), expected)
    };
    hostile.chain(harmless).map(judged).collect()
}

#[test]
#[ignore = "needs Chromium"]
fn browser_finds_the_domain_that_the_template_wrote() {
    assert_eq!(faults(&rendered("right.html")), [""; 0]);
}

#[test]
#[ignore = "needs Chromium"]
fn browser_finds_another_domain_with_the_wrong_escaper() {
    assert!(faults(&rendered("text.xml")).len() > 100);
}
