//! `.zed/settings.json`.

use serde_json::Value;

use super::zed_slips;
use crate::formats::content::Content;
use crate::formats::format::{Descriptor, Format, OtherEditor, Reading, Search};
use crate::formats::mapping::{self, KeyMapping, Mapped, SoftWrap, same};
use crate::formats::reader::Reader;
use crate::formats::section::Section;
use crate::formats::slips::file_types::entries;
use crate::language::Language;
use crate::settings::{Block, Condition, Force, Layer, Setting, Table, key};
use crate::syntax::Node;

pub const ZED: Format = Format(&Descriptor {
    id: "zed",
    switch: Some("zed"),
    files: &[".zed/settings.json"],
    search: Search::EveryAncestor,
    is_mapped: true,
    editor: Some(OtherEditor::Zed),
    reading: Reading::by_suffix(read),
    ..Descriptor::DATA
});

const MAPPINGS: &[KeyMapping] = &[
    KeyMapping {
        key: "tab_size",
        convert: mapping::both_sizes,
    },
    KeyMapping {
        key: "hard_tabs",
        convert: |tabs| Some(mapping::indent_style(!mapping::flag(tabs)?)),
    },
    KeyMapping {
        key: "preferred_line_length",
        convert: |column| same(mapping::LINE_LENGTH, column),
    },
    KeyMapping {
        key: "soft_wrap",
        convert: soft_wrap,
    },
    KeyMapping {
        key: "remove_trailing_whitespace_on_save",
        convert: |trims| same(mapping::TRIM, trims),
    },
    KeyMapping {
        key: "ensure_final_newline_on_save",
        convert: |ensures| same(mapping::FINAL_NEWLINE, ensures),
    },
    KeyMapping {
        key: "line_ending",
        convert: line_ending,
    },
    KeyMapping {
        key: "wrap_guides",
        convert: |columns| same(mapping::RULERS, columns),
    },
    KeyMapping {
        key: "show_whitespaces",
        convert: mapping::invisibles,
    },
    KeyMapping {
        key: "indent_guides.enabled",
        convert: |shows| same(mapping::INDENT_GUIDE, shows),
    },
    KeyMapping {
        key: "buffer_font_size",
        convert: |size| same("editor.fontSize", size),
    },
    KeyMapping {
        key: "buffer_font_family",
        convert: |family| same("editor.fontFamily", family),
    },
];

/// Zed sends these servers' settings under the server's name.
const SECTIONS_THAT_ZED_ADDS: [&str; 2] = ["pylsp", "ty"];

fn soft_wrap(mode: &Value) -> Option<Mapped> {
    let wrap = match mode.as_str()? {
        // `prefer_line` is the old name of `none`.
        "none" | "prefer_line" => SoftWrap::Off,
        "bounded" | "preferred_line_length" => SoftWrap::AtLineLength,
        "editor_width" => SoftWrap::AtWindow,
        _ => return None,
    };
    Some(mapping::soft_wrap(wrap))
}

fn line_ending(mode: &Value) -> Option<Mapped> {
    match mode.as_str()?.to_lowercase().rsplit('_').next()? {
        "detect" => Some(Mapped::new()),
        "lf" => same(mapping::LINE_ENDING, &"LF".into()),
        "crlf" => same(mapping::LINE_ENDING, &"CRLF".into()),
        _ => None,
    }
}

fn read(reader: &mut Reader<'_>, root: Node) -> Content {
    let written = reader.table(root.into_entries());
    zed_slips::check(reader, &written, MAPPINGS);

    let mut plain = server_settings(&written);
    plain.absorb(read_table(reader, &written, None));
    let mut blocks = vec![Block::unscoped(plain)];

    for (name, settings) in entries(written.get("languages")) {
        let table = match settings.table() {
            Some(inner) => read_table(reader, inner, Some(&written)),
            None => Table::default(),
        };
        blocks.push(Block {
            condition: Condition::Languages(language_ids(name)),
            label: Some(format!("languages.{name}")),
            table,
        });
    }

    Content::Settings(Section::of(Layer::new(reader.source, blocks)))
}

/// What the `lsp` blocks hold, at the keys where language servers look for it.
fn server_settings(written: &Table) -> Table {
    let mut table = Table::default();
    for (server, block) in entries(written.get("lsp")) {
        let Some(block) = block.table() else { continue };
        for (name, setting) in entries(block.get("initialization_options")) {
            table.put(&[server.clone(), name.clone()], setting.clone());
        }
        for (name, setting) in entries(block.get("settings")) {
            let mut key = key::split(name).unwrap_or_default();
            if SECTIONS_THAT_ZED_ADDS.contains(&server.as_str()) && key.first() != Some(server) {
                key.insert(0, server.clone());
            }
            table.put(&key, setting.clone());
        }
    }
    table
}

fn language_ids(name: &str) -> Vec<String> {
    let id = Language::named(name).id;
    // Zed has no separate language for JSX.
    if id == "javascript" {
        vec![id, "javascriptreact".to_owned()]
    } else {
        vec![id]
    }
}

/// Gives the mapped values the meaning that they have in Zed.
fn set_meanings(mapped: &mut Table, written: &Table) {
    mapping::set_forces(mapped, &[(mapping::LINE_LENGTH, Force::Guide)]);

    let line_ending = written
        .get("line_ending")
        .map(Setting::to_value)
        .unwrap_or_default();
    let is_enforced = line_ending
        .as_str()
        .is_some_and(|mode| mode.to_lowercase().starts_with("enforce"));
    if !is_enforced {
        mapping::set_forces(mapped, &[(mapping::LINE_ENDING, Force::Default)]);
    }

    // Like Atom, Zed leaves exactly one final newline.
    if let Some(final_newline) = mapped.find_mut(&key::parts(mapping::FINAL_NEWLINE)) {
        final_newline.has_atom_extras = true;
    }
}

/// `show_wrap_guides: false` hides the rulers. A language's block inherits it from `plain`.
fn hide_rulers(mapped: &mut Table, written: &Table, plain: Option<&Table>) {
    let inherited = plain.and_then(|plain| plain.get("show_wrap_guides"));
    if let Some(switch) = written.get("show_wrap_guides").or(inherited)
        && switch.to_value() == false
    {
        mapping::put(
            mapped,
            vec![(mapping::RULERS, Value::Array(Vec::new()))],
            switch,
        );
    }
}

/// The mapped keys, and the written ones under `zed`. `plain` is the top of the file, for a block.
fn read_table(reader: &mut Reader<'_>, written: &Table, plain: Option<&Table>) -> Table {
    let mut table = mapping::map_table(reader, written, MAPPINGS);
    set_meanings(&mut table, written);
    hide_rulers(&mut table, written, plain);

    for (name, setting) in written.iter() {
        if name != "$schema" {
            table.put(&["zed".to_owned(), name.clone()], setting.clone());
        }
    }
    table
}
