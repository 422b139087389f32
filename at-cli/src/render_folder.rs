//! `atx render DIR -o OUT`: each `.at` file rendered, and the rest copied.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use at_template::{Diagnostic, Error, ErrorKind};

use crate::args::{Common, RenderArgs};
use crate::changes::Used;
use crate::output::Batch;
use crate::{input, render};

struct Walk<'w> {
    /// The real paths of the folder to render, and of the folders that are open in it.
    open: Vec<PathBuf>,
    /// The real path of the output, if it exists.
    out: Option<PathBuf>,
    follows_links: bool,
    used: Option<&'w Used>,
    files: Vec<PathBuf>,
    folders: Vec<PathBuf>,
}

pub fn render(
    folder: &Path,
    out: &Path,
    args: &RenderArgs,
    common: &Common,
    used: Option<&Used>,
) -> Result<(), Error> {
    let real = folder.canonicalize().map_err(|error| input::unreadable(folder, &error))?;
    let mut walk = Walk {
        open: vec![real.clone()],
        out: out.canonicalize().ok(),
        follows_links: common.follow_links,
        used,
        files: Vec::new(),
        folders: Vec::new(),
    };
    let (data, ()) = input::both(args.data.read(common), walk.visit(folder).map_err(Error::from))?;
    if walk.files.is_empty() {
        return Err(refusal(format!("there are no files to render in `{}`", folder.display()))
            .hint("names that start with `_` or `.` are skipped")
            .into());
    }
    let target = |path: &Path| out.join(path.strip_prefix(folder).unwrap_or(path));
    let targets: Vec<_> = walk
        .files
        .iter()
        .map(|file| target(&rendered_name(file).unwrap_or(file.clone())))
        .collect();
    check_targets(&walk.files, &targets, args)?;

    let root = args.root.as_deref().unwrap_or(folder);
    let mut shown = HashSet::new();
    let rendered = walk.files.iter().map(|file| {
        let render = |_| {
            render::one(
                input::read(file)?,
                Some(file),
                root,
                &data,
                args,
                common,
                (used, &mut shown),
            )
        };
        rendered_name(file).map(render).transpose()
    });
    let pages = input::all(rendered)?;

    let mut batch = Batch::default();
    walk.folders.iter().try_for_each(|folder| batch.make_folder(&target(folder)))?;
    for ((file, target), page) in walk.files.iter().zip(&targets).zip(pages) {
        let unreadable = |error| input::unreadable(file, &error);
        let mut original = fs::File::open(file).map_err(unreadable)?;
        let permissions = Some(original.metadata().map_err(unreadable)?.permissions());
        match page {
            Some(page) => batch.add(target, &mut page.as_bytes(), permissions)?,
            None => batch.add(target, &mut original, permissions)?,
        }
    }
    Ok(batch.finish()?)
}

/// The name less its `.at`, if it has one.
fn rendered_name(file: &Path) -> Option<PathBuf> {
    file.extension()?.eq_ignore_ascii_case("at").then(|| file.with_extension(""))
}

/// No file may be written twice, or over an input.
fn check_targets(
    files: &[PathBuf],
    targets: &[PathBuf],
    args: &RenderArgs,
) -> Result<(), Diagnostic> {
    let inputs = files.iter().chain(args.data.files());
    let inputs: HashMap<_, _> =
        inputs.filter_map(|file| Some((file.canonicalize().ok()?, file))).collect();
    let mut sources = HashMap::new();
    for (file, target) in files.iter().zip(targets) {
        if let Some(other) = sources.insert(target, file) {
            let [other, file, target] = [other, file, target].map(|path| path.display());
            return Err(refusal(format!(
                "both `{other}` and `{file}` would be written to `{target}`"
            ))
            .hint("remove one, or start its name with `_`"));
        }
        if let Some(input) = target.canonicalize().ok().and_then(|real| inputs.get(&real)) {
            return Err(refusal(format!(
                "the output would replace the input `{}`",
                input.display()
            ))
            .hint("give `-o` another folder"));
        }
    }
    Ok(())
}

impl Walk<'_> {
    fn visit(&mut self, folder: &Path) -> Result<(), Diagnostic> {
        // A folder changes when a file is added to it.
        self.used.inspect(|used| used.note(folder));
        self.folders.push(folder.to_owned());
        let entries = fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
        let mut entries = entries.map_err(|error| input::unreadable(folder, &error))?;
        entries.retain(|entry| !matches!(entry.file_name().as_encoded_bytes(), [b'_' | b'.', ..]));
        entries.sort_by_key(fs::DirEntry::file_name);
        entries.iter().try_for_each(|entry| self.entry(entry.path()))
    }

    fn entry(&mut self, path: PathBuf) -> Result<(), Diagnostic> {
        let real = path.canonicalize().map_err(|error| input::unreadable(&path, &error))?;
        let shown = path.display();
        if self.out.as_ref() == Some(&real) {
            return Ok(());
        } else if !self.follows_links && !real.starts_with(&self.open[0]) {
            return Err(refusal(format!("`{shown}` is a link that leads out of the folder"))
                .hint("give `--follow-links` to read it"));
        } else if self.open.contains(&real) {
            return Err(refusal(format!("`{shown}` is a link to a folder that holds it")));
        }
        if real.is_dir() {
            self.open.push(real);
            self.visit(&path)?;
            self.open.pop();
        } else if real.is_file() {
            self.used.inspect(|used| used.note(&path));
            self.files.push(path);
        } else {
            return Err(refusal(format!("`{shown}` is neither a file nor a folder")));
        }
        Ok(())
    }
}

fn refusal(message: String) -> Diagnostic {
    Diagnostic::new(ErrorKind::Io, message)
}
