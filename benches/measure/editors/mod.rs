//! What a person feels: each editor with strata, beside the same editor without it.

mod editor;
mod terminal;

use std::path::PathBuf;

use editor::{Addition, Editor, Home, Kind};

use crate::programs::{finish, joined, strata};
use crate::timing::{adds, faster, interleave, rest, shown, within};
use crate::{Row, inputs};

pub const ROWS: &[Row] = &[
    ("open", || in_each_editor(open)),
    ("detect", detect),
    ("trim", || in_each_editor(trim)),
    ("type", || in_each_editor(type_keys)),
    ("substitute", || in_each_editor(substitute)),
    ("start", || in_each_editor(start)),
];

const FOLDER: &str = "repo/services/api/src/app/views";
const LARGE_FILE: &str = "repo/services/api/src/app/views/large.js";
const LARGE_LINES: usize = 20_000;

/// The indent of the JavaScript here, which is no editor's default.
const INDENT: u32 = 2;

/// `EDITORS=vim,emacs` chooses among them.
fn in_each_editor(row: fn(Kind) -> String) -> String {
    let chosen = std::env::var("EDITORS").ok();
    let mut lines = Vec::new();
    for kind in Kind::ALL {
        let is_chosen = |names: &String| names.split(',').any(|name| name == kind.name());
        if chosen.as_ref().is_none_or(is_chosen) {
            for line in row(kind).lines() {
                lines.push(format!("{}: {line}", kind.name()));
            }
        }
    }
    lines.join("\n")
}

/// Opens a file that the editor has not seen before, checks its indent, and closes it.
fn open_next(editor: &mut Editor<'_>, folder: &str, number: usize) -> f64 {
    let report = editor.open(&format!("{folder}/file{number}.js"));
    assert_eq!(report.indent, INDENT);
    editor.work("close");
    report.seconds
}

/// The times to open a file of 400 lines in `folder`: with strata, and with the `peer`.
fn open_beside(kind: Kind, peer: Addition<'_>, folder: &str) -> [f64; 2] {
    const ROUNDS: usize = 100;
    let homes = [Addition::Strata, peer].map(|addition| Home::new(kind, addition));
    for home in &homes {
        for number in 0..=ROUNDS {
            let name = format!("{folder}/file{number}.js");
            home.sandbox.write(&name, inputs::javascript(400));
        }
    }

    rest();
    let [mut ours, mut theirs] = homes.each_ref().map(|home| {
        let (mut editor, _) = home.start(None);
        let mut numbers = 0..;
        move || open_next(&mut editor, folder, numbers.next().unwrap())
    });
    interleave(ROUNDS, 1, [&mut ours, &mut theirs])
}

fn open(kind: Kind) -> String {
    let [ours, theirs] = open_beside(kind, Addition::OwnEditorConfig, FOLDER);
    within(ours, "its own EditorConfig", theirs, 1.1)
}

/// No settings file speaks for the folder, so only the code tells.
fn detect() -> String {
    let Some(sleuth) = std::env::var_os("VIM_SLEUTH").map(PathBuf::from) else {
        return "not measured: set VIM_SLEUTH to the folder of vim-sleuth".into();
    };
    let [ours, theirs] = open_beside(Kind::Nvim, Addition::Plugin(&sleuth), "plain/src/app");
    format!("nvim: {}", faster(ours, "vim-sleuth", theirs, 1.0))
}

/// Two homes that hold the large file: one with strata, and one with the `peer`.
fn homes_with_large_file(kind: Kind, peer: Addition<'_>) -> [Home; 2] {
    let homes = [Addition::Strata, peer].map(|addition| Home::new(kind, addition));
    for home in &homes {
        home.sandbox
            .write(LARGE_FILE, inputs::javascript(LARGE_LINES));
    }
    rest();
    homes
}

/// Saves after the `change`, and checks that the file is as clean as it was.
fn save_after(editor: &mut Editor<'_>, change: &str) -> f64 {
    editor.work(change);
    let seconds = editor.work("save").seconds;
    assert!(editor.sandbox.read(LARGE_FILE) == inputs::javascript(LARGE_LINES));
    seconds
}

fn trim(kind: Kind) -> String {
    let homes = homes_with_large_file(kind, Addition::OwnEditorConfig);
    let [mut ours, mut theirs] = homes.each_ref().map(|home| home.start(Some(LARGE_FILE)).0);

    let mut lines = Vec::new();
    for (label, change) in [("no line", "touch"), ("20,000 lines", "add-blanks")] {
        let [ours, theirs] = interleave(
            15,
            1,
            [&mut || save_after(&mut ours, change), &mut || {
                save_after(&mut theirs, change)
            }],
        );
        let figures = within(ours, "its own trimming", theirs, 1.5);
        lines.push(format!("{label}: {figures}"));
    }
    lines.join("\n")
}

/// From a key until it is on the screen, in the middle of the large file.
fn type_keys(kind: Kind) -> String {
    let homes = homes_with_large_file(kind, Addition::Nothing);
    let [mut ours, mut theirs] = homes.each_ref().map(|home| {
        let (mut editor, _) = home.start(Some(LARGE_FILE));
        let mut keys = b"zq".iter().cycle().enumerate();
        move || {
            let (count, key) = keys.next().unwrap();
            if count % 50 == 0 {
                editor.work("start-typing");
            }
            let seconds = editor.terminal.echo(*key);
            editor.terminal.wait_until_quiet();
            seconds
        }
    });
    let [ours, theirs] = interleave(60, 5, [&mut ours, &mut theirs]);
    within(ours, "no plugin", theirs, 1.1)
}

fn substitute(kind: Kind) -> String {
    let homes = homes_with_large_file(kind, Addition::Nothing);
    let [mut ours, mut theirs] = homes.each_ref().map(|home| {
        let (mut editor, _) = home.start(Some(LARGE_FILE));
        move || editor.work("substitute").seconds
    });
    let [ours, theirs] = interleave(15, 1, [&mut ours, &mut theirs]);
    within(ours, "no plugin", theirs, 1.5)
}

fn start(kind: Kind) -> String {
    let file = format!("{FOLDER}/main.js");
    let additions = [Addition::Strata, Addition::Strata, Addition::Nothing];
    let [warm, cold, plain] = additions.map(|addition| Home::new(kind, addition));
    for home in [&warm, &cold, &plain] {
        home.sandbox.write(&file, inputs::javascript(400));
    }

    let _keeps_the_daemon = joined(&warm.sandbox);
    rest();
    let start_with_strata = |home: &Home| {
        let (_editor, report) = home.start(Some(&file));
        assert_eq!(report.indent, INDENT);
        report.seconds
    };
    let mut start_cold = || {
        let seconds = start_with_strata(&cold);
        finish(&mut strata(&cold.sandbox, &["stop"]), None);
        seconds
    };
    let [warm, cold, plain] = interleave(
        60,
        1,
        [
            &mut || start_with_strata(&warm),
            &mut start_cold,
            &mut || plain.start(Some(&file)).1.seconds,
        ],
    );

    format!(
        "{} with no plugin; strata {}\nif the daemon must start, strata {}",
        shown(plain),
        adds(warm - plain, 0.005),
        adds(cold - plain, 0.020)
    )
}
