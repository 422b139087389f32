//! `atx parse`: a file's tree as JSON.

use std::io::{self, BufWriter, Write};

use at_core::read::outline::{Event, outline};
use at_core::read::{Notation, read};
use at_core::tree::{NodeId, Tree};
use at_template::vex::{Nodes, Parser};
use at_template::{Error, Source};

use crate::args::ParseArgs;
use crate::{input, output};

pub fn parse(args: &ParseArgs) -> Result<(), Error> {
    let name = input::name(&args.file);
    let notation = match (&args.sigil, args.notation) {
        (Some(_), _) => Notation::Vex,
        (_, Some(notation)) => notation.into(),
        _ => Notation::of(&name),
    };
    let bytes = input::read_bytes(&args.file)?;
    let mut out = BufWriter::new(io::stdout().lock());
    let written = if notation == Notation::Vex {
        // Spans point into the file as it is, unless it has to be decoded.
        let source = Source::decode(name.as_str(), bytes.clone())?;
        let text = str::from_utf8(&bytes).unwrap_or(source.text());
        let parser = Parser::new().name(&name).sigil(args.sigil.as_deref().unwrap_or("@"));
        write_vex(parser.parse(text)?.nodes(), &mut out)
    } else {
        let (source, mut tree) = (Source::decode(name, bytes)?, Tree::default());
        match read(notation, &source, 0, false, &mut tree) {
            Ok(root) => write_tree(&tree, root, &mut out),
            Err(errors) => return Error::from_diagnostics(errors).map_or(Ok(()), Err),
        }
    };
    output::printed(written.and_then(|()| writeln!(out)).and_then(|()| out.flush()))
}

fn write_vex(nodes: Nodes<'_, '_>, out: &mut impl Write) -> io::Result<()> {
    write!(out, "[")?;
    for (index, node) in nodes.enumerate() {
        write!(out, "{}{{\"tag\":", if index == 0 { "" } else { "," })?;
        serde_json::to_writer(&mut *out, node.tag())?;
        write!(out, ",\"body\":")?;
        serde_json::to_writer(&mut *out, node.body())?;
        write!(out, ",\"span\":[{},{}],\"children\":", node.span().start, node.span().end)?;
        write_vex(node.children(), out)?;
        write!(out, "}}")?;
    }
    write!(out, "]")
}

/// A list of the root's children, as for Vex.
fn write_tree(tree: &Tree, root: NodeId, out: &mut impl Write) -> io::Result<()> {
    write!(out, "[")?;
    let (mut depth, mut follows_sibling) = (0, false);
    for event in outline(tree, root).skip(1) {
        let Event::Open { kind, text, span } = event else {
            write!(out, "{}", if depth == 0 { "]" } else { "]}" })?;
            (depth, follows_sibling) = (depth - 1, true);
            continue;
        };
        write!(out, "{}{{\"kind\":\"{kind}\"", if follows_sibling { "," } else { "" })?;
        if let Some(text) = text {
            write!(out, ",\"text\":")?;
            serde_json::to_writer(&mut *out, &text)?;
        }
        write!(out, ",\"span\":[{},{}],\"children\":[", span.start, span.end)?;
        (depth, follows_sibling) = (depth + 1, false);
    }
    Ok(())
}
