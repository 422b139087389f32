//! The elements that change how a page is read.

use super::Escaping;
use super::attribute::Content;
use super::enclosure::Within;
use super::markup::State;
use super::place::Place;
use super::refusal::Refusal;
use super::words::{START, Words};

numbered! {
    pub(super) enum Element {
        Other,
        /// An element that ends an `<svg>` or `<math>` which was left open, and does nothing else.
        OnlyHtml,
        Script,
        /// A script whose `type` has been seen: one that may run, and three that no browser runs.
        TypedScript,
        JsxScript,
        PlainScript,
        TemplateScript,
        Noscript,
        Style,
        Title,
        Textarea,
        Iframe,
        Noembed,
        Noframes,
        Xmp,
        Plaintext,
        Pre,
        Foreign,
        /// An element of SVG or MathML that holds HTML.
        HoldsHtml,
        Img,
        /// Any other whose address is that of an image or a medium.
        Medium,
        Object,
        Embed,
        Frame,
        Meta,
        /// A `<meta>` with a `name` or the like, and those whose `http-equiv` has been seen.
        NamedMeta,
        RefreshMeta,
        LanguageMeta,
        PolicyMeta,
        HeaderMeta,
        EndOfPre,
        EndOfForeign,
        EndOfHoldsHtml,
    }
}

impl Element {
    pub(super) fn is_script(self) -> bool {
        use Element::*;
        matches!(self, Script | TypedScript | JsxScript | PlainScript | TemplateScript)
    }

    pub(super) fn is_meta(self) -> bool {
        use Element::*;
        matches!(self, Meta | NamedMeta | RefreshMeta | LanguageMeta | PolicyMeta | HeaderMeta)
    }

    fn is_only_html(self) -> bool {
        use Element::*;
        matches!(self, OnlyHtml | Pre | Img | Embed) || self.is_meta()
    }
}

numbered! {
    /// What an earlier attribute of the tag had, which matters together with a later one.
    pub(super) enum Fact {
        None,
        /// A script has a `class` or a `data-` attribute, by which consent managers find it.
        Marked,
        /// The `content` of a `<meta>` has data where a refresh has its delay, where it has its
        /// URL, where a policy has a nonce, or anywhere else.
        Delay,
        Address,
        Nonce,
        Data,
    }
}

impl Fact {
    pub(super) fn is_of_data(self) -> bool {
        !matches!(self, Fact::None | Fact::Marked)
    }
}

pub(super) static ELEMENTS: Words<Element, 256> = Words::new(&[
    ("script", Element::Script),
    ("noscript", Element::Noscript),
    ("style", Element::Style),
    ("title", Element::Title),
    ("textarea", Element::Textarea),
    ("iframe", Element::Iframe),
    ("noembed", Element::Noembed),
    ("noframes", Element::Noframes),
    ("xmp", Element::Xmp),
    ("plaintext", Element::Plaintext),
    ("pre listing", Element::Pre),
    ("svg math", Element::Foreign),
    ("foreignobject desc mi mo mn ms mtext", Element::HoldsHtml),
    ("meta", Element::Meta),
    ("img", Element::Img),
    ("source video audio track input image feimage link", Element::Medium),
    ("object", Element::Object),
    ("embed", Element::Embed),
    ("frame", Element::Frame),
    // All digits are one class, so `h1` stands for each heading.
    ("b big blockquote body br center code dd div dl dt em h1 head hr i li", Element::OnlyHtml),
    ("menu nobr ol p ruby s small span strike strong sub sup table tt u ul var", Element::OnlyHtml),
]);

/// The parts of a script's `type`, between `/`, `-` and the like, that say what it holds.
static SCRIPT_TYPES: Words<Element, 96> = Words::new(&[
    ("plain", Element::PlainScript),
    ("html template tmpl mustache handlebars jsrender ractive", Element::TemplateScript),
    ("babel jsx", Element::JsxScript),
    ("json", Element::TypedScript),
]);

