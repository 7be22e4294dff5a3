//! strata beside other tools. Each row checks that both give the same answers.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::process::Command;

use crate::inputs::{self, DEEP_FILE};
use crate::programs::{Peer, finish, joined, program, request, standalone, strata, strata_path};
use crate::support::{DEADLINE, Process, Sandbox, Value, json, until};
use crate::timing::{faster, interleave, rest, seconds, shown, within};
use crate::{Row, atom, cached_ec4rs};

pub const ROWS: &[Row] = &[
    ("save", save),
    ("warm-get", warm_get),
    ("warm-get-1-core", || on_one_core(warm_get)),
    ("one-shot", one_shot),
    ("editorconfig", editorconfig),
    ("cson", atom::cson),
    ("new-scope", atom::new_scope),
    ("wrap", wrap),
    ("wrap-1-core", || on_one_core(wrap)),
    ("many-clients", many_clients),
];

/// Found beforehand, as strata's binary is.
fn on_path(name: &str) -> PathBuf {
    let path = std::env::var_os("PATH").unwrap();
    std::env::split_paths(&path)
        .map(|directory| directory.join(name))
        .find(|path| path.exists())
        .expect(name)
}

/// A round trip between cores includes waking the other, which in a virtual machine can outweigh
/// the work.
fn on_one_core(row: fn() -> String) -> String {
    let pinned = move || {
        // The programs that this thread starts inherit its core.
        let thread = std::fs::read_link("/proc/thread-self").unwrap();
        finish(
            Command::new("taskset")
                .args(["-p", "1"])
                .arg(thread.file_name().unwrap()),
            None,
        );
        row()
    };
    std::thread::spawn(pinned).join().unwrap()
}

fn save() -> String {
    const FILE: &str = "repo/services/api/.strata.cson";
    let ours = inputs::repository();
    let theirs = inputs::repository();
    let mut client = joined(&ours);

    client.open(&ours.uri(DEEP_FILE), "");

    let files = ["sockname", "logfile", "pidfile", "statefile"];
    let mut command = program(&theirs, "watchman", &["--foreground"]);
    command.args(
        files.map(|name| format!("--{name}={}", theirs.path(&format!("run/{name}")).display())),
    );

    let _watchman = Process(command.spawn().unwrap());
    until("Watchman listens", || {
        UnixStream::connect(theirs.path("run/sockname")).is_ok()
    });

    let socket = UnixStream::connect(theirs.path("run/sockname")).unwrap();
    let query = json!({"expression": ["name", ".strata.cson"], "fields": ["size"]});
    let root = theirs.path("repo");
    socket.set_read_timeout(Some(DEADLINE)).unwrap();

    let mut changes = BufReader::new(&socket)
        .lines()
        .map(|line| line.unwrap().parse::<Value>().unwrap());
    for command in [
        json!(["watch", root]),
        json!(["subscribe", root, "settings", query]),
    ] {
        (&socket)
            .write_all(format!("{command}\n").as_bytes())
            .unwrap();
        changes.next();
    }
    // Each save is known by its size, so that no report can stand in for a later one.
    let mut report_of = |text: &str| {
        changes
            .find(|message| message["files"] == json!([text.len()]))
            .unwrap()
    };

    report_of(&theirs.read(FILE));

    let text = |width: usize| format!("editor: tabLength: {width}\n# {}\n", "-".repeat(50 + width));
    let mut ours_widths = 10..;
    let mut theirs_widths = 10..;
    let mut with_strata = || {
        let width = ours_widths.next().unwrap();
        rest();
        seconds(|| {
            ours.write(FILE, text(width));
            assert_eq!(client.push()["value"]["editor"]["tabLength"], width);
        })
    };
    let mut with_watchman = || {
        let text = text(theirs_widths.next().unwrap());
        rest();
        seconds(|| {
            theirs.write(FILE, &text);
            report_of(&text)
        })
    };
    let [ours, theirs] = interleave(60, 1, [&mut with_strata, &mut with_watchman]);
    faster(ours, "Watchman", theirs, 10.0)
}

