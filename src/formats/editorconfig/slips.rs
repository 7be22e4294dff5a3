//! What is wrong with one line of an `.editorconfig` file.

use super::known::{AllowedValues, KNOWN, about_property};
use crate::formats::reader::Reader;
use crate::formats::slips::globs::{GlobSyntax, Slip};
use crate::formats::slips::keys::{meant_key, missed_key, pasted_key};
use crate::settings::spelling::closest;
use crate::settings::synonyms::Vocabulary;
use crate::syntax::{Pasted, Problem, Span, excerpt, line_damage};

/// isort reads this from `.editorconfig`.
const OTHER_TOOLS_PROPERTIES: [&str; 1] = ["line_length"];

/// The warning for a line that is neither a pair, a section nor a comment.
pub fn bad_line(reader: &Reader<'_>, span: Span) -> Problem {
    let text = reader.source.text();
    if let Some(damage) = line_damage(text, span) {
        let note = if damage.message.contains("conflict") {
            "the lines of both sides apply, and the later one wins"
        } else {
            "this line is ignored"
        };
        let problem = reader.warning(damage.span, damage.message).note(note);
        return problem.hint(damage.hint.unwrap_or_default());
    }

    let line = &text[span.range()];
    let problem = reader
        .warning(span, format!("cannot read the line `{}`", excerpt(line)))
        .note("this line is ignored");

    if let Some((name, value)) = line.split_once([':', ' ', '\t'])
        && AllowedValues::of(name.trim()).is_some()
    {
        let pair = format!(
            "{} = {}",
            name.trim(),
            value.trim_start_matches([':', ' ', '\t'])
        );
        return problem
            .hint(format!("write `{}`", excerpt(&pair)))
            .mend(pair);
    }
    problem.hint("write `key = value`, `[glob]` or a `#` comment")
}

/// The warning for a section's name that cannot match as it was meant to.
pub fn section_name(reader: &Reader<'_>, span: Span) -> Option<Problem> {
    let glob = &reader.source.text()[span.range()];
    let slip = Slip::find(glob, GlobSyntax::EditorConfig)?;

    let problem = slip.warning(reader, span, glob);
    match slip.mended {
        Some(mended) => Some(problem.mend(mended)),
        None => Some(problem),
    }
}

/// The warning for a property, written at `span`, whose `name` misses a known one.
pub fn property_name(reader: &Reader<'_>, span: Span, name: &str) -> Option<Problem> {
    let written = &reader.source.text()[span.range()];
    if let Some(problem) = pasted_key(reader.source, span, written) {
        return Some(problem.mend(Pasted::retyped(written)));
    }
    if OTHER_TOOLS_PROPERTIES.contains(&name) {
        return None;
    }

    let known = KNOWN.map(|(name, ..)| name);
    let meant = meant_key(name, &known, Vocabulary::EditorConfig)?;
    let mut problem = missed_key(reader, span, written, meant);
    // Under another tool's name, the value may have to change too.
    if closest(name, known).is_some() {
        problem = problem.mend(meant);
    }
    Some(about_property(problem, meant))
}

/// The warning for a `value`, written at `span`, that the property `name` does not take.
pub fn bad_value(reader: &Reader<'_>, span: Span, name: &str, value: &str) -> Option<Problem> {
    let allowed = AllowedValues::of(name)?;
    let choices = allowed.describe();
    let mut message = format!("`{name}` must be {choices}, found \"{}\"", excerpt(value));
    if let Some(pasted) = value.chars().find_map(Pasted::of) {
        message += &format!(", which holds {}", pasted.describe());
    }

    let problem = reader.warning(span, message).note("it counts as `unset`");
    let problem = if let Some(meant) = allowed.meant_by(value) {
        problem
            .hint(format!("write `{name} = {meant}`"))
            .mend(meant)
    } else if value.contains(['#', ';']) || value.contains("//") {
        problem.hint("put the comment on a line of its own")
    } else {
        problem.hint(format!(
            "write {choices}, or \"unset\" to cancel an inherited value"
        ))
    };
    Some(about_property(problem, name))
}
