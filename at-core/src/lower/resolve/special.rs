//! The commands that decide for themselves what their arguments mean.

use super::call::Call;
use super::deferred::DeferredKind;
use super::{Resolver, misuse};
use crate::lower::CommandShape;
use crate::program::{Arm, Expr, ExprKind, Stmt};
use crate::tree::NodeId;
use crate::value::UnaryOp;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Special {
    IfEqual,
    IfNotEqual,
    Define,
    Let,
    Eval,
    Plain,
    Import,
    Include,
    Extends,
    Super,
    Print,
    Break,
    Continue,
    Defined,
}

const SPECIALS: [(&str, Special); 14] = [
    ("ifeq", Special::IfEqual),
    ("ifneq", Special::IfNotEqual),
    ("define", Special::Define),
    ("let", Special::Let),
    ("eval", Special::Eval),
    ("plain", Special::Plain),
    ("import", Special::Import),
    ("include", Special::Include),
    ("extends", Special::Extends),
    ("super", Special::Super),
    ("print", Special::Print),
    ("break", Special::Break),
    ("continue", Special::Continue),
    ("defined", Special::Defined),
];

impl Special {
    pub fn named(name: &str, in_script: bool) -> Option<Special> {
        let found = SPECIALS.iter().find(|(known, _)| *known == name).map(|&(_, special)| special);
        found.filter(|&special| in_script || special != Special::Print)
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        SPECIALS.iter().map(|&(name, _)| name)
    }

    /// Whether a command that may stay unevaluated can see it.
    pub fn is_core(self) -> bool {
        use Special::{Define, Eval, IfEqual, IfNotEqual, Import, Let, Plain};
        matches!(self, IfEqual | IfNotEqual | Define | Let | Eval | Plain | Import)
    }

    pub fn usage(self) -> &'static str {
        match self {
            Special::IfEqual => "@ifeq[a][b][then][else]",
            Special::IfNotEqual => "@ifneq[a][b][then][else]",
            Special::Define => {
                "@define name(a, b) {text}` or `@define[name][parameters][definition][body]"
            }
            Special::Let => "@let[name][text][body]",
            Special::Eval => "@eval[text]",
            Special::Plain => "@plain[command][text]",
            Special::Import => {
                "@import(\"file\")`, `@import(\"file\", as: name)` or `@import[file][body]"
            }
            Special::Include => "@include(\"file\")",
            Special::Extends => "@extends(\"file\")",
            Special::Super => "@super()",
            Special::Print => "print(a, b)",
            Special::Break => "@break()",
            Special::Continue => "@continue()",
            Special::Defined => "defined(a.b)",
        }
    }

    fn counts(self, lazy: bool) -> (usize, usize) {
        let body = usize::from(!lazy);
        match self {
            Special::IfEqual | Special::IfNotEqual => (4, 4),
            Special::Define => (4 - body, 4),
            Special::Let => (3 - body, 3),
            Special::Import => (2 - body, 2),
            Special::Plain => (2, 2),
            Special::Eval | Special::Include | Special::Extends | Special::Defined => (1, 1),
            Special::Super | Special::Break | Special::Continue => (0, 0),
            Special::Print => (0, usize::MAX),
        }
    }

    /// The arguments, if there is the right number of them and none has a name.
    pub fn arguments(self, call: &Call<'_>) -> Result<Vec<NodeId>, crate::diagnostic::Diagnostic> {
        let (least, most) = self.counts(call.lazy);
        let shape = CommandShape::plain(least, Some(most));
        let nodes = match shape.refuse(call.name, call.args.len()) {
            Some(error) => Err(error),
            None => call
                .nodes()
                .ok_or_else(|| misuse(format!("`{}` cannot be called this way", call.name))),
        };
        nodes.map_err(|error| error.hint(format!("write `{}`", self.usage())))
    }
}

impl Resolver<'_> {
    pub(super) fn special(&mut self, special: Special, call: &Call<'_>) -> Expr {
        if let Some(node) = call.node.filter(|&node| self.binder(node).is_some()) {
            return self.capture(node);
        }
        let args = match special.arguments(call) {
            Ok(args) => args,
            Err(error) => return self.mistake(call, error),
        };
        match special {
            Special::IfEqual | Special::IfNotEqual => {
                self.if_same(special == Special::IfEqual, call, &args)
            }
            Special::Eval => self.deferred(DeferredKind::Eval, call.span, &args, &[]),
            Special::Plain => self.deferred(DeferredKind::Plain, call.span, &args, &[]),
            Special::Include => self.include(call.span, args[0]),
            Special::Super => self.super_block(call.span),
            Special::Break | Special::Continue => self.jump(call, special == Special::Break),
            Special::Defined => self.defined(call, args[0]),
            Special::Print => {
                let args = self.all_operands(call);
                self.at(call.span, ExprKind::PrintLine(args))
            }
            Special::Extends => {
                let error = misuse("`extends` must stand at the top level of a template, once");
                self.mistake(call, error.hint("move it to the first line of the file"))
            }
            Special::Define | Special::Let | Special::Import => {
                let error = misuse(format!("`{}` cannot be called this way", call.name));
                self.mistake(call, error.hint(format!("write `{}`", special.usage())))
            }
        }
    }

    fn if_same(&mut self, same: bool, call: &Call<'_>, args: &[NodeId]) -> Expr {
        let (left, right) = (Box::new(self.expr(args[0])), Box::new(self.expr(args[1])));
        let mut test = self.at(call.span, ExprKind::SameText(left, right));
        if !same {
            test = self.at(call.span, ExprKind::Unary(UnaryOp::Not, Box::new(test)));
        }
        let arm = Arm { test: test.into(), body: self.text(args[2]) };
        let choice = Stmt::If(vec![arm], self.text(args[3]));
        self.at(call.span, ExprKind::Capture(vec![choice]))
    }
}
