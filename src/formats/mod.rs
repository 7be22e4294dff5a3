//! A file's text becomes layers and problems. `registry` lists the formats.
//!
//! Invariant: no disk access. A bad value costs only itself; only text that does not parse fails
//! a file.

pub mod atom;
mod content;
pub mod editorconfig;
mod editors;
mod format;
pub mod formatters;
mod mapping;
pub mod native;
mod parsed_file;
pub mod paths;
mod reader;
pub mod registry;
mod section;
mod slips;
mod weight;

pub use atom::{Manifest, resources};
pub use content::Content;
pub use editors::{CODE_WORKSPACE, VSCODE, Variables};
pub use format::{Format, OtherEditor, Search, Shape};
pub use native::{Bundle, json_schema, write};
pub use parsed_file::ParsedFile;
pub use registry::governed_directory;
pub use section::{FileGlob, Section, relative_to, unknown_sibling};
pub use slips::selectors::meant_selector;
pub use weight::Weight;
