//! The names of months and days, as messages.

use super::catalogue::Locale;
use crate::value::{List, Outcome, Val};

const MONTHS: &str =
    "January February March April May June July August September October November December";
const DAYS: &str = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday";

/// Django's, which keeps the short `May` apart from the long one.
const SHORT_MONTH: &str = "abbrev. month";

/// Each context and msgid, with the letter of the conversion that prints it: the months, their
/// short names, the days from Monday, and their short names.
pub fn all() -> impl Iterator<Item = (char, Option<&'static str>, &'static str)> {
    let names = |letter, context, all: &'static str, len| {
        all.split(' ').map(move |name| (letter, context, &name[..name.len().min(len)]))
    };
    names('B', None, MONTHS, usize::MAX)
        .chain(names('b', Some(SHORT_MONTH), MONTHS, 3))
        .chain(names('A', None, DAYS, usize::MAX))
        .chain(names('a', None, DAYS, 3))
}

/// What [`crate::builtins::translation::DATE`] takes: a list in that order, with none for each
/// that the locale lacks; or none if it lacks them all.
pub fn of(locale: &Locale) -> Outcome<Val<'static>> {
    let find = |(_, context, id): (char, Option<&str>, &str)| {
        let short = || {
            let in_context = || locale.word(context, &format!("{id}."));
            locale
                .word(None, &id.to_lowercase())
                .or_else(|| locale.word(None, id))
                .or_else(in_context)
        };
        let found = locale.word(context, id).or_else(|| context.and_then(|_| short()));
        found.map_or(Ok(Val::None), |name| Val::data(name.to_owned()))
    };
    let names = List::try_collect(all().map(find))?;
    Ok(if names.as_slice().iter().any(Val::is_true) { names.into() } else { Val::None })
}
