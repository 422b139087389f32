//! Vex as a template: an empty tag is an expression, and any other a call or an HTML element.

use std::ops::Range;
use std::rc::Rc;

use super::document::{Document, Node, Part, Parts};
use super::html::{self, Place};
use super::parse::{Shape, is_in_word, parse};
use crate::read::code::Layout;
use crate::read::reader::{Failed, Read, Reader};
use crate::tree::{Argument, ArgumentStyle, Kind, NodeId};

/// What an expression needs to go back to Vex text.
#[derive(Clone)]
pub(in crate::read) struct VexState<'r> {
    document: Rc<Document<'r>>,
    context: Context,
}

#[derive(Clone, Copy)]
struct Context {
    /// A tag that is not defined is an element.
    elements: bool,
    place: Place,
}

/// What stands in a tag's body before its content.
#[derive(Default)]
struct Attributes {
    /// As HTML: ` id="`, the value, `"`, and so on.
    markup: Vec<NodeId>,
    /// For a definition, those of an empty tag are named arguments,
    named: Vec<Argument>,
    /// and the others are calls at the start of its body.
    calls: Vec<NodeId>,
}

pub(in crate::read) fn read(reader: &mut Reader<'_>, elements: bool) -> Read<NodeId> {
    let text = reader.text;
    let entries = parse(text, "@").map_err(|(bytes, error)| {
        reader.record(bytes, error);
        Failed
    })?;
    let document = Rc::new(Document { text, entries });
    let context =
        Context { elements, place: if elements { Place::Element } else { Place::Verbatim } };
    reader.vex = Some(VexState { document: Rc::clone(&document), context });
    reader.vex_text(document.parts(), context)
}

impl<'r> Reader<'r> {
    /// Reads the node whose `@` is here, in an expression, as text.
    pub(in crate::read) fn vex_in_code(&mut self) -> Read<NodeId> {
        let Some(VexState { document, context }) = self.vex.clone() else { return Err(Failed) };
        let Some(node) =
            document.node_at(self.at).filter(|node| node.span().end <= self.text.len())
        else {
            return Err(self.expected("a value"));
        };
        let (text, layout) = (std::mem::replace(&mut self.text, document.text), self.code.layout);
        let value = if node.tag().is_empty() {
            self.vex_body(node, context)?
        } else {
            self.vex_tag(node, context)?
        };
        (self.text, self.code.layout, self.at) = (text, layout, node.span().end);
        self.vex = Some(VexState { document, context });
        Ok(value)
    }

    fn vex_body(&mut self, node: Node<'_, 'r>, context: Context) -> Read<NodeId> {
        self.enter_node(node)?;
        let text = self.vex_text(rendered_parts(node), context)?;
        self.depth -= 1;
        Ok(text)
    }

    fn enter_node(&mut self, node: Node<'_, 'r>) -> Read<()> {
        self.at = node.span().start;
        self.enter()
    }

    fn vex_text(&mut self, parts: Parts<'_, 'r>, context: Context) -> Read<NodeId> {
        let bytes = parts.bytes.clone();
        let mut pieces = Vec::new();
        for part in parts {
            pieces.push(match part {
                Part::Text(_, bytes) => self.vex_plain(bytes, context),
                Part::Node(node) if is_plain(node, context) => self.vex_plain(node.span(), context),
                Part::Node(node) if node.tag().is_empty() => self.vex_expression(node, context)?,
                Part::Node(node) if node.tag() == "import" => self.vex_import(node)?,
                Part::Node(node) => self.vex_tag(node, context)?,
            });
        }
        Ok(self.add(bytes, Kind::Text(pieces)))
    }

    fn vex_plain(&mut self, bytes: Range<usize>, context: Context) -> NodeId {
        let word = context.place.add_word(self.tree, &self.text[bytes.clone()]);
        self.add(bytes, Kind::Plain(word))
    }

