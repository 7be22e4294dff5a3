//! The checks of `addresses` where libFuzzer does not run: on random rows of pieces, for as many
//! seconds as the argument says.

use std::panic;
use std::time::{Duration, Instant};

const STARTS: &[&str] = &[
    "",
    "file:",
    "file://",
    "file:///",
    "FILE:////",
    "file://localhost/",
    r"\\",
    r"\\?\",
    r"\\.\",
];

const PIECES: &[&str] = &[
    "/",
    "/",
    r"\",
    r"\",
    "//",
    ".",
    "..",
    "?",
    "??",
    "~",
    ":",
    "|",
    "$",
    "#",
    " ",
    "%",
    "c:",
    "C:",
    "d",
    "c%3A",
    "%5C",
    "%2F",
    "%2e",
    "%00",
    "%FF",
    "UNC",
    "unc",
    "localhost",
    "Server",
    "share",
    "a.txt",
    "NUL",
    "pipe",
    "é",
    "İ",
    "\u{1F600}",
];

fn main() {
    let seconds = std::env::args().nth(1).and_then(|word| word.parse().ok());
    let deadline = Instant::now() + Duration::from_secs(seconds.unwrap_or(600));
    let mut random = fastrand::Rng::with_seed(1);
    let mut count = 0_u64;

    while Instant::now() < deadline {
        let mut text = STARTS[random.usize(..STARTS.len())].to_owned();
        for _ in 0..random.usize(..10) {
            text += PIECES[random.usize(..PIECES.len())];
        }

        let outcome = panic::catch_unwind(|| strata_fuzz::addresses::check(&text));
        assert!(outcome.is_ok(), "the input was {text}");
        count += 1;
    }
    println!("{count} inputs passed");
}