fn warm_get() -> String {
    let sandbox = inputs::repository();
    let query = json!({"uri": sandbox.uri(DEEP_FILE), "key": "editor.tabLength"});
    let mut alone = standalone(&sandbox);
    let mut shared = joined(&sandbox);
    let mut cat = Peer::spawn(program(&sandbox, "cat", &[]));
    let message = request("strata/get", query.clone());

    rest();
    for client in [&mut alone, &mut shared] {
        assert_eq!(client.request("strata/get", query.clone())["value"], 4);
    }

    let personal = ["etc/strata", "home", "home/.config/strata", "~/config.cson"];
    let files = [
        "repo/.editorconfig",
        "repo/.atomproject.cson",
        "repo/services/api/.strata.cson",
    ];
    let mut chain: Vec<PathBuf> = sandbox
        .path(DEEP_FILE)
        .ancestors()
        .map(PathBuf::from)
        .collect();
    chain.extend(personal.iter().chain(&files).map(|name| sandbox.path(name)));
    let mut stats = || {
        seconds(|| {
            for path in &chain {
                rustix::fs::stat(path).ok();
            }
        })
    };
    let [alone, shared, cat, stats] = interleave(
        100,
        200,
        [
            &mut || alone.round_trip(&message),
            &mut || shared.round_trip(&message),
            &mut || cat.round_trip(&message),
            &mut stats,
        ],
    );
    format!(
        "standalone: {}\ndaemon: {}\n\
         floor: the chain's {} `stat` calls take {}, which with cat makes {:.2} times",
        within(alone, "cat", cat, 4.0),
        within(shared, "cat", cat, 4.0),
        chain.len(),
        shown(stats),
        (cat + stats) / cat
    )
}

fn one_shot() -> String {
    let sandbox = inputs::repository();
    let path = sandbox.path(DEEP_FILE).display().to_string();
    let mut ours = strata(&sandbox, &["get", "editor.tabLength", "--path", &path]);
    let mut theirs = program(&sandbox, on_path("editorconfig"), &[&path]);
    let their_answer = finish(&mut theirs, None).out;
    let our_answer = finish(&mut ours, None).out;

    assert!(their_answer.contains(&format!("indent_size={our_answer}")));
    let mut commands = [ours, theirs, strata(&sandbox, &["--version"])];
    let [mut ours, mut theirs, mut start] = commands
        .each_mut()
        .map(|command| || finish(command, None).seconds);
    let [ours, theirs, start] = interleave(500, 1, [&mut ours, &mut theirs, &mut start]);
    format!(
        "{}\nfloor: `strata --version` takes {}, or {:.2} times",
        within(ours, "the C core", theirs, 1.5),
        shown(start),
        start / theirs
    )
}

fn editorconfig() -> String {
    let sandbox = Sandbox::new("");
    sandbox.write("repo/.editorconfig", inputs::EDITORCONFIG);
    let mut paths = String::new();
    for n in 0..20_000 {
        let package = format!("repo/packages/p{}", n / 400);
        let kind = ["src", "test", "vendor", "docs"][n / 100 % 4];
        let name = format!(
            "{package}/{kind}/m{}/file{n}.{}",
            n / 20 % 5,
            ["py", "js", "md", "go", "c", "json"][n % 6]
        );

        if n % 800 == 0 {
            sandbox.write(
                &format!("{package}/.editorconfig"),
                "[*.js]\nindent_size = 3\n[test/**]\ncharset = latin1\n",
            );
        }
        sandbox.write(&name, "");
        paths += &format!("{}\n", sandbox.path(&name).display());
    }

    sandbox.write("paths", paths);
    let input = sandbox.path("paths");
    let mut commands = [
        strata(&sandbox, &["editorconfig", "-"]),
        program(&sandbox, "editorconfig", &["-"]),
        program(
            &sandbox,
            std::env::current_exe().unwrap(),
            &[cached_ec4rs::COMMAND],
        ),
    ];
    let [ours, others @ ..] = commands
        .each_mut()
        .map(|command| finish(command, Some(&input)).out);
    assert!(
        others.iter().all(|theirs| *theirs == ours),
        "the answers differ"
    );
    let [mut ours, mut core, mut cached] = commands
        .each_mut()
        .map(|command| || finish(command, Some(&input)).seconds);
    let [ours, core, cached] = interleave(5, 1, [&mut ours, &mut core, &mut cached]);
    format!(
        "{}\n{}",
        faster(ours, "the C core", core, 25.0),
        faster(ours, "ec4rs with a cache", cached, 2.0)
    )
}

