//! `atx check`: every error and warning that needs no render, in every template under some paths.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use at_editor::{Rust, Shape, Shapes, derived_templates, needs_context};
use at_settings::Settings;
use at_template::{Diagnostic, Engine, Error, ErrorKind, Named, Rest, Value};

use crate::args::{CheckArgs, Common};
use crate::changes::Used;
use crate::templates::{self, Main, Templates};
use crate::{editor, input, locales, output, report, search};

/// What holds for the templates under one path.
struct Project<'p> {
    args: &'p CheckArgs,
    settings: Settings,
    /// With what the settings add.
    common: Common,
    /// The templates that a derive names.
    derived: HashSet<String>,
    /// The data of `--data`, or else of the settings.
    sample: Option<Shape>,
}

pub fn check(args: &CheckArgs, common: &Common) -> Result<(), Error> {
    let given =
        args.data.is_given().then(|| editor::shape_of(&args.data.read(common)?)).transpose()?;
    // Each error and warning, with the file that was being checked.
    let mut found: Vec<(PathBuf, Diagnostic)> = Vec::new();
    let (named, mut checked, mut packages, mut common) =
        (Used::default(), Vec::new(), Vec::new(), common.clone());
    let own_root = || Ok::<_, Error>(vec![package_around(Path::new("."))?.root_folder()]);
    for path in if args.paths.is_empty() { own_root()? } else { args.paths.clone() } {
        let path = if args.paths.is_empty() { shown(&path) } else { path };
        let project = Project::around(&path, args, &common, given.clone())?;
        match search::templates(&path) {
            Ok(files) => {
                for file in files {
                    found.extend(
                        project
                            .check(&file, &path, &named)
                            .into_iter()
                            .map(|one| (file.clone(), one)),
                    );
                    checked.extend((!input::is_standard(&file)).then_some(file));
                }
            }
            Err(error) => found.push((path.clone(), error)),
        }
        common.deny_warnings |= project.settings.deny_warnings;
        packages.extend(
            args.cargo.then(|| package_around(&path)).transpose()?.map(|settings| settings.folder),
        );
    }
    if let Some(folder) = &args.locales {
        output::print(locales::summary(folder, &checked)?.as_bytes())?;
    }
    let (warnings, mut errors): (Vec<_>, Vec<_>) =
        worth_showing(found, &named).partition(|one| one.warning().is_some());
    let denial = report::warnings(warnings, &common);
    packages.dedup();
    for package in packages {
        add_errors_of_rustc(&package, &mut errors);
    }
    Error::from_diagnostics(errors).map_or(denial, Err)
}

impl<'p> Project<'p> {
    fn around(
        path: &Path,
        args: &'p CheckArgs,
        common: &Common,
        given: Option<Shape>,
    ) -> Result<Project<'p>, Error> {
        let (settings, mut common) = (Settings::around(path)?.unwrap_or_default(), common.clone());
        common.follow_links |= settings.follow_links;
        common.allow.extend(settings.allow.iter().cloned());
        let is_crate =
            settings.folder.join("Cargo.toml").is_file() && settings.root_folder().is_dir();
        let derived = if is_crate { derived_templates(&settings.folder) } else { HashSet::new() };
        let set = || {
            settings
                .data
                .as_ref()
                .map(|file| editor::read_sample(&shown(&settings.folder.join(file))))
                .transpose()
        };
        let sample = if given.is_some() { given } else { set()? };
        Ok(Project { args, settings, common, derived, sample })
    }

    /// The errors and warnings of a file that was found under `path`.
    fn check(&self, file: &Path, path: &Path, named: &Used) -> Vec<Diagnostic> {
        let set_root = self.settings.root_folder();
        let name = relative(file, &set_root).filter(|_| !self.settings.file.as_os_str().is_empty());
        let is_compiled = name.as_ref().is_some_and(|name| {
            // Only the macros read `types`, and beside `at.toml` there is no crate to ask.
            let is_said = self.settings.types.is_some() && self.settings.file.ends_with("at.toml");
            is_said || self.derived.contains(&name.to_string_lossy().replace('\\', "/"))
        });
        // A crate that says nothing of its root may have several, and keeps that of the path.
        let has_set_root = is_compiled
            || self.settings.root.is_some()
            || !self.settings.file.ends_with("Cargo.toml");
        let root = match &self.args.root {
            None if name.is_some() && has_set_root => shown(&set_root),
            None if path.is_dir() => path.to_owned(),
            asked => templates::root(asked.as_ref(), Some(path)),
        };
        let mut found = match self.engine(file, &root, named) {
            Ok((mut engine, name)) => {
                engine.allow_methods(is_compiled);
                self.diagnostics(&engine, &name, is_compiled)
            }
            Err(error) => error.diagnostics().cloned().collect(),
        };
        found.retain(|one| !self.common.allows(one));
        found
    }

    fn commands(&self) -> impl Iterator<Item = &str> {
        // `NAME=PROGRAM` works too, so that the options of `atx run` can be used as they are.
        let given =
            self.args.commands.iter().map(|command| command.split('=').next().unwrap_or_default());
        given.chain(self.settings.commands.iter().map(String::as_str))
    }

    fn engine(&self, file: &Path, root: &Path, named: &Used) -> Result<(Engine, String), Error> {
        let templates = Templates::open(root, &self.common, Some(named))?;
        let path = Some(file).filter(|path| !input::is_standard(path));
        let (mut engine, name) = templates.with_main(Main {
            source: input::read(file)?,
            path,
            notation: None,
            escaping: None,
        });
        self.commands()
            .for_each(|command| engine.add_command(command, |_: Rest<Value>, _: Named| ()));
        let set = self.settings.locales.as_ref().map(|set| shown(&self.settings.folder.join(set)));
        if let Some(folder) = self.args.locales.as_ref().or(set.as_ref()) {
            engine.set_locales(folder)?;
        }
        Ok((engine, name))
    }

    fn diagnostics(&self, engine: &Engine, name: &str, is_compiled: bool) -> Vec<Diagnostic> {
        let mut found: Vec<_> =
            engine.check(name).err().iter().flat_map(Error::diagnostics).cloned().collect();
        if is_compiled && !found.is_empty() {
            // Only rustc knows which functions there are.
            found.retain(|error| error.kind() != ErrorKind::Undefined);
            found.extend(engine.survey(name).into_iter().flat_map(|survey| survey.errors));
        }
        if let Some(sample) =
            self.sample.as_ref().filter(|_| !is_compiled || self.args.data.is_given())
            && let Some(survey) = engine.survey(name).ok().filter(|survey| survey.errors.is_empty())
        {
            let rust = Rust::default();
            let is_command = |name: &str| self.commands().any(|command| command == name);
            found.extend(Shapes::of(&survey.program, sample, &rust).lacking(
                &survey,
                &rust,
                &is_command,
            ));
        }
        found.extend(engine.warnings(name).unwrap_or_default());
        found
    }
}

