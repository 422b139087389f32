//! From `cases/*.toml` to files on disk and a table of `Case`s.

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use at_core::lower::{Commands, EntryPoint, Folder, Options, Unknown, lower};
use at_core::program::{Child, ExprKind, Program};
use at_core::translate::Translations;
use serde::Deserialize;
use serde_json::{Map, Value};

use crate::shape::{Shapes, field_name};

type Outcome<T> = Result<T, Box<dyn Error>>;

#[derive(Deserialize)]
struct Group {
    file: String,
    case: Vec<Case>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    name: String,
    file: Option<String>,
    template: Option<String>,
    #[serde(default)]
    files: BTreeMap<String, String>,
    /// Marks in the templates, and the text that stands so many times in the place of each.
    #[serde(default)]
    repeat: BTreeMap<String, (String, usize)>,
    data: Option<String>,
    /// As for `atx`.
    #[serde(default)]
    args: Vec<String>,
    stdin: Option<String>,
    output: Option<String>,
    error: Option<Vec<String>>,
    #[serde(default)]
    compiled: Compiled,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Compiled {
    /// Why the case cannot be compiled.
    skip: Option<String>,
    /// Every field is a `Value`.
    dynamic: bool,
    /// Rust items that the template or `types` name.
    items: String,
    /// The `Deserialize` types of some fields.
    types: BTreeMap<String, String>,
}

/// What to render, once a case's files are written.
struct Prepared {
    root: PathBuf,
    name: String,
    block: Option<String>,
    locale: String,
    data: Map<String, Value>,
}

impl Commands for Prepared {
    fn translations(&self) -> Option<Translations<'_>> {
        self.root.join("locales").is_dir().then_some(Translations::One(None))
    }

    fn is_data(&self, name: &str) -> bool {
        self.data.contains_key(name)
    }
}

pub fn source(folder: &Path) -> Outcome<String> {
    if folder.exists() {
        fs::remove_dir_all(folder)?;
    }
    let mut paths =
        fs::read_dir("cases")?.map(|entry| Ok(entry?.path())).collect::<Outcome<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "toml"));
    paths.sort();
    let mut rows = String::new();
    for path in paths {
        let group: Group = toml::from_str(&fs::read_to_string(&path)?)
            .map_err(|error| format!("{}: {error}", path.display()))?;
        for case in &group.case {
            let id = format!("{}/{}", path.file_stem().unwrap_or_default().display(), case.name);
            let row =
                prepare(case, &group.file, &folder.join(&id)).and_then(|job| row(&id, case, &job));
            rows += &row.map_err(|error| format!("{id}: {error}"))?;
        }
    }
    Ok(format!("&[\n{rows}]"))
}

fn prepare(case: &Case, default_file: &str, folder: &Path) -> Outcome<Prepared> {
    let mut file = case.file.as_deref().unwrap_or(default_file).to_owned();
    let mut files = case.files.clone();
    files.extend(case.template.clone().map(|template| (file.clone(), template)));
    for (mark, (text, count)) in &case.repeat {
        files.values_mut().for_each(|file| *file = file.replace(mark, &text.repeat(*count)));
    }
    files.extend(case.stdin.clone().map(|text| ("-".to_owned(), text)));
    let mut data: Value = serde_json::from_str(case.data.as_deref().unwrap_or("{}"))?;
    let (mut block, mut joined, mut locale) = (None, String::new(), String::new());
    let mut args = case.args.iter().skip(1);
    while let Some(arg) = args.next() {
        let mut value = || args.next().cloned().ok_or_else(|| format!("`{arg}` needs a value"));
        match arg.as_str() {
            "--block" => block = Some(value()?),
            "--locale" => locale = value()?,
            "--locales" if value()? == "locales" => {}
            "-e" => _ = files.insert(file.clone(), value()?),
            "--set" => {
                let setting = value()?;
                let (path, text) = setting.split_once('=').ok_or("`--set` needs KEY=VALUE")?;
                *path.split('.').fold(&mut data, |map, key| &mut map[key]) = text.into();
            }
            // Several files are read as one, under the name of the last.
            name => {
                joined +=
                    files.get(name).ok_or_else(|| format!("cannot take the argument `{name}`"))?;
                file = name.to_owned();
            }
        }
    }
    if !joined.is_empty() {
        files.insert(file.clone(), joined);
    }
    for (name, text) in &files {
        let path = folder.join(name);
        fs::create_dir_all(path.parent().unwrap_or(folder))?;
        fs::write(path, text)?;
    }
    // The macros know `tr` only where there is a folder for catalogues.
    if files.values().any(|text| text.contains("@tr{") || text.contains("@tr(")) {
        fs::create_dir_all(folder.join("locales"))?;
    }
    let (parent, name) = file.rsplit_once('/').unwrap_or(("", &file));
    let Value::Object(data) = data else { return Err("the data must be a map".into()) };
    Ok(Prepared { root: folder.join(parent), name: name.to_owned(), block, locale, data })
}

