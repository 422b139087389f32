//! Carries out a source's instructions, line by line, into a [`Document`].

mod apply;
mod expand;
mod files;
mod variables;
mod writer;

use std::rc::Rc;

use at_template::{Budget, Diagnostic, Error, ErrorKind};
pub use files::{File, Files};
use variables::Variables;
use writer::{Setting, Writer};

use crate::document::{
    Alignment, Document, Element, Format, GUTTER, MetaEntry, Note, Piece, Place, columns, harmless,
};
use crate::read::{self, BLANKS, shown};
use crate::style::{Color, Layer, Style};

const MOST_ERRORS: usize = 25;
const STEPS_PER_LINE: usize = 40;

/// Gives the text of a `@val` that names no variable.
pub type Evaluate<'h> = dyn Fn(&str) -> Result<String, Error> + 'h;

/// All the formatting that holds from an instruction onward.
#[derive(Clone)]
struct Settings {
    format: Rc<Format>,
    has_hard_lines: bool,
    /// Inside art: whether lines were hard before it.
    art: Option<bool>,
    /// How many areas of each effect are open.
    areas: [usize; 4],
    colors: [Color; 2],
    layer: Layer,
    marks: Rc<[String]>,
}

/// What the instructions of one line have asked for so far. It is written when all have run.
#[derive(Default)]
struct Pending {
    alignment: Option<Alignment>,
    effects: [bool; 4],
    colors: [Option<Color>; 2],
    before: Vec<Insertion>,
    after: Vec<Insertion>,
    notes: Vec<(Note, Place)>,
    /// The last instruction that changed the room for text.
    reshaped_at: Option<Place>,
    is_comment: bool,
}

enum Insertion {
    Text(String),
    Tab(usize),
    DropSpace,
}

struct Composer<'c> {
    width: usize,
    budget: &'c mut Budget,
    evaluate: Option<&'c Evaluate<'c>>,
    files: Files,
    /// The files being read and the variables being evaluated, outermost first.
    open_files: Vec<File>,
    open_variables: Vec<String>,
    settings: Settings,
    variables: Variables,
    meta: Vec<MetaEntry>,
    numberings: usize,
    writer: Writer,
    errors: Vec<Diagnostic>,
}

pub fn compose(
    file: File,
    files: Files,
    width: usize,
    evaluate: Option<&Evaluate<'_>>,
    budget: &mut Budget,
) -> Result<Document, Error> {
    let settings = Settings {
        format: Rc::default(),
        has_hard_lines: false,
        art: None,
        areas: [0; 4],
        colors: Default::default(),
        layer: Layer::Foreground,
        marks: Rc::new(["*".to_owned()]),
    };
    let mut composer = Composer {
        width,
        budget,
        evaluate,
        files,
        open_files: Vec::new(),
        open_variables: Vec::new(),
        settings,
        variables: Variables::default(),
        meta: Vec::new(),
        numberings: 0,
        writer: Writer::default(),
        errors: Vec::new(),
    };
    composer.file(file);
    let has_stopped = composer.must_stop();
    let Composer { writer, meta, mut errors, .. } = composer;
    let document = Document { meta, ..writer.finish() };
    if !has_stopped {
        errors.extend(unknown_labels(&document).take(MOST_ERRORS - errors.len()));
    }
    Error::from_diagnostics(errors).map_or(Ok(document), Err)
}

fn unknown_labels(document: &Document) -> impl Iterator<Item = Diagnostic> {
    document.pages.iter().flat_map(|page| &page.footnotes).filter_map(|footnote| {
        match &footnote.note {
            Note::Citation(name) if !document.labels.contains_key(name) => {
                let mut labels: Vec<_> = document.labels.keys().map(String::as_str).collect();
                labels.sort_unstable();
                let error = Diagnostic::new(
                    ErrorKind::Undefined,
                    format!("there is no label `{}`", shown(name)),
                );
                Some(
                    footnote
                        .place
                        .locate(error)
                        .suggesting(name, labels)
                        .hint("mark a line with `@label{name}`"),
                )
            }
            _ => None,
        }
    })
}