/// The path from a folder to what is in it.
fn relative(path: &Path, folder: &Path) -> Option<PathBuf> {
    let beside = input::folder_of(path).canonicalize().ok()?.join(path.file_name()?);
    Some(beside.strip_prefix(folder.canonicalize().ok()?).ok()?.to_owned())
}

/// An absolute path as errors show it: from the current folder, if it is in that.
fn shown(path: &Path) -> PathBuf {
    let here = std::env::current_dir().unwrap_or_default();
    match path.strip_prefix(here) {
        Ok(rest) if rest.as_os_str().is_empty() => ".".into(),
        rest => rest.unwrap_or(path).to_owned(),
    }
}

fn package_around(path: &Path) -> Result<Settings, Diagnostic> {
    let whole = std::path::absolute(path)?;
    let package = whole.ancestors().find(|folder| folder.join("Cargo.toml").is_file());
    let settings = package.map(Settings::of).transpose()?;
    let message =
        || format!("`--cargo` needs a `Cargo.toml`, and there is none around `{}`", path.display());
    settings.ok_or_else(|| Diagnostic::new(ErrorKind::NotFound, message()))
}

/// Adds those that are not among the errors already, since the macros find At's own too.
fn add_errors_of_rustc(package: &Path, errors: &mut Vec<Diagnostic>) {
    let place = |error: &Diagnostic| {
        let location = error.location()?;
        Some((Path::new(location.file()).canonicalize().ok()?, location.line(), location.column()))
    };
    let known: HashSet<_> = errors.iter().filter_map(place).collect();
    match at_editor::cargo::check(package, &|path| shown(path).display().to_string()) {
        Ok(checked) => {
            let is_new =
                |error: &Diagnostic| place(error).is_none_or(|place| !known.contains(&place));
            errors.extend(checked.in_templates.into_iter().filter(is_new).chain(checked.elsewhere));
        }
        Err(error) => errors.push(error),
    }
}

/// Each once, though several files include it. A file that another names has been checked there,
/// with the names and in the place that it really has, so it may lack those on its own.
fn worth_showing(
    found: Vec<(PathBuf, Diagnostic)>,
    named: &Used,
) -> impl Iterator<Item = Diagnostic> {
    let named: HashSet<_> = named.paths().iter().flat_map(|path| path.canonicalize()).collect();
    let mut seen = HashSet::new();
    found.into_iter().filter_map(move |(file, one)| {
        let is_part = || file.canonicalize().is_ok_and(|real| named.contains(&real));
        let place = one.location().map(ToString::to_string);
        (!(needs_context(&one) && is_part()) && seen.insert((place, one.message().to_owned())))
            .then_some(one)
    })
}
