//! What all readers share: the place in the source, the tree so far, the nesting and the errors.
//!
//! Text and code nest in each other, so there is no token stream: each part reads bytes from
//! `at`. Functions that recurse leave building nodes and messages to ones that do not, which keeps
//! their frames small.

use std::ops::Range;

use super::code::CodeState;
use super::syntax::Recorder;
use super::template::TextState;
use super::vex::VexState;
use crate::diagnostic::{Diagnostic, MOST_ERRORS};
use crate::limits::{MOST_NESTING, too_nested};
use crate::source::{Source, Span};
use crate::tree::{Kind, NodeId, Tree, Word};

/// An error has been recorded, and the construct that is being read is given up.
pub(super) struct Failed;

pub(super) type Read<T> = Result<T, Failed>;

pub(super) struct Reader<'r> {
    pub source: &'r Source,
    pub text: &'r str,
    pub at: usize,
    pub tree: &'r mut Tree,
    pub depth: usize,
    /// The greatest depth in the operand that is being read. `a.b.c` grows upwards from it.
    pub deepest: usize,
    /// Nothing after the last error can be trusted, so reading does not resume.
    pub stopped: bool,
    pub texts: TextState<'r>,
    pub code: CodeState,
    /// In a Vex source, where `@` in code starts a node and not a form.
    pub vex: Option<VexState<'r>>,
    /// Set for a lossless reading.
    pub recorder: Option<Box<Recorder>>,
    base: u32,
    errors: Vec<Diagnostic>,
    last_error_at: usize,
}

impl<'r> Reader<'r> {
    pub fn new(source: &'r Source, base: u32, tree: &'r mut Tree) -> Reader<'r> {
        Reader {
            source,
            text: source.text(),
            at: 0,
            tree,
            depth: 0,
            deepest: 0,
            stopped: false,
            texts: TextState::default(),
            code: CodeState::default(),
            vex: None,
            recorder: None,
            base,
            errors: Vec::new(),
            last_error_at: usize::MAX,
        }
    }

    pub fn finish(self, root: Read<NodeId>) -> Result<NodeId, Vec<Diagnostic>> {
        match root {
            Ok(root) if self.errors.is_empty() => Ok(root),
            _ => Err(self.errors),
        }
    }

    /// The byte at an offset, or zero past the end.
    #[inline]
    pub fn byte_at(&self, at: usize) -> u8 {
        self.text.as_bytes().get(at).copied().unwrap_or(0)
    }

    #[inline]
    pub fn byte(&self) -> u8 {
        self.byte_at(self.at)
    }

    #[inline]
    pub fn bytes_from(&self, at: usize) -> &'r [u8] {
        self.text.as_bytes().get(at..).unwrap_or_default()
    }

    #[inline]
    pub fn has_at(&self, at: usize, text: &str) -> bool {
        self.bytes_from(at).starts_with(text.as_bytes())
    }

    #[inline]
    pub fn has(&self, text: &str) -> bool {
        self.has_at(self.at, text)
    }

    #[inline]
    pub fn at_end(&self) -> bool {
        self.at >= self.text.len()
    }

    #[inline]
    pub fn skip_while(&self, at: usize, skip: impl Fn(u8) -> bool) -> usize {
        at + self.bytes_from(at).iter().take_while(|byte| skip(**byte)).count()
    }

    #[inline]
    pub fn after_blanks(&self, at: usize) -> usize {
        self.skip_while(at, is_blank)
    }

    pub fn after_blanks_and_breaks(&self, at: usize) -> usize {
        self.skip_while(at, |byte| is_blank(byte) || byte == b'\n')
    }

    /// Where the line's break is, or the end of the source.
    pub fn line_end(&self, at: usize) -> usize {
        memchr::memchr(b'\n', self.bytes_from(at)).map_or(self.text.len(), |length| at + length)
    }

    #[inline]
    pub fn is_line_end(&self, at: usize) -> bool {
        at >= self.text.len() || self.byte_at(at) == b'\n'
    }

    /// The name that starts at an offset, which is empty if none does.
    #[inline]
    pub fn name_at(&self, at: usize) -> &'r str {
        let rest = self.text.get(at..).unwrap_or_default();
        let ascii = rest.bytes().take_while(|byte| is_in_ascii_name(*byte)).count();
        match rest.as_bytes() {
            [b'0'..=b'9', ..] => "",
            bytes if bytes.get(ascii).is_none_or(u8::is_ascii) => &rest[..ascii],
            _ => unicode_name(rest),
        }
    }

    #[inline]
    pub fn starts_name(&self, at: usize) -> bool {
        match self.byte_at(at) {
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => true,
            byte => !byte.is_ascii() && !self.name_at(at).is_empty(),
        }
    }

    /// Reads the name here. `r#type` is `type`, as in Rust.
    pub fn take_name(&mut self) -> Range<usize> {
        if self.has("r#") && is_rust_keyword(self.name_at(self.at + 2)) {
            self.at += 2;
        }
        let start = self.at;
        self.at += self.name_at(start).len();
        start..self.at
    }

    #[inline]
    pub fn span(&self, bytes: Range<usize>) -> Span {
        Span { start: self.base + bytes.start as u32, end: self.base + bytes.end as u32 }
    }

    pub fn bytes_of(&self, span: Span) -> Range<usize> {
        (span.start - self.base) as usize..(span.end - self.base) as usize
    }

    #[inline]
    pub fn add(&mut self, bytes: Range<usize>, kind: Kind) -> NodeId {
        self.tree.add(self.span(bytes), kind)
    }

    #[inline]
    pub fn word(&mut self, bytes: Range<usize>) -> Word {
        self.tree.add_word(&self.text[bytes])
    }

    /// Goes one level in. The caller takes one from `depth` when it comes out.
    pub fn enter(&mut self) -> Read<()> {
        self.depth += 1;
        self.reach(self.depth)
    }

    /// Notes that the tree gets this deep.
    pub fn reach(&mut self, depth: usize) -> Read<()> {
        self.deepest = self.deepest.max(depth);
        if depth > MOST_NESTING { Err(self.refuse_nesting()) } else { Ok(()) }
    }

    #[cold]
    fn refuse_nesting(&mut self) -> Failed {
        self.record(self.at..self.at + 1, too_nested("the source"));
        self.stopped = true;
        Failed
    }

    /// Records an error that reading can go on from. An empty hint is left out.
    #[cold]
    pub fn report(&mut self, bytes: Range<usize>, message: &str, hint: &str) {
        let error = Diagnostic::new(crate::diagnostic::ErrorKind::Syntax, message);
        self.record(bytes, if hint.is_empty() { error } else { error.hint(hint) });
    }

    /// Records an error that ends the construct it is in.
    #[cold]
    pub fn fail(&mut self, bytes: Range<usize>, message: &str, hint: &str) -> Failed {
        self.report(bytes, message, hint);
        Failed
    }

    /// Records an error that ends reading.
    #[cold]
    pub fn stop(&mut self, bytes: Range<usize>, message: &str, hint: &str) -> Failed {
        self.report(bytes, message, hint);
        self.stopped = true;
        Failed
    }

    #[cold]
    pub fn record(&mut self, bytes: Range<usize>, error: Diagnostic) {
        let is_guess = self.recorder.as_ref().is_some_and(|recorder| recorder.mends > 0);
        // A second error at one place follows from the first.
        if !self.stopped && !is_guess && self.last_error_at != bytes.start {
            self.last_error_at = bytes.start;
            self.errors.push(error.at(self.source.locate(bytes)));
            self.stopped = self.errors.len() >= MOST_ERRORS;
        }
    }

    /// Stands in for what could not be read. A tree with an error is never run.
    pub fn placeholder(&mut self) -> NodeId {
        self.add(self.at..self.at, Kind::Text(Vec::new()))
    }
}

