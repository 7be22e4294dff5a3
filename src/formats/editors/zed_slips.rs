//! Keys and language blocks of Zed's file that miss what they were meant for.

use crate::formats::mapping::{self, KeyMapping};
use crate::formats::reader::Reader;
use crate::formats::slips::file_types::{check_file_types, entries, expect_table, missed_language};
use crate::formats::slips::keys::{meant_key, missed_key};
use crate::language::{Language, near};
use crate::settings::spelling::closest;
use crate::settings::synonyms::Vocabulary;
use crate::settings::{Setting, Table};
use crate::syntax::{Problem, excerpt};

/// The keys that strata reads without mapping them.
const UNMAPPED: [&str; 5] = [
    "languages",
    "file_types",
    "lsp",
    "show_wrap_guides",
    "indent_guides",
];
const SERVER_KEYS: [&str; 2] = ["initialization_options", "settings"];

/// Checks the whole file, which was read into `root`.
pub fn check(reader: &mut Reader<'_>, root: &Table, mappings: &[KeyMapping]) {
    let mut known = UNMAPPED.to_vec();
    known.extend(mappings.iter().map(|mapping| mapping.key));

    check_keys(reader, root, &known);
    check_file_types(reader, root);
    for (name, setting) in root.iter() {
        let problem = stray_block(reader, name, setting, &known);
        reader.report_guess(problem);
    }

    expect_table(reader, "languages", root.get("languages"));
    for (name, block) in entries(root.get("languages")) {
        if !reader.problems.is_full() {
            check_language(reader, name, block, &known);
        }
    }

    for (_, server) in entries(root.get("lsp")) {
        check_near_misses(reader, Some(server), &SERVER_KEYS);
    }
}

fn check_keys(reader: &mut Reader<'_>, block: &Table, known: &[&'static str]) {
    for (name, setting) in block.iter() {
        if reader.problems.is_full() {
            return;
        }

        // A dotted key of VS Code's has been split by now.
        if matches!(name.as_str(), "editor" | "files") {
            for (inner, setting) in entries(Some(setting)) {
                check_key(reader, &format!("{name}.{inner}"), setting, known);
            }
        } else {
            check_key(reader, name, setting, known);
        }
    }

    expect_table(reader, "indent_guides", block.get("indent_guides"));
    check_near_misses(reader, block.get("indent_guides"), &["enabled"]);
    mapping::expect_flag(reader, "show_wrap_guides", block.get("show_wrap_guides"));
}

fn check_key(reader: &mut Reader<'_>, written: &str, setting: &Setting, known: &[&'static str]) {
    let Some(meant) = meant_key(written, known, Vocabulary::Zed) else {
        return;
    };

    let mut problem = missed_key(reader, setting.key_span, written, meant);
    if closest(written, [meant]).is_some() {
        problem = problem.mend_with_string(meant);
    }
    reader.report_guess(Some(mapping::about_mapped(problem, meant)));
}

fn check_near_misses(reader: &mut Reader<'_>, group: Option<&Setting>, known: &[&str]) {
    for (name, setting) in entries(group) {
        if let Some(meant) = closest(name, known.iter().copied()) {
            let problem = missed_key(reader, setting.key_span, name, meant);
            reader.report_guess(Some(problem.mend_with_string(meant)));
        }
    }
}

fn check_language(reader: &mut Reader<'_>, name: &str, block: &Setting, known: &[&'static str]) {
    let Some(settings) = block.table() else {
        expect_table(reader, &format!("languages.{name}"), Some(block));
        return;
    };
    check_keys(reader, settings, known);

    let problem = if name.contains([',', '|', '[']) {
        let message = format!("`{}` is not the name of a language", excerpt(name));
        let problem = reader.warning(block.key_span, message);
        let hint = "give each language a block of its own, under its plain name";
        Some(problem.note("the block applies to nothing").hint(hint))
    } else {
        missed_language(reader, block.key_span, name)
    };
    reader.report_guess(problem.map(|problem| about_contents(problem, settings)));
}

/// A language's block that is not under `languages`.
fn stray_block(
    reader: &Reader<'_>,
    name: &str,
    block: &Setting,
    known: &[&str],
) -> Option<Problem> {
    let settings = block.table()?;
    if !known.iter().any(|key| settings.get(key).is_some()) {
        return None;
    }
    if !near::is_id(&Language::named(name.trim_matches(['[', ']'])).id) {
        return None;
    }

    let problem = reader
        .warning(
            block.key_span,
            format!("`{}` is at the wrong level", excerpt(name)),
        )
        .note("what it holds has no effect")
        .hint("put it under `languages`, by its plain name");
    Some(about_contents(problem, settings))
}

fn about_contents(mut problem: Problem, block: &Table) -> Problem {
    for (name, _) in block.iter() {
        problem = mapping::about_mapped(problem, name);
    }
    problem
}
