//! "Did you mean": the nearest of the names that exist.

const LONGEST_NAME: usize = 64;

/// The candidate closest to `name`, if it is close enough to be what was meant.
pub fn nearest<'c>(name: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<&'c str> {
    if name.len() > LONGEST_NAME {
        return None;
    }
    let letters = |word: &str| word.to_lowercase().chars().collect::<Vec<_>>();
    let wanted = letters(name);
    let allowed = wanted.len().div_ceil(3).min(wanted.len().saturating_sub(1));
    candidates
        .into_iter()
        .filter(|candidate| *candidate != name && candidate.len() <= LONGEST_NAME)
        .map(|candidate| (distance(&wanted, &letters(candidate)), candidate))
        .filter(|(edits, _)| *edits <= allowed)
        .min_by_key(|(edits, _)| *edits)
        .map(|(_, candidate)| candidate)
}

/// Edits between two words, where swapping neighbours counts as one.
fn distance(left: &[char], right: &[char]) -> usize {
    let mut two_back = vec![0; right.len() + 1];
    let mut previous: Vec<usize> = (0..=right.len()).collect();
    for (i, a) in left.iter().enumerate() {
        let mut row = vec![i + 1];
        for (j, b) in right.iter().enumerate() {
            let mut best = (previous[j] + usize::from(a != b)).min(previous[j + 1].min(row[j]) + 1);
            if i > 0 && j > 0 && *a == right[j - 1] && left[i - 1] == *b {
                best = best.min(two_back[j - 1] + 1);
            }
            row.push(best);
        }
        two_back = std::mem::replace(&mut previous, row);
    }
    previous[right.len()]
}

#[cfg(test)]
mod tests {
    use super::nearest;

    #[test]
    fn suggests_only_what_is_close() {
        assert_eq!(nearest("nmae", ["game", "name"]), Some("name"));
        assert_eq!(nearest("Title", ["title"]), Some("title"));
        assert_eq!(nearest("x", ["y"]), None);
        assert_eq!(nearest("colour", ["name", "size"]), None);
    }
}
