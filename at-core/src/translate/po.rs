//! Reading a gettext `.po` file.

use std::collections::{HashMap, HashSet};

use encoding_rs::{Encoding, UTF_8};

use super::catalogue::{Catalogue, Translated, key};
use super::rule::Rule;
use crate::diagnostic::Diagnostic;
use crate::source::Source;

impl Catalogue {
    /// `name` is what errors show.
    pub fn read(name: &str, bytes: &[u8]) -> Result<Catalogue, Diagnostic> {
        let (source, encoding) = decode(name, bytes)?;
        let mut reader = Reader { source: &source, encoding, at: 0, flags: Vec::new() };
        let (mut rule, mut entries, mut seen) = (Rule::default(), HashMap::new(), HashSet::new());
        while let Some(Written { start, context, id, plural, forms, flags }) = reader.entry()? {
            if !seen.insert((context.clone(), id.clone())) {
                let error =
                    source.error(start..start + 5, "this message is in the catalogue twice");
                return Err(error.hint("remove one, or join them with `msguniq`"));
            }
            if context.is_none() && id.is_empty() {
                rule = rule_of(&source, &forms[0])?;
            } else if !flags.contains(&"fuzzy") && forms.iter().any(|(_, text)| !text.is_empty()) {
                let plural = plural.map(|plural| key(None, &plural).1);
                let entry =
                    Translated { plural, is_percent: flags.contains(&"python-format"), forms };
                entries.entry(key(context.as_deref(), &id)).or_insert(entry);
            }
        }
        Ok(Catalogue { source, rule, entries })
    }
}

fn rule_of(source: &Source, (start, header): &(usize, String)) -> Result<Rule, Diagnostic> {
    let mut fields = header.lines().filter_map(|line| line.split_once(':'));
    let Some((name, value)) =
        fields.find(|(name, _)| name.trim().eq_ignore_ascii_case("Plural-Forms"))
    else {
        return Ok(Rule::default());
    };
    Rule::parse(value).map_err(|fault| {
        let at = start + source.text()[*start..].find(name).unwrap_or(0);
        source
            .error(at..at + name.len(), format!("this `Plural-Forms` cannot be used: {fault}"))
            .hint("it is written as in `nplurals=2; plural=(n != 1);`")
    })
}

/// The text, in the charset that the header declares.
fn decode(name: &str, bytes: &[u8]) -> Result<(Source, &'static Encoding), Diagnostic> {
    let lossy = || Source::new(name, String::from_utf8_lossy(bytes));
    let label =
        charset(bytes).filter(|label| label != "charset" && Encoding::for_bom(bytes).is_none());
    let encoding = match label {
        None => UTF_8,
        Some(label) => encoding_named(&label).ok_or_else(|| {
            let at = lossy().text().find("charset=").unwrap_or(0);
            lossy()
                .error(at..at + 8, format!("the charset `{label}` is not known"))
                .hint("convert the file with `msgconv --to-code=UTF-8`")
        })?,
    };
    if encoding == UTF_8 {
        let source = Source::decode(name, bytes.to_vec()).map_err(|error| error.first().clone())?;
        return Ok((source, encoding));
    }
    let (text, had_errors) = encoding.decode_without_bom_handling(bytes);
    let source = Source::new(name, text);
    match source.text().find('\u{fffd}').filter(|_| had_errors) {
        None => Ok((source, encoding)),
        Some(at) => Err(source
            .error(at..at + 3, format!("this is not valid {}", encoding.name()))
            .hint("correct the `charset` in the header, or save the file in that one")),
    }
}

/// In lower case.
fn charset(bytes: &[u8]) -> Option<String> {
    let lines = bytes.split(|&byte| byte == b'\n' || byte == b'\r');
    let header = lines.filter(|line| !line.starts_with(b"#")).take(100).flatten();
    let joined: String = header
        .filter(|&&byte| byte != b'"')
        .map(|byte| char::from(byte.to_ascii_lowercase()))
        .collect();
    let field = joined.split_once("content-type:")?.1.split('\\').next()?;
    Some(field.split_once("charset=")?.1.split([';', ' ']).next()?.to_owned())
}

/// gettext has names of its own for a few, and takes ASCII as a part of UTF-8.
fn encoding_named(label: &str) -> Option<&'static Encoding> {
    let label = match label {
        "" | "ascii" | "us-ascii" => "utf-8",
        "cp874" => "windows-874",
        "cp932" => "shift_jis",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        other => other,
    };
    Encoding::for_label_no_replacement(label.as_bytes()).map(Encoding::output_encoding)
}

/// An entry as it stands in the file.
struct Written<'s> {
    start: usize,
    context: Option<String>,
    id: String,
    plural: Option<String>,
    forms: Vec<(usize, String)>,
    flags: Vec<&'s str>,
}

struct Reader<'s> {
    source: &'s Source,
    encoding: &'static Encoding,
    at: usize,
    /// Those in the comments since the last keyword.
    flags: Vec<&'s str>,
}

