//! Breaking text into lines.

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::arguments::{Builder, count, scanned};
use super::layout::GRAPHEME_STEPS;
use crate::limits::budget;
use crate::value::{Outcome, Val};

const BLANKS: [char; 2] = [' ', '\t'];

/// In Chinese and Japanese: closing marks, small kana, and signs that repeat or lengthen.
const NEVER_FIRST: &str = "!%),.:;?]}’”…‥、。〉》」』】〕〗〙〛〟・ー々〻ゝゞヽヾ〜゠\
    ぁぃぅぇぉっゃゅょゎゕゖァィゥェォッャュョヮヵヶ！％），．：；？］｝～｡｣､･ｰ";
const NEVER_LAST: &str = "$([{‘“〈《「『【〔〖〘〚〝＄（［｛￥｢";

/// Breaks lines at blanks, and between characters of the scripts that have none. A word wider than
/// the width gets a line of its own, and stays whole.
pub fn wrap<'a>(text: &Val<'a>, width: &Val<'a>) -> Outcome<Val<'a>> {
    let (text, width) = (scanned("wrap", text, 4)?, count("wrap", width)?);
    let mut out = Builder::with_capacity(text.len())?;
    // A last line that has no end of its own is broken as the one before it.
    let mut line_break = "\n";
    for line in text.split_inclusive('\n') {
        let mut rest = line.trim_end_matches(['\n', '\r', ' ', '\t']);
        let line_end = line[rest.len()..].trim_start_matches(BLANKS);
        if line_end.ends_with('\n') {
            line_break = if line_end.ends_with("\r\n") { "\r\n" } else { "\n" };
        }
        let mut column = 0;
        while !rest.is_empty() {
            let (mut gap, mut run);
            (gap, rest) = rest.split_at(rest.len() - rest.trim_start_matches(BLANKS).len());
            (run, rest) = rest.split_at(rest.find(BLANKS).unwrap_or(rest.len()));
            while !run.is_empty() {
                let word;
                (word, run) = run.split_at(end_of_word(run)?);
                let (columns, joined) = (word.width(), column + gap.len() + word.width());
                let fits = column == 0 || joined <= width;
                out.push(if fits { gap } else { line_break })?;
                out.push(word)?;
                (column, gap) = (if fits { joined } else { columns }, "");
            }
        }
        out.push(line_end)?;
    }
    out.finish()
}

/// The first place where text without blanks may be broken, or its end.
fn end_of_word(run: &str) -> Outcome<usize> {
    if run.is_ascii() {
        return Ok(run.len());
    }
    let mut before = None;
    for (at, grapheme) in run.grapheme_indices(true) {
        budget::spend(grapheme.len() * GRAPHEME_STEPS)?;
        let next = grapheme.chars().next().unwrap_or_default();
        if before.replace(next).is_some_and(|before| may_break_between(before, next)) {
            return Ok(at);
        }
    }
    Ok(run.len())
}

fn may_break_between(before: char, after: char) -> bool {
    let joins = |next| matches!(next, '\u{a0}' | '\u{202f}' | '\u{2060}' | '\u{feff}');
    (has_no_blanks(before) || has_no_blanks(after))
        && !(NEVER_LAST.contains(before) || NEVER_FIRST.contains(after))
        && !(joins(before) || joins(after))
}

/// Han, kana and their punctuation. Korean has blanks between its words.
fn has_no_blanks(character: char) -> bool {
    matches!(
        character,
        '\u{2e80}'..='\u{312f}'
            | '\u{31a0}'..='\u{31ff}'
            | '\u{3400}'..='\u{4dbf}'
            | '\u{4e00}'..='\u{9fff}'
            | '\u{f900}'..='\u{faff}'
            | '\u{ff01}'..='\u{ff0f}'
            | '\u{ff1a}'..='\u{ff1f}'
            | '\u{ff61}'..='\u{ff9f}'
            | '\u{20000}'..='\u{3ffff}'
    )
}
