//! Recognises the strings that run from the next line up to a named one.

use super::lexicon::Heredocs;

pub fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// The word that `text` starts with, which may be empty.
pub fn first_word(text: &[u8]) -> &[u8] {
    let length = text.iter().take_while(|byte| is_word(**byte)).count();
    &text[..length]
}

/// The name of the heredoc that starts at `rest`, if one does.
pub fn name(style: Heredocs, rest: &[u8]) -> Option<&[u8]> {
    let after_arrows = match style {
        Heredocs::None => return None,
        Heredocs::Php => rest.strip_prefix(b"<<<")?,
        Heredocs::Shell | Heredocs::Ruby => rest.strip_prefix(b"<<")?,
    };

    let mut rest = skip(after_arrows, b"-~");
    if style != Heredocs::Ruby {
        rest = skip(rest, b" \t");
    }
    rest = skip(rest, b"'\"\\");

    let name = first_word(rest);
    let first = name.first()?;
    let is_marked = rest.len() < after_arrows.len();
    let is_shift = first.is_ascii_digit()
        || (style == Heredocs::Ruby && !is_marked && !first.is_ascii_uppercase());
    if is_shift { None } else { Some(name) }
}

/// Whether `line` ends the heredoc called `name`. Punctuation may follow, as in PHP's `END);`.
pub fn is_ended_by(name: &[u8], line: &[u8]) -> bool {
    let Some(after) = line.trim_ascii().strip_prefix(name) else {
        return false;
    };
    after
        .first()
        .is_none_or(|byte| !is_word(*byte) && *byte != b' ')
}

fn skip<'a>(text: &'a [u8], skipped: &[u8]) -> &'a [u8] {
    let length = text
        .iter()
        .take_while(|byte| skipped.contains(byte))
        .count();
    &text[length..]
}
