use std::future::poll_fn;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::task::{Context, Poll, Waker};

use at_template::{Error, ErrorKind, Limits, RenderStream, Value, ValueKind, context};
use futures_core::Stream;

use super::{engine, finish};
use crate::assert_says;

/// The numbers below `end`, counted in `taken`. With `waits`, each is not ready at first.
#[derive(Default)]
struct Numbers {
    taken: Arc<AtomicUsize>,
    end: usize,
    waits: bool,
    has_waited: bool,
}

impl Stream for Numbers {
    type Item = Result<usize, String>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.has_waited = self.waits && !self.has_waited;
        if self.has_waited {
            context.waker().wake_by_ref();
            return Poll::Pending;
        }
        let number = self.taken.fetch_add(1, Ordering::Relaxed);
        Poll::Ready(match number {
            13 if self.end == 14 => Some(Err("unlucky".into())),
            _ => (number < self.end).then_some(Ok(number)),
        })
    }
}

fn numbers(end: usize, waits: bool) -> Value {
    Value::from_stream(Numbers { end, waits, ..Numbers::default() })
}

fn parts(mut stream: RenderStream) -> (Vec<String>, Option<Error>) {
    let collect = async move {
        let mut all = Vec::new();
        while let Some(part) = poll_fn(|context| Pin::new(&mut stream).poll_next(context)).await {
            all.push(part);
        }
        all
    };
    let mut all = finish(collect).0;
    let error = all.pop_if(|last| last.is_err()).and_then(Result::err);
    (all.into_iter().map(Result::unwrap).collect(), error)
}

#[test]
fn a_part_ends_at_a_wait_or_a_flush() {
    let mut engine = engine(
        "t.html",
        "<head>é</head>@slow(1)<p>@ready()@flush()@flush()<b>@let(x = @{a@slow(2)})@x",
    );
    engine.add_async_command("ready", || async { 0 });
    assert_eq!(parts(engine.stream("t.html", ())).0, ["<head>é</head>", "1<p>0", "<b>", "a2"]);
    assert_eq!(
        parts(engine.stream("t.html", ())).0.concat(),
        finish(engine.render_async("t.html", ())).0.unwrap()
    );
}

#[test]
fn nothing_is_sent_that_may_be_taken_back() {
    let template = "[\n  @for (n in xs, sep: \",\") {\n    @if (slow(n % 3) == 0) {\n      @if(slow(n % 2) == 0){é@n}\n    }\n    \
                    @flush()\n    @if (n % 5 == 0) {\n      @slow(\"\")\n      <a href=\"https://@(slow(\"a.b/\")).example.org/@slow(\"/x\")\">\n    }\n  }\n  @slow(none)\n]\n";
    for name in ["t.txt", "t.html"] {
        let mut blocking = crate::engine_with(name, template);
        blocking.add_command("slow", |value: Value| value);
        let expected =
            blocking.render(name, context! { xs => (0..12).collect::<Vec<_>>() }).unwrap();
        let (parts, error) =
            parts(engine(name, template).stream(name, context! { xs => numbers(12, true) }));
        assert!(error.is_none() && parts.len() > 5);
        assert_eq!(parts.concat(), expected);

        let mut written = Vec::new();
        blocking
            .write_to(name, context! { xs => (0..12).collect::<Vec<_>>() }, &mut written)
            .unwrap();
        assert_eq!(written, expected.as_bytes());
    }
}

#[test]
fn an_error_is_the_last_item() {
    let (sent, error) = parts(engine("t", "a@flush()b@missing@flush()c@slow(1)").stream("t", ()));
    assert_eq!((sent.concat().as_str(), error.unwrap().kind()), ("a", ErrorKind::Undefined));
    let engine = engine("t", "@port(\"x\")");
    assert_says(&finish(engine.stream("t", ()).started()).0.unwrap_err(), &["`port` failed"]);
    assert_eq!(parts(engine.stream("nope", ())).1.unwrap().kind(), ErrorKind::NotFound);
}

