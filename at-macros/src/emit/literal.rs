//! What is known while building, as Rust source.

use at_core::diagnostic::{Diagnostic, Location};
use at_core::value::{Origin, Val};

fn location(place: &Location) -> String {
    let (file, line, column, marked) = (place.file(), place.line(), place.column(), place.marked());
    let text = place.source_line();
    format!(
        "__at::located({file:?}, ({line}, {column}), {text:?}, [{}, {}])",
        marked.start, marked.end
    )
}

pub fn diagnostic(error: &Diagnostic) -> String {
    let (kind, message, hints) = (error.kind(), error.message(), error.hints().collect::<Vec<_>>());
    let plain = format!("__at::diagnostic(__at::ErrorKind::{kind:?}, {message:?}, &{hints:?})");
    let at = error.location().map(|place| format!(".at({})", location(place)));
    let steps = error.trace().map(|(step, place)| format!(".via({step:?}, {})", location(place)));
    [plain].into_iter().chain(at).chain(steps).collect()
}

/// A `'static` reference to a constant as Rust would write it, if it is data of a simple kind.
pub(super) fn native(value: &Val<'_>) -> Option<String> {
    match *value {
        Val::Bool(truth) => Some(format!("&{truth}")),
        Val::Int(number) => Some(format!("&{number}_i64")),
        Val::Float(number) if number.is_finite() => Some(format!("&{number:?}_f64")),
        _ => value
            .as_str()
            .filter(|(origin, _)| *origin == Origin::Data)
            .map(|(_, text)| format!("{text:?}")),
    }
}

/// The same for a list whose items are all of one such kind.
pub(super) fn native_list(list: &Val<'_>, is_of_kind: fn(&Val<'_>) -> bool) -> Option<String> {
    let items =
        list.as_slice().filter(|items| !items.is_empty() && items.iter().all(is_of_kind))?;
    Some(format!("&[{}]", items.iter().map(native).collect::<Option<Vec<_>>>()?.join(", ")))
}

/// An expression for a `Val<'static>`, which may fail `at` a site. Functions and commands have none.
pub(super) fn value(of: &Val<'_>, at: &str) -> Option<String> {
    if let Some(constant) = constant(of) {
        return Some(if of.is_scalar() || of.is_text() {
            constant
        } else {
            format!("(const {{ {constant} }})")
        });
    }
    let all = |items: &mut dyn Iterator<Item = Val<'_>>| -> Option<String> {
        Some(items.map(|item| value(&item, at)).collect::<Option<Vec<_>>>()?.join(", "))
    };
    let made = match of {
        Val::Rope(_) => format!("rope(&[{}])", all(&mut of.pieces())?),
        Val::Slice(_) | Val::List(_) => format!("list([{}])", all(&mut of.items().ok()?)?),
        _ => {
            let entry =
                |entry: &[Val<'_>; 2]| Some(format!("[{}],", all(&mut entry.iter().cloned())?));
            format!(
                "map([{}])",
                of.as_map()?.entries().iter().map(entry).collect::<Option<String>>()?
            )
        }
    };
    Some(format!("__at::ok(__at::{made}, {at})?"))
}

/// A constant expression, for a value that needs no allocation.
fn constant(value: &Val<'_>) -> Option<String> {
    let all = |items: &[Val<'_>]| {
        Some(items.iter().map(constant).collect::<Option<Vec<_>>>()?.join(", "))
    };
    let rest = match *value {
        Val::None => "None".to_owned(),
        Val::Bool(truth) => format!("Bool({truth})"),
        Val::Int(number) => format!("Int({number})"),
        Val::Wide { negative, high, low } => {
            format!("Wide {{ negative: {negative}, high: {high}, low: {low} }}")
        }
        Val::Float(number) => {
            format!("Float(::core::primitive::f64::from_bits({}))", number.to_bits())
        }
        Val::Float32(number) => {
            format!("Float32(::core::primitive::f32::from_bits({}))", number.to_bits())
        }
        Val::Range(start, end) => format!("Range({start}, {end})"),
        Val::Str(..) | Val::Text(..) => {
            let (origin, text) = value.as_str()?;
            format!("Str(__at::Origin::{origin:?}, {text:?})")
        }
        Val::Slice(_) | Val::List(_) => {
            format!("Slice(const {{ &[{}] }})", all(value.as_slice()?)?)
        }
        _ => {
            let entries =
                value.as_map()?.entries().iter().map(|entry| Some(format!("[{}],", all(entry)?)));
            format!("Record(const {{ &[{}] }})", entries.collect::<Option<String>>()?)
        }
    };
    Some(format!("__at::Val::{rest}"))
}
