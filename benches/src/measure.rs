//! Timing several things in turn, so that a busy moment of the machine hits them alike.

use std::hint::black_box;
use std::time::{Duration, Instant};

const SAMPLES: usize = 150;
const FEWEST_SAMPLES: usize = 7;
/// A sample repeats its work until the clock's own cost is nothing beside it.
const SHORTEST_SAMPLE: Duration = Duration::from_micros(200);
const LONGEST_RACE: Duration = Duration::from_secs(2);

/// Does its work so many times.
pub type Runner<'r> = Box<dyn FnMut(u32) + 'r>;

pub fn runner<'r, T>(mut work: impl FnMut() -> T + 'r) -> Runner<'r> {
    Box::new(move |times| (0..times).for_each(|_| drop(black_box(work()))))
}

/// The best time of each, in seconds.
pub fn race<const N: usize>(mut runners: [Runner<'_>; N]) -> [f64; N] {
    let sample = |runner: &mut Runner<'_>, times| {
        let start = Instant::now();
        runner(times);
        start.elapsed()
    };
    let repeats = runners.each_mut().map(|runner| {
        let mut times = 1;
        while sample(runner, times).min(sample(runner, times)) < SHORTEST_SAMPLE {
            times *= 2;
        }
        times
    });
    let (mut best, start) = ([f64::INFINITY; N], Instant::now());
    for round in 0..SAMPLES {
        if round >= FEWEST_SAMPLES && start.elapsed() > LONGEST_RACE {
            break;
        }
        for ((runner, &times), best) in runners.iter_mut().zip(&repeats).zip(&mut best) {
            *best = best.min(sample(runner, times).as_secs_f64() / f64::from(times));
        }
    }
    best
}
