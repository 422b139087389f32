//! Writes the Rust source that compiles each case and each random template.

mod cases;
mod common;
mod edits;
mod every_builtin;
mod own;
mod random;
mod shape;

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

const SEED: u64 = 0x5eed_2a7e;
const RANDOM_TEMPLATES: usize = 300;
const OWN_TEMPLATES: usize = 60;
/// Of each of three kinds.
const EDITED_TEMPLATES: usize = 12;
const COMMON_TEMPLATES: usize = 60;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=cases");
    println!("cargo::rerun-if-env-changed=AT_SEED");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let seed = env::var("AT_SEED").map_or(Ok(SEED), |seed| seed.parse())?;
    fs::write(out.join("cases.rs"), cases::source(&out.join("cases"))?)?;

    fs::write(out.join("every_builtin.rs"), every_builtin::source())?;

    for (file, grammar, count) in
        [("random.rs", random::GRAMMAR, RANDOM_TEMPLATES), ("own.rs", own::GRAMMAR, OWN_TEMPLATES)]
    {
        let mut random = random::Generator::new(grammar, seed);
        let templates = (0..count).map(|number| random.template(number % 3 == 0));
        fs::write(out.join(file), table(templates.map(|(name, at)| (name, at, String::new()))))?;
    }
    for (seed, (name, kind)) in (seed..).zip([
        ("edits", (random::GRAMMAR, "serde")),
        ("own_edits", (own::GRAMMAR, "rust")),
        ("own_edits_by_serde", (own::GRAMMAR, "serde")),
    ]) {
        let source = edits::source(kind, seed, EDITED_TEMPLATES, &out.join(name))?;
        fs::write(out.join(name).with_extension("rs"), source)?;
    }
    let mut common = common::Generator::new(seed);
    let templates = (0..COMMON_TEMPLATES).map(|_| common.template());
    fs::write(out.join("common.rs"), table(templates.map(|(at, jinja)| ("t.txt", at, jinja))))?;
    Ok(())
}

/// A slice of `Generated`.
fn table(templates: impl Iterator<Item = (&'static str, String, String)>) -> String {
    let row = |(name, at, jinja)| format!("generated!({name:?}, {at:?}, {jinja:?}),\n");
    format!("&[\n{}]", templates.map(row).collect::<String>())
}
