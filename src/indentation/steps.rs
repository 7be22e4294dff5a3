//! Measures how far each block is indented beyond the statement that opens it.
//!
//! A line that only continues a statement is often aligned, or indented twice, so it has no say.

use super::heredoc::{first_word, is_word};
use super::lexicon::{Blocks, Lexicon};
use super::scanner::{Line, Scanner};
use super::tally::{Step, Tally, columns};

/// The first words of a statement that opens a block without a brace.
const OPENING_WORDS: &[&str] = &[
    "begin", "class", "def", "else", "elseif", "elsif", "for", "foreach", "function", "if",
    "macro", "module", "struct", "sub", "try", "unless", "until", "while",
];
/// The last words of such a statement.
const LAST_OPENING_WORDS: &[&str] = &["begin", "do", "else", "repeat", "then"];
/// The words that join a line to the one before it.
const JOINING_WORDS: &[&str] = &["and", "extends", "implements", "or", "throws", "where"];
/// C++ puts these half a level in, or none, or a whole one.
const LABELS: &[&str] = &["private", "protected", "public", "signals"];

/// What a line leads one to expect of the next, if that is deeper.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Ending {
    /// It is one level deeper.
    Block,
    /// It is the first item in a bracket, which some styles indent twice.
    List,
    /// It goes on with the same statement.
    Unfinished,
    /// Nothing.
    Plain,
}

/// A bracket that is still open at the end of its line.
struct Bracket<'a> {
    /// The indentation of its statement.
    base: &'a [u8],
    /// Something follows it on its line, with which the later lines may be aligned.
    is_aligned: bool,
    /// The step to its first item. It counts once the closing bracket comes back to `base`.
    first_item: Option<Step>,
}

/// The line before the current one.
struct Previous<'a> {
    line: Line<'a>,
    /// The indentation of the line on which its statement began.
    base: &'a [u8],
}

/// The state of one pass over a text.
struct Counter<'a> {
    blocks: Blocks,
    brackets: Vec<Bracket<'a>>,
    previous: Option<Previous<'a>>,
    tally: Tally,
}

pub fn count(lines: Scanner<'_>, lexicon: &Lexicon) -> Tally {
    let mut counter = Counter {
        blocks: lexicon.blocks,
        brackets: Vec::new(),
        previous: None,
        tally: Tally::default(),
    };

    for line in lines {
        counter.add(line);
        if counter.tally.is_enough() {
            break;
        }
    }
    counter.tally
}

impl<'a> Counter<'a> {
    fn add(&mut self, line: Line<'a>) {
        let previous = self.previous.take();
        if is_label(line.code) {
            return;
        }
        if let Some(previous) = previous {
            self.measure(&previous, &line);
        }

        let base = self.close_brackets(&line);
        for _ in 0..line.opened {
            self.brackets.push(Bracket {
                base,
                is_aligned: !matches!(line.code.last(), Some(b'(' | b'[' | b'{')),
                first_item: None,
            });
        }
        self.previous = Some(Previous { line, base });
    }

    fn measure(&mut self, previous: &Previous<'a>, line: &Line<'a>) {
        let is_aligned = self.brackets.last().is_some_and(|open| open.is_aligned);
        if !is_aligned && !is_unfinished(previous.line.code) && !continues(line.code) {
            self.tally.add_statement(line.indent);
        }

        let Some(step) = Step::between(previous.base, line.indent, line.offset) else {
            return;
        };
        if starts_with_closer(line.code) {
            return;
        }

        match self.ending(&previous.line, line) {
            Ending::Block => self.tally.blocks.push(step),
            Ending::List => {
                if let Some(bracket) = self.brackets.last_mut() {
                    bracket.first_item = Some(step);
                }
            }
            Ending::Plain if self.blocks == Blocks::Unmarked && !is_aligned => {
                self.tally.others.push(step);
            }
            Ending::Plain | Ending::Unfinished => {}
        }
    }

