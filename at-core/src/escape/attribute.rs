//! What an attribute holds, and the character references in its value.

use super::Escaper;
use super::markup::{Element, State};
use super::place::{Pending, Place};
use super::refusal::Refusal;
use super::url::Url;
use super::words::{START, UNKNOWN, Words};
use crate::escape::Escaping;

numbered! {
    /// The language of an attribute's value or an element's raw text.
    pub(super) enum Content {
        Text,
        Url,
        Srcset,
        Script,
        Css,
        Srcdoc,
        Meta,
        ScriptType,
    }
}

#[derive(Clone, Copy)]
pub(super) enum Attribute {
    Holds(Content),
    HttpEquiv,
}

pub(super) static ATTRIBUTES: Words<Attribute, 240> = {
    use Attribute::Holds;
    Words::new(&[
        ("href src action formaction poster cite data background", Holds(Content::Url)),
        ("manifest ping xlink:href", Holds(Content::Url)),
        ("hx-get hx-post hx-put hx-patch hx-delete", Holds(Content::Url)),
        ("data-hx-get data-hx-post data-hx-put data-hx-patch data-hx-delete", Holds(Content::Url)),
        ("srcset imagesrcset", Holds(Content::Srcset)),
        ("on* @* :* v-on:* v-bind:* x-on:* x-bind:*", Holds(Content::Script)),
        ("x-data x-init x-effect x-show x-if x-text", Holds(Content::Script)),
        ("hx-on* hx-vals hx-headers", Holds(Content::Script)),
        ("data-hx-on* data-hx-vals data-hx-headers", Holds(Content::Script)),
        ("style", Holds(Content::Css)),
        ("srcdoc", Holds(Content::Srcdoc)),
        ("content", Holds(Content::Meta)),
        ("type", Holds(Content::ScriptType)),
        ("http-equiv", Attribute::HttpEquiv),
    ])
};

/// The types of `<script>` that hold markup or prose. Any other is taken to run.
static INERT_TYPES: Words<(), 80> = Words::new(&[
    ("text/html text/plain text/template text/ng-template", ()),
    ("text/x-template text/x-tmpl text/x-handlebars text/x-handlebars-template", ()),
]);

/// The named references for characters that a scanner cares about.
static REFERENCES: Words<u8, 80> = Words::new(&[
    ("amp", b'&'),
    ("lt", b'<'),
    ("gt", b'>'),
    ("quot", b'"'),
    ("apos", b'\''),
    ("grave", b'`'),
    ("colon", b':'),
    ("sol", b'/'),
    ("bsol", b'\\'),
    ("num", b'#'),
    ("quest", b'?'),
    ("ast", b'*'),
    ("dollar", b'$'),
    ("lpar", b'('),
    ("rpar", b')'),
    ("lbrace", b'{'),
    ("rbrace", b'}'),
    ("tab", b'\t'),
    ("newline", b'\n'),
]);

impl Place {
    pub(super) fn end_attribute_name(&mut self) {
        use Attribute::{Holds, HttpEquiv};
        let attribute = ATTRIBUTES.meaning(self.word).filter(|_| self.escaping == Escaping::Html);
        (self.state, self.word) = (State::AfterName, START);
        match (attribute, self.element) {
            (Some(HttpEquiv), Element::Meta) => self.element = Element::MetaWithEquiv,
            (Some(HttpEquiv), Element::MetaWithData) => self.give_up(State::Broken, Refusal::Meta),
            (Some(Holds(Content::Meta)), Element::Meta | Element::MetaWithEquiv) => {
                self.content = Content::Meta;
            }
            // A browser ignores a second `type`.
            (Some(Holds(Content::ScriptType)), Element::Script) => {
                (self.element, self.content) = (Element::TypedScript, Content::ScriptType);
            }
            (None | Some(HttpEquiv | Holds(Content::Meta | Content::ScriptType)), _) => {}
            (Some(Holds(content @ (Content::Url | Content::Srcset))), _) => {
                (self.content, self.url) = (content, Url::Start);
            }
            (Some(Holds(content)), _) => self.content = content,
        }
    }

