//! `--set KEY=VALUE` and `--set KEY:=JSON`.

use at_core::diagnostic::warning;
use at_core::limits::MOST_NESTING;
use at_template::{Diagnostic, ErrorKind, Source};

use crate::data::{self, Data, Format, Key};

#[derive(Clone)]
pub struct Setting {
    /// As it was written.
    key: String,
    path: Vec<String>,
    value: String,
    is_json: bool,
}

impl Setting {
    pub fn parse(text: &str) -> Result<Setting, String> {
        let (key, value) = text.split_once('=').ok_or("write KEY=VALUE, such as user.name=Ada")?;
        let (key, is_json) = key.strip_suffix(':').map_or((key, false), |key| (key, true));
        let mut path: Vec<String> = Vec::new();
        for part in key.split('.') {
            match path.last_mut().filter(|last| last.ends_with('\\')) {
                Some(last) => last.replace_range(last.len() - 1.., &format!(".{part}")),
                None => path.push(part.to_owned()),
            }
        }
        if path.iter().any(String::is_empty) {
            return Err("a part of the key is empty".into());
        } else if path.len() > MOST_NESTING {
            return Err("the key is nested past the depth limit".into());
        }
        let setting = Setting { key: key.to_owned(), path, value: value.to_owned(), is_json };
        match setting.value() {
            Ok(_) => Ok(setting),
            Err(error) => {
                Err(format!("{}; for text, write `{key}=` with no colon", error.message()))
            }
        }
    }

    fn value(&self) -> Result<Data, Diagnostic> {
        match self.is_json {
            true => data::read_any(&Source::new("--set", &self.value), Some(Format::Json)),
            false => Ok(Data::text(&self.value)),
        }
    }

    /// Gives a warning if text takes the place of a boolean or a number.
    pub fn apply(&self, data: &mut Data) -> Result<Option<Diagnostic>, Diagnostic> {
        let Setting { key, value, .. } = self;
        let target = self.path.iter().try_fold(data, |data, step| self.part_of(data, step))?;
        let was = match std::mem::replace(target, self.value()?) {
            _ if self.is_json => return Ok(None),
            Data::Key(Key::Bool(_)) => "a boolean",
            Data::Float(_) | Data::Key(Key::Integer(_) | Key::Wide(_) | Key::Large(_)) => {
                "a number"
            }
            _ => return Ok(None),
        };
        // Other text, such as `latest`, is surely meant as text.
        let typed = serde_json::from_str::<serde_json::Value>(&value.to_lowercase()).ok();
        let typed = typed.filter(|typed| typed.is_boolean() || typed.is_number());
        Ok(typed.map(|_| {
            let message = format!("`--set {key}={value}` puts text in the place of {was}");
            let typed = value.to_lowercase();
            warning("set-as-text", message).hint(format!("write `{key}:={typed}`"))
        }))
    }

    /// Makes the part if it is not there.
    fn part_of<'d>(&self, data: &'d mut Data, step: &str) -> Result<&'d mut Data, Diagnostic> {
        let index = step.parse::<usize>().ok().filter(|_| matches!(data, Data::List(_)));
        let Some(index) = index else { return Ok(data.field_mut(step)) };
        data.item_mut(index).map_err(|length| {
            let message = format!("`--set {}` is past the end of a list of {length}", self.key);
            Diagnostic::new(ErrorKind::Value, message)
                .hint(format!("indexes start at 0, and {length} adds an item"))
        })
    }
}
