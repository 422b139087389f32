//! How much room to make for a page.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::buffer::SLACK;

/// Up to this size a hint follows a larger page at once.
const SMALL: usize = 64 << 10;

/// A capacity that a template's output has lately fitted in.
///
/// It is only written when the size really changes, so threads that render the same template share
/// its cache line. One huge page raises it no more than fourfold, and it then falls back.
#[derive(Debug, Default)]
pub struct SizeHint(AtomicUsize);

impl SizeHint {
    /// Takes a guess at the length of the output.
    pub const fn new(first_guess: usize) -> SizeHint {
        SizeHint(AtomicUsize::new(room_for(first_guess)))
    }

    #[inline]
    pub fn get(&self) -> usize {
        self.0.load(Ordering::Relaxed)
    }

    /// Takes the length of a finished output.
    #[inline]
    pub fn learn(&self, len: usize) {
        let hint = self.get();
        if len.saturating_add(SLACK) > hint || len.saturating_add(4 * SLACK) < hint / 4 {
            self.adjust(hint, len);
        }
    }

    #[cold]
    fn adjust(&self, hint: usize, len: usize) {
        let most = hint.saturating_mul(4).max(SMALL);
        self.0.store(room_for(len).clamp(hint / 2, most), Ordering::Relaxed);
    }
}

const fn room_for(len: usize) -> usize {
    len.saturating_add(len / 8 + SLACK + 8)
}

#[cfg(test)]
mod tests {
    use super::{SLACK, SizeHint};

    #[test]
    fn settles_on_pages_of_about_one_size() {
        let hint = SizeHint::new(100_000);
        (0..4).for_each(|_| hint.learn(1_000_000));
        let settled = hint.get();
        assert!((1_000_000 + SLACK..1_200_000).contains(&settled));
        for len in [1_100_000, 600_000, 1_000_001] {
            hint.learn(len);
            assert_eq!(hint.get(), settled);
        }
    }

    #[test]
    fn forgets_one_huge_page() {
        let hint = SizeHint::new(1000);
        hint.learn(1 << 30);
        assert!(hint.get() <= 64 << 10);
        (0..5).for_each(|_| hint.learn(1000));
        assert!(hint.get() < 5000);
    }
}
