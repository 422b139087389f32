//! The rows that are timed in this process.

use std::hint::black_box;
use std::{fs, io, thread};

use at_benches::measure::{race, runner};
use at_benches::pages::{self, Blog, Interpreters, Page, Visitor, read_template};
use at_benches::report::{Report, Target, seconds};
use at_benches::{Fallible, ROOT, scaling};
use at_template::{Engine, at, context};

pub fn pages(report: &mut Report, engines: &Interpreters) -> Fallible {
    pages::visit_all(&mut Rendering { report, engines, route: Route::Compiled })?;
    let with_target = ["compiled: table", "compiled: teams", "compiled: blog"];
    report.add_mean("compiled: mean of the first three", &with_target, Target::AtMost(0.7));
    let routes = [Route::Struct, Route::Context, Route::Data];
    routes
        .into_iter()
        .try_for_each(|route| pages::visit_all(&mut Rendering { report, engines, route }))
}

/// How a page's data reaches At.
#[derive(Clone, Copy)]
enum Route {
    Compiled,
    Struct,
    Context,
    Data,
}

impl Route {
    fn name(self) -> &'static str {
        match self {
            Route::Compiled => "compiled",
            Route::Struct => "runtime, struct",
            Route::Context => "runtime, context!",
            Route::Data => "runtime, Data",
        }
    }
}

struct Rendering<'r> {
    report: &'r mut Report,
    engines: &'r Interpreters,
    route: Route,
}

impl Visitor for Rendering<'_> {
    fn visit<P: Page>(&mut self, workload: &str, page: &P) -> Fallible {
        let Rendering { report, engines, route } = self;
        let name = format!("{}: {workload}", route.name());
        if !report.wants(&name) {
            return Ok(());
        }
        engines.check(page)?;
        let has_target = ["table", "teams", "blog"].contains(&workload);
        let target = |target| if has_target { target } else { Target::None };
        let (tera, minijinja) = (runner(engines.tera(page)), runner(engines.minijinja(page)));
        match route {
            Route::Compiled => {
                let [ours, sailfish, askama] = race([
                    runner(|| page.at()),
                    runner(|| page.sailfish()),
                    runner(|| page.askama()),
                ]);
                let theirs = [("sailfish", sailfish), ("askama", askama)];
                let target = if workload == "names" {
                    Target::AtMost(0.9)
                } else {
                    target(Target::Below(1.0))
                };
                report.add(&name, seconds, ours, &theirs, target);
            }
            Route::Struct => {
                let [ours, tera, minijinja] = race([runner(engines.at(page)), tera, minijinja]);
                let mut theirs = [("tera", tera), ("minijinja", minijinja)];
                theirs.sort_by(|a, b| a.1.total_cmp(&b.1));
                report.add(&name, seconds, ours, &theirs, target(Target::AtMost(0.33)));
            }
            Route::Context => {
                let [ours, tera] = race([runner(engines.at_with_context(page)), tera]);
                report.add(&name, seconds, ours, &[("tera", tera)], target(Target::AtMost(0.5)));
            }
            Route::Data => {
                let Some(ramhorns) = page.ramhorns()? else { return Ok(()) };
                let [ours, ramhorns, tera] =
                    race([runner(engines.at_with_data(page)), runner(ramhorns), tera]);
                let theirs = [("ramhorns", ramhorns), ("tera", tera)];
                report.add(&name, seconds, ours, &theirs, target(Target::AtMost(0.9)));
            }
        }
        Ok(())
    }
}

pub fn greeting(report: &mut Report) {
    if !report.wants("at!: greeting") {
        return;
    }
    let ours = || {
        let (name, count): (&str, u32) = black_box(("Robin", 42));
        at!("Hello @name, you have @count new messages")
    };
    let theirs = || {
        let (name, count): (&str, u32) = black_box(("Robin", 42));
        format!("Hello {name}, you have {count} new messages")
    };
    assert_eq!(ours(), theirs());
    let [ours, theirs] = race([runner(ours), runner(theirs)]);
    report.add("at!: greeting", seconds, ours, &[("format!", theirs)], Target::AtMost(0.5));
}