    /// An error in it ends only this expression.
    fn vex_expression(&mut self, node: Node<'_, 'r>, context: Context) -> Read<NodeId> {
        let (text, depth) = (self.text, self.depth);
        self.enter_node(node)?;
        if let Some(state) = &mut self.vex {
            state.context = context;
        }
        (self.text, self.at) = (&text[..node.body_span().end], node.body_span().start);
        self.code.layout = Layout { bracketed: true, ..Layout::default() };
        self.skip_space();
        let mut value = if self.at_end() { Ok(self.placeholder()) } else { self.expression() };
        if value.is_ok() && !self.at_end() {
            value = Err(self.expected("the end of the expression"));
        }
        (self.text, self.depth) = (text, depth);
        value.or_else(|failed| if self.stopped { Err(failed) } else { Ok(self.placeholder()) })
    }

    /// Alone on its line, it takes the line away.
    fn vex_import(&mut self, node: Node<'_, 'r>) -> Read<NodeId> {
        let file = self.vex_body(node, Context { elements: false, place: Place::Verbatim })?;
        let form = self.vex_call(node, Vec::new(), file);
        let Range { start, end } = node.span();
        if (start > 0 && self.byte_at(start - 1) != b'\n') || !self.is_line_end(end) {
            return Ok(form);
        }
        let none = self.tree.add_word("");
        Ok(self.add(node.tag_span(), Kind::Alone { indent: none, trailing: none, form }))
    }

    fn vex_tag(&mut self, node: Node<'_, 'r>, context: Context) -> Read<NodeId> {
        let depth = self.depth;
        // The parser does not count a node that cannot have children either.
        if !matches!(node.shape(), Shape::Bare | Shape::Word) {
            self.enter_node(node)?;
        }
        let mut parts = rendered_parts(node);
        let mut attributes = Attributes::default();
        self.vex_attributes(&mut parts, &mut attributes, context)?;
        let inside = Context { place: context.place.inside(node.tag()), ..context };
        let content = self.vex_text(parts, inside)?;
        self.depth = depth;
        Ok(self.call_or_element(node, attributes, content, context))
    }

    /// Takes the attributes at the start of `parts`, and the blanks around them.
    fn vex_attributes(
        &mut self,
        parts: &mut Parts<'_, 'r>,
        attributes: &mut Attributes,
        context: Context,
    ) -> Read<()> {
        loop {
            let mut ahead = parts.clone();
            ahead.bytes.start =
                self.after_blanks_and_breaks(ahead.bytes.start).min(ahead.bytes.end);
            let is_first = attributes.markup.is_empty();
            if !is_first {
                parts.bytes.start = ahead.bytes.start;
            }
            let Some(Part::Node(child)) = ahead.next() else { return Ok(()) };
            if is_first && is_attribute_group(child) {
                self.enter_node(child)?;
                for attribute in child.children() {
                    let value = self.vex_attribute(attribute, &mut attributes.markup, context)?;
                    let name = self.word(attribute_name(attribute));
                    attributes.named.push(Argument { style: ArgumentStyle::Named(name), value });
                }
                self.depth -= 1;
            } else if context.elements && html::is_attribute(&self.text[attribute_name(child)]) {
                let value = self.vex_attribute(child, &mut attributes.markup, context)?;
                attributes.calls.push(self.vex_call(child, Vec::new(), value));
            } else {
                return Ok(());
            }
            *parts = ahead;
        }
    }

    /// Adds an attribute to `markup`, and returns its value.
    fn vex_attribute(
        &mut self,
        node: Node<'_, 'r>,
        markup: &mut Vec<NodeId>,
        context: Context,
    ) -> Read<NodeId> {
        let place = if context.elements { Place::Attribute } else { context.place };
        let value = match node.shape() {
            Shape::Item => self.add(node.span(), Kind::Text(Vec::new())),
            _ => self.vex_body(node, Context { elements: false, place })?,
        };
        let name = attribute_name(node);
        let before = self.markup(name.clone(), &[" ", &self.text[name.clone()], "=\""]);
        markup.extend([before, value, self.markup(name, &["\""])]);
        Ok(value)
    }

