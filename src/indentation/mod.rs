//! Tells from a text how it is indented, or that it does not show.
//!
//! `scanner` finds the lines of code, `steps` measures how far each block is indented, and `tally`
//! weighs those steps. `languages` holds what differs between languages.
//!
//! Invariant: no disk access, and no more work than for the first [`MAX_BYTES`] of a text.

mod enclosure;
mod evidence;
mod finding;
mod heredoc;
mod languages;
mod lexicon;
mod scanner;
mod steps;
mod tally;

pub use evidence::{Evidence, Sighting};
pub use finding::{Finding, Indentation, TAB_COLUMNS};

use languages::lexicon_of;
use lexicon::Blocks;
use scanner::Scanner;

/// How much of a text is looked at.
pub const MAX_BYTES: usize = 64 << 10;

/// Whether files of this language can show an indentation. Prose, tables and patches cannot.
pub fn is_detectable(language_id: &str) -> bool {
    lexicon_of(language_id).is_some()
}

/// How `text` is indented, if it leaves little doubt.
pub fn detect(text: &str, language_id: &str) -> Option<Finding> {
    let lexicon = lexicon_of(language_id)?;
    let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
    let text = &text[..text.floor_char_boundary(MAX_BYTES)];
    if memchr::memchr(0, text.as_bytes()).is_some() {
        return None;
    }

    let mut lines = Scanner::new(text, lexicon);
    if lexicon.blocks == Blocks::Recipes {
        let recipe = lines.find(|line| line.indent.starts_with(b"\t"))?;
        return Some(Finding::at(text, recipe.offset, Indentation::Tabs));
    }

    let (indentation, offset) = steps::count(lines, lexicon).verdict()?;
    Some(Finding::at(text, offset, indentation))
}

#[cfg(test)]
mod tests;
