//! Sets an editor up in a home of its own, starts it, and has it do timed work.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use rustix::fs::{CWD, Mode};

use super::terminal::Terminal;
use crate::inputs;
use crate::programs::{finish, program, strata, strata_path};
use crate::support::{Process, Sandbox};

const DRIVERS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/drivers");
const CTRL_T: u8 = 0x14;

/// Compiling to native code in the background would disturb the other side's samples.
const EARLY_INIT: &str = "(setq native-comp-jit-compilation nil
  native-comp-enable-subr-trampolines nil inhibit-startup-screen t package-enable-at-startup nil)";

/// The editors that have a plugin and run in a terminal.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Nvim,
    Vim,
    Emacs,
}

impl Kind {
    pub const ALL: [Self; 3] = [Self::Nvim, Self::Vim, Self::Emacs];

    /// The name of its program.
    pub fn name(self) -> &'static str {
        match self {
            Self::Nvim => "nvim",
            Self::Vim => "vim",
            Self::Emacs => "emacs",
        }
    }
}

/// What an editor has besides its defaults.
#[derive(Clone, Copy)]
pub enum Addition<'a> {
    Nothing,
    /// The EditorConfig support that ships with it. Neovim's is on by default.
    OwnEditorConfig,
    Strata,
    /// A Vim plugin in this folder.
    Plugin(&'a Path),
}

/// A repository, and a home in which one editor is set up.
pub struct Home {
    pub sandbox: Sandbox,
    kind: Kind,
}

impl Home {
    pub fn new(kind: Kind, addition: Addition<'_>) -> Self {
        let sandbox = inputs::repository();
        // A personal indent would come before the one that is detected.
        sandbox.write(
            "~/config.cson",
            inputs::cson(10).replace("tabLength", "fontSize"),
        );
        rustix::fs::mkfifoat(CWD, sandbox.path("reply"), Mode::RUSR | Mode::WUSR).unwrap();

        let mut init = match (addition, kind) {
            (Addition::Nothing, _) | (Addition::OwnEditorConfig, Kind::Nvim) => String::new(),
            (Addition::OwnEditorConfig, Kind::Vim) => "packadd! editorconfig\n".into(),
            (Addition::OwnEditorConfig, Kind::Emacs) => "(editorconfig-mode 1)\n".into(),
            (Addition::Plugin(folder), _) => format!("set runtimepath^={}\n", folder.display()),
            (Addition::Strata, _) => {
                finish(&mut strata(&sandbox, &["setup", kind.name()]), None).out
            }
        };

        let init_file = match kind {
            Kind::Nvim => "home/.config/nvim/init.vim",
            Kind::Vim => "home/.vimrc",
            Kind::Emacs => "home/.emacs.d/init.el",
        };
        if kind == Kind::Emacs {
            sandbox.write("home/.emacs.d/early-init.el", EARLY_INIT);
            init += &format!("(load \"{DRIVERS}/driver.el\" nil t)\n");
        } else {
            init += &format!("source {DRIVERS}/driver.vim\n");
        }
        sandbox.write(init_file, init);

        Self { sandbox, kind }
    }

    fn command(&self, file: Option<&str>) -> Command {
        let flags: &[&str] = match self.kind {
            Kind::Nvim | Kind::Vim => &["-n", "-i", "NONE"],
            Kind::Emacs => &["-nw"],
        };
        let mut command = program(&self.sandbox, self.kind.name(), flags);

        let inherited = std::env::var_os("PATH").unwrap();
        let mut folders = vec![strata_path().parent().unwrap().to_owned()];
        folders.extend(std::env::split_paths(&inherited));
        command
            .args(file.map(|name| self.sandbox.path(name)))
            .env("PATH", std::env::join_paths(folders).unwrap())
            .env("LANG", "C.UTF-8")
            .env("BENCH_JOB", self.sandbox.path("job"))
            .env("BENCH_REPLY", self.sandbox.path("reply"));
        command
    }

    /// Starts the editor, and reports the time until it was ready for the user.
    pub fn start(&self, file: Option<&str>) -> (Editor<'_>, Report) {
        // Opened for writing too, so that it never ends.
        let mut access = File::options();
        let pipe = access
            .read(true)
            .write(true)
            .open(self.sandbox.path("reply"));
        let replies = BufReader::new(pipe.unwrap());

        let command = self.command(file);
        let started = Instant::now();
        let (terminal, process) = Terminal::run(command);
        let mut editor = Editor {
            _process: process,
            terminal,
            replies,
            sandbox: &self.sandbox,
        };

        let mut report = editor.next_report();
        report.seconds = started.elapsed().as_secs_f64();
        editor.terminal.wait_until_quiet();
        (editor, report)
    }
}

/// How a piece of work went.
pub struct Report {
    pub seconds: f64,
    /// The size of an indent at the moment that the work returned.
    pub indent: u32,
}

/// A running editor, which ends when this is dropped.
pub struct Editor<'a> {
    _process: Process,
    pub terminal: Terminal,
    replies: BufReader<File>,
    pub sandbox: &'a Sandbox,
}

impl Editor<'_> {
    /// `job` is the name of some work that the drivers know, and on the next line its file.
    pub fn work(&mut self, job: &str) -> Report {
        self.sandbox.write("job", job);
        self.terminal.press(CTRL_T);
        let report = self.next_report();
        self.terminal.wait_until_quiet();
        report
    }

    pub fn open(&mut self, name: &str) -> Report {
        self.work(&format!("open\n{}", self.sandbox.path(name).display()))
    }

    fn next_report(&mut self) -> Report {
        let mut line = String::new();
        self.replies.read_line(&mut line).unwrap();
        let (seconds, indent) = line.trim_end().split_once(' ').unwrap();
        Report {
            seconds: seconds.parse().unwrap(),
            indent: indent.parse().unwrap(),
        }
    }
}
