//! A template with all that lowering knows of it and a program forgets, for warnings and editors.

use std::collections::HashMap;
use std::ops::Range;

use super::resolve::InScope;
use crate::diagnostic::Diagnostic;
use crate::program::{FunctionId, Program, Var};
use crate::read::{Notation, Syntax};
use crate::source::{Source, Span};
use crate::tree::{NodeId, Tree};

/// It is made whatever errors there are, as long as the first file can be loaded.
pub struct Survey {
    pub tree: Tree,
    /// The first is the one that was asked for.
    pub files: Vec<SurveyedFile>,
    /// With its names resolved and nothing more, so it is not for running. Each piece of text is a
    /// constant that is printed, and so has a site.
    pub program: Program,
    /// In the order of their spans. What is lowered several times is here as often.
    pub uses: Vec<Use>,
    pub variables: HashMap<Var, Declaration>,
    /// Some names get their meaning only while running, so `uses` may lack them.
    pub is_partial: bool,
    pub errors: Vec<Diagnostic>,
    /// Each at its place in a catalogue, with the span of its message.
    pub bad_translations: Vec<(Span, Diagnostic)>,
    pub(super) in_scope: InScope,
}

#[derive(Debug)]
pub struct SurveyedFile {
    /// Its name under the root.
    pub name: String,
    pub source: Source,
    /// The offset that its first byte has in a [`Span`].
    pub base: u32,
    pub notation: Notation,
    pub root: NodeId,
    pub nodes: Range<u32>,
    pub syntax: Syntax,
    /// It has no syntax error, so its tree is no guess.
    pub is_sound: bool,
}

/// A name in a source, and what it means there.
#[derive(Clone, Copy, Debug)]
pub struct Use {
    pub span: Span,
    pub target: Target,
    pub(super) scope: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Variable(Var),
    Function(FunctionId),
    /// An import with `as:`, by the span of that name, and the index of its file.
    Module(Span, usize),
    /// The facts of a loop.
    Loop,
    /// A block, by the span of its name in the last layout that has it.
    Block(Span),
    /// The index of a file.
    File(usize),
    /// Nothing in scope, so it is looked for in the data.
    Data,
    /// One of the language's own, such as `upper`, `map` or `include`.
    Builtin,
    /// The host's.
    Command,
}

#[derive(Clone, Copy, Debug)]
pub struct Declaration {
    pub span: Span,
    /// It hides a name that was in scope.
    pub hides: bool,
}

impl Survey {
    /// The text that a span covers.
    pub fn text(&self, span: Span) -> &str {
        self.program.sources.text(span)
    }

    pub fn file_at(&self, at: u32) -> &SurveyedFile {
        &self.files[self.files.partition_point(|file| file.base <= at) - 1]
    }

    /// Each meaning of the name with this span. A call may have two: a variable, if that holds a
    /// function, and else a definition or builtin.
    pub fn targets(&self, span: Span) -> impl Iterator<Item = Target> {
        let from = self.uses.partition_point(|found| found.span.start < span.start);
        let here = self.uses[from..].iter().take_while(move |found| found.span.start == span.start);
        here.filter(move |found| found.span == span).map(|found| found.target)
    }

    /// Where a source gives a target its name.
    pub fn declaration(&self, target: Target) -> Option<Span> {
        match target {
            Target::Variable(var) => self.variables.get(&var).map(|declared| declared.span),
            Target::Function(id) => Some(self.program.function(id).span),
            Target::Module(span, _) | Target::Block(span) => Some(span),
            _ => None,
        }
    }

    /// The names in scope at a use, innermost first, with those that are hidden.
    pub fn visible(&self, at: &Use) -> Vec<(&str, Target)> {
        self.in_scope.names(at.scope)
    }

    /// What an import with `as:` holds.
    pub fn members(&self, module: Target) -> Vec<(&str, Target)> {
        self.in_scope.members(module)
    }
}

impl SurveyedFile {
    /// The bytes of its text that a span in it covers.
    pub fn bytes(&self, span: Span) -> Range<usize> {
        (span.start - self.base) as usize..(span.end - self.base) as usize
    }

    pub fn span(&self, bytes: Range<usize>) -> Span {
        Span { start: self.base + bytes.start as u32, end: self.base + bytes.end as u32 }
    }

    pub fn node_ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        self.nodes.clone().map(NodeId)
    }
}
