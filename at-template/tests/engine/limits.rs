//! What a stranger's template or script can do. Each test runs on a 2 MiB stack.

use std::{io, thread};

use at_template::{Call, Engine, Error, ErrorKind, Lazy, Limits, Source, Value, context};

use crate::assert_says;

fn on_a_small_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    thread::scope(|scope| {
        thread::Builder::new()
            .stack_size(2 << 20)
            .spawn_scoped(scope, work)
            .unwrap()
            .join()
            .unwrap()
    })
}

fn run(name: &str, source: &str, limits: Limits, data: &Value) -> Result<String, Error> {
    on_a_small_stack(|| {
        let mut engine = Engine::new();
        engine.set_limits(limits);
        engine
            .add_command("attempt", |call: &mut Call, body: Lazy| call.eval::<Value, _>(body).ok());
        engine.add_template("fine", "@(1 + 1)")?;
        let outcome = engine.add_template(name, source).and_then(|()| engine.render(name, data));
        assert_eq!(engine.render("fine", ()).unwrap(), "2", "after {source:.80}");
        outcome
    })
}

#[track_caller]
fn assert_refused(limits: Limits, limit: &str, sources: &[(&str, &str)]) {
    for (name, source) in sources {
        let Err(error) = run(name, source, limits, &Value::NONE) else {
            panic!("{source:.80} was not refused")
        };
        assert!(
            error.kind() == ErrorKind::Limit && error.first().message().contains(limit),
            "{source:.80}: {error}"
        );
    }
}

const ENDLESS: &[(&str, &str)] = &[
    ("t.at", "@for(i in 0..1_000_000_000_000){}"),
    ("t.at", "@define f(n){@if(n > 0){@f(n - 1)@f(n - 1)}}@f(99)"),
    ("t.at", "@((0..1_000_000_000_000).any(|n| n < 0))"),
    ("t.at", "@((0..300_000).reverse().sort().len())"),
    ("t.ats", "loop: continue"),
    ("t.ats", "let s = repeat(\"a\", 100_000)\nloop: s.upper()"),
    ("t.ats", "var x = [1]\nfor i in 0..60: x = [x, x]\nx == x"),
    ("t.ats", "attempt(if true: loop: 1 end end)\n\"swallowed\""),
    ("t.fbld", "@define[f][n] @let[@n][][@f[x@head[@n]]@f[y]] @@\n@f[a]"),
];

#[test]
fn steps() {
    assert_refused(Limits::default().steps(500_000), "step limit", ENDLESS);
}

const BOTTOMLESS: &[(&str, &str)] = &[
    ("t.at", "@define[f][][x@f]@f"),
    ("t.html", "@define f(){@f()<p>}@f()"),
    ("t.ats", "define f(n): 1 + f(n + 1)\nf(0)"),
    ("t.ats", "define f(n): [n].map(f)\nf(0)"),
    ("t.ats", "let again = |f| f(f)\nagain(again)"),
    ("t.ats", "define f(): attempt(f())\nf()"),
    ("t.ats", "var x = []\nloop: x = [x]"),
    ("t.ats", "var x = {}\nloop: x = {x: x}"),
    ("t.ats", "var f = |x| x\nloop:\n    let g = f\n    f = |x| g(x)"),
    ("t.fbld", "@define[f][x] @let[@x][][@f[y]] @@\n@f[y]"),
];

#[test]
fn depth() {
    assert_refused(Limits::default().depth(20_000), "depth limit", BOTTOMLESS);
}

const GREEDY: &[(&str, &str)] = &[
    ("t.at", "@repeat(\"x\", 1_000_000_000_000)"),
    ("t.at", "@pad_start(\"x\", 1_000_000_000_000)"),
    ("t.at", "@((0..1_000_000_000_000).join(\",\"))"),
    ("t.at", "@define f(s, n){@if(n == 0){@s.len()}{@f(s ++ s, n - 1)}}@f(\"x\", 60)"),
    ("t.html", "@let(s = repeat(\"x\", 1_000_000))@for(i in 0..1_000_000){@s}"),
    ("t.fbld", "@define[f][s] @f[@s@s] @@\n@f[x]"),
    ("t.ats", "var s = \"x\"\nloop: s ++= s"),
    ("t.ats", "var xs = [1]\nloop: xs ++= xs"),
    ("t.ats", "var xs = []\nloop: xs ++= [repeat(\"x\", 1_000_000)]"),
];

