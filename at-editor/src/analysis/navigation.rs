//! From a name to where it is declared, and to everywhere that it is used.

use std::collections::BTreeMap;
use std::path::Path;

use at_core::lower::{Survey, Target, survey};
use at_core::source::Span;

use super::view::{Document, mentions, place_in, place_of};
use super::{Place, Workspace};

/// A declaration, told in a way that holds for every survey.
#[derive(PartialEq)]
pub(super) struct Declared {
    pub file: String,
    start: usize,
    /// The parameters of `@define[name][a b]` have one place.
    name: String,
}

impl Declared {
    pub fn of(survey: &Survey, span: Span, target: Target) -> Option<Declared> {
        let (file, start, name) = match target {
            Target::File(index) => (&survey.files[index], 0, ""),
            _ => {
                let declared = survey.declaration(target)?;
                let file = survey.file_at(declared.start);
                (file, file.bytes(declared).start, survey.text(span))
            }
        };
        Some(Declared { file: file.name.clone(), start, name: name.to_owned() })
    }
}

impl Workspace {
    /// Where the name at an offset is declared: in a template, or in Rust.
    pub fn definition(&self, path: &Path, at: usize) -> Option<Place> {
        let view = self.document(path)?.view_at(at)?;
        let word = view.word_at(at)?;
        if let Some(about) = view.member_at(word).and_then(|member| member.about) {
            return place_of(&about);
        }
        match view.target_at(word.start)?.1 {
            Target::File(file) | Target::Module(_, file) => {
                Some(Place { source: view.survey.files[file].source.clone(), bytes: 0..0 })
            }
            target => Some(place_in(&view.survey, view.survey.declaration(target)?)),
        }
    }

    /// Each place in the project's templates that means what the name at an offset does.
    pub fn references(&self, path: &Path, at: usize, with_declaration: bool) -> Option<Vec<Place>> {
        let document = self.document(path)?;
        let view = document.view_at(at)?;
        let word = view.word_at(at)?;
        let mut found = Places::default();
        if let Some(about) = view.member_at(word).and_then(|member| member.about) {
            document.each_word(view.survey.text(word), &mut found, |view, word| {
                view.member_at(word)
                    .and_then(|member| member.about)
                    .is_some_and(|other| other == about)
            });
            place_of(&about)
                .into_iter()
                .filter(|_| with_declaration)
                .for_each(|place| found.add(place));
            return Some(found.into_vec());
        }
        let (span, target) = view.target_at(word.start)?;
        let Some(declared) = Declared::of(&view.survey, span, target) else {
            let is_same = |view: &super::view::View<'_>, word: Span| {
                view.target_at(word.start).is_some_and(|(_, other)| other == target)
            };
            document.each_word(view.survey.text(word), &mut found, is_same);
            return Some(found.into_vec());
        };
        for survey in document.surveys_with(&declared) {
            for (span, target) in mentions_of(&survey, &declared) {
                if with_declaration || survey.declaration(target) != Some(span) {
                    found.add(place_in(&survey, span));
                }
            }
        }
        Some(found.into_vec())
    }
}

/// Places, each once, in order.
#[derive(Default)]
pub(super) struct Places(BTreeMap<(String, usize), Place>);

impl Places {
    pub fn add(&mut self, place: Place) {
        self.0.insert((place.source.name().to_owned(), place.bytes.start), place);
    }

    pub fn into_vec(self) -> Vec<Place> {
        self.0.into_values().collect()
    }
}

pub(super) fn mentions_of(survey: &Survey, declared: &Declared) -> Vec<(Span, Target)> {
    let mut found = mentions(survey);
    found.retain(|&(span, target)| Declared::of(survey, span, target).as_ref() == Some(declared));
    found
}

impl Document<'_> {
    /// The survey of each template that has a declaration's file in it.
    pub(super) fn surveys_with<'d>(
        &'d self,
        declared: &'d Declared,
    ) -> impl Iterator<Item = Survey> {
        self.project.naming(&declared.file).filter_map(|name| survey(name, &self.options()).ok())
    }

    /// Adds each place in the project where a word stands and passes a test.
    fn each_word(
        &self,
        word: &str,
        found: &mut Places,
        is_wanted: impl Fn(&super::view::View<'_>, Span) -> bool,
    ) {
        for name in self.project.names() {
            let Some(source) = self
                .project
                .load(name, &self.workspace.open)
                .ok()
                .filter(|source| source.text().contains(word))
            else {
                continue;
            };
            for view in Document::new(self.workspace, self.project, name.to_owned(), source).views()
            {
                let spans = view
                    .file()
                    .syntax
                    .tokens
                    .iter()
                    .filter(|token| token.kind == at_core::read::TokenKind::Word)
                    .map(|token| token.span);
                let same =
                    spans.filter(|span| view.survey.text(*span) == word && is_wanted(&view, *span));
                same.for_each(|span| found.add(place_in(&view.survey, span)));
            }
        }
    }
}
