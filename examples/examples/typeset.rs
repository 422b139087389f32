//! Typesets a document in 50 columns, with styles if the output is a terminal.

use std::io::{self, IsTerminal};

use at_template::Error;
use at_typeset::{Mode, Typesetter};

fn guide(mode: Mode) -> Result<String, Error> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/documents/ferry.ptts");
    Typesetter::new().width(50).mode(mode).typeset_file(path)
}

fn main() -> Result<(), Error> {
    print!("{}", guide(if io::stdout().is_terminal() { Mode::Terminal } else { Mode::Plaintext })?);
    Ok(())
}

#[test]
fn the_first_page_cites_the_second() {
    let pages = guide(Mode::Plaintext).unwrap();
    assert!(
        pages.contains("** fares: page 2, line 1\n\n\n\n\n                      Fares\n"),
        "{pages}"
    );
}
