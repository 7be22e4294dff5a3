//! A folder, a line break and VS Code's settings: no panic, and only variables are changed.

#![no_main]

use std::path::Path;

use strata_fuzz::formats::{Content, VSCODE, Variables};
use strata_fuzz::parse_checked;

libfuzzer_sys::fuzz_target!(|input: &str| {
    let (folder, text) = input.split_once('\n').unwrap_or(("/repo", input));
    let Some(Content::Settings(section)) = parse_checked(VSCODE, ".vscode/settings.json", text)
    else {
        return;
    };
    let variables = Variables {
        folder: Path::new(folder),
        named_folders: &[("api".into(), "/repo/api".into())],
        home: Path::new("/home/me"),
        environment: Some(|name| name.to_owned()),
    };

    for block in &section.layer.blocks {
        let written = block.table.to_value();
        let expanded = variables.expand(&block.table).to_value();
        if !written.to_string().contains("${") {
            assert_eq!(expanded, written);
        }
    }
});
