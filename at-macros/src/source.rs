//! Finding and lowering the template of a macro.

use std::cell::RefCell;
use std::path::PathBuf;

use at_core::diagnostic::{Diagnostic, Error};
use at_core::escape::Escaping;
use at_core::lower::{Entry, Folder, Loader, Options, Unknown, lower, resolve_name};
use at_core::program::Program;
use at_core::source::Source;
use proc_macro2::TokenStream;
use quote::quote;

use crate::fold;

/// The folder of a crate that holds its templates.
pub const FOLDER: &str = "templates";

pub struct Request {
    /// Picks the notation and the escaping.
    pub name: String,
    /// The template, if it is not the file of that name.
    pub text: Option<String>,
    pub block: Option<String>,
    /// The files that were read.
    files: RefCell<Vec<PathBuf>>,
}

pub struct Lowered {
    pub program: Program,
    /// The whole output, if it needs no data.
    pub constant: Option<String>,
}

pub fn root() -> PathBuf {
    PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(FOLDER)
}

impl Loader for Request {
    fn load(&self, name: &str) -> Result<Source, Diagnostic> {
        if let Some(text) = self.text.as_ref().filter(|_| name == self.name) {
            return Ok(Source::new(name, text));
        }
        let folder = Folder::open(&root()).map_err(|error| {
            error.hint(format!("`{name}` is looked for in `{FOLDER}`, beside Cargo.toml"))
        })?;
        let folder = folder.shown_as(FOLDER);
        let (path, mut files) = (folder.path(name), self.files.borrow_mut());
        if path.is_file() && !files.contains(&path) {
            files.push(path);
        }
        folder.load(name)
    }
}

impl Request {
    pub fn new(name: String, text: Option<String>, block: Option<String>) -> Request {
        let name = resolve_name("", &name).unwrap_or(name);
        Request { name, text, block, files: RefCell::default() }
    }

    pub fn escaping(&self) -> Escaping {
        at_core::lower::escaping_of(&self.name)
    }

    pub fn lower(&self) -> Result<Lowered, Error> {
        // In a document, a command that nothing defines may be meant for a later `@eval`.
        let program = self.lower_with(Unknown::Host)?;
        let constant = fold::whole(&program)?;
        if constant.is_some() {
            return Ok(Lowered { program, constant });
        }
        Ok(Lowered { program: self.lower_with(Unknown::HostEverywhere)?, constant })
    }

    pub fn lower_with(&self, unknown: Unknown) -> Result<Program, Error> {
        let entry = self.block.as_deref().map_or(Entry::Whole, Entry::Block);
        lower(&resolve_name("", &self.name)?, &Options { entry, unknown, ..Options::new(self) })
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
