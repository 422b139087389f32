//! Escaping data for its place in a page.
//!
//! A [`Place`] is the state of an HTML tokenizer, and of a scanner for the URL, script or style
//! sheet that the page is in. Template text moves it one byte at a time, so it does not matter how
//! the text is cut. Data never reaches the scanners: a place names the [`Escaper`] that keeps data
//! from moving it, or refuses the data.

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
mod css;
mod encode;
mod escaper;
mod markup;
mod place;
mod raw_text;
mod refusal;
mod script;
mod script_value;
#[cfg(test)]
mod tests;
mod url;
mod words;

pub use escaper::Escaper;
pub use place::Place;

numbered! {
    /// How the data of a template is escaped.
    pub enum Escaping {
        None,
        Html,
        Xml,
        /// By a function of the host's, which the sink is given.
        Custom,
    }
}
