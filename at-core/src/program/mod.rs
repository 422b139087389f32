//! The lowered program: what the evaluator runs and the macros turn into Rust.
//!
//! Names are resolved to [`Var`]s and [`FunctionId`]s, files are spliced in, and lines and escapers
//! are decided. A [`Stmt`] prints and an [`Expr`] gives a value. Every `Var` is bound in one place
//! and is visible from there to the end of the enclosing list of statements or [`ExprKind::Block`].
//! A function may use any variable that was in scope at its definition; it is only ever called or
//! taken as a value where those are still in scope. Nesting is bounded, so passes may recurse into
//! a function's body; chains of calls are not, so they may not follow calls without a limit.

mod arguments;
mod calls;
mod expr;
mod uses;
mod walk;

pub use arguments::{Given, Slot, fill_parameters, match_arguments, miscounted};
pub use calls::{CallForm, Rival, without_generics};
pub use expr::{Argument, Arm, Each, Expr, ExprKind, Pattern, PatternKind, Test, VariantFields};
pub use uses::Uses;
pub use walk::{Child, ChildMut};

use crate::diagnostic::Diagnostic;
use crate::escape::{Escaper, Escaping, Place};
use crate::source::{Sources, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FunctionId(pub u32);

/// A place in a source, and the includes and inlined calls that lead to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Site {
    pub span: Span,
    /// An index in [`Program::links`].
    pub via: Option<u32>,
}

/// One include or inlined call.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    /// Such as "included from".
    pub step: &'static str,
    pub site: Site,
}

#[derive(Clone, Debug)]
pub struct Program {
    /// `Text` for a template, `Value` for a script.
    pub main: Body,
    pub functions: Vec<Function>,
    /// Every `Var` is below this.
    pub var_count: u32,
    pub escaping: Escaping,
    /// Some form stands alone, so there are lines to lay out.
    pub has_lines: bool,
    /// The sink must end the lines of template text in CRLF. Direct text has them already.
    pub crlf: bool,
    /// Some [`ExprKind::Data`] has the name of a host command, which runs if the data lacks it.
    pub has_bare_commands: bool,
    pub links: Vec<Link>,
    pub sources: Sources,
    /// Every name that it binds, to suggest one for a name that turns out not to be in the data.
    pub names: Vec<std::sync::Arc<str>>,
    /// Set if there is an [`ExprKind::Deferred`]: what lowering needs to go on, which only it can read.
    pub deferred: Option<std::sync::Arc<dyn std::any::Any + Send + Sync>>,
}

#[derive(Clone, Debug)]
pub struct Function {
    /// Empty if lowering made it and no source calls it.
    pub name: Box<str>,
    pub span: Span,
    pub params: Vec<Parameter>,
    pub body: Body,
    /// It can be called while it runs.
    pub recursive: bool,
    /// Other functions are defined in it, and may use its variables.
    pub encloses: bool,
    /// It is written in a script.
    pub script: bool,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: Box<str>,
    pub var: Var,
    /// It may use the parameters before it.
    pub default: Option<Expr>,
}

#[derive(Clone, Debug)]
pub enum Body {
    /// Prints. Its value is what it printed.
    Text(Vec<Stmt>),
    Value(Expr),
}

/// How output gets to the page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Route {
    /// Through the sink, which collects it if a capture is open, and otherwise follows the place in
    /// the page while running. This is always right, and is how every statement starts out.
    Tracked,
    /// Straight into the buffer: no capture can be open, and the place was known in lowering.
    Direct,
}

#[derive(Clone, Debug)]
pub enum Stmt {
    /// Template text.
    Text(String, Route),
    /// Prints a value: direct with its escaper if it has one, else tracked.
    Print(Expr, Option<Escaper>),
    /// Tells the sink where the page is, before tracked output that follows direct output.
    SetPlace(Place),
    /// Binds a pattern. It is an error if the value does not match.
    Let(Pattern, Expr),
    /// The first arm whose test holds, else the last list.
    If(Vec<Arm<Vec<Stmt>>>, Vec<Stmt>),
    For(Box<Loop<Vec<Stmt>>>),
    /// Runs a function whose body is `Text`. An argument that is `None` takes its default.
    Call {
        function: FunctionId,
        args: Vec<Option<Expr>>,
        site: Site,
    },

    /// Prints `prefix`, then `body`, and takes both back if `body` printed nothing.
    Tentative {
        prefix: Vec<Stmt>,
        body: Vec<Stmt>,
    },
    /// Binds how much has been printed, for [`ExprKind::PrintedSince`].
    Mark(Var),
    /// Indentation that a following [`Stmt::TrimIndent`] takes back if the line stays empty.
    Indent(String, Route),
    TrimIndent,

    /// Text with forms that stand alone. None is left once lines are laid out.
    Lines(Vec<Line>),
}

#[derive(Clone, Debug)]
pub struct Line {
    /// The indentation of a form that stands alone; `None` for lines that always stay.
    pub alone: Option<String>,
    pub body: Vec<Stmt>,
    /// The lines after this one are printed only if this is true, once it has run.
    pub rest_if: Option<Expr>,
}

impl Line {
    pub fn new(alone: Option<String>, body: Vec<Stmt>) -> Line {
        Line { alone, body, rest_if: None }
    }
}

#[derive(Clone, Debug)]
pub struct Loop<B> {
    pub pattern: Pattern,
    pub items: Expr,
    pub facts: LoopFacts,
    pub body: B,
    /// Runs if there were no items.
    pub otherwise: Option<B>,
    /// The separator, if each pass has its own lines. `None` once lines are laid out.
    pub own_lines: Option<Vec<Stmt>>,
    /// No pass follows one after which this is true.
    pub until: Option<Expr>,
}

/// The variables behind `loop.index` and the like, for those that are used.
#[derive(Clone, Copy, Debug, Default)]
pub struct LoopFacts {
    /// `loop.index0`, from which `loop.index` and `loop.first` follow.
    pub index: Option<Var>,
    pub last: Option<Var>,
}

impl Program {
    pub fn function(&self, id: FunctionId) -> &Function {
        &self.functions[id.0 as usize]
    }

    /// The variables that something assigns to.
    pub fn assigned_vars(&self) -> Vec<Var> {
        let functions = self.functions.iter().map(Uses::of_function);
        functions.chain([Uses::of_body(&self.main)]).flat_map(|uses| uses.assigned).collect()
    }

    /// Whether a test holds for what is directly in `main`, or in some function.
    pub fn any_child(&self, test: fn(Child<'_>) -> bool) -> bool {
        let mut found = false;
        for body in self.functions.iter().map(|function| &function.body).chain([&self.main]) {
            body.children(&mut |child| found = found || test(child));
        }
        found
    }

    pub fn fresh_var(&mut self) -> Var {
        self.var_count += 1;
        Var(self.var_count - 1)
    }

    /// Gives an error the place of `site`, unless it has one, and the chain that leads there.
    pub fn locate(&self, error: Diagnostic, site: Site) -> Diagnostic {
        site.attach(error, &self.sources, &self.links)
    }
}

impl Site {
    /// See [`Program::locate`].
    pub fn attach(self, error: Diagnostic, sources: &Sources, links: &[Link]) -> Diagnostic {
        let mut error = error.at(sources.locate(self.span));
        let mut via = self.via;
        while let Some(link) = via.and_then(|index| links.get(index as usize)) {
            error = error.via(link.step, sources.locate(link.site.span));
            via = link.site.via;
        }
        error
    }
}