#[test]
fn memory() {
    assert_refused(Limits::default().memory(8 << 20), "memory limit", GREEDY);
    let more = [
        ("t.ats", "var m = {}\nfor i in 0..100_000_000: m[i] = i"),
        ("t.ats", "define f(n): 1 + f(n + 1)\nf(0)"),
        ("t.ats", "var x = [1]\nfor i in 0..60: x = [x, x]\njson(x)"),
        ("t.ats", "var x = [1]\nfor i in 0..60: x = [x, x]\nattempt(x)"),
        ("t.at", "@len{@for(i in 0..100_000_000){@i}}"),
        ("t.at", "@for(i in 0..100_000_000){a line of text}"),
    ];
    assert_refused(Limits::default().memory(8 << 20), "memory limit", &more);
}

#[test]
fn memory_that_is_dropped_is_given_back() {
    let script = "for i in 0..500:\n    let s = repeat(\"x\", 100_000)\nprint(\"done\")";
    assert_eq!(
        run("t.ats", script, Limits::default().memory(1 << 20), &Value::NONE).unwrap(),
        "done\n"
    );
}

/// Runs itself again with its address space capped, where the default limits must still refuse in time.
#[test]
#[cfg(target_os = "linux")]
fn the_default_limits_fit_in_2_gib() {
    if std::env::var_os("AT_TEST_CAPPED").is_none() {
        let status = std::process::Command::new("sh")
            .args([
                "-c",
                "ulimit -v 2097152 && exec \"$0\" --exact limits::the_default_limits_fit_in_2_gib",
            ])
            .arg(std::env::current_exe().unwrap())
            .env("AT_TEST_CAPPED", "1")
            .output()
            .unwrap();
        let said = String::from_utf8_lossy(&status.stdout);
        return assert!(status.status.success() && said.contains("1 passed"), "{status:?}");
    }
    // The list of numbers takes minutes to outgrow the default in a debug build.
    let quick: Vec<_> = GREEDY
        .iter()
        .copied()
        .filter(|(name, source)| !source.contains("join") && *name != "t.html")
        .collect();
    assert_refused(Limits::default(), "memory limit", &quick);
    assert_refused(Limits::default(), "depth limit", &BOTTOMLESS[..3]);
    assert_refused(Limits::default().steps(500_000), "step limit", ENDLESS);
}

#[test]
fn includes_cannot_multiply_without_end() {
    let mut engine = Engine::new();
    engine.set_limits(Limits::default().memory(16 << 20));
    engine.set_loader(|name| {
        let (verb, level) = name.split_once('-').unwrap();
        let next = format!("@{verb}(\"{verb}-{}\")", level.parse::<u32>().unwrap() + 1);
        Ok(Some(Source::new(
            name,
            if level == "40" { "@let(x = 1)".to_owned() } else { next.repeat(2) },
        )))
    });
    for name in ["include-0", "import-0"] {
        assert_says(&on_a_small_stack(|| engine.check(name)).unwrap_err(), &["memory limit"]);
    }
    engine.set_loader(|name| {
        let (verb, level) = name.split_once('-').unwrap();
        Ok(Some(Source::new(
            name,
            format!("@{verb}(\"{verb}-{}\")", level.parse::<u32>().unwrap() + 1),
        )))
    });
    for name in ["include-0", "import-0", "extends-0"] {
        assert_says(&on_a_small_stack(|| engine.check(name)).unwrap_err(), &["depth limit"]);
    }
}

