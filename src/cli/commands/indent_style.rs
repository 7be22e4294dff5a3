//! `indent-style`: a file's indentation in one word, for an editor's key binding.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::Args;

use crate::cli::exit::{ExitCode, Outcome};
use crate::cli::problems;
use crate::cli::query::CliQuery;
use crate::cli::query_flags::QueryFlags;
use crate::cli::terminal::print;
use crate::error::Error;
use crate::platform::{Homes, paths};
use crate::protocol::digest::{self, Digest};
use crate::workspace::Workspace;

/// Print `tabs`, or how many spaces indent a file; exit 1 if that is not known
#[derive(Args)]
#[command(after_help = "Example:\n  strata indent-style src/main.py")]
pub struct IndentStyle {
    /// The file, which need not exist; `-` reads its path from standard input
    file: PathBuf,
}

impl IndentStyle {
    pub fn run(self) -> Outcome {
        let file = if self.file == Path::new("-") {
            read_path()?
        } else {
            self.file
        };
        let workspace = Workspace::new(Homes::from_environment()?);
        let flags = QueryFlags {
            path: Some(file),
            ..QueryFlags::default()
        };
        let query = CliQuery::new(&workspace, None, &flags)?;
        let digest = query.ask(|cascade| Digest::of_indentation(&cascade));

        let mut code = ExitCode::Done;
        match (digest.indent_style, digest.indent_size) {
            (Some(digest::IndentStyle::Tab), _) => print("tabs\n")?,
            (_, Some(size)) => print(&format!("{size}\n"))?,
            (_, None) => code = ExitCode::Negative,
        }
        for problem in query.problems() {
            if problem.is_error() {
                problems::report(&problem);
                code = ExitCode::BrokenFile;
            }
        }
        Ok(code)
    }
}

/// All of the input but its last line end, so that a path may hold any character.
fn read_path() -> Result<PathBuf, Error> {
    // With one byte more, a path that is too long is refused and not cut.
    let limit = paths::MAX_PATH_BYTES as u64 + 1;
    let mut bytes = Vec::new();
    io::stdin()
        .take(limit)
        .read_to_end(&mut bytes)
        .map_err(|cause| Error::io("read", Path::new("standard input"), cause))?;

    let line = bytes.strip_suffix(b"\n").unwrap_or(&bytes);
    let line = line.strip_suffix(b"\r").unwrap_or(line);
    Ok(paths::from_bytes(line).into_owned())
}
