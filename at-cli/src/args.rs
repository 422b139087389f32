//! The command line, and its help.

use std::io::IsTerminal;
use std::path::PathBuf;

use at_core::diagnostic::WARNINGS;
use at_core::read::Notation;
use at_template::{Limits, Newline};
use clap::builder::{NonEmptyStringValueParser, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};

use crate::data_options::DataOptions;

/// Render At templates, fbld documents and Vex markup, and run At scripts
#[derive(Parser)]
#[command(
    name = "atx",
    version,
    after_help = "\
Examples:
  atx render -e 'Hello, @name!' --set name=Ada
  atx render page.html.at --data site.yaml -o page.html
  atx serve site --data site.yaml

Exit status: 0 for success, 1 for an error in a template or its data, 2 for wrong usage."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub enum Command {
    /// Render a template
    Render(RenderArgs),
    /// Run a script
    Run(RunArgs),
    /// Report every error and warning that needs no render
    Check(CheckArgs),
    /// Lay out templates and scripts, without changing what they print
    Fmt(crate::editor::FormatArgs),
    /// Be an editor's language server, on standard input and output
    #[command(after_help = "Example:\n  atx lsp")]
    Lsp {
        /// Changes nothing; some editors give it
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Write the messages of `@tr` as a gettext template
    Extract(crate::extract::ExtractArgs),
    /// Convert Jinja, Tera or askama templates to At
    Convert(crate::convert::ConvertArgs),
    /// Print a file's tree as JSON
    Parse(ParseArgs),
    /// Typeset a ptts document for the terminal
    Typeset(crate::typeset::TypesetArgs),
    /// Preview a folder in the browser, which reloads on save
    Serve(ServeArgs),
    /// Print the completions for a shell
    #[command(
        after_help = "Example:\n  atx completions bash > ~/.local/share/bash-completion/completions/atx"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    #[command(after_help = "Example:\n  atx man > ~/.local/share/man/man1/atx.1")]
    Man,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Options of every command")]
pub struct Common {
    /// How to print errors
    #[arg(long, global = true, value_name = "FORMAT", default_value = "human")]
    pub message_format: MessageFormat,
    /// When to use colour; `auto` is on a terminal, unless NO_COLOR is set
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub color: Color,
    /// Do not show the warnings of this name
    #[arg(long, global = true, value_name = "NAME", hide_possible_values = true, value_parser = PossibleValuesParser::new(WARNINGS))]
    pub allow: Vec<String>,
    /// Fail if there is a warning
    #[arg(long, global = true)]
    pub deny_warnings: bool,
    /// Read links that lead out of the root, as Bazel and Nix make
    #[arg(long, global = true)]
    pub follow_links: bool,
    /// Stop after this many steps [default: about five seconds' worth]
    #[arg(long, global = true, value_name = "N", value_parser = count)]
    max_steps: Option<u64>,
    /// Allow this many calls under way at once [default: 2000000]
    #[arg(long, global = true, value_name = "N", value_parser = count)]
    max_depth: Option<u64>,
    /// Allow this much memory, such as 500k, 64M or 2GiB [default: 512M]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    max_memory: Option<u64>,
}

#[derive(Args)]
#[command(after_help = "\
Examples:
  atx render -e '@for (n in 1..=3) {@n }'
  atx render page.html.at --data site.yaml --set site.name=Demo -o page.html --watch
  atx render deploy --data values.yaml --env --set replicas:=3 -o out
  atx render backend.fbld manual.fbld
  echo '{\"name\": \"Ada\"}' | atx render letter.at --data -")]
pub struct RenderArgs {
    /// The template, or a folder of them; several files are read as one, and `-` is standard input
    #[arg(value_name = "FILE", required_unless_present = "source")]
    pub files: Vec<PathBuf>,
    /// Render this text instead of a file
    #[arg(
        short = 'e',
        value_name = "SOURCE",
        conflicts_with = "files",
        allow_hyphen_values = true
    )]
    pub source: Option<String>,
    #[command(flatten)]
    pub data: DataOptions,
    /// Render only this block
    #[arg(long, value_name = "NAME")]
    pub block: Option<String>,
    /// The folder of the catalogues for `@tr`: `de.po`, or `de/LC_MESSAGES/*.po`
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub locales: Option<PathBuf>,
    /// Translate for this locale, such as `de` or `de-AT`
    #[arg(long, requires = "locales")]
    pub locale: Option<String>,
    /// How to escape data [default: by the last file's name]
    #[arg(long, value_name = "KIND")]
    pub escape: Option<Escape>,
    /// The line end of template text; `keep` goes by the template's first line [default: lf]
    #[arg(long, value_name = "END", value_parser = PossibleValuesParser::new(Newline::NAMES).try_map(|name| Newline::named(&name).ok_or("no line end")))]
    pub newline: Option<Newline>,
    /// How to read the template [default: by the last file's name]
    #[arg(long)]
    pub notation: Option<NotationName>,
    /// The folder that templates can include from [default: the last file's]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub root: Option<PathBuf>,
    /// Let the template call PROGRAM as NAME, never through a shell; its output is the result
    #[arg(long = "command", value_name = "NAME=PROGRAM", value_parser = program)]
    pub commands: Vec<(String, String)>,
    /// Write to this file or folder, which a failed render leaves as it was
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Render again whenever a file that was used changes
    #[arg(long)]
    pub watch: bool,
}

