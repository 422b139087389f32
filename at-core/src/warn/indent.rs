//! `lost-indent`: a body loses the indentation that its lines share, which some formats need.

use std::ops::Range;

use super::Found;
use super::page::{Page, indent_of};
use crate::diagnostic::warning;
use crate::source::Span;
use crate::tree::{Kind, NodeId};

/// Stands for a form in a line.
const FORM: char = '\u{fffc}';

/// How many lines above a form are searched for the key that it stands under.
const LONGEST_LIST: usize = 500;

/// The lines that a file would print if every branch were taken once.
#[derive(Default)]
struct Output {
    lines: Vec<String>,
    bodies: Vec<Body>,
}

/// The body of a control form that stands alone, and is indented further than that.
struct Body {
    /// The `@` of the form, and its keyword.
    form: Span,
    /// The lines of the whole form, and those of this body.
    all: Range<usize>,
    own: Range<usize>,
    /// The indentation that the body has beyond the form's, and loses.
    lost: String,
}

pub(super) fn check(page: &Page<'_>, found: &mut Found) {
    let needs_it: fn(&[String], &Body) -> bool = match () {
        () if page.is_named(&["makefile", "gnumakefile", "mk", "make"]) => is_recipe,
        () if page.is_named(&["yaml", "yml"]) => is_under_key,
        () => return,
    };
    let mut output = Output::default();
    output.add_text(page, page.file.root, "");
    for node in page.file.node_ids() {
        if let Kind::Define { body, .. } = page.tree[node].kind {
            output.lines.push(FORM.to_string());
            output.add_text(page, body, "");
        }
    }
    for body in
        output.bodies.iter().filter(|body| !body.own.is_empty() && needs_it(&output.lines, body))
    {
        let written = page.survey.text(body.form);
        let message = format!(
            "the body of this `{written}` is printed at the indentation of its `@`, and loses its own"
        );
        let hint = if body.lost.starts_with('\t') {
            "a tab"
        } else {
            &format!("{} more spaces", body.lost.len())
        };
        let warning = warning("lost-indent", message)
            .hint(format!("put {hint} before `{written}`"))
            .with_fix("@", format!("{}@", body.lost));
        found.push((body.form, warning));
    }
}

impl Output {
    /// Adds the lines of a text that are neither blank nor comments.
    fn add_text(&mut self, page: &Page<'_>, text: NodeId, indent: &str) {
        let Kind::Text(pieces) = &page.tree[text].kind else { return };
        let mut pending = String::new();
        for &piece in pieces {
            match page.tree[piece].kind {
                Kind::Plain(plain) => pending.push_str(page.tree.word(plain)),
                Kind::Alone { indent: own, form, .. } => {
                    self.add_lines(&std::mem::take(&mut pending), indent);
                    self.add_form(page, form, &format!("{indent}{}", page.tree.word(own)));
                }
                _ => pending.push(FORM),
            }
        }
        self.add_lines(&pending, indent);
    }

    fn add_lines(&mut self, text: &str, indent: &str) {
        let counts = |line: &&str| !line.trim().is_empty() && !line.trim_start().starts_with('#');
        self.lines
            .extend(text.lines().filter(counts).map(|line| format!("{indent}{}", line.trim_end())));
    }

