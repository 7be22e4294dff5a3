//! Finds the lines of code in a text, passing over comments, strings and heredocs.

use super::heredoc;
use super::lexicon::{Blocks, Kind, Lexicon};

/// A line of code. It runs on through the strings and the escaped line ends that it holds.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    /// Where its indentation starts.
    pub offset: usize,
    pub indent: &'a [u8],
    /// From its first token to its last. It is never empty.
    pub code: &'a [u8],
    /// How many brackets of earlier lines it closes.
    pub closed: usize,
    /// How many brackets it leaves open.
    pub opened: usize,
}

/// An iterator over the lines of code.
pub struct Scanner<'a> {
    text: &'a [u8],
    lexicon: &'static Lexicon,
    at: usize,
    /// For each byte, whether a comment or a string can start with it.
    is_mark: [bool; 256],
    /// The heredocs whose text starts after the current line.
    heredocs: Vec<&'a [u8]>,
}

impl<'a> Iterator for Scanner<'a> {
    type Item = Line<'a>;

    fn next(&mut self) -> Option<Line<'a>> {
        while self.at < self.text.len() {
            let line = self.scan_line();
            self.skip_heredocs();
            if self.lexicon.blocks == Blocks::Yaml && opens_block_scalar(line.code) {
                self.skip_deeper_than(line.indent.len());
            }

            let mut asides = self.lexicon.asides.iter();
            if !line.code.is_empty() && !asides.any(|mark| line.code.starts_with(mark.as_bytes())) {
                return Some(line);
            }
        }
        None
    }
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, lexicon: &'static Lexicon) -> Self {
        let mut is_mark = [false; 256];
        let openings = lexicon.enclosures.iter().map(|enclosure| &enclosure.open);
        for mark in openings.chain(lexicon.line_comments) {
            is_mark[usize::from(mark.as_bytes()[0])] = true;
        }

        Self {
            text: text.as_bytes(),
            lexicon,
            at: 0,
            is_mark,
            heredocs: Vec::new(),
        }
    }

    fn rest(&self) -> &'a [u8] {
        &self.text[self.at..]
    }

    fn advance(&mut self, length: usize) {
        self.at = self.text.len().min(self.at + length);
    }

    /// Reads past the next line end that is outside every comment and string.
    fn scan_line(&mut self) -> Line<'a> {
        let mut line = Line {
            offset: self.at,
            indent: leading_space(self.rest()),
            code: &[],
            closed: 0,
            opened: 0,
        };
        self.advance(line.indent.len());

        let mut code_start = None;
        while let Some(&byte) = self.text.get(self.at) {
            let token_start = self.at;
            if matches!(byte, b'\n' | b'\r') {
                self.advance(line_end_length(self.rest()));
                break;
            }
            if self.scan_token(byte, &mut line) {
                line.code = &self.text[*code_start.get_or_insert(token_start)..self.at];
            }
        }
        line
    }

    /// Reads past the token that starts with `byte`, and returns whether it is code.
    fn scan_token(&mut self, byte: u8, line: &mut Line<'a>) -> bool {
        if self.is_mark[usize::from(byte)]
            && let Some(kind) = self.skip_comment_or_string(line.code)
        {
            return kind != Kind::Comment;
        }

        let mut length = 1;
        match byte {
            b'(' | b'[' | b'{' => line.opened += 1,
            b')' | b']' | b'}' if line.opened > 0 => line.opened -= 1,
            b')' | b']' | b'}' => line.closed += 1,
            b'\\' => length += line_end_length(&self.rest()[1..]).max(1),
            b'<' => {
                // In a shell's `$((a << b))`, it is a shift.
                let is_arithmetic = line.opened > 1 && self.rest().starts_with(b"<< ");
                if !is_arithmetic {
                    let name = heredoc::name(self.lexicon.heredocs, self.rest());
                    self.heredocs.extend(name);
                }
                length = self.rest().iter().take_while(|byte| **byte == b'<').count();
            }
            _ => {}
        }

        self.advance(length);
        !matches!(byte, b' ' | b'\t')
    }

    /// Reads past the comment or string that starts here, if one does.
    fn skip_comment_or_string(&mut self, code_before: &[u8]) -> Option<Kind> {
        let rest = self.rest();
        let is_line_comment = self.is_at_line_comment();

        for enclosure in self.lexicon.enclosures {
            // Lua's `--[[` is no line comment, and JavaScript's `//` is no regular expression.
            if is_line_comment && enclosure.kind != Kind::Comment {
                continue;
            }
            if let Some(inside) = rest.strip_prefix(enclosure.open.as_bytes())
                && let Some(length) = enclosure.length(inside, code_before)
            {
                self.advance(enclosure.open.len() + length);
                return Some(enclosure.kind);
            }
        }

        if !is_line_comment {
            return None;
        }
        self.advance(line_length(rest));
        Some(Kind::Comment)
    }

    fn is_at_line_comment(&self) -> bool {
        let rest = self.rest();
        // Inside a word, as in `$#` and `${name#prefix}`, it starts no comment.
        let follows_word = self.at > 0 && !self.text[self.at - 1].is_ascii_whitespace();
        if rest[0] == b'#' && follows_word {
            return false;
        }

        let mut marks = self.lexicon.line_comments.iter();
        marks.any(|mark| rest.starts_with(mark.as_bytes()))
    }

    fn skip_heredocs(&mut self) {
        for name in std::mem::take(&mut self.heredocs) {
            while self.at < self.text.len() {
                if heredoc::is_ended_by(name, self.take_raw_line()) {
                    break;
                }
            }
        }
    }

    fn skip_deeper_than(&mut self, columns: usize) {
        while self.at < self.text.len() {
            let start = self.at;
            let line = self.take_raw_line();
            if leading_space(line).len() <= columns && !line.trim_ascii().is_empty() {
                self.at = start;
                break;
            }
        }
    }

    fn take_raw_line(&mut self) -> &'a [u8] {
        let rest = self.rest();
        let (line, after) = rest.split_at(line_length(rest));
        self.advance(line.len() + line_end_length(after));
        line
    }
}

fn leading_space(text: &[u8]) -> &[u8] {
    let spaces = text.iter().take_while(|byte| matches!(byte, b' ' | b'\t'));
    &text[..spaces.count()]
}

fn line_length(text: &[u8]) -> usize {
    memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len())
}

fn line_end_length(text: &[u8]) -> usize {
    match text {
        [b'\r', b'\n', ..] => 2,
        [b'\r' | b'\n', ..] => 1,
        _ => 0,
    }
}

/// Whether a line of YAML ends in `|` or `>`, with any indicators after it.
fn opens_block_scalar(code: &[u8]) -> bool {
    let last_word = code.rsplit(|byte| *byte == b' ').next().unwrap_or(code);
    matches!(last_word, [b'|' | b'>', indicators @ ..] if indicators.len() <= 2)
}
