//! The instructions of the machine's inner loop.

use super::{ColdOp, NameId, Operand, Register, Target, TextId};
use crate::builtins::Builtin;
use crate::escape::Escaper;
use crate::program::FunctionId;
use crate::value::{BinaryOp, UnaryOp};

/// Runs of registers are written `first` and `count`; an instruction empties those it is given.
/// A loop keeps its collection in `state`, and its index and item in the two registers after.
#[derive(Clone, Copy, Debug)]
pub(in crate::eval) enum Op {
    /// Direct text.
    Write(TextId),
    /// Direct text, then a value.
    Escape {
        before: TextId,
        value: Operand,
        escaper: Escaper,
    },
    /// Direct text, then a field.
    EscapeField {
        before: TextId,
        of: Operand,
        name: NameId,
        escaper: Escaper,
    },
    /// Tracked text.
    Text(TextId),
    Print(Operand),
    /// Prints a register, tracked, and empties it.
    PrintTaken(Register),
    BeginCapture,
    EndCapture {
        to: Register,
    },
    BeginTentative,
    Seal,
    EndTentative,

    Copy {
        to: Register,
        from: Operand,
    },
    Move {
        to: Register,
        from: Register,
    },
    Clear(Register),
    Data {
        to: Register,
        name: NameId,
        lenient: bool,
    },
    Global {
        to: Register,
        global: u32,
    },
    Field {
        to: Register,
        of: Operand,
        name: NameId,
        lenient: bool,
    },
    Index {
        to: Register,
        of: Operand,
        index: Operand,
        lenient: bool,
    },
    Item {
        to: Register,
        of: Operand,
        index: u32,
    },
    Unary {
        op: UnaryOp,
        to: Register,
        value: Operand,
    },
    Binary {
        op: BinaryOp,
        to: Register,
        left: Operand,
        right: Operand,
    },
    /// [`crate::value::ops::fit_literal`].
    FitLiteral {
        literal: Register,
        other: Operand,
    },
    /// `to ++= right`, in place if it can be.
    Append {
        to: Register,
        right: Operand,
    },
    Head {
        to: Register,
        of: Operand,
    },
    Tail {
        to: Register,
        of: Operand,
    },
    /// The form of a message for a count. `rule` is a constant.
    Plural {
        to: Register,
        rule: Operand,
        count: Operand,
    },
    Builtin {
        to: Register,
        builtin: &'static Builtin,
        first: Register,
    },

    Jump(Target),
    /// A jump backwards, where limits are checked.
    Repeat(Target),
    JumpIf {
        value: Operand,
        is: bool,
        target: Target,
    },
    JumpIfCompared {
        op: BinaryOp,
        left: Operand,
        right: Operand,
        is: bool,
        target: Target,
    },
    JumpIfSameText {
        left: Operand,
        right: Operand,
        is: bool,
        target: Target,
    },
    JumpIfNone {
        value: Operand,
        is: bool,
        target: Target,
    },
    /// Makes a collection of `state`, and takes its first item or else jumps past its [`Op::Next`].
    Iterate {
        state: Register,
        next: Target,
    },
    /// Writes direct text; then, if there is another item, goes back to `body` with it.
    Next {
        before: TextId,
        state: Register,
        body: Target,
    },
    /// The arguments, then what the function captures, start at `first`, where its registers begin.
    Call {
        to: Register,
        function: FunctionId,
        first: Register,
    },
    /// A call of the running function that is the last thing it does.
    Restart {
        first: Register,
    },
    Return(Operand),

    Cold(ColdOp),
}
