//! Keeps the text of files outside a clone out of messages.
//!
//! A clone's link or `$extends` can name any file of the user's. Its problems would quote it, in
//! a terminal or in the log of a CI job.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::read_log::{FileProblems, ReadLog};
use super::repository::{REPOSITORY_MARKS, is_in_work_tree};
use crate::formats::governed_directory;
use crate::platform::paths;
use crate::syntax::{Columns, Problem, Source, Span};

/// What decides where a clone ends.
#[derive(Clone, Copy)]
pub struct Confinement<'a> {
    /// No clone holds this directory, even if it is under version control.
    pub home: &'a Path,
    /// The folders that the user works in, which stand for a clone where there is no repository.
    pub folders: &'a [PathBuf],
}

impl Confinement<'_> {
    /// `groups`, with one problem that quotes nothing in place of those of each outside file.
    pub fn apply(&self, mut groups: Vec<FileProblems>, reads: &ReadLog) -> Vec<FileProblems> {
        if groups.is_empty() {
            return groups;
        }

        let mut extenders: FxHashMap<&Path, Vec<&Path>> = FxHashMap::default();
        for extension in &reads.extensions {
            // The user's own files may extend whatever they like.
            let roots = extenders.entry(&extension.file).or_default();
            if extension.kind.is_in_project() {
                roots.push(&extension.root);
            }
        }

        for group in &mut groups {
            let Some(path) = group.first().and_then(|problem| problem.source.path()) else {
                continue;
            };
            let real_path = match extenders.get(path) {
                Some(roots) => roots.iter().find_map(|root| self.escape(root, path)),
                None => self.escape(path, path),
            };
            if let Some(real_path) = real_path {
                *group = concealed(group, &real_path);
            }
        }
        groups
    }

    /// `problem`, or one that quotes nothing if its file is a link that leaves its clone.
    pub fn apply_to_one(&self, problem: &Problem) -> Problem {
        let groups = self.apply(vec![[problem.clone()].into()], &ReadLog::default());
        groups[0][0].clone()
    }

    /// Where `file` really is, if that is outside the clone that holds the settings file `from`.
    fn escape(&self, from: &Path, file: &Path) -> Option<PathBuf> {
        let real_path = paths::real(file).ok()?;
        let is_inside = is_in_work_tree(&real_path, self.top_of_clone(from));
        if is_inside { None } else { Some(real_path) }
    }

    fn top_of_clone<'p>(&self, file: &'p Path) -> &'p Path {
        let directory = governed_directory(file);
        let candidates = directory
            .ancestors()
            .take_while(|ancestor| !self.home.starts_with(ancestor));

        let mut working_folder = None;
        for ancestor in candidates {
            if REPOSITORY_MARKS
                .iter()
                .any(|name| ancestor.join(name).exists())
            {
                return ancestor;
            }
            if self.folders.iter().any(|folder| folder == ancestor) {
                working_folder = Some(ancestor);
            }
        }
        working_folder.unwrap_or(directory)
    }
}

/// One problem that has the severity and the place of the worst of `problems`, but no text.
fn concealed(problems: &FileProblems, real_path: &Path) -> FileProblems {
    let worst = problems.iter().find(|problem| problem.is_error());
    let worst = worst.unwrap_or(&problems[0]);
    if worst.source.text().is_empty() {
        return problems.clone();
    }

    let (source, span) = blank_up_to(worst);
    let message = "this file has a problem, which is not quoted as the file is outside the project";
    let mut problem = Problem::warning(&source, span, message)
        .note(format!("it is {}", real_path.display()))
        .hint("if it is meant as a settings file, open it or give that path to `strata check`");
    problem.severity = worst.severity;
    [problem].into()
}

/// A text of white space in which the span has the line and the column that `problem` has.
fn blank_up_to(problem: &Problem) -> (Arc<Source>, Span) {
    let position = problem
        .source
        .position(problem.span.start(), Columns::Characters);
    let blank = "\n".repeat(position.line as usize) + &" ".repeat(position.character as usize);

    let span = Span::new(blank.len(), blank.len());
    let path = problem.source.path().unwrap_or(Path::new(""));
    (Source::new(path, blank), span)
}
