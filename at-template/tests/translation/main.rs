//! Catalogues, and that no translation can break a page.
#![cfg(all(feature = "runtime", feature = "translation"))]

mod catalogues;
mod engine;
mod hostile;

use std::fs;

use at_template::{Engine, Error};
use tempfile::TempDir;

const HEADER: &str = "msgid \"\"\nmsgstr \"Content-Type: text/plain; charset=UTF-8\\n\"\n";

fn folder(files: &[(&str, &[u8])]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    folder
}

/// An engine with one template, `page.html`, and one catalogue, for `xx`.
fn engine(template: &str, catalogue: impl AsRef<[u8]>) -> Result<Engine, Error> {
    let mut engine = Engine::new();
    engine.set_locales(folder(&[("xx.po", catalogue.as_ref())]).path())?;
    engine.add_template("page.html", template)?;
    Ok(engine)
}
