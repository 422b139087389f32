//! Integers, written in place.

use super::{Buffer, SLACK};

/// For each number below 1,000, its digits, and in the last byte how many there are.
static LEADING: [u32; 1000] = digit_table(false);
/// The same, with zeros before the digits to make three.
static PADDED: [u32; 1000] = digit_table(true);

const fn digit_table(padded: bool) -> [u32; 1000] {
    let mut table = [0; 1000];
    let mut number = 0;
    while number < table.len() {
        let [a, b, c] = [number / 100, number / 10 % 10, number % 10];
        let [a, b, c] = [b'0' + a as u8, b'0' + b as u8, b'0' + c as u8];
        table[number] = u32::from_le_bytes(match number {
            0..10 if !padded => [c, 0, 0, 1],
            10..100 if !padded => [b, c, 0, 2],
            _ => [a, b, c, 3],
        });
        number += 1;
    }
    table
}

/// Any of Rust's integer types.
pub trait Integer: Copy {
    fn push_to(self, out: &mut Buffer);
}

macro_rules! integers {
    ($($unsigned:ty, $signed:ty;)*) => {$(
        impl Integer for $unsigned {
            #[inline(always)]
            fn push_to(self, out: &mut Buffer) {
                match u64::try_from(self) {
                    Ok(narrow) => out.push_digits(None, narrow),
                    Err(_) => out.push_str(itoa::Buffer::new().format(self)),
                }
            }
        }

        impl Integer for $signed {
            #[inline(always)]
            fn push_to(self, out: &mut Buffer) {
                match u64::try_from(self.unsigned_abs()) {
                    Ok(narrow) => out.push_digits(Some(self < 0), narrow),
                    Err(_) => out.push_str(itoa::Buffer::new().format(self)),
                }
            }
        }
    )*};
}

integers!(u8, i8; u16, i16; u32, i32; u64, i64; u128, i128; usize, isize;);

impl Buffer {
    /// Appends an integer in decimal.
    #[inline(always)]
    pub fn push_int(&mut self, number: impl Integer) {
        number.push_to(self);
    }

    /// `negative` is `None` for a type without a sign.
    #[inline(always)]
    fn push_digits(&mut self, negative: Option<bool>, magnitude: u64) {
        let mut to = self.room_for(SLACK);
        // SAFETY: a sign, 20 digits and three bytes more fit in the slack, and what is kept is ASCII.
        unsafe {
            if let Some(negative) = negative {
                to.write(b'-');
                to = to.add(usize::from(negative));
            }
            self.end = match magnitude {
                ..MILLION => write_small(magnitude as u32, to),
                _ => write_large(magnitude, to),
            };
        }
    }
}

const MILLION: u64 = 1_000_000;

// Each function below gives the end of its digits, and needs room for them and three bytes more.

/// Writes a number below a million.
#[inline(always)]
unsafe fn write_small(number: u32, to: *mut u8) -> *mut u8 {
    // SAFETY: the caller has the room.
    unsafe {
        match number {
            ..1000 => write_leading(number, to),
            _ => write_three(number % 1000, write_leading(number / 1000, to)),
        }
    }
}

#[inline(never)]
unsafe fn write_large(number: u64, to: *mut u8) -> *mut u8 {
    let (high, low) = (number / MILLION, (number % MILLION) as u32);
    // SAFETY: the caller has the room.
    unsafe {
        let to = match high {
            ..MILLION => write_small(high as u32, to),
            _ => write_large(high, to),
        };
        write_three(low % 1000, write_three(low / 1000, to))
    }
}

#[inline(always)]
unsafe fn write_leading(group: u32, to: *mut u8) -> *mut u8 {
    let entry = LEADING[group as usize];
    // SAFETY: the caller has the room.
    unsafe {
        to.cast::<u32>().write_unaligned(entry.to_le());
        to.add((entry >> 24) as usize)
    }
}

#[inline(always)]
unsafe fn write_three(group: u32, to: *mut u8) -> *mut u8 {
    // SAFETY: the caller has the room.
    unsafe {
        to.cast::<u32>().write_unaligned(PADDED[group as usize].to_le());
        to.add(3)
    }
}
