//! Gathers the snippets, keymaps, menus and keybindings of packages, bundles and the user.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};

use super::personal::Personal;
use super::read_log::{FileProblems, ReadLog};
use super::shared::Workspace;
use super::snapshot::Snapshot;
use crate::files::SettingsFile;
use crate::formats::resources::{Snippet, by_selector, merge_menus, snippets_for};
use crate::formats::{Content, Format, atom};
use crate::settings::{LayerKind, Scope, merge_into};
use crate::syntax::Node;

// Data that strata merges and serves, but does not act on. A doc comment would enter the schema.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub enum ResourceKind {
    Snippets,
    Keymaps,
    Menus,
    Keybindings,
}

impl ResourceKind {
    fn package_folder(self) -> Option<&'static str> {
        match self {
            Self::Snippets => Some("snippets"),
            Self::Keymaps => Some("keymaps"),
            Self::Menus => Some("menus"),
            Self::Keybindings => None,
        }
    }

    fn format(self) -> Format {
        if self == Self::Snippets {
            atom::SNIPPETS
        } else {
            Format::DATA
        }
    }

    /// The names of the user's own file in a home.
    fn user_files(self) -> &'static [&'static str] {
        match self {
            Self::Snippets => &["snippets.json", "snippets.cson"],
            Self::Keymaps => &["keymap.json", "keymap.cson"],
            Self::Menus | Self::Keybindings => &[],
        }
    }
}

/// The files of one kind. Keeping this keeps them parsed.
pub struct Resources {
    kind: ResourceKind,
    personal: Arc<Personal>,
    /// Lowest first: the packages', then the user's.
    files: Vec<Arc<SettingsFile>>,
    package_file_count: usize,
    reads: ReadLog,
}

impl Resources {
    pub fn load(workspace: &Workspace, kind: ResourceKind) -> Self {
        let personal = workspace.personal();
        let mut loader = workspace.loader();
        let mut files = Vec::new();

        if let Some(folder) = kind.package_folder() {
            for package in personal
                .installed
                .packages
                .iter()
                .filter(|package| package.is_enabled)
            {
                files.extend(package.files(&mut loader, folder, kind.format()));
            }
        }
        let package_file_count = files.len();

        for home in personal.atom_home.iter().chain([&workspace.homes.strata]) {
            let paths = kind.user_files().iter().map(|name| home.join(name));
            files.extend(loader.first_of(paths, kind.format(), LayerKind::User));
        }

        Self {
            kind,
            personal,
            files,
            package_file_count,
            reads: loader.reads,
        }
    }

    pub fn files(&self) -> &[Arc<SettingsFile>] {
        &self.files
    }

    pub fn file_problems(&self) -> Vec<FileProblems> {
        self.personal.problems_in(&self.reads)
    }

    pub fn snippets(&self, scope: &Scope) -> Vec<Snippet<'_>> {
        let trees: Vec<&Node> = trees(&self.files).collect();
        snippets_for(&trees, scope)
    }

    /// The merged data. With a `scope`, only the snippets and modes that apply there.
    pub fn merged(&self, snapshot: &Snapshot, scope: Option<&Scope>) -> Value {
        match (self.kind, scope) {
            (ResourceKind::Snippets, Some(scope)) => {
                by_selector(self.snippets(scope).iter().map(as_file))
            }
            (ResourceKind::Snippets, None) => by_selector(trees(&self.files).map(Node::to_value)),
            (ResourceKind::Keymaps, _) => self.keymaps(),
            (ResourceKind::Menus, _) => self.menus(),
            (ResourceKind::Keybindings, _) => self.keybindings(snapshot, scope),
        }
    }

    /// Bundles' keymaps rank between the packages' and the user's.
    fn keymaps(&self) -> Value {
        let (package_files, user_files) = self.files.split_at(self.package_file_count);

        let mut keymaps: Vec<Value> = trees(package_files).map(Node::to_value).collect();
        for (_, part) in self.personal.bundle_parts() {
            keymaps.push(part.keymaps.clone());
        }
        keymaps.extend(trees(user_files).map(Node::to_value));
        by_selector(keymaps)
    }

    fn menus(&self) -> Value {
        let mut merged = json!({});
        for menu in trees(&self.files) {
            merge_menus(&mut merged, menu.to_value());
        }
        merged
    }

    /// A mode's bindings appear under `m`, for the files that it matches.
    fn keybindings(&self, snapshot: &Snapshot, scope: Option<&Scope>) -> Value {
        let root_scope = scope.and_then(|scope| scope.names().first());
        let path = snapshot.key.path.as_deref();

        let mut merged = json!({});
        for (_, part) in self.personal.bundle_parts() {
            for mode in &part.modes {
                let is_match = root_scope == Some(&mode.file_type.scope)
                    || path.is_some_and(|path| mode.file_type.claims(path));
                if is_match && !mode.keybindings.is_null() {
                    merge_into(&mut merged, json!({"m": mode.keybindings}));
                }
            }
            merge_into(&mut merged, part.keybindings.clone());
        }
        merged
    }
}

fn trees(files: &[Arc<SettingsFile>]) -> impl Iterator<Item = &Node> {
    files.iter().filter_map(|file| match file.content()? {
        Content::Data(tree) => Some(tree),
        _ => None,
    })
}

/// A snippets file that holds only `snippet`.
fn as_file(snippet: &Snippet<'_>) -> Value {
    json!({snippet.selector: {snippet.name: snippet.node}})
}
