//! Matches EditorConfig's globs.

use super::glob_syntax;
use crate::formats::weight::Weight;
use crate::language::glob::pieces::{Piece, advance};

const MAX_LENGTH: usize = 4096;
/// How many literal endings a glob is expanded into, to reject most paths at a glance.
const MAX_ENDINGS: usize = 64;

/// A section's name. No crate's globs have `{1..9}`, `a**z` or `{single}`.
#[derive(Debug)]
pub struct Glob {
    /// What comes before the endings.
    pieces: Vec<Piece>,
    /// Every match ends with one of these.
    endings: Vec<String>,
    /// It cannot reach past the file's name.
    is_name_only: bool,
}

impl Glob {
    pub fn new(pattern: &str) -> Result<Self, String> {
        let characters: Vec<char> = pattern.chars().collect();
        if characters.len() > MAX_LENGTH {
            return Err(format!(
                "the section's name is longer than the limit of {MAX_LENGTH} characters"
            ));
        }

        let parsed = glob_syntax::parse(&characters)?;
        let mut pieces = parsed.pieces;
        let is_name_only = !parsed.is_anchored && !pattern.contains("**");
        if !parsed.is_anchored && !is_name_only {
            pieces.insert(0, Piece::Directories);
        }

        // A name that ends with a slash matches no file.
        let mut endings = if pattern.ends_with('/') {
            Vec::new()
        } else {
            vec![String::new()]
        };
        while let Some(last) = pieces.last()
            && let Some(longer) = prepend(last, &endings)
        {
            endings = longer;
            pieces.pop();
        }
        pieces.shrink_to_fit();

        Ok(Self {
            pieces,
            endings,
            is_name_only,
        })
    }

    pub fn weight(&self) -> Weight {
        let mut weight = Weight::of_texts(&self.endings);
        weight.items += count_pieces(&self.pieces);
        weight
    }

    /// `name` is the last component of `path`.
    pub fn is_match(&self, path: &str, name: &str) -> bool {
        let text = if self.is_name_only { name } else { path };
        let mut heads = self
            .endings
            .iter()
            .filter_map(|ending| strip_ending(text, ending))
            .peekable();
        if heads.peek().is_none() {
            return false;
        }

        // The usual globs need no search.
        match self.pieces.as_slice() {
            [] => heads.any(str::is_empty),
            [Piece::Name] if self.is_name_only => true,
            [Piece::Any] | [Piece::Directories, Piece::Any] => true,
            [Piece::Text(start), ..] if !text.starts_with(start.as_str()) => false,
            [Piece::Text(start), Piece::Any] => heads.any(|head| head.len() >= start.len()),
            pieces => {
                let reached = advance(pieces, text, vec![0]);
                heads.any(|head| reached.binary_search(&head.len()).is_ok())
            }
        }
    }
}

fn count_pieces(pieces: &[Piece]) -> usize {
    let mut count = pieces.len();
    for piece in pieces {
        if let Piece::Choice(choices) = piece {
            count += choices
                .iter()
                .map(|choice| 1 + count_pieces(choice))
                .sum::<usize>();
        }
    }
    count
}

/// Comparing the last bytes first rules out most endings without a call.
fn strip_ending<'a>(text: &'a str, ending: &str) -> Option<&'a str> {
    if !ending.is_empty() && ending.as_bytes().last() != text.as_bytes().last() {
        return None;
    }
    text.strip_suffix(ending)
}

/// Each of `endings` with each spelling of `piece` before it, if those are few and literal.
fn prepend(piece: &Piece, endings: &[String]) -> Option<Vec<String>> {
    match piece {
        Piece::Text(text) => Some(
            endings
                .iter()
                .map(|ending| format!("{text}{ending}"))
                .collect(),
        ),
        Piece::Choice(choices) => {
            let mut longer = Vec::new();
            for choice in choices {
                let mut spellings = endings.to_vec();
                for piece in choice.iter().rev() {
                    spellings = prepend(piece, &spellings)?;
                }

                longer.extend(spellings);
                if longer.len() > MAX_ENDINGS {
                    return None;
                }
            }
            Some(longer)
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::Glob;

    fn matches(glob: &str, path: &str) -> bool {
        let name = path.rsplit('/').next().unwrap();
        Glob::new(glob).unwrap().is_match(path, name)
    }

    #[test]
    fn editorconfig_globs_match_beside_non_matches() {
        for (glob, yes, no) in [
            ("*.c", "x/y.c", "y.cc"),
            ("/a?.c", "aé.c", "x/ab.c"),
            ("a**z", "ab/yz", "ab/y"),
            ("a/**/z", "a/z", "b/a/z"),
            ("[!a-c].x", "d.x", "b.x"),
            ("{-3..12}", "-2", "13"),
            ("{a,{b,c}d,}.x", "cd.x", "c.x"),
            ("{one}", "{one}", "one"),
            (r"\*", "*", "a"),
        ] {
            assert!(matches(glob, yes) && !matches(glob, no), "{glob}");
        }
    }

    /// Backtracking over these would not end.
    #[test]
    fn no_editorconfig_glob_is_exponential() {
        assert!(!matches(&("*a".repeat(200) + "[b]"), &"a".repeat(250)));
        assert!(!matches(&("{a,aa}".repeat(200) + "[b]"), &"a".repeat(250)));
        assert!(!matches(&("**/".repeat(200) + "[b]"), &"a/".repeat(200)));
    }
}
