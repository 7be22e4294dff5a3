//! Which layers apply to a path, and in what order; installed packages and bundles; trust.
//!
//! Invariant: the disk is the truth. An answer is checked against it, and
//! watcher events are only hints about when to look.

mod adjust;
mod ancestors;
mod attributes;
mod budget;
mod buffer;
mod bundles;
mod classify;
mod confinement;
mod detection;
mod directories;
pub mod expand;
mod extends;
pub mod formatters;
mod ignored;
mod installed;
pub mod loader;
mod packages;
mod parts;
mod personal;
mod projects;
mod properties;
mod query;
pub mod read_log;
mod repository;
pub mod resources;
mod sample;
mod shared;
mod snapshot;
mod snapshot_cache;
mod snapshot_key;
pub mod sources;
mod tree;
pub mod trust;

pub use buffer::{Buffer, LanguageSource};
pub use bundles::plan;
pub use confinement::Confinement;
pub use parts::{Dialect, Part};
pub use personal::Personal;
pub use projects::format_at;
pub use properties::Properties;
pub use query::{ClientOptions, Query, example_scope};
pub use read_log::{FileProblems, distinct};
pub use repository::repository_top;
pub use shared::Workspace;
pub use snapshot::Snapshot;
pub use snapshot_cache::SnapshotCache;
pub use snapshot_key::{ProjectContext, Projects, SnapshotKey};
pub use tree::TreeEntry;
