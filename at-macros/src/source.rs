//! Finding and lowering the template of a macro.

use std::cell::{OnceCell, RefCell};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use at_core::diagnostic::{Diagnostic, Error, ErrorKind, Location};
use at_core::lower::{
    Commands, EntryPoint, Loader, Newline, Options, Unknown, lower, resolve_name,
};
use at_core::program::{Child, ExprKind, Program};
use at_core::read::Notation;
use at_core::source::Source;
use at_core::translate::{Locales, Translations};
use at_core::value::Origin;

use crate::names::Names;
use crate::project::Project;
use crate::{fold, locales};

pub struct Request {
    pub project: Rc<Project>,
    /// Picks the notation and the escaping.
    pub name: String,
    /// The template, if it is not the file of that name.
    pub text: Option<String>,
    pub block: Option<String>,
    /// The files that were read, each with the name that errors show.
    files: RefCell<Vec<(String, PathBuf)>>,
    /// Whether the text's carriage returns are plain text, and not part of its line ends.
    is_verbatim: RefCell<bool>,
    /// Read once some file may need them.
    locales: OnceCell<Result<Option<Rc<Locales>>, Diagnostic>>,
}

pub struct Lowered {
    pub program: Program,
    /// The whole output; or else the place of the first data that it needs, if that was looked for.
    pub whole: Result<String, Option<Location>>,
}

impl Loader for Request {
    fn load(&self, name: &str) -> Result<Source, Diagnostic> {
        let source = self.source(name)?;
        if self.project.settings.locales.is_some() && locales::may_be_needed(&source) {
            self.locales.get_or_init(|| self.project.catalogues.current(&self.project.settings));
        }
        Ok(source)
    }
}

impl Request {
    fn source(&self, name: &str) -> Result<Source, Diagnostic> {
        match self.text.as_ref().filter(|_| name == self.name) {
            Some(text) if *self.is_verbatim.borrow() => return Ok(Source::verbatim(name, text)),
            Some(text) => return Ok(Source::new(name, text)),
            None => {}
        }
        let folder = self.project.folder().map_err(|_| {
            let root = self.project.settings.shown_root().display();
            Diagnostic::new(ErrorKind::NotFound, format!("there is no template `{name}`"))
                .hint(format!("make a folder `{root}` beside Cargo.toml, and put it there"))
        })?;
        let (path, mut files) = (folder.path(name), self.files.borrow_mut());
        let source = self.project.read(&folder, name);
        // A file that cannot be decoded is a reason to build again too.
        if (source.is_ok() || path.is_file()) && files.iter().all(|(_, known)| *known != path) {
            files.push((source.as_ref().map_or("", Source::name).to_owned(), path));
        }
        source
    }
}

/// A template's data and catalogues. Only rustc knows which functions there are.
pub struct Host<'h>(pub &'h Request, pub &'h Names);

impl Commands for Host<'_> {
    fn translations(&self) -> Option<Translations<'_>> {
        self.0.locales().map(|locales| Translations::Any(locales.all()))
    }

    fn is_data(&self, name: &str) -> bool {
        self.1.is_given(name)
    }

    fn may_take_names(&self) -> bool {
        true
    }

    fn has_own_methods(&self) -> bool {
        true
    }
}

impl Request {
    pub fn new(
        project: Rc<Project>,
        name: String,
        text: Option<String>,
        block: Option<String>,
    ) -> Request {
        let name = resolve_name("", &name).unwrap_or(name);
        let is_mixed =
            |text: &String| text.contains('\r') && text.replace("\r\n", "").contains(['\r', '\n']);
        let is_verbatim = RefCell::new(text.as_ref().is_some_and(is_mixed));
        Request {
            project,
            name,
            text,
            block,
            files: RefCell::default(),
            is_verbatim,
            locales: OnceCell::new(),
        }
    }

