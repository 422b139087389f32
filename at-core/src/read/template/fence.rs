//! The openers, closers and escapes of braced text.

use crate::read::reader::Reader;

/// A bound keeps a long row of punctuation from being scanned again at each of its characters.
const LONGEST_FENCE: usize = 64;

/// What stands before the `{` of an opener and the `@` of an escape: nothing, `|`, `|<<`...
#[derive(Clone, Copy, Default)]
pub(super) struct Fence<'r>(&'r [u8]);

impl Fence<'_> {
    pub fn is_plain(self) -> bool {
        self.0.is_empty()
    }

    /// The length of the opener, of the closer and of the escape.
    pub fn width(self) -> usize {
        self.0.len() + 1
    }

    pub fn opens(self, text: &[u8]) -> bool {
        self.is_before(b'{', text)
    }

    pub fn escapes(self, text: &[u8]) -> bool {
        self.is_before(b'@', text)
    }

    pub fn closes(self, text: &[u8]) -> bool {
        text.iter().copied().take(self.width()).eq(self.closing_bytes())
    }

    pub fn closer(self) -> String {
        self.closing_bytes().map(char::from).collect()
    }

    #[inline]
    fn is_before(self, byte: u8, text: &[u8]) -> bool {
        text.get(self.0.len()) == Some(&byte) && (self.is_plain() || text.starts_with(self.0))
    }

    fn closing_bytes(self) -> impl Iterator<Item = u8> {
        let flipped = self.0.iter().rev().map(|byte| match byte {
            b'(' => b')',
            b')' => b'(',
            b'[' => b']',
            b']' => b'[',
            b'<' => b'>',
            b'>' => b'<',
            other => *other,
        });
        std::iter::once(b'}').chain(flipped)
    }
}

impl<'r> Reader<'r> {
    /// The fence of the opener at an offset, if one is there.
    #[inline]
    pub(super) fn fence_at(&self, at: usize) -> Option<Fence<'r>> {
        match self.byte_at(at) {
            b'{' => Some(Fence::default()),
            b'|' => {
                let rest = self.bytes_from(at);
                // Without `@`, so that `|@a|@{b}` is two forms.
                let fits = |byte: &&u8| byte.is_ascii_punctuation() && !matches!(byte, b'{' | b'@');
                let length = rest.iter().take(LONGEST_FENCE).take_while(fits).count();
                (rest.get(length) == Some(&b'{')).then(|| Fence(&rest[..length]))
            }
            _ => None,
        }
    }
}
