//! What an answer depends on, and what is wrong with it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::budget::Budget;
use crate::files::SettingsFile;
use crate::files::cache::{CacheEntry, FileState, Revision};
use crate::language::{FileType, near};
use crate::settings::{LayerKind, Schema};
use crate::syntax::{Problem, Problems};

/// One thing that was read for an answer, with the version that was seen.
#[derive(Clone)]
pub struct Dependency {
    pub entry: Arc<CacheEntry>,
    pub version: u64,
    pub state_of_file: FileState,
}

impl Dependency {
    /// Looks at the disk, unless somebody has since `revision`.
    pub fn is_fresh(&self, revision: Revision) -> bool {
        self.entry
            .refresh(revision, |_, version| version == self.version)
    }

    /// As far as anyone has looked.
    pub fn is_unchanged_in_cache(&self) -> bool {
        self.entry.version() == self.version
    }
}

/// Some problems of one file. Every snapshot that reads the file shares them.
pub type FileProblems = Arc<[Problem]>;

/// The problems of all `groups` without repeats, as a file may be reached in several ways.
pub fn distinct<'a>(groups: impl IntoIterator<Item = &'a FileProblems>) -> Vec<Problem> {
    let mut seen_groups = FxHashSet::default();
    let mut seen_problems = FxHashSet::default();
    let mut problems = Vec::new();

    for group in groups {
        if !seen_groups.insert(group.as_ptr()) {
            continue;
        }
        for problem in group.iter() {
            if seen_problems.insert((problem.source.path(), problem.span, &problem.message)) {
                problems.push(problem.clone());
            }
        }
    }
    problems
}

/// All that was read for one answer. While none of it changes, the answer holds.
#[derive(Default)]
pub struct ReadLog {
    pub dependencies: Vec<Dependency>,
    /// The settings files that apply.
    pub files: Vec<(Arc<SettingsFile>, LayerKind)>,
    /// What is wrong between files, such as a missing `$extends`.
    pub problems: Problems,
    pub budget: Budget,
    pub extensions: Vec<Extension>,
}

/// A file that was reached by `$extends`.
pub struct Extension {
    pub file: PathBuf,
    /// The file at which the chain began.
    pub root: PathBuf,
    pub kind: LayerKind,
}

impl ReadLog {
    pub fn is_fresh(&self, revision: Revision) -> bool {
        self.dependencies
            .iter()
            .all(|dependency| dependency.is_fresh(revision))
    }

    pub fn is_extended(&self, path: &Path) -> bool {
        self.extensions
            .iter()
            .any(|extension| extension.file == path)
    }

    /// `file_types` are those that packages and bundles declare.
    pub fn file_problems(
        &self,
        schema: &Arc<Schema>,
        file_types: &[FileType],
    ) -> Vec<FileProblems> {
        let mut groups = Vec::new();
        for (file, kind) in &self.files {
            let mut problems = file.problems(*kind, schema);
            if problems
                .iter()
                .any(|problem| is_void(problem, *kind, file_types))
            {
                let valid = problems
                    .iter()
                    .filter(|problem| !is_void(problem, *kind, file_types));
                problems = valid.cloned().collect();
            }
            if !problems.is_empty() {
                groups.push(problems);
            }
        }
        for problem in self.problems.iter() {
            groups.push([problem.clone()].into());
        }
        groups
    }
}

/// Whether `problem` is about a scope that may well exist. A package knows its own grammars.
fn is_void(problem: &Problem, kind: LayerKind, file_types: &[FileType]) -> bool {
    let Some(scope) = &problem.unknown_scope else {
        return false;
    };

    let classes: Vec<String> = scope.split('.').map(str::to_owned).collect();
    let mut declared = file_types.iter().map(|file_type| &file_type.scope);
    kind == LayerKind::Package || declared.any(|name| near::has_classes(name, &classes))
}
