//! The engine that reads and runs templates at run time.

mod cache;
mod catalogues;
mod contents;
#[cfg(feature = "macros")]
mod data;
#[cfg(feature = "macros")]
mod embedded;
mod host;
mod job;
mod library;
mod nested;
#[cfg(feature = "async")]
mod waiting;
mod warnings;

use std::path::Path;
use std::sync::Arc;
use std::{fmt, io};

use at_core::lower::{EntryPoint, Folder, Loader, resolve_name};
use serde_core::Serialize;

#[cfg(feature = "macros")]
pub use self::embedded::EmbeddedDir;
pub use self::job::Job;
use self::library::Library;
#[cfg(feature = "async")]
pub use self::waiting::RenderStream;
use crate::command::{Command, Registered};
use crate::{Diagnostic, Error, ErrorKind, Limits, Newline, Source, Value};

/// How data is escaped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Escaping {
    /// Not at all.
    None,
    /// For its place in an HTML page.
    Html,
    /// As XML text.
    Xml,
}

/// Templates, scripts and the host's commands.
///
/// An engine is cheap to clone, and any number of threads can render with one at once. A template is
/// lowered when it is added or first used; after that, rendering takes no lock.
///
/// ```
/// use at_template::{Engine, context};
///
/// let mut engine = Engine::new();
/// engine.add_template("hi.html", "<p>@shout(name)</p>")?;
/// engine.add_command("shout", |text: &str| text.to_uppercase());
/// assert_eq!(engine.render("hi.html", context! { name => "a&b" })?, "<p>A&amp;B</p>");
/// # Ok::<(), at_template::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Engine {
    library: Arc<Library>,
}

impl Engine {
    /// An engine with no templates and no commands.
    pub fn new() -> Engine {
        Engine::default()
    }

    /// An engine that reads templates from a folder when they are first used. Nothing outside the
    /// folder is read, through `..`, absolute paths or links; but see [`Engine::set_follow_links`].
    ///
    /// # Errors
    /// If the folder cannot be opened.
    pub fn from_dir(root: impl AsRef<Path>) -> Result<Engine, Error> {
        let mut engine = Engine::new();
        engine.change().loader = Some(Arc::new(Folder::open(root.as_ref())?));
        Ok(engine)
    }

    /// Sets where the templates that were not added come from, instead of a folder. The function gets
    /// a name without `.` or `..` in it, and gives `None` if there is no such template.
    pub fn set_loader(
        &mut self,
        load: impl Fn(&str) -> Result<Option<Source>, Error> + Send + Sync + 'static,
    ) {
        let loader = move |name: &str| match load(name) {
            Ok(source) => source.ok_or_else(|| library::not_found(name)),
            Err(error) => Err(error.first().clone()),
        };
        self.change().loader = Some(Arc::new(loader) as Arc<dyn Loader + Send + Sync>);
    }

    /// Adds or replaces a template or script. Its name picks the notation and the escaping.
    ///
    /// # Errors
    /// For every mistake that can be seen now. The commands and files that it names may be added
    /// later; one that is still missing is an error at the first use, before anything runs, or in
    /// [`Engine::check`]. After an error the engine is as it was.
    pub fn add_template(
        &mut self,
        name: impl AsRef<str>,
        text: impl Into<String>,
    ) -> Result<(), Error> {
        self.add_source(name.as_ref(), Source::new(name.as_ref(), text))
    }

    /// Like [`Engine::add_template`], but errors show the source's own name.
    ///
    /// # Errors
    /// As for [`Engine::add_template`].
    pub fn add_source(&mut self, name: &str, source: Source) -> Result<(), Error> {
        Arc::make_mut(&mut self.library).add(resolve_name("", name)?, source)
    }

    /// Adds or replaces a command, which comes before a builtin of the same name. See [`Command`] for
    /// the functions that can be one.
    pub fn add_command<Shape>(&mut self, name: impl Into<String>, command: impl Command<Shape>) {
        self.change().commands.insert(name.into(), Registered::new(command));
    }

    /// Sets the limits of every render and script.
    pub fn set_limits(&mut self, limits: Limits) {
        Arc::make_mut(&mut self.library).limits = limits;
    }

    /// The limits of every render and script.
    pub fn limits(&self) -> Limits {
        self.library.limits
    }

    /// With `true`, each use reads a template's files again, and lowers it anew if one has changed.
    /// That takes a lock and time, so it is for development.
    pub fn set_auto_reload(&mut self, auto_reload: bool) {
        self.change().auto_reload = auto_reload;
    }

    /// With `true`, an engine from [`Engine::from_dir`] reads links that lead out of its folder, as
    /// Bazel and Nix make. A name with `..` or an absolute one is still refused.
    pub fn set_follow_links(&mut self, follow: bool) {
        if let Some(folder) =
            self.library.loader.as_ref().and_then(|loader| loader.as_folder().cloned())
        {
            self.change().loader = Some(Arc::new(folder.following_links(follow)));
        }
    }

    /// Sets how the lines of template text end. The default is [`Newline::Lf`].
    pub fn set_newline(&mut self, newline: Newline) {
        self.change().newline = newline;
    }

    /// Chooses the escaping by the name of the template that is rendered. Where the function gives
    /// `None`, the extensions decide.
    pub fn set_escaping(
        &mut self,
        choose: impl Fn(&str) -> Option<Escaping> + Send + Sync + 'static,
    ) {
        self.change().choose_escaping = Some(Arc::new(choose));
    }

