//! Reads one of strata's globs into pieces. Unlike EditorConfig's, a faulty one is refused.

use std::iter::Peekable;
use std::str::Chars;

use super::pieces::{Class, Piece};
use crate::syntax::MAX_NESTING;

pub fn parse(pattern: &str) -> Result<Vec<Piece>, String> {
    let mut parser = Parser {
        rest: pattern.chars().peekable(),
        depth: 0,
    };
    let pieces = parser.sequence()?;
    match parser.rest.next() {
        Some(_) => Err("it has a `}` that no `{` opens".to_owned()),
        None => Ok(pieces),
    }
}

/// What is left of a glob, and how many braces are open there.
struct Parser<'a> {
    rest: Peekable<Chars<'a>>,
    depth: usize,
}

impl Parser<'_> {
    /// Stops before the `,` or `}` that ends an alternative.
    fn sequence(&mut self) -> Result<Vec<Piece>, String> {
        let is_in_braces = self.depth > 0;
        let continues = |next: &char| *next != '}' && !(is_in_braces && *next == ',');

        let mut pieces = Vec::new();
        while let Some(character) = self.rest.next_if(continues) {
            match character {
                '*' => pieces.push(self.stars(pieces.last())),
                '?' => pieces.push(Piece::Class(Class::ANY_CHARACTER)),
                '[' => pieces.push(Piece::Class(self.class()?)),
                '{' => pieces.push(self.choice()?),
                '\\' => {
                    let escaped = self.rest.next().ok_or("it ends with a lone `\\`")?;
                    push_text(&mut pieces, escaped);
                }
                _ => push_text(&mut pieces, character),
            }
        }
        Ok(pieces)
    }

    /// What a `*` starts, after the piece `before`.
    fn stars(&mut self, before: Option<&Piece>) -> Piece {
        if self.rest.next_if_eq(&'*').is_none() {
            return Piece::Name;
        }

        let starts_component = match before {
            None | Some(Piece::Directories) => true,
            Some(Piece::Text(text)) => text.ends_with('/'),
            Some(_) => false,
        };
        if starts_component && self.rest.next_if_eq(&'/').is_some() {
            Piece::Directories
        } else {
            Piece::Any
        }
    }

    fn choice(&mut self) -> Result<Piece, String> {
        if self.depth == MAX_NESTING {
            return Err(format!(
                "braces nest deeper than the limit of {MAX_NESTING}"
            ));
        }

        self.depth += 1;
        let mut choices = vec![self.sequence()?];
        while self.rest.next().ok_or("it has a `{` that no `}` closes")? == ',' {
            choices.push(self.sequence()?);
        }
        self.depth -= 1;
        Ok(Piece::Choice(choices))
    }

    /// Nothing is escaped in a class. A `]` in the first place is a member, as is a `-` at an end.
    fn class(&mut self) -> Result<Class, String> {
        const UNCLOSED: &str = "it has a `[` that no `]` closes";
        let is_negated = self.rest.next_if(|sign| matches!(sign, '!' | '^'));

        let mut members = vec![self.rest.next().ok_or(UNCLOSED)?];
        while self.rest.next_if_eq(&']').is_none() {
            members.push(self.rest.next().ok_or(UNCLOSED)?);
        }

        Ok(Class {
            is_negated: is_negated.is_some(),
            ranges: ranges_of(&members)?,
        })
    }
}

fn ranges_of(mut members: &[char]) -> Result<Vec<(char, char)>, String> {
    let mut ranges = Vec::new();
    loop {
        members = match members {
            [low, '-', high, ..] if low > high => {
                return Err(format!("the range `{low}-{high}` runs backwards"));
            }
            [low, '-', high, rest @ ..] => {
                ranges.push((*low, *high));
                rest
            }
            [single, rest @ ..] => {
                ranges.push((*single, *single));
                rest
            }
            [] => return Ok(ranges),
        };
    }
}

fn push_text(pieces: &mut Vec<Piece>, character: char) {
    match pieces.last_mut() {
        Some(Piece::Text(text)) => text.push(character),
        _ => pieces.push(Piece::Text(character.to_string())),
    }
}
