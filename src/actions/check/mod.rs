//! Finds every problem in a settings file, or in all those of a tree.

mod names;
mod other_tools;
mod quarrels;
mod walk;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

pub use names::misnamed;
use walk::Survey;
pub use walk::misnamed_around;

use crate::error::Error;
use crate::files::{SettingsFile, obstacles};
use crate::formats::Format;
use crate::platform::paths;
use crate::settings::{LayerKind, Tier};
use crate::syntax::Problem;
use crate::workspace::expand::{Expander, ExpansionRoot, Globs};
use crate::workspace::loader::outranked;
use crate::workspace::read_log::ReadLog;
use crate::workspace::resources::{ResourceKind, Resources};
use crate::workspace::{
    Confinement, FileProblems, Personal, SnapshotKey, TreeEntry, Workspace, distinct,
};

/// The format of the settings file at `path`, and what it counts as; `None` for any other file.
pub fn classify(
    workspace: &Workspace,
    personal: &Personal,
    path: &Path,
) -> Option<(Format, LayerKind)> {
    personal.classify(&workspace.homes, path)
}

/// The problems of `file` and of the files that it extends, under any `$files` section.
///
/// They may quote files outside its clone.
pub fn file(
    workspace: &Workspace,
    personal: &Personal,
    file: Arc<SettingsFile>,
    kind: LayerKind,
) -> Vec<FileProblems> {
    personal.problems_in(&expanded(workspace, file, kind))
}

fn expanded(workspace: &Workspace, file: Arc<SettingsFile>, kind: LayerKind) -> ReadLog {
    let mut loader = workspace.loader();
    loader.reads.files.push((file.clone(), kind));

    let mut expander = Expander::new(&mut loader, Globs::All);
    expander.add_file(&ExpansionRoot::new(file, kind), Tier::PERSONAL);
    loader.reads
}

/// The problems of the file at `path`, which somebody calls a settings file. `None` if it is none.
///
/// `folders` are those that the user works in.
pub fn named_file(
    workspace: &Workspace,
    personal: &Personal,
    folders: &[PathBuf],
    path: &Path,
) -> Option<Vec<FileProblems>> {
    let classified = classify(workspace, personal, path);
    let (format, kind) = match classified {
        Some(known) => known,
        None => (Format::assume(path)?, LayerKind::Directory),
    };

    let Some(found) = workspace.loader().peek(path, format) else {
        let link = obstacles::dangling_link_at(path);
        return Some(Vec::from_iter(
            link.map(|link| [obstacles::dangling(link)].into()),
        ));
    };
    let mut reads = expanded(workspace, found, kind);
    if classified.is_none() {
        // The user's file could be extending it, so it may hold `strata.*` keys.
        for (_, kind) in &mut reads.files {
            *kind = LayerKind::User;
        }
    }

    let problems = personal.problems_in(&reads);
    if !kind.is_in_project() {
        return Some(problems);
    }
    let home = &workspace.homes.user;
    Some(Confinement { home, folders }.apply(problems, &reads))
}

/// The outcome of `strata check`.
pub struct Report {
    /// How many were checked.
    pub files: usize,
    pub problems: Vec<Problem>,
}

/// Checks the user's own files, and all that apply in or under `roots`.
pub fn trees(workspace: &Workspace, roots: &[PathBuf]) -> Result<Report, Error> {
    workspace.cache.retain_recent();
    let personal = workspace.personal();
    let mut checker = Checker {
        workspace,
        personal: &personal,
        folders: [roots, paths::working_directory().ok().as_slice()].concat(),
        checked: FxHashSet::default(),
        problems: Vec::new(),
    };

    checker.check_personal();
    for root in roots {
        let tree = personal.tree(root);
        match root.metadata() {
            Ok(metadata) if metadata.is_dir() => {
                checker.check_ancestors(root);
                checker.check_directory(root, &tree);
            }
            Err(cause) if !root.is_symlink() => return Err(Error::io("check", root, cause)),
            _ if other_tools::is_theirs(root) => {}
            _ => checker.check_named_file(root)?,
        }

        let findings = other_tools::check(workspace, &personal, root, &tree);
        checker.checked.extend(findings.files);
        checker.add(findings.problems);
    }

    Ok(Report {
        files: checker.checked.len(),
        problems: distinct(&checker.problems),
    })
}

/// One run of `check`, in which each file is looked at once.
struct Checker<'a> {
    workspace: &'a Workspace,
    personal: &'a Personal,
    /// The roots and the working directory.
    folders: Vec<PathBuf>,
    checked: FxHashSet<PathBuf>,
    problems: Vec<FileProblems>,
}

impl Checker<'_> {
    fn check_personal(&mut self) {
        self.problems.extend(self.personal.file_problems());
        for (personal_file, kind) in self.personal.files() {
            self.checked.insert(personal_file.path.clone());
            if *kind != LayerKind::Package {
                self.problems.extend(file(
                    self.workspace,
                    self.personal,
                    personal_file.clone(),
                    *kind,
                ));
            }
        }

        for kind in [
            ResourceKind::Snippets,
            ResourceKind::Keymaps,
            ResourceKind::Menus,
        ] {
            let resources = Resources::load(self.workspace, kind);
            self.checked
                .extend(resources.files().iter().map(|file| file.path.clone()));
            self.problems.extend(resources.file_problems());
        }
    }

    fn check_named_file(&mut self, path: &Path) -> Result<(), Error> {
        if let Some(problem) = misnamed(&self.workspace.homes, path) {
            self.add([problem]);
        } else if Format::assume(path).is_some() {
            self.check_file(path);
        } else {
            return Err(Error::io("check", path, "it is not a settings file"));
        }
        Ok(())
    }

    /// Checks the files above `root` that reach it. One that calls itself the root hides others.
    fn check_ancestors(&mut self, root: &Path) {
        let snapshot = self.workspace.snapshot(SnapshotKey {
            path: Some(root.to_owned()),
            ..SnapshotKey::default()
        });

        for (file, _) in snapshot.files() {
            let is_extended = snapshot.reads.is_extended(&file.path);
            if !is_extended && !file.path.starts_with(root) {
                self.check_file(&file.path);
            }
        }

        // These are about names, links and folders. All others were found with their files.
        let problems = snapshot.reads.problems.iter();
        self.add(
            problems
                .filter(|problem| problem.source.text().is_empty())
                .cloned(),
        );
        self.add(misnamed_around(&self.workspace.homes, root));
    }

    fn check_directory(&mut self, root: &Path, tree: &[TreeEntry]) {
        let mut survey = Survey::new(&self.workspace.homes);
        survey.add_tree(root, tree);
        self.add(survey.problems);

        for path in survey.files {
            let twin = path.with_extension("json");
            let is_cson = path.extension().is_some_and(|suffix| suffix == "cson");
            if is_cson && twin.exists() && !self.checked.contains(&path) {
                self.add([outranked(&path, &twin)]);
            }
            self.check_file(&path);
        }
    }

    fn check_file(&mut self, path: &Path) {
        if self.checked.insert(path.to_owned()) {
            let found = named_file(self.workspace, self.personal, &self.folders, path);
            self.problems.extend(found.unwrap_or_default());
        }
    }

    fn add(&mut self, problems: impl IntoIterator<Item = Problem>) {
        for problem in problems {
            self.problems.push([problem].into());
        }
    }
}
