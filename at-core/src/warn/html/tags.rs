//! Finding the tags in a page whose text comes in pieces.

use super::kinds::has_raw_text;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Scanner {
    state: State,
    /// The name of the tag that is being read, or of the element whose raw text is.
    name: String,
    is_end: bool,
    /// The attribute's name so far; in a comment or raw text, what may be the start of its end.
    pending: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum State {
    #[default]
    Text,
    Opened,
    Name,
    InTag,
    Slash,
    Attribute,
    BeforeValue,
    Value(u8),
    /// After `<!` or `<?`.
    Declaration,
    /// Until this text.
    Until(&'static str),
    RawText,
}

pub(super) enum Event {
    /// A `<`, which may start a tag.
    Opened,
    Doctype,
    Attribute(String),
    Start {
        name: String,
        closes_itself: bool,
    },
    End(String),
}

impl Scanner {
    pub fn is_in_text(&self) -> bool {
        self.state == State::Text
    }

    /// Takes the bytes at the start of a text that leave the state as it is, and counts them.
    pub fn skip(&mut self, text: &[u8]) -> usize {
        let wanted = match self.state {
            State::Name => return take_letters(text, &mut self.name),
            State::Attribute => return take_letters(text, &mut self.pending),
            State::Text => b'<',
            State::RawText if self.pending.is_empty() => b'<',
            State::Value(quote) if quote != 0 => quote,
            _ => return 0,
        };
        memchr::memchr(wanted, text).unwrap_or(text.len())
    }

    /// Takes a value that is not known. Two with one `key` are the same.
    pub fn take_unknown(&mut self, key: &str) {
        match self.state {
            State::Opened | State::Name => {
                self.state = State::Name;
                self.name.extend(["@", key]);
            }
            State::InTag | State::Slash | State::Attribute => {
                self.state = State::Attribute;
                self.pending.push('@');
            }
            State::BeforeValue => self.state = State::Value(0),
            _ => {}
        }
    }

    /// Says that the element that has just started has markup in it, whatever its name.
    pub fn expect_markup(&mut self) {
        *self = Scanner::default();
    }

    pub fn take(&mut self, byte: u8, emit: &mut impl FnMut(Event)) {
        let is_space = byte.is_ascii_whitespace();
        let lower = char::from(byte.to_ascii_lowercase());
        match (self.state, byte) {
            (State::Text | State::Opened, b'<') => {
                (self.state, self.is_end) = (State::Opened, false);
                emit(Event::Opened);
            }
            (State::Text, _) => {}
            (State::Opened, b'/') if !self.is_end => self.is_end = true,
            (State::Opened, b'!' | b'?') => self.state = State::Declaration,
            (State::Opened, _) if !byte.is_ascii_alphabetic() => *self = Scanner::default(),
            (State::Value(0), _) if is_space => self.state = State::InTag,
            (State::Value(quote), _) if quote != 0 || byte != b'>' => {
                self.state = if byte == quote { State::InTag } else { self.state };
            }
            (State::Until(end), _) => self.wait_for(end, lower),
            (State::RawText, _) => self.raw_text(byte, emit),
            (State::Declaration, _) => self.declaration(lower, emit),
            (_, b'>') => self.end_tag(emit),
            (State::BeforeValue, b'"' | b'\'') => self.state = State::Value(byte),
            (State::BeforeValue, _) => {
                self.state = if is_space { self.state } else { State::Value(0) }
            }
            (_, b'=' | b'/') | (_, b' ' | b'\t' | b'\n' | b'\r' | b'\x0c') => {
                self.end_attribute(emit);
                self.state = match byte {
                    b'=' => State::BeforeValue,
                    b'/' => State::Slash,
                    _ => State::InTag,
                };
            }
            (State::Opened | State::Name, _) => {
                self.state = State::Name;
                self.name.push(lower);
            }
            _ => {
                self.state = State::Attribute;
                self.pending.push(lower);
            }
        }
    }

    fn end_attribute(&mut self, emit: &mut impl FnMut(Event)) {
        if self.state == State::Attribute {
            emit(Event::Attribute(std::mem::take(&mut self.pending)));
        }
    }

    fn end_tag(&mut self, emit: &mut impl FnMut(Event)) {
        self.end_attribute(emit);
        let Scanner { state, name, is_end, .. } = std::mem::take(self);
        if is_end {
            return emit(Event::End(name));
        }
        if has_raw_text(&name) {
            (self.state, self.name) = (State::RawText, name.clone());
        }
        emit(Event::Start { name, closes_itself: state == State::Slash });
    }

    fn declaration(&mut self, character: char, emit: &mut impl FnMut(Event)) {
        self.pending.push(character);
        let end = match &*self.pending {
            _ if character == '>' => return *self = Scanner::default(),
            // The dashes that open a comment can also end it.
            "--" => return self.state = State::Until("-->"),
            "[cdata[" => "]]>",
            "doctype" => {
                emit(Event::Doctype);
                ">"
            }
            start if ["--", "[cdata[", "doctype"].iter().any(|word| word.starts_with(start)) => {
                return;
            }
            _ => ">",
        };
        self.state = State::Until(end);
        self.pending.clear();
    }

    fn wait_for(&mut self, end: &str, character: char) {
        self.pending.push(character);
        if self.pending.ends_with(end) {
            return *self = Scanner::default();
        }
        while !end.starts_with(&*self.pending) {
            self.pending.remove(0);
        }
    }

    fn raw_text(&mut self, byte: u8, emit: &mut impl FnMut(Event)) {
        let is_whole = self.pending.strip_prefix("</") == Some(&*self.name);
        if is_whole && !byte.is_ascii_alphanumeric() {
            (self.state, self.is_end) = (State::Name, true);
            self.pending.clear();
            return self.take(byte, emit);
        }
        if byte == b'<' {
            self.pending.clear();
            emit(Event::Opened);
        }
        self.pending.push(char::from(byte.to_ascii_lowercase()));
        let name = self.pending.strip_prefix("</");
        if self.pending != "<" && !name.is_some_and(|name| self.name.starts_with(name)) {
            self.pending.clear();
        }
    }
}

fn take_letters(text: &[u8], name: &mut String) -> usize {
    let mut rest = text;
    while let [letter @ b'a'..=b'z', later @ ..] = rest {
        name.push(*letter as char);
        rest = later;
    }
    text.len() - rest.len()
}
