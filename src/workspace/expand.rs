//! Follows a file's `$extends`, `$os`, `$files` and `$root`, and ranks the layers that result.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::budget;
use super::extends::{self, Extender, Refusal};
use super::loader::Loader;
use super::read_log::Extension;
use super::trust::filter::TrustFilter;
use crate::files::SettingsFile;
use crate::formats::{FileGlob, Section, Weight, unknown_sibling};
use crate::platform::paths;
use crate::platform::stamp::{Identity, NO_IDENTITY};
use crate::settings::{Directive, LayerKind, RankedLayer, THIS_SYSTEM, Tier};
use crate::syntax::{Problem, Span, excerpt};

/// A settings file, or a part of a bundle, from which directives are followed.
#[derive(Clone)]
pub struct ExpansionRoot {
    pub file: Arc<SettingsFile>,
    pub kind: LayerKind,
    /// No file outside this directory may be extended.
    pub fence: Option<Arc<Path>>,
}

impl ExpansionRoot {
    pub fn new(file: Arc<SettingsFile>, kind: LayerKind) -> Self {
        Self {
            file,
            kind,
            fence: None,
        }
    }
}

/// The way by which a section was reached, which decides how its layer counts.
#[derive(Clone)]
struct Route {
    /// The section's file, after those that extend it.
    files: Vec<Arc<SettingsFile>>,
    kind: LayerKind,
    via: Option<Arc<Directive>>,
    /// Why the section counts for nothing.
    inactive: Option<Arc<str>>,
    fence: Option<Arc<Path>>,
    is_trusted: bool,
    /// A glob on the way chose the file by its type.
    names_type: bool,
    /// How many directives led here.
    depth: usize,
}

impl Route {
    fn file(&self) -> &Arc<SettingsFile> {
        &self.files[self.files.len() - 1]
    }

    fn through(&self, directive: Directive) -> Self {
        Self {
            via: Some(Arc::new(directive)),
            depth: self.depth + 1,
            ..self.clone()
        }
    }
}

/// Which `$files` sections count.
#[derive(Clone, Copy)]
pub enum Globs<'a> {
    /// There is no path to match.
    None,
    /// Those that match this path, which has a final `/` for a directory.
    Matching(&'a str),
    /// All of them, in order to check them.
    All,
}

/// Gathers the layers for one path, file by file.
pub struct Expander<'a, 'disk> {
    pub loader: &'a mut Loader<'disk>,
    /// Present when the layers are for a language server.
    pub trust: Option<&'a mut TrustFilter>,
    pub layers: Vec<RankedLayer>,
    /// A `$root` applies.
    pub found_root: bool,
    /// Some `$files` section was met, so the result depends on the path.
    pub met_globs: bool,
    globs: Globs<'a>,
    /// The files that each tier has, so that one reached twice counts once.
    seen: FxHashSet<(Tier, Identity)>,
    matched_sections: u32,
    extensions: usize,
    extenders: FxHashMap<PathBuf, Extender>,
}

impl<'a, 'disk> Expander<'a, 'disk> {
    pub fn new(loader: &'a mut Loader<'disk>, globs: Globs<'a>) -> Self {
        Self {
            loader,
            trust: None,
            layers: Vec::new(),
            found_root: false,
            met_globs: false,
            globs,
            seen: FxHashSet::default(),
            matched_sections: 0,
            extensions: 0,
            extenders: FxHashMap::default(),
        }
    }

    /// Adds the settings at the top of a file.
    pub fn add_file(&mut self, root: &ExpansionRoot, tier: Tier) {
        let Some(section) = root.file.section() else {
            return;
        };
        let is_on_disk = root.file.identity != NO_IDENTITY;
        if !is_on_disk || self.seen.insert((tier, root.file.identity)) {
            self.add_section(root, section, tier);
        }
    }

    /// Adds one section of `root`'s file.
    pub fn add_section(&mut self, root: &ExpansionRoot, section: &Section, tier: Tier) {
        let route = Route {
            files: vec![root.file.clone()],
            kind: root.kind,
            via: None,
            inactive: None,
            fence: root.fence.clone(),
            is_trusted: self.trusts(&root.file, tier),
            names_type: false,
            depth: 0,
        };
        self.follow(section, &route, tier);
    }

    fn trusts(&self, file: &SettingsFile, tier: Tier) -> bool {
        let is_personal = matches!(tier, Tier::Personal { .. });
        is_personal
            || self
                .trust
                .as_ref()
                .is_none_or(|trust| trust.trusts(&file.path))
    }