#[test]
fn for_takes_a_stream() {
    let template = "@for(n in xs, sep: \",\"){@if(n == 4){@break()}@loop.index=@n@if(loop.last){.}} else {none}";
    for waits in [false, true] {
        for (end, expected) in
            [(0, "none"), (1, "1=0."), (3, "1=0,2=1,3=2."), (9, "1=0,2=1,3=2,4=3")]
        {
            let page = finish(
                engine("t", template).render_async("t", context! { xs => numbers(end, waits) }),
            )
            .0;
            assert_eq!(page.unwrap(), expected);
        }
    }
    let mut engine =
        engine("s.ats", "var sum = 0\nfor n in rows(3):\n  for m in rows(n): sum += m + 1\nsum");
    engine.add_async_command("rows", |end: usize| async move { numbers(end, true) });
    assert_eq!(finish(engine.run_async("s.ats", (), std::io::sink())).0.unwrap(), 4.into());

    for (template, end, said) in [
        ("@for(n in xs){@n}", 14, "unlucky"),
        ("@for(n in xs){}@for(n in xs){}", 2, "looped over already"),
        ("@xs.len()", 2, "can only be looped over"),
        ("@json(xs)", 2, "can only be looped over"),
        ("@for(n in xs if n > 0){}", 2, "test with `if` inside the loop"),
    ] {
        engine.add_template("t", template).unwrap();
        let error = finish(engine.render_async("t", context! { xs => numbers(end, false) })).0;
        assert_says(&error.unwrap_err(), &["t:1:", said]);
    }
    engine.add_template("t", "@for(n in xs){@n}").unwrap();
    assert_says(
        &engine.render("t", context! { xs => numbers(1, false) }).unwrap_err(),
        &["`render_async`"],
    );
}

#[test]
fn a_stream_passes_for_nothing_else() {
    let run = |template: &str| {
        let mut engine = engine("t.html", "");
        engine.add_command("count", |items: Vec<usize>| items.len());
        engine.add_template("t.html", template)?;
        finish(engine.render_async("t.html", context! { xs => numbers(0, false) })).0
    };
    for template in [
        "@if(xs){rows} else {none}",
        "@(!xs)",
        "@(xs && true)",
        "@(false || xs)",
        "@([xs].filter(|x| x).len())",
        "@([xs].any(|x| x))",
        "@xs.otherwise(1).kind()",
        "@classes({full: xs})",
        "@filesize(1, binary: xs)",
        "@if(let [] = xs){none}",
        "@(xs == {})",
        "@(xs ++ [])",
        "@count(xs)",
        "@xs",
        "<a @attrs(xs)>",
        "<a href=\"/?@xs\">",
    ] {
        assert_says(&run(template).expect_err(template), &["t.html:1:", "a stream"]);
    }
    assert_eq!(run("@kind(xs)").unwrap(), "stream");
    assert_eq!(numbers(0, false).kind(), ValueKind::Stream);

    let mut accepted = Vec::new();
    for builtin in at_core::builtins::names().filter(|&name| name != "kind") {
        for args in ["xs", "xs, 1", "xs, \"a\"", "xs, {}", "xs, \"a\", \"b\"", "{}, xs", "[1], xs"]
        {
            let template = format!("@let(result = {builtin}({args}))@kind(result)");
            accepted.extend(run(&template).map(|_| format!("{builtin}({args})")));
        }
    }
    // These only look for it as a key, or hand it on.
    assert_eq!(
        accepted,
        ["contains({}, xs)", "get({}, xs)", "otherwise({}, xs)", "otherwise([1], xs)"]
    );
}

#[test]
fn rows_are_taken_no_faster_than_parts_and_need_little_memory() {
    let (engine, taken) = (engine("t.html", "@for(n in xs){<tr><td>@n</td></tr>}"), Arc::default());
    let xs = Value::from_stream(Numbers {
        taken: Arc::clone(&taken),
        end: 100_000,
        ..Numbers::default()
    });
    let mut stream =
        engine.job("t.html").limits(Limits::default().memory(100_000)).stream(context! { xs });
    assert_eq!(taken.load(Ordering::Relaxed), 0);
    let first = loop {
        if let Poll::Ready(part) =
            Pin::new(&mut stream).poll_next(&mut Context::from_waker(Waker::noop()))
        {
            break part.unwrap().unwrap();
        }
    };
    assert_eq!(stream.content_type(), Some("text/html; charset=utf-8"));
    assert_eq!(first.matches("<tr>").count(), taken.load(Ordering::Relaxed) - 1);
    let (rest, error) = parts(stream);
    assert!(error.is_none() && rest.iter().all(|part| part.len() < 20_000));
    assert_eq!((first + &rest.concat()).matches("<tr>").count(), 100_000);
}
