//! A place as a number, for generated code.

use super::Escaping;
use super::attribute::Content;
use super::css::Part;
use super::element::{Element, Fact};
use super::enclosure::Within;
use super::markup::State;
use super::place::{BRACKET_BITS, Code, Pending, Place};
use super::raw_text::Level;
use super::revision::Revision;
use super::script::Expects;
use super::url::{Load, Url};
use super::words::WORD_BITS;

/// Takes each field with its type and its width in bits.
macro_rules! packed {
    (@read bool $bits:expr) => { $bits != 0 };
    (@read number $bits:expr) => { $bits as _ };
    (@read $Enum:ident $bits:expr) => { $Enum::from_bits($bits as u8) };
    ($($($field:ident).+: $kind:tt = $width:expr,)*) => {
        const _: () = assert!(0 $(+ $width)* <= u128::BITS);

        impl Place {
            pub const fn to_bits(self) -> u128 {
                let (mut bits, mut used) = (0, 0);
                $(
                    used += $width;
                    bits |= (self.$($field).+ as u128) << (used - $width);
                )*
                bits
            }

            /// The place that [`Place::to_bits`] gave this number for.
            pub const fn from_bits(bits: u128) -> Place {
                let (mut place, mut used) = (Place::start(Escaping::None), 0);
                $(
                    used += $width;
                    let own = (bits >> (used - $width)) & ((1 << $width) - 1);
                    place.$($field).+ = packed!(@read $kind own);
                )*
                place
            }
        }
    };
}

packed! {
    escaping: Escaping = 3,
    state: State = 5,
    element: Element = 6,
    fact: Fact = 3,
    content: Content = 4,
    pending: Pending = 4,
    word: number = WORD_BITS,
    doubt: bool = 1,
    level: Level = 2,
    pre: number = 8,
    drops_line_break: bool = 1,
    foreign: number = 8,
    enclosure.within: Within = 2,
    enclosure.pending: Pending = 4,
    enclosure.word: number = WORD_BITS,
    enclosure.doubt: bool = 1,
    enclosure.level: Level = 2,
    revision: Revision = 2,
    code: Code = 5,
    expects: Expects = 3,
    part: Part = 2,
    url: Url = 5,
    load: Load = 2,
    inner_word: number = WORD_BITS,
    after_backslash: bool = 1,
    brackets: number = BRACKET_BITS,
}
