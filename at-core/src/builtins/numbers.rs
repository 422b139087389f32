//! Rounding, converting and printing numbers.

use super::arguments::{self, Builder, count, data, integer, needs};
use super::decimal;
use crate::diagnostic::value_error;
use crate::limits::budget;
use crate::value::{Outcome, UnaryOp, Val, ops};

/// No `f64` has more digits after its point that are not zero.
pub(super) const MOST_DECIMALS: usize = 1074;

pub fn abs<'a>(number: &Val<'a>) -> Outcome<Val<'a>> {
    let number = arguments::number("abs", number)?;
    match number.as_float().is_some_and(f64::is_sign_negative) {
        true => ops::unary(UnaryOp::Negate, &number),
        false => Ok(number),
    }
}

/// Halves go away from zero, as the number is printed: 2.675 to two digits is 2.68.
pub fn round<'a>(number: &Val<'a>, digits: &Val<'a>) -> Outcome<Val<'a>> {
    let digits = count("round", digits)?;
    if digits == 0 {
        return whole("round", number, f64::round);
    }
    budget::spend(100)?;
    let number = arguments::number("round", number)?;
    let printed = number.to_text()?.into_owned();
    let Some((before, after)) = printed.split_once('.').filter(|(_, after)| after.len() > digits)
    else {
        return Ok(number);
    };
    // A float with a fraction prints at most 17 digits after its leading zeros.
    let kept: i64 = format!("{before}{}", &after[..digits]).parse().unwrap_or_default();
    let away = if before.starts_with('-') { -1 } else { 1 };
    let rounded = kept + if after.as_bytes()[digits] >= b'5' { away } else { 0 };
    let rounded: f64 = format!("{rounded}e-{digits}").parse().unwrap_or_default();
    Ok(if matches!(number, Val::Float32(_)) {
        Val::Float32(rounded as f32)
    } else {
        Val::Float(rounded)
    })
}

pub fn floor<'a>(number: &Val<'a>) -> Outcome<Val<'a>> {
    whole("floor", number, f64::floor)
}

pub fn ceil<'a>(number: &Val<'a>) -> Outcome<Val<'a>> {
    whole("ceil", number, f64::ceil)
}

/// An integer, unless the number is a float too large for one, or not finite.
fn whole(builtin: &str, number: &Val<'_>, round: fn(f64) -> f64) -> Outcome<Val<'static>> {
    let number = arguments::number(builtin, number)?;
    let float = number.as_float().filter(|_| number.as_integer().is_none());
    Ok(float.and_then(|float| Val::from_whole_float(round(float))).unwrap_or(number))
}

/// An integer if both are, unless the power is negative.
pub fn pow<'a>(number: &Val<'a>, power: &Val<'a>) -> Outcome<Val<'a>> {
    let (number, power) = (arguments::number("pow", number)?, arguments::number("pow", power)?);
    budget::spend(40)?;
    let shown = || format!("`pow({}, {})`", ops::show(&number), ops::show(&power));
    if let (Some((negative, size)), Some((false, times))) =
        (number.as_integer(), power.as_integer())
    {
        let size = size.checked_pow(u32::try_from(times).unwrap_or(u32::MAX));
        let result = size.and_then(|size| Val::from_magnitude(negative && times % 2 == 1, size));
        return result.ok_or_else(|| {
            value_error(format!("overflow: {} does not fit in 128 bits", shown()))
                .hint("make the number a float with `float(...)`")
        });
    }
    let [base, exponent] = [&number, &power].map(|number| number.as_float().unwrap_or_default());
    match base.powf(exponent) {
        result if result.is_finite() => Ok(Val::Float(result)),
        _ => Err(value_error(format!("{} is not a finite number", shown()))),
    }
}

pub fn int<'a>(value: &Val<'a>) -> Outcome<Val<'a>> {
    if let Val::Bool(truth) = value {
        return Ok(Val::Int(i64::from(*truth)));
    }
    let number = whole("int", value, f64::trunc)?;
    match number.as_integer() {
        Some(_) => Ok(number),
        None => Err(needs("int", "a finite number that fits in 128 bits", value)),
    }
}

