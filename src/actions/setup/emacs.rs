//! Byte-compiles the plugin for Emacs, which takes several times as long to load from source.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use crate::error::Error;

const TIMEOUT: Duration = Duration::from_secs(60);
const PAUSE: Duration = Duration::from_millis(20);

/// Compiles the plugin in `directory` with the Emacs on `PATH`, and tells whether that worked.
///
/// Either way no older compiled file stays, as Emacs would prefer it to the source.
pub fn compile(directory: &Path) -> Result<bool, Error> {
    remove_compiled(directory)?;

    let mut command = Command::new("emacs");
    command
        .args(["-Q", "--batch", "-L", ".", "-f", "batch-byte-compile"])
        .args(files_with_suffix(directory, "el")?)
        .current_dir(directory);
    if succeeds_in_time(&mut command) {
        return Ok(true);
    }

    remove_compiled(directory)?;
    Ok(false)
}

fn remove_compiled(directory: &Path) -> Result<(), Error> {
    for path in files_with_suffix(directory, "elc")? {
        fs::remove_file(&path).map_err(|cause| Error::io("remove", &path, cause))?;
    }
    Ok(())
}

/// Only the plugin's: the user may keep other files here.
fn files_with_suffix(directory: &Path, suffix: &str) -> Result<Vec<PathBuf>, Error> {
    let cannot_list = |cause| Error::io("list", directory, cause);
    let mut paths = Vec::new();
    for entry in fs::read_dir(directory).map_err(cannot_list)? {
        let entry = entry.map_err(cannot_list)?;
        let path = entry.path();
        if entry.file_name().to_string_lossy().starts_with("strata")
            && path.extension().is_some_and(|found| found == suffix)
        {
            paths.push(path);
        }
    }
    Ok(paths)
}

/// `emacs` may be a user's script that opens a window and waits.
fn succeeds_in_time(command: &mut Command) -> bool {
    command.stdin(Stdio::null());
    command.stdout(Stdio::null());
    command.stderr(Stdio::null());
    let Ok(mut child) = command.spawn() else {
        return false;
    };

    let deadline = Instant::now() + TIMEOUT;
    while Instant::now() < deadline {
        match child.try_wait() {
            Ok(Some(status)) => return status.success(),
            Ok(None) => thread::sleep(PAUSE),
            Err(_) => break,
        }
    }
    let _ = child.kill().and_then(|()| child.wait());
    false
}
