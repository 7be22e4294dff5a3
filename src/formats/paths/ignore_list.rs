//! Files that list what a tool leaves alone, such as `.prettierignore`.

use super::git_pattern::GitPattern;
use super::parts::folders;
use crate::syntax::lines;

/// The rules by which a tool reads its list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IgnoreDialect {
    Git,
    /// git's rules, but letter case does not matter, as Prettier has it.
    Caseless,
    /// Each line starts at the list's directory, and names only files.
    Clang,
}

/// The patterns of one list, in the order written.
pub struct IgnoreList {
    dialect: IgnoreDialect,
    lines: Vec<Line>,
}

struct Line {
    pattern: GitPattern,
    is_negated: bool,
}

impl IgnoreList {
    pub(super) fn read(text: &str, dialect: IgnoreDialect) -> Self {
        Self::new(lines(text).map(|(_, line)| line), dialect)
    }

    /// A list by git's rules.
    pub fn of<'a>(lines: impl Iterator<Item = &'a str>) -> Self {
        Self::new(lines, IgnoreDialect::Git)
    }

    fn new<'a>(lines: impl Iterator<Item = &'a str>, dialect: IgnoreDialect) -> Self {
        Self {
            dialect,
            lines: lines.filter_map(|line| Line::new(line, dialect)).collect(),
        }
    }

    /// `path` starts at the list's directory.
    pub fn ignores(&self, path: &str) -> bool {
        match self.dialect {
            IgnoreDialect::Git => self.ignores_as_git(path),
            IgnoreDialect::Caseless => self.ignores_as_git(&path.to_lowercase()),
            IgnoreDialect::Clang => self.verdict(path, false) == Some(true),
        }
    }

    /// Nothing comes back from an ignored folder.
    fn ignores_as_git(&self, path: &str) -> bool {
        if folders(path).any(|folder| self.verdict(folder, true) == Some(true)) {
            return true;
        }
        !path.ends_with('/') && self.verdict(path, false) == Some(true)
    }

    /// Whether the last line that matches `path` itself ignores it, or takes it back in.
    pub fn verdict(&self, path: &str, is_folder: bool) -> Option<bool> {
        let last = self.lines.iter().rfind(|line| {
            if is_folder {
                line.pattern.matches_folder(path)
            } else {
                line.pattern.matches_file(path)
            }
        })?;
        Some(!last.is_negated)
    }
}

impl Line {
    fn new(line: &str, dialect: IgnoreDialect) -> Option<Self> {
        let line = match dialect {
            IgnoreDialect::Clang => line.trim(),
            _ if line.ends_with("\\ ") => line,
            _ => line.trim_end_matches(' '),
        };
        if line.starts_with('#') {
            return None;
        }

        let text = line.strip_prefix('!').unwrap_or(line);
        let pattern = match dialect {
            IgnoreDialect::Git => GitPattern::new(text),
            IgnoreDialect::Caseless => GitPattern::new(&text.to_lowercase()),
            IgnoreDialect::Clang => {
                let relative = text.trim_start().trim_start_matches("./");
                GitPattern::new(&format!("/{relative}"))
            }
        };
        Some(Self {
            pattern: pattern?,
            is_negated: line.starts_with('!'),
        })
    }
}
