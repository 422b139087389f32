//! The bytes of a page.
//!
//! A `String` checks its capacity exactly and copies exactly. This buffer keeps [`SLACK`] bytes
//! spare, so that a short piece costs one comparison and one copy of a fixed size. That is what the
//! `unsafe` in this folder is for. Each method reads `end` once and stores it last: for all the
//! compiler knows a write could change it, and this way it stays in a register from piece to piece.
//! Every method is safe to call with any argument.

#![allow(unsafe_code)]

mod block;
mod copy;
mod html;
mod integer;
#[cfg(test)]
mod tests;

use std::mem::{self, ManuallyDrop};
use std::{fmt, slice};

pub use integer::Integer;

/// How many bytes a short piece may write, and a kernel may write past what it keeps.
pub(super) const SLACK: usize = 32;

/// A string that is only appended to.
pub struct Buffer {
    /// With `capacity`, the allocation of a `Vec<u8>`.
    start: *mut u8,
    /// The bytes from `start` to here are valid UTF-8.
    end: *mut u8,
    /// While the address of `end` is at most this, [`SLACK`] bytes can be written there.
    limit: usize,
    capacity: usize,
}

// SAFETY: the buffer owns its allocation, as a `String` does.
unsafe impl Send for Buffer {}
// SAFETY: nothing is changed through a shared reference.
unsafe impl Sync for Buffer {}

impl Buffer {
    /// How many of the last bytes an escaper may look at. Flushing part of a page leaves them.
    pub const LOOKBACK: usize = 16;

    #[inline]
    pub fn with_capacity(capacity: usize) -> Buffer {
        Buffer::from_string(String::with_capacity(capacity))
    }

    #[inline]
    pub fn from_string(text: String) -> Buffer {
        let mut bytes = ManuallyDrop::new(text.into_bytes());
        let (start, capacity) = (bytes.as_mut_ptr(), bytes.capacity());
        let limit = if capacity < SLACK { 0 } else { start.addr() + (capacity - SLACK) };
        Buffer { start, end: start.wrapping_add(bytes.len()), limit, capacity }
    }

    #[inline]
    pub fn into_string(self) -> String {
        let this = ManuallyDrop::new(self);
        // SAFETY: these are the parts of a string, and `this` is never dropped.
        unsafe { String::from_raw_parts(this.start, this.len(), this.capacity) }
    }

    #[inline]
    pub fn as_str(&self) -> &str {
        // SAFETY: the bytes up to `end` are written, and valid UTF-8.
        unsafe { str::from_utf8_unchecked(slice::from_raw_parts(self.start, self.len())) }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.end.addr() - self.start.addr()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.end == self.start
    }

    #[inline]
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// Does nothing if the buffer is already that short.
    ///
    /// # Panics
    ///
    /// If `len` is inside a character.
    #[inline]
    pub fn truncate(&mut self, len: usize) {
        if len < self.len() {
            assert!(self.as_str().is_char_boundary(len));
            self.end = self.start.wrapping_add(len);
        }
    }

    /// Appends text as it is. For a literal this is one comparison and a few moves.
    #[inline(always)]
    pub fn push_str(&mut self, text: &str) {
        // SAFETY: there is room for the text, which is valid UTF-8 and not in the spare capacity.
        unsafe {
            let to = self.room_for(text.len());
            if text.len() <= SLACK {
                copy::short(text.as_ptr(), to, text.len());
            } else {
                text.as_ptr().copy_to_nonoverlapping(to, text.len());
            }
            self.end = to.add(text.len());
        }
    }

    /// Appends the first `len` bytes of `padded` by copying all of it, which for a literal of 4, 8,
    /// 16 or 32 bytes is a single move.
    ///
    /// # Panics
    ///
    /// If `len` is past the end of `padded` or inside a character.
    #[inline(always)]
    pub fn push_padded(&mut self, padded: &str, len: usize) {
        assert!(padded.is_char_boundary(len));
        let to = self.room_for(padded.len());
        // SAFETY: there is room for all of it, and the part that is kept is valid UTF-8.
        unsafe {
            padded.as_ptr().copy_to_nonoverlapping(to, padded.len());
            self.end = to.add(len);
        }
    }

