//! Escaping data for its place in a page.

use crate::output::Buffer;
use crate::value::{Origin, Outcome, Val};

/// How the data of a template is escaped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Escaping {
    None,
    Html,
    Xml,
    /// By a function of the host's, which the sink is given.
    Custom,
}

/// How far into a page the template text has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place(Escaping);

impl Place {
    /// The top of a page.
    pub const fn start(escaping: Escaping) -> Place {
        Place(escaping)
    }

    /// The place after some template text.
    #[must_use]
    pub fn after_text(self, _text: &str) -> Place {
        self
    }

    /// The escaper for data here, or why data is refused here; and the place after the data.
    pub fn for_data(self) -> Outcome<(Escaper, Place)> {
        Ok((if self.0 == Escaping::None { Escaper::None } else { Escaper::Text }, self))
    }

    /// Inside `<pre>` or `<textarea>`, where no indentation is added.
    pub fn keeps_whitespace(self) -> bool {
        false
    }
}

/// How data is written in one place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Escaper {
    None,
    Text,
}

impl Escaper {
    /// Writes a value that holds no template text.
    pub fn write(self, value: &Val<'_>, out: &mut Buffer) -> Outcome<()> {
        let text = value.to_text()?;
        if self == Escaper::None || matches!(value.as_str(), Some((Origin::Raw | Origin::Html, _)))
        {
            out.push_str(&text);
        } else {
            let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
            out.push_str(&text.replace('"', "&quot;").replace('\'', "&#39;"));
        }
        Ok(())
    }
}
