//! `.vscode/settings.json`.

use serde_json::Value;

use super::vscode_slips;
use crate::formats::content::Content;
use crate::formats::format::{Descriptor, Format, OtherEditor, Reading, Search};
use crate::formats::mapping::{self, Forces, KeyMapping, Mapped, SoftWrap, same};
use crate::formats::reader::Reader;
use crate::formats::section::Section;
use crate::settings::{Block, Condition, Force, Layer, Setting, Table, key};
use crate::syntax::{Entry, Node};

pub const VSCODE: Format = Format(&Descriptor {
    id: "vscode",
    switch: Some("vscode"),
    files: &[".vscode/settings.json"],
    search: Search::EveryAncestor,
    is_mapped: true,
    editor: Some(OtherEditor::VsCode),
    reading: Reading::by_suffix(|reader, root| Content::Settings(read_settings(reader, root))),
    ..Descriptor::DATA
});

const MAPPINGS: &[KeyMapping] = &[
    KeyMapping {
        key: "editor.tabSize",
        convert: mapping::both_sizes,
    },
    KeyMapping {
        key: "editor.indentSize",
        convert: indent_size,
    },
    KeyMapping {
        key: "editor.insertSpaces",
        convert: |spaces| mapping::flag(spaces).map(mapping::indent_style),
    },
    KeyMapping {
        key: "editor.wordWrapColumn",
        convert: |column| same(mapping::LINE_LENGTH, column),
    },
    KeyMapping {
        key: "editor.wordWrap",
        convert: word_wrap,
    },
    KeyMapping {
        key: "files.encoding",
        convert: |name| same(mapping::ENCODING, name),
    },
    KeyMapping {
        key: "files.trimTrailingWhitespace",
        convert: |trims| same(mapping::TRIM, trims),
    },
    KeyMapping {
        key: "files.insertFinalNewline",
        convert: |inserts| same(mapping::FINAL_NEWLINE, inserts),
    },
    KeyMapping {
        key: "files.eol",
        convert: line_ending,
    },
    KeyMapping {
        key: "editor.rulers",
        convert: rulers,
    },
    KeyMapping {
        key: "editor.renderWhitespace",
        convert: mapping::invisibles,
    },
    KeyMapping {
        key: "editor.guides.indentation",
        convert: |shows| same(mapping::INDENT_GUIDE, shows),
    },
];

/// VS Code converts no file, and detects indentation unless `editor.detectIndentation` is false.
const FORCES: &Forces = &[
    (mapping::SOFT_TABS, Force::Default),
    (mapping::TAB_TYPE, Force::Default),
    (mapping::TAB_LENGTH, Force::Default),
    (mapping::TAB_WIDTH, Force::Default),
    (mapping::LINE_ENDING, Force::Default),
    (mapping::ENCODING, Force::Default),
    (mapping::LINE_LENGTH, Force::Guide),
];

/// One of VS Code's built-in values for a language, which there beats a file's plain value.
///
/// Those that a language cannot do without are among the needs, which hold for every format.
struct LanguageDefault {
    languages: &'static [&'static str],
    key: &'static str,
    mapped: fn() -> Mapped,
}

const LANGUAGE_DEFAULTS: &[LanguageDefault] = &[
    LanguageDefault {
        languages: &["yaml", "dockercompose"],
        key: "editor.tabSize",
        mapped: || {
            vec![
                (mapping::TAB_LENGTH, 2.into()),
                (mapping::TAB_WIDTH, 2.into()),
            ]
        },
    },
    LanguageDefault {
        languages: &["markdown"],
        key: "editor.wordWrap",
        mapped: || mapping::soft_wrap(SoftWrap::AtWindow),
    },
];

fn indent_size(size: &Value) -> Option<Mapped> {
    if size.is_number() {
        same(mapping::TAB_LENGTH, size)
    } else if size == "tabSize" {
        Some(Mapped::new())
    } else {
        None
    }
}

fn word_wrap(mode: &Value) -> Option<Mapped> {
    let wrap = match (mode.as_str(), mode.as_bool()) {
        (Some("off"), _) | (_, Some(false)) => SoftWrap::Off,
        (Some("on"), _) | (_, Some(true)) => SoftWrap::AtWindow,
        (Some("bounded" | "wordWrapColumn"), _) => SoftWrap::AtLineLength,
        _ => return None,
    };
    Some(mapping::soft_wrap(wrap))
}

