//! An open file, as one template that has it in it sees it.

use std::ops::Range;

use at_core::diagnostic::Diagnostic;
use at_core::lower::{
    CommandShape, Commands, Loader, Options, Survey, SurveyedFile, Target, Unknown, survey,
};
use at_core::read::{Token, TokenKind};
use at_core::source::{Source, Span};
use at_core::tree::{ArgumentStyle, Kind};

use super::project::Project;
use super::{Place, Workspace};
use crate::rust::{About, Rust};
use crate::shapes::{Member, Shape, Shapes};

#[derive(Clone)]
pub(super) struct Document<'w> {
    pub workspace: &'w Workspace,
    pub project: &'w Project,
    pub name: String,
    /// It may differ from what is open, to stand for what is about to be typed.
    pub source: Source,
    /// It is in a template that a derive names.
    is_compiled: bool,
}

pub(super) struct View<'w> {
    pub survey: Survey,
    pub shapes: Shapes,
    pub data: Shape,
    pub rust: &'w Rust,
    /// The index of the document among the survey's files.
    index: usize,
}

impl Loader for Document<'_> {
    fn load(&self, name: &str) -> Result<Source, Diagnostic> {
        if name == self.name {
            Ok(self.source.clone())
        } else {
            self.project.load(name, &self.workspace.open)
        }
    }
}

impl Commands for Document<'_> {
    fn shape(&self, name: &str) -> Option<CommandShape> {
        Commands::names(self)
            .contains(&name)
            .then_some(CommandShape { named: true, ..CommandShape::plain(0, None) })
    }

    fn names(&self) -> Vec<&str> {
        let names = self.project.settings.commands.iter().chain(&self.workspace.host.commands);
        names.map(String::as_str).collect()
    }

    fn has_own_methods(&self) -> bool {
        self.is_compiled
    }

    fn may_take_names(&self) -> bool {
        true
    }
}

impl<'w> Document<'w> {
    pub fn new(
        workspace: &'w Workspace,
        project: &'w Project,
        name: String,
        source: Source,
    ) -> Document<'w> {
        let is_compiled =
            project.pages_with(&name, 1).iter().any(|page| project.rust.deriving(page).is_some());
        Document { workspace, project, name, source, is_compiled }
    }

    /// Any name may be called, so that the arguments of each call are resolved.
    pub fn options(&self) -> Options<'_> {
        Options { commands: self, unknown: Unknown::Host, ..Options::new(self) }
    }

    pub fn data_of(&self, page: &str) -> Shape {
        match self.project.rust.deriving(page) {
            Some(deriving) => Shape::Rust(deriving.id.clone(), [].into()),
            None => self.project.sample.clone(),
        }
    }

    /// The view from the template `entry`, with the data of `page`.
    pub fn view_from(&self, entry: &str, page: &str) -> Option<View<'w>> {
        let survey = survey(entry, &self.options()).ok()?;
        let index = survey.files.iter().position(|file| file.name == self.name)?;
        let (data, rust) = (self.data_of(page), &self.project.rust);
        Some(View { shapes: Shapes::of(&survey.program, &data, rust), survey, data, rust, index })
    }

    /// The view from a page that has the file in it, and then its own, since a page leaves out what
    /// it replaces or only imports.
    pub fn views(&self) -> impl Iterator<Item = View<'w>> {
        let page = self.project.pages_with(&self.name, 1).pop().unwrap_or(&self.name);
        let entries = (page != self.name).then_some(page).into_iter().chain([&*self.name]);
        entries.filter_map(move |entry| self.view_from(entry, page))
    }

    /// The first view that knows the name at an offset, or else the last.
    pub fn view_at(&self, at: usize) -> Option<View<'w>> {
        let mut last = None;
        for view in self.views() {
            let word = view.word_at(at);
            if word.is_some_and(|word| {
                view.target_at(word.start).is_some() || view.owner_at(word.start).is_some()
            }) {
                return Some(view);
            }
            last = Some(view);
        }
        last
    }

    pub fn place(&self, bytes: Range<usize>) -> Place {
        Place { source: self.source.clone(), bytes }
    }
}