    #[inline]
    pub(super) fn end_attribute(&mut self) {
        let inert =
            self.content == Content::ScriptType && INERT_TYPES.meaning(self.inner_word).is_some();
        let element = if inert { Element::InertScript } else { self.element };
        self.enter(State::BeforeName);
        self.element = element;
    }

    /// Whether nothing in the rest of the value can change the place.
    #[inline]
    pub(super) fn value_is_settled(&self) -> bool {
        match self.content {
            Content::Text | Content::Srcdoc | Content::Meta => true,
            Content::Url => matches!(self.url, Url::Query | Url::Script),
            _ => false,
        }
    }

    pub(super) fn step_script_type(&mut self, byte: u8) {
        self.inner_word = INERT_TYPES.after(self.inner_word, byte);
    }

    /// Decodes character references, and hands the result to the scanner of the value.
    pub(super) fn step_value(&mut self, byte: u8) {
        if self.pending != Pending::None && self.step_reference(byte) {
            return;
        }
        match byte {
            _ if self.value_is_settled() => {}
            b'&' => self.pending = Pending::Reference,
            _ => self.step_content(byte),
        }
    }

    /// Says whether the byte is part of the reference.
    fn step_reference(&mut self, byte: u8) -> bool {
        let radix = if self.pending == Pending::Hexadecimal { 16 } else { 10 };
        let (pending, word) = (self.pending, self.word);
        match (pending, byte, char::from(byte).to_digit(radix)) {
            (Pending::Reference, b'#', _) if word == START => self.pending = Pending::Decimal,
            (Pending::Reference, ..) if REFERENCES.after(word, byte) != UNKNOWN => {
                self.word = REFERENCES.after(word, byte);
            }
            (Pending::Reference, ..) => {
                // Four old names work without their `;`.
                let may_end = |meant: &u8| {
                    let old = matches!(meant, b'&' | b'<' | b'>' | b'"');
                    byte == b';' || (old && byte != b'=' && !byte.is_ascii_alphanumeric())
                };
                let meant = REFERENCES.meaning(word).filter(may_end);
                self.end_reference(meant.unwrap_or(b'&'));
                if meant.is_none() && word != START {
                    self.step_content(b'x');
                }
                return meant.is_some() && byte == b';';
            }
            (Pending::Decimal, b'x' | b'X', _) if word == 0 => self.pending = Pending::Hexadecimal,
            (_, _, Some(digit)) => {
                self.word = word.saturating_mul(radix as u8).saturating_add(digit as u8);
            }
            _ => {
                self.end_reference(if word == 0 { u8::MAX } else { word });
                return byte == b';';
            }
        }
        true
    }

    fn end_reference(&mut self, meant: u8) {
        (self.pending, self.word) = (Pending::None, START);
        self.step_content(meant);
    }

    pub(super) fn data_in_value(&mut self) -> Result<Escaper, Refusal> {
        let in_reference = self.pending != Pending::None;
        let after_ampersand = self.pending == Pending::Reference && self.word == START;
        let past_scheme = self.url == Url::Path;
        if in_reference {
            self.end_reference(b'&');
        }
        let escaper = match self.content {
            Content::Text => Escaper::Quoted,
            Content::Url => self.data_in_url(Escaper::Url)?,
            Content::Srcset => self.data_in_url(Escaper::Srcset)?,
            Content::Script => self.data_in_script(Escaper::ScriptValueQuoted)?,
            Content::Css => self.data_in_css(Escaper::CssUrlQuoted)?,
            Content::Srcdoc => return Err(Refusal::Srcdoc),
            Content::Meta if self.element == Element::MetaWithEquiv => {
                return Err(Refusal::Meta);
            }
            Content::Meta => {
                self.element = Element::MetaWithData;
                Escaper::Quoted
            }
            Content::ScriptType => {
                self.inner_word = UNKNOWN;
                Escaper::Quoted
            }
        };
        // Letters could finish the reference, and so write any character.
        let harmless = match self.content {
            Content::Url => past_scheme,
            _ => after_ampersand && escaper == Escaper::ScriptValueQuoted,
        };
        if in_reference && !harmless { Err(Refusal::Reference) } else { Ok(escaper) }
    }
}
