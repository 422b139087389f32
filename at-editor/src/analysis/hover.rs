//! What a name is, and how it is escaped where it is printed.

use std::ops::Range;
use std::path::Path;

use at_core::escape::{Escaper, Escaping};
use at_core::lower::{Target, lower};
use at_core::output::Buffer;
use at_core::program::{Child, Stmt};
use at_core::source::Span;
use at_core::tree::Kind;

use super::Workspace;
use super::builtins::{self, LOOP_FACTS};
use super::view::{Document, View};
use crate::shapes::Shape;

/// Shows what an escaper does.
const SAMPLE: &str = "a <b> & \"c\"";

impl Workspace {
    /// The bytes of the name at an offset, and what there is to say of it, in Markdown.
    pub fn hover(&self, path: &Path, at: usize) -> Option<(Range<usize>, String)> {
        let document = self.document(path)?;
        let view = document.view_at(at)?;
        let word = view.word_at(at)?;
        let (head, docs) = view.about(word)?;
        let parts = [Some(head), Some(docs), document.escaping(&view, word)].into_iter().flatten();
        Some((
            view.file().bytes(word),
            parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n\n"),
        ))
    }
}

fn code(language: &str, text: &str) -> String {
    format!("```{language}\n{text}\n```")
}

fn typed(name: &str, shape: Option<&Shape>) -> String {
    code(
        "text",
        &shape
            .and_then(Shape::describe)
            .map_or(name.to_owned(), |shape| format!("{name}: {shape}")),
    )
}

impl View<'_> {
    fn about(&self, word: Span) -> Option<(String, String)> {
        let name = self.survey.text(word);
        if let Some(member) = self.member_at(word) {
            return Some(match member.about {
                Some(about) => (code("rust", &about.declaration), about.docs),
                None => (typed(name, Some(&member.shape)), "From the sample data.".to_owned()),
            });
        }
        let own = |name| {
            builtins::describe(name)
                .map(|builtin| (code("text", builtin.usage), builtin.docs.to_owned()))
        };
        let Some((_, target)) = self.target_at(word.start) else {
            let before = &self.file().source.text()[..self.file().bytes(word).start];
            return match LOOP_FACTS
                .iter()
                .find(|(fact, _)| *fact == name && before.ends_with("loop."))
            {
                Some((_, docs)) => {
                    Some((code("text", &format!("loop.{name}")), (*docs).to_owned()))
                }
                None if before.ends_with('.') => Some((typed(name, None), String::new())),
                None => own(name).filter(|_| before.ends_with('@')),
            };
        };
        let comment = self
            .survey
            .declaration(target)
            .map(|span| self.comment_above(span))
            .unwrap_or_default();
        Some(match target {
            Target::Variable(var) => (typed(name, self.shapes.variables.get(&var)), comment),
            Target::Function(id) => (code("text", &self.signature_of(id).label), comment),
            Target::Module(_, file) | Target::File(file) => {
                let file = &self.survey.files[file];
                let first_code = file
                    .source
                    .text()
                    .lines()
                    .take_while(|line| line.starts_with("@//") || line.starts_with("//"));
                let end = first_code
                    .map(|line| line.len() + 1)
                    .sum::<usize>()
                    .min(file.source.text().len());
                (code("text", &file.name), self.comment_above(file.span(end..end)))
            }
            Target::Block(first) => (
                format!("The block `{name}` of `{}`.", self.survey.file_at(first.start).name),
                comment,
            ),
            Target::Loop => (
                typed(name, None),
                LOOP_FACTS.map(|(fact, docs)| format!("- `{fact}`: {docs}")).join("\n"),
            ),
            Target::Data if name == "self" => (typed(name, Some(&self.data)), String::new()),
            Target::Data => (typed(name, None), "A name of the data.".to_owned()),
            Target::Builtin => own(name)?,
            Target::Command => (typed(name, None), "A command of the host.".to_owned()),
        })
    }
}

impl Document<'_> {
    /// How the value that a word is part of is escaped, if that value is printed.
    fn escaping(&self, view: &View<'_>, word: Span) -> Option<String> {
        let (survey, forms) = (&view.survey, &view.file().syntax.forms);
        let form = forms
            .iter()
            .rfind(|form| form.span.touches(word.start))
            .filter(|form| !form.in_code)?;
        let node = &survey.tree[form.node];
        let is_control = matches!(
            node.kind,
            Kind::If { .. }
                | Kind::For(_)
                | Kind::Match { .. }
                | Kind::Define { .. }
                | Kind::Let { .. }
                | Kind::Block { .. }
                | Kind::Assign { .. }
        );
        let prints_text = |target| match target {
            Target::Function(_) => true,
            Target::Builtin => builtins::FORMS.iter().any(|form| form.0 == survey.text(node.span)),
            _ => false,
        };
        if is_control || survey.targets(node.span).any(prints_text) {
            return None;
        } else if matches!(node.kind, Kind::Call { .. } | Kind::Method { .. })
            && survey.text(node.span) == "raw"
        {
            return Some("Not escaped here: `raw` prints it as it is.".to_owned());
        }
        let program = lower(&survey.files[0].name, &self.options()).ok()?;
        if program.escaping == Escaping::None {
            return Some(format!(
                "Not escaped here: the name `{}` asks for no escaping.",
                survey.files[0].name
            ));
        }
        let mut escapers = Vec::new();
        let bodies = program.functions.iter().map(|function| &function.body).chain([&program.main]);
        bodies.for_each(|body| {
            body.children(&mut |child| escapers_in(child, form.span, &mut escapers))
        });
        let lines: Vec<_> = escapers.into_iter().map(describe).collect();
        Some(if lines.is_empty() {
            "Escaped for the place where it lands.".to_owned()
        } else {
            lines.join("\n\n")
        })
    }
}

fn escapers_in(child: Child<'_>, form: Span, found: &mut Vec<Escaper>) {
    match child {
        Child::Expr(value) => value.children(&mut |child| escapers_in(child, form, found)),
        Child::Stmts(stmts) => {
            for stmt in stmts {
                if let Stmt::Print(value, Some(escaper)) = stmt
                    && form.touches(value.site.span.start)
                    && !found.contains(escaper)
                {
                    found.push(*escaper);
                }
                stmt.children(&mut |child| escapers_in(child, form, found));
            }
        }
        Child::Binds(_) => {}
    }
}

fn describe(escaper: Escaper) -> String {
    let spaced = format!("{escaper:?}")
        .chars()
        .flat_map(|c| c.is_uppercase().then_some(' ').into_iter().chain([c.to_ascii_lowercase()]))
        .collect::<String>();
    let name = spaced.trim().replace("url", "URL").replace("css", "CSS").replace("xml", "XML");
    let mut out = Buffer::default();
    match escaper.write_str(SAMPLE, &mut out) {
        Ok(()) => format!("Escaped here as {name}: `{SAMPLE}` prints as `{}`.", out.as_str()),
        Err(_) => format!("Escaped here as {name}."),
    }
}
