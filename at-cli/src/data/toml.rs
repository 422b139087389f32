//! TOML. A date or time is text, as it was written.

use at_core::limits::MOST_NESTING;
use at_template::{Diagnostic, ErrorKind, Source};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{Data, Key, check_depth, finite_float, integer};

pub fn read(source: &Source) -> Result<Data, Diagnostic> {
    let table = DeTable::parse(source.text()).map_err(|error| {
        let bytes = error.span().unwrap_or_default();
        if !is_for_depth(&error) {
            return source.error(bytes, format!("invalid TOML: {}", error.message()));
        }
        Diagnostic::new(ErrorKind::Limit, "the data is nested past the depth limit for TOML")
            .at(source.locate(bytes))
            .hint("keep to fewer than 80 levels, or use JSON")
    })?;
    convert(source, &Spanned::new(table.span(), DeValue::Table(table.into_inner())), 1)
}

/// The parser's errors have no kinds, so this asks it what it says of data that is surely too deep.
fn is_for_depth(error: &toml::de::Error) -> bool {
    let too_deep = [
        format!("a = {}", "[".repeat(MOST_NESTING) + &"]".repeat(MOST_NESTING)),
        "a.".repeat(MOST_NESTING) + "a = 1",
    ];
    too_deep
        .iter()
        .any(|text| DeTable::parse(text).is_err_and(|known| known.message() == error.message()))
}

fn convert(
    source: &Source,
    value: &Spanned<DeValue<'_>>,
    depth: usize,
) -> Result<Data, Diagnostic> {
    let inner = |value| convert(source, value, depth + 1);
    let data = match value.get_ref() {
        DeValue::String(text) => Ok(Data::text(text)),
        DeValue::Boolean(truth) => Ok(Data::Key(Key::Bool(*truth))),
        DeValue::Datetime(_) => Ok(Data::text(&source.text()[value.span()])),
        DeValue::Integer(number) => integer(number.as_str(), number.radix()),
        DeValue::Float(number) => match number.as_str().parse() {
            Ok(float) if number.as_str().ends_with(['f', 'n']) => Ok(Data::Float(float)),
            _ => finite_float(number.as_str()),
        },
        DeValue::Array(items) => check_depth(depth)
            .and_then(|()| items.iter().map(inner).collect::<Result<_, _>>().map(Data::List)),
        DeValue::Table(table) => check_depth(depth).and_then(|()| {
            let entries = table
                .iter()
                .map(|(key, value)| Ok((Key::Text(key.get_ref().as_ref().into()), inner(value)?)));
            entries.collect::<Result<_, _>>().map(Data::Map)
        }),
    };
    data.map_err(|error| error.at(source.locate(value.span())))
}
