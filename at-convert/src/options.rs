//! What the sources are written in, and how they were rendered.

use crate::Template;
use crate::parse::needs_tera2;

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
    Tera1,
    /// Tera 2, which has components in place of macros.
    Tera2,
    /// askama, from 0.10 on.
    Askama,
}

impl Dialect {
    /// Tera 2 if any of the templates has something that only it reads, and otherwise Tera 1.
    pub fn tera_of(templates: &[Template]) -> Dialect {
        let needs_second = templates.iter().any(|template| needs_tera2(template.source.text()));
        if needs_second { Dialect::Tera2 } else { Dialect::Tera1 }
    }

    pub(crate) fn is_tera(self) -> bool {
        matches!(self, Dialect::Tera1 | Dialect::Tera2)
    }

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
    /// What opens and closes a statement, a value and a comment.
    pub delimiters: [[String; 2]; 3],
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
            delimiters: [["{%", "%}"], ["{{", "}}"], ["{#", "#}"]]
                .map(|pair| pair.map(String::from)),
            trim_blocks: matches!(dialect, Dialect::Ansible | Dialect::Chat),
            lstrip_blocks: dialect == Dialect::Chat,
            suppress_whitespace: false,
            keep_trailing_newline: dialect == Dialect::Ansible || dialect.is_tera(),
            autoescape: !matches!(dialect, Dialect::Ansible | Dialect::Chat),
            strict_undefined: dialect == Dialect::Askama,
            tidy: false,
            helper_file: "_compat.ats".to_owned(),
        }
    }
}
