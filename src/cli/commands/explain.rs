//! `explain`: the winner, each loser, where it was written, and why it lost.

use std::path::Path;

use clap::Args;
use serde_json::Value;

use crate::cli::colour::{BOLD, DIM, GREEN, RED, YELLOW, paint};
use crate::cli::exit::Outcome;
use crate::cli::problems;
use crate::cli::query::CliQuery;
use crate::cli::query_flags::KeyQuery;
use crate::cli::terminal::{
    column_width, display_path, eprint_styled, escape_controls, print_json, print_styled,
};
use crate::formats::Format;
use crate::platform::Homes;
use crate::protocol::digest::Digest;
use crate::protocol::messages::Explanation;
use crate::protocol::winners::Winners;
use crate::settings::{self, Candidate, Cascade, Force, LayerKind, Origin, Status, Tier, key};
use crate::syntax::{Problem, excerpt};
use crate::workspace::{Workspace, format_at};

/// The length of the longest word for a status.
const STATUS_WIDTH: usize = 8;

/// Show the value that wins, each value that it beat, and why
#[derive(Args)]
#[command(after_help = "Example:\n  strata explain editor.tabLength --path src/main.py")]
pub struct Explain {
    #[command(flatten)]
    query: KeyQuery,
    /// Print it as data
    #[arg(long)]
    json: bool,
}

impl Explain {
    pub fn run(self) -> Outcome {
        let workspace = Workspace::new(Homes::from_environment()?);
        let query = CliQuery::new(&workspace, self.query.key.as_deref(), &self.query.flags)?;
        query.ask(|cascade| self.show(&query, &cascade))
    }

    fn show(&self, query: &CliQuery, cascade: &Cascade<'_>) -> Outcome {
        let key = &query.query.key;
        let value = cascade.value(key);
        let code = query.conclude(&value);

        if self.json {
            let explanation = Explanation::of(cascade, key, query.client_options.columns);
            print_json(&explanation)?;
            for problem in &query.snapshot.unread {
                problems::report(problem);
            }
            return Ok(code);
        }

        let mut text = heading(query.snapshot.key.path.as_deref(), cascade.scope);
        text += &sections(cascade, key, &value);
        text += &unread_files(&query.snapshot.unread);
        if value.is_null() {
            eprint_styled(text.trim_end());
        } else {
            print_styled(&text)?;
        }
        Ok(code)
    }
}

/// The line that says which file and which scope are meant.
fn heading(path: Option<&Path>, scope: &settings::Scope) -> String {
    let path = path.map(display_path).unwrap_or_default();
    let names = if scope.names().is_empty() {
        "no scope".to_owned()
    } else {
        escape_controls(&scope.names().join(" "))
    };
    format!("{path} {}\n", paint(DIM, &format!("({names})")))
}

/// Says which formatters' files could not be read, so that nobody takes their silence for a value.
fn unread_files(unread: &[Problem]) -> String {
    let mut text = String::new();
    for problem in unread {
        let place = problems::place(&problem.source, problem.span).unwrap_or_default();
        let note = problem.note.as_deref().unwrap_or_default();
        text += &format!(
            "\nnot read: {place}: {}\n",
            escape_controls(&problem.message)
        );
        text += &format!("  {}\n", paint(DIM, note));
    }
    text
}

/// An object is explained leaf by leaf, leaving out those that only have their default.
fn sections(cascade: &Cascade<'_>, key: &[String], value: &Value) -> String {
    let explicit = cascade.explicit(key);
    if key.is_empty() && explicit.as_ref().is_none_or(Value::is_null) {
        return "\nNo file sets anything here. `strata get` prints the defaults.\n".to_owned();
    }

    let explained = explicit.as_ref().unwrap_or(value);
    let mut text = String::new();
    cascade.explain_leaves(key, explained, &mut |leaf_key, leaf_value, candidates| {
        text += &section(cascade, leaf_key, leaf_value, candidates);
    });
    text
}

/// A candidate with the cells that must be measured before any row can be laid out.
struct Row<'a> {
    candidate: &'a Candidate<'a>,
    value: String,
    place: String,
}

