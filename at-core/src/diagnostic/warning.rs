//! What makes a diagnostic a warning, and the edits that an editor can offer.

use super::{Diagnostic, ErrorKind};

/// The name of every warning, so that a misspelt one can be refused where it is allowed.
pub const WARNINGS: &[&str] = &[
    "bad-translation",
    "boolean-or",
    "kept-raw",
    "lost-blanks",
    "lost-indent",
    "not-converted",
    "other-syntax",
    "plain-at",
    "precedence",
    "set-as-text",
    "silent-else",
    "stray-brace",
    "swallowed-quote",
    "unbalanced-html",
    "unescaped",
    "unused",
];

/// Mends a mistake: the text `old`, which starts at the diagnostic's place, becomes `new`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub old: String,
    pub new: String,
}

/// A warning with no place yet. Its name is one of [`WARNINGS`].
pub fn warning(name: &'static str, message: impl Into<String>) -> Diagnostic {
    debug_assert!(WARNINGS.contains(&name), "`{name}` is not among the warnings");
    let mut diagnostic = Diagnostic::new(ErrorKind::Syntax, message);
    diagnostic.0.warning = Some(name);
    diagnostic
}

impl Diagnostic {
    /// The name of the warning, if this is one and not an error.
    pub fn warning(&self) -> Option<&str> {
        self.0.warning
    }

    #[doc(hidden)]
    #[must_use]
    pub fn with_fix(mut self, old: impl Into<String>, new: impl Into<String>) -> Diagnostic {
        self.0.fixes.push(Fix { old: old.into(), new: new.into() });
        self
    }

    #[doc(hidden)]
    pub fn fixes(&self) -> &[Fix] {
        &self.0.fixes
    }

    /// For a caller that knows better than the code that made the error.
    #[doc(hidden)]
    #[must_use]
    pub fn without_hints(mut self) -> Diagnostic {
        self.0.hints.clear();
        self.0.fixes.clear();
        self
    }
}
