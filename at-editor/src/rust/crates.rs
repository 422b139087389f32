//! The modules of a package and of the packages that it has by path.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use at_core::source::Source;
use toml::de::{DeTable, DeValue};

use super::items::{self, Items, Submodule};
use crate::stamp::Stamp;

/// Modules may name each other in a circle.
const MOST_MODULES: usize = 10_000;
const MOST_DEPTH: usize = 32;

pub(super) struct Module {
    pub items: Rc<Items>,
    pub parent: Option<usize>,
    pub root: usize,
    pub children: HashMap<String, usize>,
    /// It is in the package that has the templates.
    pub is_own: bool,
}

#[derive(Default)]
pub(super) struct Crates {
    pub modules: Vec<Module>,
    /// The root module of each library.
    pub libraries: HashMap<String, usize>,
    files: HashMap<PathBuf, (Stamp, Rc<Items>)>,
    packages: Vec<PathBuf>,
}

impl Crates {
    /// Reads the package in a folder, parsing only the files that have changed since the last time.
    pub fn read(&mut self, folder: &Path) {
        *self = Crates { files: std::mem::take(&mut self.files), ..Crates::default() };
        self.package(folder, None);
    }

    /// `called` is the name of a dependency.
    fn package(&mut self, folder: &Path, called: Option<&str>) {
        let Ok(text) = fs::read_to_string(folder.join("Cargo.toml")) else { return };
        let (Ok(manifest), Ok(real)) = (DeTable::parse(&text), folder.canonicalize()) else {
            return;
        };
        if self.packages.contains(&real) {
            return;
        }
        self.packages.push(real.clone());
        let (manifest, folder) =
            (DeValue::Table(manifest.into_inner()), if called.is_some() { &real } else { folder });
        let library = folder.join(text_at(&manifest, &["lib", "path"]).unwrap_or("src/lib.rs"));
        let name = called
            .or(text_at(&manifest, &["lib", "name"]))
            .or(text_at(&manifest, &["package", "name"]));
        if let Some(root) = self.root(&library, called.is_none()) {
            self.libraries.insert(name.unwrap_or_default().replace('-', "_"), root);
        }
        if called.is_none() {
            programs(folder, &manifest).iter().for_each(|file| _ = self.root(file, true));
        }
        let dependencies = at(&manifest, &["dependencies"]).and_then(DeValue::as_table);
        for (name, entry) in dependencies.into_iter().flatten() {
            let path = match text_at(entry.get_ref(), &["path"]) {
                Some(path) => Some(folder.join(path)),
                None => at(entry.get_ref(), &["workspace"])
                    .and_then(|_| inherited(folder, name.get_ref())),
            };
            path.iter().for_each(|path| self.package(path, Some(name.get_ref())));
        }
    }

    fn root(&mut self, file: &Path, is_own: bool) -> Option<usize> {
        let (items, folder) = (self.parsed(file)?, file.parent()?);
        let root = Module {
            items,
            parent: None,
            root: self.modules.len(),
            children: HashMap::new(),
            is_own,
        };
        Some(self.add(root, (folder, folder), 0))
    }

    /// Takes the folders that a `#[path]` and a plain `mod` start from.
    fn add(&mut self, module: Module, (beside, below): (&Path, &Path), depth: usize) -> usize {
        let (index, items, root, is_own) =
            (self.modules.len(), Rc::clone(&module.items), module.root, module.is_own);
        self.modules.push(module);
        for (name, submodule) in
            items.modules.iter().filter(|_| depth < MOST_DEPTH && index < MOST_MODULES)
        {
            let own_folder = below.join(name);
            let found = match submodule {
                Submodule::Inline(items) => {
                    Some((Rc::clone(items), own_folder.clone(), own_folder))
                }
                Submodule::File(Some(path)) => {
                    let file = beside.join(path);
                    let folder = file.parent().unwrap_or(beside).to_owned();
                    self.parsed(&file).map(|items| (items, folder.clone(), folder))
                }
                Submodule::File(None) => match self.parsed(&below.join(format!("{name}.rs"))) {
                    Some(items) => Some((items, below.to_owned(), own_folder)),
                    None => self
                        .parsed(&own_folder.join("mod.rs"))
                        .map(|items| (items, own_folder.clone(), own_folder)),
                },
            };
            let Some((items, beside, below)) = found else { continue };
            let module =
                Module { items, parent: Some(index), root, children: HashMap::new(), is_own };
            let child = self.add(module, (&beside, &below), depth + 1);
            self.modules[index].children.insert(name.clone(), child);
        }
        index
    }

    /// A file with a syntax error is as it was before that.
    fn parsed(&mut self, file: &Path) -> Option<Rc<Items>> {
        let stamp = Stamp::of(file)?;
        let known = self.files.get(file).cloned();
        if let Some((_, items)) = known.as_ref().filter(|(old, _)| *old == stamp) {
            return Some(Rc::clone(items));
        }
        let source = Source::decode("", fs::read(file).ok()?).ok()?;
        let items = items::parse(file, source.text())
            .map(Rc::new)
            .or(known.map(|(_, items)| items))
            .unwrap_or_default();
        self.files.insert(file.to_owned(), (stamp, Rc::clone(&items)));
        Some(items)
    }
}

fn at<'v, 'i>(value: &'v DeValue<'i>, keys: &[&str]) -> Option<&'v DeValue<'i>> {
    keys.iter().try_fold(value, |value, key| Some(value.get(key)?.get_ref()))
}

fn text_at<'v>(value: &'v DeValue<'_>, keys: &[&str]) -> Option<&'v str> {
    at(value, keys)?.as_str()
}

/// The root files of a package's binaries, examples and tests.
fn programs(folder: &Path, manifest: &DeValue<'_>) -> Vec<PathBuf> {
    let mut files = vec![folder.join("src/main.rs")];
    let listed = at(manifest, &["bin"]).and_then(DeValue::as_array).into_iter().flatten();
    files.extend(
        listed
            .filter_map(|program| text_at(program.get_ref(), &["path"]))
            .map(|path| folder.join(path)),
    );
    for kind in ["src/bin", "examples", "tests"] {
        let entries = fs::read_dir(folder.join(kind))
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.path());
        let mut found: Vec<_> =
            entries.map(|path| if path.is_dir() { path.join("main.rs") } else { path }).collect();
        found.retain(|path| {
            path.extension().is_some_and(|extension| extension == "rs") && !files.contains(path)
        });
        found.sort();
        files.extend(found);
    }
    files
}

/// The folder of a dependency that the workspace has by path.
fn inherited(folder: &Path, name: &str) -> Option<PathBuf> {
    folder.ancestors().find_map(|folder| {
        let text = fs::read_to_string(folder.join("Cargo.toml")).ok()?;
        let manifest = DeValue::Table(DeTable::parse(&text).ok()?.into_inner());
        Some(folder.join(text_at(&manifest, &["workspace", "dependencies", name, "path"])?))
    })
}
