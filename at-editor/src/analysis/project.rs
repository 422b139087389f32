//! A folder of templates: its settings, its Rust, and which file names which.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};

use at_core::diagnostic::{Diagnostic, ErrorKind};
use at_core::lower::{Folder, Loader, Options, survey};
use at_core::source::Source;
use at_settings::Settings;

use super::Host;
use crate::folders::{files_in, without_dots};
use crate::rust::Rust;
use crate::shapes::Shape;
use crate::stamp::Stamp;

pub(super) type Open = HashMap<PathBuf, Source>;

pub(super) struct Project {
    pub root: PathBuf,
    pub settings: Settings,
    /// What is wrong with the settings or the sample data.
    pub trouble: Option<Diagnostic>,
    /// The folder of the crate that has this root.
    pub package: Option<PathBuf>,
    pub rust: Rust,
    pub sample: Shape,
    sample_stamp: Option<Stamp>,
    folder: Result<Folder, Diagnostic>,
    /// Each template, and the names that it includes, imports or extends.
    files: BTreeMap<String, (Option<Stamp>, Vec<String>)>,
    named_by: HashMap<String, BTreeSet<String>>,
}

/// The settings that hold for a file, and the root of its templates.
pub(super) fn around(path: &Path) -> (Settings, PathBuf) {
    let settings = Settings::around(path).ok().flatten();
    let set = settings.as_ref().map(|settings| without_dots(&settings.root_folder()));
    let usual = path.ancestors().find(|folder| folder.ends_with("templates")).or(path.parent());
    let root =
        set.filter(|root| path.starts_with(root)).or(usual.map(Path::to_owned)).unwrap_or_default();
    let has_settings =
        |folder: &&Path| ["Cargo.toml", "at.toml"].iter().any(|file| folder.join(file).is_file());
    let folder = path.ancestors().find(has_settings).unwrap_or(&root).to_owned();
    (settings.unwrap_or(Settings { folder, ..Settings::default() }), root)
}

impl Project {
    pub fn new(settings: Settings, root: PathBuf, host: &Host, open: &Open) -> Project {
        let (rust, sample, files, named_by) = Default::default();
        let folder = Folder::open(&root);
        let mut project = Project {
            root,
            settings,
            trouble: None,
            package: None,
            rust,
            sample,
            sample_stamp: None,
            folder,
            files,
            named_by,
        };
        project.refresh(host, open);
        project
    }

    pub fn refresh(&mut self, host: &Host, open: &Open) {
        self.trouble =
            Settings::of(&self.settings.folder).map(|settings| self.settings = settings).err();
        self.folder = Folder::open(&self.root)
            .map(|folder| folder.following_links(self.settings.follow_links));
        // An `at.toml` among the templates does not hide the crate around it.
        let is_package = |folder: &&Path| {
            let has_root = |settings: Settings| without_dots(&settings.root_folder()) == self.root;
            folder.join("Cargo.toml").is_file() && Settings::of(folder).map_or(true, has_root)
        };
        self.package = self.settings.folder.ancestors().find(is_package).map(Path::to_owned);
        if let Some(package) = &self.package {
            self.rust.read(package);
        }
        self.read_sample(host);

        let on_disk = files_in(&self.root, crate::is_template);
        let found: HashSet<_> =
            on_disk.iter().chain(open.keys()).filter_map(|path| self.name_of(path)).collect();
        let gone: Vec<_> =
            self.files.keys().filter(|name| !found.contains(*name)).cloned().collect();
        for name in gone.into_iter().chain(found) {
            if self
                .files
                .get(&name)
                .is_none_or(|(stamp, _)| *stamp != Stamp::of(&self.root.join(&name)))
            {
                self.note(name, open);
            }
        }
    }

