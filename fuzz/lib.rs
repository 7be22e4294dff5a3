//! The modules under test. strata has no library, so they are compiled here a second time.

#![allow(
    dead_code,
    unused_imports,
    reason = "the binary uses what the targets do not"
)]

pub mod addresses;
#[path = "../src/error.rs"]
mod error;
#[path = "../src/formats/mod.rs"]
pub mod formats;
#[path = "../src/protocol/framing.rs"]
pub mod framing;
#[path = "../src/indentation/mod.rs"]
pub mod indentation;
#[path = "../src/language/mod.rs"]
pub mod language;
mod platform;
#[path = "../src/settings/mod.rs"]
pub mod settings;
#[path = "../src/syntax/mod.rs"]
pub mod syntax;
#[path = "../src/protocol/uri.rs"]
mod uri;

use std::path::Path;

use formats::{Content, Format, ParsedFile};
use syntax::Source;

/// The content of the file `name` in `/repo`, if it parses. Each problem must lie in its text.
pub fn parse_checked(format: Format, name: &str, text: &str) -> Option<Content> {
    let source = Source::new(&Path::new("/repo").join(name), text.to_owned());
    let file = ParsedFile::parse(format, &source).ok()?;
    for problem in file.problems.iter() {
        assert!(source.text().get(problem.span.range()).is_some());
    }
    Some(file.content)
}

/// `text` without empty parts, as every path is by the time that a pattern sees it.
pub fn relative_path(text: &str) -> String {
    let parts: Vec<&str> = text.split('/').filter(|part| !part.is_empty()).collect();
    parts.join("/")
}
