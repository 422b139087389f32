//! What can be written at a place.

use std::collections::HashSet;
use std::ops::Range;
use std::path::Path;

use at_core::lower::{Commands, Target};
use at_core::read::{Notation, TokenKind};
use at_core::source::{Source, Span};
use at_core::tree::Kind;

use super::Workspace;
use super::builtins::{FORMS, LOOP_FACTS, STATEMENTS, builtins};
use super::view::{Document, View};
use crate::shapes::{Member, Shape};

#[derive(Clone, Debug)]
pub struct Completion {
    pub label: String,
    pub kind: CompletionKind,
    pub detail: Option<String>,
    /// In Markdown.
    pub docs: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Variable,
    Field,
    Method,
    Function,
    Variant,
    Module,
    Block,
    File,
    Keyword,
}

impl Completion {
    fn new(label: &str, kind: CompletionKind, detail: Option<&str>, docs: &str) -> Completion {
        Completion {
            label: label.to_owned(),
            kind,
            detail: detail.map(str::to_owned),
            docs: docs.to_owned(),
        }
    }

    fn of_member(member: Member, kind: CompletionKind) -> Completion {
        let (detail, docs) = match member.about {
            Some(about) => (Some(about.declaration), about.docs),
            None => (member.shape.describe(), String::new()),
        };
        Completion { label: member.name, kind, detail, docs }
    }
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

impl Workspace {
    /// The bytes that a completion replaces, and the completions, likeliest first.
    pub fn completions(&self, path: &Path, at: usize) -> Option<(Range<usize>, Vec<Completion>)> {
        let mut document = self.document(path)?;
        let source = document.source.clone();
        let (before, after) = source.text().split_at_checked(at)?;
        if let Some(typed) = file_name_before(before) {
            let rest = after.split('\n').next()?.find('"').unwrap_or(0);
            return Some((at - typed.len()..at + rest, document.files(typed)));
        }
        let start = before.trim_end_matches(is_in_name).len();
        let word = start..at + after.len() - after.trim_start_matches(is_in_name).len();
        // Where nothing is typed yet, a letter stands for it, so that the reader sees a name.
        if word.is_empty() {
            document.source = Source::new(source.name(), format!("{before}x{after}"));
        }
        let view = document.view_at(start)?;
        let offset = view.file().base + start as u32;
        let name = view
            .file()
            .syntax
            .tokens_from(offset)
            .first()
            .filter(|token| token.kind == TokenKind::Word)?
            .span;
        let mut found = document.completions(&view, name, &before[..start]);
        let mut seen = HashSet::new();
        found.retain(|completion| {
            !completion.label.is_empty() && seen.insert(completion.label.clone())
        });
        Some((word, found))
    }
}

/// What is typed of the name in `include("`, if the text ends there.
fn file_name_before(before: &str) -> Option<&str> {
    let (call, typed) = before.rsplit('\n').next()?.rsplit_once('"')?;
    let call = call.trim_end().strip_suffix('(')?;
    ["include", "import", "extends"].iter().any(|name| call.ends_with(name)).then_some(typed)
}

impl Document<'_> {
    fn files(&self, typed: &str) -> Vec<Completion> {
        let folder = &self.name[..self.name.rfind('/').map_or(0, |slash| slash + 1)];
        let label = |name: &str| match typed.starts_with("./") {
            true => Some(format!("./{}", name.strip_prefix(folder)?)),
            false => Some(name.to_owned()),
        };
        let names = self.project.names().filter(|name| *name != self.name).filter_map(label);
        names.map(|name| Completion::new(&name, CompletionKind::File, None, "")).collect()
    }

    fn completions(&self, view: &View<'_>, name: Span, before: &str) -> Vec<Completion> {
        let code = before.trim_end();
        if code.strip_suffix('(').is_some_and(|head| head.trim_end().ends_with("@block")) {
            return self.blocks();
        }
        if code.ends_with('.') && !code.ends_with("..") {
            return members(view, name, code);
        }
        let declares = matches!(view.target_at(name.start), Some((span, target)) if view.survey.declaration(target) == Some(span));
        if code.ends_with("::") || declares {
            return variants(view, name, code);
        }
        let mut found = view.parameter_labels(name);
        found.extend(in_scope(view, name));
        let fields =
            view.data.members(view.rust, None).into_iter().filter(|member| !member.is_called());
        found.extend(fields.map(|field| Completion::of_member(field, CompletionKind::Field)));
        if let Shape::Rust(id, _) = &view.data {
            found.push(Completion::new("self", CompletionKind::Variable, Some(&id.name), ""));
            found.extend(
                view.rust
                    .functions(id)
                    .into_iter()
                    .map(|function| Completion::of_member(function, CompletionKind::Function)),
            );
        }
        found.extend(
            self.project
                .settings
                .commands
                .iter()
                .map(|name| Completion::new(name, CompletionKind::Function, Some("command"), "")),
        );
        let is_script = view.file().notation == Notation::Script;
        let forms = FORMS.iter().filter(|(name, usage, _)| {
            (code.ends_with('@') || !usage.starts_with('@')) && (is_script || *name != "print")
        });
        found.extend(forms.map(|(name, usage, docs)| {
            Completion::new(name, CompletionKind::Keyword, Some(usage), docs)
        }));
        let statements = STATEMENTS.iter().filter(|_| is_script && !code.ends_with('@'));
        found.extend(
            statements.map(|keyword| Completion::new(keyword, CompletionKind::Keyword, None, "")),
        );
        found.extend(
            builtin_completions(CompletionKind::Function)
                .filter(|builtin| self.shape(&builtin.label).is_none()),
        );
        found
    }

