//! `atx run`, and programs as a script's commands.

use std::io::{self, Read};
use std::process::{Command, Stdio};

use at_core::read::Notation;
use at_template::{Error, ErrorKind, Rest};

use crate::args::{Common, RunArgs};
use crate::data::Data;
use crate::templates::{self, Main, Templates};
use crate::{input, output};

pub fn run(args: &RunArgs, common: &Common) -> Result<(), Error> {
    let (source, mut data) = input::both(input::read(&args.script), input::data(&args.data))?;
    data.merge(Data::entry(
        "args",
        Data::List(args.args.iter().map(|arg| Data::text(arg)).collect()),
    ));
    let path = Some(args.script.as_path()).filter(|path| !input::is_standard(path));
    let templates = Templates::open(&templates::root(args.root.as_ref(), path), common, None)?;
    let main = Main { source, path, notation: Some(Notation::Script), escaping: None };
    let (mut engine, name) = templates.with_main(main);
    for (name, program) in args.commands.iter().cloned() {
        let memory = common.limits().max_memory();
        engine.add_command(name, move |args: Rest<String>| call(&program, &args, memory));
    }
    let Err(error) = engine.run(&name, &data, io::stdout()) else {
        return output::print(&[]);
    };
    let cause =
        std::error::Error::source(&error).and_then(|cause| cause.downcast_ref::<io::Error>());
    match cause {
        Some(cause)
            if error.kind() == ErrorKind::Io && cause.kind() == io::ErrorKind::BrokenPipe =>
        {
            Ok(())
        }
        _ => Err(error),
    }
}

/// The program's output, less its final newline.
fn call(program: &str, args: &[String], memory: usize) -> io::Result<String> {
    let failure = |what: String| io::Error::other(format!("the program `{program}` {what}"));
    let spawned =
        Command::new(program).args(args).stdin(Stdio::null()).stdout(Stdio::piped()).spawn();
    let mut child = spawned.map_err(|error| failure(format!("cannot be started: {error}")))?;
    let mut bytes = Vec::new();
    if let Some(pipe) = child.stdout.take() {
        pipe.take((memory as u64).saturating_add(1)).read_to_end(&mut bytes)?;
    }
    if bytes.len() > memory {
        child.kill().and_then(|()| child.wait())?;
        return Err(failure("printed more than the memory limit allows".to_owned()));
    }
    let status = child.wait()?;
    if !status.success() {
        return Err(failure(format!("failed with {status}")));
    }
    let mut text =
        String::from_utf8(bytes).map_err(|_| failure("printed what is not UTF-8".to_owned()))?;
    let line = text.strip_suffix("\r\n").or(text.strip_suffix('\n'));
    text.truncate(line.unwrap_or(&text).len());
    Ok(text)
}
