//! The value of a CSON string literal: line joining, block indentation, then escapes.

use std::borrow::Cow;

use super::token::is_space;

/// `literal` includes its quotes. An error is a message about a bad escape.
pub fn value(literal: &str) -> Result<String, &'static str> {
    let is_block =
        literal.len() >= 6 && (literal.starts_with("'''") || literal.starts_with("\"\"\""));
    let fence = if is_block { 3 } else { 1 };
    let body = &literal[fence..literal.len() - fence];
    if !body.bytes().any(|byte| matches!(byte, b'\n' | b'\\')) {
        return Ok(body.to_owned());
    }
    if !body.contains('\n') {
        return unescape(body);
    }

    let body = body.replace('\r', "");
    let joined = join_escaped_lines(&body);
    let text = if is_block {
        dedent(&joined, margin(&body))
    } else {
        fold_lines(&joined)
    };
    unescape(&text)
}

/// A backslash at a line's end takes the break and all white space after it.
fn join_escaped_lines(body: &str) -> Cow<'_, str> {
    if !body.contains('\\') {
        return body.into();
    }

    let mut out = String::with_capacity(body.len());
    let mut rest = body;
    while let Some((before, after)) = rest.split_once('\\') {
        out.push_str(before);
        let beyond_space = after.trim_start_matches(is_space);
        if after[..after.len() - beyond_space.len()].contains('\n') {
            rest = beyond_space;
        } else {
            let escaped = after.chars().next().map_or(0, char::len_utf8);
            out.push('\\');
            out.push_str(&after[..escaped]);
            rest = &after[escaped..];
        }
    }
    out.push_str(rest);
    out.into()
}

/// Each line break, with the white space around it, is one space; none at either end.
fn fold_lines(body: &str) -> String {
    let Some((first, rest)) = body.split_once('\n') else {
        return body.to_owned();
    };
    let (middle, last) = rest.rsplit_once('\n').unwrap_or(("", rest));

    let mut parts = vec![first.trim_end_matches(is_space)];
    parts.extend(middle.split('\n').map(|line| line.trim_matches(is_space)));
    parts.push(last.trim_start_matches(is_space));
    parts.retain(|part| !part.is_empty());
    parts.join(" ")
}

/// The shortest indentation that is not empty, or none if the first full line has none.
fn margin(body: &str) -> &str {
    let mut shortest: Option<&str> = None;
    for line in body.split('\n').skip(1) {
        let text = line.trim_start_matches(is_space);
        if text.is_empty() {
            continue;
        }

        let indent = &line[..line.len() - text.len()];
        if shortest.is_none_or(|shortest| !indent.is_empty() && indent.len() < shortest.len()) {
            shortest = Some(indent);
        }
    }
    shortest.unwrap_or("")
}

fn is_blank(line: &str) -> bool {
    line.chars().all(is_space)
}

/// Takes `margin` off each line, and drops a blank first and last line.
fn dedent(body: &str, margin: &str) -> String {
    let mut lines: Vec<&str> = body.split('\n').collect();
    for line in &mut lines[1..] {
        *line = line.strip_prefix(margin).unwrap_or(line);
    }

    if lines.len() > 1 && is_blank(lines[0]) {
        lines.remove(0);
    }
    if lines.len() > 1 && is_blank(lines[lines.len() - 1]) {
        lines.pop();
    }
    lines.join("\n")
}

fn unescape(mut rest: &str) -> Result<String, &'static str> {
    let mut out = String::with_capacity(rest.len());
    while let Some((before, after)) = rest.split_once('\\') {
        out.push_str(before);
        let mut chars = after.chars();
        let escaped = chars.next();
        rest = chars.as_str();

        let meant = match escaped {
            None => break,
            Some('n') => '\n',
            Some('t') => '\t',
            Some('r') => '\r',
            Some('b') => '\u{8}',
            Some('f') => '\u{C}',
            Some('v') => '\u{B}',
            Some('0') if !rest.starts_with(|c: char| c.is_digit(8)) => '\0',
            Some('0'..='7') => return Err("octal escapes are not allowed"),
            Some('x') => hex(&mut rest, 2)
                .and_then(char::from_u32)
                .ok_or("`\\x` needs two hex digits")?,
            Some('u') => unicode(&mut rest).ok_or("`\\u` needs four hex digits or `{…}`")?,
            Some(other) => other,
        };
        out.push(meant);
    }
    out.push_str(rest);
    Ok(out)
}

/// Takes `length` hex digits off `rest`.
fn hex(rest: &mut &str, length: usize) -> Option<u32> {
    let digits = rest.get(..length)?;
    if !digits.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return None;
    }
    *rest = &rest[length..];
    u32::from_str_radix(digits, 16).ok()
}

/// Takes `XXXX` or `{X…}` off `rest`.
fn code_point(rest: &mut &str) -> Option<u32> {
    let Some(mut braced) = rest.strip_prefix('{') else {
        return hex(rest, 4);
    };
    let length = braced.bytes().take_while(u8::is_ascii_hexdigit).count();
    let code = hex(&mut braced, length)?;
    *rest = braced.strip_prefix('}')?;
    if code <= u32::from(char::MAX) {
        Some(code)
    } else {
        None
    }
}

/// Takes what follows `\u` off `rest`. Two escapes that form a surrogate pair are one character.
fn unicode(rest: &mut &str) -> Option<char> {
    let mut code = code_point(rest)?;
    if (0xD800..0xDC00).contains(&code)
        && let Some(mut after) = rest.strip_prefix("\\u")
        && let Some(low @ 0xDC00..0xE000) = code_point(&mut after)
    {
        code = 0x10000 + ((code - 0xD800) << 10) + (low - 0xDC00);
        *rest = after;
    }
    Some(char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER))
}
