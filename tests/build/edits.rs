//! Random templates, each with an edit of its text and an edit of its forms.

use std::fmt::Write;
use std::path::Path;
use std::{fs, io};

use fastrand::Rng;

use crate::random::{Generator, Rules};

/// Stand for text within a line, and for whole lines.
const WORDS: char = '§';
const LINES: char = '¶';

/// A method that only compiled code can call, so that edited text is never just interpreted.
const STAMP: &str = "\n@self.stamp()";

/// The same grammar, with a mark wherever text may be put.
fn marked(grammar: &[Rules]) -> &'static [Rules] {
    let mark = |kind: &str, rules: &[&'static str]| -> &'static [&'static str] {
        let marked = |&rule: &&'static str| match kind {
            "Inline" => &*format!("{WORDS}{rule}").leak(),
            "Lines" => &*format!("{LINES}{rule}").leak(),
            _ => rule,
        };
        rules.iter().map(marked).collect::<Vec<_>>().leak()
    };
    let all = grammar.iter().map(|&(kind, ends, more)| (kind, mark(kind, ends), mark(kind, more)));
    all.collect::<Vec<_>>().leak()
}

fn with_text(source: &str, rng: &mut Rng) -> String {
    let mut text = String::new();
    for letter in source.chars() {
        let choices: &[&str] = match letter {
            WORDS => &["!", " é", "<b>-</b>", "?q=", "#", "&amp; "],
            LINES => &["", "", "  ", "more\n", "\n", "<i>\n\t"],
            _ => &[],
        };
        match rng.choice(choices) {
            Some(choice) => text += choice,
            None => text.push(letter),
        }
    }
    text
}

/// A slice of `Edited`, whose first versions are files in `root`.
pub fn source(
    (grammar, types): (&[Rules], &str),
    seed: u64,
    count: usize,
    root: &Path,
) -> io::Result<String> {
    fs::create_dir_all(root)?;
    let (mut generator, mut rng) = (Generator::new(marked(grammar), seed), Rng::with_seed(seed));
    let mut rows = String::new();
    for number in 0..count {
        let [(name, forms), (_, other_forms)] =
            [(); 2].map(|()| generator.template(number % 2 == 0));
        let [first, reworded] = [(); 2].map(|()| with_text(&forms, &mut rng) + STAMP);
        let (name, rewritten) = (format!("{number}{name}"), with_text(&other_forms, &mut rng));
        fs::write(root.join(&name), first)?;
        _ = writeln!(rows, "edited!({types:?}, {root:?}, {name:?}, {reworded:?}, {rewritten:?}),");
    }
    Ok(format!("&[\n{rows}]"))
}
