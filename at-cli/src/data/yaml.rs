//! YAML 1.2, with anchors and merge keys. `no`, `on`, dates and `007` are text.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use at_core::limits::too_nested;
use at_template::{Diagnostic, ErrorKind, Source};
use saphyr_parser::{Event, Marker, Parser, ScalarStyle, Tag};

use super::{Data, Key, Map, check_depth, duplicate, finite_float, integer, line_bytes};

/// The bytes that aliases may add to the data. They share here, but a render sees each copy.
const MOST_FROM_ALIASES: usize = 128 << 20;

pub fn read(source: &Source) -> Result<Data, Diagnostic> {
    let locate = |marker: &Marker| {
        let line = line_bytes(source, marker.line());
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
            let refusal = match error.info() {
                "recursion limit exceeded" => too_nested("the data"),
                cause => invalid(format!("invalid YAML: {cause}")),
            };
            refusal.at(locate(error.marker()))
        })?;
        builder.take(event).map_err(|error| error.at(locate(&span.start)))?;
    }
    Ok(builder.root.unwrap_or_else(|| Data::Map(Rc::default())))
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
        core_tag(tag)?;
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
        let mut data = match core_tag(tag)? {
            None if plain => resolve(text)?,
            Some(kind @ ("null" | "bool" | "int" | "float")) => resolve_as(kind, text)?,
            _ => Data::text(text),
        };
        if let Some(Open { contents: Contents::Map { next: next @ Next::Key, .. }, .. }) =
            self.open.last_mut()
        {
            if plain && text == "<<" {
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

/// The name of a tag that we know.
fn core_tag(tag: Option<&Tag>) -> Result<Option<&str>, Diagnostic> {
    const KNOWN: [&str; 8] = ["str", "null", "bool", "int", "float", "seq", "map", "timestamp"];
    match tag {
        None => Ok(None),
        Some(tag) if tag.is_yaml_core_schema() && KNOWN.contains(&&*tag.suffix) => {
            Ok(Some(&tag.suffix))
        }
        Some(tag) if tag.handle.is_empty() && tag.suffix == "!" => Ok(Some("str")),
        Some(tag) => Err(invalid(format!("the YAML tag `{}` has no meaning here", tag.suffix))
            .hint("remove the tag, or put the value in quotes if its `!` is text")),
    }
}

/// What a scalar without quotes is.
fn resolve(text: &str) -> Result<Data, Diagnostic> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let is_digits =
        |digits: &str, radix| !digits.is_empty() && digits.chars().all(|c| c.is_digit(radix));
    Ok(match (text, text.split_at_checked(2).unwrap_or_default()) {
        ("" | "~" | "null" | "Null" | "NULL", _) => Data::None,
        ("true" | "True" | "TRUE", _) => Data::Key(Key::Bool(true)),
        ("false" | "False" | "FALSE", _) => Data::Key(Key::Bool(false)),
        (".nan" | ".NaN" | ".NAN", _) => Data::Float(f64::NAN),
        _ if matches!(unsigned, ".inf" | ".Inf" | ".INF") => {
            Data::Float(if text.starts_with('-') { f64::NEG_INFINITY } else { f64::INFINITY })
        }
        (_, ("0x", digits)) if is_digits(digits, 16) => integer(digits, 16)?,
        (_, ("0o", digits)) if is_digits(digits, 8) => integer(digits, 8)?,
        // Octal to YAML 1.1, decimal to 1.2, and a postcode or a file mode to whoever wrote it.
        _ if unsigned.len() > 1 && unsigned.starts_with('0') && is_digits(unsigned, 10) => {
            Data::text(text)
        }
        _ if is_digits(unsigned, 10) => integer(text, 10)?,
        _ if !unsigned.starts_with(char::is_alphabetic) && text.parse::<f64>().is_ok() => {
            finite_float(text)?
        }
        _ => Data::text(text),
    })
}

fn resolve_as(kind: &str, text: &str) -> Result<Data, Diagnostic> {
    match (kind, resolve(text)?) {
        ("null", data @ Data::None)
        | ("bool", data @ Data::Key(Key::Bool(_)))
        | ("int", data @ Data::Key(Key::Integer(_) | Key::Wide(_) | Key::Large(_)))
        | ("float", data @ Data::Float(_)) => Ok(data),
        ("float", _) if text.parse::<f64>().is_ok() => finite_float(text),
        _ => Err(invalid(format!("this value is no `!!{kind}`")).hint("remove the tag")),
    }
}

fn invalid(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(ErrorKind::Syntax, message)
}
