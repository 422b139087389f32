//! That data cannot break out of its place, as a real parser and a real browser see it.
#![cfg(feature = "runtime")]

mod browser;
mod generate;
mod judge;
mod layouts;
mod parser;
mod routes;
mod scripts;
mod styles;
mod urls;
mod web;
mod xml;

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngSeed, TestRunner};

/// Text that tries to leave each kind of place, and calls `hit` if it gets to run.
const HOSTILE: &[&str] = &[
    "<script>hit()</script>",
    "<img src=x onerror=hit()>",
    "\"><img src=x onerror=hit()>",
    "'><img src=x onerror=hit()>",
    "\" onclick=\"hit()",
    "' onclick='hit()",
    "</script><script>hit()</script>",
    "</style></title></textarea><img src=x onerror=hit()>",
    "--><img src=x onerror=hit()>",
    "--!>]]><img src=x onerror=hit()>",
    "<!--<script>",
    "javascript:hit()",
    " \u{1}JaVa\tScRi\npT:hit()",
    "javascript&colon;hit()",
    "data:text/html,x",
    "x 1x, javascript:hit() 2x",
    "hit()",
    "new hit",
    "-new hit-",
    "</noscript><img src=x onerror=hit()>",
    "]]",
    "\"+hit()+\"",
    "'+hit()+'",
    "`+hit()+`",
    "${hit()}",
    "&quot;+hit()+&quot;",
    "&#39;+hit()+&#39;",
    "\\",
    "\\\"+hit()//",
    "*/hit()/*",
    "\nhit()\u{2028}hit()\u{2029}",
    "red;outline:9px solid}p{outline:9px solid",
    "x);outline:9px solid;a:url(",
    "a&b=c#d?e%2f%",
    "é日本😀\u{feff}",
    "",
];

fn seeded(cases: u32) -> TestRunner {
    let rng_seed = RngSeed::Fixed(4);
    TestRunner::new(Config { cases, rng_seed, failure_persistence: None, ..Config::default() })
}

/// The same values each time.
fn samples<S: Strategy>(strategy: S, count: u32) -> Vec<S::Value> {
    let mut runner = seeded(count);
    (0..count).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect()
}

/// Renders with the data `a`. The name picks the escaping, and XML's is the wrong one for a page.
fn render(name: &str, template: &str, a: &str) -> Result<String, at_template::Error> {
    let mut engine = at_template::Engine::new();
    engine.add_template(name, template)?;
    engine.render(name, at_template::context! { a })
}
