//! Async commands and streams, with no executor but these few lines.

#[cfg(feature = "actix-web")]
mod actix;
mod streams;

use std::future::poll_fn;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::task::{Context, Poll, Wake, Waker};

use at_template::{
    Budget, Call, Engine, ErrorKind, Html, Lazy, Limits, Named, Rest, Value, context,
};

use crate::assert_says;

/// Is not ready the first time it is asked.
async fn pause() {
    let mut is_first = true;
    poll_fn(|context| {
        context.waker().wake_by_ref();
        if std::mem::take(&mut is_first) { Poll::Pending } else { Poll::Ready(()) }
    })
    .await
}

/// Polls on a new thread each time, and only when woken. Gives how often the future was not ready.
fn finish<T: Send>(future: impl Future<Output = T> + Send) -> (T, usize) {
    struct Woken(AtomicBool);
    impl Wake for Woken {
        fn wake(self: Arc<Self>) {
            self.0.store(true, Ordering::Relaxed);
        }
    }
    let (mut future, woken) = (pin!(future), Arc::new(Woken(false.into())));
    let waker = Waker::from(Arc::clone(&woken));
    let mut waits = 0;
    loop {
        let poll = || future.as_mut().poll(&mut Context::from_waker(&waker));
        if let Poll::Ready(output) =
            std::thread::scope(|threads| threads.spawn(poll).join().unwrap())
        {
            return (output, waits);
        }
        assert!(woken.0.swap(false, Ordering::Relaxed), "nothing would poll it again");
        waits += 1;
    }
}

fn engine(name: &str, source: &str) -> Engine {
    async fn slow(value: Value) -> Value {
        pause().await;
        value
    }
    let mut engine = crate::engine_with(name, source);
    engine.add_async_command("slow", slow);
    engine.add_async_command("port", |text: String| async move {
        pause().await;
        text.parse::<u16>()
    });
    engine
}

#[test]
fn an_async_command_is_called_like_any_other() {
    let template = "@define row(n) {<li>@slow(n)</li>}@for(n in slow([1, \"<\"])){@row(n)}\
                    @(slow([2, 1]).sort_by(|n| slow(n)).join()) @year @bold{a@slow(\"&\")} @glue(\"x\", 1, 2, sep: \"-\")";
    let mut engine = engine("t.html", template);
    engine.add_async_command("year", || async { 2026 });
    engine.add_async_command("bold", |body: Html| async move {
        Html::trusted(format!("<b>{body}</b>"))
    });
    engine.add_async_command(
        "glue",
        |call: &mut Call, first: &str, rest: Rest<String>, named: Named| {
            let sep = named.get("sep").unwrap_or_default().to_string();
            std::future::ready(format!("{}:{first}{sep}{}", call.name(), rest.join(&sep)))
        },
    );
    let (page, waits) = finish(engine.render_async("t.html", ()));
    assert_eq!(page.unwrap(), "<li>1</li><li>&lt;</li>12 2026 <b>a&amp;</b> glue:x-1-2");
    assert_eq!(waits, 7);
}

#[test]
fn a_script_prints_and_catches_across_waits() {
    let script = "print(port(\"80\"))\ntry: port(\"x\")\ncatch error: print(error)\n[slow(n)]";
    let (engine, mut out) = (engine("s.ats", script), Vec::new());
    let value = finish(engine.run_async("s.ats", context! { n => 1 }, &mut out)).0;
    assert_eq!(value.unwrap(), vec![1].into());
    assert_eq!(out, b"80\n`port` failed: invalid digit found in string\n");
}

#[test]
fn an_error_has_its_place_and_stops_further_commands() {
    let mut engine = engine("t", "@port(\"x\") @count() @missing");
    let count = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&count);
    engine.add_async_command("count", move || {
        std::future::ready(counter.fetch_add(1, Ordering::Relaxed))
    });
    let error = finish(engine.render_async("t", ())).0.unwrap_err();
    assert_says(&error, &["t:1:2", "`port` failed", "`missing` is not defined"]);
    assert!(std::error::Error::source(&error).unwrap().is::<std::num::ParseIntError>());

    engine.add_command("form", |call: &mut Call, body: Lazy| call.eval::<Value, _>(body));
    engine.add_template("plain", "@count()").unwrap();
    engine.add_template("in a form", "@form(count())").unwrap();
    engine.add_template("rendered", "@render(\"plain\")").unwrap();
    assert_says(
        &engine.render("plain", ()).unwrap_err(),
        &["plain:1:2", "`count`", "`render_async`"],
    );
    assert_says(
        &finish(engine.render_async("in a form", ())).0.unwrap_err(),
        &["`count`", "`let`"],
    );
    assert_says(
        &finish(engine.render_async("rendered", ())).0.unwrap_err(),
        &["`count`", "`@include`"],
    );
    assert_says(
        &finish(engine.render_async("plain", [1])).0.unwrap_err(),
        &["must be a struct or a map"],
    );
    assert_eq!(count.load(Ordering::Relaxed), 0);
}

