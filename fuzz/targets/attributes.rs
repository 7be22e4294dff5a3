//! A path, a line break and a `.gitattributes` file: no panic, and either line end means the same.

#![no_main]

use serde_json::Value;
use strata_fuzz::formats::Content;
use strata_fuzz::formats::paths::{GITATTRIBUTES, LineEndings};
use strata_fuzz::{parse_checked, relative_path};

libfuzzer_sys::fuzz_target!(|input: &str| {
    let (path, text) = input.split_once('\n').unwrap_or(("a.c", input));
    let path = relative_path(path);
    meaning(text, &path);

    // git measures a line with its CR, so the two can differ for one at its limit.
    let with_lf = text.replace('\r', "");
    if with_lf.len() < 2000 {
        let with_crlf = with_lf.replace('\n', "\r\n");
        assert_eq!(meaning(&with_lf, &path), meaning(&with_crlf, &path));
    }
});

/// Whether the file is never converted, and the line end that is stated for it.
fn meaning(text: &str, path: &str) -> Option<(bool, Option<Value>)> {
    let Content::Attributes(file) = parse_checked(GITATTRIBUTES, ".gitattributes", text)? else {
        return None;
    };
    let endings = LineEndings::of(&[(&file, path)], Some(&file));
    let stated = endings
        .stated
        .map(|stated| stated.layer.blocks[0].table.to_value());
    Some((endings.is_never_converted, stated))
}