#[inline]
pub(super) fn is_blank(byte: u8) -> bool {
    byte == b' ' || byte == b'\t'
}

#[inline]
pub(super) fn is_in_ascii_name(byte: u8) -> bool {
    static TABLE: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0u8);
        while byte.is_ascii() {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    TABLE[usize::from(byte)]
}

#[cold]
fn unicode_name(text: &str) -> &str {
    let end = text.char_indices().find(|(at, character)| match character {
        '_' => false,
        // Unicode allows the joiners in names, but nobody can see them.
        '\u{200c}' | '\u{200d}' => true,
        _ if *at == 0 => !unicode_ident::is_xid_start(*character),
        _ => !unicode_ident::is_xid_continue(*character),
    });
    end.map_or(text, |(end, _)| &text[..end])
}

/// The text of the escape `\` + `byte`, in bracket arguments and in fbld.
pub(super) fn bracket_escape(byte: u8) -> Option<&'static str> {
    Some(match byte {
        b'\\' => "\\",
        b'[' => "[",
        b']' => "]",
        b'@' => "@",
        b'n' => "\n",
        _ => return None,
    })
}

pub(super) const BRACKET_ESCAPES: &str =
    r"the escapes are `\\`, `\[`, `\]`, `\@` and `\n`; write `\\` for a backslash";

#[rustfmt::skip]
pub fn is_rust_keyword(name: &str) -> bool {
    matches!(
        name,
        "abstract" | "as" | "async" | "await" | "become" | "box" | "break" | "const" | "continue"
        | "do" | "dyn" | "else" | "enum" | "extern" | "false" | "final" | "fn" | "for" | "gen"
        | "if" | "impl" | "in" | "let" | "loop" | "macro" | "match" | "mod" | "move" | "mut"
        | "override" | "priv" | "pub" | "ref" | "return" | "static" | "struct" | "trait" | "true"
        | "try" | "type" | "typeof" | "unsafe" | "unsized" | "use" | "virtual" | "where" | "while"
        | "yield"
    )
}