#[derive(Args)]
#[command(after_help = "\
Examples:
  atx run -e 'print(1 + 2)'
  atx run report.ats --data sales.json
  atx run release.ats --command git=git -- v1.2 --dry-run")]
pub struct RunArgs {
    /// The script, or `-` for standard input
    #[arg(required_unless_present = "source")]
    pub script: Option<PathBuf>,
    /// Run this text instead of a file
    #[arg(short = 'e', value_name = "SOURCE", allow_hyphen_values = true)]
    pub source: Option<String>,
    /// The script's `args`; put `--` before any that start with a dash
    #[arg(value_name = "ARG")]
    pub args: Vec<String>,
    #[command(flatten)]
    pub data: DataOptions,
    /// Let the script call PROGRAM as NAME, never through a shell; its output is the result
    #[arg(long = "command", value_name = "NAME=PROGRAM", value_parser = program)]
    pub commands: Vec<(String, String)>,
    /// The folder that the script can import from [default: the script's]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub root: Option<PathBuf>,
}

#[derive(Args)]
#[command(after_help = "\
Examples:
  atx check templates
  atx check templates --data sample.json --deny-warnings
  atx check --cargo
  atx check templates --command url_for --message-format json")]
pub struct CheckArgs {
    /// Files, and folders to search for templates, documents and scripts
    #[arg(value_name = "PATH", required_unless_present = "cargo")]
    pub paths: Vec<PathBuf>,
    /// Run `cargo check` too, and show rustc's errors at their places in the templates
    #[arg(long)]
    pub cargo: bool,
    #[command(flatten)]
    pub data: DataOptions,
    /// Check the catalogues in this folder too, and count what each locale lacks
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub locales: Option<PathBuf>,
    /// Take NAME for a command that the host will give
    #[arg(long = "command", value_name = "NAME")]
    pub commands: Vec<String>,
    /// The folder that templates can include from [default: each folder given, or a file's own]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub root: Option<PathBuf>,
}

#[derive(Args)]
#[command(after_help = "\
Examples:
  atx parse notes.vex
  atx parse main.c --sigil '// @'")]
pub struct ParseArgs {
    /// The file, or `-` for standard input
    pub file: PathBuf,
    /// Find Vex nodes that start with this text, in a file of any kind
    #[arg(long, value_name = "PREFIX", allow_hyphen_values = true, value_parser = NonEmptyStringValueParser::new())]
    pub sigil: Option<String>,
    /// How to read the file [default: by its name]
    #[arg(long, conflicts_with = "sigil")]
    pub notation: Option<NotationName>,
}

