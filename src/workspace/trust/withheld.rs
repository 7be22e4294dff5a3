//! Tells whether holding a layer back loses anything that the user should hear about.

use std::path::PathBuf;

use crate::formats::Format;
use crate::settings::{Layer, Table};
use crate::syntax::Span;

/// Keys that strata reads itself, although they may leave no mapped value behind.
const READ_BY_STRATA: [&str; 8] = [
    "editor.detectIndentation",
    "editor.indentSize",
    "files.associations",
    "files.trimFinalNewlines",
    "files.trimTrailingWhitespaceInRegexAndStrings",
    "zed.file_types",
    "zed.line_ending",
    "zed.show_wrap_guides",
];

/// A file whose settings were kept from language servers, and the next step to let them through.
#[derive(Clone, Debug, PartialEq)]
pub struct Withheld {
    pub file: PathBuf,
    /// The directory to trust, without links.
    pub directory: PathBuf,
    /// It is the home directory or one above it, so trusting it would trust every clone.
    pub is_too_wide: bool,
}

/// Whether `whole` has a key that `harmless` lacks, other than those that strata maps itself.
pub(super) fn is_worth_telling(format: Option<Format>, whole: &Layer, harmless: &Layer) -> bool {
    // Of other tools' files, only editors' can be meant for a language server.
    if let Some(format) = format
        && format.is_mapped
        && format.editor.is_none()
    {
        return false;
    }

    // A mapped value points at the key as written, so both have the same span.
    let mut passed = Vec::new();
    for block in &harmless.blocks {
        collect_key_spans(&block.table, &mut passed);
    }
    passed.sort_by_key(|span| span.start());

    whole
        .blocks
        .iter()
        .any(|block| has_other_key(&block.table, "", &passed))
}

fn collect_key_spans(table: &Table, spans: &mut Vec<Span>) {
    for (_, setting) in table.iter() {
        match setting.table() {
            Some(inner) => collect_key_spans(inner, spans),
            None => spans.push(setting.key_span),
        }
    }
}

/// `prefix` is the table's key with a final dot. `passed` is sorted.
fn has_other_key(table: &Table, prefix: &str, passed: &[Span]) -> bool {
    for (name, setting) in table.iter() {
        let key = format!("{prefix}{name}");
        if READ_BY_STRATA.contains(&key.as_str()) {
            continue;
        }

        let is_other = match setting.table() {
            Some(inner) => has_other_key(inner, &format!("{key}."), passed),
            None => passed
                .binary_search_by_key(&setting.key_span.start(), |span| span.start())
                .is_err(),
        };
        if is_other {
            return true;
        }
    }
    false
}