#[test]
fn limits_hold_across_waits_and_threads() {
    let mut engine = engine("steps.ats", "for _ in 0..n: slow(\"x\".repeat(40000).len())");
    engine
        .add_template(
            "memory.ats",
            "var all = []\nfor _ in 0..n: all ++= [\"x\".repeat(slow(40000))]",
        )
        .unwrap();
    engine
        .add_template("freed.ats", "for _ in 0..n:\n  let text = \"x\".repeat(40000)\n  slow(1)")
        .unwrap();
    engine.add_template("charged.ats", "for _ in 0..n: costly()").unwrap();
    engine.add_async_command("costly", || async {
        pause().await;
        Budget::current().spend(10_000)
    });
    let run =
        |name, limits, n| finish(engine.job(name).limits(limits).render_async(context! { n })).0;
    let (steps, memory) = (Limits::default().steps(100_000), Limits::default().memory(400_000));
    for (name, limits) in [("steps.ats", steps), ("charged.ats", steps), ("memory.ats", memory)] {
        assert!(run(name, limits, 5).is_ok(), "{name}");
        assert_eq!(run(name, limits, 20).unwrap_err().kind(), ErrorKind::Limit, "{name}");
    }
    assert!(run("freed.ats", memory, 20).is_ok());
}

#[test]
fn long_work_gives_the_executor_turns() {
    for (name, source) in [
        ("loop", "@for(n in 0..100000){@n}"),
        ("calls.ats", "define f(n): if n < 2: n else: f(n - 1) + f(n - 2)\nprint(f(21))"),
        (
            "values.ats",
            "let f = |f, n| if n < 2: n else: f(f, n - 1) + f(f, n - 2)\nprint(f(f, 19))",
        ),
        ("commands.ats", "for _ in 0..1000: quick()"),
    ] {
        let mut engine = engine(name, source);
        engine.add_command("quick", || ());
        let (page, turns) = finish(engine.render_async(name, ()));
        assert_eq!(page.unwrap(), engine.render(name, ()).unwrap());
        assert!((2..200).contains(&turns), "{name}: {turns}");
    }
}

#[test]
fn dropping_the_future_frees_everything() {
    let (mut engine, held) = (engine("t", "@let(kept = [data])@never()"), Arc::new(()));
    let in_command = Arc::downgrade(&held);
    engine.add_async_command("never", move || {
        let held = in_command.upgrade();
        async move { std::future::pending::<bool>().await && held.is_some() }
    });
    let job = engine.job("t").send_state(Arc::clone(&held));
    let mut render = Box::pin(job.render_async(context! { data => 1 }));
    assert!(render.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_pending());
    assert_eq!(Arc::strong_count(&held), 3);
    drop(render);
    assert_eq!(Arc::strong_count(&held), 1);
}

#[test]
fn state_goes_with_the_run_if_it_is_send() {
    let mut engine = engine("t", "@next()@slow(0)@next()@block(b){@user()}");
    engine.add_command("next", |call: &mut Call| {
        *call.send_state::<u8>() += 1;
        *call.send_state::<u8>()
    });
    engine.add_command("user", |call: &mut Call| call.state::<String>().clone());
    let job = || engine.job("t").send_state(String::from("ada"));
    assert_eq!(finish(job().render_async(())).0.unwrap(), "102ada");
    assert_eq!(finish(job().block("b").render_async(())).0.unwrap(), "ada");
    assert_says(&finish(engine.render_async("t", ())).0.unwrap_err(), &["`send_state`"]);
    assert_says(
        &finish(job().state(&mut 1_u32).render_async(())).0.unwrap_err(),
        &["`send_state`"],
    );
    let cancelled = finish(job().cancel_flag(&AtomicBool::new(true)).render_async(())).0;
    assert_eq!(cancelled.unwrap_err().kind(), ErrorKind::Cancelled);
}
