//! `atx`, the command line of At.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use at_template::{Diagnostic, Engine, Error, ErrorKind, Limits, Source};
use clap::Parser;

#[derive(Parser)]
struct Arguments {
    #[arg(value_parser = ["render", "run"])]
    command: String,
    files: Vec<PathBuf>,
    #[arg(long)]
    data: Option<PathBuf>,
    #[arg(long)]
    block: Option<String>,
    #[arg(long)]
    max_steps: Option<u64>,
    #[arg(long, default_value = "human")]
    message_format: String,
}

fn read(path: &Path) -> Result<Source, Error> {
    let mut bytes = Vec::new();
    let read = match path == Path::new("-") {
        true => io::stdin().read_to_end(&mut bytes),
        false => std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes)),
    };
    read.map_err(|error| {
        Diagnostic::new(ErrorKind::Io, format!("cannot read {}: {error}", path.display()))
    })?;
    Source::decode(path.display().to_string(), bytes)
}

fn run(arguments: &Arguments) -> Result<(), Error> {
    let sources = arguments.files.iter().map(|path| read(path)).collect::<Result<Vec<_>, _>>()?;
    let last = arguments.files.last().map_or(Path::new("-"), PathBuf::as_path);
    let name = last.file_name().unwrap_or_default().to_string_lossy();
    let mut engine = Engine::from_dir(last.parent().unwrap_or(Path::new(".")))?;
    engine.set_limits(
        arguments.max_steps.map_or_else(Limits::default, |steps| Limits::default().steps(steps)),
    );
    engine.add_source(&name, Source::concat(&*name, &sources))?;
    let data = match &arguments.data {
        Some(path) => serde_json::from_str(read(path)?.text()).map_err(io::Error::from)?,
        None => serde_json::Value::Null,
    };
    if arguments.command == "run" {
        return engine.run(&name, &data, io::stdout()).map(drop);
    }
    let page = match &arguments.block {
        Some(block) => engine.render_block(&name, block, &data)?,
        None => engine.render(&name, &data)?,
    };
    Ok(io::stdout().write_all(page.as_bytes())?)
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let Err(error) = run(&arguments) else { return ExitCode::SUCCESS };
    eprintln!(
        "{}",
        if arguments.message_format == "short" {
            error.to_short_string()
        } else {
            error.to_string()
        }
    );
    ExitCode::FAILURE
}
