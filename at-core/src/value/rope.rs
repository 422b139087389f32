//! Text in pieces: the value of a text argument.
//!
//! A rope keeps what was printed into it, unescaped, so each piece can be escaped for the place
//! where it lands. Ropes hold ropes without copying them, to any depth, so nothing here recurses.

use std::sync::Arc;

use super::{Origin, Outcome, Val};
use crate::limits::budget::{self, Held};

/// What is left of some parts, from a byte of one of them. Taking the `tail` only moves that start.
#[derive(Clone)]
pub struct Rope<'a> {
    node: Arc<Node<'a>>,
    part: u32,
    offset: u32,
}

struct Node<'a> {
    parts: Vec<Val<'a>>,
    /// At least the bytes of its text, and at least the number of its pieces.
    size: usize,
    /// The first piece that is not empty, so that `head` need not descend to it.
    lead: Option<Val<'a>>,
    depth: u16,
    _held: Held,
}

impl Drop for Node<'_> {
    fn drop(&mut self) {
        let mut pending = std::mem::take(&mut self.parts);
        while let Some(part) = pending.pop() {
            if let Val::Rope(rope) = part
                && let Some(mut node) = Arc::into_inner(rope.node)
            {
                pending.append(&mut node.parts);
            }
        }
    }
}

impl<'a> Rope<'a> {
    /// An upper bound of the bytes of its text and the number of its pieces.
    pub fn size(&self) -> usize {
        self.node.size
    }

    pub fn is_empty(&self) -> bool {
        self.lead().is_none()
    }

    pub(super) fn depth(&self) -> u16 {
        self.node.depth
    }

    fn lead(&self) -> Option<Val<'a>> {
        if (self.part, self.offset) == (0, 0) {
            return self.node.lead.clone();
        }
        // A rope is only ever advanced to a piece that is not empty.
        Some(skip_bytes(&self.node.parts[self.part as usize], self.offset))
    }

    /// The rope from part `index` on. Empty pieces at its start are dropped.
    fn rest_from(&self, index: usize) -> Outcome<Val<'a>> {
        let parts = &self.node.parts;
        let Some(index) = (index..parts.len()).find(|&at| !parts[at].prints_nothing()) else {
            return Ok(Val::EMPTY);
        };
        let rest = |part: usize| {
            Val::Rope(Rope { node: Arc::clone(&self.node), part: part as u32, offset: 0 })
        };
        match &parts[index] {
            last if index + 1 == parts.len() && last.is_text() => Ok(last.clone()),
            nested @ Val::Rope(_) => {
                // Spread it out once, so that every later step through it takes constant time.
                budget::spend(nested.size())?;
                let mut spread: Vec<_> = nested.pieces().collect();
                match (index + 1..parts.len()).find(|&at| !parts[at].prints_nothing()) {
                    Some(next) if !matches!(parts[next], Val::Rope(_)) => spread.push(rest(next)),
                    Some(next) => spread.extend_from_slice(&parts[next..]),
                    None => {}
                }
                Val::from_pieces(spread)
            }
            _ => Ok(rest(index)),
        }
    }

    fn tail(&self) -> Outcome<Val<'a>> {
        let mut rope = self.clone();
        loop {
            let index = rope.part as usize;
            let first = &rope.node.parts[index];
            if first.prints_nothing() || matches!(first, Val::Rope(_)) {
                match rope.rest_from(index)? {
                    Val::Rope(rest) => rope = rest,
                    piece => return piece.tail(),
                }
                continue;
            }
            let Some((_, text)) = first.as_str() else {
                return Val::from_pieces(vec![first.tail()?, rope.rest_from(index + 1)?]);
            };
            let offset = text.ceil_char_boundary(rope.offset as usize + 1);
            if offset == text.len() {
                return rope.rest_from(index + 1);
            }
            rope.offset = u32::try_from(offset).map_err(|_| budget::out_of_memory())?;
            return Ok(Val::Rope(rope));
        }
    }
}

fn skip_bytes<'a>(piece: &Val<'a>, bytes: u32) -> Val<'a> {
    match piece.as_str() {
        Some((_, text)) if bytes > 0 => piece.slice_text(bytes as usize..text.len()),
        _ => piece.clone(),
    }
}

impl std::fmt::Debug for Rope<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_list().entries(Val::Rope(self.clone()).pieces()).finish()
    }
}

