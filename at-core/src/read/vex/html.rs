//! What the Vex reader must know of HTML.

use crate::tree::{Tree, Word};

/// Names that are also elements (`title`, `style`, `label`, `form`, `span`...) are left out.
const ATTRIBUTES: &str = "accept accept-charset accesskey action allow allowfullscreen alt as async \
    autocapitalize autocomplete autocorrect autofocus autoplay blocking charset checked class \
    closedby color cols colspan command commandfor content contenteditable controls coords \
    crossorigin datetime decoding default defer dir dirname disabled download draggable enctype \
    enterkeyhint fetchpriority for formaction formenctype formmethod formnovalidate formtarget \
    headers height hidden high href hreflang http-equiv id imagesizes imagesrcset inert inputmode \
    integrity is ismap itemid itemprop itemref itemscope itemtype kind lang list loading loop low \
    max maxlength media method min minlength multiple muted name nomodule nonce novalidate open \
    optimum pattern ping placeholder playsinline popover popovertarget popovertargetaction poster \
    preload property readonly referrerpolicy rel required reversed role rows rowspan sandbox scope \
    selected shape size sizes spellcheck src srcdoc srclang srcset start step tabindex target \
    translate type usemap value width wrap xmlns";

const VOID_ELEMENTS: &str = "area base br col embed hr img input link meta source track wbr";

fn is_among(names: &str, name: &str) -> bool {
    names.split(' ').any(|known| known.eq_ignore_ascii_case(name))
}

pub(super) fn is_attribute(name: &str) -> bool {
    let is_event = name.len() >= "oncut".len() && name.starts_with("on") && !name.contains('-');
    is_event
        || ["data-", "aria-", "hx-"].iter().any(|prefix| name.starts_with(prefix))
        || is_among(ATTRIBUTES, name)
}

pub(super) fn is_void(element: &str) -> bool {
    is_among(VOID_ELEMENTS, element)
}

/// Where Vex text lands.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    /// Not in HTML, or in an element whose text has no character references.
    Verbatim,
    Element,
    /// In double quotes. A `'` stays, so that lowering sees the strings of an event handler.
    Attribute,
}

impl Place {
    pub fn inside(self, element: &str) -> Place {
        if is_among("script style", element) { Place::Verbatim } else { self }
    }

    /// Adds text to the tree, escaped for this place.
    pub fn add_word(self, tree: &mut Tree, text: &str) -> Word {
        let mut word = tree.add_word("");
        let mut copied = 0;
        for (at, byte) in text.bytes().enumerate() {
            let reference = match (byte, self) {
                (_, Place::Verbatim) => break,
                (b'&', _) => "&amp;",
                (b'<', _) => "&lt;",
                (b'>', _) => "&gt;",
                (b'"', _) => "&quot;",
                (b'\'', Place::Element) => "&#39;",
                _ => continue,
            };
            tree.extend_word(&mut word, &text[copied..at]);
            tree.extend_word(&mut word, reference);
            copied = at + 1;
        }
        tree.extend_word(&mut word, &text[copied..]);
        word
    }
}
