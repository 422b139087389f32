//! `atx extract`: the messages of templates, as a gettext template.

mod comments;
mod pot;
mod rust;

use std::path::{Path, PathBuf};

use at_core::read::{Notation, Reading, read_losslessly};
use at_core::source::Span;
use at_core::translate::Message;
use at_core::tree::{Argument, ArgumentStyle, Kind, NodeId, Tree};
use at_template::{Diagnostic, Error, ErrorKind, Source};
use clap::Args;

use self::pot::Pot;
use crate::{input, output, search};

#[derive(Args)]
#[command(after_help = "\
Examples:
  atx extract templates src -o locales/messages.pot
  msginit -i locales/messages.pot -l de -o locales/de.po
  msgmerge --update locales/de.po locales/messages.pot")]
pub struct ExtractArgs {
    /// Files, and folders to search for templates, scripts and Rust files
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Write to this file, which a failure leaves as it was
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn extract(args: &ExtractArgs) -> Result<(), Error> {
    let (mut files, mut pot, mut errors) = (Vec::new(), Pot::default(), Vec::new());
    for path in &args.paths {
        if path.is_dir() {
            files.extend(search::files(path, &[&at_editor::EXTENSIONS[..], &["rs"]].concat())?);
        } else {
            files.push(path.clone());
        }
    }
    // Cargo's own folder holds copies, and other people's code.
    files.retain(|file| !file.ancestors().any(|folder| is_cache(folder, &args.paths)));
    if files.is_empty() {
        let error =
            Diagnostic::new(ErrorKind::NotFound, "there are no templates or Rust files there");
        return Err(error.hint("name any other file itself").into());
    }
    if let Some(file) = files.iter().find(|file| is_same_file(file, args.output.as_deref())) {
        let message = format!("the output would replace the input `{}`", file.display());
        return Err(Diagnostic::new(ErrorKind::Io, message).hint("give `-o` another file").into());
    }
    for file in &files {
        for template in templates_in(file)? {
            errors.extend(template.add_to(&mut pot));
        }
    }
    Error::from_diagnostics(errors).map_or(Ok(()), Err)?;
    output::write(args.output.as_deref(), pot.to_string().as_bytes())
}

fn is_cache(folder: &Path, asked: &[PathBuf]) -> bool {
    !asked.iter().any(|path| path.starts_with(folder)) && folder.join("CACHEDIR.TAG").is_file()
}

fn is_same_file(file: &Path, other: Option<&Path>) -> bool {
    let real = other.and_then(|other| other.canonicalize().ok());
    real.is_some() && file.canonicalize().ok() == real
}

/// A template or script that has been read.
pub struct Template {
    /// With as many line breaks before it as its file has.
    source: Source,
    tree: Tree,
    reading: Reading,
    /// Escapes in a Rust string can make lines that its file lacks.
    last_line: usize,
}

/// The one that a file is, or those in the macros of a Rust file.
pub fn templates_in(file: &Path) -> Result<Vec<Template>, Error> {
    let source = input::read(file)?;
    if file.extension().is_none_or(|extension| extension != "rs") {
        return Ok(vec![Template::read(Notation::of(source.name()), source, usize::MAX)]);
    }
    let read = |literal: rust::Literal| {
        let text = "\n".repeat(literal.lines.start() - 1) + &literal.text;
        Template::read(Notation::Template, Source::new(source.name(), text), *literal.lines.end())
    };
    Ok(rust::templates(&source)?.into_iter().map(read).collect())
}

impl Template {
    fn read(notation: Notation, source: Source, last_line: usize) -> Template {
        let mut tree = Tree::default();
        let reading = read_losslessly(notation, &source, 0, true, &mut tree);
        Template { source, tree, reading, last_line }
    }

    fn nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.tree.node_count()).map(NodeId)
    }

    /// In the order of their places. A file that defines `tr` has none.
    pub fn messages(&self) -> Vec<Result<Message<'_>, (Span, Diagnostic)>> {
        let tree = &self.tree;
        let defines =
            |node| matches!(tree[node].kind, Kind::Define { name, .. } if tree.word(name) == "tr");
        if self.nodes().any(defines) {
            return Vec::new();
        }
        let mut messages: Vec<_> =
            self.nodes().filter_map(|node| Message::of(tree, node)).collect();
        messages.sort_by_key(|found| {
            found.as_ref().map_or_else(|(span, _)| span.start, |one| one.span.start)
        });
        messages
    }

    fn place(&self, span: Span) -> String {
        let line = self.source.locate(span.start as usize..span.end as usize).line();
        pot::place(self.source.name(), line.min(self.last_line))
    }

    /// Gives the mistakes that keep a message out.
    fn add_to(&self, pot: &mut Pot) -> Vec<Diagnostic> {
        if !self.reading.errors.is_empty() {
            // A style sheet or drawing beside the templates need not be one.
            let may_have_messages =
                ["tr{", "tr(", "tr|"].iter().any(|call| self.source.text().contains(call));
            return if may_have_messages { self.reading.errors.clone() } else { Vec::new() };
        }
        let (mut errors, mut previous) = (Vec::new(), 0);
        for found in self.messages() {
            let added = found.and_then(|message| {
                let before =
                    std::mem::replace(&mut previous, message.span.start)..message.span.start;
                let comment = comments::for_translators(&self.source, &self.reading.syntax, before);
                pot.add(&message, self.place(message.span), comment)
                    .map_err(|error| (message.span, error))
            });
            let locate = |span: Span| self.source.locate(span.start as usize..span.end as usize);
            errors.extend(added.err().map(|(span, error)| error.at(locate(span))));
        }
        for (span, format) in self.nodes().filter_map(|node| self.date_format(node)) {
            pot.add_date_names(format, &self.place(span));
        }
        errors
    }

    /// The format of a call of `date`. One that is not written there may print any name.
    fn date_format(&self, node: NodeId) -> Option<(Span, &str)> {
        let tree = &self.tree;
        let (name, formats) = match &tree[node].kind {
            Kind::Method { name, args, .. } => (*name, &args[..]),
            Kind::Call { callee, args } if let Kind::Name(name) = tree[*callee].kind => {
                (name, args.get(1..)?)
            }
            _ => return None,
        };
        let is_format = |arg: &&Argument| !matches!(arg.style, ArgumentStyle::Named(name) if tree.word(name) != "format");
        let format = formats
            .iter()
            .find(is_format)
            .filter(|_| matches!(tree.word(name), "date" | "at::date"))?;
        Some((
            tree[node].span,
            match &tree[format.value].kind {
                Kind::Literal(literal) => literal.as_str()?.1,
                _ => "%B %b %A %a",
            },
        ))
    }
}
