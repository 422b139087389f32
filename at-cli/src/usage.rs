//! Wrong usage that depends on the values of several options.

use std::path::{Path, PathBuf};

use clap::CommandFactory;
use clap::error::ErrorKind;

use crate::args::{Cli, Command, RenderArgs};
use crate::input::is_standard;

/// Exits with status 2 if the options cannot work together.
pub fn refuse_conflicts(command: &Command) {
    let (name, conflict) = match command {
        Command::Render(args) => {
            let inputs = args.files.iter().chain(args.data.files());
            let conflict =
                standard_input(inputs.clone(), args.watch).or_else(|| folder_misused(args));
            ("render", conflict.or_else(|| overwritten(inputs, args.output.as_ref()?)))
        }
        Command::Run(args) => ("run", standard_input(args.data.files().chain(args.file()), false)),
        Command::Typeset(args) => {
            ("typeset", standard_input(args.data.files().chain([&args.file]), false))
        }
        Command::Check(args) => {
            ("check", standard_input(args.data.files().chain(&args.paths), false))
        }
        Command::Serve(args) => ("serve", standard_input(args.data.files(), true)),
        _ => return,
    };
    if let Some(conflict) = conflict {
        let mut atx = Cli::command();
        atx.build();
        let mut command = atx.find_subcommand(name).unwrap_or(&atx).clone();
        command.error(ErrorKind::ArgumentConflict, conflict).exit();
    }
}

fn standard_input<'p>(
    inputs: impl Iterator<Item = &'p PathBuf>,
    read_again: bool,
) -> Option<String> {
    let uses = inputs.filter(|path| is_standard(path)).count();
    (uses > usize::from(!read_again))
        .then(|| "standard input (`-`) can be read only once; save it to a file".to_owned())
}

fn folder_misused(args: &RenderArgs) -> Option<String> {
    let folder = args.folder()?;
    let shown = folder.display();
    match &args.output {
        _ if args.files.len() > 1 => Some(format!("`{shown}` is a folder, so name it alone")),
        Some(out) if out.canonicalize().ok() == folder.canonicalize().ok() => Some(format!(
            "the output would go among the templates in `{shown}`; give `-o` another folder"
        )),
        Some(out) if !is_standard(out) => None,
        _ => Some(format!("`{shown}` is a folder; give `-o` the folder to render it to")),
    }
}

fn overwritten<'p>(mut inputs: impl Iterator<Item = &'p PathBuf>, output: &Path) -> Option<String> {
    let real = output.canonicalize().ok().filter(|real| real.is_file())?;
    let input = inputs.find(|input| input.canonicalize().is_ok_and(|input| input == real))?;
    Some(format!(
        "the output would replace the input `{}`; give `-o` another file",
        input.display()
    ))
}
