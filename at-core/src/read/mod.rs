//! The readers: one folder for each notation, all giving the same tree.

mod code;
mod fbld;
mod mend;
pub mod outline;
mod reader;
mod script;
mod syntax;
mod template;
pub mod vex;

pub use reader::is_rust_keyword;
use reader::{Read, Reader};
use syntax::Mark;
pub use syntax::{Enclosed, Form, Syntax, Token, TokenKind};

use crate::diagnostic::Diagnostic;
use crate::source::Source;
use crate::tree::{Kind, NodeId, Tree};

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
    let mut reader = Reader::new(source, base, tree);
    let root = read_root(&mut reader, notation, elements);
    reader.finish(root)
}

/// What a lossless reading gives.
pub struct Reading {
    pub root: NodeId,
    pub syntax: Syntax,
    /// Empty just if [`read`] gives none. It may lack some of those after the first.
    pub errors: Vec<Diagnostic>,
}

/// Like [`read`], but it keeps all that the tree leaves out, and gives a tree even after an error.
/// Of fbld and Vex, all that is not in an expression is one token of text.
pub fn read_losslessly(
    notation: Notation,
    source: &Source,
    base: u32,
    elements: bool,
    tree: &mut Tree,
) -> Reading {
    let mut reader = Reader::new(source, base, tree);
    reader.recorder = Some(Box::default());
    let root = read_root(&mut reader, notation, elements);
    let (whole, empty) = match notation {
        Notation::Script => (Mark::Code, Kind::Code(Vec::new())),
        _ => (Mark::Token(TokenKind::Text), Kind::Text(Vec::new())),
    };
    let syntax = reader.take_syntax(whole);
    let root = root.unwrap_or_else(|_| reader.add(0..0, empty));
    Reading { root, syntax, errors: reader.finish(Ok(root)).err().unwrap_or_default() }
}

fn read_root(reader: &mut Reader<'_>, notation: Notation, elements: bool) -> Read<NodeId> {
    reader.tree.reserve(reader.text.len());
    match notation {
        Notation::Template => reader.template(),
        Notation::Script => reader.script(),
        Notation::Fbld => fbld::document(reader),
        Notation::Vex => vex::read(reader, elements),
    }
}
