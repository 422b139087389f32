//! Recognising names one byte at a time, in any letter case.

/// How much of a name has been seen.
pub(super) type Word = u16;

pub(super) const WORD_BITS: u32 = 9;

/// Nothing yet.
pub(super) const START: Word = 0;
/// The start of no known name.
pub(super) const UNKNOWN: Word = 1;

const CLASSES: usize = 32;

/// Letters, `-`, `:`, `@` and `/` have a class each, and all other bytes share the first.
static CLASS: [u8; 256] = {
    let (own, mut classes, mut index) = (b"abcdefghijklmnopqrstuvwxyz-:@/", [0; 256], 0);
    while index < own.len() {
        classes[own[index] as usize] = index as u8 + 1;
        classes[own[index].to_ascii_uppercase() as usize] = index as u8 + 1;
        index += 1;
    }
    classes
};

/// A trie of at most `NODES` nodes.
pub(super) struct Words<T, const NODES: usize> {
    next: [[Word; CLASSES]; NODES],
    meanings: [Option<T>; NODES],
}

impl<T: Copy, const NODES: usize> Words<T, NODES> {
    /// Takes names, parted by spaces, with their meaning. A final `*` stands for anything.
    pub(super) const fn new(entries: &[(&str, T)]) -> Self {
        assert!(NODES <= 1 << WORD_BITS);
        let mut words = Words { next: [[UNKNOWN; CLASSES]; NODES], meanings: [None; NODES] };
        let (mut entry, mut used) = (0, UNKNOWN + 1);
        while entry < entries.len() {
            let (names, meaning) = (entries[entry].0.as_bytes(), entries[entry].1);
            let (mut at, mut node) = (0, START as usize);
            while at <= names.len() {
                if at == names.len() || names[at] == b' ' {
                    words.meanings[node] = Some(meaning);
                    node = START as usize;
                } else if names[at] == b'*' {
                    words.next[node] = [node as Word; CLASSES];
                } else {
                    let next = &mut words.next[node][CLASS[names[at] as usize] as usize];
                    if *next == UNKNOWN {
                        *next = used;
                        used += 1;
                    }
                    node = *next as usize;
                }
                at += 1;
            }
            entry += 1;
        }
        words
    }

    #[inline]
    pub(super) fn after(&self, word: Word, byte: u8) -> Word {
        self.next[usize::from(word)][usize::from(CLASS[usize::from(byte)]) % CLASSES]
    }

    /// Takes the letters and digits at the start of `text`, and gives the rest.
    #[inline]
    pub(super) fn after_letters<'t>(&self, mut word: Word, mut text: &'t [u8]) -> (Word, &'t [u8]) {
        while let [byte @ (b'a'..=b'z' | b'0'..=b'9' | b'A'..=b'Z'), rest @ ..] = text {
            (word, text) = (self.after(word, *byte), rest);
        }
        (word, text)
    }

    #[inline]
    pub(super) fn meaning(&self, word: Word) -> Option<T> {
        self.meanings[usize::from(word)]
    }
}
