use std::error::Error as _;
use std::num::ParseIntError;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use at_template::{
    Call, Engine, Error, ErrorKind, Escaping, Html, Lazy, Named, Rest, Value, context,
};
use serde::{Deserialize, Serialize};

use crate::{assert_says, engine_with};

#[derive(Serialize, Deserialize)]
struct Point {
    x: i32,
    y: i32,
}

fn initial(name: &str) -> &str {
    name.get(..1).unwrap_or_default()
}

fn engine() -> Engine {
    let mut engine = Engine::new();
    engine.add_command("initial", initial);
    engine.add_command("owned", |text: String| text.len());
    engine.add_command("byte", |n: u8| n);
    engine.add_command("not", |truth: bool| !truth);
    engine.add_command("version", || "1.0");
    engine.add_command("bold", |body: Html| Html::trusted(format!("<b>{body}</b>")));
    engine.add_command("flip", |point: Box<Point>| Point { x: point.y, y: point.x });
    engine.add_command("norm", |point: &Point| point.x.abs() + point.y.abs());
    engine.add_command("total", |numbers: &[i64]| numbers.iter().sum::<i64>());
    engine.add_command("greet", |name: &str, word: Option<&str>| {
        format!("{} {name}", word.unwrap_or("hi"))
    });
    engine.add_command("scale", |n: i64, by: Option<i64>| n * by.unwrap_or(2));
    engine.add_command("glue", |sep: &str, parts: Rest<String>| parts.join(sep));
    engine.add_command("same", |value: Value| value);
    engine.add_command("parse", |text: &str| text.parse::<i32>());
    engine.add_command("worded", |ok: bool| if ok { Ok(1) } else { Err("not ok".to_owned()) });
    engine.add_command(
        "boxed",
        |text: &str| -> Result<i32, Box<dyn std::error::Error + Send + Sync>> { Ok(text.parse()?) },
    );
    engine.add_command("local", |text: &str| -> Result<i32, Box<dyn std::error::Error>> {
        Ok(text.parse()?)
    });
    engine
}

fn html(engine: &Engine, template: &str) -> Result<String, Error> {
    engine.render_str(template, Escaping::Html, context! { s => "<a>", p => Point { x: 1, y: -2 } })
}

#[test]
fn parameters_get_what_their_types_say() {
    for (template, output) in [
        ("@initial(s) @s.owned() @owned(1234) @initial{x@s}", "&lt; 3 4 x"),
        ("@byte(255) @byte[7] @not(false) @version @version()", "255 7 true 1.0 1.0"),
        (
            "@bold{<i>@s</i>} @bold(s) @bold(bold(1))",
            "<b><i>&lt;a&gt;</i></b> <b>&lt;a&gt;</b> <b><b>1</b></b>",
        ),
        ("<p title=\"@bold(1)\">", "<p title=\"&lt;b&gt;1&lt;/b&gt;\">"),
        ("@flip(p).x @norm({x: 3, y: -4}) @total(1..=3)", "-2 7 6"),
        (
            "@greet(\"A\") @greet(\"A\", \"yo\") @greet(\"A\", none) @scale(3) @scale(3, 3)",
            "hi A yo A hi A 6 9",
        ),
        ("@glue(\"-\") @glue(\"-\", 1, \"b\"){c}", " 1-b-c"),
        ("@parse(\"12\") @worded(true) @boxed(\"2\") @local(\"3\")", "12 1 2 3"),
    ] {
        assert_eq!(html(&engine(), template).unwrap(), output, "{template}");
    }
}

#[test]
fn template_text_that_passes_through_the_host_is_data() {
    let page = html(&engine(), "@same{<i>@s</i>} @(same([@{<i>}])[0])").unwrap();
    assert_eq!(page, "&lt;i&gt;&lt;a&gt;&lt;/i&gt; &lt;i&gt;");
}

