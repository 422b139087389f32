//! What names mean.
//!
//! A frame is a pair of braces in the result. In the source a branch is no scope, and a macro sees
//! names that are bound after it, so looking a name up may show that it had to be bound earlier.

use std::collections::{BTreeMap, BTreeSet};

use super::{Translator, WHOLE_FILE};
use crate::facts::{Absence, Binding, Kind, Lesson, Meaning, Site, Variable};
use crate::options::Dialect;
use crate::tree::Node;
use crate::write::Shape;

#[derive(Clone, Copy, PartialEq)]
pub enum FrameKind {
    /// The names that other files bind for this one.
    Given,
    File,
    Macro,
    Block,
    Scope,
    Branch,
}

pub struct Frame {
    pub kind: FrameKind,
    /// The offset of the tag that opens it.
    pub start: usize,
    pub bindings: Vec<(String, Binding)>,
    /// The names that the branches of an `if` in it have bound so far.
    in_branches: BTreeSet<String>,
    /// The names that the macros in it read from outside themselves, each with the first such macro.
    pub captured: BTreeMap<String, usize>,
    /// Of a macro: the names that it reads from outside itself.
    pub free: BTreeSet<String>,
}

impl Frame {
    pub fn new(kind: FrameKind, start: usize) -> Frame {
        Frame {
            kind,
            start,
            bindings: Vec::new(),
            in_branches: BTreeSet::new(),
            captured: BTreeMap::new(),
            free: BTreeSet::new(),
        }
    }

    pub fn get(&self, name: &str) -> Option<&Binding> {
        self.bindings.iter().rfind(|(bound, _)| bound == name).map(|(_, binding)| binding)
    }
}

impl Binding {
    pub fn variable(&self) -> Option<&Variable> {
        if let Meaning::Value(variable) = &self.meaning { Some(variable) } else { None }
    }

    pub fn is_mutable(&self) -> bool {
        self.variable().is_some_and(|variable| variable.is_mutable)
    }
}

