//! The crate that is being built: its settings and its template files.
//!
//! One compiler expands all of a crate's macros, so each file is read once. An editor keeps its
//! macros loaded, so what is kept is used only while the file is unchanged.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;

use at_core::diagnostic::Diagnostic;
use at_core::lower::{Folder, Loader};
use at_core::source::Source;
use at_settings::Settings;

use crate::locales::Catalogues;

/// Changes when a file does.
type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

pub struct Project {
    pub settings: Settings,
    pub catalogues: Catalogues,
    stamp: Stamp,
    folder: RefCell<Option<Folder>>,
    sources: RefCell<BTreeMap<String, (Stamp, Source)>>,
    /// Some macro has told cargo of the file of settings.
    is_tracked: Cell<bool>,
    /// The warnings that some macro has given.
    pub warned: RefCell<Vec<String>>,
}

thread_local! {
    static CURRENT: RefCell<Option<Rc<Project>>> = const { RefCell::new(None) };
}

impl Project {
    pub fn current() -> Result<Rc<Project>, Diagnostic> {
        let folder = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
        let is_current = |known: &Rc<Project>| {
            known.settings.folder == folder && known.stamp == stamp(&known.settings.file)
        };
        if let Some(known) = CURRENT.with_borrow(Clone::clone).filter(is_current) {
            return Ok(known);
        }
        let project = Project::with(Settings::of(&folder)?);
        CURRENT.set(Some(Rc::clone(&project)));
        Ok(project)
    }

    pub fn with(settings: Settings) -> Rc<Project> {
        Rc::new(Project {
            stamp: stamp(&settings.file),
            settings,
            catalogues: Catalogues::default(),
            folder: RefCell::default(),
            sources: RefCell::default(),
            is_tracked: Cell::new(false),
            warned: RefCell::default(),
        })
    }

    pub fn folder(&self) -> Result<Folder, Diagnostic> {
        if let Some(folder) = &*self.folder.borrow() {
            return Ok(folder.clone());
        }
        let folder =
            Folder::open(&self.settings.root_folder())?.shown_as(self.settings.shown_root());
        Ok(self
            .folder
            .borrow_mut()
            .insert(folder.following_links(self.settings.follow_links))
            .clone())
    }

    pub fn read(&self, folder: &Folder, name: &str) -> Result<Source, Diagnostic> {
        let now = stamp(&folder.path(name));
        if let Some((_, source)) = self.sources.borrow().get(name).filter(|(then, _)| *then == now)
        {
            return Ok(source.clone());
        }
        let source = folder.load(name)?;
        self.sources.borrow_mut().insert(name.to_owned(), (now, source.clone()));
        Ok(source)
    }

    /// The file of settings, for the first macro that asks.
    pub fn untracked_settings(&self) -> Option<&Path> {
        (self.stamp.is_some() && !self.is_tracked.replace(true)).then_some(&self.settings.file)
    }
}
