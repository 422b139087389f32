//! The instructions that most of a page is made of, run without the machine.
//!
//! Text, fields, tests and loops need only registers and the buffer. Here each is decoded in advance,
//! with its text and name at hand. A step that meets anything unusual, an error included, takes back
//! what it wrote and leaves that instruction to the machine, which alone says what it means.

use std::mem::ManuallyDrop;

use super::views::escape;
use super::{lend, set};
use crate::builtins::translation::listed_forms;
use crate::escape::Escaper;
use crate::eval::code::{Code, ColdOp, LONGEST_UNCHECKED, Op, Operand};
use crate::output::{Buffer, Literal};
use crate::value::{BinaryOp, MapView, Origin, Val};

/// A longer list is left to the machine, which checks the limits on the way.
const MOST_AT_ONCE: usize = super::STEPS_BETWEEN_CHECKS as usize / 2;

/// One for each instruction.
#[derive(Debug)]
pub(in crate::eval) struct Step {
    action: Action,
    /// Written first.
    text: Literal,
    then: usize,
}

#[derive(Debug)]
#[repr(u8)]
enum Action {
    Stop,
    Nothing,
    Print { value: usize, escaper: Escaper },
    PrintField { of: usize, name: Box<str>, escaper: Escaper },
    PrintEach { items: usize, before: usize, escaper: Escaper },
    Data { to: usize, name: Box<str> },
    Field { to: usize, of: usize, name: Box<str> },
    Copy { to: usize, from: usize },
    Plural { to: usize, count: usize, first: i64, listed: Box<[u8]> },
    JumpIf { value: usize, is: bool, target: usize },
    JumpIfNone { value: usize, is: bool, target: usize },
    JumpIfCompared { op: BinaryOp, left: usize, right: i64, is: bool, target: usize },
    Iterate { state: usize, past: usize },
    Next { state: usize, body: usize },
}

/// Registers on the stack. Most hold nothing to drop, and this spares them the call that finds that out.
pub(in crate::eval) struct FewRegisters<'a> {
    all: ManuallyDrop<[Val<'a>; 16]>,
    used: usize,
}

impl Default for FewRegisters<'_> {
    #[inline]
    fn default() -> Self {
        FewRegisters { all: ManuallyDrop::new([const { Val::None }; 16]), used: 0 }
    }
}

impl<'a> FewRegisters<'a> {
    #[inline]
    pub fn first(&mut self, count: usize) -> Option<&mut [Val<'a>]> {
        self.used = count;
        self.all.get_mut(..count)
    }
}

impl Drop for FewRegisters<'_> {
    #[inline]
    fn drop(&mut self) {
        self.all
            .iter_mut()
            .take(self.used)
            .filter(|value| value.is_shared())
            .for_each(|value| *value = Val::None);
    }
}

fn decode(code: &Code) -> Box<[Step]> {
    let step = |at: usize| {
        let (mut text, mut action, mut then) =
            decode_one(code, at).unwrap_or((0, Action::Stop, at));
        // Text and the instruction after it are one step.
        if let Action::Nothing = action
            && let Some((more, next_action, after)) = decode_one(code, then)
            && (text == 0 || more == 0)
        {
            (text, action, then) = (text.max(more), next_action, after);
        }
        Step { action, text: code.texts[text as usize].clone(), then }
    };
    (0..code.ops.len()).map(step).collect()
}

