//! Evaluating what needs no run-time data, with the evaluator that `Engine` uses.

mod needs;

use at_core::diagnostic::{Diagnostic, Error, ErrorKind};
use at_core::escape::Escaper;
use at_core::eval;
use at_core::output::Buffer;
use at_core::program::{
    Body, Expr, ExprKind, FunctionId, Pattern, Program, Route, Site, Stmt, Var,
};
use at_core::value::Val;

use needs::Needs;

/// The value of a variable, if it is known while building.
pub type Known<'k> = &'k dyn Fn(Var) -> Option<Val<'static>>;

pub enum Folded {
    /// Finished output.
    Page(String),
    Value(Val<'static>),
    /// An error was reported instead.
    Failed,
}

/// The whole output, or else the error for the first data that it needs.
pub fn whole(
    program: &Program,
    is_data: &dyn Fn(&str) -> bool,
) -> Result<Result<String, Diagnostic>, Error> {
    // Without its data, such a name would stay in a value and could get another meaning.
    if let Some((_, site)) = needs::bare_commands(program).iter().find(|(name, _)| is_data(name)) {
        return Ok(Err(
            program.locate(Diagnostic::new(ErrorKind::Undefined, "this is data"), *site)
        ));
    }
    // Errors after the first may only be for want of data.
    match required(program).map_err(|error| error.first().clone()) {
        Err(error) if error.kind() != ErrorKind::Undefined => Err(error.into()),
        outcome => Ok(outcome),
    }
}

/// The whole output.
pub fn required(program: &Program) -> Result<String, Error> {
    let page = eval::constant(program, &program.main).map_err(explain)?;
    Ok(page.to_text()?.into_owned())
}

/// Replaces the advice to raise a limit, which cannot be done for a build.
fn explain(error: Error) -> Error {
    let first = error.first();
    if first.kind() != ErrorKind::Limit {
        return error;
    }
    let message =
        format!("{}, while rendering what needs no data during the build", first.message());
    let mut limit = Diagnostic::new(ErrorKind::Limit, message)
        .hint("check that every loop and recursion ends, or render the template with `Engine`");
    if let Some(location) = first.location() {
        limit = limit.at(location.clone());
    }
    limit.into()
}

/// Whether what an escaper writes can depend on the bytes before it.
pub fn looks_back(escaper: Escaper) -> bool {
    use Escaper::{None, Quoted, Text, XmlQuoted, XmlText};
    !matches!(escaper, None | Text | Quoted | XmlText | XmlQuoted)
}

/// The end of the text before some output, if it is all that an escaper could look at.
pub fn context(before: &str) -> Option<&str> {
    Some(&before[before.floor_char_boundary(before.len().checked_sub(Buffer::LOOKBACK)?)..])
}

/// Folds the parts of one program.
pub struct Folder {
    /// The program, with the part in hand as its `main` when that is to print a page.
    scratch: Program,
    functions: Vec<Needs>,
}

impl Folder {
    pub fn new(program: &Program) -> Folder {
        Folder { scratch: program.clone(), functions: needs::of_functions(program) }
    }

    /// The variables that a function uses from around its definition.
    pub fn free_vars(&self, function: FunctionId) -> impl Iterator<Item = &Var> {
        self.functions[function.0 as usize].vars.iter()
    }

    pub fn needs_evaluator(&self, stmts: &[Stmt]) -> bool {
        stmts.iter().any(|stmt| needs::of_stmt(stmt, &self.functions).evaluator)
    }

    /// `before` is the text known to come before it. `None` if it cannot be folded.
    pub fn stmt(
        &mut self,
        stmt: &Stmt,
        before: &str,
        known: Known<'_>,
    ) -> Option<Result<Folded, Error>> {
        let needs = needs::of_stmt(stmt, &self.functions);
        if needs.layout || (needs.direct && needs.tracked) {
            return None;
        }
        let lets = bindings(&needs, known)?.map(|(pattern, value)| Stmt::Let(pattern, value));
        let mut stmts: Vec<_> = lets.chain([stmt.clone()]).collect();
        if needs.tracked {
            return self.value(Expr::new(Site::default(), ExprKind::Capture(stmts)));
        }
        let before = if needs.looks_back { context(before)? } else { "" };
        stmts.insert(0, Stmt::Text(before.to_owned(), Route::Direct));
        self.scratch.main = Body::Text(stmts);
        Some(required(&self.scratch).map(|page| Folded::Page(page[before.len()..].to_owned())))
    }

    /// `None` if it cannot be folded.
    pub fn expr(&self, expr: &Expr, known: Known<'_>) -> Option<Result<Folded, Error>> {
        use ExprKind::{Const, Fail, Function, Let, Tuple, Var};
        if matches!(expr.kind, Const(_) | Var(_) | Function(_) | Let(..) | Tuple(_) | Fail(_)) {
            return None;
        }
        let lets = bindings(&needs::of_expr(expr, &self.functions), known)?;
        let lets = lets.map(|(pattern, value)| Expr::new(expr.site, Let(pattern, Box::new(value))));
        self.value(Expr::new(expr.site, ExprKind::Block(lets.chain([expr.clone()]).collect())))
    }

    fn value(&self, expr: Expr) -> Option<Result<Folded, Error>> {
        match eval::constant(&self.scratch, &Body::Value(expr)) {
            // A function means nothing outside the run that made it.
            Ok(value) if holds_function(&value) => None,
            outcome => Some(outcome.map(Folded::Value).map_err(explain)),
        }
    }
}

/// The variables that something needs, with their values, if that is all it needs.
fn bindings(
    needs: &Needs,
    known: Known<'_>,
) -> Option<impl Iterator<Item = (Pattern, Expr)> + use<>> {
    if needs.host {
        return None;
    }
    let site = Site::default();
    let bind =
        |&var| Some((Pattern::bind(site, var), Expr::new(site, ExprKind::Const(known(var)?))));
    Some(needs.vars.iter().map(bind).collect::<Option<Vec<_>>>()?.into_iter())
}

fn holds_function(value: &Val<'_>) -> bool {
    match (value.as_slice(), value.as_map()) {
        (Some(items), _) => items.iter().any(holds_function),
        (_, Some(map)) => map.entries().iter().flatten().any(holds_function),
        _ => matches!(value, Val::Function(_)),
    }
}
