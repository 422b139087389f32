//! The names and fields that a template reads and its data lacks.

use std::collections::{BTreeMap, HashSet};

use at_core::diagnostic::{Diagnostic, ErrorKind, spelling_of};
use at_core::lower::Survey;
use at_core::read::Notation;
use at_core::source::Span;

use super::{Shape, Shapes};
use crate::rust::Rust;

struct Lookup {
    span: Span,
    name: String,
    is_data: bool,
    /// What lacks it, unless something has it: a definition may be called with several things.
    lacking_in: Option<Shape>,
}

#[derive(Default)]
pub(super) struct Lookups {
    by_start: BTreeMap<u32, Lookup>,
    /// The template itself asks somewhere whether a map with these keys has this one.
    optional: HashSet<(String, String)>,
}

fn keys_of(shape: &Shape) -> String {
    let Shape::Record(fields) = shape else { return shape.describe().unwrap_or_default() };
    fields.iter().take(20).flat_map(|(key, _)| [key, " "]).collect()
}

impl Lookups {
    pub fn note(
        &mut self,
        span: Span,
        name: &str,
        owner: &Shape,
        is_found: bool,
        (is_lenient, is_data): (bool, bool),
    ) {
        if is_lenient && !is_found {
            self.excuse(name, owner);
        }
        let may_have = match owner {
            Shape::Unknown | Shape::Map(_) => true,
            Shape::List(_) => name.parse::<usize>().is_ok(),
            // A constant, a static or a path.
            Shape::Rust(..) => {
                is_data && (name.starts_with(char::is_uppercase) || name.contains("::"))
            }
            _ => false,
        };
        let lacking_in = (!is_found && !may_have).then(|| owner.clone());
        let first =
            || Lookup { span, name: name.to_owned(), is_data, lacking_in: lacking_in.clone() };
        let lookup = self.by_start.entry(span.start).or_insert_with(first);
        lookup.lacking_in = lookup.lacking_in.take().and(lacking_in);
    }

    pub fn excuse(&mut self, name: &str, owner: &Shape) {
        self.optional.insert((name.to_owned(), keys_of(owner)));
    }
}

impl Shapes {
    /// An error for each name or field that is read and is not there. `is_command` tells the names
    /// that the host answers where the data lacks them.
    pub fn lacking(
        &self,
        survey: &Survey,
        rust: &Rust,
        is_command: &dyn Fn(&str) -> bool,
    ) -> Vec<Diagnostic> {
        let is_script = survey.files[0].notation == Notation::Script;
        let is_command = |name: &str| is_command(name) || (is_script && name == "args");
        let errors = self.lookups.by_start.values().filter_map(
            |Lookup { span, name, is_data, lacking_in }| {
                let owner = lacking_in.as_ref()?;
                let is_function =
                    matches!(owner, Shape::Rust(id, _) if rust.function(id, name).is_some());
                let is_excused = self.lookups.optional.contains(&(name.clone(), keys_of(owner)));
                if is_excused || name.is_empty() || (*is_data && (is_function || is_command(name)))
                {
                    return None;
                }
                Some(describe(name, owner, *is_data, rust).at(survey.program.sources.locate(*span)))
            },
        );
        errors.collect()
    }
}

fn describe(name: &str, owner: &Shape, is_data: bool, rust: &Rust) -> Diagnostic {
    let message = match owner {
        Shape::Rust(id, _) => format!("`{}` has no field `{name}`", id.name),
        _ if is_data => format!("`{name}` is not defined, and the data lacks it"),
        Shape::Record(_) => format!("there is no field `{name}` here in the data"),
        _ => format!(
            "this is {} in the data, and has no field `{name}`",
            owner.describe().unwrap_or_default()
        ),
    };
    let error = Diagnostic::new(ErrorKind::Undefined, message);
    let is_builtin = !is_data && at_core::builtins::find(name).is_some();
    if owner.member(rust, name, true).is_some()
        || (is_builtin && !matches!(owner, Shape::Record(_) | Shape::Rust(..)))
    {
        return error
            .hint(format!("to call it, write `{}.{name}()`", if is_data { "self" } else { "" }));
    }
    let members = owner.members(rust, None);
    let error = error.suggesting(
        name,
        members.iter().filter(|member| !member.is_called()).map(|member| &*member.name),
    );
    match spelling_of(name).filter(|_| !is_data) {
        _ if error.hints().next().is_some() => error,
        Some(spelling) => error.hint(spelling),
        None if matches!(owner, Shape::Record(_)) => {
            error.hint("if it may be absent, give a default with `??`")
        }
        None => error,
    }
}
