//! `atx`, run as people run it, in a folder of its own.

mod cases;
mod check;
mod convert;
mod editor;
mod folder;
mod hostile;
mod serve;
#[cfg(unix)]
mod streams;
mod translation;
mod typeset;
mod usage;
mod watch;

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

const ATX: &str = env!("CARGO_BIN_EXE_atx");

struct Scratch(tempfile::TempDir);

#[derive(Debug)]
struct Outcome {
    status: Option<i32>,
    output: String,
    errors: String,
}

/// A process that does not end by itself.
struct Running(Child);

impl Scratch {
    fn with(files: &[(&str, &str)]) -> Scratch {
        let folder = Scratch(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    fn command(&self, program: &str, args: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(args).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn atx(&self, args: &[&str]) -> Outcome {
        Outcome::of(&mut self.command(ATX, args), "")
    }
}

impl Outcome {
    fn of(command: &mut Command, input: &str) -> Outcome {
        let mut child = command.spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let done = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Outcome { status: done.status.code(), output: text(done.stdout), errors: text(done.stderr) }
    }

    fn prints(&self, output: &str) -> bool {
        self.status == Some(0) && self.output == output && self.errors.is_empty()
    }

    fn fails_with(&self, words: &str) -> bool {
        self.status == Some(1) && self.output.is_empty() && self.errors.contains(words)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().unwrap();
        self.0.wait().unwrap();
    }
}

#[track_caller]
fn wait_until(what: &str, mut has_happened: impl FnMut() -> bool) {
    let start = Instant::now();
    while !has_happened() {
        assert!(start.elapsed() < Duration::from_secs(60), "still waiting for {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}
