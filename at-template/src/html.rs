//! Text that is finished HTML.

use std::fmt;

/// Finished HTML, as `html!` makes it.
///
/// A template prints it unchanged in element text. Anywhere else, such as in an attribute or a
/// script, it is data and is escaped like any other text.
///
/// ```
/// let rule = at_template::Html::trusted("<hr>");
/// assert_eq!(rule.as_str(), "<hr>");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Html(String);

impl Html {
    /// Takes text as HTML, unchecked. Never give it text that a stranger wrote.
    pub fn trusted(html: impl Into<String>) -> Html {
        Html(html.into())
    }

    /// The HTML.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The HTML, without a copy.
    pub fn into_string(self) -> String {
        self.0
    }
}

impl fmt::Display for Html {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.0)
    }
}

impl AsRef<str> for Html {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

/// The pieces one after another.
impl FromIterator<Html> for Html {
    fn from_iter<I: IntoIterator<Item = Html>>(pieces: I) -> Html {
        Html(pieces.into_iter().map(Html::into_string).collect())
    }
}

impl From<Html> for String {
    fn from(html: Html) -> String {
        html.0
    }
}

/// A plain string to every serializer but At's own, which knows the name.
impl serde_core::Serialize for Html {
    fn serialize<S: serde_core::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_struct("$at::Html", &self.0)
    }
}
