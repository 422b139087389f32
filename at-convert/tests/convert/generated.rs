//! Generated templates print the same in minijinja as their results do in At.

use at_convert::{Dialect, Options};
use at_template::Escaping;
use minijinja::syntax::SyntaxConfig;
use minijinja::{AutoEscape, Environment};
use serde_json::json;

use crate::generate::Generator;
use crate::{Files, convert, engine_of, listed, results};

/// `AT_SEEDS=20000` tries more.
pub fn seeds() -> u64 {
    std::env::var("AT_SEEDS").map_or(120, |count| count.parse().unwrap())
}

fn minijinja_of<'f>(files: &'f Files, options: &Options) -> Environment<'f> {
    let (mut environment, mut syntax) = (Environment::new(), SyntaxConfig::builder());
    syntax
        .trim_blocks(options.trim_blocks)
        .lstrip_blocks(options.lstrip_blocks)
        .keep_trailing_newline(options.keep_trailing_newline);
    environment.set_syntax(syntax.build().unwrap());
    environment.set_auto_escape_callback(|_| AutoEscape::None);
    files.iter().for_each(|(name, text)| environment.add_template(name, text).unwrap());
    environment
}

/// What minijinja and At print, and all that is needed to see why; nothing if a part is not converted.
fn outputs(seed: u64, extension: &str, tidy: bool) -> Option<(String, String, String)> {
    let data = json!({
        "s": "s", "e": "", "two": "1\n2", "n": 3, "yes": true, "no": false, "u": "u", "v": "", "w": "w",
        "xs": ["p", "", "q"], "words": ["p"], "nothing": [],
    });
    let (files, mut options) =
        (Generator::new(seed).project(extension), Options::new(Dialect::Jinja));
    (options.trim_blocks, options.lstrip_blocks, options.keep_trailing_newline) =
        (seed % 3 >= 1, seed % 3 == 2, seed % 2 == 1);
    options.tidy = tidy;
    let environment = minijinja_of(&files, &options);
    let wanted = environment
        .get_template(&files[0].0)
        .unwrap()
        .render(minijinja::value::Serde(&data))
        .unwrap();
    let conversion = convert(&files, &options);
    conversion.files.iter().all(|file| file.is_whole).then_some(())?;
    let mut engine = engine_of(&conversion);
    // The data needs no escaping, but a page's `<pre>` is laid out by its own rules.
    engine.set_escaping(|name| {
        Some(if name.contains(".html") { Escaping::Html } else { Escaping::None })
    });
    let printed =
        engine.render(&conversion.files[0].name, &data).unwrap_or_else(|error| error.to_string());
    let sources = listed(files.iter().map(|(name, text)| (name, text)));
    Some((wanted, printed, format!("seed {seed}, {options:?}\n{sources}{}", results(&conversion))))
}

fn compare(extension: &str, tidy: bool, essence: fn(&str) -> String) {
    let all: Vec<_> = (0..seeds()).filter_map(|seed| outputs(seed, extension, tidy)).collect();
    // A block that reads what its layout changes later is the one thing here that is left.
    assert!(all.len() as u64 * 100 >= seeds() * 99, "only {} were converted", all.len());
    let wrong: Vec<_> = all
        .into_iter()
        .filter(|(wanted, printed, _)| essence(wanted) != essence(printed))
        .collect();
    if let Some((wanted, printed, story)) = wrong.iter().min_by_key(|(_, _, story)| story.len()) {
        panic!(
            "{} differ; the shortest is {story}wanted {wanted:?}\ngot    {printed:?}",
            wrong.len()
        );
    }
}

#[test]
fn text_has_the_same_bytes() {
    compare("txt", false, str::to_owned);
}

#[test]
fn html_has_the_same_bytes() {
    compare("html", false, str::to_owned);
}

#[test]
fn tidy_html_differs_only_in_whitespace() {
    compare("html", true, |page| page.split_whitespace().collect());
}
