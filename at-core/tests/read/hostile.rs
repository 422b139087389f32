//! Deep, long and random sources.

use at_core::diagnostic::ErrorKind;
use at_core::limits::MOST_NESTING;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{read_tree, show};

/// A file, and a source as: start, opener, middle, closer, end. Each opener is one level.
const NESTINGS: &[(&str, [&str; 5])] = &[
    ("t.at", ["", "@{", "", "}", ""]),
    ("t.at", ["", "@f{", "", "}", ""]),
    ("t.at", ["", "@f[", "", "]", ""]),
    ("t.at", ["", "@f(", "", ")", ""]),
    ("t.at", ["", "@(", "1", ")", ""]),
    ("t.at", ["", "@«", "1", "»", ""]),
    ("t.at", ["", "@if(a){", "", "}", ""]),
    ("t.at", ["", "@if(", "a", "){}", ""]),
    ("t.at", ["", "@for(a in b){", "", "}", ""]),
    ("t.at", ["", "@for(a in ", "b", "){}", ""]),
    ("t.at", ["", "@let(a = ", "b", ")", ""]),
    ("t.at", ["", "@match(a){@case(_){", "", "}}", ""]),
    ("t.at", ["", "@match(a){@case(_ if ", "a", "){}}", ""]),
    ("t.at", ["", "@define f(){", "", "}", ""]),
    ("t.at", ["", "@define f(a = ", "b", "){}", ""]),
    ("t.at", ["", "@block(a){", "", "}", ""]),
    ("t.at", ["@a", ".b", "", "", ""]),
    ("t.at", ["@a", ".b()", "", "", ""]),
    ("s.ats", ["", "(1 + ", "1", ")", ""]),
    ("s.ats", ["", "[", "", "]", ""]),
    ("s.ats", ["", "{a: ", "1", "}", ""]),
    ("s.ats", ["", "f(", "", ")", ""]),
    ("s.ats", ["", "a.f(", "", ")", ""]),
    ("s.ats", ["", "a[", "1", "]", ""]),
    ("s.ats", ["a", "[0]", "", "", ""]),
    ("s.ats", ["a", "?.b", "", "", ""]),
    ("s.ats", ["", "!", "a", "", ""]),
    ("s.ats", ["", "-", "a", "", ""]),
    ("s.ats", ["", "|a| ", "a", "", ""]),
    ("s.ats", ["", "if a: ", "a", "", ""]),
    ("s.ats", ["", "if ", "a", ": b end", ""]),
    ("s.ats", ["", "match a: _: ", "a", "", ""]),
    ("s.ats", ["", "for a in b: ", "a", "", ""]),
    ("s.ats", ["", "while a: ", "a", "", ""]),
    ("s.ats", ["", "define f(): ", "a", "", ""]),
    ("s.ats", ["let ", "Some(", "a", ")", " = b"]),
    ("s.ats", ["let ", "A { b: ", "a", "}", " = b"]),
    ("s.ats", ["let ", "(a | ", "a", ",)", " = b"]),
    ("d.fbld", ["", "@a[", "", "]", ""]),
    ("v.vex", ["", "@a{ ", "", "}", ""]),
    ("v.vex", ["", "@{ ", "a", "}", ""]),
    ("v.html.vex", ["", "@a: ", "", "", ""]),
    ("v.html.vex", ["", "@id{ ", "", "}", ""]),
];

fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(768 << 10).spawn(test).unwrap().join().unwrap();
}

#[track_caller]
fn assert_too_nested(name: &str, source: &str) {
    let errors = read_tree(name, source).map(|_| ()).expect_err(&source[..40]);
    assert_eq!(errors[0].kind(), ErrorKind::Limit, "{}", errors[0]);
}

#[test]
fn the_most_nesting_fits_a_small_stack_and_more_is_refused() {
    on_small_stack(|| {
        for (name, [start, opener, middle, closer, end]) in NESTINGS {
            let nested =
                |n| format!("{start}{}{middle}{}{end}", opener.repeat(n), closer.repeat(n));
            if let Err(errors) = read_tree(name, &nested(MOST_NESTING)) {
                panic!("{opener}: {}", errors[0]);
            }
            assert_too_nested(name, &nested(MOST_NESTING + 1));
            assert_too_nested(name, &nested(100_000));
        }
        for (name, line) in [("d.fbld", "@a"), ("s.ats", "loop:")] {
            let above = |n| (0..n).map(|n| format!("{:n$}{line}\n", "")).collect::<String>();
            let nested = |n| format!("{}{:n$}a\n", above(n), "");
            assert!(read_tree(name, &nested(MOST_NESTING)).is_ok());
            assert_too_nested(name, &nested(MOST_NESTING + 1));
        }
    });
}

#[test]
fn suffixes_add_to_the_depth_of_what_they_follow() {
    let suffixes = format!("){}", ".a".repeat(100));
    assert_too_nested("s.ats", &format!("(((a{}", suffixes.repeat(3)));
}

#[test]
fn chains_are_flat() {
    on_small_stack(|| {
        for (name, start, link, end) in [
            ("t.at", "@if(a){}", " else if (a) {}", ""),
            ("t.at", "@(a", " + a.b * 2", ")"),
            ("t.at", "", "@let(a = 1)", ""),
            ("t.at", "", "@|", ""),
            ("t.at", &format!("a{}", " ".repeat(100_000)), "@//\n", ""),
            ("t.at", "@f", "{a}", ""),
            ("s.ats", "if a: b", "\nelse if a: b", ""),
            ("s.ats", "let a", " | a", " = b"),
            ("d.fbld", "", "@let[a][b] @@\n", ""),
            ("v.vex", "", "@{@{a}}", ""),
        ] {
            assert!(show(name, &format!("{start}{}{end}", link.repeat(100_000))).is_ok(), "{link}");
        }
    });
}

const FRAGMENTS: &[&str] = &[
    "@",
    "@@",
    "@//",
    "{",
    "}",
    "[",
    "]",
    "(",
    ")",
    "|",
    "|{",
    "}|",
    "«",
    "»",
    "\"",
    "\\",
    " ",
    "\t",
    "\n",
    "\n ",
    "a",
    "é",
    "r#",
    "1",
    ".",
    "...",
    ",",
    ":",
    ";",
    "=",
    "-",
    "#",
    "@if(a)",
    "else",
    "if ",
    "end",
    "@for(a in b)",
    "@match(a)",
    "@case(_)",
    "let ",
    "match ",
    "define ",
    "\0",
    "id",
];

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 5000, failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_source_gives_a_tree_or_a_placed_error(
        fragments in prop::collection::vec(prop::sample::select(FRAGMENTS), 0..12),
    ) {
        for name in ["t.at", "s.ats", "d.fbld", "v.html.vex"] {
            if let Err(error) = show(name, &fragments.concat()) {
                prop_assert!(error.starts_with(name), "{error}");
            }
        }
    }
}