    /// The blocks of the layouts above this file that it does not give yet.
    fn blocks(&self) -> Vec<Completion> {
        let Ok(survey) = at_core::lower::survey(&self.name, &self.options()) else {
            return Vec::new();
        };
        let mut found = Vec::new();
        for file in &survey.files[1..] {
            for id in file.node_ids() {
                if let Kind::Block { name, .. } = survey.tree[id].kind {
                    found.push(Completion::new(
                        survey.tree.word(name),
                        CompletionKind::Block,
                        Some(&file.name),
                        "",
                    ));
                }
            }
        }
        found
    }
}

fn builtin_completions(kind: CompletionKind) -> impl Iterator<Item = Completion> {
    builtins()
        .map(move |builtin| Completion::new(builtin.name, kind, Some(builtin.usage), builtin.docs))
}

fn of_target(view: &View<'_>, (name, target): (&str, Target)) -> Completion {
    let (kind, detail) = match target {
        Target::Function(id) => (CompletionKind::Function, Some(view.signature_of(id).label)),
        Target::Module(_, file) => {
            (CompletionKind::Module, Some(view.survey.files[file].name.clone()))
        }
        Target::Variable(var) => {
            (CompletionKind::Variable, view.shapes.variables.get(&var).and_then(Shape::describe))
        }
        _ => (CompletionKind::Variable, None),
    };
    let docs =
        view.survey.declaration(target).map(|span| view.comment_above(span)).unwrap_or_default();
    Completion { label: name.to_owned(), kind, detail, docs }
}

/// The names at this one, or if that is never lowered, at the last one before it that is.
fn in_scope(view: &View<'_>, name: Span) -> Vec<Completion> {
    let mut before = view
        .survey
        .uses
        .iter()
        .filter(|found| (view.file().base..=name.start).contains(&found.span.start));
    let visible = before.next_back().map(|found| view.survey.visible(found)).unwrap_or_default();
    visible
        .into_iter()
        .filter(|(name, _)| name.chars().all(is_in_name))
        .map(|named| of_target(view, named))
        .collect()
}

fn members(view: &View<'_>, name: Span, before: &str) -> Vec<Completion> {
    let owner_end = view.file().base + before.trim_end_matches(['.', '?']).trim_end().len() as u32;
    let named = view.survey.uses.iter().filter(|found| found.span.end == owner_end);
    match named
        .map(|found| found.target)
        .find(|target| matches!(target, Target::Loop | Target::Module(..)))
    {
        Some(Target::Loop) => {
            return LOOP_FACTS
                .iter()
                .map(|(fact, docs)| Completion::new(fact, CompletionKind::Field, None, docs))
                .collect();
        }
        Some(module) => {
            return view
                .survey
                .members(module)
                .into_iter()
                .map(|named| of_target(view, named))
                .collect();
        }
        None => {}
    }
    let owner = view.shapes.owners.get(&name).cloned().unwrap_or_default();
    let own = owner.members(view.rust, None).into_iter().map(|member| {
        let kind = if member.is_called() { CompletionKind::Method } else { CompletionKind::Field };
        Completion::of_member(member, kind)
    });
    // Few builtins make sense of a struct, and all would bury its fields.
    let is_struct = matches!(owner, Shape::Rust(..)) && !owner.is_wrapper(view.rust);
    own.chain(builtin_completions(CompletionKind::Method).filter(|_| !is_struct)).collect()
}

/// The variants of the enum that a pattern is matched against.
fn variants(view: &View<'_>, name: Span, before: &str) -> Vec<Completion> {
    let Some(Shape::Rust(id, arguments)) = view.owner_at(name.start) else { return Vec::new() };
    let path = if before.ends_with("::") { String::new() } else { format!("{}::", id.name) };
    let variants = view.rust.variants(id, arguments).into_iter();
    let named =
        variants.map(|(variant, _)| Member { name: format!("{path}{}", variant.name), ..variant });
    named.map(|variant| Completion::of_member(variant, CompletionKind::Variant)).collect()
}

impl View<'_> {
    /// `name:` for each parameter that has a default, where an argument starts.
    fn parameter_labels(&self, name: Span) -> Vec<Completion> {
        let before = self.file().source.text()[..self.file().bytes(name).start].trim_end();
        let signature = self.signature_at(name.start).filter(|_| before.ends_with(['(', ',']));
        let parameters = signature.into_iter().flat_map(|signature| signature.parameters);
        let label = |written: String| {
            Some(Completion::new(
                &format!("{}:", written.split_once(" = ")?.0),
                CompletionKind::Variable,
                Some(&written),
                "",
            ))
        };
        parameters.filter_map(label).collect()
    }
}
