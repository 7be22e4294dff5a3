//! Reads an EditorConfig glob into pieces. What is not well formed is plain text.

use crate::syntax::MAX_NESTING;

/// Two 64-bit integers and the dots between them fit in this many characters.
const MAX_RANGE_LENGTH: usize = 44;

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
    is_negated: bool,
    ranges: Vec<(char, char)>,
}

impl Class {
    pub fn contains(&self, character: char) -> bool {
        let is_listed = self
            .ranges
            .iter()
            .any(|(low, high)| (*low..=*high).contains(&character));
        character != '/' && is_listed != self.is_negated
    }
}

/// A glob's pieces, and what it takes to tell where it starts to match.
pub struct Parsed {
    pub pieces: Vec<Piece>,
    /// It has a slash, so it starts at its file's directory.
    pub is_anchored: bool,
}

pub fn parse(characters: &[char]) -> Result<Parsed, String> {
    let has_leading_slash = characters.first() == Some(&'/');
    let mut parser = Parser {
        characters,
        closers: find_closers(characters)?,
        has_slash: has_leading_slash,
    };

    let pieces = parser.sequence(usize::from(has_leading_slash), characters.len());
    Ok(Parsed {
        pieces,
        is_anchored: parser.has_slash,
    })
}

/// For each `[` and `{` that is closed, the index of its closer.
fn find_closers(characters: &[char]) -> Result<Vec<Option<usize>>, String> {
    let mut closers = vec![None; characters.len()];
    let mut open_braces = Vec::new();
    // No `[` before this index can be closed, which keeps the search linear.
    let mut next_class_start = 0;
    let mut at = 0;

    while let Some(character) = characters.get(at) {
        match character {
            '\\' => at += 1,
            '[' if at >= next_class_start => {
                let end = class_end(characters, at);
                if characters.get(end) == Some(&']') && end > at + 1 {
                    closers[at] = Some(end);
                    at = end;
                }
                next_class_start = end;
            }
            '{' if open_braces.len() >= MAX_NESTING => {
                return Err(format!(
                    "braces nest deeper than the limit of {MAX_NESTING}"
                ));
            }
            '{' => open_braces.push(at),
            '}' => {
                if let Some(start) = open_braces.pop() {
                    closers[start] = Some(at);
                }
            }
            _ => {}
        }
        at += 1;
    }
    Ok(closers)
}

/// Where the class that opens at `start` stops. A slash cannot be in a class.
fn class_end(characters: &[char], start: usize) -> usize {
    let mut end = start + 1;
    while let Some(character) = characters.get(end) {
        match character {
            ']' | '/' => break,
            '\\' => end += 2,
            _ => end += 1,
        }
    }
    end
}

/// Reads ranges of one glob, whose brackets and braces have been paired.
struct Parser<'a> {
    characters: &'a [char],
    closers: Vec<Option<usize>>,
    has_slash: bool,
}

impl Parser<'_> {
    fn sequence(&mut self, mut at: usize, end: usize) -> Vec<Piece> {
        let mut pieces = Vec::new();
        while at < end {
            if let Some((piece, next)) = self.wildcard(at, end) {
                self.has_slash |= piece == Piece::Directories;
                pieces.push(piece);
                at = next;
                continue;
            }

            if self.characters[at] == '\\' && at + 1 < end {
                at += 1;
            }
            let character = self.characters[at];
            self.has_slash |= character == '/';
            match pieces.last_mut() {
                Some(Piece::Text(text)) => text.push(character),
                _ => pieces.push(Piece::Text(character.to_string())),
            }
            at += 1;
        }
        pieces
    }

    /// The wildcard at `at`, and the index after it.
    fn wildcard(&mut self, at: usize, end: usize) -> Option<(Piece, usize)> {
        let starts_component = at == 0 || self.characters[at - 1] == '/';
        match &self.characters[at..end] {
            ['*', '*', '/', ..] if starts_component => Some((Piece::Directories, at + 3)),
            ['*', '*', ..] => Some((Piece::Any, at + 2)),
            ['*', ..] => Some((Piece::Name, at + 1)),
            ['?', ..] => {
                let any_character = Class {
                    is_negated: true,
                    ranges: Vec::new(),
                };
                Some((Piece::Class(any_character), at + 1))
            }
            ['[', ..] => {
                let closer = self.closers[at]?;
                let class = read_class(&self.characters[at + 1..closer]);
                Some((Piece::Class(class), closer + 1))
            }
            ['{', ..] => {
                let closer = self.closers[at]?;
                Some((self.braces(at + 1, closer)?, closer + 1))
            }
            _ => None,
        }
    }

    /// `None` for braces that hold neither a range nor a comma, which are plain text.
    fn braces(&mut self, start: usize, end: usize) -> Option<Piece> {
        if let Some(range) = read_range(&self.characters[start..end]) {
            return Some(range);
        }

        let mut choices = Vec::new();
        let mut choice_start = start;
        let mut at = start;
        while at < end {
            match self.characters[at] {
                ',' => {
                    choices.push(self.sequence(choice_start, at));
                    choice_start = at + 1;
                }
                '\\' => at += 1,
                _ => at = self.closers[at].unwrap_or(at),
            }
            at += 1;
        }

        if choices.is_empty() {
            return None;
        }
        choices.push(self.sequence(choice_start, end));
        Some(Piece::Choice(choices))
    }
}

fn read_range(characters: &[char]) -> Option<Piece> {
    if characters.len() > MAX_RANGE_LENGTH {
        return None;
    }

    let text = String::from_iter(characters);
    let (low, high) = text.split_once("..")?;
    let low: i64 = low.parse().ok()?;
    let high: i64 = high.parse().ok()?;
    (low <= high).then_some(Piece::Number(low, high))
}

fn read_class(characters: &[char]) -> Class {
    let is_negated = characters.len() > 1 && characters[0] == '!';
    let mut rest = &characters[usize::from(is_negated)..];

    let mut ranges = Vec::new();
    while !rest.is_empty() {
        let low = take_character(&mut rest);
        let mut high = low;
        if rest.len() > 1 && rest[0] == '-' {
            rest = &rest[1..];
            high = take_character(&mut rest);
        }
        ranges.push((low, high));
    }
    Class { is_negated, ranges }
}

/// Takes the next character, with its escape, from a list that is not empty.
fn take_character(rest: &mut &[char]) -> char {
    let index = usize::from(rest.len() > 1 && rest[0] == '\\');
    let character = rest[index];
    *rest = &rest[index + 1..];
    character
}
