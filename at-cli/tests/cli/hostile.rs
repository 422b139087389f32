//! What is too deep or endless is refused, and what is only long works, all under a 2 GiB cap.

use crate::{ATX, Outcome, Scratch};

const MANY: usize = 100_000;

fn capped(name: &str, text: &str) -> Outcome {
    let folder = Scratch::with(&[
        (name, text),
        ("text.json", &format!("{{\"s\": \"{}\"}}", "é".repeat(500_000))),
    ]);
    let args = match name.rsplit('.').next() {
        Some("json" | "yaml" | "toml") => vec!["render", "-e", "ok", "--data", name],
        Some("ats") => vec!["run", name],
        _ => vec!["render", name, "--data", "text.json"],
    };
    let mut command = match cfg!(target_os = "linux") {
        true => folder.command("sh", &["-c", "ulimit -v 2097152; exec \"$0\" \"$@\"", ATX]),
        false => folder.command(ATX, &[]),
    };
    Outcome::of(command.args(args), "")
}

/// A file, and its text as: start, opener, middle, closer, end.
const NESTINGS: &[(&str, [&str; 5])] = &[
    ("a.at", ["", "@if(s){", "ok", "}", ""]),
    ("a.html.at", ["", "@for(x in [1]){", "ok", "}", ""]),
    ("a.at", ["", "@tail[x", "ok", "]", ""]),
    ("a.at", ["@(", "(\"\" ++ ", "\"ok\"", ")", ")"]),
    ("a.at", ["@(\"ok\"", ".trim()", "", "", ")"]),
    ("a.at", ["", "@match(s){@case(_){", "ok", "}}", ""]),
    ("a.at", ["", "@define f(){", "ok", "}@f()", ""]),
    ("a.ats", ["", "if true: ", "print(\"ok\")", "", ""]),
    ("a.ats", ["let a = ", "[", "", "]", "; print(\"ok\")"]),
    ("a.ats", ["let a = ", "|| ", "1", "", "; print(\"ok\")"]),
    ("a.fbld", ["", "@eval[", "ok", "]", ""]),
    ("a.vex", ["", "@trim{ ", "ok", "}", ""]),
    ("a.json", ["{\"a\":", "[", "", "]", "}"]),
    ("a.json", ["", "{\"a\":", "1", "}", ""]),
    ("a.yaml", ["a: ", "[", "", "]", ""]),
    ("a.yaml", ["a:\n", "- ", "1", "", ""]),
];

fn nested([start, opener, middle, closer, end]: [&str; 5], levels: usize) -> String {
    format!("{start}{}{middle}{}{end}", opener.repeat(levels), closer.repeat(levels))
}

#[test]
fn deep_nesting_works_up_to_the_limit_and_is_then_refused() {
    for (name, parts) in NESTINGS {
        let outcome = capped(name, &nested(*parts, 250));
        assert_eq!(outcome.output.trim_end(), "ok", "{parts:?}: {outcome:?}");
        let outcome = capped(name, &nested(*parts, MANY));
        assert!(outcome.fails_with("depth limit"), "{parts:?}: {outcome:?}");
    }
}

#[test]
fn deep_toml_is_refused() {
    let dotted = format!("{{{}a = ", "a.".repeat(70));
    for (parts, levels) in [
        (["a = ", "[", "", "]", ""], MANY),
        (["a = ", "{a = ", "1", "}", ""], MANY),
        (["", "a.", "a = 1", "", ""], MANY),
        (["[", "a.", "a]", "", ""], MANY),
        (["a = ", &dotted, "1", "}", ""], 70),
    ] {
        let outcome = capped("a.toml", &nested(parts, levels));
        assert!(outcome.fails_with("depth limit"), "{parts:?}: {outcome:?}");
    }
}

#[test]
fn yaml_aliases_cannot_explode() {
    let levels = |first: &str, line: fn(usize) -> String, count| {
        format!("a0: &a0 {first}\n{}", (1..count).map(line).collect::<String>())
    };
    let wide = |n| format!("a{n}: &a{n} [{}]\n", format!("*a{}, ", n - 1).repeat(9));
    assert!(capped("a.yaml", &levels("x", wide, 30)).fails_with("aliases"));
    assert!(capped("a.yaml", &levels(&"x".repeat(MANY), wide, 6)).fails_with("aliases"));
    let deep = |n| format!("a{n}: &a{n} [*a{}]\n", n - 1);
    assert!(capped("a.yaml", &levels("x", deep, MANY)).fails_with("depth limit"));
    let merged = |n| format!("a{n}: &a{n} {{<<: *a{}, k{n}: 1}}\n", n - 1);
    assert!(capped("a.yaml", &levels("{}", merged, MANY)).fails_with("limit"));
}

#[test]
fn long_chains_work() {
    for (name, parts, output) in [
        ("a.at", ["@if(!s){}", " else if (!s) {}", " else {ok}", "", ""], "ok"),
        ("a.at", ["@(s.len()", " + 1", ")", "", ""], "600000"),
        ("a.at", ["@let(n = s.len())", "@let(n = n + 1)", "@n", "", ""], "600000"),
        ("a.at", ["", "@let[a][ok]", "@a", "", ""], "ok"),
        ("a.fbld", ["", "@let[a][ok] @@\n", "@a", "", ""], "ok"),
        ("a.fbld", ["", "@define[a][] ok @@\n", "@a", "", ""], "ok"),
        ("a.fbld", ["", "@ifeq[@s][][] @@\n", "@eval ok", "", ""], "ok"),
        ("a.ats", ["if args: 1", "\nelse if args: 1", "\nelse: print(0)", "", ""], "0\n"),
    ] {
        let outcome = capped(name, &nested(parts, MANY));
        assert!(outcome.prints(output), "{parts:?}: {outcome:?}");
    }
}

#[test]
fn a_walk_over_a_megabyte_works() {
    let walk = "@define[f][t][@ifeq[@t][][][@f[@tail[@t]].]][@f[@s]]";
    for name in ["a.at", "a.fbld"] {
        let outcome = capped(name, walk);
        assert!(outcome.prints(&".".repeat(500_000)), "{name}: {}", outcome.errors);
    }
}

#[test]
fn endless_recursion_is_refused() {
    for (name, text) in [
        ("a.at", "@define f(){@f()x}@f()"),
        ("a.fbld", "@define[f][t] @f[@t@t]x @@\n@f[x]"),
        ("a.ats", "define f(n): f(n + 1) + 1\nf(0)"),
    ] {
        let outcome = capped(name, text);
        assert!(outcome.fails_with("limit"), "{name}: {outcome:?}");
    }
}
