//! Renaming a definition, variable, import or block in every file, unless that changes a meaning.

use std::ops::Range;
use std::path::Path;

use at_core::lower::{Survey, Target};
use at_core::read::{Notation, TokenKind, read};
use at_core::source::{Source, Span};
use at_core::tree::{Kind, Tree};

use super::navigation::{Declared, Places, mentions_of};
use super::view::{Document, place_in};
use super::{Edit, Workspace};

impl Workspace {
    /// The bytes of the name at an offset.
    ///
    /// # Errors
    /// With the reason, if it cannot be renamed.
    pub fn renamable(&self, path: &Path, at: usize) -> Result<Range<usize>, String> {
        Ok(self.document(path).ok_or("this file is not open")?.renamable(at)?.0)
    }

    /// # Errors
    /// With the reason, if the name cannot be renamed, or not to this.
    pub fn rename(&self, path: &Path, at: usize, new: &str) -> Result<Vec<Edit>, String> {
        let document = self.document(path).ok_or("this file is not open")?;
        let (bytes, declared) = document.renamable(at)?;
        let old = &document.source.text()[bytes];
        if !is_name(new) {
            return Err(format!("`{new}` is not a name"));
        }
        let (mut places, mut shorthands) = (Places::default(), Vec::new());
        for survey in document.surveys_with(&declared) {
            if let Some(broken) = survey.files.iter().find(|file| !file.is_sound) {
                return Err(format!(
                    "`{}` has a syntax error, so a use in it could be missed",
                    broken.name
                ));
            }
            let mentions = mentions_of(&survey, &declared);
            if let Some(span) = clash(&survey, &mentions, new).filter(|_| old != new) {
                return Err(format!(
                    "`{new}` already means something else at {}",
                    survey.program.sources.locate(span)
                ));
            }
            for (span, target) in mentions {
                let place = place_in(&survey, span);
                if survey.declaration(target) == Some(span) && is_shorthand(&survey, span) {
                    shorthands.push((place.source.name().to_owned(), place.bytes.start));
                }
                places.add(place);
            }
        }
        let edit = |place: super::Place| {
            let is_shorthand =
                shorthands.contains(&(place.source.name().to_owned(), place.bytes.start));
            Edit {
                place,
                text: if is_shorthand { format!("{old}: {new}") } else { new.to_owned() },
            }
        };
        Ok(places.into_vec().into_iter().map(edit).collect())
    }
}

impl Document<'_> {
    fn renamable(&self, at: usize) -> Result<(Range<usize>, Declared), String> {
        const ELSEWHERE: &str =
            "only a definition, a variable, an import or a block can be renamed here";
        let view = self.view_at(at).ok_or(ELSEWHERE)?;
        let (span, target) =
            view.word_at(at).and_then(|word| view.target_at(word.start)).ok_or(ELSEWHERE)?;
        let declaration = view.survey.declaration(target).ok_or(ELSEWHERE)?;
        if view.survey.text(declaration) != view.survey.text(span) {
            return Err(
                "a name that is declared in a text argument cannot be renamed here".to_owned()
            );
        }
        Ok((view.file().bytes(span), Declared::of(&view.survey, span, target).ok_or(ELSEWHERE)?))
    }
}

fn is_name(text: &str) -> bool {
    let mut tree = Tree::default();
    let is_read = read(Notation::Script, &Source::new("", text), 0, false, &mut tree).is_ok();
    let is_keyword = super::builtins::STATEMENTS.contains(&text) || text.contains(':');
    is_read
        && !is_keyword
        && matches!(tree[at_core::tree::NodeId(0)].kind, Kind::Name(name) if tree.word(name) == text)
}

/// A place where the new name would hide another, or be hidden by one.
fn clash(survey: &Survey, mentions: &[(Span, Target)], new: &str) -> Option<Span> {
    let is_renamed = |target: &Target| mentions.iter().any(|(_, renamed)| renamed == target);
    if let Some((_, Target::Block(_))) = mentions.first() {
        let blocks = survey.uses.iter().filter(|found| matches!(found.target, Target::Block(_)));
        return blocks.map(|found| found.span).find(|span| survey.text(*span) == new);
    }
    let clashes = survey.uses.iter().find(|found| {
        if !is_renamed(&found.target) && survey.text(found.span) != new {
            return false;
        }
        // The innermost of the two is what the name would mean.
        let (mut visible, modules) = (
            survey.visible(found),
            survey.uses.iter().filter(|module| module.span.end + 1 == found.span.start),
        );
        if let Some(module) =
            modules.map(|module| module.target).find(|target| matches!(target, Target::Module(..)))
        {
            visible = survey.members(module);
        }
        let meant = visible.into_iter().find(|(name, target)| *name == new || is_renamed(target));
        meant.is_some_and(|(_, target)| is_renamed(&target) != is_renamed(&found.target))
    });
    clashes.map(|found| found.span)
}

/// Whether a variable is declared as the `days` of `Late { days }`, which also names the field.
fn is_shorthand(survey: &Survey, span: Span) -> bool {
    let tokens = &survey.file_at(span.start).syntax.tokens;
    let before =
        tokens[..tokens.partition_point(|token| token.span.start < span.start)].iter().rev();
    let mut before = before
        .filter(|token| !matches!(token.kind, TokenKind::Space | TokenKind::Comment))
        .peekable();
    let starts_item =
        before.peek().is_some_and(|token| matches!(survey.text(token.span), "{" | ","));
    let mut depth = 0;
    let opener = before
        .filter(|token| token.kind == TokenKind::Punctuation)
        .map(|token| survey.text(token.span))
        .find(|mark| {
            depth += i32::from(matches!(*mark, ")" | "]" | "}"))
                - i32::from(matches!(*mark, "(" | "[" | "{"));
            depth < 0 || (depth == 0 && *mark == "|")
        });
    starts_item && opener == Some("{")
}
