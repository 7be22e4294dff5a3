//! From a path, a language id or a position to a scope.
//!
//! Invariant: no disk access, and no grammar is loaded until a position is asked for.

mod associations;
mod detect;
mod glob;
mod lines;
pub mod near;
mod table;
mod text;
mod tokens;

pub use associations::associated_language;
pub use detect::{FileType, by_first_line, by_path, is_script};
pub use glob::Glob;
pub use table::Language;
pub use text::Text;
pub use tokens::{MAX_TEXT_BYTES, acknowledgements};

#[cfg(test)]
mod tests;
