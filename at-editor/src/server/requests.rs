//! Each request, from its parameters to a question of the analysis and back.

use std::collections::HashMap;
use std::path::PathBuf;

use gen_lsp_types::{self as lsp, Request};
use lsp_server::{ErrorCode, Response};

use super::Server;
use super::outlines::TOKEN_TYPES;
use super::positions::{self, Lines};
use crate::analysis::{CompletionKind, Edit};

pub(super) fn capabilities() -> serde_json::Value {
    serde_json::json!({
        "textDocumentSync": { "openClose": true, "change": lsp::TextDocumentSyncKind::Full, "save": true },
        "completionProvider": { "triggerCharacters": ["@", ".", "\"", "/", ":"] },
        "signatureHelpProvider": { "triggerCharacters": ["(", ","] },
        "hoverProvider": true,
        "definitionProvider": true,
        "referencesProvider": true,
        "renameProvider": { "prepareProvider": true },
        "documentSymbolProvider": true,
        "workspaceSymbolProvider": true,
        "foldingRangeProvider": true,
        "documentFormattingProvider": true,
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
        "semanticTokensProvider": { "legend": { "tokenTypes": TOKEN_TYPES, "tokenModifiers": ["defaultLibrary"] }, "full": true },
    })
}

/// The response, if the request is of this kind. An error is a reason to show.
fn respond<R: Request>(
    request: &lsp_server::Request,
    answer: impl FnOnce(R::Params) -> Result<R::Result, String>,
) -> Option<Response> {
    let id = (request.method == R::METHOD.as_str()).then(|| request.id.clone())?;
    let answer = |params| super::unless_it_panics(|| answer(params));
    Some(match serde_json::from_value(request.params.clone()).map(answer) {
        Ok(None) => Response::new_err(
            id,
            ErrorCode::InternalError as i32,
            "the analysis has failed".to_owned(),
        ),
        Ok(Some(Ok(result))) => Response::new_ok(id, result),
        Ok(Some(Err(reason))) => Response::new_err(id, ErrorCode::RequestFailed as i32, reason),
        Err(error) => Response::new_err(id, ErrorCode::InvalidParams as i32, error.to_string()),
    })
}

fn markdown(value: String) -> lsp::MarkupContent {
    lsp::MarkupContent { kind: lsp::MarkupKind::Markdown, value }
}

fn documentation(text: String) -> Option<lsp::Documentation> {
    (!text.is_empty()).then(|| lsp::Documentation::MarkupContent(markdown(text)))
}

