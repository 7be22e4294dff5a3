//! Slips in the settings that give files a language.

use super::globs::{GlobSyntax, quoted_glob_warning};
use crate::formats::reader::Reader;
use crate::language::{Language, near};
use crate::settings::{Setting, Table};
use crate::syntax::{Kind, Node, Problem, Span, excerpt};

/// Atom's `core.customFileTypes`: root scopes with their suffixes.
pub fn check_custom_file_types(reader: &mut Reader<'_>, block: &Table) {
    let key = ["core", "customFileTypes"];
    for (scope, suffixes) in entries(block.find(&key)) {
        if reader.problems.is_full() {
            return;
        }

        let mut problems = Vec::from_iter(missed_scope(reader, suffixes.key_span, scope));
        for item in suffixes.leaf().map_or(&[][..], Node::items) {
            problems.extend(glob_for_suffix(reader, item));
        }
        reader
            .problems
            .extend(problems.into_iter().map(|problem| problem.about(key)));
    }
}

fn missed_scope(reader: &Reader<'_>, span: Span, written: &str) -> Option<Problem> {
    let scope = written.trim_start_matches('.');
    let name = scope
        .strip_prefix("source.")
        .or(scope.strip_prefix("text."));
    let meant = near::meant_by(name.unwrap_or(scope))?.scope;
    if Language::embedded_in(scope).is_some() || scope == "text.md" {
        return None;
    }

    let message = format!(
        "`{}` is no root scope; did you mean `{meant}`?",
        excerpt(written)
    );
    let mut problem = reader
        .warning(span, message)
        .note(format!(
            "these files get none of the settings for `.{meant}`"
        ))
        .hint(format!("write `{meant}`"))
        .mend_with_string(&meant);
    problem.unknown_scope = Some(scope.into());
    Some(problem)
}

fn glob_for_suffix(reader: &Reader<'_>, item: &Node) -> Option<Problem> {
    let written = item.as_str()?;
    let (_, suffix) = written.rsplit_once('*')?;
    let suffix = suffix.trim_start_matches('.');

    let message = format!(
        "`{}` is a glob, but this list takes suffixes",
        excerpt(written)
    );
    let problem = reader
        .warning(item.span, message)
        .note("it matches nothing");
    if suffix.is_empty() {
        return Some(problem.hint("write a suffix or a whole name, without `*`"));
    }
    Some(
        problem
            .hint(format!("write `{}`", excerpt(suffix)))
            .mend_with_string(suffix),
    )
}

/// VS Code's `files.associations`: globs with their language ids.
pub fn check_associations(reader: &mut Reader<'_>, block: &Table) {
    let key = ["files", "associations"];
    expect_table(reader, "files.associations", block.find(&key));

    for (glob, language) in entries(block.find(&key)) {
        if reader.problems.is_full() {
            return;
        }

        let problem = match language.leaf().and_then(Node::as_str) {
            Some(id) if id.contains('*') => Some(reversed(reader, language, "glob", "language")),
            Some(id) => missed_language(reader, language.value_span, id).or_else(|| {
                quoted_glob_warning(reader, language.key_span, glob, GlobSyntax::Association)
            }),
            None if language.is_null() => None,
            None => Some(not_taken(reader, language, "a language id in quotes")),
        };
        reader
            .problems
            .extend(problem.map(|problem| problem.about(key)));
    }
}

/// Zed's `file_types`: language names with their globs.
pub fn check_file_types(reader: &mut Reader<'_>, root: &Table) {
    expect_table(reader, "file_types", root.get("file_types"));

    for (name, globs) in entries(root.get("file_types")) {
        if reader.problems.is_full() {
            return;
        }

        let mut problems = Vec::from_iter(missed_language(reader, globs.key_span, name));
        match globs.leaf().map(|node| &node.kind) {
            _ if name.contains('*') => problems.push(reversed(reader, globs, "language", "globs")),
            Some(Kind::Array(items)) => problems.extend(items.iter().filter_map(|item| {
                quoted_glob_warning(reader, item.span, item.as_str()?, GlobSyntax::Association)
            })),
            Some(Kind::Null) => {}
            _ => problems.push(not_taken(reader, globs, "a list of globs")),
        }

        let key = ["zed", "file_types"];
        reader
            .problems
            .extend(problems.into_iter().map(|problem| problem.about(key)));
    }
}

/// The warning for a language's `name` that no editor has, but that is near a known one.
pub fn missed_language(reader: &Reader<'_>, span: Span, name: &str) -> Option<Problem> {
    if near::is_id(&Language::named(name).id) {
        return None;
    }

    let meant = near::meant_by(name.trim_start_matches(['*', '.']))?.id;
    let message = format!(
        "unknown language `{}`; did you mean `{meant}`?",
        excerpt(name)
    );
    let problem = reader
        .warning(span, message)
        .note("it counts as a language of its own")
        .hint(format!("write this editor's name for `{meant}`"));
    Some(problem)
}

fn reversed(reader: &Reader<'_>, entry: &Setting, key: &str, value: &str) -> Problem {
    reader
        .warning(entry.key_span, "this entry is the wrong way round")
        .note("it matches nothing")
        .hint(format!(
            "write the {key} as the key, and the {value} as its value"
        ))
}

fn not_taken(reader: &Reader<'_>, entry: &Setting, wanted: &str) -> Problem {
    reader
        .warning(entry.value_span, format!("this entry takes {wanted}"))
        .note("it is ignored")
        .hint(format!("write {wanted}"))
}

/// Warns if the `setting` called `name` is there, but holds no keys and values.
pub fn expect_table(reader: &mut Reader<'_>, name: &str, setting: Option<&Setting>) {
    if let Some(node) = setting.and_then(Setting::leaf) {
        reader.expect_object(name, node);
    }
}

/// The entries of a `setting` that is a table.
pub fn entries(setting: Option<&Setting>) -> impl Iterator<Item = (&String, &Setting)> {
    setting
        .and_then(Setting::table)
        .into_iter()
        .flat_map(Table::iter)
}
