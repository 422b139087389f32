//! From the tree of one template to the pieces of its result.

mod arguments;
mod assign;
mod blocks;
mod calls;
mod code;
mod conditions;
mod expr;
mod files;
mod filters;
mod flow;
mod format;
mod hoist;
mod imports;
mod inherit;
mod loops;
mod macros;
mod messages;
mod mutation;
mod operators;
mod order;
mod print;
mod rust;
mod scope;
mod table;

use std::collections::{BTreeMap, BTreeSet};

use at_core::diagnostic::{Diagnostic, Location, warning};
use at_core::escape::{Escaping, Place};
use at_core::lower::escaping_of;

use self::code::Code;
use self::conditions::Known;
use self::scope::{Frame, FrameKind};
pub use self::table::is_spoken_for;
use crate::Command;
use crate::facts::{Facts, Kind, Lesson, Lessons, Site};
use crate::options::Dialect;
use crate::project::Project;
use crate::tree::{Edges, Node, NodeKind, Span};
use crate::write::{self, Arm, Form, Piece, Role, Style, Written, prints, quoted};

/// Ends the name of each macro, until it is known whether it would hide a builtin or a command.
pub const MACRO_MARK: &str = "__at_macro";

/// The offset of what belongs to the file as a whole, and to no tag.
const WHOLE_FILE: usize = usize::MAX;

/// The site of what belongs to all files, as the name of a block does.
const WHOLE_PROJECT: Site = (usize::MAX, WHOLE_FILE);

#[derive(Default)]
pub struct Translation {
    pub written: Written,
    pub facts: Facts,
    pub is_whole: bool,
    /// By their offsets, since a part of the tree may be translated twice.
    pub warnings: BTreeMap<(usize, &'static str), Diagnostic>,
    pub commands: BTreeSet<Command>,
    pub helpers: BTreeSet<String>,
    /// The offsets of the values that it prints as data.
    pub prints: BTreeSet<usize>,
}

/// Where the output has got to.
#[derive(Clone, Copy)]
struct Page {
    escaping: Escaping,
    place: Place,
    /// The source escaped what it printed here.
    autoescapes: bool,
    /// It may be printed where At adds no indentation.
    is_frozen: bool,
}

struct Translator<'t> {
    project: &'t Project<'t>,
    lessons: &'t mut Lessons,
    index: usize,
    source: &'t str,
    dialect: Dialect,
    tree: &'t [Node],
    frames: Vec<Frame>,
    /// What the conditions around say of paths in the data.
    known: Vec<(String, Known)>,
    /// How many conditions of an expression this is under.
    conditions: usize,
    /// How many parts of the outermost value have been translated, while one is being.
    parts: Option<usize>,
    page: Page,
    /// How many lines so far were in a place that At does not indent.
    frozen_lines: usize,
    /// How many `@set` forms there are so far.
    assignments: usize,
    /// The macros and imports that were moved up, and the macros that are waiting for those.
    moved: BTreeSet<usize>,
    waiting: Vec<usize>,
    /// The imports that go at the top.
    imports: Vec<String>,
    /// Some call of a command of the application's is in no branch, loop or macro.
    always_needs_commands: bool,
    result: Translation,
}

pub fn translate(project: &Project<'_>, lessons: &mut Lessons, index: usize) -> Translation {
    let unit = &project.units[index];
    let escaping = escaping_of(&unit.result_name);
    let autoescapes = project.options.autoescape && escaping.is_markup();
    let is_frozen = lessons.has((index, WHOLE_FILE), Lesson::Frozen, "");
    let mut translator = Translator {
        project,
        lessons,
        index,
        source: unit.template.source.text(),
        dialect: project.options.dialect,
        tree: unit.tree.as_deref().unwrap_or_default(),
        frames: Vec::new(),
        known: Vec::new(),
        conditions: 0,
        parts: None,
        page: Page { escaping, place: Place::start(escaping), autoescapes, is_frozen },
        frozen_lines: 0,
        assignments: 0,
        moved: BTreeSet::new(),
        waiting: Vec::new(),
        imports: Vec::new(),
        always_needs_commands: false,
        result: Translation { is_whole: true, ..Translation::default() },
    };
    let pieces = match &unit.tree {
        Ok(_) => translator.whole_file(),
        Err(failure) => translator.unreadable_file(&failure.span, &failure.reason),
    };
    let written = write::file(pieces, translator.style());
    let mut result = translator.result;
    (result.facts.ending, result.facts.shape) = (written.ending, written.shape);
    Translation { written, ..result }
}

