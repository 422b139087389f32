//! Collects `// @todo` notes from source files into a report.
//!
//! `cargo run -p at-examples --example todo -- PATH...` reads files and folders; with no path, this file.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use at_template::vex::{Node, Parser, Part};
use at_template::{context, render};
use serde::Serialize;

// @todo: Read the comments of Python too. @owner=scripts
const SOURCES: [&str; 8] = ["rs", "c", "h", "cpp", "go", "java", "js", "ts"];

// @fixme: Take the tags from the command line. @owner=reports
const TAGS: [&str; 2] = ["todo", "fixme"];

// @todo: Offer the report as HTML. @owner=reports
const REPORT: &str = "\
@for ((owner, notes) in notes.group_by(|note| note.owner ?? \"nobody\")) {
  @owner: @notes.len() @plural(notes.len(), \"note\", \"notes\")
    @for (note in notes) {
      @note.tag.upper().pad_end(5) @note.text (@note.file:@note.line)
    }
}
";

#[derive(Serialize)]
struct Note {
    file: String,
    line: usize,
    tag: String,
    text: String,
    owner: Option<String>,
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut notes = Vec::new();
    let paths: Vec<_> = env::args_os().skip(1).map(PathBuf::from).collect();
    if paths.is_empty() {
        read_notes("todo.rs", include_str!("todo.rs"), &mut notes)?;
    }
    for path in paths {
        visit(&path, &mut notes).map_err(|error| format!("{}: {error}", path.display()))?;
    }
    print!("{}", render(REPORT, context! { notes })?);
    Ok(())
}

fn visit(path: &Path, notes: &mut Vec<Note>) -> Result<(), Box<dyn Error>> {
    if !path.is_dir() {
        let source = fs::read(path)?;
        return read_notes(&path.to_string_lossy(), &String::from_utf8_lossy(&source), notes);
    }
    let mut entries = fs::read_dir(path)?.collect::<Result<Vec<_>, _>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let path = entry.path();
        let is_source = SOURCES.iter().any(|source| path.extension() == Some(source.as_ref()));
        if is_source || entry.file_type()?.is_dir() {
            visit(&path, notes)?;
        }
    }
    Ok(())
}

fn read_notes(file: &str, source: &str, notes: &mut Vec<Note>) -> Result<(), Box<dyn Error>> {
    let document = Parser::new().sigil("// @").name(file).parse(source)?;
    let mut line = 1;
    for part in document.parts() {
        if let Part::Node(node) = &part
            && TAGS.contains(&node.tag())
            && !node.body().is_empty()
        {
            notes.push(note(file, line, node));
        }
        line += part.text().matches('\n').count();
    }
    Ok(())
}

fn note(file: &str, line: usize, node: &Node<'_, '_>) -> Note {
    let (mut text, mut owner) = (String::new(), None);
    for part in node.parts() {
        match part {
            Part::Node(child) if child.tag() == "owner" => owner = Some(child.body().to_owned()),
            other => text.push_str(other.text()),
        }
    }
    let (file, tag) = (file.to_owned(), node.tag().to_owned());
    Note { file, line, tag, text: text.trim().to_owned(), owner }
}

#[test]
fn notes_are_grouped_by_owner() {
    let source =
        "a@b\n# @todo: Rest.\nx; # @fixme: Mend @b{it}. @owner=ops\n# @see: z".replace('#', "//");
    let mut notes = Vec::new();
    read_notes("a.c", &source, &mut notes).unwrap();
    let report =
        "nobody: 1 note\n  TODO  Rest. (a.c:2)\nops: 1 note\n  FIXME Mend @b{it}. (a.c:3)\n";
    assert_eq!(render(REPORT, context! { notes }).unwrap(), report);
}
