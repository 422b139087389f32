//! What lowering makes `@tr` call. No template can spell their names.

use super::arguments::number;
use super::{Builtin, Parameter, clock};
use crate::diagnostic::value_error;
use crate::locale::{self, plural};
use crate::value::{Outcome, Val};

/// A rule lists its forms for the counts below this.
pub const LISTED_COUNTS: u64 = 200;

const ANY: Parameter = Parameter { name: "", default: None };
const LIKE: &Builtin = super::table::find("len").unwrap();

macro_rules! internal {
    ($($(#[$note:meta])* $NAME:ident = $name:literal, $function:path[$($param:ident),*] $(, $field:ident)?;)*) => {
        $(
            $(#[$note])*
            pub const $NAME: &Builtin = &Builtin {
                name: $name,
                params: &[$({ _ = stringify!($param); ANY }),*],
                run: |args| match args {
                    [$($param),*] => $function($($param),*),
                    _ => Err(value_error("a builtin got the wrong number of arguments")),
                },
                $($field: true,)?
                ..*LIKE
            };
        )*

        const ALL: &[&Builtin] = &[$($NAME),*];
    };
}

internal! {
    /// 0 for the source's own language, or one more than the render's index in a sorted list of locales.
    LOCALE = "tr locale", locale_index[locales], varies;
    /// An item of a list, or its last for an index past that.
    PICK = "tr pick", pick[options, index];
    /// Takes a list of a first index, the listed forms as digits, and a rule's steps. Adds the form
    /// for a count to that index.
    PLURAL = "tr plural", plural_value[rule, count];
    IS_ONE = "tr is one", is_one_value[count];
    /// `date`, with a list of the names of months and days.
    DATE = "tr date", date[value, format, zone, names];
}

pub(super) const fn find(name: &str) -> Option<&'static Builtin> {
    let mut index = 0;
    while index < ALL.len() {
        if ALL[index].name.eq_ignore_ascii_case(name) {
            return Some(ALL[index]);
        }
        index += 1;
    }
    None
}

fn locale_index<'a>(locales: &Val<'a>) -> Outcome<Val<'a>> {
    clock::refuse_while_building("the locale")?;
    let names = locales.as_slice().unwrap_or_default().iter();
    let names = names.map(|name| name.as_str().map_or("", |(_, name)| name));
    Ok(Val::Int(index_among(&Vec::from_iter(names))))
}

pub fn index_among(locales: &[&str]) -> i64 {
    locale::current().best_of(locales.iter().copied()).map_or(0, |index| index as i64 + 1)
}

#[inline]
pub fn pick<'a>(options: &Val<'a>, index: &Val<'a>) -> Outcome<Val<'a>> {
    let options = options.as_slice().unwrap_or_default();
    let picked = if let Val::Int(index) = *index { options.get(index as usize) } else { None };
    Ok(picked.or(options.last()).cloned().unwrap_or_default())
}

/// [`PICK`], for a table in compiled code. It is never empty.
#[inline]
pub fn row<T: Copy>(rows: &[T], index: i64) -> T {
    rows[(index as usize).min(rows.len() - 1)]
}

fn plural_value<'a>(rule: &Val<'a>, count: &Val<'a>) -> Outcome<Val<'a>> {
    plural_index(rule, count).map(Val::Int)
}

#[inline]
pub fn plural_index(rule: &Val<'_>, count: &Val<'_>) -> Outcome<i64> {
    let count = whole_count(count)?;
    let (first, listed) = listed_forms(rule);
    let form = match listed.get(usize::try_from(count).unwrap_or(usize::MAX)) {
        Some(digit) => u64::from(digit - b'0'),
        None => unlisted_form(rule, count),
    };
    Ok(first + form as i64)
}

/// A rule's first index, and a digit for the form of each of the first counts.
#[inline]
pub fn listed_forms<'r>(rule: &'r Val<'_>) -> (i64, &'r [u8]) {
    match rule.as_slice() {
        Some([Val::Int(first), listed, ..]) => {
            (*first, listed.as_str().map_or(&[], |(_, forms)| forms.as_bytes()))
        }
        _ => (0, &[]),
    }
}

/// The first step is the number of forms. Like gettext, this takes the first for one that is none.
fn unlisted_form(rule: &Val<'_>, count: u64) -> u64 {
    let mut steps = rule
        .as_slice()
        .unwrap_or_default()
        .iter()
        .skip(2)
        .map(|step| if let Val::Int(step) = step { *step } else { 0 });
    let forms = steps.next().unwrap_or(0) as u64;
    plural::evaluate(steps, count).filter(|&form| form < forms).unwrap_or(0)
}

fn is_one_value<'a>(count: &Val<'a>) -> Outcome<Val<'a>> {
    is_one(count).map(Val::Bool)
}

#[inline]
pub fn is_one(count: &Val<'_>) -> Outcome<bool> {
    whole_count(count).map(|count| count == 1)
}

/// Rules are for whole numbers without a sign. A fraction takes the form of 2, as it does in most
/// languages, and the digits that rules look at are kept of a number that is too large.
#[inline]
fn whole_count(count: &Val<'_>) -> Outcome<u64> {
    if let Val::Int(count) = count { Ok(count.unsigned_abs()) } else { other_count(count) }
}

fn other_count(count: &Val<'_>) -> Outcome<u64> {
    const KEPT: u128 = 10_u128.pow(18);
    let count = number("tr", count)?;
    let whole = || Val::from_whole_float(count.as_float()?)?.as_integer();
    Ok(match count.as_integer().or_else(whole) {
        Some((_, size)) => u64::try_from(size).unwrap_or((size % KEPT + KEPT) as u64),
        None => 2,
    })
}

fn date<'a>(
    value: &Val<'a>,
    format: &Val<'a>,
    zone: &Val<'a>,
    names: &Val<'a>,
) -> Outcome<Val<'a>> {
    #[cfg(feature = "date")]
    return super::dates::with_names(value, format, zone, names.as_slice().unwrap_or_default());
    #[cfg(not(feature = "date"))]
    {
        _ = (value, format, zone, names);
        Err(super::feature_is_off("date", "date"))
    }
}