#[test]
fn wrong_arguments_name_the_command_and_the_place() {
    for (template, expected) in [
        ("@byte(256)", &[":1:2:", "argument 1 of `byte`", "256"][..]),
        ("@byte(1.5)", &["argument 1 of `byte`", "1.5"]),
        ("@flip({x: 1})", &["argument 1 of `flip`", "`y`"]),
        ("@glue(\"\", 1, [2])", &["argument 3 of `glue`", "list"]),
        ("@if(false){@byte(1, 2)}", &[":1:13:", "takes 1 argument, but got 2"]),
        ("@if(false){@glue()}", &["at least 1 argument"]),
        ("@if(false){@bytes(1)}", &["no command `bytes`", "`byte`"]),
        ("@scale(n: 1)", &["by position"]),
    ] {
        assert_says(&html(&engine(), template).unwrap_err(), expected);
    }
}

#[test]
fn a_failure_keeps_the_hosts_error_and_the_chain_of_calls() {
    let mut engine = engine();
    engine
        .add_template("s.ats", "define inner(t): parse(t)\ndefine outer(): inner(\"x\")\nouter()\n")
        .unwrap();
    let error = engine.run("s.ats", (), Vec::new()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Command);
    assert!(error.source().unwrap().is::<ParseIntError>());
    let lines: Vec<_> = error.first().trace().map(|(_, place)| place.line()).collect();
    assert_eq!((error.first().location().unwrap().line(), lines), (1, vec![2, 3]));

    assert_says(&html(&engine, "@worded(false)").unwrap_err(), &["`worded` failed: not ok"]);
    assert_says(&html(&engine, "@local(\"x\")").unwrap_err(), &["`local` failed: invalid digit"]);
    assert!(html(&engine, "@boxed(\"x\")").unwrap_err().source().unwrap().is::<ParseIntError>());
}

#[test]
fn data_comes_before_a_command_and_a_command_before_a_builtin() {
    let mut engine = engine_with("t", "@version @upper(\"a\")");
    assert_eq!(engine.render("t", context! { version => 2 }).unwrap(), "2 A");
    engine.add_command("version", || 1);
    engine.add_command("upper", |text: &str| format!("^{text}"));
    assert_eq!(engine.render("t", ()).unwrap(), "1 ^a");
    assert_eq!(engine.render("t", context! { version => 2 }).unwrap(), "2 ^a");
}

#[test]
fn arguments_run_once_and_before_the_call() {
    let mut engine = engine_with(
        "t",
        "@define f(body){@next() @body @body}@define g(body){@next() @body}@f{<@next()>} @g{<@next()>}",
    );
    engine.add_command("next", |call: &mut Call| {
        *call.state::<u32>() += 1;
        *call.state::<u32>()
    });
    for _ in 0..2 {
        assert_eq!(engine.render("t", ()).unwrap(), "2 <1> <1> 4 <3>");
    }
}

#[test]
fn arguments_run_first_however_they_reach_the_host() {
    let mut engine = Engine::new();
    engine.add_command("next", |call: &mut Call| {
        *call.state::<u32>() += 1;
        *call.state::<u32>()
    });
    for template in [
        "@define h(){@next()}@define g(body){@next() @body}@g{<@h()>}",
        "@define i(){@next()}@define h(){@i()}@define g(body){@h() @body}@g{<@h()>}",
        "@define g(body){@next @body}@g{<@next>}",
    ] {
        assert_eq!(engine.render_str(template, Escaping::None, ()).unwrap(), "2 <1>", "{template}");
    }
}

#[test]
fn no_command_runs_after_an_error() {
    let runs = Arc::new(AtomicUsize::new(0));
    let counted = Arc::clone(&runs);
    let mut engine = engine_with("t", "@send() @a @send() @b");
    engine.add_command("send", move || counted.fetch_add(1, Ordering::Relaxed));
    let error = engine.render("t", ()).unwrap_err();
    assert_eq!((error.diagnostics().count(), runs.load(Ordering::Relaxed)), (2, 1));
}

fn retry(call: &mut Call, times: u32, body: Lazy) -> Result<Value, Error> {
    let mut outcome = Ok(Value::NONE);
    for attempt in 1..=times {
        outcome = call.eval_with(body, context! { attempt });
        if outcome.is_ok() {
            break;
        }
    }
    outcome
}

