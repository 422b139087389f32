//! The places at which a template can fail, as the table that `About` reads.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::rc::Rc;
use std::sync::LazyLock;

use at_core::program::{Program, Site};

use super::block::Line;

#[derive(Default)]
pub struct Sites {
    table: String,
    count: usize,
    /// The macro of each place, by its start.
    lines: BTreeMap<u32, Rc<str>>,
    /// The name of each file that has a site, and the same as part of an identifier.
    files: Vec<(String, String)>,
    known: BTreeMap<(u32, u32, Option<u32>, Option<usize>), usize>,
    /// The call whose function is being expanded.
    pub caller: Option<usize>,
}

/// Set by `atx check --cargo` and the language server, which read the names. A macro for each column
/// would slow every build, and cargo need not track this: a crate with errors is always built again.
static NAMES_COLUMNS: LazyLock<bool> =
    LazyLock::new(|| std::env::var_os("AT_EXACT_PLACES").is_some());

/// The step that the table leaves out.
const CALLED: &str = "called from";

impl Sites {
    pub fn index(&mut self, program: &Program, site: Site) -> usize {
        let key = (site.span.start, site.span.end, site.via, self.caller);
        if let Some(&index) = self.known.get(&key) {
            return index;
        }
        let via = match site.via.and_then(|index| program.links.get(index as usize)) {
            Some(link) => Some((self.index(program, link.site), link.step)),
            None => self.caller.map(|caller| (caller, CALLED)),
        };
        let place = program.sources.locate(site.span);
        let (file, line) = (self.file(place.file()), place.line());
        _ = write!(self.table, "{file} {line} {} {}", place.column(), place.marked().len());
        _ = match via {
            Some((index, CALLED)) => writeln!(self.table, " {index}"),
            Some((index, step)) => writeln!(self.table, " {index} {step}"),
            None => writeln!(self.table),
        };
        self.known.insert(key, self.count);
        self.count += 1;
        self.count - 1
    }

    pub fn line(&mut self, program: &Program, site: Site) -> Line {
        if let Some(known) = self.lines.get(&site.span.start) {
            return Some(Rc::clone(known));
        }
        let place = program.sources.locate(site.span);
        let file = self.file(place.file());
        let mut name = format!("{}_at_line_{}", self.files[file].1, place.line());
        if *NAMES_COLUMNS {
            _ = write!(name, "_column_{}", place.column());
        }
        Some(Rc::clone(self.lines.entry(site.span.start).or_insert(name.into())))
    }

    fn file(&mut self, name: &str) -> usize {
        self.files.iter().position(|(known, _)| known == name).unwrap_or_else(|| {
            let word = name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
            let word = word.trim_start_matches('_');
            let start = if word.starts_with(char::is_alphabetic) { "" } else { "_" };
            self.files.push((name.to_owned(), format!("{start}{word}")));
            self.files.len() - 1
        })
    }

    /// The table, and the names of its files.
    pub fn finish(self) -> (String, Vec<String>) {
        (self.table, self.files.into_iter().map(|(name, _)| name).collect())
    }
}