fn line_ending(characters: &Value) -> Option<Mapped> {
    let name = match characters.as_str()? {
        "\n" => "LF",
        "\r\n" => "CRLF",
        "auto" => "OS Default",
        _ => return None,
    };
    same(mapping::LINE_ENDING, &name.into())
}

/// A ruler is a number, or an object with a `column`.
fn rulers(rulers: &Value) -> Option<Mapped> {
    let mut columns = Vec::new();
    for ruler in rulers.as_array()? {
        columns.push(ruler.get("column").unwrap_or(ruler).clone());
    }
    same(mapping::RULERS, &columns.into())
}

pub(super) fn read_settings(reader: &mut Reader<'_>, root: Node) -> Section {
    let mut plain_entries = Vec::new();
    let mut language_entries = Vec::new();
    for entry in reader.entries("settings", root) {
        if entry.key.starts_with('[') && entry.key.ends_with(']') {
            language_entries.push(entry);
        } else if entry.key != "$schema" {
            plain_entries.push(entry);
        }
    }

    // A block for one language beats one for several, wherever it stands.
    language_entries.sort_by_key(|entry| !entry.key.contains("]["));

    let mut blocks = vec![Block::unscoped(read_table(reader, plain_entries, None))];
    let defaults = language_default_blocks(&blocks[0].table);
    blocks.extend(defaults);
    for entry in language_entries {
        let ids = language_ids(&entry.key);
        vscode_slips::check_block(reader, &entry, &ids);

        let entries = reader.entries(&entry.key, entry.value);
        let table = read_table(reader, entries, Some(&blocks[0].table));
        blocks.push(Block {
            condition: Condition::Languages(ids),
            label: Some(entry.key),
            table,
        });
    }

    Section::of(Layer::new(reader.source, blocks)).with_forces(FORCES)
}

/// A block for each built-in value that a `plain` one would otherwise replace.
fn language_default_blocks(plain: &Table) -> Vec<Block> {
    let mut blocks = Vec::new();
    for default in LANGUAGE_DEFAULTS {
        let Some(replaced) = plain.find(&key::parts(default.key)) else {
            continue;
        };
        let mut table = Table::default();
        mapping::put(&mut table, (default.mapped)(), replaced);

        let ids = default.languages.iter().map(|id| (*id).to_owned());
        blocks.push(Block {
            condition: Condition::Languages(ids.collect()),
            label: Some(format!(
                "VS Code's default for {}, in place of",
                default.languages[0]
            )),
            table,
        });
    }
    blocks
}

/// The ids in a key such as `[javascript][typescript]`.
fn language_ids(key: &str) -> Vec<String> {
    let inside = &key[1..key.len() - 1];
    let mut ids: Vec<String> = inside
        .split("][")
        .map(|id| id.trim().to_lowercase())
        .collect();

    // VS Code still calls Pug by its old name.
    if ids.iter().any(|id| id == "jade") {
        ids.push("pug".to_owned());
    }
    ids
}

/// `plain` is the file's own table, if these entries are a language block's.
fn read_table(reader: &mut Reader<'_>, entries: Vec<Entry>, plain: Option<&Table>) -> Table {
    vscode_slips::check_keys(reader, &entries, MAPPINGS);
    let mut table = reader.table(entries);
    vscode_slips::check_values(reader, &table);

    let mut mapped = mapping::map_table(reader, &table, MAPPINGS);
    inherit_indent_size(&mut mapped, &table, plain);
    table.absorb(mapped);
    table
}

/// A language block inherits whichever of the two sizes it does not set.
fn inherit_indent_size(mapped: &mut Table, written: &Table, plain: Option<&Table>) {
    let Some(indent_size) = written.find(&["editor", "indentSize"]) else {
        if editor_setting(plain, "indentSize").is_some_and(is_number) {
            mapped.remove(&key::parts(mapping::TAB_LENGTH));
        }
        return;
    };

    let tab_size = written
        .find(&["editor", "tabSize"])
        .or(editor_setting(plain, "tabSize"));
    if let Some(tab_size) = tab_size
        && !is_number(indent_size)
    {
        mapping::put(
            mapped,
            vec![(mapping::TAB_LENGTH, tab_size.to_value())],
            tab_size,
        );
    }
}

fn editor_setting<'a>(table: Option<&'a Table>, name: &str) -> Option<&'a Setting> {
    table?.find(&["editor", name])
}

fn is_number(setting: &Setting) -> bool {
    setting.to_value().is_number()
}
