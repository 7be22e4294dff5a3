//! The settings for a language server, block by block, so that each keeps its folder and dialect.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::projects;
use super::query::{ClientOptions, Query};
use super::snapshot::Snapshot;
use super::snapshot_key::Projects;
use crate::formats::{CODE_WORKSPACE, Format, OtherEditor, governed_directory};
use crate::settings::overlay::{self, Nulls};
use crate::settings::{LayerKind, Origin, Scope, key};

/// What one block of one file says. It is merged with [`overlay::lay`].
pub struct Part {
    pub settings: Value,
    pub dialect: Dialect,
    /// Where its relative paths start. Personal settings have no such place.
    pub folder: Option<PathBuf>,
}

/// Whose conventions a part follows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Own,
    VsCode,
    Zed,
    /// That of a tool which configures no language server.
    Other,
}

impl Part {
    /// The value that `parts`, weakest first, give `key`.
    pub fn merged(parts: &[Self], key: &[String]) -> Option<Value> {
        let Some(section) = key.first() else {
            let mut all = json!({});
            for part in parts {
                overlay::lay(&mut all, part.settings.clone());
            }
            return Some(all);
        };

        let mut merged = None;
        for value in parts.iter().filter_map(|part| part.settings.get(section)) {
            overlay::lay(merged.get_or_insert(Value::Null), value.clone());
        }
        key::lookup(&merged?, &key[1..]).cloned()
    }

    /// `workspace_folder` is where the paths of a `.code-workspace` start.
    fn of(origin: &Origin<'_>, workspace_folder: Option<&Path>) -> Self {
        let file = origin.ranked.layer.source.path();
        let format = file.and_then(Format::recognise);
        let dialect = match format.and_then(|format| format.editor) {
            Some(OtherEditor::VsCode) => Dialect::VsCode,
            Some(OtherEditor::Zed) => Dialect::Zed,
            None if format.is_some_and(Format::is_mapped) => Dialect::Other,
            None => Dialect::Own,
        };
        let nulls = match dialect {
            Dialect::VsCode | Dialect::Zed => Nulls::Keep,
            Dialect::Own | Dialect::Other => Nulls::Drop,
        };

        let folder = match origin.ranked.kind {
            LayerKind::Project if format == Some(CODE_WORKSPACE) => workspace_folder,
            LayerKind::Directory | LayerKind::Project => file.map(governed_directory),
            _ => None,
        };
        Self {
            settings: overlay::from_table(&origin.block.table, nulls),
            dialect,
            folder: folder.map(PathBuf::from),
        }
    }
}

impl Snapshot {
    /// The value of `key` with the `null`s in it, if another editor's file has a say about it.
    pub fn value_with_nulls(
        &self,
        key: &[String],
        scope: &Scope,
        options: &ClientOptions,
    ) -> Option<Value> {
        let section = key.first()?;
        let parts = self.parts(scope, &[], options);
        let keeps_nulls = parts.iter().any(|part| {
            matches!(part.dialect, Dialect::VsCode | Dialect::Zed)
                && part.settings.get(section).is_some()
        });
        if !keeps_nulls {
            return None;
        }

        let mut value = Part::merged(&parts, key)?;
        overlay::close(&mut value);
        Some(value)
    }

    /// The folder of the named `.code-workspace` that counts for this path.
    fn workspace_folder(&self) -> Option<PathBuf> {
        let Projects::Named(named) = &self.key.context.projects else {
            return None;
        };
        let (file, _) = self.files().find(|(file, _)| file.path == *named)?;
        let path = self.key.path.as_deref();
        Some(projects::workspace_folders(file, path, &self.personal.home).current)
    }

    /// What files set in `scope` or in one of the `others`, weakest first.
    ///
    /// The sections that have a schema come last, as the cascade resolves them in `scope`.
    pub fn parts(&self, scope: &Scope, others: &[&Scope], options: &ClientOptions) -> Vec<Part> {
        let workspace_folder = self.workspace_folder();
        self.ask(&Query::without_detection(), scope, options, |cascade| {
            let mut parts = Vec::new();
            for origin in cascade.set_blocks(others) {
                let mut part = Part::of(&origin, workspace_folder.as_deref());
                if let Some(sections) = part.settings.as_object_mut() {
                    sections.retain(|name, _| cascade.schema.child(name).is_none());
                }
                parts.push(part);
            }

            let mut resolved = json!({});
            for name in cascade.schema.properties.keys() {
                if let Some(value) = cascade.explicit(std::slice::from_ref(name)) {
                    resolved[name] = value;
                }
            }
            parts.push(Part {
                settings: resolved,
                dialect: Dialect::Own,
                folder: None,
            });
            parts
        })
    }
}
