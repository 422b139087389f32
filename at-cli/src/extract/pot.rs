//! A `.pot` file.

use std::fmt;

use at_core::translate::{Message, Piece, Style, date_names};
use at_template::{Diagnostic, ErrorKind};
use indexmap::{IndexMap, IndexSet};

/// It has no date, so that the same messages give the same file; and no `Plural-Forms`, which
/// `msginit` adds, since `msgfmt --check` refuses the usual stand-in.
const HEADER: &str = r#"#, fuzzy
msgid ""
msgstr ""
"Project-Id-Version: PACKAGE VERSION\n"
"Report-Msgid-Bugs-To: \n"
"PO-Revision-Date: YEAR-MO-DA HO:MI+ZONE\n"
"Last-Translator: FULL NAME <EMAIL@ADDRESS>\n"
"Language-Team: LANGUAGE <LL@li.org>\n"
"Language: \n"
"MIME-Version: 1.0\n"
"Content-Type: text/plain; charset=UTF-8\n"
"Content-Transfer-Encoding: 8bit\n"
"#;

/// By context and msgid, in the order of first appearance.
#[derive(Default)]
pub struct Pot(IndexMap<(Option<String>, String), Extracted>);

#[derive(Default)]
struct Extracted {
    plural: Option<String>,
    has_placeholders: bool,
    comments: IndexSet<Vec<String>>,
    places: IndexSet<String>,
}

/// gettext sets a name that holds blanks between isolates.
pub fn place(file: &str, line: usize) -> String {
    let file = file.replace('\\', "/").replace(char::is_control, "?");
    if file.contains(' ') {
        format!("\u{2068}{file}\u{2069}:{line}")
    } else {
        format!("{file}:{line}")
    }
}

impl Pot {
    pub fn add(
        &mut self,
        message: &Message<'_>,
        place: String,
        comment: Vec<String>,
    ) -> Result<(), Diagnostic> {
        let id = message.id(0, Style::Braces);
        // The empty msgid is the header's.
        if id.is_empty() {
            return Ok(());
        }
        let entry = self.0.entry((message.context.map(str::to_owned), id)).or_default();
        let plural = message.has_plural().then(|| message.id(1, Style::Braces));
        if let (Some(own), Some(other)) = (&plural, &entry.plural)
            && own != other
        {
            let message = format!("this message has the plural `{other}` elsewhere");
            let hint = "write both alike, or give one a `context`";
            return Err(Diagnostic::new(ErrorKind::Syntax, message).hint(hint));
        }
        entry.plural = entry.plural.take().or(plural);
        entry.has_placeholders |=
            message.pieces().any(|piece| matches!(piece, Piece::Placeholder(..)));
        entry.comments.insert(comment);
        entry.places.insert(place);
        Ok(())
    }

    /// Adds the names that a format of `date` prints.
    pub fn add_date_names(&mut self, format: &str, place: &str) {
        let letter = |after: &str| {
            after.chars().find(|flag| !flag.is_ascii_digit() && !"-_^#".contains(*flag))
        };
        let format = format.replace("%%", "").replace("%h", "%b");
        let letters: Vec<_> = format.split('%').skip(1).filter_map(letter).collect();
        for (letter, context, name) in
            date_names::all().filter(|(letter, ..)| letters.contains(letter))
        {
            let entry = self.0.entry((context.map(str::to_owned), name.to_owned())).or_default();
            entry.comments.insert(vec![format!("A name in dates, as %{letter} prints it.")]);
            entry.places.insert(place.to_owned());
        }
    }
}

fn quoted(text: &str) -> String {
    let escaped = |character: char| match character {
        '"' | '\\' => format!("\\{character}"),
        '\t' => "\\t".to_owned(),
        _ if character.is_ascii_control() => format!("\\{:03o}", u32::from(character)),
        _ => character.to_string(),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}

impl fmt::Display for Pot {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(HEADER)?;
        for ((context, id), entry) in &self.0 {
            writeln!(out)?;
            entry.comments.iter().flatten().try_for_each(|line| writeln!(out, "#. {line}"))?;
            entry.places.iter().try_for_each(|place| writeln!(out, "#: {place}"))?;
            if entry.has_placeholders {
                writeln!(out, "#, python-brace-format")?;
            }
            context.iter().try_for_each(|context| writeln!(out, "msgctxt {}", quoted(context)))?;
            writeln!(out, "msgid {}", quoted(id))?;
            match &entry.plural {
                Some(plural) => {
                    writeln!(
                        out,
                        "msgid_plural {}\nmsgstr[0] \"\"\nmsgstr[1] \"\"",
                        quoted(plural)
                    )?;
                }
                None => writeln!(out, "msgstr \"\"")?,
            }
        }
        Ok(())
    }
}
