//! What a builtin is given in place of the host's own values.

use super::Builtin;
use crate::diagnostic::value_error;
use crate::value::view::{self, Kind, Reading};
use crate::value::{Outcome, Val};

/// How a builtin takes one argument.
#[derive(Clone, Copy)]
enum Takes {
    /// As it is: the builtin only compares it, or hands it back.
    Itself,
    /// To ask for its size, a key or a part.
    Lookup,
    /// As a collection whose items stay as they are.
    Items,
    Plain(Reading),
}

/// A builtin that is not named here gets what its arguments print as.
fn takes(builtin: &str, position: usize, args: &[Val<'_>]) -> Takes {
    match (builtin, position) {
        ("min" | "max", _) if !matches!(args, [_, Val::None]) => Takes::Itself,
        ("otherwise", _) | ("contains" | "get", 1..) => Takes::Itself,
        ("len" | "is_empty" | "contains" | "get" | "keys" | "values" | "plural", 0) => {
            Takes::Lookup
        }
        ("zip" | "merge", 0 | 1)
        | (
            "first" | "last" | "reverse" | "sort" | "unique" | "min" | "max" | "enumerate" | "take"
            | "skip" | "chunks" | "items" | "to_map" | "flatten" | "sum",
            0,
        ) => Takes::Items,
        (
            "json" | "yaml" | "kind" | "date" | "abs" | "round" | "floor" | "ceil" | "pow" | "int"
            | "float" | "hex" | "fixed" | "thousands" | "filesize",
            0,
        )
        | ("take" | "skip" | "chunks" | "pow", 1) => Takes::Plain(Reading::Serialize),
        _ => Takes::Plain(Reading::Display),
    }
}

impl Builtin {
    /// Runs it on arguments that may be or hold views.
    #[inline(never)]
    pub fn run_on_views<'a>(&self, args: &mut [Val<'a>]) -> Outcome<Val<'a>> {
        for position in 0..args.len() {
            let arg = &args[position];
            args[position] = match (takes(self.name, position, args), arg.view_kind()) {
                (Takes::Plain(reading), _) if self.name == "join" && position == 0 => {
                    self.collection(arg)?.to_plain(reading)?
                }
                (Takes::Plain(reading), _) => arg.to_plain(reading)?,
                (Takes::Itself, _) | (_, None | Some(Kind::List(_))) => continue,
                (Takes::Lookup, Some(Kind::Map(map))) => match self.name {
                    "len" | "is_empty" | "plural" => Val::Range(0, map.count() as i64),
                    _ => continue,
                },
                _ => self.collection(arg)?,
            };
        }
        if let ("sum", [items]) = (self.name, &*args)
            && items.is_list()
        {
            let mut errors = items.items()?.filter_map(|item| view::no_operator("sum", &[&item]));
            errors.next().map_or(Ok(()), Err)?;
        }
        (self.run)(args)
    }

    fn collection<'a>(&self, value: &Val<'a>) -> Outcome<Val<'a>> {
        match value.view_kind() {
            // Its items and its serde shape are both collections, and need not be the same.
            Some(Kind::Own(own))
                if !own.facts().stands_for_basic
                    && own.items().is_some()
                    && own.serialized(None).is_some() =>
            {
                let (builtin, name) = (self.name, own.facts().name);
                Err(value_error(format!(
                    "only a compiled template can give `{name}` to `{builtin}`"
                ))
                .hint("give it one of its fields, or a list made with `map(value, |item| item)`"))
            }
            _ => value.opened(),
        }
    }
}