impl View<'_> {
    pub fn file(&self) -> &SurveyedFile {
        &self.survey.files[self.index]
    }

    /// The word or string of code that an offset in the document is in, or at the end of.
    pub fn word_at(&self, at: usize) -> Option<Span> {
        let (file, is_word) = (self.file(), |token: &&Token| {
            matches!(token.kind, TokenKind::Word | TokenKind::String | TokenKind::Number)
        });
        let at = file.base + at as u32;
        let near = file.syntax.tokens_from(at.saturating_sub(1)).iter().take(2);
        near.filter(is_word).map(|token| token.span).rfind(|span| span.touches(at))
    }

    pub fn mentions(&self) -> Vec<(Span, Target)> {
        mentions(&self.survey)
    }

    /// The meaning of the name that holds the byte at an offset of the survey. Of two, that which is
    /// no variable, unless it is only a guess at a command.
    pub fn target_at(&self, at: u32) -> Option<(Span, Target)> {
        let here = self
            .mentions()
            .into_iter()
            .filter(|(span, _)| span.touches(at) || span.start == at + 1);
        here.min_by_key(|(_, target)| match target {
            Target::Command => 2,
            Target::Variable(_) => 1,
            _ => 0,
        })
    }

    /// What the name or pattern around an offset of the survey is looked for in.
    pub fn owner_at(&self, at: u32) -> Option<&Shape> {
        let around = self.shapes.owners.iter().filter(|(span, _)| span.touches(at));
        around.min_by_key(|(span, _)| span.end - span.start).map(|(_, owner)| owner)
    }

    /// The field, method, variant or Rust function that a word names.
    pub fn member_at(&self, word: Span) -> Option<Member> {
        let (name, target) = (self.survey.text(word), self.target_at(word.start));
        let rest = &self.file().source.text()[self.file().bytes(word).end..];
        let is_called = rest.starts_with('(') || rest.starts_with("::<");
        if matches!(
            target,
            Some((_, Target::Variable(_) | Target::Module(..) | Target::Loop | Target::File(_)))
        ) {
            return None;
        }
        let follows_dot =
            self.file().source.text()[..self.file().bytes(word).start].trim_end().ends_with('.');
        let owner = self.owner_at(word.start).filter(|_| follows_dot || !is_called);
        let variant = || match owner? {
            Shape::Rust(id, arguments) => self
                .rust
                .variants(id, arguments)
                .into_iter()
                .map(|(variant, _)| variant)
                .find(|variant| variant.name == name),
            _ => None,
        };
        let function = || match (&self.data, target?) {
            (Shape::Rust(id, _), (path, Target::Command)) => {
                self.rust.function(id, self.survey.text(path))
            }
            _ => None,
        };
        owner
            .and_then(|owner| owner.member(self.rust, name, is_called))
            .or_else(variant)
            .or_else(function)
    }
}

pub(super) fn place_in(survey: &Survey, span: Span) -> Place {
    let file = survey.file_at(span.start);
    Place { source: file.source.clone(), bytes: file.bytes(span) }
}

pub(super) fn place_of(about: &About) -> Option<Place> {
    let source =
        Source::decode(about.file.display().to_string(), std::fs::read(&about.file).ok()?).ok()?;
    source.text().get(about.bytes.clone())?;
    Some(Place { source, bytes: about.bytes.clone() })
}

/// Every use and declaration, and the name of each named argument of a definition.
pub(super) fn mentions(survey: &Survey) -> Vec<(Span, Target)> {
    let mut found: Vec<_> = survey.uses.iter().map(|found| (found.span, found.target)).collect();
    found.extend(
        survey.variables.iter().map(|(var, declared)| (declared.span, Target::Variable(*var))),
    );
    for (index, function) in survey.program.functions.iter().enumerate() {
        if survey.text(function.span) == &*function.name {
            found.push((
                function.span,
                Target::Function(at_core::program::FunctionId(index as u32)),
            ));
        }
    }
    for named in &survey.uses {
        if let Target::Module(alias, _) = named.target {
            found.push((alias, named.target));
        }
    }
    for node in survey.files.iter().flat_map(SurveyedFile::node_ids).map(|id| &survey.tree[id]) {
        let (Kind::Call { args, .. } | Kind::Method { args, .. }) = &node.kind else { continue };
        let Some(Target::Function(id)) =
            survey.targets(node.span).find(|target| matches!(target, Target::Function(_)))
        else {
            continue;
        };
        for argument in args {
            let ArgumentStyle::Named(name) = argument.style else { continue };
            let name = survey.tree.word(name);
            let param =
                survey.program.function(id).params.iter().find(|param| &*param.name == name);
            found.extend(
                label_of(survey, argument.value, name)
                    .zip(param.map(|param| Target::Variable(param.var))),
            );
        }
    }
    found.retain(|(span, _)| span.start < span.end);
    found
}

/// The `name` of `name: value`.
fn label_of(survey: &Survey, value: at_core::tree::NodeId, name: &str) -> Option<Span> {
    let span = survey.tree[value].span;
    let syntax = &survey.file_at(span.start).syntax;
    let start = syntax.extent(value).unwrap_or(span).start;
    let before = &syntax.tokens[..syntax.tokens.len() - syntax.tokens_from(start).len()];
    let word = before.iter().rfind(|token| token.kind == TokenKind::Word)?;
    (survey.text(word.span) == name).then_some(word.span)
}
