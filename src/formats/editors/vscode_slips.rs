//! Keys and language blocks of VS Code's file that miss what they were meant for.

use crate::formats::mapping::{self, KeyMapping};
use crate::formats::reader::Reader;
use crate::formats::slips::file_types::check_associations;
use crate::formats::slips::keys::{meant_key, missed_key};
use crate::language::near;
use crate::settings::synonyms::{self, Vocabulary};
use crate::settings::{Table, key};
use crate::syntax::{Entry, Node, Problem, excerpt};

/// The keys that strata reads without mapping them. The first two take true or false.
const UNMAPPED: [&str; 5] = [
    "editor.detectIndentation",
    "files.trimFinalNewlines",
    "files.associations",
    "editor.fontSize",
    "editor.fontFamily",
];

/// A longer key lists more languages than anybody means.
const MAX_BLOCK_KEY_BYTES: usize = 1024;

/// Checks the keys of the file's top, or of one language block.
pub fn check_keys(reader: &mut Reader<'_>, entries: &[Entry], mappings: &[KeyMapping]) {
    let mut known = UNMAPPED.to_vec();
    known.extend(mappings.iter().map(|mapping| mapping.key));

    for entry in entries {
        if reader.problems.is_full() {
            return;
        }

        let problem = stray_block(reader, entry, &known).or_else(|| {
            let meant = meant_vscode_key(&entry.key, &known)?;
            let is_set_too = entries.iter().any(|other| other.key == meant);
            let problem = missed_key(reader, entry.key_span, &entry.key, meant);
            let problem = mapping::about_mapped(problem, meant);
            Some(if is_set_too {
                problem
            } else {
                problem.mend_with_string(meant)
            })
        });
        reader.report_guess(problem);
        check_nested_keys(reader, entry, &known);
    }
}

/// `"editor": {"tabSize": 4}` works too.
fn check_nested_keys(reader: &mut Reader<'_>, group: &Entry, known: &[&'static str]) {
    if !matches!(group.key.as_str(), "editor" | "files") {
        return;
    }

    for entry in group.value.entries() {
        let written = format!("{}.{}", group.key, entry.key);
        if let Some(meant) = meant_vscode_key(&written, known) {
            let problem = missed_key(reader, entry.key_span, &written, meant);
            reader.report_guess(Some(mapping::about_mapped(problem, meant)));
        }
    }
}

fn meant_vscode_key(written: &str, known: &[&'static str]) -> Option<&'static str> {
    // strata's own keys work here as they are.
    let mut own_keys = synonyms::names(Vocabulary::Strata).chain([mapping::TAB_WIDTH]);
    if own_keys.any(|own_key| own_key == written) {
        return None;
    }
    meant_key(written, known, Vocabulary::VsCode)
}

/// Checks the values that no mapping looks at.
pub fn check_values(reader: &mut Reader<'_>, written: &Table) {
    for name in &UNMAPPED[..2] {
        mapping::expect_flag(reader, name, written.find(&key::parts(name)));
    }
    check_associations(reader, written);
}

/// A language block without its brackets, or inside another block.
fn stray_block(reader: &Reader<'_>, entry: &Entry, known: &[&str]) -> Option<Problem> {
    let name = entry.key.as_str();
    let has_bracket = name.contains(['[', ']']);
    let holds_settings = entry.value.entries().iter().any(|inner| {
        known.contains(&inner.key.as_str()) || (has_bracket && inner.key.starts_with("editor."))
    });
    if !holds_settings {
        return None;
    }

    let (message, hint, meant) = if name.starts_with('[') && name.ends_with(']') {
        (
            "is inside another block",
            "move it to the top of the file".to_owned(),
            None,
        )
    } else if name == "settings" {
        (
            "holds settings only in a `.code-workspace` file",
            "move what it holds to the top of the file".to_owned(),
            None,
        )
    } else {
        let meant = meant_block(name).filter(|_| has_bracket || names_languages(name))?;
        (
            "is not a language block",
            format!("write `{meant}`"),
            Some(meant),
        )
    };

    let mut problem = reader
        .warning(entry.key_span, format!("`{}` {message}", excerpt(name)))
        .note("what it holds has no effect")
        .hint(hint);
    if let Some(meant) = meant {
        problem = problem.mend_with_string(&meant);
    }
    Some(about_contents(problem, &entry.value))
}

/// Warns if a block's key, whose language `ids` were read from it, misses a language.
pub fn check_block(reader: &mut Reader<'_>, block: &Entry, ids: &[String]) {
    if reader.problems.is_full() || block.key.len() > MAX_BLOCK_KEY_BYTES {
        return;
    }

    // `[yaml][yml]` covers its language, whichever name the editor has for it.
    let is_missed = |id: &&String| match near::meant_by(id) {
        Some(language) => !ids.contains(&language.id),
        None => id.contains([',', '|', ';', '*', '[', ']']) || is_list_or_scope(id),
    };
    let Some(missed) = ids.iter().find(is_missed) else {
        return;
    };

    let message = format!("`{}` is not the id of a language", excerpt(missed));
    let problem = reader
        .warning(block.key_span, message)
        .note("the block does not apply to it");
    let problem = match meant_block(&block.key) {
        Some(meant) => problem
            .hint(format!("write `{meant}`"))
            .mend_with_string(&meant),
        None => problem.hint("write each id in its own brackets, as in `[c][cpp]`"),
    };
    reader.report_guess(Some(about_contents(problem, &block.value)));
}

/// `c cpp`, `.py` and `source.python`. Some real ids have a space or a dot, such as `go.mod`.
fn is_list_or_scope(id: &str) -> bool {
    id.contains([' ', '.', '/']) && names_languages(id)
}

fn names_languages(key: &str) -> bool {
    names_in(key).next().is_some() && names_in(key).all(|name| near::meant_by(name).is_some())
}

/// The words of a key that lists languages in any notation.
fn names_in(key: &str) -> impl Iterator<Item = &str> {
    key.split(['[', ']', ',', '|', ';', '/', ' ', '{', '}'])
        .map(|name| name.trim_start_matches(['*', '.']))
        .map(|name| name.strip_prefix("source.").unwrap_or(name))
        .filter(|name| !name.is_empty())
}

/// The key that VS Code would want for the languages in `key`.
fn meant_block(key: &str) -> Option<String> {
    if key.len() > MAX_BLOCK_KEY_BYTES {
        return None;
    }

    let mut block = String::new();
    for name in names_in(key) {
        let id = near::meant_by(name).map_or(name.to_owned(), |language| language.id);
        block += &format!("[{id}]");
    }
    if block.is_empty() { None } else { Some(block) }
}

fn about_contents(mut problem: Problem, block: &Node) -> Problem {
    for entry in block.entries() {
        problem = mapping::about_mapped(problem, &entry.key);
    }
    problem
}