    fn read_sample(&mut self, host: &Host) {
        let file = self.settings.data.as_ref().map(|data| self.settings.folder.join(data));
        let stamp = file.as_deref().and_then(Stamp::of);
        if stamp.is_some() && stamp == self.sample_stamp {
            return;
        }
        (self.sample, self.sample_stamp) = match file.as_deref().map(host.read_sample).transpose() {
            Ok(sample) => (sample.unwrap_or_default(), stamp),
            Err(error) => {
                self.trouble = Some(error);
                (Shape::Unknown, None)
            }
        };
    }

    pub fn name_of(&self, path: &Path) -> Option<String> {
        let parts = path.strip_prefix(&self.root).ok()?.iter().map(|part| part.to_str());
        Some(parts.collect::<Option<Vec<_>>>()?.join("/"))
    }

    pub fn load(&self, name: &str, open: &Open) -> Result<Source, Diagnostic> {
        match open.get(&self.root.join(name)) {
            Some(source) => Ok(source.clone()),
            None => self.folder.as_ref().map_err(Clone::clone)?.load(name),
        }
    }

    pub fn note_edit(&mut self, path: &Path, open: &Open) {
        if let Some(name) = self.name_of(path) {
            self.note(name, open);
        }
    }

    /// Reads again which files a file names.
    fn note(&mut self, name: String, open: &Open) {
        for named in self.files.remove(&name).into_iter().flat_map(|(_, named)| named) {
            self.named_by.entry(named).or_default().remove(&name);
        }
        let asked = RefCell::new(Vec::new());
        let loader = |wanted: &str| match wanted == name {
            true => self.load(wanted, open),
            false => {
                asked.borrow_mut().push(wanted.to_owned());
                Err(Diagnostic::new(ErrorKind::NotFound, ""))
            }
        };
        if survey(&name, &Options::new(&loader)).is_ok() {
            let named = asked.into_inner();
            named.iter().for_each(|named| {
                _ = self.named_by.entry(named.clone()).or_default().insert(name.clone())
            });
            self.files.insert(name.clone(), (Stamp::of(&self.root.join(name)), named));
        }
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.files.keys().map(String::as_str)
    }

    /// A file, and all that it names at any remove.
    pub fn named_from(&self, name: &str) -> HashSet<String> {
        let (mut found, mut pending) = (HashSet::new(), vec![name]);
        while let Some(name) = pending.pop() {
            if found.insert(name.to_owned()) {
                pending.extend(
                    self.files
                        .get(name)
                        .into_iter()
                        .flat_map(|(_, named)| named)
                        .map(String::as_str),
                );
            }
        }
        found
    }

    /// A file, and then all that name it at any remove, found only as they are asked for.
    pub fn naming<'p>(&'p self, name: &'p str) -> impl Iterator<Item = &'p str> {
        let above = |name: &str| self.named_by.get(name).into_iter().flatten();
        let (mut seen, mut path) = (HashSet::from([name]), vec![above(name)]);
        std::iter::once(name).chain(std::iter::from_fn(move || {
            loop {
                match path.last_mut()?.next() {
                    Some(next) if seen.insert(next) => {
                        path.push(above(next));
                        return Some(next.as_str());
                    }
                    Some(_) => {}
                    None => _ = path.pop(),
                }
            }
        }))
    }

    pub fn is_named(&self, name: &str) -> bool {
        self.named_by.get(name).is_some_and(|naming| !naming.is_empty())
    }

    /// The templates that are rendered and have this file in them: those that a type names if there
    /// are any, else those that no file names.
    pub fn pages_with<'p>(&'p self, name: &'p str, most: usize) -> Vec<&'p str> {
        let compiled = self
            .naming(name)
            .take_while(|_| self.rust.has_templates())
            .filter(|page| self.rust.deriving(page).is_some());
        let pages: Vec<_> = compiled.take(most).collect();
        if pages.is_empty() {
            self.naming(name).filter(|page| !self.is_named(page)).take(most).collect()
        } else {
            pages
        }
    }
}
