//! The ways to write data.

numbered! {
    /// How data is written in one place. A `Quoted` one is for where character references are
    /// decoded, as in an attribute.
    pub enum Escaper {
        None,
        /// Element text, where `Html` passes unchanged.
        Text,
        /// A quoted attribute, a comment, `<title>` or `<textarea>`.
        Quoted,
        /// The start of a `<pre>`, and of a `<textarea>`.
        FirstText,
        FirstQuoted,
        /// Element text in a `<script>` that holds a template, and in a conditional comment.
        TextInScript,
        TextInComment,
        XmlText,
        XmlQuoted,
        XmlCdata,
        /// The start of a URL in an attribute: of a link or page, and of an image or medium.
        Url,
        MediumUrl,
        RefreshUrl,
        /// The start of a candidate in `srcset`.
        Srcset,
        CssUrl,
        CssUrlQuoted,
        UrlHost,
        UrlPort,
        UrlPath,
        UrlQuery,
        CssUrlQuery,
        /// The type of a `data:` URL: any, and only one that runs nothing.
        MediaType,
        InertMediaType,
        /// The content of a `data:` URL, or a nonce.
        Base64,
        ScriptString,
        /// A string or comment.
        CssString,
        /// A selector or property.
        CssName,
        CssNameQuoted,
        CssValue,
        CssValueQuoted,
        CssDeclarations,
        CssDeclarationsQuoted,

        // From here on, an integer may need more than its digits.
        XmlComment,
        /// Right after a domain, where a path must start.
        AfterDomain,
        /// The seconds before a refresh.
        Delay,
        ScriptValue,
        ScriptValueQuoted,
        /// In the script of an SVG or XHTML, outside CDATA and inside it.
        ScriptValueForeign,
        ScriptValueCdata,
        /// In a framework's attribute, where a name or number is bare.
        Directive,
    }
}

impl Escaper {
    /// Whether every integer is written as its sign and digits.
    #[inline(always)]
    pub const fn keeps_integers(self) -> bool {
        (self as u8) < Escaper::XmlComment as u8
    }

    /// Whether text that comes in parts, as from `Display`, can be written a part at a time.
    pub const fn takes_parts(self) -> bool {
        use Escaper::*;
        matches!(self, None | Text | Quoted | TextInScript | TextInComment | XmlText | XmlQuoted)
            || matches!(self, UrlQuery | CssUrlQuery | ScriptString | CssString)
            || matches!(self, CssName | CssNameQuoted)
    }

    /// Whether values are written as JSON, so that lists and maps print too.
    #[inline]
    pub const fn writes_json(self) -> bool {
        self as u8 >= Escaper::ScriptValue as u8
    }

    /// Whether the way this text is written depends on the end of the page before it.
    pub fn looks_back_for(self, text: &str) -> bool {
        use Escaper::*;
        match self {
            UrlPath => text.starts_with('/'),
            FirstText | FirstQuoted => text.starts_with(['\n', '\r']),
            XmlCdata => text.starts_with([']', '>']),
            _ => !self.keeps_integers() && text.starts_with('-'),
        }
    }
}
