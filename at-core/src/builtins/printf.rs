//! C's `printf`.

use super::arguments::{self, Builder, count, integer, needs, scanned};
use super::numbers::MOST_DECIMALS;
use crate::diagnostic::{Diagnostic, value_error};
use crate::limits::budget;
use crate::value::{Items, Outcome, Val, ops};

/// One `%` with all that belongs to it.
#[derive(Clone, Copy, Default)]
struct Conversion {
    left_aligned: bool,
    zero_padded: bool,
    alternate: bool,
    /// What stands before a number that is not negative.
    plus: &'static str,
    width: usize,
    precision: Option<usize>,
    letter: char,
}

/// A number as it is printed, with its runs of zeros counted so that they can be any length.
#[derive(Default)]
struct Number {
    prefix: &'static str,
    leading_zeros: usize,
    digits: String,
    trailing_zeros: usize,
    exponent: String,
}

pub fn printf<'a>(format: &Val<'a>, args: &Val<'a>) -> Outcome<Val<'a>> {
    let format = scanned("printf", format, 1)?;
    let (mut rest, mut unused) = (&*format, args.items()?);
    let (mut out, mut uses_names) = (Builder::with_capacity(format.len())?, false);
    while let Some((before, after)) = rest.split_once('%') {
        budget::spend(24)?;
        out.push(before)?;
        if let Some(after) = after.strip_prefix('%') {
            out.push("%")?;
            rest = after;
            continue;
        }
        let named = after.strip_prefix('(').and_then(|name| name.split_once(')'));
        rest = named.map_or(after, |(_, after)| after);
        let conversion = Conversion::read(&mut rest, &mut unused)?;
        let value = match named {
            Some((name, _)) => field(args, name)?,
            None => unused.next().ok_or_else(too_few)?,
        };
        uses_names |= named.is_some();
        conversion.write(&value, &mut out)?;
    }
    let only_a_map = unused.len() == 1 && args.item(0).is_some_and(|map| map.as_map().is_some());
    if unused.len() > 0 && !uses_names && !only_a_map {
        return Err(value_error("`printf` got more arguments than its format uses")
            .hint("each needs a `%s`, `%d` or the like"));
    }
    out.push(rest)?;
    out.finish()
}

fn too_few() -> Diagnostic {
    value_error("`printf` got fewer arguments than its format uses")
        .hint("give one for each `%`; a plain percent sign is `%%`")
}

fn field<'a>(args: &Val<'a>, name: &str) -> Outcome<Val<'a>> {
    match args.item(0).filter(|_| args.item_count() == Some(1)) {
        Some(map) if !(map.is_text() || map.is_scalar() || map.is_list()) => {
            ops::field(&map, name, false)
        }
        _ => Err(value_error(format!("`%({name})` needs a map as the only argument"))
            .hint(format!("write `printf(format, {{{name}: value}})`"))),
    }
}

impl Conversion {
    /// Reads what follows a `%`. A `*` takes its number from `args`.
    fn read(rest: &mut &str, args: &mut Items<'_>) -> Outcome<Conversion> {
        let (start, mut conversion) = (*rest, Conversion::default());
        loop {
            match rest.as_bytes().first() {
                Some(b'-') => conversion.left_aligned = true,
                Some(b'0') => conversion.zero_padded = true,
                Some(b'#') => conversion.alternate = true,
                Some(b'+') => conversion.plus = "+",
                Some(b' ') if conversion.plus.is_empty() => conversion.plus = " ",
                Some(b' ') => {}
                _ => break,
            }
            *rest = &rest[1..];
        }
        conversion.width = read_count(rest, args)?;
        if let Some(after) = rest.strip_prefix('.') {
            *rest = after;
            conversion.precision = Some(read_count(rest, args)?);
        }
        let mut letters = rest.trim_start_matches(['l', 'h', 'L']).chars();
        conversion.letter = letters.next().unwrap_or_default();
        *rest = letters.as_str();
        if !"sdiuxXofFeEgG".contains(conversion.letter) {
            let written = &start[..start.len() - rest.len()];
            return Err(value_error(format!("`printf` has no conversion `%{written}`"))
                .hint("there are `%s %d %x %o %f %e %g`; a plain percent sign is `%%`"));
        }
        Ok(conversion)
    }

    fn write(mut self, value: &Val<'_>, out: &mut Builder) -> Outcome<()> {
        let (negative, mut number) = match self.letter {
            's' => return self.write_text(&scanned("printf", value, 1)?, out),
            'd' | 'i' | 'u' | 'x' | 'X' | 'o' => self.integer(value)?,
            _ => self.float(value)?,
        };
        if self.letter.is_ascii_uppercase() {
            number.digits.make_ascii_uppercase();
            number.exponent.make_ascii_uppercase();
        }
        let sign = if negative { "-" } else { self.plus };
        let written = [sign, number.prefix, &number.digits, &number.exponent].map(str::len);
        let lengths = written.into_iter().chain([number.leading_zeros, number.trailing_zeros]);
        let mut padding = lengths.fold(self.width, usize::saturating_sub);
        if self.zero_padded && !self.left_aligned {
            number.leading_zeros += std::mem::take(&mut padding);
        }
        out.repeat(" ", if self.left_aligned { 0 } else { padding })?;
        out.push(sign)?;
        out.push(number.prefix)?;
        out.repeat("0", number.leading_zeros)?;
        out.push(&number.digits)?;
        out.repeat("0", number.trailing_zeros)?;
        out.push(&number.exponent)?;
        out.repeat(" ", if self.left_aligned { padding } else { 0 })
    }

