//! What the daemon costs a machine, and what one kind of work costs the others.

use std::fs;
use std::thread;
use std::time::Duration;

use crate::Row;
use crate::inputs::{self, DEEP_FILE};
use crate::programs::{Peer, joined, megabytes, proc_field, request, standalone, status, strata};
use crate::support::{Client, Sandbox, json, until};
use crate::timing::{interleave, median, rest, seconds, shown};

pub const ROWS: &[Row] = &[
    ("watches", watches),
    ("memory", memory),
    ("idle", idle),
    ("build", build),
    ("soak", soak),
    ("keystroke", keystroke),
    ("huge-file", huge_file),
    ("packages", packages),
    ("new-file", new_file),
];

fn entries(pid: u64, name: &str) -> Vec<std::path::PathBuf> {
    fs::read_dir(format!("/proc/{pid}/{name}"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect()
}

/// As the kernel counts them.
fn kernel_watches(pid: u64) -> usize {
    let mut count = 0;
    for path in entries(pid, "fdinfo") {
        // A descriptor may have been closed since it was listed.
        let text = fs::read_to_string(path).unwrap_or_default();
        count += text.matches("inotify wd:").count();
    }
    count
}

fn get(sandbox: &Sandbox) -> String {
    request(
        "strata/get",
        json!({"uri": sandbox.uri(DEEP_FILE), "key": "editor.tabLength"}),
    )
}

fn watches() -> String {
    let sandbox = inputs::repository();
    for n in 0..20_000 {
        fs::create_dir_all(sandbox.path(&format!("repo/p{}/d{n}", n / 100))).unwrap();
    }

    let mut client = joined(&sandbox);
    let pid = status(&sandbox, "pid");
    let before = kernel_watches(pid);
    client.open(&sandbox.uri(DEEP_FILE), "");

    let open = kernel_watches(pid);
    client.notify(
        "textDocument/didClose",
        json!({"textDocument": {"uri": sandbox.uri(DEEP_FILE)}}),
    );
    until("the file's watches are released", || {
        kernel_watches(pid) == before
    });

    drop(client);
    until("all watches of settings are released", || {
        status(&sandbox, "watches") == 0
    });
    format!(
        "one file among 20,000 directories: {open} watches, \
         {before} after its close, {} after the client's",
        kernel_watches(pid)
    )
}

/// Each document has 100 lines.
fn ten_editors(sandbox: &Sandbox) -> Vec<Peer> {
    let mut editors = Vec::new();
    for editor in 0..10 {
        let mut client = joined(sandbox);
        for n in 0..20 {
            let name = format!("repo/services/s{editor}/m{}/f{n}.js", n / 4);
            let text = inputs::javascript(100);
            sandbox.write(&name, &text);
            client.open(&sandbox.uri(&name), &text);
        }

        editors.push(client);
    }
    editors
}

fn memory() -> String {
    let sandbox = inputs::repository();
    let editors = ten_editors(&sandbox);
    let pid = status(&sandbox, "pid");
    let resident = megabytes(pid, "VmRSS");
    let private = megabytes(pid, "RssAnon");
    let bridge = editors[1].pid();

    format!(
        "10 editors of 20 documents: {resident:.1} MB resident, \
         of which {private:.1} MB is its own; the rest is code\n\
         each editor's `strata lsp` has {:.1} MB of its own",
        megabytes(bridge, "RssAnon")
    )
}

/// How often the threads of these processes have been switched to.
fn wake_ups(pids: &[u64]) -> u64 {
    let mut count = 0;
    for &pid in pids {
        for thread in entries(pid, "task") {
            count += proc_field(&thread, "voluntary_ctxt_switches");
            count += proc_field(&thread, "nonvoluntary_ctxt_switches");
        }
    }
    count
}

fn idle() -> String {
    let sandbox = inputs::repository();
    let editors = ten_editors(&sandbox);
    let pid = status(&sandbox, "pid");
    let mut pids: Vec<u64> = editors.iter().map(Peer::pid).collect();

    pids.push(pid);
    thread::sleep(Duration::from_secs(5));
    let before = wake_ups(&pids);
    thread::sleep(Duration::from_secs(60));
    format!(
        "{} wake-ups in a minute, in the daemon and its 10 bridges",
        wake_ups(&pids) - before
    )
}

/// The times of `message`, sent each millisecond for as long as `work` lasts.
fn meanwhile(client: &mut Peer, message: &str, work: impl FnOnce() + Send) -> String {
    let mut times = Vec::new();
    thread::scope(|scope| {
        let worker = scope.spawn(work);
        while !worker.is_finished() {
            times.push(client.round_trip(message));
            thread::sleep(Duration::from_millis(1));
        }
    });

    let worst = times.iter().copied().fold(0.0, f64::max);
    format!(
        "{} queries meanwhile: median {}, worst {}",
        times.len(),
        shown(median(times)),
        shown(worst)
    )
}

fn build() -> String {
    let sandbox = inputs::repository();
    let mut client = joined(&sandbox);
    let mut watcher = Client::spawn(&mut strata(&sandbox, &["lsp"])).initialized(json!({}));
    watcher.open(&sandbox.uri(DEEP_FILE), "python", "");

    let parses = status(&sandbox, "parses");
    let write = || {
        for n in 0..100_000 {
            fs::write(sandbox.path(&format!("repo/services/api/{n}.o")), "x").unwrap();
        }
    };
    let queries = meanwhile(&mut client, &get(&sandbox), write);

    watcher.get(&sandbox.uri(DEEP_FILE), "editor");
    let pushes = watcher.backlog.len();
    let parses = status(&sandbox, "parses") - parses;
    format!(
        "100,000 files written in a watched directory: {pushes} pushes, {parses} parses\n{queries}"
    )
}

fn soak() -> String {
    let sandbox = inputs::repository();
    let _keeps_the_daemon = joined(&sandbox);
    let pid = status(&sandbox, "pid");
    let socket = sandbox.socket();

    let cycles = |range: std::ops::Range<usize>| {
        for n in range {
            let mut client = Client::connect(&socket).initialized(json!({}));
            let uri = sandbox.uri(DEEP_FILE);
            client.open(&uri, "python", "");
            sandbox.write("repo/services/api/.strata.cson", format!("round: {n}\n"));
            assert_eq!(client.push(&uri)["value"]["round"], n);

            client.close(&uri);
        }

        until("the clients are gone", || status(&sandbox, "clients") == 1);
        rest();
        let memory = megabytes(pid, "VmRSS");
        let descriptors = entries(pid, "fd").len();
        format!(
            "{memory:.1} MB, {descriptors} descriptors, {} watches, {} threads",
            kernel_watches(pid),
            entries(pid, "task").len()
        )
    };
    format!(
        "after 100 connects, opens, saves and closes: {}\nafter 10,000 more: {}",
        cycles(0..100),
        cycles(100..10_100)
    )
}

fn keystroke() -> String {
    let sandbox = inputs::repository();
    let mut client = standalone(&sandbox);
    let uri = sandbox.uri("repo/big.js");
    client.open(&uri, &inputs::javascript(10_000));

    let at = |line: u32| json!({"line": line, "character": 3});
    let scope = |client: &mut Peer, line| {
        let answer = client.request("strata/scope", json!({"uri": uri, "position": at(line)}));
        assert!(
            answer["scope"][1].as_str().unwrap().starts_with("comment"),
            "{answer}"
        );
    };
    let whole = seconds(|| scope(&mut client, 9_996));
    let [top, middle, end] = [0, 5_000, 9_996].map(|line| {
        let change = json!({"range": {"start": at(line), "end": at(line)}, "text": "x"});
        let params =
            json!({"textDocument": {"uri": uri, "version": 2}, "contentChanges": [change]});
        let mut type_one = || {
            seconds(|| {
                client.notify("textDocument/didChange", params.clone());
                scope(&mut client, line)
            })
        };
        shown(interleave(51, 1, [&mut type_one])[0])
    });
    format!(
        "10,000 lines of JavaScript: {} for the first scope at the end\n\
         then a keystroke and its scope: {top} at the top, \
         {middle} in the middle, {end} at the end",
        shown(whole)
    )
}

fn huge_file() -> String {
    let sandbox = inputs::repository();
    let mut client = joined(&sandbox);
    let mut busy = joined(&sandbox);
    let uri = sandbox.uri("repo/huge.js");

    busy.open(&uri, &inputs::javascript(100_000));
    let mut time = 0.0;
    let query = json!({"uri": uri, "position": {"line": 99_996, "character": 3}});
    let tokenise = || {
        time = seconds(|| assert!(busy.request("strata/scope", query)["scope"][1].is_string()));
    };
    let queries = meanwhile(&mut client, &get(&sandbox), tokenise);
    format!(
        "one client waits {} for a scope in 100,000 lines\nanother's {queries}",
        shown(time)
    )
}

fn packages() -> String {
    let sandboxes = [0, 100].map(|count| (count, inputs::repository()));
    let [mut none, mut many] = sandboxes.each_ref().map(|(count, sandbox)| {
        inputs::packages(sandbox, *count);
        rest();
        let mut client = standalone(sandbox);
        let message = get(sandbox);
        move || client.round_trip(&message)
    });
    let [none, many] = interleave(100, 200, [&mut none, &mut many]).map(shown);
    format!("a warm query: {none} with no package, {many} with 100")
}

/// The daemon's first answer about a file that is not there yet, which its neighbours decide.
fn new_file() -> String {
    let sandboxes = [20, 100_000].map(|count| {
        let sandbox = Sandbox::new("=== repo/.git/HEAD");
        let text = inputs::javascript(if count > 20 { 40 } else { 400 });
        for n in 0..count {
            sandbox.write(&format!("repo/src/module{n}.js"), &text);
        }
        sandbox
    });
    rest();

    let [mut small, mut huge] = sandboxes.each_ref().map(|sandbox| {
        let mut client = joined(sandbox);
        let params = |name: &str| json!({"uri": sandbox.uri(name), "key": "editor.tabType"});
        let answer = client.request("strata/get", params("repo/src/new.js"));
        assert_eq!(answer["origin"]["layer"], "detected");

        let mut names = (0..).map(|n| format!("repo/src/new{n}.js"));
        move || client.round_trip(&request("strata/get", params(&names.next().unwrap())))
    });
    let [small, huge] = interleave(20, 20, [&mut small, &mut huge]).map(shown);
    format!("the first answer: {small} among 20 files, {huge} among 100,000")
}
