//! The rows that are measured in other processes.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs};

use at_benches::report::{Report, Target, bytes, count, seconds};
use at_benches::{Fallible, ROOT};

fn cargo(folder: &Path) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.current_dir(folder).arg("--quiet");
    command
}

/// Gives what the command wrote to standard error.
pub fn run(command: &mut Command) -> Fallible<String> {
    let output = command.output().map_err(|error| format!("cannot run {command:?}: {error}"))?;
    let messages = String::from_utf8_lossy(&output.stderr).into_owned();
    if output.status.success() {
        Ok(messages)
    } else {
        Err(format!("{command:?} failed:\n{messages}").into())
    }
}

pub fn memory(report: &Report) -> Fallible {
    if !report.wants("allocations, memory ×10, 1 GB streamed") {
        return Ok(());
    }
    let mut command = cargo(Path::new(ROOT));
    command.args(["run", "--release", "--bin", "memory", "--"]).args(report.filters());
    run(command.stdout(Stdio::inherit())).map(drop)
}

/// A debug build of a program with one template, from nothing but downloaded sources.
pub fn clean_build(report: &mut Report) -> Fallible {
    let name = "clean build, macros only";
    if !report.wants(name) {
        return Ok(());
    }
    let packages = [
        package("at_template", r#"source = "<p>@name</p>", name = "hello.html""#)?,
        package("askama", r#"source = "<p>{{ name }}</p>", ext = "html""#)?,
    ];
    let mut best = [f64::INFINITY; 2];
    for _ in 0..3 {
        for (folder, best) in packages.iter().zip(&mut best) {
            run(cargo(folder).args(["clean", "--target-dir", "target"]))?;
            let start = Instant::now();
            // Cargo builds a path dependency incrementally, and one from a registry never.
            let mut build = cargo(folder);
            run(build
                .args(["build", "--offline", "--target-dir", "target"])
                .env("CARGO_INCREMENTAL", "0"))?;
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    report.add(name, seconds, best[0], &[("askama", best[1])], Target::AtMost(1.1));
    Ok(())
}

/// The line of a manifest for an engine's macros alone.
pub fn dependency(engine: &str) -> String {
    let path = Path::new(ROOT).join("../at-template");
    match engine {
        "askama" => r#"askama = "0.16""#.to_owned(),
        _ => format!(
            r#"at-template = {{ path = {path:?}, default-features = false, features = ["macros"] }}"#
        ),
    }
}

fn package(engine: &str, template: &str) -> Fallible<PathBuf> {
    let folder = Path::new(ROOT).join("target/clean-build").join(engine);
    fs::create_dir_all(folder.join("src"))?;
    let head = "[package]\nname = \"hello\"\nedition = \"2024\"\n[workspace]\n[dependencies]";
    fs::write(folder.join("Cargo.toml"), format!("{head}\n{}\n", dependency(engine)))?;
    let main = format!(
        "use {engine}::Template;
        #[derive(Template)]
        #[template({template})]
        struct Hello<'a> {{ name: &'a str }}
        fn main() {{ println!(\"{{}}\", Hello {{ name: \"world\" }}.render().unwrap()); }}"
    );
    fs::write(folder.join("src/main.rs"), main)?;
    run(cargo(&folder).arg("fetch"))?;
    Ok(folder)
}

/// The targets are for fbld's own specification of its language, with the `web.fbld` back end.
pub fn document(report: &mut Report, files: &[PathBuf]) -> Fallible {
    let workspace = Path::new(ROOT).join("..");
    run(cargo(&workspace).args([
        "build",
        "--release",
        "--package",
        "at-cli",
        "--target-dir",
        "target",
    ]))?;
    let measured = |tool: &str, options: &[&str], label: &str| -> Fallible<f64> {
        let mut command = Command::new(tool);
        command.args(options).arg(workspace.join("target/release/atx")).arg("render").args(files);
        let messages = run(&mut command)?;
        let (_, figure) = messages.split_once(label).ok_or(format!("{tool} gave no figure"))?;
        Ok(figure.split_whitespace().next().unwrap_or_default().parse()?)
    };
    let profile = format!("--callgrind-out-file={ROOT}/target/callgrind.out");
    let instructions = measured("valgrind", &["--tool=callgrind", &profile], "Collected :")?;
    let peak = measured("time", &["--format=peak: %M"], "peak:")? * 1024.0;
    report.add(
        "document: instructions",
        count,
        instructions,
        &[("the target", 430e6)],
        Target::AtMost(1.0),
    );
    report.add("document: peak memory", bytes, peak, &[("the target", 11e6)], Target::AtMost(1.0));
    Ok(())
}
