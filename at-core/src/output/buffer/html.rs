//! Escaping `& < > " '`, a block of bytes at a time.
//!
//! No kernel reads outside its text. Each may write up to [`SLACK`] bytes past what it keeps.

use super::block::*;
use super::{Buffer, SLACK, copy};

/// The longest entity.
const MOST_GROWTH: usize = 6;

/// For each special byte, by its low four bits: its entity, and in the last byte the length.
static ENTITIES: [[u8; 8]; 16] = {
    let mut table = [[0; 8]; 16];
    table[b'&' as usize % 16] = *b"&amp;\0\0\x05";
    table[b'<' as usize % 16] = *b"&lt;\0\0\0\x04";
    table[b'>' as usize % 16] = *b"&gt;\0\0\0\x04";
    table[b'"' as usize % 16] = *b"&quot;\0\x06";
    table[b'\'' as usize % 16] = *b"&#39;\0\0\x05";
    table
};

#[inline(always)]
pub(super) fn is_special(byte: u8) -> bool {
    (byte | 1 == b'\'') | (byte | 2 == b'>') | (byte == b'"')
}

/// Escapes `text` to the pointer, and gives the end of what it wrote. There must be room for the
/// escaped text and [`SLACK`] bytes more.
pub(super) type Kernel = unsafe fn(text: &[u8], to: *mut u8) -> *mut u8;

impl Buffer {
    /// Appends text with `& < > " '` as entities.
    #[inline(always)]
    pub fn push_html(&mut self, text: &str) {
        let (text, to) = (text.as_bytes(), self.end);
        // SAFETY: the slack is there. Only ASCII is replaced, and by ASCII.
        self.end = unsafe {
            if (4..=16).contains(&text.len()) && to.addr() <= self.limit && copy_if_plain(text, to)
            {
                to.add(text.len())
            } else {
                self.escaped(text)
            }
        };
    }

    /// Writes valid UTF-8 at the end, and gives the new end.
    #[inline(never)]
    unsafe fn escaped(&mut self, text: &[u8]) -> *mut u8 {
        let room = self.spare().saturating_sub(SLACK);
        // SAFETY: each way has checked its room, or makes it.
        unsafe {
            if text.len() < 4 && room >= 3 * MOST_GROWTH {
                return escape_bytes(text, self.end);
            }
            if (8..=32).contains(&text.len()) {
                let specials = specials_of_short(text);
                // Most names have at most one, and the worst case seldom fits near the end of a page.
                if specials & specials.wrapping_sub(1) == 0 && text.len() + MOST_GROWTH <= room {
                    return copy_around(text, specials, self.end);
                }
            }
            if text.len() < room / MOST_GROWTH.next_power_of_two() {
                escape(text, self.end)
            } else {
                self.push_counted(text, escape)
            }
        }
    }

    /// For when the worst case does not fit: counts first, so as not to grow for nothing.
    ///
    /// # Safety
    ///
    /// `text` is valid UTF-8, and this processor can run `kernel`.
    #[inline(never)]
    pub(super) unsafe fn push_counted(&mut self, text: &[u8], kernel: Kernel) -> *mut u8 {
        let to = self.room_for(most_escaped_len(text).saturating_add(SLACK));
        // SAFETY: the room was just made.
        self.end = unsafe { kernel(text, to) };
        self.end
    }

    /// At least the length of `text` once it is escaped, and no more than 1.5 times that.
    pub fn html_len(text: &str) -> usize {
        most_escaped_len(text.as_bytes())
    }
}

fn most_escaped_len(text: &[u8]) -> usize {
    // Sums that fit in a byte are vectorised well.
    let count = |chunk: &[u8]| chunk.iter().map(|&byte| u8::from(is_special(byte))).sum::<u8>();
    let specials: usize = text.chunks(224).map(|chunk| usize::from(count(chunk))).sum();
    specials.saturating_mul(MOST_GROWTH - 1).saturating_add(text.len())
}

/// Copies text, and says whether it needs no escaping.
///
/// # Safety
///
/// `text` has from 4 to 16 bytes, and that many can be written at `to`.
#[inline(always)]
unsafe fn copy_if_plain(text: &[u8], to: *mut u8) -> bool {
    let (from, len) = (text.as_ptr(), text.len());
    // SAFETY: every offset, with the size of its move, is within `len`.
    unsafe {
        // Four words cover any such length, with no branch on it.
        let step = len / 8 * 4;
        let word = |at: usize| {
            let word = from.add(at).cast::<u32>().read_unaligned();
            to.add(at).cast::<u32>().write_unaligned(word);
            word
        };
        let words = [word(0), word(step), word(len - 4 - step), word(len - 4)];
        Narrow::specials(words.as_ptr().cast()) == 0
    }
}