    fn markup(&mut self, bytes: Range<usize>, texts: &[&str]) -> NodeId {
        let mut word = self.tree.add_word("");
        texts.iter().for_each(|text| self.tree.extend_word(&mut word, text));
        self.add(bytes, Kind::Plain(word))
    }

    /// Both meanings share the content and the values, so the tree stays linear.
    fn call_or_element(
        &mut self,
        node: Node<'_, 'r>,
        Attributes { markup, named, mut calls }: Attributes,
        content: NodeId,
        context: Context,
    ) -> NodeId {
        let (tag, bytes) = (node.tag(), node.tag_span());
        let mut body = content;
        if !calls.is_empty() {
            calls.push(content);
            body = self.add(node.body_span(), Kind::Text(calls));
        }
        let defined = self.vex_call(node, named, body);
        if !context.elements || !is_element_name(tag) {
            return defined;
        }
        let mut pieces = vec![self.markup(bytes.clone(), &["<", tag])];
        pieces.extend(markup);
        pieces.extend([self.markup(bytes.clone(), &[">"]), content]);
        if !html::is_void(tag) {
            pieces.push(self.markup(bytes.clone(), &["</", tag, ">"]));
        }
        let otherwise = self.add(node.span(), Kind::Text(pieces));
        let name = self.word(bytes.clone());
        self.add(bytes, Kind::IfDefined { name, defined, otherwise })
    }

    fn vex_call(&mut self, node: Node<'_, 'r>, mut args: Vec<Argument>, body: NodeId) -> NodeId {
        let bytes = attribute_name(node);
        let name = self.word(bytes.clone());
        let callee = self.add(bytes.clone(), Kind::Name(name));
        if self.has_no_body(node) {
            return callee;
        }
        if args.is_empty() || !matches!(&self.tree[body].kind, Kind::Text(text) if text.is_empty())
        {
            args.push(Argument { style: ArgumentStyle::Braces, value: body });
        }
        self.add(bytes, Kind::Call { callee, args })
    }

    /// `@tag`, or a `@tag{}` whose braces only keep the next character out of the node.
    fn has_no_body(&self, node: Node<'_, 'r>) -> bool {
        let would_join = |next| matches!(next, '{' | '(' | '=' | ':') || is_in_word(next);
        matches!(node.shape(), Shape::Bare | Shape::Item)
            || (node.body().is_empty() && self.text[node.span().end..].starts_with(would_join))
    }
}

/// The parts of a body, less the first space after a `:`.
fn rendered_parts<'d, 's>(node: Node<'d, 's>) -> Parts<'d, 's> {
    let mut parts = node.parts();
    parts.bytes.start += usize::from(node.shape() == Shape::Line && node.body().starts_with(' '));
    parts
}

/// A lone `@`, and in a page what can be no element, such as the `@2x` of `logo@2x.png`.
fn is_plain(node: Node<'_, '_>, context: Context) -> bool {
    let is_page = context.place != Place::Verbatim;
    let tag = node.tag();
    node.shape() == Shape::Bare
        && (tag.is_empty() || (is_page && tag.starts_with(|first: char| first.is_ascii_digit())))
}

fn is_element_name(tag: &str) -> bool {
    tag.starts_with(|first: char| first.is_ascii_alphabetic())
}

/// An empty tag that holds only nodes that have names.
fn is_attribute_group(node: Node<'_, '_>) -> bool {
    let is_attribute = |part: Part<'_, '_>| match part {
        Part::Text(text, _) => text.trim_ascii().is_empty(),
        Part::Node(word) if word.shape() == Shape::Item => html::is_attribute(word.body()),
        Part::Node(child) => !child.tag().is_empty(),
    };
    node.tag().is_empty() && node.children().next().is_some() && node.parts().all(is_attribute)
}

/// In a list, a bare word is an attribute without a value.
fn attribute_name(node: Node<'_, '_>) -> Range<usize> {
    if node.shape() == Shape::Item { node.body_span() } else { node.tag_span() }
}