    fn add_form(&mut self, page: &Page<'_>, form: NodeId, indent: &str) {
        let texts: Vec<_> = match &page.tree[form].kind {
            Kind::If { arms, otherwise } => {
                arms.iter().map(|arm| arm.body).chain(*otherwise).collect()
            }
            Kind::For(each) => std::iter::once(each.body).chain(each.otherwise).collect(),
            Kind::Match { cases, .. } => cases.iter().map(|case| case.body).collect(),
            Kind::Block { body, .. } => vec![*body],
            Kind::Let { .. } | Kind::Define { .. } => return,
            _ => return self.lines.push(format!("{indent}{FORM}")),
        };
        let start = page.file.bytes(page.extent(form)).start;
        let keyword = super::page::first_word(&page.text[start..]);
        let span = page.file.span(start - 1..start + keyword.len());
        let (first_line, mut own_bodies) = (self.lines.len(), Vec::new());
        for text in texts {
            let first = self.lines.len();
            self.add_text(page, text, indent);
            let inside = page.file.bytes(page.tree[text].span);
            let mut lines = page.text[inside.clone()].lines();
            let starts_below = lines.next().is_some_and(|rest| rest.trim().is_empty());
            let line = lines.find(|line| !line.trim().is_empty()).filter(|_| starts_below);
            let lost =
                line.and_then(|line| indent_of(line).strip_prefix(page.indent(inside.start)));
            if let Some(lost) = lost.filter(|lost| !lost.is_empty()) {
                own_bodies.push((first..self.lines.len(), lost.to_owned()));
            }
        }
        let all = first_line..self.lines.len();
        self.bodies.extend(own_bodies.into_iter().map(|(own, lost)| Body {
            form: span,
            all: all.clone(),
            own,
            lost,
        }));
    }
}

/// Whether commands, written with their tab, follow a rule of a Makefile without it.
fn is_recipe(lines: &[String], body: &Body) -> bool {
    let first = &lines[body.own.start];
    let follows_rule = lines[..body.all.start]
        .last()
        .is_some_and(|above| above.starts_with('\t') || is_rule(above));
    let word = super::page::first_word(first);
    let is_directive =
        super::page::is_among(word, "define else endif export ifdef ifeq ifndef ifneq include");
    let is_assignment = first
        .split_whitespace()
        .nth(1)
        .is_some_and(|second| matches!(second, "=" | ":=" | "+=" | "?="));
    let heads_recipe = is_rule(first)
        && (first.ends_with(':')
            || first.starts_with(".PHONY")
            || lines[body.own.clone()].get(1).is_some_and(|next| next.starts_with('\t')));
    body.lost.starts_with('\t')
        && !first.starts_with('\t')
        && follows_rule
        && !(is_directive || is_assignment || heads_recipe)
}

fn is_rule(line: &str) -> bool {
    line.split_once(':')
        .is_some_and(|(targets, rest)| !targets.contains('=') && !rest.starts_with('='))
}

/// Whether lines of YAML leave the key that they were written under.
fn is_under_key(lines: &[String], body: &Body) -> bool {
    let depth = |line: &str| indent_of(line).len();
    let is_item = |line: &str| line.trim_start().starts_with("- ") || line.trim() == "-";
    let opens = |line: &str| line.trim_end_matches(['|', '>', '-', '+', ' ']).ends_with(':');
    let (first, last) = (&lines[body.own.start], &lines[body.own.end - 1]);
    let Some(above) = lines[..body.all.start].last() else { return false };
    let key_depth = above.len() - above.trim_start_matches([' ', '-']).len();
    if opens(above) {
        // A list may stand as deep as its key.
        let may_be_list = above.ends_with(':')
            && (is_item(first) || first.trim_start().starts_with(FORM) && !first.contains(':'));
        return depth(first) + usize::from(may_be_list) <= key_depth
            && depth(first) + body.lost.len() > key_depth;
    }
    if is_item(first) && depth(above) > depth(first) {
        let mut earlier = lines[..body.all.start].iter().rev().take(LONGEST_LIST);
        let outer = earlier.find(|line| depth(line) <= depth(first));
        return outer.is_some_and(|outer| opens(outer) && !is_item(outer));
    }
    // The line below goes on with a map that the body has left.
    let goes_on = |below: &String| {
        depth(below) > depth(last) && depth(below) == depth(first) + body.lost.len()
    };
    lines.get(body.all.end).is_some_and(goes_on)
        && depth(above) > depth(first)
        && !opens(last)
        && !is_item(last)
        && !last.trim_start().starts_with(FORM)
}