/// The server is strata itself, whose quick replies hide nothing of the proxy's cost.
fn wrap() -> String {
    let sandbox = inputs::repository();
    let mut direct = standalone(&sandbox);
    let mut proxy = strata(&sandbox, &["wrap", "--"]);
    proxy.arg(strata_path()).args(["lsp", "--standalone"]);
    let mut wrapped = Peer::server(proxy);
    let document = json!({"uri": sandbox.uri(DEEP_FILE)});

    for server in [&mut direct, &mut wrapped] {
        server.open(&sandbox.uri(DEEP_FILE), "x = 1 \n");
    }

    rest();
    let hover = json!({"textDocument": document, "position": {"line": 0, "character": 0}});
    let formatting =
        json!({"textDocument": document, "options": {"tabSize": 8, "insertSpaces": true}});
    let mut lines = Vec::new();
    for (method, params) in [
        ("textDocument/hover", hover),
        ("textDocument/formatting", formatting),
    ] {
        assert_eq!(
            wrapped.request(method, params.clone()),
            direct.request(method, params.clone())
        );

        let message = request(method, params);
        let [wrapped, direct] = interleave(
            50,
            200,
            [&mut || wrapped.round_trip(&message), &mut || {
                direct.round_trip(&message)
            }],
        );

        lines.push(format!(
            "{method}: direct {}, wrap adds {} (goal 100 µs)",
            shown(direct),
            shown(wrapped - direct)
        ));
    }
    lines.join("\n")
}

/// Each client has a directory of its own, and in it one for each document.
fn many_clients() -> String {
    let sandbox = Sandbox::new("");
    let connect = |client: usize| {
        let mut peer = joined(&sandbox);
        for document in 0..100 {
            let name = format!("repo/c{client}/d{document}/main.py");
            sandbox.write(&name, "");
            peer.open(&sandbox.uri(&name), "");
        }
        peer
    };
    let mut widths = 10..;
    let mut save = |clients: &mut [Peer], directory: &str, documents: usize| {
        let mut once = || {
            let width = widths.next().unwrap();
            rest();
            seconds(|| {
                sandbox.write(
                    &format!("{directory}/.strata.cson"),
                    format!("editor: tabLength: {width}\n"),
                );

                for client in clients.iter_mut() {
                    for _ in 1..documents {
                        client.body();
                    }

                    assert_eq!(client.push()["value"]["editor"]["tabLength"], width);
                }
            })
        };
        let [time] = interleave(21, 1, [&mut once]);

        sandbox.remove(&format!("{directory}/.strata.cson"));
        for client in clients {
            for _ in 0..documents {
                client.body();
            }
        }
        shown(time)
    };
    let mut clients = vec![connect(0)];
    let alone = [
        save(&mut clients, "repo/c0/d0", 1),
        save(&mut clients, "repo/c0", 100),
    ];

    clients.extend((1..100).map(connect));
    let crowded = [
        save(&mut clients[..1], "repo/c0/d0", 1),
        save(&mut clients[..1], "repo/c0", 100),
    ];
    format!(
        "a save that affects 1 document: {} with 100 open, {} with 10,000\n\
         100 documents: {} with 100 open, {} with 10,000\nall 10,000: {}",
        alone[0],
        crowded[0],
        alone[1],
        crowded[1],
        save(&mut clients, "repo", 100)
    )
}
