//! A path has three methods whose names are those of builtins for text.

use std::path::{Path, PathBuf};

use at_template::Template;

#[test]
fn with_rust_types_a_path_goes_by_components() {
    #[derive(Template)]
    #[template(
        types = "rust",
        name = "paths.txt",
        source = r#"@file.starts_with("/sr") @file.starts_with(root) @file.ends_with("b.rs") @file.ends_with(name) @root.join(name) @root.join("x").display() @home.join("y") @name.ends_with("b.rs") @parts.join("/")"#
    )]
    struct Paths<'a> {
        file: PathBuf,
        root: &'a Path,
        home: Option<PathBuf>,
        name: String,
        parts: Vec<u8>,
    }

    let (root, home) = (Path::new("/src"), Path::new("/home"));
    let paths = Paths {
        file: "/src/ab.rs".into(),
        root,
        home: Some(home.into()),
        name: "ab.rs".into(),
        parts: vec![1, 2],
    };
    let joined = [root.join("ab.rs"), root.join("x"), home.join("y")];
    let joined = joined.map(|path| path.display().to_string()).join(" ");
    assert_eq!(paths.render().unwrap(), format!("false true false true {joined} true 1/2"));
}

#[test]
fn with_serde_types_a_path_is_text() {
    #[derive(Template)]
    #[template(
        types = "serde",
        name = "paths.txt",
        source = r#"@file.starts_with("/sr") @file.ends_with(".rs")"#
    )]
    struct Paths {
        file: PathBuf,
    }

    assert_eq!(Paths { file: "/src/ab.rs".into() }.render().unwrap(), "true true");
}
