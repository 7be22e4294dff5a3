//! Reads through the cache, and records what an answer depends on.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::budget::refused_file;
use super::read_log::{Dependency, ReadLog};
use crate::files::cache::{Cache, Contents, ReadKind, Revision};
use crate::files::{SettingsFile, obstacles};
use crate::formats::Format;
use crate::platform::{Homes, paths};
use crate::settings::LayerKind;
use crate::syntax::{Problem, Source, Span};

/// Which of some fixed names a directory holds. It spares a look for each file that is absent.
#[derive(Clone, Copy)]
pub struct PresentNames<'a> {
    pub directory: &'a Path,
    names: &'static [&'static str],
    /// One for each of `names`.
    bits: u128,
}

impl PresentNames<'_> {
    pub fn is_empty(&self) -> bool {
        self.bits == 0
    }

    /// The names that are there, in the order asked for.
    pub fn iter(&self) -> impl Iterator<Item = &'static str> {
        let mut remaining = self.bits;
        std::iter::from_fn(move || {
            let name = self.names.get(remaining.trailing_zeros() as usize)?;
            remaining &= remaining - 1;
            Some(*name)
        })
    }

    pub fn contains(&self, name: &str) -> bool {
        self.iter().any(|present| present == name)
    }

    /// The path of `name`, if it is there.
    pub fn path(&self, name: &str) -> Option<PathBuf> {
        self.contains(name).then(|| self.directory.join(name))
    }

    /// The paths of all that are there.
    pub fn paths(&self) -> impl Iterator<Item = PathBuf> {
        self.iter().map(|name| self.directory.join(name))
    }
}

/// The files as one query sees them: with every write that finished before it began.
#[derive(Clone, Copy)]
pub struct Disk<'a> {
    pub homes: &'a Homes,
    pub cache: &'a Arc<Cache>,
    pub revision: Revision,
    /// A watcher keeps the cache up to date.
    pub is_watched: bool,
}

impl<'a> Disk<'a> {
    pub fn loader(self) -> Loader<'a> {
        Loader {
            disk: self,
            reads: ReadLog::default(),
            charges_every_file: false,
        }
    }

    /// A loader for the files around a path, which may be anybody's, so that each of them counts
    /// against the budget. Elsewhere only extended files do.
    pub fn bounded_loader(self) -> Loader<'a> {
        Loader {
            charges_every_file: true,
            ..self.loader()
        }
    }
}

/// Reads files for one answer, and logs each read, so that no dependency can be forgotten.
pub struct Loader<'a> {
    pub disk: Disk<'a>,
    pub reads: ReadLog,
    charges_every_file: bool,
}

impl Loader<'_> {
    fn read(&mut self, path: &Path, kind: ReadKind) -> Contents {
        let entry = self.disk.cache.entry(path, kind);
        let (contents, version) = entry.refresh(self.disk.revision, |contents, version| {
            (contents.clone(), version)
        });

        self.reads.dependencies.push(Dependency {
            entry,
            version,
            state_of_file: contents.state_of_file(),
        });
        if matches!(contents, Contents::Closed) {
            self.reads.problems.push(obstacles::closed(path));
        }
        contents
    }

    /// Warns if a dangling link is the reason why there is nothing at `path`.
    pub fn note_absence(&mut self, path: &Path) {
        if let Some(link) = obstacles::dangling_link_at(path) {
            // Removing the link changes nothing at `path`, but has to end the warning.
            let _ = self.list(paths::parent(link));
            self.reads.problems.push(obstacles::dangling(link));
        }
    }

    /// Which of `names` are in `directory`. `None` if that is no directory.
    pub fn probe<'p>(
        &mut self,
        directory: &'p Path,
        names: &'static [&'static str],
    ) -> Option<PresentNames<'p>> {
        match self.read(directory, ReadKind::Names(names)) {
            Contents::Names(bits) => Some(PresentNames {
                directory,
                names,
                bits,
            }),
            _ => None,
        }
    }

    /// A directory's entries in name order, without the hidden ones.
    pub fn list(&mut self, directory: &Path) -> Arc<[String]> {
        match self.read(directory, ReadKind::Listing) {
            Contents::Listing(names) => names,
            _ => Arc::default(),
        }
    }

    pub fn text(&mut self, path: &Path, kind: ReadKind) -> Option<Arc<str>> {
        match self.read(path, kind) {
            Contents::Text(text) => Some(text),
            _ => None,
        }
    }

    /// A file that may turn out not to apply, so its problems are not recorded.
    pub fn peek(&mut self, path: &Path, format: Format) -> Option<Arc<SettingsFile>> {
        if !self.charges_every_file {
            return self.read_file(path, format);
        }
        if let Err(cause) = self.reads.budget.check() {
            return path.exists().then(|| refused_file(path, &cause));
        }

        let file = self.read_file(path, format)?;
        match self.reads.budget.charge(file.weight()) {
            Ok(()) => Some(file),
            Err(cause) => Some(refused_file(path, &cause)),
        }
    }

    /// As [`Self::peek`], for a caller that sees to the budget itself.
    pub(super) fn read_file(&mut self, path: &Path, format: Format) -> Option<Arc<SettingsFile>> {
        match self.read(path, ReadKind::File(format)) {
            Contents::File(file) => Some(file),
            _ => None,
        }
    }

    pub fn file(
        &mut self,
        path: &Path,
        format: Format,
        kind: LayerKind,
    ) -> Option<Arc<SettingsFile>> {
        let Some(file) = self.peek(path, format) else {
            self.note_absence(path);
            return None;
        };
        self.reads.files.push((file.clone(), kind));
        Some(file)
    }

    /// The first of `paths` that exists. Each later one that exists draws a warning.
    pub fn first_of(
        &mut self,
        paths: impl IntoIterator<Item = PathBuf>,
        format: Format,
        kind: LayerKind,
    ) -> Option<Arc<SettingsFile>> {
        let mut paths = paths.into_iter();
        let first = paths.find_map(|path| self.file(&path, format, kind))?;

        for path in paths {
            if self.peek(&path, format).is_some() {
                self.reads.problems.push(outranked(&path, &first.path));
            }
        }
        Some(first)
    }

    /// `config.*` in `directory`.
    pub fn config(
        &mut self,
        directory: &Path,
        format: Format,
        kind: LayerKind,
    ) -> Option<Arc<SettingsFile>> {
        let Some(present) = self.probe(directory, &["config.json", "config.cson"]) else {
            self.note_absence(directory);
            return None;
        };
        self.first_of(present.paths(), format, kind)
    }
}

/// The warning for a CSON file that has a JSON twin.
pub fn outranked(cson: &Path, json: &Path) -> Problem {
    let message = format!(
        "`{}` is ignored, because `{}` is beside it",
        cson.file_name().unwrap_or_default().display(),
        json.file_name().unwrap_or_default().display()
    );
    Problem::warning(&Source::new(cson, String::new()), Span::default(), message)
        .note("only the JSON file applies")
        .hint("move its settings there and delete it")
}
