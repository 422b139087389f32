//! From a TOML table to settings, with the place of each mistake.

use at_core::diagnostic::{Diagnostic, WARNINGS};
use at_core::source::Source;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::{Settings, Types};

const KEYS: [&str; 9] = [
    "root",
    "types",
    "newline",
    "locales",
    "follow-links",
    "allow",
    "deny-warnings",
    "commands",
    "data",
];

/// Reads the table at `path` into `settings`, and says whether there is one.
pub fn read(source: &Source, path: &[&str], settings: &mut Settings) -> Result<bool, Diagnostic> {
    let document = DeTable::parse(source.text())
        .map_err(|error| source.error(error.span().unwrap_or_default(), error.message()))?;
    let mut table = document.get_ref();
    for key in path {
        let Some(value) = table.get(*key) else { return Ok(false) };
        table = Setting { source, key, value }.take("a table", DeValue::as_table)?;
    }
    for (key, value) in table {
        let setting = Setting { source, key: key.get_ref(), value };
        match setting.key {
            "root" => settings.root = Some(setting.text()?.into()),
            "types" => settings.types = Types::named(setting.one_of(&Types::NAMES)?),
            "newline" => settings.newline = Some(setting.one_of(&["lf", "crlf", "keep"])?.into()),
            "locales" => settings.locales = Some(setting.text()?.into()),
            "follow-links" => settings.follow_links = setting.flag()?,
            "allow" => settings.allow = setting.list(|item| item.one_of(WARNINGS))?,
            "deny-warnings" => settings.deny_warnings = setting.flag()?,
            "commands" => settings.commands = setting.list(Setting::text)?,
            "data" => settings.data = Some(setting.text()?.into()),
            unknown => {
                let error = source.error(key.span(), format!("At has no setting `{unknown}`"));
                return Err(among(error, unknown, &KEYS));
            }
        }
    }
    Ok(true)
}

fn among(error: Diagnostic, written: &str, known: &[&str]) -> Diagnostic {
    error
        .suggesting(written, known.iter().copied())
        .hint(format!("there are `{}`", known.join("`, `")))
}

#[derive(Clone, Copy)]
struct Setting<'s> {
    source: &'s Source,
    key: &'s str,
    value: &'s Spanned<DeValue<'s>>,
}

impl<'s> Setting<'s> {
    fn take<T>(self, what: &str, get: fn(&'s DeValue<'s>) -> Option<T>) -> Result<T, Diagnostic> {
        get(self.value.get_ref()).ok_or_else(|| {
            self.source.error(self.value.span(), format!("`{}` needs {what}", self.key))
        })
    }

    fn text(self) -> Result<&'s str, Diagnostic> {
        self.take("a string", DeValue::as_str)
    }

    fn flag(self) -> Result<bool, Diagnostic> {
        self.take("`true` or `false`", DeValue::as_bool)
    }

    fn one_of(self, known: &[&str]) -> Result<&'s str, Diagnostic> {
        let text = self.text()?;
        if known.contains(&text) {
            return Ok(text);
        }
        let message = format!("`{}` cannot be `{text}`", self.key);
        Err(among(self.source.error(self.value.span(), message), text, known))
    }

    fn list(
        self,
        item: fn(Setting<'s>) -> Result<&'s str, Diagnostic>,
    ) -> Result<Vec<String>, Diagnostic> {
        let values = self.take("a list of strings", DeValue::as_array)?;
        values.iter().map(|value| item(Setting { value, ..self }).map(String::from)).collect()
    }
}
