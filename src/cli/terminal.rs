//! Writes to the terminal, where a user's text must stay text.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use anstream::AutoStream;
use serde::Serialize;

use super::exit::ExitCode;
use crate::error::Error;
use crate::platform::{Homes, paths};

/// What a pipe usually holds, so that one system call can fill or empty it.
pub const BUFFER_BYTES: usize = 64 << 10;

/// Standard output. A program gets every byte, and a terminal none that it would act on.
pub struct Output {
    out: BufWriter<io::StdoutLock<'static>>,
    is_terminal: bool,
}

impl Output {
    /// It is buffered, so that a batch of answers takes few system calls.
    pub fn open() -> Self {
        Self {
            out: BufWriter::with_capacity(BUFFER_BYTES, io::stdout().lock()),
            is_terminal: io::stdout().is_terminal(),
        }
    }

    #[cold]
    fn write_escaped(&mut self, bytes: &[u8]) -> io::Result<()> {
        let text = escape_all_but(&['\n', '\t'], &String::from_utf8_lossy(bytes));
        self.out.write_all(text.as_bytes())
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes)?;
        Ok(bytes.len())
    }

    // JSON arrives a few bytes at a time, and the default's loop would cost more than the copy.
    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.is_terminal {
            self.write_escaped(bytes)
        } else {
            self.out.write_all(bytes)
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Writes `text` to standard output.
pub fn print(text: &str) -> Result<(), Error> {
    print_bytes(text.as_bytes())
}

/// Writes text that need not be UTF-8, such as a path.
pub fn print_bytes(bytes: &[u8]) -> Result<(), Error> {
    check_answer(write_and_flush(Output::open(), bytes))
}

/// Writes text that is escaped already, and may have been painted.
pub fn print_styled(text: &str) -> Result<(), Error> {
    // Some consoles need its styles translated.
    let out = AutoStream::always(io::stdout().lock());
    check_answer(write_and_flush(out, text.as_bytes()))
}

fn write_and_flush(mut out: impl Write, bytes: &[u8]) -> io::Result<()> {
    out.write_all(bytes)?;
    out.flush()
}

/// A reader that has had enough, such as `head`, changes nothing about the exit code.
fn check_answer(result: io::Result<()>) -> Result<(), Error> {
    match result {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(format!("cannot write the output: {cause}")))
        }
        _ => Ok(()),
    }
}

/// For a command that would go on for ever. A reader that has had enough ends it quietly.
pub fn check_output(result: io::Result<()>) -> Result<(), Error> {
    if result
        .as_ref()
        .is_err_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
    {
        std::process::exit(ExitCode::Done.number().into());
    }
    check_answer(result)
}

/// One line of JSON for a program, or several for a person.
pub fn print_json(value: &impl Serialize) -> Result<(), Error> {
    if io::stdout().is_terminal() {
        print(&(serde_json::to_string_pretty(value).unwrap_or_default() + "\n"))
    } else {
        check_answer(write_json_line(value))
    }
}

/// One line of JSON, whoever reads it. If nobody does any more, the command ends.
pub fn print_json_line(value: &impl Serialize) -> Result<(), Error> {
    check_output(write_json_line(value))
}

/// Streams the line, since a parsed file can be large.
fn write_json_line(value: &impl Serialize) -> io::Result<()> {
    let mut out = Output::open();
    serde_json::to_writer(&mut out, value)?;
    write_and_flush(out, b"\n")
}

/// Writes a line to standard error, with its control characters escaped.
pub fn eprint_line(text: &str) {
    eprint_styled(&escape_controls(text));
}

/// Writes lines to standard error that are escaped already, and may have been painted.
pub fn eprint_styled(text: &str) {
    // With standard error gone there is nobody to tell.
    let _ = AutoStream::always(io::stderr()).write_all(format!("{text}\n").as_bytes());
}

/// Whether a terminal would act on `character`, or reorder the line for it.
pub fn is_unsafe(character: char) -> bool {
    character.is_control() || matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// `text` with each unsafe character as JSON would escape it.
pub fn escape_controls(text: &str) -> String {
    escape_all_but(&[], text)
}

fn escape_all_but(kept: &[char], text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if is_unsafe(character) && !kept.contains(&character) {
            escaped += &format!("\\u{:04x}", u32::from(character));
        } else {
            escaped.push(character);
        }
    }
    escaped
}

/// The width of a column that holds `cells`.
pub fn column_width<'a>(cells: impl Iterator<Item = &'a str>) -> usize {
    cells.map(|cell| cell.chars().count()).max().unwrap_or(0)
}

/// A number with its noun: "1 file", "2 files".
pub fn counted(number: usize, noun: &str) -> String {
    let ending = if number == 1 { "" } else { "s" };
    format!("{number} {noun}{ending}")
}

/// A path as short as a person can still follow: from the working directory, or from `~`.
pub fn display_path(path: &Path) -> String {
    escape_controls(&shorten(path).to_string_lossy())
}

fn shorten(path: &Path) -> PathBuf {
    static WORKING_DIRECTORY: LazyLock<Option<PathBuf>> =
        LazyLock::new(|| paths::working_directory().ok());
    static HOMES: LazyLock<Option<Homes>> = LazyLock::new(|| Homes::from_environment().ok());

    // From the root, a relative path would be no shorter, and only harder to recognise.
    if let Some(directory) = &*WORKING_DIRECTORY
        && directory.parent().is_some()
        && let Ok(rest) = path.strip_prefix(directory)
    {
        if rest.as_os_str().is_empty() {
            return PathBuf::from(".");
        }
        return rest.to_owned();
    }

    match &*HOMES {
        Some(homes) => homes.abbreviate(path),
        None => path.to_owned(),
    }
}
