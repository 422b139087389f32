//! Splits pieces into lines, and finds the forms that can have lines of their own.
//!
//! At prints a form that stands alone as whole lines, or as none. A form is *closed* if it does that
//! already, once the blanks before it are carried through it to the text after it. One whose bodies
//! start with a line break, and that has one after it, is made closed by *rotating* the breaks from
//! the starts of its lines to their ends. Any other form stays in its line.

use std::collections::VecDeque;

use super::Style;
use super::piece::{Arm, Form, HasShape, Piece, Pieces, Role, Shape, push_text, shape_of};
use super::separators;

#[derive(Debug)]
pub enum Line {
    Text(Vec<Piece<Lines>>),
    Alone(Form<Lines>),
}

#[derive(Debug, Default)]
pub struct Lines(pub Vec<Line>);

impl Line {
    pub fn is_empty(&self) -> bool {
        matches!(self, Line::Text(pieces) if pieces.is_empty())
    }
}

impl HasShape for Lines {
    fn shape(&self) -> Shape {
        shape(&self.0)
    }
}

pub fn shape(lines: &[Line]) -> Shape {
    let (mut whole, mut printing, mut texts) = (Shape::default(), 0, 0);
    for line in lines {
        let own = match line {
            Line::Text(pieces) => shape_of(pieces),
            Line::Alone(form) => Shape { has_breaks: prints(form), ..form.shape() },
        };
        texts += usize::from(matches!(line, Line::Text(_)));
        printing += usize::from(matches!(line, Line::Text(_)) || own.has_breaks);
        whole = whole.then(own);
    }
    whole.then(Shape { is_filled: texts > 1, has_breaks: printing > 1 })
}

/// Whether a form that stands alone may print a line.
pub fn prints(form: &Form<Lines>) -> bool {
    let mut lines = form.arms.iter().flat_map(|arm| &arm.body.0);
    let line_prints =
        |line: &Line| if let Line::Alone(inner) = line { prints(inner) } else { true };
    form.role == Role::Lines || (form.is_control() && lines.any(line_prints))
}

pub fn is_blank(text: &str) -> bool {
    text.bytes().all(|byte| matches!(byte, b' ' | b'\t'))
}

/// The line break before a page's last form is printed even if the form is not, so none is rotated.
pub fn of_file(pieces: Vec<Piece>, style: Style) -> Vec<Line> {
    Layout { style, rotates_at_end: false, may_jump: false }.open(pieces).0
}

/// A form that stays in its line.
pub fn inline(mut form: Form, style: Style) -> Form<Lines> {
    let layout = Layout { style, rotates_at_end: true, may_jump: false };
    if form.role == Role::Lines {
        let arms = vec![Arm::new("", vec![Piece::Form(form.clone())])];
        form = Form { role: Role::choice(true), arms, tail: String::new(), ..form };
    } else if form.role == Role::Loop {
        separators::finish_head(&mut form, None);
    }
    form.with_bodies(
        |_, body| if is_one_line(&body) { layout.one_line(body) } else { layout.open(body) },
    )
}

/// Whether the pieces print no line break, and none had a line of its own in the source.
fn is_one_line(pieces: &[Piece]) -> bool {
    pieces.iter().all(|piece| match piece {
        Piece::Text(text) => !text.contains('\n'),
        Piece::Form(form) => {
            form.edges.indent.is_none()
                && !form.edges.ends_line
                && form.role != Role::Lines
                && form.arms.iter().all(|arm| is_one_line(&arm.body.0))
        }
    })
}

#[derive(Clone, Copy)]
struct Layout {
    style: Style,
    rotates_at_end: bool,
    /// The pieces are whole lines of a loop, so that leaving it between two of them loses no break.
    may_jump: bool,
}

impl Layout {
    fn one_line(self, pieces: Vec<Piece>) -> Lines {
        let laid_out = pieces.into_iter().map(|piece| match piece {
            Piece::Text(text) => Piece::Text(text),
            Piece::Form(form) => Piece::Form(inline(form, self.style)),
        });
        Lines(vec![Line::Text(laid_out.collect())])
    }

    /// Text that need not end in a line break.
    fn open(self, mut pieces: Vec<Piece>) -> Lines {
        push_text(&mut pieces, "\n");
        self.closed(pieces, "")
    }

