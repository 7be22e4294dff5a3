//! Turns a file's bytes into text, or into the reason why there is none.

use std::hash::{DefaultHasher, Hasher};
use std::io;
use std::path::Path;
use std::sync::Arc;

use crate::syntax::encoding::{Encoding, decode};
use crate::syntax::{Problem, Source, Span};

/// A hash by which to tell, within one process, that a file's bytes are as they were.
pub(super) fn digest(bytes: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    hasher.write(bytes);
    hasher.finish()
}

/// The text of a file, and what is wrong with its encoding.
pub fn source_of(path: &Path, bytes: Vec<u8>) -> (Arc<Source>, Option<Problem>) {
    let decoded = decode(bytes);
    let error = decoded.error();
    let source = Source::new(path, decoded.text);

    if let Some(error) = error {
        let problem = error.into_problem(&source);
        return (source, Some(problem));
    }

    if let Some(span) = decoded.invalid
        && matches!(decoded.encoding, Encoding::Windows1252 { .. })
    {
        let warning = Problem::warning(&source, span, "this file is not UTF-8")
            .note("it is read as Windows-1252")
            .hint("save it as UTF-8");
        return (source, Some(warning));
    }
    (source, None)
}

/// The problem to report for a file that could not be read.
pub fn unreadable(path: &Path, cause: &io::Error) -> Problem {
    let hint = match cause.kind() {
        io::ErrorKind::PermissionDenied => "allow reading it, such as with `chmod u+r`",
        _ => "put a text file of settings there, or remove it",
    };
    let source = Source::new(path, String::new());
    let message = format!("cannot read this file: {cause}");
    Problem::error(&source, Span::default(), message).hint(hint)
}
