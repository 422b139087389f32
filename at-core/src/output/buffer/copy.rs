//! Copying a few bytes without a call.

/// Copies up to 32 bytes as two moves that may overlap.
///
/// # Safety
///
/// `len` is at most 32, and that many bytes can be read at `from` and written at `to`.
#[inline(always)]
pub(super) unsafe fn short(from: *const u8, to: *mut u8, len: usize) {
    // SAFETY: each arm moves no more at once than `len`.
    unsafe {
        if len >= 8 {
            if len >= 16 { ends::<16>(from, to, len) } else { ends::<8>(from, to, len) }
        } else if len >= 4 {
            ends::<4>(from, to, len);
        } else if len >= 2 {
            ends::<2>(from, to, len);
        } else if len == 1 {
            to.write(from.read());
        }
    }
}

/// Copies the first and the last `N` of `len` bytes.
///
/// # Safety
///
/// `len` is at least `N`, and that many bytes can be read at `from` and written at `to`.
#[inline(always)]
unsafe fn ends<const N: usize>(from: *const u8, to: *mut u8, len: usize) {
    // SAFETY: both moves lie within the `len` bytes.
    unsafe {
        from.copy_to_nonoverlapping(to, N);
        from.add(len - N).copy_to_nonoverlapping(to.add(len - N), N);
    }
}
