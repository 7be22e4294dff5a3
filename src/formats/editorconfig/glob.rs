//! Matches EditorConfig's globs.
//!
//! Matching carries the set of reachable offsets through each piece once, so it never backtracks.

use super::glob_syntax::{self, Class, Piece};
use crate::formats::weight::Weight;

const MAX_LENGTH: usize = 4096;
/// How many literal endings a glob is expanded into, to reject most paths at a glance.
const MAX_ENDINGS: usize = 64;
/// The most characters in a 64-bit integer.
const MAX_DIGITS: usize = 20;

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

/// From the sorted offsets at which `pieces` may start, those at which they may end.
fn advance(pieces: &[Piece], text: &str, mut offsets: Vec<usize>) -> Vec<usize> {
    for piece in pieces {
        if offsets.is_empty() {
            break;
        }
        offsets = ends_of(piece, text, &offsets);
        offsets.sort();
        offsets.dedup();
    }
    offsets
}

/// `starts` is sorted and not empty.
fn ends_of(piece: &Piece, text: &str, starts: &[usize]) -> Vec<usize> {
    let first = starts[0];
    match piece {
        Piece::Text(literal) => starts
            .iter()
            .filter(|start| text[**start..].starts_with(literal.as_str()))
            .map(|start| start + literal.len())
            .collect(),
        Piece::Any => (first..=text.len())
            .filter(|end| text.is_char_boundary(*end))
            .collect(),
        Piece::Directories => {
            let mut ends = starts.to_vec();
            for (offset, _) in text[first..].match_indices('/') {
                ends.push(first + offset + 1);
            }
            ends
        }
        Piece::Name => ends_of_name(text, starts),
        Piece::Class(class) => ends_of_class(class, text, starts),
        Piece::Number(low, high) => ends_of_number(*low, *high, text, starts),
        Piece::Choice(choices) => choices
            .iter()
            .flat_map(|choice| advance(choice, text, starts.to_vec()))
            .collect(),
    }
}

/// Every offset from a start up to the next slash.
fn ends_of_name(text: &str, starts: &[usize]) -> Vec<usize> {
    let first = starts[0];
    let mut ends = starts.to_vec();
    let mut is_in_name = false;

    for (offset, character) in text[first..].char_indices() {
        let at = first + offset;
        is_in_name = character != '/' && (is_in_name || starts.binary_search(&at).is_ok());
        if is_in_name {
            ends.push(at + character.len_utf8());
        }
    }
    ends
}

fn ends_of_class(class: &Class, text: &str, starts: &[usize]) -> Vec<usize> {
    let mut ends = Vec::new();
    for &start in starts {
        if let Some(character) = text[start..].chars().next()
            && class.contains(character)
        {
            ends.push(start + character.len_utf8());
        }
    }
    ends
}

fn ends_of_number(low: i64, high: i64, text: &str, starts: &[usize]) -> Vec<usize> {
    let mut ends = Vec::new();
    for &start in starts {
        for end in start + 1..=start + MAX_DIGITS {
            let number = text.get(start..end).and_then(plain_integer);
            if number.is_some_and(|number| (low..=high).contains(&number)) {
                ends.push(end);
            }
        }
    }
    ends
}

/// An integer in its one plain spelling: no `+`, no leading zeros.
fn plain_integer(text: &str) -> Option<i64> {
    let number: i64 = text.parse().ok()?;
    (number.to_string() == text).then_some(number)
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
