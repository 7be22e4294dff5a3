//! A terminal for an editor to run on, which tells when the editor has drawn something.

use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

use rustix::pty::{self, OpenptFlags};
use rustix::termios::{Winsize, tcsetwinsize};

use crate::support::{DEADLINE, Process};

/// What Neovim asks a terminal, each with an answer. It would wait for them.
const QUESTIONS: [(&[u8], &[u8]); 2] = [(b"\x1b[5n", b"\x1b[0n"), (b"\x1b[c", b"\x1b[?1;2c")];

/// After so long without output, the editor has done what it put off.
const QUIET: Duration = Duration::from_millis(15);

/// What the editor wrote in one go, and when.
struct Drawing {
    bytes: Vec<u8>,
    at: Instant,
}

/// The far side of an editor's terminal.
pub struct Terminal {
    keyboard: File,
    drawings: Receiver<Drawing>,
}

impl Terminal {
    /// Starts `command` on a new terminal.
    pub fn run(mut command: Command) -> (Self, Process) {
        let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
        let keyboard = File::from(pty::openpt(flags).unwrap());
        pty::unlockpt(&keyboard).unwrap();
        let size = Winsize {
            ws_row: 50,
            ws_col: 120,
            ws_xpixel: 0,
            ws_ypixel: 0,
        };
        tcsetwinsize(&keyboard, size).unwrap();

        let editors_side = pty::ioctl_tiocgptpeer(&keyboard, flags).unwrap();
        command
            .env("TERM", "vt100")
            .stdin(editors_side.try_clone().unwrap())
            .stdout(editors_side.try_clone().unwrap())
            .stderr(editors_side);
        // SAFETY: the closure makes only system calls.
        unsafe {
            command.pre_exec(|| {
                rustix::process::setsid()?;
                Ok(rustix::process::ioctl_tiocsctty(rustix::stdio::stdin())?)
            });
        }
        let process = Process(command.spawn().unwrap());

        let (sender, drawings) = mpsc::channel();
        let screen = keyboard.try_clone().unwrap();
        thread::spawn(move || read_screen(screen, &sender));
        (Self { keyboard, drawings }, process)
    }

    pub fn press(&mut self, key: u8) {
        self.keyboard.write_all(&[key]).unwrap();
    }

    /// The seconds from pressing `key` until it is on the screen.
    pub fn echo(&mut self, key: u8) -> f64 {
        let pressed = Instant::now();
        self.press(key);
        loop {
            let drawing = self.drawings.recv_timeout(DEADLINE).unwrap();
            if drawing.at > pressed && drawing.bytes.contains(&key) {
                return (drawing.at - pressed).as_secs_f64();
            }
        }
    }

    pub fn wait_until_quiet(&self) {
        while self.drawings.recv_timeout(QUIET).is_ok() {}
    }
}

fn read_screen(mut screen: File, drawings: &Sender<Drawing>) {
    let mut buffer = vec![0; 1 << 16];
    while let Ok(length @ 1..) = screen.read(&mut buffer) {
        let drawing = Drawing {
            at: Instant::now(),
            bytes: buffer[..length].to_vec(),
        };
        for (question, answer) in QUESTIONS {
            if memchr::memmem::find(&drawing.bytes, question).is_some() {
                screen.write_all(answer).ok();
            }
        }
        drawings.send(drawing).ok();
    }
}
