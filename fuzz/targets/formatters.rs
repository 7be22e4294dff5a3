//! A file's name, a path and that file's text, each after a line break: no panic and no slow glob.
//!
//! The file is a formatter's, or else a list of ignored files.

#![no_main]

use std::path::Path;

use strata_fuzz::formats::formatters::{Chain, Config, Formatter, Link, Surroundings};
use strata_fuzz::formats::paths::{IgnoreDialect, ignore_format};
use strata_fuzz::formats::{Content, Search, registry};
use strata_fuzz::settings::Tier;
use strata_fuzz::{parse_checked, relative_path};

libfuzzer_sys::fuzz_target!(|input: &str| {
    let mut parts = input.splitn(3, '\n');
    let (Some(name), Some(path), Some(text)) = (parts.next(), parts.next(), parts.next()) else {
        return;
    };
    let path = relative_path(path);

    if name == "ignore" {
        return check_ignore_lists(text, &path);
    }
    for format in registry::formatters_of(Path::new(name)) {
        if let Some(Content::Formatter(config)) = parse_checked(format, name, text)
            && let Search::Nearest(formatter) = format.search
        {
            check_layers(formatter, &config, &format!("/repo/{path}"));
        }
    }
});

fn check_layers(formatter: &'static Formatter, config: &Config, path: &str) {
    for family in formatter.families {
        let chain = Chain {
            formatter,
            family,
            language_ids: family.language_ids.into(),
            links: vec![Link {
                config,
                masked_source: None,
            }],
            is_complete: true,
            path,
        };
        let surroundings = Surroundings {
            tier: Tier::Implied,
            ignored_by: None,
            has_stated_indent: false,
        };
        for ranked in chain.verdict().layers(&surroundings) {
            assert!(!ranked.layer.blocks[0].table.is_empty());
        }
    }
}

/// A list means the same with either line end.
fn check_ignore_lists(text: &str, path: &str) {
    let with_lf = text.replace('\r', "");
    let with_crlf = with_lf.replace('\n', "\r\n");
    for dialect in [
        IgnoreDialect::Git,
        IgnoreDialect::Caseless,
        IgnoreDialect::Clang,
    ] {
        let ignores = |text| match parse_checked(ignore_format(dialect), "ignore", text) {
            Some(Content::IgnoreList(list)) => Some(list.ignores(path)),
            _ => None,
        };
        ignores(text);
        assert_eq!(ignores(&with_lf), ignores(&with_crlf));
    }
}
