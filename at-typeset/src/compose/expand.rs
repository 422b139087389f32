//! Instructions that bring in other text: `@eval`, `@val` and `@source`.

use at_template::{Diagnostic, ErrorKind};

use super::{Composer, Insertion, Pending};
use crate::document::{Place, harmless};
use crate::read::{BLANKS, Sourcing, shown};

/// How deeply files and `@eval` may nest, together.
const MOST_NESTING: usize = 256;

impl Composer<'_> {
    fn check_nesting(&self) -> Result<(), Diagnostic> {
        if self.open_files.len() + self.open_variables.len() < MOST_NESTING {
            return Ok(());
        }
        let message =
            format!("files and `@eval` are nested past the depth limit of {MOST_NESTING} levels");
        Err(Diagnostic::new(ErrorKind::Limit, message))
    }

    pub(super) fn eval(
        &mut self,
        name: &str,
        place: &Place,
        pending: &mut Pending,
    ) -> Result<(), Diagnostic> {
        let value = self.variables.get(name).ok_or_else(|| self.unset(name))?;
        self.budget.spend(value.len() + self.open_variables.len() * (1 + name.len() / 32))?;
        if let Some(first) = self.open_variables.iter().position(|open| open == name) {
            return Err(cycle(
                "`@eval`",
                self.open_variables[first..].iter().map(String::as_str),
                name,
            ));
        }
        self.check_nesting()?;
        let list = match value.trim_matches(BLANKS) {
            "" => return Ok(()),
            list => list
                .strip_prefix('@')
                .filter(|rest| rest.starts_with(char::is_alphabetic))
                .unwrap_or(list),
        };
        self.open_variables.push(name.to_owned());
        let done = self.instructions(list, place, false, pending);
        self.open_variables.pop();
        done.map_err(|error| match self.open_variables.is_empty() {
            true => error.hint(format!("`{}` is `{}`", shown(name), shown(&value))),
            false => error,
        })
    }

    fn unset(&self, name: &str) -> Diagnostic {
        Diagnostic::new(ErrorKind::Undefined, format!("there is no variable `{}`", shown(name)))
            .suggesting(name, self.variables.names())
            .hint("set it first with `@set{name;value}`")
    }

    /// The text of a variable, or else of an expression over the data.
    pub(super) fn value(&mut self, name: &str) -> Result<Insertion, Diagnostic> {
        let text = match (self.variables.get(name), self.evaluate) {
            (Some(value), _) => value,
            (None, None) => return Err(self.unset(name)),
            (None, Some(evaluate)) => {
                evaluate(name).map_err(|error| self.expression_error(name, error.first()))?.into()
            }
        };
        self.budget.hold(text.len())?;
        Ok(Insertion::Text(harmless(&text, false)))
    }

    /// The same error, without its place in the expression.
    fn expression_error(&self, expression: &str, error: &Diagnostic) -> Diagnostic {
        let copy = Diagnostic::new(error.kind(), harmless(error.message(), false));
        error
            .hints()
            .filter(|hint| !hint.contains("@@"))
            .fold(copy.suggesting(expression, self.variables.names()), Diagnostic::hint)
            .hint(format!(
                "no `@set` names `{}`, so it was read as an expression over the data",
                shown(expression)
            ))
    }

    pub(super) fn source(
        &mut self,
        sourcing: Sourcing,
        name: &str,
        place: &Place,
    ) -> Result<(), Diagnostic> {
        self.check_nesting()?;
        let Some(from) = self.open_files.last() else { return Ok(()) };
        let file = self.files.find(name, from, self.budget).map_err(|error| {
            match error.first().location() {
                Some(_) => sourced_at(error.first().clone(), place),
                None => error.first().clone(),
            }
        })?;
        if let Some(first) =
            self.open_files.iter().position(|open| open.source.name() == file.source.name())
        {
            let names = self.open_files[first..].iter().map(|open| open.source.name());
            return Err(cycle("the files", names, file.source.name()));
        }
        let (settings, variables, meta) =
            (self.settings.clone(), self.variables.moment(), self.meta.len());
        let kept_text =
            (sourcing == Sourcing::AllButText).then(|| std::mem::take(&mut self.writer));
        let earlier_errors = self.errors.len();
        self.file(file);
        let errors = self.errors.split_off(earlier_errors);
        self.errors.extend(errors.into_iter().map(|error| sourced_at(error, place)));

        let is_reshaped = settings.format != self.settings.format
            || settings.has_hard_lines != self.settings.has_hard_lines;
        if let Some(writer) = kept_text {
            self.writer = writer;
        }
        if is_reshaped && sourcing != Sourcing::All {
            self.writer.end_block();
        }
        if matches!(sourcing, Sourcing::Text | Sourcing::AllButFormatting) {
            self.settings = settings;
        }
        if sourcing == Sourcing::Text {
            self.variables.restore(variables);
            self.meta.truncate(meta);
        }
        Ok(())
    }
}

fn sourced_at(error: Diagnostic, place: &Place) -> Diagnostic {
    error.via("sourced from", place.source.locate(place.bytes.clone()))
}

fn cycle<'n>(what: &str, open: impl Iterator<Item = &'n str>, again: &'n str) -> Diagnostic {
    let chain: Vec<_> = open.chain([again]).map(shown).collect();
    Diagnostic::new(ErrorKind::Value, format!("there is a cycle in {what}: {}", chain.join(" -> ")))
        .hint("move what they share into a part of its own")
}
