//! The only place that names an operating system.
//!
//! Invariant: what the other folders use from here names no type of one system, so a port changes
//! this folder alone. Each family of systems has a folder, with the same modules in it. The files
//! beside those folders serve all systems.

#[cfg_attr(
    windows,
    allow(dead_code, reason = "Windows polls, so it raises no event")
)]
mod backend;
mod homes;
pub mod links;
mod lock_files;
pub mod paths;
pub mod program;
pub mod service;
pub mod stamp;
mod temporary_name;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

pub use backend::IS_POLLING_USUAL;
pub use homes::Homes;
pub use system::system_error::{SystemError, is_absent, may_be_below_file};
pub use system::{
    child, connection, conventions, events, limits, locks, process, reading, signals, stdio,
    streams, surroundings, writing,
};
#[cfg(unix)]
use unix as system;
#[cfg(windows)]
use windows as system;
