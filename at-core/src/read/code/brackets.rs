//! What stands in brackets: groups, lists, maps, arguments and parameters.

use super::Layout;
use crate::read::reader::{Failed, Read, Reader};
use crate::tree::{Argument, ArgumentStyle, Kind, NodeId, Parameter};

#[derive(Clone, Copy, PartialEq)]
pub(in crate::read) enum Bracket {
    /// A line break in it is only space.
    Group,
    /// A line break may stand for a comma.
    Listing,
}

pub(in crate::read) struct OpenBracket {
    at: usize,
    closer: &'static str,
    outer: Layout,
}

impl Reader<'_> {
    /// Takes the opening bracket here.
    pub(in crate::read) fn open(&mut self, bracket: Bracket) -> Read<OpenBracket> {
        self.enter()?;
        let closer = match self.byte() {
            b'(' => ")",
            b'[' => "]",
            b'{' => "}",
            _ => "»",
        };
        let open = OpenBracket { at: self.at, closer, outer: self.code.layout };
        let listing = bracket == Bracket::Listing;
        self.code.layout = Layout { bracketed: true, listing, inline: false, ..open.outer };
        self.advance(closer.len());
        if self.at_end() { Err(self.unclosed(&open, "")) } else { Ok(open) }
    }

    /// Takes the closing bracket, and not the space after it.
    pub(in crate::read) fn close(&mut self, open: &OpenBracket) -> Read<()> {
        if self.has(open.closer) {
            self.at += open.closer.len();
        } else {
            self.abandon(open, "")?;
            self.at = self.code.token_end;
        }
        self.code.layout = open.outer;
        self.depth -= 1;
        Ok(())
    }

    pub(super) fn is_at_closer(&self, open: &OpenBracket) -> bool {
        self.has(open.closer) || self.code.abandoned == Some(open.at)
    }

    /// Takes what separates an item from the next.
    pub(super) fn end_item(&mut self, open: &OpenBracket) -> Read<()> {
        let separated = self.eat(",") || (self.code.broke && self.code.layout.listing);
        if (separated && !self.at_end()) || self.is_at_closer(open) {
            Ok(())
        } else {
            self.abandon(open, "`,` or ")
        }
    }

    /// Fails for a bracket that is not closed here, or else goes on as if it were.
    #[cold]
    fn abandon(&mut self, open: &OpenBracket, alternative: &str) -> Read<()> {
        let failed = self.unclosed(open, alternative);
        self.mend(failed)?;
        self.code.abandoned = Some(open.at);
        Ok(())
    }

    #[cold]
    fn unclosed(&mut self, open: &OpenBracket, alternative: &str) -> Failed {
        let (opener, closer) = (open.at..open.at + open.closer.len(), open.closer);
        if !self.at_end() && !self.code.broke {
            return self.expected(&format!("{alternative}`{closer}`"));
        }
        let message = format!("this `{}` is never closed", &self.text[opener.clone()]);
        let hint = if self.has_at(self.after_blanks(self.code.token_end), "//") {
            format!("`//` starts a comment, so a `{closer}` after it does not count")
        } else {
            format!("add `{closer}`")
        };
        self.fail(opener, &message, &hint)
    }

    /// `(a)`, or the tuples `()`, `(a,)` and `(a, b)`.
    pub(in crate::read) fn group(&mut self) -> Read<NodeId> {
        let open = self.open(Bracket::Group)?;
        let mut items = Vec::new();
        if !self.is_at_closer(&open) {
            let first = self.expression()?;
            if self.peek() != b',' {
                return self.close(&open).map(|()| first);
            }
            items.push(first);
            self.end_item(&open)?;
        }
        self.items(&open, &mut items)?;
        Ok(self.add(open.at..self.at, Kind::Tuple(items)))
    }

    /// One expression in the brackets here: `«a»`, or an index.
    pub(in crate::read) fn enclosed(&mut self) -> Read<NodeId> {
        let open = self.open(Bracket::Group)?;
        let inner = self.expression()?;
        self.close(&open).map(|()| inner)
    }

    pub(super) fn list(&mut self) -> Read<NodeId> {
        let open = self.open(Bracket::Listing)?;
        let mut items = Vec::new();
        self.items(&open, &mut items)?;
        Ok(self.add(open.at..self.at, Kind::List(items)))
    }

    fn items(&mut self, open: &OpenBracket, items: &mut Vec<NodeId>) -> Read<()> {
        while !self.is_at_closer(open) {
            items.push(self.expression()?);
            self.end_item(open)?;
        }
        self.close(open)
    }

    pub(super) fn map(&mut self) -> Read<NodeId> {
        let open = self.open(Bracket::Listing)?;
        let mut entries = Vec::new();
        while !self.is_at_closer(&open) {
            let key = if self.has_label() { self.bare_key()? } else { self.expression()? };
            if !self.eat(":") {
                return Err(self.expected("`:` and the key's value"));
            }
            entries.push((key, self.expression()?));
            self.end_item(&open)?;
        }
        self.close(&open)?;
        Ok(self.add(open.at..self.at, Kind::Map(entries)))
    }

    fn bare_key(&mut self) -> Read<NodeId> {
        let name = self.expect_name("a key")?;
        let key = self.string_value(&self.text[name.clone()])?;
        Ok(self.add(name, Kind::Literal(key)))
    }

    /// Whether `name:` is here.
    fn has_label(&self) -> bool {
        let name = self.name_at(self.at);
        let colon = self.after_blanks(self.at + name.len());
        !name.is_empty() && self.byte_at(colon) == b':' && self.byte_at(colon + 1) != b':'
    }

    pub(in crate::read) fn arguments(&mut self) -> Read<Vec<Argument>> {
        let open = self.open(Bracket::Listing)?;
        let mut args = Vec::new();
        while !self.is_at_closer(&open) {
            let style = self.argument_style();
            args.push(Argument { style, value: self.expression()? });
            self.end_item(&open)?;
        }
        self.close(&open)?;
        Ok(args)
    }

    fn argument_style(&mut self) -> ArgumentStyle {
        let name = self.name_at(self.at);
        let next = self.after_blanks(self.at + name.len());
        if !name.is_empty() && self.byte_at(next) == b'=' && self.byte_at(next + 1) != b'=' {
            let hint = format!("write `{name}: value` to name an argument, or `==` to compare");
            self.report(next..next + 1, "an argument is not named with `=`", &hint);
        } else if !self.has_label() {
            return ArgumentStyle::Positional;
        }
        self.advance(next + 1 - self.at);
        ArgumentStyle::Named(self.tree.add_word(name))
    }

    /// `(a, b = default)`.
    pub(in crate::read) fn parameters(&mut self) -> Read<Vec<Parameter>> {
        let open = self.open(Bracket::Listing)?;
        let mut params = Vec::new();
        while !self.is_at_closer(&open) {
            let mut param = self.parameter()?;
            if self.eat("=") {
                param.default = Some(self.expression()?);
            }
            params.push(param);
            self.end_item(&open)?;
        }
        self.close(&open)?;
        Ok(params)
    }

    pub(super) fn parameter(&mut self) -> Read<Parameter> {
        let name = self.expect_name("the name of a parameter")?;
        if self.peek() == b':' {
            let hint = "write only its name, or `name = value` to give it a default";
            return Err(self.fail(self.at..self.at + 1, "a parameter has no type", hint));
        }
        Ok(Parameter { name: self.word(name.clone()), span: self.span(name), default: None })
    }
}
