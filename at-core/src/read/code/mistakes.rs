//! What to say about a token that does not fit, with the habits of other languages in mind.

use crate::read::reader::{Failed, Reader};

impl<'r> Reader<'r> {
    /// The error for the token here, where `what` should be.
    #[cold]
    pub(in crate::read) fn expected(&mut self, what: &str) -> Failed {
        let end = self.code.token_end;
        if self.at_end() && !self.code.layout.script {
            let message = format!("expected {what}, but the code ends here");
            return self.fail(end..end, &message, "finish it, and close its brackets");
        }
        if self.at_end() || self.peek() == b'\n' {
            let hint = if what.starts_with("`:`") {
                "a block starts with a colon, as in `if ready:`"
            } else {
                "to go on in the next line, end this one with `...` or use parentheses"
            };
            return self.fail(end..end, &format!("expected {what}, but the line ends here"), hint);
        }
        let character = self.text[self.at..].chars().next().unwrap_or_default();
        if let Some(name) = invisible(character) {
            let message = format!("{name} (U+{:04X}) is not allowed in code", character as u32);
            let hint = "remove it, or type a plain space in its place";
            return self.fail(self.at..self.at + character.len_utf8(), &message, hint);
        }
        let token = self.token(character);
        let hint = self.hint_for(token, what);
        let message = format!("expected {what}, found `{token}`");
        self.fail(self.at..self.at + token.len(), &message, &hint)
    }

    fn token(&self, first: char) -> &'r str {
        const LONG: [&str; 11] =
            ["===", "!==", "...", "..", "::", "=>", "->", "==", "+=", "-=", "/*"];
        let rest = &self.text[self.at..];
        let length = match self.name_at(self.at).len() {
            0 => LONG.iter().find(|long| rest.starts_with(**long)).map(|long| long.len()),
            length => Some(length),
        };
        &rest[..rest.floor_char_boundary(length.unwrap_or(first.len_utf8()).min(40))]
    }

    fn hint_for(&self, token: &str, expected: &str) -> String {
        let next = self.name_at(self.after_blanks(self.at + token.len()));
        let before = &self.text[..self.code.token_end];
        let script = self.code.layout.script;
        let hint = match token {
            "|" if !next.is_empty() => {
                return format!("a filter is a method here: write `value.{next}()`");
            }
            _ if before.ends_with(" let") => {
                "a `let` must start its condition; put a second `if` inside"
            }
            "and" => "write `&&`",
            "or" => "write `||`, or `??` for a default",
            "not" if next == "in" => "write `!(item in list)`",
            "not" => "write `!`",
            "is" => "compare with `==`; `defined(name)` tests that a name is there",
            "if" | "?" => "choose a value with `if condition: a else: b end`",
            "'" | "`" | "“" | "”" | "‘" | "’" => {
                "a string goes in plain double quotes: `\"text\"`"
            }
            "*" if before.ends_with('*') => "there is no power operator",
            "*" if before.ends_with('/') => "a comment starts with `//`",
            "&" | "*" if expected.starts_with("a ") => {
                "leave it out: values are borrowed as needed"
            }
            "&" => "write `&&`",
            "mut" if script => "write `var` for a name that can be assigned to",
            "mut" | "ref" => "leave it out: values are borrowed as needed",
            "as" => "convert with `int`, `float` or `str`",
            "=" | "===" if !expected.starts_with("a ") => "compare with `==`",
            "==" if expected.starts_with("`=`") => "a name gets its value with a single `=`",
            "!==" => "compare with `!=`",
            "!" => "a Rust macro is written `name!(...)`, with no space",
            "~" => "join text with `++`",
            "::" => "a path is written `Kind::Name`, with no space",
            "=>" | "->" => "a function is `|x| value`, and a case `case pattern: value`",
            "#" | "/*" => "a comment after code starts with `//`",
            "$" => "a name needs no `$`",
            "@" => "in code, `@` starts a form, such as `@{text}`",
            "..." => "`...` joins lines of a script, at their end or start; a range is `a..b`",
            ".." => "a range needs both ends, except in a slice such as `xs[..2]`",
            _ if before.ends_with("..") => {
                "a range needs both ends, except in a slice such as `xs[1..]`"
            }
            "{" if script => "a block starts with `:` and is indented; it has no braces",
            "{" => "close the parentheses before the text",
            "," if expected == "`)`" => "only one thing goes in these parentheses",
            ":" if expected.starts_with("`=`") => "write `name = value`; a name has no type",
            _ if expected.starts_with("`:`") => "a block starts with a colon, as in `if ready:`",
            _ if script && before.ends_with("elif") => "write `else if`",
            _ if script && ["def", "fn", "function"].iter().any(|word| before.ends_with(word)) => {
                "a function is `define name(a, b):`"
            }
            _ if script && before.ends_with("print") => "write `print(value)`",
            _ if expected.starts_with("a ") => "something is missing before this",
            _ if script => "an operator, a comma or a bracket may be missing before this",
            _ => "an operator or a bracket may be missing before this; for a plain `@`, write `@@`",
        };
        hint.to_owned()
    }
}

/// What to call a character that shows as a blank or not at all.
fn invisible(character: char) -> Option<&'static str> {
    match character {
        '\u{a0}' | '\u{202f}' => Some("a no-break space"),
        '\u{200b}' => Some("a zero-width space"),
        '\u{feff}' => Some("a byte-order mark"),
        _ if character.is_control() => Some("a control character"),
        _ if character.is_whitespace() => Some("an unusual space"),
        // Of the rest, `Debug` escapes just those that are not printable.
        _ if !character.is_ascii() && character.escape_debug().len() > 1 => {
            Some("an invisible character")
        }
        _ => None,
    }
}
