//! The instructions of one function.

use std::sync::OnceLock;

use super::machine::shortcut::Step;
use crate::builtins::Builtin;
use crate::diagnostic::Diagnostic;
use crate::escape::{Escaper, Place};
use crate::output::Literal;
use crate::program::{Each, FunctionId, Given, Site, Var};
use crate::tree::NodeId;
use crate::value::{BinaryOp, UnaryOp, Val};

/// A register of the current call.
pub(super) type Register = u32;
/// An index in [`Code::ops`].
pub(super) type Target = u32;
/// An index in [`Code::texts`].
pub(super) type TextId = u32;
/// An index in [`Code::names`].
pub(super) type NameId = u32;

/// Text up to this long is not counted against the limits each time it is written.
pub(super) const LONGEST_UNCHECKED: usize = 2048;

/// A register, or with the top bit a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Operand(u32);

impl Operand {
    const CONSTANT: u32 = 1 << 31;

    pub fn register(register: Register) -> Operand {
        Operand(register)
    }

    pub fn constant(index: usize) -> Operand {
        Operand(index as u32 | Operand::CONSTANT)
    }

    /// The register's number, or else the constant's index.
    #[inline(always)]
    pub fn decode(self) -> Result<usize, usize> {
        if self.0 & Operand::CONSTANT == 0 {
            Ok(self.0 as usize)
        } else {
            Err((self.0 ^ Operand::CONSTANT) as usize)
        }
    }
}

/// Stands in a parameter that is to take its default. No tree has so many nodes.
pub(super) const NOT_GIVEN: Val<'static> = Val::Command(u32::MAX);

/// Runs of registers are written `first` and `count`; an instruction empties those it is given.
/// A loop keeps its collection in `state`, and its index and item in the two registers after.
#[derive(Clone, Copy, Debug)]
pub(super) enum Op {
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

    Rare(Rare),
}

/// The instructions that are kept out of the machine's inner loop.
#[derive(Clone, Copy, Debug)]
pub(super) enum Rare {
    /// Direct text that is long enough to count against the limits.
    WriteLong(TextId),
    /// Makes a collection of a register.
    Collection(Register),
    /// A whole loop that only prints each item of `items` between two direct texts, which follow
    /// each other in [`Code::texts`].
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
    /// Starts a [`Catch`] with this register.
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
    /// Before the [`Op::Iterate`] of a loop that may be over a stream.
    BeginStream {
        state: Register,
        pull: Target,
    },
    /// Before its [`Op::Next`].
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
        value: Operand,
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
    /// `builtin` is an index in [`Tables::builtins`].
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
    /// [`crate::value::ops::fit_literal`].
    FitLiteral {
        literal: Register,
        other: Operand,
    },
    Unevaluated {
        to: Register,
        node: NodeId,
        name: NameId,
        has_args: bool,
    },
    /// Turns text into the list of its pieces.
    Pieces(Register),
    /// Lowers and calls something at a [`LatePlace`]. Its registers begin at `first`.
    Late {
        place: u32,
        name: Register,
        value: Register,
        first: Register,
    },
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Variable {
    Local(Register),
    /// In the table that every call shares.
    Global(u32),
}

#[derive(Debug, Default)]
pub(super) struct Code {
    pub ops: Vec<Op>,
    /// One for each instruction.
    pub sites: Vec<Site>,
    pub registers: u32,
    /// The first is empty.
    pub texts: Vec<Literal>,
    pub names: Vec<Box<str>>,
    pub constants: Vec<Val<'static>>,
    /// Inner ones first.
    pub recoveries: Vec<Recovery>,
    pub signature: Signature,
    pub tables: Tables,
    /// Made when it is first needed, so that loading does not pay for it.
    pub shortcut: OnceLock<Box<[Step]>>,
}

#[derive(Debug, Default)]
pub(super) struct Signature {
    pub name: Box<str>,
    /// Each parameter's name, and whether it has a default.
    pub params: Vec<(Box<str>, bool)>,
    pub captures: Vec<Var>,
    pub prints: bool,
}

/// What [`Rare`] instructions refer to.
#[derive(Debug, Default)]
pub(super) struct Tables {
    pub places: Vec<Place>,
    pub failures: Vec<Diagnostic>,
    pub arguments: Vec<Vec<Given<Box<str>>>>,
    pub late: Vec<LatePlace>,
    /// Inner ones first.
    pub catches: Vec<Catch>,
    pub builtins: Vec<&'static Builtin>,
}

/// Where to go on after an error, to find others that do not depend on it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Recovery {
    pub start: Target,
    pub end: Target,
    pub resume: Target,
    /// How many captures and tentative prefixes of this function are open there.
    pub open: u32,
}

/// Where to go on after an error in a `try`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Catch {
    pub recovery: Recovery,
    /// It gets the message. Until then it holds how quiet the run was.
    pub error: Register,
}

#[derive(Debug)]
pub(super) struct LatePlace {
    pub site: u32,
    /// Sorted.
    pub scope: Vec<(Var, Register)>,
}

impl Code {
    pub fn text_len(&self) -> usize {
        self.texts.iter().map(|text| text.as_str().len()).sum()
    }

    /// The names that it looks for in the data.
    pub fn data_names(&self) -> impl Iterator<Item = &str> {
        self.ops.iter().filter_map(|op| match op {
            Op::Data { name, .. }
            | Op::Rare(
                Rare::HasData { name, .. } | Rare::Unevaluated { name, has_args: false, .. },
            ) => Some(&*self.names[*name as usize]),
            _ => None,
        })
    }

    pub fn commands(&self) -> impl Iterator<Item = &str> {
        self.ops.iter().filter_map(|op| match op {
            Op::Rare(Rare::Host { name, .. }) => Some(&*self.names[*name as usize]),
            _ => None,
        })
    }
}
