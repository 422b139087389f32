//! A document as pages of finished lines, for any painter.

mod wrap;

use std::collections::HashMap;
use std::rc::Rc;

use at_template::{Budget, Diagnostic};

use crate::document::{
    Block, Document, Element, Footnote, Format, MetaEntry, Note, Piece, Place, columns, harmless,
};
use crate::style::Style;

pub struct Layout {
    pub width: usize,
    pub meta: Vec<Line>,
    pub pages: Vec<Page>,
}

pub struct Page {
    pub body: Vec<Line>,
    pub footnotes: Vec<Line>,
}

pub enum Line {
    /// No wider than the page, and without blanks at its end.
    Text(Vec<Span>),
    Rule(Style),
    /// So many empty lines.
    Blank(usize),
}

pub struct Span {
    pub text: String,
    pub style: Style,
}

struct Setter<'b> {
    width: usize,
    budget: &'b mut Budget,
    lines: Vec<Line>,
    /// The page that is being set, and how many lines it has so far.
    position: (usize, usize),
    /// The last number of each numbering.
    numbers: HashMap<usize, usize>,
    /// The page and line of each anchor.
    anchors: HashMap<usize, (usize, usize)>,
}

pub fn lay_out(
    document: &Document,
    width: usize,
    with_meta: bool,
    budget: &mut Budget,
) -> Result<Layout, Diagnostic> {
    let mut setter = Setter {
        width,
        budget,
        lines: Vec::new(),
        position: (0, 0),
        numbers: HashMap::new(),
        anchors: HashMap::new(),
    };
    let bodies: Vec<_> =
        document.pages.iter().map(|page| setter.body(&page.elements)).collect::<Result<_, _>>()?;
    // Footnotes come second, since one may cite a later page.
    let end = setter.position;
    let mut pages = Vec::new();
    for (body, page) in bodies.into_iter().zip(&document.pages) {
        for Footnote { mark, note, place } in &page.footnotes {
            let note = match note {
                Note::Text(text) => text.clone(),
                Note::Citation(label) => {
                    let anchored =
                        document.labels.get(label).and_then(|anchor| setter.anchors.get(anchor));
                    let (page, line) = anchored.copied().unwrap_or((end.0, end.1.max(1)));
                    format!("{label}: page {page}, line {line}")
                }
            };
            setter.hanging(mark, &note, place)?;
        }
        pages.push(Page { body, footnotes: std::mem::take(&mut setter.lines) });
    }
    if with_meta {
        setter.meta(&document.meta)?;
    }
    Ok(Layout { width, meta: setter.lines, pages })
}

impl Setter<'_> {
    fn body(&mut self, elements: &[Element]) -> Result<Vec<Line>, Diagnostic> {
        self.position = (self.position.0 + 1, 0);
        for element in elements {
            match *element {
                Element::Block(ref block) => self.block(block)?,
                Element::Rule(style) => self.push(Line::Rule(style)),
                Element::BlankLines(count) => self.push(Line::Blank(count)),
            }
        }
        Ok(std::mem::take(&mut self.lines))
    }

    fn push(&mut self, line: Line) {
        self.position.1 += if let Line::Blank(count) = line { count } else { 1 };
        self.lines.push(line);
    }

    /// A key that was given again stands in its first place, with its last value.
    fn meta(&mut self, entries: &[MetaEntry]) -> Result<(), Diagnostic> {
        let mut latest: HashMap<_, _> = entries.iter().map(|entry| (&entry.key, entry)).collect();
        for entry in entries.iter().filter_map(|entry| latest.remove(&entry.key)) {
            self.hanging(&format!("{} :", entry.key), &entry.value, &entry.place)?;
        }
        Ok(())
    }

    /// Text after a lead, with its later lines under its first.
    fn hanging(&mut self, lead: &str, text: &str, place: &Place) -> Result<(), Diagnostic> {
        let hang =
            Some(columns(lead) + 1).filter(|hang| *hang <= self.width / 2).unwrap_or(0) as i64;
        let piece = Piece {
            gap: Default::default(),
            text: harmless(&format!("{lead} {text}"), false),
            style: Style::default(),
            format: Rc::new(Format { spaces: hang, ..Format::default() }),
            is_mark: false,
            anchor: None,
            place: place.clone(),
        };
        self.block(&Block { pieces: vec![piece], first_indent: -hang })
    }
}