impl Place {
    #[inline]
    pub(super) fn end_tag_name(&mut self) {
        use Element::*;
        let named = ELEMENTS.meaning(self.word).filter(|_| self.escaping.is_html());
        let in_xhtml = self.escaping == Escaping::Xhtml;
        self.element = match (self.state, named) {
            (State::TagName, Some(Textarea)) if in_xhtml => Pre,
            (State::TagName, Some(element)) => element,
            (_, Some(Pre)) => EndOfPre,
            (_, Some(Textarea)) if in_xhtml => EndOfPre,
            (_, Some(Foreign)) => EndOfForeign,
            (_, Some(HoldsHtml | Title)) => EndOfHoldsHtml,
            _ => Other,
        };
        self.word = START;
    }

    #[inline]
    pub(super) fn end_tag(&mut self, self_closing: bool) {
        let (element, fact) = (self.element, self.fact);
        self.enter(State::Text);
        if element.is_only_html() {
            self.leave_foreign();
        }
        if !matches!(element, Element::Other | Element::OnlyHtml) {
            self.enter_element(element, fact, self_closing);
        }
    }

    fn enter_element(&mut self, element: Element, fact: Fact, self_closing: bool) {
        use Element::*;
        let (foreign, in_html) = (self.is_foreign(), self.escaping == Escaping::Html);
        match element {
            EndOfPre => self.pre = self.pre.saturating_sub(1),
            EndOfForeign if in_html && foreign => self.foreign >>= 1,
            EndOfHoldsHtml if !foreign && self.foreign > 1 => self.foreign >>= 1,
            // `/>` means nothing on an HTML element.
            _ if self_closing && (foreign || element == Foreign) => {}
            Pre => (self.pre, self.drops_line_break) = (self.pre.saturating_add(1), in_html),
            Foreign if in_html => self.push_foreign(true),
            HoldsHtml | Title if in_html && foreign => self.push_foreign(false),
            Script | TypedScript => self.enter_raw_text(Script, Content::Script),
            PlainScript if fact == Fact::Marked => self.enter_raw_text(Script, Content::Script),
            JsxScript => self.enter_raw_text(JsxScript, Content::Script),
            Style => self.enter_raw_text(Style, Content::Css),
            _ if foreign => {}
            Noscript => _ = self.enclose(Within::Noscript),
            TemplateScript if self.enclose(Within::Script) => {}
            PlainScript | TemplateScript => self.enter_raw_text(Script, Content::Text),
            Title | Textarea | Iframe | Noembed | Noframes | Xmp | Plaintext => {
                self.enter_raw_text(element, Content::Text);
                self.drops_line_break = element == Textarea;
            }
            _ => {}
        }
    }

    fn enter_raw_text(&mut self, element: Element, content: Content) {
        (self.state, self.element, self.content) = (State::RawText, element, content);
    }

    fn push_foreign(&mut self, is_foreign: bool) {
        match self.foreign.leading_zeros() {
            0 => self.give_up(State::Lost, Refusal::ForeignTooDeep),
            _ => self.foreign = self.foreign << 1 | u8::from(is_foreign),
        }
    }

    /// Closes the `<svg>` and `<math>` elements that are open, up to the nearest HTML.
    #[inline]
    pub(super) fn leave_foreign(&mut self) {
        while self.foreign > 1 && self.foreign & 1 == 1 {
            self.foreign >>= 1;
        }
    }

    /// In SVG, MathML or XML, where no element has raw text and `<![CDATA[` has a meaning.
    #[inline]
    pub(super) fn is_foreign(&self) -> bool {
        self.escaping.has_xml_syntax() || (self.foreign > 1 && self.foreign & 1 == 1)
    }

    pub(super) fn step_script_type(&mut self, byte: u8) {
        if byte.is_ascii_alphanumeric() {
            return self.inner_word = SCRIPT_TYPES.after(self.inner_word, byte);
        }
        let part = SCRIPT_TYPES.meaning(std::mem::replace(&mut self.inner_word, START));
        self.element = part.unwrap_or(self.element);
    }
}
