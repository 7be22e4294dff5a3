//! Finds where a comment or a string ends.

use memchr::memmem;

use super::lexicon::{Enclosure, Kind};

/// A mark that may be no opening at all is followed only this far, which keeps the time linear.
const MAX_LOOKAHEAD: usize = 400;
/// The longest character literal is like `\u{10FFFF}`.
const MAX_CHARACTER_BYTES: usize = 10;
/// C++'s limit for the name of a raw string.
const MAX_NAME_BYTES: usize = 16;

impl Enclosure {
    /// How much of `rest`, which follows the opening mark, belongs to it. That is all, if it never
    /// closes. `None` if the mark opens nothing here, after the line's `code_before`.
    pub fn length(&self, rest: &[u8], code_before: &[u8]) -> Option<usize> {
        let close = self.close.as_bytes();
        let length = match self.kind {
            Kind::Line => return on_one_line(rest, close[0]),
            Kind::Character => return character(rest),
            Kind::Pattern if expects_value(code_before) => return pattern(rest),
            Kind::Pattern => return None,
            Kind::Named => return named(rest),
            // Such marks as `=begin` and `__END__` count only at the start of a line.
            Kind::Comment if self.open.starts_with(['=', '_']) && !code_before.is_empty() => {
                return None;
            }
            Kind::Comment | Kind::Raw => past(rest, close),
            Kind::Escaped => escaped(rest, close),
            Kind::Doubled => doubled(rest, close[0]),
            Kind::Template => template(rest, close[0]),
        };
        Some(length.unwrap_or(rest.len()))
    }
}

fn past(rest: &[u8], close: &[u8]) -> Option<usize> {
    Some(memmem::find(rest, close)? + close.len())
}

fn escaped(rest: &[u8], close: &[u8]) -> Option<usize> {
    let mut at = 0;
    loop {
        at += memchr::memchr2(b'\\', close[0], rest.get(at..)?)?;
        if rest[at..].starts_with(close) {
            return Some(at + close.len());
        }
        at += if rest[at] == b'\\' { 2 } else { 1 };
    }
}

fn doubled(rest: &[u8], close: u8) -> Option<usize> {
    let mut at = 0;
    loop {
        at += memchr::memchr(close, &rest[at..])? + 1;
        if rest.get(at) != Some(&close) {
            return Some(at);
        }
        at += 1;
    }
}

/// The code in `${…}`, and in a shell's `$(…)`, can hold strings with the same mark.
fn template(rest: &[u8], mark: u8) -> Option<usize> {
    let mut awaited = vec![mark];
    let mut at = 0;
    while let Some(&close) = awaited.last() {
        let byte = *rest.get(at)?;
        at += 1;

        let is_in_code = close != mark;
        match (byte, rest.get(at)) {
            (b'\\', _) => at += 1,
            _ if byte == close => drop(awaited.pop()),
            (b'$', Some(b'{')) if !is_in_code => {
                awaited.push(b'}');
                at += 1;
            }
            (b'$', Some(b'(')) if !is_in_code && mark == b'"' => {
                awaited.push(b')');
                at += 1;
            }
            _ if !is_in_code => {}
            (b'{', _) if close == b'}' => awaited.push(b'}'),
            (b'(', _) if close == b')' => awaited.push(b')'),
            _ if byte == mark => awaited.push(mark),
            (b'\'' | b'"', _) => at += on_one_line(&rest[at..], byte).unwrap_or(0),
            _ => {}
        }
    }
    Some(at)
}

fn on_one_line(rest: &[u8], close: u8) -> Option<usize> {
    let mut at = 0;
    loop {
        match *rest.get(at)? {
            b'\\' if rest[at + 1..].starts_with(b"\r\n") => at += 3,
            b'\\' => at += 2,
            b'\n' | b'\r' => return None,
            byte if byte == close => return Some(at + 1),
            _ => at += 1,
        }
    }
}

fn character(rest: &[u8]) -> Option<usize> {
    let is_one_byte = *rest.first()? != b'\\' && rest[0].is_ascii();
    let longest = if is_one_byte { 1 } else { MAX_CHARACTER_BYTES };
    on_one_line(&rest[..rest.len().min(longest + 1)], b'\'')
}

fn named(rest: &[u8]) -> Option<usize> {
    let head = &rest[..rest.len().min(MAX_NAME_BYTES + 1)];
    let name = &head[..memchr::memchr(b'(', head)?];
    let close = [b")", name, b"\""].concat();
    Some(past(rest, &close).unwrap_or(rest.len()))
}

/// Whether a slash after `code` starts a regular expression, and does not divide.
fn expects_value(code: &[u8]) -> bool {
    let Some(last) = code.last() else {
        return true;
    };
    b"(,=:[!&|?{;~".contains(last)
        || ["=>", "return", "when", "if", "match", "split"]
            .iter()
            .any(|word| code.ends_with(word.as_bytes()))
}

fn pattern(rest: &[u8]) -> Option<usize> {
    let mut is_in_class = false;
    let mut at = 0;
    while at < MAX_LOOKAHEAD {
        match *rest.get(at)? {
            b'\n' | b'\r' => break,
            b'\\' => at += 1,
            b'[' => is_in_class = true,
            b']' => is_in_class = false,
            b'/' if !is_in_class => return Some(at + 1),
            _ => {}
        }
        at += 1;
    }
    None
}
