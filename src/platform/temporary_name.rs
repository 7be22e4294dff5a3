//! The name that a file has while it is written, which must not outlast the writer.

use std::fs;
use std::path::{Path, PathBuf};

/// One name is enough, as writers take turns, and the next one clears what a killed one left.
const NAME: &str = ".strata-write.tmp";

/// The temporary name in one directory. Dropping it removes the file that still has it.
pub struct TemporaryName {
    pub path: PathBuf,
    /// Whether the writer's file is at `path` now.
    pub is_in_use: bool,
}

impl TemporaryName {
    /// Frees the name in `directory`, whose lock the caller holds.
    pub fn cleared(directory: &Path) -> Self {
        let path = directory.join(NAME);
        // There is seldom a file to remove, and one that stays makes a later step fail.
        let _ = fs::remove_file(&path);
        Self {
            path,
            is_in_use: false,
        }
    }
}

impl Drop for TemporaryName {
    fn drop(&mut self) {
        if self.is_in_use {
            // If this fails, the next writer removes it.
            let _ = fs::remove_file(&self.path);
        }
    }
}
