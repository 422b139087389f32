//! Which tags each element of HTML needs.

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tags {
    /// It has no content and no end.
    Void,
    /// Both may be left out.
    Optional,
    OptionalEnd,
    /// Both are needed, and `<name/>` leaves it open.
    Both,
    /// It is not known here, and may be one of SVG, which `<name/>` closes.
    Unknown,
}

#[rustfmt::skip]
pub(super) fn tags_of(name: &str) -> Tags {
    match name.as_bytes() {
        b"area" | b"base" | b"basefont" | b"bgsound" | b"br" | b"col" | b"embed"
        | b"frame" | b"hr" | b"img" | b"input" | b"isindex" | b"keygen" | b"link"
        | b"meta" | b"param" | b"source" | b"track" | b"wbr" => Tags::Void,
        b"body" | b"colgroup" | b"head" | b"html" | b"tbody" | b"tr" => Tags::Optional,
        b"caption" | b"dd" | b"dt" | b"li" | b"optgroup" | b"option" | b"p" | b"rb"
        | b"rp" | b"rt" | b"rtc" | b"td" | b"tfoot" | b"th" | b"thead" => Tags::OptionalEnd,
        b"article" | b"aside" | b"b" | b"button" | b"canvas" | b"div" | b"em"
        | b"footer" | b"form" | b"h1" | b"h2" | b"h3" | b"h4" | b"h5" | b"h6"
        | b"header" | b"i" | b"iframe" | b"label" | b"main" | b"nav" | b"ol" | b"script"
        | b"section" | b"select" | b"span" | b"strong" | b"table" | b"textarea" | b"ul" => Tags::Both,
        _ => Tags::Unknown,
    }
}

/// Whether an element's content is not markup.
#[rustfmt::skip]
pub(super) fn has_raw_text(name: &str) -> bool {
    matches!(
        name.as_bytes(),
        b"iframe" | b"noembed" | b"noframes" | b"script" | b"style" | b"textarea"
        | b"title" | b"xmp"
    )
}
