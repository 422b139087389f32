use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Barrier};
use std::{io, thread};

use at_template::{Call, Engine, ErrorKind, Escaping, Limits, Object, Value, context};

use crate::{assert_says, engine_with};

#[test]
fn a_script_prints_and_has_a_value() {
    let mut engine = engine_with("job.ats", "print(\"n is\", n)\nsay()\n{twice: n * 2}\n");
    engine.add_command("say", |call: &mut Call| call.print("hello"));
    let mut out = Vec::new();
    let value = engine.run("job.ats", context! { n => 4 }, &mut out).unwrap();
    assert_eq!((out.as_slice(), value.get("twice")), (&b"n is 4\nhello\n"[..], Some(8.into())));
}

#[test]
fn rust_calls_a_scripts_function() {
    let engine = engine_with(
        "lib.ats",
        "let base = 10\nprint(\"loaded\")\ndefine add(a, b = 1):\n    print(a)\n    base + a + b\n",
    );
    assert_eq!(engine.call("lib.ats", "add", &[2.into(), 3.into()]).unwrap(), 15.into());
    let mut out = Vec::new();
    assert_eq!(engine.job("lib.ats").call("add", &[2.into()], (), &mut out).unwrap(), 13.into());
    assert_eq!(out, b"2\n");
    assert_says(
        &engine.call("lib.ats", "ad", &[]).unwrap_err(),
        &["does not define `ad`", "`add`"],
    );
    assert_says(&engine.call("lib.ats", "add", &[]).unwrap_err(), &["1 to 2 arguments"]);

    let engine = engine_with("ui.at", "@define star(s){*@s*}");
    assert_eq!(engine.call("ui.at", "star", &["a".into()]).unwrap(), "*a*".into());
}

#[test]
fn another_thread_cancels_a_run() {
    let (started, cancel) = (Arc::new(Barrier::new(2)), AtomicBool::new(false));
    let mut engine = engine_with("spin.ats", "start()\nloop: continue\n");
    let in_script = Arc::clone(&started);
    engine.add_command("start", move || _ = in_script.wait());
    engine.set_limits(Limits::default().steps(u64::MAX));
    let error = thread::scope(|scope| {
        scope.spawn(|| {
            started.wait();
            cancel.store(true, Ordering::Relaxed);
        });
        engine.job("spin.ats").cancel_flag(&cancel).run((), io::sink()).unwrap_err()
    });
    assert_eq!(error.kind(), ErrorKind::Cancelled);
}

struct Squares(Arc<AtomicUsize>);

impl Object for Squares {
    fn get(&self, key: &str) -> Result<Option<Value>, Box<dyn std::error::Error + Send + Sync>> {
        self.0.fetch_add(1, Ordering::Relaxed);
        let number = key.strip_prefix("of").map(str::parse::<i64>).transpose()?;
        Ok(number.map(|number| (number * number).into()))
    }

    fn keys(&self) -> Vec<String> {
        vec!["of1".into(), "of2".into()]
    }
}

#[test]
fn an_object_is_asked_only_for_what_is_used() {
    let asked = Arc::new(AtomicUsize::new(0));
    let squares = Value::from_object(Squares(Arc::clone(&asked)));
    let render = |template| at_template::render(template, context! { squares });
    assert_eq!(
        render("@squares.of7 @(squares[\"of3\"]) @if(false){@squares.of1}").unwrap(),
        "49 9 "
    );
    assert_eq!(asked.load(Ordering::Relaxed), 2);
    assert_eq!(
        render("@json(squares) @(squares.x ?? 0) @for((k, v) in squares){@k@v}").unwrap(),
        "{\"of1\":1,\"of2\":4} 0 of11of24"
    );
    assert_says(&render("@squares.ofx").unwrap_err(), &[":1:10:", "invalid digit"]);
    assert_eq!(at_template::render("@of4", &squares).unwrap(), "16");
}

#[test]
fn many_threads_share_one_engine() {
    let mut engine = Engine::new();
    engine.set_loader(|name| Ok(Some(at_template::Source::new(name, format!("{name}: @(n * 2)")))));
    thread::scope(|scope| {
        for thread in 0..4 {
            let engine = &engine;
            scope.spawn(move || {
                for n in (0..200).map(|n| n + thread) {
                    let name = format!("t{}", n % 50);
                    assert_eq!(
                        engine.render(&name, context! { n }).unwrap(),
                        format!("{name}: {}", n * 2)
                    );
                }
            });
        }
    });
}

#[test]
fn a_clone_is_changed_alone() {
    let original = engine_with("t", "one");
    let mut clone = original.clone();
    clone.add_template("t", "two").unwrap();
    assert_eq!(
        (original.render("t", ()).unwrap(), clone.render("t", ()).unwrap()),
        ("one".into(), "two".into())
    );
}

#[test]
fn the_host_chooses_the_escaping() {
    let mut engine = Engine::new();
    engine.add_escaper("tex", |text, out| out.push_str(&text.replace('&', "\\&")));
    engine.set_escaping(|name| name.starts_with("web/").then_some(Escaping::Html));
    for name in ["a.TEX.at", "web/a.tex", "a.txt"] {
        engine.add_template(name, "@define f(x){&@x}@f{&@s} @raw(s) @(1)").unwrap();
    }
    let render = |name| engine.render(name, context! { s => "&" }).unwrap();
    assert_eq!(
        [render("a.TEX.at"), render("web/a.tex"), render("a.txt")],
        ["&&\\& & 1", "&&&amp; & 1", "&&& & 1"]
    );
}

#[test]
fn data_must_have_names() {
    assert_says(&at_template::render("x", [1]).unwrap_err(), &["struct or a map", "a list"]);
}

#[test]
fn an_error_is_drawn_with_its_line_and_a_way_out() {
    let error = engine_with("hi.at", "é\nHello @nmae!")
        .render("hi.at", context! { name => 1 })
        .unwrap_err();
    let drawn = error.to_string();
    let expected = "error: `nmae` is not defined\n --> hi.at:2:8\n  |\n2 | Hello @nmae!\n  |        ^^^^\n  |\n  = help: did you mean `name`?";
    assert!(drawn.starts_with(expected), "{drawn}");
}

#[test]
fn independent_errors_are_reported_together_and_once() {
    let error =
        at_template::render("@a @for(x in 0..9){@b} @upper{x@c} @if(d){@e}@let(f = g)@f", ())
            .unwrap_err();
    let names: String = error.diagnostics().map(|error| &error.message()[1..2]).collect();
    assert_eq!(names, "abcdg");
}

#[test]
fn state_without_a_default_is_there_only_if_it_was_lent() {
    struct User(&'static str);
    let mut engine = engine_with("t", "@(user() ?? \"nobody\")");
    engine.add_command("user", |call: &mut Call| call.try_state::<User>().map(|user| user.0));
    assert_eq!(engine.job("t").state(&mut User("Ada")).render(()).unwrap(), "Ada");
    assert_eq!(engine.render("t", ()).unwrap(), "nobody");
}
