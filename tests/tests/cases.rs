//! Runs each case of `cases/*.toml` through both engines.

use std::path::Path;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use at_template::{Engine, Error, Job, Template, Value, with_locale};
use at_tests::{difference, show};
use futures_core::Stream;

type Rendered = Result<String, Error>;

struct Case {
    id: &'static str,
    root: &'static str,
    name: &'static str,
    block: Option<&'static str>,
    data: &'static str,
    locale: &'static str,
    /// The output, or parts of the error.
    expected: Result<&'static str, &'static [&'static str]>,
    /// The compiled template, or why there is none.
    compiled: Result<fn() -> Rendered, &'static str>,
}

#[allow(dead_code, nonstandard_style, clippy::all)]
const CASES: &[Case] = include!(concat!(env!("OUT_DIR"), "/cases.rs"));

fn json(text: &str) -> Value {
    Value::from_serialize(&serde_json::from_str::<serde_json::Value>(text).unwrap()).unwrap()
}

/// No case has a command to wait for.
fn ready<T>(mut poll: impl FnMut(&mut Context<'_>) -> Poll<T>) -> T {
    loop {
        if let Poll::Ready(output) = poll(&mut Context::from_waker(Waker::noop())) {
            return output;
        }
    }
}

fn awaited(job: Job<'_>, data: Value) -> Rendered {
    let mut render = pin!(job.render_async(data));
    ready(|context| render.as_mut().poll(context))
}

fn streamed(job: Job<'_>, data: Value) -> Rendered {
    let mut stream = pin!(job.stream(data));
    std::iter::from_fn(|| ready(|context| stream.as_mut().poll_next(context))).collect()
}

impl Case {
    fn interpret(&self, render: fn(Job<'_>, Value) -> Rendered) -> Rendered {
        // Errors then show the names that the case uses. The binary has only this one test.
        std::env::set_current_dir(self.root).unwrap();
        let mut engine = Engine::from_dir(Path::new("."))?;
        if Path::new("locales").is_dir() {
            engine.set_locales("locales")?;
        }
        render(self.block.into_iter().fold(engine.job(self.name), Job::block), json(self.data))
    }

    fn fault(&self, engine: &str, result: &Rendered) -> Option<String> {
        let meets = match (self.expected, result) {
            (Ok(expected), Ok(output)) => expected == output,
            (Err(parts), Err(error)) => {
                parts.iter().all(|part| error.to_short_string().contains(part))
            }
            _ => false,
        };
        (!meets).then(|| format!("expected {:?}\n{engine}: {}", self.expected, show(result)))
    }

    fn check(&self) -> Option<String> {
        let interpreted = self.interpret(|job, data| job.render(data));
        let fault = (self.fault("interpreted", &interpreted))
            .or_else(|| self.fault("async", &self.interpret(awaited)))
            .or_else(|| self.fault("streamed", &self.interpret(streamed)));
        fault.or_else(|| {
            let compiled = self.compiled.ok()?();
            self.fault("compiled", &compiled).or_else(|| difference(&interpreted, &compiled))
        })
    }
}

#[test]
fn both_engines_meet_every_case() {
    let fault = |case: &Case| {
        Some(format!("{}\n{}\n", case.id, with_locale(case.locale, || case.check())?))
    };
    let faults: Vec<_> = CASES.iter().filter_map(fault).collect();
    let skipped = CASES.iter().filter_map(|case| Some((case.id, case.compiled.err()?)));
    let skipped = skipped.inspect(|(id, why)| println!("{id} is not compiled: {why}")).count();
    println!("{} cases, of which {skipped} are not compiled", CASES.len());
    assert!(faults.is_empty(), "{} cases fail:\n\n{}", faults.len(), faults.join("\n"));
    assert!(skipped * 20 <= CASES.len(), "more than one case in twenty is not compiled");
}
