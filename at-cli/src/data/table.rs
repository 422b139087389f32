//! CSV and TSV: a list of maps of text, by the header.

use std::collections::HashSet;

use at_template::{Diagnostic, Source};
use csv::{ReaderBuilder, StringRecord};

use super::{Data, Key, duplicate};

pub const SEPARATORS: [u8; 4] = *b",;\t|";

const NAME_THE_SEPARATOR: &str = "a first line such as `sep=;` names the separator";
const REMOVE_THE_TITLE: &str =
    "the first row must name the columns: remove any title or note above or below the table";

/// A row with something in it.
struct Row {
    /// In the source.
    start: usize,
    fields: StringRecord,
}

/// The part of a source that holds the table, read with one separator.
#[derive(Clone, Copy)]
struct Table<'s> {
    source: &'s Source,
    start: usize,
    separator: u8,
}

/// The separator is whichever of `separators` parts the header.
pub fn read(source: &Source, separators: &[u8]) -> Result<Data, Diagnostic> {
    let table = match *source.text().as_bytes() {
        // Excel's way to say it.
        [b's', b'e', b'p', b'=', separator, b'\n', ..] => Table { source, start: 6, separator },
        _ => find_separator(source, separators)?,
    };
    let mut rows = table.rows();
    let header = rows.next().ok_or_else(|| {
        source.error(0..0, "the table is empty").hint("its first row must name the columns")
    })?;
    table.check_quotes(&header)?;
    let columns = table.columns(&header)?;
    // As in `name, zip`, which someone has typed.
    let is_padded = header.fields.len() > 1
        && (header.fields.iter().skip(1).all(|name| name.starts_with(' '))
            || header.fields.iter().rev().skip(1).all(|name| name.ends_with(' ')));
    let entries = |row: Row| {
        table.check_quotes(&row)?;
        table.check_fit(&row, &header, &columns)?;
        let cells = columns.iter().zip(&row.fields).filter_map(|(column, text)| {
            Some((column.clone()?, Data::text(if is_padded { text.trim() } else { text })))
        });
        Ok(Data::Map(cells.collect()))
    };
    rows.map(entries).collect::<Result<_, _>>().map(Data::List)
}

fn find_separator<'s>(source: &'s Source, separators: &[u8]) -> Result<Table<'s>, Diagnostic> {
    let tables = || separators.iter().map(|&separator| Table { source, start: 0, separator });
    let parts_header =
        |table: &Table<'_>| table.rows().next().is_some_and(|row| row.fields.len() > 1);
    let parts_alike = |table: &Table<'_>, skipped| {
        let mut widths = table.rows().skip(skipped).map(|row| row.fields.len());
        widths.next().is_some_and(|first| first > 1 && widths.all(|width| width == first))
    };
    let fitting: Vec<_> = tables().filter(|table| parts_alike(table, 0)).collect();
    let well_quoted = |table: &&Table<'_>| table.rows().all(|row| table.check_quotes(&row).is_ok());
    match (&fitting[..], &fitting.iter().filter(well_quoted).collect::<Vec<_>>()[..]) {
        (&[only], _) | (_, &[&only]) => return Ok(only),
        (_, [one, other, ..]) => {
            let [one, other] = [one, other].map(|table| table.separator.escape_ascii());
            let message = format!("the separator could be `{one}` or `{other}`");
            return Err(source.error(0..0, message).hint(NAME_THE_SEPARATOR));
        }
        _ => {}
    }
    if tables().any(|table| parts_alike(&table, 1) && !parts_header(&table)) {
        let error = source.error(0..0, "the rows have several fields, but the first has one");
        return Err(error.hint(REMOVE_THE_TITLE).hint(NAME_THE_SEPARATOR));
    }
    // If one parts the header, it finds the row that is wrong. Otherwise there is one column.
    let first = Table { source, start: 0, separator: separators[0] };
    let width =
        |table: &Table<'_>| table.rows().map(|row| row.fields.len()).take(20).sum::<usize>();
    let mostly_parted = |table: &Table<'_>| {
        table.rows().take(20).filter(|row| row.fields.len() > 1).count() * 2
            > table.rows().take(20).count()
    };
    let likely = tables().filter(|table| parts_header(table) || mostly_parted(table));
    Ok(likely.rev().max_by_key(width).unwrap_or(first))
}

