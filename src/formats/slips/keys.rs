//! Keys that hold a pasted character, and other tools' keys that miss a known one.

use std::sync::Arc;

use crate::formats::reader::Reader;
use crate::settings::spelling::closest;
use crate::settings::synonyms::{Vocabulary, synonym};
use crate::syntax::{Node, Pasted, Problem, Source, Span, excerpt};

/// Warns of each key in `tree`, at any depth, that is not the one that its reader sees.
pub fn warn_of_pasted_keys(reader: &mut Reader<'_>, tree: &Node) {
    for entry in tree.entries() {
        if reader.problems.is_full() {
            return;
        }
        if let Some(problem) = pasted_key(reader.source, entry.key_span, &entry.key) {
            let retyped = Pasted::retyped(&entry.key);
            reader.problems.push(problem.mend_with_string(&retyped));
        }
        warn_of_pasted_keys(reader, &entry.value);
    }
}

/// The warning for a `key` with a pasted character, or a dotted one with a space at its edge.
pub fn pasted_key(source: &Arc<Source>, span: Span, key: &str) -> Option<Problem> {
    let cause = match Pasted::in_name(key) {
        Some(pasted) => format!("holds {}", pasted.describe()),
        None if has_stray_space(key) => "starts or ends with a space".to_owned(),
        None => return None,
    };

    let retyped = excerpt(&Pasted::retyped(key));
    let problem = Problem::warning(source, span, format!("the key `{retyped}` {cause}"))
        .note("it counts as another key")
        .hint(format!("delete it and type `{retyped}` afresh"));
    Some(problem)
}

/// Selectors and globs are left to their own checks, and a space may be a key by itself.
fn has_stray_space(key: &str) -> bool {
    let name = key.trim_matches(' ');
    name.len() < key.len()
        && name.contains('.')
        && name.starts_with(|character: char| character.is_ascii_alphabetic())
        && !name.contains([' ', '*'])
}

/// The key of `vocabulary` that `written` is a slip away from, or is another tool's name for.
///
/// `known` are the keys of that vocabulary which strata reads.
pub fn meant_key(
    written: &str,
    known: &[&'static str],
    vocabulary: Vocabulary,
) -> Option<&'static str> {
    if known.contains(&written) {
        return None;
    }
    if let Some(meant) = closest(written, known.iter().copied()) {
        return Some(meant);
    }

    let name = match written.split_once('.') {
        None => written,
        Some(("editor" | "files" | "file", name)) => name,
        Some(_) => return None,
    };
    synonym(name, vocabulary)
}

/// A warning about a key that should be `meant`. It is for the caller to offer the mend.
pub fn missed_key(reader: &Reader<'_>, span: Span, written: &str, meant: &str) -> Problem {
    let message = format!(
        "unknown key `{}`; did you mean `{meant}`?",
        excerpt(written)
    );
    reader
        .warning(span, message)
        .note(format!("it has no effect on `{meant}`"))
        .hint(format!("rename it to `{meant}`"))
}
