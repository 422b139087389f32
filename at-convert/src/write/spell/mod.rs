//! Writes lines down as At source.

mod atoms;

use self::atoms::{Atom, Fence, FormEnd};
pub use self::atoms::{is_name, quoted};
use super::indent::{self, Start, is_only_blanks, leading_blanks};
use super::lines::{Line, Lines, is_blank, prints};
use super::piece::{Form, Piece, Role};
use super::{ORIGIN_MARK, Style};

const STEP: &str = "  ";

pub struct Writer {
    pub style: Style,
}

/// Where the lines of one text stand.
#[derive(Clone, Copy)]
struct Surroundings<'s> {
    margin: &'s str,
    /// The indentation that the forms around give to what it prints.
    given: &'s str,
    /// Blanks at the end of a line would be dropped.
    is_braced: bool,
    /// Only one of its lines prints.
    is_one_line: bool,
}

impl Writer {
    pub fn file(&self, lines: &[Line]) -> String {
        let starts = indent::starts(lines, "", self.style).lines;
        let around = Surroundings {
            margin: "",
            given: "",
            is_braced: false,
            is_one_line: is_one_line(lines),
        };
        atoms::join(&self.lines(lines, &starts, around), Fence::PLAIN, self.style)
    }

    /// A form without its `@`. Its later lines start at `margin`.
    pub fn form(&self, form: &Form<Lines>, margin: &str, given: &str) -> String {
        let code = |code: &str| code.replace('\n', &format!("\n{margin}"));
        let mut text = String::new();
        if let Role::Choice { subject: Some(subject), .. } = &form.role {
            let inner = format!("{margin}{STEP}");
            for arm in &form.arms {
                text += &format!(
                    "\n{inner}@{}{}",
                    code(&arm.head),
                    self.body(form, &arm.body.0, &inner, given)
                );
            }
            return format!("match ({}) {{{text}\n{margin}}}", code(subject));
        }
        for arm in &form.arms {
            text += &code(&arm.head);
            text += &self.body(form, &arm.body.0, margin, given);
        }
        text + &code(&form.tail)
    }

    fn body(&self, form: &Form<Lines>, mut lines: &[Line], margin: &str, given: &str) -> String {
        let own_lines = form.is_alone && form.is_control();
        if let [before @ .., last] = lines
            && last.is_empty()
            && !own_lines
            && before.iter().all(is_silent)
        {
            lines = before;
        }
        if lines.is_empty() {
            return "{}".to_owned();
        } else if !own_lines
            && let [first, second] = lines
            && first.is_empty()
            && second.is_empty()
            && !self.style.is_markup
        {
            return r#"{@"\n"}"#.to_owned();
        }
        let inner = format!("{margin}{STEP}");
        let around = Surroundings {
            margin: &inner,
            given,
            is_braced: true,
            is_one_line: is_one_line(lines),
        };
        if let ([Line::Text(pieces)], false) = (lines, own_lines)
            && fits_one_line(pieces)
            && !(self.style.is_tidy && leading_blanks(pieces).len() > 1)
        {
            return atoms::braced("", &self.pieces(pieces, 0, margin), "", self.style);
        }
        let mut starts = indent::starts(lines, given, self.style);
        if self.style.is_tidy && !form.is_frozen {
            starts.dedent(lines, self.style);
        } else if !own_lines
            && matches!(lines[0], Line::Text(_))
            && (starts.would_be_lost() || is_indented(&lines[1..]))
        {
            return self.body_as_it_is(lines, &starts.lines, margin);
        } else if starts.would_be_lost() {
            starts.anchor(lines);
        }
        atoms::braced(
            "\n",
            &self.lines(lines, &starts.lines, around),
            &format!("\n{margin}"),
            self.style,
        )
    }

    /// Braces take no indentation from a text that starts on their line.
    fn body_as_it_is(&self, lines: &[Line], starts: &[Start], margin: &str) -> String {
        let around = Surroundings { margin: "", given: "", is_braced: true, is_one_line: false };
        let mut atoms = self.lines(lines, starts, around);
        if lines[0].is_empty() {
            atoms.insert(0, Atom::Nothing);
        }
        atoms::braced("", &atoms, &format!("\n{margin}"), self.style)
    }

    fn lines(&self, lines: &[Line], starts: &[Start], around: Surroundings<'_>) -> Vec<Atom> {
        let mut atoms = Vec::new();
        for (index, (line, start)) in lines.iter().zip(starts).enumerate() {
            atoms.extend((index > 0).then(|| Atom::Text("\n".to_owned())));
            let margin = format!("{}{}", around.margin, start.blanks);
            match line {
                Line::Text(pieces) if pieces.is_empty() => {}
                Line::Text(pieces) if is_only_blanks(pieces) && self.style.is_tidy => {}
                Line::Text(pieces) if is_only_blanks(pieces) && !around.is_braced => {
                    atoms.push(Atom::Text(leading_blanks(pieces).to_owned()))
                }
                Line::Text(pieces) => {
                    atoms.push(Atom::Text(margin.clone()));
                    self.text_line(pieces, start, &margin, around, &mut atoms);
                }
                Line::Alone(form) if form.role == Role::Comment => {
                    atoms.extend([
                        Atom::Text(margin.clone()),
                        Atom::comment_lines(&form.tail, &margin),
                    ]);
                }
                Line::Alone(form) => {
                    let given = if self.style.is_tidy {
                        String::new()
                    } else {
                        format!("{}{}", around.given, start.blanks)
                    };
                    let given = if form.is_control() && prints(form) { &given } else { "" };
                    atoms.extend([Atom::Text(margin.clone()), self.atom(form, &margin, given)]);
                }
            }
        }
        atoms
    }

