//! The names of other files, and `include`.

use at_core::lower::resolve_name;

use super::code::{Code, listing};
use super::{MACRO_MARK, Translator, WHOLE_FILE};
use crate::facts::{Absence, Binding, Kind, Lesson, Meaning};
use crate::result_name;
use crate::tree::{Expr, ExprKind, Node, NodeKind};
use crate::write::{Ending, Piece, Role, Shape, quoted};

/// A file that a tag names in full.
pub struct Named {
    /// If it is among the sources.
    pub index: Option<usize>,
    /// Its result's name, in quotes.
    pub written: String,
}

impl Translator<'_> {
    pub(super) fn named(&mut self, name: &str) -> Result<Named, &'static str> {
        let index = self.project.find(self.index, name);
        self.result.facts.names.extend(index);
        let result = match index {
            Some(index) => self.project.units[index].result_name.clone(),
            None => resolve_name("", &result_name(name))
                .map_err(|_| "the file is outside the folder, and At reads only under its root")?,
        };
        Ok(Named { index, written: quoted(&result) })
    }

    /// The sources that a computed name may stand for, by the text at its ends.
    pub(super) fn candidates(&self, name: &Expr) -> Vec<usize> {
        let (start, end) = (edge(name, true), edge(name, false));
        let fits = |own: &str| own.starts_with(start) && own.ends_with(end);
        (0..self.project.units.len())
            .filter(|index| fits(&self.project.units[*index].template.name))
            .collect()
    }

    pub(super) fn leads_back(&self, file: usize) -> bool {
        file == self.index || self.project.reached_from(file).contains(&self.index)
    }

    /// What is bound here of the names that a file reads.
    fn read_by(&mut self, file: usize) -> Vec<(String, Binding)> {
        let project = self.project;
        project.facts[file]
            .free
            .iter()
            .filter_map(|name| Some((name.clone(), self.lookup(name)?)))
            .collect()
    }

    /// The same, which the file is then translated to expect.
    pub(super) fn give(&mut self, file: usize) -> Vec<(String, Binding)> {
        let given = self.read_by(file);
        let seen = given.iter().map(|(name, binding)| {
            (name.clone(), Binding { written: own_name(name, binding), ..binding.clone() })
        });
        self.result.facts.gives.entry(file).or_default().extend(seen);
        given
    }

    /// The names as a map. One that may not be bound at all is none there.
    pub(super) fn names_as_map(&self, given: &[(String, Binding)]) -> String {
        let entry = |(name, binding): &(String, Binding)| {
            let may_be_missing = binding.variable().is_some_and(|variable| {
                matches!(variable.absence, Absence::Missing | Absence::Either)
            });
            format!(
                "{}: {}{}",
                own_name(name, binding),
                binding.written,
                if may_be_missing { " ?? none" } else { "" }
            )
        };
        let mut entries: Vec<_> = given.iter().map(entry).collect();
        entries.sort();
        entries.dedup();
        listing("{", &entries, "}")
    }

    pub(super) fn include(
        &mut self,
        node: &Node,
        name: &Expr,
        ignore_missing: bool,
        with_context: bool,
        out: &mut Vec<Piece>,
    ) {
        let choices = if let ExprKind::List(names) | ExprKind::Tuple(names) = &name.kind {
            names.as_slice()
        } else {
            std::slice::from_ref(name)
        };
        if choices.len() != 1 || ignore_missing {
            return self.include_first(node, choices, ignore_missing, with_context, out);
        }
        let name = &choices[0];
        if let ExprKind::Choice(test, then, Some(otherwise)) = &name.kind {
            let include = |name: &Expr| {
                vec![node.with(NodeKind::Include {
                    name: name.clone(),
                    ignore_missing,
                    with_context,
                })]
            };
            return self.conditional(
                node,
                &[((**test).clone(), include(then))],
                Some(&include(otherwise)),
                out,
            );
        }
        let file = match name.as_text().map(|text| self.named(text)) {
            Some(Ok(file)) => file,
            Some(Err(reason)) => return self.unreadable(node, reason, &[], out),
            None => return self.render(node, name, self.candidates(name), out),
        };
        let (ending, shape) = match file.index {
            Some(index) if self.leads_back(index) => {
                return self.render(
                    node,
                    &name.with(ExprKind::Text(self.project.units[index].template.name.clone())),
                    vec![index],
                    out,
                );
            }
            Some(index) if !with_context && !self.project.facts[index].free.is_empty() => {
                return self.unreadable(
                    node,
                    "in At an included file always sees the data",
                    &[],
                    out,
                );
            }
            Some(index) => {
                self.note_printed((index, WHOLE_FILE), "");
                self.bind_for_include(name, index, out);
                if self.project.facts[index].ending == Ending::BreakIfAny
                    && node.edges.indent.as_deref() != Some("")
                    && !self.style().is_tidy
                {
                    self.learn((index, WHOLE_FILE), Lesson::IncludedInLine, "");
                }
                self.printed_by(index)
            }
            None if self.project.options.keep_trailing_newline => (Ending::Break, Shape::UNKNOWN),
            None => (Ending::Nothing, Shape::UNKNOWN),
        };
        let ending = if self.style().is_tidy { Ending::Nothing } else { ending };
        let role = if ending == Ending::BreakIfAny { Role::Lines } else { Role::Call(shape) };
        out.push(Piece::Form(self.form(
            Some(node),
            role,
            Vec::new(),
            format!("include({})", file.written),
        )));
        if ending == Ending::Break {
            self.text("\n", out);
        }
    }

    /// The first of some files that is there. At cannot ask that, so the sources decide.
    fn include_first(
        &mut self,
        node: &Node,
        choices: &[Expr],
        ignore_missing: bool,
        with_context: bool,
        out: &mut Vec<Piece>,
    ) {
        let include = |name: &Expr| {
            vec![node.with(NodeKind::Include {
                name: name.clone(),
                ignore_missing: false,
                with_context,
            })]
        };
        let (mut branches, mut last) = (Vec::new(), None);
        for choice in choices {
            if let Some(text) = choice.as_text() {
                if self.project.find(self.index, text).is_some() {
                    last = Some(include(choice));
                    break;
                }
                let note =
                    format!("`{text}` was to be included here if it was there, and it was not.");
                out.push(Piece::Form(self.form(Some(node), Role::Comment, Vec::new(), note)));
                continue;
            }
            let names = self.candidates(choice).into_iter().map(|file| {
                choice.with(ExprKind::Text(self.project.units[file].template.name.clone()))
            });
            branches.push((
                choice.clone().joined("in", choice.with(ExprKind::List(names.collect()))),
                include(choice),
            ));
        }
        let last = last.or_else(|| choices.last().filter(|_| !ignore_missing).map(include));
        match last {
            _ if self.project.units.len() == 1 => self.unreadable(
                node,
                "only the whole folder says which files are there: convert that",
                &[],
                out,
            ),
            _ if !branches.is_empty() => self.conditional(node, &branches, last.as_deref(), out),
            last => self.nodes(&last.unwrap_or_default(), out),
        }
    }

    /// The file reads its names as they are, so one that is reached through an import is bound again.
    fn bind_for_include(&mut self, at: &Expr, file: usize, out: &mut Vec<Piece>) {
        for (name, binding) in self.give(file) {
            let own = own_name(&name, &binding);
            let form = match binding.meaning {
                _ if binding.written == own => continue,
                Meaning::Module(Some(module)) => format!(
                    "import({}, as: {own}{})",
                    quoted(&self.project.units[module].result_name),
                    self.with_names(Some(module).filter(|_| self.dialect.is_jinja()))
                ),
                _ => format!(
                    "let({own} = {})",
                    self.value(&at.with(ExprKind::Name(name.clone()))).text
                ),
            };
            out.push(self.silent(None, form));
        }
    }

    /// A child prints what its topmost layout does.
    fn printed_by(&self, file: usize) -> (Ending, Shape) {
        let facts = &self.project.facts;
        match self.project.ancestors(facts[file].parent).0.last() {
            Some(&layout) => (facts[layout].ending, Shape::UNKNOWN),
            None if facts[file].parent.is_some() => (Ending::Nothing, Shape::UNKNOWN),
            None => (facts[file].ending, facts[file].shape),
        }
    }

    /// `render`, for a file that is named by data or that leads back here. It sees the data, and
    /// what it is given.
    fn render(&mut self, node: &Node, name: &Expr, candidates: Vec<usize>, out: &mut Vec<Piece>) {
        let is_value =
            |binding: &Binding| matches!(binding.meaning, Meaning::Value(_) | Meaning::Loop(_));
        // With no text at either end, the name says nothing of which file it is.
        let is_vague = edge(name, true).is_empty() && edge(name, false).is_empty();
        let mut given = Vec::new();
        for file in candidates {
            let names = if is_vague { self.read_by(file) } else { self.give(file) };
            if !is_vague && names.iter().any(|(_, binding)| !is_value(binding)) {
                let reason = "in At a file that is named by data, or that includes itself, \
                    cannot be given macros";
                return self.unreadable(node, reason, &[], out);
            }
            given.extend(names.into_iter().filter(|(_, binding)| is_value(binding)));
        }
        let result: Code = match renamed(name).filter(|_| self.project.renamed().is_empty()) {
            Some(result) => self.value(&result),
            None => {
                let source = self.value(name);
                self.call_helper("template_name", &[&source], Kind::Text)
            }
        };
        let call = format!("render({}, {})", result.text, self.names_as_map(&given));
        out.push(Piece::Form(self.form(Some(node), Role::Call(Shape::UNKNOWN), Vec::new(), call)));
    }
}

/// What a file that is given a binding calls it.
fn own_name(name: &str, binding: &Binding) -> String {
    if matches!(binding.meaning, Meaning::Macro(_)) {
        format!("{name}{MACRO_MARK}")
    } else {
        name.to_owned()
    }
}

/// The text that a computed name surely starts with, or ends with.
fn edge(name: &Expr, is_start: bool) -> &str {
    match &name.kind {
        ExprKind::Binary(left, "~" | "+", right) => {
            edge(if is_start { left } else { right }, is_start)
        }
        _ => name.as_text().unwrap_or_default(),
    }
}

/// The name of the result, if the source's extension is written out.
fn renamed(name: &Expr) -> Option<Expr> {
    match &name.kind {
        ExprKind::Binary(left, operator @ ("~" | "+"), right) => {
            Some((**left).clone().joined(operator, renamed(right)?))
        }
        ExprKind::Text(text) if text.contains('.') => {
            Some(name.with(ExprKind::Text(result_name(text))))
        }
        _ => None,
    }
}
