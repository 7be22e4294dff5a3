//! The layers that apply to one path, with what it takes to tell that they still do.

use std::cell::{OnceCell, RefCell};
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::ancestors::Ancestors;
use super::attributes;
use super::confinement::Confinement;
use super::detection::Memo;
use super::directories::AncestorWalk;
use super::expand::{Expander, Globs};
use super::formatters::{self, Target};
use super::loader::{Loader, PresentNames};
use super::personal::Personal;
use super::projects;
use super::read_log::{FileProblems, ReadLog, distinct};
use super::snapshot_key::{Projects, SnapshotKey};
use super::trust::filter::TrustFilter;
use super::trust::withheld::Withheld;
use crate::files::SettingsFile;
use crate::files::cache::ReadKind;
use crate::formats::paths::GITATTRIBUTES;
use crate::formats::{Weight, registry};
use crate::language::{self, Language, Text};
use crate::settings::{Cascade, FileFacts, LayerKind, RankedLayer, Scope, could_break_script};
use crate::syntax::{Problem, slashed};

/// Everything on the disk that bears on one path, as it was at one moment.
///
/// It never changes. When a file does, a new snapshot takes its place.
pub struct Snapshot {
    pub key: SnapshotKey,
    pub personal: Arc<Personal>,
    /// Lowest first.
    pub layers: Vec<RankedLayer>,
    pub is_directory: bool,
    /// The untrusted files from which something was held back.
    pub withheld: Vec<Withheld>,
    pub reads: ReadLog,
    /// The formatters' files that could not be read, though nothing in them needs mending.
    pub unread: Vec<Problem>,
    pub(super) language_by_path: Option<Language>,
    pub(super) language_by_first_line: Option<Language>,
    pub(super) facts: FileFacts,
    /// The file's text, if the key asks for it.
    pub(super) text: Option<RefCell<Text>>,
    pub(super) root_scope: OnceCell<Rc<Scope>>,
    /// For the first part of a key, the layers that have it.
    pub(super) layers_by_section: RefCell<FxHashMap<String, Rc<[RankedLayer]>>>,
    pub(super) detection: RefCell<Memo>,
}

impl Snapshot {
    pub(super) fn load(
        mut loader: Loader<'_>,
        personal: Arc<Personal>,
        key: SnapshotKey,
    ) -> Rc<Self> {
        let path = key.path.as_deref();
        let inside_path = path.and_then(|path| loader.probe(path, registry::entry_names()));
        let is_directory = inside_path.is_some();

        let mut trust = key
            .is_for_server
            .then(|| TrustFilter::load(&mut loader, key.context.has_environment));
        let path_text = path.map_or_else(String::new, |path| text_for_globs(path, is_directory));
        let (mut layers, ancestors) = gather_layers(
            &mut loader,
            trust.as_mut(),
            &personal,
            &key,
            &path_text,
            inside_path,
        );

        let mut language_by_path = None;
        let mut language_by_first_line = None;
        let mut facts = FileFacts::default();
        let mut text = None;
        if personal.reads(GITATTRIBUTES) {
            facts.is_never_converted =
                attributes::add_line_ending(&mut loader, &ancestors, &path_text, &mut layers);
        }
        if let Some(file) = path
            && !is_directory
        {
            let file_types = &personal.installed.file_types;
            let unscoped = Scope::default();
            let settings = Cascade::new(&layers, personal.schema(), personal.precedence, &unscoped);
            language_by_path = language::by_path(file, &settings, file_types);

            facts.is_git_file = file.components().any(|part| part.as_os_str() == ".git");

            // The first line costs a look at each query, so it is read only where it can matter.
            if (language_by_path.is_none() || could_break_script(&layers))
                && let Some(line) = loader.text(file, ReadKind::FirstLine)
            {
                facts.is_script = language::is_script(&line);
                if language_by_path.is_none() {
                    language_by_first_line = language::by_first_line(&line, file_types);
                }
            }
            if key.needs_text
                && let Some(whole) = loader.text(file, ReadKind::Text)
            {
                text = Some(RefCell::new(Text::new(whole.to_string())));
            }
        }

        let target = Target {
            path: &path_text,
            ancestors: &ancestors,
            language: language_by_path
                .as_ref()
                .or(language_by_first_line.as_ref()),
        };
        let unread = formatters::add_layers(&mut loader, &personal, &target, &mut layers);

        // A client keeps one snapshot for each open document.
        layers.shrink_to_fit();
        Rc::new(Self {
            key,
            personal,
            layers,
            is_directory,
            withheld: trust.map(|trust| trust.withheld).unwrap_or_default(),
            reads: loader.reads,
            unread,
            language_by_path,
            language_by_first_line,
            facts,
            text,
            root_scope: OnceCell::new(),
            layers_by_section: RefCell::default(),
            detection: RefCell::default(),
        })
    }

    /// Its path, unless that is a directory.
    pub(super) fn file(&self) -> Option<&Path> {
        if self.is_directory {
            return None;
        }
        self.key.path.as_deref()
    }

    /// The file's text as it is on the disk, if the key asks for that.
    pub fn disk_text(&self) -> Option<&RefCell<Text>> {
        self.text.as_ref()
    }

    /// What it takes to hold, beyond the personal tier.
    pub fn weight(&self) -> Weight {
        let own = Weight {
            items: self.layers.len() + self.reads.dependencies.len(),
            bytes: self
                .text
                .as_ref()
                .map_or(0, |text| text.borrow().as_str().len()),
        };
        own + self.reads.budget.spent()
    }

    /// The settings files that it read, beyond the personal tier's.
    pub fn files(&self) -> impl Iterator<Item = &(Arc<SettingsFile>, LayerKind)> {
        self.reads.files.iter()
    }

    /// What is wrong with those files.
    pub fn file_problems(&self) -> Vec<FileProblems> {
        let confinement = Confinement {
            home: &self.personal.home,
            folders: &self.key.context.folders,
        };
        confinement.apply(self.personal.problems_in(&self.reads), &self.reads)
    }

    /// What is wrong with any file that applies.
    pub fn problems(&self) -> Vec<Problem> {
        let mut groups = self.personal.file_problems();
        groups.extend(self.file_problems());
        distinct(&groups)
    }
}

/// `inside_path` is what the key's path holds, if it is a directory.
fn gather_layers<'path>(
    loader: &mut Loader<'_>,
    trust: Option<&mut TrustFilter>,
    personal: &Personal,
    key: &'path SnapshotKey,
    path_text: &str,
    inside_path: Option<PresentNames<'path>>,
) -> (Vec<RankedLayer>, Ancestors<'path>) {
    let Some(path) = &key.path else {
        let mut expander = Expander::new(loader, Globs::None);
        expander.trust = trust;
        personal.expand(&mut expander);
        if let Projects::Named(project) = &key.context.projects {
            projects::add_named(&mut expander, project, None);
        }
        return (expander.layers, Ancestors::default());
    };

    let mut expander = Expander::new(loader, Globs::Matching(path_text));
    expander.trust = trust;
    personal.expand(&mut expander);

    let walk = AncestorWalk {
        expander: &mut expander,
        personal,
        context: &key.context,
        path,
        path_text,
    };
    let ancestors = walk.run(inside_path);
    (expander.layers, ancestors)
}

fn text_for_globs(path: &Path, is_directory: bool) -> String {
    let mut text = slashed(path).into_owned();
    if is_directory && !text.ends_with('/') {
        text.push('/');
    }
    text
}
