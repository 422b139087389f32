//! What a file declares, and which of its lines can be folded.

use std::ops::Range;
use std::path::Path;

use at_core::read::{Notation, Syntax, TokenKind, read_losslessly};
use at_core::source::{Source, Span};
use at_core::tree::{Kind, NodeId, PatternKind, Tree};

use super::{Place, Workspace};

#[derive(Clone, Debug)]
pub struct Symbol {
    pub name: Place,
    pub kind: SymbolKind,
    pub whole: Range<usize>,
    pub children: Vec<Symbol>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Definition,
    Block,
    Variable,
}

fn read(source: &Source) -> (Tree, Syntax) {
    let mut tree = Tree::default();
    let syntax = read_losslessly(Notation::of(source.name()), source, 0, false, &mut tree).syntax;
    (tree, syntax)
}

fn bytes(span: Span) -> Range<usize> {
    span.start as usize..span.end as usize
}

/// In the order of the source, with no children.
fn flat_symbols(source: &Source) -> Vec<Symbol> {
    let (tree, syntax) = read(source);
    let symbols = (0..tree.node_count()).map(NodeId).filter_map(|id| {
        let (name, kind) = match &tree[id].kind {
            Kind::Define { .. } => (tree[id].span, SymbolKind::Definition),
            Kind::Block { .. } => (tree[id].span, SymbolKind::Block),
            Kind::Let { pattern, .. } if matches!(pattern.kind, PatternKind::Bind(_)) => {
                (pattern.span, SymbolKind::Variable)
            }
            _ => return None,
        };
        let whole = syntax.extent(id).filter(|whole| {
            whole.touches(name.start) && whole.touches(name.end) && name.start < name.end
        })?;
        Some(Symbol {
            name: Place { source: source.clone(), bytes: bytes(name) },
            kind,
            whole: bytes(whole),
            children: Vec::new(),
        })
    });
    let mut symbols: Vec<_> = symbols.collect();
    symbols.sort_by_key(|symbol| symbol.whole.start);
    symbols
}

impl Symbol {
    pub fn text(&self) -> &str {
        &self.name.source.text()[self.name.bytes.clone()]
    }
}

impl Workspace {
    pub fn symbols(&self, path: &Path) -> Option<Vec<Symbol>> {
        let mut outermost = Vec::new();
        for symbol in flat_symbols(self.source(path)?) {
            let mut siblings: &mut Vec<Symbol> = &mut outermost;
            while siblings.last().is_some_and(|last| symbol.whole.end <= last.whole.end) {
                siblings = &mut siblings.last_mut()?.children;
            }
            siblings.push(symbol);
        }
        Some(outermost)
    }

    /// The definitions and blocks, in all templates, whose names have the letters of a query in order.
    pub fn search(&self, query: &str) -> Vec<Symbol> {
        let fits = |name: &str| {
            let mut letters = name.chars();
            query.chars().all(|wanted| letters.any(|letter| letter.eq_ignore_ascii_case(&wanted)))
        };
        let sources = self.projects.iter().flat_map(|project| {
            project.names().filter_map(|name| project.load(name, &self.open).ok())
        });
        let symbols = sources.flat_map(|source| flat_symbols(&source));
        symbols
            .filter(|symbol| symbol.kind != SymbolKind::Variable && fits(symbol.text()))
            .collect()
    }

    /// The bytes of each body, block and comment of several lines, less a closer's own line.
    pub fn folds(&self, path: &Path) -> Option<Vec<Range<usize>>> {
        let source = self.source(path)?;
        let (tree, syntax) = read(source);
        let texts = syntax
            .enclosed
            .iter()
            .map(|text| Span { start: text.opener.start, end: text.closer.start });
        let is_block = |id: &NodeId| {
            matches!(tree[*id].kind, Kind::Code(_) | Kind::List(_) | Kind::Map(_))
                && tree[*id].span.start > 0
        };
        let blocks = (0..tree.node_count()).map(NodeId).filter(is_block).map(|id| tree[id].span);
        let comments = syntax
            .tokens
            .iter()
            .filter(|token| token.kind == TokenKind::Comment)
            .map(|token| token.span);
        let folds = texts.chain(blocks).chain(comments).filter_map(|span| {
            let written = source.text().get(bytes(span))?;
            let inside = written.strip_suffix([']', '}']).unwrap_or(written).trim_end();
            inside.contains('\n').then_some(span.start as usize..span.start as usize + inside.len())
        });
        let mut folds: Vec<_> = folds.collect();
        folds.sort_by_key(|fold| fold.start);
        Some(folds)
    }
}
