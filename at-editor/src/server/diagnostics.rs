//! Sending errors and warnings: At's own while typing, and rustc's after a save.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::thread::JoinHandle;

use at_core::diagnostic::Diagnostic;
use at_core::source::Source;
use gen_lsp_types::{self as lsp, Notification};

use super::positions::{self, Lines};
use super::{Outcome, Server};
use crate::analysis::{Finding, Place};
use crate::cargo;

/// The runs of `cargo check`, one at a time, and what they found.
pub(super) struct Builds {
    is_wanted: bool,
    running: Option<(PathBuf, JoinHandle<Vec<Diagnostic>>)>,
    waiting: Vec<PathBuf>,
    /// By the template's path, with the package.
    found: HashMap<PathBuf, (PathBuf, Vec<Diagnostic>)>,
    /// The files that have been edited since the run began, so that its places no longer hold.
    edited: HashSet<PathBuf>,
}

impl Builds {
    pub fn new(is_wanted: bool) -> Builds {
        Builds {
            is_wanted,
            running: None,
            waiting: Vec::new(),
            found: HashMap::new(),
            edited: HashSet::new(),
        }
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    pub fn start(&mut self, package: &Path) {
        let package = package.to_owned();
        if self.is_running() {
            self.waiting.retain(|other| *other != package);
            self.waiting.push(package);
        } else if self.is_wanted {
            self.edited.clear();
            // Why cargo could not run, or what is wrong in Rust files, is for Rust's tools to show.
            self.running = Some((
                package.clone(),
                std::thread::spawn(move || {
                    cargo::check(&package, &|path| path.display().to_string())
                        .map(|checked| checked.in_templates)
                        .unwrap_or_default()
                }),
            ));
        }
    }

    pub fn forget(&mut self, path: &Path) {
        self.found.remove(path);
        self.edited.insert(path.to_owned());
    }

    /// The files whose errors a run that has ended has changed.
    pub fn take_finished(&mut self) -> Vec<PathBuf> {
        let Some((package, run)) = self.running.take_if(|(_, run)| run.is_finished()) else {
            return Vec::new();
        };
        let mut changed: Vec<_> =
            self.found.extract_if(|_, (from, _)| *from == package).map(|(path, _)| path).collect();
        for error in run.join().unwrap_or_default() {
            let path = PathBuf::from(error.location().map_or("", |location| location.file()));
            if !self.edited.contains(&path) {
                self.found
                    .entry(path.clone())
                    .or_insert((package.clone(), Vec::new()))
                    .1
                    .push(error);
                changed.push(path);
            }
        }
        if let Some(next) = self.waiting.pop() {
            self.start(&next);
        }
        changed
    }
}

fn read(path: &Path) -> Option<Source> {
    Source::decode(path.display().to_string(), std::fs::read(path).ok()?).ok()
}

impl Server<'_> {
    pub(super) fn publish(&mut self) -> Outcome<()> {
        let mut stale = std::mem::take(&mut self.stale);
        stale.sort();
        stale.dedup();
        for path in stale {
            let findings =
                super::unless_it_panics(|| self.workspace.findings(&path)).unwrap_or_default();
            let mut diagnostics: Vec<_> =
                findings.iter().map(|finding| self.diagnostic(finding, "at")).collect();
            for diagnostic in
                self.builds.found.get(&path).into_iter().flat_map(|(_, errors)| errors)
            {
                let (Some(source), Some(location)) = (self.source_of(&path), diagnostic.location())
                else {
                    continue;
                };
                let place = Place::of(&source, location);
                // What was found while typing needs no second voice.
                if findings.iter().all(|known| known.place.bytes.start != place.bytes.start) {
                    diagnostics.push(self.diagnostic(
                        &Finding { place, diagnostic: diagnostic.clone(), is_error: true },
                        "rustc",
                    ));
                }
            }
            let version = self.open.get(&path).map(|file| file.version);
            let params =
                lsp::PublishDiagnosticsParams { uri: self.uri_of(&path), version, diagnostics };
            let method = lsp::PublishDiagnosticsNotification::METHOD.as_str().to_owned();
            self.connection.sender.send(lsp_server::Notification::new(method, params).into())?;
        }
        Ok(())
    }

    fn source_of(&self, path: &Path) -> Option<Source> {
        self.workspace.source(path).cloned().or_else(|| read(path))
    }

    pub(super) fn diagnostic(
        &self,
        Finding { place, diagnostic, is_error }: &Finding,
        source: &str,
    ) -> lsp::Diagnostic {
        let elsewhere =
            diagnostic.location().filter(|location| location.file() != place.source.name());
        let mut message = diagnostic.message().to_owned();
        if let Some(location) = elsewhere {
            message = format!("{location}: {message}");
        }
        diagnostic.hints().for_each(|hint| message.extend(["\nhelp: ", hint]));
        let steps = elsewhere
            .map(|location| ("the error is here", location))
            .into_iter()
            .chain(diagnostic.trace());
        let related = steps.filter_map(|(step, location)| {
            let place = Place::of(&self.source_of(Path::new(location.file()))?, location);
            Some(lsp::DiagnosticRelatedInformation {
                location: positions::location(&place),
                message: step.to_owned(),
            })
        });
        lsp::Diagnostic {
            range: Lines::of(place.source.text()).range(&place.bytes),
            severity: Some(if *is_error {
                lsp::DiagnosticSeverity::Error
            } else {
                lsp::DiagnosticSeverity::Warning
            }),
            code: diagnostic.warning().map(|name| lsp::Code::String(name.to_owned())),
            source: Some(source.to_owned()),
            message: lsp::Message::String(message),
            related_information: Some(related.collect()),
            ..Default::default()
        }
    }
}
