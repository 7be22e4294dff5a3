//! Matches the pieces that globs are read into, whether strata's or EditorConfig's.
//!
//! Matching carries the set of reachable offsets through each piece once, so it never backtracks.

/// The most characters in a 64-bit integer.
const MAX_DIGITS: usize = 20;

/// One part of a glob.
#[derive(Debug, PartialEq)]
pub enum Piece {
    Text(String),
    /// `*`
    Name,
    /// `**`
    Any,
    /// `**/` as a whole component: no directories, or some.
    Directories,
    /// `?` is the negated empty class.
    Class(Class),
    /// `{1..9}`
    Number(i64, i64),
    /// `{a,b}`
    Choice(Vec<Vec<Piece>>),
}

/// A set of characters, as in `[!a-c]`.
#[derive(Debug, PartialEq)]
pub struct Class {
    pub is_negated: bool,
    pub ranges: Vec<(char, char)>,
}

impl Class {
    pub const ANY_CHARACTER: Self = Self {
        is_negated: true,
        ranges: Vec::new(),
    };

    fn contains(&self, character: char) -> bool {
        let is_listed = self
            .ranges
            .iter()
            .any(|(low, high)| (*low..=*high).contains(&character));
        character != '/' && is_listed != self.is_negated
    }
}

/// From the sorted offsets at which `pieces` may start, those at which they may end.
pub fn advance(pieces: &[Piece], text: &str, mut offsets: Vec<usize>) -> Vec<usize> {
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
