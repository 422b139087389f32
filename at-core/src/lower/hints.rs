//! Better ways out of an error, where its line shows what was meant.

use crate::diagnostic::Diagnostic;

/// Data cannot be the name of an attribute, and `@click="..."` was never meant as data.
pub(super) fn for_attribute_with_at(error: Diagnostic) -> Diagnostic {
    let Some(location) = error.location().cloned() else { return error };
    let (line, at) = (location.source_line(), location.marked().start);
    let is_in_name = |c: char| c.is_alphanumeric() || "_.:-".contains(c);
    let start = line[..at].trim_end_matches(is_in_name).len();
    let rest = line[start..].trim_start_matches(is_in_name);
    let before = line[..start].strip_suffix('@');
    if !before.is_some_and(|before| before.is_empty() || before.ends_with([' ', '\t']))
        || !rest.starts_with('=')
    {
        return error;
    }
    let name = &line[start..line.len() - rest.len()];
    let error = error
        .without_hints()
        .hint(format!("for an attribute whose name starts with `@`, write `@@{name}`"));
    if start == at { error.with_fix(name, format!("@{name}")) } else { error }
}
