//! What the sources are written in, and how they were rendered.

/// A template language, with the settings and filters that it usually comes with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// Jinja2 and minijinja, with `trans`, `do` and loop controls.
    Jinja,
    /// Jinja2 as Ansible's `template` module runs it.
    Ansible,
    /// Hugging Face's chat templates.
    Chat,
    /// Tera 1.
    Tera,
    /// askama, from 0.10 on.
    Askama,
}

impl Dialect {
    pub(crate) fn is_jinja(self) -> bool {
        matches!(self, Dialect::Jinja | Dialect::Ansible | Dialect::Chat)
    }
}

/// The settings of a conversion. [`Options::new`] gives a dialect's own.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The language of the sources.
    pub dialect: Dialect,
    /// The line break after a `{% tag %}` is dropped.
    pub trim_blocks: bool,
    /// The blanks before a `{% tag %}` that starts its line are dropped.
    pub lstrip_blocks: bool,
    /// The whitespace around every tag is dropped, as with askama's `whitespace = "suppress"`.
    pub suppress_whitespace: bool,
    /// A source's last line break is printed.
    pub keep_trailing_newline: bool,
    /// HTML and XML sources escaped their data. If not, the results print it with `raw`.
    pub autoescape: bool,
    /// No name is ever absent, so the results need no guards.
    pub strict_undefined: bool,
    /// HTML and XML results are laid out by At's line rules, and may print other whitespace.
    pub tidy: bool,
    /// The name of the script for the filters that At has no builtin for.
    pub helper_file: String,
}

impl Options {
    /// The settings that the dialect has unless it is told otherwise.
    pub fn new(dialect: Dialect) -> Options {
        Options {
            dialect,
            trim_blocks: matches!(dialect, Dialect::Ansible | Dialect::Chat),
            lstrip_blocks: dialect == Dialect::Chat,
            suppress_whitespace: false,
            keep_trailing_newline: matches!(dialect, Dialect::Ansible | Dialect::Tera),
            autoescape: !matches!(dialect, Dialect::Ansible | Dialect::Chat),
            strict_undefined: dialect == Dialect::Askama,
            tidy: false,
            helper_file: "_compat.ats".to_owned(),
        }
    }
}
