//! Temporary files, and the permissions of what is written.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::os::windows::fs::{MetadataExt, OpenOptionsExt};
use std::path::Path;
use std::time::Duration;

use windows_sys::Win32::Foundation::{ERROR_ACCESS_DENIED, ERROR_SHARING_VIOLATION};
use windows_sys::Win32::Security::{DACL_SECURITY_INFORMATION, GetFileSecurityW, SetFileSecurityW};
use windows_sys::Win32::Storage::FileSystem::{
    FILE_ATTRIBUTE_ENCRYPTED, FILE_ATTRIBUTE_HIDDEN, FILE_ATTRIBUTE_NOT_CONTENT_INDEXED,
    FILE_ATTRIBUTE_SYSTEM,
};

use super::calls::{check, has_code, retry, wide_path};
use crate::platform::paths;
use crate::platform::temporary_name::TemporaryName;

const KEPT_ATTRIBUTES: u32 = FILE_ATTRIBUTE_HIDDEN
    | FILE_ATTRIBUTE_SYSTEM
    | FILE_ATTRIBUTE_ENCRYPTED
    | FILE_ATTRIBUTE_NOT_CONTENT_INDEXED;

/// An access list takes at most 64 KiB, and a header comes before it.
const MAX_DESCRIPTOR_BYTES: usize = 65 << 10;

/// How long a program that has the old file open may hold up its replacement.
const REPLACE_TIMEOUT: Duration = Duration::from_secs(2);

/// Whether the file at `path` is marked read-only, or this user may not write it.
///
/// A rename might replace it all the same, so a writer has to ask.
pub fn is_read_only(path: &Path, metadata: &Metadata) -> bool {
    if metadata.permissions().readonly() {
        return true;
    }
    let opened = File::options().write(true).open(path);
    opened.is_err_and(|error| has_code(&error, &[ERROR_ACCESS_DENIED]))
}

/// Creates `directory` and its missing ancestors. In the user's profile they inherit its privacy.
pub fn create_private_directories(directory: &Path) -> io::Result<()> {
    fs::create_dir_all(directory)
}

/// A file's new bytes, on the disk but not yet in place. Dropping it leaves nothing behind.
pub struct TempFile {
    name: TemporaryName,
}

impl TempFile {
    /// Stores `bytes` in `directory`, whose lock the caller holds.
    ///
    /// If there is a file at `target`, this one gets its permissions and attributes.
    pub fn write(directory: &Path, bytes: &[u8], target: &Path) -> io::Result<Self> {
        let mut name = TemporaryName::cleared(directory);

        // The old file may be secret, so nobody else may open this one before it is as closed.
        let replaced = fs::metadata(target).ok();
        let attributes = replaced.as_ref().map_or(0, MetadataExt::file_attributes);
        let mut file = File::options()
            .write(true)
            .create_new(true)
            .share_mode(0)
            .attributes(attributes & KEPT_ATTRIBUTES)
            .open(&name.path)?;
        name.is_in_use = true;

        let filled = copy_access_list(target, &name.path)
            .and_then(|()| file.write_all(bytes))
            .and_then(|()| file.sync_all());
        // It cannot be removed while it is open.
        drop(file);
        filled.map(|()| Self { name })
    }

    /// Puts the file in the place of `target`, in one step.
    pub fn replace(mut self, target: &Path) -> io::Result<()> {
        let in_use = [ERROR_ACCESS_DENIED, ERROR_SHARING_VIOLATION];
        retry(&in_use, REPLACE_TIMEOUT, || {
            fs::rename(&self.name.path, target)
        })?;
        self.name.is_in_use = false;
        Ok(())
    }
}

fn copy_access_list(from: &Path, to: &Path) -> io::Result<()> {
    let Some(wanted) = access_list(from) else {
        // There is no old file, or its file system has no such lists.
        return Ok(());
    };
    // Most files only inherit their folder's, and a share may not let a user set one.
    if access_list(to).as_ref() == Some(&wanted) {
        return Ok(());
    }

    // SAFETY: the path ends in a zero, and the descriptor is the system's own.
    check(unsafe {
        SetFileSecurityW(
            wide_path(&paths::fold(to)).as_ptr(),
            DACL_SECURITY_INFORMATION,
            wanted.as_ptr().cast_mut().cast(),
        )
    })
    .map_err(|error| io::Error::other(format!("its permissions cannot be kept: {error}")))
}

/// A security descriptor that holds only the list, in words so that it is aligned.
fn access_list(path: &Path) -> Option<Vec<u32>> {
    let mut descriptor = vec![0; MAX_DESCRIPTOR_BYTES / size_of::<u32>()];
    let mut length = 0;

    // SAFETY: the path ends in a zero, and the system writes no more than the given size.
    let succeeded = unsafe {
        GetFileSecurityW(
            wide_path(&paths::fold(path)).as_ptr(),
            DACL_SECURITY_INFORMATION,
            descriptor.as_mut_ptr().cast(),
            MAX_DESCRIPTOR_BYTES as u32,
            &mut length,
        )
    };
    check(succeeded).ok().map(|()| descriptor)
}
