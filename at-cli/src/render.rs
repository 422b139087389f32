//! `atx render`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use at_core::read::Notation;
use at_template::{Diagnostic, Error, Escaping, Source, with_locale};

use crate::args::{Common, Escape, RenderArgs};
use crate::changes::Used;
use crate::data::Data;
use crate::templates::{self, Main, Templates};
use crate::{input, locales, output, programs, render_folder, report, warnings};

pub fn render(args: &RenderArgs, common: &Common) -> Result<(), Error> {
    if !args.watch {
        return render_once(args, common, None);
    }
    loop {
        let used = Used::default();
        args.files.iter().chain(args.data.files()).for_each(|path| used.note(path));
        match render_once(args, common, Some(&used)) {
            Ok(()) => report::progress("Rendered. Watching for changes.", common),
            Err(error) => report::error(&error, common),
        }
        used.wait_for_change();
    }
}

fn render_once(args: &RenderArgs, common: &Common, used: Option<&Used>) -> Result<(), Error> {
    if let (Some(folder), Some(out)) = (args.folder(), &args.output) {
        return render_folder::render(folder, out, args, common, used);
    }
    let path = args.files.iter().map(PathBuf::as_path).rfind(|path| !input::is_standard(path));
    let (source, data) = input::both(source(args, path, common), args.data.read(common))?;
    let root = templates::root(args.root.as_ref(), path);
    let text = one(source, path, &root, &data, args, common, (used, &mut HashSet::new()))?;
    output::write(args.output.as_deref(), text.as_bytes())
}

/// Renders one template. `path` picks its notation and escaping, and `shown` has the warnings that
/// other templates have given, since they may share a layout.
pub fn one(
    source: Source,
    path: Option<&Path>,
    root: &Path,
    data: &Data,
    args: &RenderArgs,
    common: &Common,
    (used, shown): (Option<&Used>, &mut HashSet<String>),
) -> Result<String, Error> {
    let notation = args.notation.map(Notation::from);
    let escaping = args.escape.map(|escape| match escape {
        Escape::Html => Escaping::Html,
        Escape::Xml => Escaping::Xml,
        Escape::None => Escaping::None,
    });
    let templates = Templates::open(root, common, used)?;
    let (mut engine, name) = templates.with_main(Main { source, path, notation, escaping });
    engine.set_newline(args.newline.unwrap_or_default());
    programs::install(&mut engine, &args.commands, common);
    if let Some(folder) = &args.locales {
        used.iter().for_each(|used| locales::watch(folder, used));
        engine.set_locales(folder)?;
    }
    let page = args
        .output
        .as_deref()
        .filter(|_| args.data.is_given() && args.escape.is_none() && args.folder().is_none());
    let unescaped = page.and_then(|page| warnings::unescaped_page(&engine, &name, page));
    with_locale(args.locale.as_deref().unwrap_or_default(), || {
        let found = engine.warnings(&name)?.into_iter().chain(unescaped);
        let place = |one: &Diagnostic| format!("{:?} {}", one.location(), one.message());
        report::warnings(found.filter(|one| shown.insert(place(one))), common)?;
        match &args.block {
            Some(block) => engine.render_block(&name, block, data),
            None => engine.render(&name, data),
        }
    })
}

fn source(args: &RenderArgs, last: Option<&Path>, common: &Common) -> Result<Source, Error> {
    if let Some(text) = &args.source {
        return Ok(Source::new("<inline>", text));
    }
    let mut files = input::all(args.files.iter().map(|path| input::read(path)))?;
    if let [only] = &*files {
        return Ok(only.clone());
    }
    report::warnings(warnings::data_as_templates(&files), common)?;
    let name = last.map(input::name).unwrap_or_default();
    // In a document, a file's last line must not run into the next file.
    if args.notation.map_or(Notation::of(&name), Notation::from) == Notation::Fbld {
        for file in &mut files {
            if !file.text().is_empty() && !file.text().ends_with('\n') {
                *file =
                    Source::concat(file.name(), &[file.clone(), Source::new(file.name(), "\n")]);
            }
        }
    }
    Ok(Source::concat(name, &files))
}
