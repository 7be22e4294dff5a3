//! Matches `*`, `?`, `[…]` and `**` without compiling anything.
//!
//! An ignore file has hundreds of patterns and a command asks about one path, so compiling them,
//! as `globset` does, would cost more than the rest of the answer.

/// The length of the longest pattern that can match.
pub const MAX_PATTERN_BYTES: usize = 1024;

/// Matches a path part by part. Only `**`, as a whole part, crosses a `/`.
pub fn matches_path(pattern: &str, path: &str) -> bool {
    let mut patterns = pattern.split('/');
    let mut parts = path.split('/');
    // Where to go on if the last `**` has to take one more part.
    let mut retry = None;

    loop {
        let pattern = patterns.next();
        if pattern == Some("**") {
            if patterns.clone().next().is_none() {
                return parts.next().is_some();
            }
            retry = Some((patterns.clone(), parts.clone()));
            continue;
        }

        match (pattern, parts.next()) {
            (None, None) => return true,
            (Some(pattern), Some(part)) if matches_text(pattern, part) => continue,
            _ => {}
        }

        let Some((patterns_after, parts_after)) = &mut retry else {
            return false;
        };
        if parts_after.next().is_none() {
            return false;
        }
        patterns = patterns_after.clone();
        parts = parts_after.clone();
    }
}

/// Matches a text in which `/` is a character like any other.
pub fn matches_text(mut pattern: &str, mut text: &str) -> bool {
    // Where to go on if the last `*` has to take one more character.
    let mut retry = None;

    loop {
        if pattern.starts_with('*') {
            pattern = pattern.trim_start_matches('*');
            if pattern.is_empty() {
                return true;
            }
            retry = Some((pattern, text));
        }

        let Some((character, rest)) = split_first(text) else {
            return pattern.is_empty();
        };
        if let Some(remaining) = take_character(pattern, character) {
            pattern = remaining;
            text = rest;
            continue;
        }

        let Some((pattern_after, text_after)) = retry else {
            return false;
        };
        pattern = pattern_after;
        text = split_first(text_after).map_or("", |(_, rest)| rest);
        retry = Some((pattern, text));
    }
}

fn split_first(text: &str) -> Option<(char, &str)> {
    let mut characters = text.chars();
    Some((characters.next()?, characters.as_str()))
}

/// The first character of `pattern`, or the one that it escapes, and what follows.
fn split_literal(pattern: &str) -> Option<(char, &str)> {
    split_first(pattern.strip_prefix('\\').unwrap_or(pattern))
}

/// The rest of `pattern`, if its first element matches `character`.
fn take_character(pattern: &str, character: char) -> Option<&str> {
    match split_first(pattern)? {
        ('?', rest) => Some(rest),
        ('[', rest) => take_class(rest, character),
        _ => {
            let (literal, rest) = split_literal(pattern)?;
            (literal == character).then_some(rest)
        }
    }
}

/// `class` starts after its `[`. As in git, one that is never closed matches nothing.
fn take_class(class: &str, character: char) -> Option<&str> {
    let is_negated = class.starts_with(['!', '^']);
    let mut rest = &class[usize::from(is_negated)..];
    let mut is_member = false;

    // A `]` in the first place is a member, so the end is looked for only after each member.
    loop {
        if let Some((name, after)) = split_named_class(rest) {
            is_member |= is_in_named_class(name, character);
            rest = after;
        } else {
            let (low, after) = split_literal(rest)?;
            let (high, after) = match after.strip_prefix('-') {
                Some(bound) if !bound.starts_with(']') => split_literal(bound)?,
                _ => (low, after),
            };
            is_member |= character == low || (low..=high).contains(&character);
            rest = after;
        }

        if let Some(after) = rest.strip_prefix(']') {
            return (is_member != is_negated).then_some(after);
        }
    }
}

/// `space` and the rest, from `[:space:]…`.
fn split_named_class(text: &str) -> Option<(&str, &str)> {
    let inside = text.strip_prefix("[:")?;
    let length = inside.find(|letter: char| !letter.is_ascii_lowercase())?;
    Some((&inside[..length], inside[length..].strip_prefix(":]")?))
}

fn is_in_named_class(name: &str, character: char) -> bool {
    match name {
        "alnum" => character.is_ascii_alphanumeric(),
        "alpha" => character.is_ascii_alphabetic(),
        "blank" => matches!(character, ' ' | '\t'),
        "cntrl" => character.is_ascii_control(),
        "digit" => character.is_ascii_digit(),
        "graph" => character.is_ascii_graphic(),
        "lower" => character.is_ascii_lowercase(),
        "print" => character.is_ascii_graphic() || character == ' ',
        "punct" => character.is_ascii_punctuation(),
        "space" => character.is_ascii_whitespace(),
        "upper" => character.is_ascii_uppercase(),
        "xdigit" => character.is_ascii_hexdigit(),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_match_as_in_git() {
        for (pattern, matching, other) in [
            ("*.js", ".a.js", "x/a.js"),
            ("a/**", "a/b/c", "a"),
            ("**/b", "b", "ab"),
            ("a/**/b/c", "a/b/b/c", "a/b/b"),
            ("a**c", "abc", "a/c"),
            ("?.[ch]", "é.h", "ab.c"),
            ("[!a-c]x", "dx", "bx"),
            ("[]-]", "-", "a"),
            ("a[[:space:]]b", "a b", "a:b"),
            (r"\*", "*", "a"),
        ] {
            assert!(matches_path(pattern, matching), "{pattern} {matching}");
            assert!(!matches_path(pattern, other), "{pattern} {other}");
        }
    }

    #[test]
    fn many_stars_do_not_multiply_the_work() {
        assert!(!matches_text(&("*a".repeat(200) + "b"), &"a".repeat(4000)));
        assert!(!matches_path(
            &("**/a/".repeat(200) + "b"),
            &"a/".repeat(2000)
        ));
    }
}
