//! Reads one path again when its stamp changes, and carries a file's values through a save.

use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use std::{fs, io};

use super::contents::{Contents, FileState, LastChange, ReadKind};
use super::originals::{OriginalKey, Originals};
use crate::files::decoding;
use crate::files::settings_file::SettingsFile;
use crate::files::{disk, names};
use crate::formats::{Format, ParsedFile};
use crate::language::MAX_TEXT_BYTES;
use crate::mutex::lock;
use crate::platform::SystemError;
use crate::platform::stamp::{FileKind, Identity, NO_IDENTITY, Stamp};
use crate::syntax::encoding::decode;

/// A file that is gone or empty for longer than this was not in the middle of a save.
const SAVE_TIMEOUT: Duration = Duration::from_secs(2);
const MAX_FIRST_LINE_BYTES: u64 = 512;

/// Larger files are parsed one at a time, so that several clients' peaks of memory do not add up.
const LARGE_BYTES: usize = 512 << 10;
static LARGE_PARSES: Mutex<()> = Mutex::new(());

/// A path's stamp, or why it has none. Either one stands for the contents while it stays the same.
type StampResult = Result<Stamp, SystemError>;

/// What was last read at one path, with all that the next read needs to know of it.
#[derive(Default)]
pub(super) struct PathReader {
    /// `None` if no stamp vouches for the contents, so that the next update has to read.
    stamp: Option<StampResult>,
    contents: Contents,
    displaced: Option<DisplacedValues>,
    last_change: Option<LastChange>,
}

/// The values that a file had before it went missing or empty.
///
/// Many editors remove or empty a file in order to save it. If what they then write is broken,
/// these are its last good values.
struct DisplacedValues {
    parsed: Arc<ParsedFile>,
    since: Instant,
}

impl PathReader {
    pub fn contents(&self) -> &Contents {
        &self.contents
    }

    pub fn last_change(&self) -> Option<LastChange> {
        self.last_change
    }

    /// Reads `path` if its stamp is new, and returns whether the contents have changed.
    pub fn update(&mut self, path: &Path, kind: ReadKind, originals: &Mutex<Originals>) -> bool {
        let stamp = Stamp::of(path);
        if self.stamp == Some(stamp) {
            return false;
        }

        // This is judged before reading, so that a write after the read has a later stamp.
        let is_too_recent = stamp.is_ok_and(|stamp| stamp.is_too_recent());
        self.stamp = if is_too_recent { None } else { Some(stamp) };

        let contents = match kind {
            ReadKind::File(format) => self.read_settings(path, format, stamp, originals),
            ReadKind::Names(names) => self.find_names(path, names, stamp),
            ReadKind::Listing => list_directory(path, stamp).unwrap_or_default(),
            ReadKind::FirstLine => read_first_line(path, stamp).unwrap_or_default(),
            ReadKind::Text => read_text(path, stamp).unwrap_or_default(),
        };
        if contents.is_same(&self.contents) {
            return false;
        }

        self.last_change = contents
            .is_loss_after(&self.contents)
            .and_then(|is_loss| dated_change(stamp, is_loss));
        self.contents = contents;
        true
    }

    /// Where a directory was closed to us, its files keep their places and report that themselves.
    fn find_names(&self, directory: &Path, names: &[&str], stamp: StampResult) -> Contents {
        if stamp.is_err_and(SystemError::is_denied) {
            return match self.contents {
                Contents::Names(found) if found != 0 => Contents::Names(found),
                _ => Contents::Closed,
            };
        }
        if !is_directory(stamp) {
            return Contents::Nothing;
        }

        let found_before = match self.contents {
            Contents::Names(bits) => bits,
            _ => 0,
        };
        let size = stamp.map_or(0, |stamp| stamp.size);
        names::find(directory, size, names, found_before).map_or(Contents::Closed, Contents::Names)
    }

    fn read_settings(
        &mut self,
        path: &Path,
        format: Format,
        stamp: StampResult,
        originals: &Mutex<Originals>,
    ) -> Contents {
        let contents = self.load_settings(path, format, stamp, originals);

        match contents.state_of_file() {
            FileState::Good | FileState::Broken => self.displaced = None,
            FileState::Absent | FileState::Blank => {
                if let Some(parsed) = self.current_values() {
                    self.displaced = Some(DisplacedValues {
                        parsed,
                        since: Instant::now(),
                    });
                }
            }
        }
        contents
    }

