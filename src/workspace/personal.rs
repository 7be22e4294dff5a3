//! The personal tier: what applies to every file, and the `strata.*` keys that say what is read.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use serde_json::Value;

use super::expand::{Expander, ExpansionRoot, Globs};
use super::installed::{Enabled, Installed, default_layer};
use super::loader::{Disk, Loader};
use super::read_log::{Dependency, FileProblems, ReadLog};
use super::sources::Repository;
use crate::files::SettingsFile;
use crate::formats::{Bundle, Format, atom, governed_directory, native, registry};
use crate::platform::paths;
use crate::settings::{
    Cascade, LayerKind, Precedence, RankedLayer, Schema, Scope, Setting, Tier, key,
};
use crate::syntax::{Problem, excerpt};

/// The user's side of every answer. It is loaded once, and shared by all snapshots.
pub struct Personal {
    /// `None` if there is none on the disk.
    pub atom_home: Option<PathBuf>,
    /// The user's home directory.
    pub(super) home: PathBuf,
    pub precedence: Precedence,
    pub repositories: Vec<Repository>,
    pub always_polls: bool,
    pub(super) installed: Arc<Installed>,
    /// The patterns that the user has git ignore in every repository.
    pub(super) git_ignore_file: PathBuf,
    reads: ReadLog,
    /// The value of `strata.formats`.
    formats: Vec<String>,
    autoload: Autoload,
    proton: Option<Arc<SettingsFile>>,
    /// The system and user files, lowest first.
    roots: Vec<ExpansionRoot>,
    /// Their layers for no path in particular.
    layers: Vec<RankedLayer>,
    /// One of them has `$files`, so a path may have other layers.
    has_globs: bool,
}

/// Where project files load by themselves.
enum Autoload {
    Everywhere,
    Under(Vec<PathBuf>),
}

/// The system's and the user's own settings files.
struct ConfigFiles {
    atom_home: Option<PathBuf>,
    proton: Option<Arc<SettingsFile>>,
    /// Lowest first.
    roots: Vec<ExpansionRoot>,
}

impl ConfigFiles {
    fn find(loader: &mut Loader<'_>) -> Self {
        let homes = loader.disk.homes;
        let mut roots = Vec::new();
        for directory in homes.system.iter().rev() {
            let file = loader.config(
                &directory.join("strata"),
                native::SETTINGS,
                LayerKind::System,
            );
            roots.extend(file.map(|file| ExpansionRoot::new(file, LayerKind::System)));
        }

        let mut atom_home = homes.atom.clone();
        let mut proton_path = None;
        if let Some(dotfiles) = loader.probe(&homes.user, &[".pulsar", ".atom", ".proton"]) {
            let mut usual_homes = [".pulsar", ".atom"]
                .into_iter()
                .filter_map(|name| dotfiles.path(name));
            if atom_home.is_none() {
                atom_home = usual_homes.find(|path| loader.probe(path, &[]).is_some());
            }
            for path in dotfiles.paths() {
                loader.note_absence(&path);
            }
            proton_path = dotfiles.path(".proton");
        }

        let atom_config = atom_home
            .as_ref()
            .and_then(|home| loader.config(home, atom::CONFIG, LayerKind::User));
        let proton = proton_path.and_then(|path| loader.file(&path, atom::PROTON, LayerKind::User));
        let strata_config = loader.config(&homes.strata, native::SETTINGS, LayerKind::User);
        for file in [atom_config, proton.clone(), strata_config]
            .into_iter()
            .flatten()
        {
            roots.push(ExpansionRoot::new(file, LayerKind::User));
        }

        Self {
            atom_home,
            proton,
            roots,
        }
    }
}

impl Personal {
    /// The packages and bundles of the one `before` are kept if they still hold.
    pub(super) fn load(disk: Disk<'_>, before: Option<&Self>) -> Self {
        let mut loader = disk.loader();
        let files = ConfigFiles::find(&mut loader);

        let mut expander = Expander::new(&mut loader, Globs::None);
        for root in &files.roots {
            expander.add_file(root, Tier::PERSONAL);
        }
        let layers = expander.layers;
        let has_globs = expander.met_globs;

        // These files alone say what else is read.
        let builtin = registry::builtin();
        let unscoped = Scope::default();
        let mut with_defaults = vec![default_layer(&builtin.defaults)];
        with_defaults.extend_from_slice(&layers);
        let config = Cascade::new(
            &with_defaults,
            &builtin.schema,
            Precedence::Closest,
            &unscoped,
        );

        let repositories = Repository::listed(&value(&config, "strata.sources"), disk.homes);
        let enabled = enabled(&config, &files, &repositories);
        let installed = match before.map(|before| &before.installed) {
            Some(kept) if kept.enabled == enabled && kept.is_fresh(disk) => kept.clone(),
            _ => Arc::new(Installed::load(disk, enabled)),
        };
        loader
            .reads
            .problems
            .extend(unknown_bundle_warnings(&installed, &config));

        let is_atom_precedence = value(&config, "strata.precedence") == "atom";
        Self {
            atom_home: files.atom_home,
            home: disk.homes.user.clone(),
            precedence: if is_atom_precedence {
                Precedence::Atom
            } else {
                Precedence::Closest
            },
            repositories,
            always_polls: value(&config, "strata.watch") == "poll",
            installed,
            git_ignore_file: disk.homes.config.join("git/ignore"),
            reads: loader.reads,
            formats: strings(&value(&config, "strata.formats")),
            autoload: autoload(&config, &disk.homes.user),
            proton: files.proton,
            roots: files.roots,
            layers,
            has_globs,
        }
    }

