//! Measures the release binary from outside. `benches/run` installs the peers and starts it.

mod atom;
mod cached_ec4rs;
mod costs;
mod editors;
mod growth;
mod inputs;
mod peers;
mod programs;
#[path = "../../tests/support/mod.rs"]
mod support;
mod timing;

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{process, thread};

/// A name, and what measures it and returns the figures.
type Row = (&'static str, fn() -> String);

/// A deadline on each read or wait would be measured too, so a whole row has one.
const ROW_DEADLINE: Duration = Duration::from_secs(30 * 60);

fn measure_in_time(name: &str, measure: fn() -> String) -> String {
    let (_running, ended) = mpsc::channel::<()>();
    let name = name.to_owned();
    thread::spawn(move || {
        if ended.recv_timeout(ROW_DEADLINE) == Err(RecvTimeoutError::Timeout) {
            eprintln!("gave up waiting until {name} ends");
            process::exit(1);
        }
    });

    measure()
}

fn main() {
    let wanted: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with("--"))
        .collect();
    if wanted == [cached_ec4rs::COMMAND] {
        return cached_ec4rs::run();
    }

    for (group, rows) in [
        ("editors", editors::ROWS),
        ("peers", peers::ROWS),
        ("growth", growth::ROWS),
        ("costs", costs::ROWS),
    ] {
        for (name, measure) in rows {
            let name = format!("{group}/{name}");
            if wanted.is_empty() || wanted.iter().any(|part| name.contains(part)) {
                let figures = measure_in_time(&name, *measure);
                let indented = figures.replace('\n', &format!("\n{:24}", ""));
                println!("{name:23} {indented}");
            }
        }
    }
}
