//! The names that other template languages have, and what At has in their place.

const SPELLINGS: &[(&str, &str)] = &[
    ("safe mark_safe html_safe", "`raw(text)` prints text that you trust without escaping it"),
    (
        "e escape escape_html forceescape",
        "leave it out: data is escaped where a template's name has `.html` or `.xml`",
    ),
    ("length count size", "write `.len()`"),
    (
        "default d unwrap_or",
        "write `value ?? default`, or `otherwise(value, default)` to replace empty values too",
    ),
    ("push append extend", "a list never changes; with `var xs = []`, write `xs ++= [item]`"),
    (
        "iteritems entries dictsort",
        "a loop over a map gives pairs: `for (key, value) in map`; `.items()` lists them",
    ),
    ("range", "write `start..end`"),
    ("strip", "write `.trim()`"),
    ("lstrip", "write `.trim_start()`"),
    ("rstrip", "write `.trim_end()`"),
    ("upcase to_uppercase toUpperCase", "write `.upper()`"),
    ("downcase to_lowercase toLowerCase", "write `.lower()`"),
    ("tojson to_json json_encode", "write `json(value)`"),
    ("to_yaml to_nice_yaml", "write `yaml(value)`"),
    ("string to_string", "write `str(value)`"),
    ("striptags", "write `strip_tags(text)`"),
    ("filesizeformat", "write `filesize(bytes)`"),
    ("sorted", "write `.sort()`"),
    ("reversed", "write `.reverse()`"),
    ("select selectattr reject rejectattr", "write `.filter(|item| test)`"),
    ("batch", "write `.chunks(n)`"),
    ("splitlines", "write `.lines()`"),
    ("wordwrap", "write `.wrap(width)`"),
];

/// The hint for a name that is another language's.
pub fn spelling_of(name: &str) -> Option<&'static str> {
    let found = SPELLINGS.iter().find(|(names, _)| names.split(' ').any(|known| known == name));
    found.map(|&(_, hint)| hint)
}