#[derive(Args, Clone)]
#[command(after_help = "Example:\n  atx serve site --data site.yaml")]
pub struct ServeArgs {
    /// The folder; nothing outside it is served, and only to this machine
    #[arg(value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub folder: PathBuf,
    #[command(flatten)]
    pub data: DataOptions,
    /// The port; 0 takes any that is free [default: 8000 if it is free, else any]
    #[arg(long)]
    pub port: Option<u16>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum MessageFormat {
    Human,
    Short,
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Color {
    Auto,
    Always,
    Never,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Escape {
    Html,
    Xml,
    None,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum NotationName {
    At,
    Fbld,
    Vex,
}

impl RenderArgs {
    /// The folder to render, if that is what was named.
    pub fn folder(&self) -> Option<&PathBuf> {
        self.files.iter().find(|path| path.is_dir())
    }
}

impl RunArgs {
    /// With `-e` there is none, and what stands in its place is the first argument.
    pub fn file(&self) -> Option<&PathBuf> {
        self.script.as_ref().filter(|_| self.source.is_none())
    }
}

impl From<NotationName> for Notation {
    fn from(name: NotationName) -> Notation {
        match name {
            NotationName::At => Notation::Template,
            NotationName::Fbld => Notation::Fbld,
            NotationName::Vex => Notation::Vex,
        }
    }
}

impl Color {
    pub fn is_on_for(self, stream: &impl IsTerminal) -> bool {
        let variable = |name| std::env::var_os(name).unwrap_or_default();
        match self {
            Color::Auto => {
                stream.is_terminal()
                    && variable("NO_COLOR").is_empty()
                    && variable("TERM") != "dumb"
            }
            Color::Always => true,
            Color::Never => false,
        }
    }
}

impl Common {
    /// Whether this is a warning that is not to be shown.
    pub fn allows(&self, diagnostic: &at_template::Diagnostic) -> bool {
        self.allow.iter().any(|name| diagnostic.warning() == Some(name))
    }

    pub fn limits(&self) -> Limits {
        let default = Limits::default();
        let clamped = |count| usize::try_from(count).unwrap_or(usize::MAX);
        default
            .steps(self.max_steps.unwrap_or(default.max_steps()))
            .depth(self.max_depth.map_or(default.max_depth(), clamped))
            .memory(self.max_memory.map_or(default.max_memory(), clamped))
    }
}

fn count(text: &str) -> Result<u64, &'static str> {
    text.replace('_', "").parse().map_err(|_| "give a whole number, such as 100000")
}

/// Every unit is a power of 1024.
fn size(text: &str) -> Result<u64, &'static str> {
    const WRONG: &str = "give a size such as 4096, 500k, 64M or 2GiB";
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let power = match unit.to_ascii_lowercase().as_str() {
        "" | "b" => 0,
        "k" | "kb" | "kib" => 1,
        "m" | "mb" | "mib" => 2,
        "g" | "gb" | "gib" => 3,
        _ => return Err(WRONG),
    };
    let number = number.trim_end().replace('_', "").parse::<f64>().ok().filter(|n| *n >= 0.0);
    Ok((number.ok_or(WRONG)? * 1024_f64.powi(power)) as u64)
}

fn program(text: &str) -> Result<(String, String), &'static str> {
    let pair =
        text.split_once('=').filter(|(name, program)| !name.is_empty() && !program.is_empty());
    let (name, program) = pair.ok_or("write NAME=PROGRAM, such as say=echo")?;
    if name.starts_with(char::is_numeric)
        || name.contains(|c: char| !c.is_alphanumeric() && c != '_')
    {
        return Err("a script can call only a NAME of letters, digits and `_`");
    }
    Ok((name.to_owned(), program.to_owned()))
}
