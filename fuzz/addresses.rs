//! What must hold of any text that is taken for a URI or for a path, on every system.

use std::path::Path;

use crate::platform::paths;
use crate::uri::{self, Address};

const DIRECTORY: &str = if cfg!(windows) { r"C:\repo" } else { "/repo" };

pub fn check(text: &str) {
    if let Ok(Address::File(path)) = Address::parse(text) {
        check_spelling(&path);
    }

    let directory = Path::new(DIRECTORY);
    if let Some(path) = paths::written_nearby(text, directory, directory) {
        // A stranger's file must not lead to a share or a device.
        assert!(!path.to_string_lossy().starts_with(r"\\"), "{path:?}");
        assert_eq!(paths::fold(&path).as_os_str(), path.as_os_str());
    }
}

/// A path has one spelling, which its own URI leads back to.
fn check_spelling(path: &Path) {
    assert!(path.is_absolute(), "{path:?}");
    assert_eq!(paths::fold(path).as_os_str(), path.as_os_str());

    let uri = uri::from_path(path);
    assert_eq!(uri::to_path(&uri).ok().as_deref(), Some(path), "{uri}");
}
