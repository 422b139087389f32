//! `atx run`.

use std::io;
use std::path::PathBuf;

use at_core::read::Notation;
use at_template::{Error, ErrorKind, Source};

use crate::args::{Common, RunArgs};
use crate::data::Data;
use crate::templates::{self, Main, Templates};
use crate::{input, output, programs, report};

pub fn run(args: &RunArgs, common: &Common) -> Result<(), Error> {
    let file = args.file();
    let inline = || Ok(Source::new("<inline>", args.source.clone().unwrap_or_default()));
    let source = file.map_or_else(inline, |file| input::read(file));
    let (source, mut data) = input::both(source, args.data.read(common))?;
    let first =
        args.script.iter().filter(|_| file.is_none()).map(|arg| Data::text(&arg.to_string_lossy()));
    let given = first.chain(args.args.iter().map(|arg| Data::text(arg)));
    data.merge(Data::entry("args", Data::List(given.collect())));
    let path = file.map(PathBuf::as_path).filter(|path| !input::is_standard(path));
    let templates = Templates::open(&templates::root(args.root.as_ref(), path), common, None)?;
    let main = Main { source, path, notation: Some(Notation::Script), escaping: None };
    let (mut engine, name) = templates.with_main(main);
    programs::install(&mut engine, &args.commands, common);
    report::warnings(engine.warnings(&name)?, common)?;
    let Err(error) = engine.run(&name, &data, io::stdout()) else {
        return output::print(&[]);
    };
    let cause =
        std::error::Error::source(&error).and_then(|cause| cause.downcast_ref::<io::Error>());
    match cause {
        Some(cause)
            if error.kind() == ErrorKind::Io && cause.kind() == io::ErrorKind::BrokenPipe =>
        {
            Ok(())
        }
        _ => Err(error),
    }
}
