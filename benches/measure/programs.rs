//! Starts programs and talks to them. The tests' client has a thread in between, which would be
//! measured too.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{ChildStdin, ChildStdout, Command, Stdio};

use crate::support::{BINARY, Process, Sandbox, Value, frame, json};
use crate::timing::seconds;

/// Without the tests' confinement, which makes every start slower.
pub fn program(sandbox: &Sandbox, program: impl AsRef<Path>, words: &[&str]) -> Command {
    let mut command = Command::new(program.as_ref());
    let kept = std::env::vars_os().filter(|(name, _)| name == "PATH" || name == "NODE_PATH");
    command
        .args(words)
        .env_clear()
        .envs(kept)
        .envs(sandbox.variables.clone())
        .current_dir(&sandbox.root);
    command
}

/// The binary to measure: the one in `$STRATA_BIN`, or else the one that Cargo has built.
pub fn strata_path() -> PathBuf {
    std::env::var_os("STRATA_BIN").map_or_else(|| BINARY.into(), PathBuf::from)
}

pub fn strata(sandbox: &Sandbox, words: &[&str]) -> Command {
    let mut command = program(sandbox, strata_path(), words);
    command.stderr(Stdio::null());
    command
}

/// A program that ran to its end: its time to compare, and its output to check.
pub struct Finished {
    pub seconds: f64,
    pub out: String,
}

pub fn finish(command: &mut Command, input: Option<&Path>) -> Finished {
    let stdin = match input {
        Some(path) => File::open(path).unwrap().into(),
        None => Stdio::null(),
    };

    command.stdin(stdin).stdout(Stdio::piped());

    let mut out = Vec::new();
    let time = seconds(|| {
        let mut child = command.spawn().unwrap();
        child.stdout.take().unwrap().read_to_end(&mut out).unwrap();
        assert!(child.wait().unwrap().success(), "{command:?} failed");
    });

    Finished {
        seconds: time,
        out: String::from_utf8(out).unwrap(),
    }
}

/// A program that answers on its standard output.
pub struct Peer {
    pub process: Process,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
}

impl Peer {
    pub fn spawn(mut command: Command) -> Self {
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let input = child.stdin.take().unwrap();
        let output = BufReader::new(child.stdout.take().unwrap());

        Self {
            process: Process(child),
            input,
            output,
        }
    }

    /// An initialized language server.
    pub fn server(command: Command) -> Self {
        let mut server = Self::spawn(command);
        server.request("initialize", json!({"capabilities": {}}));
        server.notify("initialized", json!({}));
        server
    }

    pub fn write(&mut self, text: &str) {
        self.input.write_all(text.as_bytes()).unwrap();
    }

    pub fn line(&mut self) -> String {
        let mut line = String::new();
        assert_ne!(
            self.output.read_line(&mut line).unwrap(),
            0,
            "the program ended"
        );
        line
    }

    pub fn body(&mut self) -> Vec<u8> {
        let header = self.line();
        let length = header["Content-Length:".len()..].trim().parse().unwrap();
        let _blank = self.line();

        let mut body = vec![0; length];
        self.output.read_exact(&mut body).unwrap();
        body
    }

    pub fn wait(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let message = serde_json::from_slice(&self.body()).unwrap();
            if wanted(&message) {
                return message;
            }
        }
    }

    /// The time from sending a framed message to having the next one.
    pub fn round_trip(&mut self, message: &str) -> f64 {
        seconds(|| {
            self.write(message);
            self.body()
        })
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.write(&frame(
            json!({"jsonrpc": "2.0", "method": method, "params": params}),
        ));
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.write(&request(method, params));
        let reply = self.wait(|message| message["id"] == 1);
        reply
            .get("result")
            .cloned()
            .unwrap_or_else(|| panic!("{method}: {reply}"))
    }

    /// The parameters of the next push.
    pub fn push(&mut self) -> Value {
        self.wait(|message| message["method"] == "strata/didChange")["params"].take()
    }

    pub fn open(&mut self, uri: &str, text: &str) {
        let document = json!({"uri": uri, "languageId": "", "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
        self.push();
    }

    pub fn pid(&self) -> u64 {
        self.process.0.id().into()
    }
}

pub fn request(method: &str, params: Value) -> String {
    frame(json!({"jsonrpc": "2.0", "id": 1, "method": method, "params": params}))
}

pub fn standalone(sandbox: &Sandbox) -> Peer {
    Peer::server(strata(sandbox, &["lsp", "--standalone"]))
}

pub fn joined(sandbox: &Sandbox) -> Peer {
    Peer::server(strata(sandbox, &["lsp"]))
}

/// One number of `strata status`.
pub fn status(sandbox: &Sandbox, name: &str) -> u64 {
    let printed = finish(&mut strata(sandbox, &["status", "--json"]), None).out;
    printed.parse::<Value>().unwrap()[name].as_u64().unwrap()
}

/// One number of a `status` file under `/proc`.
pub fn proc_field(directory: impl AsRef<Path>, name: &str) -> u64 {
    let text = fs::read_to_string(directory.as_ref().join("status")).unwrap();
    let rest = text
        .lines()
        .find_map(|line| line.strip_prefix(name)?.strip_prefix(':'))
        .unwrap();
    rest.split_whitespace().next().unwrap().parse().unwrap()
}

/// `VmRSS` is what is resident now, and `VmHWM` the most that ever was.
pub fn megabytes(pid: u64, name: &str) -> f64 {
    proc_field(format!("/proc/{pid}"), name) as f64 * 1024.0 / 1e6
}
