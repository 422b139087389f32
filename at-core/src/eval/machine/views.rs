//! What instructions do where the host's own values take part.

use crate::escape::Escaper;
use crate::output::Buffer;
use crate::value::view::{self, Kind};
use crate::value::{Origin, Outcome, Val, ops};

/// Prints a value directly.
#[inline(always)]
pub(super) fn escape(escaper: Escaper, value: &Val<'_>, out: &mut Buffer) -> Outcome<()> {
    #[inline(never)]
    fn escape_view(escaper: Escaper, value: &Val<'_>, out: &mut Buffer) -> Outcome<()> {
        if escaper.writes_json() {
            escaper.write(value, out)
        } else {
            escaper.write(&value.printed()?, out)
        }
    }
    match *value {
        Val::Str(Origin::Data, text) => escaper.write_str(text, out),
        Val::View(_) | Val::SharedView(_) => escape_view(escaper, value, out),
        _ => escaper.write(value, out),
    }
}

/// A view as the sink should get it. In a page it stays one if it can, since a script takes its
/// shape and not its text.
#[inline(never)]
pub(super) fn for_sink<'a>(value: &Val<'a>, is_page: bool) -> Outcome<Val<'a>> {
    let printed = value.printed()?;
    let stays =
        is_page && matches!(printed.as_str(), Some((Origin::Data, text)) if !text.is_empty());
    Ok(if stays { value.clone() } else { printed })
}

/// Whether a value matches a literal in a pattern.
pub(super) fn matches_constant(value: &Val<'_>, constant: &Val<'_>) -> Outcome<bool> {
    match constant {
        Val::None => value.test_none(),
        _ => {
            let value = value.read_own(view::Reading::Serialize)?;
            Ok(ops::matches_constant(&value, &ops::fit_literal(constant.borrowed(), &value)?))
        }
    }
}

/// Whether `receiver.name()` is the receiver's own method. An own type that does not list it may
/// have it all the same, so what the name means otherwise cannot stand in.
pub(super) fn has_own_method(receiver: &Val<'_>, name: &str) -> Outcome<bool> {
    match receiver.view_kind() {
        Some(Kind::Own(own)) if own.facts().methods.contains(&name) => Ok(true),
        Some(Kind::Own(own)) if !own.facts().stands_for_basic => {
            let facts = own.facts();
            Err(view::unlisted_method(facts.name, name)
                .suggesting(name, facts.methods.iter().copied())
                .hint(format!("for a builtin, definition or command, write `{name}(value, ...)`")))
        }
        Some(Kind::Path(_) | Kind::Refused(_)) => receiver.truth(),
        _ => Ok(matches!(receiver, Val::Object(object) if object.has_method(name))),
    }
}

/// Calls a method that the first argument has.
pub(super) fn call_method<'a>(name: &str, args: &mut [Val<'a>]) -> Outcome<Val<'a>> {
    let [receiver, args @ ..] = args else { return Ok(Val::None) };
    if let Val::Object(object) = receiver {
        return object.call(name, args);
    }
    // A method borrows its text, which must be in one piece for that.
    for arg in args.iter_mut().filter(|arg| matches!(arg, Val::Rope(_))) {
        *arg = arg.to_data()?;
    }
    receiver.call_method(name, args)
}
