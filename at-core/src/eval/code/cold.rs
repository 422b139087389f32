//! The instructions that are kept out of the machine's inner loop.

use super::{NameId, Operand, Register, Target, TextId};
use crate::escape::Escaper;
use crate::program::{Each, FunctionId};
use crate::tree::NodeId;
use crate::value::BinaryOp;

/// The instructions that are deferred_code out of the machine's inner loop.
#[derive(Clone, Copy, Debug)]
pub(in crate::eval) enum ColdOp {
    /// Direct text that is long enough to count against the limits.
    WriteLong(TextId),
    /// Makes a collection of a register.
    Collection(Register),
    /// A whole loop that only prints each item of `items` between two direct texts, which follow
    /// each other in [`super::Code::texts`].
    EscapeEach {
        items: Register,
        before: TextId,
        escaper: Escaper,
    },
    SetPlace(u32),
    Indent {
        text: TextId,
        direct: bool,
    },
    TrimIndent,
    Indented {
        value: Register,
        text: TextId,
    },
    Mark {
        to: Register,
    },
    PrintedSince {
        to: Register,
        mark: Register,
    },
    PrintLine {
        first: Register,
        count: u32,
    },
    Quiet(bool),
    /// Goes on without the machine for as long as that can be done.
    Shortcut,
    /// Starts a [`super::Catch`] with this register.
    Try(Register),

    List {
        to: Register,
        first: Register,
        count: u32,
    },
    Map {
        to: Register,
        first: Register,
        count: u32,
    },
    Push {
        list: Register,
        value: Register,
    },
    /// Combines the collection in `state` with the list of results in `to`.
    FinishEach {
        to: Register,
        each: Each,
        state: Register,
    },
    /// Before the [`super::Op::Iterate`] of a loop that may be over a stream.
    BeginStream {
        state: Register,
        pull: Target,
    },
    /// Before its [`super::Op::Next`].
    Pull {
        state: Register,
        body: Target,
    },
    IsLast {
        to: Register,
        state: Register,
    },
    SetGlobal {
        global: u32,
        from: Register,
    },
    /// The value is in `first`, and the path after it.
    Assign {
        variable: Variable,
        op: Option<BinaryOp>,
        first: Register,
        path: u16,
    },

    JumpIfGiven {
        param: Register,
        target: Target,
    },
    JumpUnlessConstant {
        value: Operand,
        constant: Operand,
        target: Target,
    },
    JumpUnlessLength {
        value: Register,
        length: u32,
        open: bool,
        target: Target,
    },
    /// Takes the payload out of the variant in `value`.
    JumpUnlessVariant {
        value: Register,
        name: NameId,
        /// The pattern ends in `..`.
        is_open: bool,
        target: Target,
    },
    NoMatch(Operand),
    Fail(u32),

    Closure {
        to: Register,
        function: FunctionId,
        first: Register,
    },
    /// Whether the data has this name.
    HasData {
        to: Register,
        name: u32,
    },
    /// Whether the value in `of` has the key or index that follows it.
    Has {
        to: Register,
        of: Register,
    },
    IsFunction {
        to: Register,
        value: Operand,
    },
    /// The function is in `first`, and its arguments follow. With `print`, text is printed.
    CallValue {
        to: Register,
        first: Register,
        arguments: u32,
        print: bool,
    },
    Host {
        to: Register,
        name: NameId,
        first: Register,
        count: u32,
    },
    /// `builtin` is an index in [`super::Tables::builtins`].
    BuiltinOnViews {
        to: Register,
        builtin: u32,
        first: Register,
    },
    HasOwnMethod {
        to: Register,
        receiver: Operand,
        name: NameId,
    },
    /// The receiver is in `first`.
    Method {
        to: Register,
        name: NameId,
        first: Register,
        count: u32,
    },
    /// Marks the variant in a register as written with a path.
    MarkPath(Register),
    Unevaluated {
        to: Register,
        node: NodeId,
        name: NameId,
        has_args: bool,
    },
    /// Turns text into the list of its pieces.
    Pieces(Register),
    /// Lowers and calls something at a [`super::DeferredPlace`]. Its registers begin at `first`.
    Deferred {
        place: u32,
        name: Register,
        value: Register,
        first: Register,
    },
}

#[derive(Clone, Copy, Debug)]
pub(in crate::eval) enum Variable {
    Local(Register),
    /// In the table that every call shares.
    Global(u32),
}
