//! Rounding a number that is written in decimal, with no float in between.

use super::arguments::Builder;
use crate::limits::budget;
use crate::value::Outcome;

/// Text that Rust reads as a finite float, with exactly so many decimals. Halves go to the even
/// digit, as they do for a float.
pub(super) fn push_fixed(out: &mut Builder, number: &str, decimals: usize) -> Outcome<()> {
    budget::check_memory(number.len().saturating_add(decimals))?;
    let (mantissa, power) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    let fraction = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    let mut digits: Vec<_> =
        mantissa.bytes().filter(u8::is_ascii_digit).skip_while(|&digit| digit == b'0').collect();
    // A finite number has a power too long to read only if it is zero, or nearly.
    let power = power.parse::<i64>().ok().filter(|_| !digits.is_empty()).unwrap_or(i64::MIN);
    let kept = (digits.len() + decimals) as i128 + i128::from(power) - fraction as i128;
    match usize::try_from(kept) {
        Ok(kept) => round_to(&mut digits, kept)?,
        Err(_) => digits.clear(),
    }
    let digits = String::from_utf8_lossy(&digits);
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(decimals));
    out.push(if number.starts_with('-') && !digits.is_empty() { "-" } else { "" })?;
    out.push(if whole.is_empty() { "0" } else { whole })?;
    out.push(if decimals > 0 { "." } else { "" })?;
    out.repeat("0", decimals - fraction.len())?;
    out.push(fraction)
}

fn round_to(digits: &mut Vec<u8>, kept: usize) -> Outcome<()> {
    budget::spend_on_text(kept)?;
    let is_odd = digits.get(kept.wrapping_sub(1)).is_some_and(|last| last % 2 == 1);
    let goes_up = match digits.get(kept..).unwrap_or_default() {
        [b'5', rest @ ..] => is_odd || rest.iter().any(|&digit| digit != b'0'),
        dropped => dropped.first() > Some(&b'5'),
    };
    digits.resize(kept, b'0');
    if goes_up {
        let raised = digits.iter().rposition(|&digit| digit != b'9');
        digits[raised.map_or(0, |at| at + 1)..].fill(b'0');
        match raised {
            Some(at) => digits[at] += 1,
            None => digits.insert(0, b'1'),
        }
    }
    Ok(())
}