#[test]
fn a_form_evaluates_when_and_as_often_as_it_likes() {
    let mut engine = Engine::new();
    engine.add_command("retry", retry);
    engine.add_command("first_of", |call: &mut Call, options: Rest<Lazy>| {
        options.iter().find_map(|&option| call.eval::<String, _>(option).ok())
    });
    let render = |template| engine.render_str(template, Escaping::None, ());
    assert_eq!(render("@retry(1 + 2){try @(6 / (attempt - 1))}!").unwrap(), "try 6!");
    assert_eq!(render("@retry(0, error(\"never\"))").unwrap(), "");
    assert_eq!(render("@first_of(missing, 1 / 0, 3, error(\"never\"))").unwrap(), "3");
    assert_says(
        &render("@retry(2){\n@error[no @attempt]}").unwrap_err(),
        &[":2:2: error: no 2", ":1:2"],
    );
}

#[test]
fn extra_names_are_lexical() {
    let mut engine = Engine::new();
    engine.add_command("retry", retry);
    let template = "@let(attempt = \"outer\")@define show(){@attempt}\
        @for(x in [7]){@retry(1){@attempt @x @show() @let(attempt = \"inner\")@attempt}}";
    assert_eq!(engine.render_str(template, Escaping::None, ()).unwrap(), "1 7 outer inner");
}

#[test]
fn a_command_calls_a_function_value() {
    let mut engine = Engine::new();
    engine.add_command(
        "twice",
        |call: &mut Call, function: Value, start: i64| -> Result<i64, Error> {
            let once: Value = call.invoke(&function, &[start.into()])?;
            call.invoke(&function, &[once])
        },
    );
    assert_eq!(engine.eval("[3].map(|by| twice(|n| n * by, 2))[0]", ()).unwrap(), 18.into());
    assert_says(&engine.eval("twice(1, 2)", ()).unwrap_err(), &["cannot be called"]);

    let foreign = engine.eval("|n| n", ()).unwrap();
    assert_says(
        &engine.eval("twice(foreign, 2)", context! { foreign }).unwrap_err(),
        &["another template"],
    );
}

#[test]
fn named_arguments_reach_a_last_parameter() {
    #[derive(Deserialize)]
    struct Look {
        size: Option<u8>,
        #[serde(default)]
        bold: bool,
    }
    let mut engine = engine_with("early", "@link(\"a\", to: 1){b}");
    engine.add_command("link", |parts: Rest<String>, named: Named| {
        format!("{}{}", parts.join("+"), *named)
    });
    engine.add_command("icon", |name: Option<&str>, look: Named<Look>| {
        format!("{name:?} {:?} {}", look.size, look.bold)
    });
    engine.add_command("twice", |call: &mut Call, body: Lazy, named: Named| {
        call.eval_with::<String, _>(body, &*named).map(|text| text.repeat(2))
    });
    assert_eq!(engine.render("early", ()).unwrap(), r#"a+b{"to":1}"#);
    let render = |template| engine.render_str(template, Escaping::None, context! { x => "x" });
    for (template, expected) in [
        ("@icon", "None None false"),
        ("@icon(size: 2)", "None Some(2) false"),
        ("@x.icon(bold: true, size: 3)", "Some(\"x\") Some(3) true"),
        ("@link({to: 1}.to)", "1{}"),
        ("@twice(n: 4){<@n>}", "<4><4>"),
    ] {
        assert_eq!(render(template).unwrap(), expected, "{template}");
    }
    for (template, said) in [
        ("@icon(sise: 2)", &["named arguments of `icon`", "unknown name `sise`", "`size`?"][..]),
        ("@icon(size: 300)", &["named arguments of `icon`", "300", "size"]),
        ("@icon(size: 1, size: 2)", &["`size`", "twice"]),
        ("@icon(1, 2, size: 2)", &["takes 0 to 1 arguments, but got 2"]),
    ] {
        assert_says(&render(template).unwrap_err(), said);
    }
}
