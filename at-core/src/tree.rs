//! The one tree that every notation is read into.
//!
//! Nodes live in one vector and point at each other by [`NodeId`], so a chain of any length is
//! built and dropped without recursion, and an unevaluated command is just a number in a value.
//! The tree is syntax only: a reader does not know what a name means, so `@ifeq[..]`,
//! `@define[..]`, `@include(..)`, `@import(..)`, `@extends(..)` and `@super()` are ordinary calls.
//!
//! Text and code share the node types. A node among the pieces of a [`Kind::Text`] is printed;
//! anywhere else it gives a value, and the value of a `Text` is what it prints.

use crate::source::Span;
use crate::value::{BinaryOp, UnaryOp, Val};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId(pub u32);

/// A name or piece of text, kept in the tree's one string.
#[derive(Clone, Copy, Debug, Default)]
pub struct Word {
    start: u32,
    end: u32,
}

#[derive(Debug, Default)]
pub struct Tree {
    nodes: Vec<Node>,
    words: String,
}

#[derive(Debug)]
pub struct Node {
    /// Where errors point: the name of a command, field or method, the keyword of a form, the
    /// whole of anything else. Never the `@`.
    pub span: Span,
    pub kind: Kind,
}

#[derive(Debug)]
pub enum Kind {
    /// Template text, after escapes and the removal of shared indentation.
    Plain(Word),
    /// Pieces to print, in a scope of their own. A text argument and a body are always one.
    Text(Vec<NodeId>),
    /// A piece of a `Text` that is the only thing on its source lines. `indent` is what stood
    /// before its `@`, less the text's shared indentation, and `trailing` the blanks after it
    /// that the text keeps. Neither is in any `Plain`; the line breaks on both sides are.
    Alone {
        indent: Word,
        trailing: Word,
        form: NodeId,
    },
    /// A command that stays in the value, unevaluated, where its name is not defined. It sees one
    /// namespace, and of the builtins only the core. Every argument is a `Text`.
    Command {
        name: Word,
        args: Vec<NodeId>,
    },
    /// `defined` if a definition, value or host command has this name; else `otherwise`.
    IfDefined {
        name: Word,
        defined: NodeId,
        otherwise: NodeId,
    },

    /// A name, or a path such as `State::Paid`.
    Name(Word),
    /// The whole call, such as `format!("{n:02}")`.
    RustMacro(Word),
    /// None, a boolean, a number, or a string, which is data.
    Literal(Val<'static>),
    List(Vec<NodeId>),
    Tuple(Vec<NodeId>),
    /// Keys and values. A bare key is a `Literal`.
    Map(Vec<(NodeId, NodeId)>),
    /// `of.name`, or `of?.name` if `optional`. The name of `pair.0` is `0`.
    Field {
        of: NodeId,
        name: Word,
        optional: bool,
    },
    Index {
        of: NodeId,
        index: NodeId,
    },
    Call {
        callee: NodeId,
        args: Vec<Argument>,
    },
    /// `of.name(args)`, or `of?.name(args)` if `optional`. The name may end in `::<...>`.
    Method {
        of: NodeId,
        name: Word,
        optional: bool,
        args: Vec<Argument>,
    },
    Unary {
        op: UnaryOp,
        operand: NodeId,
    },
    /// Operators of one precedence, applied from the left. It is flat, so it may be any length.
    Chain {
        first: NodeId,
        rest: Vec<(BinaryOp, Span, NodeId)>,
    },
    Lambda {
        params: Vec<Parameter>,
        body: NodeId,
    },

    /// The bodies are all `Text` (the form) or all `Code` (the expression). `else if` adds an arm.
    If {
        arms: Vec<Arm>,
        otherwise: Option<NodeId>,
    },
    Match {
        subject: NodeId,
        cases: Vec<Case>,
    },
    For(Box<For>),
    /// `@define name(params) {Text}` or `define name(params): Code`. It holds for the rest.
    Define {
        name: Word,
        params: Vec<Parameter>,
        body: NodeId,
    },
    /// `@let(pattern = value)` or `@var(...)`, `let` or `var`. It holds for the rest.
    Let {
        pattern: Pattern,
        value: NodeId,
        mutable: bool,
    },
    Block {
        name: Word,
        body: NodeId,
    },

    /// Statements in a scope of their own, with the value of the last.
    Code(Vec<NodeId>),
    /// `target = value`, also in `@set(...)`, or with `op` `target += value`. The target is a `Name` under any number
    /// of `Field` and `Index`.
    Assign {
        target: NodeId,
        op: Option<BinaryOp>,
        value: NodeId,
    },
    /// `try`, then `catch` with the pattern for the error's message.
    Try {
        body: NodeId,
        error: Pattern,
        handler: NodeId,
    },
    /// `while`, or `loop` without a condition.
    While {
        condition: Option<NodeId>,
        body: NodeId,
    },
    Break,
    Continue,
    Return(Option<NodeId>),
}

#[derive(Clone, Copy, Debug)]
pub struct Argument {
    pub style: ArgumentStyle,
    pub value: NodeId,
}

#[derive(Clone, Copy, Debug)]
pub enum ArgumentStyle {
    Positional,
    Named(Word),
    /// `{text}` or `|{text}|`.
    Braces,
    /// `[text]`.
    Brackets,
}

#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub name: Word,
    pub span: Span,
    pub default: Option<NodeId>,
}

