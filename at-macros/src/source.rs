//! Finding and lowering the template of a macro.

use std::cell::RefCell;
use std::path::PathBuf;

use at_core::diagnostic::{Diagnostic, Error, ErrorKind};
use at_core::escape::Escaping;
use at_core::lower::{Commands, Entry, Folder, Loader, Options, Unknown, lower, resolve_name};
use at_core::program::Program;
use at_core::read::Notation;
use at_core::source::Source;
use proc_macro2::TokenStream;
use quote::quote;

use crate::fold;
use crate::names::Names;

/// The folder of a crate that holds its templates.
pub const FOLDER: &str = "templates";

pub struct Request {
    /// Picks the notation and the escaping.
    pub name: String,
    /// The template, if it is not the file of that name.
    pub text: Option<String>,
    pub block: Option<String>,
    /// Another folder than the crate's own.
    pub root: Option<PathBuf>,
    /// The files that were read.
    files: RefCell<Vec<PathBuf>>,
}

pub struct Lowered {
    pub program: Program,
    /// See [`fold::whole`].
    pub whole: Result<String, Diagnostic>,
}

pub fn root() -> PathBuf {
    PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(FOLDER)
}

impl Loader for Request {
    fn load(&self, name: &str) -> Result<Source, Diagnostic> {
        if let Some(text) = self.text.as_ref().filter(|_| name == self.name) {
            return Ok(Source::new(name, text));
        }
        let root = self.root.clone().unwrap_or_else(root);
        if !root.exists() {
            return Err(Diagnostic::new(
                ErrorKind::NotFound,
                format!("there is no template `{name}`"),
            )
            .hint(format!("make a folder `{FOLDER}` beside Cargo.toml, and put it there")));
        }
        let folder = Folder::open(&root)?;
        let folder = folder.shown_as(if self.root.is_some() { "" } else { FOLDER });
        let (path, mut files) = (folder.path(name), self.files.borrow_mut());
        if path.is_file() && !files.contains(&path) {
            files.push(path);
        }
        folder.load(name)
    }
}

/// Only rustc knows which functions there are.
impl Commands for Names {
    fn is_data(&self, name: &str) -> bool {
        self.is_given(name)
    }
}

impl Request {
    pub fn new(name: String, text: Option<String>, block: Option<String>) -> Request {
        let name = resolve_name("", &name).unwrap_or(name);
        Request { name, text, block, root: None, files: RefCell::default() }
    }

    pub fn escaping(&self) -> Escaping {
        at_core::lower::escaping_of(&self.name)
    }

    pub fn lower(&self, names: &Names) -> Result<Lowered, Error> {
        // In a document, a command that nothing defines may be meant for a later `@eval`.
        let program = self.lower_with(Unknown::Host, names)?;
        let whole = fold::whole(&program, &|name| names.is_given(name))?;
        let is_document = |source: &Source| Notation::of(source.name()) == Notation::Fbld;
        if whole.is_ok() || !program.sources.iter().any(is_document) {
            return Ok(Lowered { program, whole });
        }
        Ok(Lowered { program: self.lower_with(Unknown::HostEverywhere, names)?, whole })
    }

    pub fn lower_with(&self, unknown: Unknown, commands: &dyn Commands) -> Result<Program, Error> {
        let entry = self.block.as_deref().map_or(Entry::Whole, Entry::Block);
        lower(
            &resolve_name("", &self.name)?,
            &Options { entry, unknown, commands, ..Options::new(self) },
        )
    }

    pub fn files(&self) -> Vec<String> {
        self.files.borrow().iter().map(|path| path.display().to_string()).collect()
    }

    /// Items that make cargo build again when a file that was read changes.
    pub fn dependencies(&self) -> TokenStream {
        let files = self.files();
        quote!(#(const _: &[::core::primitive::u8] = ::core::include_bytes!(#files);)*)
    }
}
