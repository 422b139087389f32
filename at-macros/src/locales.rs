//! The catalogues of the `locales` setting.

use std::cell::RefCell;
use std::rc::Rc;

use at_core::diagnostic::Diagnostic;
use at_core::source::Source;
use at_core::translate::Locales;
use at_settings::Settings;

/// Parsed once for all of a crate's macros, and again when a file has changed.
#[derive(Default)]
pub struct Catalogues(RefCell<Option<Rc<Locales>>>);

impl Catalogues {
    /// `None` without the setting.
    pub fn current(&self, settings: &Settings) -> Result<Option<Rc<Locales>>, Diagnostic> {
        let Some(shown) = &settings.locales else { return Ok(None) };
        if !cfg!(feature = "translation") {
            return Err(at_core::builtins::feature_is_off("locales", "translation"));
        }
        let mut known = self.0.borrow_mut();
        let changed = match &*known {
            Some(known) => known.changed()?,
            None => Some(Locales::read(&settings.folder.join(shown), shown)?),
        };
        if let Some(changed) = changed {
            *known = Some(Rc::new(changed));
        }
        Ok(known.clone())
    }
}

/// Whether a source may call `tr` or `date`. Other templates need not read every catalogue, nor be
/// built again when one changes.
pub fn may_be_needed(source: &Source) -> bool {
    let text = source.text();
    let is_called = |(at, name): (usize, &str)| {
        text[at + name.len()..].starts_with(['(', '{', '|', '['])
            && !text[..at].ends_with(|before: char| before.is_alphanumeric() || before == '_')
    };
    text.match_indices("tr").chain(text.match_indices("date")).any(is_called)
}
