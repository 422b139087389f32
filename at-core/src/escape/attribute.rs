//! What an attribute holds.

use super::Escaper;
use super::element::{Element, Fact};
use super::markup::State;
use super::place::{Code, Place};
use super::refusal::Refusal;
use super::url::{Load, Url};
use super::words::{START, UNKNOWN, Words};
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::value::Outcome;

numbered! {
    /// The language of an attribute's value or an element's raw text.
    pub(super) enum Content {
        Text,
        Url,
        Srcset,
        Script,
        /// A framework's script in which data is often the name of a variable or method.
        Directive,
        Css,
        Srcdoc,
        Meta,
        /// The rest of a `<meta>`'s `content`, after `url=`.
        RefreshUrl,
        HttpEquiv,
        ScriptType,
    }
}

impl Content {
    pub(super) fn is_one_url(self) -> bool {
        matches!(self, Content::Url | Content::RefreshUrl)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Attribute {
    Holds(Content),
    /// A URL, whose element says what is loaded from it.
    Source,
    Picture,
    Data,
    Class,
    Name,
}

pub(super) static ATTRIBUTES: Words<Attribute, 384> = {
    use Attribute::*;
    Words::new(&[
        ("href src xlink:href", Source),
        ("poster background", Picture),
        ("action formaction cite manifest ping", Holds(Content::Url)),
        ("hx-get hx-post hx-put hx-patch hx-delete", Holds(Content::Url)),
        ("data-hx-get data-hx-post data-hx-put data-hx-patch data-hx-delete", Holds(Content::Url)),
        ("srcset imagesrcset", Holds(Content::Srcset)),
        ("on* @* :* v-on:* v-bind:* x-on:* x-bind:*", Holds(Content::Script)),
        ("x-data x-init x-effect x-show x-if x-text", Holds(Content::Script)),
        ("hx-on* hx-vals hx-headers", Holds(Content::Script)),
        ("data-hx-on* data-hx-vals data-hx-headers", Holds(Content::Script)),
        ("x-for x-model* x-html x-bind x-id x-intersect* x-trap*", Holds(Content::Directive)),
        ("v-if v-else-if v-for v-model* v-html v-show v-text", Holds(Content::Directive)),
        ("v-bind v-on v-memo wire:*", Holds(Content::Directive)),
        ("data-on:* data-signals* data-computed:*", Holds(Content::Directive)),
        ("data-attr:* data-class:* data-style:*", Holds(Content::Directive)),
        ("style", Holds(Content::Css)),
        ("srcdoc", Holds(Content::Srcdoc)),
        ("content", Holds(Content::Meta)),
        ("http-equiv", Holds(Content::HttpEquiv)),
        ("type", Holds(Content::ScriptType)),
        ("data", Data),
        ("class", Class),
        ("name property itemprop", Name),
    ])
};

/// Fails unless data may choose this as the name of an attribute.
pub fn check_attribute_name(name: &str) -> Outcome<()> {
    let refuse = |why: &str, hint: &str| {
        let shown = &name[..name.floor_char_boundary(60)];
        let message = format!("`attrs` cannot print the key `{}`: {why}", shown.escape_debug());
        Err(Diagnostic::new(ErrorKind::Escaping, message).hint(hint))
    };
    let word = name.bytes().fold(START, |word, byte| ATTRIBUTES.after(word, byte));
    let is_plain = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_:.".contains(&byte));
    match ATTRIBUTES.meaning(word) {
        Some(Attribute::Holds(Content::Script | Content::Directive)) => {
            refuse("that attribute holds a script", "write the attribute in the template")
        }
        Some(Attribute::Holds(Content::Srcdoc)) => {
            refuse("that attribute holds a whole page", "serve the page, and give its `src`")
        }
        _ if is_plain => Ok(()),
        _ => {
            refuse("it is no plain name", "start with a letter; go on with letters, digits, `-_:.`")
        }
    }
}

impl Place {
    #[inline]
    pub(super) fn step_attribute_name(&mut self, byte: u8) {
        let after_data = matches!(ATTRIBUTES.meaning(self.word), Some(Attribute::Data));
        if byte == b'-' && after_data {
            self.mark_script();
        }
        self.word = ATTRIBUTES.after(self.word, byte);
    }

    fn mark_script(&mut self) {
        if matches!(self.element, Element::Script | Element::PlainScript) {
            self.fact = Fact::Marked;
        }
    }

    pub(super) fn end_attribute_name(&mut self) {
        use Attribute::*;
        let attribute = ATTRIBUTES.meaning(self.word).filter(|_| self.escaping.is_html());
        (self.state, self.word) = (State::AfterName, START);
        let Some(attribute) = attribute else { return };
        match (attribute, self.element) {
            (Source, Element::Img | Element::Medium) | (Picture, _) => self.start_url(Load::Medium),
            (Source, Element::Iframe | Element::Frame | Element::Embed)
            | (Data, Element::Object) => self.start_url(Load::Page),
            (Source, element) if element.is_script() => self.start_url(Load::Script),
            (Source | Holds(Content::Url), _) => self.start_url(Load::Link),
            (Holds(Content::Srcset), _) => {
                self.start_url(Load::Medium);
                self.content = Content::Srcset;
            }
            (Class, _) => self.mark_script(),
            (Name, Element::Meta) => self.element = Element::NamedMeta,
            // A browser ignores an attribute that it has had before.
            (Holds(Content::HttpEquiv), Element::Meta | Element::NamedMeta) => {
                self.content = Content::HttpEquiv;
            }
            (Holds(Content::ScriptType), Element::Script) => {
                (self.element, self.content) = (Element::TypedScript, Content::ScriptType);
            }
            (Holds(Content::Meta), element) if element.is_meta() => {
                self.content = Content::Meta;
                if element == Element::NamedMeta {
                    self.code = Code::Lost;
                }
            }
            (Data | Name | Holds(Content::Meta | Content::HttpEquiv | Content::ScriptType), _) => {}
            (Holds(content), _) => self.content = content,
        }
    }

    fn start_url(&mut self, load: Load) {
        (self.content, self.url, self.load) = (Content::Url, Url::Start, load);
    }

    #[inline]
    pub(super) fn end_attribute(&mut self) {
        match self.content {
            Content::ScriptType => self.step_script_type(b' '),
            Content::HttpEquiv => self.end_http_equiv(),
            _ => self.end_host(),
        }
        if self.state != State::Broken {
            let Place { element, fact, .. } = *self;
            self.enter(State::BeforeName);
            (self.element, self.fact) = (element, fact);
        }
    }

    /// Whether nothing in the rest of the value can change the place.
    #[inline]
    pub(super) fn value_is_settled(&self) -> bool {
        match self.content {
            Content::Text | Content::Srcdoc => true,
            Content::Meta => self.code == Code::Lost,
            Content::Url => matches!(self.url, Url::Query | Url::Script | Url::Page),
            _ => false,
        }
    }

    /// Hands the value to its scanner, with character references decoded.
    #[inline]
    pub(super) fn step_value(&mut self, byte: u8) {
        if !self.takes_as_reference(byte) && !self.value_is_settled() {
            self.step_content(byte);
        }
    }

    pub(super) fn data_in_value(&mut self) -> Result<Escaper, Refusal> {
        match self.content {
            Content::Text => Ok(Escaper::Quoted),
            Content::Url if self.load == Load::Medium => self.data_in_url(Escaper::MediumUrl),
            Content::Url => self.data_in_url(Escaper::Url),
            Content::Srcset => self.data_in_url(Escaper::Srcset),
            Content::Script => self.data_in_script(Escaper::ScriptValueQuoted),
            Content::Directive => self.data_in_script(Escaper::Directive),
            Content::Css => self.data_in_css(true),
            Content::Srcdoc => Err(Refusal::Srcdoc),
            Content::Meta | Content::RefreshUrl => self.data_in_meta(),
            Content::ScriptType => {
                (self.element, self.content) = (Element::TypedScript, Content::Text);
                self.inner_word = START;
                Ok(Escaper::Quoted)
            }
            Content::HttpEquiv => {
                self.inner_word = UNKNOWN;
                Ok(Escaper::Quoted)
            }
        }
    }
}
