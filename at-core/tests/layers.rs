//! Imports between the crate's modules run one way.

use std::fs;
use std::path::{Path, PathBuf};

/// Each may use those before it, and no other.
const LAYERS: &str = "diagnostic source limits locale value output escape sink builtins tree read \
    translate program lower eval warn";

fn files_in(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| files_in(entry.unwrap().path())).collect(),
        Err(_) => vec![path],
    }
}

fn layer_of(module: &str) -> usize {
    let layer = LAYERS.split(' ').position(|layer| layer == module);
    layer.unwrap_or_else(|| panic!("give the module `{module}` a place among the layers"))
}

/// The modules that code names from the crate's root.
fn modules_in(code: &str) -> impl Iterator<Item = &str> {
    let lines = code.lines().filter(|line| !line.trim_start().starts_with("//"));
    let paths = lines.flat_map(|line| line.split("crate::").skip(1));
    let lists = paths.flat_map(|path| match path.strip_prefix('{') {
        Some(list) => list.split(',').collect(),
        None => vec![path],
    });
    lists.filter_map(|path| path.trim().split(|c: char| !c.is_alphanumeric() && c != '_').next())
}

#[test]
fn no_import_runs_backwards() {
    let (source, mut faults, mut imports) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), Vec::new(), 0);
    for file in files_in(source.clone()) {
        let name = file.strip_prefix(&source).unwrap();
        let module = name.iter().next().unwrap().to_str().unwrap().trim_end_matches(".rs");
        if module == "lib" || name.ends_with("tests.rs") {
            continue;
        }
        let code = fs::read_to_string(&file).unwrap();
        for used in modules_in(code.split("#[cfg(test)]\nmod tests {").next().unwrap()) {
            imports += 1;
            if layer_of(used) > layer_of(module) {
                faults.push(format!("{} uses `{used}`", name.display()));
            }
        }
    }
    assert!(faults.is_empty() && imports > 100, "{imports} imports; {faults:#?}");
}
