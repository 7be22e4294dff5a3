//! Temporary files, and the permissions of what is written.

use std::fs::{self, DirBuilder, File, Metadata};
use std::io::{self, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt, fchown};
use std::path::Path;

use rustix::fs::{Access, AtFlags, CWD};

use super::attributes;
use crate::platform::temporary_name::TemporaryName;

/// Whether the file at `path` is marked read-only, or this user may not write it.
///
/// A rename would replace it all the same, so a writer has to ask.
pub fn is_read_only(path: &Path, metadata: &Metadata) -> bool {
    metadata.permissions().readonly() || rustix::fs::access(path, Access::WRITE_OK).is_err()
}

/// Creates `directory` and its missing ancestors, closed to other users.
pub fn create_private_directories(directory: &Path) -> io::Result<()> {
    DirBuilder::new()
        .recursive(true)
        .mode(0o700)
        .create(directory)
}

/// A file's new bytes, on the disk but not yet in place. Dropping it leaves nothing behind.
///
/// On Linux it is written before it has a name, so that `kill -9` leaves nothing for git to see.
pub struct TempFile {
    file: File,
    name: TemporaryName,
}

impl TempFile {
    /// Stores `bytes` in `directory`, whose lock the caller holds.
    ///
    /// If there is a file at `target`, this one gets its owner, permissions and attributes.
    pub fn write(directory: &Path, bytes: &[u8], target: &Path) -> io::Result<Self> {
        let replaced = fs::metadata(target).ok();
        // The old file may be secret, so nobody else may open this one before it has the same mode.
        let mode = if replaced.is_some() { 0o600 } else { 0o666 };
        let mut temporary = Self::create(directory, mode)?;

        if let Some(replaced) = replaced {
            copy_owner(&replaced, &temporary.file);
            attributes::copy(target, &temporary.file)?;
            temporary.file.set_permissions(replaced.permissions())?;
        }

        temporary.file.write_all(bytes)?;
        temporary.file.sync_all()?;
        Ok(temporary)
    }

    fn create(directory: &Path, mode: u32) -> io::Result<Self> {
        let mut name = TemporaryName::cleared(directory);
        if let Some(file) = create_nameless(directory, mode) {
            return Ok(Self { file, name });
        }

        let file = File::options()
            .write(true)
            .create_new(true)
            .mode(mode)
            .open(&name.path)?;
        name.is_in_use = true;
        Ok(Self { file, name })
    }

    /// Puts the file in the place of `target`, in one step.
    pub fn replace(mut self, target: &Path) -> io::Result<()> {
        if !self.name.is_in_use {
            give_name(&self.file, &self.name.path)?;
            self.name.is_in_use = true;
        }

        fs::rename(&self.name.path, target)?;
        self.name.is_in_use = false;
        Ok(())
    }
}

/// Only root may give a file away, but anybody may keep a group that they belong to.
fn copy_owner(from: &Metadata, to: &File) {
    if fchown(to, Some(from.uid()), Some(from.gid())).is_err() {
        let _ = fchown(to, None, Some(from.gid()));
    }
}

/// `None` if the file system has no nameless files, or if one could not be named later.
#[cfg(target_os = "linux")]
fn create_nameless(directory: &Path, mode: u32) -> Option<File> {
    use rustix::fs::{Mode, OFlags};

    if !Path::new("/proc/self/fd").exists() {
        return None;
    }

    let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
    let descriptor = rustix::fs::open(directory, flags, Mode::from_raw_mode(mode)).ok()?;
    Some(File::from(descriptor))
}

#[cfg(not(target_os = "linux"))]
fn create_nameless(_directory: &Path, _mode: u32) -> Option<File> {
    None
}

fn give_name(nameless: &File, path: &Path) -> io::Result<()> {
    let link = format!("/proc/self/fd/{}", nameless.as_raw_fd());
    rustix::fs::linkat(CWD, link, CWD, path, AtFlags::SYMLINK_FOLLOW)?;
    Ok(())
}
