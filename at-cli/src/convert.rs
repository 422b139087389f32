//! `atx convert`: templates of another language, as At's.

use std::fs;
use std::path::{Path, PathBuf};

use at_convert::{Command, Conversion, Dialect, Options, Template};
use at_template::{Diagnostic, Error, ErrorKind, Source};
use clap::{Args, ValueEnum};

use crate::args::Common;
use crate::output::Batch;
use crate::{input, report};

const SETTINGS: &str = "at.toml";

#[derive(Args)]
#[command(after_help = "\
Examples:
  atx convert templates -o converted --from jinja --tidy
  atx convert roles/web/templates -o web --from ansible
  atx convert chat_template.jinja -o chat.at --from chat")]
pub struct ConvertArgs {
    /// A template, or the folder that templates name each other from
    #[arg(value_name = "PATH")]
    path: PathBuf,
    /// The folder for the results; for one template, also a file whose name ends in .at
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The language of the templates
    #[arg(long, value_name = "DIALECT")]
    from: Language,
    /// Replace results that are there
    #[arg(long)]
    force: bool,
    /// Lay HTML and XML out by At's line rules, though that changes their whitespace
    #[arg(long)]
    tidy: bool,
    /// Leave out the guards for names that may be absent
    #[arg(long)]
    strict_undefined: bool,
    #[command(flatten)]
    rendering: Rendering,
}

/// Each flag alone turns its setting on.
#[derive(Args)]
#[command(next_help_heading = "How the templates were rendered, if not as is usual in the dialect")]
struct Rendering {
    /// The line break after a tag was dropped
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    trim_blocks: Option<bool>,
    /// The blanks before a tag that starts its line were dropped
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    lstrip_blocks: Option<bool>,
    /// A template's last line break was printed
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    keep_trailing_newline: Option<bool>,
    /// Data in HTML and XML was escaped
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    autoescape: Option<bool>,
    /// All whitespace around tags was dropped, as askama's `whitespace = "suppress"` does
    #[arg(long)]
    suppress_whitespace: bool,
    /// What opened and closed a statement, a value and a comment [default: '{% %} {{ }} {# #}']
    #[arg(long, value_name = "SIX", value_parser = delimiters)]
    delimiters: Option<[[String; 2]; 3]>,
}

