//! The elements that are open on one way through a page, and what is wrong with their tags.

use super::conditions::Assumptions;
use super::kinds::{Tags, tags_of};
use super::tags::{Event, Scanner};
use crate::source::Span;

const MOST_OPEN: usize = 512;

/// A tag, by the piece of text that it starts in and how many `<` that has before it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Tag {
    pub text: Span,
    pub index: usize,
}

#[derive(Clone, Debug)]
pub(super) enum Fault {
    LeftOpen { name: String, closed_itself: bool },
    NeverStarted(String),
    Twice(String),
}

#[derive(Clone, Debug)]
struct Element {
    name: String,
    tag: Tag,
    is_optional: bool,
    closed_itself: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Elements {
    scanner: Scanner,
    open: Vec<Element>,
    /// The tag that is being read, and its attributes, each with the way on which it is printed.
    tag: Tag,
    attributes: Vec<(String, Assumptions)>,
    /// It has a doctype or an `<html>`.
    pub is_page: bool,
}

pub(super) type Faults = Vec<(Tag, Fault)>;

impl Elements {
    pub fn take_text(&mut self, text: &str, span: Span, way: &Assumptions, faults: &mut Faults) {
        let (bytes, mut at, mut events) = (text.as_bytes(), 0, Vec::new());
        let (mut counted, mut index) = (0, 0);
        loop {
            at += self.scanner.skip(&bytes[at..]);
            let Some(&byte) = bytes.get(at).filter(|_| !self.is_too_large()) else { return };
            self.scanner.take(byte, &mut |event| events.push(event));
            while !events.is_empty() {
                match events.remove(0) {
                    Event::Opened => {
                        index += memchr::memchr_iter(b'<', &bytes[counted..at]).count();
                        (counted, self.tag) = (at, Tag { text: span, index });
                    }
                    Event::Doctype => self.is_page = true,
                    Event::Attribute(name) => self.attribute(name, way, faults),
                    Event::Start { name, closes_itself } => self.start(name, closes_itself),
                    Event::End(name) => self.end(name, faults),
                }
            }
            at += 1;
        }
    }

    /// Whether so much is open that looking through it at each tag would take too long.
    pub fn is_too_large(&self) -> bool {
        self.open.len() + self.attributes.len() > MOST_OPEN
    }

    /// Whether it is outside any tag, comment and raw text.
    pub fn is_among_tags(&self) -> bool {
        self.scanner.is_in_text()
    }

    pub fn take_unknown(&mut self, key: &str) {
        self.scanner.take_unknown(key);
    }

    fn attribute(&mut self, name: String, way: &Assumptions, faults: &mut Faults) {
        // Such a name is data, or the syntax of a template that a script will render.
        if !name.starts_with(|c: char| c.is_ascii_alphabetic() || ":@".contains(c))
            || name[1..].contains(['@', '{', '}', '%'])
            || name == "@"
        {
            return;
        }
        if self.attributes.iter().any(|(known, earlier)| *known == name && way.allows(earlier)) {
            faults.push((self.tag, Fault::Twice(name.clone())));
        }
        self.attributes.push((name, way.clone()));
    }

    fn start(&mut self, name: String, closed_itself: bool) {
        self.attributes.clear();
        self.is_page |= name == "html";
        let is_foreign = || self.open.iter().any(|open| matches!(&*open.name, "svg" | "math"));
        let tags = tags_of(&name);
        if closed_itself && (tags != Tags::Both || is_foreign()) {
            return self.scanner.expect_markup();
        }
        if tags == Tags::Void {
            return;
        }
        let is_optional = matches!(tags, Tags::Optional | Tags::OptionalEnd);
        let mut optional = self.open.iter().rev().take_while(|open| open.is_optional);
        if let Some(depth) = optional.position(|open| open.name == name) {
            self.open.truncate(self.open.len() - depth - 1);
        }
        self.open.push(Element { name, tag: self.tag, is_optional, closed_itself });
    }

    fn end(&mut self, name: String, faults: &mut Faults) {
        self.attributes.clear();
        match self.open.iter().rposition(|open| open.name == name) {
            Some(depth) => self.close_down_to(depth, 1, faults),
            None if matches!(&*name, "body" | "html") => self.close_down_to(0, 0, faults),
            None if matches!(tags_of(&name), Tags::Optional | Tags::Void) => {}
            None => faults.push((self.tag, Fault::NeverStarted(name))),
        }
    }

    /// All but the first `ended` of the elements from `depth` on lack their end tag.
    fn close_down_to(&mut self, depth: usize, ended: usize, faults: &mut Faults) {
        let left = self.open.drain(depth..).skip(ended).filter(|open| !open.is_optional);
        faults.extend(left.map(|Element { name, tag, closed_itself, .. }| {
            (tag, Fault::LeftOpen { name, closed_itself })
        }));
    }

    /// The text ends here. One with an `<html>` or `<body>` open may be the top of a page.
    pub fn finish(mut self, faults: &mut Faults) {
        let is_top = self.open.iter().any(|open| matches!(&*open.name, "html" | "head" | "body"));
        let is_swallowed = self.open.last().is_some_and(|open| open.closed_itself);
        if is_swallowed || (!is_top && self.scanner.is_in_text()) {
            self.close_down_to(0, 0, faults);
        }
    }

    /// Whether the same text will have the same faults after both.
    pub fn is_like(&self, other: &Elements) -> bool {
        fn required(elements: &Elements) -> impl Iterator<Item = &str> {
            elements.open.iter().filter(|open| !open.is_optional).map(|open| &*open.name)
        }
        self.scanner == other.scanner && required(self).eq(required(other))
    }

    /// Takes in another that [`Elements::is_like`] this one.
    pub fn merge(&mut self, other: Elements) {
        if other.open.len() > self.open.len() {
            self.open = other.open;
        }
        for attribute in other.attributes {
            if !self.attributes.contains(&attribute) {
                self.attributes.push(attribute);
            }
        }
    }
}
