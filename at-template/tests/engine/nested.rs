//! Commands that render again.

use std::sync::{Arc, OnceLock};

use at_template::{Budget, Engine, Error, ErrorKind, Escaping, Limits, context};

use crate::assert_says;

/// An engine whose commands render their argument with the default limits.
fn engine() -> Engine {
    let (mut engine, itself) = (Engine::new(), Arc::new(OnceLock::<Engine>::new()));
    let again = |itself: Arc<OnceLock<Engine>>| {
        move |text: &str| itself.get().unwrap().render_str(text, Escaping::None, context! { text })
    };
    engine.add_command("again", again(Arc::clone(&itself)));
    let (quietly, apart) = (again(Arc::clone(&itself)), again(Arc::clone(&itself)));
    engine.add_command("quietly", move |text: &str| quietly(text).is_ok());
    engine
        .add_command("apart", move |text: &str| Budget::within(Limits::default(), |_| apart(text)));
    itself.get_or_init(|| engine).clone()
}

fn render(limits: Limits, template: &str, text: &str) -> Result<String, Error> {
    let mut engine = engine();
    engine.set_limits(limits);
    engine.render_str(template, Escaping::None, context! { text })
}

#[test]
fn rendering_again_without_end_is_refused() {
    for template in ["@again(text)", "@apart(text)"] {
        let error = render(Limits::default(), template, template).unwrap_err();
        assert_says(&error, &["depth limit"]);
        assert!(error.first().trace().count() < 30);
    }
    let twice = "@quietly(text)@quietly(text)";
    let error = render(Limits::default().steps(100_000), twice, twice).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
}

#[test]
fn steps_are_shared() {
    let (limits, work) = (Limits::default().steps(50_000), "@for(_ in 0..10000){}");
    assert!(render(limits, "@again(text)", work).is_ok());
    let often = render(limits, "@for(_ in 0..10){@again(text)}", work);
    assert_says(&often.unwrap_err(), &["step limit of 50000"]);
    assert!(render(limits, "@for(_ in 0..10){@apart(text)}", work).is_ok());
}

#[test]
fn memory_is_shared() {
    let (limits, work) = (Limits::default().memory(100_000), r#"@("x".repeat(60000).len())"#);
    assert_eq!(render(limits, "@again(text)", work).unwrap(), "60000");
    for holding in
        [r#"@let(s = "y".repeat(60000))@again(text)@s.len()"#, "@for(_ in 0..60000){y}@again(text)"]
    {
        assert_says(&render(limits, holding, work).unwrap_err(), &["memory limit of 100000"]);
    }
}

#[test]
fn depth_is_shared() {
    let down =
        |n, then| format!("@define f(n) {{@if(n > 0){{@f(n - 1).}} else {{{then}}}}}@f({n})");
    let limits = Limits::default().depth(100);
    assert!(render(limits, &down(40, "@again(text)"), &down(40, "")).is_ok());
    let error = render(limits, &down(60, "@again(text)"), &down(60, "")).unwrap_err();
    assert_says(&error, &["depth limit of 100"]);
}
