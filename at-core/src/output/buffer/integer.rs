//! Integers, written in place.

use super::Buffer;

/// The digits of each number below 1,000, and in the last byte how many there are.
static SMALL: [[u8; 4]; 1000] = {
    let mut table = [[0; 4]; 1000];
    let mut number = 0;
    while number < table.len() {
        let [a, b, c] = [number / 100, number / 10 % 10, number % 10];
        let [a, b, c] = [b'0' + a as u8, b'0' + b as u8, b'0' + c as u8];
        table[number] = match number {
            0..10 => [c, 0, 0, 1],
            10..100 => [b, c, 0, 2],
            _ => [a, b, c, 3],
        };
        number += 1;
    }
    table
};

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
                    Ok(narrow) => out.push_digits(false, narrow),
                    Err(_) => out.push_str(itoa::Buffer::new().format(self)),
                }
            }
        }

        impl Integer for $signed {
            #[inline(always)]
            fn push_to(self, out: &mut Buffer) {
                match u64::try_from(self.unsigned_abs()) {
                    Ok(narrow) => out.push_digits(self < 0, narrow),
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

    #[inline(always)]
    fn push_digits(&mut self, negative: bool, magnitude: u64) {
        self.reserve_slack();
        // SAFETY: a sign and 20 digits fit in the slack, and what is kept is ASCII.
        unsafe {
            self.end.write(b'-');
            let to = self.end.add(usize::from(negative));
            self.end = if magnitude < 1000 {
                let entry = &SMALL[magnitude as usize];
                to.cast::<[u8; 4]>().write(*entry);
                to.add(usize::from(entry[3]))
            } else {
                write_large(magnitude, to)
            };
        }
    }
}

const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);
const EIGHT_DIGITS: u64 = 100_000_000;

/// Writes a number that is not zero, and gives the end of its digits.
///
/// # Safety
///
/// 20 bytes can be written at `to`.
#[inline(never)]
unsafe fn write_large(number: u64, to: *mut u8) -> *mut u8 {
    let (high, low) = (number / EIGHT_DIGITS, number % EIGHT_DIGITS);
    // SAFETY: the last group of eight starts after at most twelve digits.
    unsafe {
        if number < EIGHT_DIGITS {
            write_leading(number, to)
        } else if high < EIGHT_DIGITS {
            write_group(low, write_leading(high, to))
        } else {
            let to = write_leading(high / EIGHT_DIGITS, to);
            write_group(low, write_group(high % EIGHT_DIGITS, to))
        }
    }
}

/// Writes a group that is not zero, without its leading zeros.
///
/// # Safety
///
/// Eight bytes can be written at `to`.
#[inline(always)]
unsafe fn write_leading(group: u64, to: *mut u8) -> *mut u8 {
    let digits = spread(group);
    let zeros = digits.trailing_zeros() / 8;
    // SAFETY: the caller has the room.
    unsafe {
        to.cast::<[u8; 8]>().write(((digits | ZEROS) >> (zeros * 8)).to_le_bytes());
        to.add(8 - zeros as usize)
    }
}

/// Writes all eight digits of a group.
///
/// # Safety
///
/// Eight bytes can be written at `to`.
#[inline(always)]
unsafe fn write_group(group: u64, to: *mut u8) -> *mut u8 {
    // SAFETY: the caller has the room.
    unsafe {
        to.cast::<[u8; 8]>().write((spread(group) | ZEROS).to_le_bytes());
        to.add(8)
    }
}

/// The eight digits of a number below 10^8, one to a byte, the first in the lowest.
#[inline(always)]
fn spread(group: u64) -> u64 {
    // Each step halves all lanes at once, dividing by a multiplication and a shift.
    let fours = (group / 10_000) | (group % 10_000) << 32;
    let hundreds = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let twos = hundreds | (fours - hundreds * 100) << 16;
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | (twos - tens * 10) << 8
}
