//! Measures At beside other engines, and prints the ratios with their targets.

mod application;
mod chart;
mod processes;
mod speed;
mod translation;

use std::path::PathBuf;
use std::{fs, process};

use at_benches::Fallible;
use at_benches::pages::Interpreters;
use at_benches::report::Report;
use lexopt::prelude::*;

const USAGE: &str = "\
Usage: cargo run --release -- [FILTER]... [--chart FILE.svg] [--document FILE...]

  FILTER      Measure only the rows with one of these words in their name, such as
              compiled, runtime, Data, blog, script, load, ×10, threads, allocations, memory, build or \"100 pages\"
  --chart     Draw the ratios of rendering times
  --document  Also render these fbld files with atx, under callgrind and GNU time";

fn main() {
    if let Err(error) = run() {
        eprintln!("{error}");
        process::exit(1);
    }
}

fn run() -> Fallible {
    let (mut filters, mut chart, mut document) = (Vec::new(), None, Vec::new());
    let mut arguments = lexopt::Parser::from_env();
    while let Some(argument) = arguments.next()? {
        match argument {
            Value(filter) => filters.push(filter.string()?),
            Long("chart") => chart = Some(PathBuf::from(arguments.value()?)),
            Long("document") => document.extend(arguments.values()?.map(PathBuf::from)),
            _ => return Err(USAGE.into()),
        }
    }
    if cfg!(debug_assertions) {
        return Err("a debug build says nothing about speed: add `--release`".into());
    }

    let (mut report, engines) = (Report::new(filters), Interpreters::new()?);
    Report::print_heading();
    speed::pages(&mut report, &engines)?;
    speed::greeting(&mut report);
    translation::page(&mut report)?;
    speed::scripts(&mut report)?;
    speed::loading(&mut report)?;
    speed::scaling(&mut report, &engines)?;
    speed::threads(&mut report, &engines);
    processes::memory(&report)?;
    processes::clean_build(&mut report)?;
    application::builds(&mut report)?;
    if !document.is_empty() {
        processes::document(&mut report, &document)?;
    }
    if let Some(path) = chart {
        fs::write(path, chart::draw(&report.rows)?)?;
    }
    Ok(())
}
