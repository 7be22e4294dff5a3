//! A settings file as it was last read: its values, or why there are none.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, Weak};

use super::decoding::{source_of, unreadable};
use crate::formats::editorconfig::{EditorConfig, Link};
use crate::formats::formatters::Config;
use crate::formats::{Bundle, Content, Format, ParsedFile, Section, Weight, editorconfig};
use crate::mutex::lock;
use crate::platform::stamp::{Identity, NO_IDENTITY};
use crate::settings::{Layer, LayerKind, Schema};
use crate::syntax::{Problem, Source};

/// How many chains one file remembers before it forgets them all.
const MAX_CHAINS: usize = 64;

/// One version of a settings file, parsed.
///
/// A change on the disk makes a new value, so what is worked out from this one can be kept in it.
pub struct SettingsFile {
    pub path: PathBuf,
    /// While the file is broken, these are the last values that were good.
    pub parsed: Option<Arc<ParsedFile>>,
    pub identity: Identity,
    /// A hash of the bytes, if they could be read.
    pub digest: Option<u64>,
    /// An error if the file is broken, or a warning about its encoding.
    read_problem: Option<Problem>,
    /// The same file under the path by which it was parsed, if that is another.
    original: Option<Arc<SettingsFile>>,
    /// The text of `parsed` under this file's path, where that was parsed under another.
    own_source: OnceLock<Arc<Source>>,
    last_check: Mutex<Option<LastCheck>>,
    /// The recent chains of EditorConfig sections that end in this file.
    chains: Mutex<Vec<KnownChain>>,
}

/// The problems that the last check found, which hold while its kind and schema are asked for.
struct LastCheck {
    kind: LayerKind,
    schema: Weak<Schema>,
    problems: Arc<[Problem]>,
}

/// For each link of a chain, the layer of its active values and that of its cancelled ones.
type ChainLayers = Arc<[[Arc<Layer>; 2]]>;

/// A chain of EditorConfig sections with its layers, kept so that they are built only once.
struct KnownChain {
    links: Vec<KnownLink>,
    layers: ChainLayers,
}

/// One section of a known chain. It keeps no outdated file alive.
struct KnownLink {
    file: Weak<SettingsFile>,
    section: usize,
}

impl SettingsFile {
    /// Reads text that is not on the disk: an editor's, or text built into the program.
    pub fn from_source(format: Format, source: &Arc<Source>) -> Self {
        let path = source.path().unwrap_or(Path::new(""));
        Self::parse(path, format, source, None, None)
    }

    /// Reads what came from the disk. If that is broken, the values in `last_good` go on applying.
    pub fn from_bytes(
        path: &Path,
        format: Format,
        bytes: io::Result<Vec<u8>>,
        last_good: Option<Arc<ParsedFile>>,
    ) -> Self {
        let bytes = match bytes {
            Ok(bytes) => bytes,
            Err(cause) => return Self::broken(path, unreadable(path, &cause), last_good),
        };

        let (source, encoding_problem) = source_of(path, bytes);
        match encoding_problem {
            Some(problem) if problem.is_error() => Self::broken(path, problem, last_good),
            warning => Self::parse(path, format, &source, warning, last_good),
        }
    }

    fn parse(
        path: &Path,
        format: Format,
        source: &Arc<Source>,
        warning: Option<Problem>,
        last_good: Option<Arc<ParsedFile>>,
    ) -> Self {
        match ParsedFile::parse(format, source) {
            Ok(parsed) => Self::new(path, Some(Arc::new(parsed)), warning),
            Err(error) => Self::broken(path, error.into_problem(source), last_good),
        }
    }

    /// A file that gives only `error`, and the values in `last_good`.
    pub fn broken(path: &Path, error: Problem, last_good: Option<Arc<ParsedFile>>) -> Self {
        let note = if last_good.is_some() {
            "its last good values still apply"
        } else {
            "nothing in this file applies"
        };
        Self::new(path, last_good, Some(error.note(note)))
    }

    fn new(path: &Path, parsed: Option<Arc<ParsedFile>>, read_problem: Option<Problem>) -> Self {
        Self {
            path: path.to_owned(),
            parsed,
            identity: NO_IDENTITY,
            digest: None,
            read_problem,
            original: None,
            own_source: OnceLock::new(),
            last_check: Mutex::default(),
            chains: Mutex::default(),
        }
    }

    /// Records which file on the disk this was read from, and the hash of its bytes.
    pub(super) fn stamped(self, identity: Identity, digest: Option<u64>) -> Self {
        Self {
            identity,
            digest,
            ..self
        }
    }

    /// The same bytes in a file of another identity, as a save by renaming leaves them.
    pub(super) fn moved(&self, identity: Identity) -> Self {
        Self::new(&self.path, self.parsed.clone(), self.read_problem.clone())
            .stamped(identity, self.digest)
    }

    /// `original` as found by another path, such as a link's. It shares the parse, and has its
    /// own last good values.
    pub(super) fn twin(
        original: Arc<Self>,
        path: &Path,
        last_good: Option<Arc<ParsedFile>>,
    ) -> Self {
        let read_problem = original.read_problem.clone().map(|problem| Problem {
            source: problem.source.at(path),
            ..problem
        });
        let twin = match read_problem {
            Some(error) if error.is_error() => Self::broken(path, error, last_good),
            warning => Self::new(path, original.parsed.clone(), warning),
        };

        Self {
            identity: original.identity,
            digest: original.digest,
            original: Some(original),
            ..twin
        }
    }

