//! The places where no escaping makes data safe, and what to write instead.

use crate::diagnostic::{Diagnostic, ErrorKind};

numbered! {
    pub(super) enum Refusal {
        ElementName,
        AttributeName,
        Unquoted,
        Srcdoc,
        Meta,
        ScriptComment,
        Regex,
        Backslash,
        Reference,
        Scheme,
        ScriptUrl,
        EndTag,
        EndOfComment,
        ForeignMarkup,
        ForeignTooDeep,
        UnsureScript,
        PageUrl,
        MediaType,
        EndOfNoscript,
        RefreshPart,
    }
}

impl Refusal {
    #[cold]
    pub(super) fn diagnostic(self) -> Diagnostic {
        let (place, hint) = match self {
            Refusal::ElementName => (
                "in an element name",
                "choose among whole tags, as in `@if (big) {<h1>} else {<h2>}`; \
                 for a less-than sign, write `&lt;`",
            ),
            Refusal::AttributeName => (
                "in an attribute name",
                "write the name in the template, as in `<input@if (on) { checked}>`, \
                 and put data in a quoted value",
            ),
            Refusal::Unquoted => (
                "in an unquoted attribute value",
                "put the value in quotes, as in `class=\"@name\"`",
            ),
            Refusal::Srcdoc => (
                "in `srcdoc`, which holds a whole page",
                "serve that page on its own and name it with `src=\"...\"`",
            ),
            Refusal::Meta => (
                "in the `content` of a `<meta http-equiv>`",
                "only a refresh, a language and a policy's `'nonce-@nonce'` take data; \
                 send anything else as an HTTP header",
            ),
            Refusal::RefreshPart => (
                "in this part of the `content` of a `<meta http-equiv=\"refresh\">`",
                "write `content=\"@seconds; url=@address\"`",
            ),
            Refusal::UnsureScript => (
                "later in a script that cannot be followed: a `/` before it may start a regex or \
                 divide, or brackets nest too deeply",
                "put a `;` before a regex that follows a `}`, or parentheses around what is \
                 divided; or print the data in a `<script>` of its own",
            ),
            Refusal::PageUrl => (
                "in a `data:` URL that holds a page, a script or a style sheet",
                "serve that on its own and give its address",
            ),
            Refusal::MediaType => (
                "right after other data in the media type of a `data:` URL",
                "print the type as one value",
            ),
            Refusal::EndOfNoscript => (
                "after a `</noscript>` inside a tag, which ends the element only if scripts are on",
                "close the tag and its quotes before the `</noscript>`",
            ),
            Refusal::ScriptComment => (
                "in a script comment",
                "move it out of the comment, or use a template comment: `@// ...`",
            ),
            Refusal::Regex => (
                "in a regex literal (regular expression) of a script",
                "pass it as a value, as in `new RegExp(@pattern)`",
            ),
            Refusal::Backslash => {
                ("right after a backslash", "for a backslash, write two of them: `\\\\`")
            }
            Refusal::Reference => {
                ("inside a character reference, right after `&`", "for an ampersand, write `&amp;`")
            }
            Refusal::Scheme => (
                "where the `:` after it makes it the scheme of a URL",
                "write the scheme in the template, as in `https://@host:8080`, \
                 or print the whole URL as one value",
            ),
            Refusal::ScriptUrl => {
                ("in a `javascript:` URL", "use an event attribute, as in `onclick=\"go(@id)\"`")
            }
            Refusal::EndTag => (
                "where it could form a tag that ends its element",
                "write the `<` before it as `&lt;`, or in a script string as `\\u003c`",
            ),
            Refusal::EndOfComment => (
                "where it could end a comment with the `>` after it",
                "put a space between the data and the `>`",
            ),
            Refusal::ForeignMarkup => (
                "after a tag inside the `<script>` or `<style>` of an SVG",
                "wrap the content of that element in `<![CDATA[` and `]]>`",
            ),
            Refusal::ForeignTooDeep => (
                "after more than seven `<svg>` or `<math>` elements inside each other",
                "check that each of them is closed",
            ),
        };
        Diagnostic::new(ErrorKind::Escaping, format!("data cannot be printed {place}"))
            .hint(hint)
            .hint("`raw(...)` prints text that you trust unchanged")
    }
}
