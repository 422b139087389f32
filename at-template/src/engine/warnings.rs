//! What an engine can say of a template without running it, beyond its errors.

use at_core::lower::{Survey, survey};

use super::Engine;
use crate::{Diagnostic, Error};

impl Engine {
    /// What in a template, or in the files that it names, renders without an error and probably not
    /// as it was meant. [`Diagnostic::warning`] gives each one's name. They are worked out anew at
    /// each call, and at no other time.
    ///
    /// ```
    /// let mut engine = at_template::Engine::new();
    /// engine.add_template("hi", r#"@(nick || "anon")"#)?;
    /// assert_eq!(engine.warnings("hi")?[0].warning(), Some("boolean-or"));
    /// # Ok::<(), at_template::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no such template, or it cannot be read. [`Engine::check`] has all other errors.
    pub fn warnings(&self, name: &str) -> Result<Vec<Diagnostic>, Error> {
        self.source(name)?;
        let (mut found, is_chosen) = self.library.with_options(name, |name, options| {
            (at_core::warn::warnings(name, options), options.escaping.is_some())
        })?;
        // A host that chose no escaping has said what it means.
        found.retain(|one| !is_chosen || one.warning() != Some("unescaped"));
        Ok(found)
    }

    #[doc(hidden)]
    pub fn survey(&self, name: &str) -> Result<Survey, Error> {
        self.library.with_options(name, survey)?
    }
}
