//! A copy of `app`, outside the workspace, to edit and build.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

pub struct Project {
    name: &'static str,
    folder: PathBuf,
}

pub struct Program(PathBuf);

pub struct Running(Child);

impl Project {
    pub fn new(name: &'static str) -> Project {
        let here = Path::new(env!("CARGO_MANIFEST_DIR"));
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        _ = fs::remove_dir_all(&folder);
        for part in ["src", "templates"] {
            fs::create_dir_all(folder.join(part)).unwrap();
            for file in fs::read_dir(here.join("tests/builds/app").join(part)).unwrap().flatten() {
                let bytes = fs::read(file.path()).unwrap();
                fs::write(folder.join(part).join(file.file_name()), bytes).unwrap();
            }
        }
        let manifest = format!(
            "[package]\nname = {name:?}\nedition = \"2021\"\n[workspace]\n[dependencies]\n\
             renamed = {{ package = \"at-template\", path = {:?} }}\n\
             serde = {{ version = \"1\", features = [\"derive\"] }}\n\
             [profile.dev]\ndebug = false\n",
            here.join("../at-template")
        );
        fs::write(folder.join("Cargo.toml"), manifest).unwrap();
        fs::copy(here.join("../Cargo.lock"), folder.join("Cargo.lock")).unwrap();
        Project { name, folder }
    }

    pub fn configure(&self, settings: &str) {
        let manifest = self.folder.join("Cargo.toml");
        let text = fs::read_to_string(&manifest).unwrap();
        fs::write(manifest, format!("{text}[package.metadata.at]\n{settings}\n")).unwrap();
    }

    pub fn templates(&self) -> String {
        self.folder.join("templates").display().to_string()
    }

    pub fn write(&self, template: &str, text: &str) {
        fs::write(self.folder.join("templates").join(template), text).unwrap();
    }

    pub fn build(&self, debug: bool) -> Program {
        self.try_build(debug).unwrap_or_else(|errors| panic!("{errors}"))
    }

    /// `reload` goes by debug assertions, so without them this is a release build that is quick.
    pub fn try_build(&self, debug: bool) -> Result<Program, String> {
        let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("target");
        let setting = format!("profile.dev.package.{}.debug-assertions={debug}", self.name);
        let built = Command::new(env!("CARGO"))
            .args(["build", "--offline", "--config", &setting, "--target-dir"])
            .arg(&target)
            .current_dir(&self.folder)
            .output()
            .unwrap();
        let program =
            target.join("debug").join(self.name).with_extension(std::env::consts::EXE_EXTENSION);
        let errors = || String::from_utf8_lossy(&built.stderr).into_owned();
        built.status.success().then_some(Program(program)).ok_or_else(errors)
    }
}

impl Program {
    pub fn start(&self) -> Running {
        Running(Command::new(&self.0).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap())
    }

    pub fn holds(&self, text: &str) -> bool {
        String::from_utf8_lossy(&fs::read(&self.0).unwrap()).contains(text)
    }
}

impl Running {
    /// The page, or its error, on one line.
    pub fn render(&mut self) -> String {
        writeln!(self.0.stdin.as_mut().unwrap()).unwrap();
        BufReader::new(self.0.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        drop(self.0.stdin.take());
        _ = self.0.wait();
    }
}