    /// Returns the indentation of the line on which the statement of `line` began.
    fn close_brackets(&mut self, line: &Line<'a>) -> &'a [u8] {
        let is_closer = starts_with_closer(line.code);
        let mut base = line.indent;

        // What is no deeper than a bracket is outside it, so one that was misread does not linger.
        if !is_closer {
            let depth = columns(line.indent);
            while self
                .brackets
                .pop_if(|open| columns(open.base) >= depth)
                .is_some()
            {}
        }

        let kept = self.brackets.len().saturating_sub(line.closed);
        for bracket in self.brackets.drain(kept..).rev() {
            if !is_closer {
                base = bracket.base;
            } else if bracket.base == line.indent {
                self.tally.others.extend(bracket.first_item);
            }
        }
        base
    }

    fn ending(&self, line: &Line<'_>, next: &Line<'_>) -> Ending {
        let code = line.code;
        let has_colons = matches!(self.blocks, Blocks::Colons | Blocks::Yaml);

        // A branch of `?:` or of a union is aligned with what follows its sign.
        if matches!(code, [b'?' | b':' | b'|', b' ', ..]) {
            return Ending::Unfinished;
        }

        match code.last() {
            Some(b'{') if !has_colons => return Ending::Block,
            Some(b'{' | b'(' | b'[') => return Ending::List,
            // In YAML, what follows `- key:` is measured from the key, and not from the dash.
            Some(b':') if has_colons && self.brackets.is_empty() && !code.starts_with(b"- ") => {
                return Ending::Block;
            }
            _ if has_colons => return Ending::Unfinished,
            _ => {}
        }

        if is_tag(code) || ends_with_opening(code) {
            Ending::Block
        } else if line.opened > 0 || is_unfinished(code) || continues(next.code) {
            Ending::Unfinished
        } else if is_among(first_word(code), OPENING_WORDS) && !code.ends_with(b";") {
            Ending::Block
        } else if is_bullet(code) {
            Ending::Unfinished
        } else {
            Ending::Plain
        }
    }
}

fn is_among(word: &[u8], words: &[&str]) -> bool {
    words
        .iter()
        .any(|listed| listed.as_bytes().eq_ignore_ascii_case(word))
}

fn last_word(code: &[u8]) -> &[u8] {
    let length = code.iter().rev().take_while(|byte| is_word(**byte)).count();
    &code[code.len() - length..]
}

fn starts_with_closer(code: &[u8]) -> bool {
    matches!(code.first(), Some(b')' | b']' | b'}'))
}

fn is_label(code: &[u8]) -> bool {
    code.ends_with(b":") && is_among(first_word(code), LABELS)
}

fn is_tag(code: &[u8]) -> bool {
    matches!(code, [b'<', b'a'..=b'z' | b'A'..=b'Z', .., b'>']) && !code.ends_with(b"/>")
}

/// An item of a list in prose, whose later lines are aligned with its text.
fn is_bullet(code: &[u8]) -> bool {
    matches!(code.first(), Some(b'-' | b'*' | b'0'..=b'9'))
}

/// Whether it ends like `then`, Ruby's `do |item|` or Lua's `function(item)`.
fn ends_with_opening(code: &[u8]) -> bool {
    let Some((last, before)) = code.split_last() else {
        return false;
    };
    let (mark, words) = match last {
        b'|' => (b'|', ["do"]),
        b')' => (b'(', ["function"]),
        _ => return is_among(last_word(code), LAST_OPENING_WORDS),
    };

    let Some(start) = memchr::memrchr(mark, before) else {
        return false;
    };
    is_among(last_word(before[..start].trim_ascii_end()), &words)
        || (mark == b'(' && code.starts_with(b"local function "))
}

/// Whether it ends in an operator or a comma.
fn is_unfinished(code: &[u8]) -> bool {
    match code.last() {
        Some(b',' | b'=' | b'+' | b'-' | b'*' | b'/' | b'&' | b'|' | b'?' | b'.' | b'%') => true,
        _ => code.ends_with(b" :") || is_among(last_word(code), JOINING_WORDS),
    }
}

/// Whether it starts with an operator.
fn continues(code: &[u8]) -> bool {
    match code {
        [b'.' | b',' | b'?' | b':' | b'|' | b'&' | b'=', ..] => true,
        [b'+' | b'-' | b'*' | b'/' | b'>', b' ', ..] | [b'-', b'>', ..] | [b'<', b'<', ..] => true,
        _ => is_among(first_word(code), JOINING_WORDS),
    }
}
