//! Finding `& < > " '` in a block of bytes, with the instructions that each processor has.

use super::html::is_special;

/// The five specials differ in their low four bits, so one lookup names the only special that a
/// byte could be. No filler has the low bits of its own index.
#[allow(dead_code, reason = "not every processor can look bytes up")]
const BY_LOW_BITS: &[u8; 16] = b"\x01\0\"\0\0\0&'\0\0\0\0<\0>\0";

/// A way to look at several bytes at once.
pub(super) trait Block {
    /// At most [`super::SLACK`].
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
pub(super) type Narrow = x86::Sse2;
#[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
pub(super) type Narrow = Neon;
#[cfg(not(any(
    target_arch = "x86_64",
    all(target_arch = "aarch64", target_endian = "little", target_feature = "neon")
)))]
pub(super) type Narrow = Portable;

#[allow(dead_code, reason = "where there is a better block, only the tests use it")]
pub(super) struct Portable;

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

#[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
pub(super) struct Neon;

#[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
impl Block for Neon {
    const LEN: usize = 16;

    #[inline(always)]
    unsafe fn specials(from: *const u8) -> u32 {
        use std::arch::aarch64::*;
        const BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];
        // SAFETY: the caller has the bytes, and the target has the instructions.
        unsafe {
            let bytes = vld1q_u8(from);
            let low_bits = vandq_u8(bytes, vdupq_n_u8(15));
            let found = vceqq_u8(vqtbl1q_u8(vld1q_u8(BY_LOW_BITS.as_ptr()), low_bits), bytes);
            // Three additions of neighbours gather the bits of each half in one byte.
            let bits = vandq_u8(found, vld1q_u8(BITS.as_ptr()));
            let bits = vpaddq_u8(bits, bits);
            let bits = vpaddq_u8(bits, bits);
            vgetq_lane_u16::<0>(vreinterpretq_u16_u8(vpaddq_u8(bits, bits))).into()
        }
    }
}

#[cfg(target_arch = "x86_64")]
pub(super) mod x86 {
    use std::arch::x86_64::*;

    use super::{BY_LOW_BITS, Block};

    pub struct Sse2;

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

    pub struct Avx2;

    impl Block for Avx2 {
        const LEN: usize = 32;

        #[inline(always)]
        unsafe fn specials(from: *const u8) -> u32 {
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
}
