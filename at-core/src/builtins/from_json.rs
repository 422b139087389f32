//! JSON text as a value.

use super::arguments::scanned;
use crate::value::{Outcome, Val, json};

pub fn from_json<'a>(text: &Val<'a>) -> Outcome<Val<'a>> {
    json::read(&scanned("from_json", text, 2)?)
}