    pub fn lower(&self, names: &Names) -> Result<Lowered, Error> {
        // In a document, a command that nothing defines may be meant for a later `@eval`.
        let program = self.lower_with(Unknown::Host, &Host(self, names))?;
        let is_document = |source: &Source| Notation::of(source.name()) == Notation::Fbld;
        let has_documents = program.sources.iter().any(is_document);
        if !has_documents && fold::surely_needs_data(&program) {
            return Ok(Lowered { program, whole: Err(None) });
        }
        let whole = fold::whole(&program, &|name| names.is_given(name))?;
        if whole.is_ok() || !has_documents {
            return Ok(Lowered { program, whole });
        }
        Ok(Lowered {
            program: self.lower_with(Unknown::HostEverywhere, &Host(self, names))?,
            whole,
        })
    }

    /// A `\r` in a literal was typed there, so it is kept. If every line ends in `\r\n`, the rules
    /// for lines apply as ever, unless one of those ends is in a string or another file has its own.
    pub fn lower_with(&self, unknown: Unknown, commands: &dyn Commands) -> Result<Program, Error> {
        let lowered = || lower(&resolve_name("", &self.name)?, &self.options(unknown, commands));
        let program = lowered();
        if let Some(Err(error)) = self.locales.get() {
            return Err(error.clone().into());
        }
        let program = program?;
        if self.has_crlf_lines()
            && (program.sources.iter().count() > 1 || has_broken_string(&program))
        {
            self.is_verbatim.replace(true);
            return lowered();
        }
        Ok(program)
    }

    fn has_crlf_lines(&self) -> bool {
        self.text.as_ref().is_some_and(|text| text.contains('\r')) && !*self.is_verbatim.borrow()
    }

    pub fn is_verbatim(&self) -> bool {
        *self.is_verbatim.borrow()
    }

    pub fn newline(&self) -> Option<&str> {
        if self.has_crlf_lines() { Some("crlf") } else { self.project.settings.newline.as_deref() }
    }

    pub fn options<'o>(&'o self, unknown: Unknown, commands: &'o dyn Commands) -> Options<'o> {
        let entry = self.block.as_deref().map_or(EntryPoint::Whole, EntryPoint::Block);
        let newline = self.newline().and_then(Newline::named).unwrap_or_default();
        Options { entry, unknown, commands, newline, ..Options::new(self) }
    }

    /// The catalogues, if there are any and the template may use them.
    pub fn locales(&self) -> Option<&Locales> {
        self.locales.get()?.as_ref().ok()?.as_deref()
    }

    pub fn files(&self) -> Vec<PathBuf> {
        let catalogues = self.locales().into_iter().flat_map(|locales| locales.paths());
        self.files.borrow().iter().map(|(_, path)| path.clone()).chain(catalogues).collect()
    }

    /// The path of the file that errors show by this name.
    pub fn path_of(&self, shown: &str) -> Option<PathBuf> {
        self.files.borrow().iter().find(|(name, _)| name == shown).map(|(_, path)| path.clone())
    }
}

/// An expression for a file's bytes, which also makes cargo build again when they change.
pub fn included(path: &Path) -> String {
    format!("::core::include_bytes!({:?})", path.display().to_string())
}

/// Whether a string literal has a line break in it.
fn has_broken_string(program: &Program) -> bool {
    fn has(child: Child<'_>) -> bool {
        let mut found = false;
        match child {
            Child::Expr(expr) => {
                found = matches!(&expr.kind, ExprKind::Const(value)
                    if value.as_str().is_some_and(|(origin, text)| !matches!(origin, Origin::Template | Origin::Indent) && text.contains('\n')));
                expr.children(&mut |child| found = found || has(child));
            }
            Child::Stmts(stmts) => stmts
                .iter()
                .for_each(|stmt| stmt.children(&mut |child| found = found || has(child))),
            Child::Binds(_) => {}
        }
        found
    }
    program.any_child(has)
}
