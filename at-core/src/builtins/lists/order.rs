//! A stable merge sort whose comparison may fail.
//!
//! The standard sorts cannot stop early, and may panic when the order is not total.

use std::cmp::Ordering;

use super::generic::hold;
use crate::limits::budget::{self, Held};
use crate::value::Outcome;

const STEPS_PER_COMPARISON: usize = 6;

/// The positions of the keys, from the least key to the greatest.
pub fn sorted_positions<K>(
    keys: &[K],
    order: impl Fn(&K, &K) -> Outcome<Ordering>,
) -> Outcome<Vec<usize>> {
    let _keys = hold(keys);
    let _positions = Held::take(keys.len() * 2 * size_of::<usize>())?;
    let mut positions: Vec<usize> = (0..keys.len()).collect();
    let mut merged = Vec::with_capacity(keys.len());
    let mut run = 1;
    while run < keys.len() {
        budget::spend(keys.len().saturating_mul(STEPS_PER_COMPARISON))?;
        for pair in positions.chunks(2 * run) {
            let (mut left, mut right) = pair.split_at(run.min(pair.len()));
            while let ([first, ..], [second, ..]) = (left, right) {
                let is_swapped = order(&keys[*first], &keys[*second])?.is_gt();
                merged.extend(if is_swapped { &mut right } else { &mut left }.split_off_first());
            }
            merged.extend(left.iter().chain(right));
        }
        std::mem::swap(&mut positions, &mut merged);
        merged.clear();
        run *= 2;
    }
    Ok(positions)
}
