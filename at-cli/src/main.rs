//! `atx`, the command line of At.

mod args;
mod changes;
mod check;
mod convert;
mod data;
mod data_options;
mod editor;
mod extract;
mod input;
mod locales;
mod manual;
mod output;
mod parse;
mod programs;
mod render;
mod render_folder;
mod report;
mod run;
mod search;
mod serve;
mod setting;
mod templates;
mod typeset;
mod usage;
mod warnings;

use std::process::ExitCode;

use args::{Cli, Command};
use clap::Parser;

fn main() -> ExitCode {
    let Cli { command, common } = Cli::parse();
    usage::refuse_conflicts(&command);
    if let Some(seconds) = std::env::var_os("SOURCE_DATE_EPOCH").filter(|set| !set.is_empty()) {
        at_core::builtins::clock::set_source_date_epoch(seconds.to_string_lossy().into_owned());
    }
    let result = match &command {
        Command::Render(args) => render::render(args, &common),
        Command::Run(args) => run::run(args, &common),
        Command::Check(args) => check::check(args, &common),
        Command::Extract(args) => extract::extract(args),
        Command::Fmt(args) => editor::format(args),
        Command::Lsp { .. } => editor::serve(),
        Command::Convert(args) => convert::convert(args, &common),
        Command::Parse(args) => parse::parse(args),
        Command::Typeset(args) => typeset::typeset(args, &common),
        Command::Serve(args) => serve::serve(args, &common),
        Command::Completions { shell } => manual::completions(*shell),
        Command::Man => manual::man(),
    };
    let Err(error) = result else { return ExitCode::SUCCESS };
    report::error(&error, &common);
    ExitCode::FAILURE
}
