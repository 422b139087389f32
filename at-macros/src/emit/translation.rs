//! What lowering makes of `@tr`, as integers and tables of plain strings.

use at_core::builtins::Builtin;
use at_core::builtins::translation::{IS_ONE, LOCALE, PICK, PLURAL};
use at_core::escape::Escaper;
use at_core::program::{Expr, ExprKind, Site};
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
            [Value::Const(options), Value::Int(index)] if is(PICK) => {
                let test = format!("{RUNTIME}::row(&{:?}, {index})", truths(options)?);
                Some(self.boolean(site, test))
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

    /// Prints a row of a table of finished text. `None` if the value is no such thing.
    pub(super) fn print_row(&mut self, value: &Expr, escaper: Option<Escaper>) -> Option<()> {
        let ExprKind::Builtin(builtin, args) = &value.kind else { return None };
        let [ExprKind::Const(rows), ExprKind::Var(index)] =
            [&args.first()?.kind, &args.get(1)?.kind]
        else {
            return None;
        };
        let rows =
            texts(rows).filter(|_| builtin.name == PICK.name && escaper == Some(Escaper::None))?;
        let Value::Int(index) = self.scope.value(*index) else { return None };
        self.writer.text_len += rows.iter().map(|row| row.len()).max().unwrap_or(0);
        self.writer.output(None, format!("__out.text({RUNTIME}::row(&{rows:?}, {index}));"));
        Some(())
    }
}