    fn text_line(
        &self,
        pieces: &[Piece<Lines>],
        start: &Start,
        margin: &str,
        around: Surroundings<'_>,
        out: &mut Vec<Atom>,
    ) {
        let blanks = leading_blanks(pieces);
        let spelt = &blanks[start.covered..];
        let mut atoms = self.pieces(pieces, blanks.len(), margin);
        if !spelt.is_empty() {
            atoms.insert(0, Atom::Blanks(spelt.to_owned()));
        }
        if around.is_braced
            && !self.style.is_tidy
            && let Some(Atom::Text(last)) = atoms.last_mut()
        {
            let trailing = last.split_off(last.trim_end_matches([' ', '\t']).len());
            atoms.extend((!trailing.is_empty()).then_some(Atom::Blanks(trailing)));
        }
        let mut solid =
            pieces.iter().filter(|piece| !matches!(piece, Piece::Text(text) if is_blank(text)));
        if let (Some(Piece::Form(form)), None) = (solid.next(), solid.next())
            && !atoms.iter().any(|atom| matches!(atom, Atom::Blanks(_)))
            && self.needs_guard(form, &atoms, !start.blanks.is_empty(), around)
        {
            atoms.insert(1, Atom::Nothing);
        }
        out.append(&mut atoms);
    }

    /// Whether a form with nothing else in its line would print other text by standing alone.
    fn needs_guard(
        &self,
        form: &Form<Lines>,
        atoms: &[Atom],
        is_indented: bool,
        around: Surroundings<'_>,
    ) -> bool {
        let shape = form.shape();
        let has_own_lines = form.role == Role::Loop && atoms[0].has_break();
        let may_vanish = !shape.is_filled && (is_indented || !around.is_one_line);
        let differs = has_own_lines
            || may_vanish
            || atoms.len() > 1
            || (is_indented && (shape.has_breaks || form.is_frozen));
        let takes_line = !matches!(form.role, Role::Value { takes_line: false, .. });
        takes_line && differs && (!self.style.is_tidy || form.is_frozen || form.role == Role::Jump)
    }

    /// The pieces of one line, less its first blanks. Where the source had a line end next to a
    /// statement, so does the result, in a comment.
    fn pieces(&self, pieces: &[Piece<Lines>], skipped: usize, margin: &str) -> Vec<Atom> {
        let (mut atoms, mut follows_line_end) = (Vec::new(), false);
        for (index, piece) in pieces.iter().enumerate() {
            let (atom, edges) = match piece {
                Piece::Text(text) if index == 0 && text.len() == skipped => continue,
                Piece::Text(text) => {
                    (Atom::Text(text[if index == 0 { skipped } else { 0 }..].to_owned()), None)
                }
                Piece::Form(form) => {
                    (self.atom(form, margin, ""), is_statement(form).then_some(&form.edges))
                }
            };
            let starts_blank = matches!(&atom, Atom::Text(text) if text.starts_with([' ', '\t']));
            let breaks = follows_line_end || edges.is_some_and(|edges| edges.indent.is_some());
            if breaks && !atoms.is_empty() && !starts_blank {
                atoms.push(Atom::Joint(margin.to_owned()));
            }
            follows_line_end = edges.is_some_and(|edges| edges.ends_line);
            atoms.push(atom);
        }
        atoms
    }

    fn atom(&self, form: &Form<Lines>, margin: &str, given: &str) -> Atom {
        if form.role == Role::Comment {
            return Atom::block_comment(&form.tail);
        }
        let text = self.form(form, margin, given);
        let end = match form.role {
            Role::Value { .. } => FormEnd::Expression,
            _ if form.is_control() => FormEnd::MayTakeElse,
            _ => FormEnd::Other,
        };
        Atom::Form { text, end, mark: format!("{ORIGIN_MARK}{}{ORIGIN_MARK}", form.origin) }
    }
}

fn is_statement(form: &Form<Lines>) -> bool {
    !matches!(form.role, Role::Value { takes_line: false, .. })
}

fn is_silent(line: &Line) -> bool {
    matches!(line, Line::Alone(form) if !prints(form))
}

/// Whether there is text, and all of it is indented.
fn is_indented(lines: &[Line]) -> bool {
    let mut texts = lines
        .iter()
        .filter_map(|line| if let Line::Text(pieces) = line { Some(pieces) } else { None })
        .filter(|pieces| !pieces.is_empty())
        .peekable();
    texts.peek().is_some() && texts.all(|pieces| !leading_blanks(pieces).is_empty())
}

fn is_one_line(lines: &[Line]) -> bool {
    lines.iter().filter(|line| !is_silent(line)).count() == 1
}

/// Whether no statement in a line had a line of its own in the source, or needs several now.
fn fits_one_line(pieces: &[Piece<Lines>]) -> bool {
    pieces.iter().all(|piece| {
        let Piece::Form(form) = piece else { return true };
        let is_short = |lines: &Lines| match lines.0.as_slice() {
            [Line::Text(inner)] => fits_one_line(inner),
            lines => lines.is_empty(),
        };
        let had_line = form.edges.indent.is_some() || form.edges.ends_line;
        let is_lone_call = pieces.len() == 1 && form.arms.is_empty();
        !(had_line && is_statement(form) && !is_lone_call)
            && form.arms.iter().all(|arm| is_short(&arm.body))
    })
}