fn delimiters(text: &str) -> Result<[[String; 2]; 3], &'static str> {
    match text.split_whitespace().collect::<Vec<_>>().as_chunks() {
        (&[statement, value, comment], []) => {
            Ok([statement, value, comment].map(|pair| pair.map(String::from)))
        }
        _ => Err("give all six, with spaces between them: '((* *)) ((( ))) ((= =))'"),
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Language {
    /// Jinja2 and minijinja
    Jinja,
    /// Jinja2 with Ansible's settings and filters
    Ansible,
    /// Hugging Face's chat templates
    Chat,
    /// Tera 2 if the templates have something that only it reads, and otherwise Tera 1
    Tera,
    /// Tera 1
    Tera1,
    /// Tera 2
    Tera2,
    /// askama
    Askama,
}

impl ConvertArgs {
    fn options(&self, templates: &[Template]) -> Options {
        let mut options = Options::new(match self.from {
            Language::Jinja => Dialect::Jinja,
            Language::Ansible => Dialect::Ansible,
            Language::Chat => Dialect::Chat,
            Language::Tera => Dialect::tera_of(templates),
            Language::Tera1 => Dialect::Tera1,
            Language::Tera2 => Dialect::Tera2,
            Language::Askama => Dialect::Askama,
        });
        let given = &self.rendering;
        options.trim_blocks = given.trim_blocks.unwrap_or(options.trim_blocks);
        options.lstrip_blocks = given.lstrip_blocks.unwrap_or(options.lstrip_blocks);
        options.keep_trailing_newline =
            given.keep_trailing_newline.unwrap_or(options.keep_trailing_newline);
        options.autoescape = given.autoescape.unwrap_or(options.autoescape);
        options.suppress_whitespace = given.suppress_whitespace;
        options.strict_undefined |= self.strict_undefined;
        options.tidy = self.tidy;
        options.delimiters = given.delimiters.clone().unwrap_or(options.delimiters);
        options
    }
}

/// The files under the path that was given.
#[derive(Default)]
struct Sources {
    templates: Vec<Template>,
    /// Where each really is, so that none is written over.
    real_paths: Vec<PathBuf>,
    /// Those that are not text.
    skipped: Vec<PathBuf>,
    has_crlf: bool,
}

pub fn convert(args: &ConvertArgs, common: &Common) -> Result<(), Error> {
    let (mut sources, mut folder) = (Sources::default(), args.output.as_path());
    let (mut only_result, mut helper_file) = (None, None);
    if args.path.is_dir() {
        sources.add_folder(&args.path, "", args.output.canonicalize().ok().as_deref())?;
    } else {
        let mut name = args.path.file_name().unwrap_or_default().to_string_lossy();
        if args.output.extension().is_some_and(|extension| extension == "at")
            && !args.output.is_dir()
        {
            // The result's name decides how it is escaped.
            name = format!("{}.j2", args.output.file_stem().unwrap_or_default().to_string_lossy())
                .into();
            (folder, only_result) = (input::folder_of(&args.output), Some(&args.output));
        }
        // Files that are converted one by one into a folder must not share a script.
        helper_file = Some(format!("_{}s", at_convert::result_name(&name)));
        sources.add(&args.path, &name, input::read_bytes(&args.path)?)?;
    }
    if sources.templates.is_empty() {
        let message = format!("there are no templates in `{}`", args.path.display());
        return Err(Diagnostic::new(ErrorKind::NotFound, message).into());
    }
    let mut options = args.options(&sources.templates);
    options.helper_file = helper_file.unwrap_or(options.helper_file);
    let conversion = at_convert::convert(&sources.templates, &options)?;
    let results = conversion.files.iter().chain(&conversion.helpers);
    let mut files: Vec<_> =
        results.map(|file| (folder.join(&file.name), file.text.clone())).collect();
    let settings = settings(&conversion, options.dialect, sources.has_crlf);
    // Beside one result there may be a project's own settings, which stay.
    let keeps_settings = !args.path.is_dir()
        && (folder.join(SETTINGS).exists() || folder.join("Cargo.toml").exists());
    let needs_settings = only_result.is_none() || !conversion.commands.is_empty();
    files.extend((needs_settings && !keeps_settings).then(|| (folder.join(SETTINGS), settings)));
    write(&files, &sources, args.force)?;
    let mut summary = summary(&conversion, options.dialect, &sources, folder);
    if matches!(args.from, Language::Tera) && options.dialect == Dialect::Tera1 {
        summary += "\nThey were read as Tera 1. If they are for Tera 2, give `--from tera2`.";
    }
    if !args.tidy && conversion.files.iter().any(|file| file.text.contains("@{  }")) {
        summary += "\n`@{  }` and `@{}` keep the whitespace of the source. `--tidy` lets it go in HTML and XML.";
    }
    let denied = report::warnings(conversion.warnings, common);
    report::progress(&summary, common);
    denied
}

impl Sources {
    fn add_folder(
        &mut self,
        folder: &Path,
        prefix: &str,
        output: Option<&Path>,
    ) -> Result<(), Error> {
        let entries = fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
        let mut entries = entries.map_err(|error| input::unreadable(folder, &error))?;
        entries.sort_by_key(fs::DirEntry::file_name);
        for entry in entries {
            let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
            let is_result = name == SETTINGS || name.ends_with(".at") || name.ends_with(".ats");
            // A link to a folder is not followed, since it may lead in a circle.
            if entry.file_type()?.is_dir() {
                if name != ".git" && path.canonicalize().ok().as_deref() != output {
                    self.add_folder(&path, &format!("{prefix}{name}/"), output)?;
                }
            } else if !path.is_file() {
                self.skipped.push(path);
            } else if !is_result {
                let bytes = input::read_bytes(&path)?;
                // An image is no template, but a template in another encoding must not be missed.
                let has_tags = bytes.windows(2).any(|pair| matches!(pair, b"{%" | b"{{"))
                    && !bytes.contains(&0);
                match self.add(&path, &format!("{prefix}{name}"), bytes) {
                    Err(_) if !has_tags => self.skipped.push(path),
                    added => added?,
                }
            }
        }
        Ok(())
    }

    fn add(&mut self, path: &Path, name: &str, bytes: Vec<u8>) -> Result<(), Error> {
        let has_crlf = bytes.windows(2).any(|pair| pair == b"\r\n");
        self.real_paths.extend(path.canonicalize());
        self.templates.push(Template::new(name, Source::decode(input::name(path), bytes)?));
        self.has_crlf |= has_crlf;
        Ok(())
    }
}

fn write(files: &[(PathBuf, String)], sources: &Sources, force: bool) -> Result<(), Diagnostic> {
    let mut batch = Batch::default();
    for (path, text) in files {
        let refuse = |reason| {
            Diagnostic::new(
                ErrorKind::Io,
                format!("`{}` {reason}, so nothing was written", path.display()),
            )
        };
        if path.canonicalize().is_ok_and(|real| sources.real_paths.contains(&real)) {
            return Err(refuse("is a source").hint("choose another `-o`"));
        } else if !force && path.symlink_metadata().is_ok() {
            return Err(refuse("is there already")
                .hint("give `--force` to replace the results, or choose another `-o`"));
        }
        batch.add(path, &mut text.as_bytes(), None)?;
    }
    batch.finish()
}

fn settings(conversion: &Conversion, from: Dialect, has_crlf: bool) -> String {
    let mut text = "root = \".\"\n".to_owned();
    if from == Dialect::Askama {
        text += "types = \"rust\"\n";
    }
    // Jinja2 reads every line end as LF, and the others print what they read.
    if has_crlf && matches!(from, Dialect::Askama | Dialect::Tera1 | Dialect::Tera2) {
        text += "newline = \"crlf\"\n";
    }
    if !conversion.commands.is_empty() {
        text += "\n# What the application must supply. All but a function get their subject first.\ncommands = [\n";
        for group in by_kind(conversion) {
            text += &format!("  # {}s\n", group[0].kind);
            group.iter().for_each(|command| text += &format!("  \"{}\",\n", command.name));
        }
        text += "]\n";
    }
    text
}

fn by_kind(conversion: &Conversion) -> impl Iterator<Item = &[Command]> {
    conversion.commands.chunk_by(|left, right| left.kind == right.kind)
}

fn summary(conversion: &Conversion, from: Dialect, sources: &Sources, folder: &Path) -> String {
    let (all, whole) =
        (conversion.files.len(), conversion.files.iter().filter(|file| file.is_whole).count());
    let noun = if all == 1 { "template" } else { "templates" };
    let mut lines = vec![format!(
        "Converted {all} {noun} into `{}`: {whole} whole, {} in part.",
        folder.display(),
        all - whole
    )];
    lines.extend(
        conversion
            .files
            .iter()
            .filter(|file| !file.is_whole)
            .map(|file| format!("  finish by hand: {}", file.name)),
    );
    lines.extend(
        sources
            .skipped
            .iter()
            .map(|path| format!("  left out, as it is not a text file: {}", path.display())),
    );
    let renamed = (sources.templates.iter().zip(&conversion.files))
        .filter(|(source, file)| at_convert::result_name(source.name()) != file.name);
    lines.extend(renamed.map(|(source, file)| {
        format!("  `{}` became `{}`, as another source has its stem", source.name(), file.name)
    }));
    let raw =
        conversion.warnings.iter().filter(|found| found.warning() == Some("kept-raw")).count();
    lines.extend((raw > 0).then(|| format!("Places that print with `raw`, to be checked: {raw}.")));
    lines.extend(
        conversion
            .helpers
            .iter()
            .map(|file| format!("`{}` has the filters that At has no builtin for.", file.name)),
    );
    // In a compiled template a method is one of the value's type, which has it already.
    let is_wanted = |group: &&[Command]| from != Dialect::Askama || group[0].kind != "method";
    for group in by_kind(conversion).filter(is_wanted) {
        let names: Vec<_> = group.iter().map(|command| command.name.as_str()).collect();
        lines.push(format!(
            "The application must supply these {}s: {}.",
            group[0].kind,
            names.join(", ")
        ));
    }
    lines.join("\n")
}
