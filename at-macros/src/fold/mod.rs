//! Evaluating what needs no run-time data, with the evaluator that `Engine` uses.

mod needs;

use at_core::diagnostic::{Diagnostic, Error, ErrorKind, Location};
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

/// The whole output, or else the place of the first data that it needs.
pub fn whole(
    program: &Program,
    is_data: &dyn Fn(&str) -> bool,
) -> Result<Result<String, Option<Location>>, Error> {
    // Without its data, such a name would stay in a value and could get another meaning.
    if let Some((_, site)) = needs::bare_commands(program).iter().find(|(name, _)| is_data(name)) {
        return Ok(Err(Some(program.sources.locate(site.span))));
    }
    // Errors after the first may only be for want of data.
    match required(program).map_err(|error| error.first().clone()) {
        Err(error) if error.kind() != ErrorKind::Undefined => Err(error.into()),
        outcome => Ok(outcome.map_err(|error| error.location().cloned())),
    }
}

/// Whether every render prints data, so that trying [`whole`] would be a waste of time.
pub fn surely_needs_data(program: &Program) -> bool {
    let Body::Text(stmts) = &program.main else { return false };
    program.deferred.is_none()
        && stmts.iter().any(|stmt| matches!(stmt, Stmt::Print(value, _) if is_path_of_data(value)))
}

fn is_path_of_data(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Field { of, .. } => is_path_of_data(of),
        other => matches!(other, ExprKind::Data { .. }),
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
pub struct Folding<'p> {
    program: &'p Program,
    /// A copy of the program, with the part in hand as its `main`.
    scratch: Option<Program>,
    functions: Vec<Needs>,
}

impl Folding<'_> {
    pub fn new(program: &Program) -> Folding<'_> {
        Folding { program, scratch: None, functions: needs::of_functions(program) }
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
        let first = match stmt {
            Stmt::If(arms, _) => arms.first().map(|arm| &arm.test.value),
            Stmt::For(each) => Some(&each.items),
            _ => None,
        };
        if first.is_some_and(|first| is_plainly_unknown(first, known)) {
            return None;
        }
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
        let scratch = self.scratch.get_or_insert_with(|| self.program.clone());
        scratch.main = Body::Text(stmts);
        Some(required(scratch).map(|page| Folded::Page(page[before.len()..].to_owned())))
    }

    /// `None` if it cannot be folded.
    pub fn expr(&self, expr: &Expr, known: Known<'_>) -> Option<Result<Folded, Error>> {
        use ExprKind::{Const, Fail, Function, Let, Tuple, Var};
        if matches!(expr.kind, Const(_) | Var(_) | Function(_) | Let(..) | Tuple(_) | Fail(_))
            || is_plainly_unknown(expr, known)
        {
            return None;
        }
        let lets = bindings(&needs::of_expr(expr, &self.functions), known)?;
        let lets = lets.map(|(pattern, value)| Expr::new(expr.site, Let(pattern, Box::new(value))));
        self.value(Expr::new(expr.site, ExprKind::Block(lets.chain([expr.clone()]).collect())))
    }

    fn value(&self, expr: Expr) -> Option<Result<Folded, Error>> {
        match eval::constant(self.program, &Body::Value(expr)) {
            // A function means nothing outside the run that made it.
            Ok(value) if holds_function(&value) => None,
            outcome => Some(outcome.map(Folded::Value).map_err(explain)),
        }
    }
}

/// Settles most expressions without working out all that they need.
fn is_plainly_unknown(expr: &Expr, known: Known<'_>) -> bool {
    match &expr.kind {
        ExprKind::Field { of, .. } | ExprKind::Chain(of, _) => is_plainly_unknown(of, known),
        ExprKind::Var(var) => known(*var).is_none(),
        other => matches!(other, ExprKind::Data { .. }),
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