impl Translator<'_> {
    pub(super) fn within<T>(
        &mut self,
        kind: FrameKind,
        start: usize,
        inside: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let known = self.known.len();
        self.frames.push(Frame::new(kind, start));
        let value = inside(self);
        self.known.truncate(known);
        self.frames.pop();
        value
    }

    /// One branch of an `if`. The others do not see what it binds.
    pub(super) fn branch<T>(&mut self, node: &Node, inside: impl FnOnce(&mut Self) -> T) -> T {
        let (value, bindings) = self.within(FrameKind::Branch, node.span.start, |this| {
            let value = inside(this);
            (value, std::mem::take(&mut this.frame().bindings))
        });
        self.frame().in_branches.extend(bindings.into_iter().map(|(name, _)| name));
        value
    }

    pub(super) fn end_branches(&mut self, node: &Node) {
        let names = std::mem::take(&mut self.frame().in_branches);
        for name in names.into_iter().filter(|name| !name.contains('.')) {
            let ended =
                Binding { written: name.clone(), site: self.site(node), meaning: Meaning::Ended };
            if self.dialect != Dialect::Askama {
                self.frame().bindings.push((name, ended));
            }
        }
    }

    pub(super) fn frame(&mut self) -> &mut Frame {
        let last = self.frames.len() - 1;
        &mut self.frames[last]
    }

    pub(super) fn bind(&mut self, name: &str, site: Site, meaning: Meaning) {
        self.bind_as(name, Binding { written: name.to_owned(), site, meaning });
    }

    pub(super) fn bind_as(&mut self, name: &str, binding: Binding) {
        self.forget(name);
        self.frame().bindings.push((name.to_owned(), binding));
    }

    /// The frame that binds a name, and the binding, with nothing noted.
    pub(super) fn peek(&self, name: &str) -> Option<(usize, &Binding)> {
        self.frames.iter().enumerate().rev().find_map(|(depth, frame)| {
            let mut bindings = frame.bindings.iter().rev();
            bindings
                .find(|(bound, binding)| bound == name && binding.meaning != Meaning::Ended)
                .map(|(_, binding)| (depth, binding))
        })
    }

    /// The binding of a name that is read here.
    pub(super) fn lookup(&mut self, name: &str) -> Option<Binding> {
        let found = self.peek(name).map(|(depth, binding)| (depth, binding.clone()));
        let mut inner_macro = None;
        for frame in self.frames[found.as_ref().map_or(0, |(depth, _)| *depth)..].iter_mut().rev() {
            let bindings = frame.bindings.iter().rev().filter(|(bound, _)| bound == name);
            for (_, ended) in bindings.take_while(|(_, binding)| binding.meaning == Meaning::Ended)
            {
                self.lessons.learn(ended.site, Lesson::NeededBefore, name);
            }
            if let Some(start) = inner_macro.take() {
                frame.captured.entry(name.to_owned()).or_insert(start);
            }
            if frame.kind == FrameKind::Macro
                && frame.get(name).is_none_or(|own| own.meaning == Meaning::Ended)
            {
                frame.free.insert(name.to_owned());
                inner_macro = Some(frame.start);
            }
        }
        match found {
            Some((depth, binding)) if depth > 0 => Some(binding),
            given => {
                self.result.facts.free.insert(name.to_owned());
                self.of_layout(name).or(given.map(|(_, binding)| binding))
            }
        }
    }

    pub(super) fn variable_mut(&mut self, name: &str) -> Option<&mut Variable> {
        let mut bindings =
            self.frames.iter_mut().rev().flat_map(|frame| frame.bindings.iter_mut().rev());
        match &mut bindings
            .find(|(bound, binding)| bound == name && binding.meaning != Meaning::Ended)?
            .1
            .meaning
        {
            Meaning::Value(variable) => Some(variable),
            _ => None,
        }
    }

    /// The frame in which the source's innermost scope starts.
    pub(super) fn scope_start(&self) -> usize {
        let is_scope =
            |frame: &Frame| frame.kind != FrameKind::Branch || self.dialect == Dialect::Askama;
        self.frames.iter().rposition(is_scope).unwrap_or(0)
    }

    /// The binding of a name in the source's innermost scope.
    pub(super) fn in_scope(&self, name: &str) -> Option<Binding> {
        self.peek(name)
            .filter(|(depth, _)| *depth >= self.scope_start())
            .map(|(_, binding)| binding.clone())
    }

    /// A name that the source reads nowhere.
    pub(super) fn fresh_name(&self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while self.tree.iter().any(|node| node.mentions(&name)) || self.peek(&name).is_some() {
            name.push('_');
        }
        name
    }

    /// Binds what the files that name this one bind for it.
    pub(super) fn enter_given_names(&mut self) {
        let mut frame = Frame::new(FrameKind::Given, WHOLE_FILE);
        let all = self.project.facts.iter().filter_map(|facts| facts.gives.get(&self.index));
        for (name, given) in all.flatten() {
            let mut binding = given.clone();
            if let Meaning::Value(variable) = &mut binding.meaning {
                let earlier =
                    frame.get(name).and_then(Binding::variable).cloned().unwrap_or_default();
                let is_guarded = [variable.absence, earlier.absence]
                    .iter()
                    .any(|absence| matches!(absence, Absence::AsNone | Absence::Either));
                variable.absence = if is_guarded { Absence::Either } else { Absence::Missing };
                variable.shape = Shape { is_filled: false, ..variable.shape.or(earlier.shape) };
                (variable.kind, variable.is_markup) = (Kind::Unknown, false);
            }
            frame.bindings.push((name.clone(), binding));
        }
        self.frames.push(frame);
    }

    pub(super) fn export(&mut self) {
        let names: BTreeSet<_> =
            self.frame().bindings.iter().map(|(name, _)| name.clone()).collect();
        let is_read_elsewhere = self.is_imported();
        for name in names.into_iter().filter(|name| !name.contains('.')) {
            let found = if is_read_elsewhere {
                self.lookup(&name)
            } else {
                self.frame().get(&name).cloned()
            };
            self.result.facts.exports.extend(found.map(|binding| (name, binding)));
        }
    }

    pub(super) fn is_imported(&self) -> bool {
        self.lessons.has((self.index, WHOLE_FILE), Lesson::Imported, "")
    }

    pub(super) fn note_import(&mut self, file: usize) {
        self.learn((file, WHOLE_FILE), Lesson::Imported, "");
    }
}
