//! Translations by locale, and finding those of a message.

use std::collections::HashMap;
use std::sync::Arc;

use super::message::{Message, Piece, Style, folded};
use super::rule::Rule;
use crate::diagnostic::Location;
use crate::locale::Tag;
use crate::source::Source;

/// One `.po` file, without its fuzzy and empty entries.
#[derive(Debug)]
pub struct Catalogue {
    pub(super) source: Source,
    pub(super) rule: Rule,
    pub(super) entries: HashMap<Key, Translated>,
}

#[cfg(not(feature = "translation"))]
impl Catalogue {
    pub fn read(_name: &str, _bytes: &[u8]) -> Result<Catalogue, crate::diagnostic::Diagnostic> {
        Err(crate::builtins::feature_is_off("locales", "translation"))
    }
}

/// A context, and a msgid in the spelling of [`Message::id`].
pub(super) type Key = (Option<String>, String);

#[derive(Debug)]
pub(super) struct Translated {
    /// In the spelling of a [`Key`].
    pub plural: Option<String>,
    /// It has the flag `python-format`.
    pub is_percent: bool,
    /// Each text, with the offset of its keyword.
    pub forms: Vec<(usize, String)>,
}

/// Wrapping and the letter after a `%(name)` are no part of a message.
pub(super) fn key(context: Option<&str>, id: &str) -> Key {
    let mut id = folded(id);
    let mut from = 0;
    while let Some(start) = id[from..].find("%(")
        && let Some(len) = id[from + start..].find(')')
    {
        from += start + len + 1;
        if id[from..].starts_with(['d', 'i']) {
            id.replace_range(from..=from, "s");
        }
    }
    (context.map(str::to_owned), id)
}

/// A locale with its own catalogues, and then those of each that it falls back to.
#[derive(Clone, Debug)]
pub struct Locale {
    pub tag: Tag,
    /// As its file or folder spells it.
    pub name: String,
    pub catalogues: Vec<Arc<Catalogue>>,
}

/// What a program is translated into.
#[derive(Clone, Copy, Debug)]
pub enum Translations<'t> {
    /// One locale, or with `None` the source's own language.
    One(Option<&'t Locale>),
    /// Whichever of these each render asks for. They are sorted by their tags.
    Any(&'t [Locale]),
}

impl<'t> Translations<'t> {
    pub fn locales(self) -> &'t [Locale] {
        match self {
            Translations::One(locale) => locale.map_or(&[], std::slice::from_ref),
            Translations::Any(locales) => locales,
        }
    }
}

/// The entry for a message.
#[derive(Clone, Copy)]
pub struct Found<'c> {
    catalogue: &'c Catalogue,
    entry: &'c Translated,
    pub style: Style,
}

/// The keys that one of a message's texts may have: in braces, and with percent signs.
fn spellings(message: &Message<'_>, text: usize) -> Vec<(Key, Style)> {
    let mut ids =
        Vec::from([Style::Braces, Style::Percent].map(|style| (message.id(text, style), style)));
    // Jinja and Django double a `%` only in a text that they format.
    if !message.pieces().any(|piece| matches!(piece, Piece::Placeholder(..))) {
        ids.push((ids[1].0.replace("%%", "%"), Style::Percent));
    }
    ids.into_iter().map(|(id, style)| (key(message.context, &id), style)).collect()
}

impl Locale {
    pub fn find(&self, message: &Message<'_>) -> Option<Found<'_>> {
        let ids = spellings(message, 0);
        let plurals = if message.has_plural() { spellings(message, 1) } else { Vec::new() };
        self.catalogues.iter().find_map(|catalogue| {
            let entry_for = |(id, _): &(Key, Style)| catalogue.entries.get(id);
            let (entry, (id, first_style)) =
                ids.iter().find_map(|id| Some((entry_for(id)?, id)))?;
            // Where the msgid suits both styles, the entry's flag or its plural may tell.
            let of_plural = plurals.iter().find(|((_, id), _)| entry.plural.as_ref() == Some(id));
            let style = match of_plural {
                _ if *id != ids[1].0 => *first_style,
                Some((_, Style::Percent)) => Style::Percent,
                _ if entry.is_percent => Style::Percent,
                _ => *first_style,
            };
            (entry.plural.is_some() || plurals.is_empty()).then_some(Found {
                catalogue,
                entry,
                style,
            })
        })
    }

    /// The translation of text that has no placeholders.
    pub fn word(&self, context: Option<&str>, id: &str) -> Option<&str> {
        let key = key(context, id);
        let entry = self.catalogues.iter().find_map(|catalogue| catalogue.entries.get(&key))?;
        entry.forms.first().map(|(_, text)| text.as_str())
    }

    /// The rule for the messages that it lacks, which keeps them numbered as the others are.
    pub fn usual_rule(&self) -> Option<&Rule> {
        self.catalogues.first().map(|catalogue| &catalogue.rule)
    }
}

impl<'c> Found<'c> {
    pub fn rule(&self) -> &'c Rule {
        &self.catalogue.rule
    }

    /// The forms that a message can take, by their numbers.
    pub fn forms(&self, message: &Message<'_>) -> std::ops::Range<usize> {
        if message.has_plural() {
            return 0..self.rule().forms();
        }
        let only = if self.entry.plural.is_some() { self.rule().form(1) } else { 0 };
        only..only + 1
    }

    /// Empty if the entry lacks that form.
    pub fn text(&self, form: usize) -> &'c str {
        self.entry.forms.get(form).map_or("", |(_, text)| text)
    }

    pub fn location(&self, form: usize) -> Location {
        let forms = &self.entry.forms;
        let start = forms.get(form).or(forms.last()).map_or(0, |&(start, _)| start);
        self.catalogue.source.locate(start..usize::MAX)
    }
}
