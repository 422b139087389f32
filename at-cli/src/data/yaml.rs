//! YAML 1.2, with anchors and merge keys. `no`, `on`, dates and `007` are text.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use at_core::limits::{MOST_NESTING, too_nested};
use at_template::{Diagnostic, ErrorKind, Source};
use saphyr_parser::{Event, Marker, Parser, ScalarStyle, ScanError, Tag};

use super::yaml_scalar::{core_tag, resolve, resolve_as, wrong_tag};
use super::{Data, Key, Map, check_depth, duplicate, line_bytes};

/// The bytes that aliases may add to the data. They share here, but a render sees each copy.
const MOST_FROM_ALIASES: usize = 128 << 20;

pub fn read(source: &Source) -> Result<Data, Diagnostic> {
    let locate = |marker: &Marker| {
        let line = line_bytes(source.text(), marker.line());
        let column = source.text()[line.clone()].char_indices().nth(marker.col());
        let at = column.map_or(line.end, |(offset, _)| line.start + offset);
        source.locate(at..at + 1)
    };
    // The parser would take it for the end of the file.
    if let Some(at) = source.text().find('\0') {
        return Err(source.error(at..at + 1, "invalid YAML: a zero byte").hint("remove it"));
    }
    let mut builder = Builder::default();
    for event in Parser::new_from_str(source.text()) {
        let (event, span) = event.map_err(|error| {
            let refusal = match is_for_depth(&error) {
                true => too_nested("the data"),
                false => invalid(format!("invalid YAML: {}", error.info())),
            };
            refusal.at(locate(error.marker()))
        })?;
        builder.take(event).map_err(|error| error.at(locate(&span.start)))?;
    }
    Ok(builder.root.unwrap_or_else(|| Data::Map(Rc::default())))
}

/// The parser's errors have no kinds, so this asks it what it says of data that is surely too deep.
fn is_for_depth(error: &ScanError) -> bool {
    let too_deep = "[".repeat(2 * MOST_NESTING) + &"]".repeat(2 * MOST_NESTING);
    let known = Parser::new_from_str(&too_deep).find_map(Result::err);
    known.is_some_and(|known| known.info() == error.info())
}

#[derive(Default)]
struct Builder {
    open: Vec<Open>,
    anchors: HashMap<usize, Built>,
    from_aliases: usize,
    root: Option<Data>,
}

/// A value, with what it would measure if its aliases were copies.
#[derive(Clone)]
struct Built {
    data: Data,
    bytes: usize,
    levels: usize,
}

/// A list or map that has not ended.
struct Open {
    contents: Contents,
    anchor: usize,
    bytes: usize,
    levels: usize,
}

enum Contents {
    List(Vec<Data>),
    /// `written` leaves out the keys that were merged in, which may be written again.
    Map {
        map: Map,
        written: HashSet<Key>,
        next: Next,
    },
}

enum Next {
    Key,
    ValueOf(Key),
    /// The value of `<<`.
    Merged,
}

impl Builder {
    fn take(&mut self, event: Event<'_>) -> Result<(), Diagnostic> {
        match event {
            Event::Scalar(text, style, anchor, tag) => {
                self.scalar(&text, style == ScalarStyle::Plain, anchor, tag.as_deref())
            }
            Event::Alias(anchor) => self.alias(anchor),
            Event::SequenceStart(anchor, tag) => {
                self.start(Contents::List(Vec::new()), anchor, tag.as_deref())
            }
            Event::MappingStart(anchor, tag) => {
                let map =
                    Contents::Map { map: Map::new(), written: HashSet::new(), next: Next::Key };
                self.start(map, anchor, tag.as_deref())
            }
            Event::SequenceEnd | Event::MappingEnd => {
                let Some(Open { contents, anchor, bytes, levels }) = self.open.pop() else {
                    return Ok(());
                };
                let data = match contents {
                    Contents::List(items) => Data::List(items.into()),
                    Contents::Map { map, .. } => Data::map(map),
                };
                self.add(Built { data, bytes, levels: levels + 1 }, anchor)
            }
            _ => Ok(()),
        }
    }

