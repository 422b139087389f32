//! The schemes that data may choose.

use crate::escape::url::{is_dropped, is_scheme_byte};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Schemes {
    OfLinks,
    OfMedia,
    /// The URL is trusted.
    All,
}

const OF_LINKS: [&[u8]; 6] = [b"http", b"https", b"mailto", b"tel", b"sms", b"ftp"];
const OF_MEDIA: [&[u8]; 2] = [b"cid", b"blob"];
const RASTER_TYPES: &str =
    "png jpeg jpg pjpeg gif webp avif apng bmp tiff heic heif jxl x-icon vnd.microsoft.icon";

impl Schemes {
    /// Whether a browser would find no scheme here, or one of these.
    #[inline]
    pub fn allow(self, url: &str) -> bool {
        url.starts_with('/') || url.starts_with("https:") || self.allow_other(url)
    }

    fn allow_other(self, url: &str) -> bool {
        let (mut scheme, mut len) = ([0; 8], 0);
        for (at, byte) in url.bytes().enumerate().filter(|&(_, byte)| !is_dropped(byte)) {
            if byte == b':' && len > 0 {
                return self.allow_scheme(&scheme[..len.min(8)], &url[at + 1..]);
            }
            if !is_scheme_byte(byte) || (len == 0 && !byte.is_ascii_alphabetic()) {
                break;
            }
            scheme[len.min(7)] = byte.to_ascii_lowercase();
            len += 1;
        }
        true
    }

    fn allow_scheme(self, scheme: &[u8], rest: &str) -> bool {
        let is_medium = || OF_MEDIA.contains(&scheme) || (scheme == b"data" && holds_medium(rest));
        OF_LINKS.contains(&scheme)
            || self == Schemes::All
            || (self == Schemes::OfMedia && is_medium())
    }
}

/// Takes what follows `data:`.
fn holds_medium(rest: &str) -> bool {
    let essence = rest.split([';', ',']).next().unwrap_or_default();
    let Some((kind, format)) = essence.split_once('/') else { return false };
    let is = |known: &str| kind.eq_ignore_ascii_case(known);
    (is("image") && RASTER_TYPES.split(' ').any(|raster| format.eq_ignore_ascii_case(raster)))
        || ((is("audio") || is("video")) && format.bytes().all(|byte| byte.is_ascii_alphanumeric()))
}