pub fn scripts(report: &mut Report) -> Fallible {
    for (script, size) in [("fibonacci", 22_i64), ("counting", 100_000), ("strings", 20_000)] {
        let name = format!("script: {script}");
        if !report.wants(&name) {
            continue;
        }
        let read = |extension| fs::read_to_string(format!("{ROOT}/scripts/{script}.{extension}"));
        let (mut engine, rhai) = (Engine::new(), rhai::Engine::new());
        engine.add_template("script.ats", &read("ats")?)?;
        let tree = rhai.compile(read("rhai")?)?;
        let ours = || engine.run("script.ats", context! { size }, &mut io::sink()).unwrap();
        let theirs = || {
            let mut scope = rhai::Scope::new();
            scope.push("size", size);
            rhai.eval_ast_with_scope::<rhai::Dynamic>(&mut scope, &tree).unwrap()
        };
        assert_eq!(ours().to_string(), theirs().to_string());
        let [ours, theirs] = race([runner(ours), runner(theirs)]);
        report.add(&name, seconds, ours, &[("rhai", theirs)], Target::Below(1.0));
    }
    Ok(())
}

/// From source to something that can run, in an engine that exists.
pub fn loading(report: &mut Report) -> Fallible {
    for files in [&["table"][..], &["teams"], &["blog"], &["layout", "parts", "shop"]] {
        let name = format!("load: {}", files[files.len() - 1]);
        if !report.wants(&name) {
            continue;
        }
        let sources = |folder, extension| -> Fallible<Vec<(String, String)>> {
            let names = files.iter().map(|file| format!("{file}.{extension}"));
            names.map(|name| Ok((read_template(&format!("{folder}/{name}"))?, name))).collect()
        };
        let (at_sources, jinja_sources) = (sources("at", "html.at")?, sources("jinja", "html")?);
        let (mut engine, mut environment) = (Engine::new(), minijinja::Environment::new());
        let [ours, theirs] = race([
            runner(|| {
                for (source, name) in &at_sources {
                    engine.add_template(name, source).unwrap();
                }
                engine.check(&at_sources[files.len() - 1].1).unwrap();
            }),
            runner(|| {
                for (source, name) in &jinja_sources {
                    environment.add_template(name, source).unwrap();
                }
            }),
        ]);
        report.add(&name, seconds, ours, &[("minijinja", theirs)], Target::AtMost(1.0));
    }
    Ok(())
}

pub fn scaling(report: &mut Report, engines: &Interpreters) -> Fallible {
    for work in scaling::NAMES {
        let name = format!("time ×10: {work}");
        if report.wants(&name) {
            // One after the other, since the two sizes share a size hint.
            let [small] = race([runner(scaling::work(work, 1, engines)?)]);
            let [large] = race([runner(scaling::work(work, 10, engines)?)]);
            report.add(&name, seconds, large, &[("a tenth", small)], Target::AtMost(12.0));
        }
    }
    Ok(())
}

pub fn threads(report: &mut Report, engines: &Interpreters) {
    const RENDERS: u32 = 2000;
    let name = "threads: renders a second, on two";
    if !report.wants(name) {
        return;
    }
    let blog = Blog::new(50);
    let render = engines.at(&blog);
    let on_threads = |count| {
        thread::scope(|scope| {
            for _ in 0..count {
                scope.spawn(|| (0..RENDERS).for_each(|_| drop(black_box(render()))));
            }
        });
    };
    let [one, two] = race([runner(|| on_threads(1)), runner(|| on_threads(2))]);
    let (one, two) = (f64::from(RENDERS) / one, f64::from(2 * RENDERS) / two);
    report.add(name, at_benches::report::count, two, &[("one thread", one)], Target::AtLeast(1.8));
}
