//! Compares the settings files of two copies of a repository.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::files::disk;
use crate::syntax::Syntax;

/// One settings file that differs, so that the user sees what a sync brought.
pub struct Change {
    pub kind: ChangeKind,
    /// A layer's name, or another file's path.
    pub name: String,
}

/// How a file of the new copy differs from that of the old.
#[derive(Clone, Copy)]
pub enum ChangeKind {
    Added,
    Changed,
    Removed,
}

impl Change {
    fn new(kind: ChangeKind, path: &Path) -> Self {
        let mut name = path;
        if path.file_stem().is_some_and(|stem| stem == "layer")
            && let Some(directory) = path.parent()
        {
            name = directory.strip_prefix("layers").unwrap_or(directory);
        }

        Self {
            kind,
            name: name.to_string_lossy().into_owned(),
        }
    }
}

/// What was added or changed, in the order of the paths, and then what was removed.
pub fn between(old_copy: &Path, new_copy: &Path) -> Vec<Change> {
    let old_files = settings_files(old_copy);
    let new_files = settings_files(new_copy);

    let mut changes = Vec::new();
    for (path, bytes) in &new_files {
        if !old_files.contains_key(path) {
            changes.push(Change::new(ChangeKind::Added, path));
        } else if old_files[path] != *bytes {
            changes.push(Change::new(ChangeKind::Changed, path));
        }
    }
    for path in old_files.keys() {
        if !new_files.contains_key(path) {
            changes.push(Change::new(ChangeKind::Removed, path));
        }
    }
    changes
}

/// Each file's bytes by its path from `root`, or `None` for one that cannot be read.
fn settings_files(root: &Path) -> BTreeMap<PathBuf, Option<Vec<u8>>> {
    let mut files = BTreeMap::new();
    // Before the first sync there is no old copy, which is the same as an empty one.
    for entry in walkdir::WalkDir::new(root).into_iter().flatten() {
        let path = entry.path();
        if Syntax::of(path).is_some()
            && let Ok(relative) = path.strip_prefix(root)
        {
            files.insert(relative.to_owned(), disk::read(path).ok());
        }
    }
    files
}
