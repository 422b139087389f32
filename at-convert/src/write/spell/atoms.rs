//! Text and forms side by side: fences, `@@`, and what keeps a form from reading on into the text.

use crate::write::Style;

pub enum Atom {
    Text(String),
    /// Blanks that braces would drop.
    Blanks(String),
    /// A form that prints nothing, and keeps another from standing alone.
    Nothing,
    /// A line break that is not printed, and the margin after it.
    Joint(String),
    /// Lines that each lack their `@`.
    Comment {
        lines: Vec<String>,
        margin: String,
    },
    Form {
        text: String,
        end: FormEnd,
        mark: String,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub enum FormEnd {
    /// It can be put in parentheses.
    Expression,
    MayTakeElse,
    Other,
}

/// How many `<` follow the bar, if there is one.
#[derive(Clone, Copy, PartialEq)]
pub struct Fence(Option<usize>);

impl Fence {
    pub const PLAIN: Fence = Fence(None);

    fn before(self, sign: char) -> String {
        self.0.map(|width| format!("|{}", "<".repeat(width))).unwrap_or_default()
            + &sign.to_string()
    }

    fn closer(self) -> String {
        format!("}}{}", self.0.map(|width| ">".repeat(width) + "|").unwrap_or_default())
    }

    /// The plainest fence that the text, in which a NUL stands for each form, cannot end or escape.
    fn around(text: &str) -> Fence {
        let depth = text.chars().try_fold(0_usize, |depth, next| match next {
            '{' => Some(depth + 1),
            '}' => depth.checked_sub(1),
            _ => Some(depth),
        });
        let fits = |fence: &Fence| {
            let text = text.replace('\0', "|\0");
            ![fence.before('{'), fence.before('@'), fence.closer()]
                .iter()
                .any(|sign| text.contains(sign))
        };
        if depth == Some(0) {
            Fence::PLAIN
        } else {
            (0..).map(|width| Fence(Some(width))).find(fits).unwrap_or(Fence::PLAIN)
        }
    }
}

impl Atom {
    pub fn comment_lines(text: &str, margin: &str) -> Atom {
        let text = text.trim_end();
        let depth = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
        let shared = text
            .lines()
            .skip(1)
            .filter(|line| !line.trim().is_empty())
            .map(depth)
            .min()
            .unwrap_or(0);
        let lines = text.split('\n').enumerate().filter_map(|(index, line)| match index {
            0 => Some(line.trim()).filter(|first| !first.is_empty() || text.is_empty()),
            _ => Some(line.get(shared..).unwrap_or_default().trim_end()),
        });
        let lines = lines.map(|line| format!("// {line}").trim_end().to_owned()).collect();
        Atom::Comment { lines, margin: margin.to_owned() }
    }

    pub fn block_comment(text: &str) -> Atom {
        let fence = Fence::around(text);
        let lines = vec![format!("//{}{}{}", fence.before('{'), text.trim(), fence.closer())];
        Atom::Comment { lines, margin: String::new() }
    }

    pub fn has_break(&self) -> bool {
        matches!(self, Atom::Form { text, .. } if text.contains('\n'))
    }
}

/// The atoms in braces, with some layout just inside each brace.
pub fn braced(after_opener: &str, atoms: &[Atom], before_closer: &str, style: Style) -> String {
    let outline = atoms.iter().map(|atom| if let Atom::Text(text) = atom { text } else { "\0" });
    let fence = Fence::around(&outline.collect::<String>());
    format!(
        "{}{after_opener}{}{before_closer}{}",
        fence.before('{'),
        join(atoms, fence, style),
        fence.closer()
    )
}

pub fn join(atoms: &[Atom], fence: Fence, style: Style) -> String {
    let at = fence.before('@');
    let literal = |text: &str| {
        if style.is_markup { format!("{at}{{{text}}}") } else { format!("{at}{}", quoted(text)) }
    };
    let (mut out, mut may_take_else) = (String::new(), false);
    for (index, atom) in atoms.iter().enumerate() {
        let next = atoms[index + 1..]
            .iter()
            .find(|next| !matches!(next, Atom::Text(text) if text.is_empty()));
        let following = if let Some(Atom::Text(text)) = next { text.as_str() } else { "" };
        match atom {
            Atom::Text(text) => {
                let (space, mut rest) = text.split_at(text.len() - text.trim_start().len());
                out.push_str(space);
                if may_take_else && reads_as_else(rest) {
                    out += &literal(&rest[..4]);
                    rest = &rest[4..];
                }
                may_take_else &= rest.is_empty();
                let is_before_form = !matches!(next, None | Some(Atom::Text(_)));
                out += &if fence == Fence::PLAIN {
                    with_plain_ats(rest, is_before_form)
                } else {
                    rest.to_owned()
                };
            }
            Atom::Joint(margin) => out += &format!("{at}//\n{margin}"),
            Atom::Comment { lines, margin } => {
                out += &format!("{at}{}", lines.join(&format!("\n{margin}{at}")))
            }
            Atom::Blanks(blanks) => out += &literal(blanks),
            Atom::Nothing => out += &literal(""),
            Atom::Form { text, end, mark } => {
                let is_in_word = matches!(atoms[..index].last(), Some(Atom::Text(before))
                    if before.ends_with(char::is_alphanumeric));
                let reads_on = reads_on(text, following);
                out += &match end {
                    FormEnd::Expression if text.starts_with('"') && is_bare(text) => {
                        format!("{mark}{at}{text}")
                    }
                    FormEnd::Expression
                        if reads_on || (is_in_word && !text.contains('(')) || !is_bare(text) =>
                    {
                        format!("{mark}{at}({text})")
                    }
                    _ if reads_on => format!("{mark}{at}{text}{}", literal("")),
                    _ => format!("{mark}{at}{text}"),
                };
                may_take_else = *end == FormEnd::MayTakeElse;
            }
        }
    }
    out
}

fn reads_as_else(text: &str) -> bool {
    let (word, rest) = text.split_at(text.find(|next| !is_in_name(next)).unwrap_or(text.len()));
    let rest = rest.trim_start_matches([' ', '\t']);
    match word {
        "else" => rest.starts_with(['{', '|']) || rest.starts_with("if"),
        _ => matches!(word, "elif" | "elsif" | "elseif") && rest.starts_with('('),
    }
}

fn with_plain_ats(text: &str, is_before_form: bool) -> String {
    let mut out = String::with_capacity(text.len());
    for (index, character) in text.char_indices() {
        out.push(character);
        let rest = &text[index + character.len_utf8()..];
        let starts_form =
            |next: char| "(\"{|@«_".contains(next) || !next.is_ascii() || next.is_alphabetic();
        if character == '@'
            && (rest.starts_with(starts_form)
                || rest.starts_with("//")
                || (rest.is_empty() && is_before_form))
        {
            out.push('@');
        }
    }
    out
}

/// Whether the text after a form would be read as more of it.
fn reads_on(form: &str, text: &str) -> bool {
    let starts_name =
        |text: &str| text.starts_with(|first: char| is_in_name(first) && !first.is_ascii_digit());
    let is_field =
        [".", "?.", "::"].iter().any(|dot| text.strip_prefix(dot).is_some_and(starts_name));
    let is_fence = text.strip_prefix('|').is_some_and(|rest| {
        rest.trim_start_matches(|next: char| next.is_ascii_punctuation() && next != '{')
            .starts_with('{')
            || starts_name(rest)
    });
    match form.chars().next_back() {
        Some('}' | '|') => text.starts_with('{') || is_fence,
        Some(')') => text.starts_with('{') || is_fence || is_field,
        _ => {
            text.starts_with(['{', '(', '['])
                || text.starts_with(is_in_name)
                || is_fence
                || is_field
        }
    }
}

fn is_in_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_' || !character.is_ascii()
}

pub fn is_name(text: &str) -> bool {
    let is_word = text.chars().all(|next| next.is_alphanumeric() || next == '_');
    is_word && text.starts_with(|first: char| !first.is_numeric())
}

/// Whether an expression can follow an `@` as it is: a string, or names, dots and calls.
fn is_bare(code: &str) -> bool {
    const KEYWORDS: [&str; 8] = ["if", "else", "for", "match", "case", "let", "define", "block"];
    let (mut outline, mut depth, mut characters) = (String::new(), 0_usize, code.chars());
    while let Some(next) = characters.next() {
        outline.extend((depth == 0).then_some(next));
        match next {
            '(' => depth += 1,
            ')' => depth = depth.saturating_sub(1),
            '@' if depth > 0 && code.contains("@|") => return false,
            '"' => {
                while let Some(inner) = characters.next().filter(|inner| *inner != '"') {
                    characters.by_ref().take(usize::from(inner == '\\')).for_each(drop);
                }
            }
            _ => {}
        }
    }
    let mut steps = outline.split('.').map(|step| step.strip_suffix('(').unwrap_or(step));
    outline == "\""
        || (steps.clone().all(is_name)
            && steps.next().is_some_and(|first| !KEYWORDS.contains(&first)))
}

/// A string literal of At.
pub fn quoted(text: &str) -> String {
    let mut out = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' | '\n' | '\r' | '\t' => out.extend(character.escape_default()),
            '\u{200b}'..='\u{200f}'
            | '\u{2028}'..='\u{202e}'
            | '\u{2060}'..='\u{2069}'
            | '\u{feff}' => out.extend(character.escape_unicode()),
            _ if character.is_control() => out.extend(character.escape_unicode()),
            _ => out.push(character),
        }
    }
    out + "\""
}