    fn start(
        &mut self,
        contents: Contents,
        anchor: usize,
        tag: Option<&Tag>,
    ) -> Result<(), Diagnostic> {
        check_depth(self.open.len() + 1)?;
        self.check_one_document()?;
        match (core_tag(tag)?, &contents) {
            (None | Some("!"), _)
            | (Some("seq" | "omap" | "pairs"), Contents::List(_))
            | (Some("map" | "set"), Contents::Map { .. }) => {}
            (Some(kind), _) => return Err(wrong_tag(kind)),
        }
        self.open.push(Open { contents, anchor, bytes: size_of::<Data>(), levels: 0 });
        Ok(())
    }

    fn scalar(
        &mut self,
        text: &str,
        plain: bool,
        anchor: usize,
        tag: Option<&Tag>,
    ) -> Result<(), Diagnostic> {
        let tag = core_tag(tag)?;
        let mut data = match tag {
            None if plain => resolve(text)?,
            None | Some("!" | "str" | "timestamp") => Data::text(text),
            Some(kind) => resolve_as(kind, text)?,
        };
        if let Some(Open { contents: Contents::Map { next: next @ Next::Key, .. }, .. }) =
            self.open.last_mut()
        {
            if text == "<<" && tag.map_or(plain, |kind| kind == "merge") {
                *next = Next::Merged;
                return Ok(());
            } else if !matches!(data, Data::Key(_)) {
                data = Data::text(text);
            }
        }
        self.add(Built { data, bytes: size_of::<Data>() + text.len(), levels: 0 }, anchor)
    }

    fn alias(&mut self, anchor: usize) -> Result<(), Diagnostic> {
        let Some(built) = self.anchors.get(&anchor).cloned() else {
            return Err(invalid("this alias is inside its own anchor").hint("data has no cycles"));
        };
        check_depth(self.open.len() + built.levels)?;
        self.from_aliases += built.bytes;
        if self.from_aliases > MOST_FROM_ALIASES {
            let message = format!(
                "aliases expand past their memory limit of {} MiB",
                MOST_FROM_ALIASES >> 20
            );
            return Err(Diagnostic::new(ErrorKind::Limit, message).hint("repeat less with aliases"));
        }
        self.add(built, 0)
    }

    fn add(&mut self, built: Built, anchor: usize) -> Result<(), Diagnostic> {
        if anchor != 0 {
            self.anchors.insert(anchor, built.clone());
        }
        let Some(open) = self.open.last_mut() else {
            // A `---` with nothing after it is an empty document, which does no harm.
            if !matches!(built.data, Data::None) {
                self.check_one_document()?;
                self.root = Some(built.data);
            }
            return Ok(());
        };
        open.bytes += built.bytes;
        open.levels = open.levels.max(built.levels);
        match &mut open.contents {
            Contents::List(items) => items.push(built.data),
            Contents::Map { map, written, next } => {
                match (std::mem::replace(next, Next::Key), built.data) {
                    (Next::Key, Data::Key(key)) if written.insert(key.clone()) => {
                        *next = Next::ValueOf(key)
                    }
                    (Next::Key, Data::Key(key)) => return Err(duplicate(&key)),
                    (Next::Key, _) => {
                        let hint = "put it in quotes, as text that starts with `{` or `[` needs";
                        return Err(
                            invalid("a key must be text, an integer or a boolean").hint(hint)
                        );
                    }
                    (Next::ValueOf(key), value) => drop(map.insert(key, value)),
                    (Next::Merged, Data::List(maps)) => {
                        maps.iter().try_for_each(|merged| merge_into(map, merged))?;
                    }
                    (Next::Merged, merged) => merge_into(map, &merged)?,
                }
            }
        }
        Ok(())
    }

    fn check_one_document(&self) -> Result<(), Diagnostic> {
        match self.root {
            None => Ok(()),
            Some(_) => Err(invalid("the file holds more than one YAML document")
                .hint("put each in a file of its own, and give each with `--data`")),
        }
    }
}

/// What a map has already wins over what is merged into it.
fn merge_into(map: &mut Map, merged: &Data) -> Result<(), Diagnostic> {
    let Data::Map(merged) = merged else {
        return Err(invalid("`<<` merges only maps").hint("write `<<: *name` or `<<: [*a, *b]`"));
    };
    for (key, value) in merged.iter() {
        map.entry(key.clone()).or_insert_with(|| value.clone());
    }
    Ok(())
}

pub(super) fn invalid(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(ErrorKind::Syntax, message)
}
