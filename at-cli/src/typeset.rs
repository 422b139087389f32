//! `atx typeset`: a ptts document as plain text or for the terminal.

use std::io;
use std::path::PathBuf;

use at_template::{Error, Value};
use at_typeset::{Meta, Mode, Typesetter};
use clap::{Args, ValueHint};

use crate::args::Common;
use crate::data_options::DataOptions;
use crate::{input, output, templates};

const WIDTH_OF_A_PIPE: u16 = 80;
const MOST_WIDTH: u16 = 10_000;

#[derive(Args)]
#[command(after_help = "\
Examples:
  atx typeset guide.ptts
  atx typeset guide.ptts --color always | less -R
  atx typeset letter.ptts --plaintext --width 72 --data reader.json > letter.txt")]
pub struct TypesetArgs {
    /// The document, or `-` for standard input
    pub file: PathBuf,
    /// Leave out styles and colours, whatever --color says
    #[arg(short, long)]
    plaintext: bool,
    /// The columns of a line [default: the terminal's, or 80]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=i64::from(MOST_WIDTH)))]
    width: Option<u16>,
    /// Print the document's meta entries before it
    #[arg(short, long)]
    meta: bool,
    /// Print the document's meta entries after it
    #[arg(short = 'M', long)]
    meta_end: bool,
    #[command(flatten)]
    pub data: DataOptions,
    /// The folder that the document can source from [default: the document's]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    root: Option<PathBuf>,
}

pub fn typeset(args: &TypesetArgs, common: &Common) -> Result<(), Error> {
    let terminal_width =
        || terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| width.0.min(MOST_WIDTH));
    let is_painted = !args.plaintext && common.color.is_on_for(&io::stdout());
    let file = Some(args.file.as_path()).filter(|file| !input::is_standard(file));
    let typesetter = Typesetter::new()
        .width(args.width.or_else(terminal_width).unwrap_or(WIDTH_OF_A_PIPE).into())
        .mode(if is_painted { Mode::Terminal } else { Mode::Plaintext })
        .meta(match (args.meta, args.meta_end) {
            (_, true) => Meta::AtEnd,
            (true, _) => Meta::AtStart,
            _ => Meta::Hidden,
        })
        .root(templates::root(args.root.as_ref(), file))
        .data(Value::from_serialize(&args.data.read(common)?)?)
        .limits(common.limits());
    let pages = match file {
        Some(file) => typesetter.typeset_file(file)?,
        None => typesetter.typeset(&input::read(&args.file)?)?,
    };
    output::print(pages.as_bytes())
}
