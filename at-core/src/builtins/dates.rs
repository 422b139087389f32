//! Dates and times, by `jiff`.

use jiff::civil::Time;
use jiff::fmt::strtime::{BrokenDownTime, Config, PosixCustom};
use jiff::fmt::temporal::{DateTimeParser, Pieces};
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};
use jiff::{Timestamp, ZonedDateTime};

use super::arguments::{Builder, needs, scanned};
use super::clock;
use crate::diagnostic::{Diagnostic, nearest, value_error};
use crate::limits::budget;
use crate::value::{Outcome, Val, ops};

/// Fewer digits are more likely a year or a date, such as `20260203`, than seconds.
const LEAST_DIGITS_OF_SECONDS: usize = 9;
/// No conversion is wider.
const WIDEST_CONVERSION: usize = 256;

/// Whole seconds in UTC, so that the text sorts as the time does.
pub fn now<'a>() -> Outcome<Val<'a>> {
    budget::spend(100)?;
    Val::data(format!("{:.0}", clock::read()?))
}

pub fn date<'a>(value: &Val<'a>, format: &Val<'a>, zone: &Val<'a>) -> Outcome<Val<'a>> {
    with_names(value, format, zone, &[])
}

/// `names` has the months, their short names, the days from Monday, and their short names.
pub(super) fn with_names<'a>(
    value: &Val<'a>,
    format: &Val<'a>,
    zone: &Val<'a>,
    names: &[Val<'_>],
) -> Outcome<Val<'a>> {
    let pattern = scanned("date", format, 8)?;
    let longest = pattern.len() + pattern.matches('%').count() * WIDEST_CONVERSION;
    budget::spend(200 + longest / 8)?;
    budget::check_memory(longest)?;
    let zone = if matches!(zone, Val::None) { None } else { Some(time_zone(zone)?) };
    let time = read(value, zone)?;
    let pattern = if names.is_empty() { pattern } else { named(&pattern, &time, names)?.into() };
    let text = time.to_string_with_config(&Config::new().custom(PosixCustom::new()), &*pattern);
    Val::data(text.map_err(|error| {
        let (value, format) = (ops::show(value), ops::show(format));
        value_error(format!("`date` cannot write {value} in the format {format}: {error}"))
            .hint("a format is strftime's, as in \"%Y-%m-%d %H:%M\"; a plain percent sign is `%%`")
    })?)
}

