//! Every builtin's name and parameters.

use super::{Builtin, Parameter, feature_is_off};
use crate::diagnostic::{Diagnostic, value_error};
use crate::value::{Origin, Val};

/// The result is data.
const DATA: u8 = 0;
// These set the fields of `Builtin`.
const KEEPS: u8 = 1;
const ALIGNS: u8 = 2;
const VARIES: u8 = 4;
const COLLECTS: u8 = 8;
/// Every row that is added from now on has this.
const NEW: u8 = 16;

const OFF: Val<'static> = Val::Bool(false);

const fn literal(text: &'static str) -> Val<'static> {
    Val::Str(Origin::Data, text)
}

macro_rules! table {
    (@default) => { None };
    (@default $default:expr) => { Some($default) };
    (@missing) => { None };
    (@missing $feature:literal) => { if cfg!(feature = $feature) { None } else { Some($feature) } };
    ($(
        $($flag:ident)|+ $topic:ident::$name:ident($($param:ident $(= $default:expr)?),*)
        $(if $feature:literal)?;
    )*) => {
        // Each is its own allocation, so a program links only those that it finds at build time.
        const TABLE: &[&Builtin] = &[$(&Builtin {
            name: stringify!($name),
            params: &[$(Parameter { name: stringify!($param), default: table!(@default $($default)?) }),*],
            keeps_origins: has($($flag)|+, KEEPS),
            aligns: has($($flag)|+, ALIGNS),
            varies: has($($flag)|+, VARIES),
            collects: has($($flag)|+, COLLECTS),
            gives_way: has($($flag)|+, NEW),
            missing_feature: table!(@missing $($feature)?),
            run: |args| match args {
                $(#[cfg(feature = $feature)])?
                [$($param),*] => super::$topic::$name($($param),*),
                _ => Err(cannot_run(stringify!($name), table!(@missing $($feature)?))),
            },
        }),*];
    };
}

const fn has(flags: u8, flag: u8) -> bool {
    flags & flag != 0
}

#[cold]
fn cannot_run(builtin: &str, missing_feature: Option<&str>) -> Diagnostic {
    match missing_feature {
        Some(feature) => feature_is_off(builtin, feature),
        None => value_error("a builtin got the wrong number of arguments"),
    }
}

table! {
    KEEPS text::head(text);
    KEEPS text::tail(text);
    DATA text::error(message);
    DATA text::upper(text);
    DATA text::lower(text);
    DATA text::capitalize(text);
    DATA text::title(text);
    KEEPS trim::trim(text, chars = Val::None);
    KEEPS trim::trim_start(text, chars = Val::None);
    KEEPS trim::trim_end(text, chars = Val::None);
    NEW trim::remove_prefix(text, prefix);
    NEW trim::remove_suffix(text, suffix);
    KEEPS text::replace(text, from, to);
    DATA text::split(text, sep = Val::None);
    DATA text::lines(text);
    DATA text::starts_with(text, prefix);
    DATA text::ends_with(text, suffix);
    DATA text::contains(whole, part);
    DATA text::repeat(text, n);
    NEW | COLLECTS printf::printf(format, args);
    NEW patterns::regex_test(text, pattern) if "regex";
    NEW patterns::regex_replace(text, pattern, with) if "regex";
    NEW patterns::regex_all(text, pattern, group = Val::Int(0)) if "regex";

    DATA layout::truncate(text, n, end = literal("…"));
    DATA layout::pad_start(text, n, fill = literal(" "));
    DATA layout::pad_end(text, n, fill = literal(" "));
    KEEPS layout::indent(text, n);
    NEW | KEEPS | ALIGNS layout::aligned(text);
    DATA wrap::wrap(text, width);

    DATA identifiers::slugify(text);
    DATA identifiers::snake_case(text);
    DATA identifiers::camel_case(text);
    DATA identifiers::pascal_case(text);
    DATA identifiers::kebab_case(text);

    DATA lists::len(items);
    DATA lists::is_empty(items);
    KEEPS lists::first(items);
    KEEPS lists::last(items);
    KEEPS lists::join(items, sep = literal(""));
    KEEPS lists::reverse(items);
    KEEPS lists::sort(items);
    KEEPS lists::unique(items);
    DATA lists::sum(items);
    KEEPS lists::min(items, other = Val::None);
    KEEPS lists::max(items, other = Val::None);
    KEEPS lists::enumerate(items);
    KEEPS lists::zip(items, others);
    KEEPS lists::take(items, n);
    KEEPS lists::skip(items, n);
    KEEPS lists::chunks(items, n);
    KEEPS lists::keys(map);
    KEEPS lists::values(map);
    KEEPS lists::get(collection, key, default = Val::None);
    NEW | KEEPS lists::items(map);
    NEW | KEEPS lists::to_map(pairs);
    NEW | KEEPS lists::merge(map, other, deep = OFF);
    NEW | KEEPS lists::flatten(items, depth = Val::Int(1));

    NEW choices::kind(value);
    NEW choices::bool(value);
    NEW | KEEPS choices::otherwise(value, other);

    DATA numbers::abs(number);
    DATA numbers::round(number, digits = Val::Int(0));
    DATA numbers::floor(number);
    DATA numbers::ceil(number);
    NEW numbers::pow(number, power);
    DATA numbers::int(value);
    DATA numbers::float(value);
    DATA numbers::str(value);
    DATA numbers::hex(number);
    DATA numbers::fixed(number, digits);
    DATA numbers::thousands(number, sep = literal(","));
    DATA numbers::filesize(bytes, binary = OFF);
    DATA numbers::plural(n, one, many);

    NEW dates::date(value, format = literal("%Y-%m-%d"), zone = Val::None) if "date";
    NEW | VARIES dates::now() if "date";

    DATA languages::json(value, indent = Val::None, spaced = OFF, sorted = OFF, ascii = OFF);
    NEW from_json::from_json(text);
    NEW | ALIGNS yaml::yaml(value);
    NEW markdown::markdown(text) if "markdown";
    NEW html_text::strip_tags(html);
    NEW html_text::escape_html(text);
    NEW encodings::base64(text);
    NEW encodings::from_base64(text);
    NEW encodings::sha256(text) if "sha256";
    DATA languages::urlencode(value);
    DATA languages::shell_quote(value);
    DATA languages::csv_field(value);
    DATA languages::raw(text);
    NEW markup::as_url(text);
    NEW markup::as_css(text);
    NEW markup::as_script(text);
    NEW | KEEPS markup::attrs(map);
    NEW | COLLECTS markup::classes(items);
}

const BY_NAME: &[&Builtin] = &{
    let mut sorted = [TABLE[0]; TABLE.len()];
    let mut next = 0;
    while next < TABLE.len() {
        let mut at = next;
        while at > 0 && is_before(TABLE[next].name, sorted[at - 1].name) {
            sorted[at] = sorted[at - 1];
            at -= 1;
        }
        sorted[at] = TABLE[next];
        next += 1;
    }
    sorted
};

/// Shorter names first, which settles most comparisons without reading them.
const fn is_before(left: &str, right: &str) -> bool {
    let (left, right) = (left.as_bytes(), right.as_bytes());
    if left.len() != right.len() {
        return left.len() < right.len();
    }
    let mut at = 0;
    while at < left.len() && left[at] == right[at] {
        at += 1;
    }
    at < left.len() && left[at] < right[at]
}

/// The builtin of this name.
pub const fn find(name: &str) -> Option<&'static Builtin> {
    let (mut low, mut high) = (0, BY_NAME.len());
    while low < high {
        let middle = low.midpoint(high);
        if is_before(name, BY_NAME[middle].name) {
            high = middle;
        } else if is_before(BY_NAME[middle].name, name) {
            low = middle + 1;
        } else {
            return Some(BY_NAME[middle]);
        }
    }
    None
}

/// The name of every builtin.
pub fn names() -> impl Iterator<Item = &'static str> + Clone {
    TABLE.iter().map(|builtin| builtin.name)
}
