//! What the name of a template means.

use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::escape::Escaping;

/// The extensions of a name, from the last to the first.
pub fn extensions(name: &str) -> impl Iterator<Item = &str> {
    let file = name.rsplit('/').next().unwrap_or(name);
    file.split_once('.').into_iter().flat_map(|(_, extensions)| extensions.rsplit('.'))
}

const MARKUP: [(&str, Escaping); 7] = [
    ("html", Escaping::Html),
    ("htm", Escaping::Html),
    ("xhtml", Escaping::Xhtml),
    ("xml", Escaping::Xml),
    ("svg", Escaping::Xml),
    ("rss", Escaping::Xml),
    ("atom", Escaping::Xml),
];

/// The escaping that a name asks for: that of its last extension which names markup.
pub fn escaping_of(name: &str) -> Escaping {
    let of_extension = |extension: &str| {
        MARKUP.into_iter().find(|(known, _)| extension.eq_ignore_ascii_case(known))
    };
    extensions(name).find_map(of_extension).map_or(Escaping::None, |(_, escaping)| escaping)
}

/// The path under the root that `name` stands for in the file `from`.
pub fn resolve_name(from: &str, name: &str) -> Result<String, Diagnostic> {
    let mut path: Vec<&str> = Vec::new();
    if name.starts_with("./") || name.starts_with("../") {
        path.extend(from.split('/'));
        path.pop();
    }
    if name.contains('\\') {
        let meant = name.replace('\\', "/");
        resolve_name(from, &meant)?;
        let message = format!("the name `{name}` has a backslash in it");
        let hint = format!("folders are parted by `/` on every system: write `{meant}`");
        return Err(Diagnostic::new(ErrorKind::Io, message).hint(hint));
    }
    if name.starts_with('/') || name.get(1..3) == Some(":/") {
        return Err(outside_root(name).hint("write it from the root, with `/` between folders"));
    }
    for part in name.split('/') {
        match part {
            "" | "." => {}
            ".." => _ = path.pop().ok_or_else(|| outside_root(name))?,
            _ => path.push(part),
        }
    }
    Ok(path.join("/"))
}

fn outside_root(name: &str) -> Diagnostic {
    Diagnostic::new(ErrorKind::Io, format!("`{name}` is outside the template root"))
        .hint("move the file under the root, or choose a root that holds it")
}

/// What a page is served as. A type that a browser would run is given only to a page that was escaped for it.
pub fn content_type(name: &str, escaping: Escaping) -> String {
    let file = name.rsplit('/').next().unwrap_or(name).to_ascii_lowercase();
    let of_extension = |extension| match (extension, escaping.is_markup()) {
        ("xhtml", true) => Some("application/xhtml+xml"),
        ("svg", true) => Some("image/svg+xml"),
        ("atom", true) => Some("application/atom+xml"),
        ("rss", true) => Some("application/rss+xml"),
        ("css", false) => Some("text/css"),
        ("js" | "mjs", false) => Some("text/javascript"),
        ("json", false) => Some("application/json"),
        ("csv", false) => Some("text/csv"),
        ("md", false) => Some("text/markdown"),
        ("ics", false) => Some("text/calendar"),
        ("yaml" | "yml", false) => Some("application/yaml"),
        _ => None,
    };
    let kind = file.split('.').skip(1).find_map(of_extension).unwrap_or(match escaping {
        Escaping::Html => "text/html",
        Escaping::Xhtml => "application/xhtml+xml",
        _ if escaping.is_markup() => "application/xml",
        _ => "text/plain",
    });
    format!("{kind}; charset=utf-8")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escaping_follows_any_extension() {
        for (name, escaping) in [
            ("a.html", Escaping::Html),
            ("a.HTM.at", Escaping::Html),
            ("a.svg.vex", Escaping::Xml),
            ("html.at", Escaping::None),
            ("a.html.en.at", Escaping::Html),
            ("a.html.atom.at", Escaping::Xml),
            ("a.xhtml", Escaping::Xhtml),
            ("a.html/b", Escaping::None),
        ] {
            assert_eq!(escaping_of(name), escaping, "{name}");
        }
    }

    #[test]
    fn names_stay_under_the_root() {
        let resolve = |name| resolve_name("a/b.at", name).ok();
        assert_eq!(resolve("c.at").as_deref(), Some("c.at"));
        assert_eq!(resolve("./c.at").as_deref(), Some("a/c.at"));
        assert_eq!(resolve("../x//c.at").as_deref(), Some("x/c.at"));
        for outside in ["../../c.at", "/etc/c", "x/../../c.at", "C:/c.at", "..\\c.at"] {
            assert_eq!(resolve(outside), None, "{outside}");
        }
    }
}