    fn write_text(self, text: &str, out: &mut Builder) -> Outcome<()> {
        let end = self.precision.and_then(|most| text.char_indices().nth(most));
        let text = end.map_or(text, |(end, _)| &text[..end]);
        let padding = self.width.saturating_sub(text.chars().count());
        out.repeat(" ", if self.left_aligned { 0 } else { padding })?;
        out.push(text)?;
        out.repeat(" ", if self.left_aligned { padding } else { 0 })
    }

    fn integer(&mut self, value: &Val<'_>) -> Outcome<(bool, Number)> {
        let (mut negative, mut magnitude) = integer("printf", value)?;
        if !matches!(self.letter, 'd' | 'i') {
            self.plus = "";
            if std::mem::take(&mut negative) {
                let small = i64::try_from(magnitude.wrapping_neg().cast_signed());
                let small = small.map_err(|_| needs("printf", "a number of 64 bits", value))?;
                magnitude = small.cast_unsigned().into();
            }
        }
        let digits = match self.letter {
            _ if magnitude == 0 && self.precision == Some(0) => String::new(),
            'x' | 'X' => format!("{magnitude:x}"),
            'o' => format!("{magnitude:o}"),
            _ => magnitude.to_string(),
        };
        self.zero_padded &= self.precision.is_none();
        let leading_zeros = self.precision.unwrap_or(0).saturating_sub(digits.len());
        let prefix = match self.letter {
            'x' if self.alternate && magnitude > 0 => "0x",
            'X' if self.alternate && magnitude > 0 => "0X",
            'o' if self.alternate && leading_zeros == 0 && digits != "0" => "0",
            _ => "",
        };
        Ok((negative, Number { prefix, leading_zeros, digits, ..Number::default() }))
    }

    fn float(&mut self, value: &Val<'_>) -> Outcome<(bool, Number)> {
        let float = arguments::number("printf", value)?.as_float().unwrap_or_default();
        let (size, precision) = (float.abs(), self.precision.unwrap_or(6));
        if !float.is_finite() {
            self.zero_padded = false;
            let digits = if float.is_nan() { "nan" } else { "inf" }.to_owned();
            return Ok((float < 0.0, Number { digits, ..Number::default() }));
        }
        budget::spend(if size < 1e15 && precision < 8 { 100 } else { 5000 })?;
        let mut number = match self.letter {
            'f' | 'F' => plain(size, precision),
            'e' | 'E' => scientific(size, precision).0,
            _ => shorter(size, precision.max(1), self.alternate),
        };
        if self.alternate && !number.digits.contains('.') {
            number.digits.push('.');
        }
        Ok((float.is_sign_negative(), number))
    }
}

fn read_count(rest: &mut &str, args: &mut Items<'_>) -> Outcome<usize> {
    if let Some(after) = rest.strip_prefix('*') {
        *rest = after;
        return count("printf", &args.next().ok_or_else(too_few)?);
    }
    let digits;
    (digits, *rest) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    Ok(if digits.is_empty() { 0 } else { digits.parse().unwrap_or(usize::MAX) })
}

fn plain(size: f64, precision: usize) -> Number {
    let decimals = precision.min(MOST_DECIMALS);
    let digits = format!("{size:.decimals$}");
    Number { digits, trailing_zeros: precision - decimals, ..Number::default() }
}

/// Also gives the power of ten.
fn scientific(size: f64, precision: usize) -> (Number, isize) {
    let decimals = precision.min(MOST_DECIMALS);
    let printed = format!("{size:.decimals$e}");
    let (digits, power) = printed.split_once('e').unwrap_or_default();
    let power: isize = power.parse().unwrap_or_default();
    let (digits, exponent) = (digits.to_owned(), format!("e{power:+03}"));
    (Number { digits, trailing_zeros: precision - decimals, exponent, ..Number::default() }, power)
}

/// `%g`.
fn shorter(size: f64, significant: usize, keeps_zeros: bool) -> Number {
    let (mut number, power) = scientific(size, significant - 1);
    if let Some(decimals) = (significant - 1).checked_add_signed(-power).filter(|_| power >= -4) {
        number = plain(size, decimals);
    }
    if !keeps_zeros && number.digits.contains('.') {
        number.digits.truncate(number.digits.trim_end_matches('0').trim_end_matches('.').len());
        number.trailing_zeros = 0;
    }
    number
}
