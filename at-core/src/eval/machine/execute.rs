//! The inner loop.

use super::cold::is_not_given;
use super::views::{escape, for_sink};
use super::{Fault, Frame, Machine, Open, copy, lend, read, set, shortcut};
use crate::builtins::translation;
use crate::diagnostic::Diagnostic;
use crate::escape::Escaping;
use crate::eval::code::{Code, ColdOp, Op, Operand, Register};
use crate::eval::compile::not_set_yet;
use crate::program::FunctionId;
use crate::value::{BinaryOp, MapView, Val, grow, ops};

/// What the inner loop cannot do while it holds one call's registers.
enum Leave {
    Call {
        to: Register,
        function: FunctionId,
        first: Register,
    },
    Return(Operand),
    /// The check comes first, so that its error points at the loop.
    CheckAndJump(u32),
    Data {
        to: Register,
        name: u32,
        lenient: bool,
    },
    Cold(ColdOp),
}

impl<'a> Machine<'a, '_> {
    /// Runs until the call that has `floor` callers returns.
    #[inline]
    pub(super) fn execute(&mut self, floor: usize) -> Result<Val<'a>, Fault> {
        loop {
            match self.execute_to_fault(floor) {
                Err(Fault(Some(error))) => self.catch(error, floor)?,
                done => return done,
            }
        }
    }

    fn execute_to_fault(&mut self, floor: usize) -> Result<Val<'a>, Fault> {
        loop {
            let (mut next, mut fuel) = (self.frame.next as usize, self.fuel);
            let leave = self.run_frame(&mut next, &mut fuel);
            (self.frame.next, self.fuel) = (next as u32, fuel);
            match leave? {
                Leave::Call { to, function, first } => {
                    if self.fuel < 0 {
                        self.check_before_call()?;
                    }
                    self.enter(self.code(function), first, to, false)?
                }
                Leave::Return(value) => {
                    let value = self.leave(value)?;
                    if self.callers.len() == floor {
                        return Ok(value);
                    }
                    self.resume_caller(value);
                }
                Leave::CheckAndJump(target) => {
                    self.checkpoint()?;
                    self.frame.next = target;
                    self.offer_turn()?;
                    if self.frame.code.shortcut.get().is_some() {
                        self.take_shortcut();
                    }
                }
                Leave::Data { to, name, lenient } => self.absent_data(to, name, lenient)?,
                Leave::Cold(op) => self.cold(op)?,
            }
        }
    }

    #[inline(never)]
    pub(super) fn take_shortcut(&mut self) {
        let Frame { code, next, base, .. } = self.frame;
        let (registers, out) = (&mut self.registers[base as usize..], &mut self.sink.buffer);
        self.frame.next =
            shortcut::run(code, next as usize, registers, self.root, out, &mut self.fuel) as u32;
    }

    // Inlined so that `next` and `fuel` stay in registers.
    #[inline(always)]
    fn run_frame(&mut self, next: &mut usize, fuel: &mut i64) -> Result<Leave, Fault> {
        let code: &'a Code = self.frame.code;
        let registers = &mut self.registers[self.frame.base as usize..];
        let (instructions, texts, sink) = (&code.ops[..], &code.texts[..], &mut self.sink);
        let is_page = self.program.escaping == Escaping::Html;
        macro_rules! get {
            ($operand:expr) => {
                read(registers, code, $operand)
            };
        }
        macro_rules! put {
            ($to:expr, $value:expr) => {{
                let value = $value;
                set(&mut registers[$to as usize], value);
            }};
        }
        macro_rules! jump_back {
            ($target:expr) => {{
                if *fuel < 0 {
                    return Ok(Leave::CheckAndJump($target));
                }
                *next = $target as usize;
            }};
        }
        loop {
            let op = &instructions[*next];
            *next += 1;
            *fuel -= 1;
            match *op {
                Op::Write(text) => sink.buffer.push_literal(&texts[text as usize]),
                Op::Escape { before, value, escaper } => {
                    sink.buffer.push_literal(&texts[before as usize]);
                    escape(escaper, get!(value), &mut sink.buffer)?;
                }
                Op::EscapeField { before, of, name, escaper } => {
                    sink.buffer.push_literal(&texts[before as usize]);
                    let (of, name) = (get!(of), &code.names[name as usize]);
                    let value = match *of {
                        Val::View(view) => {
                            view.field_into(name, &mut self.read).then_some(&self.read)
                        }
                        _ => record_field(of, name),
                    };
                    match value {
                        Some(value) => escape(escaper, value, &mut sink.buffer)?,
                        None => escape_any_field(of, name, escaper, &mut sink.buffer)?,
                    }
                }
                Op::Text(text) => sink.text(texts[text as usize].as_str())?,
                Op::Print(value) if get!(value).is_view() => {
                    sink.print(for_sink(get!(value), is_page)?)?
                }
                Op::PrintTaken(value) if registers[value as usize].is_view() => {
                    sink.print(for_sink(&std::mem::take(&mut registers[value as usize]), is_page)?)?
                }
                Op::Print(value) if sink.is_capturing() => {
                    sink.print(copy(registers, code, value))?
                }
                Op::Print(value) => sink.write(get!(value))?,
                Op::PrintTaken(value) => {
                    sink.print(std::mem::take(&mut registers[value as usize]))?
                }
                Op::BeginCapture => {
                    grow(&mut self.open, 1, &mut self.held[2])?;
                    self.open.push(Open::capture(sink.begin_capture(), self.failures));
                }
                Op::EndCapture { to } => {
                    let Some(open) = self.open.pop() else { continue };
                    put!(to, sink.end_capture(open.begun)?);
                    if open.count != self.failures {
                        return Err(Fault(None));
                    }
                }
                Op::BeginTentative => {
                    grow(&mut self.open, 1, &mut self.held[2])?;
                    self.open.push(Open::prefix(sink.begin_tentative()));
                }
                Op::Seal => {
                    self.open.last_mut().into_iter().for_each(|open| open.count = sink.seal())
                }
                Op::EndTentative => self
                    .open
                    .pop()
                    .into_iter()
                    .for_each(|open| sink.end_tentative(open.begun, open.count)),

                Op::Copy { to, from } => put!(to, copy(registers, code, from)),
                Op::Move { to, from } => put!(to, std::mem::take(&mut registers[from as usize])),
                Op::Clear(register) => put!(register, Val::None),
                Op::Data { to, name, .. }
                    if let Val::View(data) = *self.root
                        && data.field_into(
                            &code.names[name as usize],
                            &mut registers[to as usize],
                        ) => {}
                Op::Data { to, name, lenient } => {
                    match self.root.as_map().and_then(|data| data.field(&code.names[name as usize]))
                    {
                        Some(value) => lend(&mut registers[to as usize], value),
                        None => return Ok(Leave::Data { to, name, lenient }),
                    }
                }
                Op::Global { to, global } => match &self.globals[global as usize] {
                    value if is_not_given(value) => {
                        return Err(not_set_yet().into());
                    }
                    value => put!(to, value.clone()),
                },
                Op::Field { to, of, name, lenient } => {
                    let (of, name) = (get!(of), &code.names[name as usize]);
                    match record_field(of, name) {
                        Some(value) => lend(&mut registers[to as usize], value),
                        None if let Val::View(view) = *of => {
                            if !view.field_into(name, &mut registers[to as usize]) {
                                put!(to, any_field(&Val::View(view), name, lenient)?)
                            }
                        }
                        None => put!(to, any_field(of, name, lenient)?),
                    }
                }
                Op::Index { to, of, index, lenient } => {
                    put!(to, ops::index(get!(of), get!(index), lenient)?)
                }
                Op::Item { to, of, index } => {
                    put!(to, get!(of).item(index as usize).unwrap_or_default())
                }
                Op::Unary { op, to, value } => put!(to, ops::unary(op, get!(value))?),
                Op::Binary { op, to, left, right } => {
                    let (left, right) = (get!(left), get!(right));
                    match small_arithmetic(op, left, right) {
                        Some(number) => put!(to, Val::Int(number)),
                        None => put!(to, any_binary(op, left, right)?),
                    }
                }
                Op::Append { to, right } => {
                    let right = copy(registers, code, right);
                    ops::append(&mut registers[to as usize], &right)?;
                }
                Op::FitLiteral { literal, other } => {
                    if !matches!(get!(other), Val::Float(_) | Val::Int(_)) {
                        let fitted =
                            ops::fit_literal(registers[literal as usize].clone(), get!(other))?;
                        put!(literal, fitted);
                    }
                }
                Op::Head { to, of } => put!(to, get!(of).head()?),
                Op::Tail { to, of } => put!(to, get!(of).tail()?),
                Op::Plural { to, rule, count } => put!(to, plural(get!(rule), get!(count))?),
                Op::Builtin { to, builtin, first } => {
                    let args = &mut registers[first as usize..][..builtin.params.len()];
                    let result = (builtin.run)(args)?;
                    args.iter_mut().for_each(|arg| set(arg, Val::None));
                    put!(to, result);
                    *fuel -= 8;
                }

                Op::Jump(target) => *next = target as usize,
                Op::Repeat(target) => jump_back!(target),
                Op::JumpIf { value, is, target } => {
                    let holds = match *get!(value) {
                        Val::Bool(truth) => truth,
                        Val::Int(number) => number != 0,
                        ref other => other.truth()?,
                    };
                    if holds == is {
                        *next = target as usize;
                    }
                }
                Op::JumpIfCompared { op, left, right, is, target } => {
                    let holds = match (get!(left), get!(right)) {
                        (Val::Int(left), Val::Int(right)) => holds(op, left.cmp(right)),
                        (left, right) => any_binary(op, left, right)?.is_true(),
                    };
                    if holds == is {
                        *next = target as usize;
                    }
                }
                Op::JumpIfSameText { left, right, is, target } => {
                    if get!(left).same_text(get!(right))? == is {
                        *next = target as usize;
                    }
                }
                Op::JumpIfNone { value, is, target } => {
                    if get!(value).test_none()? == is {
                        *next = target as usize;
                    }
                }
                Op::Iterate { state, next: step } => {
                    if !matches!(registers[state as usize], Val::Slice(_)) {
                        put!(state, std::mem::take(&mut registers[state as usize]).into_items()?);
                    }
                    put!(state + 1, Val::Int(0));
                    match registers[state as usize] {
                        Val::Slice([item, ..]) => lend(&mut registers[state as usize + 2], item),
                        ref collection => match collection.item(0) {
                            Some(item) => put!(state + 2, item),
                            None => *next = step as usize + 1,
                        },
                    }
                }
                Op::Next { before, state, body } => {
                    sink.buffer.push_literal(&texts[before as usize]);
                    let [collection, Val::Int(index), item] = &mut registers[state as usize..][..3]
                    else {
                        continue;
                    };
                    *index += 1;
                    match *collection {
                        Val::Slice(items) => match items.get(*index as usize) {
                            Some(next_item) => lend(item, next_item),
                            None => continue,
                        },
                        Val::View(list) => {
                            if !list.item_into(*index as usize, item) {
                                continue;
                            }
                        }
                        _ => match collection.item(*index as usize) {
                            Some(next_item) => set(item, next_item),
                            None => continue,
                        },
                    }
                    jump_back!(body);
                }
                Op::Call { to, function, first } => return Ok(Leave::Call { to, function, first }),
                Op::Restart { first } => {
                    if self.frame.depth >= self.most_depth {
                        return Err(crate::limits::too_deep(self.most_depth as usize).into());
                    }
                    self.frame.depth += 1;
                    for param in 0..code.signature.params.len() {
                        put!(param, std::mem::take(&mut registers[first as usize + param]));
                    }
                    jump_back!(0);
                }
                Op::Return(value) => return Ok(Leave::Return(value)),
                Op::Cold(op) => return Ok(Leave::Cold(op)),
            }
        }
    }
}