pub fn float<'a>(value: &Val<'a>) -> Outcome<Val<'a>> {
    match value {
        Val::Bool(truth) => Ok(Val::Float(f64::from(*truth))),
        Val::Float32(_) => Ok(value.clone()),
        // An integer too long to be exact is still a float.
        _ if value.is_text() => match arguments::scanned("float", value, 1)?.trim().parse() {
            Ok(number) if f64::is_finite(number) => Ok(Val::Float(number)),
            _ => Err(needs("float", "a number", value)),
        },
        _ => value.as_float().map(Val::Float).ok_or_else(|| needs("float", "a number", value)),
    }
}

pub fn str<'a>(value: &Val<'a>) -> Outcome<Val<'a>> {
    data("str", value)
}

pub fn hex<'a>(number: &Val<'a>) -> Outcome<Val<'a>> {
    let (negative, magnitude) = integer("hex", number)?;
    budget::spend(24)?;
    Val::data(format!("{}{magnitude:x}", if negative { "-" } else { "" }))
}

/// As `format!("{:.digits$}")` prints a float, but zero has no sign. An integer or text is exact at
/// any size.
pub fn fixed<'a>(number: &Val<'a>, digits: &Val<'a>) -> Outcome<Val<'a>> {
    let mut out = Builder::default();
    if number.is_text() && float(number).is_ok() {
        decimal::push_fixed(&mut out, number.to_text()?.trim(), count("fixed", digits)?)?;
        return out.finish();
    }
    let (number, digits) = (arguments::number("fixed", number)?, count("fixed", digits)?);
    match number.as_float().filter(|_| number.as_integer().is_none()) {
        Some(float) if !float.is_finite() => return number.to_data(),
        Some(float) => {
            let decimals = digits.min(MOST_DECIMALS);
            budget::spend(if float.abs() < 1e15 && decimals < 8 { 60 } else { 5000 })?;
            let printed = format!("{float:.decimals$}");
            let is_zero = printed.bytes().all(|byte| matches!(byte, b'-' | b'0' | b'.'));
            out.push(if is_zero { printed.trim_start_matches('-') } else { &printed })?;
            out.repeat("0", digits - decimals)?;
        }
        None => {
            out.push(&number.to_text()?)?;
            out.push(if digits > 0 { "." } else { "" })?;
            out.repeat("0", digits)?;
        }
    }
    out.finish()
}

/// Text keeps its own digits, so that `x.fixed(2).thousands()` keeps its zeros.
pub fn thousands<'a>(number: &Val<'a>, sep: &Val<'a>) -> Outcome<Val<'a>> {
    let spells_one = number.is_text() && float(number).is_ok();
    if !number.is_number() && !spells_one {
        return Err(needs("thousands", "a number", number));
    }
    let (text, sep) =
        (arguments::scanned("thousands", number, 2)?, arguments::text("thousands", sep)?);
    let text = text.trim();
    let (sign, unsigned) = text.split_at(usize::from(text.starts_with(['-', '+'])));
    let (mut digits, rest) =
        unsigned.split_at(unsigned.bytes().take_while(u8::is_ascii_digit).count());
    let mut out = Builder::with_capacity(text.len() + digits.len() / 3)?;
    out.push(sign)?;
    while !digits.is_empty() {
        let group;
        (group, digits) = digits.split_at((digits.len() - 1) % 3 + 1);
        out.push(group)?;
        out.push(if digits.is_empty() { "" } else { &sep })?;
    }
    out.push(rest)?;
    out.finish()
}

pub fn filesize<'a>(bytes: &Val<'a>, binary: &Val<'a>) -> Outcome<Val<'a>> {
    let (base, units) = match binary.truth()? {
        true => (1024.0, ["B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"]),
        false => (1000.0, ["B", "kB", "MB", "GB", "TB", "PB", "EB"]),
    };
    budget::spend(80)?;
    let mut size = arguments::number("filesize", bytes)?.as_float().unwrap_or_default();
    let tenths = |size: f64| (size * 10.0).round() / 10.0;
    let mut unit = 0;
    while tenths(size).abs() >= base && unit + 1 < units.len() {
        (size, unit) = (size / base, unit + 1);
    }
    // Adding zero drops the sign of a negative zero.
    Val::data(format!("{} {}", tenths(size) + 0.0, units[unit]))
}

pub fn plural<'a>(n: &Val<'a>, one: &Val<'a>, many: &Val<'a>) -> Outcome<Val<'a>> {
    let is_one = match n.item_count() {
        Some(items) => items == 1,
        None => arguments::number("plural", n)?.as_float() == Some(1.0),
    };
    data("plural", if is_one { one } else { many })
}
