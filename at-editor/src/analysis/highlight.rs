//! What each token of code is, for its colour. Text is left to the grammar of its own language.

use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;

use at_core::lower::Target;
use at_core::read::TokenKind;
use at_core::tree::Kind;

use super::Workspace;
use super::builtins::FORMS;
use super::view::View;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Highlight {
    Keyword,
    Comment,
    String,
    Number,
    Operator,
    Variable,
    Parameter,
    Field,
    Function,
    Builtin,
    Module,
    Variant,
}

impl Workspace {
    /// In order, and none of them empty.
    pub fn highlights(&self, path: &Path) -> Option<Vec<(Range<usize>, Highlight)>> {
        let views: Vec<_> = self.document(path)?.views().collect();
        let mut names = HashMap::new();
        views.iter().rev().for_each(|view| view.name_highlights(&mut names));
        let (view, file) = views.last().map(|view| (view, view.file()))?;
        let mut found = Vec::new();
        for token in &file.syntax.tokens {
            let (bytes, written) = (file.bytes(token.span), view.survey.text(token.span));
            let highlight = match token.kind {
                TokenKind::Comment => Highlight::Comment,
                TokenKind::String => Highlight::String,
                TokenKind::Number => Highlight::Number,
                TokenKind::Sigil | TokenKind::Delimiter => Highlight::Keyword,
                TokenKind::Punctuation if "+-*/%=<>!&|?".contains(written) => Highlight::Operator,
                TokenKind::Word if let Some(&known) = names.get(&bytes.start) => known,
                TokenKind::Word if written.starts_with(char::is_uppercase) => Highlight::Variant,
                TokenKind::Word if is_keyword(written) => Highlight::Keyword,
                TokenKind::Word => Highlight::Parameter,
                _ => continue,
            };
            found.push((bytes, highlight));
        }
        Some(found)
    }
}

fn is_keyword(word: &str) -> bool {
    let others = ["block", "catch", "end", "false", "in", "loop", "none", "set", "true", "try"];
    super::builtins::STATEMENTS.contains(&word) || others.contains(&word)
}

impl View<'_> {
    /// Adds that of each name in the document, by its first byte.
    fn name_highlights(&self, names: &mut HashMap<usize, Highlight>) {
        let (survey, file) = (&self.survey, self.file());
        for node in file.node_ids().map(|id| &survey.tree[id]) {
            let highlight = match node.kind {
                Kind::Field { .. } => Highlight::Field,
                Kind::Name(_) => Highlight::Variable,
                Kind::Method { .. } | Kind::Call { .. } | Kind::Define { .. } => {
                    Highlight::Function
                }
                _ => continue,
            };
            let known = names.entry(file.bytes(node.span).start).or_insert(highlight);
            *known = if *known == Highlight::Variable && highlight == Highlight::Function {
                highlight
            } else {
                *known
            };
        }
        let params = survey.program.functions.iter().flat_map(|function| &function.params);
        let params: Vec<_> = params.map(|param| param.var).collect();
        let whole = file.span(0..file.source.text().len());
        for (span, target) in
            self.mentions().into_iter().filter(|(span, _)| whole.touches(span.start))
        {
            let highlight = match target {
                _ if survey.text(span).contains("::") => Highlight::Variant,
                Target::Variable(var) if params.contains(&var) => Highlight::Parameter,
                Target::Variable(_) | Target::Loop => Highlight::Variable,
                Target::Data => Highlight::Field,
                Target::Function(_) | Target::Command => Highlight::Function,
                Target::Builtin if FORMS.iter().any(|form| form.0 == survey.text(span)) => {
                    Highlight::Keyword
                }
                Target::Builtin => Highlight::Builtin,
                Target::Module(..) | Target::Block(_) | Target::File(_) => Highlight::Module,
            };
            names.insert(file.bytes(span).start, highlight);
        }
    }
}