    /// Adds what the section extends, then its own layer, then the sections inside it.
    fn follow(&mut self, section: &Section, route: &Route, tier: Tier) {
        let mut layer = route.file().own_layer(&section.layer);
        if route.inactive.is_none() {
            self.follow_extends(section, route, tier);
            self.found_root |= section.is_root && route.is_trusted;
            if let Some(trust) = &mut self.trust {
                layer = trust.pass(&layer, &route.files, route.is_trusted);
            }
        }

        let mut ranked = RankedLayer::new(layer, route.kind, tier);
        ranked.via = route.via.clone();
        ranked.names_type = route.names_type;
        ranked.inactive = route.inactive.clone();
        self.layers.push(ranked);

        self.follow_systems(section, route, tier);
        self.follow_globs(section, route, tier);
    }

    fn follow_systems(&mut self, section: &Section, route: &Route, tier: Tier) {
        for (system, inner) in &section.systems {
            let mut route = route.through(Directive::Os {
                system: system.clone(),
            });
            if system != THIS_SYSTEM {
                let reason = format!("it is for {system}, and this is {THIS_SYSTEM}");
                route.inactive = Some(reason.into());
            }
            self.follow(inner, &route, tier);
        }
    }

    fn follow_globs(&mut self, section: &Section, route: &Route, tier: Tier) {
        for (glob, inner) in &section.files {
            self.met_globs = true;
            let directory = paths::parent(&route.file().path);
            if let Err(cause) = self.charge_for_glob(glob, directory) {
                let source = &route.file().own_layer(&section.layer).source;
                let message = format!("cannot match `{}`: {cause}", excerpt(&glob.text));
                let problem = Problem::error(source, Span::default(), message)
                    .note("it and the later `$files` sections are ignored")
                    .hint(budget::HINT);
                self.loader.reads.problems.push(problem);
                return;
            }

            let is_match = match self.globs {
                Globs::None => false,
                Globs::Matching(path) => glob.is_match(directory, path),
                Globs::All => true,
            };

            if is_match {
                // A check needs no ranks, and in one tier it meets each extended file only once.
                if !matches!(self.globs, Globs::All) {
                    self.matched_sections += 1;
                }
                let mut route = route.through(Directive::Files {
                    glob: glob.text.clone(),
                });
                if let Globs::Matching(path) = self.globs {
                    route.names_type |= !glob.is_match(directory, &unknown_sibling(path));
                }
                self.follow(inner, &route, tier.section(self.matched_sections));
            }
        }
    }

    fn charge_for_glob(&mut self, glob: &FileGlob, directory: &Path) -> Result<(), String> {
        match self.globs {
            Globs::Matching(path) if glob.needs_compiling(directory, path) => {
                let weight = Weight::of_automaton(&glob.text);
                self.loader.reads.budget.charge(weight)
            }
            _ => Ok(()),
        }
    }

    fn follow_extends(&mut self, section: &Section, route: &Route, tier: Tier) {
        for (name, span) in &section.extends {
            let outcome = self
                .find_extended(name, route)
                .and_then(|file| self.extend(&file, route, tier));
            if let Err(refusal) = outcome {
                let source = &route.file().own_layer(&section.layer).source;
                let problem = refusal.into_problem(source, name, *span);
                self.loader.reads.problems.push(problem);
            }
        }
    }

    fn find_extended(&mut self, name: &str, route: &Route) -> Result<Arc<SettingsFile>, Refusal> {
        self.extensions += 1;
        extends::check_limits(route.files.len(), route.depth, self.extensions)?;
        self.loader
            .reads
            .budget
            .check()
            .map_err(Refusal::over_budget)?;

        let from = &route.file().path;
        let extender = self
            .extenders
            .entry(from.clone())
            .or_insert_with(|| Extender::new(from));
        let file = extender.find(self.loader, name, route.fence.as_deref())?;

        if route
            .files
            .iter()
            .any(|extender| extender.identity == file.identity)
        {
            let cause = "the files extend each other in a cycle";
            return Err(Refusal::new(cause, "remove one of the entries"));
        }
        Ok(file)
    }

    fn extend(
        &mut self,
        file: &Arc<SettingsFile>,
        route: &Route,
        tier: Tier,
    ) -> Result<(), Refusal> {
        if !self.seen.insert((tier, file.identity)) {
            return Ok(());
        }
        let budget = &mut self.loader.reads.budget;
        budget.charge(file.weight()).map_err(Refusal::over_budget)?;

        self.loader.reads.files.push((file.clone(), route.kind));
        self.loader.reads.extensions.push(Extension {
            file: file.path.clone(),
            root: route.files[0].path.clone(),
            kind: route.kind,
        });
        let Some(section) = file.section() else {
            return Ok(());
        };

        let extender = route.file().path.file_name().unwrap_or_default();
        let mut route = route.through(Directive::Extends {
            from: extender.to_string_lossy().into_owned(),
        });
        route.is_trusted &= self.trusts(file, tier);
        route.files.push(file.clone());
        self.follow(section, &route, tier);
        Ok(())
    }
}