pub fn not_converted_warning(reason: &str, place: Location) -> Diagnostic {
    warning("not-converted", reason).at(place)
}

impl Translator<'_> {
    fn whole_file(&mut self) -> Vec<Piece> {
        self.enter_given_names();
        self.frames.push(Frame::new(FrameKind::File, WHOLE_FILE));
        let mut pieces = Vec::new();
        self.declare_needed_inside(&mut pieces);
        match self.tree.iter().position(|node| matches!(node.kind, NodeKind::Extends(_))) {
            Some(extends) => self.child(extends, &mut pieces),
            None => self.layout_or_page(&mut pieces),
        }
        // An include drops a last line break, which it could not put back if there may be none.
        if self.lessons.has((self.index, WHOLE_FILE), Lesson::IncludedInLine, "")
            && let Some(Piece::Form(last)) =
                pieces.iter_mut().rfind(|piece| prints(std::slice::from_ref(piece)))
        {
            last.stays_inline = true;
        }
        self.export();
        if !self.result.helpers.is_empty() {
            let file = quoted(&self.project.options.helper_file);
            self.imports.insert(0, format!("import({file}, as: {})", self.project.helper_alias));
        }
        // The source could be rendered without them, where At would refuse to load.
        if !self.always_needs_commands
            && !self.result.commands.is_empty()
            && self.dialect != Dialect::Askama
        {
            let names: BTreeSet<_> =
                self.result.commands.iter().map(|command| quoted(&command.name)).collect();
            self.imports.push(format!(
                "import(optional: {})",
                code::listing("[", &Vec::from_iter(names), "]")
            ));
        }
        // A licence or a description stays at the top.
        let top = pieces
            .iter()
            .take_while(|piece| matches!(piece, Piece::Form(form) if form.role == Role::Comment))
            .count();
        let imports = self.imports.iter().map(|import| self.silent(None, import.clone()));
        pieces.splice(top..top, imports.collect::<Vec<_>>());
        pieces
    }

    /// The failure comes first, and the source stays as a comment.
    fn unreadable_file(&mut self, span: &Span, reason: &str) -> Vec<Piece> {
        let failure = self.not_converted(span, reason);
        let comment = self.form(None, Role::Comment, Vec::new(), format!("\n{}", self.source));
        vec![self.silent(None, format!("let(_ = {})", failure.text)), Piece::Form(comment)]
    }

    fn body(&mut self, nodes: &[Node]) -> Vec<Piece> {
        let mut out = Vec::new();
        self.nodes(nodes, &mut out);
        out
    }

    fn nodes(&mut self, nodes: &[Node], out: &mut Vec<Piece>) {
        nodes.iter().for_each(|node| self.node(node, out));
    }

    fn node(&mut self, node: &Node, out: &mut Vec<Piece>) {
        use NodeKind::*;
        match &node.kind {
            Macro(_) | Import(_) if self.moved.contains(&node.span.start) => {}
            Text(text) => self.text(text, out),
            Comment(text) => out.push(Piece::Form(self.form(
                Some(node),
                Role::Comment,
                Vec::new(),
                text.clone(),
            ))),
            Print(value) => self.print(node, value, out),
            If(arms, otherwise) => self.conditional(node, arms, otherwise.as_deref(), out),
            Match(subject, cases) => self.matching(node, subject, cases, out),
            For(each) => self.repetition(node, each, out),
            Break => self.jump(node, "break()", out),
            Continue => self.jump(node, "continue()", out),
            Scope(body) => self.scope(node, body, out),
            Transparent(body) => self.nodes(body, out),
            Autoescape(is_on, body) => {
                let outer = std::mem::replace(&mut self.page.autoescapes, *is_on);
                self.nodes(body, out);
                self.page.autoescapes = outer;
            }
            Set(target, value) => self.set(node, target, value, out),
            SetGlobal(name, value) => self.set_global(node, name, value, out),
            Declare(name, value) => self.declare(node, name, value.as_ref(), out),
            Update(target, operator, value) => self.update(node, target, operator, value, out),
            SetBlock(name, filters, body) => self.set_block(node, name, filters, body, out),
            Do(value) => self.evaluate(node, value, out),
            FilterBlock(filters, body) => self.filter_block(node, filters, body, out),
            Macro(definition) => self.define(node, definition, out),
            CallBlock(params, call, body) => self.call_block(node, params, call, body, out),
            Block(name, body) => self.block(node, name, body, out),
            Extends(_) => self.unreadable(
                node,
                "At has `extends` only once, at the top level of a file",
                &[],
                out,
            ),
            Include { name, ignore_missing, with_context } => {
                self.include(node, name, *ignore_missing, *with_context, out)
            }
            Import(import) => self.import(node, import, out),
            Message(message) => self.message_block(node, message, out),
            Unreadable(reason, body) => self.unreadable(node, reason, body, out),
        }
    }

    /// A `@let` can stand wherever a tag can, and runs in an imported file too.
    fn unreadable(&mut self, node: &Node, reason: &str, body: &[Node], out: &mut Vec<Piece>) {
        let failure = self.not_converted(&node.span, reason);
        out.push(self.silent(Some(node), format!("let(_ = {})", failure.text)));
        self.nodes(body, out);
    }

    fn style(&self) -> Style {
        Style {
            is_markup: self.page.escaping.is_markup(),
            is_tidy: self.project.units[self.index].is_tidy,
        }
    }

    /// With no node it is the converter's own, and gets a line to itself where it can.
    fn form(&self, node: Option<&Node>, role: Role, arms: Vec<Arm>, tail: String) -> Form {
        let edges = node.map_or(Edges { indent: Some(String::new()), ends_line: true }, |node| {
            node.edges.clone()
        });
        let origin = node.map_or(0, |node| node.span.start);
        Form {
            role,
            arms,
            tail,
            edges,
            origin,
            is_frozen: self.is_frozen(),
            stays_inline: false,
            is_alone: false,
        }
    }

    fn is_frozen(&self) -> bool {
        self.page.is_frozen || self.page.place.keeps_whitespace()
    }

    /// Notes that a file, a macro or the blocks of a name are printed here.
    fn note_printed(&mut self, site: Site, name: &str) {
        if self.is_frozen() {
            self.learn(site, Lesson::Frozen, name);
        }
    }

    /// Translates text that is printed somewhere else than where it stands.
    fn apart<T>(&mut self, site: Site, name: &str, inside: impl FnOnce(&mut Self) -> T) -> T {
        let is_frozen = self.is_frozen() || self.lessons.has(site, Lesson::Frozen, name);
        let page = Page { place: Place::start(self.page.escaping), is_frozen, ..self.page };
        let outer = (std::mem::replace(&mut self.page, page), self.frozen_lines);
        let value = inside(self);
        if self.page.place.keeps_whitespace() {
            self.learn((self.index, WHOLE_FILE), Lesson::Frozen, "");
        }
        (self.page, self.frozen_lines) = outer;
        value
    }

    fn silent(&self, node: Option<&Node>, text: String) -> Piece {
        Piece::Form(self.form(node, Role::Silent, Vec::new(), text))
    }

    fn site(&self, node: &Node) -> Site {
        (self.index, node.span.start)
    }

    fn learn(&mut self, site: Site, lesson: Lesson, name: &str) {
        self.lessons.learn(site, lesson, name);
    }

    fn locate(&self, span: &Span) -> Location {
        self.project.units[self.index].template.source.locate(span.clone())
    }

    /// What fails when it is evaluated, and shows the source that it stands for.
    fn not_converted(&mut self, span: &Span, reason: &str) -> Code {
        let found = not_converted_warning(reason, self.locate(span))
            .hint("the result fails where it has `not converted`: write that part by hand");
        self.result.warnings.entry((span.start, "not-converted")).or_insert(found);
        self.result.is_whole = false;
        let written = self.source[span.clone()].split_whitespace().collect::<Vec<_>>().join(" ");
        Code::atom(
            format!("error({})", quoted(&format!("not converted: {written}"))),
            Kind::Unknown,
        )
        .filled_if(true)
    }

    fn kept_raw(&mut self, span: &Span, message: &str, hint: &str) {
        let found = warning("kept-raw", message).at(self.locate(span)).hint(hint);
        self.result.warnings.entry((span.start, "kept-raw")).or_insert(found);
    }

    /// The name by which the result calls a function of the helper script.
    fn helper(&mut self, name: &str) -> String {
        self.result.helpers.insert(name.to_owned());
        format!("{}.{name}", self.project.helper_alias)
    }

    fn call_helper(&mut self, name: &str, arguments: &[&Code], kind: Kind) -> Code {
        let texts: Vec<_> = arguments.iter().map(|argument| argument.text.as_str()).collect();
        let call = Code::atom(format!("{}({})", self.helper(name), texts.join(", ")), kind);
        Code { takes_line: true, ..call }.made_of(arguments.iter().copied())
    }
}
