//! Somewhere for the passes of a loop to leave values that its result borrows from.

use std::cell::{Cell, OnceCell};

/// Values that stay where they are while more are added. Chunk `n` holds `2^n` of them.
pub struct Keeper<T> {
    chunks: [OnceCell<Box<[OnceCell<T>]>>; 32],
    len: Cell<usize>,
}

impl<T> Keeper<T> {
    #[expect(clippy::new_without_default)]
    pub fn new() -> Keeper<T> {
        Keeper { chunks: [const { OnceCell::new() }; 32], len: Cell::new(0) }
    }

    pub fn keep(&self, value: T) -> &T {
        let number = self.len.get() + 1;
        self.len.set(number);
        let size = 1 << number.ilog2();
        let chunk = self.chunks[number.ilog2() as usize]
            .get_or_init(|| (0..size).map(|_| OnceCell::new()).collect());
        chunk[number - size].get_or_init(|| value)
    }
}
