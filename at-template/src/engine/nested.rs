//! `@render(name, names)`: another template, chosen while running.

use at_core::eval::{Mode, Run};
use at_core::lower::{CommandShape, EntryPoint};
use at_core::value::view::{Entries, Kind, View};
use at_core::value::{Entry, Map, Origin, Outcome, Val};

use super::host::JobHost;
use crate::{Diagnostic, ErrorKind};

pub(super) const NAME: &str = "render";
pub(super) const SHAPE: CommandShape = CommandShape::plain(1, Some(2));

impl JobHost<'_> {
    /// Renders with the caller's data, commands and state. Its budget draws on the caller's.
    pub(super) fn render(&self, args: &[Val<'_>], data: &Val<'_>) -> Outcome<Val<'static>> {
        let (name, names) = match args {
            [name] => (name, &Val::None),
            [name, names] => (name, names),
            _ => return Err(misuse("one or two arguments", &Val::None)),
        };
        if !name.is_text() && !name.is_own() {
            return Err(misuse("the name of a template", name));
        }
        let data = Layered { names: as_data(names)?, below: data };
        let (library, mode) = (self.known.library, Mode { waits: false, ..self.known.mode });
        let rendered =
            library.with_lowered(&name.to_text()?, (EntryPoint::Whole, mode), |lowered| {
                let data = &Val::viewing(&data);
                let escaper = lowered.escaper.as_deref();
                let run =
                    Run { data, host: self, limits: self.limits, cancel: self.cancel, escaper };
                let origin = if lowered.executable.escaping().is_markup() {
                    Origin::Html
                } else {
                    Origin::Data
                };
                Ok(Val::text(origin, lowered.executable.render(&run)?)?)
            });
        rendered.map_err(|error| error.first().clone())
    }
}

/// The other template was lowered for data, so text that this one wrote is made data too.
fn as_data<'a>(names: &Val<'a>) -> Outcome<Map<'a>> {
    fn member<'a>(value: Val<'a>) -> Outcome<Val<'a>> {
        match value.as_map() {
            _ if value.is_view() => Ok(value),
            _ if !value.holds_views() => value.to_host(),
            Some(_) => as_data(&value).map(Val::from),
            None => at_core::value::List::try_collect(value.items()?.map(member)).map(Val::from),
        }
    }
    let names = names.opened()?;
    if !matches!(names, Val::None | Val::Record(_) | Val::Map(_) | Val::Object(_)) {
        return Err(misuse("a map of names", &names));
    }
    let (names, mut map) = (names.into_collection()?, Map::default());
    for pair in names.items()? {
        let [key, value] = [0, 1].map(|side| member(pair.item(side).unwrap_or_default()));
        map.insert(key?, value?)?;
    }
    Ok(map)
}

#[cold]
fn misuse(wanted: &str, got: &Val<'_>) -> Diagnostic {
    Diagnostic::new(
        ErrorKind::Value,
        format!("`render` needs {wanted}, but got {}", got.describe()),
    )
    .hint("write `@render(name, {key: value})`")
}

/// Names over the data of the render that asked.
struct Layered<'a> {
    names: Map<'a>,
    below: &'a Val<'a>,
}

impl View for Layered<'_> {
    fn kind(&self) -> Kind<'_> {
        Kind::Map(self)
    }
}

impl Entries for Layered<'_> {
    fn count(&self) -> usize {
        self.entries().count()
    }

    fn get(&self, key: &Val<'_>) -> Outcome<Option<Val<'_>>> {
        match self.names.view().get(key) {
            Some(value) => Ok(Some(value.borrowed())),
            None => self.below.borrowed().field(&key.to_text()?),
        }
    }

    fn entries(&self) -> Box<dyn Iterator<Item = Entry<'_>> + '_> {
        let names = self.names.view();
        let below = self.below.borrowed().items().into_iter().flatten();
        let below = below.map(|pair| [0, 1].map(|side| pair.item(side).unwrap_or_default()));
        let own = names.entries().iter().map(|entry| entry.each_ref().map(Val::borrowed));
        Box::new(below.filter(move |[key, _]| names.get(key).is_none()).chain(own))
    }
}