    /// Whole lines, the first of which starts with `carried`. Blanks after the last are dropped.
    fn closed(self, pieces: Vec<Piece>, carried: &str) -> Lines {
        let (mut lines, mut line) = (Vec::new(), Vec::new());
        push_text(&mut line, carried);
        let mut rest = VecDeque::from(pieces);
        // How many forms here are known not to rotate.
        let mut fixed = 0;
        while let Some(piece) = rest.pop_front() {
            let form = match piece {
                Piece::Form(form) => form,
                Piece::Text(text) => {
                    for (index, part) in text.split('\n').enumerate() {
                        lines.extend((index > 0).then(|| Line::Text(std::mem::take(&mut line))));
                        push_text(&mut line, part);
                    }
                    continue;
                }
            };
            let before = blanks_of(&line).filter(|_| self.may_jump || !form.jumps());
            if let Some((before, after)) =
                before.and_then(|before| Some((before.clone(), self.carry(&form, &before)?)))
            {
                lines.push(Line::Alone(self.alone(form, &before)));
                line.clear();
                push_text(&mut line, &after);
                fixed -= usize::from(fixed > 0);
                continue;
            }
            rest.push_front(Piece::Form(form));
            if fixed == 0 {
                let run = rest.iter().take_while(|piece| matches!(piece, Piece::Form(_))).count();
                let free = self.rotating(&rest, run);
                if free == run {
                    self.rotate_run(&mut rest, run, &mut lines, std::mem::take(&mut line));
                    continue;
                }
                fixed = run - free;
            }
            fixed -= 1;
            if let Some(Piece::Form(form)) = rest.pop_front() {
                line.push(Piece::Form(inline(form, self.style)));
            }
        }
        Lines(lines)
    }

    /// Of the `run` forms at the front, how many of the last can move after the break that follows.
    fn rotating(self, rest: &VecDeque<Piece>, run: usize) -> usize {
        let Some(Piece::Text(after)) = rest.get(run) else { return 0 };
        let is_at_end = run + 1 == rest.len() && after == "\n" && !self.rotates_at_end;
        let moves = |piece: &&Piece| match piece {
            Piece::Form(form) if is_at_end => {
                form.role == Role::Comment && form.edges.indent.is_none()
            }
            Piece::Form(form) => {
                !form.jumps() && opens(form) && self.carry(&rotated(form.clone()), "").is_some()
            }
            Piece::Text(_) => false,
        };
        if after.starts_with('\n') { rest.range(..run).rev().take_while(moves).count() } else { 0 }
    }

    fn rotate_run(
        self,
        rest: &mut VecDeque<Piece>,
        run: usize,
        lines: &mut Vec<Line>,
        line: Vec<Piece<Lines>>,
    ) {
        let mut below = Vec::new();
        for piece in rest.drain(..run) {
            let Piece::Form(form) = piece else { continue };
            // A remark at the end of a line is about that line, so it goes above it.
            let is_remark =
                form.role == Role::Comment && form.edges.indent.is_none() && below.is_empty();
            let alone = Line::Alone(self.alone(rotated(form), ""));
            if is_remark { lines.push(alone) } else { below.push(alone) }
        }
        lines.push(Line::Text(line));
        lines.append(&mut below);
        if let Some(Piece::Text(after)) = rest.front_mut() {
            after.remove(0);
        }
    }

    fn alone(self, mut form: Form, carried: &str) -> Form<Lines> {
        let is_loop = form.role == Role::Loop;
        form.is_alone = true;
        if is_loop {
            separators::finish_head(&mut form, Some(carried));
        } else if !form.is_control() {
            return form.with_bodies(|_, body| {
                Layout { rotates_at_end: true, may_jump: false, ..self }.open(body)
            });
        }
        form.with_bodies(|index, body| {
            let may_jump = self.may_jump || (is_loop && index == 0);
            Layout { rotates_at_end: true, may_jump, ..self }.closed(body, carried)
        })
    }