/// `if condition`, or with a pattern `if let pattern = condition`.
#[derive(Debug)]
pub struct Arm {
    pub pattern: Option<Pattern>,
    pub condition: NodeId,
    pub body: NodeId,
}

#[derive(Debug)]
pub struct Case {
    pub pattern: Pattern,
    pub guard: Option<NodeId>,
    pub body: NodeId,
}

#[derive(Debug)]
pub struct For {
    pub pattern: Pattern,
    pub items: NodeId,
    /// The condition after `if`.
    pub filter: Option<NodeId>,
    pub separator: Option<NodeId>,
    pub body: NodeId,
    /// Only blanks or a comment follow the body's opener on its line.
    pub body_on_next_line: bool,
    pub otherwise: Option<NodeId>,
}

#[derive(Debug)]
pub struct Pattern {
    pub span: Span,
    pub kind: PatternKind,
}

#[derive(Debug)]
pub enum PatternKind {
    /// `_`.
    Any,
    /// A name that does not start with a capital.
    Bind(Word),
    /// `None` and `none` too.
    Literal(Val<'static>),
    Some(Box<Pattern>),
    Tuple(Vec<Pattern>),
    Or(Vec<Pattern>),
    /// `path` is as written, without blanks: `Status::Late`, or `Late`.
    Variant {
        path: Word,
        fields: VariantFields,
    },
}

#[derive(Debug)]
pub enum VariantFields {
    Unit,
    /// `Part(a, b)`; with `..` at the end, `open`.
    Tuple {
        fields: Vec<Pattern>,
        open: bool,
    },
    /// `Late { days, by: name }`. Fields that are not named are ignored, with or without `..`.
    Named(Vec<(Word, Pattern)>),
}

impl Tree {
    /// Makes room for reading so many bytes of source.
    pub fn reserve(&mut self, source_bytes: usize) {
        self.words.reserve(source_bytes);
        self.nodes.reserve(16 + source_bytes / 32);
    }

    pub fn add(&mut self, span: Span, kind: Kind) -> NodeId {
        self.nodes.push(Node { span, kind });
        NodeId(self.nodes.len() as u32 - 1)
    }

    pub fn add_word(&mut self, text: &str) -> Word {
        let start = self.words.len() as u32;
        self.words.push_str(text);
        Word { start, end: self.words.len() as u32 }
    }

    /// Appends to the word that was added last.
    pub fn extend_word(&mut self, word: &mut Word, text: &str) {
        debug_assert_eq!(word.end as usize, self.words.len());
        self.words.push_str(text);
        word.end = self.words.len() as u32;
    }

    pub fn word(&self, word: Word) -> &str {
        &self.words[word.start as usize..word.end as usize]
    }

    pub fn node_count(&self) -> u32 {
        self.nodes.len() as u32
    }
}

impl std::ops::Index<NodeId> for Tree {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }
}

impl std::ops::IndexMut<NodeId> for Tree {
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id.0 as usize]
    }
}
