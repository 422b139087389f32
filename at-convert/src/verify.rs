//! Loads the results as At would, so that none fails there unannounced.

use std::collections::{BTreeSet, HashMap};

use at_core::diagnostic::{Diagnostic, ErrorKind, Location};
use at_core::lower::{CommandShape, Commands, Options, Unknown, lower};
use at_core::source::Source;

use crate::Conversion;
use crate::facts::{Lesson, Lessons, Site};
use crate::project::Project;
use crate::translate::{MACRO_MARK, Translation, not_converted_warning};

struct Supplied<'s>(BTreeSet<&'s str>);

impl Commands for Supplied<'_> {
    fn shape(&self, name: &str) -> Option<CommandShape> {
        self.0
            .contains(name)
            .then_some(CommandShape { named: true, ..CommandShape::plain(0, None) })
    }

    fn may_take_names(&self) -> bool {
        true
    }
}

/// A place that refuses data becomes a lesson, and any other error a warning.
pub fn load_results(
    project: &Project<'_>,
    translations: &[Translation],
    conversion: &mut Conversion,
    lessons: &mut Lessons,
) {
    let files = conversion.files.iter().chain(&conversion.helpers);
    let sources: HashMap<_, _> =
        files.map(|file| (file.name.clone(), Source::new(&*file.name, &*file.text))).collect();
    let loader = |name: &str| {
        sources.get(name).cloned().ok_or_else(|| Diagnostic::new(ErrorKind::NotFound, name))
    };
    let supplied = Supplied(conversion.commands.iter().map(|command| &*command.name).collect());
    let options = Options { commands: &supplied, unknown: Unknown::Host, ..Options::new(&loader) };
    let mut reported = BTreeSet::new();
    for (index, unit) in project.units.iter().enumerate() {
        let Err(errors) = lower(&unit.result_name, &options) else { continue };
        for error in errors.diagnostics().filter(|error| error.kind() != ErrorKind::NotFound) {
            let site = error
                .location()
                .and_then(|place| origin(project, translations, place))
                .unwrap_or((index, 0));
            if error.kind() == ErrorKind::Escaping && translations[site.0].prints.contains(&site.1)
            {
                lessons.learn(site, Lesson::Refused, "");
            } else if reported.insert(site) {
                let place = project.units[site.0].template.source.locate(site.1..site.1 + 1);
                let reason = format!(
                    "At does not accept the result: {}",
                    error.message().replace(MACRO_MARK, "")
                );
                conversion.warnings.push(
                    error.hints().fold(not_converted_warning(&reason, place), Diagnostic::hint),
                );
                conversion.files[site.0].is_whole = false;
            }
        }
    }
}

/// The tag that a place in a result came from.
fn origin(project: &Project<'_>, translations: &[Translation], place: &Location) -> Option<Site> {
    let index = project.units.iter().position(|unit| unit.result_name == place.file())?;
    let written = &translations[index].written;
    let line_start: usize =
        written.text.split_inclusive('\n').take(place.line() - 1).map(str::len).sum();
    let column: usize =
        written.text[line_start..].chars().take(place.column() - 1).map(char::len_utf8).sum();
    let before = &written.origins
        [..written.origins.partition_point(|(start, _)| *start <= line_start + column)];
    Some((index, before.last()?.1))
}
