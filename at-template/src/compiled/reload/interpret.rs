//! Interpreting a template whose forms have changed.

use std::cell::{Cell, RefCell};

use at_core::diagnostic::{Diagnostic, Error, ErrorKind};
use at_core::eval::{Caller, Executable, Host, Mode, Run};
use at_core::limits::Limits;
use at_core::lower::{CommandShape, Commands, Options, Unknown, lower};
use at_core::program::{CallForm, Child, ExprKind, Program, Rival, Site};
use at_core::translate::Translations;
use at_core::value::{Map, Origin, Outcome, Val};

use super::{Edited, compiled_only, plain, with_hint};
use crate::data::wary::Wary;

const REBUILD: &str =
    "the template's forms have changed, so it is interpreted; rebuild to compile it";

/// A Rust function, with the types of one place that called it. It gives `Err` for arguments that
/// do not fit those, and else its own outcome.
pub type Function<'f> = &'f dyn Fn(&[Val<'_>]) -> Outcome<Outcome<Val<'static>>>;

/// What the interpreter has of the user's code.
pub struct Data<'d, 'v> {
    /// A view for each of [`super::Reload::fields`].
    pub fields: &'d dyn Fn(usize) -> Val<'v>,
    /// Each with its name, and whether the call turned out to be of a function.
    pub functions: &'d [(&'static str, bool, Function<'d>)],
    /// The names of builtins that give way, and whether the user has a function of that name.
    pub rivals: &'d [(&'static str, bool)],
}

struct Interpreter<'i, 'v> {
    edited: &'i Edited,
    data: &'i Data<'i, 'v>,
}

thread_local! {
    /// How many templates are being interpreted, one inside another.
    static OPEN: Cell<usize> = const { Cell::new(0) };
    /// The interpreter goes on after an error, which through nested templates could take for ever.
    static FAILURE: RefCell<Option<Error>> = const { RefCell::new(None) };
}

struct Open;

impl Drop for Open {
    fn drop(&mut self) {
        if OPEN.replace(OPEN.get() - 1) == 1 {
            FAILURE.take();
        }
    }
}

/// `rebuilt` is the program that a rebuild would compile.
pub(super) fn render(
    edited: &Edited,
    rebuilt: &Program,
    data: &Data<'_, '_>,
) -> Result<String, Error> {
    FAILURE.with_borrow(Clone::clone).map_or(Ok(()), Err)?;
    OPEN.set(OPEN.get() + 1);
    let _open = Open;
    Interpreter { edited, data }.render(rebuilt).map_err(|error| {
        FAILURE.with_borrow_mut(|first| {
            first.get_or_insert_with(|| with_hint(&error, REBUILD)).clone()
        })
    })
}

impl Interpreter<'_, '_> {
    fn render(&self, rebuilt: &Program) -> Result<String, Error> {
        let reload = self.edited.reload;
        let wary = Wary::enter(reload.package, reload.prints_by_serde);
        if let Some((error, site)) = self.first_doubt(rebuilt, &wary) {
            return Err(rebuilt.locate(error, site).into());
        }
        let mut program =
            lower(reload.name, &Options { unknown: Unknown::Error, ..self.edited.options(self) })?;
        plain::guard(&mut program);
        let mut fields = Map::default();
        for (index, name) in reload.fields.iter().enumerate() {
            fields.insert(Val::Str(Origin::Data, name), (self.data.fields)(index))?;
        }
        let (data, limits) = (&Val::from(fields), Limits::default());
        let run = Run { data, host: self, limits, cancel: None, escaper: None };
        Executable::in_mode(program, Mode::IN_PLACE).render(&run)
    }

    fn functions(&self, name: &str) -> impl Iterator<Item = Function<'_>> {
        let named =
            self.data.functions.iter().filter(move |(own, exists, _)| *exists && *own == name);
        named.map(|&(.., function)| function)
    }

    /// A name that would mean something else to the compiler, without being an error here.
    fn first_doubt(&self, program: &Program, wary: &Wary) -> Option<(Diagnostic, Site)> {
        let mut pending = Vec::new();
        for function in &program.functions {
            pending.extend(
                function.params.iter().filter_map(|param| param.default.as_ref().map(Child::Expr)),
            );
            function.body.children(&mut |child| pending.push(child));
        }
        program.main.children(&mut |child| pending.push(child));
        while let Some(child) = pending.pop() {
            match child {
                Child::Stmts(stmts) => {
                    stmts.iter().for_each(|stmt| stmt.children(&mut |child| pending.push(child)))
                }
                Child::Expr(expr) => match self.doubt(&expr.kind, wary) {
                    Some(error) => return Some((error, expr.site)),
                    None => expr.children(&mut |child| pending.push(child)),
                },
                Child::Binds(_) => {}
            }
        }
        None
    }

    fn doubt(&self, expr: &ExprKind, wary: &Wary) -> Option<Diagnostic> {
        match expr {
            ExprKind::Data { name, .. } if !self.is_data(name) && !name.contains("::") => {
                let error =
                    Diagnostic::new(ErrorKind::Undefined, format!("`{name}` is not a field"));
                Some(error.suggesting(name, self.edited.reload.fields.iter().copied()))
            }
            ExprKind::Host {
                name,
                form: CallForm::IfOwn { method, rival: Rival::LaterBuiltin },
                ..
            } => {
                let is_function = self.data.rivals.iter().find(|(own, _)| *own == &**name);
                let is_users = match is_function {
                    _ if self.functions(name).next().is_some() && !method => false,
                    Some((_, true)) => self.functions(name).next().is_none(),
                    Some((_, false)) if !method => false,
                    _ => wary.declares_function(name),
                };
                is_users.then(|| compiled_only(&format!("this may call your own `{name}`")))
            }
            _ => None,
        }
    }
}

impl Commands for Interpreter<'_, '_> {
    fn shape(&self, name: &str) -> Option<CommandShape> {
        self.functions(name).next().map(|_| CommandShape::plain(0, None))
    }

    fn is_data(&self, name: &str) -> bool {
        self.edited.is_data(name)
    }

    fn has_own_methods(&self) -> bool {
        true
    }

    fn translations(&self) -> Option<Translations<'_>> {
        self.edited.translations()
    }
}

impl Host for Interpreter<'_, '_> {
    fn commands(&self) -> &dyn Commands {
        self
    }

    fn call(
        &self,
        name: &str,
        args: &[Val<'_>],
        _: &mut dyn Caller,
    ) -> Option<Outcome<Val<'static>>> {
        let mut misfit = None;
        for function in self.functions(name) {
            match function(args) {
                Ok(outcome) => return Some(outcome),
                Err(error) => misfit = misfit.or(Some(error)),
            }
        }
        misfit.map(Err).or_else(|| plain::check(name, args, !self.edited.reload.prints_by_serde))
    }
}