    /// The blanks that follow a form with `before` in front of it, if it is closed.
    fn carry(self, form: &Form, before: &str) -> Option<String> {
        match form.role {
            Role::Comment | Role::Silent | Role::Jump => return Some(before.to_owned()),
            Role::Lines => return before.is_empty().then(String::new),
            Role::Value { .. } | Role::Call(_) => return None,
            _ if form.stays_inline => return None,
            Role::Choice { .. } | Role::Loop => {}
        }
        let without_separator = separators::without_whole_lines(form, before);
        let form = without_separator.as_ref().unwrap_or(form);
        if form.role == Role::Loop && !self.jumps_between_lines(&form.arms[0].body, before, before)
        {
            return None;
        }
        let skipped = (!form.is_exhaustive()).then(|| Some(before.to_owned()));
        let mut ends =
            form.arms.iter().map(|arm| self.carry_through(&arm.body.0, before)).chain(skipped);
        let first = ends.next()??;
        ends.all(|end| end.as_ref() == Some(&first)).then_some(first)
    }

    /// A body whose one line may be empty is not closed: At would print no line for it.
    fn carry_through(self, pieces: &[Piece], before: &str) -> Option<String> {
        let (mut blanks, mut breaks, mut is_filled) = (Some(before.to_owned()), 0, false);
        for piece in pieces {
            let is_indented = blanks.as_ref().is_some_and(|blanks| !blanks.is_empty());
            blanks = self.after(piece, blanks);
            is_filled |= match piece {
                Piece::Text(text) => {
                    let has_line = breaks == 0 && (text.contains('\n') || blanks.is_none());
                    breaks += text.matches('\n').count();
                    has_line && (is_indented || !text.starts_with('\n'))
                }
                Piece::Form(form) => {
                    blanks.is_none() && breaks == 0 && (is_indented || form.shape().is_filled)
                }
            };
        }
        blanks.filter(|_| breaks != 1 || is_filled || self.style.is_tidy)
    }

    /// What the line holds after a piece, if that is only blanks.
    fn after(self, piece: &Piece, blanks: Option<String>) -> Option<String> {
        match piece {
            Piece::Text(text) => match text.rsplit_once('\n') {
                Some((_, last)) => Some(last.to_owned()),
                None => blanks.map(|blanks| blanks + text),
            }
            .filter(|line| is_blank(line)),
            Piece::Form(form) => self.carry(form, &blanks?),
        }
    }

    fn jumps_between_lines(self, body: &Pieces, before: &str, of_loop: &str) -> bool {
        let mut blanks = Some(before.to_owned());
        !body.jump()
            || body.0.iter().all(|piece| {
                let here = blanks.clone();
                blanks = self.after(piece, blanks.take());
                match (piece, here) {
                    (Piece::Form(form), here) if form.role == Role::Jump => {
                        here.as_deref() == Some(of_loop)
                    }
                    (Piece::Form(form), Some(here)) if form.jumps() => {
                        blanks.is_some()
                            && form
                                .arms
                                .iter()
                                .all(|arm| self.jumps_between_lines(&arm.body, &here, of_loop))
                    }
                    (Piece::Form(form), None) => !form.jumps(),
                    _ => true,
                }
            })
    }
}

fn blanks_of(line: &[Piece<Lines>]) -> Option<String> {
    match line {
        [] => Some(String::new()),
        [Piece::Text(text)] if is_blank(text) => Some(text.clone()),
        _ => None,
    }
}

/// Whether all that it may print starts with a line break.
fn opens(form: &Form) -> bool {
    let body_opens = |arm: &Arm| {
        let decided = arm.body.0.iter().find_map(|piece| match piece {
            Piece::Text(text) => Some(text.starts_with('\n')),
            Piece::Form(inner) => (!opens(inner)).then_some(false),
        });
        decided.unwrap_or(true) && !arm.body.jump()
    };
    matches!(form.role, Role::Comment | Role::Silent)
        || (form.is_control() && form.arms.iter().all(body_opens))
}

/// Moves the line break at the start of each body to its end.
fn rotated(mut form: Form) -> Form {
    if let Role::Choice { separator, .. } = &mut form.role {
        *separator = None;
    }
    if !form.is_control() {
        return form;
    }
    form.with_bodies(|_, body| {
        let (mut moved, mut has_text) = (Vec::new(), false);
        for piece in body {
            match piece {
                Piece::Text(text) if !has_text => {
                    push_text(&mut moved, &text[1..]);
                    has_text = true;
                }
                Piece::Form(inner) if !has_text => moved.push(Piece::Form(rotated(inner))),
                other => moved.push(other),
            }
        }
        push_text(&mut moved, if has_text { "\n" } else { "" });
        Pieces(moved)
    })
}