    /// Parses the file, unless its bytes have been parsed, under this path or another.
    fn load_settings(
        &mut self,
        path: &Path,
        format: Format,
        stamp: StampResult,
        originals: &Mutex<Originals>,
    ) -> Contents {
        let identity = stamp.map_or(NO_IDENTITY, |stamp| stamp.identity);
        let key = OriginalKey::new(identity, format, path);
        let proving_stamp = self.stamp.and_then(Result::ok);

        let known = proving_stamp.and_then(|stamp| lock(originals).with_stamp(&key, stamp));
        if let Some(original) = known {
            let unchanged = self.with_same_bytes(identity, original.digest);
            return unchanged.unwrap_or_else(|| self.twin_of(original, path));
        }

        let bytes = match stamp {
            Ok(stamp) => disk::read_stamped(path, &stamp),
            Err(error) => Err(error.into()),
        };
        if bytes.as_ref().is_err_and(disk::is_absent) {
            return Contents::Nothing;
        }
        if bytes.as_ref().is_err_and(may_be_temporary) {
            self.stamp = None;
        }

        let digest = bytes.as_deref().ok().map(decoding::digest);
        if let Some(unchanged) = self.with_same_bytes(identity, digest) {
            return unchanged;
        }
        let known = digest.and_then(|digest| lock(originals).with_digest(&key, digest));
        if let Some(original) = known {
            lock(originals).record(key, &original, proving_stamp);
            return self.twin_of(original, path);
        }

        let is_large = bytes.as_ref().is_ok_and(|bytes| bytes.len() > LARGE_BYTES);
        let turn = is_large.then(|| lock(&LARGE_PARSES));
        let file = SettingsFile::from_bytes(path, format, bytes, self.last_good_values());
        drop(turn);
        let file = Arc::new(file.stamped(identity, digest));

        let mut originals = lock(originals);
        originals.parses += 1;
        if digest.is_some() {
            originals.record(key, &file, proving_stamp);
        }
        Contents::File(file)
    }

    /// The contents that there are, if they came from bytes with this hash.
    fn with_same_bytes(&self, identity: Identity, digest: Option<u64>) -> Option<Contents> {
        let Contents::File(old) = &self.contents else {
            return None;
        };
        if digest.is_none() || old.digest != digest {
            return None;
        }

        if old.identity == identity {
            return Some(self.contents.clone());
        }
        Some(Contents::File(Arc::new(old.moved(identity))))
    }

    fn twin_of(&self, original: Arc<SettingsFile>, path: &Path) -> Contents {
        let twin = SettingsFile::twin(original, path, self.last_good_values());
        Contents::File(Arc::new(twin))
    }

    /// The values that apply now, unless the file is missing or blank.
    fn current_values(&self) -> Option<Arc<ParsedFile>> {
        let Contents::File(file) = &self.contents else {
            return None;
        };
        file.parsed.clone().filter(|parsed| !parsed.is_blank)
    }

    /// The values that go on applying if the file turns out to be broken.
    fn last_good_values(&self) -> Option<Arc<ParsedFile>> {
        if let Some(parsed) = self.current_values() {
            return Some(parsed);
        }

        let displaced = self.displaced.as_ref()?;
        if displaced.since.elapsed() >= SAVE_TIMEOUT {
            return None;
        }
        Some(Arc::clone(&displaced.parsed))
    }
}

/// What has no stamp any more may have gone just now. `None` if the change has no time here.
fn dated_change(stamp: StampResult, is_loss: bool) -> Option<LastChange> {
    let age = match stamp {
        Ok(stamp) => stamp.age(),
        Err(_) => Duration::ZERO,
    };
    let at = Instant::now().checked_sub(age)?;
    Some(LastChange { at, is_loss })
}

/// Whether a read could succeed later under the same stamp, as when descriptors have run out.
fn may_be_temporary(error: &io::Error) -> bool {
    SystemError::of(error).is_some_and(|error| !error.is_denied())
}

fn is_directory(stamp: StampResult) -> bool {
    stamp.is_ok_and(|stamp| stamp.kind == FileKind::Directory)
}

fn list_directory(path: &Path, stamp: StampResult) -> Option<Contents> {
    if !is_directory(stamp) {
        return None;
    }
    let entries = match fs::read_dir(path) {
        Ok(entries) => entries,
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
            return Some(Contents::Closed);
        }
        Err(_) => return None,
    };

    let mut names = Vec::new();
    for entry in entries.flatten() {
        if let Ok(name) = entry.file_name().into_string()
            && !name.starts_with('.')
        {
            names.push(name);
        }
    }

    names.sort_unstable();
    Some(Contents::Listing(names.into()))
}

fn read_first_line(path: &Path, stamp: StampResult) -> Option<Contents> {
    let bytes = disk::read_start(path, &stamp.ok()?, MAX_FIRST_LINE_BYTES).ok()?;
    let text = decode(bytes).text;
    let line = text.split(['\n', '\r']).next().unwrap_or("");
    Some(Contents::Text(line.into()))
}

fn read_text(path: &Path, stamp: StampResult) -> Option<Contents> {
    let stamp = stamp.ok()?;
    let limit = MAX_TEXT_BYTES as u64;
    if stamp.size > limit {
        return None;
    }

    let bytes = disk::read_start(path, &stamp, limit).ok()?;
    Some(Contents::Text(decode(bytes).text.into()))
}