impl<'s> Table<'s> {
    fn rows(self) -> impl Iterator<Item = Row> + use<'s> {
        let text = &self.source.text()[self.start..];
        let mut builder = ReaderBuilder::new();
        builder.has_headers(false).flexible(true).delimiter(self.separator);
        // Text in memory, in rows of any length, gives no error.
        let records = builder.from_reader(text.as_bytes()).into_records().flatten();
        records.filter(|fields| fields.iter().any(|field| !field.trim().is_empty())).map(
            move |fields| {
                let at = fields.position().map_or(0, |position| position.byte() as usize);
                let start = self.source.text().len() - text[at..].trim_start_matches('\n').len();
                Row { start, fields }
            },
        )
    }

    /// The key of each column. Spreadsheets save empty ones, which have none.
    fn columns(self, header: &Row) -> Result<Vec<Option<Key>>, Diagnostic> {
        let mut seen = HashSet::new();
        let column = |name| match str::trim(name) {
            "" => Ok(None),
            name if seen.insert(name) => Ok(Some(Key::Text(name.into()))),
            name => Err(duplicate(&Key::Text(name.into()))
                .at(self.source.locate(header.start..header.start))),
        };
        header.fields.iter().map(column).collect()
    }

    /// The library reads on past a stray quote, through fields and rows, without a word.
    fn check_quotes(self, row: &Row) -> Result<(), Diagnostic> {
        let (text, mut at) = (self.source.text(), row.start);
        for field in &row.fields {
            let rest = text.get(at..).unwrap_or_default();
            if rest.starts_with(' ') && field.trim_start().starts_with('"') {
                let error = self.source.error(at..at + 1, "a blank stands before a field's quote");
                return Err(error.hint("remove it, or the quotes would be part of the text"));
            }
            let quoted =
                rest.starts_with('"').then(|| format!("\"{}\"", field.replace('"', "\"\"")));
            if quoted.as_ref().is_some_and(|quoted| !rest.starts_with(quoted)) {
                return Err(self
                    .source
                    .error(at..at + 1, "this quote is not closed at the end of its field")
                    .hint("inside quotes, a quote is written twice: `\"say \"\"hi\"\"\"`"));
            }
            at += quoted.map_or(field.len(), |quoted| quoted.len()) + 1;
        }
        Ok(())
    }

    fn check_fit(self, row: &Row, header: &Row, columns: &[Option<Key>]) -> Result<(), Diagnostic> {
        let error = |message: String| self.source.error(row.start..row.start, message);
        let named = columns.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        let is_lost = |(index, text): &(usize, &str)| {
            !text.trim().is_empty() && columns.get(*index).is_none_or(Option::is_none)
        };
        if let Some((index, _)) = row.fields.iter().enumerate().find(is_lost) {
            let separator = self.separator.escape_ascii();
            return Err(error(format!(
                "field {} of this row has no name in the header",
                index + 1
            ))
            .hint(REMOVE_THE_TITLE)
            .hint(format!("a field that holds `{separator}` goes in double quotes")));
        }
        if row.fields.len() < named {
            let found = row.fields.len();
            return Err(error(format!("the header has {named} fields, but this row has {found}"))
                .hint("give every field, even an empty one")
                .hint(REMOVE_THE_TITLE));
        }
        if named > 1 && row.fields.iter().eq(&header.fields) {
            return Err(error("this row repeats the header".to_owned()).hint("remove it"));
        }
        Ok(())
    }
}