    /// Escapes the data of templates with this extension, such as `tex`, with a
    /// function that appends the escaped text.
    pub fn add_escaper(
        &mut self,
        extension: &str,
        escape: impl Fn(&str, &mut String) + Send + Sync + 'static,
    ) {
        self.change()
            .escapers
            .push((extension.trim_start_matches('.').to_owned(), Arc::new(escape)));
    }

    /// Whether this template's data is escaped as HTML or XML.
    #[cfg(feature = "minijinja")]
    pub(crate) fn is_markup(&self, name: &str) -> bool {
        match self.library.choose_escaping.as_ref().and_then(|choose| choose(name)) {
            Some(chosen) => chosen != Escaping::None,
            None => at_core::lower::escaping_of(name) != at_core::escape::Escaping::None,
        }
    }

    /// The library to change, without what was lowered from it.
    fn change(&mut self) -> &mut Library {
        let library = Arc::make_mut(&mut self.library);
        library.forget_lowered();
        library
    }

    /// Reports every error in a template or script that needs no data.
    ///
    /// # Errors
    /// Those errors.
    pub fn check(&self, name: &str) -> Result<(), Error> {
        self.job(name).check()
    }

    /// The text that was added under a name, or else that the folder or loader has for it.
    ///
    /// # Errors
    /// If there is none, it cannot be decoded, or the name leads outside the root.
    pub fn source(&self, name: &str) -> Result<Source, Error> {
        Ok(self.library.load(&resolve_name("", name)?)?)
    }

    /// One use of a template or script, which can be given its own limits, state and a way to cancel it.
    pub fn job<'j>(&'j self, name: &'j str) -> Job<'j> {
        Job::new(&self.library, name)
    }

    /// Renders a template. `data` is a struct or a map, or `()`.
    ///
    /// # Errors
    /// All independent errors in the template, or in running it on this data.
    pub fn render(&self, name: &str, data: impl Serialize) -> Result<String, Error> {
        self.job(name).render(data)
    }

    /// Renders a template with data that is already converted.
    ///
    /// # Errors
    /// As for [`Engine::render`].
    pub fn render_value(&self, name: &str, data: &Value) -> Result<String, Error> {
        self.job(name).render_val(&data.lend()?)
    }

    /// Renders one block, and runs nothing else but the values that it uses.
    ///
    /// # Errors
    /// As for [`Engine::render`], and if there is no such block.
    pub fn render_block(
        &self,
        name: &str,
        block: &str,
        data: impl Serialize,
    ) -> Result<String, Error> {
        self.job(name).block(block).render(data)
    }

    /// Renders a template to a writer, in parts of about 64 KiB.
    ///
    /// # Errors
    /// As for [`Engine::render`], and if writing fails. Nothing is written after an error, so a
    /// smaller page is written whole or not at all.
    pub fn write_to(
        &self,
        name: &str,
        data: impl Serialize,
        out: impl io::Write,
    ) -> Result<(), Error> {
        self.run(name, data, out).map(drop)
    }

    /// Runs a script, which prints to `out`, and returns the value of its last expression.
    ///
    /// # Errors
    /// The first error in the script.
    pub fn run(
        &self,
        name: &str,
        data: impl Serialize,
        out: impl io::Write,
    ) -> Result<Value, Error> {
        self.job(name).run(data, out)
    }

    /// Calls a function that a script or template defines. See [`Job::call`], which also takes data
    /// and somewhere to print; here what is printed is dropped.
    ///
    /// # Errors
    /// If there is no such function, or it fails.
    pub fn call(&self, name: &str, function: &str, args: &[Value]) -> Result<Value, Error> {
        self.job(name).call(function, args, (), io::sink())
    }

    /// Evaluates an expression, with the engine's commands and limits.
    ///
    /// # Errors
    /// The first error in the expression.
    pub fn eval(&self, expression: &str, data: impl Serialize) -> Result<Value, Error> {
        const NAME: &str = "<expression>";
        let lowered = self.library.lower_unnamed(
            &Source::new(NAME, expression.trim()),
            EntryPoint::Expression,
            None,
        )?;
        job::with_data(&data, |data| {
            self.job(NAME).run_lowered(&lowered, None, data, &mut io::sink())
        })
    }

    /// Renders a template that has no name, with the engine's commands, limits and files.
    ///
    /// # Errors
    /// As for [`Engine::render`].
    pub fn render_str(
        &self,
        template: &str,
        escaping: Escaping,
        data: impl Serialize,
    ) -> Result<String, Error> {
        const NAME: &str = "<template>";
        let lowered = self.library.lower_unnamed(
            &Source::new(NAME, template),
            EntryPoint::Whole,
            Some(escaping),
        )?;
        job::with_data(&data, |data| self.job(NAME).render_lowered(&lowered, data))
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Engine")
            .field("limits", &self.library.limits)
            .finish_non_exhaustive()
    }
}

/// Renders a template once, without escaping.
///
/// # Errors
/// As for [`Engine::render`].
pub fn render(template: &str, data: impl Serialize) -> Result<String, Error> {
    Engine::new().render_str(template, Escaping::None, data)
}

/// Renders a template once, escaping data for its place in an HTML page.
///
/// # Errors
/// As for [`Engine::render`].
pub fn render_html(template: &str, data: impl Serialize) -> Result<String, Error> {
    Engine::new().render_str(template, Escaping::Html, data)
}

fn not_a_map(found: &str) -> Diagnostic {
    Diagnostic::new(
        ErrorKind::Value,
        format!("the data must be a struct or a map, but it is {found}"),
    )
    .hint("give it a name, as in `context! { items }`")
}
