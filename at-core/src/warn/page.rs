//! One file of a survey, by its lines and bytes.

use std::ops::Range;

use crate::lower::{Survey, SurveyedFile, Target, escaping_of};
use crate::read::{Enclosed, Form};
use crate::source::Span;
use crate::tree::{Kind, NodeId, Tree};

pub(super) const BLANKS: [char; 2] = [' ', '\t'];

/// How much of a line is looked at on each side of a place, so that a minified page takes linear time.
const SIGHT: usize = 2000;
/// The same, for looking back to the start of an element.
const LONGEST_ELEMENT: usize = 50_000;

pub(super) struct Page<'s> {
    pub survey: &'s Survey,
    pub file: &'s SurveyedFile,
    pub tree: &'s Tree,
    pub text: &'s str,
}

impl<'s> Page<'s> {
    pub fn new(survey: &'s Survey, file: &'s SurveyedFile) -> Page<'s> {
        Page { survey, file, tree: &survey.tree, text: file.source.text() }
    }

    pub fn line_start(&self, at: usize) -> usize {
        let from = self.text.ceil_char_boundary(at.saturating_sub(SIGHT));
        self.text[from..at].rfind('\n').map_or(from, |found| from + found + 1)
    }

    /// What its line has before an offset.
    pub fn before(&self, at: usize) -> &'s str {
        &self.text[self.line_start(at)..at]
    }

    /// What its line has from an offset on.
    pub fn after(&self, at: usize) -> &'s str {
        let rest = &self.text[at..self.text.floor_char_boundary(at + SIGHT)];
        rest.split('\n').next().unwrap_or_default()
    }

    /// The blanks that start the line of an offset.
    pub fn indent(&self, at: usize) -> &'s str {
        indent_of(self.after(self.line_start(at)))
    }

    /// The parts of a range that are template text.
    pub fn text_in(&self, bytes: Range<usize>) -> impl Iterator<Item = Range<usize>> + use<'s> {
        let file = self.file;
        file.syntax.text_in(file.span(bytes)).map(|span| file.bytes(span))
    }

    /// Whether the template text in a range leaves a quote of this kind open.
    pub fn leaves_open(&self, quote: char, bytes: Range<usize>) -> bool {
        let count = |text: &str| {
            text.match_indices(quote).filter(|(at, _)| !text[..*at].ends_with('\\')).count()
        };
        self.text_in(bytes).map(|part| count(&self.text[part])).sum::<usize>() % 2 == 1
    }

    /// The forms among text, with their bytes.
    pub fn printed_forms(&self) -> impl Iterator<Item = (&'s Form, Range<usize>)> + use<'s> {
        let file = self.file;
        let forms = file.syntax.forms.iter().filter(|form| !form.in_code);
        forms.map(|form| (form, file.bytes(form.span)))
    }

    /// The opener and closer of a text.
    pub fn enclosure(&self, text: NodeId) -> Option<&'s Enclosed> {
        let (all, start) = (&self.file.syntax.enclosed, self.tree[text].span.start);
        all.get(all.partition_point(|found| found.opener.end < start))
            .filter(|found| found.node == text)
    }

    /// The texts in braces, with the bytes between their opener and closer.
    pub fn braced_texts(&self) -> impl Iterator<Item = (&'s Enclosed, Range<usize>)> {
        let is_braced = |found: &&Enclosed| {
            self.survey.text(found.opener).ends_with('{')
                && matches!(self.tree[found.node].kind, Kind::Text(_))
        };
        let all = self.file.syntax.enclosed.iter().filter(is_braced);
        all.map(|found| (found, self.file.bytes(self.tree[found.node].span)))
    }

    /// All of an expression, with any parentheses around it.
    pub fn extent(&self, node: NodeId) -> Span {
        self.file.syntax.extent(node).unwrap_or(self.tree[node].span)
    }

    /// Whether a name is anything but a variable or definition. One that is never lowered is not.
    pub fn is_unbound(&self, name: NodeId) -> bool {
        let mut targets = self.survey.targets(self.tree[name].span).peekable();
        targets.peek().is_some()
            && targets.all(|target| matches!(target, Target::Data | Target::Command))
    }

    /// Whether any part of the file's name is one of these words, as `app.yaml.at` has `yaml`.
    /// A file whose name says nothing of its kind is of the kind of the one that was asked for.
    pub fn is_named(&self, words: &[&str]) -> bool {
        let parts = |file: &'s SurveyedFile| {
            let name = file.name.rsplit('/').next().unwrap_or_default();
            name.split('.').filter(|part| *part != "at")
        };
        let has_word =
            |file| parts(file).any(|part| words.iter().any(|word| part.eq_ignore_ascii_case(word)));
        has_word(self.file) || (parts(self.file).count() == 1 && has_word(&self.survey.files[0]))
    }

    pub fn is_markup(&self) -> bool {
        self.survey.program.escaping.is_markup() || escaping_of(&self.file.name).is_markup()
    }

    /// Whether the source has a start tag of this element before an offset, and no end tag since.
    pub fn is_in_element(&self, name: &str, at: usize) -> bool {
        let before = &self.text.as_bytes()[at.saturating_sub(LONGEST_ELEMENT)..at];
        let last = |start: &str| memchr::memmem::rfind(before, format!("{start}{name}").as_bytes());
        last("<") > last("</")
    }
}

pub(super) fn indent_of(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches(BLANKS).len()]
}

/// The name that a text starts with.
pub(super) fn first_word(text: &str) -> &str {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default()
}

/// Whether a word is in a list that is parted by spaces.
pub(super) fn is_among(word: &str, list: &str) -> bool {
    !word.is_empty() && list.split(' ').any(|known| known == word)
}
