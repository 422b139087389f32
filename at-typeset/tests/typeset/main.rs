//! The typesetter, from a user's seat.

mod cases;
mod limits;
mod properties;
mod terminal;

use at_template::{Error, Source};
use at_typeset::Typesetter;

fn typeset(typesetter: Typesetter, text: &str) -> Result<String, Error> {
    typesetter.typeset(&Source::new("main.ptts", text))
}
