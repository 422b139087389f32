//! Printing edited text around the values of a template that was compiled before the edit.
//!
//! A template is split in two. Its *tracer* has the forms and no text: compiled, it records what each
//! print gives and which way each branch and loop goes. Its *skeleton* has the text and no forms:
//! interpreted, it takes those from the record. The tracer of one template and the skeleton of
//! another fit together if the two have the same [`Split::forms`].
//!
//! Text that is a value, such as a text argument, is a *unit* with a record of its own. The tracer
//! has it put together at once, since a builtin or a Rust function may be waiting for it.

mod holes;
mod split;

use std::hash::{DefaultHasher, Hash, Hasher};

use super::{Options, lines, localize, lower_resolved};
use crate::diagnostic::Error;
use crate::program::{Body, CallForm, ChildMut, Expr, ExprKind, FunctionId, Program, Site};
use crate::value::Val;

/// What a tracer or a skeleton asks of its host, as a call of a name that no template can write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Records its argument.
    Record,
    /// Starts the record of a unit.
    Open,
    /// Ends it, and gives the text of the unit whose number is the argument.
    Close,
    /// Records how often `Pass` comes before the matching `EndLoop`.
    Loop,
    Pass,
    EndLoop,
    /// Takes the next entry of the record.
    Next,
    /// Whether the next entry is the first argument. It is taken if so, or if the second is true.
    IsNext,
    /// A range as long as the next entry says.
    Passes,
    /// Hands over the text of a unit.
    Give,
}

impl Step {
    const ALL: [(Step, &str); 10] = [
        (Step::Record, "#record"),
        (Step::Open, "#open"),
        (Step::Close, "#close"),
        (Step::Loop, "#loop"),
        (Step::Pass, "#pass"),
        (Step::EndLoop, "#end_loop"),
        (Step::Next, "#next"),
        (Step::IsNext, "#is_next"),
        (Step::Passes, "#passes"),
        (Step::Give, "#give"),
    ];

    pub fn named(name: &str) -> Option<Step> {
        Step::ALL.iter().find(|(_, own)| *own == name).map(|&(step, _)| step)
    }

    fn call(self, site: Site, args: impl IntoIterator<Item = ExprKind>) -> Expr {
        let args = args.into_iter().map(|arg| Expr::new(site, arg)).collect();
        self.call_with(site, args)
    }

    fn call_with(self, site: Site, args: Vec<Expr>) -> Expr {
        let name = Step::ALL[self as usize].1.into();
        Expr::new(site, ExprKind::Host { name, args, form: CallForm::Function })
    }
}

pub struct Split {
    pub tracer: Program,
    skeleton: Program,
    /// How many functions come before the units.
    first_unit: usize,
}

impl Split {
    /// `None` if the template's text cannot be told from its forms, as where it is evaluated again.
    pub fn of(name: &str, options: &Options<'_>) -> Result<Option<Split>, Error> {
        let mut program = lower_resolved(name, options)?;
        if program.deferred.is_some() || matches!(program.main, Body::Value(_)) {
            return Ok(None);
        }
        if let Some(translations) = options.commands.translations() {
            localize::localize(&mut program, translations)?;
        }
        holes::open(&mut program);
        let first_unit = program.functions.len();
        Ok(split::split(program).map(|(tracer, mut skeleton)| {
            lines::lay_out(&mut skeleton);
            Split { tracer, skeleton, first_unit }
        }))
    }

    /// A hash of the tracer, without the places of its parts.
    pub fn forms(&self) -> u64 {
        let Program { mut main, mut functions, escaping, .. } = self.tracer.clone();
        main.children_mut(&mut unplace_errors);
        for function in &mut functions {
            function.span = Site::default().span;
            function.body.children_mut(&mut unplace_errors);
        }
        let shown = format!("{escaping:?} {main:?} {functions:?}");
        let mut hasher = DefaultHasher::new();
        for (index, part) in shown.split("Site { span: ").enumerate() {
            let after_site = part.split_once("via: ").and_then(|(_, rest)| rest.split_once('}'));
            after_site.filter(|_| index > 0).map_or(part, |(_, rest)| rest).hash(&mut hasher);
        }
        hasher.finish()
    }

    /// The program that prints the page, or that gives a unit to [`Step::Give`].
    pub fn skeleton(&self, unit: Option<usize>) -> Program {
        let mut program = self.skeleton.clone();
        if let Some(unit) = unit {
            let text = ExprKind::Call(FunctionId((self.first_unit + unit) as u32), Vec::new());
            program.main = Body::Value(Step::Give.call(Site::default(), [text]));
        }
        program
    }
}

fn unplace_errors(child: ChildMut<'_>) {
    match child {
        ChildMut::Expr(expr) => match &expr.kind {
            ExprKind::Fail(error) => {
                expr.kind =
                    ExprKind::Const(Val::data(error.message().to_owned()).unwrap_or_default());
            }
            _ => expr.children_mut(&mut unplace_errors),
        },
        ChildMut::Stmts(stmts) => {
            stmts.iter_mut().for_each(|stmt| stmt.children_mut(&mut unplace_errors));
        }
        ChildMut::Binds(_) => {}
    }
}
