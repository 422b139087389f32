//! The block that is being written: its statements, its text, and how long its values live.

use std::mem;

use super::block::{Block, Line, Name};

#[derive(Default)]
pub struct Writer {
    pub block: Block,
    /// Direct text that is not in the block yet, so that neighbours become one literal.
    pub text: String,
    /// The bytes of text so far, as a first guess at the size of the output.
    pub text_len: usize,
    /// The code runs so often, or there is so little of it, that it prints without calls.
    pub is_inline: bool,
    hoisted: Option<Hoisted>,
    /// The fields that are at hand, by the value that has them.
    opened: Vec<(String, Name)>,
    names: usize,
}

/// Declarations that go before a branch or loop, so that its result can borrow from them.
pub struct Hoisted {
    declarations: Block,
    /// The code is in a loop, so each declaration keeps many values.
    is_repeated: bool,
}

/// Somewhere to keep a value for as long as anything may borrow from it.
pub struct Slot {
    name: Name,
    is_repeated: bool,
}

impl Slot {
    /// An expression that keeps the value, and gives a reference to it.
    pub fn keeping(&self, value: &str) -> String {
        let name = self.name;
        match self.is_repeated {
            true => format!("{name}.keep({value})"),
            false => format!("({{ {name} = {value}; &{name} }})"),
        }
    }
}

/// The block around the one that is being written.
pub struct Outer {
    block: Block,
    opened: usize,
}

impl Writer {
    pub fn fresh(&mut self) -> Name {
        self.names += 1;
        Name(self.names)
    }

    pub fn define(&mut self, line: Line, value: String) -> Name {
        let name = self.fresh();
        self.block.define(line, name, Some(value));
        name
    }

    /// Adds code that prints, or looks at the page.
    pub fn output(&mut self, line: Line, code: String) {
        self.flush_text();
        self.block.push(line, code);
    }

    pub fn take_text(&mut self) -> String {
        self.text_len += self.text.len();
        mem::take(&mut self.text)
    }

    pub fn flush_text(&mut self) {
        let text = self.take_text();
        if !text.is_empty() {
            self.block.push(None, self.printing(&text));
        }
    }

    /// A statement that prints text. Inline, short text is padded, to be copied in one move.
    pub fn printing(&self, text: &str) -> String {
        let (len, size) = (text.len(), text.len().next_power_of_two());
        match len {
            0 => String::new(),
            ..=32 if self.is_inline => {
                format!(
                    "__out.padded_text({:?}, {len});",
                    text.to_owned() + &" ".repeat(size - len)
                )
            }
            _ => format!("__out.text({text:?});"),
        }
    }

    /// Starts a block. Text that is waiting goes into it.
    pub fn enter(&mut self) -> Outer {
        Outer { block: mem::take(&mut self.block), opened: self.opened.len() }
    }

    pub fn leave(&mut self, outer: Outer) -> Block {
        self.opened.truncate(outer.opened);
        mem::replace(&mut self.block, outer.block)
    }

    /// Ends a block that holds one statement of the template. It gets braces, since rustc's work
    /// grows with the square of the variables in scope, unless later statements can use all of them.
    pub fn leave_statement(&mut self, outer: Outer) {
        let opened = &self.opened[outer.opened..];
        if self.block.variables().all(|name| opened.iter().any(|(_, fields)| *fields == name)) {
            return self.keep_in_place(outer);
        }
        let inner = self.leave(outer);
        self.block.nest(&[&inner], |code| format!("{{ {} }}", code[0]));
    }

    /// Ends a block as if it had not been started.
    pub fn keep_in_place(&mut self, outer: Outer) {
        let inner = mem::replace(&mut self.block, outer.block);
        self.block.append(inner);
    }

    /// Ends a block of whole statements as a function of its own.
    pub fn set_apart(&mut self, outer: Outer) {
        let inner = self.leave(outer);
        self.block
            .nest(&[&inner], |code| format!("__at::part(|| {{ {} __at::Some(()) }})?;", code[0]));
    }

    pub fn is_hoisting(&self) -> bool {
        self.hoisted.is_some()
    }

    pub fn opened(&self, value: &str) -> Option<Name> {
        self.opened.iter().rev().take(32).find(|(own, _)| own == value).map(|&(_, fields)| fields)
    }

    pub fn note_opened(&mut self, value: String, fields: Name) {
        self.opened.push((value, fields));
    }

    pub fn slot(&mut self) -> Slot {
        let name = self.fresh();
        let is_repeated = self.hoisted.as_ref().is_some_and(|hoisted| hoisted.is_repeated);
        let block = self.hoisted.as_mut().map_or(&mut self.block, |outer| &mut outer.declarations);
        block.define(None, name, is_repeated.then(|| "__at::Keeper::new()".to_owned()));
        Slot { name, is_repeated }
    }

    /// Keeps a value for as long as anything may borrow from it, and gives a reference to it.
    pub fn keep(&mut self, line: Line, value: String) -> String {
        if self.hoisted.as_ref().is_some_and(|hoisted| hoisted.is_repeated) {
            let kept = self.slot().keeping(&value);
            return self.define(line, kept).to_string();
        }
        format!("&{}", self.own(line, value))
    }

    /// Names a value that a method may take or change, and its result borrow from.
    pub fn own(&mut self, line: Line, value: String) -> Name {
        if self.hoisted.as_ref().is_none_or(|hoisted| hoisted.is_repeated) {
            return self.define(line, value);
        }
        let name = self.slot().name;
        self.block.push(line, format!("{name} = {value};"));
        name
    }

    /// Lets what is kept from here on outlive the blocks it is in, until [`Writer::end_hoisting`].
    pub fn begin_hoisting(&mut self, is_repeated: bool) -> Option<Hoisted> {
        let is_repeated =
            is_repeated || self.hoisted.as_ref().is_some_and(|outer| outer.is_repeated);
        self.hoisted.replace(Hoisted { declarations: Block::default(), is_repeated })
    }

    /// For code whose result borrows nothing that it keeps.
    pub fn suspend_hoisting(&mut self) -> Option<Hoisted> {
        self.hoisted.take()
    }

    pub fn end_hoisting(&mut self, outer: Option<Hoisted>) {
        if let Some(inner) = mem::replace(&mut self.hoisted, outer) {
            let block =
                self.hoisted.as_mut().map_or(&mut self.block, |outer| &mut outer.declarations);
            block.append(inner.declarations);
        }
    }
}
