//! Typesets ptts documents as plain text or for the terminal.
//!
//! ```
//! use at_template::Source;
//! use at_typeset::Typesetter;
//!
//! let source = Source::new("menu.ptts", "@cntln Menu\n@footnote{hot} Soup\nand bread\n");
//! let page = Typesetter::new().width(16).typeset(&source)?;
//! assert_eq!(page, "      Menu\nSoup* and bread\n----------------\n* hot\n");
//! # Ok::<(), at_template::Error>(())
//! ```
#![deny(missing_docs)]

// source ──read──▶ instructions ──compose──▶ document ──layout──▶ pages ──paint──▶ text
mod compose;
mod document;
mod layout;
mod paint;
mod read;
mod style;

use std::path::{Path, PathBuf};

use at_template::{Budget, Diagnostic, Engine, Error, ErrorKind, Limits, Source, Value};
use compose::{Evaluate, File, Files};

const MOST_WIDTH: usize = 10_000;

/// Whether styles and colours are shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// Text alone.
    #[default]
    Plaintext,
    /// Text with a terminal's escape sequences.
    Terminal,
}

/// Where a document's `@meta` entries are printed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Meta {
    /// Nowhere.
    #[default]
    Hidden,
    /// Before the first page.
    AtStart,
    /// After the last page.
    AtEnd,
}

/// The choices for typesetting. It can be used for any number of documents.
#[derive(Clone, Debug)]
pub struct Typesetter {
    width: usize,
    mode: Mode,
    meta: Meta,
    root: Option<PathBuf>,
    data: Value,
    limits: Limits,
}

impl Default for Typesetter {
    fn default() -> Typesetter {
        Typesetter::new()
    }
}

impl Typesetter {
    /// Plain text in 80 columns, without data, under the default limits.
    pub fn new() -> Typesetter {
        Typesetter {
            width: 80,
            mode: Mode::default(),
            meta: Meta::default(),
            root: None,
            data: Value::NONE,
            limits: Limits::default(),
        }
    }

    /// Sets the display columns of a line, from 1 to 10,000.
    #[must_use]
    pub fn width(self, width: usize) -> Typesetter {
        Typesetter { width, ..self }
    }

    /// Sets whether styles and colours are shown.
    #[must_use]
    pub fn mode(self, mode: Mode) -> Typesetter {
        Typesetter { mode, ..self }
    }

    /// Sets where the `@meta` entries are printed.
    #[must_use]
    pub fn meta(self, meta: Meta) -> Typesetter {
        Typesetter { meta, ..self }
    }

    /// Sets the folder outside which `@source` and its kin read nothing.
    #[must_use]
    pub fn root(self, folder: impl Into<PathBuf>) -> Typesetter {
        Typesetter { root: Some(folder.into()), ..self }
    }

    /// Sets the map whose names `@val` can use in an expression.
    #[must_use]
    pub fn data(self, data: Value) -> Typesetter {
        Typesetter { data, ..self }
    }

    /// Sets the limits for a document, and for each expression in it.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Typesetter {
        Typesetter { limits, ..self }
    }

    /// Typesets text. The paths in it start from the root; without a root it can name no file.
    ///
    /// # Errors
    /// For each wrong instruction, argument, colour, variable or file, and at a limit.
    pub fn typeset(&self, source: &Source) -> Result<String, Error> {
        let file = File { source: source.clone(), folder: String::new() };
        Budget::within(self.limits, |budget| self.run_with_data(file, self.root.clone(), budget))
    }

    /// Typesets a file. Unless a root is set, the file's folder is the root.
    ///
    /// # Errors
    /// As for [`Typesetter::typeset`], and if the file cannot be read.
    pub fn typeset_file(&self, path: impl AsRef<Path>) -> Result<String, Error> {
        let path = path.as_ref();
        let root = self.root.as_deref().or(path.parent()).unwrap_or(path);
        Budget::within(self.limits, |budget| {
            self.run_with_data(File::open(path, root, budget)?, Some(root.to_owned()), budget)
        })
    }

    fn run_with_data(
        &self,
        file: File,
        root: Option<PathBuf>,
        budget: &mut Budget,
    ) -> Result<String, Error> {
        let mut engine = Engine::new();
        engine.set_limits(self.limits);
        let evaluate = |expression: &str| {
            let value = engine.eval(expression, &self.data)?;
            // `str` refuses a list or a map, as printing one in a template does.
            let text = if value.as_str().is_some() {
                value
            } else {
                engine.eval("str(value)", at_template::context! { value })?
            };
            Ok(text.to_string())
        };
        self.run(file, root, Some(&evaluate), budget)
    }

    fn run(
        &self,
        file: File,
        root: Option<PathBuf>,
        evaluate: Option<&Evaluate<'_>>,
        budget: &mut Budget,
    ) -> Result<String, Error> {
        if !(1..=MOST_WIDTH).contains(&self.width) {
            let message =
                format!("the width must be from 1 to {MOST_WIDTH}, but is {}", self.width);
            return Err(Diagnostic::new(ErrorKind::Value, message).into());
        }
        let document = compose::compose(file, Files::new(root), self.width, evaluate, budget)?;
        let layout = layout::lay_out(&document, self.width, self.meta != Meta::Hidden, budget)?;
        drop(document);
        Ok(paint::paint(&layout, self.mode, self.meta, budget)?)
    }
}

/// Gives an engine's templates and scripts the command `typeset(width, text)`.
///
/// Its result is plain text without a final newline. Its work counts against the limits of the render
/// that calls it. The text can name no files, and its `@val` only variables.
///
/// ```
/// let mut engine = at_template::Engine::new();
/// at_typeset::install(&mut engine);
/// engine.add_template("card.txt", r#"@typeset(8, "@rght Hi")"#)?;
/// assert_eq!(engine.render("card.txt", ())?, "      Hi\n--------");
/// # Ok::<(), at_template::Error>(())
/// ```
pub fn install(engine: &mut Engine) {
    engine.add_command("typeset", |width: usize, text: &str| -> Result<String, Error> {
        let file = File { source: Source::new("<typeset>", text), folder: String::new() };
        let mut page =
            Typesetter::new().width(width).run(file, None, None, &mut Budget::current())?;
        page.pop();
        Ok(page)
    });
}
