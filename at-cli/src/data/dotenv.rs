//! `.env` files: `NAME=value`, where every value is text.

use std::ops::Range;

use at_template::{Diagnostic, ErrorKind, Source};

use super::{Data, Key, Map, duplicate};

const BLANKS: [char; 2] = [' ', '\t'];
/// The bytes that `${NAME}` may add to the data.
const MOST_EXPANDED: usize = 128 << 20;

pub fn read(source: &Source) -> Result<Data, Diagnostic> {
    let mut reader = Reader { source, rest: source.text(), map: Map::new(), expanded: 0 };
    loop {
        reader.rest = reader.rest.trim_start();
        match reader.rest.chars().next() {
            None => return Ok(Data::map(reader.map)),
            Some('#') => reader.skip_line(),
            Some(_) => reader.entry()?,
        }
    }
}

struct Reader<'s> {
    source: &'s Source,
    rest: &'s str,
    map: Map,
    expanded: usize,
}

impl<'s> Reader<'s> {
    fn entry(&mut self) -> Result<(), Diagnostic> {
        let exported = self.rest.strip_prefix("export").filter(|after| after.starts_with(BLANKS));
        self.rest = exported.unwrap_or(self.rest).trim_start_matches(BLANKS);
        let line = self.line();
        let is_name = |name: &&str| {
            !name.is_empty()
                && name.chars().all(|next| next.is_alphanumeric() || "_.-".contains(next))
        };
        let written = line.split_once('=').map(|(name, _)| name);
        let Some(name) = written.map(|name| name.trim_end_matches(BLANKS)).filter(is_name) else {
            return Err(self
                .error(line.len(), "this line is not `NAME=value`")
                .hint("start a comment with `#`, and put a value of several lines in quotes"));
        };
        let key = Key::Text(name.into());
        if self.map.contains_key(&key) {
            return Err(duplicate(&key).at(self.source.locate(self.next(name.len()))));
        }
        self.rest = &self.rest[written.unwrap_or_default().len() + 1..];
        let value = self.value()?;
        self.map.insert(key, Data::text(&value));
        Ok(())
    }

    fn value(&mut self) -> Result<String, Diagnostic> {
        let line = self.line();
        // Only a `#` after a blank starts a comment, so `COLOR=#fff` has a value.
        let comment = line.match_indices('#').find(|(at, _)| line[..*at].ends_with(BLANKS));
        let length = line[..comment.map_or(line.len(), |(at, _)| at)].trim_matches(BLANKS).len();
        self.rest = self.rest.trim_start_matches(BLANKS);
        let value = match self.rest.chars().next() {
            Some(quote @ ('"' | '\'')) => self.quoted(quote)?,
            Some('“' | '„' | '‘') => {
                let hint = "write `\"` or `'`; a word processor may have changed it";
                return Err(self.error(3, "this is a typographic quote").hint(hint));
            }
            _ => self.unescaped(length, false)?,
        };
        self.rest = self.rest.trim_start_matches(BLANKS);
        if !self.line().is_empty() && !self.rest.starts_with('#') {
            let hint = "put all of the value in one pair of quotes; inside `\"`, a quote is `\\\"`";
            return Err(self.error(1, "there is more after the closing quote").hint(hint));
        }
        self.skip_line();
        Ok(value)
    }

    fn quoted(&mut self, quote: char) -> Result<String, Diagnostic> {
        let mut is_escaped = false;
        let length = self.rest[1..].find(|next| {
            let closes = next == quote && !is_escaped;
            is_escaped = quote == '"' && next == '\\' && !is_escaped;
            closes
        });
        let length = length.ok_or_else(|| self.error(1, "this quote is never closed"))?;
        self.rest = &self.rest[1..];
        let value = match quote {
            '"' => self.unescaped(length, true)?,
            _ => self.take(length).to_owned(),
        };
        self.take(1);
        Ok(value)
    }

    /// Takes so many bytes, with `${NAME}` replaced.
    fn unescaped(&mut self, length: usize, has_escapes: bool) -> Result<String, Diagnostic> {
        let (mut value, after) = (String::new(), self.rest.len() - length);
        loop {
            let text = &self.rest[..self.rest.len() - after];
            let (written, meant) = match text.as_bytes() {
                [] => return Ok(value),
                [b'\\', b'n', ..] if has_escapes => (2, "\n"),
                [b'\\', b'r', ..] if has_escapes => (2, "\r"),
                [b'\\', b't', ..] if has_escapes => (2, "\t"),
                [b'\\', b'"' | b'\\' | b'$', ..] if has_escapes => (2, &text[1..2]),
                [b'$', b'{', ..] => {
                    self.expand(text, &mut value)?;
                    continue;
                }
                _ => (text.ceil_char_boundary(1), &text[..text.ceil_char_boundary(1)]),
            };
            value.push_str(meant);
            self.take(written);
        }
    }

    fn expand(&mut self, text: &str, value: &mut String) -> Result<(), Diagnostic> {
        let reference = &text[..text.find('}').map_or(2, |at| at + 1)];
        let name = reference[2..].trim_end_matches('}');
        let Some(Data::Key(Key::Text(earlier))) = self.map.get(&Key::Text(name.into())) else {
            return Err(self
                .error(reference.len(), "this is not a name that an earlier line sets")
                .hint("in single quotes it is plain text; for the environment, give `--env`"));
        };
        self.expanded += earlier.len();
        if self.expanded > MOST_EXPANDED {
            let message =
                format!("names expand past their memory limit of {} MiB", MOST_EXPANDED >> 20);
            return Err(
                Diagnostic::new(ErrorKind::Limit, message).at(self.source.locate(self.next(2)))
            );
        }
        value.push_str(earlier);
        self.take(reference.len());
        Ok(())
    }

    fn line(&self) -> &'s str {
        self.rest.split('\n').next().unwrap_or_default()
    }

    fn skip_line(&mut self) {
        self.take(self.line().len());
    }

    fn take(&mut self, length: usize) -> &'s str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    fn next(&self, length: usize) -> Range<usize> {
        let at = self.source.text().len() - self.rest.len();
        at..at + length
    }

    fn error(&self, length: usize, message: &str) -> Diagnostic {
        self.source.error(self.next(length), message)
    }
}
