//! Reads a file and every file it names into one tree.
//!
//! All are read before any name is resolved, because a command that is evaluated only while running
//! may import a file, and by then the tree cannot grow.

use std::borrow::Cow;
use std::collections::HashMap;

use super::names::resolve_name;
use super::{EntryPoint, Options, SurveyedFile};
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::escape::Escaping;
use crate::read::{Notation, Reading, read, read_losslessly};
use crate::source::{Source, Sources};
use crate::tree::{Kind, NodeId, Tree, Word};

/// Where templates come from.
pub trait Loader {
    /// `name` is a path under the root, with no `.` or `..` in it.
    fn load(&self, name: &str) -> Result<Source, Diagnostic>;

    /// Every name that it can load, if it can tell.
    fn names(&self) -> Result<Vec<String>, Diagnostic> {
        Ok(Vec::new())
    }

    /// As [`Loader::load`], relying on nothing that was found out before.
    fn load_current(&self, name: &str) -> Result<Source, Diagnostic> {
        self.load(name)
    }

    fn as_folder(&self) -> Option<&super::Folder> {
        None
    }
}

impl<F: Fn(&str) -> Result<Source, Diagnostic>> Loader for F {
    fn load(&self, name: &str) -> Result<Source, Diagnostic> {
        self(name)
    }
}

#[derive(Debug)]
pub(super) struct File {
    pub name: String,
    pub root: NodeId,
    /// Every block in it, nested or not, sorted by name.
    pub blocks: Vec<(Word, NodeId)>,
    /// The argument of its `extends`.
    layout: Option<NodeId>,
}

/// A loader can make files up without end.
const MOST_FILES: usize = 10_000;

fn too_many_files() -> Diagnostic {
    let message = format!("one template names more than the limit of {MOST_FILES} files");
    Diagnostic::new(ErrorKind::Limit, message).hint("render the files one by one")
}

/// The index of a file, or why it cannot be used.
type Found = Result<usize, Vec<Diagnostic>>;

#[derive(Debug, Default)]
pub(super) struct Files {
    pub tree: Tree,
    pub sources: Sources,
    pub files: Vec<File>,
    /// By the node that spells the name. A failure counts only if that node is lowered.
    pub named: HashMap<NodeId, Found>,
    /// The names that some `@define[...]` or `@let[...]` gives, anywhere.
    defined: Vec<NodeId>,
    /// Set if the files are read losslessly: each of `files` again, and their syntax errors.
    pub surveyed: Option<(Vec<SurveyedFile>, Vec<Diagnostic>)>,
}

impl Files {
    pub fn load(
        name: &str,
        escaping: Escaping,
        options: &Options<'_>,
    ) -> Result<Files, Vec<Diagnostic>> {
        Files::default().filled(name, escaping, options)
    }

    /// The same, but a file with syntax errors is read too.
    pub fn load_losslessly(
        name: &str,
        escaping: Escaping,
        options: &Options<'_>,
    ) -> Result<Files, Vec<Diagnostic>> {
        Files { surveyed: Some(Default::default()), ..Files::default() }
            .filled(name, escaping, options)
    }

    fn filled(
        self,
        name: &str,
        escaping: Escaping,
        options: &Options<'_>,
    ) -> Result<Files, Vec<Diagnostic>> {
        let mut files = self;
        let mut wanted = Vec::new();
        let elements = escaping.is_html();
        let notation = match options.entry {
            EntryPoint::Expression => Notation::Script,
            _ => Notation::of(name),
        };
        files.read(name, notation, elements, options.loader, &mut wanted)?;

        let mut by_name: HashMap<String, Found> = HashMap::new();
        while let Some((from, node)) = wanted.pop() {
            let Some(written) = files.literal(node) else { continue };
            let found = match resolve_name(&files.files[from].name, &written) {
                Err(error) => Err(vec![error]),
                Ok(path) if path == name => Ok(0),
                Ok(path) if by_name.len() >= MOST_FILES && !by_name.contains_key(&path) => {
                    Err(vec![too_many_files()])
                }
                Ok(path) => by_name
                    .entry(path)
                    .or_insert_with_key(|path| {
                        files.read(path, Notation::of(path), elements, options.loader, &mut wanted)
                    })
                    .clone(),
            };
            files.named.insert(node, found);
        }
        Ok(files)
    }