impl<'s> Reader<'s> {
    fn rest(&self) -> &'s str {
        &self.source.text()[self.at..]
    }

    fn skip_blanks_and_comments(&mut self) {
        loop {
            self.at += self.rest().len() - self.rest().trim_start().len();
            let Some(comment) = self.rest().strip_prefix('#') else { return };
            let comment = comment.split('\n').next().unwrap_or_default();
            if let Some(flags) = comment.strip_prefix([',', '=']) {
                self.flags.extend(flags.split(',').map(str::trim));
            } else if comment.starts_with('~') {
                // They were those of an obsolete entry.
                self.flags.clear();
            }
            self.at += 1 + comment.len();
        }
    }

    fn entry(&mut self) -> Result<Option<Written<'s>>, Diagnostic> {
        self.skip_blanks_and_comments();
        self.field("domain")?;
        if self.rest().is_empty() {
            return Ok(None);
        }
        let flags = std::mem::take(&mut self.flags);
        let context = self.field("msgctxt")?.map(|(_, context)| context);
        let (start, id) = self.required("msgid")?;
        let plural = self.field("msgid_plural")?.map(|(_, plural)| plural);
        let mut forms =
            vec![self.required(if plural.is_some() { "msgstr[0]" } else { "msgstr" })?];
        while plural.is_some() && self.rest().starts_with("msgstr") {
            forms.push(self.required(&format!("msgstr[{}]", forms.len()))?);
        }
        Ok(Some(Written { start, context, id, plural, forms, flags }))
    }

    fn required(&mut self, keyword: &str) -> Result<(usize, String), Diagnostic> {
        self.field(keyword)?.ok_or_else(|| self.expected(&format!("`{keyword}`")))
    }

    fn expected(&self, what: &str) -> Diagnostic {
        // At the end of the file, the last line says more than none.
        let at = self.at.min(self.source.text().trim_end().len());
        self.source
            .error(at..at + 1, format!("expected {what} in this catalogue"))
            .hint("an entry is `msgid \"...\"` and `msgstr \"...\"`; a quote in either is `\\\"`")
    }

    /// The offset of a keyword and the strings after it, if it is next.
    fn field(&mut self, keyword: &str) -> Result<Option<(usize, String)>, Diagnostic> {
        let is_whole = |rest: &str| {
            !rest.starts_with(|next: char| next.is_alphanumeric() || "_[".contains(next))
        };
        if !self.rest().strip_prefix(keyword).is_some_and(is_whole) {
            return Ok(None);
        }
        let (start, mut text) = (self.at, String::new());
        self.at += keyword.len();
        self.skip_blanks_and_comments();
        if !self.rest().starts_with('"') {
            return Err(self.expected("a string in quotes"));
        }
        while self.rest().starts_with('"') {
            self.string(&mut text)?;
            self.skip_blanks_and_comments();
        }
        Ok(Some((start, text)))
    }

    fn string(&mut self, out: &mut String) -> Result<(), Diagnostic> {
        let opening = self.at;
        self.at += 1;
        loop {
            let run = self.rest().find(['"', '\\', '\n']).unwrap_or(self.rest().len());
            out.push_str(&self.rest()[..run]);
            self.at += run;
            match self.rest().as_bytes().first() {
                Some(b'"') => {
                    self.at += 1;
                    return Ok(());
                }
                Some(b'\\') => self.escapes(out)?,
                _ => {
                    let error =
                        self.source.error(opening..opening + 1, "this string is not closed");
                    return Err(error.hint("end each line of a string with `\"`"));
                }
            }
        }
    }

    /// Escapes in a row stand for bytes, which may together be one character.
    fn escapes(&mut self, out: &mut String) -> Result<(), Diagnostic> {
        let (start, mut bytes) = (self.at, Vec::new());
        while let Some(rest) = self.rest().strip_prefix('\\') {
            let number = |digits: &str, radix, most| {
                let len =
                    digits.chars().take(most).take_while(|digit| digit.is_digit(radix)).count();
                u8::from_str_radix(&digits[..len], radix).ok().map(|byte| (Some(byte), len))
            };
            let meant = match rest.as_bytes().first() {
                Some(b'\n') => Some((None, 1)),
                Some(b'x') => number(&rest[1..], 16, 2).map(|(byte, len)| (byte, len + 1)),
                Some(b'0'..=b'7') => number(rest, 8, 3),
                first => (b"ntrabfv\\\"'?".iter().position(|letter| Some(letter) == first))
                    .map(|at| (Some(b"\n\t\r\x07\x08\x0c\x0b\\\"'?"[at]), 1)),
            };
            let (byte, len) = meant.ok_or_else(|| {
                let error = self.source.error(self.at..self.at + 2, "this escape is not known");
                error.hint("a plain backslash is `\\\\`")
            })?;
            bytes.extend(byte);
            self.at += 1 + len;
        }
        let text = self.encoding.decode_without_bom_handling_and_without_replacement(&bytes);
        out.push_str(&text.ok_or_else(|| {
            self.source
                .error(start..self.at, format!("these are not valid {}", self.encoding.name()))
        })?);
        Ok(())
    }
}
