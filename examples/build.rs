//! Makes every page of the manual the documentation of a module, so that its Rust runs as doctests.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let project = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("..").canonicalize()?;
    println!("cargo::rerun-if-changed=../docs");
    let mut pages = vec![project.join("README.md")];
    for entry in fs::read_dir(project.join("docs")).into_iter().flatten() {
        pages.push(entry?.path());
    }
    let mut modules = String::new();
    for page in
        pages.iter().filter(|page| page.extension().is_some_and(|extension| extension == "md"))
    {
        let name =
            page.file_stem().unwrap_or_default().to_string_lossy().to_lowercase().replace('-', "_");
        writeln!(modules, "#[doc = include_str!({page:?})] mod r#{name} {{}}")?;
    }
    Ok(fs::write(PathBuf::from(env::var("OUT_DIR")?).join("manual.rs"), modules)?)
}