/// The text, action and successor of an instruction that needs no machine.
fn decode_one(code: &Code, at: usize) -> Option<(u32, Action, usize)> {
    let register = |operand: Operand| operand.decode().ok();
    let name = |id: u32| code.names[id as usize].clone();
    let (text, action) = match code.ops[at] {
        Op::Jump(target) if target as usize > at => {
            return Some((0, Action::Nothing, target as usize));
        }
        Op::Write(text) => (text, Action::Nothing),
        // The action after it sees whether that is a list.
        Op::Cold(ColdOp::Collection(_)) => {
            return decode_one(code, at + 1)
                .filter(|(_, action, _)| matches!(action, Action::PrintEach { .. }));
        }
        // The loop's own instruction follows, and does not take a stream.
        Op::Cold(ColdOp::BeginStream { .. } | ColdOp::Pull { .. }) => {
            return decode_one(code, at + 1);
        }
        Op::Cold(ColdOp::Shortcut) => (0, Action::Nothing),
        Op::Escape { before, value, escaper } => {
            (before, Action::Print { value: register(value)?, escaper })
        }
        Op::EscapeField { before, of, name: id, escaper } => {
            (before, Action::PrintField { of: register(of)?, name: name(id), escaper })
        }
        Op::Cold(ColdOp::EscapeEach { items, before, escaper }) => {
            (0, Action::PrintEach { items: items as usize, before: before as usize, escaper })
        }
        Op::Data { to, name: id, .. } => (0, Action::Data { to: to as usize, name: name(id) }),
        Op::Field { to, of, name: id, .. } => {
            (0, Action::Field { to: to as usize, of: register(of)?, name: name(id) })
        }
        Op::Copy { to, from } => (0, Action::Copy { to: to as usize, from: register(from)? }),
        Op::Plural { to, rule, count } => {
            let (first, listed) = listed_forms(&code.constants[rule.decode().err()?]);
            (
                0,
                Action::Plural {
                    to: to as usize,
                    count: register(count)?,
                    first,
                    listed: listed.into(),
                },
            )
        }
        Op::JumpIf { value, is, target } => {
            (0, Action::JumpIf { value: register(value)?, is, target: target as usize })
        }
        Op::JumpIfNone { value, is, target } => {
            (0, Action::JumpIfNone { value: register(value)?, is, target: target as usize })
        }
        Op::JumpIfCompared { op, left, right, is, target } => {
            let Val::Int(right) = code.constants[right.decode().err()?] else { return None };
            (
                0,
                Action::JumpIfCompared {
                    op,
                    left: register(left)?,
                    right,
                    is,
                    target: target as usize,
                },
            )
        }
        Op::Iterate { state, next } => {
            (0, Action::Iterate { state: state as usize, past: next as usize + 1 })
        }
        Op::Next { before, state, body } => {
            (before, Action::Next { state: state as usize, body: body as usize })
        }
        _ => return None,
    };
    Some((text, action, at + 1))
}

/// Runs from the instruction `at`, and gives the first that is left to the machine.
#[inline(never)]
pub(in crate::eval) fn run<'a>(
    code: &'a Code,
    mut at: usize,
    registers: &mut [Val<'a>],
    data: &'a Val<'a>,
    out: &mut Buffer,
    fuel: &mut i64,
) -> usize {
    let steps: &[Step] = code.shortcut.get_or_init(|| decode(code));
    let (mut read, mut buffer, mut left) = (Val::None, std::mem::take(out), *fuel);
    loop {
        let step = &steps[at];
        buffer.push_literal(&step.text);
        let Some(next) = act(step, code, registers, data, &mut read, &mut buffer, &mut left) else {
            buffer.truncate(buffer.len() - step.text.as_str().len());
            std::mem::forget(std::mem::replace(out, buffer));
            set(&mut read, Val::None);
            std::mem::forget(read);
            *fuel = left;
            return at;
        };
        (at, left) = (next, left - 1);
    }
}

