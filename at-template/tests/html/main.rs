//! That data cannot break out of its place, as a real parser and a real browser see it.
#![cfg(feature = "runtime")]

mod browser;
mod generate;
mod parser;
mod routes;
mod web;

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
