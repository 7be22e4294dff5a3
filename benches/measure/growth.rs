//! Grows one dimension tenfold. Time and memory should grow tenfold at most.

use crate::programs::{Peer, joined, megabytes, status, strata};
use crate::support::{Sandbox, Value, json};
use crate::timing::{median, rest, seconds, shown};
use crate::{Row, inputs};

pub const ROWS: &[Row] = &[
    ("file-size", || {
        tenfold(1_000_000, "bytes", |bytes| {
            user_file("cson", inputs::cson(bytes / 290))
        })
    }),
    ("keys", || {
        let keys = |count| {
            (0..count)
                .map(|n| format!("'package.key{n}': {n}\n"))
                .collect()
        };
        tenfold(10_000, "keys in one object", |count| {
            user_file("cson", keys(count))
        })
    }),
    ("selectors", || {
        tenfold(2_000, "selectors", |count| {
            user_file("json", inputs::selectors(count).to_string())
        })
    }),
    ("depth", || {
        tenfold(50, "directories, a file in each", depth)
    }),
    ("packages", || tenfold(100, "packages", packages)),
    ("neighbours", || {
        tenfold(1_000, "files beside a new one", neighbours)
    }),
    ("overrides", || {
        tenfold(500, "overrides in a .prettierrc", overrides)
    }),
    ("documents", || {
        tenfold(1_000, "documents of one client", |count| {
            open_and_save(1, count)
        })
    }),
    ("clients", || {
        tenfold(20, "clients of 10 documents", |count| {
            open_and_save(count, 10)
        })
    }),
];

/// What one run took, in the two measures that must not outgrow the job.
struct Cost {
    seconds: f64,
    /// The most that was ever resident.
    megabytes: f64,
}

fn median_cost(runs: &[Cost]) -> Cost {
    Cost {
        seconds: median(runs.iter().map(|run| run.seconds).collect()),
        megabytes: median(runs.iter().map(|run| run.megabytes).collect()),
    }
}

fn tenfold(size: usize, unit: &str, cost: impl Fn(usize) -> Cost) -> String {
    let mut small_runs = Vec::new();
    let mut large_runs = Vec::new();
    for _ in 0..5 {
        small_runs.push(cost(size));
        large_runs.push(cost(size * 10));
    }

    let small = median_cost(&small_runs);
    let large = median_cost(&large_runs);
    format!(
        "{size} to {} {unit}: {} to {} ({:.1} times), {:.1} to {:.1} MB ({:.1} times)",
        size * 10,
        shown(small.seconds),
        shown(large.seconds),
        large.seconds / small.seconds,
        small.megabytes,
        large.megabytes,
        large.megabytes / small.megabytes
    )
}

/// From the start of `strata query` to its first answer: all the settings of `path`.
fn first_answer(sandbox: &Sandbox, path: &str) -> Cost {
    rest();
    let mut answered = None;
    let time = seconds(|| {
        let mut query = Peer::spawn(strata(sandbox, &["query"]));
        query.write(&format!("{}\n", json!({"path": path})));
        answered = Some((query.line(), query));
    });
    let (answer, query) = answered.unwrap();

    assert!(answer.parse::<Value>().unwrap()["value"]["editor"].is_object());
    Cost {
        seconds: time,
        megabytes: megabytes(query.pid(), "VmHWM"),
    }
}

fn user_file(suffix: &str, text: String) -> Cost {
    let sandbox = Sandbox::new("");
    sandbox.write(&format!("~/config.{suffix}"), text);
    first_answer(&sandbox, "main.py")
}

fn depth(levels: usize) -> Cost {
    let sandbox = Sandbox::new("");
    for n in 1..=levels {
        sandbox.write(
            &format!("{}.strata.cson", "d/".repeat(n)),
            format!("key{n}: {n}"),
        );
    }
    first_answer(&sandbox, &format!("{}main.py", "d/".repeat(levels)))
}

fn packages(count: usize) -> Cost {
    let sandbox = Sandbox::new("");
    inputs::packages(&sandbox, count);
    first_answer(&sandbox, "main.py")
}

fn neighbours(count: usize) -> Cost {
    let sandbox = Sandbox::new("=== .git/HEAD");
    for n in 0..count {
        sandbox.write(&format!("src/module{n}.js"), inputs::javascript(40));
    }
    first_answer(&sandbox, "src/new.js")
}

/// Every one of them reaches the file.
fn overrides(count: usize) -> Cost {
    let sandbox = Sandbox::new("");
    let entry = |n| {
        let files = [format!("p{n}/**/*.{{js,ts}}"), "src/*.js".into()];
        json!({"files": files, "options": {"printWidth": 80 + n}})
    };
    let entries: Vec<Value> = (0..count).map(entry).collect();
    sandbox.write(".prettierrc", json!({"overrides": entries}).to_string());
    first_answer(&sandbox, "src/main.js")
}

/// Connects, opens the documents, and saves a file that changes them all.
fn open_and_save(clients: usize, documents: usize) -> Cost {
    let sandbox = inputs::repository();
    for n in 0..documents.div_ceil(10) {
        sandbox.write(&format!("repo/d{n}/main.py"), "");
    }

    let _starts_the_daemon = joined(&sandbox);
    let mut peers = Vec::new();
    rest();
    let time = seconds(|| {
        peers.extend((0..clients).map(|_| joined(&sandbox)));
        for peer in &mut peers {
            for n in 0..documents {
                peer.open(&sandbox.uri(&format!("repo/d{}/f{n}.py", n / 10)), "");
            }
        }

        sandbox.write("repo/.strata.cson", "editor: tabLength: 7\n");
        for peer in &mut peers {
            for _ in 0..documents {
                assert_eq!(peer.push()["value"]["editor"]["tabLength"], 7);
            }
        }
    });

    Cost {
        seconds: time,
        megabytes: megabytes(status(&sandbox, "pid"), "VmHWM"),
    }
}
