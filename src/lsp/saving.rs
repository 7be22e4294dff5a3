//! The edits that trim a document and give it its final newline.
//!
//! Only what some file asks for is done, and no more than the setting's own tool would do.

use tower_lsp::lsp_types::{Position, Range, TextEdit};

use crate::formats::{Format, OtherEditor};
use crate::protocol::winners::{Winner, Winners};
use crate::settings::key;
use crate::syntax::{Columns, lines};

/// What a save does to a document's text, read once from its settings.
#[derive(Default)]
pub struct Tidying {
    trims: bool,
    spares_blank_lines: bool,
    /// In Markdown, two spaces at the end of a line are a line break.
    spares_line_breaks: bool,
    /// The caller must find the lines that end inside a string, and spare them.
    pub spares_strings: bool,
    adds_newline: bool,
    /// VS Code takes a last line of white space for the end of the file.
    accepts_blank_last_line: bool,
    removes_empty_last_lines: bool,
    /// For a document that has no line end yet.
    line_ending: &'static str,
}

impl Tidying {
    pub fn of(winners: &Winners<'_>) -> Self {
        let mut tidying = Self {
            removes_empty_last_lines: winners.value("files.trimFinalNewlines") == true,
            line_ending: match winners
                .value("line-ending-selector.defaultLineEnding")
                .as_str()
            {
                Some("CRLF") => "\r\n",
                Some("CR") => "\r",
                _ => "\n",
            },
            ..Self::default()
        };

        if let Some(trim) = switched_on(winners, "whitespace.removeTrailingWhitespace") {
            tidying.trims = true;
            let is_markdown = winners.cascade.scope.language() == Some("markdown");
            if has_atom_extras(&trim) {
                tidying.spares_blank_lines = resolves_to_true(winners, "ignoreWhitespaceOnlyLines");
                tidying.spares_line_breaks =
                    is_markdown && resolves_to_true(winners, "keepMarkdownLineBreakWhitespace");
            } else {
                // An exception that somebody wrote out still holds.
                tidying.spares_blank_lines =
                    winners.value("whitespace.ignoreWhitespaceOnlyLines") == true;
                tidying.spares_line_breaks = is_markdown
                    && winners.value("whitespace.keepMarkdownLineBreakWhitespace") == true;
            }
            tidying.spares_strings = is_from_vscode(&trim)
                && winners.value("files.trimTrailingWhitespaceInRegexAndStrings") == false;
        }

        if let Some(newline) = switched_on(winners, "whitespace.ensureSingleTrailingNewline") {
            tidying.adds_newline = true;
            tidying.accepts_blank_last_line = is_from_vscode(&newline);
            tidying.removes_empty_last_lines |= has_atom_extras(&newline);
        }
        tidying
    }

    pub fn trims_every_line(&self) -> bool {
        self.trims && !(self.spares_blank_lines || self.spares_line_breaks || self.spares_strings)
    }

    /// The lines that trimming would shorten, each with the position of its end.
    pub fn trimmed_line_ends(&self, text: &str, columns: Columns) -> Vec<crate::syntax::Position> {
        let mut ends = Vec::new();
        for (index, (_, line)) in lines(text).enumerate() {
            if self.kept_length(line) < line.len() {
                ends.push(crate::syntax::Position {
                    line: index as u32,
                    character: columns.width(line),
                });
            }
        }
        ends
    }

    /// The edits for `text`. `spared` lists, in order, the lines that must stay as they are.
    pub fn edits(&self, text: &str, spared: &[u32], columns: Columns) -> Vec<TextEdit> {
        let lines: Vec<&str> = lines(text).map(|(_, line)| line).collect();
        let is_spared = |index: usize| spared.binary_search(&(index as u32)).is_ok();
        let kept_length = |index: usize| {
            if is_spared(index) {
                lines[index].len()
            } else {
                self.kept_length(lines[index])
            }
        };

        // A file with no content neither gains a newline nor loses one.
        let last_line = lines.len() - 1;
        let last_content = (0..lines.len()).rfind(|index| kept_length(*index) > 0);
        let mut last_kept = last_line;
        if let Some(last_content) = last_content
            && self.removes_empty_last_lines
        {
            last_kept = (last_content..lines.len())
                .rfind(|index| is_spared(*index))
                .unwrap_or(last_content);
        }

        let mut edits = Vec::new();
        for (index, line) in lines[..=last_kept].iter().enumerate() {
            let kept = kept_length(index);
            let gains_newline =
                index == last_line && !is_spared(index) && self.needs_newline(&line[..kept]);
            let ending = if gains_newline {
                self.line_ending_of(text)
            } else {
                ""
            };

            if kept < line.len() || gains_newline {
                let start = Position::new(index as u32, columns.width(&line[..kept]));
                let end = Position::new(index as u32, columns.width(line));
                edits.push(TextEdit::new(Range::new(start, end), ending.to_owned()));
            }
        }

        if last_kept < last_line {
            let start = Position::new(last_kept as u32 + 1, 0);
            let end = Position::new(last_line as u32, columns.width(lines[last_line]));
            if start != end {
                edits.push(TextEdit::new(Range::new(start, end), String::new()));
            }
        }
        edits
    }

    /// How many bytes of `line` stay.
    fn kept_length(&self, line: &str) -> usize {
        let content = line.trim_end_matches([' ', '\t']);
        let is_spared = if content.is_empty() {
            self.spares_blank_lines
        } else {
            self.spares_line_breaks && line.ends_with("  ")
        };

        if self.trims && !is_spared {
            content.len()
        } else {
            line.len()
        }
    }

    /// Whether a file whose last line, after trimming, is `last_line` gains a newline.
    fn needs_newline(&self, last_line: &str) -> bool {
        let content = if self.accepts_blank_last_line {
            last_line.trim_start()
        } else {
            last_line
        };
        self.adds_newline && !content.is_empty()
    }

    /// The ending of the document's first line, or else the one that is set.
    fn line_ending_of<'a>(&self, text: &'a str) -> &'a str {
        let mut lines = lines(text);
        match (lines.next(), lines.next()) {
            (Some((_, first_line)), Some((second_start, _))) => {
                &text[first_line.len()..second_start]
            }
            _ => self.line_ending,
        }
    }
}

fn switched_on<'a>(winners: &Winners<'a>, name: &str) -> Option<Winner<'a>> {
    winners.get(name).filter(|winner| winner.value == true)
}

fn has_atom_extras(winner: &Winner<'_>) -> bool {
    winner
        .origin
        .setting
        .is_some_and(|setting| setting.has_atom_extras)
}

fn is_from_vscode(winner: &Winner<'_>) -> bool {
    let path = winner.origin.ranked.layer.source.path();
    path.and_then(Format::recognise)
        .is_some_and(|format| format.editor == Some(OtherEditor::VsCode))
}

/// Whether a key under `whitespace` is true, if only by default.
fn resolves_to_true(winners: &Winners<'_>, name: &str) -> bool {
    winners
        .cascade
        .value(&key::parts(&format!("whitespace.{name}")))
        == true
}