    pub(super) fn is_fresh(&self, disk: Disk<'_>) -> bool {
        self.reads.is_fresh(disk.revision) && self.installed.is_fresh(disk)
    }

    pub fn dependencies(&self) -> Vec<Dependency> {
        let mut dependencies = self.reads.dependencies.clone();
        dependencies.extend_from_slice(&self.installed.reads.dependencies);
        dependencies
    }

    /// Adds the tier's layers for the expander's path.
    pub(super) fn expand(&self, expander: &mut Expander<'_, '_>) {
        if !self.has_globs && !self.installed.has_globs {
            expander
                .layers
                .extend(self.installed.layers.iter().chain(&self.layers).cloned());
            return;
        }

        self.installed.expand(expander);
        for root in &self.roots {
            expander.add_file(root, Tier::PERSONAL);
        }
    }

    pub fn schema(&self) -> &Arc<Schema> {
        &self.installed.schema
    }

    pub fn file_problems(&self) -> Vec<FileProblems> {
        let mut groups = self.problems_in(&self.installed.reads);
        groups.extend(self.problems_in(&self.reads));
        groups
    }

    /// What is wrong with the files in `reads`, given this tier's packages.
    pub fn problems_in(&self, reads: &ReadLog) -> Vec<FileProblems> {
        reads.file_problems(self.schema(), &self.installed.file_types)
    }

    /// Every file of the tier, packages' and bundles' first.
    pub fn files(&self) -> impl Iterator<Item = &(Arc<SettingsFile>, LayerKind)> {
        self.installed.reads.files.iter().chain(&self.reads.files)
    }

    /// The directory in which a value written to `file` is judged against the others.
    ///
    /// `None` for a personal or an extended file, which is judged wherever its user works.
    pub fn judging_directory<'a>(&self, file: &'a Path) -> Option<&'a Path> {
        Format::recognise(file)?;
        if self.files().any(|(personal, _)| personal.path == file) {
            return None;
        }
        Some(governed_directory(file))
    }

    /// Whether directories' files of this format count.
    pub fn reads(&self, format: Format) -> bool {
        let Some(switch) = format.switch else {
            return true;
        };
        self.formats.iter().any(|name| name == switch)
    }

    pub(super) fn autoloads(&self, directory: &Path) -> bool {
        match &self.autoload {
            Autoload::Everywhere => true,
            Autoload::Under(roots) => roots.iter().any(|root| directory.starts_with(root)),
        }
    }

    /// The parts of the enabled bundles and then `~/.proton`, each with its name.
    pub(super) fn bundle_parts(&self) -> Vec<(&str, &Bundle)> {
        let mut parts = Vec::new();
        for (bundle, part) in self.installed.bundle_parts() {
            parts.push((bundle.name.as_str(), part));
        }
        if let Some(proton) = self.proton.as_deref().and_then(SettingsFile::bundle) {
            parts.push(("~/.proton", proton));
        }
        parts
    }
}

fn value(config: &Cascade<'_>, name: &str) -> Value {
    config.value(&key::parts(name))
}

/// The strings of a list, each once.
fn strings(list: &Value) -> Vec<String> {
    let Some(items) = list.as_array() else {
        return Vec::new();
    };
    let distinct: IndexSet<&str> = items.iter().filter_map(Value::as_str).collect();
    distinct.into_iter().map(str::to_owned).collect()
}

fn enabled(config: &Cascade<'_>, files: &ConfigFiles, repositories: &[Repository]) -> Enabled {
    let mut disabled_packages = strings(&value(config, "core.disabledPackages"));
    if let Some(proton) = files.proton.as_deref().and_then(SettingsFile::bundle) {
        disabled_packages.extend_from_slice(&proton.disabled_packages);
    }

    Enabled {
        atom_home: files.atom_home.clone(),
        disabled_packages,
        bundles: strings(&value(config, "strata.layers")),
        sources: repositories
            .iter()
            .map(|repository| repository.directory.clone())
            .collect(),
    }
}

fn autoload(config: &Cascade<'_>, home: &Path) -> Autoload {
    let setting = value(config, "strata.autoloadProjects");
    if setting == true {
        return Autoload::Everywhere;
    }
    Autoload::Under(
        strings(&setting)
            .iter()
            .map(|text| paths::written(text, home, home))
            .collect(),
    )
}

/// A warning at each name in `strata.layers` that was not found.
fn unknown_bundle_warnings(installed: &Installed, config: &Cascade<'_>) -> Vec<Problem> {
    let mut unknown: FxHashSet<&str> = installed.unknown_bundles().map(String::as_str).collect();
    let mut warnings = Vec::new();
    let Some((_, origin)) = config.get(&key::parts("strata.layers")) else {
        return warnings;
    };
    let Some(list) = origin.setting.and_then(Setting::leaf) else {
        return warnings;
    };

    let sync_advice = if installed.enabled.sources.is_empty() {
        ""
    } else {
        "run `strata sync`, "
    };
    for item in list.items() {
        let Some(name) = item.as_str().and_then(|name| unknown.take(name)) else {
            continue;
        };
        let name = excerpt(name);
        let hint = format!(
            "{sync_advice}make `layers/{name}/layer.cson` in the strata home, or remove the name"
        );

        let source = &origin.ranked.layer.source;
        let warning = Problem::warning(source, item.span, format!("unknown layer `{name}`"));
        warnings.push(warning.note("the other layers apply").hint(hint));
    }
    warnings
}
