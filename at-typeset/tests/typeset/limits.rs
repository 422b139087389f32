//! No document takes more than its share.

use std::fs;

use at_template::Limits;
use at_typeset::Typesetter;

use crate::typeset;

#[track_caller]
fn assert_refused(typesetter: Typesetter, text: &str, why: &str) {
    let error = typeset(typesetter, text).unwrap_err().to_short_string();
    assert!(error.contains(why), "{error}");
}

#[test]
fn doubling_meets_a_limit() {
    let sets: String =
        (0..60).map(|n| format!("@set{{v{};eval{{v{n}}};eval{{v{n}}}}}\n", n + 1)).collect();
    let text = format!("@set{{v0;b}}\n{sets}@eval{{v60}}");
    assert_refused(
        Typesetter::new().limits(Limits::default().steps(1_000_000)),
        &text,
        "step limit",
    );
    let small = || Typesetter::new().limits(Limits::default().memory(1 << 20));
    assert_refused(small(), &text, "memory limit");
    assert_refused(small(), &"@vtab{10000}\n".repeat(200), "memory limit");
    assert_refused(small().width(10_000), &"@rghtln a\n".repeat(200), "memory limit");
    assert_refused(small().width(0), "", "width");
}

#[test]
fn long_chains_meet_the_depth_limit() {
    let sets: String = (0..300).map(|n| format!("@set{{v{n};eval{{v{}}}}}\n", n + 1)).collect();
    assert_refused(Typesetter::new(), &format!("{sets}@eval{{v0}}"), "depth limit");
    let folder = tempfile::tempdir().unwrap();
    for n in 0..300 {
        fs::write(folder.path().join(n.to_string()), format!("@source{{{}}}", n + 1)).unwrap();
    }
    assert_refused(Typesetter::new().root(folder.path()), "@source{0}", "depth limit");
}

#[test]
fn steps_and_memory_are_linear() {
    for line in [
        "some words\n",
        "unbroken",
        "@footnote{note} word\n",
        "@bnum;set{a;b};val{a};meta{k:v}\n\n",
    ] {
        for count in [1000, 10_000] {
            let limits = Limits::default().steps(1000 * count as u64).memory(2000 * count);
            typeset(Typesetter::new().limits(limits), &line.repeat(count)).unwrap();
        }
    }
}

#[test]
fn the_command_shares_the_limits_of_its_render() {
    let mut engine = at_template::Engine::new();
    at_typeset::install(&mut engine);
    engine.set_limits(Limits::default().steps(100_000));
    engine.add_template("pages", "@for (_ in 0..n) {@typeset(80, text).len()}").unwrap();
    let render = |n: u32, text: &str| engine.render("pages", at_template::context! { n, text });
    assert!(render(1, &"word\n".repeat(100)).is_ok());
    assert_eq!(
        render(100, &"word\n".repeat(100)).unwrap_err().kind(),
        at_template::ErrorKind::Limit
    );
    let error = render(1, "@source{main.ptts}").unwrap_err().to_short_string();
    assert!(error.contains("no root") && error.contains("pages:1:"), "{error}");
}
