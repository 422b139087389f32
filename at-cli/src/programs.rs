//! `--command`: programs as commands.

use std::io::{self, Read};
use std::process::{Command, Stdio};

use at_template::{Engine, Rest};

use crate::args::Common;

pub fn install(engine: &mut Engine, commands: &[(String, String)], common: &Common) {
    for (name, program) in commands.iter().cloned() {
        let memory = common.limits().max_memory();
        engine.add_command(name, move |args: Rest<String>| call(&program, &args, memory));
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
