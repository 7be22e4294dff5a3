//! Tells what git ignores, one path at a time.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::sample;
use crate::formats::paths::IgnoreList;
use crate::syntax::slashed;

const MAX_FILE_BYTES: usize = 64 << 10;

/// The ignore files of one repository, each read when it is first needed.
pub struct Ignored<'a> {
    top: &'a Path,
    /// The user's own ignore file, for all repositories.
    personal_file: &'a Path,
    files: FxHashMap<PathBuf, IgnoreList>,
    folders: FxHashMap<PathBuf, bool>,
}

impl<'a> Ignored<'a> {
    pub fn new(top: &'a Path, personal_file: &'a Path) -> Self {
        Self {
            top,
            personal_file,
            files: FxHashMap::default(),
            folders: FxHashMap::default(),
        }
    }

    pub fn has_file(&mut self, path: &Path) -> bool {
        self.has(path, false)
    }

    pub fn has_folder(&mut self, path: &Path) -> bool {
        if path == self.top {
            return false;
        }
        if let Some(known) = self.folders.get(path) {
            return *known;
        }

        let is_ignored = self.has(path, true);
        self.folders.insert(path.to_owned(), is_ignored);
        is_ignored
    }

    fn has(&mut self, path: &Path, is_folder: bool) -> bool {
        let Some(parent) = path.parent() else {
            return false;
        };
        if self.has_folder(parent) {
            return true;
        }

        let top = self.top;
        let folders = parent
            .ancestors()
            .take_while(|above| above.starts_with(top));
        let strongest_first = folders
            .map(|folder| (folder, folder.join(".gitignore")))
            .chain([
                (top, top.join(".git/info/exclude")),
                (top, self.personal_file.to_owned()),
            ]);

        for (folder, file) in strongest_first {
            let list = self
                .files
                .entry(file)
                .or_insert_with_key(|file| read_list(file));
            if let Ok(relative) = path.strip_prefix(folder)
                && let Some(is_ignored) = list.verdict(&slashed(relative), is_folder)
            {
                return is_ignored;
            }
        }
        false
    }
}

fn read_list(path: &Path) -> IgnoreList {
    let text = sample::read(path, MAX_FILE_BYTES).unwrap_or_default();
    IgnoreList::of(text.lines())
}
