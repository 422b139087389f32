//! The rows on memory. They are a program of their own because counting slows every allocation.

use std::{env, io, thread};

use allocation_counter::{AllocationInfo, measure};
use at_benches::data::{ENGLISH, prose};
use at_benches::pages::{self, Interpreters, Page, Visitor};
use at_benches::report::{Report, Target, bytes, count};
use at_benches::{Fallible, scaling};
use at_template::{Engine, Template};
use serde::Serialize;

fn main() -> Fallible {
    let (mut report, engines) = (Report::new(env::args().skip(1).collect()), Interpreters::new()?);
    pages::visit_all(&mut Allocations { report: &mut report, engines: &engines })?;
    for work in scaling::NAMES {
        let name = format!("memory ×10: {work}");
        if report.wants(&name) {
            let peak = |scale| -> Fallible<f64> {
                let work = scaling::work(work, scale, &engines)?;
                warmed(&work);
                // A new thread has kept no memory from earlier renders.
                let used = thread::scope(|scope| scope.spawn(|| measure(|| drop(work()))).join());
                Ok(used.map_err(|_| "the work panicked")?.bytes_max as f64)
            };
            let (small, large) = (peak(1)?, peak(10)?);
            report.add(&name, bytes, large, &[("a tenth", small)], Target::AtMost(12.0));
        }
    }
    streaming(&mut report)
}

/// Measures once size hints have settled.
fn warmed(work: impl Fn() -> String) -> AllocationInfo {
    (0..8).for_each(|_| drop(work()));
    measure(|| drop(work()))
}

struct Allocations<'a> {
    report: &'a mut Report,
    engines: &'a Interpreters,
}

impl Visitor for Allocations<'_> {
    fn visit<P: Page>(&mut self, workload: &str, page: &P) -> Fallible {
        let total = |work: &dyn Fn() -> String| warmed(work).count_total as f64;
        let name = format!("allocations, compiled: {workload}");
        if workload == P::NAME && self.report.wants(&name) {
            let theirs =
                [("sailfish", total(&|| page.sailfish())), ("askama", total(&|| page.askama()))];
            self.report.add(&name, count, total(&|| page.at()), &theirs, Target::None);
        }
        let name = format!("allocations, runtime: {workload}");
        if workload == P::NAME && self.report.wants(&name) {
            let (tera, minijinja) = (self.engines.tera(page), self.engines.minijinja(page));
            let theirs = [("tera", total(&tera)), ("minijinja", total(&minijinja))];
            self.report.add(&name, count, total(&self.engines.at(page)), &theirs, Target::None);
        }
        Ok(())
    }
}

#[derive(Serialize, Template)]
#[template(source = "@for(row in 0..rows){<p>@row @text</p>}", name = "stream.html")]
struct Stream {
    rows: u32,
    text: String,
}

/// Counts what it is given.
struct Counter(usize);

impl io::Write for Counter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 += bytes.len();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn streaming(report: &mut Report) -> Fallible {
    let stream = Stream { rows: 1_000_000, text: prose(ENGLISH, 1000, 4, 0) };
    let mut engine = Engine::new();
    engine.add_template("stream.html", "@for(row in 0..rows){<p>@row @text</p>}")?;
    for (name, compiled) in
        [("memory, 1 GB streamed: compiled", true), ("memory, 1 GB streamed: runtime", false)]
    {
        if report.wants(name) {
            let (mut out, mut result) = (Counter(0), Ok(()));
            let used = measure(|| {
                result = match compiled {
                    true => stream.write_to(&mut out),
                    false => engine.write_to("stream.html", &stream, &mut out),
                };
            });
            result?;
            assert!(out.0 > 1_000_000_000);
            report.add(
                name,
                bytes,
                used.bytes_max as f64,
                &[("a few MB", 4e6)],
                Target::AtMost(1.0),
            );
        }
    }
    Ok(())
}
