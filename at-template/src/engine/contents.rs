//! What an engine has: its templates and globals, and what a template reads.

use std::collections::BTreeSet;
use std::sync::Arc;

use at_core::eval::Mode;
use at_core::lower::{EntryPoint, resolve_name};
use at_core::value::{Val, owned_from_serialize, view};
use serde_core::Serialize;

use super::Engine;
use crate::Error;

impl Engine {
    /// Adds or replaces a name that every template and script can read, unless its own data has
    /// that name. If the value cannot be converted, using it is that error.
    pub fn add_global(&mut self, name: impl Into<String>, value: impl Serialize) {
        let value: Val<'static> = owned_from_serialize(&value).unwrap_or_else(view::refused);
        Arc::make_mut(&mut self.library).globals.insert(name.into(), value);
    }

    /// With `true`, `x.name()` calls the method of an [`Object`](crate::Object) that has one. A
    /// misspelt method is then found when it is reached, and no longer before anything runs.
    pub fn allow_methods(&mut self, allow: bool) {
        self.change().mode.has_methods = allow;
    }

    /// Removes a template that was added, and says whether there was one. A file of that name in
    /// the folder is not removed, and is read from now on.
    pub fn remove_template(&mut self, name: &str) -> bool {
        let name =
            resolve_name("", name).ok().filter(|name| self.library.sources.contains_key(name));
        name.is_some_and(|name| self.change().sources.remove(&name).is_some())
    }

    /// The names of the templates that were added, and of the folder's files but for hidden ones,
    /// sorted. A function given to [`Engine::set_loader`] has none to list.
    ///
    /// # Errors
    /// If the folder cannot be read.
    pub fn template_names(&self) -> Result<Vec<String>, Error> {
        let loaded = self.library.loader.as_ref().map(|loader| loader.names()).transpose()?;
        let names = self.library.sources.keys().cloned().chain(loaded.into_iter().flatten());
        Ok(names.collect::<BTreeSet<_>>().into_iter().collect())
    }

    /// The names that a template reads from its data in any branch, with those of its layouts and
    /// includes, sorted. Globals and commands are left out, and so is what `@render` or `@eval`
    /// may come to read.
    ///
    /// # Errors
    /// As for [`Engine::check`], though any method may be called.
    pub fn variables(&self, name: &str) -> Result<Vec<String>, Error> {
        let library = &*self.library;
        let is_given = |name: &str| {
            library.globals.contains_key(name)
                || library.commands.get(name).is_some_and(|command| command.shape().least == 0)
        };
        library.with_lowered(name, (EntryPoint::Whole, Mode::IN_PLACE), |lowered| {
            let names: BTreeSet<_> = lowered.executable.data_names().collect();
            Ok(names.into_iter().filter(|name| !is_given(name)).map(str::to_owned).collect())
        })
    }
}
