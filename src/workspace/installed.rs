//! The packages and bundles in use. They are many, so a query leaves checking them to the watcher.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::bundles::find::find_bundle;
use super::expand::{Expander, ExpansionRoot, Globs};
use super::loader::{Disk, Loader};
use super::packages::{self, Package};
use super::read_log::{Dependency, ReadLog};
use crate::formats::{Bundle, Content, atom, registry};
use crate::language::FileType;
use crate::mutex::lock;
use crate::settings::{Layer, LayerKind, RankedLayer, Schema, Tier};

/// How often the files are looked at while nothing watches them.
const UNWATCHED_CHECK_INTERVAL: Duration = Duration::from_millis(250);

/// What the user's files say about which packages and bundles count.
///
/// While it stays the same, a change to those files need not load the packages again.
#[derive(Clone, PartialEq)]
pub struct Enabled {
    pub atom_home: Option<PathBuf>,
    pub disabled_packages: Vec<String>,
    pub bundles: Vec<String>,
    /// The directories of synced repositories.
    pub sources: Vec<PathBuf>,
}

/// A bundle that the user named, and that was found.
pub struct EnabledBundle {
    pub name: String,
    pub root: ExpansionRoot,
}

/// The lower part of the personal tier: defaults, packages and bundles.
pub struct Installed {
    pub enabled: Enabled,
    pub packages: Vec<Package>,
    pub bundles: Vec<EnabledBundle>,
    /// The built-in schema, with the packages' keys.
    pub schema: Arc<Schema>,
    /// From grammars, then from modes.
    pub file_types: Vec<FileType>,
    /// Its layers for no path in particular.
    pub layers: Vec<RankedLayer>,
    /// Some file has `$files`, so a path may have other layers.
    pub has_globs: bool,
    pub reads: ReadLog,
    defaults: Vec<RankedLayer>,
    package_settings: Vec<ExpansionRoot>,
    /// The cache's count of changes when this last seemed fresh.
    changes_when_fresh: AtomicU64,
    last_check: Mutex<Instant>,
}

pub fn default_layer(defaults: &Arc<Layer>) -> RankedLayer {
    RankedLayer::new(defaults.clone(), LayerKind::Default, Tier::PERSONAL)
}

impl Installed {
    pub fn load(disk: Disk<'_>, enabled: Enabled) -> Self {
        let mut loader = disk.loader();

        let mut homes: Vec<&Path> = Vec::from_iter(enabled.atom_home.as_deref());
        homes.push(&disk.homes.strata);
        let packages = packages::find_all(&mut loader, &homes, &enabled.disabled_packages);

        let mut bundles = Vec::new();
        for name in &enabled.bundles {
            if let Some(root) = find_bundle(&mut loader, name, &enabled.sources) {
                bundles.push(EnabledBundle {
                    name: name.clone(),
                    root,
                });
            }
        }

        let mut installed = Self::built_in(enabled, bundles);
        for package in packages.iter().filter(|package| package.is_enabled) {
            installed.add_package(package, &mut loader);
        }
        installed.packages = packages;
        installed.add_modes();

        let mut expander = Expander::new(&mut loader, Globs::None);
        installed.expand(&mut expander);
        installed.layers = expander.layers;
        installed.has_globs = expander.met_globs;
        installed.reads = loader.reads;
        installed
    }

    fn built_in(enabled: Enabled, bundles: Vec<EnabledBundle>) -> Self {
        let builtin = registry::builtin();
        Self {
            enabled,
            packages: Vec::new(),
            bundles,
            schema: builtin.schema.clone(),
            file_types: Vec::new(),
            layers: Vec::new(),
            has_globs: false,
            reads: ReadLog::default(),
            defaults: vec![default_layer(&builtin.defaults)],
            package_settings: Vec::new(),
            changes_when_fresh: AtomicU64::new(0),
            last_check: Mutex::new(Instant::now()),
        }
    }

    fn add_package(&mut self, package: &Package, loader: &mut Loader<'_>) {
        // A package's defaults must not say what strata reads.
        if package.name != "strata"
            && let Some(declared) = package
                .manifest()
                .and_then(|manifest| manifest.settings.as_ref())
        {
            Arc::make_mut(&mut self.schema).add_package(&package.name, &declared.schema);
            self.defaults.push(default_layer(&declared.defaults));
        }

        for file in package.files(loader, "settings", atom::CONFIG) {
            self.package_settings
                .push(ExpansionRoot::new(file, LayerKind::Package));
        }

        for grammar in package.files(loader, "grammars", atom::GRAMMAR) {
            if let Some(Content::Grammar(Some(file_type))) = grammar.content() {
                self.file_types.push(file_type.clone());
            }
        }
    }

    fn add_modes(&mut self) {
        let mut file_types = Vec::new();
        for (_, part) in self.bundle_parts() {
            file_types.extend(part.modes.iter().map(|mode| mode.file_type.clone()));
        }
        self.file_types.extend(file_types);
    }

    pub fn expand(&self, expander: &mut Expander<'_, '_>) {
        expander.layers.extend_from_slice(&self.defaults);
        for root in &self.package_settings {
            expander.add_file(root, Tier::PERSONAL);
        }
        for (bundle, part) in self.bundle_parts() {
            expander.add_section(&bundle.root, &part.config, Tier::PERSONAL);
        }
    }

    /// Each bundle with each of its parts that counts.
    pub fn bundle_parts(&self) -> Vec<(&EnabledBundle, &Bundle)> {
        let mut parts = Vec::new();
        for bundle in &self.bundles {
            let Some(whole) = bundle.root.file.bundle() else {
                continue;
            };
            for part in whole.parts(&|name| self.has_bundle(name) || self.has_package(name)) {
                parts.push((bundle, part));
            }
        }
        parts
    }

    fn has_package(&self, name: &str) -> bool {
        self.packages
            .iter()
            .any(|package| package.is_enabled && package.name == name)
    }

    pub fn has_bundle(&self, name: &str) -> bool {
        self.bundles.iter().any(|bundle| bundle.name == name)
    }

    /// The names that are enabled, but were not found.
    pub fn unknown_bundles(&self) -> impl Iterator<Item = &String> {
        self.enabled
            .bundles
            .iter()
            .filter(|name| !self.has_bundle(name))
    }

    pub fn is_fresh(&self, disk: Disk<'_>) -> bool {
        if !disk.is_watched && lock(&self.last_check).elapsed() > UNWATCHED_CHECK_INTERVAL {
            *lock(&self.last_check) = Instant::now();
            if !self.reads.is_fresh(disk.revision) {
                return false;
            }
        }

        let changes = disk.cache.changes();
        if self.changes_when_fresh.load(SeqCst) == changes {
            return true;
        }

        let is_fresh = self
            .reads
            .dependencies
            .iter()
            .all(Dependency::is_unchanged_in_cache);
        if is_fresh {
            self.changes_when_fresh.store(changes, SeqCst);
        }
        is_fresh
    }
}
