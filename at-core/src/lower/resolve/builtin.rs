//! Calls of the builtins in the table.

use super::Resolver;
use super::call::Call;
use crate::builtins::{self, Builtin};
use crate::lower::Unknown;
use crate::program::{Expr, ExprKind, Given, Slot, fill_parameters, miscounted};

impl Resolver<'_> {
    pub(super) fn call_builtin(&mut self, builtin: &'static Builtin, call: &Call<'_>) -> Expr {
        if let Some(feature) = builtin.missing_feature.filter(|_| self.unknown == Unknown::Error) {
            return self.mistake(call, builtins::feature_is_off(builtin.name, feature));
        }
        if let Some(error) = self.is_indexing(call).filter(|_| self.means_a_value(builtin, call)) {
            return self.mistake(call, error);
        }
        if builtin.collects {
            return self.call_collecting(builtin, call);
        }
        let slot = |param: &builtins::Parameter| Slot {
            name: param.name,
            has_default: param.default.is_some(),
        };
        let slots: Vec<_> = builtin.params.iter().map(slot).collect();
        let given = match fill_parameters(call.name, &slots, call.args.clone()) {
            Ok(operands) => self.filled(operands, call.span),
            Err(error) => return self.mistake(call, error),
        };
        let default = |param: &builtins::Parameter| {
            self.constant(call.span, &param.default.clone().unwrap_or_default())
        };
        let args = given
            .into_iter()
            .zip(builtin.params)
            .map(|(arg, param)| arg.unwrap_or_else(|| default(param)));
        self.at(call.span, ExprKind::Builtin(builtin, args.collect()))
    }

    /// Whether `@kind[0]` is more likely a slip for `@(kind[0])` than a call of that builtin.
    fn means_a_value(&self, builtin: &Builtin, call: &Call<'_>) -> bool {
        let Some(&[index]) = call.nodes().as_deref() else { return false };
        builtin.gives_way
            && (builtin.name == "items"
                || self.state.scopes.meaning(call.name).is_some()
                || self.commands.is_data(call.name)
                || self.files.literal(index).is_some_and(|index| index.parse::<i8>().is_ok()))
    }

    /// Further arguments become one tuple; if they have names, a tuple of one map.
    fn call_collecting(&mut self, builtin: &'static Builtin, call: &Call<'_>) -> Expr {
        let fixed = builtin.params.len() - 1;
        let (mut args, mut named) = (Vec::new(), Vec::new());
        for &(given, operand) in &call.args {
            let value = self.operand(operand, call.span);
            match given {
                Given::Named(name)
                    if args.len() >= fixed || name != builtin.params[args.len()].name =>
                {
                    named.push((self.string(call.span, name), value));
                }
                _ => args.push(value),
            }
        }
        if args.len() < fixed {
            return self.mistake(call, miscounted(call.name, fixed, None, args.len()));
        }
        let mut further = args.split_off(fixed);
        further.extend((!named.is_empty()).then(|| self.at(call.span, ExprKind::Map(named))));
        args.push(self.at(call.span, ExprKind::Tuple(further)));
        self.at(call.span, ExprKind::Builtin(builtin, args))
    }
}