    /// Whether all that is made from it passes through [`Self::own_layer`] and [`Self::problems`],
    /// which give a twin its own path.
    pub(super) fn can_be_shared(&self) -> bool {
        self.error().is_some() || self.section().is_some() || self.editorconfig().is_some()
    }

    /// One of its layers, with origins that name the path by which this file was found.
    pub fn own_layer(&self, layer: &Arc<Layer>) -> Arc<Layer> {
        let Some(source) = self.source_in_place_of(&layer.source) else {
            return layer.clone();
        };
        let mut own = Layer::clone(layer);
        own.source = source;
        Arc::new(own)
    }

    /// `None` if `source`, which is that of `parsed`, names this file's path already.
    fn source_in_place_of(&self, source: &Source) -> Option<Arc<Source>> {
        if source.path()?.as_os_str() == self.path.as_os_str() {
            return None;
        }
        Some(
            self.own_source
                .get_or_init(|| source.at(&self.path))
                .clone(),
        )
    }

    /// What it costs a query.
    pub fn weight(&self) -> Weight {
        let mut weight = self
            .parsed
            .as_ref()
            .map(|parsed| parsed.weight)
            .unwrap_or_default();
        if let Some(error) = self.error() {
            weight.bytes += error.source.text().len();
        }
        weight
    }

    pub fn content(&self) -> Option<&Content> {
        Some(&self.parsed.as_ref()?.content)
    }

    pub fn section(&self) -> Option<&Section> {
        self.parsed.as_ref()?.section()
    }

    pub fn editorconfig(&self) -> Option<&EditorConfig> {
        match self.content()? {
            Content::EditorConfig(config) => Some(config),
            _ => None,
        }
    }

    pub fn formatter(&self) -> Option<&Config> {
        match self.content()? {
            Content::Formatter(config) => Some(config),
            _ => None,
        }
    }

    pub fn bundle(&self) -> Option<&Bundle> {
        match self.content()? {
            Content::Bundle(bundle) => Some(bundle),
            _ => None,
        }
    }

    /// Why the file is broken, if it is.
    pub fn error(&self) -> Option<&Problem> {
        self.read_problem
            .as_ref()
            .filter(|problem| problem.is_error())
    }

    /// Everything that is wrong with it, in the order of the text.
    pub fn problems(&self, kind: LayerKind, schema: &Arc<Schema>) -> Arc<[Problem]> {
        let mut last_check = lock(&self.last_check);
        if let Some(check) = last_check.as_ref()
            && check.kind == kind
            && check.schema.as_ptr() == Arc::as_ptr(schema)
        {
            return Arc::clone(&check.problems);
        }

        let mut problems = self.find_problems(kind, schema);
        problems.sort_by_key(|problem| problem.span.start());

        let problems: Arc<[Problem]> = problems.into();
        *last_check = Some(LastCheck {
            kind,
            schema: Arc::downgrade(schema),
            problems: Arc::clone(&problems),
        });
        problems
    }

    fn find_problems(&self, kind: LayerKind, schema: &Arc<Schema>) -> Vec<Problem> {
        // The values of a broken file come from an older text, where their problems would point.
        if let Some(error) = self.error() {
            return vec![error.clone()];
        }

        let mut problems = Vec::new();
        if let Some(original) = &self.original {
            problems.extend_from_slice(&original.problems(kind, schema));
        } else if let Some(parsed) = &self.parsed {
            problems.extend(self.read_problem.clone());
            problems.extend_from_slice(&parsed.check(kind, schema));
        }

        for problem in &mut problems {
            if let Some(source) = self.source_in_place_of(&problem.source) {
                problem.source = source;
            }
        }
        problems
    }
}

impl KnownChain {
    fn build(chain: &[(&Arc<SettingsFile>, usize)]) -> Self {
        let mut links = Vec::with_capacity(chain.len());
        let mut sections = Vec::with_capacity(chain.len());
        for &(file, section) in chain {
            links.push(KnownLink {
                file: Arc::downgrade(file),
                section,
            });
            if let Some(file) = file.editorconfig() {
                sections.push(Link { file, section });
            }
        }

        let mut layers = Vec::with_capacity(chain.len());
        for (pair, (file, _)) in editorconfig::layers(&sections).into_iter().zip(chain) {
            layers.push(pair.map(|layer| file.own_layer(&layer)));
        }
        Self {
            links,
            layers: layers.into(),
        }
    }

    fn matches(&self, chain: &[(&Arc<SettingsFile>, usize)]) -> bool {
        if self.links.len() != chain.len() {
            return false;
        }
        self.links
            .iter()
            .zip(chain)
            .all(|(link, &(file, section))| {
                link.file.as_ptr() == Arc::as_ptr(file) && link.section == section
            })
    }
}

/// The layers of a chain of EditorConfig files, each with the index of one of its sections.
///
/// Paths that match the same sections share the same layers.
pub fn chain_layers(chain: &[(&Arc<SettingsFile>, usize)]) -> ChainLayers {
    let Some((closest, _)) = chain.last() else {
        return Arc::default();
    };

    let mut known_chains = lock(&closest.chains);
    if let Some(known) = known_chains.iter().find(|known| known.matches(chain)) {
        return Arc::clone(&known.layers);
    }
    if known_chains.len() == MAX_CHAINS {
        known_chains.clear();
    }

    let built = KnownChain::build(chain);
    let layers = Arc::clone(&built.layers);
    known_chains.push(built);
    layers
}
