//! What lowering makes of `@tr`, as integers and tables of plain strings.

use at_core::builtins::Builtin;
use at_core::builtins::translation::{IS_ONE, LOCALE, PICK, PLURAL};
use at_core::escape::Escaper;
use at_core::program::{ExprKind, Site, Stmt};
use at_core::value::Val;

use super::Emitter;
use super::value::{Local, Purpose, Value};

const RUNTIME: &str = "__at::builtins::translation";

fn texts<'v>(list: &'v Val<'_>) -> Option<Vec<&'v str>> {
    list.as_slice()?.iter().map(|item| item.as_str().map(|(_, text)| text)).collect()
}

fn truths(list: &Val<'_>) -> Option<Vec<bool>> {
    let truth = |item: &Val<'_>| matches!(item, Val::Bool(_)).then(|| item.is_true());
    list.as_slice()?.iter().map(truth).collect()
}

impl Emitter<'_> {
    /// `None` for any other builtin.
    pub(super) fn translating(
        &mut self,
        site: Site,
        builtin: &Builtin,
        args: &[Value],
    ) -> Option<Value> {
        let is = |internal: &Builtin| builtin.name == internal.name;
        let mut borrowed = |value: &Value| match value {
            Value::Val(Local { name, .. }) => format!("&{name}"),
            other => format!("&{}", self.dynamic(site, other, Purpose::Either).code),
        };
        match args {
            [Value::Const(locales)] if is(LOCALE) => {
                let index = format!("{RUNTIME}::index_among(&{:?})", texts(locales)?);
                Some(Value::Int(self.define(site, index).to_string()))
            }
            [Value::Const(options), Value::Int(index)]
                if is(PICK)
                    && let Some(truths) = truths(options) =>
            {
                Some(self.boolean(site, format!("{RUNTIME}::row(&{truths:?}, {index})")))
            }
            [options @ Value::Const(_), index] if is(PICK) => {
                let call = format!("{RUNTIME}::pick({}, {})", borrowed(options), borrowed(index));
                Some(Value::val(self.attempt(site, &call), true))
            }
            [rule, count] if is(PLURAL) => {
                let call =
                    format!("{RUNTIME}::plural_index({}, {})", borrowed(rule), borrowed(count));
                Some(Value::Int(self.attempt(site, &call).to_string()))
            }
            [count] if is(IS_ONE) => {
                let call = format!("{RUNTIME}::is_one({})", borrowed(count));
                Some(Value::Bool(self.attempt(site, &call).to_string()))
            }
            _ => None,
        }
    }

    /// An expression for the text of a statement that prints a row of a table of finished text.
    pub(super) fn row(&mut self, stmt: &Stmt) -> Option<String> {
        let Stmt::Print(value, Some(Escaper::None)) = stmt else { return None };
        let ExprKind::Builtin(builtin, args) = &value.kind else { return None };
        let [ExprKind::Const(rows), ExprKind::Var(index)] =
            [&args.first()?.kind, &args.get(1)?.kind]
        else {
            return None;
        };
        let rows = texts(rows).filter(|_| builtin.name == PICK.name)?;
        let Value::Int(index) = self.scope.value(*index) else { return None };
        self.writer.text_len += rows.iter().map(|row| row.len()).max().unwrap_or(0);
        Some(format!("{RUNTIME}::row(&{rows:?}, {index})"))
    }

    /// Prints a row, and `next` if that is a name which can be printed in the same call. Says whether
    /// it was.
    pub(super) fn print_row(&mut self, row: String, next: Option<&Stmt>) -> bool {
        self.writer.flush_text();
        if let Some(Stmt::Print(value, Some(escaper))) = next
            && !self.writer.is_inline
            && !escaper.writes_json()
            && matches!(&value.kind, ExprKind::Var(_) | ExprKind::Data { .. })
            && !matches!(&value.kind, ExprKind::Data { name, .. } if &**name == "self")
        {
            match self.expr(value) {
                Value::Rust(rust) => self.print_after(value.site, &row, &rust.core(), *escaper),
                other => {
                    self.writer.output(None, format!("__out.text({row});"));
                    self.print_value(value.site, &other, Some(*escaper));
                }
            }
            return true;
        }
        self.writer.output(None, format!("__out.text({row});"));
        false
    }
}