impl Composer<'_> {
    fn must_stop(&self) -> bool {
        self.errors.len() >= MOST_ERRORS
            || self.errors.last().is_some_and(|last| last.kind() == ErrorKind::Limit)
    }

    /// Reads every line. An error costs only the rest of its line, so that others are found too.
    fn file(&mut self, file: File) {
        let source = file.source.clone();
        self.open_files.push(file);
        let (mut start, mut is_after_blank) = (0, false);
        for line in source.text().split_terminator('\n') {
            let place = Place { source: source.clone(), bytes: start..start + line.len() };
            let is_blank = line.trim_matches(BLANKS).is_empty();
            let done =
                self.budget.spend(STEPS_PER_LINE + line.len()).and_then(|()| match is_blank {
                    true => self.blank_line(is_after_blank),
                    false => self.line(line, &place),
                });
            if let Err(error) = done
                && !self.must_stop()
            {
                self.errors.push(place.locate(error));
            }
            if self.must_stop() {
                break;
            }
            (start, is_after_blank) = (start + line.len() + 1, is_blank);
        }
        self.open_files.pop();
    }

    fn blank_line(&mut self, is_after_blank: bool) -> Result<(), Diagnostic> {
        self.writer.end_paragraph();
        if is_after_blank || self.settings.has_hard_lines {
            self.budget.hold(size_of::<Element>())?;
            self.writer.add(Element::BlankLines(1));
        }
        Ok(())
    }

    fn line(&mut self, line: &str, place: &Place) -> Result<(), Diagnostic> {
        let mut pending = Pending::default();
        match line.strip_prefix('@') {
            Some(instructions) => self.instructions(instructions, place, true, &mut pending)?,
            None => self.insert_text(line, &mut pending),
        }
        if let Some(place) = &pending.reshaped_at {
            self.check_room(place)?;
        }
        self.write(pending, place)
    }

    /// Runs a list of instructions. If it is not `written` at `place`, it is a variable's value.
    fn instructions(
        &mut self,
        list: &str,
        place: &Place,
        written: bool,
        pending: &mut Pending,
    ) -> Result<(), Diagnostic> {
        let place_of = |bytes: std::ops::Range<usize>| match (written, place.bytes.start + 1) {
            (true, start) => Place {
                source: place.source.clone(),
                bytes: start + bytes.start..start + bytes.end,
            },
            (false, _) => place.clone(),
        };
        self.budget
            .hold(list.len() + list.matches(';').count() * size_of::<read::Instruction>())?;
        let line =
            read::instructions(list).map_err(|(error, bytes)| place_of(bytes).locate(error))?;
        for (instruction, bytes) in line.instructions {
            let place = place_of(bytes);
            self.apply(instruction, &place, pending).map_err(|error| place.locate(error))?;
            if pending.is_comment || self.must_stop() {
                return Ok(());
            }
        }
        let Some(rest) = line.rest else {
            pending.is_comment = true;
            return Ok(());
        };
        let after_blank = rest.strip_prefix(BLANKS);
        if after_blank.is_none()
            && !rest.is_empty()
            && matches!(pending.before.last(), Some(Insertion::Text(_)))
        {
            pending.before.push(Insertion::DropSpace);
        }
        self.insert_text(after_blank.unwrap_or(rest), pending);
        Ok(())
    }

    fn insert_text(&self, text: &str, pending: &mut Pending) {
        let is_art = self.settings.art.is_some();
        let text = if is_art { text.trim_end_matches(BLANKS) } else { text.trim_matches(BLANKS) };
        pending.before.push(Insertion::Text(harmless(text, is_art)));
    }

    fn check_room(&mut self, place: &Place) -> Result<(), Diagnostic> {
        let format = &self.settings.format;
        self.budget.spend(format.prefix.len() * 4)?;
        let indent = format.indent((*self.writer.first_indent()).max(0));
        let gutter = if format.numbering.is_some() { GUTTER } else { 0 };
        match indent.saturating_add(gutter + columns(&format.prefix)) < self.width {
            true => Ok(()),
            false => Err(place.no_room(self.width)),
        }
    }

    fn style(&self, pending: &Pending) -> Style {
        Style {
            effects: std::array::from_fn(|at| pending.effects[at] || self.settings.areas[at] > 0),
            colors: std::array::from_fn(|at| {
                pending.colors[at].unwrap_or(self.settings.colors[at])
            }),
        }
    }

    fn write(&mut self, pending: Pending, place: &Place) -> Result<(), Diagnostic> {
        let mut setting = Setting {
            style: self.style(&pending),
            format: Rc::clone(&self.settings.format),
            place: place.clone(),
        };
        if let Some(alignment) = pending.alignment {
            Rc::make_mut(&mut setting.format).alignment = alignment;
        }
        let is_own_line = self.settings.has_hard_lines || pending.alignment.is_some();
        let mut insertions = pending.before;
        insertions.extend(pending.after);
        insertions
            .retain(|insertion| !matches!(insertion, Insertion::Text(text) if text.is_empty()));
        let has_insertions = !insertions.is_empty();
        if has_insertions {
            self.writer.start_line();
        }
        for insertion in insertions {
            match insertion {
                Insertion::Text(text) => {
                    self.budget.hold(text.len() + 2 * size_of::<Piece>())?;
                    self.writer.text(text, &setting);
                }
                Insertion::Tab(spaces) => self.writer.tab(spaces),
                Insertion::DropSpace => self.writer.drop_space(),
            }
        }
        for (note, place) in pending.notes {
            let mark_bytes = self.writer.footnote(note, &self.settings.marks, place, &setting);
            self.budget.hold(2 * (mark_bytes + size_of::<Piece>()))?;
        }
        if is_own_line {
            self.writer.close_line();
        }
        Ok(())
    }
}
