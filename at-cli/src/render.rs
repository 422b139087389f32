//! `atx render`.

use std::path::{Path, PathBuf};

use at_core::read::Notation;
use at_template::{Error, Escaping, Source};

use crate::args::{Common, Escape, RenderArgs};
use crate::changes::Used;
use crate::templates::{self, Main, Templates};
use crate::{input, output, report};

pub fn render(args: &RenderArgs, common: &Common) -> Result<(), Error> {
    if !args.watch {
        return output::write(args.output.as_deref(), rendered(args, common, None)?.as_bytes());
    }
    loop {
        let used = Used::default();
        args.files.iter().chain(&args.data.data).for_each(|path| used.note(path));
        let written = rendered(args, common, Some(&used))
            .and_then(|text| output::write(args.output.as_deref(), text.as_bytes()));
        match written {
            Ok(()) => report::progress("Rendered. Watching for changes.", common),
            Err(error) => report::error(&error, common),
        }
        used.wait_for_change();
    }
}

fn rendered(args: &RenderArgs, common: &Common, used: Option<&Used>) -> Result<String, Error> {
    let path = args.files.iter().map(PathBuf::as_path).rfind(|path| !input::is_standard(path));
    let notation = args.notation.map(Notation::from);
    let (source, data) = input::both(source(args, path), input::data(&args.data))?;
    let escaping = args.escape.map(|escape| match escape {
        Escape::Html => Escaping::Html,
        Escape::Xml => Escaping::Xml,
        Escape::None => Escaping::None,
    });
    let templates = Templates::open(&templates::root(args.root.as_ref(), path), common, used)?;
    let (engine, name) = templates.with_main(Main { source, path, notation, escaping });
    match &args.block {
        Some(block) => engine.render_block(&name, block, &data),
        None => engine.render(&name, &data),
    }
}

fn source(args: &RenderArgs, last: Option<&Path>) -> Result<Source, Error> {
    if let Some(text) = &args.source {
        return Ok(Source::new("<inline>", text));
    }
    let mut files = input::all(args.files.iter().map(|path| input::read(path)))?;
    if let [only] = &*files {
        return Ok(only.clone());
    }
    let name = last.map(input::name).unwrap_or_default();
    // In a document, a file's last line must not run into the next file.
    if args.notation.map_or(Notation::of(&name), Notation::from) == Notation::Fbld {
        for file in &mut files {
            if !file.text().is_empty() && !file.text().ends_with('\n') {
                *file = Source::new(file.name(), format!("{}\n", file.text()));
            }
        }
    }
    Ok(Source::concat(name, &files))
}
