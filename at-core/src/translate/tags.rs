//! The tags of a message, which are all the markup that its translations may hold.

use super::message::Piece;
use crate::escape::{Escaping, Place, PlaceKind};

/// From a `<` to where element text goes on, so a comment or a whole script is one too.
#[derive(Clone, Debug, Default)]
pub(super) struct Tag<'t> {
    pub pieces: Vec<Piece<'t>>,
}

/// Elements that have no end tag.
const VOID: &str = "area base br col embed hr img input link meta source track wbr";

pub(super) fn starts_tag(text: &str) -> bool {
    let name = text.strip_prefix("</").or(text.strip_prefix('<'));
    text.starts_with("<!")
        || text.starts_with("<?")
        || name.is_some_and(|name| name.starts_with(|first: char| first.is_ascii_alphabetic()))
}

pub(super) fn tags_of<'t>(pieces: &[Piece<'t>], escaping: Escaping) -> Vec<Tag<'t>> {
    let (mut tags, mut open) = (Vec::<Tag<'t>>::new(), None::<Place>);
    for piece in pieces.iter().filter(|_| escaping.is_markup()) {
        let &Piece::Text(mut text) = piece else {
            if let (Some(tag), Some(place)) = (tags.last_mut(), &mut open) {
                tag.pieces.push(piece.clone());
                *place = place.for_data().map_or(*place, |(_, after)| after);
            }
            continue;
        };
        while !text.is_empty() {
            if open.is_none() {
                let mut starts = text.match_indices('<').map(|(at, _)| at);
                let Some(start) = starts.find(|&at| starts_tag(&text[at..])) else { break };
                (text, open) = (&text[start..], Some(Place::start(escaping)));
                tags.push(Tag::default());
            }
            let (inside, rest) = text.split_at(text.find('>').map_or(text.len(), |at| at + 1));
            open = open.map(|place| place.after_text(inside));
            open = open.filter(|place| place.kind() != PlaceKind::Text);
            tags.last_mut().into_iter().for_each(|tag| tag.pieces.push(Piece::Text(inside)));
            text = rest;
        }
    }
    tags
}

impl Tag<'_> {
    fn text(&self) -> String {
        let text =
            |piece: &Piece<'_>| if let Piece::Text(text) = piece { text } else { "x" }.to_owned();
        self.pieces.iter().map(text).collect()
    }

    /// The element's name, and 1 if this opens it or -1 if it closes it.
    fn step(&self) -> Option<(String, i32)> {
        let text = self.text().to_ascii_lowercase();
        let (rest, step) = text.strip_prefix("</").map_or((&text[1..], 1), |rest| (rest, -1));
        let name =
            rest.split(|at: char| at.is_ascii_whitespace() || at == '>' || at == '/').next()?;
        let is_whole = text.ends_with("/>")
            || text.starts_with("<!")
            || text.starts_with("<?")
            || (step == 1 && text.contains(&format!("</{name}")))
            || VOID.split(' ').any(|void| void == name);
        (!is_whole).then(|| (name.to_owned(), step))
    }
}

/// How many of an element are left open, and the fewest that ever are.
fn depths(tags: &[&Tag<'_>], element: &str) -> (i32, i32) {
    let steps = tags.iter().filter_map(|tag| tag.step()).filter(|(name, _)| name == element);
    steps.fold((0, 0), |(depth, least), (_, step)| (depth + step, least.min(depth + step)))
}

/// Fails if tags leave the page around them otherwise than the source's do.
pub(super) fn check_balance(
    used: &[&Tag<'_>],
    source: &[&Tag<'_>],
    escaping: Escaping,
) -> Result<(), String> {
    for (element, _) in used.iter().filter_map(|tag| tag.step()) {
        let ((depth, least), (own_depth, own_least)) =
            (depths(used, &element), depths(source, &element));
        if least < own_least {
            return Err(format!("closes a `<{element}>` that is not open"));
        } else if depth > own_depth.max(0) {
            return Err(format!("leaves a `<{element}>` open"));
        }
    }
    let end = |tags: &[&Tag<'_>]| {
        tags.iter().fold(Place::start(escaping), |place, tag| {
            place.after_text(&tag.text()).after_text(" ")
        })
    };
    if end(used) == end(source) {
        Ok(())
    } else {
        Err("does not end in the element that the source does".to_owned())
    }
}