/// One key's value, and a table of its candidates.
fn section(
    cascade: &Cascade<'_>,
    key: &[String],
    value: &Value,
    candidates: &[Candidate<'_>],
) -> String {
    let title = if value.is_null() {
        format!("{} is not set", key::join(key))
    } else {
        format!("{} = {value}", key::join(key))
    };
    let mut text = format!("\n{}\n", paint(BOLD, &escape_controls(&title)));

    text.extend(line_length_note(cascade, key));

    let mut rows = Vec::new();
    for candidate in candidates {
        rows.push(Row {
            candidate,
            value: escape_controls(&excerpt(&candidate.value.to_string())),
            place: place(&candidate.origin),
        });
    }
    let value_width = column_width(rows.iter().map(|row| row.value.as_str()));
    let place_width = column_width(rows.iter().map(|row| row.place.as_str()));

    for row in &rows {
        let candidate = row.candidate;
        let line = format!(
            "  {} {:value_width$}  {:place_width$}  {}",
            status_cell(candidate),
            row.value,
            row.place,
            details(&candidate.origin)
        );
        text += line.trim_end();
        text.push('\n');

        for remark in remarks(cascade, key, value, candidate) {
            let under_place = format!("  {:STATUS_WIDTH$} {:value_width$}  ", "", "");
            let reason = paint(DIM, &escape_controls(remark));
            text += &format!("{under_place}{reason}\n");
        }
    }
    text
}

/// The lines under a candidate. A plain rule that is used as it was written needs none.
fn remarks<'a>(
    cascade: &Cascade<'_>,
    key: &[String],
    value: &Value,
    candidate: &'a Candidate<'_>,
) -> Vec<&'a str> {
    let origin = &candidate.origin;
    let mut remarks = Vec::new();
    if candidate.status != Status::Winner
        || candidate.value != *value
        || (origin.ranked.kind == LayerKind::Default && !value.is_object())
        || origin.ranked.evidence.is_some()
    {
        remarks.push(candidate.reason.as_str());
    }
    if candidate.status != Status::Winner {
        return remarks;
    }

    match cascade.force(key, origin) {
        Force::Default => remarks.push("a default: it applies where the file shows nothing"),
        Force::Guide => remarks.push("a guide: typing breaks no line because of it"),
        Force::Rule => {}
    }
    remarks.extend(special_meaning(&key::join(key), candidate));
    remarks
}

/// What a winning value means, where that is not what its key's name says.
fn special_meaning(key: &str, winner: &Candidate<'_>) -> Option<&'static str> {
    let has_atom_extras = winner.origin.setting?.has_atom_extras;
    match key {
        "editor.preferredLineLength"
            if winner.value.as_f64().is_some_and(|length| length <= 0.0) =>
        {
            Some("none: editors get no line length")
        }
        "whitespace.ensureSingleTrailingNewline" if winner.value == true && !has_atom_extras => {
            Some("it only adds a newline, and removes none")
        }
        _ => None,
    }
}

/// `max_line_length = off` maps to no value, so the table alone would not show that it decides.
fn line_length_note(cascade: &Cascade<'_>, key: &[String]) -> Option<String> {
    if key::join(key) != "editor.preferredLineLength" {
        return None;
    }

    let (_, origin) = cascade.get(&key::parts("editorconfig.max_line_length"))?;
    let digest = Digest::of(&Winners {
        cascade: *cascade,
        native_files: &[],
    });
    let is_rule_of_editorconfig = cascade
        .get(key)
        .is_none_or(|(_, winner)| winner.ranked.tier <= origin.ranked.tier);
    (digest.no_line_length && is_rule_of_editorconfig)
        .then(|| format!("  none: {} gives editors no line length\n", place(&origin)))
}

fn status_cell(candidate: &Candidate<'_>) -> String {
    let (word, style) = match candidate.status {
        Status::Winner => ("wins", GREEN),
        Status::Merged => ("merged", GREEN),
        Status::Overridden => ("lost", RED),
        Status::Invalid => ("invalid", YELLOW),
        Status::Inactive => ("inactive", DIM),
    };
    paint(style, &format!("{word:STATUS_WIDTH$}"))
}

fn place(origin: &Origin<'_>) -> String {
    problems::place(&origin.ranked.layer.source, origin.span())
        .unwrap_or_else(|| format!("built-in {}", origin.ranked.kind.name()))
}

/// The kind of layer, the way to the block, and another tool's key as its author wrote it.
fn details(origin: &Origin<'_>) -> String {
    let ranked = origin.ranked;
    let mut parts = Vec::new();

    if ranked.kind != LayerKind::Directory && ranked.layer.source.path().is_some() {
        parts.push(ranked.kind.name().to_owned());
    }
    if let Some(via) = &ranked.via {
        parts.push(via.to_string());
    }
    if let Some(label) = origin.block.label.as_deref() {
        parts.push(label.to_owned());
    }
    if let Some(spelling) = foreign_spelling(origin) {
        parts.push(format!("`{}`", excerpt(&spelling)));
    }

    escape_controls(&parts.join("  "))
}

/// The setting's text on one line, if it is in another tool's format.
fn foreign_spelling(origin: &Origin<'_>) -> Option<String> {
    let source = &origin.ranked.layer.source;
    let tier = origin.ranked.tier;
    let format = Format::recognise(source.path()?).or(format_at(tier));
    let is_detected = origin.ranked.kind == LayerKind::Detected;
    if is_detected || (tier != Tier::Implied && !format?.is_mapped()) {
        return None;
    }

    let text = source.text().get(origin.setting?.span().range())?;
    let words: Vec<&str> = text.split_whitespace().collect();
    (!words.is_empty()).then(|| words.join(" "))
}
