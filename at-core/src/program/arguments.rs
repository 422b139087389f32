//! Which argument fills which parameter.

use crate::diagnostic::{Diagnostic, ErrorKind, nearest};

/// How an argument was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Given<Name> {
    Positional,
    Named(Name),
    /// In braces or brackets.
    Text,
}

impl Given<Box<str>> {
    pub fn as_deref(&self) -> Given<&str> {
        match self {
            Given::Positional => Given::Positional,
            Given::Named(name) => Given::Named(name),
            Given::Text => Given::Text,
        }
    }
}

impl Given<&str> {
    pub fn to_owned(self) -> Given<Box<str>> {
        match self {
            Given::Positional => Given::Positional,
            Given::Named(name) => Given::Named(name.into()),
            Given::Text => Given::Text,
        }
    }
}

/// A parameter to fill.
#[derive(Clone, Copy, Debug)]
pub struct Slot<'n> {
    pub name: &'n str,
    pub has_default: bool,
}

impl<'n> From<&'n super::Parameter> for Slot<'n> {
    fn from(param: &'n super::Parameter) -> Slot<'n> {
        Slot { name: &param.name, has_default: param.default.is_some() }
    }
}

/// The arguments in the order of their parameters; see [`match_arguments`].
pub fn fill_parameters<T>(
    callee: &str,
    params: &[Slot<'_>],
    args: Vec<(Given<&str>, T)>,
) -> Result<Vec<Option<T>>, Diagnostic> {
    let (given, mut values): (Vec<_>, Vec<_>) =
        args.into_iter().map(|(given, value)| (given, Some(value))).unzip();
    let order = match_arguments(callee, params, &given)?;
    Ok(order.into_iter().map(|index| values[index?].take()).collect())
}

/// For each parameter, the index of its argument, or `None` if it takes its default.
///
/// Arguments in parentheses fill parameters from the left or by name. Texts then fill, in order,
/// those still empty that have no default; any texts beyond them fill those that have one.
pub fn match_arguments(
    callee: &str,
    params: &[Slot<'_>],
    args: &[Given<&str>],
) -> Result<Vec<Option<usize>>, Diagnostic> {
    let mut filled = vec![None; params.len()];
    let mut positional = 0;
    for (index, given) in args.iter().enumerate() {
        let slot = match *given {
            Given::Text => continue,
            Given::Positional => {
                positional += 1;
                positional - 1
            }
            Given::Named(name) => params
                .iter()
                .position(|param| param.name == name)
                .ok_or_else(|| unknown_parameter(callee, params, name))?,
        };
        match filled.get_mut(slot) {
            Some(empty @ None) => *empty = Some(index),
            Some(_) => {
                return Err(error(format!("`{}` of `{callee}` is given twice", params[slot].name)));
            }
            None => return Err(wrong_count(callee, params, args.len())),
        }
    }

    let mut texts = (0..args.len()).filter(|&index| args[index] == Given::Text);
    let empty_required =
        |(slot, param): (&Option<usize>, &Slot<'_>)| slot.is_none() && !param.has_default;
    let required = filled.iter().zip(params).filter(|&pair| empty_required(pair)).count();
    let mut spare = texts.clone().count().saturating_sub(required);
    for (slot, param) in filled.iter_mut().zip(params).filter(|(slot, _)| slot.is_none()) {
        if !param.has_default || spare > 0 {
            spare -= usize::from(param.has_default);
            *slot = texts.next();
        }
    }
    if texts.next().is_some() {
        return Err(wrong_count(callee, params, args.len()));
    }
    match filled.iter().zip(params).find(|&pair| empty_required(pair)) {
        Some((_, param)) => {
            Err(wrong_count(callee, params, args.len())
                .hint(format!("`{}` is missing", param.name)))
        }
        None => Ok(filled),
    }
}

fn error(message: String) -> Diagnostic {
    Diagnostic::new(ErrorKind::Syntax, message)
}

fn unknown_parameter(callee: &str, params: &[Slot<'_>], name: &str) -> Diagnostic {
    let error = error(format!("`{callee}` has no parameter `{name}`"));
    match nearest(name, params.iter().map(|param| param.name)) {
        Some(near) => error.hint(format!("did you mean `{near}`?")),
        None => error.hint(signature(callee, params)),
    }
}

fn wrong_count(callee: &str, params: &[Slot<'_>], given: usize) -> Diagnostic {
    let least = params.iter().filter(|param| !param.has_default).count();
    miscounted(callee, least, Some(params.len()), given).hint(signature(callee, params))
}

/// The error for a call with the wrong number of arguments.
pub fn miscounted(callee: &str, least: usize, most: Option<usize>, given: usize) -> Diagnostic {
    let takes = match (least, most) {
        (1, Some(1)) => "1 argument".to_owned(),
        (1, None) => "at least 1 argument".to_owned(),
        (_, None) => format!("at least {least} arguments"),
        (_, Some(most)) if least == most => format!("{most} arguments"),
        (_, Some(most)) => format!("{least} to {most} arguments"),
    };
    error(format!("`{callee}` takes {takes}, but got {given}"))
}

fn signature(callee: &str, params: &[Slot<'_>]) -> String {
    let show = |param: &Slot<'_>| {
        format!("{}{}", param.name, if param.has_default { " = ..." } else { "" })
    };
    format!("it is `{callee}({})`", params.iter().map(show).collect::<Vec<_>>().join(", "))
}