impl<'a> Val<'a> {
    /// Text made of these parts. A part that is not text is data, printed when its place is known.
    pub fn from_pieces(mut parts: Vec<Val<'a>>) -> Outcome<Val<'a>> {
        if parts.len() <= 1 && parts.iter().all(Val::is_text) {
            return Ok(parts.pop().unwrap_or(Val::EMPTY));
        }
        let (mut size, mut depth) = (0_usize, 0);
        for part in &parts {
            size = size.saturating_add(part.size());
            depth = depth.max(if part.is_text() { part.depth() } else { part.depth_as_member()? });
        }
        // Sharing makes doubling free, so a rope is refused when its text could not be held.
        if size > budget::limits().max_memory() || u32::try_from(parts.len()).is_err() {
            return Err(budget::out_of_memory());
        }
        let _held = Held::take(size_of::<Node>() + 48 + parts.capacity() * size_of::<Val>())?;
        let lead = parts.iter().find_map(Val::lead);
        let node = Arc::new(Node { parts, size, lead, depth, _held });
        Ok(Val::Rope(Rope { node, part: 0, offset: 0 }))
    }

    /// The pieces of this value in order, none of them a rope. Any other value is its one piece.
    pub fn pieces(&self) -> Pieces<'_, 'a> {
        Pieces { parts: std::slice::from_ref(self), offset: 0, outer: Vec::new() }
    }

    /// Whether this is none or empty text.
    #[inline]
    pub fn prints_nothing(&self) -> bool {
        matches!(self, Val::None) || (self.is_text() && !self.is_true())
    }

    /// An upper bound of the bytes of text, never zero.
    pub fn size(&self) -> usize {
        match self {
            Val::Rope(rope) => rope.size(),
            other => other.as_str().map_or(24, |(_, text)| text.len().max(1)),
        }
    }

    fn lead(&self) -> Option<Val<'a>> {
        match self {
            Val::Rope(rope) => rope.lead(),
            other => (!other.prints_nothing()).then(|| other.clone()),
        }
    }

    /// The first character, with its origin, in constant time.
    #[inline]
    pub fn head(&self) -> Outcome<Val<'a>> {
        match self.as_str() {
            Some((_, text)) => Ok(self.slice_text(0..text.ceil_char_boundary(1))),
            None => self.head_of_pieces(),
        }
    }

    fn head_of_pieces(&self) -> Outcome<Val<'a>> {
        match self {
            Val::Rope(rope) => rope.lead().map_or(Ok(Val::EMPTY), |lead| lead.head()),
            other => Val::copied_text(Origin::Data, &other.to_text()?)?.head(),
        }
    }

    /// All but the first character, with their origins, in amortised constant time.
    #[inline]
    pub fn tail(&self) -> Outcome<Val<'a>> {
        match self.as_str() {
            Some((_, text)) => Ok(self.slice_text(text.ceil_char_boundary(1)..text.len())),
            None => self.tail_of_pieces(),
        }
    }

    fn tail_of_pieces(&self) -> Outcome<Val<'a>> {
        match self {
            Val::Rope(rope) => rope.tail(),
            other => Val::copied_text(Origin::Data, &other.to_text()?)?.tail(),
        }
    }

    /// Whether two values print the same. An unevaluated command is an error only once reached.
    #[inline]
    pub fn same_text(&self, other: &Val<'_>) -> Outcome<bool> {
        match (self.as_str(), other.as_str()) {
            (Some((_, left)), Some((_, right))) => match (left.as_bytes(), right.as_bytes()) {
                ([left], [right]) => Ok(left == right),
                (left, right) if left.len() != right.len() => Ok(false),
                ([], _) => Ok(true),
                (left, right) => budget::spend(left.len() / 64).map(|()| left == right),
            },
            _ => self.same_text_in_pieces(other),
        }
    }

    fn same_text_in_pieces(&self, other: &Val<'_>) -> Outcome<bool> {
        let (mut left, mut right) = (self.clone(), other.clone());
        loop {
            budget::spend(8)?;
            let heads = (left.head()?, right.head()?);
            if !heads.0.same_text(&heads.1)? {
                return Ok(false);
            }
            if heads.0.prints_nothing() {
                return Ok(true);
            }
            (left, right) = (left.tail()?, right.tail()?);
        }
    }
}

/// See [`Val::pieces`].
pub struct Pieces<'r, 'a> {
    parts: &'r [Val<'a>],
    /// Bytes to skip in the next part.
    offset: u32,
    outer: Vec<&'r [Val<'a>]>,
}

impl<'a> Iterator for Pieces<'_, 'a> {
    type Item = Val<'a>;

    fn next(&mut self) -> Option<Val<'a>> {
        loop {
            let Some((first, rest)) = self.parts.split_first() else {
                self.parts = self.outer.pop()?;
                continue;
            };
            let Val::Rope(rope) = first else {
                self.parts = rest;
                return Some(skip_bytes(first, std::mem::take(&mut self.offset)));
            };
            if !rest.is_empty() {
                self.outer.push(rest);
            }
            self.parts = &rope.node.parts[rope.part as usize..];
            self.offset = rope.offset;
        }
    }
}
