//! The parts of a program that give values.

use super::{CallForm, FunctionId, Given, Loop, Site, Stmt, Var};
use crate::builtins::Builtin;
use crate::diagnostic::Diagnostic;
use crate::tree::NodeId;
use crate::value::{BinaryOp, UnaryOp, Val};

#[derive(Clone, Debug)]
pub struct Expr {
    pub site: Site,
    pub kind: ExprKind,
}

/// A `lenient` lookup gives none for what is absent, and for a field or index of none.
#[derive(Clone, Debug)]
pub enum ExprKind {
    Const(Val<'static>),
    Var(Var),
    /// A name that is not in scope: the data's, else a host command without arguments.
    Data {
        name: Box<str>,
        lenient: bool,
    },
    Field {
        of: Box<Expr>,
        name: Box<str>,
        lenient: bool,
    },
    Index {
        of: Box<Expr>,
        index: Box<Expr>,
        lenient: bool,
    },
    /// Whether a lenient `Data`, `Field` or `Index` finds anything, though it be none.
    Defined(Box<Expr>),
    Unary(UnaryOp, Box<Expr>),
    /// Applied from the left. It may be any length.
    Chain(Box<Expr>, Vec<(BinaryOp, Site, Expr)>),
    List(Vec<Expr>),
    /// A list whose items may differ in type in compiled code.
    Tuple(Vec<Expr>),
    Map(Vec<(Expr, Expr)>),
    If(Vec<Arm<Expr>>, Box<Expr>),
    /// Evaluates each in turn, and has the value of the last.
    Block(Vec<Expr>),
    /// Binds a pattern for the rest of the `Block` it is directly in.
    Let(Pattern, Box<Expr>),

    /// What the statements print, as text that keeps the origin of each piece.
    Capture(Vec<Stmt>),
    /// [`crate::output::indented`].
    Indented(Box<Expr>, String),
    /// Whether anything was printed since the [`Stmt::Mark`] of this variable.
    PrintedSince(Var),
    /// The test of `@ifeq`: [`Val::same_text`].
    SameText(Box<Expr>, Box<Expr>),

    /// One argument for each of the builtin's parameters.
    Builtin(&'static Builtin, Vec<Expr>),
    /// A builtin that takes a function: `body` is evaluated with `item` bound to each of `items`.
    Each {
        each: Each,
        items: Box<Expr>,
        item: Pattern,
        body: Box<Expr>,
    },
    /// A host command, or anything else that only the host can answer.
    Host {
        name: Box<str>,
        args: Vec<Expr>,
        form: CallForm,
    },
    /// Runs a function whose body is `Value`. An argument that is `None` takes its default.
    Call(FunctionId, Vec<Option<Expr>>),
    /// A function as a value.
    Function(FunctionId),
    /// Calls a function value; see [`super::match_arguments`]. What a `Text` body prints is captured.
    CallValue(Box<Expr>, Vec<Argument>),
    /// Whether the variable holds a function.
    IsFunction(Var),

    /// An error that counts only if it is reached.
    Fail(Diagnostic),
    /// The error for a `match` that no case matches, with its subject.
    NoMatch(Box<Expr>),
    /// A command that is not in scope: the data's value if it has no arguments and the data has
    /// the name, else the command itself, unevaluated.
    Unevaluated {
        node: NodeId,
        name: Box<str>,
        has_args: bool,
    },
    /// `@eval`, `@plain`, or a definition with a computed name: lowered while running, from the
    /// values of `args`; with `walks`, for each piece of the last. It may use any variable in `vars`
    /// and any function in `functions`.
    Deferred {
        index: u32,
        args: Vec<Expr>,
        vars: Vec<Var>,
        functions: Vec<FunctionId>,
        walks: bool,
    },

    /// Sets a `var`, or what `path` leads to in it; with `op`, to its old value `op` the new.
    Assign {
        var: Var,
        path: Vec<Expr>,
        op: Option<BinaryOp>,
        value: Box<Expr>,
    },
    For(Box<Loop<Expr>>),
    /// The value of `body`; if that fails, of `handler`, with `error` bound to the message.
    Try {
        body: Box<Expr>,
        error: Pattern,
        handler: Box<Expr>,
    },
    /// Repeats until a `Break`.
    Repeat(Box<Expr>),
    Break,
    Continue,
    Return(Box<Expr>),
    /// A script's `print`.
    PrintLine(Vec<Expr>),
    /// The top level of an imported script, where `print` prints nothing.
    Quiet(Box<Expr>),
}

/// The builtins that take a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Each {
    Map,
    Filter,
    /// Stops at the first true result.
    Any,
    /// Stops at the first false result.
    All,
    SortBy,
    GroupBy,
}

#[derive(Clone, Debug)]
pub struct Argument {
    pub given: Given<Box<str>>,
    pub value: Expr,
}

#[derive(Clone, Debug)]
pub struct Arm<B> {
    pub test: Test,
    pub body: B,
}

/// Holds if `value` is true; with a pattern, if it matches and then the guard is true.
#[derive(Clone, Debug)]
pub struct Test {
    pub value: Expr,
    pub pattern: Option<Box<(Pattern, Option<Expr>)>>,
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub site: Site,
    pub kind: PatternKind,
}

#[derive(Clone, Debug)]
pub enum PatternKind {
    Any,
    Bind(Var),
    /// Equal to it. A value of another type does not match, and is no error.
    Const(Val<'static>),
    /// Anything but none.
    Some(Box<Pattern>),
    /// A list of this length.
    Tuple(Vec<Pattern>),
    /// Each binds the same variables.
    Or(Vec<Pattern>),
    /// `path` is as written, such as `Status::Late`.
    Variant {
        path: Box<str>,
        fields: VariantFields,
    },
}

#[derive(Clone, Debug)]
pub enum VariantFields {
    Unit,
    /// With `open`, more fields may follow.
    Tuple {
        fields: Vec<Pattern>,
        open: bool,
    },
    Named(Vec<(Box<str>, Pattern)>),
}

impl Expr {
    pub fn new(site: Site, kind: ExprKind) -> Expr {
        Expr { site, kind }
    }
}

impl Test {
    pub fn asks_for_own(&self) -> bool {
        matches!(self.value.kind, ExprKind::Host { form: CallForm::IfOwn { .. }, .. })
    }
}

impl From<Expr> for Test {
    fn from(value: Expr) -> Test {
        Test { value, pattern: None }
    }
}

impl Pattern {
    pub fn bind(site: Site, var: Var) -> Pattern {
        Pattern { site, kind: PatternKind::Bind(var) }
    }
}

impl Expr {
    /// Whether this is written as a float, as arithmetic on literals that gives one, or as a list
    /// with one in it. Beside an `f32` such a float is one too.
    pub fn is_float_literal(&self) -> bool {
        match &self.kind {
            ExprKind::List(items) | ExprKind::Tuple(items) => {
                items.iter().any(Expr::is_float_literal)
            }
            _ => self.literal_has_float() == Some(true),
        }
    }

    /// `None` unless this is made of number literals alone.
    fn literal_has_float(&self) -> Option<bool> {
        use BinaryOp::{Add, Divide, Multiply, Remainder, Subtract};
        match &self.kind {
            ExprKind::Const(value) if value.is_number() => Some(matches!(value, Val::Float(_))),
            ExprKind::Unary(UnaryOp::Negate, value) => value.literal_has_float(),
            ExprKind::Chain(first, rest) => {
                rest.iter().try_fold(first.literal_has_float()?, |has_float, (op, _, operand)| {
                    matches!(op, Add | Subtract | Multiply | Divide | Remainder).then_some(())?;
                    Some(has_float | operand.literal_has_float()?)
                })
            }
            _ => None,
        }
    }
}
