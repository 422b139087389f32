//! What each instruction does.

use std::rc::Rc;

use at_template::Diagnostic;

use super::{Composer, Insertion, Pending};
use crate::document::{Element, Format, MetaEntry, Note, Place, harmless};
use crate::read::{Change, Instruction, Reach, Unit};

const STEPS_PER_INSTRUCTION: usize = 40;
/// The most that an instruction adds to the document, beside its argument.
const BYTES_PER_INSTRUCTION: usize = 128;

impl Composer<'_> {
    pub(super) fn apply(
        &mut self,
        instruction: Instruction<'_>,
        place: &Place,
        line: &mut Pending,
    ) -> Result<(), Diagnostic> {
        self.budget.spend(STEPS_PER_INSTRUCTION)?;
        self.budget.hold(BYTES_PER_INSTRUCTION)?;
        // These two recurse, so they stay out of the large frame of `act`.
        match instruction {
            Instruction::Eval(name) => self.eval(name, place, line),
            Instruction::Source(sourcing, name) => self.source(sourcing, name, place),
            other => self.act(other, place, line),
        }
    }

    fn act(
        &mut self,
        instruction: Instruction<'_>,
        place: &Place,
        line: &mut Pending,
    ) -> Result<(), Diagnostic> {
        let settings = &mut self.settings;
        match instruction {
            Instruction::Align(alignment, Reach::Line) => {
                self.writer.end_block();
                line.alignment = Some(alignment);
            }
            Instruction::Align(alignment, Reach::Onward) => {
                self.reshape(place, line).alignment = alignment
            }
            Instruction::Indent(change, unit, amount) => {
                self.indent(change, unit, amount, place, line)
            }
            Instruction::LevelWidth(spaces) => self.reshape(place, line).level_width = spaces,
            Instruction::Prefix(text) => {
                self.reshape(place, line).prefix = harmless(text, false).into()
            }
            Instruction::Numbering(is_on) => {
                self.reshape(place, line).numbering = is_on.then_some(self.numberings);
                self.numberings += 1;
            }
            Instruction::NumberBlocks(is_on) => {
                Rc::make_mut(&mut settings.format).numbers_blocks = is_on
            }
            Instruction::HardLines(is_on) => {
                if is_on {
                    self.writer.end_block();
                }
                settings.has_hard_lines = is_on;
            }
            Instruction::Art(true) => {
                self.writer.end_block();
                settings.art.get_or_insert(settings.has_hard_lines);
                settings.has_hard_lines = true;
            }
            Instruction::Art(false) => {
                settings.has_hard_lines = settings.art.take().unwrap_or(settings.has_hard_lines)
            }

            Instruction::Rule => self.writer.add(Element::Rule(self.style(line))),
            Instruction::BlankLines(count) => self.writer.add(Element::BlankLines(count)),
            Instruction::PageBreak(until) => self.writer.break_page(until),
            Instruction::AtSign => line.before.push(Insertion::Text("@".to_owned())),
            Instruction::Tab(spaces) => line.before.push(Insertion::Tab(spaces)),
            Instruction::DropSpace => line.before.push(Insertion::DropSpace),

            Instruction::Begin(effect, Reach::Line) => line.effects[effect as usize] = true,
            Instruction::Begin(effect, Reach::Onward) => settings.areas[effect as usize] += 1,
            Instruction::End(effect) => {
                settings.areas[effect as usize] = settings.areas[effect as usize].saturating_sub(1)
            }
            Instruction::Color(color, Reach::Line) => {
                line.colors[settings.layer as usize] = Some(color)
            }
            Instruction::Color(color, Reach::Onward) => {
                settings.colors[settings.layer as usize] = color
            }
            Instruction::ColorLayer(layer) => settings.layer = layer,

            Instruction::Footnote(note) => line.notes.push((Note::Text(note), place.clone())),
            Instruction::Cite(label) => {
                line.notes.push((Note::Citation(label.to_owned()), place.clone()))
            }
            Instruction::Label(name) => self.writer.label(name)?,
            Instruction::FootnoteMarks(marks) => {
                self.budget.hold(marks.len() * 2 * size_of::<String>())?;
                settings.marks = marks.iter().map(|mark| harmless(mark, false)).collect();
            }

            Instruction::Set { name, value } => self.variables.set(name, value),
            Instruction::Value(name) => line.before.push(self.value(name)?),
            Instruction::ValueAfter(name) => line.after.push(self.value(name)?),
            Instruction::Meta(pairs) => {
                self.budget.hold(pairs.len() * 2 * size_of::<MetaEntry>())?;
                let entry = |(key, value): (&str, &str)| MetaEntry {
                    key: key.into(),
                    value: value.into(),
                    place: place.clone(),
                };
                self.meta.extend(pairs.into_iter().map(entry));
            }
            Instruction::Eval(_) | Instruction::Source(..) => {
                self.apply(instruction, place, line)?
            }
        }
        Ok(())
    }

    /// Starts a block, and gives the format to change for it.
    fn reshape(&mut self, place: &Place, line: &mut Pending) -> &mut Format {
        self.writer.end_block();
        line.reshaped_at = Some(place.clone());
        Rc::make_mut(&mut self.settings.format)
    }

    fn indent(
        &mut self,
        change: Change,
        unit: Unit,
        amount: i64,
        place: &Place,
        line: &mut Pending,
    ) {
        if change != Change::AddSoftly {
            self.writer.end_block();
        }
        line.reshaped_at = Some(place.clone());
        let format = Rc::make_mut(&mut self.settings.format);
        let (count, columns) = match unit {
            Unit::Levels => (&mut format.levels, amount * format.level_width),
            Unit::Spaces => (&mut format.spaces, amount),
        };
        match change {
            Change::FirstLine => *self.writer.first_indent() += columns,
            Change::Set => *count = amount,
            Change::Add | Change::AddSoftly => *count += amount,
        }
    }
}