    /// Appends template text that is only known while running.
    #[inline(always)]
    pub fn push_literal(&mut self, literal: &Literal) {
        if literal.len > SLACK {
            return self.push_str(&literal.long);
        }
        let (to, len) = (self.room_for(SLACK), literal.len);
        // SAFETY: there is room for `padded`, which starts with the whole text.
        unsafe {
            to.cast::<[u8; SLACK]>().write(literal.padded);
            self.end = to.add(len);
        }
    }

    #[inline]
    pub fn push(&mut self, character: char) {
        self.push_str(character.encode_utf8(&mut [0; 4]));
    }

    /// Appends a few bytes, each without its top bit.
    #[inline(always)]
    pub fn push_ascii<const N: usize>(&mut self, bytes: [u8; N]) {
        let bytes = bytes.map(|byte| byte & 0x7f);
        // SAFETY: the bytes are ASCII.
        self.push_str(unsafe { str::from_utf8_unchecked(&bytes) });
    }

    /// Drops the first `len` bytes.
    pub fn remove_start(&mut self, len: usize) {
        let mut text = mem::take(self).into_string();
        text.drain(..len);
        *self = Buffer::from_string(text);
    }

    /// Makes room for `more` bytes.
    #[inline(always)]
    pub fn reserve(&mut self, more: usize) {
        self.room_for(more);
    }

    /// The end, once `more` bytes can be written there.
    #[inline(always)]
    fn room_for(&mut self, more: usize) -> *mut u8 {
        if more <= SLACK {
            if self.end.addr() > self.limit { self.grow_slack() } else { self.end }
        } else if self.spare() < more {
            self.grow(more)
        } else {
            self.end
        }
    }

    #[inline(always)]
    fn spare(&self) -> usize {
        self.capacity - self.len()
    }

    /// Has no argument, since a page has a call of it for each piece.
    #[cold]
    #[inline(never)]
    fn grow_slack(&mut self) -> *mut u8 {
        self.grow(SLACK)
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, more: usize) -> *mut u8 {
        let mut text = mem::take(self).into_string();
        text.reserve(more.saturating_add(SLACK));
        *self = Buffer::from_string(text);
        self.end
    }
}

impl Default for Buffer {
    #[inline]
    fn default() -> Buffer {
        Buffer::from_string(String::new())
    }
}

impl Drop for Buffer {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: this is the allocation of a vector, and nothing uses it afterwards.
        drop(unsafe { Vec::from_raw_parts(self.start, 0, self.capacity) });
    }
}

impl fmt::Debug for Buffer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(formatter)
    }
}

impl fmt::Write for Buffer {
    #[inline]
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push_str(text);
        Ok(())
    }
}

/// Text that, if it is short, is appended with one copy of a fixed size.
#[derive(Clone, Debug)]
pub struct Literal {
    len: usize,
    /// The text if it fits, then zeros.
    padded: [u8; SLACK],
    /// The text if it does not.
    long: Box<str>,
}

impl Literal {
    pub fn new(text: &str) -> Literal {
        let mut literal = Literal { len: text.len(), padded: [0; SLACK], long: Box::default() };
        match literal.padded.get_mut(..text.len()) {
            Some(start) => start.copy_from_slice(text.as_bytes()),
            None => literal.long = text.into(),
        }
        literal
    }

    #[inline]
    pub fn as_str(&self) -> &str {
        // SAFETY: if the text fits, these are all of its bytes.
        self.padded
            .get(..self.len)
            .map_or(&self.long, |text| unsafe { str::from_utf8_unchecked(text) })
    }
}
