//! Generated edits of generated templates: a reloaded render is that of a build of the edited
//! template, or says to rebuild.
//!
//! Build with `AT_SEED` set to another number for other templates.
#![cfg(debug_assertions)]

#[path = "../random/data.rs"]
mod data;
#[path = "../own_types/shop.rs"]
mod shop;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use at_template::{Error, Template};
use at_tests::show;

type Render<D> = fn(&D) -> Result<String, Error>;

struct Edited<D> {
    root: &'static str,
    name: &'static str,
    reloading: Render<D>,
    /// The source with other text, then with other forms, and a build of each.
    edits: [(&'static str, Render<D>); 2],
}

macro_rules! page {
    ($settings:tt) => {{
        #[derive(Template)]
        #[template $settings]
        #[allow(dead_code)]
        struct Page<'a> {
            d: &'a Subject,
        }
        #[allow(dead_code)]
        impl Page<'_> {
            fn stamp(&self) -> u8 {
                7
            }
        }
        |d| Page { d }.render()
    }};
}

macro_rules! edited {
    ($types:literal, $root:literal, $name:literal, $($source:literal),*) => {
        Edited {
            root: $root,
            name: $name,
            reloading: page!((path = $name, reload, __test_root = $root, types = $types)),
            edits: [$(($source, page!((name = $name, source = $source, __test_root = "", types = $types)))),*],
        }
    };
}

/// Puts a file back as it was, time and all, so that cargo does not build this again.
struct Original(PathBuf, Vec<u8>, SystemTime);

impl Original {
    fn of(path: PathBuf) -> Original {
        let (bytes, time) =
            (fs::read(&path).unwrap(), fs::metadata(&path).unwrap().modified().unwrap());
        Original(path, bytes, time)
    }
}

impl Drop for Original {
    fn drop(&mut self) {
        fs::write(&self.0, &self.1).unwrap();
        File::options().write(true).open(&self.0).unwrap().set_modified(self.2).unwrap();
    }
}

/// At least `least` percent of the edits of forms must show without a rebuild.
fn check<D>(templates: &[Edited<D>], sets: &[D], least: usize) {
    let (mut faults, mut shown, mut renders) = (Vec::new(), [0; 2], [0; 2]);
    // One that fails on any data would not have been built.
    let renders_some = |template: &&Edited<D>| sets.iter().any(|d| (template.reloading)(d).is_ok());
    for template in templates.iter().filter(renders_some) {
        let original = Original::of(Path::new(template.root).join(template.name));
        for (kind, (source, built)) in template.edits.iter().enumerate() {
            fs::write(&original.0, source).unwrap();
            for (number, d) in sets.iter().enumerate() {
                let (reloaded, Ok(built)) = ((template.reloading)(d), built(d)) else { continue };
                let is_shown = reloaded.as_ref().is_ok_and(|text| *text == built);
                // Only a loop with a separator and a jump depends on what its text prints.
                let may_refuse =
                    kind == 1 || source.contains("@continue()") || source.contains("@break()");
                let refuses =
                    reloaded.as_ref().is_err_and(|error| error.to_string().contains("rebuild"));
                (shown[kind], renders[kind]) =
                    (shown[kind] + usize::from(is_shown), renders[kind] + 1);
                if !(is_shown || may_refuse && refuses) {
                    let reloaded = show(&reloaded);
                    faults.push(format!(
                        "{source}\non data set {number}\nbuilt:    {built:?}\nreloaded: {reloaded}"
                    ));
                    break;
                }
            }
        }
    }
    faults.sort_by_key(String::len);
    assert!(
        faults.is_empty(),
        "{} differ:\n\n{}",
        faults.len(),
        faults[..faults.len().min(4)].join("\n\n")
    );
    println!("of {renders:?} renders after an edit of text and of forms, {shown:?} showed it");
    assert!(
        shown[0] > 0 && 100 * shown[1] >= least * renders[1].max(1),
        "{shown:?} of {renders:?}"
    );
}

#[test]
fn with_data_that_is_only_serialize() {
    use data::{Data as Subject, *};
    check::<Subject>(include!(concat!(env!("OUT_DIR"), "/edits.rs")), &sets(), 10);
}

#[test]
fn with_own_types() {
    use shop::{Shop as Subject, *};
    check::<Subject>(include!(concat!(env!("OUT_DIR"), "/own_edits.rs")), &sets(), 50);
}

#[test]
fn with_own_types_that_print_by_serde() {
    use shop::{Shop as Subject, *};
    check::<Subject>(include!(concat!(env!("OUT_DIR"), "/own_edits_by_serde.rs")), &sets(), 30);
}