    fn read(
        &mut self,
        name: &str,
        notation: Notation,
        elements: bool,
        loader: &dyn Loader,
        wanted: &mut Vec<(usize, NodeId)>,
    ) -> Found {
        let source = loader.load(name).map_err(|error| vec![error])?;
        let base = self.sources.add(source.clone()).map_err(|error| vec![error])?;
        let first_node = self.tree.node_count();
        let root = match &mut self.surveyed {
            None => read(notation, &source, base, elements, &mut self.tree)?,
            Some((files, all_errors)) => {
                let Reading { root, syntax, errors } =
                    read_losslessly(notation, &source, base, elements, &mut self.tree);
                let (name, nodes) = (name.to_owned(), first_node..self.tree.node_count());
                let is_sound = errors.is_empty();
                files.push(SurveyedFile {
                    name,
                    source,
                    base,
                    notation,
                    root,
                    nodes,
                    syntax,
                    is_sound,
                });
                all_errors.extend(errors);
                root
            }
        };

        let index = self.files.len();
        let (mut blocks, mut layout) = (Vec::new(), None);
        for id in (first_node..self.tree.node_count()).map(NodeId) {
            if let Kind::Block { name, .. } = self.tree[id].kind {
                blocks.push((name, id));
            }
            match self.call_and_first_argument(id) {
                Some((command @ ("include" | "import" | "extends"), file)) => {
                    layout = layout.or((command == "extends").then_some(file));
                    wanted.push((index, file));
                }
                Some(("define" | "let", name)) => self.defined.push(name),
                _ => {}
            }
        }
        blocks.sort_by_key(|&(name, _)| self.tree.word(name));
        self.files.push(File { name: name.to_owned(), root, blocks, layout });
        Ok(index)
    }

    /// The names of the layouts that the first file extends, the nearest first.
    pub fn layouts(&self) -> impl Iterator<Item = &str> {
        let parent = |file: &&File| {
            let index = self.named.get(&file.layout?)?.as_ref().ok()?;
            Some(&self.files[*index])
        };
        // They may go in a circle, which is reported later.
        let chain = std::iter::successors(self.files.first(), parent).take(self.files.len());
        chain.skip(1).map(|file| file.name.as_str())
    }

    fn call_and_first_argument(&self, id: NodeId) -> Option<(&str, NodeId)> {
        match &self.tree[id].kind {
            Kind::Command { name, args } => Some((self.tree.word(*name), *args.first()?)),
            Kind::Call { callee, args } => match self.tree[*callee].kind {
                Kind::Name(name) => Some((self.tree.word(name), args.first()?.value)),
                _ => None,
            },
            _ => None,
        }
    }

    /// The text of a string, or of a text argument with no form in it.
    pub fn literal(&self, id: NodeId) -> Option<Cow<'_, str>> {
        let plain = |piece: &NodeId| match self.tree[*piece].kind {
            Kind::Plain(text) => Some(self.tree.word(text)),
            _ => None,
        };
        match &self.tree[id].kind {
            Kind::Literal(value) => value.as_str().map(|(_, text)| Cow::Borrowed(text)),
            Kind::Text(pieces) => match pieces.as_slice() {
                [only] => plain(only).map(Cow::Borrowed),
                _ => pieces.iter().map(plain).collect::<Option<String>>().map(Cow::Owned),
            },
            _ => None,
        }
    }

    /// Whether any `@define[...]` or `@let[...]` in any file spells this name.
    pub fn defines(&self, name: &str) -> bool {
        self.defined.iter().any(|&node| self.literal(node).is_some_and(|defined| defined == name))
    }
}
