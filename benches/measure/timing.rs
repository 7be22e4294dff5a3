//! Takes samples in turn, so that a slow moment of the machine hits every side alike.

use std::time::{Duration, Instant};

/// Does some work once, and returns the seconds that count.
pub type Trial<'a> = &'a mut dyn FnMut() -> f64;

pub fn seconds<R>(work: impl FnOnce() -> R) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

pub fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}

/// The median of each trial, over `rounds` turns of `burst` samples. One more turn comes first, to
/// warm up.
pub fn interleave<const N: usize>(
    rounds: usize,
    burst: usize,
    mut trials: [Trial<'_>; N],
) -> [f64; N] {
    let mut samples = [const { Vec::new() }; N];
    for _ in 0..=rounds {
        for (trial, samples) in trials.iter_mut().zip(&mut samples) {
            for _ in 0..burst {
                samples.push(trial());
            }
        }
    }
    samples.map(|mut all| median(all.split_off(burst)))
}

/// Lets new files age. strata reads a file again for as long as its time stamp is too recent to
/// prove anything.
pub fn rest() {
    std::thread::sleep(Duration::from_millis(60));
}

pub fn shown(seconds: f64) -> String {
    let (number, unit) = match seconds.abs() {
        1.0.. => (seconds, "s"),
        0.001.. => (seconds * 1e3, "ms"),
        _ => (seconds * 1e6, "µs"),
    };
    format!(
        "{number:.*} {unit}",
        2 - number.abs().log10().clamp(0.0, 2.0) as usize
    )
}

fn verdict(is_met: bool) -> &'static str {
    if is_met { "met" } else { "MISSED" }
}

pub fn faster(ours: f64, peer: &str, theirs: f64, goal: f64) -> String {
    let ratio = theirs / ours;
    let ours = shown(ours);
    let theirs = shown(theirs);
    format!(
        "strata {ours}, {peer} {theirs}: {ratio:.1} times faster (goal {goal}: {})",
        verdict(ratio >= goal)
    )
}

pub fn within(ours: f64, peer: &str, theirs: f64, goal: f64) -> String {
    let ratio = ours / theirs;
    let ours = shown(ours);
    let theirs = shown(theirs);
    format!(
        "strata {ours}, {peer} {theirs}: {ratio:.2} times as long (goal {goal}: {})",
        verdict(ratio <= goal)
    )
}

pub fn adds(seconds: f64, goal: f64) -> String {
    format!(
        "adds {} (goal {}: {})",
        shown(seconds),
        shown(goal),
        verdict(seconds < goal)
    )
}
