//! The bytes of a page.

use std::sync::atomic::{AtomicUsize, Ordering};

#[derive(Debug, Default)]
pub struct Buffer(String);

impl Buffer {
    pub fn with_capacity(capacity: usize) -> Buffer {
        Buffer(String::with_capacity(capacity))
    }

    pub fn from_string(text: String) -> Buffer {
        Buffer(text)
    }

    pub fn into_string(self) -> String {
        self.0
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn capacity(&self) -> usize {
        self.0.capacity()
    }

    pub fn push_str(&mut self, text: &str) {
        self.0.push_str(text);
    }

    /// Does nothing if the buffer is already that short.
    pub fn truncate(&mut self, len: usize) {
        self.0.truncate(len);
    }
}

/// How large a template's output has been.
#[derive(Debug, Default)]
pub struct SizeHint(AtomicUsize);

impl SizeHint {
    pub const fn new(first_guess: usize) -> SizeHint {
        SizeHint(AtomicUsize::new(first_guess))
    }

    pub fn get(&self) -> usize {
        self.0.load(Ordering::Relaxed)
    }

    pub fn learn(&self, len: usize) {
        self.0.store(len, Ordering::Relaxed);
    }
}
