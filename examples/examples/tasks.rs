//! A task runner. Tasks are the functions of a script, and all they can do is what the commands here allow:
//! write and list files in one folder, and "upload" it.
//!
//! `cargo run --example tasks -- publish`

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs, io};

use at_template::{Call, Engine, Error, ErrorKind, Lazy, Limits, Rest, Value, context};
use serde::Serialize;

const SCRIPT: &str = "release.ats";

/// The tasks that the running one has asked for.
#[derive(Default)]
struct Needed(Vec<String>);

/// The tasks that have finished.
#[derive(Default)]
struct Done(BTreeSet<String>);

#[derive(Serialize)]
struct File {
    path: String,
    bytes: u64,
}

/// A path from the script, which must stay in the output folder.
fn inside(folder: &Path, path: &str) -> io::Result<PathBuf> {
    if Path::new(path).components().all(|part| matches!(part, Component::Normal(_))) {
        return Ok(folder.join(path));
    }
    Err(io::Error::new(
        io::ErrorKind::PermissionDenied,
        format!("{path} is outside the output folder"),
    ))
}

fn write(folder: &Path, path: &str, text: &str) -> io::Result<()> {
    let path = inside(folder, path)?;
    fs::create_dir_all(path.parent().unwrap_or(folder))?;
    fs::write(path, format!("{text}\n"))
}

fn files(folder: &Path, path: &str) -> io::Result<Vec<File>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(inside(folder, path)?)? {
        let entry = entry?;
        files.push(File {
            path: format!("{path}/{}", entry.file_name().display()),
            bytes: entry.metadata()?.len(),
        });
    }
    files.sort_by(|a, b| a.path.cmp(&b.path));
    Ok(files)
}

/// Stands for a server that is busy the first time.
fn upload(name: &str, attempt: u32) -> Result<String, String> {
    if attempt == 1 {
        Err("the server is busy".into())
    } else {
        Ok(format!("https://example.org/{name}/"))
    }
}

fn retry(call: &mut Call, times: u32, body: Lazy) -> Result<Value, Error> {
    let mut attempt = 1;
    loop {
        match call.eval_with(body, context! { attempt }) {
            Err(error) if error.kind() == ErrorKind::Command && attempt < times => {
                call.print(format_args!("attempt {attempt}: {}", error.first().message()))?;
                attempt += 1;
            }
            outcome => return outcome,
        }
    }
}

/// Stops the task if it needs others first. The runner does those, and starts it again.
fn needs(call: &mut Call, tasks: Rest<String>) -> Result<(), &'static str> {
    let missing: Vec<_> =
        tasks.into_iter().filter(|task| !call.state::<Done>().0.contains(task)).collect();
    call.state::<Needed>().0.clone_from(&missing);
    if missing.is_empty() { Ok(()) } else { Err("the tasks that it needs form a cycle") }
}

fn engine(folder: &Path) -> Result<Engine, Error> {
    let mut engine = Engine::from_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts"))?;
    engine.set_limits(Limits::default().steps(1_000_000).memory(16 << 20));
    let (to, from) = (folder.to_owned(), folder.to_owned());
    engine.add_command("write", move |path: &str, text: &str| write(&to, path, text));
    engine.add_command("files", move |path: &str| files(&from, path));
    engine.add_command("upload", upload);
    engine.add_command("retry", retry);
    engine.add_command("needs", needs);
    Ok(engine)
}

fn run(
    engine: &Engine,
    task: &str,
    waiting: &[&str],
    done: &mut Done,
    out: &mut dyn io::Write,
) -> Result<(), Error> {
    while !done.0.contains(task) {
        let (mut needed, waiting) = (Needed::default(), [waiting, &[task]].concat());
        match engine.job(SCRIPT).state(done).state(&mut needed).call(task, &[], (), &mut *out) {
            Ok(_) => _ = done.0.insert(task.to_owned()),
            Err(error)
                if needed.0.is_empty()
                    || needed.0.iter().any(|other| waiting.contains(&&**other)) =>
            {
                return Err(error);
            }
            Err(_) => {
                needed.0.iter().try_for_each(|other| run(engine, other, &waiting, done, out))?
            }
        }
    }
    Ok(writeln!(out, "{task}: done")?)
}

fn main() -> ExitCode {
    let mut tasks: Vec<_> = env::args().skip(1).collect();
    if tasks.is_empty() {
        tasks.push("publish".into());
    }
    let mut done = Done::default();
    let outcome = engine(Path::new("target/tasks")).and_then(|engine| {
        tasks.iter().try_for_each(|task| run(&engine, task, &[], &mut done, &mut io::stdout()))
    });
    outcome.map_or_else(
        |error| {
            eprintln!("{error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

#[test]
fn publishing_runs_what_it_needs_once_and_retries() {
    let (folder, mut out) = (tempfile::tempdir().unwrap(), Vec::new());
    run(&engine(folder.path()).unwrap(), "publish", &[], &mut Done::default(), &mut out).unwrap();
    let expected = "build: done\nsite/index.md    25 B\nsite/news.md     29 B\nmeasure: done\n\
        attempt 1: `upload` failed: the server is busy\npublished https://example.org/site-1.4.0/\npublish: done\n";
    assert_eq!(String::from_utf8(out).unwrap(), expected);
    assert_eq!(
        fs::read_to_string(folder.path().join("site/index.md")).unwrap(),
        "# Welcome\n\nVersion 1.4.0\n"
    );
    assert!(write(folder.path(), "../x", "").is_err());
}
