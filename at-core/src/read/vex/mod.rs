//! Vex markup: its parser, which hosts use too, and the way from its nodes into the tree.

mod document;
mod html;
mod parse;
mod render;

pub use document::{Document, Node, Nodes, Parser, Part, Parts, parse};
pub(super) use render::{VexState, read};
