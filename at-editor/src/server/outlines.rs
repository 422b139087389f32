//! The requests about all of a file: its symbols, folds and colours.

use gen_lsp_types as lsp;

use super::Server;
use super::positions::{self, Lines};
use crate::analysis::{Highlight, Symbol, SymbolKind};

pub(super) const TOKEN_TYPES: [&str; 11] = [
    "keyword",
    "comment",
    "string",
    "number",
    "operator",
    "variable",
    "parameter",
    "property",
    "function",
    "namespace",
    "enumMember",
];

impl Server<'_> {
    pub(super) fn symbols(
        &self,
        document: &lsp::TextDocumentIdentifier,
    ) -> Option<lsp::DocumentSymbolResponse> {
        fn convert(symbol: &Symbol, lines: &Lines<'_>) -> lsp::DocumentSymbol {
            let children =
                Some(symbol.children.iter().map(|child| convert(child, lines)).collect());
            let (range, name) = (lines.range(&symbol.whole), lines.range(&symbol.name.bytes));
            lsp::DocumentSymbol::new(
                symbol.text().to_owned(),
                None,
                symbol_kind(symbol),
                None,
                None,
                range,
                name,
                children,
            )
        }
        let (path, lines) = self.file(document)?;
        let symbols = self.workspace.symbols(&path)?;
        Some(lsp::DocumentSymbolResponse::DocumentSymbolList(
            symbols.iter().map(|symbol| convert(symbol, &lines)).collect(),
        ))
    }

    pub(super) fn search(&self, query: &str) -> lsp::WorkspaceSymbolResponse {
        let symbols = self.workspace.search(query).into_iter().map(|symbol| {
            let base = lsp::BaseSymbolInformation {
                name: symbol.text().to_owned(),
                kind: symbol_kind(&symbol),
                tags: None,
                container_name: None,
            };
            lsp::SymbolInformation::new(None, positions::location(&symbol.name), base)
        });
        lsp::WorkspaceSymbolResponse::SymbolInformationList(symbols.collect())
    }

    pub(super) fn folds(
        &self,
        document: &lsp::TextDocumentIdentifier,
    ) -> Option<Vec<lsp::FoldingRange>> {
        let (path, lines) = self.file(document)?;
        let ranges = self.workspace.folds(&path)?.into_iter().map(|bytes| lines.range(&bytes));
        Some(
            ranges
                .map(|range| lsp::FoldingRange {
                    start_line: range.start.line,
                    end_line: range.end.line,
                    ..Default::default()
                })
                .collect(),
        )
    }

    pub(super) fn tokens(
        &self,
        document: &lsp::TextDocumentIdentifier,
    ) -> Option<lsp::SemanticTokens> {
        let (path, lines) = self.file(document)?;
        let (text, mut last, mut data) =
            (self.workspace.source(&path)?.text(), lsp::Position::default(), Vec::new());
        for (bytes, highlight) in self.workspace.highlights(&path)? {
            let token_type =
                TOKEN_TYPES.iter().position(|name| *name == token_type(highlight))? as u32;
            // A token may not span lines.
            let mut start = bytes.start;
            for part in text[bytes].split('\n') {
                let at = lines.position(start);
                start += part.len() + 1;
                if !part.is_empty() {
                    data.push(lsp::SemanticToken {
                        delta_line: at.line - last.line,
                        delta_start: at.character
                            - if at.line == last.line { last.character } else { 0 },
                        length: part.encode_utf16().count() as u32,
                        token_type,
                        token_modifiers_bitset: u32::from(highlight == Highlight::Builtin),
                    });
                    last = at;
                }
            }
        }
        Some(lsp::SemanticTokens { result_id: None, data })
    }
}

fn symbol_kind(symbol: &Symbol) -> lsp::SymbolKind {
    match symbol.kind {
        SymbolKind::Definition => lsp::SymbolKind::Function,
        SymbolKind::Block => lsp::SymbolKind::Namespace,
        SymbolKind::Variable => lsp::SymbolKind::Variable,
    }
}

fn token_type(highlight: Highlight) -> &'static str {
    match highlight {
        Highlight::Keyword => "keyword",
        Highlight::Comment => "comment",
        Highlight::String => "string",
        Highlight::Number => "number",
        Highlight::Operator => "operator",
        Highlight::Variable => "variable",
        Highlight::Parameter => "parameter",
        Highlight::Field => "property",
        Highlight::Function | Highlight::Builtin => "function",
        Highlight::Module => "namespace",
        Highlight::Variant => "enumMember",
    }
}