/// A bit for each special byte, the first in the lowest.
///
/// # Safety
///
/// `text` has from 8 to 32 bytes.
#[inline(always)]
unsafe fn specials_of_short(text: &[u8]) -> u32 {
    let (from, len) = (text.as_ptr(), text.len());
    // SAFETY: the two reads cover the two ends of the text.
    unsafe {
        if len >= 16 {
            return Narrow::specials(from) | Narrow::specials(from.add(len - 16)) << (len - 16);
        }
        let halves = [0, len - 8].map(|at| from.add(at).cast::<u64>().read_unaligned());
        let specials = Narrow::specials(halves.as_ptr().cast());
        specials & 0xff | specials >> 8 << (len - 8)
    }
}

/// A [`Kernel`] for up to 32 bytes, of which `specials` marks those that are special.
#[inline(always)]
unsafe fn copy_around(text: &[u8], mut specials: u32, mut to: *mut u8) -> *mut u8 {
    let (from, mut done) = (text.as_ptr(), 0);
    // SAFETY: the pieces lie within the text, and the caller has the room.
    unsafe {
        while specials != 0 {
            let offset = specials.trailing_zeros() as usize;
            specials &= specials - 1;
            copy::short(from.add(done), to, offset - done);
            to = write_entity(*from.add(offset), to.add(offset - done));
            done = offset + 1;
        }
        copy::short(from.add(done), to, text.len() - done);
        to.add(text.len() - done)
    }
}

/// The best [`Kernel`] for this processor.
#[inline(never)]
unsafe fn escape(text: &[u8], to: *mut u8) -> *mut u8 {
    #[cfg(target_arch = "x86_64")]
    if text.len() >= 32 && is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has the feature, and the caller has the room.
        return unsafe { escape_avx2(text, to) };
    }
    // SAFETY: every processor of the target has `Narrow`, and the caller has the room.
    unsafe { escape_blocks::<Narrow>(text, to) }
}

/// A [`Kernel`], on a processor with AVX2.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
unsafe fn escape_avx2(text: &[u8], to: *mut u8) -> *mut u8 {
    // SAFETY: the caller has the room and the instructions.
    unsafe { escape_blocks::<x86::Avx2>(text, to) }
}

/// Every kernel that this processor can run.
#[cfg(test)]
pub(super) fn kernels() -> Vec<(&'static str, Kernel)> {
    let mut kernels: Vec<(_, Kernel)> = vec![("portable", escape_blocks::<Portable>)];
    kernels.push(("chosen", escape));
    #[cfg(target_arch = "x86_64")]
    {
        kernels.push(("sse2", escape_blocks::<x86::Sse2>));
        if is_x86_feature_detected!("avx2") {
            kernels.push(("avx2", escape_avx2));
        }
    }
    #[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
    kernels.push(("neon", escape_blocks::<Neon>));
    kernels
}

/// A [`Kernel`], on a processor that has the instructions of `B`.
#[inline(always)]
unsafe fn escape_blocks<B: Block>(text: &[u8], mut to: *mut u8) -> *mut u8 {
    let (from, len) = (text.as_ptr(), text.len());
    let mut at = 0;
    // SAFETY: reads stay within `len`, as each loop says. Every write starts within the escaped
    // text or at its end, and is no longer than the slack.
    unsafe {
        // With a second block in reach, what follows an entity is copied as a whole block.
        while len - at >= 2 * B::LEN {
            let block = from.add(at);
            block.copy_to_nonoverlapping(to, B::LEN);
            let mut specials = B::specials(block);
            while specials != 0 {
                let offset = specials.trailing_zeros() as usize;
                specials &= specials - 1;
                let after = write_entity(*block.add(offset), to.add(offset));
                block.add(offset + 1).copy_to_nonoverlapping(after, B::LEN);
                to = after.sub(offset + 1);
            }
            (at, to) = (at + B::LEN, to.add(B::LEN));
        }
        if len < B::LEN {
            return escape_bytes(text, to);
        }
        // The last block ends with the text, so it may overlap the one before.
        while at < len {
            let (block, count) = (from.add(at), B::LEN.min(len - at));
            let overlap = B::LEN - count;
            let specials = B::specials(block.sub(overlap)) >> overlap;
            (at, to) = (at + count, copy_around(text.get_unchecked(at..at + count), specials, to));
        }
    }
    to
}

/// A [`Kernel`] for text shorter than a block.
#[inline(always)]
unsafe fn escape_bytes(text: &[u8], mut to: *mut u8) -> *mut u8 {
    for &byte in text {
        // SAFETY: the caller has the room.
        unsafe {
            to.write(byte);
            to = if is_special(byte) { write_entity(byte, to) } else { to.add(1) };
        }
    }
    to
}

/// # Safety
///
/// Eight bytes can be written at `to`.
#[inline(always)]
unsafe fn write_entity(special: u8, to: *mut u8) -> *mut u8 {
    let entity = u64::from_le_bytes(ENTITIES[usize::from(special % 16)]);
    // SAFETY: the caller has the room, and no entity is longer.
    unsafe {
        to.cast::<u64>().write_unaligned(entity.to_le());
        to.add((entity >> 56) as usize)
    }
}
