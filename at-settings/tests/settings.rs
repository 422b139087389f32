use std::fs;
use std::path::Path;

use at_settings::{Settings, Types};

const PACKAGE: &str = "[package]\nname = \"shop\"\n";

fn project(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

#[test]
fn a_crate_has_defaults() {
    let folder = project(&[("Cargo.toml", PACKAGE)]);
    let settings = Settings::of(folder.path()).unwrap();
    assert_eq!((settings.root_folder(), settings.types), (folder.path().join("templates"), None));
}

#[test]
fn both_files_have_the_same_keys() {
    let keys = "root = '../pages'\ntypes = 'rust'\nnewline = 'crlf'\nlocales = 'po'\r\n\
        follow-links = true\nallow = ['unused']\ndeny-warnings = true\ncommands = ['a', 'b']\n\
        data = 'sample.json'\n";
    let manifest = format!("{PACKAGE}[package.metadata.at]\n{keys}");
    for (file, text) in [("Cargo.toml", &*manifest), ("at.toml", &format!("\u{feff}{keys}"))] {
        let folder = project(&[(file, text)]);
        let expected = Settings {
            folder: folder.path().into(),
            file: folder.path().join(file),
            root: Some("../pages".into()),
            types: Some(Types::Rust),
            newline: Some("crlf".into()),
            locales: Some("po".into()),
            follow_links: true,
            allow: vec!["unused".into()],
            deny_warnings: true,
            commands: vec!["a".into(), "b".into()],
            data: Some("sample.json".into()),
        };
        assert_eq!(Settings::around(&folder.path().join("a/b.at")).unwrap(), Some(expected));
    }
}

#[test]
fn a_project_without_rust_is_its_own_root() {
    let folder = project(&[("at.toml", "")]);
    assert_eq!(Settings::of(folder.path()).unwrap().shown_root(), Path::new(""));
}

#[test]
fn mistakes_have_their_place_and_a_way_out() {
    for (text, column, said) in [
        ("typs = 'rust'", 1, "did you mean `types`?"),
        ("types = 'Rust'", 9, "did you mean `rust`?"),
        ("allow = ['unused', 'unusd']", 20, "did you mean `unused`?"),
        ("allow = 'unused'", 9, "`allow` needs a list of strings"),
        ("follow-links = 'yes'", 16, "`true` or `false`"),
        ("root = ", 8, "string"),
    ] {
        let folder = project(&[("at.toml", &format!("# At\n{text}"))]);
        let error = Settings::of(folder.path()).unwrap_err();
        let place = error.location().unwrap();
        assert_eq!((place.line(), place.column()), (2, column), "{error}");
        assert!(error.to_string().contains(said), "{error}");
    }
}

#[test]
fn settings_in_two_files_are_refused() {
    let manifest = format!("{PACKAGE}metadata.at.types = 'rust'");
    let folder = project(&[("Cargo.toml", &manifest), ("at.toml", "types = 'serde'")]);
    assert!(Settings::of(folder.path()).unwrap_err().message().contains("too"));
}
