//! An engine's catalogues. A template is lowered once for each locale that it is rendered in.

use std::sync::{Arc, Mutex, PoisonError};

use at_core::locale::{self, Tag};
use at_core::translate::{Locales, Translations};

use crate::Error;

#[derive(Clone, Default)]
pub(super) struct Catalogues {
    /// As they were when they were set.
    loaded: Option<Arc<Locales>>,
    /// As auto-reload last found them.
    reloaded: Arc<Mutex<Option<Arc<Locales>>>>,
}

impl Catalogues {
    #[inline]
    pub fn loaded(&self) -> Option<&Locales> {
        self.loaded.as_deref()
    }

    /// With `reload`, what the folder holds now. It is the same `Arc` until a file changes.
    pub fn get(&self, reload: bool) -> Result<Option<Arc<Locales>>, Error> {
        let Some(loaded) = self.loaded.as_ref().filter(|_| reload) else {
            return Ok(self.loaded.clone());
        };
        let mut reloaded = self.reloaded.lock().unwrap_or_else(PoisonError::into_inner);
        let latest = reloaded.get_or_insert_with(|| Arc::clone(loaded));
        if let Some(changed) = latest.changed()? {
            *latest = Arc::new(changed);
        }
        Ok(reloaded.clone())
    }
}

/// The index of the locale of this render. Asked-for names are never keys, so strangers cannot
/// fill a cache with them.
#[inline]
pub(super) fn chosen(locales: Option<&Locales>) -> Option<usize> {
    locales?.best_for(locale::current())
}

pub(super) fn translations(locales: &Locales) -> Translations<'_> {
    Translations::One(chosen(Some(locales)).map(|index| &locales.all()[index]))
}

/// What warnings are about: the locale that is chosen, or else all.
pub(super) fn reviewed(locales: &Locales) -> Translations<'_> {
    if locale::current() == Tag::SOURCE {
        Translations::Any(locales.all())
    } else {
        translations(locales)
    }
}

#[cfg(feature = "translation")]
impl super::Engine {
    /// Reads the gettext catalogues in a folder, for `@tr`: `de.po`, or `de/LC_MESSAGES/*.po`. A
    /// render chooses among them with [`Job::locale`](super::Job::locale).
    ///
    /// # Errors
    /// If the folder cannot be read, or a catalogue is broken. The engine is then as it was.
    pub fn set_locales(&mut self, folder: impl AsRef<std::path::Path>) -> Result<(), Error> {
        let loaded = Some(Arc::new(Locales::read(folder.as_ref(), folder.as_ref())?));
        self.change().catalogues = Catalogues { loaded, reloaded: Arc::default() };
        Ok(())
    }
}