#[test]
fn nesting_works_up_to_its_limit_and_is_refused_past_it() {
    let kinds = [
        ("t.html", "", "@if(n){", "x", "}", ""),
        ("t.html", "", "@for(i in [n]){", "x", "}", ""),
        ("t.html", "@define f(b){@b.trim()}", "@f{", "x", "}", ""),
        ("t.html", "", "@upper{", "x", "}", ""),
        ("t.html", "", "@match(n){@case(_){", "x", "}}", ""),
        ("t.html", "", "@define f(){", "x", "}@f()", ""),
        ("t.html", "@(", "upper(", "n", ")", ")"),
        ("t.html", "@(", "(n + ", "n", ")", ")"),
        ("t.html", "@(", "!", "n", "", ")"),
        ("t.html", "@n", "", "", ".abs()", ""),
        ("t.html", "@len(", "[", "n", "]", ")"),
        ("t.html", "@len(", "{k: ", "n", "}", ")"),
        ("t.html", "@(", "if n: ", "n", " end", ")"),
        ("t.html", "@len(", "[n].map(|n| ", "n", ")", ")"),
        ("t.html", "@let(f = ", "|n| ", "n", "", ")x"),
        ("t.html", "@match(n){@case(", "Some(", "n", ")", "){x}}"),
        ("t.ats", "", "for i in [n]: ", "print(n)", " end", ""),
        ("t.fbld", "@define[f][x] <@x> @@\n", "@f[", "x", "]", ""),
        ("t.html.vex", "", "@p{", "x", "}", ""),
    ];
    for (name, before, open, middle, close, after) in kinds {
        let nested = |depth| {
            let source =
                [before, &open.repeat(depth), middle, &close.repeat(depth), after].concat();
            run(name, &source, Limits::default(), &context! { n => 1 })
        };
        assert_says(&nested(100_000).unwrap_err(), &["depth limit"]);
        // Some kinds take several of the reader's levels for each of theirs.
        let deepest = [252, 125, 83].into_iter().map(nested).find_map(Result::ok);
        assert!(deepest.is_some_and(|page| !page.is_empty()), "{open}");
    }
}

#[test]
fn chains_are_not_nesting() {
    const LINKS: usize = 20_000;
    for (name, start, link, end, output) in [
        ("t.html", "@(n", " + n", ")", (LINKS + 1).to_string()),
        ("t.html", "@if(!n){}", " else if(!n){}", " else {last}", "last".into()),
        ("t.html", "", "@let(n = n + 1)\n", "@n", (LINKS + 1).to_string()),
        ("t.html", "@define f(){x}", "@define g(){@f()}@define f(){@g()}", "@f()", "x".into()),
        ("t.fbld", "", "@let[n][@n] @@\n", "@n", "1".into()),
        ("t.fbld", "", "@ifeq[@n][][no] @@\n", "@n", "1".into()),
        ("t.html.fbld", "@define[f][x] a@x @@\n", "@f @@\n", "@n", "a".repeat(LINKS) + "1"),
        ("t.ats", "var t = 0\n", "t += n\n", "print(t)", format!("{LINKS}\n")),
    ] {
        let source = [start, &link.repeat(LINKS), end].concat();
        assert_eq!(
            run(name, &source, Limits::default(), &context! { n => 1 }).unwrap(),
            output,
            "{link}"
        );
    }
}

#[test]
fn a_definition_cannot_have_endless_parameters() {
    let params: Vec<_> = (0..257).map(|index| format!("p{index}")).collect();
    let source = format!("@define f({}){{}}", params.join(", "));
    assert_refused(Limits::default(), "256 parameters", &[("t.at", &source)]);
}

/// The step limit stands in for a clock: a walk that was quadratic would be refused.
#[test]
fn long_text_is_walked_in_linear_time() {
    let text = "aé".repeat(50_000);
    let reversed: String = text.chars().rev().collect();
    for (walk, output) in [
        ("@define[f][s][@ifeq[@s][][][@head[@s]@f[@tail[@s]]]]@f[@text]", &text),
        ("@define[f][s][@ifeq[@s][][][@f[@tail[@s]]@head[@s]]]@f[@text]", &reversed),
        ("@define[f][s done][@ifeq[@s][][@done][@f[@tail[@s]][@done@head[@s]]]]@f[@text][]", &text),
        ("@define[f][s][@ifeq[@s][][][@let[r][@f[@tail[@s]]][@r@head[@s]]]]@f[@f[@text]]", &text),
    ] {
        let page =
            run("t.html", walk, Limits::default().steps(10_000_000), &context! { text }).unwrap();
        assert!(page == *output, "{walk}");
    }
}

#[test]
fn appending_takes_constant_time() {
    let script = "var xs = []; var m = {rows: []}; var s = \"\"\nvar shared = []\ndefine add(x): shared ++= [x]\n\
        for i in 0..20_000:\n    xs ++= [i]; m.rows ++= [i]; s = s ++ \"ab\"; add(i); xs[i] = m.rows.len()\n    if m.rows && xs: 1\n\
        [xs.last(), s.len(), shared.len()]";
    let mut engine = Engine::new();
    engine.set_limits(Limits::default().steps(5_000_000));
    engine.add_template("t.ats", script).unwrap();
    assert_eq!(engine.run("t.ats", (), io::sink()).unwrap(), vec![20_000, 40_000, 20_000].into());
}
