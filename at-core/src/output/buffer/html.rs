//! Escaping `& < > " '`, a block of bytes at a time.
//!
//! No kernel reads outside its text. Each may write up to [`SLACK`] bytes past what it keeps.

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
fn is_special(byte: u8) -> bool {
    (byte | 1 == b'\'') | (byte | 2 == b'>') | (byte == b'"')
}

/// Escapes `text` to the pointer, and gives the end of what it wrote. There must be room for the
/// escaped text and [`SLACK`] bytes more.
pub(super) type Kernel = unsafe fn(text: &[u8], to: *mut u8) -> *mut u8;

impl Buffer {
    /// Appends text with `& < > " '` as entities.
    #[inline(always)]
    pub fn push_html(&mut self, text: &str) {
        let text = text.as_bytes();
        // SAFETY: each way has checked its room. Only ASCII is replaced, and by ASCII.
        unsafe {
            if text.len() <= 16 && self.end.addr() <= self.limit && copy_if_plain(text, self.end) {
                self.end = self.end.add(text.len());
            } else if text.len()
                < self.spare().saturating_sub(SLACK) / MOST_GROWTH.next_power_of_two()
            {
                self.end = escape(text, self.end);
            } else {
                self.by_value(|buffer| buffer.with_counted(text, escape));
            }
        }
    }

    /// For when the worst case does not fit: counts first, so as not to grow for nothing.
    ///
    /// # Safety
    ///
    /// `text` is valid UTF-8, and this processor can run `kernel`.
    #[inline(never)]
    pub(super) unsafe fn with_counted(mut self, text: &[u8], kernel: Kernel) -> Buffer {
        self.reserve(most_escaped_len(text).saturating_add(SLACK));
        // SAFETY: the room was just made.
        self.end = unsafe { kernel(text, self.end) };
        self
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
/// `text` has at most 16 bytes, and that many can be written at `to`.
#[inline(always)]
unsafe fn copy_if_plain(text: &[u8], to: *mut u8) -> bool {
    let (from, len) = (text.as_ptr(), text.len());
    // SAFETY: every offset, with the size of its move, is within `len`.
    unsafe {
        if len >= 4 {
            // Four words cover any length from 4 to 16, with no branch on it.
            let step = len / 8 * 4;
            let word = |at: usize| {
                let word = from.add(at).cast::<u32>().read_unaligned();
                to.add(at).cast::<u32>().write_unaligned(word);
                word
            };
            let words = [word(0), word(step), word(len - 4 - step), word(len - 4)];
            Narrow::specials(words.as_ptr().cast()) == 0
        } else if len > 0 {
            let special = |at: usize| {
                to.add(at).write(*from.add(at));
                is_special(*from.add(at))
            };
            !(special(0) | special(len / 2) | special(len - 1))
        } else {
            true
        }
    }
}

/// The best [`Kernel`] for this processor.
#[inline(never)]
unsafe fn escape(text: &[u8], to: *mut u8) -> *mut u8 {
    #[cfg(target_arch = "x86_64")]
    if text.len() >= 32 && is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has the feature, and the caller has the room.
        return unsafe { x86::escape_avx2(text, to) };
    }
    // SAFETY: every processor of the target has `Narrow`, and the caller has the room.
    unsafe { escape_blocks::<Narrow>(text, to) }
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
            kernels.push(("avx2", x86::escape_avx2));
        }
    }
    kernels
}

/// A way to look at several bytes at once.
trait Block {
    /// At most [`SLACK`].
    const LEN: usize;

    /// A bit for each special byte of the block, the first in the lowest.
    ///
    /// # Safety
    ///
    /// `LEN` bytes can be read at `from`, and the processor has the instructions.
    unsafe fn specials(from: *const u8) -> u32;
}

/// A block of 16 bytes that needs no test of the processor.
#[cfg(target_arch = "x86_64")]
type Narrow = x86::Sse2;
#[cfg(not(target_arch = "x86_64"))]
type Narrow = Portable;

#[cfg(any(test, not(target_arch = "x86_64")))]
struct Portable;

#[cfg(any(test, not(target_arch = "x86_64")))]
impl Block for Portable {
    const LEN: usize = 16;

    #[inline(always)]
    unsafe fn specials(from: *const u8) -> u32 {
        // SAFETY: the caller has the bytes.
        let flags = unsafe { from.cast::<[u8; 16]>().read() }.map(|byte| is_special(byte).into());
        let flags = u128::from_le_bytes(flags);
        // The multiplication gathers the low bit of each byte in the top byte.
        let gather = |half: u64| (half.wrapping_mul(0x0102_0408_1020_4080) >> 56) as u32;
        gather(flags as u64) | gather((flags >> 64) as u64) << 8
    }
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
            let mut specials = B::specials(block.sub(overlap)) >> overlap;
            let mut done = 0;
            while specials != 0 {
                let offset = specials.trailing_zeros() as usize;
                specials &= specials - 1;
                copy::short(block.add(done), to, offset - done);
                to = write_entity(*block.add(offset), to.add(offset - done));
                done = offset + 1;
            }
            copy::short(block.add(done), to, count - done);
            (at, to) = (at + count, to.add(count - done));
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
    let entity = &ENTITIES[usize::from(special % 16)];
    // SAFETY: the caller has the room, and no entity is longer.
    unsafe {
        to.cast::<[u8; 8]>().write(*entity);
        to.add(usize::from(entity[7]))
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::{Block, escape_blocks};

    pub(super) struct Sse2;

    impl Block for Sse2 {
        const LEN: usize = 16;

        #[inline(always)]
        unsafe fn specials(from: *const u8) -> u32 {
            // SAFETY: the caller has the bytes, and every x86-64 processor has SSE2.
            unsafe {
                let bytes = _mm_loadu_si128(from.cast());
                let all = |byte: u8| _mm_set1_epi8(byte as i8);
                let amp_or_apostrophe = _mm_cmpeq_epi8(_mm_or_si128(bytes, all(1)), all(b'\''));
                let angle = _mm_cmpeq_epi8(_mm_or_si128(bytes, all(2)), all(b'>'));
                let quote = _mm_cmpeq_epi8(bytes, all(b'"'));
                _mm_movemask_epi8(_mm_or_si128(_mm_or_si128(amp_or_apostrophe, angle), quote))
                    as u32
            }
        }
    }

    struct Avx2;

    impl Block for Avx2 {
        const LEN: usize = 32;

        #[inline(always)]
        unsafe fn specials(from: *const u8) -> u32 {
            // The five specials differ in their low four bits, so one lookup names the only
            // special that a byte could be. No filler has the low bits of its own index.
            const BY_LOW_BITS: &[u8; 16] = b"\x01\0\"\0\0\0&'\0\0\0\0<\0>\0";
            // SAFETY: the caller has the bytes and the instructions.
            unsafe {
                let bytes = _mm256_loadu_si256(from.cast());
                let table =
                    _mm256_broadcastsi128_si256(_mm_loadu_si128(BY_LOW_BITS.as_ptr().cast()));
                let candidates = _mm256_shuffle_epi8(table, bytes);
                _mm256_movemask_epi8(_mm256_cmpeq_epi8(candidates, bytes)) as u32
            }
        }
    }

    /// A [`super::Kernel`], on a processor with AVX2.
    #[target_feature(enable = "avx2")]
    pub(super) unsafe fn escape_avx2(text: &[u8], to: *mut u8) -> *mut u8 {
        // SAFETY: the caller has the room and the instructions.
        unsafe { escape_blocks::<Avx2>(text, to) }
    }
}