/// A field of data that came through serde, which is the usual case.
#[inline(always)]
fn record_field<'a>(of: &Val<'a>, name: &str) -> Option<&'a Val<'a>> {
    let Val::Record(entries) = *of else { return None };
    MapView::of_record(entries).field(name)
}

#[inline(never)]
fn any_field<'a>(of: &Val<'a>, name: &str, lenient: bool) -> Result<Val<'a>, Diagnostic> {
    ops::field(of, name, lenient)
}

#[inline(never)]
fn escape_any_field(
    of: &Val<'_>,
    name: &str,
    escaper: crate::escape::Escaper,
    out: &mut crate::output::Buffer,
) -> Result<(), Diagnostic> {
    escape(escaper, &ops::field(of, name, false)?, out)
}

#[inline(never)]
fn plural<'a>(rule: &Val<'a>, count: &Val<'a>) -> Result<Val<'a>, Diagnostic> {
    match count {
        Val::Int(_) => translation::plural_index(rule, count).map(Val::Int),
        _ => translation::PLURAL.run_on_views(&mut [rule.clone(), count.clone()]),
    }
}

#[inline(never)]
fn any_binary<'a>(op: BinaryOp, left: &Val<'a>, right: &Val<'a>) -> Result<Val<'a>, Diagnostic> {
    ops::binary(op, left, right)
}

/// Spares the commonest arithmetic a call. Whatever does not fit goes to [`ops::binary`].
#[inline(always)]
fn small_arithmetic(op: BinaryOp, left: &Val<'_>, right: &Val<'_>) -> Option<i64> {
    let (&Val::Int(left), &Val::Int(right)) = (left, right) else { return None };
    match op {
        BinaryOp::Add => left.checked_add(right),
        BinaryOp::Subtract => left.checked_sub(right),
        BinaryOp::Multiply => left.checked_mul(right),
        BinaryOp::Remainder => left.checked_rem(right),
        _ => None,
    }
}

#[inline(always)]
pub(super) fn holds(comparison: BinaryOp, order: std::cmp::Ordering) -> bool {
    match comparison {
        BinaryOp::Equal => order.is_eq(),
        BinaryOp::NotEqual => order.is_ne(),
        BinaryOp::Less => order.is_lt(),
        BinaryOp::LessOrEqual => order.is_le(),
        BinaryOp::Greater => order.is_gt(),
        _ => order.is_ge(),
    }
}
