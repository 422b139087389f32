//! Documents with their plain text or their errors.

use std::collections::BTreeMap;
use std::fs;

use at_template::Value;
use at_typeset::{Meta, Typesetter};
use serde::Deserialize;

use crate::typeset;

#[derive(Deserialize)]
struct Group {
    case: Vec<Case>,
}

#[derive(Deserialize)]
struct Case {
    name: String,
    template: String,
    #[serde(default)]
    files: BTreeMap<String, String>,
    data: Option<String>,
    output: Option<String>,
    error: Option<Vec<String>>,
}

fn fault(case: &Case, width: usize) -> Option<String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in case.files.iter().chain([(&"main.ptts".to_owned(), &case.template)]) {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let data: serde_json::Value =
        serde_json::from_str(case.data.as_deref().unwrap_or("{}")).unwrap();
    let typesetter = Typesetter::new().width(width).data(Value::from_serialize(&data).unwrap());
    let got = typesetter
        .typeset_file(folder.path().join("main.ptts"))
        .map_err(|error| error.to_short_string());
    let is_right = match &got {
        Ok(output) => case.output.as_ref() == Some(output),
        Err(error) => {
            case.error.as_ref().is_some_and(|parts| parts.iter().all(|part| error.contains(part)))
        }
    };
    (!is_right).then(|| format!("{}:\n{}", case.name, got.unwrap_or_else(|error| error)))
}

#[test]
fn each_case_holds() {
    for (group, width) in [(include_str!("layout.toml"), 40), (include_str!("rules.toml"), 20)] {
        let group: Group = toml::from_str(group).unwrap();
        let faults: Vec<_> = group.case.iter().filter_map(|case| fault(case, width)).collect();
        assert!(faults.is_empty(), "{}", faults.join("\n"));
    }
}

#[test]
fn meta_is_printed_where_it_is_asked_for() {
    let text = "@meta{at: 9:00;by:Ann}\n@meta{at:10:30}\nbody\n";
    let with = |meta| typeset(Typesetter::new().width(12).meta(meta), text).unwrap();
    let (rows, body) = ("----META----\nat : 10:30\nby : Ann\n", "body\n------------\n");
    assert_eq!(with(Meta::AtStart), format!("{rows}--CONTENTS--\n{body}"));
    assert_eq!(with(Meta::AtEnd), format!("{body}{rows}"));
}

#[test]
fn sourced_files_are_decoded() {
    let folder = tempfile::tempdir().unwrap();
    let utf16: Vec<u8> = "\u{feff}@b é\r\nx".encode_utf16().flat_map(u16::to_le_bytes).collect();
    fs::write(folder.path().join("wide.ptts"), utf16).unwrap();
    fs::write(folder.path().join("latin.ptts"), b"a\n\xe9").unwrap();
    let typesetter = || Typesetter::new().width(4).root(folder.path());
    assert_eq!(typeset(typesetter(), "@source{wide.ptts}").unwrap(), "é x\n----\n");
    assert!(
        typeset(typesetter(), "@source{latin.ptts}")
            .unwrap_err()
            .to_short_string()
            .contains("latin.ptts:2:")
    );
}

#[test]
#[cfg(unix)]
fn nothing_outside_the_root_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let (root, outside) = (folder.path().join("root"), folder.path().join("outside.ptts"));
    fs::create_dir(&root).unwrap();
    fs::write(&outside, "private").unwrap();
    std::os::unix::fs::symlink(&outside, root.join("link.ptts")).unwrap();
    for name in ["link.ptts", "../outside.ptts", outside.to_str().unwrap()] {
        let text = format!("@source{{{name}}}");
        assert!(
            typeset(Typesetter::new().root(&root), &text)
                .unwrap_err()
                .to_string()
                .contains("outside the template root")
        );
        assert!(typeset(Typesetter::new(), &text).unwrap_err().to_string().contains("no root"));
    }
}