impl Server<'_> {
    pub(super) fn answer(&self, request: lsp_server::Request) -> Response {
        let asked = &request;
        (respond::<lsp::CompletionRequest>(asked, |p| {
            Ok(self.completion(&p.text_document_position_params))
        }))
        .or_else(|| {
            respond::<lsp::HoverRequest>(
                asked,
                |p| Ok(self.hover(&p.text_document_position_params)),
            )
        })
        .or_else(|| {
            respond::<lsp::SignatureHelpRequest>(asked, |p| {
                Ok(self.signature(&p.text_document_position_params))
            })
        })
        .or_else(|| {
            respond::<lsp::DefinitionRequest>(asked, |p| {
                Ok(self.definition(&p.text_document_position_params))
            })
        })
        .or_else(|| respond::<lsp::ReferencesRequest>(asked, |p| Ok(self.references(&p))))
        .or_else(|| {
            respond::<lsp::PrepareRenameRequest>(asked, |p| {
                self.prepare_rename(&p.text_document_position_params)
            })
        })
        .or_else(|| respond::<lsp::RenameRequest>(asked, |p| self.rename(&p)))
        .or_else(|| respond::<lsp::CodeActionRequest>(asked, |p| Ok(self.quick_fixes(&p))))
        .or_else(|| {
            respond::<lsp::DocumentSymbolRequest>(asked, |p| Ok(self.symbols(&p.text_document)))
        })
        .or_else(|| {
            respond::<lsp::WorkspaceSymbolRequest>(asked, |p| Ok(Some(self.search(&p.query))))
        })
        .or_else(|| {
            respond::<lsp::FoldingRangeRequest>(asked, |p| Ok(self.folds(&p.text_document)))
        })
        .or_else(|| {
            respond::<lsp::SemanticTokensRequest>(asked, |p| Ok(self.tokens(&p.text_document)))
        })
        .or_else(|| {
            respond::<lsp::DocumentFormattingRequest>(asked, |p| self.format(&p.text_document))
        })
        .unwrap_or_else(|| {
            Response::new_err(
                request.id.clone(),
                ErrorCode::MethodNotFound as i32,
                format!("`{}` is not supported", request.method),
            )
        })
    }

    pub(super) fn file(
        &self,
        document: &lsp::TextDocumentIdentifier,
    ) -> Option<(PathBuf, Lines<'_>)> {
        let path = positions::path(&document.uri)?;
        let lines = Lines::of(self.workspace.source(&path)?.text());
        Some((path, lines))
    }

    fn place(
        &self,
        params: &lsp::TextDocumentPositionParams,
    ) -> Option<(PathBuf, usize, Lines<'_>)> {
        let (path, lines) = self.file(&params.text_document)?;
        Some((path, lines.offset(params.position), lines))
    }

    fn completion(
        &self,
        params: &lsp::TextDocumentPositionParams,
    ) -> Option<lsp::CompletionResponse> {
        let (path, at, lines) = self.place(params)?;
        let (replaced, completions) = self.workspace.completions(&path, at)?;
        let range = lines.range(&replaced);
        let items =
            completions.into_iter().enumerate().map(|(rank, completion)| lsp::CompletionItem {
                kind: Some(match completion.kind {
                    CompletionKind::Variable => lsp::CompletionItemKind::Variable,
                    CompletionKind::Field => lsp::CompletionItemKind::Field,
                    CompletionKind::Method => lsp::CompletionItemKind::Method,
                    CompletionKind::Function => lsp::CompletionItemKind::Function,
                    CompletionKind::Variant => lsp::CompletionItemKind::EnumMember,
                    CompletionKind::Module => lsp::CompletionItemKind::Module,
                    CompletionKind::Block => lsp::CompletionItemKind::Reference,
                    CompletionKind::File => lsp::CompletionItemKind::File,
                    CompletionKind::Keyword => lsp::CompletionItemKind::Keyword,
                }),
                detail: completion.detail,
                documentation: documentation(completion.docs),
                sort_text: Some(format!("{rank:05}")),
                text_edit: Some(lsp::CompletionItemTextEdit::TextEdit(lsp::TextEdit {
                    range,
                    new_text: completion.label.clone(),
                })),
                label: completion.label,
                ..Default::default()
            });
        Some(lsp::CompletionResponse::CompletionItemList(items.collect()))
    }

    fn hover(&self, params: &lsp::TextDocumentPositionParams) -> Option<lsp::Hover> {
        let (path, at, lines) = self.place(params)?;
        let (bytes, text) = self.workspace.hover(&path, at)?;
        Some(lsp::Hover {
            contents: lsp::Contents::MarkupContent(markdown(text)),
            range: Some(lines.range(&bytes)),
        })
    }

    fn signature(&self, params: &lsp::TextDocumentPositionParams) -> Option<lsp::SignatureHelp> {
        let (path, at, _) = self.place(params)?;
        let signature = self.workspace.signature(&path, at)?;
        let length = |text: &str| text.encode_utf16().count() as u32;
        let mut start = length(signature.label.split('(').next()?) + 1;
        let parameters = signature.parameters.iter().map(|written| {
            let label = lsp::ParameterInformationLabel::Tuple((start, start + length(written)));
            start += length(written) + length(", ");
            lsp::ParameterInformation { label, documentation: None }
        });
        let (parameters, active_parameter) =
            (Some(parameters.collect()), Some(lsp::ActiveParameter::Int(signature.active as u32)));
        let information = lsp::SignatureInformation {
            label: signature.label,
            documentation: documentation(signature.docs),
            parameters,
            active_parameter: None,
        };
        Some(lsp::SignatureHelp {
            signatures: vec![information],
            active_signature: Some(0),
            active_parameter,
        })
    }

    fn definition(
        &self,
        params: &lsp::TextDocumentPositionParams,
    ) -> Option<lsp::DefinitionResponse> {
        let (path, at, _) = self.place(params)?;
        let location = positions::location(&self.workspace.definition(&path, at)?);
        Some(lsp::DefinitionResponse::Definition(lsp::Definition::Location(location)))
    }

    fn references(&self, params: &lsp::ReferenceParams) -> Option<Vec<lsp::Location>> {
        let (path, at, _) = self.place(&params.text_document_position_params)?;
        Some(
            self.workspace
                .references(&path, at, params.context.include_declaration)?
                .iter()
                .map(positions::location)
                .collect(),
        )
    }

    fn prepare_rename(
        &self,
        params: &lsp::TextDocumentPositionParams,
    ) -> Result<Option<lsp::PrepareRenameResult>, String> {
        let Some((path, at, lines)) = self.place(params) else { return Ok(None) };
        Ok(Some(lsp::PrepareRenameResult::Range(
            lines.range(&self.workspace.renamable(&path, at)?),
        )))
    }

    fn rename(&self, params: &lsp::RenameParams) -> Result<Option<lsp::WorkspaceEdit>, String> {
        let Some((path, at, _)) = self.place(&params.text_document_position_params) else {
            return Ok(None);
        };
        Ok(Some(self.edits(self.workspace.rename(&path, at, &params.new_name)?)))
    }

    fn edits(&self, edits: Vec<Edit>) -> lsp::WorkspaceEdit {
        let mut changes = HashMap::<_, Vec<_>>::new();
        for edit in edits {
            changes.entry(self.uri_of(edit.place.path())).or_default().push(self.text_edit(edit));
        }
        lsp::WorkspaceEdit { changes: Some(changes), ..Default::default() }
    }

    fn text_edit(&self, Edit { place, text }: Edit) -> lsp::TextEdit {
        let has_crlf = self.open.get(place.path()).is_some_and(|file| file.has_crlf);
        lsp::TextEdit {
            range: positions::location(&place).range,
            new_text: if has_crlf { text.replace('\n', "\r\n") } else { text },
        }
    }

    fn quick_fixes(&self, params: &lsp::CodeActionParams) -> Option<Vec<lsp::CodeActionResponse>> {
        let (path, lines) = self.file(&params.text_document)?;
        let (start, end) = (lines.offset(params.range.start), lines.offset(params.range.end));
        let mut actions = Vec::new();
        for finding in self
            .workspace
            .findings(&path)
            .iter()
            .filter(|found| found.place.bytes.start <= end && start <= found.place.bytes.end)
        {
            actions.extend(finding.fixes().into_iter().map(|(title, edit)| {
                lsp::CodeActionResponse::CodeAction(lsp::CodeAction {
                    title,
                    kind: Some(lsp::CodeActionKind::QuickFix),
                    diagnostics: Some(vec![self.diagnostic(finding, "at")]),
                    edit: Some(self.edits(vec![edit])),
                    ..Default::default()
                })
            }));
        }
        Some(actions)
    }

    /// A syntax error is shown already, so it only leaves the text as it is.
    fn format(
        &self,
        document: &lsp::TextDocumentIdentifier,
    ) -> Result<Option<Vec<lsp::TextEdit>>, String> {
        let Some(source) =
            positions::path(&document.uri).and_then(|path| self.workspace.source(&path))
        else {
            return Ok(None);
        };
        match crate::format(source.name(), source.text()) {
            Ok(text) if text == source.text() => Ok(Some(Vec::new())),
            Ok(text) => Ok(Some(vec![self.text_edit(Edit::between(source, &text))])),
            Err(error) if error.first().location().is_some() => Ok(None),
            Err(error) => Err(error.first().message().to_owned()),
        }
    }
}
