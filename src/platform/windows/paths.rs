//! Gives the many spellings of a Windows path one form: `C:\a\b` or `\\server\share\a\b`.

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::io;
use std::os::windows::ffi::OsStringExt;
use std::path::{Component, Path, PathBuf, Prefix};

use windows_sys::Win32::Foundation::INVALID_HANDLE_VALUE;
use windows_sys::Win32::Storage::FileSystem::{FindClose, FindFirstFileW, WIN32_FIND_DATAW};

use super::calls::wide_path;
use crate::syntax::slashed;

/// Adds a part to a path that is being folded. A drive gets a capital, and `\\?\` goes.
pub fn push(path: &mut PathBuf, part: Component<'_>) {
    let prefix = match part {
        Component::Prefix(prefix) => prefix,
        Component::Normal(name) if name.as_encoded_bytes().contains(&b'/') => {
            return push_slashed(path, &name.to_string_lossy());
        }
        Component::Normal(name) => return push_name(path, name),
        _ => return path.push(part),
    };

    match prefix.kind() {
        Prefix::Disk(letter) | Prefix::VerbatimDisk(letter) => {
            path.push(format!("{}:", char::from(letter.to_ascii_uppercase())));
        }
        Prefix::UNC(server, share) | Prefix::VerbatimUNC(server, share) => {
            // Editors write a URI's host in lower case, so that is the one spelling.
            let mut root = OsString::from(r"\\");
            root.extend([&*server.to_ascii_lowercase(), r"\".as_ref(), share]);
            path.push(root);
            path.push(r"\");
        }
        Prefix::Verbatim(_) | Prefix::DeviceNS(_) => path.push(part),
    }
}

/// After `\\?\` a slash parts nothing, but it does once that start has gone.
fn push_slashed(path: &mut PathBuf, names: &str) {
    for name in names.split('/') {
        if name == ".." {
            path.pop();
        } else if !name.is_empty() && name != "." {
            push_name(path, name.as_ref());
        }
    }
}

/// `PathBuf::push` would take a name such as `C:x` for a drive, and drop all that came before it.
fn push_name(path: &mut PathBuf, name: &OsStr) {
    path.push("");
    path.as_mut_os_string().push(name);
}

/// A folded path with each name in the letter case that it has on the disk, as far as it exists.
///
/// Globs then match as they do on other systems, however the path was typed.
pub fn respell(path: PathBuf) -> PathBuf {
    let mut respelt = PathBuf::with_capacity(path.as_os_str().len());
    let mut exists = path.is_absolute();
    for part in path.components() {
        push(&mut respelt, part);
        let Component::Normal(name) = part else {
            continue;
        };
        if !exists {
            continue;
        }

        match name_on_disk(&respelt) {
            // A short name such as `PROGRA~1` is more than another case, and stays.
            Ok(on_disk) if lower_case(&on_disk) == lower_case(name) => {
                respelt.set_file_name(on_disk);
            }
            Ok(_) => {}
            Err(error) => exists = error.kind() == io::ErrorKind::PermissionDenied,
        }
    }
    respelt
}

fn lower_case(name: &OsStr) -> String {
    name.to_string_lossy().to_lowercase()
}

fn name_on_disk(path: &Path) -> io::Result<OsString> {
    let mut found = WIN32_FIND_DATAW::default();

    // SAFETY: the path ends in a zero, and the search is closed once.
    unsafe {
        let search = FindFirstFileW(wide_path(path).as_ptr(), &mut found);
        if search == INVALID_HANDLE_VALUE {
            return Err(io::Error::last_os_error());
        }
        FindClose(search);
    }

    let name = found.cFileName.split(|unit| *unit == 0).next();
    Ok(OsString::from_wide(name.unwrap_or_default()))
}

/// Resolves what joining cannot: `D:a` counts from the working directory of its own drive.
pub fn complete(joined: PathBuf) -> PathBuf {
    if joined.is_absolute() {
        return joined;
    }
    std::path::absolute(&joined).unwrap_or(joined)
}

/// Whether reading `path` would reach a machine or a device that `base` does not lie on.
///
/// Windows logs in to any server that a path names, with the user's credentials.
pub fn is_elsewhere(path: &Path, base: &Path) -> bool {
    match path.components().next() {
        Some(Component::Prefix(prefix)) if !matches!(prefix.kind(), Prefix::Disk(_)) => {
            !base.starts_with(prefix.as_os_str())
        }
        _ => false,
    }
}

/// The path that `bytes` spell in UTF-8.
pub fn from_bytes(bytes: &[u8]) -> Cow<'_, Path> {
    match String::from_utf8_lossy(bytes) {
        Cow::Borrowed(text) => Cow::Borrowed(Path::new(text)),
        Cow::Owned(text) => Cow::Owned(text.into()),
    }
}

/// The bytes of `path`, with `/` between its parts.
pub fn to_slashed_bytes(path: &Path) -> Cow<'_, [u8]> {
    Cow::Owned(slashed(path).into_owned().into_bytes())
}

/// The path in a `file:` URI, from its decoded parts. `host` is `None` for this machine.
pub fn from_uri<'a>(host: Option<&str>, path: &'a [u8]) -> Option<Cow<'a, Path>> {
    let path = String::from_utf8_lossy(path);
    let text = match host {
        // Some editors leave out the third slash.
        Some(host) if starts_with_drive(host) => format!("{host}{path}/"),
        // A path without a drive is on the current one, as it is everywhere in Windows.
        Some("") => std::path::absolute(&*path).ok()?.to_str()?.to_owned(),
        Some(host) => format!("//{host}{path}"),
        None => match path.trim_start_matches(['/', '\\']) {
            rest if starts_with_drive(rest) => format!("{rest}/"),
            _ => path.into_owned(),
        },
    };

    let path = PathBuf::from(text.replace('/', r"\"));
    is_on_drive_or_share(&path).then_some(Cow::Owned(path))
}

/// A device, or a start such as `\\` or `\\?\C:` that lacks a part, is no place for files.
fn is_on_drive_or_share(path: &Path) -> bool {
    let mut parts = path.components();
    let Some(Component::Prefix(prefix)) = parts.next() else {
        return false;
    };

    match prefix.kind() {
        Prefix::Disk(_) | Prefix::VerbatimDisk(_) => parts.next() == Some(Component::RootDir),
        Prefix::UNC(server, share) | Prefix::VerbatimUNC(server, share) => {
            // Written again, such a name would read as a device or as a drive.
            [server, share].iter().all(|name| {
                let name = name.to_string_lossy();
                !matches!(&*name, "" | "." | "?") && !name.contains(':')
            })
        }
        Prefix::Verbatim(_) | Prefix::DeviceNS(_) => false,
    }
}

/// What follows `file://` for `path`: a start that needs no escaping, and the rest.
pub fn to_uri(path: &Path) -> (String, Cow<'_, [u8]>) {
    let mut rest = to_slashed_bytes(path).into_owned();
    let mut start = String::new();
    if rest.starts_with(b"//") {
        rest.drain(..2);
    } else if let [letter, b':', ..] = rest[..] {
        start = format!("/{}:", char::from(letter));
        rest.drain(..2);
    }
    (start, Cow::Owned(rest))
}

fn starts_with_drive(text: &str) -> bool {
    matches!(
        text.as_bytes(),
        [letter, b':'] | [letter, b':', b'/' | b'\\', ..] if letter.is_ascii_alphabetic()
    )
}
