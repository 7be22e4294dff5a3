//! A file's settings together with its directives, before any path is known.

use std::path::Path;
use std::sync::Arc;

use super::mapping::{self, Forces};
use crate::language::Glob;
use crate::settings::Layer;
use crate::syntax::{Source, Span, slashed};

/// A file, or the inside of one of its `$os` or `$files` entries.
///
/// The workspace follows the directives, since that takes a path and the disk.
pub struct Section {
    pub layer: Arc<Layer>,
    pub extends: Vec<(String, Span)>,
    pub systems: Vec<(String, Section)>,
    pub files: Vec<(FileGlob, Section)>,
    pub is_root: bool,
}

impl Section {
    /// A section with no directives.
    pub(super) fn of(layer: Arc<Layer>) -> Self {
        Self {
            layer,
            extends: Vec::new(),
            systems: Vec::new(),
            files: Vec::new(),
            is_root: false,
        }
    }

    pub(super) fn empty(source: &Arc<Source>) -> Self {
        Self::of(Layer::new(source, Vec::new()))
    }

    /// Gives its values, and those of all the sections inside it, another tool's forces.
    pub(super) fn with_forces(mut self, forces: &Forces) -> Self {
        self.set_forces(forces);
        self
    }

    fn set_forces(&mut self, forces: &Forces) {
        for block in &mut Arc::make_mut(&mut self.layer).blocks {
            mapping::set_forces(&mut block.table, forces);
        }
        for (_, inner) in &mut self.systems {
            inner.set_forces(forces);
        }
        for (_, inner) in &mut self.files {
            inner.set_forces(forces);
        }
    }

    /// Adds its own layer, and those of all the sections inside it.
    pub(super) fn collect_layers<'a>(&'a self, layers: &mut Vec<&'a Arc<Layer>>) {
        layers.push(&self.layer);
        for (_, inner) in &self.systems {
            inner.collect_layers(layers);
        }
        for (_, inner) in &self.files {
            inner.collect_layers(layers);
        }
    }
}

/// A key of `$files`, which says what files its section is for.
pub struct FileGlob {
    /// As written.
    pub text: String,
    glob: Glob,
    anchor: Anchor,
}

/// The part of a path that a glob is matched against.
enum Anchor {
    Name,
    /// The path from the settings file's directory, or from so many directories above it.
    Directory {
        levels_up: usize,
    },
}

impl FileGlob {
    pub(super) fn new(text: &str) -> Result<Self, String> {
        let mut pattern = text
            .strip_prefix("./")
            .or(text.strip_prefix('/'))
            .unwrap_or(text);
        let mut levels_up = 0;
        while let Some(rest) = pattern.strip_prefix("../") {
            pattern = rest;
            levels_up += 1;
        }

        let glob = if pattern.ends_with('/') {
            Glob::new(&format!("{pattern}**"))?
        } else {
            Glob::new(pattern)?
        };
        let anchor = if text.contains('/') {
            Anchor::Directory { levels_up }
        } else {
            Anchor::Name
        };

        Ok(Self {
            text: text.to_owned(),
            glob,
            anchor,
        })
    }

    /// `path` is absolute, with a final `/` for a directory. `directory` holds the settings file.
    pub fn is_match(&self, directory: &Path, path: &str) -> bool {
        self.anchored_part(directory, path)
            .is_some_and(|part| self.glob.is_match(part))
    }

    /// Whether [`Self::is_match`] takes more than a comparison of texts.
    pub fn needs_compiling(&self, directory: &Path, path: &str) -> bool {
        self.anchored_part(directory, path)
            .is_some_and(|part| Glob::needs_compiling(self.glob.pattern(), part))
    }

    fn anchored_part<'a>(&self, directory: &Path, path: &'a str) -> Option<&'a str> {
        match self.anchor {
            Anchor::Name => path.rsplit('/').next(),
            Anchor::Directory { levels_up } => directory
                .ancestors()
                .nth(levels_up)
                .and_then(|base| relative_to(base, path)),
        }
    }
}

/// A file beside `path` of a type that nobody knows. A glob that matches it names no file type.
pub fn unknown_sibling(path: &str) -> String {
    let directory = path.rsplit_once('/').map_or("", |(directory, _)| directory);
    format!("{directory}/unknown.unknown-type")
}

/// What follows `directory` and its slash in `path`.
pub fn relative_to<'a>(directory: &Path, path: &'a str) -> Option<&'a str> {
    let directory = slashed(directory);
    path.strip_prefix(directory.trim_end_matches('/'))?
        .strip_prefix('/')
}
