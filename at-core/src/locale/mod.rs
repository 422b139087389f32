//! The locale of the render that runs on this thread.
//!
//! It is set for the length of one render, so that the templates rendered inside that one have it too.

pub mod plural;

use std::cell::Cell;

const LONGEST: usize = 31;

/// A locale's name in one spelling: `de_AT.UTF-8` and `de-AT` are both `de-at`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tag {
    len: u8,
    bytes: [u8; LONGEST],
}

impl Tag {
    /// Falls back to nothing, so it stands for the source's own language.
    pub const SOURCE: Tag = Tag { len: 0, bytes: [0; LONGEST] };

    /// What is past the longest name, or has no place in one, is left out.
    pub fn new(name: &str) -> Tag {
        let (mut tag, mut in_charset) = (Tag::SOURCE, false);
        for byte in name.trim_ascii().bytes() {
            in_charset = byte == b'.' || (in_charset && byte != b'@');
            tag.bytes[usize::from(tag.len)] = match byte {
                _ if in_charset => continue,
                b'-' | b'_' | b'@' => b'-',
                _ if byte.is_ascii_alphanumeric() => byte.to_ascii_lowercase(),
                _ => break,
            };
            tag.len += 1;
            if usize::from(tag.len) == LONGEST {
                break;
            }
        }
        tag
    }

    pub fn as_str(&self) -> &str {
        str::from_utf8(self.as_bytes()).unwrap_or_default()
    }

    #[inline]
    fn as_bytes(&self) -> &[u8] {
        &self.bytes[..usize::from(self.len)]
    }

    /// Whether this is `wider`, or a part of it, as `de-at` is of `de`.
    #[inline]
    pub fn falls_back_to(&self, wider: &Tag) -> bool {
        self.is_within(wider.as_bytes())
    }

    #[inline]
    fn is_within(&self, wider: &[u8]) -> bool {
        let own = self.as_bytes();
        own.first() == wider.first()
            && own.strip_prefix(wider).is_some_and(|rest| matches!(rest, [] | [b'-', ..]))
    }

    /// The index of the narrowest that this falls back to, among names in sorted order.
    #[inline]
    pub fn best_of<'n>(
        &self,
        mut names: impl DoubleEndedIterator<Item = &'n str> + ExactSizeIterator,
    ) -> Option<usize> {
        names.rposition(|name| self.is_within(name.as_bytes()))
    }
}

thread_local!(static CURRENT: Cell<Tag> = const { Cell::new(Tag::SOURCE) });

#[inline]
pub fn current() -> Tag {
    CURRENT.get()
}

/// Puts the outer locale back when dropped.
#[must_use]
pub struct Entered(Tag);

#[inline]
pub fn enter(locale: Tag) -> Entered {
    Entered(CURRENT.replace(locale))
}

impl Drop for Entered {
    #[inline]
    fn drop(&mut self) {
        CURRENT.set(self.0);
    }
}

#[cfg(test)]
mod tests {
    use super::Tag;

    #[test]
    fn a_tag_falls_back_part_by_part() {
        let names = ["de", "de-at", "del", "sr", "sr-latin", "zh-hant"];
        let best = |name: &str| Tag::new(name).best_of(names.into_iter()).map(|at| names[at]);
        for (asked, found) in [
            ("de", Some("de")),
            (" DE_at.UTF-8", Some("de-at")),
            ("de-CH;q=0.9", Some("de")),
            ("sr.UTF-8@latin", Some("sr-latin")),
            ("zh_Hant_TW", Some("zh-hant")),
            ("zh", None),
            ("d", None),
            ("../de", None),
            ("", None),
        ] {
            assert_eq!(best(asked), found, "{asked}");
        }
        assert_eq!(best(&format!("de-{}", "é-x".repeat(50))), Some("de"));
        assert_eq!(best(&format!("de-{}", "x".repeat(50))), Some("de"));
    }
}
