//! A page of 50 messages in German, beside the same page with the German written in.

use std::hint::black_box;

use at_benches::measure::{race, runner};
use at_benches::report::{Report, Target, seconds};
use at_benches::{Fallible, ROOT};
use at_template::{Engine, Template};
use serde::Serialize;

macro_rules! page {
    ($Page:ident, $path:literal) => {
        #[derive(Serialize, Template)]
        #[template(path = $path)]
        struct $Page {
            user: &'static str,
            count: u32,
            year: u16,
            help: &'static str,
        }

        impl $Page {
            const PATH: &str = $path;
            const SAMPLE: $Page = $Page { user: "Sam & Jo", count: 3, year: 2019, help: "/help" };
        }
    };
}

page!(Translated, "translation/messages.html.at");
page!(Plain, "translation/plain.html.at");

pub fn page(report: &mut Report) -> Fallible {
    let mut engine = Engine::from_dir(format!("{ROOT}/templates"))?;
    engine.set_locales(format!("{ROOT}/locales"))?;
    let (translated, plain) = (&Translated::SAMPLE, &Plain::SAMPLE);
    compare(
        report,
        "compiled: translated",
        || black_box(translated).in_locale(black_box("de")).render().unwrap(),
        || black_box(plain).render().unwrap(),
    );
    compare(
        report,
        "runtime: translated",
        || engine.job(Translated::PATH).locale("de").render(translated).unwrap(),
        || engine.render(Plain::PATH, plain).unwrap(),
    );
    Ok(())
}

fn compare(
    report: &mut Report,
    name: &str,
    translated: impl Fn() -> String,
    plain: impl Fn() -> String,
) {
    if report.wants(name) {
        assert_eq!(translated(), plain());
        let [ours, theirs] = race([runner(translated), runner(plain)]);
        report.add(name, seconds, ours, &[("plain text", theirs)], Target::AtMost(1.3));
    }
}
