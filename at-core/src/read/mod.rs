//! The readers: one folder for each notation, all giving the same tree.

mod code;
mod fbld;
pub mod outline;
mod reader;
mod script;
mod template;
pub mod vex;

use reader::Reader;

use crate::diagnostic::Diagnostic;
use crate::source::Source;
use crate::tree::{NodeId, Tree};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Notation {
    Template,
    Script,
    Fbld,
    Vex,
}

impl Notation {
    /// The notation that a name's last extension picks, in any letter case.
    pub fn of(name: &str) -> Notation {
        match name.rsplit_once('.').map_or("", |(_, extension)| extension) {
            extension if extension.eq_ignore_ascii_case("ats") => Notation::Script,
            extension if extension.eq_ignore_ascii_case("fbld") => Notation::Fbld,
            extension if extension.eq_ignore_ascii_case("vex") => Notation::Vex,
            _ => Notation::Template,
        }
    }
}

/// Reads a source whose first byte has the offset `base`, and returns its root: `Code` for a
/// script, else `Text`. With `elements`, Vex tags that are not defined are HTML elements.
pub fn read(
    notation: Notation,
    source: &Source,
    base: u32,
    elements: bool,
    tree: &mut Tree,
) -> Result<NodeId, Vec<Diagnostic>> {
    tree.reserve(source.text().len());
    let mut reader = Reader::new(source, base, tree);
    let root = match notation {
        Notation::Template => reader.template(),
        Notation::Script => reader.script(),
        Notation::Fbld => fbld::document(&mut reader),
        Notation::Vex => vex::read(&mut reader, elements),
    };
    reader.finish(root)
}
