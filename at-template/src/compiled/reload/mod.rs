//! Rendering a compiled template whose files have changed, to the bytes that a rebuild would give.
//!
//! If only its text has changed, `replay` prints that around what the compiled forms give. Else
//! `interpret` runs it on the data in place, and gives up wherever only the compiler could know.

mod arguments;
mod interpret;
mod plain;
mod replay;

use std::fs;
use std::path::Path;

use at_core::diagnostic::{Diagnostic, Error, ErrorKind};
use at_core::lower::replay::Split;
use at_core::lower::{Commands, EntryPoint, Folder, Loader, Newline, Options, Unknown, lower};
use at_core::source::Source;
use at_core::translate::{Locales, Translations};

pub use crate::data;
pub use arguments::{argument, counted, is_function, unwary};
pub use interpret::{Data, Function};
pub use replay::{Tracer, close, end_loop, open, pass, record, start_loop};

use super::Page;

/// How a template was compiled.
pub struct Reload {
    /// The package's folder. The two after it are given from there.
    pub package: &'static str,
    pub root: &'static str,
    pub locales: Option<&'static str>,
    pub follows_links: bool,
    pub newline: Option<&'static str>,
    pub prints_by_serde: bool,
    pub name: &'static str,
    /// The template, if it is not the file of that name, and whether its `\r` are plain text.
    pub text: Option<(&'static str, bool)>,
    pub block: Option<&'static str>,
    /// Each file's path, and its bytes when it was compiled.
    pub files: &'static [(&'static str, &'static [u8])],
    pub fields: &'static [&'static str],
}

/// The template's files as they are now.
struct Edited {
    reload: &'static Reload,
    folder: Folder,
    locales: Option<Locales>,
}

impl Reload {
    /// Contents are compared, since times can be too coarse. A program that was moved away from its
    /// templates runs as it was compiled.
    pub fn has_changed(&self) -> bool {
        let differs =
            |(path, compiled): &(&str, &[u8])| !fs::read(path).is_ok_and(|now| now == *compiled);
        self.files.iter().any(differs) && Path::new(self.package).join(self.root).is_dir()
    }

    pub fn print(
        &'static self,
        tracer: Option<Tracer<'_>>,
        data: &Data<'_, '_>,
        page: &mut Page<'_>,
    ) {
        match self.render(tracer, data) {
            Ok(text) => page.text(&text),
            Err(error) => page.abort(error),
        }
    }

    fn render(
        &'static self,
        tracer: Option<Tracer<'_>>,
        data: &Data<'_, '_>,
    ) -> Result<String, Error> {
        let package = Path::new(self.package);
        let folder = Folder::open(&package.join(self.root))?.shown_as(self.root);
        let locales =
            self.locales.map(|shown| Locales::read(&package.join(shown), Path::new(shown)));
        let edited = Edited {
            reload: self,
            folder: folder.following_links(self.follows_links),
            locales: locales.transpose()?,
        };
        // What would stop a rebuild stops this too.
        let options = edited.options(&edited);
        let rebuilt = lower(self.name, &options)?;
        if let Some(tracer) = tracer
            && let Some(split) = Split::of(self.name, &options)?
            && tracer.forms == split.forms()
        {
            return replay::render(tracer, split);
        }
        interpret::render(&edited, &rebuilt, data)
    }
}

impl Edited {
    fn options<'o>(&'o self, commands: &'o dyn Commands) -> Options<'o> {
        Options {
            entry: self.reload.block.map_or(EntryPoint::Whole, EntryPoint::Block),
            unknown: Unknown::Host,
            commands,
            newline: self.reload.newline.and_then(Newline::named).unwrap_or_default(),
            ..Options::new(self)
        }
    }
}

impl Loader for Edited {
    fn load(&self, name: &str) -> Result<Source, Diagnostic> {
        match self.reload.text.filter(|_| name == self.reload.name) {
            Some((text, true)) => Ok(Source::verbatim(name, text)),
            Some((text, false)) => Ok(Source::new(name, text)),
            None => self.folder.load(name),
        }
    }
}

/// What the macro knew.
impl Commands for Edited {
    fn is_data(&self, name: &str) -> bool {
        self.reload.fields.contains(&name)
    }

    fn has_own_methods(&self) -> bool {
        true
    }

    fn translations(&self) -> Option<Translations<'_>> {
        self.locales.as_ref().map(|locales| Translations::Any(locales.all()))
    }
}

#[cold]
fn compiled_only(what: &str) -> Diagnostic {
    Diagnostic::new(ErrorKind::Command, format!("{what}, which only the compiled template can do"))
}

fn with_hint(error: &Error, hint: &str) -> Error {
    let hinted = error.diagnostics().map(|one| one.clone().hint(hint));
    Error::from_diagnostics(hinted).unwrap_or_else(|| error.clone())
}
