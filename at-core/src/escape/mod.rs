//! Escaping data for its place in a page.
//!
//! A [`Place`] is the state of an HTML tokenizer, and of a scanner for the URL, script or style
//! sheet that the page is in. Template text moves it one byte at a time, so it does not matter how
//! the text is cut. Data never reaches the scanners: a place names the [`Escaper`] that keeps data
//! from moving it, or refuses the data. In two places only the text after the data tells how it
//! must be written, and there it is [`Provisional`].

/// An enum without fields that can be made again from its number.
macro_rules! numbered {
    ($(#[$attribute:meta])* $visibility:vis enum $Name:ident {
        $($(#[$note:meta])* $Variant:ident,)*
    }) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        $visibility enum $Name {
            $($(#[$note])* $Variant,)*
        }

        impl $Name {
            /// The variant that gives this number with `as u8`.
            #[inline]
            $visibility const fn from_bits(number: u8) -> $Name {
                [$($Name::$Variant),*][number as usize]
            }
        }
    };
}

mod attribute;
mod bits;
mod css;
mod data_url;
mod element;
mod enclosure;
mod escaper;
mod host;
mod kind;
mod markup;
mod meta;
mod place;
mod raw_text;
mod reference;
mod refusal;
mod revision;
mod script;
#[cfg(test)]
mod tests;
mod url;
mod words;
mod write;

pub use attribute::check_attribute_name;
pub use escaper::Escaper;
pub use kind::PlaceKind;
pub use place::Place;
pub use revision::Provisional;

numbered! {
    /// How the data of a template is escaped.
    pub enum Escaping {
        None,
        Html,
        Xml,
        /// By a function of the host's, which the sink is given.
        Custom,
        /// The places of HTML in the syntax of XML.
        Xhtml,
    }
}

impl Escaping {
    /// Whether there are URLs, scripts and style sheets.
    #[inline]
    pub const fn is_html(self) -> bool {
        matches!(self, Escaping::Html | Escaping::Xhtml)
    }

    #[inline]
    pub const fn has_xml_syntax(self) -> bool {
        matches!(self, Escaping::Xml | Escaping::Xhtml)
    }

    /// Whether template text moves the place.
    #[inline]
    pub const fn is_markup(self) -> bool {
        self.is_html() || self.has_xml_syntax()
    }
}
