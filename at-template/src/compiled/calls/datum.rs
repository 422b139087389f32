//! The Rust methods of a computed number, and of what a template has read from a JSON document.
//!
//! A computed integer has no Rust type, so it lacks the methods that depend on one, such as
//! `saturating_sub`.

use at_core::diagnostic::value_error;
use at_core::value::view::Reading;
use at_core::value::{BinaryOp, Outcome, Val, ops};

pub struct Datum<'a>(Val<'a>);

/// Each gives the value if it passes a test, or says whether it does.
macro_rules! kinds {
    ($($is:ident $($as:ident)? => |$value:ident| $test:expr;)*) => {$(
        pub fn $is(&self) -> bool {
            let $value = &self.0;
            $test
        }

        $(pub fn $as(&self) -> Option<Val<'a>> {
            self.$is().then(|| self.0.clone())
        })?
    )*};
}

impl<'a> Datum<'a> {
    pub(super) fn new(value: &'a Val<'_>) -> Outcome<Datum<'a>> {
        let value = value.borrowed().read_own(Reading::Serialize)?;
        Ok(Datum(if matches!(value, Val::Rope(_)) { value.to_data()? } else { value }))
    }

    kinds! {
        is_null => |value| matches!(value, Val::None);
        is_boolean => |value| matches!(value, Val::Bool(_));
        is_number => |value| value.is_number();
        is_string => |value| value.is_text();
        is_array as_array => |value| value.is_list();
        is_object as_object => |value| value.as_map().is_some();
    }

    pub fn as_str(&self) -> Option<&str> {
        self.0.as_str().map(|(_, text)| text)
    }

    pub fn as_bool(&self) -> Option<bool> {
        if let Val::Bool(truth) = self.0 { Some(truth) } else { None }
    }

    pub fn as_i64(&self) -> Option<i64> {
        self.integer().ok()?.try_into().ok()
    }

    pub fn as_u64(&self) -> Option<u64> {
        self.integer().ok()?.try_into().ok()
    }

    pub fn as_f64(&self) -> Option<f64> {
        self.0.as_float()
    }

    pub fn clamp(&self, least: Val<'static>, most: Val<'static>) -> Outcome<Val<'a>> {
        if ops::compare(&least, &most)?.is_gt() {
            return Err(value_error("the first bound of `clamp` is above the second"));
        }
        let holds = |op, bound| ops::binary(op, &self.0, bound)?.truth();
        Ok(match (holds(BinaryOp::Less, &least)?, holds(BinaryOp::Greater, &most)?) {
            (true, _) => least,
            (_, true) => most,
            _ => self.0.clone(),
        })
    }

    pub fn is_negative(&self) -> Outcome<bool> {
        Ok(self.integer()? < 0)
    }

    pub fn is_positive(&self) -> Outcome<bool> {
        Ok(self.integer()? > 0)
    }

    pub fn signum(&self) -> Outcome<Val<'a>> {
        Ok(match self.0 {
            Val::Float(number) => Val::Float(number.signum()),
            Val::Float32(number) => Val::Float32(number.signum()),
            _ => Val::from_i128(self.integer()?.signum()),
        })
    }

    pub fn abs_diff(&self, other: i128) -> Outcome<u128> {
        Ok(self.integer()?.abs_diff(other))
    }

    pub fn is_multiple_of(&self, divisor: i128) -> Outcome<bool> {
        let number = self.integer()?;
        Ok(if divisor == 0 { number == 0 } else { number.wrapping_rem(divisor) == 0 })
    }

    pub fn div_ceil(&self, divisor: i128) -> Outcome<i128> {
        let quotient = self.divided(divisor, i128::checked_div)?;
        let rest = self.divided(divisor, i128::checked_rem)?;
        Ok(quotient + i128::from(rest.signum() == divisor.signum()))
    }

    pub fn div_euclid(&self, divisor: i128) -> Outcome<i128> {
        self.divided(divisor, i128::checked_div_euclid)
    }

    pub fn rem_euclid(&self, divisor: i128) -> Outcome<i128> {
        self.divided(divisor, i128::checked_rem_euclid)
    }

    fn divided(&self, divisor: i128, divide: fn(i128, i128) -> Option<i128>) -> Outcome<i128> {
        let failure = || if divisor == 0 { ops::division_by_zero() } else { ops::overflow() };
        divide(self.integer()?, divisor).ok_or_else(failure)
    }

    fn integer(&self) -> Outcome<i128> {
        let (is_negative, size) = self.0.as_integer().ok_or_else(|| {
            value_error(format!("this method needs an integer, but got {}", self.0.describe()))
        })?;
        let number =
            if is_negative { 0_i128.checked_sub_unsigned(size) } else { size.try_into().ok() };
        number.ok_or_else(ops::overflow)
    }
}