fn row(id: &str, case: &Case, job: &Prepared) -> Outcome<String> {
    let Prepared { root, name, block, locale, data } = job;
    let expected = match (&case.output, &case.error) {
        (Some(output), None) => format!("Ok({output:?})"),
        (None, Some(parts)) => format!("Err(&{parts:?})"),
        _ => return Err("give `output` or `error`".into()),
    };
    let lookups = lowered(job).map(|program| Lookups::of(&program)).unwrap_or_default();
    let unknown_call = lookups.calls_host.then_some("rustc reports a command that does not exist");
    let compiled = match case.compiled.skip.as_deref().or(unknown_call) {
        Some(reason) => format!("Err({reason:?})"),
        None => format!("Ok(|| {{ {} }})", compiled(case, job, &lookups)?),
    };
    let data = serde_json::to_string(data)?;
    Ok(format!(
        "Case {{ id: {id:?}, root: {root:?}, name: {name:?}, block: {block:?}, data: {data:?}, \
         locale: {locale:?}, \
         expected: {expected}, compiled: {compiled} }},\n"
    ))
}

/// A block that renders the case's template from a struct.
fn compiled(case: &Case, job: &Prepared, lookups: &Lookups) -> Outcome<String> {
    let mut shapes = Shapes::default();
    let fields: Vec<_> =
        job.data.iter().map(|(key, value)| (key, value, shapes.of(value))).collect();
    // With structs, rustc would reject what these cases expect to happen while rendering.
    let dynamic = case.compiled.dynamic
        || case.error.is_some()
        || lookups.fields.iter().any(|field| !shapes.has_field(field));
    let (mut declared, mut values) = (String::new(), String::new());
    for (key, value, shape) in fields {
        let Some(field) = field_name(key) else { continue };
        let json = value.to_string();
        let (kind, value) = match case.compiled.types.get(key) {
            Some(kind) => (kind.clone(), format!("serde_json::from_str({json:?}).unwrap()")),
            None if dynamic => ("Value".to_owned(), format!("json({json:?})")),
            None => (shapes.rust_type(&shape), shapes.literal(&shape, value)),
        };
        write!(declared, "{field}: {kind}, ")?;
        write!(values, "{field}: {value}, ")?;
    }
    let block = job.block.as_ref().map(|block| format!(", block = {block:?}")).unwrap_or_default();
    let (items, structs) =
        (&case.compiled.items, if dynamic { String::new() } else { shapes.structs() });
    Ok(format!(
        "{items} {structs}\n#[derive(Template)] #[template(path = {:?}, __test_root = {:?}{block})]\n\
         struct Page {{ {declared} }}\nPage {{ {values} }}.render()",
        job.name, job.root
    ))
}

fn lowered(job: &Prepared) -> Option<Program> {
    let folder = Folder::open(&job.root).ok()?;
    let entry = job.block.as_deref().map_or(EntryPoint::Whole, EntryPoint::Block);
    let options = |unknown| Options { entry, unknown, commands: job, ..Options::new(&folder) };
    let program = lower(&job.name, &options(Unknown::Host)).ok()?;
    if at_core::eval::constant(&program, &program.main).is_ok() {
        return None;
    }
    lower(&job.name, &options(Unknown::HostEverywhere)).ok()
}

/// What a template asks of its data and host.
#[derive(Default)]
struct Lookups {
    fields: BTreeSet<String>,
    calls_host: bool,
}

impl Lookups {
    fn of(program: &Program) -> Lookups {
        let mut lookups = Lookups::default();
        for body in program.functions.iter().map(|function| &function.body).chain([&program.main]) {
            body.children(&mut |child| lookups.visit(child));
        }
        lookups
    }

    fn visit(&mut self, child: Child<'_>) {
        match child {
            Child::Expr(expr) => {
                match &expr.kind {
                    ExprKind::Field { name, .. } if name.parse::<usize>().is_err() => {
                        self.fields.insert(name.to_string());
                    }
                    ExprKind::Host { .. } => self.calls_host = true,
                    _ => {}
                }
                expr.children(&mut |child| self.visit(child));
            }
            Child::Stmts(stmts) => {
                stmts.iter().for_each(|stmt| stmt.children(&mut |child| self.visit(child)));
            }
            Child::Binds(_) => {}
        }
    }
}
