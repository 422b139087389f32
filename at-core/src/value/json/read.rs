//! JSON text as a value. It is read here so that each part is charged as it is made, and so that
//! compiled templates need no library for it.

use crate::diagnostic::{Diagnostic, value_error};
use crate::limits::{MOST_NESTING, budget, too_nested};
use crate::value::{List, Map, Outcome, Val};

pub fn read<'a>(text: &str) -> Outcome<Val<'a>> {
    let mut reader = Reader { text, rest: text.strip_prefix('\u{feff}').unwrap_or(text) };
    let value = reader.value(0)?;
    reader.skip_blanks();
    if reader.rest.is_empty() { Ok(value) } else { Err(reader.expected("the end")) }
}

struct Reader<'t> {
    text: &'t str,
    rest: &'t str,
}

impl Reader<'_> {
    fn value<'a>(&mut self, depth: usize) -> Outcome<Val<'a>> {
        budget::spend(16)?;
        self.skip_blanks();
        match self.rest.as_bytes().first() {
            Some(b'[' | b'{') if depth >= MOST_NESTING => Err(too_nested("the JSON")),
            Some(b'[') => {
                let mut list = List::default();
                self.members("]", |reader| list.push(reader.value(depth + 1)?))?;
                Ok(list.into())
            }
            Some(b'{') => {
                let mut map = Map::default();
                self.members("}", |reader| reader.entry(&mut map, depth + 1))?;
                Ok(map.into())
            }
            Some(b'"') => self.string(),
            _ => self.word(),
        }
    }

    fn members(
        &mut self,
        closer: &str,
        mut read: impl FnMut(&mut Self) -> Outcome<()>,
    ) -> Outcome<()> {
        self.rest = &self.rest[1..];
        let mut is_first = true;
        while !self.take_token(closer) {
            if !std::mem::take(&mut is_first) && !self.take_token(",") {
                return Err(self.expected(&format!("`,` or `{closer}`")));
            }
            read(self)?;
        }
        Ok(())
    }

    fn entry(&mut self, map: &mut Map<'_>, depth: usize) -> Outcome<()> {
        self.skip_blanks();
        let key = self.string()?;
        if !self.take_token(":") {
            return Err(self.expected("`:`"));
        }
        map.insert(key, self.value(depth)?).map(drop)
    }

    fn word<'a>(&mut self) -> Outcome<Val<'a>> {
        let in_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
        let (word, rest) = self.rest.split_at(self.rest.bytes().take_while(in_word).count());
        let value = match word {
            "null" => Some(Val::None),
            "true" | "false" => Some(Val::Bool(word == "true")),
            _ if is_number(word) => Val::parse_number(word),
            _ => None,
        };
        let wanted = if is_number(word) { "a number that is not too large" } else { "a value" };
        let value = value.ok_or_else(|| self.expected(wanted))?;
        self.rest = rest;
        Ok(value)
    }

    fn string<'a>(&mut self) -> Outcome<Val<'a>> {
        if !self.take("\"") {
            return Err(self.expected("a key in double quotes"));
        }
        let mut out = String::new();
        loop {
            let end = self.rest.find(['"', '\\']).unwrap_or(self.rest.len());
            let end = self.rest[..end].find(|next| next < ' ').unwrap_or(end);
            budget::check_memory(out.len() + end)?;
            out.push_str(&self.rest[..end]);
            self.rest = &self.rest[end..];
            if self.take("\"") {
                return Val::data(out);
            } else if !self.take("\\") {
                return Err(self.expected("a closing `\"`"));
            }
            out.push(self.escape().ok_or_else(|| self.expected("a valid escape"))?);
        }
    }

    fn escape(&mut self) -> Option<char> {
        if !self.take("u") {
            let index = "\"\\/bfnrt".find(self.rest.chars().next()?)?;
            self.rest = &self.rest[1..];
            return Some(char::from(b"\"\\/\x08\x0c\n\r\t"[index]));
        }
        let first = self.code_unit()?;
        let is_pair = (0xd800..0xdc00).contains(&first) && self.take("\\u");
        let second = if is_pair { self.code_unit() } else { None };
        char::decode_utf16([first].into_iter().chain(second)).next()?.ok()
    }

    fn code_unit(&mut self) -> Option<u16> {
        let (digits, rest) = self.rest.split_at_checked(4)?;
        let unit = u16::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?;
        self.rest = rest;
        Some(unit)
    }

    fn skip_blanks(&mut self) {
        self.rest = self.rest.trim_start_matches([' ', '\t', '\n', '\r']);
    }

    fn take_token(&mut self, token: &str) -> bool {
        self.skip_blanks();
        self.take(token)
    }

    fn take(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    #[cold]
    fn expected(&self, what: &str) -> Diagnostic {
        let before = &self.text[..self.text.len() - self.rest.len()];
        let line = 1 + before.matches('\n').count();
        let column = 1 + before.chars().rev().take_while(|&last| last != '\n').count();
        value_error(format!(
            "`from_json` expected {what} at line {line}, column {column} of its text"
        ))
    }
}

fn is_number(word: &str) -> bool {
    let are_digits = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
    let unsigned = word.strip_prefix('-').unwrap_or(word);
    let (mantissa, power) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, "0"));
    [whole, fraction, power.strip_prefix(['-', '+']).unwrap_or(power)].into_iter().all(are_digits)
        && (whole == "0" || !whole.starts_with('0'))
}
