//! The part of `platform` that reads paths. No name is looked up, so none reaches a disk or a host.

#[path = "../src/platform/paths.rs"]
pub mod paths;

#[cfg(windows)]
#[path = "../src/platform/windows/calls.rs"]
mod calls;
#[cfg_attr(unix, path = "../src/platform/unix/paths.rs")]
#[cfg_attr(windows, path = "../src/platform/windows/paths.rs")]
mod system_paths;

mod system {
    pub mod paths {
        use std::path::PathBuf;

        pub use crate::platform::system_paths::*;

        pub fn respell(path: PathBuf) -> PathBuf {
            path
        }
    }
}

pub mod surroundings {
    pub fn host_name() -> String {
        "desk.example".into()
    }
}
