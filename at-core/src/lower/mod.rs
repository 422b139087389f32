//! From trees to a program. Everything that gives a template its meaning happens here, once.
//!
//! `load` reads every file that is named, `resolve` turns names into variables and functions,
//! `inline` splices definitions into their callers, `lines` lays out the forms that stand alone,
//! `places` chooses escapers, and `merge` joins what has become adjacent text.

mod folder;
mod hints;
mod inline;
mod lines;
mod load;
mod localize;
mod merge;
mod names;
mod newline;
mod origins;
mod places;
pub mod replay;
mod resolve;
mod splice;
mod survey;

pub use folder::Folder;
pub use load::Loader;
pub use names::{content_type, escaping_of, extensions, resolve_name};
pub use newline::Newline;
pub use resolve::{DeferredKind, DeferredLowering, DeferredRequest, Resumable};
pub use survey::{Declaration, Survey, SurveyedFile, Target, Use};

use crate::diagnostic::{Diagnostic, Error};
use crate::escape::Escaping;
use crate::limits::Limits;
use crate::program::Program;
use crate::read::Notation;
use crate::translate::Translations;

/// Which part of a file is run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EntryPoint<'e> {
    Whole,
    /// One block, and the values it uses.
    Block(&'e str),
    /// Nothing but the file's definitions; the program's value is the one with this name.
    Definition(&'e str),
    /// The file is one expression, or any script, whatever its name.
    Expression,
}

/// What lowering needs to know of a host command.
#[derive(Clone, Copy, Debug)]
pub struct CommandShape {
    pub least: usize,
    pub most: Option<usize>,
    /// It gets its arguments unevaluated, as functions of a map of extra names.
    pub form: bool,
    /// It takes named arguments, as a map after the others.
    pub named: bool,
}

impl CommandShape {
    /// Of a function that takes its arguments evaluated and by position.
    pub const fn plain(least: usize, most: Option<usize>) -> CommandShape {
        CommandShape { least, most, form: false, named: false }
    }

    /// The error for a call with so many arguments, if that is the wrong number.
    pub fn refuse(self, name: &str, given: usize) -> Option<Diagnostic> {
        let fits = given >= self.least && self.most.is_none_or(|most| given <= most);
        (!fits).then(|| crate::program::miscounted(name, self.least, self.most, given))
    }
}

/// The host's commands. By default there are none.
pub trait Commands {
    fn shape(&self, _name: &str) -> Option<CommandShape> {
        None
    }

    fn names(&self) -> Vec<&str> {
        Vec::new()
    }

    /// Whether the name is known to be data, so that `@name[0]` cannot be meant as a call.
    fn is_data(&self, _name: &str) -> bool {
        false
    }

    /// Whether data may have methods of its own, which come before what their names mean here.
    fn has_own_methods(&self) -> bool {
        false
    }

    /// A command that counts only where its name means nothing else, as the engine's own do.
    fn fallback(&self, _name: &str) -> Option<CommandShape> {
        None
    }

    /// Whether a command that is not known yet may turn out to take named arguments.
    fn may_take_names(&self) -> bool {
        false
    }

    /// What `@tr` translates into, if there are catalogues.
    fn translations(&self) -> Option<Translations<'_>> {
        None
    }
}

impl Commands for () {}

/// What a call of a name that nothing defines is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unknown {
    Error,
    /// A host command, for the Rust compiler to find.
    Host,
    /// The same, even where it could stay unevaluated, unless some `@define` has its name.
    HostEverywhere,
}

#[derive(Clone, Copy)]
pub struct Options<'o> {
    pub entry: EntryPoint<'o>,
    /// By default the name decides, or else that of a layout.
    pub escaping: Option<Escaping>,
    pub loader: &'o dyn Loader,
    pub commands: &'o dyn Commands,
    pub unknown: Unknown,
    pub limits: Limits,
    pub newline: Newline,
}

impl<'o> Options<'o> {
    /// The whole file, with no commands.
    pub fn new(loader: &'o dyn Loader) -> Options<'o> {
        Options {
            entry: EntryPoint::Whole,
            escaping: None,
            loader,
            commands: &(),
            unknown: Unknown::Error,
            limits: Limits::default(),
            newline: Newline::Lf,
        }
    }
}

/// Lowers the template with this name, and all that it names.
pub fn lower(name: &str, options: &Options<'_>) -> Result<Program, Error> {
    let mut program = lower_tracked(name, options)?;
    places::choose_escapers(&mut program).map_err(|errors| {
        into_error(errors.into_iter().map(hints::for_attribute_with_at).collect())
    })?;
    merge::merge_text(&mut program);
    if program.crlf {
        newline::end_direct_lines_in_crlf(&mut program);
    }
    if let Some(translations) = options.commands.translations() {
        localize::localize(&mut program, translations)?;
    }
    Ok(program)
}

/// The same, but all output is left to the sink. Tests compare the two.
#[doc(hidden)]
pub fn lower_tracked(name: &str, options: &Options<'_>) -> Result<Program, Error> {
    let mut program = lower_resolved(name, options)?;
    // What is lowered while running finds names where `resolve` left them.
    if program.deferred.is_none() {
        inline::inline_definitions(&mut program);
    }
    if program.has_lines {
        lines::lay_out(&mut program);
    }
    Ok(program)
}

fn lower_resolved(name: &str, options: &Options<'_>) -> Result<Program, Error> {
    let (files, escaping) = load_escaped(name, options, load::Files::load).map_err(into_error)?;
    let mut program = resolve::resolve(files, escaping, options).map_err(into_error)?;
    program.crlf = options.newline.is_crlf(&program.sources);
    Ok(program)
}

/// The names of the layouts that a template extends, the nearest first.
pub fn layouts_of(name: &str, options: &Options<'_>) -> Vec<String> {
    let files = load::Files::load(name, Escaping::None, options).unwrap_or_default();
    files.layouts().map(str::to_owned).collect()
}

fn load_escaped(
    name: &str,
    options: &Options<'_>,
    load: fn(&str, Escaping, &Options<'_>) -> Result<load::Files, Vec<Diagnostic>>,
) -> Result<(load::Files, Escaping), Vec<Diagnostic>> {
    let own = options.escaping.unwrap_or_else(|| escaping_of(name));
    let files = load(name, own, options)?;
    let inherited = files.layouts().map(escaping_of).find(|escaping| escaping.is_markup());
    let Some(escaping) = inherited.filter(|_| options.escaping.is_none() && !own.is_markup())
    else {
        return Ok((files, own));
    };
    // Vex is read differently in a page.
    let has_vex = files.files.iter().any(|file| Notation::of(&file.name) == Notation::Vex);
    Ok((if has_vex { load(name, escaping, options)? } else { files }, escaping))
}

/// Reads and resolves a template as [`lower`] does, keeping what tools need to know.
///
/// # Errors
/// Only if its own file cannot be loaded.
pub fn survey(name: &str, options: &Options<'_>) -> Result<Survey, Error> {
    let (files, escaping) =
        load_escaped(name, options, load::Files::load_losslessly).map_err(into_error)?;
    Ok(resolve::survey(files, escaping, options))
}

fn into_error(diagnostics: Vec<Diagnostic>) -> Error {
    Error::from_diagnostics(diagnostics)
        .unwrap_or_else(|| crate::diagnostic::value_error("the template is not valid").into())
}
