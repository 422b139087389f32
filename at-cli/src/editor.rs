//! `atx fmt` and `atx lsp`.

use std::path::{Path, PathBuf};

use at_core::value::owned_from_serialize;
use at_editor::Shape;
use at_editor::analysis::Host;
use at_template::{Diagnostic, Error, ErrorKind, Source};
use clap::Args;

use crate::data::{self, Data};
use crate::{input, output, search};

#[derive(Args)]
#[command(after_help = "\
Examples:
  atx fmt templates
  atx fmt --check templates scripts
  atx fmt - --name release.ats < release.ats")]
pub struct FormatArgs {
    /// Files, and folders to search for templates and scripts; `-` is standard input
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Write nothing, and fail if a file is not formatted
    #[arg(long)]
    check: bool,
    /// The name of standard input, which picks its notation
    #[arg(long, value_name = "FILE")]
    name: Option<PathBuf>,
}

pub fn format(args: &FormatArgs) -> Result<(), Error> {
    let each = args.paths.iter().map(|path| {
        // What a link leads to may be another project's.
        let real = path.canonicalize().ok().filter(|_| path.is_dir());
        let is_inside = |file: &PathBuf| {
            real.as_ref()
                .is_none_or(|real| file.canonicalize().is_ok_and(|file| file.starts_with(real)))
        };
        input::all(
            search::templates(path)?
                .into_iter()
                .filter(is_inside)
                .map(|file| format_file(&file, args)),
        )
    });
    input::all(each).map(drop)
}

fn format_file(file: &Path, args: &FormatArgs) -> Result<(), Error> {
    let is_standard = input::is_standard(file);
    let name = input::name(args.name.as_deref().filter(|_| is_standard).unwrap_or(file));
    let bytes = input::read_bytes(file)?;
    Source::decode(&name, bytes.clone())?;
    let (text, encode) = decoded(&bytes);
    let formatted = at_editor::format(&name, &text)?;
    if args.check && formatted != text {
        let (source, new) = (Source::new(&name, text), Source::new(&name, formatted));
        let same = source
            .text()
            .bytes()
            .zip(new.text().bytes())
            .take_while(|(old, new)| old == new)
            .count();
        let line = new.locate(same..same);
        let error = source.error(same..same + 1, "this file is not formatted");
        Err(error.hint(format!("`atx fmt` makes this line `{}`", line.source_line())).into())
    } else if !args.check && (is_standard || formatted != text) {
        output::write(Some(file), &encode(&formatted))
    } else {
        Ok(())
    }
}

type Encode = fn(&str) -> Vec<u8>;

/// The text of bytes that are known to decode, with its mark and line ends, and the way back.
fn decoded(bytes: &[u8]) -> (String, Encode) {
    let wide = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
    };
    match bytes {
        [0xff, 0xfe, ..] => (wide(u16::from_le_bytes), |text| {
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        }),
        [0xfe, 0xff, ..] => (wide(u16::from_be_bytes), |text| {
            text.encode_utf16().flat_map(u16::to_be_bytes).collect()
        }),
        _ => (String::from_utf8_lossy(bytes).into_owned(), |text| text.into()),
    }
}

pub fn serve() -> Result<(), Error> {
    let host = Host { commands: vec!["from_yaml".to_owned(), "typeset".to_owned()], read_sample };
    let failure =
        |error| Diagnostic::new(ErrorKind::Io, format!("the language server has stopped: {error}"));
    Ok(at_editor::server::serve_stdio(host).map_err(failure)?)
}

pub fn shape_of(data: &Data) -> Result<Shape, Error> {
    Ok(Shape::of_sample(&owned_from_serialize(data)?))
}

pub fn read_sample(file: &Path) -> Result<Shape, Diagnostic> {
    let read = || shape_of(&data::read(&input::read(file)?, None)?);
    read().map_err(|error| error.first().clone())
}
