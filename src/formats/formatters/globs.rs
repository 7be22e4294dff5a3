//! The lists of patterns in formatters' files.

use syntect::parsing::Regex;

use crate::formats::Weight;
use crate::formats::paths::alternatives;
use crate::formats::paths::wildcard::{matches_path, matches_text};
use crate::formats::reader::Reader;
use crate::formats::slips::globs::{GlobSyntax, Slip};
use crate::syntax::{Node, Span, excerpt};

const MAX_REGEX_BYTES: usize = 16 << 10;

/// One glob of a list.
pub(super) struct Glob {
    /// It started with `!`. What that means is up to the tool.
    pub is_negated: bool,
    pub has_slash: bool,
    alternatives: Vec<String>,
}

impl Glob {
    /// `None`, with a warning, if `text` is past a limit.
    pub fn read(reader: &mut Reader<'_>, text: &str, span: Span) -> Option<Self> {
        if !reader.has_room_for_patterns() {
            return None;
        }

        let is_negated = text.starts_with('!') && !text.starts_with("!(");
        let mut pattern = text;
        if is_negated {
            pattern = pattern.trim_start_matches('!');
        }

        match alternatives(pattern.trim_start_matches("./")) {
            Ok(alternatives) => {
                reader.charge_for_pattern(Weight::of_texts(&alternatives));
                Some(Self {
                    is_negated,
                    has_slash: text.contains('/'),
                    alternatives,
                })
            }
            Err(cause) => {
                refuse(reader, text, span, &cause);
                None
            }
        }
    }

    /// The globs under `key` in `table`, which holds one or a list of them.
    pub fn list(reader: &mut Reader<'_>, table: &Node, key: &str) -> Vec<Self> {
        for item in table.get(key).map_or(&[][..], one_or_many) {
            warn_of_slip(reader, item);
        }
        Self::rewritten_list(reader, table, key, str::to_owned)
    }

    /// Like [`Self::list`], for a tool whose globs `rewrite` has to bring into the usual form.
    pub fn rewritten_list(
        reader: &mut Reader<'_>,
        table: &Node,
        key: &str,
        rewrite: fn(&str) -> String,
    ) -> Vec<Self> {
        let Some(list) = table.get(key) else {
            return Vec::new();
        };

        let mut globs = Vec::new();
        for (text, span) in reader.strings(key, list) {
            globs.extend(Self::read(reader, &rewrite(&text), span));
        }
        globs
    }

    /// Here `*` stops at a `/`.
    pub fn matches(&self, path: &str) -> bool {
        let mut patterns = self.alternatives.iter();
        patterns.any(|pattern| matches_path(pattern, path))
    }

    /// Here `*` crosses a `/`.
    pub fn matches_as_text(&self, path: &str) -> bool {
        let mut patterns = self.alternatives.iter();
        patterns.any(|pattern| matches_text(pattern, path))
    }
}

/// A regular expression for paths, as Python's and Ruby's tools have them.
pub(super) struct PathRegex(Regex);

impl PathRegex {
    /// `None`, with a warning, if `text` is not one.
    pub fn read(reader: &mut Reader<'_>, text: &str, span: Span) -> Option<Self> {
        if text.len() > MAX_REGEX_BYTES {
            let cause = format!("it is longer than the limit of {MAX_REGEX_BYTES} bytes");
            refuse(reader, text, span, &cause);
            return None;
        }

        reader.charge_for_pattern(Weight::of_automaton(text));
        if !reader.has_room_for_patterns() {
            return None;
        }
        if Regex::try_compile(text).is_some() {
            refuse(reader, text, span, "it is not a regular expression");
            return None;
        }
        Some(Self(Regex::new(text.to_owned())))
    }

    /// A search that backtracks past the engine's limit finds nothing.
    pub fn is_found_in(&self, path: &str) -> bool {
        self.0.search(path, 0, path.len(), None)
    }
}

fn one_or_many(node: &Node) -> &[Node] {
    if node.as_str().is_some() {
        return std::slice::from_ref(node);
    }
    node.items()
}

/// Only a list is judged, since the tools differ in most other signs.
fn warn_of_slip(reader: &mut Reader<'_>, item: &Node) {
    if let Some(glob) = item.as_str()
        && glob.contains(',')
        && !glob.contains(['!', '(', '\\'])
        && let Some(slip) = Slip::find(glob, GlobSyntax::Association)
    {
        let problem = slip.warning(reader, item.span, glob);
        reader.report_guess(Some(problem));
    }
}

fn refuse(reader: &mut Reader<'_>, text: &str, span: Span, cause: &str) {
    let message = format!("cannot use the pattern `{}`: {cause}", excerpt(text));
    let problem = reader
        .warning(span, message)
        .note("it matches nothing")
        .hint("write it as several simpler patterns");
    reader.problems.push(problem);
}

/// The globs under `key` as their author wrote them, for an explanation.
pub(super) fn label(table: &Node, key: &str) -> Option<String> {
    let globs: Vec<&str> = table.get(key)?.strings().collect();
    Some(format!("overrides {}", excerpt(&globs.join(" "))))
}
