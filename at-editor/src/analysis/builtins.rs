//! What there is to say of the language's own names.

/// The manual's page, whose tables have a row for each builtin.
const MANUAL: &str = include_str!("../../builtins.md");

/// Each form's keyword, how it is written, and what it does.
pub(super) const FORMS: [(&str, &str, &str); 19] = [
    ("if", "@if (condition) {text} else {text}", "Prints the first text whose condition is true."),
    ("for", "@for (item in items, sep: \", \") {text}", "Prints the text for each item."),
    ("match", "@match (value) { @case(pattern) {text} }", "Prints the first case that fits."),
    ("case", "@case(pattern if guard) {text}", "One case of a `@match`."),
    (
        "define",
        "@define name(a, b = default) {text}",
        "A definition, for the rest of the enclosing text.",
    ),
    ("let", "@let(name = value)", "A value, for the rest of the enclosing text."),
    ("var", "@var(name = value)", "A value that `@set` can change."),
    ("set", "@set(name = value)", "Changes a `@var`."),
    ("block", "@block(name) {text}", "A part that a child template can replace."),
    ("break", "@break()", "Ends the loop."),
    ("continue", "@continue()", "Ends this pass of the loop."),
    ("tr", "@tr{message}", "Prints the message in the render's locale."),
    ("render", "render(name, data)", "In `Engine`, another template, whose name may be data."),
    ("super", "super()", "The parent's version of this block."),
    ("include", "include(file)", "Prints the file, which sees the names in scope here."),
    ("import", "import(file, as: name)", "Brings the file's top-level definitions and values."),
    ("extends", "extends(file)", "Prints that layout instead, with this file's blocks."),
    (
        "print",
        "print(values...)",
        "In a script, prints its arguments with spaces between them, and ends the line.",
    ),
    ("defined", "defined(name)", "Whether the name or field is there, though it be none."),
];

pub(super) const STATEMENTS: [&str; 12] = [
    "let", "var", "define", "if", "else", "match", "case", "for", "while", "return", "break",
    "continue",
];

pub(super) const LOOP_FACTS: [(&str, &str); 8] = [
    ("index", "The number of this pass, from 1."),
    ("index0", "The number of this pass, from 0."),
    ("first", "Whether this is the first pass."),
    ("last", "Whether this is the last pass."),
    ("length", "The number of passes."),
    ("remaining", "The number of passes after this one."),
    ("previous", "The item before this one, or none."),
    ("next", "The item after this one, or none."),
];

pub(super) struct Described {
    pub name: &'static str,
    /// As in `truncate(text, n, end = "…")`.
    pub usage: &'static str,
    pub docs: &'static str,
}

/// Every builtin that the manual has a row for.
pub(super) fn builtins() -> impl Iterator<Item = Described> {
    let rows = MANUAL
        .lines()
        .filter_map(|line| line.strip_prefix("| `")?.strip_suffix(" |")?.split_once("` | "));
    rows.flat_map(|(usages, docs)| {
        usages.split("`, `").filter_map(move |usage| {
            Some(Described { name: usage.split_once('(')?.0, usage, docs })
        })
    })
}

pub(super) fn describe(name: &str) -> Option<Described> {
    let form = || {
        FORMS.iter().find(|form| form.0 == name).map(|&(name, usage, docs)| Described {
            name,
            usage,
            docs,
        })
    };
    builtins().find(|builtin| builtin.name == name).or_else(form)
}

impl Described {
    pub fn parameters(&self) -> Vec<String> {
        let inside = self.usage.split_once('(').and_then(|(_, rest)| rest.strip_suffix(')'));
        let mut parameters: Vec<String> = Vec::new();
        for part in
            inside.into_iter().flat_map(|inside| inside.split(", ")).filter(|part| !part.is_empty())
        {
            match parameters.last_mut() {
                // A default may have a comma in it.
                Some(last) if last.matches('"').count() % 2 == 1 => last.extend([", ", part]),
                _ => parameters.push(part.to_owned()),
            }
        }
        match at_core::builtins::find(self.name) {
            Some(builtin) if parameters == ["..."] => {
                builtin.params.iter().map(|param| param.name.to_owned()).collect()
            }
            _ => parameters,
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_builtin_has_a_row_in_the_manual() {
        let lacking: Vec<_> =
            at_core::builtins::names().filter(|name| super::describe(name).is_none()).collect();
        assert!(lacking.is_empty(), "{lacking:?}");
    }
}
