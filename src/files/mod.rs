//! Reads, caches and replaces files, with no idea of precedence.

pub mod atomic;
pub mod cache;
mod decoding;
pub mod disk;
mod names;
pub mod obstacles;
pub mod settings_file;

pub use cache::Revision;
pub use decoding::{source_of, unreadable};
pub use settings_file::SettingsFile;
