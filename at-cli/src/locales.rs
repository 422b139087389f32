//! The folder of `--locales`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use at_core::translate::{Locale, Locales, Style};
use at_template::Error;

use crate::changes::Used;
use crate::extract::templates_in;

/// Notes all that could hold a catalogue, even while one is broken.
pub fn watch(folder: &Path, used: &Used) {
    let inside =
        |folder: &Path| folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    used.note(folder);
    for path in inside(folder) {
        let messages = path.join("LC_MESSAGES");
        inside(&messages).chain([path, messages]).for_each(|path| used.note(&path));
    }
}

/// How many messages each locale lacks, a line for each. Files that cannot be read are left to the check itself.
pub fn summary(folder: &Path, files: &[PathBuf]) -> Result<String, Error> {
    let locales = Locales::read(folder, folder)?;
    let templates: Vec<_> = files.iter().flat_map(|file| templates_in(file)).flatten().collect();
    let mut messages = BTreeMap::new();
    for message in templates.iter().flat_map(|template| template.messages()).flatten() {
        let id = message.id(0, Style::Braces);
        if !id.is_empty()
            && (message.has_plural() || !messages.contains_key(&(message.context, id.clone())))
        {
            messages.insert((message.context, id), message);
        }
    }
    let line = |locale: &Locale| {
        let lacking = messages.values().filter(|message| locale.find(message).is_none()).count();
        let noun = if messages.len() == 1 { "message" } else { "messages" };
        format!("{} lacks {lacking} of {} {noun}\n", locale.name, messages.len())
    };
    Ok(locales.all().iter().map(line).collect())
}