/// Gives the next instruction, or `None` with nothing done. `read` is spare room.
#[inline(always)]
fn act<'a>(
    step: &Step,
    code: &Code,
    registers: &mut [Val<'a>],
    data: &'a Val<'a>,
    read: &mut Val<'a>,
    out: &mut Buffer,
    fuel: &mut i64,
) -> Option<usize> {
    let jump = |holds: bool, target: usize| Some(if holds { target } else { step.then });
    match step.action {
        Action::Stop => return None,
        Action::Nothing => {}
        Action::Print { value, escaper } => print(escaper, &registers[value], out)?,
        Action::PrintField { of, ref name, escaper } => {
            let value = match registers[of] {
                Val::View(view) => view.field_into(name, read).then_some(&*read),
                Val::Record(entries) => MapView::of_record(entries).field(name),
                _ => None,
            };
            print(escaper, value?, out)?;
        }
        Action::PrintEach { items, before, escaper } => {
            let around = code.texts[before..].first_chunk()?;
            let count = print_each(&registers[items], around, escaper, read, out)?;
            *fuel -= 2 * count as i64;
        }
        Action::Data { to, ref name } => match *data {
            Val::View(view) => view.field_into(name, &mut registers[to]).then_some(())?,
            _ => lend(&mut registers[to], data.as_map()?.field(name)?),
        },
        Action::Field { to, of, ref name } => match registers[of] {
            Val::View(view) => view.field_into(name, &mut registers[to]).then_some(())?,
            Val::Record(entries) => {
                lend(&mut registers[to], MapView::of_record(entries).field(name)?)
            }
            _ => return None,
        },
        Action::Copy { to, from } => match registers[from] {
            Val::View(view) => set(&mut registers[to], Val::View(view)),
            Val::Slice(items) => set(&mut registers[to], Val::Slice(items)),
            _ => registers[to] = registers[from].clone(),
        },
        Action::Plural { to, count, first, ref listed } => {
            let Val::Int(count) = registers[count] else { return None };
            let digit = listed.get(usize::try_from(count).ok()?)?;
            set(&mut registers[to], Val::Int(first + i64::from(digit - b'0')));
        }
        Action::JumpIf { value, is, target } => {
            let holds = match registers[value] {
                Val::Bool(truth) => truth,
                Val::Int(number) => number != 0,
                ref other => other.truth().ok()?,
            };
            return jump(holds == is, target);
        }
        Action::JumpIfNone { value, is, target } => {
            return jump(registers[value].test_none().ok()? == is, target);
        }
        Action::JumpIfCompared { op, left, right, is, target } => {
            let Val::Int(left) = registers[left] else { return None };
            return jump(super::execute::holds(op, left.cmp(&right)) == is, target);
        }
        Action::Iterate { state, past } => {
            let [list, index, item] = registers[state..].first_chunk_mut()?;
            let has_item = item_into(list, 0, item)?;
            // Only a list has items, but only one with none needs asking.
            if !has_item && !list.is_list() {
                return None;
            }
            set(index, Val::Int(0));
            return jump(!has_item, past);
        }
        Action::Next { state, body } => {
            let [list, Val::Int(index), item] = registers[state..].first_chunk_mut()? else {
                return None;
            };
            if *fuel < 0 {
                return None;
            }
            let has_item = item_into(list, *index as usize + 1, item)?;
            *index += 1;
            return jump(has_item, body);
        }
    }
    Some(step.then)
}

#[inline(always)]
fn print(escaper: Escaper, value: &Val<'_>, out: &mut Buffer) -> Option<()> {
    #[inline(never)]
    fn print_other(escaper: Escaper, value: &Val<'_>, out: &mut Buffer) -> Option<()> {
        let written = out.len();
        escape(escaper, value, out).map_err(|_| out.truncate(written)).ok()
    }
    match (value, escaper) {
        (Val::Str(Origin::Data, text), Escaper::Text | Escaper::Quoted)
            if text.len() <= LONGEST_UNCHECKED =>
        {
            out.push_html(text);
            Some(())
        }
        (Val::Int(number), _) if escaper.keeps_integers() => {
            out.push_int(*number);
            Some(())
        }
        _ => print_other(escaper, value, out),
    }
}

/// Whether the list has that item, or `None` if it is not a list that borrows.
#[inline(always)]
fn item_into<'a>(list: &Val<'a>, index: usize, item: &mut Val<'a>) -> Option<bool> {
    match *list {
        Val::View(view) => Some(view.item_into(index, item)),
        Val::Slice(items) => Some(items.get(index).map(|found| lend(item, found)).is_some()),
        Val::Range(..) => Some(list.item(index).map(|number| set(item, number)).is_some()),
        _ => None,
    }
}

/// Gives how many items there were.
#[inline(never)]
fn print_each<'a>(
    list: &Val<'a>,
    [before, after]: &[Literal; 2],
    escaper: Escaper,
    read: &mut Val<'a>,
    out: &mut Buffer,
) -> Option<usize> {
    let (written, mut buffer) = (out.len(), std::mem::take(out));
    let mut count = 0;
    let is_whole = loop {
        let item = match *list {
            Val::Slice(items) if items.len() <= MOST_AT_ONCE => items.get(count),
            Val::View(view) => view.item_into(count, read).then_some(&*read),
            _ => break false,
        };
        let Some(item) = item else { break count > 0 || list.is_list() };
        buffer.push_literal(before);
        if count == MOST_AT_ONCE || print(escaper, item, &mut buffer).is_none() {
            break false;
        }
        buffer.push_literal(after);
        count += 1;
    };
    if !is_whole {
        buffer.truncate(written);
    }
    std::mem::forget(std::mem::replace(out, buffer));
    is_whole.then_some(count)
}
