//! One pattern of a `.gitignore` or a `.gitattributes`.

use super::parts::name;
use super::wildcard::{MAX_PATTERN_BYTES, matches_path, matches_text};

/// A pattern by git's rules, which has no braces.
pub(super) struct GitPattern {
    glob: Box<str>,
    /// Where the plain text at its end starts. Comparing that rules out most paths at a glance.
    ending_start: usize,
    /// It has a `/` before its end, so it starts at its file's directory.
    is_anchored: bool,
    is_for_folders: bool,
}

impl GitPattern {
    /// `None` if it is empty or too long.
    pub fn new(text: &str) -> Option<Self> {
        let trimmed = text.strip_suffix('/').unwrap_or(text);
        let glob = trimmed.strip_prefix('/').unwrap_or(trimmed);
        if glob.is_empty() || glob.len() > MAX_PATTERN_BYTES {
            return None;
        }

        Some(Self {
            glob: glob.into(),
            ending_start: glob
                .rfind(['*', '?', ']', '\\', '/'])
                .map_or(0, |at| at + 1),
            is_anchored: trimmed.contains('/'),
            is_for_folders: text.ends_with('/'),
        })
    }

    pub fn matches_file(&self, path: &str) -> bool {
        !self.is_for_folders && self.matches_folder(path)
    }

    pub fn matches_folder(&self, path: &str) -> bool {
        if !path.ends_with(&self.glob[self.ending_start..]) {
            false
        } else if self.is_anchored {
            matches_path(&self.glob, path)
        } else {
            matches_text(&self.glob, name(path))
        }
    }
}