/// The format, with the names that there are in the place of their conversions.
fn named(mut pattern: &str, time: &BrokenDownTime, names: &[Val<'_>]) -> Outcome<String> {
    let date = time.to_date().ok();
    let month = date.map(|date| date.month() as usize - 1);
    let day = date.map(|date| date.weekday().to_monday_zero_offset() as usize);
    let mut out = Builder::default();
    while let Some((before, after)) = pattern.split_once('%') {
        let last =
            after.trim_start_matches(|flag: char| flag.is_ascii_digit() || "-_^#".contains(flag));
        let (conversion, rest) =
            after.split_at(after.len() - last.len() + last.ceil_char_boundary(1));
        let index = match last.as_bytes().first() {
            Some(b'B') => month,
            Some(b'b' | b'h') => month.map(|month| month + 12),
            Some(b'A') => day.map(|day| day + 24),
            Some(b'a') => day.map(|day| day + 31),
            _ => None,
        };
        out.push(before)?;
        match index.and_then(|index| names.get(index)?.as_str()) {
            Some((_, name)) if conversion.contains('^') => {
                out.push(&name.to_uppercase().replace('%', "%%"))?
            }
            Some((_, name)) => out.push(&name.replace('%', "%%"))?,
            None => out.push("%").and_then(|()| out.push(conversion))?,
        }
        pattern = rest;
    }
    Ok([out.as_str(), pattern].concat())
}

fn time_zone(zone: &Val<'_>) -> Outcome<TimeZone> {
    let name = scanned("date", zone, 8)?;
    if matches!(&*name, "Z" | "UTC") {
        return Ok(TimeZone::UTC);
    }
    let is_offset = name.starts_with(['+', '-']);
    let found = if is_offset {
        DateTimeParser::new().parse_time_zone(&*name)
    } else {
        TimeZone::get(&name)
    };
    found.ok().filter(|zone| !zone.is_unknown()).ok_or_else(|| {
        let error = value_error(format!("there is no time zone {}", ops::show(zone)));
        let known: Vec<_> = jiff::tz::db().available().map(|name| name.to_string()).collect();
        error.hint(match nearest(&name, known.iter().map(String::as_str)) {
            Some(near) => format!("did you mean \"{near}\"?"),
            None => "write a name such as \"Europe/Paris\", \"UTC\", or \"+02:00\"".to_owned(),
        })
    })
}

fn read(value: &Val<'_>, zone: Option<TimeZone>) -> Outcome<BrokenDownTime> {
    // How serde shows a TOML date, and a `SystemTime`.
    if let Some(text) = value.field("$__toml_private_datetime")?.filter(Val::is_text) {
        return read(&text, zone);
    }
    if let Some(seconds) = value.field("secs_since_epoch")?.filter(Val::is_number) {
        let nanoseconds = value.field("nanos_since_epoch")?.and_then(|nanos| nanos.as_integer());
        return from_seconds(&seconds, nanoseconds.map_or(0, |(_, size)| size as u32), zone);
    }
    if value.is_number() {
        return from_seconds(value, 0, zone);
    }
    if !value.is_text() {
        return Err(needs("date", "ISO 8601 text or Unix seconds", value));
    }
    let text = scanned("date", value, 4)?;
    let text = text.trim();
    let digits = text.trim_start_matches('-').bytes().take_while(u8::is_ascii_digit).count();
    if let Some(seconds) = Val::parse_number(text).filter(|_| digits >= LEAST_DIGITS_OF_SECONDS) {
        return from_seconds(&seconds, 0, zone);
    }
    let is_time_of_day = text.as_bytes().get(2) == Some(&b':');
    let time = match is_time_of_day {
        true if zone.is_some() => Err("a time of day cannot be put in a zone".to_owned()),
        true => text.parse::<Time>().map(BrokenDownTime::from).map_err(|error| error.to_string()),
        false => from_text(&with_offset_joined(text), zone).map(|time| BrokenDownTime::from(&time)),
    };
    time.map_err(|reason| not_a_date(value, &reason))
}

fn not_a_date(value: &Val<'_>, reason: &str) -> Diagnostic {
    // The reason may quote all of a long text.
    let reason = &reason[..reason.floor_char_boundary(300)];
    value_error(format!("`date` cannot read {} as a date: {reason}", ops::show(value)))
        .hint("it takes \"2026-12-20\", \"2026-12-20T09:05:00+01:00\" or a number of Unix seconds")
}

fn from_seconds(
    seconds: &Val<'_>,
    nanoseconds: u32,
    zone: Option<TimeZone>,
) -> Outcome<BrokenDownTime> {
    // A float holds today's seconds to about a microsecond.
    let whole = seconds.as_float().filter(|seconds| seconds.abs() < 1e15);
    let microseconds = whole
        .map(|all| all.floor() as i128 * 1_000_000 + ((all - all.floor()) * 1e6).round() as i128);
    let time = microseconds.and_then(|micros| {
        Timestamp::from_nanosecond(micros * 1000 + i128::from(nanoseconds)).ok()
    });
    let time = time.ok_or_else(|| {
        value_error(format!("{} is out of the range of Unix seconds", ops::show(seconds)))
            .hint("if it counts milliseconds, divide it by 1000")
    })?;
    Ok(BrokenDownTime::from(&time.to_zoned_datetime(zone.unwrap_or(TimeZone::UTC))))
}

/// chrono's `Display`, Git and Jekyll put a space before the offset.
fn with_offset_joined(text: &str) -> String {
    match text.rsplit_once(' ').filter(|(time, _)| time.contains(':')) {
        Some((time, "UTC" | "GMT" | "Z")) => format!("{time}Z"),
        Some((time, offset)) if offset.starts_with(['+', '-']) => format!("{time}{offset}"),
        _ => text.to_owned(),
    }
}

/// A time with no offset or zone of its own is what the clocks show in `zone`.
fn from_text(text: &str, zone: Option<TimeZone>) -> Result<ZonedDateTime, String> {
    let reason = |error: jiff::Error| error.to_string();
    let pieces = Pieces::parse(text).map_err(reason)?;
    let shown = pieces.date().to_datetime(pieces.time().unwrap_or(Time::midnight()));
    let time = match (pieces.time_zone_annotation(), pieces.to_numeric_offset()) {
        (Some(_), _) => text.parse(),
        (None, Some(Offset::UTC)) => shown.to_zoned_datetime(TimeZone::UTC),
        (None, Some(offset)) => shown.to_zoned_datetime(TimeZone::fixed(offset)),
        (None, None) => {
            let candidates =
                zone.clone().unwrap_or(TimeZone::UTC).into_ambiguous_zoned_datetime(shown);
            if pieces.time().is_some() && matches!(candidates.offset(), AmbiguousOffset::Gap { .. })
            {
                return Err("the clocks of that zone skip this time".to_owned());
            }
            candidates.compatible()
        }
    };
    let time = time.map_err(reason)?;
    Ok(zone.map_or_else(|| time.clone(), |zone| time.with_time_zone(zone)))
}
