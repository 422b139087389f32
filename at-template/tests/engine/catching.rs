//! `try` and `catch` in scripts.

use at_template::{Call, Engine, Error, ErrorKind, Lazy, Limits, Value};

use crate::assert_says;

fn run(script: &str, limits: Limits) -> Result<String, Error> {
    let mut engine = Engine::new();
    engine.add_command("port", |text: &str| text.parse::<u16>());
    engine.add_command("form", |call: &mut Call, body: Lazy| call.eval::<Value, _>(body));
    engine.add_command("ignoring", |call: &mut Call, body: Lazy| {
        call.eval::<Value, _>(body).map_err(|_| "failed")
    });
    engine.add_template("fails.ats", "print(0)\nerror(\"no\")")?;
    engine.add_template("s.ats", script)?;
    engine.job("s.ats").limits(limits).render(())
}

#[test]
fn an_error_goes_to_the_innermost_catch() {
    for (script, printed) in [
        (
            "try:\n  print(1)\n  print(1 / 0)\n  print(2)\ncatch error:\n  print(error)\nprint(3)",
            "1\ndivision by zero\n3\n",
        ),
        ("try: print(1) catch: print(2) end; print(3)", "1\n3\n"),
        (
            "define read(text):\n  try: port(text)\n  catch: 80\nprint(read(\"8\"), read(\"x\"))",
            "8 80\n",
        ),
        (
            "try:\n  try: error(\"a\")\n  catch error: error(error ++ \"b\")\ncatch outer: print(outer)",
            "ab\n",
        ),
        (
            "define down(n): if n == 0: missing else: 1 + down(n - 1)\ntry: down(9)\ncatch e: print(e)",
            "`missing` is not defined\n",
        ),
        ("try: form([1].map(|x| x.y))\ncatch _: print(\"through a form\")", "through a form\n"),
        ("define safe():\n  try: 1 / 0\n  catch: 5\nprint(form(safe()))", "5\n"),
        (
            "for n in 0..5:\n  try:\n    if n == 3: break\n    if n == 1: continue\n    print(4 / n)\n  catch: print(\"-\")",
            "-\n2\n",
        ),
        ("define f():\n  try: return 1 / 0\n  catch: return 2\n  3\nprint(f())", "2\n"),
        ("define f():\n  try: @{b@(1 / 0)}\n  catch: \"c\"\nprint(@{a@f()d})", "acd\n"),
        (
            "var xs = [1]\nvar text = \"a\"\ntry: xs ++= 2\ncatch: none\ntry: text ++= xs\ncatch: none\nprint(json(xs), text)",
            "[1] a\n",
        ),
        ("try: import(\"fails.ats\")\ncatch e: print(e)", "no\n"),
        (
            "let try = 1\nvar catch = 2\ncatch += try\nif catch: print(catch, {try: try}.try)",
            "3 1\n",
        ),
    ] {
        assert_eq!(run(script, Limits::default()).unwrap(), printed, "{script}");
    }
}

#[test]
fn a_limit_is_not_caught() {
    let limits = Limits::default().steps(100_000).depth(50).memory(1 << 20);
    for body in ["loop: continue", "down(0)", "\"x\".repeat(2000000)"] {
        let script =
            format!("define down(n): 1 + down(n)\ntry:\n  {body}\ncatch: print(\"caught\")");
        assert_eq!(run(&script, limits).unwrap_err().kind(), ErrorKind::Limit, "{body}");
    }
    let hidden = "define down(n): 1 + down(n)\ntry: ignoring(down(0))\ncatch: none";
    assert_says(&run(hidden, limits).unwrap_err(), &["`ignoring` failed"]);
    let endless = run("loop:\n  try: 1 / 0\n  catch: continue", limits);
    assert_says(&endless.unwrap_err(), &["step limit"]);
}

#[test]
fn try_and_catch_go_together() {
    for (script, said) in [
        ("try: 1\nprint(2)", &["s.ats:1:1", "has no `catch`"][..]),
        ("print(1)\ncatch e: 2", &["s.ats:2:1", "follows no `try`"]),
        ("try: 1 / 0\ncatch e: none\nprint(e)", &["s.ats:3:7", "`e` is not defined"]),
        ("try: 1 / 0\ncatch: [][1]", &["s.ats:2:", "out of range"]),
    ] {
        assert_says(&run(script, Limits::default()).unwrap_err(), said);
    }
}
